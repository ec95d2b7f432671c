//! Constrained and refined meshes.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use delone_meshing::{Builder, Constraints, Domain, Error, Mesh};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Copied, Floats, Indices, Moved, Signed, index_view, view};
use crate::errors::{invalid, of_build};
use crate::pool;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct ConstraintParts {
    segments: Indices,
    segment_markers: Copied<i32>,
    boundaries: Indices,
    boundary_markers: Copied<i32>,
    polygons: Vec<Vec<Indices>>,
    features: Indices,
    holes: Floats,
    /// Rows of x, y, attribute and largest area.
    regions: Floats,
    domain: String,
}

impl ConstraintParts {
    fn assemble(self) -> PyResult<Constraints> {
        let mut all = Constraints::new();
        for (&ends, &marker) in self.segments.rows().iter().zip(&self.segment_markers.0) {
            all.add_segment(ends, marker);
        }
        for (&ends, &marker) in self.boundaries.rows().iter().zip(&self.boundary_markers.0) {
            all.add_boundary(ends, marker);
        }
        for (rings, feature) in self.polygons.into_iter().zip(self.features.0) {
            all.add_polygon(rings.into_iter().map(|ring| ring.0), feature);
        }
        for &hole in self.holes.rows() {
            all.add_hole(hole);
        }
        for &[x, y, attribute, area] in self.regions.rows() {
            all.add_region([x, y], attribute, (area != f64::INFINITY).then_some(area));
        }
        all.set_domain(match self.domain.as_str() {
            "enclosed" => Domain::Enclosed,
            "convex_hull" => Domain::ConvexHull,
            "convex_hull_less_holes" => Domain::ConvexHullLessHoles,
            other => return Err(invalid(format!("no domain is named {other:?}"))),
        });
        Ok(all)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Refinement {
    min_angle: Option<f64>,
    max_area: Option<f64>,
    size: Option<Py<PyAny>>,
    max_added_points: Option<usize>,
}

#[pyfunction]
pub fn triangulate<'py>(
    py: Python<'py>,
    points: Floats,
    constraints: ConstraintParts,
    refinement: Refinement,
    columns: Vec<Floats>,
) -> PyResult<Bound<'py, PyDict>> {
    let (mesh, columns, min_angle) = pool::run(py, move |stop| {
        let Refinement { min_angle, max_area, size, max_added_points } = refinement;
        let raised = OnceLock::new();
        // NaN is no size, and so ends the refinement.
        let size = size.map(|size| {
            let raised = &raised;
            move |[x, y]: [f64; 2]| {
                if stop.load(Relaxed) || raised.get().is_some() {
                    return f64::NAN;
                }
                let answer = Python::try_attach(|py| size.call1(py, (x, y))?.extract::<f64>(py));
                answer.and_then(|size| size.map_err(|e| raised.set(e)).ok()).unwrap_or(f64::NAN)
            }
        });
        let mut builder = Builder::new().delaunay(delone::Builder::new().interrupt(stop));
        builder = min_angle.into_iter().fold(builder, Builder::min_angle);
        builder = max_area.into_iter().fold(builder, Builder::max_area);
        builder = max_added_points.into_iter().fold(builder, Builder::max_added_points);
        builder = size.iter().fold(builder, |builder, size| builder.size(size));
        let mesh = builder.triangulate(points.into_rows()?, &constraints.assemble()?);
        drop(size);
        let mesh = raised.into_inner().map_or(mesh.map_err(of_meshing), Err)?;
        let extend = |column: &Floats| mesh.interpolate(&column.0).map(Moved).map_err(of_meshing);
        let columns = columns.iter().map(extend).collect::<PyResult<Vec<_>>>()?;
        let min_angle = mesh.min_angle();
        Ok((Arc::new(mesh), columns, min_angle))
    })?;
    let parts = parts_of(py, &mesh)?;
    parts.set_item("columns", columns)?;
    parts.set_item("min_angle", min_angle)?;
    Ok(parts)
}

fn parts_of<'py>(py: Python<'py>, mesh: &Arc<Mesh>) -> PyResult<Bound<'py, PyDict>> {
    let parts = PyDict::new(py);
    let indices =
        |name, part: fn(&Mesh) -> &[u32]| parts.set_item(name, index_view(py, mesh, part)?);
    indices("cells", |mesh| mesh.cells().as_flattened())?;
    indices("neighbors", |mesh| mesh.neighbors().as_flattened())?;
    indices("duplicates", |mesh| mesh.duplicates().as_flattened())?;
    indices("segments", |mesh| mesh.segments().as_flattened())?;
    indices("cell_features", |mesh| mesh.cell_features().unwrap_or_default())?;
    parts.set_item("points", view(py, mesh, |mesh| mesh.points().as_flattened())?)?;
    parts.set_item("segment_markers", view(py, mesh, Mesh::segment_markers)?)?;
    let attributes = view(py, mesh, |mesh| mesh.cell_attributes().unwrap_or_default())?;
    parts.set_item("cell_attributes", attributes)?;
    let (quality, repairs) = (mesh.quality(), mesh.repairs());
    parts.set_item("sharp_corners", Signed(quality.sharp_corners.clone()))?;
    parts.set_item("shielded_cells", Signed(quality.shielded_cells.clone()))?;
    parts.set_item("unresolved_cells", Signed(quality.unresolved_cells.clone()))?;
    let repairs = vec![
        ("zero_length", repairs.zero_length),
        ("overlaps", repairs.overlaps),
        ("points_on_segments", repairs.points_on_segments),
        ("crossings", repairs.crossings),
        ("snaps", repairs.snaps),
        ("points_outside", repairs.points_outside),
        ("segments_outside", repairs.segments_outside),
        ("stray_seeds", repairs.stray_seeds),
    ];
    parts.set_item("repairs", repairs)?;
    Ok(parts)
}

fn of_meshing(error: Error) -> PyErr {
    match error {
        Error::Delaunay(error) => of_build(error),
        _ => invalid(error),
    }
}

#[pyfunction]
pub fn verify_constrained(
    py: Python,
    points: Floats,
    cells: Indices,
    constraints: ConstraintParts,
) -> PyResult<()> {
    pool::run(py, move |_| {
        delone_meshing::verify(points.rows(), cells.rows(), &constraints.assemble()?)
            .map_err(invalid)
    })
}
