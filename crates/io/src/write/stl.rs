//! STL: loose triangles with their normals. The binary form is single precision; the text keeps
//! every bit.

use std::io::Write;

use super::buffer::Encoding;
use super::chunks::records;
use super::faces::Faces;
use super::vector::unit_normal;
use super::{MeshView, Output, Result, WriteError};

pub(super) fn write(mesh: &MeshView, encoding: Encoding, out: &mut Output) -> Result<()> {
    let faces = Faces::of(mesh, out.budget)?;
    let title = mesh.shift_comment().unwrap_or_else(|| "mesh".into());
    let corners = |face: &[u32]| [0, 1, 2].map(|corner| mesh.position(face[corner] as usize));
    let values = 4 * faces.values_per_cell();
    if encoding == Encoding::Text {
        writeln!(out, "solid {title}")?;
        records(out, encoding, mesh.cell_count(), values, |cell, buffer| {
            faces.for_each(cell, |face| {
                let corners = corners(face);
                buffer.text("facet normal ");
                unit_normal(corners).into_iter().for_each(|x| buffer.f32(x as f32));
                buffer.close("\nouter loop");
                for corner in corners {
                    buffer.close("\nvertex ");
                    buffer.f64s(&corner);
                }
                buffer.close("\nendloop\nendfacet\n");
            });
        })?;
        return Ok(writeln!(out, "endsolid")?);
    }

    let refusal =
        |what| WriteError::Unsupported(format!("binary STL cannot hold {what}; text STL can"));
    if mesh.single_precision_error().is_infinite() {
        return Err(refusal("coordinates beyond 3.4e38"));
    }
    let count = u32::try_from(faces.count()).map_err(|_| refusal("2^32 triangles"))?;
    // The longest shift has 80 characters, so only the words after it can be cut.
    write!(out, "{title:80.80}")?;
    out.write_all(&count.to_le_bytes())?;
    records(out, encoding, mesh.cell_count(), values, |cell, buffer| {
        faces.for_each(cell, |face| {
            let [a, b, c] = corners(face);
            for &x in [unit_normal([a, b, c]), a, b, c].as_flattened() {
                buffer.f32(x as f32);
            }
            buffer.u16(0);
        });
    })?;
    Ok(())
}
