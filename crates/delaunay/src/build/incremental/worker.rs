//! Inserting one part's share of a phase.

use std::marker::PhantomData;

use delone_control::Control;

use super::cavity::Cavity;
use super::context::{Context, Halt};
use super::fill::Filler;
use super::ownership::Part;
use super::slots::FreeSlots;
use super::view::{Face, Vertex};
use crate::build::simd::Unit;
use crate::error::Error;
use crate::stats::{Counts, Tally};

/// What a worker is given.
pub(super) struct Assignment<'a, const D: usize, const N: usize> {
    pub context: Context<'a, D, N, ()>,
    /// The vertices to insert, in order.
    pub share: Vec<u32>,
    pub free: FreeSlots,
    /// A cell with a vertex of the part.
    pub start: Option<Face<N>>,
    pub counts: Counts,
}

/// What a worker leaves.
pub(super) struct Outcome {
    pub put_off: Vec<u32>,
    pub free: FreeSlots,
    /// The size of the cavity for which slots ran out, or 0.
    pub shortfall: usize,
    pub last_created: Option<u32>,
    pub counts: Counts,
}

/// Hides the instructions and the tally, so that the schedule is compiled once.
pub(super) trait Worker<const D: usize, const N: usize>: Sync {
    /// Sets the start, by walking from `slot` to some of the share. Only reads the mesh.
    fn find_start(&self, assignment: &mut Assignment<D, N>, slot: u32);

    fn insert_all(&self, assignment: Assignment<D, N>, control: Control) -> Result<Outcome, Error>;
}

/// The worker that filters on `U` and counts in a `T`.
pub(super) struct WorkerOn<U, T>(pub U, pub PhantomData<fn() -> T>);

impl<const D: usize, const N: usize, U: Unit, T: Tally> Worker<D, N> for WorkerOn<U, T> {
    fn find_start(&self, assignment: &mut Assignment<D, N>, slot: u32) {
        let Context { view, part, .. } = assignment.context;
        let anywhere = Context { part: Part::WHOLE, ..assignment.context.on(self.0) };
        let (mut cell, mut tally, mut most_owned) = (view.cell(slot), T::default(), 0);
        // A needle of a cell may have no way out but through a border, so look on for a better one.
        for &target in assignment.share.iter().step_by(assignment.share.len() / 16 + 1) {
            let walked = self.0.enter(
                #[inline(always)]
                || anywhere.walk(&mut cell, view.site(view.vertex(target)), &mut tally),
            );
            let owned = view.corners(cell).iter().filter(|&&vertex| part.owns(vertex.id())).count();
            if owned > most_owned {
                (most_owned, assignment.start) = (owned, Some(cell));
            }
            if owned == N || walked.is_err() {
                break;
            }
        }
        assignment.counts.absorb(tally.into_counts());
    }

    fn insert_all(&self, assignment: Assignment<D, N>, control: Control) -> Result<Outcome, Error> {
        let Assignment { context, share, free, start, mut counts } = assignment;
        let Some(mut cell) = start else {
            return Ok(Outcome { put_off: share, free, shortfall: 0, last_created: None, counts });
        };
        // Wrong signs can lead anywhere, so only right ones are held to the rule.
        let view =
            context.view.of_part(if context.is_trusted { context.part } else { Part::WHOLE });
        let (context, mut tally) = (Context { view, ..context.on(self.0) }, T::default());
        let (mut cavity, mut filler) = (Cavity::new(), Filler::new(free));
        let (mut put_off, mut shortfall, mut last_created) = (Vec::new(), 0, None);
        for (done, &number) in share.iter().enumerate() {
            control.check()?;
            let vertex = context.view.vertex(number);
            let inserted = self.0.enter(
                #[inline(always)]
                || context.insert(vertex, &mut cell, &mut cavity, &mut filler, &mut tally),
            );
            match inserted {
                Ok(()) => last_created = Some(cell.slot()),
                Err(Halt::Border) if put_off.len() < 512 + 16 * (done - put_off.len()) => {
                    put_off.push(number)
                }
                // Nearly everything fails, as on a cylinder, and walks grow long in a mesh that
                // stays coarse.
                Err(Halt::Border) => {
                    put_off.extend(&share[done..]);
                    break;
                }
                Err(Halt::Hidden) => {}
                Err(Halt::Slots(faces)) => {
                    cavity.abandon(&context.view);
                    put_off.extend(&share[done..]);
                    shortfall = faces;
                    break;
                }
                Err(Halt::Inconsistent) => return Err(Error::Inconsistent),
            }
        }
        counts.absorb(tally.into_counts());
        let free = filler.into_free(&context.view);
        Ok(Outcome { put_off, free, shortfall, last_created, counts })
    }
}

impl<const D: usize, const N: usize, U: Unit> Context<'_, D, N, U> {
    /// Inserts `vertex`, starting from `cell` and leaving it near the vertex.
    #[inline(always)]
    fn insert(
        &self,
        vertex: Vertex,
        cell: &mut Face<N>,
        cavity: &mut Cavity<N>,
        filler: &mut Filler<N>,
        tally: &mut impl Tally,
    ) -> Result<(), Halt> {
        let point = self.view.site(vertex);
        self.walk(cell, point, tally)?;
        cavity.grow(self, *cell, point, tally)?;
        *cell = filler.fill(&self.view, cavity, vertex)?;
        Ok(())
    }
}
