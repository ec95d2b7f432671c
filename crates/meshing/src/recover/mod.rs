//! Making every segment a chain of walls.
//!
//! Between steps the topology is the constrained Delaunay triangulation of its points and walls, and
//! each segment begun is a chain of walls and of pending pieces.

mod cavity;
mod crossing;
mod owners;
mod trace;

use cavity::Cavity;
pub(crate) use owners::Owners;
use rayon::prelude::*;
use trace::Trace;

use crate::constraints::{Role, Segment};
use crate::geometry::scramble;
use crate::origin::Origins;
use crate::topology::{CHUNK, Edge, GHOST, NONE, Topology, edges};
use crate::{Error, Repairs};

/// A stretch of a segment between two vertices.
#[derive(Clone, Copy)]
struct Piece {
    ends: [u32; 2],
    segment: u32,
}

pub(crate) struct Recovery<'a> {
    topology: &'a mut Topology,
    origins: &'a mut Origins,
    repairs: &'a mut Repairs,
    /// Their ends are vertices, not duplicates.
    segments: Vec<Segment>,
    owners: Owners,
    pending: Vec<Piece>,
    cavity: Cavity,
    inputs: usize,
    /// Whether a vertex within rounding of a crossing stands in for it, as refinement needs.
    pub joins_near_misses: bool,
}

impl<'a> Recovery<'a> {
    pub fn new(
        topology: &'a mut Topology,
        origins: &'a mut Origins,
        repairs: &'a mut Repairs,
        segments: Vec<Segment>,
    ) -> Self {
        let inputs = topology.points.len();
        let (owners, pending, cavity) = Default::default();
        Self {
            topology,
            origins,
            repairs,
            segments,
            owners,
            pending,
            cavity,
            inputs,
            joins_near_misses: false,
        }
    }

    pub fn insert_segments(&mut self) -> Result<(), Error> {
        for segment in self.order() {
            let ends = self.segments[segment as usize].ends;
            if ends[0] == ends[1] {
                self.repairs.zero_length += 1;
            } else {
                self.pending.push(Piece { ends, segment });
                self.insert_pending()?;
            }
        }
        Ok(())
    }

    /// Random rounds of growing size keep the expected number of edges crossed near linear
    /// (Agarwal, Arge and Yi); within a round, the order of the cells keeps the cache warm.
    fn order(&self) -> impl Iterator<Item = u32> + use<> {
        let key = |(number, segment): (usize, &Segment)| {
            let round = u64::from(32 - scramble(number as u64).leading_zeros() / 2);
            let cell = self.topology.cell_at[segment.ends[0] as usize];
            round << 58 | u64::from(cell >> 3) << 32 | number as u64
        };
        let mut keys: Vec<u64> =
            self.segments.par_iter().enumerate().with_min_len(CHUNK).map(key).collect();
        keys.par_sort_unstable();
        keys.into_iter().map(|key| key as u32)
    }

    fn insert_pending(&mut self) -> Result<(), Error> {
        while let Some(piece) = self.pending.pop() {
            let (reached, goal) = match trace::trace(self.topology, piece.ends, &mut self.cavity) {
                Trace::Blocked { wall } => {
                    self.resolve_crossing(piece, wall)?;
                    continue;
                }
                Trace::Along { edge, reached, goal } => {
                    self.hold(edge, piece.segment);
                    (reached, goal)
                }
                Trace::Across { reached, goal } => {
                    let owners = self.owners.prepend(piece.segment, NONE);
                    self.cavity.fill(self.topology, owners);
                    (reached, goal)
                }
            };
            if reached != goal {
                self.repairs.points_on_segments += usize::from((reached as usize) < self.inputs);
                self.pending.push(Piece { ends: [reached, goal], ..piece });
            }
        }
        Ok(())
    }

    fn hold(&mut self, edge: Edge, segment: u32) {
        let wall = self.topology.raise_wall(edge);
        let owners = &mut self.topology.walls[wall as usize].owners;
        *owners = self.owners.prepend(segment, *owners);
    }

    /// Appends the edges of the hull to the segments, as boundaries.
    pub fn enclose_hull(&mut self) {
        for cell in 0..self.topology.cell_count() {
            if let Some(side) = edges(cell).into_iter().find(|&e| self.topology.apex(e) == GHOST) {
                self.hold(side, self.segments.len() as u32);
                let ends = self.topology.ends(side);
                self.segments.push(Segment { ends, marker: 0, role: Role::Boundary });
            }
        }
    }

    pub fn finish(self) -> (Vec<Segment>, Owners) {
        (self.segments, self.owners)
    }
}
