//! The cells while a triangulator works on them, and their conversion to the public arrays.
//!
//! The working mesh is closed: each hull face has a *ghost cell*, with the ghost as one corner. A
//! *link* is a [`FaceId`], which spares the inner loops the search for a twin. A slot whose corners are all the
//! ghost (all zero) is unused.

use std::hint::select_unpredictable;
use std::sync::atomic::Ordering::Relaxed;

use delone_control::{CHUNK, Control, Phase, Stop, memory, tasks};
use delone_topology::{CellId, FaceId, NO_CELL};

use crate::site::{GHOST_SITE, Site};

const GHOST: u32 = GHOST_SITE.0;

/// Two arrays, as users get them: splitting one at the end would take a second copy of the mesh.
pub(crate) struct Cells<const N: usize> {
    pub corners: Vec<[u32; N]>,
    pub links: Vec<[u32; N]>,
}

impl<const N: usize> Cells<N> {
    /// The bytes that a slot takes.
    pub const SLOT_BYTES: usize = 2 * size_of::<[u32; N]>();

    /// `slots` unused slots.
    pub fn new(slots: usize) -> Result<Self, Stop> {
        Ok(Self { corners: memory::zeroed(slots)?, links: memory::zeroed(slots)? })
    }

    /// Whether every link of a cell in use is answered by one across the same face. Exact
    /// predicates keep this true.
    pub fn are_linked(&self, control: Control) -> Result<bool, Stop> {
        let key = |face: FaceId| {
            let mut key = self.corners[face.cell()];
            key[face.corner()] = GHOST;
            key.sort_unstable();
            key
        };
        let across = |face: FaceId| FaceId(self.links.as_flattened()[face.flat::<N>()]);
        let is_answered =
            |face: FaceId| across(across(face)) == face && key(across(face)) == key(face);
        let broken = control.find_first(Phase::Finishing, (self.corners.len(), CHUNK), |cell| {
            let faces = CellId(cell as u32).faces::<N>();
            (self.corners[cell] != [GHOST; N] && !faces.into_iter().all(is_answered)).then_some(())
        });
        Ok(broken?.is_none())
    }

    /// Drops ghost cells and unused slots, in place. Corners become input indices, and links become
    /// cell numbers or [`NO_CELL`].
    pub fn finish<const D: usize>(
        mut self,
        sites: &[Site<D>],
        control: Control,
    ) -> Result<Self, Stop> {
        control.report(Phase::Finishing, 0, Some(1))?;
        if self.corners.len() <= CHUNK {
            self.close_up(sites);
            control.report(Phase::Finishing, 1, Some(1))?;
            return Ok(self);
        }
        let gaps = self.detach_ghosts();
        let len = self.corners.len() - gaps.len();
        let moved_to = self.fill_gaps(&gaps, len)?;
        let indices = input_indices(sites)?;
        self.corners.truncate(len);
        self.links.truncate(len);
        tasks::each(
            self.corners.chunks_mut(CHUNK).zip(self.links.chunks_mut(CHUNK)),
            |(corners, links)| {
                for vertex in corners.as_flattened_mut() {
                    *vertex = indices[*vertex as usize];
                }
                for links in links.as_flattened_mut().chunks_mut(32) {
                    // Few links lead past the end, so the usual case is left to vectorize.
                    let mut any_past_end = false;
                    for link in &mut *links {
                        *link >>= 2;
                        any_past_end |= *link >= len as u32;
                    }
                    if any_past_end {
                        for link in links {
                            let past_end =
                                (*link as usize).wrapping_sub(len).min(moved_to.len() - 1);
                            *link =
                                select_unpredictable(*link < len as u32, *link, moved_to[past_end]);
                        }
                    }
                }
            },
        );
        self.corners.shrink_to_fit();
        self.links.shrink_to_fit();
        control.report(Phase::Finishing, 1, Some(1))?;
        Ok(self)
    }

    /// [`finish`](Self::finish) in one task, which can simply move each cell forward.
    fn close_up<const D: usize>(&mut self, sites: &[Site<D>]) {
        let mut len = 0;
        let number = |corners: &[u32; N]| {
            let is_real = corners.iter().fold(true, |all, &vertex| all & (vertex != GHOST));
            len += u32::from(is_real);
            select_unpredictable(is_real, len.wrapping_sub(1), NO_CELL)
        };
        let numbers: Vec<u32> = self.corners.iter().map(number).collect();
        let (corners, links) =
            (&mut self.corners[..numbers.len()], &mut self.links[..numbers.len()]);
        for (slot, &number) in numbers.iter().enumerate() {
            // What is not a cell stays, and is overwritten or cut off.
            let to = slot.min(number as usize);
            for k in 0..N {
                corners[to][k] = sites[corners[slot][k] as usize].index;
                links[to][k] = numbers[FaceId(links[slot][k]).cell()];
            }
        }
        self.corners.truncate(len as usize);
        self.links.truncate(len as usize);
    }

