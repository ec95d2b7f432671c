//! The `.node`, `.ele` and `.neigh` files of Triangle and TetGen, numbered from 1. Comments come
//! last, as those programs put them, for scripts that take the first line for the header.

use std::io::Write;

use super::buffer::{Encoding::Text, is_integer};
use super::chunks::records;
use super::{MeshView, Output, Result, faces, names};
use crate::Attribute;

pub(super) fn write_points(mesh: &MeshView, out: &mut Output) -> Result<()> {
    let (count, axes) = (mesh.point_count(), mesh.axes());
    let dimension = if mesh.is_planar() { 2 } else { 3 };
    let values = axes + mesh.point_attributes.len();
    let is_marker = |last: &Attribute| last.name == "marker" && is_integer(last.kind);
    let markers = usize::from(mesh.point_attributes.last().is_some_and(is_marker));
    writeln!(out, "{count} {dimension} {} {markers}", values - dimension - markers)?;
    records(out, Text, count, 1 + values, |point, buffer| {
        buffer.u32(point as u32 + 1);
        buffer.f64s(&mesh.position(point)[..axes]);
        buffer.values_as_f64(mesh.point_attributes, point);
        buffer.end();
    })?;
    name_attributes(&["x", "y", "z"][dimension..axes], mesh.point_attributes, out)?;
    mesh.shift_comment().map_or(Ok(()), |comment| Ok(writeln!(out, "# {comment}")?))
}

pub(super) fn write_cells(mesh: &MeshView, out: &mut Output) -> Result<()> {
    let attributes = mesh.cell_attributes;
    writeln!(out, "{} {} {}", mesh.cell_count(), mesh.corners, attributes.len())?;
    records(out, Text, mesh.cell_count(), 1 + mesh.corners + attributes.len(), |cell, buffer| {
        buffer.u32(cell as u32 + 1);
        buffer.indices(mesh.cell(cell), 1);
        buffer.values_as_f64(attributes, cell);
        buffer.end();
    })?;
    name_attributes(&[], attributes, out)
}

pub(super) fn write_neighbors(mesh: &MeshView, out: &mut Output) -> Result<()> {
    let (neighbors, corners) = (faces::neighbors(mesh, out.budget)?, mesh.corners);
    writeln!(out, "{} {corners}", mesh.cell_count())?;
    records(out, Text, mesh.cell_count(), 1 + corners, |cell, buffer| {
        buffer.u32(cell as u32 + 1);
        for neighbor in &neighbors[cell * corners..][..corners] {
            buffer.i32(neighbor.checked_add(1).map_or(-1, |number| number as i32));
        }
        buffer.end();
    })
}

fn name_attributes(first: &[&str], attributes: &[Attribute], out: &mut Output) -> Result<()> {
    let others = names::distinct(attributes, first, names::identifier);
    let all: Vec<&str> = first.iter().copied().chain(others.iter().map(String::as_str)).collect();
    if all.is_empty() { Ok(()) } else { Ok(writeln!(out, "# attributes: {}", all.join(" "))?) }
}
