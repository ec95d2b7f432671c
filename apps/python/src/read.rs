//! Reading files.

use std::path::PathBuf;
use std::str::FromStr;

use delone_io::read::{self as reader, Cells, Column, Columns, ErrorKind, Graph, Input};
use delone_io::read::{ParseOptionError, ReadError, ReadOptions};
use delone_io::{Attribute, ValueKind};
use pyo3::prelude::*;

use crate::arrays::{Moved, Signed};
use crate::errors::{invalid, of_system};
use crate::pool;

/// NumPy's name for each kind of attribute.
pub const DTYPES: [(ValueKind, &str); 5] = [
    (ValueKind::U8, "uint8"),
    (ValueKind::U16, "uint16"),
    (ValueKind::I32, "int32"),
    (ValueKind::F32, "float32"),
    (ValueKind::F64, "float64"),
];

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    format: Option<String>,
    columns: Option<Vec<String>>,
    weights: Option<String>,
    classes: Vec<u8>,
    delimiter: Option<String>,
    decimal: Option<String>,
    skip_lines: Option<u64>,
}

impl Settings {
    fn parse(self) -> PyResult<ReadOptions> {
        let mut options = ReadOptions::default();
        if let Some(columns) = &self.columns {
            let column = |axis: usize| parse::<Column>("columns", columns.get(axis));
            let (Some(x), Some(y), None) = (column(0)?, column(1)?, columns.get(3)) else {
                return Err(invalid("columns: expected two or three"));
            };
            options.columns = Some(Columns::new(x, y, column(2)?));
        }
        options.format = parse("format", self.format.as_ref())?;
        options.weights = parse("weights", self.weights.as_ref())?;
        options.delimiter = parse("delimiter", self.delimiter.as_ref())?;
        options.decimal = parse("decimal", self.decimal.as_ref())?;
        (options.classes, options.skip_lines) = (self.classes, self.skip_lines);
        Ok(options)
    }
}

fn parse<T>(name: &str, text: Option<&String>) -> PyResult<Option<T>>
where
    T: FromStr<Err = ParseOptionError>,
{
    text.map(|text| text.parse().map_err(|error| invalid(format!("{name}: {error}")))).transpose()
}

#[derive(IntoPyObject)]
pub struct InputParts {
    ndim: usize,
    points: Moved<f64>,
    /// Name, dtype and values.
    attributes: Vec<(String, &'static str, Moved<f64>)>,
    weights: Option<Moved<f64>>,
    graph: Option<GraphParts>,
    /// The corners of a cell, and all cells.
    cells: Option<(usize, Signed)>,
    format: &'static str,
    crs: Option<String>,
    warnings: Vec<String>,
}

#[derive(IntoPyObject)]
struct GraphParts {
    segments: Signed,
    markers: Moved<i32>,
    segments_bound_domain: bool,
    /// First point, end, feature, and whether it is a hole.
    rings: Vec<(u32, u32, u32, bool)>,
    holes: Moved<f64>,
    regions: Moved<f64>,
}

#[pyfunction]
pub fn read(py: Python, path: PathBuf, settings: Settings, is_mesh: bool) -> PyResult<InputParts> {
    let options = settings.parse()?;
    pool::run(py, move |_| {
        if !is_mesh {
            return Ok(parts_of(reader::geometry(path.as_path(), &options).map_err(of_read)?));
        }
        let mesh = reader::mesh(path.as_path(), &options).map_err(of_read)?;
        let cells = match mesh.cells {
            Cells::Triangles(cells) => (3, Signed(cells.into_flattened())),
            Cells::Tetrahedra(cells) => (4, Signed(cells.into_flattened())),
        };
        Ok(InputParts { cells: Some(cells), ..parts_of(mesh.input) })
    })
}

fn parts_of(input: Input) -> InputParts {
    let (cloud, typed) = (input.cloud, |attribute: Attribute| {
        let dtype = DTYPES.iter().find(|dtype| dtype.0 == attribute.kind);
        (attribute.name, dtype.map_or("float64", |dtype| dtype.1), Moved(attribute.values))
    });
    let (ndim, points) = if cloud.has_z {
        (3, cloud.positions.into_flattened())
    } else {
        (2, cloud.positions.iter().flat_map(|&[x, y, _]| [x, y]).collect())
    };
    InputParts {
        ndim,
        points: Moved(points),
        attributes: cloud.attributes.into_iter().map(typed).collect(),
        weights: input.weights.map(|weights| Moved(weights.values)),
        graph: input.graph.map(graph_parts),
        cells: None,
        format: input.format.name(),
        crs: input.crs,
        warnings: input.warnings,
    }
}

fn graph_parts(graph: Graph) -> GraphParts {
    let rings = graph.rings.iter().map(|r| (r.points.start, r.points.end, r.feature, r.is_hole));
    let regions = graph.regions.iter().flat_map(|region| {
        let [x, y] = region.point;
        [x, y, region.attribute, region.max_area.unwrap_or(f64::INFINITY)]
    });
    GraphParts {
        segments: Signed(graph.segments.iter().flat_map(|segment| segment.ends).collect()),
        markers: Moved(graph.segments.iter().map(|segment| segment.marker).collect()),
        segments_bound_domain: graph.segments_bound_domain,
        rings: rings.collect(),
        holes: Moved(graph.holes.concat()),
        regions: Moved(regions.collect()),
    }
}

fn of_read(error: ReadError) -> PyErr {
    use std::io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
    match error.kind() {
        // This is how a decompressor reports damage.
        ErrorKind::Io(InvalidData | InvalidInput | UnexpectedEof) => invalid(error),
        ErrorKind::Io(kind) => of_system(kind, error),
        _ => invalid(error),
    }
}
