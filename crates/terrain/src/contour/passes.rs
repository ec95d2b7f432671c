//! From the edges that a line crosses to its points.
//!
//! A line passes a vertex at its level by crossing some of the edges there, all at the vertex. If no
//! other pass does, that is one point. Otherwise each crossing moves a little down its edge, which
//! is where a slightly lower level would run, and keeps the passes apart.

use delone_control::{Phase, Stop, memory};
use delone_exact::blend;

use super::relief::clear_share;
use super::{Contours, Crossing, Line, Relief, Traced};
use crate::Error;
use crate::surface::Point;

/// Takes out the stretches that run along a ridge and back, and returns how many crossings are left
/// at the front: none if the line has no extent. A closed line then starts where a pass does.
///
/// `passed` gives the vertex at the level that a crossing is at, if it is at one.
pub(super) fn without_spikes<T: Copy>(
    mut line: &mut [T],
    is_open: bool,
    passed: impl Fn(&T) -> Option<u64>,
) -> usize {
    if !line.iter().any(|crossing| passed(crossing).is_some()) {
        return line.len();
    }
    let is_one_pass = |a: &T, b: &T| passed(a).is_some_and(|vertex| Some(vertex) == passed(b));
    let mut calm_rounds = 0;
    // The seam of a closed line hides a spike at two places in a row, so it is tried at three.
    while calm_rounds < if is_open { 1 } else { 3 } {
        if !is_open {
            let count = line.len();
            let is_start =
                |&at: &usize| !is_one_pass(&line[(at + count - 1) % count], &line[at % count]);
            let step = if calm_rounds == 0 { count / 2 } else { 1 };
            let Some(start) = (step..step + count).find(is_start) else { return 0 };
            line.rotate_left(start % count);
        }
        let (mut length, mut starts) = (0, Vec::<usize>::new());
        for at in 0..line.len() {
            let crossing = line[at];
            match starts[..] {
                [.., last] if is_one_pass(&line[last], &crossing) => {}
                [.., before, tip]
                    if is_one_pass(&line[before], &crossing) && passed(&line[tip]).is_some() =>
                {
                    length = tip;
                    starts.pop();
                }
                _ => starts.push(length),
            }
            line[length] = crossing;
            length += 1;
        }
        if starts.len() < if is_open { 2 } else { 3 } {
            return 0;
        }
        calm_rounds = if length == line.len() { calm_rounds + 1 } else { 0 };
        line = &mut line[..length];
    }
    line.len()
}

/// The lines in an order, and closed ones from a start, that depend on their points alone.
pub(super) fn place(
    relief: &Relief,
    crossings: &[Crossing],
    lines: &[Line],
) -> Result<Traced, Error> {
    let control = relief.surface.control;
    let passes_of = |line: &Line| {
        let level = line.level;
        crossings[line.crossings.clone()]
            .chunk_by(move |a, b| a[0] == b[0] && relief.is_at(a[0], level))
    };
    let mut visits: Vec<u8> = memory::zeroed(relief.ranks.len())?;
    for line in lines {
        for vertex in
            passes_of(line).map(|pass| pass[0][0]).filter(|&it| relief.is_at(it, line.level))
        {
            visits[vertex as usize] = visits[vertex as usize].saturating_add(1);
        }
    }
    let placed = control.map(Phase::Tracing, lines.chunks(64), |lines| {
        let points_of = |line: &Line| {
            let mut points = memory::with_room(line.crossings.len() + 1)?;
            for pass in passes_of(line) {
                let vertex = pass[0][0];
                if relief.is_at(vertex, line.level) && visits[vertex as usize] == 1 {
                    points.push(relief.surface.points[vertex as usize]);
                } else {
                    points.extend(pass.iter().map(|&crossing| point(relief, crossing, line.level)));
                }
            }
            Ok(finished(points, line.ends.is_some()))
        };
        lines.iter().map(points_of).collect::<Result<Vec<_>, Stop>>()
    })?;
    let has_extent = |(_, points): &(&Line, Vec<Point>)| !points.is_empty();
    let mut placed: Vec<_> =
        lines.iter().zip(placed.into_iter().flatten()).filter(has_extent).collect();
    placed.sort_by(|a, b| {
        (a.0.level, &a.1).partial_cmp(&(b.0.level, &b.1)).expect("points are finite")
    });

    let points = memory::with_room(placed.iter().map(|line| line.1.len()).sum())?;
    let (mut contours, mut ends) = (Contours { points, ..Contours::default() }, Vec::new());
    for (line, points) in placed {
        let first = contours.points.len();
        contours.points.extend(points);
        contours.ends.push(contours.points.len());
        contours.levels.push(relief.levels[line.level as usize]);
        let places = [first, contours.points.len() - 1];
        ends.extend(
            line.ends
                .into_iter()
                .flatten()
                .zip(places)
                .map(|(side, at)| (side, line.level, at as u32)),
        );
    }
    Ok(Traced { contours, ends })
}

/// Without repeated points, and if it is closed from its least point to that again. Empty if it has no extent.
pub(super) fn finished(mut points: Vec<Point>, is_open: bool) -> Vec<Point> {
    points.dedup();
    if let (false, Some(&first)) = (is_open, points.first()) {
        points.pop_if(|last| *last == first);
        let least = (0..points.len()).fold(0, |a, b| if points[b] < points[a] { b } else { a });
        points.rotate_left(least);
        points.extend(points.first().copied());
    }
    if points.len() < if is_open { 2 } else { 4 } { Vec::new() } else { points }
}

/// It depends on the edge alone, and keeps clear of its ends.
pub(super) fn point(relief: &Relief, crossing: Crossing, level: u32) -> Point {
    let ends @ [high, low] = crossing.map(|end| relief.surface.points[end as usize]);
    let [top, bottom] = crossing.map(|end| relief.heights[end as usize] / 2.0);
    let clear = clear_share(ends).min(relief.leeway / (top - bottom)).min(0.25);
    let share =
        ((top - relief.levels[level as usize] / 2.0) / (top - bottom)).max(clear).min(1.0 - clear);
    [0, 1].map(|k| match low[k] - high[k] {
        run if run.is_finite() => high[k] + share * run + 0.0,
        _ => blend([(high[k], 1.0 - share), (low[k], share)]),
    })
}
