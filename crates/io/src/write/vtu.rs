//! VTK's XML unstructured grid. Binary arrays are in base64, so that the file is well-formed XML.

use std::io;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::buffer::{Buffer, Encoding};
use super::chunks::{ranges, records};
use super::vtk::{cell_type, fields};
use super::{MeshView, Stream, names};
use crate::ValueKind;

/// The name of a number type, and its size in bytes.
type Scalar = (&'static str, usize);

fn scalar(kind: ValueKind) -> Scalar {
    match kind {
        ValueKind::U8 => ("UInt8", 1),
        ValueKind::U16 => ("UInt16", 2),
        ValueKind::I32 => ("Int32", 4),
        ValueKind::F32 => ("Float32", 4),
        ValueKind::F64 => ("Float64", 8),
    }
}

pub(super) fn write(mesh: &MeshView, encoding: Encoding, out: &mut Stream) -> io::Result<()> {
    let (points, elements) = (mesh.point_count(), mesh.element_count());
    out.write_all(
        b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"UnstructuredGrid\" \
          version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n<UnstructuredGrid>\n",
    )?;
    if let Some(shift) = mesh.shift_text(" ") {
        writeln!(
            out,
            "<FieldData>\n<DataArray type=\"Float64\" Name=\"shift\" NumberOfTuples=\"3\" \
             format=\"ascii\">{shift}</DataArray>\n</FieldData>"
        )?;
    }
    writeln!(out, "<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{elements}\">")?;
    let array = |name, scalar, count| Array { name, scalar, count, components: 1, encoding };

    writeln!(out, "<Points>")?;
    Array { components: 3, ..array("Points", scalar(ValueKind::F64), points) }
        .write(out, |point, buffer| buffer.f64s(&mesh.position(point)))?;

    writeln!(out, "</Points>\n<Cells>")?;
    let (cells, segments) = (mesh.cells, mesh.segments.as_flattened());
    let size = cells.len() + segments.len();
    array("connectivity", scalar(ValueKind::I32), size).write(out, |index, buffer| {
        buffer.u32(cells.get(index).copied().unwrap_or_else(|| segments[index - cells.len()]));
    })?;
    let cell_count = mesh.cell_count();
    let is_wide = size > i32::MAX as usize;
    let offset_type = if is_wide { ("Int64", 8) } else { scalar(ValueKind::I32) };
    array("offsets", offset_type, elements).write(out, |index, buffer| {
        let cells_before = cell_count.min(index + 1);
        let end = cells_before * mesh.corners + (index + 1 - cells_before) * 2;
        if is_wide { buffer.u64(end as u64) } else { buffer.u32(end as u32) }
    })?;
    array("types", scalar(ValueKind::U8), elements).write(out, |index, buffer| {
        buffer.u8(cell_type(if index < cell_count { mesh.corners } else { 2 }));
    })?;
    writeln!(out, "</Cells>")?;

    let (sections, fields) =
        ([("PointData", points), ("CellData", elements)], fields(mesh, names::xml));
    for ((section, count), fields) in sections.into_iter().zip(&fields) {
        if fields.is_empty() {
            continue;
        }
        writeln!(out, "<{section}>")?;
        for field in fields {
            array(&field.name, scalar(field.kind), count)
                .write(out, |index, buffer| buffer.value(field.kind, field.value(index)))?;
        }
        writeln!(out, "</{section}>")?;
    }
    writeln!(out, "</Piece>\n</UnstructuredGrid>\n</VTKFile>")
}

struct Array<'a> {
    name: &'a str,
    scalar: Scalar,
    count: usize,
    components: usize,
    encoding: Encoding,
}

impl Array<'_> {
    fn write(&self, out: &mut Stream, tuple: impl Fn(usize, &mut Buffer) + Sync) -> io::Result<()> {
        let is_text = self.encoding == Encoding::Text;
        write!(out, "<DataArray type=\"{}\" Name=\"{}\" ", self.scalar.0, self.name)?;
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
        writeln!(out, "</DataArray>")
    }

    /// The size and the data form one base64 stream, which can be cut only after whole groups of
    /// three bytes. So a chunk is a range of groups, and formats the tuples that reach into it.
    fn write_base64(
        &self,
        out: &mut Stream,
        tuple: impl Fn(usize, &mut Buffer) + Sync,
    ) -> io::Result<()> {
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
            BASE64_STANDARD.encode_slice(bytes, &mut text.bytes).map_err(io::Error::other)?;
            Ok(())
        })
    }
}
