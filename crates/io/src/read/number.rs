//! Numbers as people and programs write them. Every value is correctly rounded, and a field is
//! either wholly a number or not one.

use super::Decimal;
use super::error::{ReadError, Result, invalid, shown};

/// How a file writes its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Notation {
    pub decimal: Decimal,
    /// Whether thousands may be set apart: by the other mark, an apostrophe or a space.
    pub grouped: bool,
}

impl Notation {
    pub const PLAIN: Self = Self { decimal: Decimal::Point, grouped: false };

    /// Also takes Fortran's `1.0D+03`, the typographic minus, NaN and infinity, also as on Windows.
    pub fn parse(self, field: &[u8]) -> Option<f64> {
        if self.decimal == Decimal::Point
            && let Ok(value) = fast_float2::parse(field)
        {
            return Some(value);
        } else if let Some(value) = of_windows(field) {
            return Some(value);
        }
        let (mark, other_mark) = match self.decimal {
            Decimal::Point => (b'.', b','),
            Decimal::Comma => (b',', b'.'),
        };
        let (negative, mut rest) = match unwrapped(field) {
            [b'-', rest @ ..] | [0xe2, 0x88, 0x92, rest @ ..] => (true, rest),
            [b'+', rest @ ..] => (false, rest),
            rest => (false, rest),
        };
        let mut plain = [0; 128];
        let mut length = 0;
        let mut push = |bytes: &[u8]| {
            plain.get_mut(length..length + bytes.len())?.copy_from_slice(bytes);
            length += bytes.len();
            Some(())
        };
        push(if negative { b"-" } else { b"+" })?;
        let leading = digit_count(rest);
        let may_group = self.grouped && (1..=3).contains(&leading) && rest[0] != b'0';
        push(rest.split_off(..leading)?)?;
        while may_group && let Some(mut group) = after_group_mark(rest, other_mark) {
            if digit_count(group) != 3 {
                return None;
            }
            push(group.split_off(..3)?)?;
            rest = group;
        }
        // "1," is a number and its delimiter.
        if rest == b"," {
            return None;
        }
        for &byte in rest {
            push(&[match byte {
                _ if byte == mark => b'.',
                _ if byte == other_mark => return None,
                b'D' | b'd' => b'e',
                _ => byte,
            }])?;
        }
        fast_float2::parse(&plain[..length]).ok()
    }
}

/// A number from a writer that uses its locale's decimal mark, and never groups thousands.
pub fn with_either_mark(field: &[u8]) -> Option<f64> {
    let with_comma = || Notation { decimal: Decimal::Comma, grouped: false }.parse(field);
    Notation::PLAIN.parse(field).or_else(with_comma)
}

