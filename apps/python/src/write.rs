//! Writing files. A write that fails or is interrupted leaves existing files as they were.

use std::path::PathBuf;

use delone_io::write::{Format, MeshView, Options, Transaction, WriteError};
use delone_io::{Attribute, ValueKind};
use pyo3::prelude::*;

use crate::arrays::{Copied, Floats, Indices};
use crate::errors::{invalid, of_system};
use crate::pool;
use crate::read::DTYPES;

/// Name, dtype and values.
type Column = (String, String, Floats);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct OutputParts {
    ndim: usize,
    points: Floats,
    z: Option<Floats>,
    /// The corners of a cell, and all cells.
    cells: Option<(usize, Indices)>,
    point_attributes: Vec<Column>,
    cell_attributes: Vec<Column>,
    segments: Indices,
    markers: Copied<i32>,
    crs: Option<String>,
}

#[pyfunction]
pub fn write(
    py: Python,
    path: PathBuf,
    format: Option<&str>,
    parts: OutputParts,
    ascii: bool,
    recentre: bool,
) -> PyResult<()> {
    let format = format.map_or_else(|| Format::from_path(&path), Format::from_name);
    let (format, mut options) = (format.map_err(of_write)?, Options::default());
    options.ascii = ascii;
    let mut transaction = Transaction::new();
    let canceller = transaction.canceller();
    let written = pool::run(py, move |_| {
        let [on_points, on_cells] = [parts.point_attributes, parts.cell_attributes].map(attributes);
        let mut mesh = match parts.ndim {
            2 => MeshView::planar(parts.points.rows(), parts.z.as_ref().map(|z| &z.0[..])),
            _ => MeshView::spatial(parts.points.rows()),
        };
        mesh = match &parts.cells {
            None => mesh,
            Some((2, cells)) => mesh.with_cells::<2>(cells.rows()),
            Some((3, cells)) => mesh.with_cells::<3>(cells.rows()),
            Some((_, cells)) => mesh.with_cells::<4>(cells.rows()),
        };
        mesh = mesh.with_point_attributes(&on_points).with_cell_attributes(&on_cells);
        mesh = mesh.with_segments(parts.segments.rows(), &parts.markers.0);
        mesh = mesh.with_crs(parts.crs.as_deref());
        if recentre {
            mesh = mesh.with_shift(mesh.centering_shift());
        }
        for (path, format) in format.files(&path, mesh.shape()) {
            transaction.write(&path, |out| format.write(&mesh, options, out)).map_err(of_write)?;
        }
        transaction.commit().map_err(of_write)
    });
    written.inspect_err(|_| canceller.cancel())
}

fn attributes(columns: Vec<Column>) -> Vec<Attribute> {
    let attribute = |(name, dtype, values): Column| {
        let kind = DTYPES.iter().find(|known| known.1 == dtype);
        Attribute::new(name, kind.map_or(ValueKind::F64, |known| known.0), values.0)
    };
    columns.into_iter().map(attribute).collect()
}

fn of_write(error: WriteError) -> PyErr {
    match &error {
        WriteError::File { cause, .. } | WriteError::Io(cause) => of_system(cause.kind(), &error),
        _ => invalid(error),
    }
}
