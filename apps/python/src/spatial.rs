//! Hulls, and what SciPy's classes need besides a triangulation.

use delone::{FurthestSites, Hull, HullError, Triangulation2};
use delone_workflow::input::Input;
use delone_workflow::jobs::hull::{HullFiles, HullJob};
use delone_workflow::{Control, Failure, Run, dual};
use pyo3::prelude::*;

use crate::arrays::{Flat, Floats, Indices, Values, flattened, nested};
use crate::front::invalid;
use crate::parts::DatasetParts;
use crate::pool;
use crate::triangulation::{Mesh, Triangulation, either};
use crate::write::Target;

/// The faces, their neighbors, the vertices, the normals, the measure and that of the boundary.
type HullParts = (Indices, Indices, Indices, Floats, f64, f64);

#[pyfunction]
pub fn hull(
    py: Python,
    #[pyo3(from_py_with = nested)] points: DatasetParts,
    concave: Option<f64>,
) -> PyResult<HullParts> {
    fn parts<const D: usize>(hull: Hull<D>) -> Result<HullParts, Failure> {
        Ok((
            Indices(flattened(hull.faces().into())?),
            Indices(flattened(hull.neighbors().into())?),
            Indices(hull.vertices().to_vec()),
            Flat(flattened(hull.normals().into())?),
            hull.measure(),
            hull.boundary_measure(),
        ))
    }
    let job = HullJob { concave, ..HullJob::default() };
    pool::run(py, move |run| match points.ndim {
        2 => parts(job.in_plane(Input::Arrays(points.assemble()?), run)?),
        _ => parts(job.in_space(Input::Arrays(points.assemble()?), run)?),
    })
}

#[pyfunction]
pub fn write_hull(
    py: Python,
    target: Target,
    #[pyo3(from_py_with = nested)] points: DatasetParts,
    faces: Indices,
) -> PyResult<()> {
    fn write<const D: usize>(
        files: HullFiles,
        points: DatasetParts,
        faces: Indices,
        run: &mut Run,
    ) -> Result<(), Failure> {
        let dataset = points.assemble::<D>()?;
        files.write(&dataset.points, &dataset.values, faces.rows(), run)
    }
    pool::run(py, move |run| {
        let write = if points.ndim == 2 { write::<2> } else { write::<3> };
        write(HullFiles::new(&target.into(), points.ndim)?, points, faces, run)
    })
}

/// The cells and their neighbors.
#[pyfunction]
pub fn furthest_sites(py: Python, ndim: usize, points: Floats) -> PyResult<(Indices, Indices)> {
    fn parts<const N: usize>(
        found: Result<FurthestSites<N>, HullError>,
    ) -> Result<(Indices, Indices), Failure> {
        let found = found.map_err(|error| Failure::of(&error, error.stop()))?;
        Ok((
            Indices(flattened(found.cells().into())?),
            Indices(flattened(found.neighbors().into())?),
        ))
    }
    pool::run(py, move |run| match ndim {
        2 => parts::<3>(FurthestSites::new_with::<2>(points.rows(), run.control)),
        _ => parts::<4>(FurthestSites::new_with::<3>(points.rows(), run.control)),
    })
}

/// As [`dual::centres`].
#[pyfunction]
pub fn centres(
    py: Python,
    ndim: usize,
    points: Floats,
    cells: Indices,
    neighbors: Indices,
) -> PyResult<(Floats, Indices)> {
    fn parts<const D: usize>((at, labels): (Vec<[f64; D]>, Vec<u32>)) -> (Floats, Indices) {
        (Flat(at.into_flattened()), Indices(labels))
    }
    pool::run(py, move |run| {
        let control = run.control;
        Ok(match ndim {
            2 => parts(dual::centres::<2, 3>(
                points.rows(),
                (cells.rows(), neighbors.rows()),
                control,
            )?),
            _ => parts(dual::centres::<3, 4>(
                points.rows(),
                (cells.rows(), neighbors.rows()),
                control,
            )?),
        })
    })
}

/// The arrays of [`dual::Rings`].
#[pyfunction]
pub fn rings(
    py: Python,
    corners: usize,
    cells: Indices,
    neighbors: Indices,
    labels: Indices,
) -> PyResult<(Indices, Flat<usize>, Indices)> {
    pool::run(py, move |run| {
        let rings = match corners {
            3 => dual::rings::<3>((cells.rows(), neighbors.rows()), &labels.0, run.control)?,
            _ => dual::rings::<4>((cells.rows(), neighbors.rows()), &labels.0, run.control)?,
        };
        Ok((Indices(rings.pivots), Flat(rings.ends), Indices(rings.labels)))
    })
}

fn in_plane<T: Send + 'static>(
    py: Python,
    mesh: &Triangulation,
    work: impl FnOnce(&Triangulation2, Control) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let mesh = mesh.0.clone();
    pool::run(py, move |run| match &mesh {
        Mesh::Plane(mesh) => work(mesh, run.control),
        Mesh::Space(_) => Err(invalid("cubic interpolation needs points in 2D")),
    })
}

/// The gradients, and whether they have converged.
#[pyfunction]
pub fn gradients(
    py: Python,
    mesh: &Triangulation,
    values: &Values,
    tolerance: f64,
    sweeps: usize,
) -> PyResult<(Floats, bool)> {
    let values = values.0.clone();
    in_plane(py, mesh, move |mesh, control| {
        let found = mesh.estimate_gradients_with(&values, tolerance, sweeps, control)?;
        Ok((Flat(found.slopes.into_flattened()), found.has_converged))
    })
}

#[pyfunction]
pub fn cubic(
    py: Python,
    mesh: &Triangulation,
    values: &Values,
    slopes: &Values,
    queries: Floats,
    outside: f64,
    origin: Vec<f64>,
) -> PyResult<Floats> {
    let (values, slopes) = (values.0.clone(), slopes.0.clone());
    in_plane(py, mesh, move |mesh, control| {
        let (origin, given) =
            (origin.try_into().unwrap_or_default(), (&values[..], slopes.as_chunks().0));
        Ok(Flat(mesh.interpolate_cubic_around(origin, given, queries.rows(), outside, control)?))
    })
}

/// The `results`, with the nearest values beyond the hull.
#[pyfunction]
pub fn extrapolate(
    py: Python,
    mesh: &Triangulation,
    values: &Values,
    queries: Floats,
    mut results: Floats,
) -> PyResult<Floats> {
    let (mesh, values) = (mesh.0.clone(), values.0.clone());
    pool::run(py, move |run| {
        either!(&mesh, mesh => {
            mesh.extrapolate_nearest_with(&values, queries.rows(), &mut results.0, run.control)?
        });
        Ok(results)
    })
}
