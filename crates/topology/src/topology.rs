//! The arrays of a mesh, and the smallest reads and writes of them.
//!
//! Across each face lies a cell's number, [`NO_CELL`], or one side of a [`Constraint`]. So without
//! constraints the arrays are those that users see, and they move in and out without a copy.

use std::array::from_fn;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;

use delone_control::{CHUNK, Control, Stop, memory, tasks};

use crate::ids::{CellId, ConstraintId, FaceId, VertexId};

/// The neighbor of a cell across a face of the boundary.
pub const NO_CELL: u32 = u32::MAX;

/// A face keeps two bits for the corner, and its last value for none.
pub const MAX_CELLS: usize = (1 << 30) - 1;

const CONSTRAINED: u32 = 1 << 31;

/// What lies across a face. Read before a change, it says where to attach the new cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// The same face, from the other cell.
    Open(FaceId),
    /// A constraint, and the side of it that the face is on.
    Constrained(ConstraintId, u8),
    /// Nothing.
    Border,
}

/// A face that no flip removes and no cavity crosses.
#[derive(Clone, Copy, Debug)]
pub struct Constraint {
    /// [`FaceId::NONE`] where there is no cell, and twice that once it is released.
    pub sides: [FaceId; 2],
    /// The user's own. The parts of a split constraint inherit it.
    pub label: u32,
}

/// Positively oriented cells of `N` corners that meet face to face.
#[derive(Clone, Debug, Default)]
pub struct Topology<const N: usize> {
    pub(crate) corners: Vec<[u32; N]>,
    pub(crate) links: Vec<[u32; N]>,
    /// By [`ConstraintId`].
    pub constraints: Vec<Constraint>,
    /// The user's own number for each cell, or empty. The parts of a split cell inherit it.
    pub labels: Vec<u32>,
    /// If there is a list, each cell that is rewritten or moved is added to it.
    pub touched: Option<Vec<CellId>>,
    /// Made on first use, and from then on kept true.
    pub(crate) vertex_cells: OnceLock<Vec<u32>>,
    pub(crate) has_ghosts: bool,
    is_lifted: bool,
    /// The faces that flipping has yet to look at.
    pub(crate) suspects: Vec<FaceId>,
}

impl<const N: usize> Topology<N> {
    /// Cells, and the cell opposite each of their corners.
    pub fn new(corners: Vec<[u32; N]>, neighbors: Vec<[u32; N]>) -> Self {
        Self { corners, links: neighbors, ..Self::default() }
    }

    /// What [`new`](Self::new) took, of a mesh without constraints or ghosts.
    pub fn into_arrays(self) -> (Vec<[u32; N]>, Vec<[u32; N]>) {
        (self.corners, self.links)
    }

    /// The corners of each cell.
    #[inline(always)]
    pub fn cells(&self) -> &[[u32; N]] {
        &self.corners
    }

    /// The neighbors of each cell, where there are no constraints or they are lifted.
    #[inline(always)]
    pub fn neighbors(&self) -> &[[u32; N]] {
        &self.links
    }

