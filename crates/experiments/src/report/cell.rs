//! One entry of a table: our figure, the paper's, or both.

use std::fmt;

use serde_json::json;

use crate::samples::Samples;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Absent,
    Count(u64),
    Number(f64),
    /// The least, the median and the greatest of several rounds.
    Spread([f64; 3]),
    Text(&'static str),
}

#[derive(Clone, Debug, Default)]
pub struct Cell {
    ours: Value,
    paper: Value,
}

impl Cell {
    pub fn ours(ours: impl Into<Value>) -> Self {
        Self::both(ours, Value::Absent)
    }

    pub fn both(ours: impl Into<Value>, paper: impl Into<Value>) -> Self {
        Self { ours: ours.into(), paper: paper.into() }
    }

    pub fn json(&self) -> serde_json::Value {
        let [ours, paper] = [&self.ours, &self.paper].map(|value| match value {
            Value::Absent => json!(null),
            Value::Count(count) => json!(count),
            Value::Number(number) | Value::Spread([_, number, _]) => json!(number),
            Value::Text(text) => json!(text),
        });
        match self.ours {
            Value::Spread([least, _, greatest]) => {
                json!({"ours": ours, "paper": paper, "spread": [least, greatest]})
            }
            _ => json!({"ours": ours, "paper": paper}),
        }
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match (&self.ours, &self.paper) {
            (Value::Absent, Value::Absent) => Ok(()),
            (ours, Value::Absent) => write!(out, "{ours}"),
            (ours, paper) => write!(out, "{ours} ({paper})"),
        }
    }
}

/// Counts in full, and other numbers to three figures, or two below 0.1.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Absent => out.write_str("–"),
            Self::Text(text) => out.write_str(text),
            Self::Spread([least, median, greatest]) => {
                Self::Number(median).fmt(out)?;
                let widest = (median - least).max(greatest - median);
                if widest == 0.0 || median == 0.0 {
                    return Ok(());
                }
                write!(out, " ±{}%", (100.0 * widest / median).ceil())
            }
            Self::Count(count) if count < 1000 => write!(out, "{count}"),
            Self::Count(count) => write!(out, "{},{:03}", Self::Count(count / 1000), count % 1000),
            Self::Number(number) if number >= 100.0 || number == 0.0 => {
                Self::Count(number.round() as u64).fmt(out)
            }
            Self::Number(number) => {
                let figures = if number < 0.1 { 2.0 } else { 3.0 };
                let decimals = (figures - 1.0 - number.log10().floor()) as usize;
                let text = format!("{number:.decimals$}");
                out.write_str(text.trim_end_matches('0').trim_end_matches('.'))
            }
        }
    }
}

impl From<u64> for Value {
    fn from(count: u64) -> Self {
        Self::Count(count)
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Count(count as u64)
    }
}

/// A ratio with nothing to divide by is absent.
impl From<f64> for Value {
    fn from(number: f64) -> Self {
        if number.is_finite() { Self::Number(number) } else { Self::Absent }
    }
}

impl From<&Samples> for Value {
    fn from(samples: &Samples) -> Self {
        samples.summary().map_or(Self::Absent, Self::Spread)
    }
}

impl From<Samples> for Value {
    fn from(samples: Samples) -> Self {
        Self::from(&samples)
    }
}

impl From<&'static str> for Value {
    fn from(text: &'static str) -> Self {
        Self::Text(text)
    }
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Absent, Into::into)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_print_short_with_the_papers_in_brackets() {
        let numbers = [0.0, 0.000_123, 0.5, 1.0, 10.0, 12.345, 99.99, 100.0, 1234.5, f64::NAN];
        let printed = numbers.map(|number| Value::from(number).to_string());
        assert_eq!(printed, ["0", "0.00012", "0.5", "1", "10", "12.3", "100", "100", "1,235", "–"]);
        assert_eq!(Cell::both(1_002_003_u64, 7.3).to_string(), "1,002,003 (7.3)");
        assert_eq!(Cell::both(f64::NAN, "n/a").to_string(), "– (n/a)");
    }

    #[test]
    fn a_measurement_prints_its_median_and_reaches_every_round() {
        let cell = Cell::both(Samples::from_iter([1.9, 2.5, 2.0]), 3.0);
        assert_eq!(cell.to_string(), "2 ±25% (3)");
        assert_eq!(cell.json(), json!({"ours": 2.0, "paper": 3.0, "spread": [1.9, 2.5]}));
        assert_eq!(Cell::ours(Samples::from_iter([2.0])).to_string(), "2");
    }
}
