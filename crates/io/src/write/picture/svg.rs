//! A scene as SVG, a polygon for each triangle. SVG has no depth, so a view of space holds only the
//! triangles that can be seen, each after those that it covers.

use std::io::Write;

use delone_control::Phase;

use super::color::{self, Color};
use super::raster::{self, NOTHING};
use super::scene::{EDGE_WIDTH, LINE_WIDTH, Scene};
use crate::budget::Budget;
use crate::write::buffer::{Buffer, Encoding::Text};
use crate::write::chunks::records;
use crate::write::vector::Vector;
use crate::write::{Output, Result};

pub(super) fn open([width, height]: [usize; 2], out: &mut Output) -> Result<()> {
    Ok(writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" stroke-linejoin=\"round\" stroke-linecap=\"round\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"{}\"/>",
        hex(color::PAPER)
    )?)
}

pub(super) fn place(point: Vector, buffer: &mut Buffer) {
    let [x, y, _] = point.map(|x| (100.0 * x).round() / 100.0);
    buffer.f64(x);
    buffer.close(",");
    buffer.f64(y);
}

pub fn write(scene: &Scene, out: &mut Output) -> Result<()> {
    open([scene.width, scene.height], out)?;
    let order: Vec<u32> = match scene.has_depth {
        true => back_to_front(scene, out.budget)?,
        false => out
            .budget
            .collect((0..scene.triangles.len() as u32).filter(|&t| scene.fan_of(t) == t))?,
    };
    let opacity = scene.edge_opacity();
    writeln!(out, "<g stroke-width=\"{EDGE_WIDTH}\">")?;
    records(out, Text, order.len(), 10, |index, buffer| {
        buffer.text("<polygon points=\"");
        scene.polygon(order[index]).for_each(|vertex| place(scene.points[vertex as usize], buffer));
        // An opaque stroke also hides the seams that viewers leave between polygons.
        let fill = scene.fills[order[index] as usize];
        let stroke = color::mix(fill, color::INK, opacity);
        buffer.close(&format!("\" fill=\"{}\" stroke=\"{}\"/>\n", hex(fill), hex(stroke)));
    })?;
    writeln!(out, "</g>")?;

    let at = |vertex: u32| scene.points[vertex as usize];
    for &(lines, color) in &scene.lines {
        strokes(lines.len(), color, LINE_WIDTH, &|line| lines[line].map(at), out)?;
    }
    let dot = |dot: usize| [scene.points[scene.dots.start + dot]; 2];
    strokes(scene.dots.len(), color::INK, scene.dot_size(), &dot, out)?;
    Ok(writeln!(out, "</svg>")?)
}

pub(super) fn strokes(
    count: usize,
    color: Color,
    width: f64,
    ends: &(dyn Fn(usize) -> [Vector; 2] + Sync),
    out: &mut Output,
) -> Result<()> {
    if count == 0 {
        return Ok(());
    }
    writeln!(out, "<g fill=\"none\" stroke=\"{}\" stroke-width=\"{width:.2}\">", hex(color))?;
    records(out, Text, count, 6, |index, buffer| {
        buffer.text("<polyline points=\"");
        ends(index).into_iter().for_each(|end| place(end, buffer));
        buffer.close("\"/>\n");
    })?;
    Ok(writeln!(out, "</g>")?)
}

pub(super) fn hex([red, green, blue]: Color) -> String {
    format!("#{:06x}", u32::from_be_bytes([0, red, green, blue]))
}

/// The first triangles of the visible polygons, in an order read off the depth buffer. Sorting by
/// depth would go wrong on the long faces that Delaunay meshes are full of.
fn back_to_front(scene: &Scene, budget: &Budget) -> Result<Vec<u32>> {
    // Pairs of a triangle seen at some sample and one that lies there too, itself included.
    let bands = raster::bands(scene, budget, |band| {
        let scratch = budget.scratch();
        let mut pairs: Vec<[u32; 2]> = Vec::new();
        for &below in &band.triangles {
            let (start, mut outcome) = (pairs.len(), budget.control.check());
            band.cover(scene.corners(below as usize), |sample, _| {
                let pair = [band.nearest[sample], below].map(|triangle| scene.fan_of(triangle));
                if pair[0] != NOTHING && !pairs[start..].iter().rev().take(8).any(|p| *p == pair) {
                    outcome = outcome.and_then(|()| scratch.push(&mut pairs, pair));
                }
            });
            outcome?;
        }
        pairs.sort_unstable();
        pairs.dedup();
        Ok(budget.collect(pairs)?)
    })?;
    let covers = bands.iter().flatten().copied();
    let covers = budget.sorted(Phase::Drawing, covers, scene.triangles.len(), |pair| pair[0])?;

    let mut is_waiting = budget.filled(false, scene.triangles.len())?;
    covers.iter().for_each(|&[seen, _]| is_waiting[seen as usize] = true);
    // Depth first, so that a triangle follows all it covers; a cycle is cut where it closes.
    let (mut order, mut stack) = (Vec::new(), Vec::new());
    for &[root, _] in &covers {
        let mut next = Some(root);
        loop {
            if let Some(triangle) = next.filter(|&t| std::mem::take(&mut is_waiting[t as usize])) {
                budget.push(
                    &mut stack,
                    (triangle, covers.partition_point(|pair| pair[0] < triangle)),
                )?;
            }
            let Some((triangle, cursor)) = stack.last_mut() else { break };
            next = covers.get(*cursor).filter(|pair| pair[0] == *triangle).map(|pair| pair[1]);
            *cursor += 1;
            if next.is_none() {
                budget.push(&mut order, *triangle)?;
                stack.pop();
            }
        }
    }
    Ok(order)
}
