//! A run of sites with the triangle slots that they own, and the smallest triangulations.
//!
//! A ghost triangle is `[GHOST, tail, head]` for a hull edge that runs clockwise. Its links are
//! `[the link across that edge, next, previous]`, the last two as plain triangle numbers: the ghosts
//! form a ring. The `note` of a site at a corner of the hull is the ghost that leaves it.

use delone_topology::{CellId, FaceId, VertexId};

use super::stretch::Stretch;
use crate::build::cells::Cells;
use crate::build::simd::Unit;
use crate::site::{GHOST_SITE, Site};

pub(super) const TAIL: usize = 1;
pub(super) const HEAD: usize = 2;
pub(super) const NEXT: usize = 1;
pub(super) const PREVIOUS: usize = 2;

/// The first and last vertices of a triangulation, in (x, y) order and in (y, x) order.
#[derive(Clone, Copy)]
pub(super) struct Hull {
    pub first: [VertexId; 2],
    pub last: [VertexId; 2],
}

impl Hull {
    /// A single vertex, which has no triangles at all.
    #[inline(always)]
    pub fn point(vertex: VertexId) -> Self {
        Self { first: [vertex; 2], last: [vertex; 2] }
    }

    #[inline(always)]
    pub fn is_point(&self) -> bool {
        self.first[0] == self.last[0]
    }
}

/// Vertices and triangles keep their numbers in the whole mesh.
pub(super) struct Block<'a> {
    sites: Stretch<'a, Site<2>>,
    corners: Stretch<'a, u32>,
    links: Stretch<'a, u32>,
}

/// The first of the two slots that `vertex` owns.
#[inline(always)]
pub(super) fn first_slot(vertex: VertexId) -> CellId {
    CellId(2 * (vertex.0 - 1))
}

#[inline(always)]
fn word(triangle: CellId, corner: usize) -> usize {
    3 * triangle.index() + corner
}

#[inline(always)]
fn after(vertex: VertexId, steps: u32) -> VertexId {
    VertexId(vertex.0 + steps)
}

impl<'a> Block<'a> {
    pub fn whole(sites: &'a mut [Site<2>], cells: &'a mut Cells<3>) -> Self {
        Self {
            sites: Stretch::new(&mut sites[1..], 1),
            corners: Stretch::new(cells.corners.as_flattened_mut(), 0),
            links: Stretch::new(cells.links.as_flattened_mut(), 0),
        }
    }

