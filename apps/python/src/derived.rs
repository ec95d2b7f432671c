//! What is computed from a triangulation: interpolated values, shapes and Voronoi cells.

use std::sync::Arc;

use delone::{Shape, VoronoiCell, VoronoiError};
use pyo3::prelude::*;

use crate::arrays::{Array, Floats, Moved, Signed, view};
use crate::errors::{invalid, of_build};
use crate::pool;
use crate::triangulation::{Mesh, Triangulation, either};

/// An interpolator's values, copied once rather than at each call.
#[pyclass(frozen, module = "delone._core")]
pub struct Values(Arc<Vec<f64>>);

#[pymethods]
impl Values {
    #[new]
    fn new(values: Floats) -> Self {
        Self(Arc::new(values.0))
    }

    fn array<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, f64>> {
        view(py, &self.0, |values| values)
    }
}

#[pyfunction]
pub fn interpolate(
    py: Python,
    mesh: &Triangulation,
    values: &Values,
    queries: Floats,
    outside: f64,
    natural: bool,
) -> PyResult<Moved<f64>> {
    let (mesh, values) = (mesh.0.clone(), values.0.clone());
    pool::run(py, move |stop| match &mesh {
        Mesh::Plane(mesh) if natural => pool::in_batches(queries.rows(), stop, |batch| {
            mesh.interpolate_natural(&values, batch, outside).map_err(invalid)
        }),
        any => either!(any, mesh => pool::in_batches(queries.rows(), stop, |batch| {
            mesh.interpolate_linear(&values, batch, outside).map_err(invalid)
        })),
    })
    .map(Moved)
}

#[derive(IntoPyObject)]
pub struct ShapeParts {
    alpha: Option<f64>,
    kept: Moved<bool>,
    cells: Signed,
    neighbors: Signed,
    boundary: Signed,
    polygons: Option<Vec<Vec<Signed>>>,
}

#[pyfunction]
pub fn shape(
    py: Python,
    mesh: &Triangulation,
    alpha: Option<f64>,
    auto_alpha: bool,
    max_edge: Option<f64>,
) -> PyResult<ShapeParts> {
    let mesh = mesh.0.clone();
    pool::run(py, move |_| {
        Ok(either!(&mesh, mesh => {
            let mut shape = mesh.shape();
            let alpha = if auto_alpha { shape.auto_alpha() } else { alpha };
            shape = alpha.into_iter().fold(shape, Shape::alpha);
            shape = max_edge.into_iter().fold(shape, Shape::max_edge);
            ShapeParts {
                alpha,
                kept: Moved(shape.kept().to_vec()),
                cells: Signed(shape.cells().into_flattened()),
                neighbors: Signed(shape.neighbors().into_flattened()),
                boundary: Signed(shape.boundary().into_flattened()),
                polygons: shape.outlines(),
            }
        }))
    })
}

trait Outlines {
    fn outlines(&self) -> Option<Vec<Vec<Signed>>> {
        None
    }
}

impl Outlines for Shape<'_, 3, 4> {}

impl Outlines for Shape<'_, 2, 3> {
    fn outlines(&self) -> Option<Vec<Vec<Signed>>> {
        let polygons = self.polygons().into_iter();
        Some(polygons.map(|rings| rings.into_iter().map(Signed).collect()).collect())
    }
}

/// The faces of cell i are `cell_starts[i]..cell_starts[i + 1]`. In 2D a face has one entry in
/// `corners`, its start; in 3D `face_starts` divides them.
#[derive(IntoPyObject)]
pub struct VoronoiParts {
    bounds: Moved<f64>,
    vertices: Moved<f64>,
    measures: Moved<f64>,
    cell_starts: Moved<usize>,
    across: Signed,
    face_starts: Moved<usize>,
    corners: Signed,
}

#[pyfunction]
pub fn voronoi(py: Python, mesh: &Triangulation, bounds: Option<Floats>) -> PyResult<VoronoiParts> {
    let mesh = mesh.0.clone();
    pool::run(py, move |_| match &mesh {
        Mesh::Plane(mesh) => {
            list_cells(mesh, bounds, |cell, parts| parts.corners.0.extend(cell.polygon()))
        }
        Mesh::Space(mesh) => list_cells(mesh, bounds, |cell, parts| {
            for face in cell.faces() {
                parts.corners.0.extend(face);
                parts.face_starts.0.push(parts.corners.0.len());
            }
        }),
    })
}

fn list_cells<const D: usize, const N: usize>(
    mesh: &delone::Triangulation<D, N>,
    bounds: Option<Floats>,
    add_corners: fn(VoronoiCell<D>, &mut VoronoiParts),
) -> PyResult<VoronoiParts> {
    let diagram = match bounds.as_ref().map(Floats::rows) {
        Some(&[low, high]) => mesh.voronoi_in(low, high),
        _ => mesh.voronoi(),
    };
    let diagram = diagram.map_err(|error| match error {
        VoronoiError::Build(error) => of_build(error),
        _ => invalid(error),
    })?;
    let mut parts = VoronoiParts {
        bounds: Moved(diagram.bounds().concat()),
        vertices: Moved(diagram.vertices().as_flattened().to_vec()),
        measures: Moved(Vec::new()),
        cell_starts: Moved(vec![0]),
        across: Signed(Vec::new()),
        face_starts: Moved(vec![0]),
        corners: Signed(Vec::new()),
    };
    for cell in diagram.cells() {
        parts.measures.0.push(cell.measure());
        parts.across.0.extend(cell.across());
        parts.cell_starts.0.push(parts.across.0.len());
        add_corners(cell, &mut parts);
    }
    Ok(parts)
}
