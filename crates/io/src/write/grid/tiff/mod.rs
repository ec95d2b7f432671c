//! GeoTIFF: tiles of floats in Deflate, with NaN for no data.
//!
//! The directory comes first, so the file can go down a pipe; the `tiff` crate has to seek. It lists
//! the size of every tile, so all are packed before any is written. Those that the memory limit leaves
//! no room for are packed again in their turn.

mod directory;
mod tiles;

use std::io::Write;

use delone_control::{Phase, tasks};

pub(super) use self::directory::bytes as header;
use self::tiles::PACKER_BYTES;
pub(super) use self::tiles::Tiling;
use super::GridView;
use crate::write::{Output, Result};

pub(super) fn write(grid: &GridView, out: &mut Output) -> Result<()> {
    let (tiling, budget) = (Tiling::of(&grid.layout), out.budget);
    let (count, band_cells) = (tiling.count(), tiling.band_rows() * tiling.grid[0]);
    let pack = |tile: usize| {
        let (band, column) = (tile / tiling.across(), tile % tiling.across());
        let rows = grid.heights.chunks(band_cells).nth(band).unwrap_or_default();
        budget.control.check()?;
        tiling.pack(rows, tiling.grid[0], column)
    };
    let at_once = if count > 1 { 8 * tasks::threads() } else { 1 };
    let at_once = (budget.room() / 4 / PACKER_BYTES).clamp(1, at_once);
    budget.claim::<[usize; 8]>(count)?;
    let (mut sizes, mut kept) = (Vec::new(), Vec::new());
    for tiles in tasks::ranges(count, at_once) {
        let has_room = kept.len() == tiles.start && budget.room() > 4 * at_once * PACKER_BYTES;
        for packed in tasks::map(tiles, pack) {
            let packed = packed?;
            sizes.push(packed.len() as u64);
            if has_room {
                budget.claim::<u8>(packed.len())?;
                kept.push(packed);
            }
        }
        budget.control.report(Phase::Writing, sizes.len(), Some(count))?;
    }
    out.write_all(&header(&grid.layout, &tiling, &sizes))?;
    let first_dropped = kept.len();
    for packed in kept {
        budget.control.check()?;
        out.write_all(&packed)?;
    }
    for first in (first_dropped..count).step_by(at_once) {
        for packed in tasks::map(first..count.min(first + at_once), pack) {
            out.write_all(&packed?)?;
        }
    }
    Ok(())
}
