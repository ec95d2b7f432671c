//! Elevation grids as points: one at the centre of each cell that has data, row by row.

#[cfg(feature = "grids")]
pub mod asc;
#[cfg(feature = "geotiff")]
pub mod tiff;

/// Whether `value` is the `mark` for no data. Files round the extremes of a type to various digits.
#[inline]
fn is_no_data(value: f64, mark: f64) -> bool {
    let is_extreme = mark.abs() > 1e30 && (value / mark - 1.0).abs() < 1e-5;
    value.is_nan() || value == mark || is_extreme
}
