//! The ends of segments that were meant to touch another, by the look of them, and do not.

use std::iter::successors;

use delone_control::{CHUNK, Control, Phase, Stop, memory};
use delone_predicates::{Sign, orient2d};
use delone_topology::{FaceId, VertexId};

use super::geometry::{Point, passes_near, rounding_unit};
use super::plan::Plan;

/// In units of rounding: enough for coordinates that were written with 14 or 15 digits.
const REACH: f64 = 256.0;

/// The search ends after so many. In a deeper stack of them, some other end is the first to miss.
const SLIVERS: usize = 32;

impl Plan {
    /// Shows `tell` each end that is within rounding of another segment and not on it, in the order of
    /// the points. The topology is closed, and only segments hold its edges.
    pub fn find_near_misses(&self, tell: impl Fn(Point), control: Control) -> Result<(), Stop> {
        let mut is_end: Vec<bool> = memory::zeroed(self.points.at.len())?;
        let ends = self.constraints.live().flat_map(|(_, segment)| segment.ends);
        ends.for_each(|end| is_end[self.points.vertex_of(end)] = true);
        let misses = control.tabulate(Phase::Checking, (is_end.len(), CHUNK), |point| {
            is_end[point] && self.is_near_miss(VertexId(point as u32), &is_end)
        })?;
        self.points.at.iter().zip(misses).filter(|it| it.1).for_each(|it| tell(*it.0));
        Ok(())
    }

    fn is_near_miss(&self, vertex: VertexId, is_end: &[bool]) -> bool {
        let (topology, at, mut unit) = (&self.topology, self.point(vertex), 0.0_f64);
        for owner in self.edges_at(vertex).filter_map(|(id, _)| self.owners_of(id).next()) {
            let [a, b] = self.whole(owner);
            if a != at && b != at && orient2d(a, b, at) != Sign::Zero {
                // It overshoots by so little that the crossing was rounded onto it.
                return true;
            }
            unit = unit.max(rounding_unit(&[a, b]));
        }
        let is_near = |other: VertexId| {
            other != VertexId::GHOST
                && (0..2).all(|k| (self.point(other)[k] - at[k]).abs() <= REACH * unit)
        };
        let passes = |&side: &FaceId| {
            topology.ends(side).iter().all(|&end| end != VertexId::GHOST && !is_near(end))
                && passes_near(self.end_points(side), at, REACH)
        };
        let misses = |side: FaceId| match topology.ends(side) {
            [next, _] if is_near(next) => match topology.constraint_on(side.previous()) {
                // A tiny segment joins the two, unless it is the stub beyond a crossing.
                Some(_) => !is_end[next] && self.points.origin(next).is_some(),
                None => is_end[next] && vertex < next,
            },
            _ => {
                // The slivers in a gap may hide the segment beyond it.
                let beyond = |&side: &FaceId| {
                    let entry = topology.twin(side);
                    [entry.next(), entry.previous()].into_iter().find(passes)
                };
                let mut sides = successors(Some(side).filter(passes), beyond).take(SLIVERS);
                sides.any(|side| topology.constraint_on(side).is_some())
            }
        };
        unit > 0.0 && topology.ring(vertex).any(misses)
    }
}
