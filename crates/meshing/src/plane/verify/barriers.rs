//! The boundaries and the sides of rings, cut into stretches that do not overlap.
//!
//! n segments along one line may share n stretches each, so no stretch lists its segments.

use std::cmp::Reverse;
use std::ops::Range;

use delone_control::{Control, Stop};

use super::chains::{Hold, Line, merge};
use super::signs::Point;

#[derive(Clone, Copy)]
pub(super) struct Barrier {
    /// One of the segments along it.
    pub segment: usize,
    pub ends: [u32; 2],
    /// Holes end at any barrier, and the outside only at a boundary, which is `Bounding`.
    pub hold: Hold,
    /// How many sides of rings run along it.
    pub sides: u32,
}

/// The sides of rings, as a search tree in which the middle of each range is its root.
#[derive(Default)]
pub(super) struct Sides(Vec<Side>);

struct Side {
    ring: u32,
    /// The barriers along it. The sides are sorted by the first.
    barriers: Range<u32>,
    /// The largest end of those ranges in its subtree.
    farthest: u32,
}

/// `ring_of` tells a ring's side from a boundary.
pub(super) fn cut(
    points: &[Point],
    lines: &[Line],
    ring_of: impl Fn(&Line) -> Option<u32>,
    control: Control,
) -> Result<(Vec<Barrier>, Sides), Stop> {
    let (mut barriers, mut sides, mut stops) = (Vec::new(), Sides::default(), Vec::new());
    let (at, mut changes) = (|end: u32| points[end as usize], Vec::new());
    merge(points, lines.iter().copied(), |_, run| {
        stops.clear();
        stops.extend(run.iter().flat_map(|span| span.item.ends));
        stops.sort_by(|&a, &b| at(a).partial_cmp(&at(b)).expect("the points are finite"));
        stops.dedup_by_key(|stop| at(*stop));
        let place = |end: Point| stops.partition_point(|&stop| at(stop) < end);
        // At each stop: how many more boundaries and sides leave than arrive, and the longest to leave.
        changes.clear();
        changes.resize(stops.len(), ([0_i32; 2], (0, Reverse(0))));
        for span in run {
            let ([from, to], ring) = (span.ends.map(place), ring_of(&span.item));
            changes[from].0[usize::from(ring.is_some())] += 1;
            changes[to].0[usize::from(ring.is_some())] -= 1;
            changes[from].1 = changes[from].1.max((to, Reverse(span.item.segment)));
            let barriers = (barriers.len() + from) as u32..(barriers.len() + to) as u32;
            sides.0.extend(ring.map(|ring| Side { ring, barriers, farthest: 0 }));
        }
        let (mut depths, mut longest) = ([0; 2], (0, Reverse(0)));
        for (ends, &(change, leaving)) in stops.windows(2).zip(&changes) {
            (depths, longest) = ([0, 1].map(|k| depths[k] + change[k]), longest.max(leaving));
            barriers.push(Barrier {
                segment: longest.1.0,
                ends: [ends[0], ends[1]],
                hold: if depths[0] > 0 { Hold::Bounding } else { Hold::Held },
                sides: depths[1] as u32,
            });
        }
        control.check()
    })?;
    sides.0.sort_by_key(|side| side.barriers.start);
    settle(&mut sides.0);
    Ok((barriers, sides))
}

fn settle(tree: &mut [Side]) -> u32 {
    let (before, rest) = tree.split_at_mut(tree.len() / 2);
    let Some((root, after)) = rest.split_first_mut() else { return 0 };
    root.farthest = root.barriers.end.max(settle(before)).max(settle(after));
    root.farthest
}

impl Sides {
    /// Shows `visit` the ring of each side along `barrier`.
    pub fn rings_along(&self, barrier: u32, visit: &mut impl FnMut(u32)) {
        search(&self.0, barrier, visit);
    }
}

fn search(tree: &[Side], barrier: u32, visit: &mut impl FnMut(u32)) {
    let (before, rest) = tree.split_at(tree.len() / 2);
    let Some((root, after)) = rest.split_first().filter(|it| barrier < it.0.farthest) else {
        return;
    };
    search(before, barrier, visit);
    if root.barriers.start <= barrier {
        if barrier < root.barriers.end {
            visit(root.ring);
        }
        search(after, barrier, visit);
    }
}
