//! Rows of text with a point each, whose columns are known: the body of a table, a `.node` file or
//! a text PLY. A row either fits the layout or is an error; only blank lines and comments pass.

use delone_control::memory;

use super::content::{AXES, Content};
use super::cursor::{Cursor, Separator};
use super::error::{ReadError, Result, cut_short, invalid, shown};
use super::number::{self, Notation};
use super::stream::Stream;
use super::{Decimal, rows, words};
use crate::message::{ReadOption, message};
use crate::{Attribute, PointCloud, TextColumn, ValueKind};

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Axis(usize),
    /// The point's own number.
    Ordinal,
    /// An attribute that the format declares to be a number.
    Value,
    /// An attribute that must be finite.
    Weight,
    /// An attribute until a row shows that the column is text.
    Tentative,
    /// As `Tentative`, where the first rows hold text: every field is also kept as it stands.
    Mixed,
    /// A number that nobody wants.
    Unused,
    Text,
    /// A PLY list: a length, then that many fields.
    List,
}

impl Slot {
    pub fn is_stored(self) -> bool {
        matches!(self, Self::Value | Self::Weight | Self::Tentative | Self::Mixed)
    }
}

pub struct Layout {
    pub separator: Separator,
    pub notation: Notation,
    pub slots: Vec<Slot>,
    pub names: Vec<String>,
    /// The fields that every row must have.
    pub required: usize,
    /// Whether words may follow the last number, as a surveyor's remarks do.
    pub remarks: bool,
    /// Whether a lone whole number announces the next block of rows, as in PTS.
    pub block_counts: bool,
    /// Whether the fields of `Text` columns are wanted.
    pub keeps_texts: bool,
    /// Whether digits such as `00501` make a `Tentative` column text, besides its numbers.
    pub finds_codes: bool,
    /// The column of a coordinate with such digits, whose fields are also kept as they stand.
    pub spelled_axis: Option<usize>,
}

/// What is known about the rows besides their values.
#[derive(Default)]
pub struct Findings {
    /// The first and last point numbers.
    pub ordinals: Option<(u64, u64)>,
    pub ordinals_jump: bool,
    /// The sum of the block counts.
    pub announced: u64,
    /// The tentative columns that held text, with an example: a code only if there is nothing else.
    pub text_columns: Vec<(usize, Vec<u8>)>,
    /// For each column, the fields that are not plain numbers.
    pub texts: Vec<TextColumn>,
    /// The lines of the first few comments that would also do as rows, and the number of all.
    pub doubtful_comments: (Vec<u64>, usize),
    pub rows_span_lines: bool,
    /// Whether the latest row is labeled as a spreadsheet's total.
    pub ends_in_total: bool,
}

impl Findings {
    #[inline]
    fn note_ordinals(&mut self, from: u64, to: u64) {
        let (first, last) = self.ordinals.unwrap_or((from, from.wrapping_sub(1)));
        self.ordinals_jump |= from != last.wrapping_add(1);
        self.ordinals = Some((first, to));
    }

    fn note_text(&mut self, column: usize, example: &[u8]) {
        let is_code = |field: &[u8]| number::is_code(number::unwrapped(field));
        match self.text_columns.iter_mut().find(|(known, _)| *known == column) {
            Some((_, known)) if is_code(known) && !is_code(example) => *known = example.to_vec(),
            Some(_) => {}
            None => self.text_columns.push((column, example.to_vec())),
        }
    }

    pub fn note_doubtful_comment(&mut self, line: u64) {
        let (lines, count) = &mut self.doubtful_comments;
        lines.extend((lines.len() < 5).then_some(line));
        *count += 1;
    }

