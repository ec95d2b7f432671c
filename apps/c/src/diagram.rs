//! Voronoi cells in flat arrays.

use delone::{Control, Phase, Stop, Voronoi, VoronoiCell};
use delone_control::memory::with_room;

pub(crate) struct Diagram {
    pub dimension: usize,
    pub vertices: Vec<f64>,
    pub measures: Vec<f64>,
    pub centroids: Vec<f64>,
    pub cell_starts: Vec<usize>,
    /// Empty in the plane, where each face starts at a corner of its own.
    pub face_starts: Vec<usize>,
    pub corners: Vec<u32>,
    pub across: Vec<u32>,
}

impl Diagram {
    /// `loops` gives a cell's polygon, or each of its faces.
    pub fn new<'a, const D: usize, Loops: Iterator<Item = &'a [u32]>>(
        voronoi: &'a Voronoi<D>,
        loops: impl Fn(VoronoiCell<'a, D>) -> Loops,
        control: Control,
    ) -> Result<Self, Stop> {
        let (cells, vertices) = (voronoi.cells().len(), voronoi.vertices().as_flattened());
        let faces: usize = voronoi.cells().map(|cell| cell.across().len()).sum();
        let corners: usize = voronoi.cells().flat_map(&loops).map(<[u32]>::len).sum();
        let face_starts = if D == 3 { faces + 1 } else { 0 };
        let words = vertices.len() + (D + 2) * cells + face_starts;
        control.afford(0, 8 * words + 4 * (faces + corners))?;

        let centroid = |cell| voronoi.cell(cell as u32).centroid().unwrap_or([f64::NAN; D]);
        let mut flat = Self {
            dimension: D,
            vertices: with_room(vertices.len())?,
            measures: with_room(cells)?,
            centroids: control.tabulate(Phase::Tracing, (cells, 1024), centroid)?.into_flattened(),
            cell_starts: with_room(cells + 1)?,
            face_starts: with_room(face_starts)?,
            corners: with_room(corners)?,
            across: with_room(faces)?,
        };
        flat.vertices.extend(vertices);
        flat.cell_starts.push(0);
        flat.face_starts.extend((D == 3).then_some(0));
        for cell in voronoi.cells() {
            flat.measures.push(cell.measure());
            flat.across.extend(cell.across());
            flat.cell_starts.push(flat.across.len());
            for corners in loops(cell) {
                flat.corners.extend(corners);
                flat.face_starts.extend((D == 3).then_some(flat.corners.len()));
            }
        }
        Ok(flat)
    }
}
