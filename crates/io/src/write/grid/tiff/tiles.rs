//! Cuts a band of rows into tiles and packs them. A band needs no other, so a grid need not be whole.

use delone_control::memory;

use crate::write::grid::TiledGrid;
use crate::write::{Result, WriteError};

const SIDE: usize = TiledGrid::SIDE;

/// More than the packing of one tile takes.
pub const PACKER_BYTES: usize = 3 << 19;

/// The next level is a tenth smaller and several times slower.
const DEFLATE_LEVEL: u8 = 1;

pub struct Tiling {
    /// Columns and rows, of the grid and of a tile.
    pub grid: [usize; 2],
    pub tile: [usize; 2],
    /// The bytes of a height.
    pub sample: usize,
}

impl Tiling {
    pub fn of(&TiledGrid { counts: grid, is_single, .. }: &TiledGrid) -> Self {
        // TIFF wants multiples of 16.
        let tile = grid.map(|cells| cells.min(SIDE).next_multiple_of(16));
        Self { grid, tile, sample: if is_single { 4 } else { 8 } }
    }

    pub fn across(&self) -> usize {
        self.grid[0].div_ceil(self.tile[0])
    }

    pub fn band_rows(&self) -> usize {
        self.tile[1]
    }

    pub fn count(&self) -> usize {
        self.across() * self.grid[1].div_ceil(self.band_rows())
    }

    /// The tile in this `column` of a `band`, whose rows have `stride` cells.
    pub fn pack(&self, band: &[f64], stride: usize, column: usize) -> Result<Vec<u8>> {
        let ([width, height], first) = (self.tile, column * self.tile[0]);
        let mut raw = memory::zeroed(width * height * self.sample)?;
        for (row, bytes) in band.chunks(stride).zip(raw.chunks_mut(width * self.sample)) {
            let heights = &row[first..row.len().min(first + width)];
            if self.sample == 8 {
                predict(heights, f64::to_be_bytes, bytes);
                continue;
            }
            if let Some(z) = heights.iter().find(|&&z| z.is_finite() && (z as f32).is_infinite()) {
                let fault =
                    format!("the height {z:e} is beyond single precision, which ends at 3.4e38");
                return Err(WriteError::Unsupported(fault));
            }
            predict(heights, |z| (z as f32).to_be_bytes(), bytes);
        }
        let mut packed = miniz_oxide::deflate::compress_to_vec_zlib(&raw, DEFLATE_LEVEL);
        packed.shrink_to_fit();
        Ok(packed)
    }
}

/// The floating-point predictor of Adobe's TIFF Technical Note 3: the highest byte of every value,
/// then the next of each, and so on, each less the byte before it.
fn predict<const N: usize>(heights: &[f64], bytes_of: impl Fn(f64) -> [u8; N], row: &mut [u8]) {
    let (width, mut planes) = (row.len() / N, [0; 8 * SIDE + 1]);
    for (at, &height) in heights.iter().enumerate() {
        // Platforms differ in the sign of the NaN that arithmetic gives.
        let bytes = bytes_of(if height.is_nan() { f64::NAN } else { height });
        (0..N).for_each(|plane| planes[1 + plane * width + at] = bytes[plane]);
    }
    for ((difference, byte), before) in row.iter_mut().zip(&planes[1..]).zip(&planes) {
        *difference = byte.wrapping_sub(*before);
    }
}
