//! The cells that are too far off, about the worst first.

use delone_topology::CellId;

/// Errors are ranked by this many of their leading bits, of which twelve are sign and exponent.
const RANK_BITS: u32 = 15;

pub(super) struct Queue {
    /// By the rank of their error: cells, and the point that was the worst in each.
    ranks: Vec<Vec<(CellId, u32)>>,
    top: usize,
    /// The tolerance, and a few units of the heights' rounding.
    pub limit: f64,
}

fn rank(error: f64) -> usize {
    (error.to_bits() >> (64 - RANK_BITS)) as usize
}

impl Queue {
    pub fn new(tolerance: f64, largest_height: f64) -> Self {
        let limit = tolerance + 4.0 * f64::EPSILON * largest_height;
        Self { ranks: vec![Vec::new(); 1 << (RANK_BITS - 1)], top: 0, limit }
    }

    pub fn clear(&mut self) {
        self.ranks.iter_mut().for_each(Vec::clear);
    }

    pub fn push(&mut self, cell: CellId, (worst, error): (u32, f64)) {
        if error > self.limit {
            self.top = self.top.max(rank(error));
            self.ranks[rank(error)].push((cell, worst));
        }
    }

    /// Passes over the entries that differ from what their cells have `now`.
    pub fn pop(&mut self, now: impl Fn(CellId) -> (u32, f64)) -> Option<(CellId, u32)> {
        loop {
            match self.ranks[self.top].pop() {
                None => self.top = self.top.checked_sub(1)?,
                Some((cell, point)) => {
                    let (worst, error) = now(cell);
                    if worst == point && rank(error) == self.top && error > self.limit {
                        return Some((cell, point));
                    }
                }
            }
        }
    }
}
