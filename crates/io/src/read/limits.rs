//! Bounds that keep a damaged or hostile file from taking long or taking all memory.
//! No reader allocates by a count that a header claims: storage grows with the data that arrives.

use super::error::{Result, beyond_limit};

/// Bytes in a line of text, a quoted field or a JSON string.
pub const LINE_BYTES: usize = 16 << 20;
/// Fields in a row, or properties of a point.
pub const COLUMNS: usize = 10_000;
/// Points or cells, which `u32` indices must reach.
pub const COUNT: u64 = u32::MAX as u64 - 1;
/// Points that are read in batches. Their records' bytes can still be counted in 64 bits.
pub const STREAMED_COUNT: u64 = 1 << 47;
/// Levels of JSON or XML.
pub const NESTING: usize = 64;
/// How many times its own size compressed data may expand to, once past `FREE_EXPANSION` bytes.
pub const EXPANSION_RATIO: u64 = 200;
pub const FREE_EXPANSION: u64 = 32 << 20;

/// Bytes in a LAZ point record, and points for each byte of a LAZ file.
pub const LAZ_RECORD_BYTES: usize = 2048;
pub const LAZ_POINTS_PER_BYTE: usize = 50;

/// Points of a grid that a file gives by its sizes alone.
pub const LATTICE_POINTS: u64 = 1 << 24;

/// Points for each byte of a GeoTIFF, once past `LATTICE_POINTS`.
pub const GRID_POINTS_PER_BYTE: u64 = 50;
/// What a GeoTIFF may unpack to, in all and for one row of tiles: so many bytes, or else so many
/// times its size. Where there is no data, it packs a thousand times.
pub const GRID_BYTES: [u64; 2] = [1 << 30, 4000];
pub const GRID_BAND_BYTES: [u64; 2] = [256 << 20, EXPANSION_RATIO];

/// Bytes of a `.prj` or another small file beside the input, or of a tag's text.
pub const SIDE_FILE_BYTES: usize = 4 << 20;

/// Checks a header's count of `what`.
pub fn count(claimed: u64, what: &str) -> Result<usize> {
    count_up_to(COUNT, claimed, what)
}

pub fn count_up_to(most: u64, claimed: u64, what: &str) -> Result<usize> {
    let count = usize::try_from(claimed).ok().filter(|_| claimed <= most);
    count.ok_or_else(|| beyond_limit!("the header claims {claimed} {what}; the limit is {most}"))
}

pub fn columns(count: usize) -> Result<usize> {
    if count > COLUMNS {
        return Err(beyond_limit!("more than {COLUMNS} columns, which is the limit"));
    }
    Ok(count)
}

pub fn expansion(packed: u64, unpacked: u64) -> Result<()> {
    if unpacked > FREE_EXPANSION.max(packed.saturating_mul(EXPANSION_RATIO)) {
        return Err(beyond_limit!(
            "compressed data expands more than {EXPANSION_RATIO} times, which is the limit"
        ));
    }
    Ok(())
}
