//! The mesh as the workers of a phase share it.
//!
//! By the rule of [`ownership`](super::ownership), no word that one worker writes is touched by
//! another. The words are atomic all the same, which costs nothing when relaxed, so that even an
//! inconsistent kernel cannot cause a data race.
//!
//! Indices are checked once, when a [`Vertex`] or a [`Face`] is made from a number. The arrays hold
//! only such values and never shrink during a build, so what is read from them is in range too,
//! whatever the predicates answer.

#![allow(unsafe_code)]

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU8, AtomicU32};

use delone_control::memory::{prefetch, shared_bytes, shared_words};
use delone_topology::{CellId, FaceId, VertexId};

use super::ownership::{Access, Part};
use super::slots::Store;
use crate::site::{GHOST_SITE, Site};

/// The position of a site, known to be in range.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Vertex(u32);

impl Vertex {
    pub const GHOST: Self = Self(GHOST_SITE.0);

    #[inline(always)]
    pub fn id(self) -> VertexId {
        VertexId(self.0)
    }
}

/// A [`FaceId`] that is known to be in range. Any face stands for its cell.
#[derive(Clone, Copy, Default)]
pub(super) struct Face<const N: usize>(u32);

impl<const N: usize> Face<N> {
    #[inline(always)]
    fn id(self) -> FaceId {
        FaceId(self.0)
    }

    #[inline(always)]
    pub fn slot(self) -> u32 {
        self.id().cell().0
    }

    /// The corner opposite this face.
    #[inline(always)]
    pub fn corner(self) -> usize {
        self.id().corner()
    }

    /// The same cell's face opposite `corner`.
    #[inline(always)]
    pub fn with_corner(self, corner: usize) -> Self {
        Self(self.0 & !3 | (corner % N) as u32)
    }

    /// The same cell's face opposite corner `k` of this face.
    #[inline(always)]
    pub fn sibling(self, k: usize) -> Self {
        Self(self.id().sibling::<N>(k % (N - 1)).0)
    }

    /// The same cell's faces whose bits are set in `corners`, in order, and then padding.
    #[inline(always)]
    pub fn select(self, corners: u32) -> [Self; 4] {
        const SET_BITS: [[u32; 4]; 16] = {
            let (mut table, mut case) = ([[0; 4]; 16], 0);
            while case < 64 {
                let (mask, corner) = (case / 4, case % 4);
                let lower_bits: usize = mask & ((1 << corner) - 1);
                table[mask][lower_bits.count_ones() as usize] =
                    (corner * (mask >> corner & 1)) as u32;
                case += 1;
            }
            table
        };
        let ([a, b, c, d], first) = (SET_BITS[corners as usize % (1 << N)], self.0 & !3);
        [Self(first | a), Self(first | b), Self(first | c), Self(first | d)]
    }
}

#[derive(Clone, Copy)]
pub(super) struct View<'a, const D: usize, const N: usize> {
    sites: &'a [Site<D>],
    local_numbers: &'a [AtomicU32],
    corners: &'a [AtomicU32],
    links: &'a [AtomicU32],
    marks: &'a [AtomicU8],
    /// Whose accesses are asserted.
    #[cfg(debug_assertions)]
    part: Part<'a>,
}

#[inline(always)]
fn at<T>(items: &[T], index: usize) -> &T {
    debug_assert!(index < items.len());
    // SAFETY: every caller below derives `index` from a `Vertex` or a `Face`, for an array that has
    // an item for each site, slot or corner. See the module's invariant.
    unsafe { items.get_unchecked(index) }
}

impl<'a, const D: usize, const N: usize> View<'a, D, N> {
    pub fn new(
        store: &'a mut Store<N>,
        local_numbers: &'a mut [u32],
        sites: &'a [Site<D>],
    ) -> Self {
        let slots = store.marks.len();
        assert!(
            slots > 0 && store.cells.corners.len() == slots && store.cells.links.len() == slots
        );
        assert!(!sites.is_empty() && local_numbers.len() == sites.len());
        Self {
            sites,
            local_numbers: shared_words(local_numbers),
            corners: shared_words(store.cells.corners.as_flattened_mut()),
            links: shared_words(store.cells.links.as_flattened_mut()),
            marks: shared_bytes(&mut store.marks),
            #[cfg(debug_assertions)]
            part: Part::WHOLE,
        }
    }

    /// The same view. In debug builds it asserts that `_part` may do all that is done through it.
    pub fn of_part(self, _part: Part<'a>) -> Self {
        #[cfg(debug_assertions)]
        return Self { part: _part, ..self };
        #[cfg(not(debug_assertions))]
        self
    }

