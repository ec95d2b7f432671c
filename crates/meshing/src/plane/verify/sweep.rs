//! A sweep over the boundary of the mesh, after Shamos and Hoey.
//!
//! Positive cells cover a point as often as their boundary winds around it. So they do not overlap
//! if the boundary's edges meet only at their ends and, from below, alternately enter and leave.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use delone_predicates::Sign;

use super::defect::Defect;
use super::graph::Rim;
use super::signs::{Point, cross, side};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cover {
    Outside,
    Boundary,
    Inside,
}

/// An edge or a point, ordered from below to above along the sweep line.
#[derive(Clone, Copy)]
struct Active {
    /// In lexicographic order.
    ends: [Point; 2],
    enters: bool,
    cell: usize,
}

impl Ord for Active {
    fn cmp(&self, other: &Self) -> Ordering {
        let against = |later: &Self, Self { ends: [a, b], .. }: &Self| {
            let height = |end: usize| side(*a, *b, later.ends[end]).cmp(&Sign::Zero);
            height(0).then_with(|| height(1))
        };
        if self.ends[0] >= other.ends[0] {
            against(self, other)
        } else {
            against(other, self).reverse()
        }
    }
}

impl PartialOrd for Active {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Active {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Active {}

#[derive(Clone, Copy)]
enum Event {
    Ends(usize),
    Starts(usize),
    Query(usize),
}

/// Checks that the cells inside `rims` do not overlap, and says whether they cover each query.
pub(super) fn sweep(rims: &[Rim], queries: &[Point]) -> Result<Vec<Cover>, Defect> {
    let active = |rim: usize| {
        let Rim { points: [a, b], cell, .. } = rims[rim];
        Active { ends: if a < b { [a, b] } else { [b, a] }, enters: a < b, cell }
    };
    let mut events: Vec<(Point, Event)> = (0..rims.len())
        .flat_map(|rim| {
            [(active(rim).ends[0], Event::Starts(rim)), (active(rim).ends[1], Event::Ends(rim))]
        })
        .chain(queries.iter().enumerate().map(|(query, &point)| (point, Event::Query(query))))
        .collect();
    events.sort_by(|a, b| a.0.partial_cmp(&b.0).expect("the points are finite"));

    let mut covers = vec![Cover::Outside; queries.len()];
    let (mut line, mut starting) = (BTreeSet::<Active>::new(), Vec::<Active>::new());
    for events in events.chunk_by(|a, b| a.0 == b.0) {
        starting.clear();
        for &(_, event) in events {
            match event {
                Event::Ends(rim) => _ = line.remove(&active(rim)),
                Event::Starts(rim) => starting.push(active(rim)),
                Event::Query(_) => {}
            }
        }
        let here = Active { ends: [events[0].0; 2], enters: false, cell: 0 };
        let (below, above) =
            (line.range(..here).next_back().copied(), line.range(here..).next().copied());
        let through = above.filter(|above| *above == here);
        let is_vertex = events.iter().any(|(_, event)| !matches!(event, Event::Query(_)));
        for &(_, event) in events {
            let Event::Query(query) = event else { continue };
            if is_vertex || through.is_some() {
                covers[query] = Cover::Boundary;
            } else if below.is_some_and(|below| below.enters) {
                covers[query] = Cover::Inside;
            }
        }
        if let Some(Active { cell, .. }) = through.filter(|_| is_vertex) {
            return Err(Defect::Overlap { cell });
        }
        starting.sort();
        let mut lower = below;
        for upper in starting.iter().copied().chain(above) {
            let crosses = lower.is_some_and(|lower| cross(lower.ends, upper.ends));
            if crosses || upper.enters == lower.is_some_and(|lower| lower.enters) {
                return Err(Defect::Overlap { cell: upper.cell });
            }
            lower = Some(upper);
        }
        if let Some(&Active { cell, .. }) = starting.iter().find(|&&edge| !line.insert(edge)) {
            return Err(Defect::Overlap { cell });
        }
    }
    Ok(covers)
}
