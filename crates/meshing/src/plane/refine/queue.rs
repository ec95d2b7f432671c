//! The cells that wait to be split: the skinny ones by their shortest side, then the large ones.
//!
//! Small first keeps the mesh small, since each new point then settles the finest feature around it.
//! Within a rank the newest goes first, which keeps the work in the cache.

use delone_topology::{CellId, VertexId};

/// Ranks for each doubling of a squared length, as a power of two.
const FINENESS: u32 = 2;

/// A cell, and its first corner when it was queued: a cell that has another now is a later one.
pub(super) type Entry = (CellId, VertexId);

pub(super) struct Queue {
    skinny: Vec<Vec<Entry>>,
    /// One bit for each rank that has entries.
    occupied: Vec<u64>,
    /// No earlier word of `occupied` has a bit set.
    first_word: usize,
    large: Vec<Entry>,
}

impl Queue {
    pub fn new() -> Self {
        // Scaled squares are below 2⁸.
        let words = ((1023 + 8) << FINENESS) / 64 + 1;
        let (skinny, occupied) = (vec![Vec::new(); 64 * words], vec![0; words]);
        Self { skinny, occupied, first_word: words, large: Vec::new() }
    }

    #[inline]
    pub fn push_skinny(&mut self, entry: Entry, shortest_square: f64) {
        let rank = (shortest_square.to_bits() >> (52 - FINENESS)) as usize;
        self.skinny[rank].push(entry);
        self.occupied[rank / 64] |= 1 << (rank % 64);
        self.first_word = self.first_word.min(rank / 64);
    }

    #[inline]
    pub fn push_large(&mut self, entry: Entry) {
        self.large.push(entry);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Entry> {
        self.pop_skinny().or_else(|| self.large.pop())
    }

    #[inline]
    pub fn pop_skinny(&mut self) -> Option<Entry> {
        while let Some(word) = self.occupied.get_mut(self.first_word) {
            if *word == 0 {
                self.first_word += 1;
                continue;
            }
            let rank = &mut self.skinny[64 * self.first_word + word.trailing_zeros() as usize];
            if rank.len() == 1 {
                *word &= *word - 1;
            }
            return rank.pop();
        }
        None
    }
}
