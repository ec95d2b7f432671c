//! Sampling a surface of triangles on a regular grid.
//!
//! A pixel takes its height from the sound triangle that its centre is deepest in, or least outside
//! of by rounding, and from a [sliver](super::blur) only if there is none. So there are no cracks.

use std::ops::Range;

use delone_control::{CHUNK, Control, Phase, Stop, default_float_mode, memory, tasks};
use delone_exact::{Barycentric, Fraction, blend};
use delone_predicates::{Sign, orient2d};

use super::blur::{Blur, Spot, clamped, is_thin, least, wider};
use super::grid::{Grid, RasterError, partition_point};
use super::shape::check_cells;
use crate::site::Bounds;
use crate::triangulation::Triangulation2;

/// The rows that one task fills.
const BAND: usize = 32;

/// Some columns and some rows.
pub(super) type Window = [Range<usize>; 2];

/// The depths of a pixel that no triangle has claimed, and of one that only a sliver has.
const UNCLAIMED: f32 = f32::NEG_INFINITY;
const AT_SLIVER: f32 = f32::MIN;

type Corners = [[f64; 2]; 3];

impl Grid {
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
        default_float_mode!(self.rasterize_with(points, cells, heights, control));
        if heights.len() != points.len() {
            return Err(RasterError::HeightCount { points: points.len(), heights: heights.len() });
        }
        check_cells(points, cells)?;
        let (columns, rows, blur) = (self.columns(), self.rows(), Blur::of(points, [0.0; 2]));
        let corners = |cell: usize| cells[cell].map(|vertex| points[vertex as usize]);
        let bands = control.tabulate(Phase::Preparing, (cells.len(), CHUNK), |cell| {
            let [columns, rows] = self.pixels_near(corners(cell), blur.widest_at_slivers());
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
            let [from, to] = [band, band + 1].map(|end| work.partition_point(|it| it.0 < end));
            let triangles = work[from..to].iter().filter_map(|&(_, cell)| {
                Triangle::new(corners(cell), cells[cell].map(|vertex| heights[vertex as usize]))
            });
            let window = [0..columns, band * BAND..rows.min((band + 1) * BAND)];
            Band::new(self, blur, window, pixels)?.fill(triangles, control).map(drop)
        })?;
        Ok(pixels)
    }

    /// Visits the pixels of `window` that are within `reach` of a counter-clockwise triangle, and
    /// perhaps a few more at its corners.
    #[inline]
    fn scan(
        &self,
        (corners, reach): (Corners, [f64; 2]),
        window: &Window,
        mut visit: impl FnMut(usize, usize),
    ) {
        let ([a, b, c], [columns, rows]) = (corners, self.pixels_near(corners, reach));
        let columns = columns.start.max(window[0].start)..columns.end.min(window[0].end);
        if columns.is_empty() {
            return;
        }
        for row in rows.start.max(window[1].start)..rows.end.min(window[1].end) {
            let mut span = columns.clone();
            for (from, to) in [(a, b), (b, c), (c, a)] {
                let inward =
                    [reach[0].copysign(from[1] - to[1]), reach[1].copysign(to[0] - from[0])];
                let is_inside = |column| {
                    let center = self.middle(column, row);
                    let moved = |k: usize| (center[k] + inward[k]).clamp(f64::MIN, f64::MAX);
                    orient2d(from, to, [moved(0), moved(1)]) != Sign::Negative
                };
                // A rising edge bounds the east, and a falling one the west.
                if from[1] < to[1] {
                    span.end = partition_point(span.clone(), is_inside);
                } else if from[1] > to[1] {
                    span.start = partition_point(span.clone(), |column| !is_inside(column));
                }
            }
            span.for_each(|column| visit(column, row));
        }
    }

    /// The columns and the rows with centres within `reach` of the box around a triangle.
    #[inline]
    pub(super) fn pixels_near(&self, corners: Corners, [x, y]: [f64; 2]) -> Window {
        let Bounds { low, high } = Bounds::around(corners);
        self.pixels_in(Bounds { low: [low[0] - x, low[1] - y], high: [high[0] + x, high[1] + y] })
    }
}

impl Triangulation2 {
    /// [`Grid::rasterize`] over all cells, with a height for each point.
    #[cfg_attr(not(feature = "kernels"), inline)]
    pub fn rasterize(&self, heights: &[f64], grid: &Grid) -> Result<Vec<f64>, RasterError> {
        grid.rasterize(&self.points, self.cells(), heights)
    }
}

/// Counter-clockwise.
pub(super) struct Triangle {
    corners: Corners,
    heights: [f64; 3],
}

