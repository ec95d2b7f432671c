//! The layout of a regular grid.

use std::fmt;
use std::ops::Range;

use delone_control::{Control, Stop, default_float_mode};

use crate::site::{Bounds, first_non_finite};
use crate::verify::Defect;

/// Why a grid could not be laid out or filled.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RasterError {
    /// The cell size is not a positive finite number.
    CellSize,
    /// The grid has no pixels, or reaches beyond the doubles.
    Extent,
    /// The pixels do not fit in memory.
    TooLarge {
        /// The number of columns.
        columns: usize,
        /// The number of rows.
        rows: usize,
    },
    /// There is not one height for each point.
    HeightCount {
        /// The number of points.
        points: usize,
        /// The number of heights.
        heights: usize,
    },
    /// A point is not finite or does not exist.
    Mesh(Defect),
    /// The work was interrupted, or ran out of memory.
    Stopped(Stop),
}

impl fmt::Display for RasterError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CellSize => write!(out, "the cell size must be a positive, finite number"),
            Self::Extent => write!(out, "the grid must have a finite extent that is not empty"),
            Self::TooLarge { columns, rows } => write!(
                out,
                "a grid of {columns} by {rows} pixels does not fit in memory; use a larger cell size"
            ),
            Self::HeightCount { points, heights } => {
                write!(out, "there are {points} points but {heights} heights")
            }
            Self::Mesh(cause) => cause.fmt(out),
            Self::Stopped(cause) => cause.fmt(out),
        }
    }
}

error!(RasterError, Mesh(Defect), Stopped(Stop));

impl RasterError {
    /// Why the work ended, if that was no fault of its input.
    pub fn stop(&self) -> Option<Stop> {
        if let Self::Stopped(stop) = self { Some(*stop) } else { None }
    }
}

/// Square pixels in rows from north (high y) to south, each row from west to east.
///
/// ```
/// let mesh = delone::triangulate(&[[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]])?;
/// let grid = delone::Grid::covering(mesh.points(), 2.0)?;
/// let pixels = mesh.rasterize(&[0.0, 8.0, 4.0], &grid)?;
/// assert_eq!([pixels[0], pixels[2], pixels[3]], [5.0, 3.0, 7.0]);
/// assert!(pixels[1].is_nan());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    south_west: [f64; 2],
    cell_size: f64,
    /// Columns and rows.
    counts: [usize; 2],
}

impl Grid {
    /// The grid with this outer corner of its south-western pixel.
    pub fn new(
        south_west: [f64; 2],
        cell_size: f64,
        columns: usize,
        rows: usize,
    ) -> Result<Self, RasterError> {
        default_float_mode!(Self::new(south_west, cell_size, columns, rows));
        check_cell_size(cell_size)?;
        let bytes = columns.saturating_mul(rows).saturating_mul(size_of::<f64>());
        if bytes > usize::MAX / 2 || Control::new().afford(0, bytes).is_err() {
            return Err(RasterError::TooLarge { columns, rows });
        }
        Self::of_any_size(south_west, cell_size, [columns, rows])
    }

    /// [`new`](Self::new), for a grid that is never held whole.
    #[doc(hidden)]
    pub fn of_any_size(
        south_west: [f64; 2],
        cell_size: f64,
        [columns, rows]: [usize; 2],
    ) -> Result<Self, RasterError> {
        check_cell_size(cell_size)?;
        let grid = Self { south_west, cell_size, counts: [columns, rows] };
        let is_sound = columns > 0 && rows > 0 && grid.north_east().iter().all(|x| x.is_finite());
        is_sound.then_some(grid).ok_or(RasterError::Extent)
    }

    /// The smallest grid around `points` whose lines are at multiples of `cell_size`, so that the
    /// grids of neighboring tiles line up. A point within rounding of a line counts as on it.
    pub fn covering(points: &[[f64; 2]], cell_size: f64) -> Result<Self, RasterError> {
        let (south_west, [columns, rows]) = Self::layout_around(points, cell_size)?;
        Self::new(south_west, cell_size, columns, rows)
    }

    /// The south-western corner of that grid, and its columns and rows.
    #[doc(hidden)]
    pub fn layout_around(
        points: &[[f64; 2]],
        cell_size: f64,
    ) -> Result<([f64; 2], [usize; 2]), RasterError> {
        default_float_mode!(Self::layout_around(points, cell_size));
        check_cell_size(cell_size)?;
        if let Some(point) = first_non_finite(points) {
            return Err(Defect::NonFinite { point }.into());
        }
        let Bounds { low, high } = Bounds::around(points.iter().copied());
        let [(west, columns), (south, rows)] =
            [0, 1].map(|axis| lines_around(low[axis], high[axis], cell_size));
        Ok(([west, south], [columns.max(1), rows.max(1)]))
    }

