//! Finding the cell that holds a point, by crossing any face that hides it.
//!
//! Such a walk has no cycle in a Delaunay or regular triangulation (Edelsbrunner).

use delone_predicates::Sign;

use super::context::{Context, Halt};
use super::lanes::Origin;
use super::view::{Face, Vertex};
use crate::build::oracle;
use crate::build::simd::Unit;
use crate::site::Site;
use crate::stats::{Question, Tally};

impl<const D: usize, const N: usize, U: Unit> Context<'_, D, N, U> {
    /// Moves `cell`, which has a vertex of this part, to the cell that holds `point`, or to a ghost
    /// cell whose hull face `point` is strictly beyond. At a border it stays where it was.
    #[inline(always)]
    pub fn walk(
        &self,
        cell: &mut Face<N>,
        point: &Site<D>,
        tally: &mut impl Tally,
    ) -> Result<(), Halt> {
        let (view, origin) = (&self.view, Origin::new(self.unit, point));
        let mut here = *cell;
        if let Some(ghost) = view.corners(here).iter().position(|&vertex| vertex == Vertex::GHOST) {
            here = view.across(here.with_corner(ghost));
        }
        let mut untested = (1 << N) - 1;
        for _ in 0..view.slot_count() {
            let exits = self.exits(here, untested, point, origin, tally);
            if exits == 0 {
                *cell = here;
                return Ok(());
            }
            let mut exit = here.with_corner(exits.trailing_zeros() as usize);
            if !(0..D).any(|k| self.part.owns(view.apex(exit.sibling(k)).id())) {
                // The corner opposite is this part's, so any other exit will do.
                let later = untested & (!1 << exit.corner());
                match self.ask_exit(here, later, point, tally) {
                    0 => return Err(Halt::Border),
                    other => exit = here.with_corner(other.trailing_zeros() as usize),
                }
            }
            here = view.across(exit);
            if view.apex(here) == Vertex::GHOST {
                *cell = here;
                return Ok(());
            }
            untested = ((1 << N) - 1) ^ (1 << here.corner());
        }
        Err(Halt::Inconsistent)
    }

    /// Bits of faces that have `point` strictly beyond them, the first among `untested` included.
    #[inline(always)]
    fn exits(
        &self,
        cell: Face<N>,
        mut untested: u32,
        point: &Site<D>,
        origin: Origin<U>,
        tally: &mut impl Tally,
    ) -> u32 {
        let mut exits = 0;
        if Self::IN_LANES {
            let signs = origin.beyond(origin.offsets(&self.view, self.view.corners(cell)));
            tally.filtered(Question::Orientation, (signs.nonzero() & untested).count_ones());
            exits = signs.positive();
            // Doubtful faces before the first certain exit are asked about, so that the walk, and
            // with it every slot, is the same with and without the filter.
            untested &= !signs.nonzero() & (exits.wrapping_sub(1) & !exits);
            if untested != 0 {
                let zero = untested & signs.zero(self.exact_extent);
                tally.filtered(Question::Orientation, zero.count_ones());
                untested ^= zero;
            }
        }
        if untested != 0 {
            exits |= self.ask_exit(cell, untested, point, tally);
        }
        exits
    }

    /// The bit of the first exit among `faces`, or 0.
    #[cold]
    #[inline(never)]
    fn ask_exit(&self, cell: Face<N>, faces: u32, point: &Site<D>, tally: &mut impl Tally) -> u32 {
        let sites = self.view.corners(cell).map(|vertex| self.view.site(vertex));
        let is_exit = |&face: &usize| {
            let mut cell = sites;
            cell[face] = point;
            faces >> face & 1 == 1
                && oracle::orientation(self.oracle, &cell, tally) == Sign::Negative
        };
        (0..N).find(is_exit).map_or(0, |face| 1 << face)
    }
}
