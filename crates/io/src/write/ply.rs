//! Stanford PLY, with double coordinates and every attribute in its own type.
//!
//! `ply-rs` writes the header. Its binary list writer puts the element count where a list's length
//! belongs, so the body is written here.

use std::io::Write;

use delone_control::Control;
use ply_rs::ply::{self, Addable, ElementDef, PropertyDef, PropertyType, ScalarType};
use ply_rs::writer::Writer;

use super::buffer::Encoding;
use super::chunks::records;
use super::faces::Faces;
use super::{BatchedMesh, MeshView, Output, Result, Shape, WriteError, names};
use crate::{Attribute, ValueKind};

pub(super) fn write(mesh: &MeshView, encoding: Encoding, out: &mut Output) -> Result<()> {
    let faces = Faces::of(mesh, out.budget)?;
    let is_outline = mesh.shape() == Shape::Edges;
    let face_attributes = face_attributes(mesh);
    let (face_cells, edge_cells) =
        if is_outline { (0, mesh.cell_count()) } else { (mesh.cell_count(), 0) };
    let (edges, is_marked) = (edge_cells + mesh.segments.len(), !mesh.segments.is_empty());

    let counts = [mesh.point_count(), faces.count(), edges];
    write_header(mesh, counts, ScalarType::Int, encoding, out)?;
    write_vertices(mesh, encoding, out)?;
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

pub(super) fn write_batches(
    mesh: &BatchedMesh,
    encoding: Encoding,
    out: &mut Output,
    control: Control,
) -> Result<()> {
    if mesh.points > 1 << 32 {
        let fault = "PLY can number at most 2^32 points: use .obj, .ele or .npy";
        return Err(WriteError::Unsupported(fault.into()));
    }
    let (corners, mut empty) = (mesh.corners, mesh.empty);
    empty.corners = corners;
    let counts = [mesh.points, mesh.cells, if corners == 2 { mesh.cells } else { 0 }];
    let index = if mesh.is_wide() { ScalarType::UInt } else { ScalarType::Int };
    write_header(&empty, counts.map(|count| count as usize), index, encoding, out)?;
    mesh.each_view(control, &mut |view, _| write_vertices(view, encoding, out))?;
    mesh.each_list(control, &mut |cells, _| {
        records(out, encoding, cells.len() / corners, 4, |cell, buffer| {
            if corners == 3 {
                buffer.u8(3);
            }
            buffer.indices(&cells[cell * corners..][..corners], 0);
            buffer.end();
        })
    })
}

/// A face between two tetrahedra has no one value.
fn face_attributes<'a>(mesh: &MeshView<'a>) -> &'a [Attribute] {
    if mesh.shape() == Shape::Triangles { mesh.cell_attributes } else { &[] }
}

fn write_header(
    mesh: &MeshView,
    [points, faces, edges]: [usize; 3],
    index: ScalarType,
    encoding: Encoding,
    out: &mut Output,
) -> Result<()> {
    let mut header = ply::Header::new();
    header.encoding = match encoding {
        Encoding::Text => ply::Encoding::Ascii,
        Encoding::LittleEndian => ply::Encoding::BinaryLittleEndian,
        Encoding::BigEndian => ply::Encoding::BinaryBigEndian,
    };
    header.comments.extend(mesh.shift_comment());
    let double = PropertyType::Scalar(ScalarType::Double);
    let mut declare = |name, count, fields, field_type, attributes| {
        header.elements.add(element(name, count, fields, field_type, attributes));
    };
    declare("vertex", points, &["x", "y", "z"], double, mesh.point_attributes);
    if matches!(mesh.shape(), Shape::Triangles | Shape::Tetrahedra) {
        let list = PropertyType::List(ScalarType::UChar, index.clone());
        declare("face", faces, &["vertex_indices"], list, face_attributes(mesh));
    }
    if edges > 0 {
        let fields =
            &["vertex1", "vertex2", "marker"][..2 + usize::from(!mesh.segments.is_empty())];
        declare("edge", edges, fields, PropertyType::Scalar(index), &[]);
    }
    // `ply-rs` does not retry a short write, which a vector never makes.
    let mut bytes = Vec::new();
    Writer::<ply::DefaultElement>::new().write_header(&mut bytes, &header)?;
    Ok(out.write_all(&bytes)?)
}

fn write_vertices(mesh: &MeshView, encoding: Encoding, out: &mut Output) -> Result<()> {
    let values = 3 + mesh.point_attributes.len();
    records(out, encoding, mesh.point_count(), values, |point, buffer| {
        buffer.f64s(&mesh.position(point));
        buffer.values(mesh.point_attributes, point);
        buffer.end();
    })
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
