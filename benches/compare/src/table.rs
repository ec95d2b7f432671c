//! Markdown tables that also line up in a terminal, and the way figures are written in them.

use std::fmt;

use crate::race::{Runs, Spread};

pub struct Table {
    title: String,
    /// The heading, then the rows.
    lines: Vec<Vec<String>>,
}

impl Table {
    pub fn new(title: &str, heading: impl IntoIterator<Item: ToString>) -> Self {
        let heading = heading.into_iter().map(|name| name.to_string()).collect();
        Self { title: title.to_owned(), lines: vec![heading] }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        let cells: Vec<String> = cells.into_iter().collect();
        assert_eq!(cells.len(), self.lines[0].len(), "a row has one cell for each column");
        self.lines.push(cells);
    }

    pub fn len(&self) -> usize {
        self.lines.len() - 1
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let width = |column: usize| {
            self.lines.iter().map(|line| line[column].chars().count()).fold(2, usize::max)
        };
        let widths: Vec<usize> = (0..self.lines[0].len()).map(width).collect();
        writeln!(out, "### {}\n", self.title)?;
        for (number, line) in self.lines.iter().enumerate() {
            write!(out, "| {:1$} |", line[0], widths[0])?;
            for (cell, width) in line.iter().zip(&widths).skip(1) {
                write!(out, " {cell:>width$} |")?;
            }
            if number == 0 {
                write!(out, "\n|-{}-|", "-".repeat(widths[0]))?;
                widths[1..]
                    .iter()
                    .try_for_each(|&width| write!(out, "-{}:|", "-".repeat(width)))?;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

/// The text, or a dash for a run that did not happen or finish.
pub fn or_dash(text: Option<impl ToString>) -> String {
    text.map_or_else(|| "–".to_owned(), |text| text.to_string())
}

/// Three significant digits, or more before the point.
pub fn figure(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 9.0) as usize;
    or_dash(value.is_finite().then(|| format!("{value:.decimals$}")))
}

pub fn seconds(runs: Option<&Runs>) -> String {
    or_dash(runs.map(|runs| figure(runs.seconds())))
}

pub fn mib(runs: Option<&Runs>) -> String {
    or_dash(runs.map(|runs| figure(runs.peak_mib())))
}

pub fn ratio(spread: Option<Spread>) -> String {
    or_dash(
        spread.map(|Spread { least, median, most }| format!("{median:.2} ({least:.2}–{most:.2})")),
    )
}

#[derive(Clone, Copy)]
pub enum Target {
    AtLeast(f64),
    AtMost(f64),
}

impl Target {
    /// The target, and whether `value` meets it.
    pub fn judge(self, value: Option<f64>) -> String {
        let (sign, bound, is_met) = match self {
            Self::AtLeast(bound) => ('≥', bound, value.map(|value| value >= bound)),
            Self::AtMost(bound) => ('≤', bound, value.map(|value| value <= bound)),
        };
        let verdict = is_met.map_or("", |is_met| if is_met { " met" } else { " **missed**" });
        format!("{sign} {bound}{verdict}")
    }

    /// The cells of a ratio and of its target.
    pub fn beside(target: Option<Self>, spread: Option<Spread>) -> [String; 2] {
        let median = spread.map(|spread| spread.median);
        [ratio(spread), or_dash(target.map(|target| target.judge(median)))]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn targets_are_judged_in_their_direction() {
        assert_eq!(Target::AtLeast(2.5).judge(Some(2.4)), "≥ 2.5 **missed**");
        assert_eq!(Target::AtMost(2.5).judge(Some(2.4)), "≤ 2.5 met");
        assert_eq!(Target::AtMost(2.5).judge(None), "≤ 2.5");
    }

    #[test]
    fn figures_keep_three_digits() {
        let written = [0.012345, 1.5, 1234.6, f64::NAN].map(figure);
        assert_eq!(written, ["0.0123", "1.50", "1235", "–"]);
    }
}
