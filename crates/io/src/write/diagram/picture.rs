//! A Voronoi diagram: in the plane with a dot at each site, and in space without the cells of the
//! quarter nearest the viewer. Neighbors differ in color where the palette allows.

use super::DiagramView;
use crate::budget::Budget;
use crate::write::picture::scene::{Scene, normalized};
use crate::write::picture::solid::{self, Face};
use crate::write::picture::{color, png, svg};
use crate::write::{Format, MeshView, Output, Result};

pub(super) fn write(diagram: &DiagramView, format: Format, out: &mut Output) -> Result<()> {
    let scene = scene(diagram, out.budget)?;
    if format == Format::Svg { svg::write(&scene, out) } else { png::write(&scene, out) }
}

/// The vertices and then, in the plane, the sites among them.
fn points(diagram: &DiagramView, budget: &Budget) -> Result<Vec<[f64; 3]>> {
    let DiagramView { sites, vertices, shown, .. } = diagram;
    let [low, high] = vertices.bounds();
    let dotted = if diagram.is_planar() { &shown[..] } else { &[] };
    let places = dotted.iter().map(|&site| sites.unshifted(site as usize));
    let inside = places.filter(|at| (0..2).all(|k| (low[k]..=high[k]).contains(&at[k])));
    let corners = (0..vertices.point_count()).map(|vertex| vertices.unshifted(vertex));
    let scratch = budget.scratch();
    let points = scratch.collect(corners.chain(inside.map(|[x, y, _]| [x, y, 0.0])))?;
    normalized(&MeshView::spatial(&points), 3, budget)
}

fn scene(diagram: &DiagramView, budget: &Budget) -> Result<Scene<'static>> {
    let DiagramView { sites, vertices, cells, shown } = diagram;
    let (is_planar, points, scratch) =
        (diagram.is_planar(), points(diagram, budget)?, budget.scratch());

    let mut is_drawn = scratch.filled(false, sites.point_count())?;
    for &site in shown {
        budget.control.check()?;
        let mut sum = [0.0; 2];
        cells.faces(site as usize, &mut |face| {
            face.iter().for_each(|&v| (0..2).for_each(|k| sum[k] += points[v as usize][k]));
        });
        is_drawn[site as usize] = is_planar || !(sum[0] > 0.0 && sum[1] < 0.0);
    }
    if !is_drawn.contains(&true) {
        is_drawn.fill(true);
    }

    let (mut faces, mut fans): (Vec<Face>, _) = (Vec::new(), Vec::new());
    let colors = colors(diagram, &scratch)?;
    for site in shown.iter().map(|&site| site as usize).filter(|&site| is_drawn[site]) {
        let (mut across, mut outcome) = (cells.across(site).iter(), budget.control.check());
        cells.faces(site, &mut |face| {
            let is_covered = across.next().and_then(|&n| is_drawn.get(n as usize)) == Some(&true);
            if is_planar || !is_covered {
                let (first, color) = (faces.len() as u32, color::of_region(colors[site].into()));
                let fan = face[1..].windows(2).map(|side| ([face[0], side[0], side[1]], color));
                outcome = outcome.and_then(|()| {
                    scratch.extend(&mut faces, fan)?;
                    budget.resize(&mut fans, faces.len(), first)
                });
            }
        });
        outcome?;
    }
    let bare = MeshView::spatial(&[]);
    if !is_planar {
        let lit = solid::view(&bare, points, &faces, budget)?;
        return Ok(Scene { fans, dots: 0..0, edge_strength: 0.85, ..lit });
    }
    let triangles = budget.collect(faces.iter().map(|face| face.0))?;
    let fills = budget.collect(faces.iter().map(|face| face.1))?;
    // Beyond this, dots would cover their cells.
    let last_dot = if shown.len() <= 20_000 { points.len() } else { 0 };
    let frame = Scene::new(&bare, points);
    let dots = vertices.point_count().min(last_dot)..last_dot;
    Ok(Scene { triangles: triangles.into(), fills, fans, dots, edge_strength: 1.0, ..frame })
}

fn colors(diagram: &DiagramView, budget: &Budget) -> Result<Vec<u8>> {
    const COUNT: u32 = color::REGIONS.len() as u32;
    let mut colors = budget.filled(COUNT as u8, diagram.sites.point_count())?;
    for &site in &diagram.shown {
        budget.control.check()?;
        let neighbors = diagram.neighbors(site as usize);
        let taken = neighbors.fold(0_u32, |taken, other| taken | 1 << colors[other as usize]);
        let free = (site..site + COUNT).map(|k| k % COUNT).find(|k| taken >> k & 1 == 0);
        colors[site as usize] = free.unwrap_or(site % COUNT) as u8;
    }
    Ok(colors)
}
