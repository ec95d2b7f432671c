//! The cells whose spheres hold a new point, found breadth first.
//!
//! Whether a neighbour joins is a coin toss, so the lists are written unconditionally and their
//! lengths advance by the answer.

use std::hint::select_unpredictable;

use delone_predicates::extent::insphere;
use delone_predicates::{Lanes, Sign};

use super::view::View;
use super::worker::{Context, Stop};
use crate::cells::link;
use crate::oracle;
use crate::simd::Unit;
use crate::site::{GHOST, Site};
use crate::stats::{Question, Tally};

pub(super) struct Cavity {
    /// For each cell, the face through which it was reached. Its cells are marked in the mesh.
    entries: Vec<u32>,
    /// The faces of the boundary, named from inside.
    faces: Vec<u32>,
    /// By local number. The ghost is always the first, in the cavity or not.
    vertices: Vec<u32>,
    cell_count: usize,
    face_count: usize,
    vertex_count: usize,
}

impl Cavity {
    pub fn new() -> Self {
        let (entries, faces, vertices) = (vec![0; 256], vec![0; 256], vec![GHOST; 256]);
        Self { entries, faces, vertices, cell_count: 0, face_count: 0, vertex_count: 0 }
    }

    pub fn entries(&self) -> &[u32] {
        &self.entries[..self.cell_count]
    }

    pub fn faces(&self) -> &[u32] {
        &self.faces[..self.face_count]
    }

    /// One more than the largest local number.
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// Euler's formula, for a ball with every vertex on its boundary.
    fn is_ball<const D: usize, const N: usize>(&self, view: View<D, N>) -> bool {
        let has_ghost = self.entries().iter().any(|e| view.corners(e >> 2).contains(&GHOST));
        let vertices = self.vertex_count - usize::from(!has_ghost);
        if D == 3 { self.face_count + 4 == 2 * vertices } else { self.face_count == vertices }
    }

    /// Unmarks the cells.
    pub fn abandon<const D: usize, const N: usize>(&self, view: View<D, N>) {
        self.entries().iter().for_each(|entry| view.set_mark(entry >> 2, 0));
    }

    /// Finds the cavity of `point` from the cell where its walk ended, and numbers its vertices.
    #[inline(always)]
    pub fn grow<const D: usize, const N: usize, U: Unit>(
        &mut self,
        context: Context<D, N, U>,
        first: u32,
        point: &Site<D>,
        tally: &mut impl Tally,
    ) -> Result<(), Stop> {
        let Context { view, part, .. } = context;
        let corners = view.corners(first);
        if !corners.iter().all(|&vertex| part.may_use(vertex)) {
            return Err(Stop::Wall);
        }
        if context.is_weighted && !context.conflicts(first, point, tally) {
            return Err(Stop::Hidden);
        }
        let mut vertex_count = 1;
        for &vertex in &corners[1..] {
            number(view, vertex, &mut self.vertices, &mut vertex_count);
        }
        view.set_mark(first, 1);
        self.entries[0] = link(first, 0);
        let (mut done, mut cell_count, mut face_count) = (0, 1, 0);
        let lanes = context.spread(point);
        while done < cell_count {
            // A cell adds at most N to each list, and the vertices are fewer than the cells plus N.
            let room = self.entries.len() - 2 * N;
            let (entries, faces) = (&mut self.entries[..], &mut self.faces[..]);
            let vertices = &mut self.vertices[..];
            while done < cell_count && cell_count.max(face_count) < room {
                let (cell, apex) = (entries[done] >> 2, view.apex(entries[done]));
                if !part.may_use(apex) {
                    self.cell_count = cell_count;
                    self.abandon(view);
                    return Err(Stop::Wall);
                }
                number(view, apex, vertices, &mut vertex_count);
                let links = view.links(cell);
                let inside = context.conflicting_neighbors(cell, links, point, lanes, tally);
                for (face, across) in links.into_iter().enumerate() {
                    let (known, joins) = (view.mark(across >> 2), inside >> face & 1);
                    view.set_mark(across >> 2, known | joins);
                    entries[cell_count] = across;
                    cell_count += (joins & !known) as usize;
                    faces[face_count] = link(cell, face);
                    face_count += (1 - (joins | known)) as usize;
                }
                done += 1;
            }
            if done < cell_count {
                self.double();
            }
        }
        (self.cell_count, self.face_count, self.vertex_count) =
            (cell_count, face_count, vertex_count);
        // Weights allow vertices inside a cavity, so there the check at the end has to do.
        if !context.is_trusted && !context.is_weighted && !self.is_ball(view) {
            return Err(Stop::Inconsistent);
        }
        Ok(())
    }

