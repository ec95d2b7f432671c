//! The `.dbf` file: a row of fixed width for each shape, in dBASE's format.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::Encoding;

use crate::read::error::{Result, invalid, shown};
use crate::read::features::Entry;
use crate::read::{number, words};

/// The language drivers that a header may name, with their code pages. Writers that know of none put
/// 0 or 87 there, whatever they write.
#[rustfmt::skip]
const DRIVERS: [(u8, u16); 21] = [
    (1, 437), (2, 850), (3, 1252), (19, 932), (38, 866), (77, 936), (78, 949), (79, 950), (80, 874),
    (88, 1252), (89, 1252), (101, 866), (120, 950), (121, 949), (122, 936), (123, 932), (124, 874),
    (200, 1250), (201, 1251), (202, 1254), (203, 1253),
];

struct Field {
    name: String,
    kind: u8,
    place: Range<usize>,
}

pub struct Table<'a> {
    rows: &'a [u8],
    pub row_bytes: usize,
    fields: Vec<Field>,
    /// The name of the encoding, if the files give one, and that encoding if it is known.
    stated: Option<String>,
    encoding: Option<&'static Encoding>,
    has_doubtful_text: bool,
}

/// As a `.cpg` spells it: `UTF-8`, `1252`, `ANSI 1251`, `88591`, `Big5`.
fn encoding_named(name: &str) -> Option<&'static Encoding> {
    let number = name.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == ' ');
    let label = match number.strip_prefix("8859") {
        Some(part) => format!("iso-8859-{}", part.trim_start_matches(['-', '_'])),
        None => name.to_owned(),
    };
    Encoding::for_label_no_replacement(label.as_bytes())
        .or_else(|| codepage::to_encoding_no_replacement(number.parse().ok()?))
        .filter(|encoding| encoding.is_ascii_compatible())
}

impl<'a> Table<'a> {
    /// `named` is the text of the `.cpg`.
    pub fn parse(file: &'a [u8], named: Option<&str>, shapes: usize) -> Result<Self> {
        let damaged = |what: &str| invalid!("the .dbf is cut short or damaged: {what}");
        let head: &[u8; 32] = file.first_chunk().ok_or_else(|| damaged("it has no header"))?;
        let count = u32::from_le_bytes([head[4], head[5], head[6], head[7]]) as usize;
        let [start, row_bytes] =
            [8, 10].map(|at| usize::from(head[at]) | usize::from(head[at + 1]) << 8);
        if count != shapes {
            return Err(invalid!("the .dbf has {count} rows for {shapes} shapes"));
        }
        let rows = file.get(start..).and_then(|rest| rest.get(..count.checked_mul(row_bytes)?));
        let rows = rows
            .filter(|_| start >= 32 && row_bytes > 0)
            .ok_or_else(|| damaged("rows are missing"))?;
        let by_driver = DRIVERS.iter().find(|it| it.0 == head[29]).map(|it| it.1.to_string());
        let stated = named.map(str::to_owned).or(by_driver);
        let encoding = stated.as_deref().and_then(encoding_named);
        let mut table = Self {
            rows,
            row_bytes,
            fields: Vec::new(),
            stated,
            encoding,
            has_doubtful_text: false,
        };
        let mut end = 1;
        for entry in file[32..start].chunks_exact(32).take_while(|entry| entry[0] != b'\r') {
            let given = table.text(entry[..11].split(|&byte| byte == 0).next().unwrap_or_default());
            let mut name = given.trim().to_owned();
            while table.fields.iter().any(|field| field.name == name) {
                name = format!("{name}_{}", table.fields.len() + 1);
            }
            let place = end..end + usize::from(entry[16]);
            end = place.end;
            table.fields.push(Field { name, kind: entry[11].to_ascii_uppercase(), place });
        }
        // A field without width would let a small file list values without end.
        if end > row_bytes || table.fields.iter().any(|field| field.place.is_empty()) {
            return Err(damaged("its columns do not fit its rows"));
        }
        Ok(table)
    }

    pub fn bytes(&self) -> usize {
        self.rows.len()
    }

    pub fn is_deleted(&self, row: usize) -> bool {
        self.rows[row * self.row_bytes] == b'*'
    }

    fn text<'b>(&mut self, bytes: &'b [u8]) -> Cow<'b, str> {
        let decoded = self
            .encoding
            .and_then(|it| it.decode_without_bom_handling_and_without_replacement(bytes));
        self.has_doubtful_text |= decoded.is_none() && self.stated.is_some() && !bytes.is_ascii();
        decoded.unwrap_or_else(|| words::text(bytes))
    }

    /// The values that a row has.
    pub fn row(&mut self, row: usize) -> Result<Vec<(String, Entry)>> {
        let (bytes, mut values) = (&self.rows[row * self.row_bytes..], Vec::new());
        for column in 0..self.fields.len() {
            let Field { name, kind, place } = &self.fields[column];
            let (name, field) = (name.clone(), &bytes[place.clone()]);
            let field = field.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii_end();
            let value = match (*kind, field.trim_ascii_start()) {
                (_, []) | (b'N' | b'F', [b'*', ..]) | (b'D', b"00000000" | b"0") => continue,
                (b'C', _) => Entry::Text(self.text(field).into()),
                (b'N' | b'F', digits) => match numeric(digits) {
                    Some(Entry::Number(value)) if !value.is_finite() => continue,
                    Some(entry) => entry,
                    None => {
                        let what = format!("{} of feature {row} (counting from 0)", shown(&name));
                        return Err(number::not_a_number(&what, digits));
                    }
                },
                (b'L', [b'T' | b't' | b'Y' | b'y']) => Entry::Text("true".into()),
                (b'L', [b'F' | b'f' | b'N' | b'n']) => Entry::Text("false".into()),
                (b'D', day) if day.len() == 8 => {
                    let parts = [&day[..4], &day[4..6], &day[6..]];
                    Entry::Text(words::text(&parts.join(&b'-')).into())
                }
                (b'D', day) => Entry::Text(words::text(day).into()),
                _ => continue,
            };
            values.push((name, value));
        }
        Ok(values)
    }

    /// What was lost of the values that were read.
    pub fn warnings(self) -> Vec<String> {
        let unread = self.fields.iter().filter(|field| !b"CDFLN".contains(&field.kind));
        let unread = unread
            .map(|it| format!("the memos or binary values in {} are left out", shown(&it.name)));
        let doubt = self.stated.filter(|_| self.has_doubtful_text).map(|name| {
            let fault =
                if self.encoding.is_some() { "some of it is not" } else { "that is unknown" };
            format!(
                "the text is said to be in {}, but {fault}, and so read as UTF-8 or Latin-1",
                shown(name)
            )
        });
        unread.take(8).chain(doubt).collect()
    }
}

/// An integer that a double cannot hold stays text.
fn numeric(digits: &[u8]) -> Option<Entry> {
    if number::whole(digits.strip_prefix(b"-").unwrap_or(digits)).is_some_and(|it| it > 1 << 53) {
        return Some(Entry::Text(words::text(digits).into()));
    }
    number::with_either_mark(digits).map(Entry::Number)
}
