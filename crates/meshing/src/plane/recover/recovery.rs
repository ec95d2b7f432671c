//! Inserting segments, piece by piece.

use std::ops::Range;

use delone_control::{CHUNK, Phase, Stop, memory, tasks};

use super::corridor::Corridor;
use super::trace::{Trace, trace};
use crate::error::Error;
use crate::plane::constraints::Role;
use crate::plane::owners::{NO_OWNERS, Owner};
use crate::plane::plan::{Allowance, Piece, Plan, round_of};

pub(in crate::plane) struct Recovery<'a, 'c> {
    plan: &'a mut Plan,
    allowance: &'a mut Allowance<'c>,
    corridor: Corridor,
}

impl<'a, 'c> Recovery<'a, 'c> {
    pub fn new(plan: &'a mut Plan, allowance: &'a mut Allowance<'c>) -> Self {
        Self { plan, allowance, corridor: Corridor::default() }
    }

    /// Inserts the plan's segments with these `numbers`.
    pub fn insert_segments(&mut self, numbers: Range<usize>) -> Result<(), Error> {
        let (control, count, mut pending) = (self.allowance.control, numbers.len(), Vec::new());
        // Each gets a key, an owner and a constraint or more, in lists that may be half empty.
        control.afford(self.plan.bytes(), 48 * count)?;
        memory::reserve_exactly(
            &mut self.plan.topology.constraints,
            if count > CHUNK { count } else { 0 },
        )?;
        for (done, number) in self.order(numbers)?.enumerate() {
            match done % 4096 {
                0 => control.report(Phase::Constraining, done, Some(count))?,
                _ => control.check()?,
            }
            let segment = self.plan.constraints.segments[number as usize];
            let ends = [
                self.plan.points.vertex_of(segment.ends[0]),
                self.plan.points.vertex_of(segment.ends[1]),
            ];
            if ends[0] != ends[1] {
                pending.push(Piece { ends, owner: Owner(number) });
                self.insert_pieces(&mut pending)?;
            } else if segment.role != Role::Removed {
                self.plan.repairs.zero_length += 1;
            }
        }
        Ok(())
    }

    /// By rounds, and within a round in the order of the cells.
    fn order(&self, numbers: Range<usize>) -> Result<impl Iterator<Item = u32> + use<>, Stop> {
        let Plan { points, constraints, topology, .. } = &*self.plan;
        let key = |number: usize| {
            let round = u64::from(round_of(number as u64));
            let start = points.vertex_of(constraints.segments[number].ends[0]);
            let cell = topology.cell_at(start).unwrap_or_default();
            round << 58 | u64::from(cell.0 >> 3) << 32 | number as u64
        };
        let (control, all) = (self.allowance.control, (numbers.len(), CHUNK));
        let mut keys = control.tabulate(Phase::Preparing, all, |k| key(numbers.start + k))?;
        tasks::sort(&mut keys);
        Ok(keys.into_iter().map(|key| key as u32))
    }

    /// Inserts the `pending` pieces, and all that they lead to.
    pub fn insert_pieces(&mut self, pending: &mut Vec<Piece>) -> Result<(), Error> {
        let plan = &mut *self.plan;
        while let Some(piece) = pending.pop() {
            let (reached, goal) =
                match trace(&plan.topology, &plan.points.at, piece.ends, &mut self.corridor) {
                    Trace::Blocked(constraint) => {
                        self.allowance.control.check()?;
                        plan.resolve_crossing(piece, constraint, pending, self.allowance)?;
                        continue;
                    }
                    Trace::Along { side, reached, goal } => {
                        plan.hold(side, piece.owner);
                        (reached, goal)
                    }
                    Trace::Across { reached, goal } => {
                        let owners = plan.gain(piece.owner, NO_OWNERS);
                        self.corridor.fill(&mut plan.topology, &plan.points.at, owners);
                        (reached, goal)
                    }
                };
            if reached != goal {
                plan.repairs.points_on_segments +=
                    usize::from(plan.points.origin(reached).is_none());
                pending.push(Piece { ends: [reached, goal], ..piece });
            }
        }
        Ok(())
    }
}
