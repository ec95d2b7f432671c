//! Clough–Tocher interpolation: three cubic Bézier patches in each triangle, which meet at its
//! centroid (Farin, 1986).
//!
//! Across an edge, the derivative toward the next centroid is linear along that edge. Both sides
//! agree on it, so the surface has a continuous gradient, and an affine map does not change it.

use std::array::from_fn;

use delone_control::{Control, default_float_mode};
use delone_exact::{Barycentric, Fraction};
use delone_topology::CellId;

use super::InterpolationError;
use super::rim::Rim;
use crate::triangulation::Triangulation2;

impl Triangulation2 {
    /// [`interpolate_linear`](Self::interpolate_linear) with Clough–Tocher cubics instead, which have
    /// a continuous gradient. `slopes` has the gradient for each value, known or
    /// [estimated](Self::estimate_gradients).
    ///
    /// ```
    /// let mesh = delone::triangulate(&[[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]])?;
    /// let (squares, slopes) = ([0.0, 16.0, 0.0], [[0.0, 0.0], [8.0, 0.0], [0.0, 0.0]]);
    /// let found = mesh.interpolate_cubic(&squares, &slopes, &[[2.0, 1.0]], f64::NAN)?;
    /// assert!((found[0] - 4.0).abs() < 1e-14);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The values or the slopes do not match the points.
    pub fn interpolate_cubic(
        &self,
        values: &[f64],
        slopes: &[[f64; 2]],
        queries: &[[f64; 2]],
        outside: f64,
    ) -> Result<Vec<f64>, InterpolationError> {
        self.interpolate_cubic_with(values, slopes, queries, outside, Control::new())
    }

    /// [`interpolate_cubic`](Self::interpolate_cubic), under `control`.
    pub fn interpolate_cubic_with(
        &self,
        values: &[f64],
        slopes: &[[f64; 2]],
        queries: &[[f64; 2]],
        outside: f64,
        control: Control,
    ) -> Result<Vec<f64>, InterpolationError> {
        self.interpolate_cubic_around([0.0; 2], (values, slopes), queries, outside, control)
    }

    /// As [`interpolate_linear_around`](Self::interpolate_linear_around).
    #[doc(hidden)]
    pub fn interpolate_cubic_around(
        &self,
        origin: [f64; 2],
        (values, slopes): (&[f64], &[[f64; 2]]),
        queries: &[[f64; 2]],
        outside: f64,
        control: Control,
    ) -> Result<Vec<f64>, InterpolationError> {
        default_float_mode!(self.interpolate_cubic_around(
            origin,
            (values, slopes),
            queries,
            outside,
            control
        ));
        let (view, width) = (self.view(), self.view().row_width(values)?);
        if slopes.len() != values.len() {
            let (points, values) = (self.points.len(), slopes.len());
            return Err(InterpolationError::ValueCount { points, values });
        }
        let rim = Rim::new(view, origin);
        Ok(view.answer_all(queries, (width, outside), control, |query, found, scratch, row| {
            let Some((cell, shares)) = view.holder_and_shares(&rim, query, found, scratch) else {
                return;
            };
            let (at, aims) = (view.corners(cell), self.aims(cell));
            for (column, result) in row.iter_mut().enumerate() {
                let slots = self.cells()[cell.index()].map(|k| k as usize * width + column);
                *result =
                    patch(at, slots.map(|k| values[k]), slots.map(|k| slopes[k]), aims, shares);
            }
        })?)
    }

    /// For the edge opposite each corner, where the line to the centroid beyond crosses it, as the
    /// share of its first end. On the hull that is the middle.
    fn aims(&self, cell: CellId) -> [f64; 3] {
        let (own, at) = (self.cells()[cell.index()], self.view().corners(cell));
        from_fn(|k| {
            let next = self.cells().get(self.neighbors()[cell.index()][k] as usize);
            let aim = next.and_then(|next| next.iter().find(|v| !own.contains(v))).map(|&apex| {
                let shares = Barycentric(at, self.points[apex as usize]).quotients();
                (1.0 + shares[(k + 1) % 3] / (1.0 - shares[k])) / 3.0
            });
            aim.filter(|aim| aim.is_finite()).unwrap_or(0.5)
        })
    }
}

fn patch(
    at: [[f64; 2]; 3],
    values: [f64; 3],
    slopes: [[f64; 2]; 3],
    aims: [f64; 3],
    shares: [f64; 3],
) -> f64 {
    if let Some(corner) = (0..3).find(|&k| shares[(k + 1) % 3] == 0.0 && shares[(k + 2) % 3] == 0.0)
    {
        return values[corner];
    }
    // The Bézier ordinates, from the corners inward. Without the first value a constant stays exact.
    let corner = values.map(|value| value - values[0]);
    let toward = |i: usize, j: usize| {
        corner[i]
            + (slopes[i][0] * (at[j][0] - at[i][0]) + slopes[i][1] * (at[j][1] - at[i][1])) / 3.0
    };
    let others = |k: usize| ((k + 1) % 3, (k + 2) % 3);
    let outer: [f64; 3] =
        from_fn(|k| (corner[k] + toward(k, others(k).0) + toward(k, others(k).1)) / 3.0);
    let middle: [f64; 3] = from_fn(|k| {
        let ((i, j), aimed) = (others(k), |a: f64, b: f64| aims[k] * a + (1.0 - aims[k]) * b);
        let at_ends =
            aimed(corner[i], toward(i, j)) - outer[i] + aimed(toward(j, i), corner[j]) - outer[j];
        aimed(toward(i, j), toward(j, i)) - at_ends / 2.0
    });
    let inner: [f64; 3] = from_fn(|k| (outer[k] + middle[others(k).0] + middle[others(k).1]) / 3.0);
    let centre = inner.iter().sum::<f64>() / 3.0;

    let k = (0..3).fold(0, |least, k| if shares[k] < shares[least] { k } else { least });
    let (i, j) = others(k);
    let (u, v, w) = (shares[i] - shares[k], shares[j] - shares[k], 3.0 * shares[k]);
    values[0]
        + u * u * (u * corner[i] + 3.0 * (v * toward(i, j) + w * outer[i]))
        + v * v * (v * corner[j] + 3.0 * (u * toward(j, i) + w * outer[j]))
        + w * w * (w * centre + 3.0 * (u * inner[i] + v * inner[j]))
        + 6.0 * u * v * w * middle[k]
}
