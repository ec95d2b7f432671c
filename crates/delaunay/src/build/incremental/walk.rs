//! Finding the cell that holds a point, by crossing any face that hides it.
//!
//! Such a walk has no cycle in a Delaunay or regular triangulation (Edelsbrunner).

use delone_predicates::Sign;

use super::context::{Context, Halt, in_each_format};
use super::lanes::Origin;
use super::view::{Cell, Vertex};
use crate::build::oracle;
use crate::build::simd::Unit;
use crate::site::Site;
use crate::stats::{Filter, Question, Tally};

impl<const D: usize, const N: usize, U: Unit> Context<'_, D, N, U> {
    /// Moves `cell`, which has a vertex of this part, to a cell that holds `point` or whose kept sphere
    /// does, or to a ghost cell whose hull face `point` is strictly beyond. It crosses a face only if `may_cross` accepts a
    /// corner of it, and otherwise stays where it was.
    #[inline(always)]
    pub fn walk(
        &self,
        cell: &mut Cell<N>,
        point: &Site<D>,
        mut may_cross: impl FnMut(Vertex) -> bool,
        tally: &mut impl Tally,
    ) -> Result<(), Halt> {
        let (view, origin) = (&self.view, Origin::new(self.unit, point));
        let (mut here, target) = (*cell, self.target(point));
        if let Some(ghost) = view.corners(here).iter().position(|&vertex| vertex == Vertex::GHOST) {
            here = view.across(here.face(ghost)).cell();
        }
        let mut untested = (1 << N) - 1;
        for _ in 0..view.slot_count() {
            let exits = self.exits(here, untested, point, origin, tally);
            if exits == 0 {
                *cell = here;
                return Ok(());
            }
            let mut exit = here.face(exits.trailing_zeros() as usize);
            if !(0..D).any(|k| may_cross(view.apex(exit.sibling(k)))) {
                // The corner opposite is this part's, so any other exit will do.
                let later = untested & (!1 << exit.corner());
                match self.ask_exit(here, later, point, tally) {
                    0 => return Err(Halt::Border),
                    other => exit = here.face(other.trailing_zeros() as usize),
                }
            }
            let entry = view.across(exit);
            here = entry.cell();
            if view.apex(entry) == Vertex::GHOST {
                *cell = here;
                return Ok(());
            }
            // Where cells are long and thin, the first that conflicts is far from the one that holds.
            let [inside, certain] =
                in_each_format!(self, view => self.by_spheres(&view, [here; 4], target));
            if inside & certain != 0 {
                tally.filtered(Question::InSphere, Filter::Sphere, 1);
                *cell = here;
                return Ok(());
            }
            untested = ((1 << N) - 1) ^ (1 << entry.corner());
        }
        Err(Halt::Inconsistent)
    }

    /// Bits of faces that have `point` strictly beyond them, with one among `untested` if there is any.
    #[inline(always)]
    fn exits(
        &self,
        cell: Cell<N>,
        mut untested: u32,
        point: &Site<D>,
        origin: Origin<U>,
        tally: &mut impl Tally,
    ) -> u32 {
        let mut exits = 0;
        if Self::IN_LANES {
            let signs = origin.beyond(origin.offsets(&self.view, self.view.corners(cell)));
            tally.filtered(
                Question::Orientation,
                Filter::Extent,
                (signs.nonzero() & untested).count_ones(),
            );
            exits = signs.positive();
            untested &= if exits == 0 { !signs.nonzero() } else { 0 };
            if untested != 0 {
                let zero = untested & signs.zero(self.setting.exact_extent);
                tally.filtered(Question::Orientation, Filter::Extent, zero.count_ones());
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
    fn ask_exit(&self, cell: Cell<N>, faces: u32, point: &Site<D>, tally: &mut impl Tally) -> u32 {
        let sites = self.view.corners(cell).map(|vertex| self.view.site(vertex));
        let is_exit = |&face: &usize| {
            let mut cell = sites;
            cell[face] = point;
            faces >> face & 1 == 1
                && oracle::orientation(self.setting.oracle, &cell, tally) == Sign::Negative
        };
        (0..N).find(is_exit).map_or(0, |face| 1 << face)
    }
}
