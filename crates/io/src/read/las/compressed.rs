//! LAZ chunks, unpacked in parallel by the `laz` crate. That crate trusts the sizes in a file, so
//! each is checked against the bytes that are there before it sees them.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use delone_control::{Phase, tasks};
use laz::laszip::ChunkTable;
use laz::record::{
    LayeredPointRecordDecompressor, RecordDecompressor, SequentialPointRecordDecompressor,
};
use laz::{DecompressionSelection, LazItemType, LazVlr};

use super::header::{Header, holds_another, integer};
use super::records::{Block, Records};
use crate::budget::Budget;
use crate::read::error::{ReadError, Result, beyond_limit, cut_short, invalid};
use crate::read::{limits, rows};

fn damaged(detail: impl std::fmt::Display) -> ReadError {
    invalid!("the LAZ data is cut short or damaged ({detail})")
}

/// The decoder's arithmetic can fail on damaged bits, which no check of sizes rules out.
fn guarded<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|_| Err(damaged("it cannot be decoded")))
}

struct Chunks<'a> {
    /// The bytes and the number of points of those that the header's count reaches.
    counted: Vec<(&'a [u8], usize)>,
    /// Whether other chunks, or another file, follow.
    has_surplus: bool,
}

/// `data` is the file from the first point on.
fn chunks<'a>(data: &'a [u8], header: &Header, vlr: &LazVlr) -> Result<Chunks<'a>> {
    const UNCHUNKED: u64 = 1;
    if header.laszip.as_ref().is_some_and(|raw| integer(raw, 0, 2) == UNCHUNKED) {
        let end = header.next_part(header.points_at).map(|at| (at - header.points_at) as usize);
        let bytes = end.and_then(|end| data.get(..end)).unwrap_or(data);
        return Ok(Chunks { counted: vec![(bytes, header.count)], has_surplus: false });
    }
    // A writer that could not seek back has put the table's place at the end.
    let table_at = [0, data.len().saturating_sub(8)].into_iter().find_map(|at| {
        let place = usize::try_from(integer(data, at, 8).checked_sub(header.points_at)?).ok()?;
        (8..data.len()).contains(&place).then_some(place)
    });
    let (body, mut table) = data.split_at(table_at.ok_or_else(|| damaged("no chunk table"))?);
    let (mut body, mut has_surplus) = (&body[8..], holds_another(table));
    if integer(table, 4, 4) > (body.len() / header.record_size + 1) as u64 {
        return Err(damaged("more chunks than bytes for them"));
    }
    let is_variable = vlr.uses_variable_size_chunks();
    let table =
        guarded(|| ChunkTable::read(&mut Cursor::new(&mut table), is_variable).map_err(damaged))?;
    let (mut chunks, mut left) = (Vec::new(), header.count);
    for entry in &table {
        let size = usize::try_from(entry.byte_count).ok();
        let bytes = size.and_then(|size| body.split_off(..size));
        let count = if is_variable { entry.point_count } else { vlr.chunk_size().into() };
        // A last chunk may be empty.
        has_surplus |= left == 0 && count > 0 && entry.byte_count >= header.record_size as u64;
        let count = count.min(left as u64) as usize;
        left -= count;
        if count > 0 {
            chunks.push((bytes.ok_or_else(|| damaged("a chunk runs past the end"))?, count));
        }
    }
    match left {
        0 => Ok(Chunks { counted: chunks, has_surplus }),
        _ => Err(cut_short(header.count - left, header.count, "points")),
    }
}

/// How many separately coded layers a chunk has; none before point format 6.
fn layers(vlr: &LazVlr) -> usize {
    let of = |item: &laz::LazItem| match item.item_type() {
        LazItemType::Point14 => 9,
        LazItemType::RGB14 | LazItemType::WavePacket14 => 1,
        LazItemType::RGBNIR14 => 2,
        LazItemType::Byte14(count) => count.into(),
        _ => 0,
    };
    vlr.items().iter().map(of).sum()
}

/// About what the decoder takes for its models.
fn decoder_bytes(records: &Records) -> usize {
    (1 << 19) + (records.size << 13)
}

