//! Esri's ASCII grid.

use std::io::Write;

use delone_control::{Control, Phase};

use super::{GridView, TiledGrid};
use crate::write::buffer::{Buffer, Encoding::Text, shortest};
use crate::write::chunks::records;
use crate::write::view::SCAN;
use crate::write::{Output, Result};

pub(super) fn write(grid: &GridView, out: &mut Output) -> Result<()> {
    let missing = no_data(grid.heights, out.budget.control)?;
    let TiledGrid { counts: [columns, rows], south_west, cell_size, .. } = grid.layout;
    let mut header = Buffer::new(Text);
    for (key, value) in [
        ("ncols ", columns as f64),
        ("nrows ", rows as f64),
        ("xllcorner ", south_west[0]),
        ("yllcorner ", south_west[1]),
        ("cellsize ", cell_size),
        ("NODATA_value ", missing),
    ] {
        header.text(key);
        header.f64(value);
        header.end();
    }
    out.write_all(&header.bytes)?;
    records(out, Text, grid.heights.len(), 1, |cell, buffer| {
        let height = grid.heights[cell];
        let height = if height.is_nan() { missing } else { height };
        buffer.f64(height);
        // Where no number has a point or an exponent, GDAL reads them all as 32-bit integers.
        if height.abs() > f64::from(i32::MAX)
            && !shortest(&mut zmij::Buffer::new(), height).contains(['.', 'e', 'i'])
        {
            buffer.close(".0 ");
        }
        if (cell + 1) % columns == 0 {
            buffer.end();
        }
    })
}

/// The customary -9999, or more nines where the sea floor goes that deep.
fn no_data(heights: &[f64], control: Control) -> Result<f64> {
    let least = |part: &[f64]| -> Result<f64> { Ok(part.iter().copied().fold(0.0, f64::min)) };
    let lowest = least(&control.map(Phase::Writing, heights.chunks(SCAN), least)?)?;
    let mut missing: f64 = -9999.0;
    // Readers compare in single precision, so a near miss is not enough.
    while missing > lowest * 1.001 && missing > f64::MIN {
        missing = (10.0 * missing - 9.0).max(f64::MIN);
    }
    Ok(missing)
}
