//! Grids and contours.

use delone_workflow::jobs::contour::{ContourJob, Features};
use delone_workflow::jobs::raster::{Method, Raster, RasterJob};
use delone_workflow::output::OutputOptions;
use pyo3::prelude::*;

use crate::arrays::{Flat, Floats, into_rows, nested};
use crate::front::named;
use crate::inputs::{AreaParts, InputParts, PlaneParts};
use crate::parts::{self, BuildParts, SelectParts};
use crate::pool;

#[derive(IntoPyObject)]
pub struct RasterOut {
    heights: Floats,
    columns: usize,
    bounds: [[f64; 2]; 2],
    crs: Option<String>,
    report: String,
}

#[pyfunction]
pub fn raster(
    py: Python,
    #[pyo3(from_py_with = nested)] points: InputParts,
    grid: (f64, String, Option<[[f64; 2]; 2]>, bool),
    #[pyo3(from_py_with = nested)] plane: PlaneParts,
    #[pyo3(from_py_with = nested)] area: AreaParts,
    select: SelectParts,
    build: BuildParts,
) -> PyResult<RasterOut> {
    pool::run(py, move |run| {
        let (cell, method, clip, is_on_the_sphere) = grid;
        let method =
            named("method", &method, &[("linear", Method::Linear), ("natural", Method::Natural)])?;
        let (build, select, output) =
            (build.assemble()?, select.assemble(false), OutputOptions::default());
        let job = RasterJob { cell, method, single_precision: false, clip, build, select, output };
        let (points, plane, area) = (points.assemble()?, plane.assemble()?, area.assemble()?);
        let Raster { grid, heights, crs } = match is_on_the_sphere {
            true => job.on_the_sphere(points, (plane, area), run),
            false => job.run(points, plane, area, run),
        }?;
        let (bounds, report) =
            ([grid.south_west(), grid.north_east()], run.report.to_json().to_string());
        Ok(RasterOut { heights: Flat(heights), columns: grid.columns(), bounds, crs, report })
    })
}

/// The arrays of [`Features`].
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct FeatureParts {
    points: Floats,
    ends: Flat<usize>,
    polygon_ends: Option<Flat<usize>>,
    levels: Vec<Floats>,
    crs: Option<String>,
}

impl FeatureParts {
    pub fn assemble(self) -> Result<Features, delone_workflow::Failure> {
        Ok(Features {
            points: into_rows(self.points.0)?,
            ends: self.ends.0,
            polygon_ends: self.polygon_ends.map(|it| it.0),
            levels: self.levels.into_iter().map(|it| it.0).collect(),
            crs: parts::crs(self.crs),
        })
    }
}

/// `levels` are the interval, the base, whether bands are wanted, and the tolerance. Returns the
/// report too.
#[pyfunction]
pub fn contour(
    py: Python,
    #[pyo3(from_py_with = nested)] points: InputParts,
    levels: (f64, f64, bool, Option<f64>),
    #[pyo3(from_py_with = nested)] plane: PlaneParts,
    #[pyo3(from_py_with = nested)] area: AreaParts,
    select: SelectParts,
    build: BuildParts,
) -> PyResult<(FeatureParts, String)> {
    pool::run(py, move |run| {
        let (interval, base, bands, simplify) = levels;
        let (build, select, output) =
            (build.assemble()?, select.assemble(false), OutputOptions::default());
        let job = ContourJob { interval, base, bands, simplify, build, select, output };
        let found = job.run(points.assemble()?, plane.assemble()?, area.assemble()?, run)?;
        let parts = FeatureParts {
            points: Flat(found.points.into_flattened()),
            ends: Flat(found.ends),
            polygon_ends: found.polygon_ends.map(Flat),
            levels: found.levels.into_iter().map(Flat).collect(),
            crs: found.crs,
        };
        Ok((parts, run.report.to_json().to_string()))
    })
}