    /// The number of cells, ghosts included.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.corners.len()
    }

    /// Whether there are no cells.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.corners.is_empty()
    }

    /// Every cell that there is now.
    pub fn cell_ids(&self) -> impl DoubleEndedIterator<Item = CellId> + use<N> {
        (0..self.len() as u32).map(CellId)
    }

    /// The corners of `cell`.
    #[inline(always)]
    pub fn corners(&self, cell: CellId) -> [VertexId; N] {
        let corners = &self.corners[cell];
        from_fn(|corner| VertexId(corners[corner]))
    }

    /// Whether a corner of `cell` is the ghost.
    #[inline(always)]
    pub fn is_ghost(&self, cell: CellId) -> bool {
        self.has_ghosts && self.corners[cell].contains(&VertexId::GHOST.0)
    }

    /// The corner opposite `face`.
    #[inline(always)]
    pub fn apex(&self, face: FaceId) -> VertexId {
        VertexId(self.corners.as_flattened()[face.flat::<N>()])
    }

    /// The face of `cell` that is opposite its `vertex`.
    #[inline(always)]
    pub fn opposite(&self, cell: CellId, vertex: VertexId) -> FaceId {
        cell.face(position(&self.corners[cell], vertex.0))
    }

    #[inline(always)]
    fn word(&self, face: FaceId) -> u32 {
        debug_assert!(!self.is_lifted, "the links do not show the constraints");
        self.links.as_flattened()[face.flat::<N>()]
    }

    /// The cell across `face`, unless a constraint is in between.
    #[inline(always)]
    pub fn open_neighbor(&self, face: FaceId) -> Option<CellId> {
        let word = self.word(face);
        (word < CONSTRAINED).then_some(CellId(word))
    }

    /// The constraint on `face`, and the side of it that the face is on.
    #[inline(always)]
    pub fn constraint_on(&self, face: FaceId) -> Option<(ConstraintId, u8)> {
        let word = self.word(face);
        (CONSTRAINED..NO_CELL)
            .contains(&word)
            .then_some((ConstraintId((word & !CONSTRAINED) >> 1), word as u8 & 1))
    }

    /// The face of `neighbor` that it shares with `cell`, where no constraint is in between.
    #[inline(always)]
    pub fn facing(&self, neighbor: CellId, cell: CellId) -> FaceId {
        neighbor.face(position(&self.links[neighbor], cell.0))
    }

    /// What lies across `face`.
    #[inline(always)]
    pub fn link(&self, face: FaceId) -> Link {
        if let Some(neighbor) = self.open_neighbor(face) {
            return Link::Open(self.facing(neighbor, face.cell()));
        }
        self.constraint_on(face).map_or(Link::Border, |(id, side)| Link::Constrained(id, side))
    }

    /// The same face from its other side, through any constraint; or [`FaceId::NONE`].
    #[inline(always)]
    pub fn twin(&self, face: FaceId) -> FaceId {
        // Its corners are wanted next, but their address would wait for the neighbor's links.
        self.corners.get(self.word(face) as usize).into_iter().for_each(memory::prefetch);
        match self.link(face) {
            Link::Open(twin) => twin,
            Link::Constrained(id, side) => self.constraints[id].sides[usize::from(side ^ 1)],
            Link::Border => FaceId::NONE,
        }
    }

    /// The cell across `face`, through any constraint.
    #[inline(always)]
    pub fn neighbor(&self, face: FaceId) -> Option<CellId> {
        self.open_neighbor(face).or_else(|| {
            let (id, side) = self.constraint_on(face)?;
            let twin = self.constraints[id].sides[usize::from(side ^ 1)];
            (twin != FaceId::NONE).then(|| twin.cell())
        })
    }

    /// For each of `points` points, a cell that it is a corner of, or [`NO_CELL`].
    pub fn vertex_cells(&self, points: usize, control: Control) -> Result<&[u32], Stop> {
        let list = || {
            control.afford(0, 4 * points)?;
            let mut lowest = memory::filled(NO_CELL, points)?;
            let shared = memory::shared_words(&mut lowest);
            let is_shared = self.len() > CHUNK;
            tasks::each(self.corners.chunks(CHUNK).enumerate(), |(chunk, cells)| {
                for (cell, corners) in ((chunk * CHUNK) as u32..).zip(cells) {
                    for slot in corners.iter().filter_map(|&vertex| shared.get(vertex as usize)) {
                        let known = slot.load(Relaxed);
                        if !is_shared {
                            slot.store(known.min(cell), Relaxed);
                        } else if known > cell {
                            slot.fetch_min(cell, Relaxed);
                        }
                    }
                }
            });
            Ok(lowest)
        };
        tasks::try_cached(&self.vertex_cells, list).map(Vec::as_slice)
    }

    /// Whether [that list](Self::vertex_cells) is made.
    pub fn has_vertex_cells(&self) -> bool {
        self.vertex_cells.get().is_some()
    }

    /// A cell at `vertex`. The [list of those](Self::vertex_cells) must have been made.
    #[inline]
    pub fn cell_at(&self, vertex: VertexId) -> Option<CellId> {
        let cells = self.vertex_cells.get().expect("the cells at the vertices are listed");
        cells.get(vertex.index()).filter(|&&cell| cell != NO_CELL).map(|&cell| CellId(cell))
    }

    /// Makes any list of the cells at the vertices one of `points` points.
    #[inline]
    pub fn set_point_count(&mut self, points: usize) {
        self.vertex_cells.get_mut().into_iter().for_each(|cells| cells.resize(points, NO_CELL));
    }

    /// Stops keeping the cell at each vertex, for work that does not ask for it.
    pub fn forget_vertex_cells(&mut self) {
        self.vertex_cells.take();
    }

    /// Notes that `vertex` is a corner of no cell.
    pub(crate) fn uproot(&mut self, vertex: VertexId) {
        if let Some(slot) = self.vertex_cells.get_mut().and_then(|all| all.get_mut(vertex.index()))
        {
            *slot = NO_CELL;
        }
    }

    /// Rewrites the corners of `cell`, and leaves its links to the caller.
    #[inline(always)]
    pub fn set_corners(&mut self, cell: CellId, corners: [VertexId; N]) {
        self.corners[cell] = from_fn(|corner| corners[corner].0);
        if let Some(cells) = self.vertex_cells.get_mut() {
            for corner in corners {
                cells.get_mut(corner.index()).into_iter().for_each(|slot| *slot = cell.0);
            }
        }
        if let Some(touched) = &mut self.touched {
            touched.push(cell);
        }
    }

    /// Links `face` and what lies across it to each other.
    #[inline(always)]
    pub fn attach(&mut self, face: FaceId, link: Link) {
        let links = self.links.as_flattened_mut();
        links[face.flat::<N>()] = match link {
            Link::Open(twin) => {
                links[twin.flat::<N>()] = face.cell().0;
                twin.cell().0
            }
            Link::Constrained(id, side) => {
                self.constraints[id].sides[usize::from(side & 1)] = face;
                CONSTRAINED | id.0 << 1 | u32::from(side)
            }
            Link::Border => NO_CELL,
        };
    }

    /// A cell with the label of `parent`, for the caller to fill and attach.
    #[inline(always)]
    pub fn add_cell(&mut self, parent: CellId) -> CellId {
        self.corners.push([VertexId::GHOST.0; N]);
        self.links.push([NO_CELL; N]);
        if let Some(&label) = self.labels.get(parent.index()) {
            self.labels.push(label);
        }
        CellId(self.len() as u32 - 1)
    }

    /// A constraint for the caller to attach.
    #[inline]
    pub fn add_constraint(&mut self, label: u32) -> ConstraintId {
        self.constraints.push(Constraint { sides: [FaceId::NONE; 2], label });
        ConstraintId(self.constraints.len() as u32 - 1)
    }

    /// The constraint on `face`, which is a new one with this `label` if there was none.
    #[inline]
    pub fn constrain(&mut self, face: FaceId, label: u32) -> ConstraintId {
        let link = self.link(face);
        if let Link::Constrained(id, _) = link {
            return id;
        }
        let id = self.add_constraint(label);
        self.attach(face, Link::Constrained(id, 0));
        if let Link::Open(twin) = link {
            self.attach(twin, Link::Constrained(id, 1));
        }
        id
    }

    /// Puts a constraint on these faces, as its sides 0 and 1.
    pub fn set_sides(&mut self, id: ConstraintId, sides: [FaceId; 2]) {
        self.constraints[id].sides = sides;
        for (side, face) in (0..).zip(sides).filter(|side| side.1 != FaceId::NONE) {
            self.attach(face, Link::Constrained(id, side));
        }
    }

    /// Exchanges the sides of a constraint.
    pub fn reverse(&mut self, id: ConstraintId) {
        let [forth, back] = self.constraints[id].sides;
        self.set_sides(id, [back, forth]);
    }

    /// Opens the face of a constraint between two cells, and returns it.
    pub fn release(&mut self, id: ConstraintId) -> FaceId {
        let [face, twin] = std::mem::replace(&mut self.constraints[id].sides, [FaceId::NONE; 2]);
        self.attach(face, Link::Open(twin));
        face
    }

    /// Makes [`neighbors`](Self::neighbors) name the cells across constraints too. Nothing that
    /// follows or changes links may run until [`lay_constraints`](Self::lay_constraints).
    pub fn lift_constraints(&mut self) {
        let links = self.links.as_flattened_mut();
        for &Constraint { sides: [forth, back], .. } in &self.constraints {
            for (face, twin) in [(forth, back), (back, forth)] {
                if face != FaceId::NONE {
                    links[face.flat::<N>()] =
                        if twin == FaceId::NONE { NO_CELL } else { twin.cell().0 };
                }
            }
        }
        self.is_lifted = true;
    }

    /// Undoes any [`lift_constraints`](Self::lift_constraints).
    pub fn lay_constraints(&mut self) {
        if std::mem::take(&mut self.is_lifted) {
            for id in (0..self.constraints.len() as u32).map(ConstraintId) {
                self.set_sides(id, self.constraints[id].sides);
            }
        }
    }

    /// The bytes that a cell takes.
    pub const CELL_BYTES: usize = (2 * N + 1) * size_of::<u32>();

    /// How many cells can be added without an allocation.
    #[inline]
    pub fn spare_cells(&self) -> usize {
        let labels = if self.labels.is_empty() { usize::MAX } else { self.labels.capacity() };
        self.corners.capacity().min(self.links.capacity()).min(labels) - self.len()
    }

    /// Makes room for `cells` more cells.
    pub fn reserve(&mut self, cells: usize) -> Result<(), Stop> {
        memory::reserve_exactly(&mut self.corners, cells)?;
        memory::reserve_exactly(&mut self.links, cells)?;
        let labels = if self.labels.is_empty() { 0 } else { cells };
        memory::reserve_exactly(&mut self.labels, labels)
    }
}

/// Where `item` is among `items`, which have it once. A branch on that would be a coin toss.
#[inline(always)]
fn position<const N: usize>(items: &[u32; N], item: u32) -> usize {
    (1..N).fold(0, |found, k| found | (k * usize::from(items[k] == item)))
}

impl Topology<3> {
    /// The ends of a half-edge.
    #[inline(always)]
    pub fn ends(&self, side: FaceId) -> [VertexId; 2] {
        [self.apex(side.next()), self.apex(side.previous())]
    }

    /// The ends of a constraint, as its side 0 runs; `None` if it touches no cell.
    #[inline]
    pub fn constraint_ends(&self, id: ConstraintId) -> Option<[VertexId; 2]> {
        match self.constraints[id].sides {
            [FaceId::NONE, FaceId::NONE] => None,
            [FaceId::NONE, back] => Some([self.apex(back.previous()), self.apex(back.next())]),
            [forth, _] => Some(self.ends(forth)),
        }
    }
}
