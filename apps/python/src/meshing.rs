//! Constrained and refined meshes, which are shared and edited as triangulations are.

use delone_meshing::Mesh as Core;
use delone_workflow::input::Input;
use delone_workflow::jobs::mesh::MeshJob;
use delone_workflow::linework::Linework;
use delone_workflow::plane::{Editable, Plane, PlaneMesh, RefineOptions};
use delone_workflow::{Failure, Run, affine, report};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Flat, Floats, Indices, Values, index_view, into_rows, nested, view};
use crate::callbacks;
use crate::front::{exception, invalid};
use crate::inputs::{AreaParts, PlaneParts};
use crate::parts::{self, BuildParts, ConstraintParts, Counts, DatasetParts, ValueParts};
use crate::pool::{self, SHORT_EDIT};
use crate::triangulation::{Slack, with_slack};

/// So many segments cannot cross each other often enough to need Ctrl-C.
const FEW_SEGMENTS: usize = SHORT_EDIT.isqrt();

/// The smallest angle, the largest area, the longest edge, the size function and the budget of points.
type Bounds = (Option<f64>, Option<f64>, Option<f64>, Option<Py<PyAny>>, Option<usize>);

/// [`pool::run`] for work with `bounds`.
fn run_within<T: Send + 'static>(
    py: Python,
    (min_angle, max_area, edge_length, size, max_added_points): Bounds,
    work: impl FnOnce(RefineOptions, &mut Run) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    callbacks::run_with_size(py, size, move |size, run| {
        work(
            RefineOptions {
                min_angle,
                max_area,
                edge_length,
                cell_areas: None,
                size,
                max_added_points,
            },
            run,
        )
    })
}

/// Also says whether the command would have made a plain triangulation.
#[pyfunction]
pub fn triangulate(
    py: Python,
    #[pyo3(from_py_with = nested)] points: DatasetParts,
    #[pyo3(from_py_with = nested)] plane: PlaneParts,
    #[pyo3(from_py_with = nested)] area: AreaParts,
    simplify: Option<f64>,
    bounds: Bounds,
    build: BuildParts,
) -> PyResult<(Mesh, ValueParts, Option<Counts>, bool)> {
    run_within(py, bounds, move |refine, run| {
        let mut options = plane.assemble()?;
        (options.refine, options.is_always_constrained) = (refine, true);
        let (job, rule) = (
            MeshJob { build: build.assemble()?, simplify, ..MeshJob::default() },
            options.duplicates,
        );
        let (dataset, area) = (points.assemble()?, area.assemble()?);
        let is_whole = simplify.is_none() && !area.are_set() && options.flatten.is_empty();
        let is_plain = is_whole && options.are_plain(dataset.linework.as_ref());
        let plane = job.triangulate(Input::Arrays(dataset), options, area, run)?;
        let Some(Plane { mesh: PlaneMesh::Constrained(mesh), linework, values, .. }) = plane else {
            unreachable!("it was asked for")
        };
        let counts = mesh.stage_counts().map(parts::counts);
        Ok((
            Mesh(Editable::new(*mesh, linework, rule)),
            parts::values_out(values),
            counts,
            is_plain,
        ))
    })
}

#[pyclass(module = "delone._core")]
pub struct Mesh(Editable);

impl Mesh {
    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&Editable, &mut Run) -> Result<T, Failure> + Send + 'static,
    ) -> PyResult<T> {
        let shared = self.0.clone();
        pool::run(py, move |run| work(&shared, run))
    }
}

#[pymethods]
impl Mesh {
    /// From the `bytes` of a mesh; or else from its points, the count of input points and its cells.
    #[staticmethod]
    fn restore(
        py: Python,
        bytes: Option<Flat<u8>>,
        arrays: Option<(Floats, usize, Indices)>,
        #[pyo3(from_py_with = nested)] constraints: ConstraintParts,
        rule: String,
    ) -> PyResult<Self> {
        pool::run(py, move |run| {
            let linework = constraints.assemble()?;
            let mesh = match arrays {
                Some((points, inputs, cells)) => Core::from_cells_with(
                    into_rows(points.0)?,
                    inputs,
                    cells.rows(),
                    &linework.to_constraints(run.control)?,
                    run.control,
                ),
                None => Core::from_bytes_with(&bytes.map_or(Vec::new(), |it| it.0), run.control),
            };
            Ok(Self(Editable::new(mesh?, linework, parts::rule(&rule)?)))
        })
    }

    fn to_bytes(&self, py: Python) -> PyResult<Flat<u8>> {
        self.ask(py, |Editable { mesh, .. }, run| {
            let bytes = 4 * size_of_val(mesh.points()) + 2 * size_of_val(mesh.cells());
            run.control.afford(0, bytes + 100 * mesh.constraints().segment_count())?;
            Ok(Flat(mesh.to_bytes()))
        })
    }

    /// The same mesh, which later edits of this one leave alone.
    fn snapshot(&self) -> Self {
        Self(self.0.clone())
    }

