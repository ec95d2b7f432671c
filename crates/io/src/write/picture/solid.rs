//! A mesh in space, seen in parallel projection with z up. The tetrahedra of the quarter nearest
//! the viewer are left out, and the faces that this lays bare have a color of their own.

use rayon::prelude::*;

use super::color::{self, Color};
use super::scene::{Scene, normalized};
use crate::write::faces::{neighbors, outward_face};
use crate::write::vector::{Vector, cross, dot, unit, unit_normal};
use crate::write::view::NO_CELL;
use crate::write::{MeshView, Shape, WriteError};

const TOWARD_VIEWER: Vector = [0.7, -1.0, 0.6];

/// From the viewer's upper left, as right, up and away.
const LIGHT: Vector = [-0.42, 0.56, -0.714];

type Face = ([u32; 3], Color);

pub(super) fn scene<'a>(mesh: &MeshView<'a>) -> Result<Scene<'a>, WriteError> {
    let points = normalized(mesh, 3);
    let faces: Vec<Face> = match mesh.shape() {
        Shape::Tetrahedra => cut_away(mesh, &points)?,
        Shape::Triangles => mesh.cells.as_chunks().0.iter().map(|&t| (t, color::SURFACE)).collect(),
        _ => Vec::new(),
    };
    Ok(view(mesh, points, &faces))
}

/// Turns `points` toward the viewer, and lights the faces.
pub(super) fn view<'a>(mesh: &MeshView<'a>, mut points: Vec<Vector>, faces: &[Face]) -> Scene<'a> {
    let away = unit(TOWARD_VIEWER.map(|x| -x));
    let right = unit(cross(away, [0.0, 0.0, 1.0]));
    let axes = [right, cross(right, away), away];
    points.par_iter_mut().for_each(|point| *point = axes.map(|axis| dot(axis, *point)));

    let shade = |&(triangle, base): &Face| {
        let normal = unit_normal(triangle.map(|vertex| points[vertex as usize]));
        // Whichever side faces the viewer is lit, so an open surface shows its inside too.
        let light = (-normal[2].signum() * dot(normal, LIGHT)).max(0.0);
        (triangle, color::lit(base, 0.42 + 0.62 * light))
    };
    let (triangles, fills): (Vec<_>, _) = faces.par_iter().map(shade).unzip();
    let frame = Scene::new(mesh, points);
    Scene { triangles: triangles.into(), fills, has_depth: true, edge_strength: 0.55, ..frame }
}

/// The boundary of the tetrahedra that stay.
fn cut_away(mesh: &MeshView, points: &[Vector]) -> Result<Vec<Face>, WriteError> {
    let neighbors = neighbors(mesh)?;
    let cells: &[[u32; 4]] = mesh.cells.as_chunks().0;
    let is_in_front = |cell: &[u32; 4]| {
        let sum =
            |axis: usize| cell.iter().map(|&vertex| points[vertex as usize][axis]).sum::<f64>();
        sum(0) > 0.0 && sum(1) < 0.0
    };
    let mut is_cut: Vec<bool> = cells.par_iter().map(is_in_front).collect();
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
    Ok((0..neighbors.len()).into_par_iter().filter_map(exposed).collect())
}
