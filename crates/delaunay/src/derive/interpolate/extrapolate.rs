//! Extrapolation by the nearest value.

use delone_control::{Control, memory};
use delone_topology::NO_CELL;

use super::InterpolationError;
use crate::query::NO_POINT;
use crate::triangulation::Triangulation;

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// Completes the `results` of any interpolation that was given NaN for the outside: each query
    /// beyond the hull gets the values of the [nearest](Self::nearest) vertex.
    ///
    /// ```
    /// let mesh = delone::triangulate(&[[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]])?;
    /// let (values, queries) = ([0.0, 8.0, 4.0], [[1.0, 1.0], [9.0, 1.0]]);
    /// let mut heights = mesh.interpolate_linear(&values, &queries, f64::NAN)?;
    /// mesh.extrapolate_nearest(&values, &queries, &mut heights)?;
    /// assert_eq!(heights, [3.0, 8.0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The values do not match the points, or the results the queries.
    pub fn extrapolate_nearest(
        &self,
        values: &[f64],
        queries: &[[f64; D]],
        results: &mut [f64],
    ) -> Result<(), InterpolationError> {
        self.extrapolate_nearest_with(values, queries, results, Control::new())
    }

    /// [`extrapolate_nearest`](Self::extrapolate_nearest), under `control`.
    pub fn extrapolate_nearest_with(
        &self,
        values: &[f64],
        queries: &[[f64; D]],
        results: &mut [f64],
        control: Control,
    ) -> Result<(), InterpolationError> {
        let width = self.view().row_width(values)?;
        if results.len() != width * queries.len() {
            let (points, values) = (queries.len(), results.len());
            return Err(InterpolationError::ValueCount { points, values });
        }
        let is_blank = |row: &[f64]| row.iter().all(|result| result.is_nan());
        let mut open =
            memory::with_room(results.chunks(width).filter(|row| is_blank(row)).count())?;
        open.extend(
            queries.iter().zip(results.chunks(width)).filter(|it| is_blank(it.1)).map(|it| *it.0),
        );
        // Inside the hull, NaN comes from the values, and stays.
        let (cells, nearest) =
            (self.find_cells_with(&open, control)?, self.nearest_all_with(&open, control)?);
        let rows = results.chunks_mut(width).filter(|row| is_blank(row));
        for (row, (cell, vertex)) in rows.zip(cells.into_iter().zip(nearest)) {
            if cell == NO_CELL && vertex != NO_POINT {
                row.copy_from_slice(&values[vertex as usize * width..][..width]);
            }
        }
        Ok(())
    }
}
