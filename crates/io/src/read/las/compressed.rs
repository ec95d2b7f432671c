//! LAZ chunks, unpacked in parallel by the `laz` crate. That crate trusts the sizes in a file, so
//! each is checked against the bytes that are there before it sees them.

use std::io::Cursor;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use delone_control::{Phase, tasks};
use laz::laszip::ChunkTable;
use laz::record::{
    LayeredPointRecordDecompressor, RecordDecompressor, SequentialPointRecordDecompressor,
};
use laz::{DecompressionSelection, LazItemType, LazVlr};

use super::header::{Header, holds_another, integer};
use super::packed::Packed;
use super::records::{Block, Records};
use crate::budget::Budget;
use crate::read::content::Request;
use crate::read::error::{ReadError, Result, beyond_limit, cut_short, invalid};
use crate::read::{limits, rows};

/// What a thread may hold of a file that is read in batches, if it is more than one chunk.
const THREAD_BYTES: usize = 6 << 20;

fn damaged(detail: impl std::fmt::Display) -> ReadError {
    invalid!("the LAZ data is cut short or damaged ({detail})")
}

/// The decoder's arithmetic can fail on damaged bits, which no check of sizes rules out.
fn guarded<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|_| Err(damaged("it cannot be decoded")))
}

struct Chunks {
    /// The bytes and the number of points of those that the header's count reaches.
    counted: Vec<(Range<usize>, usize)>,
    /// Whether other chunks, or another file, follow.
    has_surplus: bool,
}