    /// Cuts the links into ghost cells, and lists the slots that hold no real cell, in order.
    fn detach_ghosts(&mut self) -> Vec<u32> {
        let links = memory::shared_words(self.links.as_flattened_mut());
        let in_chunk = |(chunk, corners): (usize, &[[u32; N]])| {
            let gaps = slots_where(corners, chunk * CHUNK, true);
            for &cell in &gaps {
                let corners = &corners[cell as usize % CHUNK];
                let ghost = corners.iter().position(|&vertex| vertex == GHOST).unwrap_or(0);
                if *corners != [GHOST; N] {
                    let inner = links[CellId(cell).face(ghost).flat::<N>()].load(Relaxed);
                    // Without real cells, ghost cells face each other, and may be cut already.
                    if inner != NO_CELL {
                        links[FaceId(inner).flat::<N>()].store(NO_CELL, Relaxed);
                    }
                }
            }
            gaps
        };
        tasks::map(self.corners.chunks(CHUNK).enumerate(), in_chunk).concat()
    }

    /// Moves the real cells from `len` on into the gaps before it. Returns where each went, and
    /// then [`NO_CELL`].
    fn fill_gaps(&mut self, gaps: &[u32], len: usize) -> Result<Vec<u32>, Stop> {
        let (early_gaps, late_gaps) = gaps.split_at(gaps.partition_point(|&gap| gap < len as u32));
        let mut moved_to: Vec<u32> = memory::zeroed(gaps.len() + 1)?;
        let (corners, late_corners) = self.corners.split_at_mut(len);
        let (links, late_links) = self.links.split_at_mut(len);
        let corners = memory::shared_words(corners.as_flattened_mut());
        let links = memory::shared_words(links.as_flattened_mut());
        moved_to[gaps.len()] = NO_CELL;
        tasks::each(
            moved_to.chunks_mut(CHUNK).zip(late_corners.chunks(CHUNK)).enumerate(),
            |(chunk, (moved_to, late))| {
                let start = chunk * CHUNK;
                let gaps_before = late_gaps.partition_point(|&gap| (gap as usize) < len + start);
                let movers = slots_where(late, start, false).into_iter().map(|from| from as usize);
                for (from, &to) in movers.zip(&early_gaps[start - gaps_before..]) {
                    moved_to[from - start] = to;
                    for corner in 0..N {
                        corners[N * to as usize + corner]
                            .store(late_corners[from][corner], Relaxed);
                        links[N * to as usize + corner].store(late_links[from][corner], Relaxed);
                    }
                }
            },
        );
        Ok(moved_to)
    }
}

/// The input index of each vertex.
pub(super) fn input_indices<const D: usize>(sites: &[Site<D>]) -> Result<Vec<u32>, Stop> {
    let mut indices: Vec<u32> = memory::zeroed(sites.len())?;
    tasks::each(indices.chunks_mut(CHUNK).zip(sites.chunks(CHUNK)), |(indices, sites)| {
        indices.iter_mut().zip(sites).for_each(|(to, site)| *to = site.index);
    });
    Ok(indices)
}

/// The slots, numbered from `first`, that hold the ghost, or that do not. On a circle either is a
/// coin toss, so nothing branches on a single slot.
fn slots_where<const N: usize>(corners: &[[u32; N]], first: usize, has_ghost: bool) -> Vec<u32> {
    const GROUP: usize = 16;
    let any_ghost = |vertices: &[u32]| vertices.iter().fold(false, |any, &v| any | (v == GHOST));
    let mut slots = Vec::new();
    for (start, group) in (first as u32..).step_by(GROUP).zip(corners.chunks(GROUP)) {
        if has_ghost && !any_ghost(group.as_flattened()) {
            continue;
        }
        let (mut found, mut count) = ([0; GROUP], 0);
        for (slot, cell) in (start..).zip(group) {
            found[count] = slot;
            count += usize::from(any_ghost(cell) == has_ghost);
        }
        slots.extend_from_slice(&found[..count]);
    }
    slots
}
