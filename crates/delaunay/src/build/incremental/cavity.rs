//! The cells whose spheres hold a new point, found breadth first.
//!
//! Whether a neighbor joins is a coin toss, so nothing branches on it: each list gets one whole
//! vector of faces, and its length advances by as many as count. Queueing them one by one is a fifth
//! slower.

use delone_predicates::Sign;

use super::context::{Context, Halt};
use super::lanes::Origin;
use super::view::{Face, Vertex, View};
use crate::build::oracle;
use crate::build::simd::Unit;
use crate::site::Site;
use crate::stats::{Question, Tally};

/// The cells are marked in the mesh. The first cell numbers all its corners, and each later one the
/// corner that it adds, by its place in the list; a later number replaces an earlier one.
pub(super) struct Cavity<const N: usize> {
    /// For each cell, the face through which it was reached.
    entries: Vec<Face<N>>,
    /// The faces of the boundary, from inside.
    faces: Vec<Face<N>>,
    cell_count: usize,
    face_count: usize,
}

impl<const N: usize> Cavity<N> {
    pub fn new() -> Self {
        let list = vec![Face::default(); 256];
        Self { entries: list.clone(), faces: list, cell_count: 0, face_count: 0 }
    }

    pub fn cells(&self) -> &[Face<N>] {
        &self.entries[..self.cell_count]
    }

    pub fn faces(&self) -> &[Face<N>] {
        &self.faces[..self.face_count]
    }

    /// All local numbers are below this.
    pub fn number_limit(&self) -> usize {
        self.cell_count + N
    }

    /// Unmarks the cells.
    pub fn abandon<const D: usize>(&self, view: &View<D, N>) {
        self.cells().iter().for_each(|&cell| view.set_mark(cell, 0));
    }

    /// Finds the cavity of `point` from the cell where its walk ended, and numbers its vertices.
    #[inline(always)]
    pub fn grow<const D: usize, U: Unit>(
        &mut self,
        context: &Context<D, N, U>,
        first: Face<N>,
        point: &Site<D>,
        tally: &mut impl Tally,
    ) -> Result<(), Halt> {
        let (view, part, origin) =
            (&{ context.view }, context.part, Origin::new(context.unit, point));
        let corners = view.corners(first);
        if !corners.iter().all(|&vertex| part.may_use(vertex.id())) {
            return Err(Halt::Border);
        }
        if context.is_weighted && !context.conflicts(first, point, tally) {
            return Err(Halt::Hidden);
        }
        (1..N).for_each(|corner| view.set_local_number(corners[corner], corner));
        view.set_mark(first, 1);
        let mut cell = first.with_corner(0);
        let (mut done, mut cell_count, mut face_count) = (0, 1, 0);
        loop {
            let (entries, faces) = (&mut self.entries[..], &mut self.faces[..]);
            while cell_count + 4 <= entries.len() && face_count + 4 <= faces.len() {
                // Until its turn, a cell is listed by the face of the cell that reached it.
                entries[done] = cell;
                let apex = view.apex(cell);
                if !part.may_use(apex.id()) {
                    return Err(self.give_up(view, done, cell_count));
                }
                view.set_local_number(apex, done + N);
                let neighbors = view.neighbors(cell);
                // A ghost triangle between two parts has no one's mark: see `ownership`.
                let mut unmarked = 0;
                if D == 2 && view.corners(cell).contains(&Vertex::GHOST) {
                    for (face, &neighbor) in neighbors.iter().enumerate() {
                        let has_ghost = view.corners(neighbor).contains(&Vertex::GHOST);
                        unmarked |=
                            u32::from(has_ghost && !part.may_use(view.apex(neighbor).id())) << face;
                    }
                }
                let marked = || neighbors.iter().enumerate().filter(|x| unmarked >> x.0 & 1 == 0);
                let mut known = 0;
                for (face, &neighbor) in marked() {
                    known |= view.mark(neighbor) << face;
                }
                let inside =
                    context.conflicting_neighbors(cell, neighbors, known, point, origin, tally);
                if inside & unmarked != 0 {
                    return Err(self.give_up(view, done, cell_count));
                }
                for (face, &neighbor) in marked() {
                    view.set_mark(neighbor, inside >> face & 1);
                }
                let (joining, outside) = (inside & !known, inside ^ ((1 << N) - 1));
                entries[cell_count..cell_count + 4].copy_from_slice(&cell.select(joining));
                faces[face_count..face_count + 4].copy_from_slice(&cell.select(outside));
                cell_count += joining.count_ones() as usize;
                face_count += outside.count_ones() as usize;
                done += 1;
                if done == cell_count {
                    (self.cell_count, self.face_count) = (cell_count, face_count);
                    // Weights allow vertices inside a cavity, so there the last check has to do.
                    let is_sound = context.is_trusted || context.is_weighted || self.is_ball(view);
                    return if is_sound { Ok(()) } else { Err(Halt::Inconsistent) };
                }
                cell = view.across(entries[done]);
            }
            self.double();
        }
    }

