//! Interpolation of values given at the points.
//!
//! At a vertex the result is that vertex's value, bit for bit, and it never depends on the rest of
//! the batch or on the number of threads. A query within rounding of a sound cell is in it: see
//! [`blur`](super::blur).

mod cubic;
mod extrapolate;
mod gradients;
mod rim;
mod sibson;

use std::array::from_fn;
use std::fmt;

use delone_control::{Control, Phase, Stop, default_float_mode};
use delone_exact::{Barycentric, Fraction, Gradient, blend};
use delone_topology::{CellId, Found, IdSet, VertexId, is_finite};
pub use gradients::Gradients;
use rim::Rim;
use sibson::Sibson;

use super::blur::clamped;
use crate::query::View;
use crate::triangulation::{Triangulation, Triangulation2};

/// Why values could not be interpolated.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InterpolationError {
    /// The values are not one row for each point.
    ValueCount {
        /// The number of points.
        points: usize,
        /// The number of values.
        values: usize,
    },
    /// Natural neighbors were asked of a weighted triangulation.
    Weighted,
    /// The work was interrupted, or ran out of memory.
    Stopped(Stop),
}

impl fmt::Display for InterpolationError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ValueCount { points, values } => {
                write!(out, "there are {points} points but {values} values")
            }
            Self::Weighted => {
                write!(out, "natural-neighbor interpolation needs a triangulation without weights")
            }
            Self::Stopped(cause) => cause.fmt(out),
        }
    }
}

error!(InterpolationError, Stopped(Stop));

impl InterpolationError {
    /// Why the work ended, if that was no fault of its input.
    pub fn stop(&self) -> Option<Stop> {
        if let Self::Stopped(stop) = self { Some(*stop) } else { None }
    }
}

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// For each query, the value that is linear on each cell, or `outside` beyond the hull.
    ///
    /// `values` has a row of one or more numbers for each point, and the result has such a row for
    /// each query. Of equal points, the first one's values count. A query that only rounding has put
    /// outside, or in a cell that is flat but for rounding, gets its value from the cell beside it.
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
        self.interpolate_linear_with(values, queries, outside, Control::new())
    }

    /// [`interpolate_linear`](Self::interpolate_linear), under `control`.
    pub fn interpolate_linear_with(
        &self,
        values: &[f64],
        queries: &[[f64; D]],
        outside: f64,
        control: Control,
    ) -> Result<Vec<f64>, InterpolationError> {
        self.view().interpolate_linear(values, queries, outside, control)
    }

    /// The same where `origin` was subtracted from the points and the queries, which therefore have
    /// the rounding of larger numbers.
    #[doc(hidden)]
    pub fn interpolate_linear_around(
        &self,
        origin: [f64; D],
        values: &[f64],
        queries: &[[f64; D]],
        outside: f64,
        control: Control,
    ) -> Result<Vec<f64>, InterpolationError> {
        self.view().linear_around(origin, values, queries, outside, control)
    }

    /// The barycentric coordinates of `point` in `cell`, whether it is inside or not. `None` if there
    /// is no such cell, or the point is not finite.
    pub fn barycentric(&self, cell: u32, point: [f64; D]) -> Option<[f64; N]> {
        default_float_mode!(self.barycentric(cell, point));
        ((cell as usize) < self.cells().len() && is_finite(&point))
            .then(|| Barycentric(self.view().corners(CellId(cell)), point).quotients())
    }

    /// For each cell, the `D` rows of a matrix M and then its last corner r. M (x − r) is the
    /// barycentric coordinates of x, without the last. This is SciPy's `transform`.
    pub fn barycentric_transforms(&self) -> Vec<[[f64; D]; N]> {
        Control::heedless(|control| self.barycentric_transforms_with(control))
    }

    /// [`barycentric_transforms`](Self::barycentric_transforms), under `control`.
    pub fn barycentric_transforms_with(
        &self,
        control: Control,
    ) -> Result<Vec<[[f64; D]; N]>, Stop> {
        default_float_mode!(self.barycentric_transforms_with(control));
        control.tabulate(Phase::Querying, (self.cells().len(), 1024), |cell| {
            let corners = self.view().corners(CellId(cell as u32));
            from_fn(|row| if row < D { Gradient(corners, row).quotients() } else { corners[D] })
        })
    }
}

