//! Text encodings. Parsers see plain bytes, in which ASCII stands for itself.

use std::io::{self, Read};

use super::error::invalid;
use super::words::text;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Utf16 {
    Little,
    Big,
}

impl Utf16 {
    /// By the byte order mark, or by the zero bytes of ASCII characters.
    pub fn detect(head: &[u8]) -> Option<Self> {
        let ascii_at = |low: usize| {
            let mut units = head.chunks_exact(2).take(64);
            let is_text = |byte: u8| byte >= b' ' || byte.is_ascii_whitespace();
            head.len() >= 4 && units.all(|unit| unit[1 - low] == 0 && is_text(unit[low]))
        };
        match head {
            [0xff, 0xfe, ..] => Some(Self::Little),
            [0xfe, 0xff, ..] => Some(Self::Big),
            _ if ascii_at(0) => Some(Self::Little),
            _ if ascii_at(1) => Some(Self::Big),
            _ => None,
        }
    }
}

/// Turns text into valid UTF-8.
pub struct Transcode<R> {
    inner: R,
    order: Option<Utf16>,
    ready: io::Cursor<Vec<u8>>,
}

impl<R: Read> Transcode<R> {
    pub fn from_utf16(inner: R, order: Utf16) -> Self {
        Self { inner, order: Some(order), ready: io::Cursor::default() }
    }

    /// Bytes that are not valid UTF-8 are taken as Latin-1.
    pub fn from_utf8_or_latin1(inner: R) -> Self {
        Self { inner, order: None, ready: io::Cursor::default() }
    }

    fn append(&mut self, raw: &mut Vec<u8>, count: u64) -> io::Result<usize> {
        self.inner.by_ref().take(count).read_to_end(raw)
    }

    fn refill(&mut self) -> io::Result<()> {
        const BATCH: usize = 1 << 16;
        let mut raw = Vec::new();
        self.append(&mut raw, BATCH as u64)?;
        let text: String = if let Some(order) = self.order {
            let unit = |pair: &[u8; 2]| match order {
                Utf16::Little => u16::from_le_bytes(*pair),
                Utf16::Big => u16::from_be_bytes(*pair),
            };
            // Keep a surrogate pair together.
            if raw.last_chunk().is_some_and(|last| unit(last) & 0xfc00 == 0xd800) {
                self.append(&mut raw, 2)?;
            }
            let (pairs, []) = raw.as_chunks() else {
                return Err(io::Error::other(invalid!("the UTF-16 text is cut short")));
            };
            let letters = char::decode_utf16(pairs.iter().map(unit));
            letters.map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
        } else {
            // Keep a character together, by stopping after ASCII.
            while raw.len() < 2 * BATCH
                && raw.last().is_some_and(|byte| !byte.is_ascii())
                && self.append(&mut raw, 1)? > 0
            {}
            raw.utf8_chunks()
                .flat_map(|chunk| [chunk.valid().into(), text(chunk.invalid())])
                .collect()
        };
        self.ready = io::Cursor::new(text.into_bytes());
        Ok(())
    }
}

impl<R: Read> Read for Transcode<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.ready.position() == self.ready.get_ref().len() as u64 {
            self.refill()?;
        }
        self.ready.read(into)
    }
}
