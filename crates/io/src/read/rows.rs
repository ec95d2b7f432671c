//! Parses lines of text on all threads, with the result that one thread would get.
//!
//! A window of whole lines is cut into chunks, each parsed on the guess that a row starts there
//! and that the section goes on. Chunks are then accepted in order; the first that holds a fault,
//! the section's end or half a quoted field voids those after it. Reading the next window and
//! storing the last one's results overlap the parsing.

use delone_control::{Stop, memory, tasks};

use super::cursor::Cursor;
use super::error::{ReadError, Result, cut_short, invalid};
use super::limits::LINE_BYTES;
use super::stream::{Stream, next_line_start};

const CHUNK_BYTES: usize = 96 << 10;

/// A window and the next, with the results of both, take at most this many times its size in the
/// usual formats.
const WINDOW_COST: usize = 16;

/// Adds to a chunk's result. That is small, so it is not counted, but it may be the last straw.
#[inline]
pub fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    #[cold]
    fn grow<T>(items: &mut Vec<T>) -> std::result::Result<(), Stop> {
        memory::reserve(items, 1)
    }
    if items.len() == items.capacity() {
        grow(items)?;
    }
    items.push(item);
    Ok(())
}

/// The threads of the current pool. Asking starts the global one.
pub fn threads() -> usize {
    #[cfg(feature = "parallel")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "parallel"))]
    1
}

/// Parses one line into the chunk's result, and tells whether it counts as a row.
pub trait ParseRow<T>: Fn(&mut Cursor, &mut T) -> Result<bool> + Sync {}
impl<T, F: Fn(&mut Cursor, &mut T) -> Result<bool> + Sync> ParseRow<T> for F {}

#[derive(Default)]
struct Chunk<T> {
    result: T,
    rows: usize,
    /// The bytes and lines before the row at which parsing stopped.
    bytes: usize,
    lines: u64,
    fault: Option<ReadError>,
    starved: bool,
}

fn parse_chunk<T: Default>(text: &[u8], most: usize, parse: &impl ParseRow<T>) -> Chunk<T> {
    let mut chunk = Chunk::<T>::default();
    let mut cursor = Cursor::new(text);
    while !cursor.is_done() && chunk.rows < most {
        match parse(&mut cursor, &mut chunk.result) {
            Ok(counts) if !cursor.starved => chunk.rows += usize::from(counts),
            outcome => {
                (chunk.fault, chunk.starved) = (outcome.err(), cursor.starved);
                break;
            }
        }
        cursor.next_line();
        (chunk.bytes, chunk.lines) = (cursor.at, cursor.lines);
    }
    chunk
}

fn cut(mut window: &[u8], bytes: usize) -> Vec<&[u8]> {
    let mut pieces = Vec::new();
    while !window.is_empty() {
        let (piece, rest) = window.split_at(next_line_start(window, bytes.min(window.len())));
        pieces.push(piece);
        window = rest;
    }
    pieces
}

/// Parses rows until there are `most` or the input ends, hands each chunk's result to `store` in
/// order, and returns the number of rows.
pub fn up_to<T: Default + Send>(
    stream: &mut Stream,
    most: usize,
    parse: impl ParseRow<T>,
    mut store: impl FnMut(T) -> Result<()> + Send,
) -> Result<usize> {
    numbered(stream, most, parse, |result, _| store(result))
}

/// [`up_to`], which also tells `store` the line at which the chunk starts.
pub fn numbered<T: Default + Send>(
    stream: &mut Stream,
    most: usize,
    parse: impl ParseRow<T>,
    mut store: impl FnMut(T, u64) -> Result<()> + Send,
) -> Result<usize> {
    let mut store = |(result, line)| store(result, line);
    // What fits one chunk starts no threads.
    let is_short = stream.peek(CHUNK_BYTES + 1)?.len() <= CHUNK_BYTES;
    let affordable = || stream.budget.room() / (WINDOW_COST * CHUNK_BYTES);
    let chunks = if is_short { 1 } else { (8 * threads()).min(affordable()).clamp(1, 256) };
    let usual_window = CHUNK_BYTES * chunks;
    let mut parse_all = || {
        let (mut rows, mut accepted) = (0, Vec::new());
        // Above 0 while one row is too long for a chunk: the size of the window to try it in.
        let mut long_row = 0;
        while rows < most {
            let first_line = stream.line_number() + 1;
            let short_section = (most - rows).saturating_mul(256);
            let wanted = if long_row > 0 { long_row } else { usual_window.min(short_section) };
            let length = stream.whole_lines(wanted)?.len();
            if length == 0 {
                break;
            }
            stream.with_read_ahead(length, wanted + 1, |window| {
                let pieces = cut(window, if long_row > 0 { length } else { CHUNK_BYTES });
                let parse_one = |piece: &&[u8]| parse_chunk(piece, most - rows, &parse);
                let mut store_last = || accepted.drain(..).try_for_each(&mut store);
                let parse_these = || tasks::map(&pieces, parse_one);
                let (stored, chunks) = match is_short {
                    true => (store_last(), parse_these()),
                    false => tasks::join(store_last, parse_these),
                };
                stored?;
                let (mut bytes, mut lines) = (0, 0);
                for (mut chunk, piece) in chunks.into_iter().zip(pieces) {
                    let starved = chunk.starved;
                    if starved || chunk.rows >= most - rows {
                        chunk = parse_chunk(piece, chunk.rows.min(most - rows), &parse);
                    }
                    let line = first_line + lines;
                    (bytes, lines) = (bytes + chunk.bytes, lines + chunk.lines);
                    if let Some(fault) = chunk.fault {
                        return Err(fault.at(first_line + lines));
                    }
                    rows += chunk.rows;
                    accepted.push((chunk.result, line));
                    if starved && bytes == 0 && long_row >= LINE_BYTES {
                        let line = first_line + parse_chunk(piece, 1, &parse).lines;
                        return Err(invalid!("a quotation mark is never closed").at(line));
                    }
                    if starved || rows == most {
                        break;
                    }
                }
                long_row = match bytes {
                    0 => (4 * long_row).clamp(4 * CHUNK_BYTES, LINE_BYTES),
                    _ => 0,
                };
                Ok((bytes, lines))
            })?;
        }
        accepted.into_iter().try_for_each(&mut store)?;
        Ok(rows)
    };
    // Joining moves the loop into the pool, which saves a hand-over for each window.
    if is_short { parse_all() } else { tasks::join(parse_all, || ()).0 }
}

/// Parses the `count` rows of `what` that a header announced.
pub fn exactly<T: Default + Send>(
    stream: &mut Stream,
    count: usize,
    what: &str,
    parse: impl ParseRow<T>,
    store: impl FnMut(T) -> Result<()> + Send,
) -> Result<()> {
    match up_to(stream, count, parse, store)? {
        rows if rows == count => Ok(()),
        rows => Err(cut_short(rows, count, what).at(stream.line_number())),
    }
}
