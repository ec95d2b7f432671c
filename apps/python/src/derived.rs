//! What is computed from a triangulation: shapes, measures and Voronoi cells.

use delone::Shape;
use delone::internal::{self, Polygons};
use delone_control::memory::copied;
use delone_io::write::DiagramCells;
use delone_workflow::duplicates::in_hull_order;
use delone_workflow::faces::Faces;
use delone_workflow::input::Values;
use delone_workflow::jobs::voronoi::{self as diagrams, CellLists, Diagram, Loops, Pieces};
use delone_workflow::select::{self, Selection};
use delone_workflow::{Control, Failure, Run, Stop};
use pyo3::prelude::*;

use crate::arrays::{Flat, Floats, Indices, flattened, nested};
use crate::front::invalid;
use crate::inputs::AreaParts;
use crate::parts::{PolygonParts, SelectParts};
use crate::pool;
use crate::triangulation::{Mesh, Triangulation, either};

#[derive(IntoPyObject)]
pub struct ShapeOut {
    alpha: Option<f64>,
    kept: Flat<bool>,
    cells: Indices,
    neighbors: Indices,
    boundary: Indices,
    polygons: PolygonParts,
}

#[pyfunction]
pub fn shape(py: Python, mesh: &Triangulation, options: SelectParts) -> PyResult<ShapeOut> {
    let mesh = mesh.0.clone();
    pool::run(py, move |run| match &mesh {
        Mesh::Plane(mesh) => {
            keep(mesh.shape_with(run.control)?, options, Shape::flat_polygons, run)
        }
        Mesh::Space(mesh) => {
            keep(mesh.shape_with(run.control)?, options, |_, _| Ok(Polygons::default()), run)
        }
    })
}

/// [`shape`] for a constrained mesh. One that is only a plain triangulation gives its `duplicates`.
#[pyfunction]
pub fn shape_of_cells(
    py: Python,
    points: Floats,
    cells: Indices,
    neighbors: Indices,
    duplicates: Option<Indices>,
    options: SelectParts,
) -> PyResult<ShapeOut> {
    pool::run(py, move |run| {
        let whole = Shape::new_with(points.rows(), cells.rows(), neighbors.rows(), run.control)?;
        let mut out = keep(whole.map_err(invalid)?, options, Shape::flat_polygons, run)?;
        if let Some(pairs) = duplicates.filter(|_| out.cells.0.len() == cells.0.len()) {
            let hull = in_hull_order(out.boundary.rows(), pairs.rows(), run.control)?;
            out.boundary = Indices(hull.into_flattened());
        }
        Ok(out)
    })
}

fn keep<'a, const D: usize, const N: usize>(
    whole: Shape<'a, D, N>,
    options: SelectParts,
    polygons: fn(&Shape<'a, D, N>, Control) -> Result<Polygons, Stop>,
    run: &mut Run,
) -> Result<ShapeOut, Failure> {
    let options = options.assemble(true);
    select::check_sliver_ratio(options.sliver_ratio)?;
    let Selection { shape, kept } = options.apply(whole, run)?;
    Ok(ShapeOut {
        alpha: run.report.limited.as_ref().and_then(|limited| limited.alpha),
        polygons: polygons(&shape, run.control)?.into(),
        kept: Flat(copied(shape.kept(), shape.kept().len())?),
        cells: Indices(flattened(kept.cells)?),
        neighbors: Indices(flattened(kept.neighbors)?),
        boundary: Indices(flattened(kept.boundary)?),
    })
}

/// The total size, the smallest angle and the number of slivers.
#[pyfunction]
pub fn measure(
    py: Python,
    ndim: usize,
    points: Floats,
    cells: Indices,
    sliver_ratio: f64,
) -> PyResult<(f64, f64, usize)> {
    pool::run(py, move |run| {
        select::check_sliver_ratio(sliver_ratio)?;
        let found = match ndim {
            2 => internal::measure::<2, 3>(points.rows(), cells.rows(), sliver_ratio, run.control)?,
            _ => internal::measure::<3, 4>(points.rows(), cells.rows(), sliver_ratio, run.control)?,
        };
        Ok((found.size.rounded(), found.smallest_angle, found.slivers))
    })
}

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
}

type LoopParts = (Flat<usize>, Flat<usize>, Indices);

impl DiagramParts {
    fn of(bounds: Vec<f64>, vertices: Vec<f64>, lists: CellLists) -> Self {
        let loops = |it: Loops| (Flat(it.cell_starts), Flat(it.starts), Indices(it.corners));
        Self {
            bounds: Flat(bounds),
            vertices: Flat(vertices),
            measures: Flat(lists.measures),
            cell_starts: Flat(lists.cell_starts),
            across: Indices(lists.across),
            face_starts: Flat(lists.face_starts),
            corners: Indices(lists.corners),
            pieces: lists.pieces.map(|it| (loops(it.tiles), loops(it.rings), Flat(it.are_holes))),
        }
    }

    /// The vertices, and the cells.
    pub fn assemble(self) -> (Floats, CellLists) {
        let loops = |it: LoopParts| Loops { cell_starts: it.0.0, starts: it.1.0, corners: it.2.0 };
        let cells = CellLists {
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
        };
        (self.vertices, cells)
    }
}

#[pyfunction]
pub fn voronoi(
    py: Python,
    mesh: &Triangulation,
    bounds: Option<Floats>,
    #[pyo3(from_py_with = nested)] area: AreaParts,
    crs: Option<String>,
    degrees: Option<String>,
    has_faces: bool,
) -> PyResult<DiagramParts> {
    let mesh = mesh.0.clone();
    pool::run(py, move |run| {
        if has_faces {
            Faces::Lost.ignore(run);
        }
        let values = Values { crs, degrees: crate::parts::degrees(degrees)?, ..Values::default() };
        either!(&mesh, mesh => values.warn_of_degrees(mesh.points(), run));
        match (area.assemble()?.load(run)?, &mesh) {
            (None, _) => either!(&mesh, mesh => trace(mesh, bounds, run)),
            (Some(site), Mesh::Plane(mesh)) => {
                let bounds = bounds.and_then(|it| it.rows().try_into().ok());
                let cut = diagrams::clip(mesh, bounds, (&site, values.crs.as_deref()), run)?;
                Ok(DiagramParts::of(cut.bounds.concat(), cut.vertices.into_flattened(), cut.cells))
            }
            (Some(_), Mesh::Space(_)) => {
                Err(invalid("polygons cut only diagrams in the plane; see `ndim`"))
            }
        }
    })
}

fn trace<const D: usize, const N: usize>(
    mesh: &delone::Triangulation<D, N>,
    bounds: Option<Floats>,
    run: &mut Run,
) -> Result<DiagramParts, Failure>
where
    Diagram<D>: DiagramCells,
{
    let diagram = diagrams::trace(mesh, bounds.and_then(|it| it.rows().try_into().ok()), run)?;
    let lists = CellLists::of(&diagram, run.control)?;
    Ok(DiagramParts::of(
        diagram.0.bounds().concat(),
        flattened(diagram.0.vertices().into())?,
        lists,
    ))
}
