//! Finding the edges that stand for each segment.
//!
//! A segment is held if every edge that it crosses has an end in its band: those ends, in the order
//! of the crossings, are a chain of edges. So the vertices in the band are flooded from wherever the
//! segment can enter the mesh, and the cells around them are all that must be looked at.

use std::cell::OnceCell;

use super::defect::Defect;
use super::graph::{Arc, Graph, Rim};
use super::signs::{Band, Point, cross};
use super::tree::Tree;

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

pub(super) struct Chains<'a> {
    points: &'a [Point],
    graph: &'a Graph,
    rims: &'a [Rim],
    rim_tree: OnceCell<Tree>,
    /// Whether to look around a hub that a chain ends at. That costs its degree for each segment,
    /// and matters only where a second chain runs within rounding of the first.
    thorough: bool,
    /// One more than the last segment whose band each vertex was found in.
    stamps: Vec<usize>,
    reached: Vec<u32>,
    pub holds: Vec<Hold>,
}

impl<'a> Chains<'a> {
    pub fn new(points: &'a [Point], graph: &'a Graph, rims: &'a [Rim], thorough: bool) -> Self {
        let (stamps, holds) = (vec![0; points.len()], vec![Hold::Free; graph.arcs.len()]);
        let (rim_tree, reached) = Default::default();
        Self { points, graph, rims, rim_tree, thorough, stamps, reached, holds }
    }

    pub fn follow(
        &mut self,
        segment: usize,
        ends: [u32; 2],
        band: Band,
        hold: Hold,
    ) -> Result<(), Defect> {
        let degree = |vertex: u32| self.graph.fan(vertex).len();
        let [start, goal] =
            if degree(ends[0]) <= degree(ends[1]) { ends } else { [ends[1], ends[0]] };
        let spared = (!self.thorough && degree(goal) > HUB).then_some(goal);
        self.reach(start, segment);
        self.flood(segment, band, hold, spared)?;
        if self.stamps[goal as usize] == segment + 1 {
            return Ok(());
        }
        // It leaves the mesh, and may come back anywhere on the boundary.
        self.reach(goal, segment);
        let tree = self.rim_tree.get_or_init(|| Tree::new(self.rims.iter().map(|rim| rim.points)));
        for rim in tree.search(|rectangle| band.meets(rectangle)) {
            let Rim { ends, points, cell } = self.rims[rim];
            let inside = points.map(|point| band.holds(point));
            if inside == [false; 2] && cross(band.ends, points) {
                return Err(Defect::MissingSegment { segment, cell });
            }
            (0..2).filter(|&end| inside[end]).for_each(|end| self.reach(ends[end], segment));
        }
        self.flood(segment, band, hold, None)
    }

    fn reach(&mut self, vertex: u32, segment: usize) {
        if std::mem::replace(&mut self.stamps[vertex as usize], segment + 1) != segment + 1 {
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
                        self.reach(end, segment);
                    }
                }
            }
        }
        Ok(())
    }
}
