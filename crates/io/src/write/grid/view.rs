//! A grid as a borrowed array.

use crate::crs::System;
use crate::write::WriteError;

/// Heights on square cells, in rows from north to south; NaN where there is none.
///
/// ```
/// use delone_io::write::{GridFormat, GridView};
///
/// let grid = GridView::new(&[1.5, f64::NAN], 2, [100.0, 200.0], 10.0)?;
/// let mut asc = Vec::new();
/// grid.write(GridFormat::Asc, &mut asc)?;
/// assert!(asc.ends_with(b"cellsize 10\nNODATA_value -9999\n1.5 -9999\n"));
/// # Ok::<(), delone_io::write::WriteError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct GridView<'a> {
    pub(super) heights: &'a [f64],
    pub(super) columns: usize,
    pub(super) south_west: [f64; 2],
    pub(super) cell_size: f64,
    pub(super) crs: Option<&'a str>,
    pub(super) is_single: bool,
}

impl<'a> GridView<'a> {
    /// The most cells of a grid: 2 GiB of heights, well within what TIFF can address.
    pub const MAX_CELLS: usize = 1 << 28;

    /// `south_west` is the outer corner of the first cell of the last row.
    pub fn new(
        heights: &'a [f64],
        columns: usize,
        south_west: [f64; 2],
        cell_size: f64,
    ) -> Result<Self, WriteError> {
        let grid = Self { heights, columns, south_west, cell_size, crs: None, is_single: false };
        let fault = if heights.is_empty() || heights.len().checked_rem(columns) != Some(0) {
            "the heights do not fill whole rows"
        } else if heights.len() > Self::MAX_CELLS {
            "a grid has at most 2^28 cells"
        } else if !(cell_size > 0.0 && grid.north_east().iter().all(|x| x.is_finite())) {
            "the grid has no finite extent"
        } else {
            return Ok(grid);
        };
        Err(WriteError::Unsupported(fault.into()))
    }

    /// The coordinate reference system, as WKT or a name such as `EPSG:2154`.
    #[must_use]
    pub fn with_crs(self, crs: Option<&'a str>) -> Self {
        Self { crs, ..self }
    }

    /// Whether GeoTIFF gets the heights rounded to 32 bits. Other formats ignore it.
    #[must_use]
    pub fn with_single_precision(self, is_single: bool) -> Self {
        Self { is_single, ..self }
    }

    /// GeoTIFF's directory of keys, with their doubles and their text.
    pub(super) fn keys(&self) -> Option<(Vec<u16>, Vec<f64>, String)> {
        System::parse(self.crs?).keys([self.south_west, self.north_east()]).records()
    }

    pub(super) fn rows(&self) -> usize {
        self.heights.len() / self.columns
    }

    pub(super) fn north_east(&self) -> [f64; 2] {
        let counts = [self.columns, self.rows()];
        [0, 1].map(|axis| self.south_west[axis] + counts[axis] as f64 * self.cell_size)
    }
}
