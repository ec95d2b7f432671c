//! A Voronoi diagram: in the plane with a dot at each site, and in space without the cells of the
//! quarter nearest the viewer. Neighbors differ in color where the palette allows.

use super::color::{self, Color};
use super::scene::{Scene, normalized};
use super::solid;
use crate::write::{DiagramView, MeshView};

pub(super) fn scene(diagram: &DiagramView) -> Scene<'static> {
    let DiagramView { sites, vertices, cells, shown } = diagram;
    let is_planar = diagram.is_planar();
    let [low, high] = vertices.bounds();
    let mut points: Vec<_> = (0..vertices.point_count()).map(|v| vertices.unshifted(v)).collect();
    if is_planar {
        let places = shown.iter().map(|&site| sites.unshifted(site as usize));
        let inside = places.filter(|at| (0..2).all(|k| (low[k]..=high[k]).contains(&at[k])));
        points.extend(inside.map(|[x, y, _]| [x, y, 0.0]));
    }
    let points = normalized(&MeshView::spatial(&points), 3);

    let mut is_drawn = vec![false; sites.point_count()];
    for &site in shown {
        let mut sum = [0.0; 2];
        cells.faces(site as usize, &mut |face| {
            face.iter().for_each(|&v| (0..2).for_each(|k| sum[k] += points[v as usize][k]));
        });
        is_drawn[site as usize] = is_planar || !(sum[0] > 0.0 && sum[1] < 0.0);
    }
    if !is_drawn.contains(&true) {
        is_drawn.fill(true);
    }

    let (mut faces, mut fans): (Vec<([u32; 3], Color)>, _) = (Vec::new(), Vec::new());
    let colors = colors(diagram);
    for site in shown.iter().map(|&site| site as usize).filter(|&site| is_drawn[site]) {
        let mut across = cells.across(site).iter();
        cells.faces(site, &mut |face| {
            let is_covered = across.next().and_then(|&n| is_drawn.get(n as usize)) == Some(&true);
            if is_planar || !is_covered {
                let (first, color) = (faces.len() as u32, color::of_region(colors[site].into()));
                faces.extend(face[1..].windows(2).map(|side| ([face[0], side[0], side[1]], color)));
                fans.resize(faces.len(), first);
            }
        });
    }
    let bare = MeshView::spatial(&[]);
    if !is_planar {
        return Scene {
            fans,
            dots: 0..0,
            edge_strength: 0.85,
            ..solid::view(&bare, points, &faces)
        };
    }
    let (triangles, fills): (Vec<_>, _) = faces.into_iter().unzip();
    // Beyond this, dots would cover their cells.
    let last_dot = if shown.len() <= 20_000 { points.len() } else { 0 };
    let frame = Scene::new(&bare, points);
    let dots = vertices.point_count().min(last_dot)..last_dot;
    Scene { triangles: triangles.into(), fills, fans, dots, edge_strength: 1.0, ..frame }
}

fn colors(diagram: &DiagramView) -> Vec<u8> {
    const COUNT: u32 = color::REGIONS.len() as u32;
    let mut colors = vec![COUNT as u8; diagram.sites.point_count()];
    for &site in &diagram.shown {
        let neighbors = diagram.neighbors(site as usize);
        let taken = neighbors.fold(0_u32, |taken, other| taken | 1 << colors[other as usize]);
        let free = (site..site + COUNT).map(|k| k % COUNT).find(|k| taken >> k & 1 == 0);
        colors[site as usize] = free.unwrap_or(site % COUNT) as u8;
    }
    colors
}
