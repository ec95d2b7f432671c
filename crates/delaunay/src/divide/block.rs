//! A run of sites with the triangle slots that they own, and the smallest triangulations.
//!
//! A ghost triangle is `[GHOST, tail, head]` for a hull edge that runs clockwise. Its links are
//! `[the link across that edge, next, previous]`, the last two as plain triangle numbers: the ghosts
//! form a ring. The `note` of a site at a corner of the hull is the ghost that leaves it.

use crate::cells::{Cells, flat, link};
use crate::site::{GHOST, Site};

pub(super) const TAIL: usize = 1;
pub(super) const HEAD: usize = 2;
pub(super) const NEXT: usize = 1;
pub(super) const PREVIOUS: usize = 2;

/// The first and last vertices of a triangulation, in (x, y) order and in (y, x) order.
#[derive(Clone, Copy)]
pub(super) struct Hull {
    pub first: [u32; 2],
    pub last: [u32; 2],
}

impl Hull {
    /// A single vertex, which has no triangles at all.
    #[inline(always)]
    pub fn point(vertex: u32) -> Self {
        Self { first: [vertex; 2], last: [vertex; 2] }
    }

    #[inline(always)]
    pub fn is_point(&self) -> bool {
        self.first[0] == self.last[0]
    }
}

/// An end of an edge: a vertex, with its coordinates at hand.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub vertex: u32,
    pub at: [f64; 2],
}

/// Vertices and triangles keep their numbers in the whole mesh.
pub(super) struct Block<'a> {
    pub sites: &'a mut [Site<2>],
    corners: &'a mut [[u32; 3]],
    links: &'a mut [[u32; 3]],
    first_vertex: u32,
}

/// The first of the two slots that `vertex` owns.
#[inline(always)]
pub(super) fn first_slot(vertex: u32) -> u32 {
    2 * (vertex - 1)
}

impl<'a> Block<'a> {
    pub fn whole(sites: &'a mut [Site<2>], cells: &'a mut Cells<3>) -> Self {
        let (corners, links) = (&mut cells.corners[..], &mut cells.links[..]);
        Self { sites: &mut sites[1..], corners, links, first_vertex: 1 }
    }

    /// A copy whose fields, unlike those behind a reference, can stay in registers.
    #[inline(always)]
    pub fn reborrow(&mut self) -> Block<'_> {
        let (len, first_vertex) = (self.sites.len(), self.first_vertex);
        let (corners, links) = (&mut self.corners[..2 * len], &mut self.links[..2 * len]);
        Block { sites: self.sites, corners, links, first_vertex }
    }

    /// The first `len` sites, and the rest.
    pub fn split(&mut self, len: usize) -> (Block<'_>, Block<'_>) {
        let (first_vertex, middle) = (self.first_vertex, self.vertex(len));
        let sites = self.sites.split_at_mut(len);
        let corners = self.corners.split_at_mut(2 * len);
        let links = self.links.split_at_mut(2 * len);
        (
            Block { sites: sites.0, corners: corners.0, links: links.0, first_vertex },
            Block { sites: sites.1, corners: corners.1, links: links.1, first_vertex: middle },
        )
    }

    #[inline(always)]
    pub fn vertex(&self, position: usize) -> u32 {
        self.first_vertex + position as u32
    }

    #[inline(always)]
    pub fn site(&self, vertex: u32) -> &Site<2> {
        &self.sites[(vertex - self.first_vertex) as usize]
    }

    #[inline(always)]
    pub fn end(&self, vertex: u32) -> End {
        End { vertex, at: self.site(vertex).at }
    }

    /// The [`TAIL`] or [`HEAD`] of a ghost.
    #[inline(always)]
    pub fn ghost_end(&mut self, ghost: u32, corner: usize) -> End {
        let vertex = self.corners(ghost)[corner];
        self.end(vertex)
    }

    #[inline(always)]
    pub fn set_leaving(&mut self, vertex: u32, ghost: u32) {
        self.sites[(vertex - self.first_vertex) as usize].note = ghost;
    }

    #[inline(always)]
    pub fn corners(&mut self, triangle: u32) -> &mut [u32; 3] {
        &mut self.corners[(triangle - first_slot(self.first_vertex)) as usize]
    }

    #[inline(always)]
    pub fn links(&mut self, triangle: u32) -> &mut [u32; 3] {
        &mut self.links[(triangle - first_slot(self.first_vertex)) as usize]
    }

    /// The corner opposite the edge that `link` names.
    #[inline(always)]
    pub fn apex(&self, link: u32) -> u32 {
        self.corners.as_flattened()[flat::<3>(link) - 3 * first_slot(self.first_vertex) as usize]
    }

    /// What lies across the edge that `link` names.
    #[inline(always)]
    pub fn across(&mut self, link: u32) -> &mut u32 {
        let offset = 3 * first_slot(self.first_vertex) as usize;
        &mut self.links.as_flattened_mut()[flat::<3>(link) - offset]
    }

    #[inline(always)]
    pub fn set(&mut self, triangle: u32, corners: [u32; 3], links: [u32; 3]) {
        *self.corners(triangle) = corners;
        *self.links(triangle) = links;
    }

    /// Joins the vertex `a` and the next: two ghosts, back to back.
    #[inline(always)]
    pub fn make_edge(&mut self, a: u32) -> Hull {
        let (b, there, back) = (a + 1, first_slot(a), first_slot(a) + 1);
        self.set(there, [GHOST, a, b], [link(back, 0), back, back]);
        self.set(back, [GHOST, b, a], [link(there, 0), there, there]);
        self.set_leaving(a, there);
        self.set_leaving(b, back);
        let order = [self.precedes(a, b, 0), self.precedes(a, b, 1)].map(u32::from);
        Hull { first: order.map(|a_first| b - a_first), last: order.map(|a_first| a + a_first) }
    }

    /// Makes a triangle and three ghosts of the vertex `a` and the next two.
    #[inline(always)]
    pub fn make_triangle(&mut self, a: u32, counter_clockwise: bool) -> Hull {
        let (b, c) = (a + 2 - u32::from(counter_clockwise), a + 1 + u32::from(counter_clockwise));
        let real = first_slot(a);
        let (cb, ac, ba) = (real + 1, real + 2, real + 3);
        self.set(real, [a, b, c], [link(cb, 0), link(ac, 0), link(ba, 0)]);
        self.set(cb, [GHOST, c, b], [link(real, 0), ba, ac]);
        self.set(ac, [GHOST, a, c], [link(real, 1), cb, ba]);
        self.set(ba, [GHOST, b, a], [link(real, 2), ac, cb]);
        self.set_leaving(a, ac);
        self.set_leaving(b, ba);
        self.set_leaving(c, cb);
        let mut hull = Hull::point(a);
        for axis in 0..2 {
            let [ab, ac, bc] =
                [(0, 1), (0, 2), (1, 2)].map(|(i, j)| self.precedes(a + i, a + j, axis));
            hull.first[axis] = a + u32::from(!ab & bc) + 2 * u32::from(!ac & !bc);
            hull.last[axis] = a + u32::from(ab & !bc) + 2 * u32::from(ac & bc);
        }
        hull
    }

    /// Whether `a` comes before `b` along `axis`, or else along the other.
    #[inline(always)]
    fn precedes(&self, a: u32, b: u32, axis: usize) -> bool {
        let (a, b) = (self.site(a).at, self.site(b).at);
        (a[axis] < b[axis]) | ((a[axis] == b[axis]) & (a[1 - axis] < b[1 - axis]))
    }
}