    /// What takes no pass over the mesh.
    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (parts, mesh) = (PyDict::new(py), &self.0.mesh);
        parts.set_item("points", view(py, mesh, |it| it.points().as_flattened())?)?;
        parts.set_item("simplices", index_view(py, mesh, |it| it.cells().as_flattened())?)?;
        parts.set_item("duplicates", index_view(py, mesh, |it| it.duplicates().as_flattened())?)?;
        parts.set_item("removed", index_view(py, mesh, Core::removed)?)?;
        parts.set_item("input_count", mesh.input_count())?;
        Ok(parts)
    }

    fn substitutes(&self, py: Python) -> PyResult<Option<Indices>> {
        self.ask(py, |it, run| Ok(it.substitutes(run.control)?.map(Indices)))
    }

    /// What an edit leaves to be listed again.
    fn lists<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let min_angle = self.ask(py, |it, run| {
            Ok(it.mesh.complete(run.control).map(|()| it.mesh.min_angle())?)
        })?;
        let (parts, mesh) = (PyDict::new(py), &self.0.mesh);
        let indices =
            |name, part: fn(&Core) -> &[u32]| parts.set_item(name, index_view(py, mesh, part)?);
        indices("neighbors", |it| it.neighbors().as_flattened())?;
        indices("segments", |it| it.segments().as_flattened())?;
        let features = |_| index_view(py, mesh, |it| it.cell_features().unwrap_or_default());
        parts.set_item("cell_features", mesh.cell_features().map(features).transpose()?)?;
        let attributes = |_| view(py, mesh, |it| it.cell_attributes().unwrap_or_default());
        parts.set_item("cell_attributes", mesh.cell_attributes().map(attributes).transpose()?)?;
        parts.set_item("segment_markers", view(py, mesh, Core::segment_markers)?)?;
        parts.set_item("min_angle", min_angle)?;
        let quality = mesh.quality().clone();
        parts.set_item("sharp_corners", Indices(quality.sharp_corners))?;
        parts.set_item("shielded_cells", Indices(quality.shielded_cells))?;
        parts.set_item("unresolved_cells", Indices(quality.unresolved_cells))?;
        parts.set_item("repairs", report::repairs(mesh.repairs()))?;
        Ok(parts)
    }

    fn constraints(&self, py: Python) -> PyResult<ConstraintParts> {
        self.ask(py, |Editable { linework, .. }, run| {
            run.control.afford(0, linework.bytes())?;
            ConstraintParts::of(Linework::clone(linework), run.control)
        })
    }

    fn values(&self, py: Python) -> PyResult<ValueParts> {
        self.ask(py, |it, run| it.values(run.control).map(parts::values_out))
    }

    fn set_values(&mut self, py: Python, values: ValueParts) -> PyResult<()> {
        pool::edit(py, &mut self.0, false, |it, run| {
            it.set_values(parts::values(values)?, run.control)
        })
    }

    fn rim(&self, py: Python) -> PyResult<Indices> {
        self.ask(py, |Editable { mesh, .. }, run| {
            mesh.complete(run.control)?;
            Ok(Indices(affine::rim(
                mesh.points().len(),
                mesh.cells(),
                mesh.neighbors(),
                run.control,
            )?))
        })
    }

    fn find_cells(&self, py: Python, queries: Floats, slack: Slack) -> PyResult<Indices> {
        if slack.is_none()
            && let Some(found) = self.0.mesh.find_few_cells(queries.rows())
        {
            return Ok(Indices(found));
        }
        self.ask(py, move |Editable { mesh, .. }, run| {
            let found = mesh.find_cells_with(queries.rows(), run.control)?;
            with_slack(found, (mesh.points(), mesh.cells()), &queries, slack, run.control)
        })
    }

    fn interpolate(
        &self,
        py: Python,
        values: &Values,
        queries: Floats,
        outside: f64,
    ) -> PyResult<Floats> {
        let values = values.0.clone();
        self.ask(py, move |it, run| {
            let chosen = it.at_vertices(&values, run.control)?;
            let values = chosen.as_ref().unwrap_or(&values);
            Ok(Flat(it.mesh.interpolate_linear_with(
                values,
                queries.rows(),
                outside,
                run.control,
            )?))
        })
    }

    /// `columns` has one after the other, each with a value for every point.
    fn fill_in(&self, py: Python, mut columns: Floats, added: Indices) -> PyResult<Floats> {
        self.ask(py, move |it, run| {
            for column in columns.0.chunks_mut(it.mesh.points().len()) {
                it.fill_in(column, &added.0, run.control)?;
            }
            Ok(Flat(columns.0))
        })
    }

    fn verify(&self, py: Python) -> PyResult<()> {
        self.ask(py, |it, run| {
            it.mesh.verify_with(it.mesh.constraints(), run.control)?.map_err(invalid)
        })
    }

    fn insert(&mut self, py: Python, points: Floats, values: ValueParts) -> PyResult<Indices> {
        pool::edit(py, &mut self.0, points.0.len() <= 2 * SHORT_EDIT, move |it, run| {
            it.insert(points.rows(), parts::values(values)?, run).map(Indices)
        })
    }

    fn remove(&mut self, py: Python, points: Indices) -> PyResult<()> {
        pool::edit(py, &mut self.0, points.0.len() <= SHORT_EDIT, move |it, run| {
            it.remove(&points.0, run)
        })
    }

    fn add_constraints(
        &mut self,
        py: Python,
        #[pyo3(from_py_with = nested)] more: ConstraintParts,
    ) -> PyResult<Indices> {
        let more = more.assemble().map_err(exception)?;
        let is_short = more.segments.len() <= FEW_SEGMENTS && more.has_only_segments();
        pool::edit(py, &mut self.0, is_short, move |it, run| it.add(more, run).map(Indices))
    }

    fn remove_segments(&mut self, py: Python, ends: Indices) -> PyResult<()> {
        pool::edit(py, &mut self.0, ends.0.len() <= 2 * FEW_SEGMENTS, move |it, run| {
            it.remove_segments(ends.rows(), run)
        })
    }

    fn refine(
        &mut self,
        py: Python,
        bounds: Bounds,
        cell_areas: Option<Floats>,
    ) -> PyResult<Indices> {
        let shared = self.0.clone();
        let added;
        (self.0, added) = run_within(py, bounds, move |options, run| {
            let cell_areas = cell_areas.as_ref().map(|areas| &areas.0[..]);
            shared.refined(RefineOptions { cell_areas, ..options }, run)
        })?;
        Ok(Indices(added))
    }
}
