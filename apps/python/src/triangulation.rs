//! A triangulation of either dimension.
//!
//! Views and running work hold shares of the mesh. An edit copies a mesh that is shared, so what
//! they see never changes.

use std::sync::Arc;

use delone::predicates::KernelKind;
use delone::{Builder, EditError, StageCounts, Triangulation2, Triangulation3};
use pyo3::prelude::*;

use crate::arrays::{Array, Floats, Indices, Moved, Signed, index_view, view};
use crate::errors::{invalid, of_build};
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
    fn insert(&mut self, points: &Floats, weights: Option<&[f64]>) -> PyResult<()> {
        let added = either!(self, mesh => Arc::make_mut(mesh).insert_all(points.rows(), weights));
        added.map(drop).map_err(of_build)
    }
}

type Counts = Vec<(&'static str, Vec<(&'static str, u64)>)>;

fn named(counts: &StageCounts) -> Counts {
    counts.iter().map(|(predicate, stages)| (predicate.name(), stages.to_vec())).collect()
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
        kernel: &str,
        count_stages: bool,
        memory_limit: Option<usize>,
    ) -> PyResult<Self> {
        let kernel: KernelKind = kernel.parse().map_err(invalid)?;
        pool::run(py, move |stop| {
            let mut builder = Builder::new().kernel(kernel).count_stages(count_stages);
            builder = builder.interrupt(stop);
            if let Some(weights) = &weights {
                builder = builder.weights(&weights.0);
            }
            if let Some(bytes) = memory_limit {
                builder = builder.memory_limit(bytes);
            }
            let mesh = match ndim {
                2 => builder.triangulate(points.into_rows()?).map(Arc::new).map(Mesh::Plane),
                _ => builder.tetrahedralize(points.into_rows()?).map(Arc::new).map(Mesh::Space),
            };
            mesh.map(Self).map_err(of_build)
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
            mesh.map(Self).map_err(|error| match error {
                EditError::Build(error) => of_build(error),
                _ => invalid(error),
            })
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
        either!(&self.0, mesh => mesh.stage_counts().map(named))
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

    fn find_cells(&self, py: Python, queries: Floats) -> PyResult<Signed> {
        let shared = self.0.clone();
        pool::run(py, move |stop| {
            either!(&shared, mesh => {
                pool::in_batches(queries.rows(), stop, |batch| Ok(mesh.find_cells(batch)))
            })
        })
        .map(Signed)
    }

    fn nearest(&self, py: Python, queries: Floats) -> PyResult<Signed> {
        let shared = self.0.clone();
        pool::run(py, move |stop| {
            either!(&shared, mesh => {
                pool::in_batches(queries.rows(), stop, |batch| Ok(mesh.nearest_all(batch)))
            })
        })
        .map(Signed)
    }

    fn verify(&self, py: Python) -> PyResult<()> {
        let shared = self.0.clone();
        pool::run(py, move |_| either!(&shared, mesh => mesh.verify()).map_err(invalid))
    }
}

#[pyfunction]
pub fn verify(
    py: Python,
    ndim: usize,
    points: Floats,
    weights: Option<Floats>,
    cells: Indices,
) -> PyResult<()> {
    pool::run(py, move |_| {
        let verdict = match (ndim, weights) {
            (2, None) => delone::verify::<2, 3>(points.rows(), cells.rows()),
            (_, None) => delone::verify::<3, 4>(points.rows(), cells.rows()),
            (2, Some(w)) => delone::verify_weighted::<2, 3>(points.rows(), &w.0, cells.rows()),
            (_, Some(w)) => delone::verify_weighted::<3, 4>(points.rows(), &w.0, cells.rows()),
        };
        verdict.map_err(invalid)
    })
}
