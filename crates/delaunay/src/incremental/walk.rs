//! Finding the cell that holds a point, by crossing any face that hides it.
//!
//! Such a walk has no cycle in a Delaunay or regular triangulation (Edelsbrunner).

use delone_predicates::extent::orient3d;
use delone_predicates::{Lanes, Sign};

use super::worker::{Context, Stop};
use crate::cells::{face_link, link};
use crate::oracle;
use crate::simd::Unit;
use crate::site::{GHOST, Site};
use crate::stats::{Question, Tally};

impl<const D: usize, const N: usize, U: Unit> Context<'_, D, N, U> {
    /// Moves `cell`, which has a vertex of this part, to the cell that holds `point`, or to a ghost
    /// cell whose hull face `point` is strictly beyond. At a wall it stays as near as it came.
    #[inline(always)]
    pub fn walk(self, cell: &mut u32, point: &Site<D>, tally: &mut impl Tally) -> Result<(), Stop> {
        let view = self.view;
        if let Some(ghost) = view.corners(*cell).iter().position(|&vertex| vertex == GHOST) {
            *cell = view.across(link(*cell, ghost)) >> 2;
        }
        let mut untested = (1 << N) - 1;
        for _ in 0..view.slot_count() {
            let corners = view.corners(*cell);
            let Some(exit) = self.exit(corners, untested, point, tally) else { return Ok(()) };
            let face_vertex = |k: usize| view.apex(face_link::<N>(link(*cell, exit), k));
            if !(0..D).any(|k| self.part.owns(face_vertex(k))) {
                return Err(Stop::Wall);
            }
            let entry = view.across(link(*cell, exit));
            *cell = entry >> 2;
            if view.apex(entry) == GHOST {
                return Ok(());
            }
            untested = ((1 << N) - 1) ^ (1 << (entry & 3));
        }
        Err(Stop::Inconsistent)
    }

    /// The first face among the bits of `untested` that has `point` strictly beyond it.
    #[inline(always)]
    fn exit(
        self,
        corners: [u32; N],
        mut untested: u32,
        point: &Site<D>,
        tally: &mut impl Tally,
    ) -> Option<usize> {
        let mut beyond = 0;
        if Self::IN_LANES {
            let [a, b, c] = self.faces(self.gather(corners));
            let points = [a, b, c, self.spread(point)];
            let value = orient3d::value(&points);
            let bound = orient3d::bound(orient3d::extent(&points));
            let certain = U::above(value.abs(), bound);
            tally.filtered(Question::Orientation, (certain & untested).count_ones());
            beyond = U::above(value, bound);
            // Doubtful faces before the first certain exit are asked about, so that the walk, and
            // with it every slot, is the same with and without the filter.
            untested &= !certain & (beyond.wrapping_sub(1) & !beyond);
        }
        if untested != 0 {
            beyond |= self.ask_exit(corners, untested, point, tally);
        }
        (beyond != 0).then_some(beyond.trailing_zeros() as usize)
    }

    /// The bit of the first exit among `faces`, or 0.
    #[cold]
    #[inline(never)]
    fn ask_exit(
        self,
        corners: [u32; N],
        faces: u32,
        point: &Site<D>,
        tally: &mut impl Tally,
    ) -> u32 {
        let sites = corners.map(|vertex| self.view.site(vertex));
        let is_exit = |&face: &usize| {
            let mut cell = sites;
            cell[face] = point;
            faces >> face & 1 == 1
                && oracle::orientation(self.oracle, &cell, tally) == Sign::Negative
        };
        (0..N).find(is_exit).map_or(0, |face| 1 << face)
    }
}
