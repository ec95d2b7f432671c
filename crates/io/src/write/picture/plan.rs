//! A planar mesh from above: plain, by region, or as terrain colored by height and lit from the
//! north-west.

use delone_control::Phase;

use super::color::{self, Color};
use super::relief::Relief;
use super::scene::{Scene, normalized};
use crate::budget::Budget;
use crate::write::vector::{Vector, unit_normal};
use crate::write::{MeshView, Result, Shape};

pub(super) fn scene<'a>(mesh: &MeshView<'a>, budget: &Budget) -> Result<Scene<'a>> {
    let points = normalized(mesh, 2, budget)?;
    let triangles: &[[u32; 3]] =
        if mesh.shape() == Shape::Triangles { mesh.cells.as_chunks().0 } else { &[] };
    let has_relief = points.iter().any(|point| point[2] != 0.0);
    let (fills, edge_strength) = match mesh.groups() {
        _ if has_relief && mesh.integers_on_cells("region").is_none() => {
            (terrain(&points, triangles, budget)?, 0.3)
        }
        Some((groups, _)) => (budget.collect(groups.iter().copied().map(color::of_region))?, 0.85),
        None => (budget.filled(color::PLAIN, triangles.len())?, 0.85),
    };
    Ok(Scene { triangles: triangles.into(), fills, edge_strength, ..Scene::new(mesh, points) })
}

fn terrain(points: &[Vector], triangles: &[[u32; 3]], budget: &Budget) -> Result<Vec<Color>> {
    let corners = |triangle: &[u32; 3]| triangle.map(|vertex| points[vertex as usize]);
    let normal = |triangle: &[u32; 3]| unit_normal(corners(triangle));
    let relief = Relief::new(points, |point| point[2], triangles, normal);
    let fill = |triangle: &[u32; 3]| {
        let height = corners(triangle).iter().map(|corner| corner[2]).sum::<f64>() / 3.0;
        relief.color(height, normal(triangle))
    };
    Ok(budget.tabulate(Phase::Drawing, triangles.len(), |index| fill(&triangles[index]))?)
}
