//! DXF of AutoCAD's release 12, which needs no tables or handles and which every CAD program reads.
//! The `dxf` crate would hold a whole drawing in memory.

use std::io::Write;

use super::buffer::{Buffer, Encoding::Text};
use super::chunks::{ranges, records};
use super::faces::Faces;
use super::outlines::Outlines;
use super::{MeshView, Output, Result, Shape, WriteError};

pub(super) const OPENING: &[u8] =
    b"0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n";
pub(super) const CLOSING: &[u8] = b"0\nENDSEC\n0\nEOF\n";

/// An entity on layer 0, with its points.
fn entity(kind: &str, points: impl IntoIterator<Item = [f64; 3]>, buffer: &mut Buffer) {
    buffer.text("0\n");
    buffer.text(kind);
    buffer.text("\n8\n0\n");
    for (point, number) in points.into_iter().zip(b'0'..) {
        for (coordinate, axis) in point.into_iter().zip(b'1'..) {
            buffer.bytes.extend([axis, number, b'\n']);
            buffer.f64(coordinate);
            buffer.end();
        }
    }
}

pub(super) fn write_mesh(mesh: &MeshView, out: &mut Output) -> Result<()> {
    if let Some(shift) = mesh.shift_comment() {
        writeln!(out, "999\n{shift}")?;
    }
    out.write_all(OPENING)?;
    let position = |vertex: u32| mesh.position(vertex as usize);
    let element = |vertices: &[u32], buffer: &mut Buffer| match *vertices {
        // A face has four corners.
        [a, b, c] => entity("3DFACE", [a, b, c, c].map(position), buffer),
        _ => entity("LINE", vertices.iter().copied().map(position), buffer),
    };
    let points = if mesh.shape() == Shape::Points { mesh.point_count() } else { 0 };
    records(out, Text, points, 4, |point, buffer| entity("POINT", [mesh.position(point)], buffer))?;
    let faces = Faces::of(mesh, out.budget)?;
    records(out, Text, mesh.cell_count(), 4 * faces.values_per_cell(), |cell, buffer| {
        faces.for_each(cell, |face| element(face, buffer));
    })?;
    records(out, Text, mesh.segments.len(), 8, |at, buffer| element(&mesh.segments[at], buffer))?;
    Ok(out.write_all(CLOSING)?)
}

/// A level polyline for each line or ring, at the height of its feature.
pub(super) fn write_outlines(
    outlines: &Outlines,
    heights: Option<&[f64]>,
    out: &mut Output,
) -> Result<()> {
    if let Some(feature) = heights.and_then(|all| all.iter().position(|z| !z.is_finite())) {
        let fault = format!("DXF needs a finite height, which feature {feature} lacks");
        return Err(WriteError::Unsupported(fault));
    }
    let all = outlines.points;
    ranges(out, Text, all.len(), 2 + outlines.values_per_point(4), &|points, buffer| {
        for stretch in outlines.stretches(points) {
            let (z, ring) = (heights.map_or(0.0, |it| it[stretch.feature]), &stretch.ring);
            let repeats =
                !outlines.are_polygons() && ring.len() > 3 && all[ring.start] == all[ring.end - 1];
            if stretch.starts_ring() {
                entity("POLYLINE", [[0.0, 0.0, z]], buffer);
                // Vertices follow, and the last may join the first.
                let is_closed = repeats || outlines.are_polygons();
                buffer.text(if is_closed { "66\n1\n70\n1\n" } else { "66\n1\n70\n0\n" });
            }
            let end = stretch.points.end.min(ring.end - usize::from(repeats));
            for &[x, y] in &all[stretch.points.start..end] {
                entity("VERTEX", [[x, y, z]], buffer);
            }
            if stretch.ends_ring() {
                entity("SEQEND", [], buffer);
            }
        }
        Ok(())
    })
}
