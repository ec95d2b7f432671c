//! The `.node`, `.ele`, `.neigh` and `.face` files of Triangle and TetGen, numbered from 1. Comments come
//! last, as those programs put them, for scripts that take the first line for the header.

use std::io::Write;

use delone_control::Control;

use super::buffer::{Encoding::Text, Index, is_integer};
use super::chunks::records;
use super::{BatchedMesh, MeshView, Output, Result, faces, names};
use crate::Attribute;

pub(super) fn write_points(mesh: &MeshView, out: &mut Output) -> Result<()> {
    around_points(mesh, mesh.point_count() as u64, out, |out| point_rows(mesh, 0, out))
}

pub(super) fn write_point_batches(
    mesh: &BatchedMesh,
    out: &mut Output,
    control: Control,
) -> Result<()> {
    around_points(&mesh.empty, mesh.points, out, |out| {
        mesh.each_view(control, &mut |view, before| point_rows(view, before, out))
    })
}

fn around_points(
    mesh: &MeshView,
    count: u64,
    out: &mut Output,
    rows: impl FnOnce(&mut Output) -> Result<()>,
) -> Result<()> {
    let axes = mesh.axes();
    let dimension = if mesh.is_planar() { 2 } else { 3 };
    let values = axes + mesh.point_attributes.len();
    let is_marker = |last: &Attribute| last.name == "marker" && is_integer(last.kind);
    let markers = usize::from(mesh.point_attributes.last().is_some_and(is_marker));
    writeln!(out, "{count} {dimension} {} {markers}", values - dimension - markers)?;
    rows(out)?;
    name_attributes(&["x", "y", "z"][dimension..axes], mesh.point_attributes, out)?;
    mesh.shift_comment().map_or(Ok(()), |comment| Ok(writeln!(out, "# {comment}")?))
}

fn point_rows(mesh: &MeshView, before: u64, out: &mut Output) -> Result<()> {
    let (axes, attributes) = (mesh.axes(), mesh.point_attributes);
    records(out, Text, mesh.point_count(), 1 + axes + attributes.len(), |point, buffer| {
        buffer.u64(before + point as u64 + 1);
        buffer.f64s(&mesh.position(point)[..axes]);
        buffer.values_as_f64(attributes, point);
        buffer.end();
    })
}

pub(super) fn write_cells(mesh: &MeshView, out: &mut Output) -> Result<()> {
    let attributes = mesh.cell_attributes;
    writeln!(out, "{} {} {}", mesh.cell_count(), mesh.corners, attributes.len())?;
    cell_rows((mesh.cells, mesh.corners), attributes, 0, out)?;
    name_attributes(&[], attributes, out)
}

pub(super) fn write_cell_batches(
    mesh: &BatchedMesh,
    out: &mut Output,
    control: Control,
) -> Result<()> {
    writeln!(out, "{} {} 0", mesh.cells, mesh.corners)?;
    mesh.each_list(control, &mut |cells, before| cell_rows((cells, mesh.corners), &[], before, out))
}

fn cell_rows(
    (cells, corners): (&[impl Index], usize),
    attributes: &[Attribute],
    before: u64,
    out: &mut Output,
) -> Result<()> {
    records(out, Text, cells.len() / corners, 1 + corners + attributes.len(), |cell, buffer| {
        buffer.u64(before + cell as u64 + 1);
        buffer.indices(&cells[cell * corners..][..corners], 1);
        buffer.values_as_f64(attributes, cell);
        buffer.end();
    })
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

/// The view's walls, or else its triangles, or the faces around its tetrahedra.
pub(super) fn write_faces(mesh: &MeshView, out: &mut Output) -> Result<()> {
    let list: Vec<([u32; 3], i32)> = if mesh.corners == 3 {
        let markers = mesh.integers_on_cells("marker");
        let marker = |face: usize| markers.map_or(1, |markers| markers[face] as i32);
        out.budget.collect(mesh.cells.as_chunks().0.iter().copied().zip((0..).map(marker)))?
    } else if mesh.walls.is_empty() {
        let neighbors = faces::neighbors(mesh, out.budget)?;
        let open = (0..neighbors.len()).filter(|&slot| neighbors[slot] == super::view::NO_CELL);
        out.budget
            .collect(open.map(|slot| (faces::outward_face(mesh.cell(slot / 4), slot % 4), 1)))?
    } else {
        out.budget.collect(mesh.walls.iter().copied().zip(mesh.markers.iter().copied()))?
    };
    write_marked(&list, out)
}

/// Edges or triangles, each with its marker.
pub(super) fn write_marked<const N: usize>(
    list: &[([u32; N], i32)],
    out: &mut Output,
) -> Result<()> {
    writeln!(out, "{} 1", list.len())?;
    records(out, Text, list.len(), N + 2, |at, buffer| {
        buffer.u32(at as u32 + 1);
        buffer.indices(&list[at].0, 1);
        buffer.i32(list[at].1);
        buffer.end();
    })
}

fn name_attributes(first: &[&str], attributes: &[Attribute], out: &mut Output) -> Result<()> {
    let others = names::distinct(attributes, first, names::identifier);
    let all: Vec<&str> = first.iter().copied().chain(others.iter().map(String::as_str)).collect();
    if all.is_empty() { Ok(()) } else { Ok(writeln!(out, "# attributes: {}", all.join(" "))?) }
}
