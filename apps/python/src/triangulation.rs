//! A triangulation of either dimension.
//!
//! Views and running work hold shares of the mesh. An edit copies a mesh that is shared, so what
//! they see never changes.

use std::sync::Arc;

use delone::{Triangulation2, Triangulation3};
use delone_workflow::{Failure, affine};
use pyo3::prelude::*;

use crate::arrays::{Array, Floats, Indices, Moved, Signed, index_view, view};
use crate::front::invalid;
use crate::parts::{self, BuildParts, Counts};
use crate::pool;

/// Up to this many points go in too quickly to need Ctrl-C, and so need no copy to fall back on.
const SHORT_INSERTION: usize = 1 << 14;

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
    fn insert(&mut self, points: &Floats, weights: Option<&[f64]>) -> Result<(), Failure> {
        let added = either!(self, mesh => Arc::make_mut(mesh).insert_all(points.rows(), weights));
        Ok(added.map(drop)?)
    }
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
                2 => Mesh::Plane(options.build(points.into_rows()?, weights, run)?.into()),
                _ => Mesh::Space(options.build(points.into_rows()?, weights, run)?.into()),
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
        pool::run(py, move |_| {
            let mesh = match ndim {
                2 => Triangulation2::restore(points.into_rows()?, weights, &[], cells.rows())
                    .map(|mesh| Mesh::Plane(Arc::new(mesh))),
                _ => Triangulation3::restore(points.into_rows()?, weights, &[], cells.rows())
                    .map(|mesh| Mesh::Space(Arc::new(mesh))),
            };
            Ok(Self(mesh?))
        })
    }

    /// The same mesh, which later insertions into this one leave alone.
    fn snapshot(&self) -> Self {
        Self(self.0.clone())
    }

    fn insert(&mut self, py: Python, points: Floats, weights: Option<Floats>) -> PyResult<()> {
        let weights = weights.map(|weights| weights.0);
        if points.0.len() <= SHORT_INSERTION * self.ndim() {
            return pool::finish(py, || self.0.insert(&points, weights.as_deref()));
        }
        let mut copy = self.0.clone();
        self.0 = pool::run(py, move |_| copy.insert(&points, weights.as_deref()).map(|()| copy))?;
        Ok(())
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
        let shared = self.0.clone();
        pool::run(py, move |_| Ok(either!(&shared, mesh => mesh.hull().len())))?;
        either!(&self.0, mesh => index_view(py, mesh, |mesh| mesh.hull().as_flattened()))
    }

    fn vertex_cells<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, i32>> {
        let shared = self.0.clone();
        pool::run(py, move |_| Ok(either!(&shared, mesh => mesh.vertex_cells().len())))?;
        either!(&self.0, mesh => index_view(py, mesh, |mesh| mesh.vertex_cells()))
    }

    fn adjacency(&self, py: Python) -> PyResult<(Moved<usize>, Signed)> {
        let shared = self.0.clone();
        let lists = pool::run(py, move |_| Ok(either!(&shared, mesh => mesh.adjacency())))?;
        Ok((Moved(lists.0), Signed(lists.1)))
    }

    fn transforms(&self, py: Python) -> PyResult<Moved<f64>> {
        let shared = self.0.clone();
        pool::run(py, move |run| {
            Ok(Moved(
                either!(&shared, mesh => affine::transforms(mesh, run.control)?.into_flattened().into_flattened()),
            ))
        })
    }

    fn equations(&self, py: Python) -> PyResult<Moved<f64>> {
        let shared = self.0.clone();
        pool::run(py, move |run| {
            Ok(Moved(either!(&shared, mesh => affine::equations(mesh, run.control)?)))
        })
    }

    fn rim(&self, py: Python) -> PyResult<Signed> {
        let shared = self.0.clone();
        pool::run(py, move |_| Ok(Signed(either!(&shared, mesh => affine::rim(mesh)?))))
    }

    /// With the rim and a tolerance, a query just outside the hull finds a cell too.
    fn find_cells(
        &self,
        py: Python,
        queries: Floats,
        slack: Option<(Indices, f64)>,
    ) -> PyResult<Signed> {
        let shared = self.0.clone();
        pool::run(py, move |run| {
            either!(&shared, mesh => {
                let queries = queries.rows();
                let mut found = pool::in_batches(queries, run.control, |batch| Ok(mesh.find_cells(batch)))?;
                if let Some((rim, tolerance)) = slack {
                    affine::find_nearly(mesh, (&rim.0, tolerance), queries, &mut found, run.control)?;
                }
                Ok(Signed(found))
            })
        })
    }

    fn nearest(&self, py: Python, queries: Floats) -> PyResult<Signed> {
        let shared = self.0.clone();
        pool::run(py, move |run| {
            either!(&shared, mesh => {
                pool::in_batches(queries.rows(), run.control, |batch| Ok(mesh.nearest_all(batch)))
            })
        })
        .map(Signed)
    }

    fn verify(&self, py: Python) -> PyResult<()> {
        let shared = self.0.clone();
        pool::run(py, move |_| either!(&shared, mesh => mesh.verify()).map_err(invalid))
    }
}
