//! A set of ids that remembers their order, for floods over a few cells or very many.

use std::ops::Deref;

const VACANT: u32 = u32::MAX;
const FIRST_SLOTS: usize = 128;

/// Dereferences to its members, in order of insertion. `u32::MAX` cannot be one.
#[derive(Default)]
pub struct IdSet<T> {
    members: Vec<T>,
    /// Open addressing, at most half full.
    slots: Vec<u32>,
}

impl<T: Copy + Into<u32>> IdSet<T> {
    /// Leaves no members.
    pub fn clear(&mut self) {
        self.members.clear();
        self.slots.truncate(FIRST_SLOTS);
        self.slots.fill(VACANT);
    }

    /// Returns whether `id` is new.
    #[inline]
    pub fn insert(&mut self, id: T) -> bool {
        if 2 * self.members.len() >= self.slots.len() {
            self.grow();
        }
        let slot = self.slot(id.into());
        let is_new = self.slots[slot] == VACANT;
        if is_new {
            self.slots[slot] = id.into();
            self.members.push(id);
        }
        is_new
    }

    /// Whether `id` is a member.
    #[inline]
    pub fn has(&self, id: T) -> bool {
        !self.members.is_empty() && self.slots[self.slot(id.into())] != VACANT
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
            let slot = self.slot(member.into());
            self.slots[slot] = member.into();
        }
    }
}

impl<T> Deref for IdSet<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.members
    }
}