    /// The lines in `later` count from `first_line`.
    pub fn absorb(&mut self, later: Self, first_line: u64) {
        let (lines, count) = later.doubtful_comments;
        self.doubtful_comments.1 += count - lines.len();
        lines.into_iter().for_each(|line| self.note_doubtful_comment(first_line + line));
        if let Some((from, to)) = later.ordinals {
            self.note_ordinals(from, to);
        }
        self.ordinals_jump |= later.ordinals_jump;
        self.rows_span_lines |= later.rows_span_lines;
        self.announced = self.announced.saturating_add(later.announced);
        for (column, example) in later.text_columns {
            self.note_text(column, &example);
        }
    }
}

#[derive(Default)]
struct Block {
    positions: Vec<[f64; 3]>,
    /// Row by row.
    values: Vec<f64>,
    /// The fields that are kept as text, end to end, and the row, column and end of each.
    text: Vec<u8>,
    fields: Vec<[u32; 3]>,
    findings: Findings,
}

impl Block {
    fn keep(&mut self, column: usize, field: &[u8], is_quoted: bool) -> Result<()> {
        if field.is_empty() {
            return Ok(());
        }
        memory::reserve(&mut self.text, field.len())?;
        // Within quotes, a quotation mark is doubled.
        let mut rest = field;
        while is_quoted && let Some(quote) = memchr::memchr(b'"', rest) {
            self.text.extend_from_slice(&rest[..=quote]);
            rest = rest.get(quote + 2..).unwrap_or_default();
        }
        self.text.extend_from_slice(rest);
        rows::push(
            &mut self.fields,
            [self.positions.len(), column, self.text.len()].map(|n| n as u32),
        )
    }
}

/// The text of a comment line. Spreadsheet errors such as `#N/A` are values, not comments.
pub fn comment_text(line: &[u8]) -> Option<&[u8]> {
    match line.trim_ascii_start() {
        line if number::starts_with_sheet_error(line) => None,
        [b'#' | b'%' | b'!', rest @ ..] | [b'/', b'/', rest @ ..] => Some(rest),
        _ => None,
    }
}

/// `#12` and `#ff8800` may open a row, where `#P12` has been commented out.
pub fn is_hash_label(field: &[u8]) -> bool {
    let is_color = |rest: &[u8]| rest.len() == 6 && rest.iter().all(u8::is_ascii_hexdigit);
    field.strip_prefix(b"#").is_some_and(|rest| number::whole(rest).is_some() || is_color(rest))
}

impl Layout {
    /// Blank-separated columns, all required.
    pub fn new(columns: impl IntoIterator<Item = (String, Slot)>) -> Self {
        let (names, slots): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
        Self {
            separator: Separator::Blanks,
            notation: Notation::PLAIN,
            required: slots.len(),
            slots,
            names,
            remarks: false,
            block_counts: false,
            keeps_texts: false,
            finds_codes: false,
            spelled_axis: None,
        }
    }

    pub fn axes(dimension: usize) -> impl Iterator<Item = (String, Slot)> {
        (0..dimension).map(|axis| (AXES[axis].to_owned(), Slot::Axis(axis)))
    }

    /// Reads `count` rows, or all that are left, into `content.cloud`.
    pub fn read(
        &self,
        stream: &mut Stream,
        count: Option<usize>,
        content: &mut Content,
    ) -> Result<Findings> {
        self.read_spilling(stream, count, content, &mut |_, _| Ok(()))
    }

