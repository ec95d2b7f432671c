//! Points that the polygons say are in the domain or out of it, found without the mesh.

use std::collections::BTreeSet;

use delone_predicates::Sign;

use super::signs::{Band, Point, side};
use super::tree::Tree;
use crate::plane::constraints::{Constraints, Domain, Role};

pub(super) struct Sample {
    pub point: Point,
    pub is_inside: bool,
    pub segment: usize,
}

/// A sample on each side of the longest side of each ring, where the polygons alone decide it.
pub(super) fn samples(constraints: &Constraints, bands: &[Band]) -> Vec<Sample> {
    if constraints.rings.is_empty() || constraints.domain != Domain::Enclosed {
        return Vec::new();
    }
    let half = |segment: usize| {
        [0, 1].map(|k| bands[segment].ends[1][k] / 2.0 - bands[segment].ends[0][k] / 2.0)
    };
    let length = |segment: usize| half(segment)[0].abs().max(half(segment)[1].abs());
    let mut longest = vec![None; constraints.rings.len()];
    for (number, segment) in constraints.segments.iter().enumerate() {
        if let Role::Side(ring) = segment.role
            && length(number) > longest[ring as usize].map_or(0.0, length)
        {
            longest[ring as usize] = Some(number);
        }
    }
    let has_boundaries = constraints.segments.iter().any(|segment| segment.role == Role::Boundary);
    let reach = bands.iter().fold(0.0, |reach, band| band.reach.max(reach));
    let tree = Tree::new(bands.iter().map(|band| band.ends));
    let mut samples = Vec::new();
    for segment in longest.into_iter().flatten() {
        let ([a, b], [dx, dy]) = (bands[segment].ends, half(segment));
        for step in [8.0 * reach, -8.0 * reach] {
            let normal = [-dy, dx].map(|x| x / length(segment) * step);
            let point = [0, 1].map(|k| (a[k].midpoint(b[k]) + normal[k]).clamp(f64::MIN, f64::MAX));
            let met = tree.search(|rectangle| {
                rectangle.high[0] + reach >= point[0]
                    && (rectangle.low[1] - reach..=rectangle.high[1] + reach).contains(&point[1])
            });
            if met.iter().any(|&other| bands[other].holds(point)) {
                continue;
            }
            let is_inside = is_in_a_polygon(constraints, bands, &met, point);
            let is_certain = if is_inside { constraints.holes.is_empty() } else { !has_boundaries };
            if is_certain {
                samples.push(Sample { point, is_inside, segment });
            }
        }
    }
    samples
}

/// Counts the sides that the ray to the right of `point` crosses, all of which are in `met`.
fn is_in_a_polygon(constraints: &Constraints, bands: &[Band], met: &[usize], point: Point) -> bool {
    let mut around = BTreeSet::new();
    for &segment in met {
        let [a, b] = bands[segment].ends;
        let [low, high] = if a[1] < b[1] { [a, b] } else { [b, a] };
        if let Role::Side(ring) = constraints.segments[segment].role
            && (low[1]..high[1]).contains(&point[1])
            && side(low, high, point) == Sign::Positive
            && !around.insert(ring)
        {
            around.remove(&ring);
        }
    }
    let rings: Vec<_> = around.into_iter().map(|ring| constraints.rings[ring as usize]).collect();
    rings
        .chunk_by(|a, b| a.polygon == b.polygon)
        .any(|rings| rings.iter().all(|ring| !ring.is_hole))
}
