//! Constrained and refined meshes.

use std::sync::{Arc, OnceLock};

use delone_meshing::Mesh;
use delone_workflow::input::Input;
use delone_workflow::jobs::mesh::MeshJob;
use delone_workflow::plane::{Plane, PlaneMesh};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Moved, Signed, index_view, view};
use crate::parts::{self, BuildParts, ConstraintsOut, DatasetParts, PlaneParts};
use crate::pool;

/// The smallest angle, the largest area and the size function.
type Bounds = (Option<f64>, Option<f64>, Option<Py<PyAny>>);

#[pyfunction]
pub fn triangulate<'py>(
    py: Python<'py>,
    points: DatasetParts,
    plane: PlaneParts,
    bounds: Bounds,
    build: BuildParts,
) -> PyResult<Bound<'py, PyDict>> {
    let ((min_angle, max_area, size), raised) = (bounds, Arc::new(OnceLock::new()));
    let slot = raised.clone();
    let built = pool::run(py, move |run| {
        let control = run.control;
        // NaN is no size, and so ends the refinement.
        let size = size.map(|size| {
            move |[x, y]: [f64; 2]| {
                if control.check().is_err() || slot.get().is_some() {
                    return f64::NAN;
                }
                let answer = Python::try_attach(|py| size.call1(py, (x, y))?.extract::<f64>(py));
                answer.and_then(|size| size.map_err(|e| slot.set(e)).ok()).unwrap_or(f64::NAN)
            }
        });
        let mut options = plane.assemble()?;
        options.is_always_constrained = true;
        (options.refine.min_angle, options.refine.max_area) = (min_angle, max_area);
        options.refine.size = size.as_ref().map(|size| size as _);
        let job = MeshJob { build: build.assemble()?, ..MeshJob::default() };
        let Plane { mesh, values, substitutes } =
            job.triangulate(Input::Arrays(points.assemble()?), options, run)?;
        let PlaneMesh::Constrained(whole) = mesh else { unreachable!("it was asked for") };
        Ok((whole.mesh.min_angle(), whole, values, substitutes))
    });
    let (min_angle, whole, values, substitutes) =
        raised.get().map_or(built, |error| Err(error.clone_ref(py)))?;
    let parts = parts_of(py, &Arc::new(whole.mesh))?;
    parts.set_item("min_angle", min_angle)?;
    parts.set_item("z", values.z.map(Moved))?;
    parts.set_item("attributes", parts::columns(values.attributes))?;
    parts.set_item("substitutes", substitutes.map(Signed))?;
    parts.set_item("constraints", ConstraintsOut::from(whole.linework))?;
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
    parts.set_item("input_count", mesh.input_count())?;
    parts.set_item("stage_counts", mesh.stage_counts().map(parts::counts))?;
    Ok(parts)
}
