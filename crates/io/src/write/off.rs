//! Geomview's OFF, always as plain text: its binary form is single precision, and many readers
//! refuse both that and the colored `COFF`.

use std::io::Write;

use super::buffer::Encoding::Text;
use super::chunks::records;
use super::faces::Faces;
use super::{MeshView, Output, Result};

pub(super) fn write(mesh: &MeshView, out: &mut Output) -> Result<()> {
    let faces = Faces::of(mesh, out.budget)?;
    write!(out, "OFF\n{} {} 0\n", mesh.point_count(), faces.count())?;
    records(out, Text, mesh.point_count(), 3, |point, buffer| {
        buffer.f64s(&mesh.position(point));
        buffer.end();
    })?;
    records(out, Text, mesh.cell_count(), faces.values_per_cell(), |cell, buffer| {
        faces.for_each(cell, |face| {
            buffer.u8(face.len() as u8);
            buffer.indices(face, 0);
            buffer.end();
        });
    })?;
    // Gmsh takes no comment before this.
    mesh.shift_comment().map_or(Ok(()), |comment| Ok(writeln!(out, "# {comment}")?))
}
