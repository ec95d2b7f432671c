//! A mesh in space, seen in parallel projection with z up. The tetrahedra of the quarter nearest
//! the viewer are left out, and the faces that this lays bare have a color of their own.

use delone_control::{Phase, tasks};

use super::color::{self, Color};
use super::scene::{Scene, normalized, transform};
use crate::budget::Budget;
use crate::write::faces::{neighbors, outward_face};
use crate::write::vector::{Vector, cross, dot, unit, unit_normal};
use crate::write::view::{NO_CELL, SCAN};
use crate::write::{MeshView, Result, Shape};

const TOWARD_VIEWER: Vector = [0.7, -1.0, 0.6];

/// From the viewer's upper left, as right, up and away.
const LIGHT: Vector = [-0.42, 0.56, -0.714];

pub type Face = ([u32; 3], Color);

pub fn scene<'a>(mesh: &MeshView<'a>, budget: &Budget) -> Result<Scene<'a>> {
    let points = normalized(mesh, 3, budget)?;
    let scratch = budget.scratch();
    let faces: Vec<Face> = match mesh.shape() {
        Shape::Tetrahedra => cut_away(mesh, &points, &scratch)?,
        Shape::Triangles => {
            scratch.collect(mesh.cells.as_chunks().0.iter().map(|&t| (t, color::SURFACE)))?
        }
        _ => Vec::new(),
    };
    view(mesh, points, &faces, budget)
}

/// Turns `points` toward the viewer, and lights the faces.
pub fn view<'a>(
    mesh: &MeshView<'a>,
    mut points: Vec<Vector>,
    faces: &[Face],
    budget: &Budget,
) -> Result<Scene<'a>> {
    let away = unit(TOWARD_VIEWER.map(|x| -x));
    let right = unit(cross(away, [0.0, 0.0, 1.0]));
    let axes = [right, cross(right, away), away];
    transform(&mut points, |point| axes.map(|axis| dot(axis, point)));

    let shade = |(triangle, base): Face| {
        let normal = unit_normal(triangle.map(|vertex| points[vertex as usize]));
        // Whichever side faces the viewer is lit, so an open surface shows its inside too.
        let light = (-normal[2].signum() * dot(normal, LIGHT)).max(0.0);
        color::lit(base, 0.42 + 0.62 * light)
    };
    let fills = budget.tabulate(Phase::Drawing, faces.len(), |face| shade(faces[face]))?;
    let triangles = budget.collect(faces.iter().map(|face| face.0))?;
    let frame = Scene::new(mesh, points);
    Ok(Scene { triangles: triangles.into(), fills, has_depth: true, edge_strength: 0.55, ..frame })
}

/// The boundary of the tetrahedra that stay.
fn cut_away(mesh: &MeshView, points: &[Vector], budget: &Budget) -> Result<Vec<Face>> {
    let neighbors = neighbors(mesh, budget)?;
    let cells: &[[u32; 4]] = mesh.cells.as_chunks().0;
    let is_in_front = |cell: &[u32; 4]| {
        let sum =
            |axis: usize| cell.iter().map(|&vertex| points[vertex as usize][axis]).sum::<f64>();
        sum(0) > 0.0 && sum(1) < 0.0
    };
    let mut is_cut =
        budget.tabulate(Phase::Drawing, cells.len(), |cell| is_in_front(&cells[cell]))?;
    if !is_cut.contains(&false) {
        is_cut.fill(false);
    }
    let exposed = |slot: usize| {
        let base = match neighbors[slot] {
            _ if is_cut[slot / 4] => return None,
            NO_CELL => color::SURFACE,
            neighbor if is_cut[neighbor as usize] => color::CUT,
            _ => return None,
        };
        Some((outward_face(&cells[slot / 4], slot % 4), base))
    };
    let mut faces = Vec::new();
    for slots in tasks::ranges(neighbors.len(), SCAN) {
        budget.control.check()?;
        slots.filter_map(exposed).try_for_each(|face| budget.push(&mut faces, face))?;
    }
    Ok(faces)
}
