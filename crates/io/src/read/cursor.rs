//! Splits a row of text into fields. No method but `next_line` and a quoted field crosses a line
//! end, so a short row can never borrow from the next.

use super::error::Result;
use super::number::{self, Notation};
use super::stream::next_line_start;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    /// Runs of spaces and tabs.
    Blanks,
    /// Each one of this byte, so that a field may be empty.
    Byte(u8),
    /// Runs of blanks, commas, semicolons and brackets, as in `(1.5, 2.5)`.
    Punctuation,
}

impl Separator {
    /// Whether `byte` may stand around a field and mean nothing.
    #[inline]
    fn pads(self, byte: u8) -> bool {
        // 0x1a is the end-of-file mark of DOS.
        let blank = matches!(byte, b' ' | b'\t' | 0x0c | 0x1a);
        match self {
            Self::Blanks => blank,
            Self::Byte(delimiter) => blank && byte != delimiter,
            Self::Punctuation => blank || b",;()[]{}".contains(&byte),
        }
    }
}

#[derive(Clone)]
pub struct Cursor<'a> {
    text: &'a [u8],
    pub at: usize,
    /// Line ends passed.
    pub lines: u64,
    /// The row's last delimited field has been taken.
    row_done: bool,
    /// A quoted field ran to the end of the text, so more text might complete the row.
    pub starved: bool,
}

