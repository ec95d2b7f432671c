//! Finds a table's separator and number notation from its first rows. The reading that takes the
//! most digits as numbers, in rows of one width, wins: a wrong one leaves numbers joined as text.

use std::collections::BTreeMap;

use super::names::names_a_plane;
use crate::read::cursor::{Cursor, Separator};
use crate::read::error::Result;
use crate::read::layout::comment_text;
use crate::read::number::{Notation, unwrapped};
use crate::read::{Decimal, Delimiter, ReadOptions, limits};

/// Rows of numbers to judge by.
const SAMPLE_ROWS: usize = 100;
/// Lines to look through for them.
const SAMPLE_LINES: usize = 5000;

/// A line that is not blank, or several if a quoted field spans them.
pub struct Record<'a> {
    /// The bytes and lines of the sample before it.
    pub offset: usize,
    pub lines_before: u64,
    pub line: &'a [u8],
    pub fields: Vec<&'a [u8]>,
    pub is_comment: bool,
}

impl Record<'_> {
    /// Fields up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.fields.iter().rposition(|field| !unwrapped(field).is_empty()).map_or(0, |at| at + 1)
    }

    pub fn numbers(&self, notation: Notation) -> usize {
        self.fields.iter().filter(|field| notation.parse(field).is_some()).count()
    }
}

pub struct Dialect<'a> {
    pub separator: Separator,
    pub notation: Notation,
    pub records: Vec<Record<'a>>,
    /// The commonest number of fields in a row of numbers; 0 if there is no such row.
    pub width: usize,
    typical: Vec<usize>,
}

impl<'a> Dialect<'a> {
    fn new(
        separator: Separator,
        notation: Notation,
        records: Vec<Record<'a>>,
        width: usize,
    ) -> Self {
        let is_typical = |record: &Record| {
            !record.is_comment && record.fields.len() == width && record.numbers(notation) >= 2
        };
        let typical = (0..records.len()).filter(|&at| is_typical(&records[at])).collect();
        Self { separator, notation, records, width, typical }
    }

    /// The records that look most like rows of points.
    pub fn rows(&self) -> impl Iterator<Item = &Record<'a>> {
        self.typical.iter().map(|&at| &self.records[at])
    }

    /// Whether a header names x and y at these very delimiters, and every row below fits it.
    fn is_confirmed(&self) -> bool {
        let first = self.typical.first().copied().unwrap_or(0);
        let Some(header) = self.records[..first].last() else { return false };
        let names = header.fields.iter().map(|it| String::from_utf8_lossy(unwrapped(it)).into());
        matches!(self.separator, Separator::Byte(_))
            && header.fields.len() == self.width
            && self.typical.len()
                == self.records[first..].iter().filter(|it| !it.is_comment).count()
            && names_a_plane(&Vec::from_iter(names))
    }

    /// The width without the columns at the end that are always empty.
    pub fn filled_width(&self) -> usize {
        self.rows().map(Record::width).max().unwrap_or(0)
    }
}

pub const SEPARATORS: [Separator; 6] = [
    Separator::Byte(b';'),
    Separator::Byte(b'|'),
    Separator::Byte(b'\t'),
    Separator::Byte(b','),
    Separator::Blanks,
    Separator::Punctuation,
];

pub fn split<'a>(cursor: &mut Cursor<'a>, separator: Separator) -> Vec<&'a [u8]> {
    std::iter::from_fn(|| cursor.field(separator)).take(limits::COLUMNS + 1).collect()
}

fn records(sample: &[u8], separator: Separator) -> Vec<Record<'_>> {
    let mut cursor = Cursor::new(sample);
    let (mut records, mut rows) = (Vec::new(), 0);
    while !cursor.is_done() && rows < SAMPLE_ROWS && records.len() < SAMPLE_LINES {
        let (offset, lines_before, line) = (cursor.at, cursor.lines, cursor.rest_of_line());
        let is_comment = comment_text(line).is_some();
        let fields = match is_comment {
            true => split(&mut Cursor::new(line), separator),
            false => split(&mut cursor, separator),
        };
        let record = Record { offset, lines_before, line, fields, is_comment };
        if is_comment || record.width() > 0 {
            let digits = line.iter().filter(|byte| byte.is_ascii_digit()).count();
            let letters = line.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
            // Prose above the table must not use up the sample.
            rows += usize::from(!is_comment && (digits > letters || records.len() > 1000));
            records.push(record);
        }
        cursor.next_line();
    }
    records
}

/// Whether a bracket might be an accountant's minus, or a comma a decimal mark.
fn punctuation_has_meaning(line: &[u8]) -> bool {
    let words: Vec<_> =
        line.split(|byte| b" \t;".contains(byte)).filter(|w| !w.is_empty()).collect();
    let with_comma = Notation { decimal: Decimal::Comma, grouped: false };
    let is_decimal = |word: &&[u8]| word.contains(&b',') && with_comma.parse(word).is_some();
    let mut bracketed = line.split(|&byte| byte == b'(').skip(1);
    let is_one_number = |text: &[u8]| {
        text.split(|&byte| byte == b')')
            .next()
            .and_then(|inner| Notation::PLAIN.parse(inner))
            .is_some()
    };
    (words.len() > 1 && words.iter().any(is_decimal)) || bracketed.any(is_one_number)
}

