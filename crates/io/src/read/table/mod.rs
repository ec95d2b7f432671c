//! Text tables of unknown shape, and Leica PTS. The first rows decide the layout, and every later
//! row is held to it.

mod dialect;
mod doubts;
pub mod names;
mod preamble;

use std::collections::HashSet;

use self::dialect::Dialect;
use super::content::{CHANNELS, Content, Request, fits, narrow};
use super::error::{ReadError, Result, ambiguous, cut_short, invalid, no_points, shown};
use super::layout::{Findings, Layout, Slot, comment_text};
use super::stream::Stream;
use super::{Degrees, Dimension, ReadOptions, filter, limits, number, select};
use crate::message::ReadOption::{Columns, Decimal, Delimiter, Format, SkipLines, Weights};
use crate::message::{Message, message};
use crate::{Attribute, TextColumn, ValueKind};

const SAMPLE_BYTES: usize = 256 << 10;

pub fn read(stream: &mut Stream, request: Request, is_pts: bool) -> Result<Content> {
    let options = request.options;
    for _ in 0..options.skip_lines.unwrap_or(0) {
        if stream.line()?.is_none() {
            return Err(no_points(message![SkipLines, " passes the end of the file"]));
        }
    }
    skip_long_comments(stream)?;
    let top = stream.line_number() + 1;
    let sample = stream.whole_lines(SAMPLE_BYTES)?;
    if memchr::memchr(0, &sample[..sample.len().min(1024)]).is_some() {
        return Err(invalid!([
            "this is binary data of no known format; ",
            Format,
            " names a format"
        ]));
    }
    let dialect = dialect::detect(sample, options)?;
    let preamble = preamble::find(&dialect, &numeric_columns(&dialect, 2));
    let first_row = dialect.records.get(preamble.first_row);
    let Some(first_row) = first_row.filter(|_| dialect.width > 0) else {
        return Err(no_rows(&dialect, top));
    };
    let first_line = top + first_row.lines_before;
    let mut content = Content::default();
    let mut plan = Plan::new(&dialect, preamble.header, options, &mut content.warnings)
        .map_err(|error| error.at(first_line))?;
    plan.layout.block_counts = preamble.count.is_some();
    let mut above = Findings::default();
    for record in dialect.records[..preamble.first_row].iter().filter(|record| record.is_comment) {
        if plan.layout.fits_comment(record.line) {
            above.note_doubtful_comment(top + record.lines_before);
        }
    }
    let (bytes, lines) = (first_row.offset, first_row.lines_before);
    stream.consume(bytes, lines);

    let needed = if options.dimension == Dimension::Three { 3 } else { 2 };
    let doubtful = plan.guessed_from.as_ref().filter(|numeric| numeric.len() > needed);
    let (mut trend, mut settled) = (doubts::Trend::default(), Settled::default());
    let spill = &mut |content: &mut Content, findings: &mut Findings| {
        request.spill(|| {
            let mut piece = content.piece();
            trend.add(&piece.cloud.positions, doubtful.is_some());
            plan.finish(&mut piece, findings, &mut settled, is_pts, request).map(|()| piece)
        })
    };
    let mut findings =
        plan.layout.read_spilling(stream, None, &mut content, spill).map_err(|error| {
            match error.line() == Some(first_line)
                && !plan.has_header
                && !error.cause().contains("finite")
            {
                true => {
                    error.hint(message!["if this line is a title, give ", SkipLines.at(first_line)])
                }
                false => error,
            }
        })?;
    if findings.ends_in_total {
        let error = invalid!("the last row is labeled as a total or an average; remove it");
        return Err(error.at(stream.line_number()));
    }
    trend.add(&content.cloud.positions, doubtful.is_some());
    if let Some((count, lines_before)) = preamble.count {
        let announced = count.saturating_add(findings.announced);
        check_count(announced, trend.count, top + lines_before, request.most())?;
    } else if !plan.has_header && options.skip_lines.is_none() {
        doubts::counts_row(&trend).map_err(|error| error.at(first_line))?;
    }
    if let Some(numeric) = doubtful {
        doubts::point_numbers(&trend, numeric, &mut content.warnings)
            .map_err(|error| error.at(first_line))?;
    }
    let doubtful_comments = std::mem::take(&mut findings.doubtful_comments);
    above.absorb(Findings { doubtful_comments, ..Findings::default() }, 0);
    doubts::comments(above.doubtful_comments, &mut content.warnings);
    plan.finish(&mut content, &mut findings, &mut settled, is_pts, request)?;
    Ok(content)
}

