//! The predicates of a merge: by angles, then by heights, and last by the oracle.

use delone_predicates::Sign;
use delone_topology::VertexId;

use super::angle::Angle;
use super::block::Block;
use crate::build::heights::Test;
use crate::build::oracle::{self, Oracle};
use crate::build::simd::Unit;
use crate::site::Site;
use crate::stats::{Filter, Question, Tally};

pub(super) struct Signs<'a, U, T> {
    pub oracle: &'a dyn Oracle<2, 3>,
    pub unit: U,
    pub tally: T,
}

/// A vertex, and how it sees an edge.
#[derive(Clone, Copy)]
pub(super) struct Seen<U: Unit> {
    pub edge: [VertexId; 2],
    pub vertex: VertexId,
    angle: Angle<U>,
}

impl<U: Unit, T: Tally> Signs<'_, U, T> {
    #[inline(always)]
    pub fn see(&self, block: &Block, edge: [VertexId; 2], vertex: VertexId) -> Seen<U> {
        let ends = [block.site(edge[0]).at, block.site(edge[1]).at];
        Seen { edge, vertex, angle: Angle::new(self.unit, ends, block.site(vertex).at) }
    }

    /// Whether the vertex is left of the edge; `None` on its line.
    #[inline(always)]
    pub fn turn(&mut self, block: &Block, Seen { edge, vertex, angle }: Seen<U>) -> Option<bool> {
        let (value, bound) = angle.side();
        if U::FILTERS && value.abs() > bound {
            self.tally.filtered(Question::Orientation, Filter::Extent, 1);
            return Some(value > 0.0);
        }
        self.ask_turn(block.site(edge[0]), block.site(edge[1]), block.site(vertex))
    }

    #[inline(always)]
    pub fn is_left(&mut self, block: &Block, seen: Seen<U>) -> bool {
        self.turn(block, seen) == Some(true)
    }

    /// Whether `other` is inside the circle of `left` and the edge that both see, with ties broken.
    #[inline(always)]
    pub fn encloses(&mut self, block: &Block, left: Seen<U>, other: Seen<U>) -> bool {
        let (value, bound) = left.angle.circle(other.angle);
        if U::FILTERS && value.abs() > bound {
            self.tally.filtered(Question::InSphere, Filter::Extent, 1);
            return value > 0.0;
        }
        let (a, b) = (block.site(left.edge[0]), block.site(left.edge[1]));
        self.ask_encloses(a, b, block.site(left.vertex), block.site(other.vertex), value)
    }

    #[cold]
    #[inline(never)]
    fn ask_turn(&mut self, a: &Site<2>, b: &Site<2>, c: &Site<2>) -> Option<bool> {
        let sign = oracle::orientation(self.oracle, &[a, b, c], &mut self.tally);
        (sign != Sign::Zero).then_some(sign == Sign::Positive)
    }

    #[cold]
    #[inline(never)]
    fn ask_encloses(
        &mut self,
        a: &Site<2>,
        b: &Site<2>,
        c: &Site<2>,
        d: &Site<2>,
        value: f64,
    ) -> bool {
        // A rounded value of zero is mostly a tie, which no filter decides.
        if U::FILTERS
            && value != 0.0
            && let Some(inside) = by_heights(self.unit, [a.at, b.at, c.at], d.at)
        {
            self.tally.filtered(Question::InSphere, Filter::Heights, 1);
            return inside;
        }
        oracle::encloses(self.oracle, &[a, b, c], d, &mut self.tally)
    }
}

#[inline(always)]
fn by_heights<U: Unit>(unit: U, [a, b, c]: [[f64; 2]; 3], d: [f64; 2]) -> Option<bool> {
    unit.enter(
        #[inline(always)]
        move || {
            let corners =
                [unit.four([a[0], b[0], c[0], d[0]]), unit.four([a[1], b[1], c[1], d[1]])];
            Test::new(unit, corners, d).by_heights()
        },
    )
}
