//! Which words of the mesh a worker may touch, so that no two workers meet.
//!
//! At any moment a vertex belongs to at most one worker's part, and the ghost to none. A worker may
//!
//! | touch | where its part has |
//! |---|---|
//! | replace a cell, and so write its corners and its sphere | every real corner of the cell |
//! | read a cell's corners or its sphere | a corner of the cell |
//! | rewrite the link across a face | every real corner of the face |
//! | read the link across a face | a corner of the face |
//! | read or write a cell's mark | more than half of the real corners of the cell |
//!
//! Every cell and every face has a real corner, so "every" for one part rules out "a" for any other,
//! and two parts cannot both have more than half. Hence no word that one worker writes is touched by
//! another. A vertex's local number is its owner's alone.
//!
//! The rule leaves enough to work with. A walk crosses only faces with a corner of its part. A
//! cavity has only cells that its part may replace, and marks their neighbors, which share a face
//! with them. That face has this many of a neighbor's real corners:
//!
//! | the neighbor is | 3D | 2D |
//! |---|---|---|
//! | real | 3 of 4 | 2 of 3 |
//! | a ghost cell, across its hull face | 3 of 3 | 2 of 2 |
//! | a ghost cell, across another face | 2 of 3 | **1 of 2** |
//!
//! So only in the plane, and only a ghost triangle whose hull edge joins two parts, has no majority.
//! No one marks it, and an insertion that it conflicts with is put off.
//!
//! A worker claims a free vertex when it first needs it, and frees its vertices every few insertions.
//! It never waits: an insertion that needs another's vertex is put off. Any two accesses that could
//! race have a vertex in common, so one comes before that vertex is freed and the other after it is
//! claimed.
//!
//! Debug builds assert the rule at every access. The one exception is a worker's first look at the mesh,
//! when it has no part yet: see `View::seize`.

use std::sync::atomic::AtomicU16;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use delone_topology::VertexId;

use crate::site::GHOST_SITE;

/// Vertices are owned in runs of `1 << RUN_BITS` along the curve, so that claims are few.
pub(super) const RUN_BITS: u32 = 4;

/// The owner of a run that is in no part.
pub(super) const FREE: u16 = u16::MAX;

/// The vertices of one worker.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    /// The owner of each run of vertices.
    pub owners: &'a [AtomicU16],
    pub number: u16,
}

/// The runs that a worker has claimed. Those that it was given from the start stay its own.
pub(super) type Claims = Vec<u32>;

impl Part<'_> {
    /// Whether `vertex` is this part's.
    #[inline(always)]
    pub fn owns(self, vertex: VertexId) -> bool {
        vertex != GHOST_SITE && self.owners[vertex.index() >> RUN_BITS].load(Relaxed) == self.number
    }

    /// Makes `vertex` this part's, unless it is the ghost. False if it is another's.
    #[inline(always)]
    pub fn claim(self, vertex: VertexId, claims: &mut Claims) -> bool {
        let run = vertex.0 >> RUN_BITS;
        self.owners[run as usize].load(Relaxed) == self.number
            || vertex == GHOST_SITE
            || self.claim_run(run, claims)
    }

    #[cold]
    #[inline(never)]
    fn claim_run(self, run: u32, claims: &mut Claims) -> bool {
        let owner = &self.owners[run as usize];
        let is_won = owner.compare_exchange(FREE, self.number, Acquire, Relaxed).is_ok();
        claims.extend(is_won.then_some(run));
        is_won
    }

    /// Frees the claimed vertices, but for the run of `kept`.
    pub fn free(self, claims: &mut Claims, kept: Option<VertexId>) {
        claims.retain(|&run| {
            let is_kept = kept.is_some_and(|kept| kept.0 >> RUN_BITS == run);
            if !is_kept {
                self.owners[run as usize].store(FREE, Release);
            }
            is_kept
        });
    }

    /// Whether the rule allows this `access` to the cell or the face with these `corners`.
    #[cfg(any(debug_assertions, test))]
    pub fn allows(self, access: Access, corners: &[VertexId]) -> bool {
        let real = corners.iter().filter(|&&vertex| vertex != GHOST_SITE).count();
        let owned = corners.iter().filter(|&&vertex| self.owns(vertex)).count();
        match access {
            Access::Read => owned > 0,
            Access::Write => owned == real,
            Access::Mark => 2 * owned > real,
        }
    }
}

/// What is done to a cell or a face.
#[derive(Clone, Copy, Debug)]
pub(super) enum Access {
    Read,
    Write,
    Mark,
}

#[cfg(test)]
mod tests {
    use super::*;

    fn owners() -> [AtomicU16; 5] {
        [0, 0, 1, 2, FREE].map(AtomicU16::new)
    }

    /// Every way to give `len` corners to three parts and to none, with at most one of them the ghost.
    fn corner_lists(len: u32) -> impl Iterator<Item = Vec<VertexId>> {
        let corner = |case: u32, k: u32| VertexId((case / 5_u32.pow(k) % 5) << RUN_BITS);
        (0..5_u32.pow(len))
            .map(move |case| (0..len).map(|k| corner(case, k)).collect::<Vec<_>>())
            .filter(|corners| corners.iter().filter(|&&v| v == GHOST_SITE).count() <= 1)
    }

    #[test]
    fn no_word_is_written_by_one_part_and_touched_by_another() {
        let owners = owners();
        let [one, other] = [0, 1].map(|number| Part { owners: &owners, number });
        for corners in (2..=4).flat_map(corner_lists) {
            for access in [Access::Read, Access::Write, Access::Mark] {
                assert!(!(one.allows(Access::Write, &corners) && other.allows(access, &corners)));
            }
            assert!(!(one.allows(Access::Mark, &corners) && other.allows(Access::Mark, &corners)));
        }
    }

    #[test]
    fn a_run_is_claimed_by_one_part_at_a_time() {
        let (owners, vertex) = (owners(), VertexId(4 << RUN_BITS));
        let [one, other] = [0, 1].map(|number| Part { owners: &owners, number });
        let (ones, others) = (&mut Claims::new(), &mut Claims::new());
        assert!(one.claim(vertex, ones) && !other.claim(vertex, others));
        one.free(ones, Some(vertex));
        assert!(!other.claim(vertex, others));
        one.free(ones, None);
        assert!(other.claim(vertex, others) && !one.owns(vertex));
        assert!(one.owns(VertexId(1 << RUN_BITS)), "what it was given stays");
    }

    #[test]
    fn only_a_ghost_triangle_between_two_parts_cannot_be_marked_from_a_cavity() {
        let owners = owners();
        let part = Part { owners: &owners, number: 0 };
        for cell in (3..=4).flat_map(corner_lists) {
            let (apex, face) = (cell[0], &cell[1..]);
            if part.allows(Access::Write, face) {
                let is_between = cell.len() == 3 && face.contains(&GHOST_SITE) && !part.owns(apex);
                assert_eq!(part.allows(Access::Mark, &cell), !is_between, "{cell:?}");
                assert!(part.allows(Access::Read, &cell));
            }
        }
    }
}