/// Passes comments and blank lines that would fill the sample. The last few stay: one of them may
/// be the header.
fn skip_long_comments(stream: &mut Stream) -> Result<()> {
    const AT_ONCE: usize = 1000;
    loop {
        let mut cursor = super::cursor::Cursor::new(stream.whole_lines(SAMPLE_BYTES)?);
        let mut passed = (0, 0);
        while cursor.at < SAMPLE_BYTES / 2 && cursor.lines < AT_ONCE as u64 {
            let line = cursor.rest_of_line();
            if cursor.is_done() || !(line.trim_ascii().is_empty() || comment_text(line).is_some()) {
                return Ok(());
            }
            cursor.next_line();
            if passed.1 == 0 || cursor.lines + 10 < AT_ONCE as u64 {
                passed = (cursor.at, cursor.lines);
            }
        }
        stream.consume(passed.0, passed.1);
    }
}

fn no_rows(dialect: &Dialect, top: u64) -> ReadError {
    let has_digits = |line: &[u8]| line.iter().any(u8::is_ascii_digit);
    let mut lines = dialect.records.iter().filter(|record| !record.is_comment);
    match lines.clone().find(|record| has_digits(record.line) && record.line.trim_ascii() != b"0") {
        Some(record) => invalid!(
            "no points: expected rows of two or more numbers, found {}",
            shown(record.line)
        )
        .hint(message![Format, ", ", Delimiter, " and ", Decimal, " say how to read the file"])
        .at(top + record.lines_before),
        None if lines.next().is_some() => {
            no_points("the file has no rows of numbers, other than in comments")
        }
        None => no_points("the file is empty, or all comments"),
    }
}

fn check_count(announced: u64, found: usize, line: u64, most: u64) -> Result<()> {
    let hint = message!["if this line is no count, give ", SkipLines.at(line)];
    let error = match limits::count_up_to(most, announced, "points") {
        Ok(announced) if announced == found => return Ok(()),
        Ok(announced) if announced > found => cut_short(found, announced, "points"),
        Ok(announced) => invalid!("the file announces {announced} points but has {found}"),
        Err(error) => error,
    };
    Err(error.hint(hint).at(line))
}

/// Which columns hold a number in at least one in `every` of the sampled rows.
fn numeric_columns(dialect: &Dialect, every: usize) -> Vec<bool> {
    let (mut counts, mut rows) = (vec![0_usize; dialect.width], 0);
    for row in dialect.rows() {
        rows += 1;
        for (count, field) in counts.iter_mut().zip(&row.fields) {
            *count += usize::from(dialect.notation.parse(field).is_some());
        }
    }
    counts.into_iter().map(|count| count.saturating_mul(every) >= rows).collect()
}

/// What each column is taken for.
struct Plan {
    layout: Layout,
    has_header: bool,
    description: String,
    are_degrees: bool,
    /// The columns of numbers, if the coordinates are just the first of them.
    guessed_from: Option<Vec<usize>>,
}

