//! The values of a `DataArray`: text, or base64 or raw bytes, perhaps in zlib blocks.

use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::budget::Budget;
use crate::read::binary::{Endian, Scalar};
use crate::read::error::{ReadError, Result, invalid};
use crate::read::number::{Notation, not_a_number};

/// What the `VTKFile` element says about all binary data.
#[derive(Clone, Copy)]
pub struct Packing {
    pub endian: Endian,
    pub size_type: Scalar,
    pub is_compressed: bool,
}

fn cut_short() -> ReadError {
    invalid!("the file is cut short: an array has fewer bytes than it announces")
}

/// Bytes to decode between two looks at the interrupt; whole groups of base64.
const STRETCH: usize = 1 << 16;

pub fn from_text(text: &[u8], budget: &Budget) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    for word in text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()) {
        let value = Notation::PLAIN.parse(word).ok_or_else(|| not_a_number("a value", word))?;
        budget.push(&mut values, value)?;
    }
    Ok(values)
}

/// Writers encode an array's sizes and its data together or apart, so padding may come in between.
pub fn from_base64(text: &[u8], budget: &Budget) -> Result<Vec<u8>> {
    let (mut bytes, mut letters) = (Vec::new(), Vec::new());
    budget.reserve(&mut bytes, text.len() / 4 * 3)?;
    for stretch in text.chunks(STRETCH) {
        budget.control.check()?;
        // Most writers break no lines, and a copy is many times faster than a filter.
        match stretch.iter().fold(u8::MAX, |low, &byte| low.min(byte)) > b' ' {
            true => letters.extend_from_slice(stretch),
            false => letters.extend(stretch.iter().filter(|byte| !byte.is_ascii_whitespace())),
        }
        let whole = letters.len() / 4 * 4;
        let mut rest = &letters[..whole];
        while !rest.is_empty() {
            let end = memchr::memchr(b'=', rest).map_or(rest.len(), |pad| (pad / 4 + 1) * 4);
            let part = rest.split_off(..end).ok_or_else(cut_short)?;
            STANDARD
                .decode_vec(part, &mut bytes)
                .map_err(|error| invalid!("bad base64: {error}"))?;
        }
        letters.drain(..whole);
    }
    if letters.is_empty() { Ok(bytes) } else { Err(cut_short()) }
}

impl Packing {
    fn size(self, bytes: &mut &[u8]) -> Result<usize> {
        let raw = bytes.split_off(..self.size_type.size()).ok_or_else(cut_short)?;
        Ok(self.size_type.decode(raw, self.endian) as usize)
    }

    /// Decodes the array that `bytes` starts with.
    pub fn values(self, mut bytes: &[u8], scalar: Scalar, budget: &Budget) -> Result<Vec<f64>> {
        let first = self.size(&mut bytes)?;
        let (inflated, scratch);
        let data = if self.is_compressed {
            scratch = budget.scratch();
            inflated = self.inflate(bytes, first, &scratch)?;
            &inflated
        } else {
            bytes.get(..first).ok_or_else(cut_short)?
        };
        let mut values = Vec::new();
        budget.reserve(&mut values, data.len() / scalar.size())?;
        for stretch in data.chunks(STRETCH) {
            let raw = stretch.chunks_exact(scalar.size());
            budget.extend(&mut values, raw.map(|raw| scalar.decode(raw, self.endian)))?;
        }
        Ok(values)
    }

    fn inflate(self, mut bytes: &[u8], blocks: usize, budget: &Budget) -> Result<Vec<u8>> {
        let (block_size, last_size) = (self.size(&mut bytes)?, self.size(&mut bytes)?);
        let mut sizes = Vec::new();
        for _ in 0..blocks {
            budget.push(&mut sizes, self.size(&mut bytes)?)?;
        }
        let packed = sizes.iter().fold(0, |sum: usize, &size| sum.saturating_add(size));
        let mut bytes = bytes.get(..packed).ok_or_else(cut_short)?;
        let mut data = Vec::new();
        for (block, size) in sizes.into_iter().enumerate() {
            let expected =
                if block + 1 == blocks && last_size > 0 { last_size } else { block_size };
            let decoder =
                flate2::bufread::ZlibDecoder::new(bytes.split_off(..size).ok_or_else(cut_short)?);
            let (mut decoder, start) =
                (decoder.take((expected as u64).saturating_add(1)), data.len());
            let damaged = || invalid!("an array's zlib data is damaged");
            loop {
                budget.reserve(&mut data, STRETCH)?;
                let stretch = decoder.by_ref().take(STRETCH as u64).read_to_end(&mut data);
                if stretch.map_err(|_| damaged())? < STRETCH {
                    break;
                }
            }
            if data.len() - start != expected {
                return Err(damaged());
            }
        }
        Ok(data)
    }

    /// The bytes that the array at `bytes` claims to unpack to.
    pub fn claimed_bytes(self, mut bytes: &[u8]) -> Result<u64> {
        let first = self.size(&mut bytes)? as u64;
        if !self.is_compressed || first == 0 {
            return Ok(first);
        }
        let (block_size, last_size) =
            (self.size(&mut bytes)? as u64, self.size(&mut bytes)? as u64);
        let last_size = if last_size > 0 { last_size } else { block_size };
        Ok((first - 1).saturating_mul(block_size).saturating_add(last_size))
    }
}
