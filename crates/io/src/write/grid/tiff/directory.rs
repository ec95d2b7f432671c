//! The start of a GeoTIFF: its signature and its one directory, which the tiles follow in order.
//!
//! In either layout, its length depends on the number of tiles and not on their sizes.

use super::tiles::Tiling;
use crate::crs::keys::{DIRECTORY_TAG, DOUBLES_TAG, TEXT_TAG};
use crate::write::grid::TiledGrid;

/// With the bytes of a place in the file.
#[derive(Clone, Copy)]
enum Layout {
    Classic = 4,
    BigTiff = 8,
}

impl Layout {
    fn word(self, number: u64) -> impl Iterator<Item = u8> {
        number.to_le_bytes().into_iter().take(self as usize)
    }

    fn words(self, tag: u16, values: impl ExactSizeIterator<Item = u64>) -> Entry {
        let kind = if matches!(self, Self::BigTiff) { 16 } else { 4 };
        Entry(tag, kind, values.len(), values.flat_map(|value| self.word(value)).collect())
    }
}

/// A tag, and its values' type, number and bytes.
struct Entry(u16, u16, usize, Vec<u8>);

fn text(tag: u16, text: &str) -> Entry {
    Entry(tag, 2, text.len() + 1, [text.as_bytes(), &[0]].concat())
}

fn shorts(tag: u16, values: &[u16]) -> Entry {
    Entry(tag, 3, values.len(), values.iter().flat_map(|value| value.to_le_bytes()).collect())
}

fn doubles(tag: u16, values: &[f64]) -> Entry {
    Entry(tag, 12, values.len(), values.iter().flat_map(|value| value.to_le_bytes()).collect())
}

/// For tiles of these `sizes`.
pub fn bytes(grid: &TiledGrid, tiling: &Tiling, sizes: &[u64]) -> Vec<u8> {
    let with = |layout, start| header(&entries(grid, tiling, (layout, start), sizes), layout);
    let start = with(Layout::Classic, 0).len() as u64;
    match u32::try_from(start + sizes.iter().sum::<u64>()) {
        Ok(_) => with(Layout::Classic, start),
        Err(_) => with(Layout::BigTiff, with(Layout::BigTiff, 0).len() as u64),
    }
}

/// In order of their tags, for tiles that begin at byte `start`.
fn entries(
    grid: &TiledGrid,
    tiling: &Tiling,
    (layout, mut start): (Layout, u64),
    sizes: &[u64],
) -> Vec<Entry> {
    let long = |tag, value: usize| Layout::Classic.words(tag, [value as u64].into_iter());
    let places = sizes.iter().map(|size| {
        start += size;
        start - size
    });
    let (west, north) = (grid.south_west[0], grid.north_east()[1]);
    let mut entries = vec![
        long(256, tiling.grid[0]),
        long(257, tiling.grid[1]),
        shorts(258, &[8 * tiling.sample as u16]), // Bits in a sample.
        shorts(259, &[8]),                        // Deflate.
        shorts(262, &[1]),                        // Low is dark.
        shorts(277, &[1]),                        // Samples in a pixel.
        shorts(317, &[3]),                        // The floating-point predictor.
        long(322, tiling.tile[0]),
        long(323, tiling.tile[1]),
        layout.words(324, places),
        layout.words(325, sizes.iter().copied()),
        shorts(339, &[3]), // Floating point.
        doubles(33_550, &[grid.cell_size, grid.cell_size, 0.0]),
        doubles(33_922, &[0.0, 0.0, 0.0, west, north, 0.0]), // Ties a pixel's corner to the map.
    ];
    entries.extend(geo_keys(grid));
    entries.push(text(42_113, "nan")); // GDAL's value for no data.
    entries
}

fn geo_keys(grid: &TiledGrid) -> Vec<Entry> {
    let Some((directory, numbers, citations)) = grid.keys() else { return Vec::new() };
    let mut entries = vec![shorts(DIRECTORY_TAG, &directory)];
    entries.extend((!numbers.is_empty()).then(|| doubles(DOUBLES_TAG, &numbers)));
    entries.extend((!citations.is_empty()).then(|| text(TEXT_TAG, &citations)));
    entries
}

/// The signature, the directory, and the values too long to stand in it.
fn header(entries: &[Entry], layout: Layout) -> Vec<u8> {
    let (word, count) = (layout as usize, entries.len() as u64);
    let mut bytes = match layout {
        Layout::Classic => [&b"II\x2a\0\x08\0\0\0"[..], &(count as u16).to_le_bytes()].concat(),
        Layout::BigTiff => {
            [*b"II\x2b\0\x08\0\0\0", 16_u64.to_le_bytes(), count.to_le_bytes()].concat()
        }
    };
    let end = (bytes.len() + (4 + 2 * word) * entries.len() + word).next_multiple_of(8);
    let mut long_values = Vec::new();
    for Entry(tag, kind, count, values) in entries {
        bytes.extend([tag, kind].map(|short| short.to_le_bytes()).as_flattened());
        bytes.extend(layout.word(*count as u64));
        if values.len() <= word {
            bytes.extend(values.iter().chain(&[0; 8]).take(word));
        } else {
            bytes.extend(layout.word((end + long_values.len()) as u64));
            long_values.extend(values);
            long_values.resize(long_values.len().next_multiple_of(8), 0);
        }
    }
    // These zeros also say that no directory follows.
    bytes.resize(end, 0);
    bytes.extend(long_values);
    bytes
}

#[cfg(all(test, feature = "geotiff"))]
mod tests {
    use super::*;
    use crate::read::{self, ReadOptions, Source};

    #[test]
    fn tiles_past_4_gib_make_a_bigtiff_that_can_be_read() {
        let grid = TiledGrid::new([2, 1], [0.0; 2], 2.0, None, false).unwrap();
        let tiling = Tiling::of(&grid);
        let start = bytes(&grid, &tiling, &[1 << 32]);
        assert!(start.starts_with(b"II+") && bytes(&grid, &tiling, &[1 << 31]).starts_with(b"II*"));
        let tile = grid.pack(&[1.5, 2.5], 2).unwrap();
        let entries =
            entries(&grid, &tiling, (Layout::BigTiff, start.len() as u64), &[tile.len() as u64]);
        let file = [header(&entries, Layout::BigTiff), tile].concat();
        let input = read::points(Source::reader("-", &file[..]), &ReadOptions::default()).unwrap();
        assert_eq!(input.cloud.positions, [[1.0, 1.0, 1.5], [3.0, 1.0, 2.5]]);
    }
}
