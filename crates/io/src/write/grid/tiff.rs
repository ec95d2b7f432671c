//! GeoTIFF: uncompressed strips of doubles, with NaN for no data.
//!
//! The directory comes first, so the file can go down a pipe; the `tiff` crate has to seek.

use std::io::Write;

use super::GridView;
use super::crs::{self, System};
use crate::write::buffer::Encoding::LittleEndian;
use crate::write::chunks::records;
use crate::write::{Output, Result};

const STRIP_BYTES: usize = 1 << 16;
const STRIP_OFFSETS: u16 = 273;
const GEO_TEXT: u16 = 34_737;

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

/// A key is its number, the tag that holds its value or 0, a count, and the value or its offset.
fn geo_keys(grid: &GridView) -> Vec<Entry> {
    const PIXEL_IS_AREA: [u16; 4] = [1025, 0, 1, 1];
    let Some(crs) = grid.crs else { return Vec::new() };
    let directory = |model: u16, key: [u16; 4]| {
        shorts(34_735, [[1, 1, 0, 3], [1024, 0, 1, model], PIXEL_IS_AREA, key].as_flattened())
    };
    match crs::system(crs, [grid.south_west, grid.north_east()]) {
        Some(System::Projected(code)) => vec![directory(1, [3072, 0, 1, code])],
        Some(System::Geographic(code)) => vec![directory(2, [2048, 0, 1, code])],
        None => {
            // GDAL and ArcGIS take a system without a code from a citation in this form.
            let prefix = if crs::is_wkt(crs) { "ESRI PE String = " } else { "" };
            let clean = crs.trim().replace(|c: char| c == '|' || c.is_control(), " ");
            let citation = format!("{prefix}{clean}|");
            let Ok(length) = u16::try_from(citation.len()) else { return Vec::new() };
            vec![directory(32_767, [3073, GEO_TEXT, length, 0]), text(GEO_TEXT, &citation)]
        }
    }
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
