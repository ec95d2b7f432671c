//! Tables that have a second reading. Where that reading would give other points, the table is
//! refused with the option that decides; where it is far-fetched, the user is warned.

use super::dialect::{Dialect, Record};
use crate::message::ReadOption::{self, Columns, SkipLines};
use crate::message::{Message, message};
use crate::read::cursor::Separator;
use crate::read::error::{Result, ambiguous, invalid, shown};
use crate::read::number::{Notation, whole};
use crate::read::{Decimal, ReadOptions};

/// Is `1,5` one number, and is `1,500` a fraction or fifteen hundred?
pub fn decimal_mark(
    dialect: &Dialect,
    axes: &[usize],
    has_header: bool,
    options: &ReadOptions,
    warnings: &mut Vec<Message>,
) -> Result<()> {
    let Some(first) = dialect.rows().next().filter(|_| options.decimal.is_none()) else {
        return Ok(());
    };
    let coordinates =
        || dialect.rows().flat_map(|row| axes.iter().filter_map(|&at| row.fields.get(at)));
    let mark = |mark: &str| ReadOption::Decimal.at(mark);
    let as_thousands = Notation { decimal: Decimal::Point, grouped: true };
    // Semicolons are used because the comma is the decimal mark.
    if dialect.notation.decimal == Decimal::Comma
        && dialect.separator != Separator::Byte(b';')
        && coordinates().all(|field| as_thousands.parse(field).is_some())
        && let Some(example) = coordinates().find(|field| field.contains(&b','))
    {
        let doubt = format!("the comma in {} could mark decimals or thousands", shown(example));
        return Err(ambiguous!([doubt, "; choose with ", mark("comma"), " or ", mark("point")]));
    }
    let could_be_halves = |row: &Record| {
        let is_halves = |pair: &[&[u8]]| {
            whole(pair[0].strip_prefix(b"-").unwrap_or(pair[0])).and(whole(pair[1])).is_some()
        };
        !row.line.trim_ascii().contains(&b' ') && row.fields.chunks_exact(2).all(is_halves)
    };
    if dialect.separator != Separator::Byte(b',')
        || has_header
        || options.delimiter.is_some()
        || options.columns.is_some()
        || !matches!(dialect.width, 2 | 4 | 6)
        || !dialect.rows().all(could_be_halves)
    {
        return Ok(());
    }
    let line = shown(first.line);
    if dialect.width == 2 {
        let reading = " is read as x and y, not as one number with a decimal comma; ";
        warnings.push(message![line, reading, mark("point"), " confirms this"]);
        return Ok(());
    }
    let (all, half) = (dialect.width, dialect.width / 2);
    Err(ambiguous!([
        format!("{line} could be {all} whole numbers or {half} numbers with decimal commas; "),
        message!["for the first give ", mark("point")],
        ", and for the second save the file with semicolons between the fields",
    ]))
}

/// Rows such as `d 1 1 1` above many of `p 0.5 0.6 0.7` are records of different kinds.
pub fn tagged_rows(dialect: &Dialect) -> Result<()> {
    let tag = |row: &Record| match row.fields[0] {
        &[letter] if letter.is_ascii_lowercase() => Some(letter),
        _ => None,
    };
    let Some(tags) = dialect.rows().map(tag).collect::<Option<Vec<u8>>>() else { return Ok(()) };
    let (Some(&first), Some(&last)) = (tags.first(), tags.last()) else { return Ok(()) };
    if first == last || 5 * tags.iter().filter(|&&tag| tag == last).count() < 4 * tags.len() {
        return Ok(());
    }
    Err(invalid!(
        "the lines are tagged with letters (`{}`, then mostly `{}`): a private layout, not a plain \
         table of points",
        char::from(first),
        char::from(last)
    )
    .hint(message!["if every row is a point, choose its coordinates with ", Columns]))
}

/// A column of `(1.5)` or `1.5m` is text, but to take the next one in its place would be a misread.
/// `free` lists the columns of numbers that would give the coordinates.
pub fn dressed_numbers(dialect: &Dialect, free: &[usize], numeric: &[bool]) -> Result<()> {
    let is_dressed = |field: &[u8]| {
        let is_digit = |byte: &u8| byte.is_ascii_digit();
        let digits = field.iter().position(is_digit).zip(field.iter().rposition(is_digit));
        let core = digits.map_or(&[][..], |(first, last)| &field[first..=last]);
        let marks: Vec<_> = core.iter().filter(|byte| !is_digit(byte)).collect();
        matches!(marks[..], [b'.' | b','])
    };
    let reach = free.get(2).copied().unwrap_or(free[1] + 2).min(dialect.width);
    for column in (0..reach).filter(|&column| !numeric[column]) {
        let mut fields = dialect.rows().map(|row| row.fields[column]).peekable();
        if let Some(&example) = fields.peek()
            && fields.all(is_dressed)
        {
            return Err(ambiguous!(
                "column {} holds values such as {}, which are not plain numbers",
                column + 1,
                shown(example)
            )
            .hint(message![
                "correct them if they are coordinates, or else choose the coordinates with ",
                Columns
            ]));
        }
    }
    Ok(())
}

