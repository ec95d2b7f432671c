//! What a shapefile holds: shapes of one kind, and a row of values for each.

use super::column::Column;
use crate::write::{Result, WriteError};

/// With the code of the shapes that have no z.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Points = 1,
    Lines = 3,
    Polygons = 5,
}

/// One shape, as the file lists it. Without points it is a null shape.
pub struct Figure {
    kind: Kind,
    pub(super) points: Vec<[f64; 3]>,
    pub(super) starts: Vec<u32>,
}

impl Figure {
    /// Adds a point, a line, or a ring that has the inside to its left and does not repeat a point.
    pub fn add(&mut self, points: impl IntoIterator<Item = [f64; 3]>) {
        let start = self.points.len();
        self.starts.push(start as u32);
        self.points.extend(points);
        if self.kind == Kind::Polygons {
            // Shapefiles have the inside to the right.
            self.points.push(self.points[start]);
            self.points[start..].reverse();
        }
    }
}

type Trace<'a> = dyn Fn(usize, &mut Figure) + Sync + 'a;

pub struct Layer<'a> {
    pub(super) kind: Kind,
    pub(super) has_z: bool,
    pub(super) count: usize,
    trace: Box<Trace<'a>>,
    pub(super) columns: Vec<Column<'a>>,
}

impl<'a> Layer<'a> {
    /// `trace` adds the parts of a shape to an empty figure.
    pub fn new(
        kind: Kind,
        count: usize,
        trace: impl Fn(usize, &mut Figure) + Sync + 'a,
        mut columns: Vec<Column<'a>>,
    ) -> Self {
        // A table needs a column.
        if columns.is_empty() {
            columns.push(Column::integers("index", |row| row as f64));
        }
        Self { kind, has_z: false, count, trace: Box::new(trace), columns }
    }

    pub(super) fn for_each(
        &self,
        shapes: impl Iterator<Item = usize>,
        mut visit: impl FnMut(usize, &Figure),
    ) {
        let mut figure = Figure { kind: self.kind, points: Vec::new(), starts: Vec::new() };
        for shape in shapes {
            figure.points.clear();
            figure.starts.clear();
            (self.trace)(shape, &mut figure);
            visit(shape, &figure);
        }
    }
}

pub(super) fn refusal(what: impl std::fmt::Display) -> WriteError {
    WriteError::Unsupported(format!("a shapefile cannot hold {what}; .geojson can"))
}

/// Programs address these files with signed 32-bit numbers.
pub(super) fn check_size(extension: &str, bytes: u64) -> Result<()> {
    match i32::try_from(bytes) {
        Ok(_) => Ok(()),
        Err(_) => {
            Err(refusal(format_args!("over 2 GiB in its .{extension}, which needs {bytes} bytes")))
        }
    }
}
