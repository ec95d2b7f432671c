//! A window on the input that serves lines, words and binary records, and counts lines.
//! The window grows only as far as one request needs, so memory does not follow the file's size.
//! A line ends in LF, CRLF or CR.

use std::io::{self, Read};

use delone_control::{Control, Phase, memory, tasks};

use super::error::{ReadError, Result, beyond_limit, invalid};
use super::limits::LINE_BYTES;
use crate::budget::Budget;

const REFILL: usize = 1 << 16;

pub struct Stream<'a> {
    feed: Feed<'a>,
    /// That of the whole read.
    pub budget: &'a Budget<'a>,
    buffer: Vec<u8>,
    /// The next window, while `with_read_ahead` fills it.
    spare: Vec<u8>,
    start: usize,
    exhausted: bool,
    lines_passed: u64,
}

/// The length of the line end that `text` starts with.
#[inline]
pub fn line_end_length(text: &[u8]) -> usize {
    match text {
        [] => 0,
        [b'\r', b'\n', ..] => 2,
        _ => 1,
    }
}

/// The start of the line after the one that holds `at`.
#[inline]
pub fn next_line_start(text: &[u8], at: usize) -> usize {
    match memchr::memchr2(b'\n', b'\r', &text[at..]) {
        Some(end) => at + end + line_end_length(&text[at + end..]),
        None => text.len(),
    }
}

pub fn line_too_long() -> ReadError {
    beyond_limit!("the line is longer than {} MiB, which is the limit", LINE_BYTES >> 20)
}

/// Where a stream gets its bytes. It is there that an interrupt is noticed.
struct Feed<'a> {
    reader: Box<dyn Read + Send + 'a>,
    control: Control<'a>,
    /// The bytes taken and those there are, if this is the source itself and not a decoder of it.
    progress: Option<(usize, Option<usize>)>,
}