    /// Likewise. After each block of rows, `spill` may take the points and the texts.
    pub fn read_spilling(
        &self,
        stream: &mut Stream,
        count: Option<usize>,
        content: &mut Content,
        spill: &mut (dyn FnMut(&mut Content, &mut Findings) -> Result<()> + Send),
    ) -> Result<Findings> {
        let stored = self.names.iter().zip(&self.slots).filter(|(_, slot)| slot.is_stored());
        let cloud = &mut content.cloud;
        *cloud = PointCloud::new(Vec::new(), self.slots.contains(&Slot::Axis(2)));
        cloud.attributes =
            stored.map(|(name, _)| Attribute::new(name, ValueKind::F64, Vec::new())).collect();
        let (mut findings, budget) = (Findings::default(), stream.budget);
        let (numbered, has_z) = (self.slots[0] == Slot::Ordinal, cloud.has_z);
        let plain_delimiter = self.plain_delimiter();
        let parse = |cursor: &mut Cursor, block: &mut Block| {
            let plain = plain_delimiter.and_then(|by| cursor.plain_row(by, numbered, has_z));
            let Some((ordinal, position)) = plain else { return self.parse_row(cursor, block) };
            if numbered {
                block.findings.note_ordinals(ordinal, ordinal);
            }
            rows::push(&mut block.positions, position).map(|()| true)
        };
        findings.texts = self.names.iter().map(TextColumn::named).collect();
        let store = |block: Block, first_line: u64| {
            let (cloud, mut start) = (&mut content.cloud, 0);
            for [row, column, end] in block.fields.iter().map(|it| it.map(|n| n as usize)) {
                let texts = &mut findings.texts[column];
                texts.pad(cloud.positions.len() + row, budget)?;
                texts.push(Some(&words::text(&block.text[start..end])), budget)?;
                start = end;
            }
            let width = cloud.attributes.len();
            for (column, attribute) in cloud.attributes.iter_mut().enumerate() {
                let values = block.values.chunks_exact(width).map(|row| row[column]);
                budget.extend(&mut attribute.values, values)?;
            }
            if !block.positions.is_empty() {
                findings.ends_in_total = block.findings.ends_in_total;
            }
            findings.absorb(block.findings, first_line);
            budget.extend(&mut cloud.positions, block.positions)?;
            spill(content, &mut findings)
        };
        let found = rows::numbered(stream, count.unwrap_or(usize::MAX), parse, store)?;
        if let Some(count) = count.filter(|&count| count != found) {
            return Err(cut_short(found, count, "points").at(stream.line_number()));
        }
        Ok(findings)
    }

    /// The delimiter, if the rows hold only a point number and coordinates, in order.
    fn plain_delimiter(&self) -> Option<u8> {
        let axes = self.slots.strip_prefix(&[Slot::Ordinal]).unwrap_or(&self.slots);
        let in_order = axes.iter().enumerate().all(|(at, &slot)| slot == Slot::Axis(at));
        match self.separator {
            _ if self.spelled_axis.is_some() => None,
            _ if !in_order || self.notation.decimal != Decimal::Point => None,
            Separator::Byte(delimiter) => Some(delimiter),
            Separator::Blanks | Separator::Punctuation => Some(b' '),
        }
    }

    #[inline(never)]
    fn parse_row(&self, cursor: &mut Cursor, block: &mut Block) -> Result<bool> {
        let by = self.separator;
        cursor.skip_padding(by);
        let starts_like_a_number = cursor.peek().is_ascii_digit() | (cursor.peek() == b'-');
        if (!starts_like_a_number || self.block_counts) && self.is_no_row(cursor, block) {
            return Ok(false);
        }
        let (mut position, first_line) = ([0.0; 3], cursor.lines);
        let decimal_point = self.notation.decimal == Decimal::Point;
        for (column, &slot) in self.slots.iter().enumerate() {
            let quick = match slot {
                Slot::Ordinal => cursor.quick_whole(by).map(|number| number as f64),
                Slot::Text | Slot::Mixed | Slot::List => None,
                Slot::Axis(2) if self.spelled_axis.is_some() => None,
                Slot::Tentative if decimal_point => cursor.quick_measure(by),
                _ if decimal_point => cursor.quick_number(by),
                _ => None,
            };
            let value = match quick {
                Some(value) => value,
                None => self.unusual_field(cursor, column, block)?,
            };
            match slot {
                Slot::Axis(_) | Slot::Weight if !value.is_finite() => {
                    return Err(number::not_finite(&self.role(column), value));
                }
                Slot::Axis(axis) => position[axis] = value,
                Slot::Value | Slot::Weight | Slot::Tentative | Slot::Mixed => {
                    rows::push(&mut block.values, value)?
                }
                Slot::Ordinal => block.findings.note_ordinals(value as u64, value as u64),
                Slot::Unused | Slot::Text | Slot::List => {}
            }
        }
        if !cursor.at_line_end() {
            self.check_tail(cursor)?;
        }
        block.findings.rows_span_lines |= cursor.lines != first_line;
        rows::push(&mut block.positions, position).map(|()| true)
    }

