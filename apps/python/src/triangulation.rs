//! A triangulation of either dimension.
//!
//! Views and running work hold shares of the mesh. An edit copies a mesh that is shared, so what
//! they see never changes.

use std::sync::Arc;

use delone::{Triangulation2, Triangulation3};
use delone_workflow::shared::unshared;
use delone_workflow::{Control, Failure, affine};
use pyo3::prelude::*;

use crate::arrays::{Array, Flat, Floats, Indices, Values, index_view, into_rows, view};
use crate::front::invalid;
use crate::parts::{self, BuildParts, Counts};
use crate::pool::{self, SHORT_EDIT};

#[derive(Clone)]
pub enum Mesh {
    Plane(Arc<Triangulation2>),
    Space(Arc<Triangulation3>),
}

/// Evaluates one expression for whichever dimension a [`Mesh`] has.
macro_rules! either {
    ($subject:expr, $mesh:ident => $body:expr) => {
        match $subject {
            $crate::triangulation::Mesh::Plane($mesh) => $body,
            $crate::triangulation::Mesh::Space($mesh) => $body,
        }
    };
}
pub(crate) use either;

impl Mesh {
    fn insert(
        &mut self,
        points: &Floats,
        weights: Option<&[f64]>,
        control: Control,
    ) -> Result<(), Failure> {
        either!(self, mesh => {
            let bytes = 2 * size_of_val(mesh.cells()) + 2 * size_of_val(mesh.points());
            unshared(mesh, bytes, control)?.insert_all_with(points.rows(), weights, control)?
        });
        Ok(())
    }
}

fn restored<const D: usize, const N: usize>(
    points: Floats,
    weights: Option<Vec<f64>>,
    cells: &Indices,
    control: Control,
) -> Result<Arc<delone::Triangulation<D, N>>, Failure> {
    let points = into_rows(points.0)?;
    Ok(delone::Triangulation::restore_with(points, weights, &[], cells.rows(), control)?.into())
}

/// The rim of a mesh and a tolerance, with which a query just outside it finds a cell too.
pub type Slack = Option<(Indices, f64)>;

pub fn with_slack<const D: usize, const N: usize>(
    mut found: Vec<u32>,
    arrays: (&[[f64; D]], &[[u32; N]]),
    queries: &Floats,
    slack: Slack,
    control: Control,
) -> Result<Indices, Failure> {
    if let Some((rim, tolerance)) = slack {
        affine::find_nearly(arrays, (&rim.0, tolerance), queries.rows(), &mut found, control)?;
    }
    Ok(Indices(found))
}

/// Evaluates one expression over the mesh of a [`Triangulation`], on the pool.
macro_rules! ask {
    ($py:ident, $subject:expr, |$mesh:ident, $control:ident| $body:expr) => {{
        let shared = $subject.0.clone();
        pool::run($py, move |run| {
            let $control = run.control;
            Ok(either!(&shared, $mesh => $body))
        })
    }};
}

#[pyclass(module = "delone._core")]
pub struct Triangulation(pub Mesh);

#[pymethods]
impl Triangulation {
    #[staticmethod]
    fn build(
        py: Python,
        ndim: usize,
        points: Floats,
        weights: Option<Floats>,
        options: BuildParts,
    ) -> PyResult<Self> {
        pool::run(py, move |run| {
            let (options, weights) = (options.assemble()?, weights.as_ref().map(|all| &all.0[..]));
            Ok(Self(match ndim {
                2 => Mesh::Plane(options.build(into_rows(points.0)?, weights, run)?.into()),
                _ => Mesh::Space(options.build(into_rows(points.0)?, weights, run)?.into()),
            }))
        })
    }

    #[staticmethod]
    fn restore(
        py: Python,
        ndim: usize,
        points: Floats,
        weights: Option<Floats>,
        cells: Indices,
    ) -> PyResult<Self> {
        let weights = weights.map(|weights| weights.0);
        pool::run(py, move |run| {
            Ok(Self(match ndim {
                2 => Mesh::Plane(restored(points, weights, &cells, run.control)?),
                _ => Mesh::Space(restored(points, weights, &cells, run.control)?),
            }))
        })
    }

    /// The same mesh, which later insertions into this one leave alone.
    fn snapshot(&self) -> Self {
        Self(self.0.clone())
    }

    fn insert(&mut self, py: Python, points: Floats, weights: Option<Floats>) -> PyResult<()> {
        let weights = weights.map(|weights| weights.0);
        let is_short = points.0.len() <= SHORT_EDIT * self.ndim();
        pool::edit(py, &mut self.0, is_short, move |mesh, run| {
            mesh.insert(&points, weights.as_deref(), run.control)
        })
    }

