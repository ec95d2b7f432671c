//! Inserting segments, piece by piece.

use std::ops::Range;

use delone_control::{CHUNK, Phase, Stop, memory, tasks};

use super::bundle::Bundles;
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
    bundles: Bundles,
    /// How often a segment has passed along another to a vertex that is not its end.
    retraced: usize,
}

impl<'a, 'c> Recovery<'a, 'c> {
    pub fn new(plan: &'a mut Plan, allowance: &'a mut Allowance<'c>) -> Self {
        Self {
            plan,
            allowance,
            corridor: Corridor::default(),
            bundles: Bundles::default(),
            retraced: 0,
        }
    }

    /// Inserts the plan's segments with these `numbers`.
    pub fn insert_segments(&mut self, numbers: Range<usize>) -> Result<(), Error> {
        let (control, count) = (self.allowance.control, numbers.len());
        // Each gets a key, an owner and a constraint or more, in lists that may be half empty.
        control.afford(self.plan.bytes(), 48 * count)?;
        // An exact size would make many small edits quadratic.
        let reserve = if count > CHUNK { memory::reserve_exactly } else { memory::reserve };
        reserve(&mut self.plan.topology.constraints, count)?;
        self.plan.owners.reserve(count)?;
        let order = self.order(count, |k| (numbers.start + k) as u32)?;
        let done = self.insert_until(&order, 4 * count + 4096)?;
        if done == count {
            return Ok(());
        }
        let rest = self.bundles.tie(self.plan, &order[done..], control)?;
        let order = self.order(rest.len(), |k| rest[k]).map_err(Error::from);
        let outcome = order.and_then(|order| self.insert_until(&order, usize::MAX));
        std::mem::take(&mut self.bundles).untie(self.plan);
        outcome.map(drop)
    }

    /// Inserts segments until more than so many edges are `retraced`, and returns how many are in.
    fn insert_until(&mut self, numbers: &[u32], retraced: usize) -> Result<usize, Error> {
        let (control, count, mut pending) = (self.allowance.control, numbers.len(), Vec::new());
        for (done, &number) in numbers.iter().enumerate() {
            if self.retraced > retraced {
                return Ok(done);
            }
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
        Ok(count)
    }

    /// By rounds, and within a round in the order of the cells.
    fn order(&self, count: usize, number: impl Fn(usize) -> u32 + Sync) -> Result<Vec<u32>, Stop> {
        let Plan { points, constraints, topology, .. } = &*self.plan;
        let key = |number: usize| {
            let round = u64::from(round_of(number as u64));
            let start = points.vertex_of(constraints.segments[number].ends[0]);
            let cell = topology.cell_at(start).unwrap_or_default();
            round << 58 | u64::from(cell.0 >> 3) << 32 | number as u64
        };
        let (control, all) = (self.allowance.control, (count, CHUNK));
        let mut keys = control.tabulate(Phase::Preparing, all, |k| key(number(k) as usize))?;
        tasks::sort(&mut keys);
        Ok(keys.into_iter().map(|key| key as u32).collect())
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
                        let is_held = plan.topology.constraint_on(side).is_some();
                        self.retraced += usize::from(is_held && reached != goal);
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
                let is_input = usize::from(plan.points.origin(reached).is_none());
                plan.repairs.points_on_segments += is_input * self.bundles.weight(piece.owner);
                pending.push(Piece { ends: [reached, goal], ..piece });
            }
        }
        Ok(())
    }
}
