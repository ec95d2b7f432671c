//! Writing files. A write that fails or is interrupted leaves existing files as they were.

use std::path::PathBuf;

use delone::Grid;
use delone_io::write::DiagramCells;
use delone_workflow::jobs::raster::{GridFiles, Raster};
use delone_workflow::jobs::voronoi::{Diagram, DiagramFiles};
use delone_workflow::output::{
    Content, FeatureFiles, Labels, MeshFiles, MeshOptions, OutputOptions,
};
use delone_workflow::{Failure, Run};
use pyo3::prelude::*;

use crate::arrays::{Flat, Floats, Indices, nested};
use crate::diagrams::DiagramParts;
use crate::parts::{self, Column, DatasetParts};
use crate::pool;
use crate::solid::WallParts;
use crate::terrain::FeatureParts;

/// The path, the format, whether it is to be text, and whether VTK is to hold strings.
#[derive(FromPyObject)]
pub struct Target(PathBuf, Option<String>, bool, bool);

impl From<Target> for OutputOptions {
    fn from(Target(path, format, ascii, strings): Target) -> Self {
        Self { paths: vec![parts::file(path)], format, ascii, strings, report: None }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct CellParts {
    corners: usize,
    cells: Indices,
    neighbors: Option<Indices>,
    attributes: Vec<Column>,
    labels: Option<LabelParts>,
    walls: Option<WallParts>,
    removed: Indices,
    recentre: bool,
    boundary: bool,
    drop_unused: bool,
}

/// Those of a whole constrained mesh, and which of its cells are written.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct LabelParts {
    segments: Indices,
    markers: Flat<i32>,
    cell_attributes: Option<Floats>,
    cell_features: Option<Indices>,
    kept: Option<Flat<bool>>,
}

/// Returns the shift.
#[pyfunction]
pub fn write_mesh(
    py: Python,
    target: Target,
    #[pyo3(from_py_with = nested)] points: DatasetParts,
    #[pyo3(from_py_with = nested)] cells: CellParts,
) -> PyResult<Option<[f64; 3]>> {
    pool::run(py, move |run| {
        let write = if points.ndim == 2 { cells_in::<2> } else { cells_in::<3> };
        write(target, points, cells, run).map(|()| run.report.shift)
    })
}

fn cells_in<const D: usize>(
    target: Target,
    points: DatasetParts,
    CellParts {
        corners,
        cells,
        neighbors,
        attributes,
        labels,
        walls,
        removed,
        recentre,
        boundary,
        drop_unused,
    }: CellParts,
    run: &mut Run,
) -> Result<(), Failure> {
    let files = MeshFiles::new(
        &target.into(),
        MeshOptions { recentre, boundary, drop_unused, segments: true },
        D,
        corners,
    )?;
    let dataset = points.assemble::<D>()?;
    let mut content = Content::new(&dataset.points, &dataset.values, &cells.0);
    content.neighbors = neighbors.as_ref().map(|neighbors| &neighbors.0[..]);
    content.on_cells = parts::attributes(attributes)?;
    content.removed = &removed.0;
    content.walls = walls.map(WallParts::assemble).transpose()?;
    if let Some(it) = &labels {
        content.labels = Some(Labels {
            segments: parts::listed(it.segments.rows().iter().copied())?,
            markers: &it.markers.0,
            cell_attributes: it.cell_attributes.as_ref().map(|all| &all.0[..]),
            cell_features: it.cell_features.as_ref().map(|all| &all.0[..]),
            kept: it.kept.as_ref().map(|all| &all.0[..]),
        });
    }
    files.write(content, run)
}

/// `listing` is the least face, and whether measures are written.
#[pyfunction]
pub fn write_diagram(
    py: Python,
    target: Target,
    #[pyo3(from_py_with = nested)] sites: DatasetParts,
    #[pyo3(from_py_with = nested)] diagram: DiagramParts,
    listing: (f64, bool),
) -> PyResult<()> {
    pool::run(py, move |run| {
        let write = if sites.ndim == 2 { diagram_in::<2> } else { diagram_in::<3> };
        write(target, sites, (diagram, listing), run)
    })
}

fn diagram_in<const D: usize>(
    target: Target,
    sites: DatasetParts,
    (diagram, listing): (DiagramParts, (f64, bool)),
    run: &mut Run,
) -> Result<(), Failure>
where
    Diagram<D>: DiagramCells,
{
    let (files, sites) = (DiagramFiles::new(&target.into(), D)?, sites.assemble::<D>()?);
    files.write((&sites.points, &sites.values), &mut diagram.assemble()?, listing, run)
}

#[pyfunction]
pub fn write_features(
    py: Python,
    target: Target,
    #[pyo3(from_py_with = nested)] features: FeatureParts,
) -> PyResult<()> {
    pool::run(py, move |run| features.assemble()?.write(&FeatureFiles::new(&target.into())?, run))
}

#[pyfunction]
pub fn write_grid(
    py: Python,
    target: Target,
    heights: Floats,
    layout: ([f64; 2], f64, usize, usize),
    crs: Option<String>,
    float32: bool,
) -> PyResult<()> {
    pool::run(py, move |run| {
        let (south_west, cell, rows, columns) = layout;
        let grid = Grid::new(south_west, cell, columns, rows)?;
        GridFiles::new(&target.into(), float32)?
            .write(&Raster { grid, heights: heights.0, crs: parts::crs(crs) }, run)
    })
}