    /// Asserts an access to a cell or, if a corner is given, to its face opposite that.
    #[inline(always)]
    fn check(&self, _access: Access, _cell: Face<N>, _corner: Option<usize>) {
        #[cfg(debug_assertions)]
        if !self.part.table.is_empty() {
            let corners: [VertexId; N] = std::array::from_fn(|k| match Some(k) == _corner {
                true => GHOST_SITE,
                false => VertexId(Self::word(self.corners, _cell, k).load(Relaxed)),
            });
            assert!(self.part.allows(_access, &corners), "{_access:?} of {corners:?} is a race");
        }
    }

    pub fn slot_count(&self) -> usize {
        self.marks.len()
    }

    #[inline(always)]
    pub fn vertex(&self, number: u32) -> Vertex {
        assert!((number as usize) < self.sites.len());
        Vertex(number)
    }

    #[inline(always)]
    pub fn cell(&self, slot: u32) -> Face<N> {
        assert!((slot as usize) < self.marks.len());
        Face(CellId(slot).face(0).0)
    }

    #[inline(always)]
    pub fn site(&self, vertex: Vertex) -> &'a Site<D> {
        at(self.sites, vertex.0 as usize)
    }

    #[inline(always)]
    pub fn corners(&self, cell: Face<N>) -> [Vertex; N] {
        self.check(Access::Read, cell, None);
        let mut corners = [Vertex::GHOST; N];
        for (k, corner) in corners.iter_mut().enumerate() {
            *corner = Vertex(Self::word(self.corners, cell, k).load(Relaxed));
        }
        corners
    }

    #[inline(always)]
    pub fn neighbors(&self, cell: Face<N>) -> [Face<N>; N] {
        let mut neighbors = [Face(0); N];
        for (k, neighbor) in neighbors.iter_mut().enumerate() {
            self.check(Access::Read, cell, Some(k));
            *neighbor = Face(Self::word(self.links, cell, k).load(Relaxed));
        }
        neighbors
    }

    /// The corner opposite `face`.
    #[inline(always)]
    pub fn apex(&self, face: Face<N>) -> Vertex {
        self.check(Access::Read, face, None);
        Vertex(at(self.corners, face.id().flat::<N>()).load(Relaxed))
    }

    /// The same face, from the cell on its other side.
    #[inline(always)]
    pub fn across(&self, face: Face<N>) -> Face<N> {
        self.check(Access::Read, face, Some(face.corner()));
        Face(at(self.links, face.id().flat::<N>()).load(Relaxed))
    }

    #[inline(always)]
    pub fn set_corners(&self, cell: Face<N>, corners: [Vertex; N]) {
        self.check(Access::Write, cell, None);
        for (k, corner) in corners.iter().enumerate() {
            Self::word(self.corners, cell, k).store(corner.0, Relaxed);
        }
        self.check(Access::Write, cell, None);
    }

    #[inline(always)]
    pub fn set_across(&self, face: Face<N>, other: Face<N>) {
        self.check(Access::Write, face, Some(face.corner()));
        at(self.links, face.id().flat::<N>()).store(other.0, Relaxed);
    }

    #[inline(always)]
    pub fn set_neighbor(&self, cell: Face<N>, corner: usize, other: Face<N>) {
        self.check(Access::Write, cell, Some(corner));
        Self::word(self.links, cell, corner).store(other.0, Relaxed);
    }

    /// Starts to load the links of a cell that will be read or linked to soon.
    #[inline(always)]
    pub fn prefetch_links(&self, cell: Face<N>) {
        prefetch(at(self.links, cell.id().flat::<N>()));
    }

    /// 1 for a cell in a cavity, else 0.
    #[inline(always)]
    pub fn mark(&self, cell: Face<N>) -> u32 {
        self.check(Access::Mark, cell, None);
        at(self.marks, cell.slot() as usize).load(Relaxed).into()
    }

    #[inline(always)]
    pub fn set_mark(&self, cell: Face<N>, mark: u32) {
        self.check(Access::Mark, cell, None);
        at(self.marks, cell.slot() as usize).store(mark as u8, Relaxed);
    }

    /// The number that `vertex` had in the last cavity that it was in.
    #[inline(always)]
    pub fn local_number(&self, vertex: Vertex) -> u32 {
        at(self.local_numbers, vertex.0 as usize).load(Relaxed)
    }

    /// All workers share the ghost, so its number stays 0.
    #[inline(always)]
    pub fn set_local_number(&self, vertex: Vertex, number: usize) {
        if vertex != Vertex::GHOST {
            #[cfg(debug_assertions)]
            assert!(self.part.owns(vertex.id()));
            at(self.local_numbers, vertex.0 as usize).store(number as u32, Relaxed);
        }
    }

    #[inline(always)]
    fn word(words: &'a [AtomicU32], cell: Face<N>, corner: usize) -> &'a AtomicU32 {
        at(words, N * cell.slot() as usize + corner % N)
    }
}
