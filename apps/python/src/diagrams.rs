//! Voronoi cells, and their measures.

use delone_io::write::DiagramCells;
use delone_workflow::input::Input;
use delone_workflow::jobs::voronoi::{
    CellLists, CellMeasures, Cells, Diagram, Loops, Pieces, VoronoiJob, of_mesh,
};
use delone_workflow::{Failure, Run};
use pyo3::prelude::*;

use crate::arrays::{Flat, Floats, Indices, into_rows, nested};
use crate::inputs::AreaParts;
use crate::parts::{DatasetParts, SpaceParts};
use crate::pool;
use crate::triangulation::{Triangulation, either};

/// The box, the vertices, and the arrays of [`CellLists`].
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct DiagramParts {
    bounds: Floats,
    vertices: Floats,
    measures: Floats,
    cell_starts: Flat<usize>,
    across: Indices,
    face_starts: Flat<usize>,
    corners: Indices,
    /// The tiles, the rings, and which of those are holes.
    pieces: Option<(LoopParts, LoopParts, Flat<bool>)>,
    offsets: Flat<i32>,
    measured: Option<MeasureParts>,
}

type LoopParts = (Flat<usize>, Flat<usize>, Indices);
/// The centroids, and the sizes of the faces.
type MeasureParts = (Floats, Floats);

impl DiagramParts {
    fn of<const D: usize>(cells: Cells<D>, run: &Run) -> Result<Self, Failure>
    where
        Diagram<D>: DiagramCells,
    {
        let (bounds, (vertices, lists)) = (cells.bounds(), cells.into_lists(run)?);
        let loops = |it: Loops| (Flat(it.cell_starts), Flat(it.starts), Indices(it.corners));
        Ok(Self {
            bounds: Flat(bounds.concat()),
            vertices: Flat(vertices.into_flattened()),
            measures: Flat(lists.measures),
            cell_starts: Flat(lists.cell_starts),
            across: Indices(lists.across),
            face_starts: Flat(lists.face_starts),
            corners: Indices(lists.corners),
            pieces: lists.pieces.map(|it| (loops(it.tiles), loops(it.rings), Flat(it.are_holes))),
            offsets: Flat(lists.offsets),
            measured: lists.measured.map(|it| (Flat(it.centroids), Flat(it.faces))),
        })
    }

    pub fn assemble<const D: usize>(self) -> Result<Cells<D>, Failure> {
        let loops = |it: LoopParts| Loops { cell_starts: it.0.0, starts: it.1.0, corners: it.2.0 };
        let lists = Box::new(CellLists {
            measures: self.measures.0,
            cell_starts: self.cell_starts.0,
            across: self.across.0,
            face_starts: self.face_starts.0,
            corners: self.corners.0,
            pieces: self.pieces.map(|it| Pieces {
                tiles: loops(it.0),
                rings: loops(it.1),
                are_holes: it.2.0,
            }),
            offsets: self.offsets.0,
            measured: self.measured.map(|it| CellMeasures { centroids: it.0.0, faces: it.1.0 }),
        });
        let bounds = corners(Some(self.bounds)).unwrap_or([[0.0; D]; 2]);
        Ok(Cells::Listed { bounds, vertices: into_rows(self.vertices.0)?, lists })
    }
}

fn corners<const D: usize>(bounds: Option<Floats>) -> Option<[[f64; D]; 2]> {
    bounds.and_then(|it| it.rows().try_into().ok())
}

#[pyfunction]
pub fn voronoi_of_mesh(
    py: Python,
    mesh: &Triangulation,
    bounds: Option<Floats>,
    #[pyo3(from_py_with = nested)] area: AreaParts,
) -> PyResult<DiagramParts> {
    let mesh = mesh.0.clone();
    pool::run(py, move |run| {
        let site = area.assemble()?.load(run)?;
        let site = site.as_ref().map(|site| (site, None));
        either!(&mesh, mesh => DiagramParts::of(of_mesh(mesh, corners(bounds), site, run)?, run))
    })
}

/// Returns the points too, which `lloyd` moves.
#[pyfunction]
pub fn voronoi(
    py: Python,
    #[pyo3(from_py_with = nested)] points: DatasetParts,
    options: (Option<Floats>, SpaceParts, usize),
    #[pyo3(from_py_with = nested)] area: AreaParts,
) -> PyResult<(Floats, DiagramParts)> {
    let job = if points.ndim == 2 { job_in::<2, 3> } else { job_in::<3, 4> };
    pool::run(py, move |run| job(points, options, area, run))
}

fn job_in<const D: usize, const N: usize>(
    points: DatasetParts,
    (bounds, space, lloyd): (Option<Floats>, SpaceParts, usize),
    area: AreaParts,
    run: &mut Run,
) -> Result<(Floats, DiagramParts), Failure>
where
    Diagram<D>: DiagramCells,
{
    let job =
        VoronoiJob { clip: corners(bounds), space: space.assemble(), lloyd, ..Default::default() };
    let (points, cells) =
        job.run::<N>(Input::Arrays(points.assemble::<D>()?), area.assemble()?, run)?;
    Ok((Flat(points.into_flattened()), DiagramParts::of(cells, run)?))
}

#[pyfunction]
pub fn cell_measures(
    py: Python,
    #[pyo3(from_py_with = nested)] diagram: DiagramParts,
) -> PyResult<MeasureParts> {
    let measure = if diagram.bounds.0.len() == 4 { measure_in::<2> } else { measure_in::<3> };
    pool::run(py, move |run| measure(diagram, run))
}

fn measure_in<const D: usize>(diagram: DiagramParts, run: &Run) -> Result<MeasureParts, Failure>
where
    Diagram<D>: DiagramCells,
{
    let (vertices, mut lists) = diagram.assemble::<D>()?.into_lists(run)?;
    lists.measure_all(&vertices, run.control)?;
    let found = lists.measured.unwrap_or_default();
    Ok((Flat(found.centroids), Flat(found.faces)))
}
