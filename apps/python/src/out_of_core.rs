//! Jobs from files to files, in tiles on disk.

use std::path::PathBuf;

use delone_workflow::jobs::contour::ContourJob;
use delone_workflow::jobs::mesh::MeshJob;
use delone_workflow::jobs::raster::{Method, RasterJob};
use delone_workflow::out_of_core::OutOfCore;
use delone_workflow::output::{MeshOptions, OutputOptions};
use delone_workflow::plane::PlaneOptions;
use pyo3::prelude::*;

use crate::arrays::nested;
use crate::inputs::AreaParts;
use crate::parts::{self, SelectParts};
use crate::pool;
use crate::read::FileParts;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Common {
    file: FileParts,
    outputs: Vec<PathBuf>,
    ascii: bool,
    scratch: Option<PathBuf>,
    memory_limit: Option<usize>,
    tile_points: Option<usize>,
    duplicates: String,
    select: SelectParts,
    area: AreaParts,
}

#[derive(FromPyObject)]
pub enum Job {
    #[pyo3(from_item_all)]
    Mesh { ndim: usize, boundary: bool },
    #[pyo3(from_item_all)]
    Raster { cell: f64, bounds: Option<[[f64; 2]; 2]>, float32: bool },
    #[pyo3(from_item_all)]
    Contour { interval: f64, base: f64 },
}

/// Returns the report.
#[pyfunction]
pub fn out_of_core(
    py: Python,
    #[pyo3(from_py_with = nested)] common: Common,
    job: Job,
) -> PyResult<String> {
    pool::run(py, move |run| {
        let Common { scratch, memory_limit, tile_points, ascii, .. } = common;
        let (tiles, input) =
            (OutOfCore { scratch, memory_limit, tile_points }, common.file.assemble()?);
        let paths = common.outputs.into_iter().map(parts::file).collect();
        let output = OutputOptions { paths, ascii, ..OutputOptions::default() };
        let (build, select) = (Default::default(), common.select.assemble(false));
        let plane = PlaneOptions {
            duplicates: parts::rule(&common.duplicates)?,
            ..PlaneOptions::default()
        };
        let options = (plane, common.area.assemble()?);
        match job {
            Job::Mesh { ndim, boundary } => {
                let mesh = MeshOptions { boundary, ..MeshOptions::default() };
                let job = MeshJob { build, select, simplify: None, mesh, output };
                if ndim == 2 {
                    tiles.triangulate(&job, input, options, run)
                } else {
                    tiles.tetrahedralize(&job, input, run)
                }
            }
            Job::Raster { cell, bounds: clip, float32: single_precision } => {
                let job = RasterJob {
                    cell,
                    method: Method::Linear,
                    single_precision,
                    clip,
                    build,
                    select,
                    output,
                };
                tiles.raster(&job, input, options, run)
            }
            Job::Contour { interval, base } => {
                let job = ContourJob {
                    interval,
                    base,
                    bands: false,
                    simplify: None,
                    build,
                    select,
                    output,
                };
                tiles.contour(&job, input, options, run)
            }
        }?;
        Ok(run.report.to_json().to_string())
    })
}