impl Triangle {
    #[inline]
    pub fn new(corners: Corners, heights: [f64; 3]) -> Option<Self> {
        // From the least corner, so that rounding does not depend on how points are numbered.
        let lesser = |i: usize, j: usize| if corners[j] < corners[i] { j } else { i };
        let order = [[0, 1, 2], [1, 2, 0], [2, 0, 1]][lesser(lesser(0, 1), 2)];
        let ([a, b, c], [u, v, w]) = (order.map(|k| corners[k]), order.map(|k| heights[k]));
        match orient2d(a, b, c) {
            Sign::Positive => Some(Self { corners: [a, b, c], heights: [u, v, w] }),
            Sign::Negative => Some(Self { corners: [b, a, c], heights: [v, u, w] }),
            Sign::Zero => None,
        }
    }
}

pub(super) struct Band<'a> {
    grid: &'a Grid,
    blur: Blur<2>,
    window: Window,
    pixels: &'a mut [f64],
    /// The least barycentric coordinate of each pixel in the triangle that gave its height.
    depths: Vec<f32>,
}

/// The place of a pixel among those of a window.
#[inline]
fn place([columns, rows]: &Window, column: usize, row: usize) -> usize {
    (row - rows.start) * (columns.end - columns.start) + (column - columns.start)
}

impl<'a> Band<'a> {
    #[inline]
    pub fn new(
        grid: &'a Grid,
        blur: Blur<2>,
        window: Window,
        pixels: &'a mut [f64],
    ) -> Result<Self, Stop> {
        pixels.fill(f64::NAN);
        Ok(Self { grid, blur, window, depths: memory::filled(UNCLAIMED, pixels.len())?, pixels })
    }

    /// Returns the depths.
    #[inline]
    pub fn fill(
        mut self,
        triangles: impl Iterator<Item = Triangle> + Clone,
        control: Control,
    ) -> Result<Vec<f32>, Stop> {
        let (blur, mut slivers) = (self.blur, Vec::new());
        let is_sliver = |it: &Triangle| is_thin(&it.corners) && blur.could_flatten(&it.corners);
        for triangle in triangles.clone() {
            control.check()?;
            if is_sliver(&triangle) {
                memory::reserve(&mut slivers, 1)?;
                slivers.push(triangle);
            } else {
                self.paint(&triangle, [0.0; 2]);
            }
        }
        // A long sliver may be off by more than the small triangles beside it are.
        let reaches = slivers.iter().filter_map(|sliver| self.paint_sliver(sliver));
        if let Some(reach) = reaches.reduce(wider) {
            for triangle in triangles.filter(|it| !is_sliver(it)) {
                control.check()?;
                self.paint(&triangle, reach);
            }
        }
        Ok(self.depths)
    }

    /// Paints a sound triangle, which also takes the slivers' pixels within `beyond` of it.
    #[inline]
    fn paint(&mut self, &Triangle { corners, heights }: &Triangle, beyond: [f64; 2]) {
        let Self { grid, blur, ref window, ref mut pixels, ref mut depths } = *self;
        let reach = wider(blur.anywhere(&corners), beyond);
        grid.scan((corners, reach), window, |column, row| {
            let (pixel, at) = (place(window, column, row), grid.middle(column, row));
            let mut shares = Barycentric(corners, at).quotients();
            let depth = least(shares);
            if depth < 0.0 {
                let spot = Spot { at, reach: blur.at(&corners, shares) };
                if depths[pixel] == UNCLAIMED && !spot.meets(&corners) {
                    return;
                }
                shares = clamped(shares);
            }
            let height = blend(heights.into_iter().zip(shares));
            // On an edge, a missing height on one side gives way to the other side's.
            let is_better = match (height.is_nan(), pixels[pixel].is_nan()) {
                (false, true) => depth as f32 >= depths[pixel].min(-1e-12),
                (true, false) => depths[pixel] < -1e-12 && depth as f32 > depths[pixel],
                _ => (depth as f32, height) > (depths[pixel], pixels[pixel]),
            };
            if is_better {
                (pixels[pixel], depths[pixel]) = (height, depth as f32);
            }
        });
    }

    /// Returns the sliver's reach, if it came to pixels that no sound triangle has.
    fn paint_sliver(&mut self, &Triangle { corners, heights }: &Triangle) -> Option<[f64; 2]> {
        let Self { grid, blur, ref window, ref mut pixels, ref mut depths } = *self;
        let (reach, mut has_claimed) = (blur.in_sliver(&corners), false);
        grid.scan((corners, reach), window, |column, row| {
            let (pixel, at) = (place(window, column, row), grid.middle(column, row));
            if depths[pixel] <= AT_SLIVER {
                (depths[pixel], has_claimed) = (AT_SLIVER, true);
                if (Spot { at, reach: [0.0; 2] }).meets(&corners) {
                    let shares = Barycentric(corners, at).quotients();
                    pixels[pixel] = blend(heights.into_iter().zip(shares));
                }
            }
        });
        has_claimed.then_some(reach)
    }
}
