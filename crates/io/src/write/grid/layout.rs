//! The size and place of a grid, apart from its heights.

use crate::crs::System;
use crate::write::WriteError;

/// A grid whose heights come a tile at a time. Its GeoTIFF is the [`header`](Self::header), and then
/// each tile as [`pack`](Self::pack) gives it, in rows from the north-west.
#[derive(Clone, Copy, Debug)]
pub struct TiledGrid<'a> {
    /// Columns and rows.
    pub(super) counts: [usize; 2],
    pub(super) south_west: [f64; 2],
    pub(super) cell_size: f64,
    pub(super) crs: Option<&'a str>,
    pub(super) is_single: bool,
}

impl<'a> TiledGrid<'a> {
    /// The columns and rows of a tile, except at the eastern and southern edges.
    pub const SIDE: usize = 256;

    /// `counts` are the columns and rows. The rest is as in a [`GridView`](super::GridView).
    pub fn new(
        counts: [usize; 2],
        south_west: [f64; 2],
        cell_size: f64,
        crs: Option<&'a str>,
        is_single: bool,
    ) -> Result<Self, WriteError> {
        let grid = Self { counts, south_west, cell_size, crs, is_single };
        let fault = if !counts.iter().all(|count| (1..1 << 31).contains(count)) {
            "a grid has from 1 to 2^31 - 1 columns and rows"
        } else if !(cell_size > 0.0 && grid.north_east().iter().all(|x| x.is_finite())) {
            "the grid has no finite extent"
        } else {
            return Ok(grid);
        };
        Err(WriteError::Unsupported(fault.into()))
    }

    /// GeoTIFF's directory of keys, with their doubles and their text.
    pub(super) fn keys(&self) -> Option<(Vec<u16>, Vec<f64>, String)> {
        System::parse(self.crs?).keys([self.south_west, self.north_east()]).records()
    }

    pub(super) fn north_east(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.south_west[axis] + self.counts[axis] as f64 * self.cell_size)
    }
}
