//! A set of indices that remembers their order, for floods over a few cells or very many.

use std::ops::Deref;

const VACANT: u32 = u32::MAX;
const FIRST_SLOTS: usize = 128;

/// Dereferences to its members, in order of insertion. `u32::MAX` cannot be one.
#[derive(Default)]
pub(crate) struct IndexSet {
    members: Vec<u32>,
    /// Open addressing, at most half full.
    slots: Vec<u32>,
}

impl IndexSet {
    pub fn clear(&mut self) {
        self.members.clear();
        self.slots.truncate(FIRST_SLOTS);
        self.slots.fill(VACANT);
    }

    /// Returns whether `index` is new.
    #[inline]
    pub fn insert(&mut self, index: u32) -> bool {
        if 2 * self.members.len() >= self.slots.len() {
            self.grow();
        }
        let slot = self.slot(index);
        let is_new = self.slots[slot] == VACANT;
        if is_new {
            self.slots[slot] = index;
            self.members.push(index);
        }
        is_new
    }

    #[inline]
    pub fn has(&self, index: u32) -> bool {
        !self.members.is_empty() && self.slots[self.slot(index)] != VACANT
    }

    #[inline]
    fn slot(&self, index: u32) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = (u64::from(index).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & mask;
        while self.slots[slot] != VACANT && self.slots[slot] != index {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[cold]
    fn grow(&mut self) {
        let len = FIRST_SLOTS.max(4 * self.slots.len());
        self.slots.clear();
        self.slots.resize(len, VACANT);
        for &member in &self.members {
            let slot = self.slot(member);
            self.slots[slot] = member;
        }
    }
}

impl Deref for IndexSet {
    type Target = [u32];

    fn deref(&self) -> &[u32] {
        &self.members
    }
}
