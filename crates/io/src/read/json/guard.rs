//! Stands between a JSON text and `serde_json`, which bounds neither the length of a token nor the
//! depth of what it skips.

use std::io::{self, Read};

use crate::read::error::beyond_limit;
use crate::read::limits::{LINE_BYTES, NESTING};

pub struct Guard<R> {
    inner: R,
    depth: usize,
    token_bytes: usize,
    in_string: bool,
    escaped: bool,
}

impl<R> Guard<R> {
    pub fn new(inner: R) -> Self {
        Self { inner, depth: 0, token_bytes: 0, in_string: false, escaped: false }
    }
}

impl<R: Read> Read for Guard<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(into)?;
        for byte in &mut into[..count] {
            self.token_bytes += 1;
            match (self.in_string, *byte) {
                (true, _) if self.escaped => self.escaped = false,
                (true, b'\\') => self.escaped = true,
                (_, b'"') => self.in_string = !self.in_string,
                (false, b'[' | b'{') => self.depth += 1,
                (false, b']' | b'}') => self.depth = self.depth.saturating_sub(1),
                (false, b',') => self.token_bytes = 0,
                // The record separator of GeoJSON text sequences.
                (false, 0x1e) => *byte = b' ',
                _ => {}
            }
            if self.depth > NESTING {
                let error = beyond_limit!("the JSON is nested more than {NESTING} deep, the limit");
                return Err(io::Error::other(error));
            }
            if self.depth == 0 && !self.in_string && matches!(*byte, b']' | b'}') {
                self.token_bytes = 0;
            }
        }
        if self.token_bytes > LINE_BYTES {
            let error =
                beyond_limit!("a JSON value is longer than {} MiB, the limit", LINE_BYTES >> 20);
            return Err(io::Error::other(error));
        }
        Ok(count)
    }
}
