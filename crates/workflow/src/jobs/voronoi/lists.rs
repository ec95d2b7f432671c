//! A diagram's cells, as the writers and the front ends take them.

use delone::{NO_POINT, Voronoi};
use delone_control::{Control, Stop, memory};
use delone_io::write::DiagramCells;

/// A diagram as a writer takes it.
pub struct Diagram<const D: usize>(pub Voronoi<D>);

macro_rules! diagram_cells {
    ($dimension:literal, $faces:expr) => {
        impl DiagramCells for Diagram<$dimension> {
            fn measure(&self, site: usize) -> f64 {
                self.0.cell(site as u32).measure()
            }

            fn across(&self, site: usize) -> &[u32] {
                self.0.cell(site as u32).across()
            }

            fn faces(&self, site: usize, visit: &mut dyn FnMut(&[u32])) {
                $faces(self.0.cell(site as u32)).into_iter().for_each(visit);
            }
        }
    };
}
diagram_cells!(2, |cell| [delone::VoronoiCell::polygon(cell)]);
diagram_cells!(3, delone::VoronoiCell::faces);

/// A diagram's cells in flat arrays, for the front ends that hand those out.
///
/// The faces of cell i are `cell_starts[i]..cell_starts[i + 1]`. In 2D a face has one entry in
/// `corners`, its start, and `face_starts` is `[0]`; in 3D that divides them.
pub struct CellLists {
    pub measures: Vec<f64>,
    pub cell_starts: Vec<usize>,
    pub across: Vec<u32>,
    pub face_starts: Vec<usize>,
    pub corners: Vec<u32>,
    /// In place of `corners`, for cells that polygons have cut. `across` then lists their neighbors.
    pub pieces: Option<Pieces>,
    /// In a periodic box, a number for each axis of each entry of `across`.
    pub offsets: Vec<i32>,
    pub measured: Option<CellMeasures>,
}

#[derive(Default)]
pub struct CellMeasures {
    /// Flat; NaN for an empty cell.
    pub centroids: Vec<f64>,
    /// One for each entry of `across`.
    pub faces: Vec<f64>,
}

#[derive(Default)]
pub struct Pieces {
    /// Polygons without holes that make up each cell.
    pub tiles: Loops,
    /// Each outline is followed by its holes.
    pub rings: Loops,
    pub are_holes: Vec<bool>,
}

/// Loops of vertices: those of cell i are `cell_starts[i]..cell_starts[i + 1]`.
pub struct Loops {
    pub cell_starts: Vec<usize>,
    pub starts: Vec<usize>,
    pub corners: Vec<u32>,
}

impl Default for Loops {
    fn default() -> Self {
        Self { cell_starts: vec![0], starts: vec![0], corners: Vec::new() }
    }
}

impl Loops {
    pub(super) fn push(&mut self, corners: &[u32]) {
        self.corners.extend(corners);
        self.starts.push(self.corners.len());
    }

    fn end_cell(&mut self) {
        self.cell_starts.push(self.starts.len() - 1);
    }

    fn of(&self, site: usize) -> impl Iterator<Item = (usize, &[u32])> {
        let numbers = self.cell_starts[site]..self.cell_starts[site + 1];
        numbers.map(|k| (k, &self.corners[self.starts[k]..self.starts[k + 1]]))
    }
}

impl CellLists {
    pub(super) fn new() -> Self {
        let Loops { cell_starts, starts: face_starts, corners } = Loops::default();
        Self {
            measures: Vec::new(),
            cell_starts,
            across: Vec::new(),
            face_starts,
            corners,
            pieces: None,
            offsets: Vec::new(),
            measured: None,
        }
    }

    /// Ends a cell whose loops are among the `pieces`, with its size and neighbors unless it is empty.
    pub(super) fn end_cell(&mut self, cell: Option<(f64, &[u32])>, pieces: &mut Pieces) {
        self.measures.push(cell.map_or(0.0, |it| it.0));
        // A cell with nothing across would count as empty.
        self.across
            .extend(cell.iter().flat_map(|it| if it.1.is_empty() { &[NO_POINT] } else { it.1 }));
        self.cell_starts.push(self.across.len());
        pieces.tiles.end_cell();
        pieces.rings.end_cell();
    }

    /// The polygons that tile a cell, or the faces around it.
    pub(super) fn loops(&self, site: usize) -> impl Iterator<Item = &[u32]> + Clone {
        let (starts, corners) = match &self.pieces {
            Some(Pieces { tiles: it, .. }) => {
                (&it.starts[it.cell_starts[site]..=it.cell_starts[site + 1]], &it.corners)
            }
            None if self.face_starts.len() == 1 => {
                (&self.cell_starts[site..=site + 1], &self.corners)
            }
            None => (
                &self.face_starts[self.cell_starts[site]..=self.cell_starts[site + 1]],
                &self.corners,
            ),
        };
        starts.windows(2).map(move |at| &corners[at[0]..at[1]])
    }

    pub fn of<const D: usize>(diagram: &Diagram<D>, control: Control) -> Result<Self, Stop>
    where
        Diagram<D>: DiagramCells,
    {
        let (sites, mut faces, mut corners) = (diagram.0.cells().len(), 0, 0);
        for site in 0..sites {
            faces += diagram.across(site).len();
            diagram.faces(site, &mut |face| corners += face.len());
        }
        let starts = if D == 3 { faces + 1 } else { 1 };
        control.afford(0, 16 * sites + 8 * starts + 4 * (faces + corners))?;
        let mut lists = Self {
            measures: memory::with_room(sites)?,
            cell_starts: memory::with_room(sites + 1)?,
            across: memory::with_room(faces)?,
            face_starts: memory::with_room(starts)?,
            corners: memory::with_room(corners)?,
            ..Self::new()
        };
        if diagram.0.cells().any(|cell| !cell.offsets().is_empty()) {
            control.afford(0, 4 * D * faces)?;
            lists.offsets = memory::with_room(D * faces)?;
        }
        lists.cell_starts.push(0);
        lists.face_starts.push(0);
        for site in 0..sites {
            control.check()?;
            lists.measures.push(diagram.measure(site));
            lists.across.extend(diagram.across(site));
            lists.offsets.extend(diagram.0.cell(site as u32).offsets().as_flattened());
            lists.cell_starts.push(lists.across.len());
            diagram.faces(site, &mut |face| {
                lists.corners.extend(face);
                lists.face_starts.extend((D == 3).then_some(lists.corners.len()));
            });
        }
        Ok(lists)
    }
}

impl DiagramCells for CellLists {
    fn measure(&self, site: usize) -> f64 {
        self.measures[site]
    }

    fn across(&self, site: usize) -> &[u32] {
        &self.across[self.cell_starts[site]..self.cell_starts[site + 1]]
    }

    fn rings(&self, site: usize, visit: &mut dyn FnMut(&[u32], bool)) {
        match &self.pieces {
            Some(it) => it.rings.of(site).for_each(|(k, ring)| visit(ring, it.are_holes[k])),
            None => self.faces(site, &mut |face| visit(face, false)),
        }
    }

    fn faces(&self, site: usize, visit: &mut dyn FnMut(&[u32])) {
        self.loops(site).for_each(visit);
    }
}