    /// The outer corner of the south-western pixel.
    pub fn south_west(&self) -> [f64; 2] {
        self.south_west
    }

    /// The outer corner of the north-eastern pixel.
    pub fn north_east(&self) -> [f64; 2] {
        default_float_mode!(self.north_east());
        [0, 1].map(|axis| self.south_west[axis] + self.counts[axis] as f64 * self.cell_size)
    }

    /// The side of a pixel.
    pub fn cell_size(&self) -> f64 {
        self.cell_size
    }

    /// The number of pixels in a row.
    pub fn columns(&self) -> usize {
        self.counts[0]
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.counts[1]
    }

    /// Where a pixel is sampled. Row 0 is the northern one.
    pub fn center(&self, column: usize, row: usize) -> [f64; 2] {
        default_float_mode!(self.center(column, row));
        self.middle(column, row)
    }

    /// [`center`](Self::center), for loops that have seen to the floating-point mode.
    #[inline]
    pub(super) fn middle(&self, column: usize, row: usize) -> [f64; 2] {
        [self.place(0, column as f64), self.place(1, self.rows() as f64 - 1.0 - row as f64)]
    }

    /// The columns and the rows with centres in a box.
    pub(super) fn pixels_in(&self, Bounds { low, high }: Bounds<2>) -> [Range<usize>; 2] {
        let within = |axis: usize| {
            self.count_below(axis, low[axis])..self.count_below(axis, high[axis].next_up())
        };
        let rows = within(1);
        [within(0), self.rows() - rows.end..self.rows() - rows.start]
    }

    /// How many centres along `axis` are below `limit`.
    fn count_below(&self, axis: usize, limit: f64) -> usize {
        let (count, is_below) = (self.counts[axis], |k: usize| self.place(axis, k as f64) < limit);
        let guess = (((limit - self.south_west[axis]) / self.cell_size + 0.5) as usize).min(count);
        let is_right = (guess == 0 || is_below(guess - 1)) && (guess == count || !is_below(guess));
        if is_right { guess } else { partition_point(0..count, is_below) }
    }

    fn place(&self, axis: usize, step: f64) -> f64 {
        self.south_west[axis] + (step + 0.5) * self.cell_size
    }
}

/// The first line at or below `low`, and the number of cells from there to `high`. The numbers mean
/// their decimals: 0.3 is on the third line of a grid of 0.1, though the doubles' quotient is less.
fn lines_around(low: f64, high: f64, cell_size: f64) -> (f64, usize) {
    let in_cells = |x: f64| {
        let (count, whole) = (x / cell_size, (x / cell_size).round());
        if (count - whole).abs() <= 4.0 * f64::EPSILON * whole.abs() { whole } else { count }
    };
    let (first, last) = (in_cells(low).floor(), in_cells(high).ceil());
    // Where a cell is only some ulps wide, its multiples mean nothing.
    match first.abs().max(last.abs()) < 1e14 {
        true => (decimal_multiple(first as i64, cell_size), (last - first) as usize),
        false => {
            let corner = (first * cell_size).min(low) + 0.0;
            (corner, ((high - corner) / cell_size).ceil() as usize)
        }
    }
}

/// `count` times the decimal that `size` is written as, rounded once.
fn decimal_multiple(count: i64, size: f64) -> f64 {
    let written = format!("{size:e}");
    let product = written.split_once('e').and_then(|(digits, exponent)| {
        let digits = Some(digits.replace('.', "")).filter(|digits| digits.len() <= 15)?;
        let exponent = exponent.parse::<i32>().ok()? + 1 - digits.len() as i32;
        format!("{}e{exponent}", i128::from(count) * digits.parse::<i128>().ok()?).parse().ok()
    });
    product.unwrap_or(count as f64 * size)
}

fn check_cell_size(size: f64) -> Result<(), RasterError> {
    (size > 0.0 && size.is_finite()).then_some(()).ok_or(RasterError::CellSize)
}

/// The first index at which `holds`, which is true and then false, is false.
pub(super) fn partition_point(
    Range { mut start, mut end }: Range<usize>,
    holds: impl Fn(usize) -> bool,
) -> usize {
    while start < end {
        let middle = start.midpoint(end);
        if holds(middle) { start = middle + 1 } else { end = middle }
    }
    start
}
