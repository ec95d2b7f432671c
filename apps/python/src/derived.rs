//! What is computed from a triangulation: shapes, measures and surfaces.

use delone::Shape;
use delone::internal::{self, Polygons};
use delone_control::memory::copied;
use delone_workflow::duplicates::in_hull_order;
use delone_workflow::input::Input;
use delone_workflow::jobs::surface::SurfaceJob;
use delone_workflow::select::{self, Selection};
use delone_workflow::{Control, Failure, Run, Stop};
use pyo3::prelude::*;

use crate::arrays::{Flat, Floats, Indices, flattened, nested};
use crate::front::invalid;
use crate::parts::{BuildParts, DatasetParts, PolygonParts, SelectParts};
use crate::pool;
use crate::triangulation::{Mesh, Triangulation};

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

#[pyfunction]
pub fn surface(
    py: Python,
    #[pyo3(from_py_with = nested)] points: DatasetParts,
    is_open: bool,
    build: BuildParts,
) -> PyResult<Indices> {
    pool::run(py, move |run| {
        let job = SurfaceJob { is_open, build: build.assemble()?, ..SurfaceJob::default() };
        Ok(Indices(job.run(Input::Arrays(points.assemble()?), run)?.into_flattened()))
    })
}
