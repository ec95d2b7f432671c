//! Finds which rings of a shape are holes, and in which outlines.
//!
//! A shapefile lists rings in any order. Holes should wind the other way, but many writers ignore
//! that, so only nesting counts: a ring inside an odd number of others is a hole. Each ring is stood
//! for by a point well inside it, since rings may touch.

use std::ops::Range;

use crate::budget::Budget;
use crate::read::error::{Result, beyond_limit};

/// Tests of a side against a ring's point. A million squares in a grid need 400 for each point.
const TESTS_PER_POINT: usize = 4000;

#[derive(Clone)]
struct Ring {
    points: Range<u32>,
    /// Doubled, and positive if it runs counter-clockwise.
    area: f64,
    bounds: [[f64; 2]; 2],
    inside: [f64; 2],
    /// The smallest ring around it.
    parent: Option<usize>,
    is_hole: bool,
}

fn sides<'a>(
    points: &Range<u32>,
    all: &'a [[f64; 3]],
) -> impl Iterator<Item = [[f64; 3]; 2]> + use<'a> {
    let own = &all[points.start as usize..points.end as usize];
    own.iter().zip(own.iter().cycle().skip(1)).map(|(&a, &b)| [a, b])
}

fn crossing([a, b]: [[f64; 3]; 2], y: f64) -> f64 {
    a[0] + (b[0] - a[0]) * ((y - a[1]) / (b[1] - a[1]))
}

impl Ring {
    fn new(points: Range<u32>, all: &[[f64; 3]], budget: &Budget) -> Result<Self> {
        let [x, y, _] = all[points.start as usize];
        let (mut area, [mut low, mut high]) = (0.0, [[x, y]; 2]);
        for [a, b] in sides(&points, all) {
            area += (a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x);
            (low, high) = ([0, 1].map(|k| low[k].min(a[k])), [0, 1].map(|k| high[k].max(a[k])));
        }
        // Off the middle, where a symmetric ring has its corners.
        let level = 0.4871 * low[1] + 0.5129 * high[1];
        let cut = sides(&points, all).filter(|[a, b]| (a[1] <= level) != (b[1] <= level));
        let mut crossings = budget.scratch().collect(cut.map(|side| crossing(side, level)))?;
        crossings.sort_unstable_by(f64::total_cmp);
        let spans = crossings.as_chunks().0.iter();
        let widest = spans.max_by(|[a, b], [c, d]| (b - a).total_cmp(&(d - c)));
        let inside = widest.map_or([x, y], |[left, right]| [left.midpoint(*right), level]);
        Ok(Self { points, area, bounds: [low, high], inside, parent: None, is_hole: false })
    }

    fn fits_in(&self, [low, high]: [[f64; 2]; 2]) -> bool {
        (0..2).all(|k| low[k] <= self.bounds[0][k] && self.bounds[1][k] <= high[k])
    }
}

/// Puts each outline of `chains` before its holes, and marks it. Returns how many rings wind the same
/// way as the one around them.
pub fn arrange(
    chains: &mut [(Range<u32>, bool)],
    all: &[[f64; 3]],
    budget: &Budget,
) -> Result<usize> {
    let (budget, mut rings) = (budget.scratch(), Vec::new());
    for (points, _) in &*chains {
        budget.push(&mut rings, Ring::new(points.clone(), all, &budget)?)?;
    }
    rings.sort_by(|a, b| b.area.abs().total_cmp(&a.area.abs()));
    let mut by_level = budget.collect(rings.iter().map(|ring| ring.inside[1]).zip(0..))?;
    by_level.sort_unstable_by(|a: &(f64, usize), b| a.0.total_cmp(&b.0));
    let between = |a: f64, b: f64| {
        let [start, end] = [a.min(b), a.max(b)].map(|y| by_level.partition_point(|it| it.0 < y));
        &by_level[start..end.max(start)]
    };
    let points: usize = chains.iter().map(|chain| chain.0.len()).sum();
    let mut tests_left = points.saturating_mul(TESTS_PER_POINT);
    let (mut is_inside, mut misturned) = (budget.filled(false, rings.len())?, 0);
    for outer in 0..rings.len() {
        // All larger rings have had their turn.
        if let Some(parent) = rings[outer].parent {
            rings[outer].is_hole = !rings[parent].is_hole;
            misturned += usize::from(rings[outer].area * rings[parent].area > 0.0);
        }
        let bounds = rings[outer].bounds;
        for side in sides(&rings[outer].points, all) {
            let near = between(side[0][1], side[1][1]);
            tests_left = tests_left.checked_sub(near.len()).ok_or_else(|| {
                beyond_limit!(
                    "a polygon has too many rings side by side to find its holes; split it"
                )
            })?;
            budget.control.check()?;
            for &(level, inner) in near.iter().filter(|it| it.1 > outer) {
                is_inside[inner] ^= crossing(side, level) < rings[inner].inside[0];
            }
        }
        for &(_, inner) in between(bounds[0][1], bounds[1][1]) {
            if std::mem::take(&mut is_inside[inner]) && rings[inner].fits_in(bounds) {
                rings[inner].parent = Some(outer);
            }
        }
    }
    let place = |ring: &Ring| {
        let outline = ring.parent.filter(|_| ring.is_hole).map_or(ring, |parent| &rings[parent]);
        (outline.points.start, ring.is_hole, ring.points.start, ring.points.end)
    };
    let mut order = budget.collect(rings.iter().map(place))?;
    order.sort_unstable();
    for (chain, (_, is_hole, start, end)) in chains.iter_mut().zip(order) {
        *chain = (start..end, !is_hole);
    }
    Ok(misturned)
}
