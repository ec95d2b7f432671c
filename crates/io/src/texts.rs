//! A column of text, such as names or postal codes, in two flat arrays.

use delone_control::{Control, Stop};

use crate::budget::Budget;

/// Set in the end of an entry that is missing.
const MISSING: u64 = 1 << 63;

/// A text, or none, for each point. The points past its end have none, so it still fits a mesh to
/// which points were added.
///
/// ```
/// use delone_io::TextColumn;
///
/// let codes = TextColumn::new("zip", [Some("00501"), None]);
/// assert_eq!([0, 1, 2].map(|point| codes.get(point)), [Some("00501"), None, None]);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TextColumn {
    /// The user's text, as the entries are: writers escape both.
    pub name: String,
    /// Each entry is UTF-8.
    bytes: Vec<u8>,
    ends: Vec<u64>,
}

impl TextColumn {
    /// A column with these entries.
    pub fn new<T: AsRef<str>>(
        name: impl Into<String>,
        entries: impl IntoIterator<Item = Option<T>>,
    ) -> Self {
        let mut column = Self::named(name);
        for entry in entries {
            column.bytes.extend_from_slice(entry.as_ref().map_or("", T::as_ref).as_bytes());
            column.ends.push(column.end(entry.is_some()));
        }
        column
    }

    pub(crate) fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// The number of entries, missing ones included.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there is no entry.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The text of a point, if it has one.
    pub fn get(&self, point: usize) -> Option<&str> {
        let end = *self.ends.get(point).filter(|&&end| end & MISSING == 0)?;
        let start = point.checked_sub(1).map_or(0, |before| self.ends[before] & !MISSING);
        std::str::from_utf8(&self.bytes[start as usize..end as usize]).ok()
    }

    /// Every entry, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<&str>> {
        (0..self.len()).map(|point| self.get(point))
    }

    /// The bytes of all texts together.
    pub(crate) fn size(&self) -> usize {
        self.bytes.len()
    }

    /// The column of those `points` alone. It ends before the last ones that are past its end.
    #[doc(hidden)]
    pub fn picked(&self, points: &[u32], control: Control) -> Result<Self, Stop> {
        let end = points.iter().rposition(|&it| (it as usize) < self.len()).map_or(0, |at| at + 1);
        self.select(points[..end].iter().map(|&point| point as usize), &Budget::new(control))
    }

    /// Adds an entry of whole numbers, with blanks between.
    #[doc(hidden)]
    pub fn push_integers(&mut self, numbers: &[impl Copy + Into<i64>]) {
        self.push_list(numbers, |number, bytes| match number.into() {
            digit @ 0..=9 => bytes.push(b'0' + digit as u8),
            number => bytes.extend_from_slice(itoa::Buffer::new().format(number).as_bytes()),
        });
    }

    /// The same of doubles.
    #[doc(hidden)]
    pub fn push_doubles(&mut self, numbers: &[f64]) {
        self.push_list(numbers, |number, bytes| {
            bytes.extend_from_slice(zmij::Buffer::new().format(number).as_bytes());
        });
    }

    fn push_list<T: Copy>(&mut self, items: &[T], write: impl Fn(T, &mut Vec<u8>)) {
        for &item in items {
            write(item, &mut self.bytes);
            self.bytes.push(b' ');
        }
        self.bytes.truncate(self.bytes.len() - usize::from(!items.is_empty()));
        self.ends.push(self.end(true));
    }

    /// The entries of all `parts`, in turn.
    #[doc(hidden)]
    pub fn joined(name: &str, parts: Vec<Self>, control: Control) -> Result<Self, Stop> {
        let (size, mut column) = (parts.iter().map(Self::size).sum(), Self::named(name));
        control.afford(0, size)?;
        column.bytes = delone_control::memory::with_room(size)?;
        for Self { bytes, ends, .. } in parts {
            column.ends.extend(ends.iter().map(|end| end + column.bytes.len() as u64));
            column.bytes.extend_from_slice(&bytes);
        }
        Ok(column)
    }

    fn end(&self, is_present: bool) -> u64 {
        self.bytes.len() as u64 | if is_present { 0 } else { MISSING }
    }

    pub(crate) fn push(&mut self, entry: Option<&str>, budget: &Budget) -> Result<(), Stop> {
        let text = entry.unwrap_or_default().as_bytes();
        budget.reserve(&mut self.bytes, text.len())?;
        self.bytes.extend_from_slice(text);
        let end = self.end(entry.is_some());
        budget.push(&mut self.ends, end)
    }

    /// Adds missing entries until there are `len`.
    pub(crate) fn pad(&mut self, len: usize, budget: &Budget) -> Result<(), Stop> {
        let (end, len) = (self.end(false), len.max(self.len()));
        budget.resize(&mut self.ends, len, end)
    }

    pub(crate) fn select(
        &self,
        mut points: impl Iterator<Item = usize>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut column = Self::named(&self.name);
        points.try_for_each(|point| column.push(self.get(point), budget)).map(|()| column)
    }

    /// Gives each entry that is missing the digits of its number, unless that is NaN.
    pub(crate) fn or_numbers(&self, numbers: &[f64], budget: &Budget) -> Result<Self, Stop> {
        let (mut column, mut digits) = (Self::named(&self.name), zmij::Buffer::new());
        for point in 0..self.len().max(numbers.len()) {
            let number = numbers.get(point).filter(|number| !number.is_nan());
            let number = number.map(|&number| digits.format(number).trim_end_matches(".0"));
            column.push(self.get(point).or(number), budget)?;
        }
        Ok(column)
    }
}