#[inline]
fn ends_line(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// The value and length of up to 18 digits.
#[inline(always)]
fn leading_digits(text: &[u8]) -> Option<(u64, usize)> {
    let digits = text.iter().take(18).take_while(|byte| byte.is_ascii_digit());
    let step = |(sum, length), &byte| (sum * 10 + u64::from(byte - b'0'), length + 1);
    Some(digits.fold((0, 0), step)).filter(|&(_, length)| length > 0)
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, at: 0, lines: 0, row_done: false, starved: false }
    }

    #[inline]
    pub fn is_done(&self) -> bool {
        self.at == self.text.len()
    }

    /// The next byte; the text ends as a line does.
    #[inline]
    pub fn peek(&self) -> u8 {
        self.text.get(self.at).copied().unwrap_or(b'\n')
    }

    #[inline]
    pub fn at_line_end(&self) -> bool {
        ends_line(self.peek())
    }

    #[inline]
    pub fn next_line(&mut self) {
        self.at = match self.text[self.at..] {
            [b'\n', ..] => self.at + 1,
            _ => next_line_start(self.text, self.at),
        };
        self.lines += 1;
        self.row_done = false;
    }

    pub fn rest_of_line(&self) -> &'a [u8] {
        let rest = &self.text[self.at..];
        &rest[..memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())]
    }

    #[inline]
    pub fn skip_padding(&mut self, separator: Separator) {
        while separator.pads(self.peek()) {
            self.at += 1;
        }
    }

    /// Passes blanks, and tells whether nothing but a comment is left on the line.
    #[inline]
    pub fn is_spent(&mut self) -> bool {
        self.skip_padding(Separator::Blanks);
        self.at_line_end() || self.peek() == b'#'
    }

    /// Steps over the end of a field and returns true, if the cursor is at one.
    #[inline]
    fn close_field(&mut self, separator: Separator) -> bool {
        let Separator::Byte(delimiter) = separator else {
            return separator.pads(self.peek()) || self.at_line_end();
        };
        self.skip_padding(separator);
        if self.peek() == delimiter {
            self.at += 1;
            return true;
        }
        self.row_done = self.at_line_end();
        self.row_done
    }

    /// The next field if `parse` takes all of it; otherwise the cursor stays before it.
    #[inline(always)]
    fn quick<T>(
        &mut self,
        separator: Separator,
        parse: impl Fn(&[u8]) -> Option<(T, usize)>,
    ) -> Option<T> {
        self.skip_padding(separator);
        let start = self.at;
        let (value, length) = parse(&self.text[start..])?;
        self.at += length;
        if self.close_field(separator) {
            return Some(value);
        }
        self.at = start;
        None
    }

    /// The next field if it is a number in the usual notation. Parsing finds the field's end, so
    /// its bytes are passed only once.
    #[inline(always)]
    pub fn quick_number(&mut self, separator: Separator) -> Option<f64> {
        self.quick(separator, |text| fast_float2::parse_partial(text).ok())
    }

    /// Likewise, unless a double might not give back its digits.
    #[inline(always)]
    pub fn quick_measure(&mut self, separator: Separator) -> Option<f64> {
        self.quick(separator, |text| match text {
            [b'0', b'0'..=b'9', ..] => None,
            _ => fast_float2::parse_partial(text).ok().filter(|&(value, _)| value < 9e15),
        })
    }

    /// Whether `field`, which was taken from here, stood in quotes.
    pub fn quotes(&self, field: &[u8]) -> bool {
        self.peek() == b'"' && field.as_ptr() != self.text[self.at..].as_ptr()
    }

    /// The next field if it is 1 to 18 digits.
    #[inline(always)]
    pub fn quick_whole(&mut self, separator: Separator) -> Option<u64> {
        self.quick(separator, leading_digits)
    }

    /// A whole row in its commonest shape: perhaps a point number, then two or three finite
    /// numbers, with one `delimiter` between them. For any other row the cursor stays.
    #[inline(always)]
    pub fn plain_row(
        &mut self,
        delimiter: u8,
        numbered: bool,
        has_z: bool,
    ) -> Option<(u64, [f64; 3])> {
        let after = |text: &'a [u8]| text.strip_prefix(&[delimiter]);
        let number = |text: &'a [u8]| {
            let (value, length) = fast_float2::parse_partial::<f64, _>(text).ok()?;
            value.is_finite().then(|| (value, &text[length..]))
        };
        let (mut ordinal, mut rest) = (0, &self.text[self.at..]);
        if numbered {
            let (value, length) = leading_digits(rest)?;
            (ordinal, rest) = (value, after(&rest[length..])?);
        }
        let (x, rest) = number(rest)?;
        let (y, rest) = number(after(rest)?)?;
        let (z, rest) = if has_z { number(after(rest)?)? } else { (0.0, rest) };
        let rest = rest.strip_prefix(b" ").unwrap_or(rest);
        ends_line(*rest.first()?).then(|| {
            self.at = self.text.len() - rest.len();
            (ordinal, [x, y, z])
        })
    }

    /// The next blank-separated word; empty at a comment or the end of the line.
    #[inline]
    pub fn word(&mut self) -> &'a [u8] {
        self.bare_field(Separator::Blanks).unwrap_or_default()
    }

    /// The next blank-separated word, which must be a finite number.
    #[inline]
    pub fn finite(&mut self, what: &str) -> Result<f64> {
        match self.quick_number(Separator::Blanks) {
            Some(value) if value.is_finite() => Ok(value),
            Some(value) => Err(number::not_finite(what, value)),
            None => number::finite(what, self.word()),
        }
    }

    /// The next blank-separated word, which must be a whole number.
    #[inline]
    pub fn whole(&mut self, what: &str) -> Result<u64> {
        match self.quick_whole(Separator::Blanks) {
            Some(value) => Ok(value),
            None => number::index(self.finite(what)?, what),
        }
    }

    /// The next field, without padding and quotes.
    pub fn field(&mut self, separator: Separator) -> Option<&'a [u8]> {
        self.skip_padding(separator);
        if self.peek() == b'"' {
            let before = self.clone();
            if let Some(field) = self.quoted_field(separator) {
                return Some(field);
            }
            *self = Self { starved: self.starved, ..before };
        }
        self.bare_field(separator)
    }

    fn quoted_field(&mut self, separator: Separator) -> Option<&'a [u8]> {
        let delimited = matches!(separator, Separator::Byte(_));
        let rest = if delimited { &self.text[self.at + 1..] } else { &self.rest_of_line()[1..] };
        let mut length = 0;
        loop {
            let Some(quote) = memchr::memchr(b'"', &rest[length..]) else {
                self.starved |= delimited;
                return None;
            };
            length += quote;
            if rest.get(length + 1) != Some(&b'"') {
                break;
            }
            length += 2;
        }
        let field = &rest[..length];
        let breaks = memchr::memchr2_iter(b'\n', b'\r', field);
        self.lines += breaks.filter(|&at| !field[at..].starts_with(b"\r\n")).count() as u64;
        self.at += length + 2;
        self.close_field(separator).then_some(field)
    }

    fn bare_field(&mut self, separator: Separator) -> Option<&'a [u8]> {
        self.skip_padding(separator);
        let rest = &self.text[self.at..];
        let Separator::Byte(delimiter) = separator else {
            let stops = |&byte: &u8| separator.pads(byte) || ends_line(byte) || byte == b'#';
            let mut length = rest.iter().position(stops).unwrap_or(rest.len());
            // Only after a number does `#` start a comment in mid-word: `P#12` is a label.
            let is_label = length > 0 && !rest[length - 1].is_ascii_digit();
            if is_label || number::starts_with_sheet_error(rest) {
                let stops = |&byte: &u8| separator.pads(byte) || ends_line(byte);
                length = rest.iter().position(stops).unwrap_or(rest.len());
            }
            self.at += length;
            return Some(&rest[..length]).filter(|field| !field.is_empty());
        };
        if self.row_done {
            return None;
        }
        let length = memchr::memchr3(delimiter, b'\n', b'\r', rest).unwrap_or(rest.len());
        self.at += length;
        self.close_field(separator);
        let mut field = &rest[..length];
        if self.row_done
            && let Some(comment) = memchr::memchr(b'#', field)
            && Notation::PLAIN.parse(field[..comment].trim_ascii()).is_some()
            && number::of_windows(field.trim_ascii()).is_none()
        {
            field = &field[..comment];
        }
        while let [rest @ .., last] = field
            && separator.pads(*last)
        {
            field = rest;
        }
        Some(field)
    }
}