/// The insides of the quoted fields that follow a delimiter.
fn quoted_fields(mut line: &[u8]) -> Vec<&[u8]> {
    let mut found = Vec::new();
    while let Some(quote) = memchr::memchr(b'"', line) {
        let follows = line[..quote].trim_ascii_end().last().is_some_and(|it| b",;|".contains(it));
        line = &line[quote + 1..];
        if let Some(end) = memchr::memchr(b'"', line).filter(|_| follows) {
            found.push(&line[..end]);
            line = &line[end + 1..];
        }
    }
    found
}

/// Whether `field` is a part, and not all, of one of those. They are in order, and lie in the same text.
fn is_in_a_list(field: &[u8], quoted: &[&[u8]]) -> bool {
    let after = quoted.partition_point(|it| it.as_ptr() <= field.as_ptr());
    let holds = |it: &&[u8]| it.as_ptr_range().contains(&field.as_ptr()) && field.len() < it.len();
    quoted[..after].last().is_some_and(holds)
}

/// The digits read as numbers in rows of the best width, and that width.
fn score(records: &[Record], separator: Separator, notation: Notation) -> (usize, usize) {
    let mut by_width = BTreeMap::new();
    for record in records.iter().filter(|record| !record.is_comment) {
        // A list in quotes, as of neighbors or in WKT, may have more digits than all the columns.
        let quoted = quoted_fields(record.line);
        let is_number = |it: &&&[u8]| notation.parse(it).is_some() && !is_in_a_list(it, &quoted);
        let numbers = record.fields.iter().filter(is_number);
        let (count, digits) = numbers.fold((0, 0), |(count, digits), field| {
            (count + 1, digits + field.iter().filter(|byte| byte.is_ascii_digit()).count())
        });
        let is_sound = separator != Separator::Punctuation
            || (count == record.fields.len() && !punctuation_has_meaning(record.line));
        if count >= 2 && is_sound {
            let (rows, sum, last) = by_width.entry(record.fields.len()).or_insert((0, 0, 0));
            (*rows, *sum, *last) = (*rows + 1, *sum + digits.max(1), record.offset);
        }
    }
    let total: usize = by_width.values().map(|&(_, digits, _)| digits).sum();
    match by_width.into_iter().max_by_key(|&(_, (rows, _, last))| (rows, last)) {
        // Rows of other widths count for a little less, so that the even reading wins a tie.
        Some((width, (_, digits, _))) => (15 * total + digits, width),
        None => (0, 0),
    }
}

pub fn detect<'a>(sample: &'a [u8], options: &ReadOptions) -> Result<Dialect<'a>> {
    let given = options.delimiter.map(|delimiter| match delimiter {
        Delimiter::Space => Separator::Blanks,
        Delimiter::Tab => Separator::Byte(b'\t'),
        Delimiter::Comma => Separator::Byte(b','),
        Delimiter::Semicolon => Separator::Byte(b';'),
        Delimiter::Bar => Separator::Byte(b'|'),
    });
    let has = |byte: u8| memchr::memchr(byte, sample).is_some();
    let is_candidate = |separator: Separator| match (given, separator) {
        (Some(given), _) => separator == given,
        (None, Separator::Byte(byte)) => has(byte),
        (None, Separator::Blanks) => true,
        (None, Separator::Punctuation) => {
            options.decimal != Some(Decimal::Comma) && b",;([{".iter().any(|&byte| has(byte))
        }
    };
    let mut best: Option<(usize, Dialect)> = None;
    for separator in SEPARATORS.into_iter().filter(|&separator| is_candidate(separator)) {
        // Blanks would take more digits from a list in a field, once a spreadsheet has dropped its quotes.
        if !matches!(separator, Separator::Byte(_))
            && best.as_ref().is_some_and(|it| it.1.is_confirmed())
        {
            break;
        }
        let records = records(sample, separator);
        let scored = notations(options.decimal).map(|n| (score(&records, separator, n), n));
        // Of equal scores the first wins.
        let top = scored.reduce(|best, next| if next.0.0 > best.0.0 { next } else { best });
        if let Some(((score, width), notation)) = top
            && best.as_ref().is_none_or(|(best, _)| score > *best)
        {
            best = Some((score, Dialect::new(separator, notation, records, width)));
        }
    }
    let (_, dialect) = best.expect("blanks or the given separator are always tried");
    limits::columns(dialect.width)?;
    Ok(dialect)
}

fn notations(given: Option<Decimal>) -> impl Iterator<Item = Notation> {
    let all = [false, true].into_iter().flat_map(|grouped| {
        [Decimal::Point, Decimal::Comma].map(|decimal| Notation { decimal, grouped })
    });
    all.filter(move |notation| given.is_none_or(|given| notation.decimal == given))
}
