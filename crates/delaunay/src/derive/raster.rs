//! Sampling a surface of triangles on a regular grid.
//!
//! Whether a pixel's centre is in a triangle is decided exactly, edges included, so there are no cracks.

use std::fmt;
use std::ops::Range;

use delone_control::{CHUNK, Control, Phase, Stop, memory, tasks};
use delone_exact::{Barycentric, Fraction, blend};
use delone_predicates::{Sign, orient2d};

use super::shape::check_cells;
use crate::site::{Bounds, first_non_finite};
use crate::triangulation::Triangulation2;
use crate::verify::Defect;

/// The rows that one task fills.
const BAND: usize = 32;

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
        check_cell_size(cell_size)?;
        let bytes = columns.saturating_mul(rows).saturating_mul(size_of::<f64>());
        if bytes > usize::MAX / 2 || Control::new().afford(0, bytes).is_err() {
            return Err(RasterError::TooLarge { columns, rows });
        }
        let grid = Self { south_west, cell_size, counts: [columns, rows] };
        let is_sound = columns > 0 && rows > 0 && grid.north_east().iter().all(|x| x.is_finite());
        is_sound.then_some(grid).ok_or(RasterError::Extent)
    }

    /// The smallest grid around `points` whose lines are at multiples of `cell_size`, so that the
    /// grids of neighboring tiles line up.
    pub fn covering(points: &[[f64; 2]], cell_size: f64) -> Result<Self, RasterError> {
        check_cell_size(cell_size)?;
        if let Some(point) = first_non_finite(points) {
            return Err(Defect::NonFinite { point }.into());
        }
        let Bounds { low, high } = Bounds::around(points.iter().copied());
        let corner = low.map(|x| ((x / cell_size).floor() * cell_size).min(x) + 0.0);
        let count =
            |axis: usize| (((high[axis] - corner[axis]) / cell_size).ceil() as usize).max(1);
        Self::new(corner, cell_size, count(0), count(1))
    }

    /// The outer corner of the south-western pixel.
    pub fn south_west(&self) -> [f64; 2] {
        self.south_west
    }

    /// The outer corner of the north-eastern pixel.
    pub fn north_east(&self) -> [f64; 2] {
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
        [self.place(0, column as f64), self.place(1, self.rows() as f64 - 1.0 - row as f64)]
    }

    /// The height at each pixel's centre, linear on each triangle, and NaN where there is none. The
    /// triangles may be any that do not overlap: a constrained mesh, say, or a [`Shape`](crate::Shape)'s.
    ///
    /// # Errors
    ///
    /// The arrays do not match, or the pixels do not fit in memory.
    #[cfg_attr(not(feature = "kernels"), inline)]
    pub fn rasterize(
        &self,
        points: &[[f64; 2]],
        cells: &[[u32; 3]],
        heights: &[f64],
    ) -> Result<Vec<f64>, RasterError> {
        self.rasterize_with(points, cells, heights, Control::new()).map_err(|error| match error {
            RasterError::Stopped(_) => {
                RasterError::TooLarge { columns: self.columns(), rows: self.rows() }
            }
            error => error,
        })
    }

    /// [`rasterize`](Self::rasterize), under `control`.
    #[cfg_attr(not(feature = "kernels"), inline)]
    pub fn rasterize_with(
        &self,
        points: &[[f64; 2]],
        cells: &[[u32; 3]],
        heights: &[f64],
        control: Control,
    ) -> Result<Vec<f64>, RasterError> {
        if heights.len() != points.len() {
            return Err(RasterError::HeightCount { points: points.len(), heights: heights.len() });
        }
        check_cells(points, cells)?;
        let [columns, rows] = self.counts;
        let corners = |cell: usize| cells[cell].map(|vertex| points[vertex as usize]);
        let bands = control.tabulate(Phase::Preparing, (cells.len(), CHUNK), |cell| {
            let [columns, rows] = self.pixels_near(corners(cell));
            let is_missed = columns.is_empty() || rows.is_empty();
            if is_missed { [0; 2] } else { [rows.start / BAND, rows.end.div_ceil(BAND)] }
        })?;
        let visits: usize = bands.iter().map(|[first, end]| end - first).sum();
        control.afford(size_of_val(&bands[..]), 16 * visits + 8 * columns * rows)?;
        let mut work = memory::with_room(visits)?;
        for (cell, [first, end]) in bands.into_iter().enumerate() {
            work.extend((first..end).map(|band| (band, cell)));
        }
        tasks::sort(&mut work);
        let mut pixels: Vec<f64> = memory::zeroed(columns * rows)?;
        let bands = pixels.chunks_mut(BAND * columns).enumerate();
        control.map(Phase::Rasterizing, bands, |(band, pixels)| {
            pixels.fill(f64::NAN);
            let from = work.partition_point(|&(earlier, _)| earlier < band);
            for &(_, cell) in work[from..].iter().take_while(|work| work.0 == band) {
                control.check()?;
                let heights = cells[cell].map(|vertex| heights[vertex as usize]);
                self.scan(corners(cell), band * BAND..(band + 1) * BAND, |column, row, shares| {
                    let height = blend(heights.into_iter().zip(shares));
                    let pixel = &mut pixels[row % BAND * columns + column];
                    *pixel = if pixel.is_nan() { height } else { *pixel };
                });
            }
            Ok::<_, Stop>(())
        })?;
        Ok(pixels)
    }

    /// Visits the pixels of `band` in a triangle, with their barycentric coordinates.
    fn scan(
        &self,
        corners: [[f64; 2]; 3],
        band: Range<usize>,
        mut visit: impl FnMut(usize, usize, [f64; 3]),
    ) {
        let [a, b, c] = corners;
        let edges = match orient2d(a, b, c) {
            Sign::Positive => [(a, b), (b, c), (c, a)],
            Sign::Negative => [(b, a), (c, b), (a, c)],
            Sign::Zero => return,
        };
        let [columns, rows] = self.pixels_near(corners);
        for row in rows.start.max(band.start)..rows.end.min(band.end) {
            let mut span = columns.clone();
            for (from, to) in edges {
                let is_inside =
                    |column| orient2d(from, to, self.center(column, row)) != Sign::Negative;
                // A rising edge bounds the east, and a falling one the west.
                if from[1] < to[1] {
                    span.end = partition_point(span.clone(), is_inside);
                } else if from[1] > to[1] {
                    span.start = partition_point(span.clone(), |column| !is_inside(column));
                }
            }
            for column in span {
                visit(column, row, Barycentric(corners, self.center(column, row)).quotients());
            }
        }
    }

    /// The columns and the rows with centres in the bounding box of a triangle.
    fn pixels_near(&self, corners: [[f64; 2]; 3]) -> [Range<usize>; 2] {
        let Bounds { low, high } = Bounds::around(corners);
        let [columns, rows] = [0, 1].map(|axis| {
            self.count_below(axis, low[axis])..self.count_below(axis, high[axis].next_up())
        });
        [columns, self.rows() - rows.end..self.rows() - rows.start]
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

impl Triangulation2 {
    /// [`Grid::rasterize`] over all cells, with a height for each point.
    #[cfg_attr(not(feature = "kernels"), inline)]
    pub fn rasterize(&self, heights: &[f64], grid: &Grid) -> Result<Vec<f64>, RasterError> {
        grid.rasterize(&self.points, self.cells(), heights)
    }
}

fn check_cell_size(size: f64) -> Result<(), RasterError> {
    (size > 0.0 && size.is_finite()).then_some(()).ok_or(RasterError::CellSize)
}

/// The first index at which `holds`, which is true and then false, is false.
fn partition_point(
    Range { mut start, mut end }: Range<usize>,
    holds: impl Fn(usize) -> bool,
) -> usize {
    while start < end {
        let middle = start.midpoint(end);
        if holds(middle) { start = middle + 1 } else { end = middle }
    }
    start
}
