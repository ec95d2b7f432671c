//! The mesh as the workers of a phase share it.
//!
//! A cell with a vertex of one part is never replaced by another part's worker, nor is the link
//! across a face with such a vertex rewritten, and a worker reads no others. So no word that one
//! worker writes is read by another. The words are atomic all the same, which costs nothing when
//! relaxed, so that even an inconsistent kernel cannot cause a data race.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU8, AtomicU32};

use super::slots::Store;
use crate::cells::flat;
use crate::memory::{shared_bytes, shared_words};
use crate::site::Site;

#[derive(Clone, Copy)]
pub(super) struct View<'a, const D: usize, const N: usize> {
    sites: &'a [Site<D>],
    corners: &'a [AtomicU32],
    links: &'a [AtomicU32],
    marks: &'a [AtomicU8],
    local_numbers: &'a [AtomicU32],
}

#[inline(always)]
fn at<T>(items: &[T], index: usize) -> &T {
    &items[index]
}

impl<'a, const D: usize, const N: usize> View<'a, D, N> {
    pub fn new(
        store: &'a mut Store<N>,
        local_numbers: &'a mut [u32],
        sites: &'a [Site<D>],
    ) -> Self {
        Self {
            sites,
            corners: shared_words(store.cells.corners.as_flattened_mut()),
            links: shared_words(store.cells.links.as_flattened_mut()),
            marks: shared_bytes(&mut store.marks),
            local_numbers: shared_words(local_numbers),
        }
    }

    pub fn slot_count(self) -> usize {
        self.marks.len()
    }

    #[inline(always)]
    pub fn site(self, vertex: u32) -> &'a Site<D> {
        at(self.sites, vertex as usize)
    }

    #[inline(always)]
    pub fn corners(self, cell: u32) -> [u32; N] {
        load(at(self.corners.as_chunks().0, cell as usize))
    }

    #[inline(always)]
    pub fn links(self, cell: u32) -> [u32; N] {
        load(at(self.links.as_chunks().0, cell as usize))
    }

    /// The corner opposite the face that `link` names.
    #[inline(always)]
    pub fn apex(self, link: u32) -> u32 {
        at(self.corners, flat::<N>(link)).load(Relaxed)
    }

    /// What lies across the face that `link` names.
    #[inline(always)]
    pub fn across(self, link: u32) -> u32 {
        at(self.links, flat::<N>(link)).load(Relaxed)
    }

    #[inline(always)]
    pub fn set_corners(self, cell: u32, corners: [u32; N]) {
        let words: &[AtomicU32; N] = at(self.corners.as_chunks().0, cell as usize);
        for corner in 0..N {
            words[corner].store(corners[corner], Relaxed);
        }
    }

    #[inline(always)]
    pub fn set_across(self, link: u32, other: u32) {
        at(self.links, flat::<N>(link)).store(other, Relaxed);
    }

    #[inline(always)]
    pub fn is_marked(self, cell: u32) -> bool {
        self.mark(cell) != 0
    }

    /// 1 for a cell in a cavity, else 0.
    #[inline(always)]
    pub fn mark(self, cell: u32) -> u32 {
        at(self.marks, cell as usize).load(Relaxed).into()
    }

    #[inline(always)]
    pub fn set_mark(self, cell: u32, mark: u32) {
        at(self.marks, cell as usize).store(mark as u8, Relaxed);
    }

    /// The number that `vertex` had in the last cavity that it was in. The ghost's is always 0.
    #[inline(always)]
    pub fn local_number(self, vertex: u32) -> u32 {
        at(self.local_numbers, vertex as usize).load(Relaxed)
    }

    #[inline(always)]
    pub fn set_local_number(self, vertex: u32, number: u32) {
        at(self.local_numbers, vertex as usize).store(number, Relaxed);
    }
}

#[inline(always)]
fn load<const N: usize>(words: &[AtomicU32; N]) -> [u32; N] {
    let mut values = [0; N];
    for k in 0..N {
        values[k] = words[k].load(Relaxed);
    }
    values
}
