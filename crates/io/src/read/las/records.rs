//! The fields of a point record, and the points that records give.

use super::header::{Header, double, integer, text};
use crate::budget::Budget;
use crate::read::ReadOptions;
use crate::read::binary::{Endian, Scalar};
use crate::read::content::Content;
use crate::read::error::{Result, invalid};
use crate::{Attribute, PointCloud, ValueKind};

/// A value in a point record.
pub struct Field {
    name: String,
    at: usize,
    scalar: Scalar,
    /// The bits that count, in a byte shared with flags.
    mask: Option<u8>,
    scale_and_offset: Option<(f64, f64)>,
    /// The stored value that stands for none.
    no_data: Option<f64>,
}

impl Field {
    fn new(name: &str, at: usize, scalar: Scalar) -> Self {
        Self {
            name: name.to_owned(),
            at,
            scalar,
            mask: None,
            scale_and_offset: None,
            no_data: None,
        }
    }

    fn bits(name: &str, at: usize, mask: u8) -> Self {
        Self { mask: Some(mask), ..Self::new(name, at, Scalar::U8) }
    }

    #[inline]
    fn value(&self, record: &[u8]) -> f64 {
        if let Some(mask) = self.mask {
            return (record[self.at] & mask).into();
        }
        let stored = self.scalar.decode(&record[self.at..], Endian::Little);
        self.scaled(stored)
    }

    #[inline]
    fn scaled(&self, stored: f64) -> f64 {
        self.scale_and_offset.map_or(stored, |(scale, offset)| stored * scale + offset)
    }

    /// The attribute of these `values`, which [`Records::decode`] gave.
    fn attribute(&self, mut values: Vec<f64>) -> Attribute {
        let mut kind = self.scale_and_offset.map_or(self.scalar.kind(), |_| ValueKind::F64);
        if let Some(none) = self.no_data.map(|stored| self.scaled(stored)) {
            for value in values.iter_mut().filter(|value| **value == none) {
                *value = f64::NAN;
                kind = if kind == ValueKind::F32 { kind } else { ValueKind::F64 };
            }
        }
        Attribute::new(&self.name, kind, values)
    }
}

/// How to turn records into points.
pub struct Records {
    pub size: usize,
    scale: [f64; 3],
    offset: [f64; 3],
    /// The place of the class in a record, and its bits.
    class: (usize, u8),
    /// The bit among the flags that leaves a point out, if any does.
    withheld: u8,
    is_kept: [bool; 256],
    /// By the byte that holds a return's number and its pulse's count.
    is_kept_return: [bool; 256],
    pub fields: Vec<Field>,
}

pub struct Block {
    pub positions: Vec<[f64; 3]>,
    pub columns: Vec<Vec<f64>>,
    pub has_class: [bool; 256],
    /// The points that were taken out of it.
    pub taken: usize,
    /// The points of the wanted classes that are left out as withheld.
    pub withheld: usize,
}

/// Where a record has its returns, and its classification flags.
const RETURNS: usize = 14;
const FLAGS: usize = 15;

impl Block {
    pub fn append(&mut self, more: Self, budget: &Budget) -> Result<()> {
        self.has_class.iter_mut().zip(more.has_class).for_each(|(has, also)| *has |= also);
        self.withheld += more.withheld;
        let mut columns = self.columns.iter_mut().zip(more.columns);
        columns.try_for_each(|(all, more)| budget.extend(all, more))?;
        Ok(budget.extend(&mut self.positions, more.positions)?)
    }
}

impl Records {
    pub fn new(header: &Header, options: &ReadOptions) -> Result<Self> {
        const SIZES: [usize; 11] = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
        let (format, size) = (header.format, header.record_size);
        let standard = *SIZES
            .get(usize::from(format))
            .ok_or_else(|| invalid!("the point format is {format}; formats 0 to 10 can be read"))?;
        if size < standard {
            return Err(invalid!(
                "records of {size} bytes are too short for point format {format}"
            ));
        }
        let is_legacy = format < 6;
        let (class, withheld) = if is_legacy { ((FLAGS, 0x1f), 0x80) } else { ((16, 0xff), 0x04) };
        // The flags came with LAS 1.1.
        let withheld =
            if options.keep_withheld || header.minor_version == 0 { 0 } else { withheld };
        let classes = Field::bits("classification", class.0, class.1);
        let returns = Field::bits("return_number", RETURNS, if is_legacy { 0x07 } else { 0x0f });
        let mut fields = vec![Field::new("intensity", 12, Scalar::U16), returns, classes];
        let mut at = if is_legacy { 20 } else { 22 };
        let optional = [
            (!matches!(format, 0 | 2), &["gps_time"][..], Scalar::F64),
            (matches!(format, 2 | 3 | 5 | 7 | 8 | 10), &["red", "green", "blue"], Scalar::U16),
            (matches!(format, 8 | 10), &["nir"], Scalar::U16),
        ];
        for (_, names, scalar) in optional.into_iter().filter(|(is_there, ..)| *is_there) {
            for name in names {
                fields.push(Field::new(name, at, scalar));
                at += scalar.size();
            }
        }
        fields.extend(extra_fields(&header.extra_bytes, standard, size));
        if options.skip_attributes && options.columns.is_none() && options.weights.is_none() {
            fields.clear();
        }
        let is_wanted =
            |class| options.classes.is_empty() || options.classes.contains(&(class as u8));
        let is_wanted_return = |byte: usize| {
            let bits = if is_legacy { 3 } else { 4 };
            let [number, count] = [byte, byte >> bits].map(|it| (it % (1 << bits)) as f64);
            options.returns.is_none_or(|returns| returns.keeps(number, count))
        };
        let (scale, offset) = (header.scale, header.offset);
        Ok(Self {
            size,
            scale,
            offset,
            class,
            withheld,
            is_kept: std::array::from_fn(is_wanted),
            is_kept_return: std::array::from_fn(is_wanted_return),
            fields,
        })
    }

