//! A stretch of an array, indexed as the whole array is.

#![allow(unsafe_code)]

use std::ops::{Index, IndexMut};

pub(super) struct Stretch<'a, T> {
    pub items: &'a mut [T],
    /// The index of the first item.
    pub first: usize,
    is_checked: bool,
}

impl<'a, T> Stretch<'a, T> {
    pub fn new(items: &'a mut [T], first: usize) -> Self {
        Self { items, first, is_checked: true }
    }

    /// The first `len` items, and the rest.
    pub fn split(&mut self, len: usize) -> (Stretch<'_, T>, Stretch<'_, T>) {
        let (before, after) = self.items.split_at_mut(len);
        (Stretch::new(before, self.first), Stretch::new(after, self.first + len))
    }

    /// # Safety
    ///
    /// Unless it `is_checked`, no index that the copy is given may be out of range.
    #[inline(always)]
    pub unsafe fn reborrow(&mut self, is_checked: bool) -> Stretch<'_, T> {
        Stretch { items: self.items, first: self.first, is_checked }
    }

    #[inline(always)]
    fn check(&self, index: usize) {
        if self.is_checked || cfg!(debug_assertions) {
            assert!(index.wrapping_sub(self.first) < self.items.len());
        }
    }
}

// The pointer moves back first, so that a loop does that once.
impl<T> Index<usize> for Stretch<'_, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: usize) -> &T {
        self.check(index);
        // SAFETY: the index is in range, by the check or by the promise to `reborrow`.
        unsafe { &*self.items.as_ptr().wrapping_sub(self.first).wrapping_add(index) }
    }
}

impl<T> IndexMut<usize> for Stretch<'_, T> {
    #[inline(always)]
    fn index_mut(&mut self, index: usize) -> &mut T {
        self.check(index);
        // SAFETY: as in `index`.
        unsafe { &mut *self.items.as_mut_ptr().wrapping_sub(self.first).wrapping_add(index) }
    }
}