fn is_whole(value: f64) -> bool {
    value == (value as i64) as f64
}

/// What the doubts below need to know of all the points, which may come in pieces.
#[derive(Default)]
pub struct Trend {
    pub count: usize,
    /// The first eight.
    head: Vec<[f64; 3]>,
    /// Among the rows that would be edges if the first one counted the points.
    has_no_edge: bool,
    /// For each axis. Once x has, the rest is not followed.
    has_fractions: [bool; 3],
    last_x: Option<f64>,
    x_jumps: bool,
    x_stalls: bool,
}

impl Trend {
    /// `may_be_numbered` says whether [`point_numbers`] will ask.
    pub fn add(&mut self, positions: &[[f64; 3]], may_be_numbered: bool) {
        self.head.extend(positions.iter().take(8 - self.head.len()));
        let a = self.head.first().map_or(0.0, |first| first[0]);
        let is_edge = |row: &[f64; 3]| {
            is_whole_point(row) && row[2] == 0.0 && row[..2].iter().all(|v| (0.0..a).contains(v))
        };
        let points = (a as usize).saturating_add(1).saturating_sub(self.count);
        self.has_no_edge |= !positions.iter().skip(points).all(is_edge);
        self.count += positions.len();
        for point in positions.iter().take_while(|_| may_be_numbered) {
            if self.has_fractions[0] {
                break;
            }
            (0..3).for_each(|axis| self.has_fractions[axis] |= !is_whole(point[axis]));
            let step = self.last_x.replace(point[0]).map_or(1.0, |last| point[0] - last);
            self.x_jumps |= step != 1.0;
            self.x_stalls |= step <= 0.0;
        }
    }
}

fn is_whole_point(point: &[f64; 3]) -> bool {
    point.iter().all(|&value| is_whole(value))
}

/// Is the first column x, or does it number the points? `numeric` lists the columns of numbers.
pub fn point_numbers(trend: &Trend, numeric: &[usize], warnings: &mut Vec<Message>) -> Result<()> {
    if trend.count < 3 || trend.has_fractions[0] {
        return Ok(());
    }
    let option = |columns: &[usize]| {
        let numbers: Vec<String> = columns.iter().take(3).map(|at| (at + 1).to_string()).collect();
        Columns.at(numbers.join(","))
    };
    let (column, without, with) = (numeric[0] + 1, option(&numeric[1..]), option(numeric));
    let stands_out = trend.has_fractions[1] && trend.has_fractions[2];
    if !trend.x_jumps || (stands_out && !trend.x_stalls) {
        let doubt = format!("column {column} counts upward, so it could be a point number or x");
        return Err(ambiguous!([doubt, "; choose with ", without, " or ", with]));
    }
    if stands_out {
        let doubt = format!("column {column} is taken as x, but holds only whole numbers");
        warnings.push(message![doubt, "; if it is a point number, give ", without]);
    }
    Ok(())
}

/// Is the first row a point, or does it count the points, and perhaps the edges, that follow?
pub fn counts_row(trend: &Trend) -> Result<()> {
    let Some((first @ &[a, b, _], rest)) = trend.head.split_first() else { return Ok(()) };
    let count = (trend.count - 1) as f64;
    if count < 3.0 || !is_whole_point(first) {
        return Ok(());
    }
    if a >= 3.0
        && b >= 1.0
        && a + b == count
        && !trend.has_no_edge
        && (count >= 8.0 || !rest.iter().all(is_whole_point))
    {
        return Err(ambiguous!([
            format!("the first row could be a point, or count the {a} points and {b} edges"),
            " after it; edges are read from .poly and GeoJSON files, and ",
            message![SkipLines.at(0), " takes every row as a point"],
        ]));
    }
    let counts_points = (a == count && b <= 3.0) || (a == 2.0 && b == count);
    if counts_points && !rest.iter().take(3).any(is_whole_point) {
        return Err(ambiguous!([
            format!("the first row could be a point, or count the {count} points after it; "),
            message![SkipLines, " with this line's number drops it, and "],
            message![SkipLines.at(0), " keeps it"],
        ]));
    }
    Ok(())
}

/// Is `#B4,0,10,8` a comment, or a point with that label? `lines` are the first of `count` such.
pub fn comments((lines, count): (Vec<u64>, usize), warnings: &mut Vec<Message>) {
    let listed = lines.iter().map(u64::to_string).collect::<Vec<_>>().join(", ");
    let which = match (count, count - lines.len()) {
        (0, _) => return,
        (1, _) => format!("line {listed} is left out as a comment, but fits"),
        (_, 0) => format!("lines {listed} are left out as comments, but fit"),
        (_, more) => format!("lines {listed} and {more} more are left out as comments, but fit"),
    };
    let remedy = "a row whose first field is in double quotes is read";
    warnings.push(format!("{which} the table; {remedy}").into());
}