    /// Blank lines, rows of empty fields, comments and block counts.
    fn is_no_row(&self, cursor: &Cursor, block: &mut Block) -> bool {
        let mut ahead = cursor.clone();
        if comment_text(cursor.rest_of_line()).is_some() {
            let has_label = ahead.clone().field(self.separator).is_some_and(is_hash_label);
            let is_row = has_label && self.slots[0] == Slot::Text && self.has_coordinates(ahead);
            if !is_row && self.fits_comment(cursor.rest_of_line()) {
                block.findings.note_doubtful_comment(cursor.lines);
            }
            return !is_row;
        }
        let mut filled = std::iter::from_fn(|| ahead.field(self.separator))
            .filter(|field| !number::unwrapped(field).is_empty());
        let Some(first) = filled.next() else {
            return !cursor.rest_of_line().trim_ascii_start().starts_with(b"#");
        };
        match number::whole(first) {
            Some(count) if self.block_counts && filled.next().is_none() => {
                block.findings.announced = block.findings.announced.saturating_add(count);
                true
            }
            _ => false,
        }
    }

    /// Whether a comment would be a whole row if its mark were part of a label in the first column.
    pub fn fits_comment(&self, line: &[u8]) -> bool {
        use Slot::{Mixed, Tentative, Text, Unused};
        let fits = |line: &[u8]| {
            let mut fields = Cursor::new(line);
            let width = std::iter::from_fn(|| fields.field(self.separator)).count();
            let may_run_on = matches!(self.slots.last(), Some(Text | Mixed));
            (width <= self.slots.len() || may_run_on) && self.has_coordinates(Cursor::new(line))
        };
        // A blank may part the mark from the rest of the label.
        let rest = comment_text(line).unwrap_or(line);
        matches!(self.slots[0], Mixed | Tentative | Text | Unused)
            && (fits(rest) || fits(&[b"_", rest].concat()))
    }

    fn has_coordinates(&self, mut cursor: Cursor) -> bool {
        self.slots[..self.required].iter().all(|slot| {
            cursor.field(self.separator).is_some_and(|field| {
                !matches!(slot, Slot::Axis(_)) || self.notation.parse(field).is_some()
            })
        })
    }