impl Feed<'_> {
    /// Bytes between two reports.
    const STEP: usize = 1 << 20;

    fn note(&mut self, count: usize, is_dry: bool) -> Result<()> {
        if let Some((done, total)) = &mut self.progress {
            let before = std::mem::replace(done, done.saturating_add(count));
            if is_dry || before / Self::STEP < *done / Self::STEP {
                self.control.report(Phase::Reading, *done, *total)?;
            }
        }
        Ok(self.control.check()?)
    }

    /// Appends up to `count` bytes, and tells whether the reader ran dry.
    fn append(&mut self, buffer: &mut Vec<u8>, count: usize) -> Result<bool> {
        memory::reserve(buffer, count)?;
        for step in tasks::ranges(count, Self::STEP) {
            let taken = self.reader.by_ref().take(step.len() as u64).read_to_end(buffer)?;
            self.note(taken, taken < step.len())?;
            if taken < step.len() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl<'a> Stream<'a> {
    pub fn new(reader: impl Read + Send + 'a, budget: &'a Budget<'a>) -> Self {
        Self::fed(
            Feed { reader: Box::new(reader), control: budget.control, progress: None },
            budget,
        )
    }

    /// One that reports its progress through `total` bytes.
    pub fn of_source(
        reader: Box<dyn Read + Send + 'a>,
        total: Option<usize>,
        budget: &'a Budget<'a>,
    ) -> Self {
        Self::fed(Feed { reader, control: budget.control, progress: Some((0, total)) }, budget)
    }

    fn fed(feed: Feed<'a>, budget: &'a Budget<'a>) -> Self {
        let (buffer, spare) = Default::default();
        Self { feed, budget, buffer, spare, start: 0, exhausted: false, lines_passed: 0 }
    }

    /// The number of the line last taken.
    pub fn line_number(&self) -> u64 {
        self.lines_passed
    }

    /// All that is buffered: at least `count` bytes, unless the input ends first.
    #[inline]
    pub fn peek(&mut self, count: usize) -> Result<&[u8]> {
        if self.buffer.len() - self.start < count && !self.exhausted {
            self.refill(count)?;
        }
        Ok(&self.buffer[self.start..])
    }

    fn refill(&mut self, count: usize) -> Result<()> {
        self.buffer.drain(..self.start);
        self.start = 0;
        let missing = (count - self.buffer.len()).max(REFILL);
        self.exhausted = self.feed.append(&mut self.buffer, missing)?;
        Ok(())
    }

    pub fn consume(&mut self, bytes: usize, lines: u64) {
        self.start += bytes;
        self.lines_passed += lines;
    }

    /// Exactly `count` bytes.
    #[inline]
    pub fn bytes(&mut self, count: usize) -> Result<&[u8]> {
        if self.peek(count)?.len() < count {
            return Err(invalid!("the file is cut short: it ends before the data it announces"));
        }
        self.start += count;
        Ok(&self.buffer[self.start - count..self.start])
    }

    pub fn skip(&mut self, mut count: u64) -> Result<()> {
        while count > 0 {
            count -= self.bytes(count.min(REFILL as u64) as usize)?.len() as u64;
        }
        Ok(())
    }

    /// Passes up to `most` bytes. Returns how many, and whether any is neither zero nor a blank.
    pub fn pass(&mut self, most: u64) -> Result<(u64, bool)> {
        let (mut passed, mut is_filled) = (0, false);
        while passed < most
            && let window @ [_, ..] = self.peek(1)?
        {
            let length = (window.len() as u64).min(most - passed) as usize;
            let is_padding = |byte: &u8| matches!(byte, 0 | 0x1a) || byte.is_ascii_whitespace();
            is_filled = is_filled || !window[..length].iter().all(is_padding);
            self.consume(length, 0);
            passed += length as u64;
        }
        Ok((passed, is_filled))
    }

    /// All that is left, for a format that cannot be read in one pass.
    pub fn rest(&mut self, budget: &Budget) -> Result<Vec<u8>> {
        let mut all = Vec::new();
        while let window @ [_, ..] = self.peek(1)? {
            budget.reserve(&mut all, window.len())?;
            all.extend_from_slice(window);
            self.start = self.buffer.len();
        }
        Ok(all)
    }

    /// About `wanted` bytes of whole lines, not consumed. Empty only at the end of the input.
    pub fn whole_lines(&mut self, wanted: usize) -> Result<&[u8]> {
        let mut reach = wanted;
        let length = loop {
            // One byte more shows whether a CR is half of a CRLF.
            let window = self.peek(reach + 1)?;
            if window.len() <= reach {
                break window.len();
            }
            if let Some(end) = memchr::memrchr2(b'\n', b'\r', &window[..reach]) {
                break end + line_end_length(&window[end..]);
            }
            if reach >= LINE_BYTES {
                return Err(line_too_long().at(self.lines_passed + 1));
            }
            reach = (reach * 4).min(LINE_BYTES);
        };
        Ok(&self.buffer[self.start..self.start + length])
    }

    /// The length of the run of bytes before the first that `stops` finds.
    fn run_length(&mut self, stops: impl Fn(&[u8]) -> Option<usize>) -> Result<usize> {
        let mut reach = 2;
        loop {
            let window = self.peek(reach)?;
            match stops(window) {
                Some(end) if end + 1 < window.len() => return Ok(end),
                end if window.len() < reach => return Ok(end.unwrap_or(window.len())),
                _ if window.len() > LINE_BYTES => {
                    return Err(line_too_long().at(self.lines_passed + 1));
                }
                _ => reach = (2 * window.len()).min(LINE_BYTES + 2),
            }
        }
    }

    /// The next line, without its end.
    pub fn line(&mut self) -> Result<Option<&[u8]>> {
        let length = self.run_length(|window| memchr::memchr2(b'\n', b'\r', window))?;
        let start = self.start;
        if start == self.buffer.len() {
            return Ok(None);
        }
        self.consume(length + line_end_length(&self.buffer[start + length..]), 1);
        Ok(Some(&self.buffer[start..start + length]))
    }

    /// The words of the next line that has any before a `#`.
    pub fn words(&mut self) -> Result<Option<Vec<String>>> {
        while let Some(line) = self.line()? {
            let line = line.split(|&byte| byte == b'#').next().unwrap_or_default();
            let words = split_words(line);
            if !words.is_empty() {
                return Ok(Some(words));
            }
        }
        Ok(None)
    }

    /// Passes blanks and line ends.
    pub fn skip_space(&mut self) -> Result<()> {
        loop {
            let (bytes, lines) = match self.peek(2)? {
                window @ [b'\n' | b'\r', ..] => (line_end_length(window), 1),
                [b' ' | b'\t', ..] => (1, 0),
                _ => return Ok(()),
            };
            self.consume(bytes, lines);
        }
    }

    /// The next word, on whatever line; that line is `line_number() + 1`. Empty at the end.
    pub fn word(&mut self) -> Result<&[u8]> {
        self.skip_space()?;
        let is_space = |byte: &u8| matches!(byte, b' ' | b'\t' | b'\n' | b'\r');
        let length = self.run_length(|window| window.iter().position(is_space))?;
        self.bytes(length)
    }

    /// Runs `work` on the next `length` buffered bytes, while another thread reads on to have
    /// `ahead` bytes ready after them. `work` returns how many bytes and lines it used.
    pub fn with_read_ahead(
        &mut self,
        length: usize,
        ahead: usize,
        work: impl FnOnce(&[u8]) -> Result<(usize, u64)> + Send,
    ) -> Result<()> {
        let (window, tail) = self.buffer[self.start..].split_at(length);
        if self.exhausted || tail.len() >= ahead {
            let (bytes, lines) = work(window)?;
            self.consume(bytes, lines);
            return Ok(());
        }
        let (feed, spare) = (&mut self.feed, &mut self.spare);
        let read = || {
            spare.clear();
            memory::reserve(spare, ahead)?;
            spare.extend_from_slice(tail);
            feed.append(spare, ahead - tail.len())
        };
        let (exhausted, used) = tasks::join(read, || work(window));
        let (bytes, lines) = used?;
        self.exhausted = exhausted?;
        memory::reserve(&mut self.spare, length - bytes)?;
        self.spare.splice(..0, window[bytes..].iter().copied());
        std::mem::swap(&mut self.buffer, &mut self.spare);
        self.start = 0;
        self.lines_passed += lines;
        Ok(())
    }
}

/// The words of a header line; no more than any format could use.
pub fn split_words(line: &[u8]) -> Vec<String> {
    let words = line.split(|&byte| byte <= b' ').filter(|word| !word.is_empty());
    words.take(super::limits::COLUMNS).map(|word| super::words::text(word).into()).collect()
}

impl Read for Stream<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.start == self.buffer.len() && !self.exhausted {
            let count = self.feed.reader.read(into)?;
            return self.feed.note(count, count == 0).map(|()| count).map_err(io::Error::other);
        }
        (&self.buffer[self.start..]).read(into).inspect(|count| self.start += count)
    }
}
