//! Interpolation of values given at the points.
//!
//! Whether a query is inside the hull is decided exactly. At a vertex the result is that vertex's
//! value, bit for bit, and it never depends on the rest of the batch or on the number of threads.

mod linear;
mod sibson;

pub(crate) use linear::Barycentric;
use sibson::Sibson;

use crate::geometry::{Fraction, IndexSet};
use crate::query::Found;
use crate::{NO_CELL, Triangulation, Triangulation2};

/// Why values could not be interpolated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InterpolationError {
    /// The values are not one row for each point.
    #[error("there are {points} points but {values} values")]
    ValueCount {
        /// The number of points.
        points: usize,
        /// The number of values.
        values: usize,
    },
    /// Natural neighbours were asked of a weighted triangulation.
    #[error("natural-neighbor interpolation needs a triangulation without weights")]
    Weighted,
}

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// For each query, the value that is linear on each cell, or `outside` beyond the hull.
    ///
    /// `values` has a row of one or more numbers for each point, and the result has such a row for
    /// each query. Of equal points, the first one's values count.
    ///
    /// ```
    /// let mesh = delone::triangulate(&[[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]])?;
    /// let heights = mesh.interpolate_linear(&[0.0, 8.0, 4.0], &[[1.0, 1.0], [5.0, 5.0]], -1.0)?;
    /// assert_eq!(heights, [3.0, -1.0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The number of values is not a positive multiple of the number of points.
    pub fn interpolate_linear(
        &self,
        values: &[f64],
        queries: &[[f64; D]],
        outside: f64,
    ) -> Result<Vec<f64>, InterpolationError> {
        let rows = (self.row_width(values)?, outside);
        Ok(self.view().answer_all(queries, rows, |query, found, scratch, row| {
            if found.exit.is_none() {
                blend_rows(&self.linear_shares(query, found, scratch), values, row);
            }
        }))
    }

    fn row_width(&self, values: &[f64]) -> Result<usize, InterpolationError> {
        let (points, values) = (self.points.len(), values.len());
        let width = values.checked_div(points).unwrap_or(1).max(1);
        (points * width == values)
            .then_some(width)
            .ok_or(InterpolationError::ValueCount { points, values })
    }

    fn linear_shares(
        &self,
        query: [f64; D],
        found: Found,
        scratch: &mut IndexSet,
    ) -> [(u32, f64); N] {
        let found = self.view().settle(found, scratch);
        let shares = Barycentric(self.view().corners(found.cell), query).quotients();
        let cell = self.cells()[found.cell as usize];
        std::array::from_fn(|k| (cell[k], if found.rests_on(k) { shares[k] } else { 0.0 }))
    }
}

impl Triangulation2 {
    /// [`interpolate_linear`](Self::interpolate_linear) with Sibson's natural-neighbour coordinates
    /// instead. The result is smooth except at the points, and does not depend on how ties are broken.
    ///
    /// ```
    /// let mesh = delone::triangulate(&[[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]])?;
    /// assert_eq!(mesh.interpolate_natural(&[4.0, 0.0, 0.0, 0.0], &[[1.0, 1.0]], f64::NAN)?, [1.0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The values do not match the points, or the points have weights.
    pub fn interpolate_natural(
        &self,
        values: &[f64],
        queries: &[[f64; 2]],
        outside: f64,
    ) -> Result<Vec<f64>, InterpolationError> {
        if self.weights.is_some() {
            return Err(InterpolationError::Weighted);
        }
        let (view, rows) = (self.view(), (self.row_width(values)?, outside));
        Ok(view.answer_all(queries, rows, |query, found, scratch: &mut (Sibson, IndexSet), row| {
            let (sibson, scratch) = scratch;
            let neighbors = self.neighbors()[found.cell as usize];
            let is_on_hull = (0..3).any(|k| !found.rests_on(k) && neighbors[k] == NO_CELL);
            match found.support.count_ones() {
                0 => {}
                corners if corners == 1 || is_on_hull => {
                    blend_rows(&self.linear_shares(query, found, scratch), values, row);
                }
                _ => {
                    sibson.weigh(view, view.settle(found, scratch).cell, query);
                    blend_rows(&sibson.shares, values, row);
                }
            }
        }))
    }
}

fn blend_rows(shares: &[(u32, f64)], values: &[f64], row: &mut [f64]) {
    let width = row.len();
    for (column, result) in row.iter_mut().enumerate() {
        *result = blend(shares, |vertex| values[vertex as usize * width + column]);
    }
}

/// The mean of the values under shares that sum to one. It stays within the values' range, and so
/// keeps a constant exactly. A value with no share counts for nothing, even if it is NaN.
#[inline]
pub(crate) fn blend(shares: &[(u32, f64)], value_of: impl Fn(u32) -> f64) -> f64 {
    let (mut sum, mut low, mut high) = (0.0, f64::INFINITY, f64::NEG_INFINITY);
    for &(vertex, share) in shares.iter().filter(|share| share.1 != 0.0) {
        let value = value_of(vertex);
        (sum, low, high) = (sum + share * value, low.min(value), high.max(value));
    }
    if sum <= low {
        low
    } else if sum >= high {
        high
    } else {
        sum
    }
}
