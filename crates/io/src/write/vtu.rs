//! VTK's XML unstructured grid. Binary arrays are in base64, so that the file is well-formed XML.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::buffer::{Buffer, Encoding};
use super::chunks::{ranges, records};
use super::vtk::{cell_type, fields};
use super::{MeshView, Output, Result, names};
use crate::{TextColumn, ValueKind};

/// The name of a number type, and its size in bytes.
pub(super) type Scalar = (&'static str, usize);

pub(super) const WIDE: Scalar = ("Int64", 8);

const STRING: Scalar = ("String", 1);

pub(super) const OPENING: &[u8] =
    b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"UnstructuredGrid\" \
      version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n<UnstructuredGrid>\n";
pub(super) const CLOSING: &[u8] = b"</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";

pub(super) fn scalar(kind: ValueKind) -> Scalar {
    match kind {
        ValueKind::U8 => ("UInt8", 1),
        ValueKind::U16 => ("UInt16", 2),
        ValueKind::I32 => ("Int32", 4),
        ValueKind::F32 => ("Float32", 4),
        ValueKind::F64 => ("Float64", 8),
    }
}

pub(super) fn write(mesh: &MeshView, encoding: Encoding, out: &mut Output) -> Result<()> {
    let (points, elements) = (mesh.point_count(), mesh.element_count());
    out.write_all(OPENING)?;
    if let Some(shift) = mesh.shift_text(" ") {
        writeln!(
            out,
            "<FieldData>\n<DataArray type=\"Float64\" Name=\"shift\" NumberOfTuples=\"3\" \
             format=\"ascii\">{shift}</DataArray>\n</FieldData>"
        )?;
    }
    open_piece(mesh, elements, encoding, out)?;
    let array = |name, kind, count| Array::new(name, kind, count, encoding);
    let (cells, (borders, border_corners)) = (mesh.cells, mesh.borders());
    let size = cells.len() + borders.len();
    array("connectivity", ValueKind::I32, size).write(out, |index, buffer| {
        buffer.u32(cells.get(index).copied().unwrap_or_else(|| borders[index - cells.len()]));
    })?;
    let cell_count = mesh.cell_count();
    let is_wide = size > i32::MAX as usize;
    let offset_type = if is_wide { WIDE } else { scalar(ValueKind::I32) };
    Array { scalar: offset_type, ..array("offsets", ValueKind::I32, elements) }.write(
        out,
        |index, buffer| {
            let cells_before = cell_count.min(index + 1);
            let end = cells_before * mesh.corners + (index + 1 - cells_before) * border_corners;
            if is_wide { buffer.u64(end as u64) } else { buffer.u32(end as u32) }
        },
    )?;
    array("types", ValueKind::U8, elements).write(out, |index, buffer| {
        buffer.u8(cell_type(if index < cell_count { mesh.corners } else { border_corners }));
    })?;
    writeln!(out, "</Cells>")?;

    let (sections, fields) =
        ([("PointData", points), ("CellData", elements)], fields(mesh, names::xml));
    let names = names::with_texts(mesh.point_attributes, mesh.point_texts, &[], names::xml).1;
    for (((section, count), fields), names) in
        sections.into_iter().zip(&fields).zip([&names[..], &[]])
    {
        if fields.is_empty() && names.is_empty() {
            continue;
        }
        writeln!(out, "<{section}>")?;
        for field in fields {
            array(&field.name, field.kind, count)
                .write(out, |index, buffer| buffer.value(field.kind, field.value(index)))?;
        }
        write_strings((names, mesh.point_texts), 0..count, encoding, out)?;
        writeln!(out, "</{section}>")?;
    }
    Ok(out.write_all(CLOSING)?)
}

/// An array for each of the named `texts`, of those `points`.
pub(super) fn write_strings(
    (names, texts): (&[String], &[TextColumn]),
    points: impl Iterator<Item = usize> + Clone,
    encoding: Encoding,
    out: &mut Output,
) -> Result<()> {
    for (name, texts) in names.iter().zip(texts) {
        // Each string ends in a 0, and so can hold none.
        let string = |point| {
            texts.get(point).unwrap_or_default().bytes().filter(|&byte| byte != 0).chain([0])
        };
        let scratch = out.budget.scratch();
        let bytes = scratch.collect(points.clone().flat_map(string))?;
        Array { scalar: STRING, ..Array::new(name, ValueKind::U8, bytes.len(), encoding) }
            .write(out, |index, buffer| buffer.u8(bytes[index]))?;
    }
    Ok(())
}

/// Everything from the start of the piece to the first array of its cells.
pub(super) fn open_piece(
    mesh: &MeshView,
    cells: usize,
    encoding: Encoding,
    out: &mut Output,
) -> Result<()> {
    let points = mesh.point_count();
    writeln!(out, "<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{cells}\">\n<Points>")?;
    Array { components: 3, ..Array::new("Points", ValueKind::F64, points, encoding) }
        .write(out, |point, buffer| buffer.f64s(&mesh.position(point)))?;
    Ok(writeln!(out, "</Points>\n<Cells>")?)
}

pub(super) struct Array<'a> {
    pub name: &'a str,
    pub scalar: Scalar,
    pub count: usize,
    pub components: usize,
    pub encoding: Encoding,
    /// Field data has no points or cells to tell its length.
    pub is_field: bool,
}