/// What the earlier pieces of a table have decided for the later ones.
#[derive(Default)]
struct Settled {
    /// The columns that have had a number.
    filled: HashSet<usize>,
    /// The names that the first piece's values suggest, after those that they replace.
    renamed: Option<Vec<(String, &'static str)>>,
}

impl Plan {
    fn new(
        dialect: &Dialect,
        header: Option<Vec<String>>,
        options: &ReadOptions,
        warnings: &mut Vec<Message>,
    ) -> Result<Self> {
        let has_header = header.is_some();
        let names = header.unwrap_or_else(|| vec![String::new(); dialect.width]);
        if names.len() != dialect.width {
            let (named, found) = (names.len(), dialect.width);
            return Err(ambiguous!([
                format!("the header names {named} columns but the rows have {found} fields; "),
                message!["check ", Delimiter, " and ", Decimal, ", or drop the header with "],
                message![SkipLines, " and choose with ", Columns],
            ]));
        }
        // One number is enough: a column of coordinates with many faults must not pass for text.
        let numeric = numeric_columns(dialect, usize::MAX);
        let (mut axes, weight) = select::chosen(options, &names)?;
        let (mut guessed_from, mut spelled_axis) = (None, None);
        if axes.is_empty() {
            let free: Vec<usize> =
                (0..names.len()).filter(|&at| numeric[at] && Some(at) != weight).collect();
            if let Some(named) = names::named_axes(&names, weight, warnings)? {
                axes = named;
                // In `x,y,value` the third column can only be z, unless it identifies the points.
                if axes.len() == 2 && names.len() == 3 && !axes.contains(&2) && free.contains(&2) {
                    let thirds = || dialect.rows().map(|row| row.fields[2]);
                    let is_code = thirds().any(number::is_code);
                    let is_text =
                        |it| dialect.notation.parse(it).is_none() && !number::is_missing(it);
                    let is_label = is_code && thirds().any(is_text);
                    axes.extend((!is_label && !names::is_identifier(&names[2])).then_some(2));
                    spelled_axis =
                        (is_code && axes.len() == 3 && !options.skip_attributes).then_some(2);
                }
            } else {
                doubts::tagged_rows(dialect)?;
                let free = guess_axes(dialect, free, &names, has_header, warnings)?;
                doubts::dressed_numbers(dialect, &free, &numeric)?;
                axes = free.iter().copied().take(3).collect();
                guessed_from = Some(free);
            }
        }
        if weight.is_some_and(|weight| axes.contains(&weight)) {
            let taken = select::describe(&axes, None, &names);
            return Err(invalid!([Weights, " names a coordinate: ", taken]));
        }
        doubts::decimal_mark(dialect, &axes, has_header, options, warnings)?;

        let slot = |at: usize| {
            let is_value =
                |field| dialect.notation.parse(field).is_some() || number::is_missing(field);
            match axes.iter().position(|&axis| axis == at) {
                Some(axis) => Slot::Axis(axis),
                None if Some(at) == weight => Slot::Weight,
                None if !numeric[at] && !is_blank_so_far(dialect, at, is_value) => Slot::Text,
                None if options.needs_attributes() => Slot::Tentative,
                None => Slot::Unused,
            }
        };
        let name = |at: usize| match names[at].as_str() {
            "" => format!("column{}", at + 1),
            name => name.to_owned(),
        };
        let mut layout = Layout::new((0..names.len()).map(|at| (name(at), slot(at))));
        (layout.separator, layout.notation) = (dialect.separator, dialect.notation);
        let holds_numbers = |at: &usize| numeric[*at] || axes.contains(at) || Some(*at) == weight;
        let last_number = (0..names.len()).rfind(holds_numbers).unwrap_or(0);
        // After a text column, a row of another length may mean that the numbers have moved.
        layout.remarks = !layout.slots[..last_number].contains(&Slot::Text);
        let filled = dialect.filled_width();
        layout.required =
            if layout.remarks { last_number + 1 } else { filled.max(last_number + 1) };
        (layout.keeps_texts, layout.finds_codes) = (!options.skip_attributes, has_header);
        layout.spelled_axis = spelled_axis;
        for at in 0..names.len() {
            let is_text =
                |field| layout.is_text(at, field, dialect.notation.parse(field).is_some());
            if layout.slots[at] == Slot::Tentative
                && dialect.rows().any(|row| is_text(row.fields[at]))
            {
                layout.slots[at] = Slot::Mixed;
            }
        }
        let are_degrees = names::are_degrees(&names[axes[0]], &names[axes[1]]);
        let description = select::describe(&axes, weight, &names);
        Ok(Self { layout, has_header, description, guessed_from, are_degrees })
    }

