//! The jobs whose results are plain values.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use delone_workflow::jobs::experiment::{Event, ExperimentJob};
use delone_workflow::jobs::generate::GenerateJob;
use delone_workflow::jobs::verify::{Subject, VerifyJob};
use delone_workflow::output::OutputOptions;
use delone_workflow::solid::MendOptions;
use pyo3::prelude::*;

use crate::arrays::{Flat, Floats, Indices, into_rows, nested};
use crate::inputs::PlaneParts;
use crate::parts::{self, DatasetParts};
use crate::pool;
use crate::read::FileParts;
use crate::solid::ShellParts;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct CheckParts {
    tolerance: f64,
    no_poly: bool,
    has_outline: bool,
    shell: Option<ShellParts>,
    close: bool,
}

/// Checks either a `file` or `arrays`. The breaklines of `plane` are the constraints, after the
/// outline if it has one.
#[pyfunction]
pub fn verify(
    py: Python,
    file: Option<FileParts>,
    #[pyo3(from_py_with = nested)] arrays: Option<(DatasetParts, Indices)>,
    #[pyo3(from_py_with = nested)] plane: PlaneParts,
    #[pyo3(from_py_with = nested)] check: CheckParts,
) -> PyResult<()> {
    let CheckParts { tolerance, no_poly, has_outline, shell, close } = check;
    pool::run(py, move |run| {
        let subject = match arrays {
            Some((points, cells)) if points.ndim == 2 => {
                Subject::Triangles(points.assemble()?, into_rows(cells.0)?)
            }
            Some((points, cells)) => Subject::Tetrahedra(points.assemble()?, into_rows(cells.0)?),
            None => Subject::File(file.map(FileParts::assemble).transpose()?.unwrap_or_default()),
        };
        let mut plane = plane.assemble()?;
        let job = VerifyJob {
            outline: has_outline.then(|| plane.breaklines.remove(0)),
            shell: shell.map(ShellParts::assemble).transpose()?,
            mend: MendOptions { snap: plane.snap, close },
            constraints: plane.breaklines,
            no_poly,
            domain: plane.domain,
            tolerance,
            report: None,
        };
        job.run(subject, run).map(drop)
    })
}

/// Returns the dimension and the coordinates.
#[pyfunction]
pub fn generate(py: Python, kind: String, count: usize, seed: u64) -> PyResult<(usize, Floats)> {
    let job = GenerateJob { kind, count, seed, output: OutputOptions::default() };
    pool::run(py, move |run| job.run(run).map(|(ndim, points)| (ndim, Flat(points))))
}

/// Returns the tables.
#[pyfunction]
pub fn experiment(
    py: Python,
    name: String,
    scale: f64,
    seed: u64,
    models: Vec<(Option<String>, PathBuf)>,
    folder: Option<PathBuf>,
) -> PyResult<Vec<String>> {
    let models = models.into_iter().map(|(role, path)| (role, parts::file(path))).collect();
    let job = ExperimentJob { name, scale, seed, models, folder };
    pool::run(py, move |run| {
        let tables = Mutex::new(Vec::new());
        let keep = |event: Event| {
            if let Event::Tables(text) = event {
                tables.lock().unwrap_or_else(PoisonError::into_inner).push(text.to_owned());
            }
            Ok(())
        };
        job.run(&keep, run)?;
        Ok(tables.into_inner().unwrap_or_else(PoisonError::into_inner))
    })
}
