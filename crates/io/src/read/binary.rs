//! Numbers of the fixed-width types that binary formats declare, and runs of them in either binary
//! or text.

use super::error::{ReadError, Result, cut_short, invalid};
use super::number::{self, Notation, index};
use super::stream::Stream;
use crate::ValueKind;
use crate::budget::Budget;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Endian {
    Little,
    Big,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Scalar {
    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    /// A kind that holds every value, or for 64-bit integers comes nearest.
    pub fn kind(self) -> ValueKind {
        match self {
            Self::U8 => ValueKind::U8,
            Self::U16 => ValueKind::U16,
            Self::I8 | Self::I16 | Self::I32 => ValueKind::I32,
            Self::F32 => ValueKind::F32,
            Self::U32 | Self::I64 | Self::U64 | Self::F64 => ValueKind::F64,
        }
    }

    /// The value that `bytes` starts with.
    #[inline]
    pub fn decode(self, bytes: &[u8], endian: Endian) -> f64 {
        macro_rules! load {
            ($type:ty) => {{
                let raw = *bytes.first_chunk().expect("callers pass whole values");
                match endian {
                    Endian::Little => <$type>::from_le_bytes(raw),
                    Endian::Big => <$type>::from_be_bytes(raw),
                }
            }};
        }
        match self {
            Self::I8 => load!(i8).into(),
            Self::U8 => load!(u8).into(),
            Self::I16 => load!(i16).into(),
            Self::U16 => load!(u16).into(),
            Self::I32 => load!(i32).into(),
            Self::U32 => load!(u32).into(),
            Self::I64 => load!(i64) as f64,
            Self::U64 => load!(u64) as f64,
            Self::F32 => load!(f32).into(),
            Self::F64 => load!(f64),
        }
    }

    /// Decodes into each place. The usual types get loops of their own, which are free of choices.
    pub fn decode_all<'a>(
        self,
        pairs: impl Iterator<Item = (&'a mut f64, &'a [u8])>,
        endian: Endian,
    ) {
        use Endian::Little;
        match (self, endian) {
            (Self::F32, Little) => pairs.for_each(|(to, raw)| *to = Self::F32.decode(raw, Little)),
            (Self::F64, Little) => pairs.for_each(|(to, raw)| *to = Self::F64.decode(raw, Little)),
            _ => pairs.for_each(|(to, raw)| *to = self.decode(raw, endian)),
        }
    }
}

/// Hands `count` records of `size` bytes to `take`, many at a time.
pub fn records(
    stream: &mut Stream,
    count: usize,
    size: usize,
    what: &str,
    mut take: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let mut done = 0;
    while done < count && size > 0 {
        let batch = (count - done).min(((1 << 18) / size).max(1));
        let available = stream.peek(batch * size)?.len() / size;
        if available < batch {
            return Err(cut_short(done + available, count, what));
        }
        take(stream.bytes(batch * size)?)?;
        done += batch;
    }
    Ok(())
}

/// How a file stores its numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    /// Words, with line ends anywhere between them.
    Text,
    Binary(Endian),
}

impl Encoding {
    #[inline]
    pub fn value(self, stream: &mut Stream, scalar: Scalar) -> Result<f64> {
        if let Self::Binary(endian) = self {
            return Ok(scalar.decode(stream.bytes(scalar.size())?, endian));
        }
        let parsed = match stream.word()? {
            [] => Err(invalid!("the file is cut short: it ends where a number should be")),
            word => {
                Notation::PLAIN.parse(word).ok_or_else(|| number::not_a_number("a value", word))
            }
        };
        parsed.map_err(|error| error.at(stream.line_number() + 1))
    }

    pub fn index(self, stream: &mut Stream, scalar: Scalar, what: &str) -> Result<u64> {
        let value = self.value(stream, scalar)?;
        index(value, what).map_err(|error| self.locate(error, stream.line_number() + 1))
    }

    /// Adds the line to an error, where lines mean something.
    pub fn locate(self, error: ReadError, line: u64) -> ReadError {
        if self == Self::Text { error.at(line) } else { error }
    }

    pub fn values(
        self,
        stream: &mut Stream,
        scalar: Scalar,
        count: usize,
        budget: &Budget,
    ) -> Result<Vec<f64>> {
        let mut values = Vec::new();
        let Self::Binary(endian) = self else {
            for _ in 0..count {
                budget.push(&mut values, self.value(stream, scalar)?)?;
            }
            return Ok(values);
        };
        records(stream, count, scalar.size(), "values", |bytes| {
            let raw = bytes.chunks_exact(scalar.size());
            Ok(budget.extend(&mut values, raw.map(|raw| scalar.decode(raw, endian)))?)
        })?;
        Ok(values)
    }
}