    /// Sorts the stored columns into weights, attributes and those that turned out to be text.
    fn finish(
        &self,
        content: &mut Content,
        findings: &mut Findings,
        settled: &mut Settled,
        is_pts: bool,
        Request { options, budget, outlet, .. }: Request,
    ) -> Result<()> {
        let mut stored = std::mem::take(&mut content.cloud.attributes).into_iter();
        for (column, (&slot, texts)) in
            self.layout.slots.iter().zip(&mut findings.texts).enumerate()
        {
            let mut texts = std::mem::replace(texts, TextColumn::named(&texts.name));
            let example = findings.text_columns.iter().find(|(at, _)| *at == column);
            match (slot.is_stored().then(|| stored.next()).flatten(), example) {
                (Some(mut attribute), Some((_, example))) => {
                    let numbers = attribute.values.iter().filter(|value| !value.is_nan()).count();
                    let are_codes = number::is_code(number::unwrapped(example));
                    if 2 * numbers > attribute.values.len() && !are_codes && outlet.is_none() {
                        let (name, example) = (shown(&attribute.name), shown(example));
                        let warning =
                            format!("{name} is kept as text, not numbers: it holds {example}");
                        content.warnings.push(warning.into());
                    }
                    content.cloud.texts.push(texts.or_numbers(&attribute.values, budget)?);
                    if are_codes {
                        let cloud = &mut content.cloud;
                        content.twins.push([cloud.attributes.len(), cloud.texts.len() - 1]);
                        narrow(&mut attribute, &[ValueKind::I32]);
                        cloud.attributes.push(attribute);
                    }
                }
                (Some(mut attribute), None) => {
                    narrow(&mut attribute, &[ValueKind::I32]);
                    if slot == Slot::Weight {
                        content.weights = Some(attribute);
                    } else if attribute.values.iter().any(|value| !value.is_nan())
                        || settled.filled.contains(&column)
                        || (outlet.is_some() && filter::tests(options, &attribute.name))
                    {
                        settled.filled.insert(column);
                        content.cloud.attributes.push(attribute);
                    }
                }
                (None, _) if texts.is_empty() => {}
                (None, _) => {
                    texts.pad(content.cloud.positions.len(), budget)?;
                    content.cloud.texts.push(texts);
                }
            }
        }
        if findings.rows_span_lines {
            content.warnings.push("a quoted field spans lines, which are read as one row".into());
        }
        if !self.has_header && self.guessed_from.is_some() {
            let attributes = &mut content.cloud.attributes;
            for (old, new) in
                settled.renamed.get_or_insert_with(|| scanner_names(attributes, is_pts))
            {
                attributes
                    .iter_mut()
                    .filter(|it| it.name == *old)
                    .for_each(|it| it.name = (*new).into());
            }
        }
        content.columns_taken = Some(self.description.clone());
        content.degrees = self.are_degrees.then_some(Degrees::ByNames);
        Ok(())
    }
}

/// A column of missing values may yet hold numbers.
fn is_blank_so_far<'a>(
    dialect: &Dialect<'a>,
    column: usize,
    is_value: impl Fn(&'a [u8]) -> bool,
) -> bool {
    dialect.rows().all(|row| is_value(row.fields[column]))
}

/// The columns that may be coordinates when no name says so.
fn guess_axes(
    dialect: &Dialect,
    mut free: Vec<usize>,
    names: &[String],
    has_header: bool,
    warnings: &mut Vec<Message>,
) -> Result<Vec<usize>> {
    let is_whole = |at: usize| dialect.rows().all(|row| number::whole(row.fields[at]).is_some());
    while has_header && free.len() > 2 && names::is_identifier(&names[free[0]]) && is_whole(free[0])
    {
        free.remove(0);
    }
    if free.len() < 2 {
        return Err(invalid!("besides the weights there is only one column of numbers"));
    }
    let taken = &free[..free.len().min(3)];
    let has_gap = taken[taken.len() - 1] - taken[0] >= taken.len();
    if has_gap || (has_header && free.len() > 3) {
        let taken = select::describe(taken, None, names);
        warnings.push(message![
            "no names mark the coordinates, so ",
            taken,
            "; ",
            Columns,
            " chooses others"
        ]);
    }
    Ok(free)
}

/// Scanners write x, y and z, then an intensity, a colour in bytes, or both.
fn scanner_names(attributes: &[Attribute], is_pts: bool) -> Vec<(String, &'static str)> {
    let mut names = Vec::new();
    if let 3 | 4 = attributes.len() {
        let first = attributes.len() - 3;
        let channels = &attributes[first..];
        let is_bright = channels.iter().any(|a| a.values.iter().any(|&value| value > 1.0));
        if is_bright && channels.iter().all(|channel| fits(ValueKind::U8, &channel.values)) {
            names.extend(channels.iter().map(|channel| channel.name.clone()).zip(CHANNELS));
        }
    }
    if is_pts && matches!(attributes.len(), 1 | 4) {
        names.push((attributes[0].name.clone(), "intensity"));
    }
    names
}