    pub fn block(&self) -> Block {
        let columns = vec![Vec::new(); self.fields.len()];
        Block { positions: Vec::new(), columns, has_class: [false; 256], withheld: 0, taken: 0 }
    }

    /// Takes the points out of `block`.
    pub fn piece(&self, block: &mut Block) -> Content {
        block.taken += block.positions.len();
        let mut cloud = PointCloud::new(std::mem::take(&mut block.positions), true);
        let columns = self.fields.iter().zip(block.columns.iter_mut().map(std::mem::take));
        cloud.attributes = columns.map(|(field, values)| field.attribute(values)).collect();
        Content { cloud, is_filtered: true, ..Content::default() }
    }

    pub fn decode(&self, bytes: &[u8], block: &mut Block, budget: &Budget) -> Result<()> {
        let mut kept = Vec::with_capacity(bytes.len() / self.size);
        for record in bytes.chunks_exact(self.size) {
            let class = usize::from(record[self.class.0] & self.class.1);
            block.has_class[class] = true;
            let is_kept = self.is_kept[class] & self.is_kept_return[usize::from(record[RETURNS])];
            match (is_kept, record[FLAGS] & self.withheld) {
                (true, 0) => kept.push(record),
                (true, _) => block.withheld += 1,
                (false, _) => {}
            }
        }
        let position = |record: &&[u8]| {
            let stored = |axis: usize| Scalar::I32.decode(&record[4 * axis..], Endian::Little);
            [0, 1, 2].map(|axis| stored(axis) * self.scale[axis] + self.offset[axis])
        };
        for (field, column) in self.fields.iter().zip(&mut block.columns) {
            budget.extend(column, kept.iter().map(|record| field.value(record)))?;
        }
        Ok(budget.extend(&mut block.positions, kept.iter().map(position))?)
    }
}

/// The single numbers among the extra bytes that the file describes.
fn extra_fields(descriptors: &[u8], mut at: usize, record_size: usize) -> Vec<Field> {
    use Scalar::{F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};
    const TYPES: [Scalar; 10] = [U8, I8, U16, I16, U32, I32, U64, I64, F32, F64];
    let mut fields = Vec::new();
    for descriptor in descriptors.chunks_exact(192) {
        let (code, flags) = (usize::from(descriptor[2]), descriptor[3]);
        // Code 0 is opaque bytes; 11 to 30 are pairs and triples.
        let Some(code) = code.checked_sub(1) else {
            at += usize::from(flags);
            continue;
        };
        let (scalar, count) = (TYPES[code % 10], code / 10 + 1);
        if count > 3 || at + count * scalar.size() > record_size {
            break;
        }
        let name = text(&descriptor[4..36]);
        if count == 1 && !name.is_empty() {
            let scale = (flags & 0x08 != 0).then(|| double(descriptor, 112));
            let offset = (flags & 0x10 != 0).then(|| double(descriptor, 136));
            let scale_and_offset =
                scale.or(offset).map(|_| (scale.unwrap_or(1.0), offset.unwrap_or(0.0)));
            // It is stored in the widest type of its kind, before scale and offset.
            let no_data = (flags & 0x01 != 0).then(|| match scalar {
                F32 => f64::from(double(descriptor, 40) as f32),
                F64 => double(descriptor, 40),
                I8 | I16 | I32 | I64 => integer(descriptor, 40, 8) as i64 as f64,
                U8 | U16 | U32 | U64 => integer(descriptor, 40, 8) as f64,
            });
            fields.push(Field { scale_and_offset, no_data, ..Field::new(&name, at, scalar) });
        }
        at += count * scalar.size();
    }
    fields
}
