//! The `.dbf` file: dBASE III in UTF-8, with columns as wide as their values need. A number has the
//! shortest digits that read back the same, and a missing value is blank.

use std::collections::HashSet;
use std::io::Write;
use std::ops::Range;

use delone_control::{CHUNK, Phase, tasks};

use super::column::{Column, Values};
use super::layer::{Layer, check_size, refusal};
use crate::write::buffer::{Buffer, Encoding::LittleEndian, shortest};
use crate::write::chunks::records;
use crate::write::{Output, Result, WriteError};

const MOST_COLUMNS: usize = 255;
const NAME_BYTES: usize = 10;
const TEXT_BYTES: usize = 254;
/// No double is longer, with its exponent.
const NUMBER_BYTES: usize = 24;

/// Names that fit, and that differ in more than their case.
pub fn names(columns: &[Column]) -> Vec<String> {
    let fitted = |name: &str, suffix: &str| {
        let safe = name.replace(|c: char| !c.is_alphanumeric(), "_");
        let safe = if safe.is_empty() { "value" } else { &safe };
        let end = (0..=NAME_BYTES - suffix.len()).rfind(|&end| safe.is_char_boundary(end));
        [&safe[..end.unwrap_or(0)], suffix].concat()
    };
    let mut taken = HashSet::new();
    let name = |column: &Column| {
        let (mut name, mut copy) = (fitted(column.name, ""), 1);
        while !taken.insert(name.to_lowercase()) {
            copy += 1;
            name = fitted(column.name, &format!("_{copy}"));
        }
        name
    };
    columns.iter().map(name).collect()
}

/// The most bytes that a column's values have before a decimal point, and after it.
#[derive(Clone, Copy, Default)]
struct Extent {
    before: usize,
    after: usize,
}

impl Extent {
    fn or(self, other: Self) -> Self {
        Self { before: self.before.max(other.before), after: self.after.max(other.after) }
    }

    fn of(column: &Column, mut rows: Range<usize>) -> Result<Self> {
        let name = column.name.replace(char::is_control, "?");
        let of_row = |row| match &column.values {
            Values::Texts(of) => match of(row).map_or(0, str::len) {
                before @ ..=TEXT_BYTES => Ok(Self { before, after: 0 }),
                bytes => Err(refusal(format_args!(
                    "a text of over {TEXT_BYTES} bytes, and `{name}` has {bytes} in row {row}"
                ))),
            },
            Values::Numbers { of, .. } => match of(row) {
                value if value.is_nan() => Ok(Self::default()),
                value if value.is_infinite() => Err(WriteError::Unsupported(format!(
                    "a shapefile has no infinity, which is the value of `{name}` in row {row}"
                ))),
                value => Ok(match shortest(&mut zmij::Buffer::new(), value) {
                    text if text.contains('e') => Self { before: NUMBER_BYTES, after: 1 },
                    text => {
                        let (before, after) = text.split_once('.').unwrap_or((text, ""));
                        Self { before: before.len(), after: after.len() }
                    }
                }),
            },
        };
        rows.try_fold(Self { before: 1, after: 0 }, |all, row| Ok(all.or(of_row(row)?)))
    }
}

#[derive(Clone, Copy)]
struct Field {
    width: usize,
    decimals: usize,
    /// Whether every number fits with all the decimals.
    is_padded: bool,
}

impl Field {
    fn of(column: &Column, rows: usize, out: &Output) -> Result<Self> {
        let measure = |rows| Extent::of(column, rows);
        let parts = out.budget.control.map(Phase::Writing, tasks::ranges(rows, CHUNK), measure)?;
        let Extent { before, after } =
            parts.into_iter().fold(Extent::of(column, 0..0)?, Extent::or);
        // Readers take a column without decimals for integers.
        let is_real = matches!(column.values, Values::Numbers { are_whole: false, .. });
        Ok(match after.max(is_real.into()) {
            0 => Self { width: before, decimals: 0, is_padded: false },
            decimals if before + decimals < NUMBER_BYTES => {
                Self { width: before + 1 + decimals, decimals, is_padded: true }
            }
            _ => Self { width: NUMBER_BYTES, decimals: 15, is_padded: false },
        })
    }

    fn put(self, column: &Column, row: usize, bytes: &mut Vec<u8>) {
        let start = bytes.len();
        bytes.resize(start + self.width, b' ');
        let field = &mut bytes[start..];
        match &column.values {
            Values::Texts(of) => {
                let text = of(row).unwrap_or_default();
                field[..text.len()].copy_from_slice(text.as_bytes());
            }
            Values::Numbers { of, .. } => {
                let (value, digits) = (of(row), &mut zmij::Buffer::new());
                if value.is_nan() {
                    return;
                }
                let text = shortest(digits, value);
                let mut start = self.width - text.len();
                if self.is_padded {
                    let point = self.width - 1 - self.decimals;
                    field[point..].fill(b'0');
                    field[point] = b'.';
                    start = point - text.find('.').unwrap_or(text.len());
                }
                field[start..][..text.len()].copy_from_slice(text.as_bytes());
            }
        }
    }
}

pub fn write(layer: &Layer, out: &mut Output) -> Result<()> {
    let Layer { columns, count, .. } = layer;
    if columns.len() > MOST_COLUMNS {
        return Err(refusal(format_args!(
            "over {MOST_COLUMNS} columns, and there are {}",
            columns.len()
        )));
    }
    let fields = columns.iter().map(|column| Field::of(column, *count, out));
    let fields: Vec<Field> = fields.collect::<Result<_>>()?;
    let header_bytes = 33 + 32 * columns.len();
    let row_bytes = 1 + fields.iter().map(|field| field.width).sum::<usize>();
    check_size("dbf", header_bytes as u64 + *count as u64 * row_bytes as u64 + 1)?;

    let mut header = Buffer::new(LittleEndian);
    // The version, and a fixed day of writing.
    header.bytes.extend([3, 70, 1, 1]);
    header.u32(*count as u32);
    [header_bytes, row_bytes].into_iter().for_each(|bytes| header.u16(bytes as u16));
    header.bytes.resize(32, 0);
    for ((column, field), name) in columns.iter().zip(&fields).zip(names(columns)) {
        let mut entry = [0; 32];
        entry[..name.len()].copy_from_slice(name.as_bytes());
        entry[11] = if matches!(column.values, Values::Texts(_)) { b'C' } else { b'N' };
        (entry[16], entry[17]) = (field.width as u8, field.decimals as u8);
        header.bytes.extend(entry);
    }
    header.u8(b'\r');
    out.write_all(&header.bytes)?;
    records(out, LittleEndian, *count, row_bytes.div_ceil(16), |row, buffer| {
        // The row is not deleted.
        buffer.u8(b' ');
        columns.iter().zip(&fields).for_each(|(it, field)| field.put(it, row, &mut buffer.bytes));
    })?;
    Ok(out.write_all(&[0x1a])?)
}