    #[cold]
    fn double(&mut self) {
        for list in [&mut self.entries, &mut self.faces, &mut self.vertices] {
            list.resize(2 * list.len(), 0);
        }
    }
}

/// Gives `vertex` the next local number unless it has one. A stale number shows by not leading back
/// to its vertex, so numbers are never cleared.
#[inline(always)]
fn number<const D: usize, const N: usize>(
    view: View<D, N>,
    vertex: u32,
    vertices: &mut [u32],
    count: &mut usize,
) {
    let old = (view.local_number(vertex) as usize).min(*count - 1);
    let is_new = vertices[old] != vertex;
    vertices[*count] = vertex;
    if vertex != GHOST {
        view.set_local_number(vertex, select_unpredictable(is_new, *count, old) as u32);
    }
    *count += usize::from(is_new);
}

impl<const D: usize, const N: usize, U: Unit> Context<'_, D, N, U> {
    /// A bit for each face of `cell` whose far side conflicts with `point`. For cells that are
    /// marked already, the bit may be either.
    #[inline(always)]
    fn conflicting_neighbors(
        self,
        cell: u32,
        links: [u32; N],
        point: &Site<D>,
        lanes: [U::Four; 3],
        tally: &mut impl Tally,
    ) -> u32 {
        let (mut inside, mut doubtful) = (0, (1 << N) - 1);
        if Self::IN_LANES {
            let [a, b, c] = self.faces(self.gather(self.view.corners(cell)));
            let mut apexes = links;
            apexes.iter_mut().for_each(|link| *link = self.view.apex(*link));
            let points = [a, b, c, self.gather(apexes), lanes];
            let value = insphere::value(&points);
            let bound = insphere::bound(insphere::extent(&points));
            let certain = U::above(value.abs(), bound);
            tally.filtered(Question::InSphere, certain.count_ones());
            (inside, doubtful) = (U::above(value, bound), doubtful ^ certain);
        }
        if doubtful != 0 {
            inside |= self.ask_conflicts(cell, doubtful, point, tally);
        }
        inside
    }

    #[cold]
    #[inline(never)]
    fn ask_conflicts(
        self,
        cell: u32,
        mut faces: u32,
        point: &Site<D>,
        tally: &mut impl Tally,
    ) -> u32 {
        let mut inside = 0;
        while faces != 0 {
            let face = faces.trailing_zeros();
            faces &= faces - 1;
            let neighbor = self.view.across(link(cell, face as usize)) >> 2;
            if !self.view.is_marked(neighbor) {
                inside |= u32::from(self.conflicts(neighbor, point, tally)) << face;
            }
        }
        inside
    }

    /// Whether `point` is inside the sphere of `cell`. A ghost cell's sphere is the open half-space
    /// beyond its hull face, and that face's disc: the trace of the sphere of the cell behind it.
    #[inline]
    fn conflicts(self, cell: u32, point: &Site<D>, tally: &mut impl Tally) -> bool {
        let view = self.view;
        let mut corners = view.corners(cell);
        if let Some(ghost) = corners.iter().position(|&vertex| vertex == GHOST) {
            let mut sites = corners.map(|vertex| view.site(vertex));
            sites[ghost] = point;
            match oracle::orientation(self.oracle, &sites, tally) {
                Sign::Zero => corners = view.corners(view.across(link(cell, ghost)) >> 2),
                sign => return sign == Sign::Positive,
            }
            if corners.contains(&GHOST) {
                // Only an inconsistent kernel leaves ghost cells back to back.
                return false;
            }
        }
        oracle::encloses(self.oracle, &corners.map(|vertex| view.site(vertex)), point, tally)
    }
}