    fn ndim(&self) -> usize {
        if matches!(self.0, Mesh::Plane(_)) { 2 } else { 3 }
    }

    fn dimension(&self) -> Option<usize> {
        either!(&self.0, mesh => mesh.dimension())
    }

    fn stage_counts(&self) -> Option<Counts> {
        either!(&self.0, mesh => mesh.stage_counts().map(parts::counts))
    }

    fn points<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, f64>> {
        either!(&self.0, mesh => view(py, mesh, |mesh| mesh.points().as_flattened()))
    }

    fn weights<'py>(&self, py: Python<'py>) -> PyResult<Option<Array<'py, f64>>> {
        either!(&self.0, mesh => {
            let weights = |_| view(py, mesh, |mesh| mesh.weights().unwrap_or_default());
            mesh.weights().map(weights).transpose()
        })
    }

    fn cells<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, i32>> {
        either!(&self.0, mesh => index_view(py, mesh, |mesh| mesh.cells().as_flattened()))
    }

    fn neighbors<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, i32>> {
        either!(&self.0, mesh => index_view(py, mesh, |mesh| mesh.neighbors().as_flattened()))
    }

    fn duplicates<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, i32>> {
        either!(&self.0, mesh => index_view(py, mesh, |mesh| mesh.duplicates().as_flattened()))
    }

    fn hidden<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, i32>> {
        either!(&self.0, mesh => index_view(py, mesh, |mesh| mesh.hidden()))
    }

    // The mesh makes these two on first use, in parallel: that must happen on the pool.
    fn hull<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, i32>> {
        ask!(py, self, |mesh, control| mesh.hull_with(control)?.len())?;
        either!(&self.0, mesh => index_view(py, mesh, |mesh| mesh.hull().as_flattened()))
    }

    fn vertex_cells<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, i32>> {
        ask!(py, self, |mesh, control| mesh.vertex_cells_with(control)?.len())?;
        either!(&self.0, mesh => index_view(py, mesh, |mesh| mesh.vertex_cells()))
    }

    fn adjacency(&self, py: Python) -> PyResult<(Flat<usize>, Indices)> {
        let (starts, neighbors) = ask!(py, self, |mesh, control| mesh.adjacency_with(control)?)?;
        Ok((Flat(starts), Indices(neighbors)))
    }

    fn transforms(&self, py: Python) -> PyResult<Floats> {
        ask!(py, self, |mesh, control| {
            Flat(mesh.barycentric_transforms_with(control)?.into_flattened().into_flattened())
        })
    }

    fn equations(&self, py: Python) -> PyResult<Floats> {
        ask!(py, self, |mesh, control| Flat(affine::equations(mesh, control)?))
    }

    fn rim(&self, py: Python) -> PyResult<Indices> {
        ask!(py, self, |mesh, control| {
            Indices(affine::rim(mesh.points().len(), mesh.cells(), mesh.neighbors(), control)?)
        })
    }

    fn find_cells(&self, py: Python, queries: Floats, slack: Slack) -> PyResult<Indices> {
        if slack.is_none()
            && let Some(found) = either!(&self.0, mesh => mesh.find_few_cells(queries.rows()))
        {
            return Ok(Indices(found));
        }
        ask!(py, self, |mesh, control| {
            let found = mesh.find_cells_with(queries.rows(), control)?;
            with_slack(found, (mesh.points(), mesh.cells()), &queries, slack, control)?
        })
    }

    fn interpolate(
        &self,
        py: Python,
        values: &Values,
        queries: Floats,
        outside: f64,
        natural: bool,
        origin: Vec<f64>,
    ) -> PyResult<Floats> {
        let (shared, values) = (self.0.clone(), values.0.clone());
        pool::run(py, move |run| {
            let control = run.control;
            let along = |axis: usize| origin.get(axis).copied().unwrap_or(0.0);
            Ok(Flat(match &shared {
                Mesh::Plane(mesh) if natural => mesh.interpolate_natural_around(
                    std::array::from_fn(along),
                    &values,
                    queries.rows(),
                    outside,
                    control,
                ),
                any => either!(any, mesh => {
                    mesh.interpolate_linear_around(std::array::from_fn(along), &values, queries.rows(), outside, control)
                }),
            }?))
        })
    }

    fn nearest(&self, py: Python, queries: Floats) -> PyResult<Indices> {
        ask!(py, self, |mesh, control| Indices(mesh.nearest_all_with(queries.rows(), control)?))
    }

    fn verify(&self, py: Python) -> PyResult<()> {
        ask!(py, self, |mesh, control| mesh.verify_with(control)?.map_err(invalid)?)
    }
}
