//! Tells the lines above a table (titles, comments, counts, a header, units) from its first row.
//! A line that might be a damaged row starts the table, so that it becomes an error, not a skip.

use super::dialect::{Dialect, Record, SEPARATORS, split};
use super::names::names_a_plane;
use crate::read::cursor::{Cursor, Separator};
use crate::read::layout::{comment_text, is_hash_label};
use crate::read::number::{self, Notation};
use crate::read::words;

#[derive(Default)]
pub struct Preamble {
    /// The record at which the rows start.
    pub first_row: usize,
    pub header: Option<Vec<String>>,
    /// The number of rows announced, and the lines of the sample before that announcement.
    pub count: Option<(u64, u64)>,
}

fn names(line: &[u8], separator: Separator) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for field in split(&mut Cursor::new(line), separator) {
        let name =
            words::text(number::unwrapped(field)).trim_end_matches('\'').replace("\"\"", "\"");
        match names.last_mut() {
            // `x (m) y (m)` names two columns.
            Some(last) if separator == Separator::Blanks && name.starts_with(['(', '[']) => {
                *last = format!("{last} {name}");
            }
            _ => names.push(name),
        }
    }
    names
}

/// The ways of reading a line as a header. Its separator may differ from that of the rows.
fn header_readings(record: &Record, dialect: &Dialect) -> Vec<Vec<String>> {
    let mut texts = vec![record.line];
    if let Some(text) = comment_text(record.line) {
        let text = &text[text.iter().take_while(|byte| b"#/% ".contains(byte)).count()..];
        // As in `# columns: x y z`. In `#,x,y` the mark is itself a name.
        let after_label = memchr::memchr(b':', text).map(|colon| &text[colon + 1..]);
        texts = [text].into_iter().chain(after_label).collect();
    }
    let read = |text| {
        let own = names(text, dialect.separator);
        let others = SEPARATORS.map(|separator| names(text, separator));
        std::iter::once(own).chain(others)
    };
    let mut readings: Vec<Vec<String>> = texts.into_iter().flat_map(read).collect();
    if !record.is_comment && record.fields.len() == dialect.width {
        // A quoted name may span lines.
        let name = |field: &&[u8]| words::text(number::unwrapped(field)).replace("\"\"", "\"");
        let name = |field| name(field).replace(['\r', '\n'], " ");
        if readings[0].len() != dialect.width {
            readings.insert(0, record.fields.iter().map(name).collect());
        }
    }
    let filled = dialect.filled_width();
    for names in &mut readings {
        while names.len() > dialect.width && names.last().is_some_and(String::is_empty) {
            names.pop();
        }
        if names.len() + 1 == dialect.width && has_row_names(dialect) {
            names.insert(0, String::new());
        } else if (filled..dialect.width).contains(&names.len()) {
            names.resize(dialect.width, String::new());
        } else if names.len() < dialect.width && dialect.separator == Separator::Byte(b'\t') {
            // Tabs that only indent or align leave empty columns, which have no names.
            let is_used = |at: &usize| dialect.rows().any(|row| !row.fields[*at].is_empty());
            let used: Vec<usize> = (0..dialect.width).filter(is_used).collect();
            names.retain(|name| !name.is_empty());
            if used.len() == names.len() {
                let mut spread = vec![String::new(); dialect.width];
                used.into_iter().zip(names.drain(..)).for_each(|(at, name)| spread[at] = name);
                *names = spread;
            }
        }
    }
    readings
}

/// R writes quoted row names in a first column that the header leaves out.
fn has_row_names(dialect: &Dialect) -> bool {
    let is_named = |row: &Record| row.line.starts_with(b"\"") && !row.line.ends_with(b"\"");
    dialect.rows().all(|row| is_named(row) && row.width() == dialect.width)
}

/// The line's names, if x and y are among them.
fn coordinate_header(record: &Record, dialect: &Dialect) -> Option<Vec<String>> {
    let mut readings = header_readings(record, dialect);
    let own = readings[0].clone();
    readings.retain(|names| names.len() == dialect.width && names_a_plane(names));
    // A true header of another width is kept, so that the rows are reported as not fitting it.

    let is_prose = dialect.separator == Separator::Blanks && own.len() > dialect.width + 1;
    let misfit = !record.is_comment && !is_prose && names_a_plane(&own);
    readings.into_iter().next().or(misfit.then_some(own))
}

