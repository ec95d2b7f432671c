//! Numbers as text or as bytes, so that a format with both encodings describes its records once.
//!
//! In text every value is followed by a space, which the next punctuation replaces.

use crate::{Attribute, ValueKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

/// The number of a point.
pub(super) trait Index: Copy + Into<u64> + Sync {}
impl Index for u32 {}
impl Index for u64 {}

/// A piece of a file being formatted.
pub(super) struct Buffer {
    pub bytes: Vec<u8>,
    encoding: Encoding,
}

impl Buffer {
    pub fn new(encoding: Encoding) -> Self {
        Self { bytes: Vec::new(), encoding }
    }

    fn is_text(&self) -> bool {
        self.encoding == Encoding::Text
    }

    /// Text as it stands.
    #[inline]
    pub fn text(&mut self, text: &str) {
        self.bytes.extend_from_slice(text.as_bytes());
    }

    /// Text in place of the space after the last value.
    #[inline]
    pub fn close(&mut self, text: &str) {
        self.bytes.pop_if(|last| *last == b' ');
        self.text(text);
    }

    /// Ends a record: a line in text, nothing in binary.
    #[inline]
    pub fn end(&mut self) {
        if self.is_text() {
            self.close("\n");
        }
    }

    #[inline]
    fn binary<const N: usize>(&mut self, mut little_endian: [u8; N]) {
        if self.encoding == Encoding::BigEndian {
            little_endian.reverse();
        }
        self.bytes.extend_from_slice(&little_endian);
    }

    #[inline]
    fn word(&mut self, text: &str) {
        self.text(text);
        self.bytes.push(b' ');
    }

    /// Cell tables are mostly indices, so unlike `itoa` this has no branch on a number's length and
    /// no copy of variable size, and it claims the room for a whole row at once.
    #[inline(always)]
    fn row_of_digits<I: Index>(&mut self, values: &[I], first: u32) {
        debug_assert!(values.len() <= 4, "a number takes under 3 bytes for each of its own");
        let (start, room) = (self.bytes.len(), 12 * size_of::<I>());
        self.bytes.extend_from_slice(&[0; 96][..room]);
        let (row, mut end) = (&mut self.bytes[start..][..room], 0);
        for value in values.iter().map(|&value| value.into() + u64::from(first)) {
            if value < 100_000_000 {
                let value = value as u32;
                let [high, low] =
                    [value / 10_000, value % 10_000].map(|half| DIGITS[half as usize]);
                let digits = u64::from(high) | u64::from(low) << 32;
                let leading_zeros = (digits | 1 << 56).trailing_zeros() / 8;
                let text = (digits | 0x3030_3030_3030_3030) >> (8 * leading_zeros);
                row[end..end + 8].copy_from_slice(&text.to_le_bytes());
                end += 8 - leading_zeros as usize;
            } else {
                end += long_digits(value, &mut row[end..]);
            }
            row[end] = b' ';
            end += 1;
        }
        self.bytes.truncate(start + end);
    }

    #[inline]
    fn digits(&mut self, value: u32) {
        self.row_of_digits(&[value], 0);
    }

    #[inline]
    pub fn u8(&mut self, value: u8) {
        if self.is_text() { self.digits(value.into()) } else { self.bytes.push(value) }
    }

    #[inline]
    pub fn u16(&mut self, value: u16) {
        if self.is_text() { self.digits(value.into()) } else { self.binary(value.to_le_bytes()) }
    }

    #[inline]
    pub fn u32(&mut self, value: u32) {
        if self.is_text() { self.digits(value) } else { self.binary(value.to_le_bytes()) }
    }

    #[inline]
    pub fn i32(&mut self, value: i32) {
        if !self.is_text() {
            return self.binary(value.to_le_bytes());
        }
        if value < 0 {
            self.bytes.push(b'-');
        }
        self.digits(value.unsigned_abs());
    }

    #[inline]
    pub fn u64(&mut self, value: u64) {
        if self.is_text() {
            self.row_of_digits(&[value], 0);
        } else {
            self.binary(value.to_le_bytes());
        }
    }

    /// Up to four indices, counted from `first`. In binary each must fit 32 bits.
    #[inline]
    pub fn indices(&mut self, indices: &[impl Index], first: u32) {
        if self.is_text() {
            return self.row_of_digits(indices, first);
        }
        for &index in indices {
            self.binary((index.into() as u32 + first).to_le_bytes());
        }
    }

    pub fn f32(&mut self, value: f32) {
        if self.is_text() {
            self.word(shortest(&mut zmij::Buffer::new(), value));
        } else {
            self.binary(value.to_le_bytes());
        }
    }

    #[inline]
    pub fn f64(&mut self, value: f64) {
        if !self.is_text() {
            self.binary(value.to_le_bytes());
        } else if value.to_bits() == 0 {
            self.text("0 ");
        } else {
            self.word(shortest(&mut zmij::Buffer::new(), value));
        }
    }

    #[inline]
    pub fn f64s(&mut self, values: &[f64]) {
        for &value in values {
            self.f64(value);
        }
    }

    /// A value in a field that the file declares to be of `kind`.
    #[inline]
    pub fn value(&mut self, kind: ValueKind, value: f64) {
        match kind {
            ValueKind::U8 => self.u8(value as u8),
            ValueKind::U16 => self.u16(value as u16),
            ValueKind::I32 => self.i32(value as i32),
            ValueKind::F32 => self.f32(value as f32),
            ValueKind::F64 => self.f64(value),
        }
    }

    /// The values of one point or cell, each in its declared kind.
    #[inline]
    pub fn values(&mut self, attributes: &[Attribute], index: usize) {
        for attribute in attributes {
            self.value(attribute.kind, attribute.values[index]);
        }
    }

    /// The values of one point or cell, for a file whose readers take every number as a double.
    #[inline]
    pub fn values_as_f64(&mut self, attributes: &[Attribute], index: usize) {
        for attribute in attributes {
            self.f64(attribute.values[index]);
        }
    }
}

pub(super) fn is_integer(kind: ValueKind) -> bool {
    !matches!(kind, ValueKind::F32 | ValueKind::F64)
}

/// The shortest text that reads back as the same bits.
#[inline]
pub(super) fn shortest(buffer: &mut zmij::Buffer, value: impl zmij::Float) -> &str {
    match buffer.format(value) {
        // The spelling that C, NumPy and VTK all read.
        "NaN" => "nan",
        // A reader that takes "-0" for an integer would drop the sign.
        "-0.0" => "-0.0",
        text => text.strip_suffix(".0").unwrap_or(text),
    }
}

/// The four decimal digits of each number, one to a byte, the most significant in the lowest.
static DIGITS: [u32; 10_000] = {
    let (mut table, mut n) = ([0; 10_000], 0);
    while n < 10_000 {
        table[n as usize] = (n / 1000) | (n / 100 % 10) << 8 | (n / 10 % 10) << 16 | (n % 10) << 24;
        n += 1;
    }
    table
};

#[cold]
fn long_digits(value: u64, room: &mut [u8]) -> usize {
    let mut buffer = itoa::Buffer::new();
    let text = buffer.format(value).as_bytes();
    room[..text.len()].copy_from_slice(text);
    text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_match_the_standard_library() {
        // Every value of each four-digit half, and both sides of every change of length.
        let halves = (0..10_000).flat_map(|half| [half, half * 10_000, half * 10_001]);
        let lengths = (1..10).flat_map(|power| [10_i32.pow(power) - 1, 10_i32.pow(power)]);
        for value in halves.chain(lengths).flat_map(|v| [v, -v]).chain([i32::MIN, i32::MAX]) {
            let mut buffer = Buffer::new(Encoding::Text);
            buffer.i32(value);
            assert_eq!(String::from_utf8(buffer.bytes).unwrap(), format!("{value} "));
        }
        let mut buffer = Buffer::new(Encoding::Text);
        buffer.indices(&[u32::MAX - 1; 4], 1);
        assert_eq!(buffer.bytes, b"4294967295 ".repeat(4));
    }
}
