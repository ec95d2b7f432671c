//! A grid as a borrowed array.

use super::TiledGrid;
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
    pub(super) layout: TiledGrid<'a>,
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
        let fault = if heights.is_empty() || heights.len().checked_rem(columns) != Some(0) {
            "the heights do not fill whole rows"
        } else if heights.len() > Self::MAX_CELLS {
            "a grid has at most 2^28 cells"
        } else {
            let counts = [columns, heights.len() / columns];
            let layout = TiledGrid::new(counts, south_west, cell_size, None, false)?;
            return Ok(Self { heights, layout });
        };
        Err(WriteError::Unsupported(fault.into()))
    }

    /// The coordinate reference system, as WKT or a name such as `EPSG:2154`.
    #[must_use]
    pub fn with_crs(self, crs: Option<&'a str>) -> Self {
        Self { layout: TiledGrid { crs, ..self.layout }, ..self }
    }

    /// Whether GeoTIFF gets the heights rounded to 32 bits. Other formats ignore it.
    #[must_use]
    pub fn with_single_precision(self, is_single: bool) -> Self {
        Self { layout: TiledGrid { is_single, ..self.layout }, ..self }
    }
}