fn is_row(record: &Record, dialect: &Dialect, numeric: &[bool]) -> bool {
    let notation = dialect.notation;
    let numbers = record.numbers(notation);
    let in_numeric_columns = || record.fields.iter().zip(numeric).filter(|(_, is)| **is);
    let same_width = record.fields.len() == dialect.width;
    if record.is_comment {
        let all_numbers = in_numeric_columns().all(|(field, _)| notation.parse(field).is_some());
        return same_width
            && numeric.first() == Some(&false)
            && all_numbers
            && is_hash_label(record.fields[0]);
    }
    let is_label = record.fields[0].ends_with(b":") || record.fields.contains(&&b"="[..]);
    let loose = split(&mut Cursor::new(record.line), Separator::Punctuation);
    let is_value = |field: &&[u8]| notation.parse(field).is_some() || number::is_missing(field);
    let filled = in_numeric_columns().filter(|(field, _)| !field.is_empty());
    let values = filled.filter(|(field, _)| is_value(field)).count();
    let starts_with_fraction = notation.parse(record.fields[0]).is_some_and(|v| v.fract() != 0.0);
    // Where x and y would both be plain words, a number further on is part of a title.
    let is_word = |field: &[u8]| !is_value(&field) && !field.iter().any(u8::is_ascii_digit);
    let is_title = in_numeric_columns().take(2).all(|(field, _)| is_word(field));
    (same_width && values > 0 && !is_title && (!is_label || numeric.first() == Some(&false)))
        || (!is_label && 2 * numbers > record.width())
        || starts_with_fraction
        || loose.iter().all(|field| Notation::PLAIN.parse(field).is_some())
}

fn is_units(record: &Record, numeric: &[bool]) -> bool {
    const UNITS: [&str; 17] = [
        "m", "mm", "cm", "km", "ft", "usft", "in", "feet", "meters", "metres", "deg", "degree",
        "degrees", "°", "rad", "px", "-",
    ];
    let is_unit = |field: &[u8]| {
        let text = words::text(field).to_lowercase();
        UNITS.contains(&&*text) || text.starts_with(['(', '[']) || text.starts_with("degrees_")
    };
    let is_rule = record.line.iter().all(|byte| b"-=_+|:;, \t".contains(byte));
    let mut fields = record.fields.iter().zip(numeric).filter(|(_, is)| **is);
    let has_value = record.fields.iter().any(|field| {
        field.iter().any(u8::is_ascii_digit) && !field.iter().any(u8::is_ascii_alphabetic)
    });
    is_rule || (!has_value && fields.any(|(field, _)| is_unit(field)))
}

fn lone_count(record: &Record) -> Option<u64> {
    let first = record.fields.first().filter(|_| record.width() == 1 && !record.is_comment)?;
    number::whole(first)
}

/// The records that Qhull's layout takes up at `records`, and its count: a dimension with an
/// optional remark, then the number of points.
fn qhull_counts(records: &[Record], width: usize) -> Option<(usize, u64)> {
    let words = split(&mut Cursor::new(records[0].line), Separator::Blanks);
    if number::whole(words.first()?)? != width as u64 {
        return None;
    }
    match words.get(1).map(|word| Notation::PLAIN.parse(word)) {
        None | Some(None) => Some((2, lone_count(records.get(1)?)?)),
        Some(Some(_)) if words.len() == 2 && width > 2 => Some((1, number::whole(words[1])?)),
        Some(Some(_)) => None,
    }
}

/// `numeric` tells which columns hold numbers.
pub fn find(dialect: &Dialect, numeric: &[bool]) -> Preamble {
    let records = &dialect.records;
    let first_sound_row = dialect.rows().find(|row| {
        let mut fields = row.fields.iter().zip(numeric);
        fields.all(|(field, &is)| !is || dialect.notation.parse(field).is_some())
    });
    let above =
        records.iter().take_while(|r| first_sound_row.is_none_or(|row| r.offset < row.offset));
    let headers =
        above.enumerate().filter_map(|(at, r)| Some((at, coordinate_header(r, dialect)?)));
    let named = headers.max_by_key(|(at, names)| (names.len() == dialect.width, *at));
    let header_at = named.as_ref().map(|(at, _)| *at);
    let mut preamble = Preamble { header: named.map(|(_, names)| names), ..Preamble::default() };
    let mut at = 0;
    while let Some(record) = records.get(at) {
        if let Some((length, count)) = qhull_counts(&records[at..], dialect.width) {
            at += length - 1;
            preamble.count = Some((count, records[at].lines_before));
        } else if let Some(count) = lone_count(record) {
            preamble.count = Some((count, record.lines_before));
        } else if header_at.is_some_and(|header| at <= header) {
            // Whatever stands above a header is a title.
        } else if header_at.is_some() && is_units(record, numeric) {
            // Likewise a row of units, or a rule, under it.
        } else if is_row(record, dialect, numeric) || (header_at.is_some() && !record.is_comment) {
            break;
        } else if !record.is_comment && record.fields.len() == dialect.width && record.width() > 1 {
            preamble.header = header_readings(record, dialect)
                .into_iter()
                .find(|names| names.len() == dialect.width);
        }
        at += 1;
    }
    preamble.first_row = at;
    preamble
}