fn unpack(
    bytes: &[u8],
    count: usize,
    vlr: &LazVlr,
    records: &Records,
    budget: &Budget,
) -> Result<Block> {
    let (size, layers) = (records.size, layers(vlr));
    // The decoder allocates for itself, and copies the chunk's layers.
    let state = budget.scratch();
    state.claim::<u8>(decoder_bytes(records) + if layers > 0 { bytes.len() } else { 0 })?;
    let mut decoder: Box<dyn RecordDecompressor<Cursor<&[u8]>>> = if layers == 0 {
        Box::new(SequentialPointRecordDecompressor::new(Cursor::new(bytes)))
    } else {
        // A chunk has its first point as it is, its count, then the size of each layer.
        let sizes = (0..layers).map(|layer| integer(bytes, size + 4 + 4 * layer, 4));
        if sizes.sum::<u64>() + (size + 4 + 4 * layers) as u64 > bytes.len() as u64 {
            return Err(damaged("a layer runs past its chunk"));
        }
        if integer(bytes, size, 4) < count as u64 {
            return Err(damaged("a chunk has fewer points than the header needs"));
        }
        Box::new(LayeredPointRecordDecompressor::new(Cursor::new(bytes)))
    };
    decoder.set_fields_from(vlr.items()).map_err(damaged)?;
    if decoder.record_size() != size {
        return Err(damaged("its records differ in size from the header's"));
    }
    if records.fields.is_empty() {
        let selection = DecompressionSelection::xy_returns_channel();
        decoder
            .set_selection(selection.decompress_z().decompress_classification().decompress_flags());
    }
    let mut block = records.block();
    let batch = ((1 << 16) / size).clamp(1, count);
    let mut raw = vec![0; batch * size];
    for done in (0..count).step_by(batch) {
        let raw = &mut raw[..batch.min(count - done) * size];
        decoder.decompress_many(raw).map_err(damaged)?;
        records.decode(raw, &mut block, budget)?;
    }
    block.has_surplus = match layers {
        // The coder ends a chunk at the last byte that its decoder reads.
        0 => decoder.get().position() < bytes.len() as u64,
        _ => integer(bytes, size, 4) > count as u64,
    };
    Ok(block)
}

pub fn read(data: &[u8], header: &Header, records: &Records, budget: &Budget) -> Result<Block> {
    let raw = header.laszip.as_deref().ok_or_else(|| damaged("no LASzip record"))?;
    let vlr = LazVlr::read_from(raw).map_err(damaged)?;
    let item_sizes = vlr.items().iter().map(|item| usize::from(item.size()));
    if item_sizes.sum::<usize>() != records.size || vlr.items().len() > 8 {
        return Err(damaged("its records differ in size from the header's"));
    }
    // The decoder keeps several kilobytes of state for each byte of a record.
    if records.size > limits::LAZ_RECORD_BYTES {
        let limit = limits::LAZ_RECORD_BYTES;
        return Err(beyond_limit!("a LAZ record has more than {limit} bytes, which is the limit"));
    }
    let Chunks { counted: chunks, has_surplus } = chunks(data, header, &vlr)?;
    if header.count > data.len().saturating_mul(limits::LAZ_POINTS_PER_BYTE).max(1 << 20) {
        let limit = limits::LAZ_POINTS_PER_BYTE;
        return Err(beyond_limit!("the header claims more than {limit} points a byte, the limit"));
    }
    let mut all = Block { has_surplus, ..records.block() };
    let largest = chunks.iter().map(|&(_, count)| count).max().unwrap_or(0);
    // A block's arrays may be half empty.
    let cost = decoder_bytes(records) + largest.saturating_mul(16 * (3 + records.fields.len()));
    let (mut rest, mut done) = (&chunks[..], 0);
    while !rest.is_empty() {
        let most = if rest.len() > 1 { 4 * rows::threads() } else { 1 };
        let at_once = (budget.room() / cost / 2).clamp(1, most).min(rest.len());
        let (group, scratch) = (rest.split_off(..at_once).unwrap_or_default(), budget.scratch());
        let unpack = |&(bytes, count)| guarded(|| unpack(bytes, count, &vlr, records, &scratch));
        tasks::map(group, unpack).into_iter().try_for_each(|block| all.append(block?, budget))?;
        done += group.iter().map(|&(_, count)| count).sum::<usize>();
        budget.control.report(Phase::Reading, done, Some(header.count))?;
    }
    Ok(all)
}
