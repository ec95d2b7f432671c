//! GeoTIFF: uncompressed strips of doubles, with NaN for no data.
//!
//! The directory comes first, so the file can go down a pipe; the `tiff` crate has to seek.

use std::io::Write;

use super::GridView;
use crate::crs::keys::{DIRECTORY_TAG, DOUBLES_TAG, TEXT_TAG};
use crate::write::buffer::Encoding::LittleEndian;
use crate::write::chunks::records;
use crate::write::{Output, Result};

const STRIP_BYTES: usize = 1 << 16;
const STRIP_OFFSETS: u16 = 273;

/// A tag, and its values' type, number and bytes.
struct Entry(u16, u16, usize, Vec<u8>);

fn text(tag: u16, text: &str) -> Entry {
    Entry(tag, 2, text.len() + 1, [text.as_bytes(), &[0]].concat())
}

fn shorts(tag: u16, values: &[u16]) -> Entry {
    Entry(tag, 3, values.len(), values.iter().flat_map(|value| value.to_le_bytes()).collect())
}

fn longs(tag: u16, values: &[usize]) -> Entry {
    Entry(tag, 4, values.len(), values.iter().flat_map(|&n| (n as u32).to_le_bytes()).collect())
}

fn doubles(tag: u16, values: &[f64]) -> Entry {
    Entry(tag, 12, values.len(), values.iter().flat_map(|value| value.to_le_bytes()).collect())
}

pub(super) fn write(grid: &GridView, out: &mut Output) -> Result<()> {
    let start = header(&entries(grid, 0)).len();
    out.write_all(&header(&entries(grid, start)))?;
    records(out, LittleEndian, grid.heights.len(), 1, |cell, buffer| buffer.f64(grid.heights[cell]))
}

/// In order of their tags, for heights that begin at byte `start`.
fn entries(grid: &GridView, start: usize) -> Vec<Entry> {
    let (row_bytes, total) = (size_of::<f64>() * grid.columns, size_of_val(grid.heights));
    let strip_rows = (STRIP_BYTES / row_bytes).clamp(1, grid.rows());
    let strip = strip_rows * row_bytes;
    let strips = (0..total).step_by(strip).map(|at| (start + at, strip.min(total - at)));
    let (offsets, lengths): (Vec<_>, Vec<_>) = strips.unzip();
    let (west, north) = (grid.south_west[0], grid.north_east()[1]);
    let mut entries = vec![
        longs(256, &[grid.columns]),
        longs(257, &[grid.rows()]),
        shorts(258, &[64]), // Bits in a sample.
        shorts(259, &[1]),  // No compression.
        shorts(262, &[1]),  // Low is dark.
        longs(STRIP_OFFSETS, &offsets),
        shorts(277, &[1]), // Samples in a pixel.
        longs(278, &[strip_rows]),
        longs(279, &lengths),
        shorts(339, &[3]), // Floating point.
        doubles(33_550, &[grid.cell_size, grid.cell_size, 0.0]),
        doubles(33_922, &[0.0, 0.0, 0.0, west, north, 0.0]), // Ties a pixel's corner to the map.
    ];
    entries.extend(geo_keys(grid));
    entries.push(text(42_113, "nan")); // GDAL's value for no data.
    entries
}

fn geo_keys(grid: &GridView) -> Vec<Entry> {
    let Some((directory, numbers, citations)) = grid.keys() else { return Vec::new() };
    let mut entries = vec![shorts(DIRECTORY_TAG, &directory)];
    entries.extend((!numbers.is_empty()).then(|| doubles(DOUBLES_TAG, &numbers)));
    entries.extend((!citations.is_empty()).then(|| text(TEXT_TAG, &citations)));
    entries
}

/// The signature, the directory, and the values too long to stand in it.
fn header(entries: &[Entry]) -> Vec<u8> {
    let mut bytes = b"II\x2a\0\x08\0\0\0".to_vec();
    bytes.extend((entries.len() as u16).to_le_bytes());
    let end = (bytes.len() + 12 * entries.len() + 4).next_multiple_of(8);
    let mut long_values = Vec::new();
    for Entry(tag, kind, count, values) in entries {
        bytes.extend([tag, kind].map(|short| short.to_le_bytes()).as_flattened());
        bytes.extend((*count as u32).to_le_bytes());
        if values.len() <= 4 {
            bytes.extend(values.iter().chain(&[0; 4]).take(4));
        } else {
            bytes.extend(((end + long_values.len()) as u32).to_le_bytes());
            long_values.extend(values);
            long_values.resize(long_values.len().next_multiple_of(8), 0);
        }
    }
    // These zeros also say that no directory follows.
    bytes.resize(end, 0);
    bytes.extend(long_values);
    bytes
}