impl<const D: usize, const N: usize> View<'_, D, N> {
    /// As [`Triangulation::interpolate_linear_with`].
    pub fn interpolate_linear(
        self,
        values: &[f64],
        queries: &[[f64; D]],
        outside: f64,
        control: Control,
    ) -> Result<Vec<f64>, InterpolationError> {
        self.linear_around([0.0; D], values, queries, outside, control)
    }

    fn linear_around(
        self,
        origin: [f64; D],
        values: &[f64],
        queries: &[[f64; D]],
        outside: f64,
        control: Control,
    ) -> Result<Vec<f64>, InterpolationError> {
        default_float_mode!(self.linear_around(origin, values, queries, outside, control));
        let (rows, rim) = ((self.row_width(values)?, outside), Rim::new(self, origin));
        Ok(self.answer_all(queries, rows, control, |query, found, scratch, row| {
            if let Some(shares) = self.linear_shares(&rim, query, found, scratch) {
                blend_rows(&shares, values, row);
            }
        })?)
    }

    fn row_width(self, values: &[f64]) -> Result<usize, InterpolationError> {
        let (points, values) = (self.points.len(), values.len());
        let width = values.checked_div(points).unwrap_or(1).max(1);
        (points * width == values)
            .then_some(width)
            .ok_or(InterpolationError::ValueCount { points, values })
    }

    #[inline]
    fn linear_shares(
        self,
        rim: &Rim<D, N>,
        query: [f64; D],
        found: Found,
        scratch: &mut IdSet<CellId>,
    ) -> Option<[(VertexId, f64); N]> {
        let (cell, shares) = self.holder_and_shares(rim, query, found, scratch)?;
        let corners = self.topology.corners(cell);
        Some(from_fn(|k| (corners[k], shares[k])))
    }

    /// The cell that gives `query` its value, and its coordinates there.
    #[inline(always)]
    fn holder_and_shares(
        self,
        rim: &Rim<D, N>,
        query: [f64; D],
        found: Found,
        scratch: &mut IdSet<CellId>,
    ) -> Option<(CellId, [f64; N])> {
        let found = self.settle(found, scratch);
        let is_doubtful = match found.support.count_ones() {
            0 => true,
            corners => corners > 1 && rim.is_sliver(&self.corners(found.cell)),
        };
        if is_doubtful && let Some((cell, shares)) = rim.stand_in(query, found.cell) {
            return Some((cell, clamped(shares)));
        }
        found.exit.is_none().then(|| {
            let shares = Barycentric(self.corners(found.cell), query).quotients();
            (found.cell, from_fn(|k| if found.rests_on(k) { shares[k] } else { 0.0 }))
        })
    }
}

impl Triangulation2 {
    /// [`interpolate_linear`](Self::interpolate_linear) with Sibson's natural-neighbor coordinates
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
    #[cfg_attr(not(feature = "kernels"), inline)]
    pub fn interpolate_natural(
        &self,
        values: &[f64],
        queries: &[[f64; 2]],
        outside: f64,
    ) -> Result<Vec<f64>, InterpolationError> {
        self.interpolate_natural_with(values, queries, outside, Control::new())
    }

    /// [`interpolate_natural`](Self::interpolate_natural), under `control`.
    #[cfg_attr(not(feature = "kernels"), inline)]
    pub fn interpolate_natural_with(
        &self,
        values: &[f64],
        queries: &[[f64; 2]],
        outside: f64,
        control: Control,
    ) -> Result<Vec<f64>, InterpolationError> {
        self.interpolate_natural_around([0.0; 2], values, queries, outside, control)
    }

    /// As [`interpolate_linear_around`](Self::interpolate_linear_around).
    #[doc(hidden)]
    #[cfg_attr(not(feature = "kernels"), inline)]
    pub fn interpolate_natural_around(
        &self,
        origin: [f64; 2],
        values: &[f64],
        queries: &[[f64; 2]],
        outside: f64,
        control: Control,
    ) -> Result<Vec<f64>, InterpolationError> {
        default_float_mode!(
            self.interpolate_natural_around(origin, values, queries, outside, control)
        );
        if self.weights.is_some() {
            return Err(InterpolationError::Weighted);
        }
        let (view, rows) = (self.view(), (self.view().row_width(values)?, outside));
        let rim = Rim::new(view, origin);
        let answer = |query, found: Found, (sibson, scratch): &mut (Sibson, _), row: &mut [f64]| {
            let found = view.settle(found, scratch);
            // On the hull Sibson's coordinates are the linear ones.
            if found.support.count_ones() > 1 && !rim.is_at_hull(query, found.cell) {
                sibson.weigh(view, found.cell, query);
                blend_rows(&sibson.shares, values, row);
            } else if let Some(shares) = view.linear_shares(&rim, query, found, scratch) {
                blend_rows(&shares, values, row);
            }
        };
        Ok(view.answer_all(queries, rows, control, answer)?)
    }
}

fn blend_rows(shares: &[(VertexId, f64)], values: &[f64], row: &mut [f64]) {
    let width = row.len();
    for (column, result) in row.iter_mut().enumerate() {
        *result =
            blend(shares.iter().map(|&(v, share)| (values[v.index() * width + column], share)));
    }
}