    /// Unmarks the `count` cells listed, of which those after `done` have not had their turn.
    #[inline(always)]
    fn give_up<const D: usize>(&mut self, view: &View<D, N>, done: usize, count: usize) -> Halt {
        self.entries[done + 1..count].iter_mut().for_each(|face| *face = view.across(*face));
        self.cell_count = count;
        self.abandon(view);
        Halt::Border
    }

    #[cold]
    fn double(&mut self) {
        for list in [&mut self.entries, &mut self.faces] {
            list.resize(2 * list.len(), Face::default());
        }
    }

    /// Euler's formula, for a ball with every vertex on its boundary.
    #[cold]
    fn is_ball<const D: usize>(&self, view: &View<D, N>) -> bool {
        let first = view.corners(self.entries[0]);
        let numbered =
            || first[1..].iter().copied().chain(self.cells().iter().map(|&c| view.apex(c)));
        let vertices =
            numbered().zip(1..).filter(|&(v, number)| view.local_number(v) == number).count()
                + usize::from(numbered().any(|vertex| vertex == Vertex::GHOST));
        if D == 3 { self.face_count + 4 == 2 * vertices } else { self.face_count == vertices }
    }
}

impl<const D: usize, const N: usize, U: Unit> Context<'_, D, N, U> {
    /// A bit for each face of `cell` whose far side conflicts with `point`, as the `known` ones do.
    #[inline(always)]
    fn conflicting_neighbors(
        &self,
        cell: Face<N>,
        neighbors: [Face<N>; N],
        known: u32,
        point: &Site<D>,
        origin: Origin<U>,
        tally: &mut impl Tally,
    ) -> u32 {
        let view = &self.view;
        let (mut inside, mut doubtful) = (0, (1 << N) - 1);
        if Self::IN_LANES {
            let mut apexes = [Vertex::GHOST; N];
            for (apex, &neighbor) in apexes.iter_mut().zip(&neighbors) {
                *apex = view.apex(neighbor);
                view.prefetch_links(neighbor);
            }
            let (corners, apexes) =
                (origin.offsets(view, view.corners(cell)), origin.offsets(view, apexes));
            let signs = origin.inside_neighbors(corners, apexes);
            tally.filtered(Question::InSphere, (signs.nonzero() & !known).count_ones());
            (inside, doubtful) = (signs.positive(), doubtful ^ signs.nonzero());
            if doubtful != 0 {
                let mut ties = signs.zero(self.exact_extent) & !known;
                tally.filtered(Question::InSphere, ties.count_ones());
                doubtful &= !(ties | known);
                inside |= known;
                while ties != 0 {
                    let face = ties.trailing_zeros();
                    ties &= ties - 1;
                    let tied = view.corners(view.across(cell.with_corner(face as usize)));
                    tally.filtered(Question::Orientation, 4);
                    inside |= u32::from(origin.break_tie(origin.offsets(view, tied))) << face;
                }
            }
        }
        if doubtful != 0 {
            inside |= known | self.ask_conflicts(cell, doubtful & !known, point, tally);
        }
        inside
    }

    #[cold]
    #[inline(never)]
    fn ask_conflicts(
        &self,
        cell: Face<N>,
        mut faces: u32,
        point: &Site<D>,
        tally: &mut impl Tally,
    ) -> u32 {
        let mut inside = 0;
        while faces != 0 {
            let face = faces.trailing_zeros();
            faces &= faces - 1;
            let neighbor = self.view.across(cell.with_corner(face as usize));
            inside |= u32::from(self.conflicts(neighbor, point, tally)) << face;
        }
        inside
    }

    /// Whether `point` is inside the sphere of `cell`. A ghost cell's sphere is the open half-space
    /// beyond its hull face, and that face's disc: the trace of the sphere of the cell behind it.
    #[inline]
    fn conflicts(&self, cell: Face<N>, point: &Site<D>, tally: &mut impl Tally) -> bool {
        let view = &self.view;
        let mut corners = view.corners(cell);
        if let Some(ghost) = corners.iter().position(|&vertex| vertex == Vertex::GHOST) {
            let mut sites = corners.map(|vertex| view.site(vertex));
            sites[ghost] = point;
            match oracle::orientation(self.oracle, &sites, tally) {
                Sign::Zero => corners = view.corners(view.across(cell.with_corner(ghost))),
                sign => return sign == Sign::Positive,
            }
            if corners.contains(&Vertex::GHOST) {
                // Only an inconsistent kernel leaves ghost cells back to back.
                return false;
            }
        }
        oracle::encloses(self.oracle, &corners.map(|vertex| view.site(vertex)), point, tally)
    }
}