impl<'a> Array<'a> {
    pub fn new(name: &'a str, kind: ValueKind, count: usize, encoding: Encoding) -> Self {
        Self { name, scalar: scalar(kind), count, components: 1, encoding, is_field: false }
    }

    pub fn write(&self, out: &mut Output, tuple: impl Fn(usize, &mut Buffer) + Sync) -> Result<()> {
        let is_text = self.encoding == Encoding::Text;
        let tag = if self.scalar == STRING { "Array" } else { "DataArray" };
        write!(out, "<{tag} type=\"{}\" Name=\"{}\" ", self.scalar.0, self.name)?;
        if self.is_field {
            write!(out, "NumberOfTuples=\"{}\" ", self.count)?;
        }
        if self.components > 1 {
            write!(out, "NumberOfComponents=\"{}\" ", self.components)?;
        }
        writeln!(out, "format=\"{}\">", if is_text { "ascii" } else { "binary" })?;
        if is_text {
            records(out, self.encoding, self.count, self.components, |index, buffer| {
                tuple(index, buffer);
                if self.components > 1 || index % 12 == 11 || index + 1 == self.count {
                    buffer.end();
                }
            })?;
        } else {
            self.write_base64(out, tuple)?;
            writeln!(out)?;
        }
        Ok(writeln!(out, "</{tag}>")?)
    }

    /// The size and the data form one base64 stream, which can be cut only after whole groups of
    /// three bytes. So a chunk is a range of groups, and formats the tuples that reach into it.
    fn write_base64(
        &self,
        out: &mut Output,
        tuple: impl Fn(usize, &mut Buffer) + Sync,
    ) -> Result<()> {
        const HEADER: usize = size_of::<u64>();
        let stride = self.components * self.scalar.1;
        let total = HEADER + self.count * stride;
        ranges(out, Encoding::Text, total.div_ceil(3), 1, &|groups, text| {
            let (start, end) = (3 * groups.start, total.min(3 * groups.end));
            let mut raw = Buffer::new(self.encoding);
            raw.bytes.reserve(end - start + 2 * stride);
            let (first, skip) = match start.checked_sub(HEADER) {
                Some(offset) => (offset / stride, offset % stride),
                None => {
                    raw.u64((total - HEADER) as u64);
                    (0, start)
                }
            };
            for index in first..end.saturating_sub(HEADER).div_ceil(stride) {
                tuple(index, &mut raw);
            }
            text.bytes.resize(4 * groups.len(), 0);
            let bytes = &raw.bytes[skip..][..end - start];
            BASE64_STANDARD.encode_slice(bytes, &mut text.bytes).map_err(std::io::Error::other)?;
            Ok(())
        })
    }
}