fn chunks(data: &Packed, header: &Header, vlr: &LazVlr, budget: &Budget) -> Result<Chunks> {
    const UNCHUNKED: u64 = 1;
    if header.laszip.as_ref().is_some_and(|raw| integer(raw, 0, 2) == UNCHUNKED) {
        let end = header.next_part(header.points_at).map(|at| (at - header.points_at) as usize);
        let bytes = 0..end.unwrap_or(usize::MAX).min(data.len());
        return Ok(Chunks { counted: vec![(bytes, header.count)], has_surplus: false });
    }
    // A writer that could not seek back has put the table's place at the end.
    let ends = [data.peek(0, 8)?, data.peek(data.len().saturating_sub(8), 8)?];
    let table_at = ends.iter().find_map(|end| {
        let place = usize::try_from(integer(end, 0, 8).checked_sub(header.points_at)?).ok()?;
        (8..data.len()).contains(&place).then_some(place)
    });
    let mut body = 8..table_at.ok_or_else(|| damaged("no chunk table"))?;
    let entries = integer(&data.peek(body.end, 8)?, 4, 4) as usize;
    if entries > body.len() / header.record_size + 1 {
        return Err(damaged("more chunks than bytes for them"));
    }
    budget.claim::<[u64; 5]>(entries)?;
    // The margin is for the records after the table, and then the start of a joined file.
    let table = data.peek(body.end, 16 * entries + (1 << 20))?;
    let mut has_surplus = holds_another(&table);
    let is_variable = vlr.uses_variable_size_chunks();
    let table =
        guarded(|| ChunkTable::read(&mut Cursor::new(&table), is_variable).map_err(damaged))?;
    let (mut chunks, mut left) = (Vec::with_capacity(entries), header.count);
    for entry in &table {
        let size = usize::try_from(entry.byte_count).ok().filter(|&size| size <= body.len());
        let bytes = size.map(|size| body.start..body.start + size);
        body.start += size.unwrap_or(0);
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

/// Gives `take` the records, some at a time. Tells whether points were left over after `count`.
fn unpack(
    bytes: &[u8],
    count: usize,
    vlr: &LazVlr,
    records: &Records,
    budget: &Budget,
    take: &mut dyn FnMut(&[u8]) -> Result<()>,
) -> Result<bool> {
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
    guarded(|| decoder.set_fields_from(vlr.items()).map_err(damaged))?;
    if decoder.record_size() != size {
        return Err(damaged("its records differ in size from the header's"));
    }
    if records.fields.is_empty() {
        let selection = DecompressionSelection::xy_returns_channel();
        decoder
            .set_selection(selection.decompress_z().decompress_classification().decompress_flags());
    }
    let batch = ((1 << 16) / size).clamp(1, count);
    let mut raw = vec![0; batch * size];
    for done in (0..count).step_by(batch) {
        let raw = &mut raw[..batch.min(count - done) * size];
        guarded(|| decoder.decompress_many(raw).map_err(damaged))?;
        take(raw)?;
    }
    Ok(match layers {
        // The coder ends a chunk at the last byte that its decoder reads.
        0 => decoder.get().position() < bytes.len() as u64,
        _ => integer(bytes, size, 4) > count as u64,
    })
}

/// Adds the points to `all`, and tells whether more follow than the header counts.
pub fn read(
    data: &mut Packed,
    header: &Header,
    records: &Records,
    all: &mut Block,
    request: Request,
) -> Result<bool> {
    let (budget, listed) = (request.budget, request.budget.scratch());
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
    let Chunks { counted: chunks, mut has_surplus } = chunks(data, header, &vlr, &listed)?;
    if header.count > data.len().saturating_mul(limits::LAZ_POINTS_PER_BYTE).max(1 << 20) {
        let limit = limits::LAZ_POINTS_PER_BYTE;
        return Err(beyond_limit!("the header claims more than {limit} points a byte, the limit"));
    }
    let cost = |(bytes, count): &(Range<usize>, usize)| {
        decoder_bytes(records) + 2 * bytes.len() + count * 8 * (3 + records.fields.len())
    };
    let (mut rest, mut done) = (&chunks[..], 0);
    while !rest.is_empty() {
        let (threads, room) = (if rest.len() > 1 { rows::threads() } else { 1 }, budget.room());
        // Several chunks for a thread even out their sizes, but in batches they must be small.
        let spare = request.outlet.map_or(usize::MAX, |_| threads * THREAD_BYTES);
        let mut sum = 0;
        let fitting = rest.iter().zip(1..=4 * threads).take_while(|&(chunk, number)| {
            sum += cost(chunk);
            // The allocator keeps some for each thread. A second thread is worth a smaller margin.
            let quarters = if number <= 2 && request.outlet.is_some() { 3 } else { 2 };
            sum <= room / 4 * quarters && (number <= threads || sum <= spare)
        });
        let group = rest.split_off(..fitting.count().max(1)).unwrap_or_default();
        let (start, scratch) = (group[0].0.start, budget.scratch());
        let bytes = data.take(start..group[group.len() - 1].0.end, &scratch)?;
        let unpack = |(span, count): &(Range<usize>, _), take: &mut dyn FnMut(&[u8]) -> _| {
            unpack(
                &bytes[span.start - start..span.end - start],
                *count,
                &vlr,
                records,
                &scratch,
                take,
            )
        };
        if let [only] = group {
            has_surplus |= unpack(only, &mut |raw| {
                records.decode(raw, all, budget)?;
                request.spill(|| Ok(records.piece(all)))
            })?;
        } else {
            // Many small blocks have no spare capacity.
            let blocks_of = |chunk| {
                let mut blocks = Vec::new();
                let has_more = unpack(chunk, &mut |raw| {
                    let mut block = records.block();
                    records.decode(raw, &mut block, &scratch).map(|()| blocks.push(block))
                });
                (has_more, blocks)
            };
            for (has_more, blocks) in tasks::map(group, blocks_of) {
                has_surplus |= has_more?;
                for block in blocks {
                    all.append(block, budget)?;
                    request.spill(|| Ok(records.piece(all)))?;
                }
            }
        }
        done += group.iter().map(|&(_, count)| count).sum::<usize>();
        if let Packed::Held(_) = data {
            budget.control.report(Phase::Reading, done, Some(header.count))?;
        }
    }
    Ok(has_surplus)
}
