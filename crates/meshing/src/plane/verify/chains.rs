//! Finding the edges that stand for each segment.
//!
//! A segment is held if every edge that it crosses has an end in its band: those ends, in the order
//! of the crossings, are a chain of edges. So the vertices in the band are flooded from wherever the
//! segment can enter the mesh, and the cells around them are all that must be looked at.

use std::cell::OnceCell;

use delone_control::Control;
use delone_predicates::Sign;

use super::defect::{Defect, Failure};
use super::graph::{Arc, Graph, Rim};
use super::signs::{Band, Point, cross, side};
use super::tree::Tree;
use crate::plane::lines::{Span, overlapping};

/// A vertex of more edges is a hub.
const HUB: usize = 32;

/// The most that is known of an arc.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Hold {
    Free,
    Held,
    /// The mesh may end here.
    Bounding,
}

/// A segment to look for, between vertices.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub segment: usize,
    pub ends: [u32; 2],
    pub hold: Hold,
}

/// Shows `visit` each run of `lines` that overlap and hold alike, with one line that covers it.
pub(super) fn merge<E>(
    points: &[Point],
    lines: impl Iterator<Item = Line> + Clone,
    mut visit: impl FnMut(Line, &[Span<Line>]) -> Result<(), E>,
) -> Result<(), E> {
    let at = |end: u32| points[end as usize];
    for hold in [Hold::Held, Hold::Bounding] {
        let alike = lines.clone().filter(|line| line.hold == hold);
        let mut spans: Vec<_> = alike.filter_map(|it| Span::new(it.ends.map(at), it)).collect();
        for run in overlapping(&mut spans) {
            // The runs are only a hint.
            let ([a, b], mut whole) = (run[0].ends, run[0].item);
            whole.ends.sort_by_key(|&end| at(end) != a);
            let is_one = run[1..].iter().all(|next| {
                let follows = a <= next.ends[0] && next.ends[0] <= at(whole.ends[1]);
                let last = next.item.ends[usize::from(at(next.item.ends[1]) == next.ends[1])];
                whole.ends[1] = if at(last) > at(whole.ends[1]) { last } else { whole.ends[1] };
                follows && next.ends.iter().all(|&end| side(a, b, end) == Sign::Zero)
            });
            match is_one {
                true => visit(whole, run)?,
                false => run.chunks(1).try_for_each(|one| visit(one[0].item, one))?,
            }
        }
    }
    Ok(())
}

pub(super) struct Chains<'a> {
    points: &'a [Point],
    graph: &'a Graph,
    rims: &'a [Rim],
    rim_tree: OnceCell<Tree>,
    /// Whether to look around a hub that a chain ends at. That costs its degree for each segment,
    /// and matters only where a second chain runs within rounding of the first.
    thorough: bool,
    /// The search that each vertex was last reached in, counted from 1.
    stamps: Vec<usize>,
    searches: usize,
    visits: usize,
    reached: Vec<u32>,
    pub holds: Vec<Hold>,
}

impl<'a> Chains<'a> {
    pub fn new(points: &'a [Point], graph: &'a Graph, rims: &'a [Rim], thorough: bool) -> Self {
        let (stamps, holds) = (vec![0; points.len()], vec![Hold::Free; graph.arcs.len()]);
        let (rim_tree, searches, visits, reached) = Default::default();
        Self { points, graph, rims, rim_tree, thorough, stamps, searches, visits, reached, holds }
    }

    pub fn follow_all(
        &mut self,
        lines: &[Line],
        tolerance: f64,
        control: Control,
    ) -> Result<(), Failure> {
        let mut rest = lines.iter().copied();
        while self.visits <= 8 * lines.len() + 2 * self.points.len() {
            let Some(line) = rest.next() else { return Ok(()) };
            control.check()?;
            self.follow(line, tolerance)?;
        }
        merge(self.points, rest, |whole, run| {
            control.check()?;
            // The members are followed only to name the one at fault.
            if self.follow(whole, tolerance).is_err() {
                run.iter().try_for_each(|member| self.follow(member.item, tolerance))?;
            }
            Ok(())
        })
    }

    fn follow(&mut self, Line { segment, ends, hold }: Line, tolerance: f64) -> Result<(), Defect> {
        let band = Band::new(ends.map(|end| self.points[end as usize]), tolerance);
        self.searches += 1;
        self.reached.clear();
        let degree = |vertex: u32| self.graph.fan(vertex).len();
        let [start, goal] =
            if degree(ends[0]) <= degree(ends[1]) { ends } else { [ends[1], ends[0]] };
        let spared = (!self.thorough && degree(goal) > HUB).then_some(goal);
        self.reach(start);
        self.flood(segment, band, hold, spared)?;
        if self.stamps[goal as usize] == self.searches {
            return Ok(());
        }
        // It leaves the mesh, and may come back anywhere on the boundary.
        self.reach(goal);
        let tree = self.rim_tree.get_or_init(|| Tree::new(self.rims.iter().map(|rim| rim.points)));
        for rim in tree.search(|rectangle| band.meets(rectangle)) {
            let Rim { ends, points, cell } = self.rims[rim];
            let inside = points.map(|point| band.holds(point));
            if inside == [false; 2] && cross(band.ends, points) {
                return Err(Defect::MissingSegment { segment, cell });
            }
            (0..2).filter(|&end| inside[end]).for_each(|end| self.reach(ends[end]));
        }
        self.flood(segment, band, hold, None)
    }

    fn reach(&mut self, vertex: u32) {
        if std::mem::replace(&mut self.stamps[vertex as usize], self.searches) != self.searches {
            self.visits += 1;
            self.reached.push(vertex);
        }
    }

    fn flood(
        &mut self,
        segment: usize,
        band: Band,
        hold: Hold,
        spared: Option<u32>,
    ) -> Result<(), Defect> {
        let (graph, points) = (self.graph, self.points);
        while let Some(vertex) = self.reached.pop() {
            if Some(vertex) == spared {
                continue;
            }
            for &Arc { to, cell, apex } in &graph.arcs[graph.fan(vertex)] {
                let opposite = [to, apex].map(|end| points[end as usize]);
                let inside = opposite.map(|point| band.holds(point));
                if inside == [false; 2] && cross(band.ends, opposite) {
                    return Err(Defect::MissingSegment { segment, cell: cell as usize });
                }
                for (end, arc, inside) in
                    [(to, [vertex, to], inside[0]), (apex, [apex, vertex], inside[1])]
                {
                    if let Some(arc) = inside.then(|| graph.find(arc[0], arc[1])).flatten() {
                        self.holds[arc] = self.holds[arc].max(hold);
                        self.reach(end);
                    }
                }
            }
        }
        Ok(())
    }
}
