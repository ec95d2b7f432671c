//! Reading files.

use std::path::PathBuf;
use std::str::FromStr;

use delone_io::TextColumn;
use delone_io::read::{Cells, Column, Columns, ParseOptionError};
use delone_workflow::Failure;
use delone_workflow::input::{self, InputFile};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use crate::arrays::{Flat, Floats, Indices};
use crate::front::invalid;
use crate::parts::{self, ConstraintParts};
use crate::pool;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct FileParts {
    /// At least one. With `content` it is only a name.
    paths: Vec<PathBuf>,
    content: Option<String>,
    returns: Option<String>,
    format: Option<String>,
    columns: Option<Vec<String>>,
    weights: Option<String>,
    classes: Vec<u8>,
    delimiter: Option<String>,
    decimal: Option<String>,
    skip_lines: Option<u64>,
    crs: Option<String>,
    z_from: Option<String>,
    keep_withheld: bool,
}

impl FileParts {
    pub fn assemble(self) -> Result<InputFile, Failure> {
        let mut paths = self.paths.into_iter().map(parts::file);
        let mut file =
            InputFile::new(paths.next().ok_or_else(|| invalid("there is no file to read"))?);
        (file.more, file.crs) = (paths.collect(), parts::crs(self.crs));
        file.is_object = self.content.is_some();
        file.content = self.content.map(|text| text.into_bytes().into());
        let options = &mut file.options;
        if let Some(columns) = &self.columns {
            let column = |axis: usize| parse::<Column>("columns", columns.get(axis));
            let (Some(x), Some(y), None) = (column(0)?, column(1)?, columns.get(3)) else {
                return Err(invalid("columns: expected two or three"));
            };
            options.columns = Some(Columns::new(x, y, column(2)?));
        }
        options.format = parse("format", self.format.as_ref())?;
        options.returns = parse("returns", self.returns.as_ref())?;
        options.weights = parse("weights", self.weights.as_ref())?;
        options.delimiter = parse("delimiter", self.delimiter.as_ref())?;
        options.decimal = parse("decimal", self.decimal.as_ref())?;
        (options.classes, options.skip_lines) = (self.classes, self.skip_lines);
        (options.z_from, options.keep_withheld) = (self.z_from, self.keep_withheld);
        Ok(file)
    }
}

fn parse<T>(name: &str, text: Option<&String>) -> Result<Option<T>, Failure>
where
    T: FromStr<Err = ParseOptionError>,
{
    text.map(|text| text.parse().map_err(|error| invalid(format!("{name}: {error}")))).transpose()
}

#[derive(IntoPyObject)]
pub struct InputOut {
    ndim: usize,
    points: Floats,
    attributes: Vec<parts::Column>,
    weights: Option<Floats>,
    constraints: Option<ConstraintParts>,
    /// The corners of a cell, and all cells.
    cells: Option<(usize, Indices)>,
    format: &'static str,
    texts: Vec<TextsOut>,
    crs: Option<String>,
    degrees: Option<&'static str>,
    has_faces: bool,
    periodic_box: Option<parts::BoxParts>,
}

/// Becomes a name and a list.
struct TextsOut(TextColumn);

impl<'py> IntoPyObject<'py> for TextsOut {
    type Target = PyTuple;
    type Output = Bound<'py, PyTuple>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        (&self.0.name, PyList::new(py, self.0.iter())?).into_pyobject(py)
    }
}

#[pyfunction]
pub fn read(py: Python, file: FileParts, is_mesh: bool) -> PyResult<InputOut> {
    pool::run(py, move |run| {
        let file = file.assemble()?;
        let (mut input, cells) = match is_mesh.then(|| file.mesh(run)).transpose()? {
            None => (file.geometry(run)?, None),
            Some(mesh) => match mesh.cells {
                Cells::Triangles(cells) => (mesh.input, Some((3, Indices(cells.into_flattened())))),
                Cells::Tetrahedra(cells) => {
                    (mesh.input, Some((4, Indices(cells.into_flattened()))))
                }
            },
        };
        let has_faces = input.has_faces;
        let (format, weights) =
            (input.format.name(), input.weights.take().map(|it| Flat(it.values)));
        let (ndim, points, values, linework) = match input.cloud.has_z {
            true => input::split::<3>(input, run)
                .map(|it| (3, it.points.into_flattened(), it.values, it.linework)),
            false => input::split::<2>(input, run)
                .map(|it| (2, it.points.into_flattened(), it.values, it.linework)),
        }?;
        let attributes = parts::columns(values.attributes);
        let constraints = linework.map(|it| ConstraintParts::of(it, run.control)).transpose()?;
        Ok(InputOut {
            ndim,
            points: Flat(points),
            attributes,
            weights,
            constraints,
            cells,
            format,
            texts: values.texts.into_iter().map(TextsOut).collect(),
            crs: values.crs,
            degrees: parts::degrees_out(values.degrees),
            has_faces,
            periodic_box: values.periodic_box.map(|it| (it.origin, it.vectors, it.is_periodic)),
        })
    })
}
