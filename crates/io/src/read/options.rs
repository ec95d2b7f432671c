//! What the caller wants from a file, and the settings that decide what a file leaves open.

use std::str::FromStr;

use super::{Format, ParseOptionError};

/// How to read. The default takes `x y` with an optional z, and works out the rest.
///
/// Messages name each setting by the command's flag, given here.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// `--from`: the format, instead of what the content and the extension suggest.
    pub format: Option<Format>,
    /// Whether z is required.
    pub dimension: Dimension,
    /// `--columns`: x, y and perhaps z.
    pub columns: Option<Columns>,
    /// `--weights`: the column to take as weights.
    pub weights: Option<Column>,
    /// `--class`: the LAS classes to keep; all, if empty. In other formats it tests the column
    /// named `classification` or `class`.
    pub classes: Vec<u8>,
    /// `--returns`: the LiDAR returns to keep. In other formats than LAS it tests the columns
    /// `return_number` and `number_of_returns`.
    pub returns: Option<Returns>,
    /// Whether a sound file without points, or with none that the filters keep, gives an empty cloud
    /// and not an error. Such a cloud counts as having z, and may lack the file's attributes.
    #[doc(hidden)]
    pub may_be_empty: bool,
    /// `--keep-withheld`: use the LAS points that are flagged as withheld, which means deleted.
    pub keep_withheld: bool,
    /// `--delimiter`: what separates the fields of a table.
    pub delimiter: Option<Delimiter>,
    /// `--decimal`: the decimal mark of a table. The other mark may then group thousands.
    pub decimal: Option<Decimal>,
    /// `--skip-lines`: lines to pass over at the top of a table. With any value, 0 too, a first
    /// row that might be a line of counts is a point.
    pub skip_lines: Option<u64>,
    /// Leave out the attributes, which saves their memory when no output will hold them.
    pub skip_attributes: bool,
    /// `--z-from`: the property that gives each feature of GeoJSON or a shapefile its height, in place of any z.
    pub z_from: Option<String>,
    /// Whether a file with that property in no feature is read as it is, and not refused.
    #[doc(hidden)]
    pub z_from_is_optional: bool,
    /// Whether some features may lack that property, and keep what z they have.
    #[doc(hidden)]
    pub z_from_may_have_gaps: bool,
    /// In a file where only some points have a z, give the others NaN, and not 0 with a warning.
    pub marks_missing_z: bool,
}

impl ReadOptions {
    pub(super) fn needs_attributes(&self) -> bool {
        !self.skip_attributes
            || self.columns.is_some()
            || self.weights.is_some()
            || !self.classes.is_empty()
            || self.returns.is_some()
    }
}

/// The coordinates that a file must have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dimension {
    /// x and y. z is read if it is there.
    #[default]
    Two,
    /// x, y and z.
    Three,
}

fn refuse<T>(reason: &str) -> Result<T, ParseOptionError> {
    Err(ParseOptionError(reason.to_owned()))
}

/// Which of the echoes of a laser pulse to keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Returns {
    /// The first of each pulse, also where it is the only one.
    First,
    /// The last of each pulse, also where it is the only one.
    Last,
    /// Those of the pulses with one echo.
    Only,
}

impl Returns {
    /// Whether it keeps return `number` of `count`. Scanners with one return may leave both at 0.
    pub(super) fn keeps(self, number: f64, count: f64) -> bool {
        let (is_first, is_last) = (number <= 1.0, number >= count);
        match self {
            Self::First => is_first,
            Self::Last => is_last,
            Self::Only => is_first && count <= 1.0,
        }
    }
}

impl FromStr for Returns {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.to_ascii_lowercase().as_str() {
            "first" => Ok(Self::First),
            "last" => Ok(Self::Last),
            "only" => Ok(Self::Only),
            _ => refuse("expected first, last or only"),
        }
    }
}

/// A column of a table, or a per-point value of another format.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Column {
    /// By name, in any letter case.
    Name(String),
    /// By position, from 1.
    Number(usize),
}

impl FromStr for Column {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match (text.trim(), text.trim().parse()) {
            ("", _) => refuse("expected a column's name or number"),
            (_, Ok(0)) => refuse("columns are numbered from 1"),
            (_, Ok(number)) => Ok(Self::Number(number)),
            (name, Err(_)) => Ok(Self::Name(name.to_owned())),
        }
    }
}

/// The coordinate columns, parsed from `X,Y` or `X,Y,Z`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns(pub(super) Vec<Column>);

impl Columns {
    /// The columns of x, y and perhaps z.
    pub fn new(x: Column, y: Column, z: Option<Column>) -> Self {
        Self([x, y].into_iter().chain(z).collect())
    }
}

impl FromStr for Columns {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let columns: Vec<Column> = text.split(',').map(str::parse).collect::<Result<_, _>>()?;
        match columns.len() {
            2 | 3 => Ok(Self(columns)),
            _ => refuse("expected two or three columns, as in 2,3 or lon,lat,height"),
        }
    }
}

/// What separates the fields of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delimiter {
    /// Any run of spaces and tabs.
    Space,
    /// One tab.
    Tab,
    /// `,`
    Comma,
    /// `;`
    Semicolon,
    /// `|`
    Bar,
}

impl FromStr for Delimiter {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.to_ascii_lowercase().as_str() {
            "space" | " " => Ok(Self::Space),
            "tab" | "\t" | "\\t" => Ok(Self::Tab),
            "comma" | "," => Ok(Self::Comma),
            "semicolon" | ";" => Ok(Self::Semicolon),
            "bar" | "pipe" | "|" => Ok(Self::Bar),
            _ => refuse("expected space, tab, comma, semicolon or bar"),
        }
    }
}

/// The decimal mark of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// `1.5`
    Point,
    /// `1,5`
    Comma,
}

impl FromStr for Decimal {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.to_ascii_lowercase().as_str() {
            "point" | "dot" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => refuse("expected point or comma"),
        }
    }
}
