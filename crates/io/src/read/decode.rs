//! The layers between a file and its parser: gzip and text encodings. Parsers see plain bytes in
//! which ASCII stands for itself.

use std::borrow::Cow;
use std::io::{self, Read};

use flate2::read::MultiGzDecoder;

use super::error::invalid;
use super::limits;

/// A name from a file: UTF-8 if it is valid, and otherwise Latin-1.
pub fn text(bytes: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(bytes)
        .map_or_else(|_| bytes.iter().map(|&byte| char::from(byte)).collect(), Cow::Borrowed)
}

struct Counted<R> {
    inner: R,
    bytes: u64,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.inner.read(into).inspect(|&count| self.bytes += count as u64)
    }
}

/// Unpacks gzip, and refuses a bomb as soon as it shows.
pub struct Gunzip<R>(Counted<MultiGzDecoder<Counted<R>>>);

impl<R: Read> Gunzip<R> {
    pub fn new(packed: R) -> Self {
        Self(Counted { inner: MultiGzDecoder::new(Counted { inner: packed, bytes: 0 }), bytes: 0 })
    }
}

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(into).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidInput => {
                io::Error::other(invalid!("the gzip data is cut short or damaged ({error})"))
            }
            _ => error,
        })?;
        limits::expansion(self.0.inner.get_ref().bytes, self.0.bytes).map_err(io::Error::other)?;
        Ok(count)
    }
}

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

/// Turns UTF-16 into UTF-8.
pub struct Transcode<R> {
    inner: R,
    order: Utf16,
    ready: io::Cursor<Vec<u8>>,
}

impl<R: Read> Transcode<R> {
    pub fn new(inner: R, order: Utf16) -> Self {
        Self { inner, order, ready: io::Cursor::default() }
    }

    fn refill(&mut self) -> io::Result<()> {
        let unit = |pair: &[u8]| match self.order {
            Utf16::Little => u16::from_le_bytes([pair[0], pair[1]]),
            Utf16::Big => u16::from_be_bytes([pair[0], pair[1]]),
        };
        let mut raw = Vec::new();
        self.inner.by_ref().take(1 << 16).read_to_end(&mut raw)?;
        // Keep a surrogate pair together.
        if raw.last_chunk::<2>().is_some_and(|last| unit(last) & 0xfc00 == 0xd800) {
            self.inner.by_ref().take(2).read_to_end(&mut raw)?;
        }
        if raw.len() % 2 == 1 {
            return Err(io::Error::other(invalid!("the UTF-16 text is cut short")));
        }
        let text: String = char::decode_utf16(raw.chunks_exact(2).map(unit))
            .map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
            .collect();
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
