//! Unpacking gzip on the way to a parser.

use std::io::{self, Read};

use flate2::read::MultiGzDecoder;

use super::error::invalid;
use super::limits;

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