    fn unusual_field(&self, cursor: &mut Cursor, column: usize, block: &mut Block) -> Result<f64> {
        let slot = self.slots[column];
        if slot == Slot::List {
            for _ in 0..cursor.whole("a list's length")? {
                cursor.field(self.separator).ok_or_else(|| invalid!("a list is cut short"))?;
            }
            return Ok(f64::NAN);
        }
        cursor.skip_padding(self.separator);
        let before = cursor.clone();
        let Some(field) = cursor.field(self.separator) else {
            return if column < self.required { Err(self.ragged(column)) } else { Ok(f64::NAN) };
        };
        let is_quoted = before.quotes(field);
        let log = &mut block.findings;
        if slot == Slot::Text {
            if column == 0 {
                const LABELS: [&str; 6] =
                    ["total", "totals", "grand total", "sum", "average", "mean"];
                let label = field.strip_suffix(b":").unwrap_or(field);
                log.ends_in_total = LABELS.iter().any(|l| label.eq_ignore_ascii_case(l.as_bytes()));
            }
            // A number here and more fields than columns: the row has slipped to the right.
            let slipped = self.remarks && column == self.required && {
                let mut rest = cursor.clone();
                let more = std::iter::from_fn(|| rest.field(self.separator));
                matches!(self.separator, Separator::Byte(_))
                    && self.notation.parse(field).is_some()
                    && more.filter(|field| !field.is_empty()).count() >= self.slots.len() - column
            };
            if slipped {
                return Err(self.ragged(self.slots.len() + 1));
            } else if self.keeps_texts {
                let mut rest = cursor.clone();
                let runs_on = column + 1 == self.slots.len()
                    && std::iter::from_fn(|| rest.field(self.separator)).any(|it| !it.is_empty());
                match runs_on {
                    true => block.keep(column, before.rest_of_line().trim_ascii(), false)?,
                    false => block.keep(column, field, is_quoted)?,
                }
            }
            return Ok(f64::NAN);
        }
        match (self.notation.parse(field), slot) {
            (value, Slot::Tentative | Slot::Mixed) => {
                let is_text = self.is_text(column, field, value.is_some());
                if is_text {
                    log.note_text(column, field);
                }
                if is_text || value.is_none() || slot == Slot::Mixed {
                    block.keep(column, field, is_quoted)?;
                }
                Ok(value.unwrap_or(f64::NAN))
            }
            (Some(value), _) if self.spelled_axis == Some(column) => {
                block.keep(column, field, is_quoted).map(|()| value)
            }
            (Some(value), _) => Ok(value),
            (None, Slot::Unused) => Ok(f64::NAN),
            (None, _) => Err(self.unreadable(column, field)),
        }
    }

    /// Whether a field shows that its column is not one of numbers.
    pub fn is_text(&self, column: usize, field: &[u8], is_number: bool) -> bool {
        match is_number {
            true => {
                self.finds_codes
                    && number::is_code(number::unwrapped(field))
                    && !super::filter::may_test(&self.names[column])
            }
            false => !number::is_missing(field),
        }
    }

    fn check_tail(&self, cursor: &mut Cursor) -> Result<()> {
        let (mut first, mut extra) = (None, 0);
        while let Some(field) = cursor.field(self.separator) {
            first = first.or_else(|| (!number::unwrapped(field).is_empty()).then_some(field));
            extra += 1;
        }
        let Some(first) = first else {
            return Ok(());
        };
        let in_text = self.slots.last() == Some(&Slot::Text);
        let is_words = !matches!(first[0], b'0'..=b'9' | b'-' | b'+' | b'.' | b',');
        if self.remarks && (in_text || is_words) {
            return Ok(());
        }
        Err(self.ragged(self.slots.len() + extra))
    }

    fn role(&self, column: usize) -> String {
        match self.slots[column] {
            Slot::Axis(axis) => AXES[axis].to_owned(),
            Slot::Ordinal => "the point's number".to_owned(),
            Slot::Weight => "the weight".to_owned(),
            _ => shown(&self.names[column]),
        }
    }

    fn ragged(&self, found: usize) -> ReadError {
        let fields = if found == 1 { "field" } else { "fields" };
        invalid!("the row has {found} {fields} where {} are expected", self.slots.len())
    }

    fn unreadable(&self, column: usize, field: &[u8]) -> ReadError {
        let what = format!("{} (column {})", self.role(column), column + 1);
        let error = number::not_a_number(&what, field);
        let reads_with = |decimal| Notation { decimal, grouped: true }.parse(field).is_some();
        let is_table = !self.slots.iter().any(|slot| matches!(slot, Slot::Ordinal | Slot::Value));
        if is_table && (reads_with(Decimal::Point) || reads_with(Decimal::Comma)) {
            let [point, comma] = ["point", "comma"].map(|mark| ReadOption::Decimal.at(mark));
            return error.hint(message![point, " or ", comma, " sets the decimal mark"]);
        }
        error
    }
}
