//! Stanford PLY, with double coordinates and every attribute in its own type.
//!
//! `ply-rs` writes the header. Its binary list writer puts the element count where a list's length
//! belongs, so the body is written here.

use std::io::Write;

use ply_rs::ply::{self, Addable, ElementDef, PropertyDef, PropertyType, ScalarType};
use ply_rs::writer::Writer;

use super::buffer::Encoding;
use super::chunks::records;
use super::faces::Faces;
use super::{MeshView, Output, Result, Shape, names};
use crate::{Attribute, ValueKind};

pub(super) fn write(mesh: &MeshView, encoding: Encoding, out: &mut Output) -> Result<()> {
    let faces = Faces::of(mesh, out.budget)?;
    let is_outline = mesh.shape() == Shape::Edges;
    // A face between two tetrahedra has no one value.
    let face_attributes = if mesh.shape() == Shape::Triangles { mesh.cell_attributes } else { &[] };
    let (face_cells, edge_cells) =
        if is_outline { (0, mesh.cell_count()) } else { (mesh.cell_count(), 0) };
    let (edges, is_marked) = (edge_cells + mesh.segments.len(), !mesh.segments.is_empty());

    let mut header = ply::Header::new();
    header.encoding = match encoding {
        Encoding::Text => ply::Encoding::Ascii,
        Encoding::LittleEndian => ply::Encoding::BinaryLittleEndian,
        Encoding::BigEndian => ply::Encoding::BinaryBigEndian,
    };
    header.comments.extend(mesh.shift_comment());
    let (double, int) =
        (PropertyType::Scalar(ScalarType::Double), PropertyType::Scalar(ScalarType::Int));
    let mut declare = |name, count, fields, field_type, attributes| {
        header.elements.add(element(name, count, fields, field_type, attributes));
    };
    declare("vertex", mesh.point_count(), &["x", "y", "z"], double, mesh.point_attributes);
    if matches!(mesh.shape(), Shape::Triangles | Shape::Tetrahedra) {
        let list = PropertyType::List(ScalarType::UChar, ScalarType::Int);
        declare("face", faces.count(), &["vertex_indices"], list, face_attributes);
    }
    if edges > 0 {
        let fields = &["vertex1", "vertex2", "marker"][..2 + usize::from(is_marked)];
        declare("edge", edges, fields, int, &[]);
    }
    // `ply-rs` does not retry a short write, which a vector never makes.
    let mut bytes = Vec::new();
    Writer::<ply::DefaultElement>::new().write_header(&mut bytes, &header)?;
    out.write_all(&bytes)?;

    let values = 3 + mesh.point_attributes.len();
    records(out, encoding, mesh.point_count(), values, |point, buffer| {
        buffer.f64s(&mesh.position(point));
        buffer.values(mesh.point_attributes, point);
        buffer.end();
    })?;
    let values = faces.values_per_cell() + face_attributes.len();
    records(out, encoding, face_cells, values, |cell, buffer| {
        faces.for_each(cell, |face| {
            buffer.u8(3);
            buffer.indices(face, 0);
            buffer.values(face_attributes, cell);
            buffer.end();
        });
    })?;
    records(out, encoding, edges, 3, |edge, buffer| {
        buffer.indices(mesh.element(face_cells + edge), 0);
        if is_marked {
            buffer.i32(edge.checked_sub(edge_cells).map_or(0, |segment| mesh.markers[segment]));
        }
        buffer.end();
    })?;
    Ok(())
}

fn element(
    name: &str,
    count: usize,
    fields: &[&str],
    field_type: PropertyType,
    attributes: &[Attribute],
) -> ElementDef {
    let mut element = ElementDef::new(name.to_owned());
    element.count = count;
    for &field in fields {
        element.properties.add(PropertyDef::new(field.to_owned(), field_type.clone()));
    }
    let names = names::distinct(attributes, fields, names::identifier);
    for (name, attribute) in names.into_iter().zip(attributes) {
        let scalar = match attribute.kind {
            ValueKind::U8 => ScalarType::UChar,
            ValueKind::U16 => ScalarType::UShort,
            ValueKind::I32 => ScalarType::Int,
            ValueKind::F32 => ScalarType::Float,
            ValueKind::F64 => ScalarType::Double,
        };
        element.properties.add(PropertyDef::new(name, PropertyType::Scalar(scalar)));
    }
    element
}