fn digit_count(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

fn after_group_mark(text: &[u8], other_mark: u8) -> Option<&[u8]> {
    match text {
        [first, rest @ ..] if *first == other_mark => Some(rest),
        [b' ' | b'\'' | 0xa0, rest @ ..]
        | [0xc2, 0xa0, rest @ ..]
        | [0xe2, 0x80, 0x89 | 0x99 | 0xaf, rest @ ..] => Some(rest),
        _ => None,
    }
}

/// Without what spreadsheets and web pages put around a value: odd spaces, a stray byte order
/// mark, apostrophes, `="…"`, a degree sign.
pub fn unwrapped(mut field: &[u8]) -> &[u8] {
    loop {
        field = match field {
            [b' ' | b'\t' | b'\'' | 0xa0, rest @ ..]
            | [0xc2, 0xa0, rest @ ..]
            | [0xef, 0xbb, 0xbf, rest @ ..]
            | [0xe2, 0x80, 0x8b, rest @ ..]
            | [b'=', b'"', rest @ .., b'"']
            | [rest @ .., b' ' | b'\t']
            | [rest @ .., 0xc2, 0xa0 | 0xb0]
            | [rest @ .., 0xe2, 0x80, 0x8b] => rest,
            _ => return field,
        }
    }
}

/// Whether a field is one of the ways of writing "no value".
pub fn is_missing(field: &[u8]) -> bool {
    const WORDS: [&str; 13] =
        ["", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "nil", "-", "--", "?", "."];
    WORDS.iter().any(|word| unwrapped(field).eq_ignore_ascii_case(word.as_bytes()))
}

/// NaN or infinity, as the C libraries of Windows print them.
pub fn of_windows(field: &[u8]) -> Option<f64> {
    let size = field.strip_prefix(b"-").unwrap_or(field);
    let Some(kind) = size.strip_prefix(b"1.#") else {
        return (size.starts_with(b"nan(") && size.ends_with(b")")).then_some(f64::NAN);
    };
    match &kind[..kind.iter().take_while(|byte| byte.is_ascii_uppercase()).count()] {
        b"IND" | b"QNAN" | b"SNAN" => Some(f64::NAN),
        b"INF" => Some(if size == field { f64::INFINITY } else { f64::NEG_INFINITY }),
        _ => None,
    }
}

/// Digits alone.
pub fn whole(field: &[u8]) -> Option<u64> {
    let step = |sum: u64, byte: &u8| {
        sum.checked_mul(10)?.checked_add(byte.is_ascii_digit().then(|| byte - b'0')?.into())
    };
    if field.is_empty() { None } else { field.iter().try_fold(0, step) }
}

/// What a spreadsheet writes in place of a value, and which looks like a comment.
pub fn starts_with_sheet_error(text: &[u8]) -> bool {
    const ERRORS: [&str; 9] =
        ["N/A", "VALUE!", "DIV/0!", "REF!", "NUM!", "NAME?", "NULL!", "SPILL!", "CALC!"];
    text.strip_prefix(b"#")
        .is_some_and(|it| ERRORS.iter().any(|name| it.starts_with(name.as_bytes())))
}

/// A header's count of `what`, within the limit.
pub fn count(word: impl AsRef<[u8]>, what: &str) -> Result<usize> {
    count_up_to(super::limits::COUNT, word, what)
}

pub fn count_up_to(most: u64, word: impl AsRef<[u8]>, what: &str) -> Result<usize> {
    let word = word.as_ref();
    let too_long = (!word.is_empty() && digit_count(word) == word.len()).then_some(u64::MAX);
    match whole(word).or(too_long) {
        Some(claimed) => super::limits::count_up_to(most, claimed, what),
        None => Err(invalid!("expected the number of {what}, found {}", shown(word))),
    }
}

pub fn not_a_number(what: &str, field: &[u8]) -> ReadError {
    match field {
        [] => invalid!("{what} is missing"),
        _ => invalid!("{what} is {}, not a number", shown(field)),
    }
}

pub fn not_finite(what: &str, value: f64) -> ReadError {
    let value = if value.is_nan() { "NaN" } else { "infinite or beyond the range of a double" };
    invalid!("{what} is {value}, and must be a finite number")
}

/// A field that must be a finite number.
pub fn finite(what: &str, field: impl AsRef<[u8]>) -> Result<f64> {
    match Notation::PLAIN.parse(field.as_ref()) {
        Some(value) if value.is_finite() => Ok(value),
        Some(value) => Err(not_finite(what, value)),
        None => Err(not_a_number(what, field.as_ref())),
    }
}

/// A value that must be a count or an index.
#[inline]
pub fn index(value: f64, what: &str) -> Result<u64> {
    match value as u64 {
        whole if whole as f64 == value => Ok(whole),
        _ => Err(invalid!("{what} is {value:?}, not a whole number of 0 or more")),
    }
}

/// Whether these are digits that a number would not give back: `00501`, or more than a double holds.
pub fn is_code(field: &[u8]) -> bool {
    let is_lossy = match field {
        [b'0', _, ..] => true,
        _ => field.len() > 15 && whole(field).is_none_or(|number| number > 1 << 53),
    };
    is_lossy && digit_count(field) == field.len()
}