    /// A copy whose fields, unlike those behind a reference, can stay in registers.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn reborrow<U: Unit>(&mut self) -> Block<'_> {
        let is_checked = !U::FILTERS;
        // SAFETY: only the `fast` kernel filters, and it is exact. So leaves and merges keep a sound
        // mesh of the block's own sites in the block's own slots, and follow only its numbers.
        unsafe {
            Block {
                sites: self.sites.reborrow(is_checked),
                corners: self.corners.reborrow(is_checked),
                links: self.links.reborrow(is_checked),
            }
        }
    }

    /// The first `len` sites, and the rest.
    pub fn split(&mut self, len: usize) -> (Block<'_>, Block<'_>) {
        let sites = self.sites.split(len);
        let (corners, links) = (self.corners.split(6 * len), self.links.split(6 * len));
        (
            Block { sites: sites.0, corners: corners.0, links: links.0 },
            Block { sites: sites.1, corners: corners.1, links: links.1 },
        )
    }

    #[inline(always)]
    pub fn sites(&mut self) -> &mut [Site<2>] {
        self.sites.items
    }

    #[inline(always)]
    pub fn vertex(&self, position: usize) -> VertexId {
        VertexId((self.sites.first + position) as u32)
    }

    #[inline(always)]
    pub fn site(&self, vertex: VertexId) -> &Site<2> {
        &self.sites[vertex.index()]
    }

    /// The ghost that leaves `vertex`.
    #[inline(always)]
    pub fn leaving(&self, vertex: VertexId) -> CellId {
        CellId(self.site(vertex).note)
    }

    #[inline(always)]
    pub fn set_leaving(&mut self, vertex: VertexId, ghost: CellId) {
        self.sites[vertex.index()].note = ghost.0;
    }

    #[inline(always)]
    pub fn corner(&self, triangle: CellId, corner: usize) -> VertexId {
        VertexId(self.corners[word(triangle, corner)])
    }

    #[inline(always)]
    pub fn set_corner(&mut self, triangle: CellId, corner: usize, vertex: VertexId) {
        self.corners[word(triangle, corner)] = vertex.0;
    }

    /// The [`NEXT`] or [`PREVIOUS`] ghost.
    #[inline(always)]
    pub fn ring(&self, ghost: CellId, way: usize) -> CellId {
        CellId(self.links[word(ghost, way)])
    }

    #[inline(always)]
    pub fn set_ring(&mut self, ghost: CellId, way: usize, other: CellId) {
        self.links[word(ghost, way)] = other.0;
    }

    /// What lies across the hull edge of `ghost`.
    #[inline(always)]
    pub fn inner(&self, ghost: CellId) -> FaceId {
        FaceId(self.links[word(ghost, 0)])
    }

    /// The apex across the hull edge of `ghost`.
    #[inline(always)]
    pub fn behind(&self, ghost: CellId) -> VertexId {
        VertexId(self.corners[self.inner(ghost).flat::<3>()])
    }

    #[inline(always)]
    pub fn across(&self, triangle: CellId, corner: usize) -> FaceId {
        FaceId(self.links[word(triangle, corner)])
    }

    /// Links the side of `triangle` opposite `corner` and `other` to each other.
    #[inline(always)]
    pub fn join(&mut self, triangle: CellId, corner: usize, other: FaceId) {
        self.links[word(triangle, corner)] = other.0;
        self.links[other.flat::<3>()] = triangle.face(corner).0;
    }

    /// Writes a ghost: its tail and head, what lies across that edge, and the next and previous.
    #[inline(always)]
    pub fn set_ghost(
        &mut self,
        ghost: CellId,
        ends: [VertexId; 2],
        inner: FaceId,
        ring: [CellId; 2],
    ) {
        self.set(ghost, [GHOST_SITE, ends[0], ends[1]], [inner.0, ring[0].0, ring[1].0]);
    }

    #[inline(always)]
    fn set(&mut self, triangle: CellId, corners: [VertexId; 3], links: [u32; 3]) {
        for k in 0..3 {
            self.corners[word(triangle, k)] = corners[k].0;
            self.links[word(triangle, k)] = links[k];
        }
    }

    /// Joins the vertex `a` and the next: two ghosts, back to back.
    #[inline(always)]
    pub fn make_edge(&mut self, a: VertexId) -> Hull {
        let (b, there, back) = (after(a, 1), first_slot(a), CellId(first_slot(a).0 + 1));
        self.set_ghost(there, [a, b], back.face(0), [back, back]);
        self.set_ghost(back, [b, a], there.face(0), [there, there]);
        self.set_leaving(a, there);
        self.set_leaving(b, back);
        let order = [self.precedes(a, b, 0), self.precedes(a, b, 1)].map(u32::from);
        Hull {
            first: order.map(|a_first| after(a, 1 - a_first)),
            last: order.map(|a_first| after(a, a_first)),
        }
    }

    /// Makes a triangle and three ghosts of the vertex `a` and the next two.
    #[inline(always)]
    pub fn make_triangle(&mut self, a: VertexId, counter_clockwise: bool) -> Hull {
        let turn = u32::from(counter_clockwise);
        let (b, c, real) = (after(a, 2 - turn), after(a, 1 + turn), first_slot(a));
        let (cb, ac, ba) = (CellId(real.0 + 1), CellId(real.0 + 2), CellId(real.0 + 3));
        self.set(real, [a, b, c], [cb.face(0).0, ac.face(0).0, ba.face(0).0]);
        self.set_ghost(cb, [c, b], real.face(0), [ba, ac]);
        self.set_ghost(ac, [a, c], real.face(1), [cb, ba]);
        self.set_ghost(ba, [b, a], real.face(2), [ac, cb]);
        self.set_leaving(a, ac);
        self.set_leaving(b, ba);
        self.set_leaving(c, cb);
        let mut hull = Hull::point(a);
        for axis in 0..2 {
            let [ab, ac, bc] = [(0, 1), (0, 2), (1, 2)]
                .map(|(i, j)| self.precedes(after(a, i), after(a, j), axis));
            hull.first[axis] = after(a, u32::from(!ab & bc) + 2 * u32::from(!ac & !bc));
            hull.last[axis] = after(a, u32::from(ab & !bc) + 2 * u32::from(ac & bc));
        }
        hull
    }

    /// Whether `a` comes before `b` along `axis`, or else along the other.
    #[inline(always)]
    fn precedes(&self, a: VertexId, b: VertexId, axis: usize) -> bool {
        let (a, b) = (self.site(a).at, self.site(b).at);
        (a[axis] < b[axis]) | ((a[axis] == b[axis]) & (a[1 - axis] < b[1 - axis]))
    }
}
