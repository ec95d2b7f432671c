//! The places at which a line that is laid on a triangulated ground bends.
//!
//! Those are its crossings with the ground's edges. But a line that passes a vertex within rounding
//! crosses its edges all in one place, and one that leaves a rounded grid crosses several slivers at
//! once. Each such cluster is one bend, on its shortest edge, which is the one that spans least ground.

use delone_exact::{Fraction, Meeting, Share, blend, segments_meet};
use delone_topology::{CellId, FaceId, IdSet, Plain, Topology, VertexId};

use crate::plane::geometry::{Point, is_left, passes_near, rounding_unit};

/// In units of rounding, as far as crossings may lead a segment aside.
const REACH: f64 = 4.0;

#[derive(Clone, Copy)]
pub(super) struct Bend {
    pub at: Point,
    pub height: f64,
    /// The extent of the edge that it is on; 0 at a vertex.
    span: f64,
}

#[derive(Default)]
pub(super) struct Profile {
    /// In order, between the line's ends and clear of them.
    pub bends: Vec<Bend>,
    /// Each end that is on an edge, as far as doubles can tell.
    pub ends: [Option<Bend>; 2],
    cells: IdSet<CellId>,
    /// Where the next walk starts.
    hint: CellId,
}

/// A closed triangulation of a convex hull, with a height for each point.
#[derive(Clone, Copy)]
pub(super) struct Ground<'a> {
    pub topology: &'a Topology<3>,
    pub points: &'a [Point],
    pub heights: &'a [f64],
}

impl From<CellId> for Profile {
    fn from(hint: CellId) -> Self {
        Self { hint, ..Self::default() }
    }
}

impl Profile {
    pub fn trace(&mut self, ground: Ground, line: [Point; 2]) {
        (self.ends, _, _) = ([None; 2], self.bends.clear(), self.cells.clear());
        let Some(first) = ground.first_cell(line, &mut self.hint) else { return };
        // The cells of a convex mesh that a segment touches are joined by edges that it touches.
        self.cells.insert(first);
        let mut done = 0;
        while let Some(&cell) = self.cells.get(done) {
            done += 1;
            for side in cell.faces::<3>() {
                let next = ground.topology.twin(side).cell();
                if self.meet(ground, line, side) && !ground.topology.is_ghost(next) {
                    self.cells.insert(next);
                }
            }
        }
        self.arrange(line);
    }

    /// Notes what `line` has in common with the edge of `side`, and returns whether that is anything.
    fn meet(&mut self, ground: Ground, line: [Point; 2], side: FaceId) -> bool {
        let corners = ground.topology.ends(side);
        let edge = corners.map(|corner| ground.points[corner]);
        let mut is_grazed = false;
        for (end, found) in line.into_iter().zip(&mut self.ends) {
            if passes_near(edge, end, REACH) {
                let bend = ground.on_edge(corners, end);
                *found = found.filter(|old| old.span <= bend.span).or(Some(bend));
                is_grazed = true;
            }
        }
        for (corner, at) in corners.into_iter().zip(edge) {
            if passes_near(line, at, REACH) {
                self.bends.push(Bend { at, height: ground.heights[corner], span: 0.0 });
                is_grazed = true;
            }
        }
        if !is_grazed && let Meeting::Point(at) = segments_meet(line, edge) {
            self.bends.push(ground.on_edge(corners, at));
            return true;
        }
        is_grazed
    }

    /// Sorts the bends, and leaves one of each cluster.
    fn arrange(&mut self, line @ [from, to]: [Point; 2]) {
        let run = [0, 1].map(|k| to[k] / 2.0 - from[k] / 2.0);
        let axis = usize::from(run[1].abs() > run[0].abs());
        let sign = if from[axis] < to[axis] { 1.0 } else { -1.0 };
        let (place, reach) = (|at: Point| sign * at[axis], REACH * rounding_unit(&line));
        self.bends.retain(|bend| {
            place(bend.at) - place(from) > reach && place(to) - place(bend.at) > reach
        });
        self.bends.sort_by(|a, b| place(a.at).total_cmp(&place(b.at)));
        self.bends.dedup_by(|later, kept| {
            let is_same = place(later.at) - place(kept.at) <= reach;
            if is_same && later.span < kept.span {
                *kept = *later;
            }
            is_same
        });
    }
}

impl Ground<'_> {
    fn on_edge(self, mut corners: [VertexId; 2], at: Point) -> Bend {
        // Both sides of an edge then round alike.
        corners.sort_unstable();
        let [a, b] = corners.map(|corner| self.points[corner]);
        let heights = corners.map(|corner| self.heights[corner]);
        let height = blend(heights.into_iter().zip(Share([a, b], at).quotients()));
        Bend { at, height, span: (a[0] - b[0]).abs().max((a[1] - b[1]).abs()) }
    }

    /// The cell in which the line starts, or by which it enters the hull.
    fn first_cell(self, [from, to]: [Point; 2], hint: &mut CellId) -> Option<CellId> {
        let topology = self.topology;
        let found = topology.walk(Plain(self.points), *hint, from);
        *hint = found.cell;
        let Some(mut side) = found.exit_face() else { return Some(found.cell) };
        // Along the edges of the hull that `from` sees, toward the line.
        loop {
            let corners = topology.ends(side);
            let [a, b] = corners.map(|corner| self.points[corner]);
            if !is_left(b, a, from) || is_left(b, a, to) {
                return None;
            }
            let behind = match (is_left(from, to, b), is_left(to, from, a)) {
                (true, _) => corners[0],
                (_, true) => corners[1],
                _ => return Some(side.cell()),
            };
            let ghost = topology.twin(topology.opposite(topology.twin(side).cell(), behind)).cell();
            side = topology.twin(topology.opposite(ghost, VertexId::GHOST));
        }
    }
}
