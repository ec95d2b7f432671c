//! Formats records in parallel and writes them in order.
//!
//! Each thread holds one chunk at a time, so memory is bounded whatever the file's size. Chunks are
//! claimed in order by running threads, so the one whose turn it is can always proceed.

use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use delone_control::{Control, Phase, memory, tasks};

use super::buffer::{Buffer, Encoding};
use super::{Output, Result, Stream, WriteError};

/// A chunk is a few hundred kilobytes: it is still in the cache when it is written.
const VALUES_PER_CHUNK: usize = 1 << 15;

/// Room for the longest number, so that a buffer seldom grows where it could not fail.
const VALUE_BYTES: usize = 32;

/// Writing is serial and takes about as long as formatting, so more threads would only wait.
const MAX_THREADS: usize = 16;

/// More than one thread takes for its chunk.
const WORKER_BYTES: usize = 4 << 20;

/// Writes `count` records of about `values` numbers each.
pub(super) fn records(
    out: &mut Output,
    encoding: Encoding,
    count: usize,
    values: usize,
    record: impl Fn(usize, &mut Buffer) + Sync,
) -> Result<()> {
    ranges(out, encoding, count, values, &|range, buffer| {
        for index in range {
            record(index, buffer);
        }
        Ok(())
    })
}

type FormatRange<'a> = dyn Fn(Range<usize>, &mut Buffer) -> Result<()> + Sync + 'a;

/// [`records`], a range of them at a time. `format` must not wait for other tasks.
pub(super) fn ranges(
    out: &mut Output,
    encoding: Encoding,
    count: usize,
    values: usize,
    format: &FormatRange,
) -> Result<()> {
    let length = VALUES_PER_CHUNK.div_ceil(values);
    let chunks = count.div_ceil(length);
    let Output { stream, budget } = out;
    let (unclaimed, control) = (AtomicUsize::new(0), budget.control);
    let state = Mutex::new(Turn { stream: &mut **stream, chunk: 0, failure: None });
    let turns = Turns { state, passed: Condvar::new(), control, chunks };
    let work = |_| {
        let _release = ReleaseOnPanic(&turns);
        let mut buffer = Buffer::new(encoding);
        loop {
            let chunk = unclaimed.fetch_add(1, Ordering::Relaxed);
            if chunk >= chunks {
                return;
            }
            buffer.bytes.clear();
            let range = chunk * length..count.min((chunk + 1) * length);
            let room = memory::reserve(&mut buffer.bytes, range.len() * values * VALUE_BYTES);
            let formatted =
                room.map_err(WriteError::from).and_then(|()| format(range, &mut buffer));
            if !turns.write(chunk, formatted.map(|()| &buffer.bytes[..])) {
                return;
            }
        }
    };
    // A worker for which there is no thread starts late, and finds nothing left.
    let workers = if chunks > 1 { budget.room() / WORKER_BYTES } else { 1 };
    tasks::each(0..workers.clamp(1, MAX_THREADS).min(chunks), work);
    turns.lock().failure.take().map_or(Ok(()), Err)
}

struct Turn<'a, 'b> {
    stream: &'a mut Stream<'b>,
    chunk: usize,
    failure: Option<WriteError>,
}

struct Turns<'a, 'b> {
    state: Mutex<Turn<'a, 'b>>,
    passed: Condvar,
    control: Control<'a>,
    chunks: usize,
}

impl<'a, 'b> Turns<'a, 'b> {
    fn lock(&self) -> MutexGuard<'_, Turn<'a, 'b>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for the turn of `chunk` and writes it. False once any chunk has failed.
    fn write(&self, chunk: usize, bytes: Result<&[u8]>) -> bool {
        let waits = |turn: &mut Turn| turn.chunk != chunk && turn.failure.is_none();
        let mut turn =
            self.passed.wait_while(self.lock(), waits).unwrap_or_else(PoisonError::into_inner);
        if turn.failure.is_none() {
            let write = |bytes| {
                turn.stream.write_all(bytes)?;
                Ok(self.control.report(Phase::Writing, chunk + 1, Some(self.chunks))?)
            };
            turn.failure = bytes.and_then(write).err();
            turn.chunk += 1;
        }
        self.passed.notify_all();
        turn.failure.is_none()
    }
}

/// A caller's stream may panic; the other threads must then stop waiting for their turns.
struct ReleaseOnPanic<'t, 'a, 'b>(&'t Turns<'a, 'b>);

impl Drop for ReleaseOnPanic<'_, '_, '_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.lock().failure = Some(WriteError::Io(io::ErrorKind::Other.into()));
            self.0.passed.notify_all();
        }
    }
}
