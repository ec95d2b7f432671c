//! A Voronoi diagram: in the plane with a dot at each site, and in space without the cells of the
//! quarter nearest the viewer. Neighbors differ in color where the palette allows.

use super::DiagramView;
use crate::budget::Budget;
use crate::write::outlines::Outlines;
use crate::write::picture::drawing::Drawing;
use crate::write::picture::scene::{Scene, normalized};
use crate::write::picture::solid::{self, Face};
use crate::write::picture::{color, png, svg};
use crate::write::{Format, MeshView, Output, Result};

/// Beyond this many cells, dots would cover them.
const MOST_DOTS: usize = 20_000;

pub(super) fn write(diagram: &DiagramView, format: Format, out: &mut Output) -> Result<()> {
    if diagram.is_planar() {
        return draw_plan(diagram, format, out);
    }
    let scene = scene(diagram, out.budget)?;
    if format == Format::Svg { svg::write(&scene, out) } else { png::write(&scene, out) }
}

fn draw_plan(diagram: &DiagramView, format: Format, out: &mut Output) -> Result<()> {
    let (DiagramView { sites, vertices, shown, .. }, budget) = (diagram, out.budget);
    let plan = |view: &MeshView, point: u32| [0, 1].map(|k| view.unshifted(point as usize)[k]);
    let (mut points, mut ring_ends, mut cell_ends, mut drawn) = (vec![], vec![], vec![], vec![]);
    for &site in shown {
        let (mut outcome, rings_before) = (budget.control.check(), ring_ends.len());
        diagram.rings(site as usize, &mut |ring, _| {
            outcome = outcome.and_then(|()| {
                budget.extend(&mut points, ring.iter().map(|&vertex| plan(vertices, vertex)))?;
                budget.push(&mut ring_ends, points.len())
            });
        });
        outcome?;
        if ring_ends.len() > rings_before {
            budget.push(&mut cell_ends, ring_ends.len())?;
            budget.push(&mut drawn, site as usize)?;
        }
    }
    let [low, high] = MeshView::planar(&points, None).bounds();
    let dotted = if shown.len() <= MOST_DOTS { &shown[..] } else { &[] };
    let dots = dotted.iter().map(|&site| plan(sites, site));
    let dots =
        budget.collect(dots.filter(|at| (0..2).all(|k| (low[k]..=high[k]).contains(&at[k]))))?;
    let colors = colors(diagram, budget)?;
    let outlines =
        Outlines { points: &points, ring_ends: &ring_ends, polygon_ends: Some(&cell_ends) };
    let color = &|cell: usize| color::of_region(colors[drawn[cell]].into());
    Drawing { outlines, color, edge_strength: 1.0, dots: &dots }.write(format, out)
}

fn scene(diagram: &DiagramView, budget: &Budget) -> Result<Scene<'static>> {
    let DiagramView { sites, vertices, cells, shown } = diagram;
    let (points, scratch) = (normalized(vertices, 3, budget)?, budget.scratch());

    let mut is_drawn = scratch.filled(false, sites.point_count())?;
    for &site in shown {
        budget.control.check()?;
        let mut sum = [0.0; 2];
        cells.faces(site as usize, &mut |face| {
            face.iter().for_each(|&v| (0..2).for_each(|k| sum[k] += points[v as usize][k]));
        });
        is_drawn[site as usize] = !(sum[0] > 0.0 && sum[1] < 0.0);
    }
    if !is_drawn.contains(&true) {
        is_drawn.fill(true);
    }

    let (mut faces, mut fans): (Vec<Face>, _) = (Vec::new(), Vec::new());
    let colors = colors(diagram, &scratch)?;
    for site in shown.iter().map(|&site| site as usize).filter(|&site| is_drawn[site]) {
        let (mut across, mut outcome) = (cells.across(site).iter(), budget.control.check());
        // Across a side of a periodic box, the neighbor is drawn elsewhere.
        let contacts = cells.contacts(site).unwrap_or_default();
        let is_beside = |other: u32| {
            contacts.offsets.as_ref().is_none_or(|offsets| {
                let all = contacts.sites.iter().zip(offsets.chunks(3));
                let mut copies = all.filter(|it| *it.0 == other).peekable();
                copies.peek().is_some() && copies.all(|it| it.1 == [0; 3])
            })
        };
        cells.faces(site, &mut |face| {
            let covers =
                |&other: &u32| is_drawn.get(other as usize) == Some(&true) && is_beside(other);
            let is_covered = across.next().is_some_and(covers);
            if !is_covered {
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
    let lit = solid::view(&MeshView::spatial(&[]), points, &faces, budget)?;
    Ok(Scene { fans, dots: 0..0, edge_strength: 0.85, ..lit })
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
