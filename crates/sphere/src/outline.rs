//! A convex region of the sphere as valid polygons of longitude and latitude.

use crate::place::Place;
use crate::vector::{Arc, Vector, add, degrees, largest};

type Point = [f64; 2];

/// The most degrees between points on either axis. A chord then strays by about 100 m on the Earth.
const STEP: f64 = 0.5;
/// In radians: arcs are not parted further, and a point twice as near to a pole is at it.
const FINEST: f64 = 1e-9;
/// In degrees: what rounding may move a point by.
const BLUR: f64 = 1e-13;

/// The longitude is NaN at a pole, and 180 on the antimeridian.
fn on_map(at: Vector) -> Point {
    match degrees(at) {
        _ if at[0].abs().max(at[1].abs()) < 2.0 * FINEST => [f64::NAN, 90.0_f64.copysign(at[2])],
        [east, north] if east.abs() > 180.0 - BLUR => [180.0, north],
        point => point,
    }
}

/// Into the turn that starts at `least`, for an angle that is less than a turn from it.
fn wrapped(angle: f64, least: f64) -> f64 {
    angle + 360.0 * (f64::from(angle <= least) - f64::from(angle > least + 360.0))
}

/// Adds the points of an arc but its last. The arc back has the same.
fn follow(arc: Arc, [from, to]: [Point; 2], ring: &mut Vec<Point>) {
    let is_long = wrapped(to[0] - from[0], -180.0).abs() > STEP || (to[1] - from[1]).abs() > STEP;
    if is_long && largest(add(arc.to, -1.0, arc.from)) > FINEST {
        let [first, second] = arc.halves();
        let middle = on_map(first.to);
        follow(first, [from, middle], ring);
        follow(second, [middle, to], ring);
    } else {
        ring.push(from);
    }
}

/// Those of the arcs' ends that are among the `places` keep their degrees.
pub fn outlines(arcs: impl Iterator<Item = Arc>, places: &[&Place]) -> Vec<Vec<Point>> {
    let mut ring = Vec::new();
    let end = |at: Vector| match (on_map(at), places.iter().find(|place| place.high == at)) {
        ([east, _], Some(place)) if east.abs() < 180.0 => place.degrees,
        (point, _) => point,
    };
    arcs.for_each(|arc| follow(arc, [arc.from, arc.to].map(end), &mut ring));
    cut(along_poles(ring)).into_iter().filter_map(mended).collect()
}

/// Leads the ring along the map's edge where it passes a pole: west in the north, east in the south.
fn along_poles(mut ring: Vec<Point>) -> Vec<Point> {
    let Some(start) = ring.iter().position(|it| !it[0].is_nan()) else { return Vec::new() };
    ring.rotate_left(start);
    let (mut all, mut pole) = (Vec::<Point>::new(), None);
    for &point in ring.iter().chain(&ring[..1]) {
        if point[0].is_nan() {
            pole = Some(point[1]);
            continue;
        } else if let (Some(north), Some(&[from, _])) = (pole.take(), all.last()) {
            let way = -north.signum();
            let middle =
                wrapped(from + way * wrapped(way * (point[0] - from), -90.0) / 2.0, -180.0);
            all.extend([from, middle, point[0]].map(|east| [east, north]));
        }
        all.push(point);
    }
    all.pop();
    all
}

/// Parts a ring at the antimeridian. A part that runs from side to side goes around a pole.
fn cut(ring: Vec<Point>) -> Vec<Vec<Point>> {
    let mut parts = vec![Vec::new()];
    for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        let last = parts.len() - 1;
        parts[last].push(from);
        if (to[0] - from[0]).abs() > 180.0 {
            let [east, west] = if from[0] > 0.0 { [from, to] } else { [to, from] };
            let share = (180.0 - east[0]) / ((180.0 - east[0]) + (180.0 + west[0]));
            let (side, north) =
                (180.0_f64.copysign(from[0]), east[1] + share * (west[1] - east[1]));
            parts[last].push([side, north]);
            parts.push(vec![[-side, north]]);
        }
    }
    if parts.len() > 1 {
        let first = parts.remove(0);
        parts.last_mut().into_iter().for_each(|last| last.extend(&first));
        for part in parts.iter_mut().filter(|part| part[0][0] != part[part.len() - 1][0]) {
            let side = -part[0][0];
            part.extend([[side, side / 2.0], [-side, side / 2.0]]);
        }
    }
    parts
}

/// Makes a ring simple, if it has any width. Each meridian meets a convex region once, so it is a lower
/// and an upper chain. Chords may make those cross where the region is thin; there they are pushed apart.
fn mended(mut ring: Vec<Point>) -> Option<Vec<Point>> {
    let least = (0..ring.len()).reduce(|best, k| if ring[k] < ring[best] { k } else { best })?;
    ring.rotate_left(least);
    let greatest = (0..ring.len()).reduce(|best, k| if ring[k] > ring[best] { k } else { best })?;
    let [start, end] = [ring[0], ring[greatest]];
    let mut lower = rising(ring[..=greatest].iter().copied());
    let mut upper = rising([start].into_iter().chain(ring[greatest..].iter().rev().copied()));
    lower.retain(|&it| it[0] > start[0] || it == start);
    upper.retain(|&it| it[0] < end[0] || it == end);
    push_apart(&mut upper, &lower, 1.0);
    push_apart(&mut lower, &upper, -1.0);
    lower.extend(upper.iter().skip(1).rev().skip(1));
    (start[0] < end[0] && lower.len() > 2).then_some(lower)
}

/// A chain whose longitudes never fall, with at most two points at each.
fn rising(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let mut chain: Vec<Point> = Vec::new();
    for [east, north] in points {
        let point = [chain.last().map_or(east, |last| east.max(last[0])), north];
        if chain.len() > 1 && chain[chain.len() - 2][0] == point[0] {
            chain.pop();
        }
        chain.extend((chain.last() != Some(&point)).then_some(point));
    }
    chain
}

/// Moves each inner point of a `chain` that is not beyond the `other`, to the north or south, until it is.
fn push_apart(chain: &mut [Point], other: &[Point], way: f64) {
    let inner = 1..chain.len().saturating_sub(1);
    for [east, north] in chain.get_mut(inner).unwrap_or_default() {
        let first = other.partition_point(|it| it[0] < *east);
        let same = other[first..].iter().take_while(|it| it[0] == *east).map(|it| way * it[1]);
        let between = || {
            let [a, b] = [other[first.checked_sub(1)?], *other.get(first)?];
            Some(way * (a[1] + (*east - a[0]) / (b[0] - a[0]) * (b[1] - a[1])))
        };
        if let Some(limit) = same.reduce(f64::max).or_else(between) {
            *north = way * (way * *north).max(limit + BLUR).min(90.0);
        }
    }
}
