//! Meshes in a periodic box, and on the globe.

use std::sync::Arc;

use delone_workflow::jobs::periodic::Unfolded;
use delone_workflow::jobs::sphere::GlobeFiles;
use delone_workflow::output::MeshOptions;
use delone_workflow::space::{self, Space};
use delone_workflow::{Failure, Run};
use pyo3::prelude::*;

use crate::arrays::{Array, Flat, Floats, Indices, index_view, nested};
use crate::front::invalid;
use crate::parts::{DatasetParts, SpaceParts};
use crate::pool;
use crate::write::Target;

/// The arrays of [`Unfolded`], the vectors of its box, and the points that are no vertices.
#[derive(IntoPyObject)]
pub struct PeriodicOut {
    points: Floats,
    sources: Indices,
    offsets: Flat<i32>,
    cells: Indices,
    neighbors: Indices,
    vectors: Floats,
    duplicates: Indices,
    hidden: Indices,
}

#[pyfunction]
pub fn periodic(
    py: Python,
    #[pyo3(from_py_with = nested)] points: DatasetParts,
    space: SpaceParts,
) -> PyResult<PeriodicOut> {
    let job = if points.ndim == 2 { periodic_in::<2, 3> } else { periodic_in::<3, 4> };
    pool::run(py, move |run| job(points, space, run))
}

fn periodic_in<const D: usize, const N: usize>(
    points: DatasetParts,
    space: SpaceParts,
    run: &mut Run,
) -> Result<PeriodicOut, Failure> {
    let (Some(Space::Periodic { lattice, axes }), given) = (space.assemble(), points.assemble()?)
    else {
        return Err(invalid("no axis is periodic"));
    };
    let periodic = space::periodic::<D, N>((&given.points, &given.values), (lattice, axes), run)?;
    let mesh = Unfolded::of(&periodic, run)?;
    Ok(PeriodicOut {
        points: Flat(mesh.points.into_flattened()),
        sources: Indices(mesh.sources),
        offsets: Flat(mesh.offsets.into_flattened()),
        cells: Indices(mesh.cells.into_flattened()),
        neighbors: Indices(mesh.neighbors.into_flattened()),
        vectors: Flat(periodic.lattice().vectors().concat()),
        duplicates: Indices(periodic.duplicates().concat()),
        hidden: Indices(periodic.hidden().to_vec()),
    })
}

#[pyclass(frozen, module = "delone._core")]
pub struct Globe(Arc<delone_sphere::Globe>);

#[pymethods]
impl Globe {
    #[new]
    fn new(py: Python, #[pyo3(from_py_with = nested)] points: DatasetParts) -> PyResult<Self> {
        pool::run(py, move |run| {
            let given = points.assemble()?;
            Ok(Self(Arc::new(space::globe(&given.points, &given.values, run)?)))
        })
    }

    /// The cells, their neighbors, and the duplicates.
    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<[Array<'py, i32>; 3]> {
        Ok([
            index_view(py, &self.0, |it| it.cells().as_flattened())?,
            index_view(py, &self.0, |it| it.neighbors().as_flattened())?,
            index_view(py, &self.0, |it| it.duplicates().as_flattened())?,
        ])
    }

    fn nearest(&self, py: Python, points: Floats) -> PyResult<Indices> {
        let globe = self.0.clone();
        pool::run(py, move |run| Ok(Indices(globe.nearest_all(points.rows(), run.control)?)))
    }

    fn find_cells(&self, py: Python, points: Floats) -> PyResult<Indices> {
        let globe = self.0.clone();
        pool::run(py, move |run| Ok(Indices(globe.find_cells(points.rows(), run.control)?)))
    }

    fn interpolate(&self, py: Python, values: Floats, points: Floats) -> PyResult<Floats> {
        let globe = self.0.clone();
        pool::run(py, move |run| {
            Ok(Flat(globe.interpolate(&values.0, points.rows(), run.control)?))
        })
    }

    fn write(
        &self,
        py: Python,
        target: Target,
        #[pyo3(from_py_with = nested)] points: DatasetParts,
        drop_unused: bool,
    ) -> PyResult<()> {
        let globe = self.0.clone();
        pool::run(py, move |run| {
            let files =
                GlobeFiles::new(&target.into(), MeshOptions { drop_unused, ..Default::default() })?;
            files.write(&globe, points.assemble()?, run)
        })
    }
}
