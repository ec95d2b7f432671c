//! Which words of the mesh a worker may touch, so that no two workers of a phase meet.
//!
//! Each vertex belongs to one part, and the ghost to none. A worker may
//!
//! | touch | where its part has |
//! |---|---|
//! | replace a cell | every real corner of the cell |
//! | read a cell's corners | a corner of the cell |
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
//! Debug builds assert the rule at every access.

use delone_topology::VertexId;

use crate::site::GHOST_SITE;

/// Vertices are assigned in runs of `1 << RUN_BITS` along the curve, to keep the tables small.
pub(super) const RUN_BITS: u32 = 4;

/// The vertices of one worker.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    /// The part of each run of vertices; empty where there is one part.
    pub table: &'a [u16],
    pub number: u16,
}

impl Part<'_> {
    /// The one part that holds every vertex.
    pub const WHOLE: Self = Self { table: &[], number: 0 };

    /// Whether no other part has `vertex`.
    #[inline(always)]
    pub fn may_use(self, vertex: VertexId) -> bool {
        let owner = self.table.get(vertex.index() >> RUN_BITS);
        owner.is_none_or(|&owner| owner == self.number) || vertex == GHOST_SITE
    }

    /// Whether `vertex` is this part's.
    #[inline(always)]
    pub fn owns(self, vertex: VertexId) -> bool {
        vertex != GHOST_SITE && self.may_use(vertex)
    }

    /// Whether the rule allows this `access` to the cell or the face with these `corners`.
    #[cfg(any(debug_assertions, test))]
    pub fn allows(self, access: Access, corners: &[VertexId]) -> bool {
        let real = corners.iter().filter(|&&vertex| vertex != GHOST_SITE).count();
        let owned = corners.iter().filter(|&&vertex| self.owns(vertex)).count();
        match access {
            _ if self.table.is_empty() => true,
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

    const TABLE: [u16; 5] = [0, 0, 1, 2, 3];

    /// Every way to give `len` corners to four parts, with at most one of them the ghost.
    fn corner_lists(len: u32) -> impl Iterator<Item = Vec<VertexId>> {
        let corner = |case: u32, k: u32| VertexId((case / 5_u32.pow(k) % 5) << RUN_BITS);
        (0..5_u32.pow(len))
            .map(move |case| (0..len).map(|k| corner(case, k)).collect::<Vec<_>>())
            .filter(|corners| corners.iter().filter(|&&v| v == GHOST_SITE).count() <= 1)
    }

    #[test]
    fn no_word_is_written_by_one_part_and_touched_by_another() {
        let [one, other] = [0, 1].map(|number| Part { table: &TABLE, number });
        for corners in (2..=4).flat_map(corner_lists) {
            for access in [Access::Read, Access::Write, Access::Mark] {
                assert!(!(one.allows(Access::Write, &corners) && other.allows(access, &corners)));
            }
            assert!(!(one.allows(Access::Mark, &corners) && other.allows(Access::Mark, &corners)));
        }
    }

    #[test]
    fn only_a_ghost_triangle_between_two_parts_cannot_be_marked_from_a_cavity() {
        let part = Part { table: &TABLE, number: 0 };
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
