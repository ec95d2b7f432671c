//! The results of one experiment, and their forms: text, Markdown and JSON.
//!
//! Only a column's name can hold a user's text, and Markdown escapes it.

mod cell;
pub mod figures;

use std::iter::once;

pub use cell::{Cell, Value};
use serde_json::json;

use crate::settings::Settings;

/// The tables, pictures and checks of one run.
#[derive(Debug)]
pub struct Report {
    name: &'static str,
    title: &'static str,
    scale: f64,
    seed: u64,
    pub(crate) seconds: f64,
    pub(crate) tables: Vec<Table>,
    /// File names and contents.
    pub(crate) figures: Vec<(&'static str, Vec<u8>)>,
    pub(crate) checks: Vec<(&'static str, bool)>,
}

#[derive(Debug)]
pub struct Table {
    title: String,
    note: String,
    columns: Vec<String>,
    rows: Vec<(String, Vec<Cell>)>,
}

impl Table {
    pub fn new(title: &str, note: &str, columns: &[impl AsRef<str>]) -> Self {
        let columns = columns.iter().map(|column| column.as_ref().to_owned()).collect();
        Self { title: title.into(), note: note.into(), columns, rows: Vec::new() }
    }

    /// Appends a cell to the row of `label`, which is added if it is new. So a table can be filled
    /// row by row or column by column.
    pub fn put(&mut self, label: &str, cell: Cell) {
        match self.rows.iter_mut().find(|(known, _)| known == label) {
            Some((_, cells)) => cells.push(cell),
            None => self.rows.push((label.into(), vec![cell])),
        }
    }

    pub fn row(&mut self, label: &str, cells: impl IntoIterator<Item = Cell>) {
        cells.into_iter().for_each(|cell| self.put(label, cell));
    }

    /// The header, then the rows, each with its label first.
    fn lines(&self, header: impl Fn(&str) -> String) -> Vec<Vec<String>> {
        let rows = self.rows.iter().map(|(label, cells)| {
            once(label.clone()).chain(cells.iter().map(Cell::to_string)).collect()
        });
        let columns = self.columns.iter().map(|column| header(column));
        once(once(String::new()).chain(columns).collect()).chain(rows).collect()
    }

    fn text(&self) -> String {
        let lines = self.lines(str::to_owned);
        let width = |column: usize| {
            lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0)
        };
        let mut text = format!("{}\n{}\n\n", self.title, wrapped(&self.note));
        for line in &lines {
            let mut row = format!("{:<1$}", line[0], width(0));
            (1..line.len()).for_each(|at| row += &format!("  {:>1$}", line[at], width(at)));
            text += &format!("{}\n", row.trim_end());
        }
        text
    }

    fn markdown(&self) -> String {
        let lines = self.lines(escaped);
        let mut lines: Vec<_> =
            lines.iter().map(|line| format!("| {} |", line.join(" | "))).collect();
        lines.insert(1, format!("|---|{}", "--:|".repeat(self.columns.len())));
        format!("## {}\n\n{}\n\n{}\n", self.title, wrapped(&self.note), lines.join("\n"))
    }

    fn json(&self) -> serde_json::Value {
        let rows = self.rows.iter().map(|(label, cells)| {
            json!({"label": label, "cells": cells.iter().map(Cell::json).collect::<Vec<_>>()})
        });
        let rows: Vec<_> = rows.collect();
        json!({"title": self.title, "note": self.note, "columns": self.columns, "rows": rows})
    }
}

impl Report {
    pub(crate) fn new((name, title): (&'static str, &'static str), settings: &Settings) -> Self {
        Self {
            name,
            title,
            scale: settings.scale,
            seed: settings.seed,
            seconds: 0.0,
            tables: Vec::new(),
            figures: Vec::new(),
            checks: Vec::new(),
        }
    }

    /// The claims that must hold at any size, and did not.
    pub fn failures(&self) -> Vec<&'static str> {
        self.checks.iter().filter(|(_, holds)| !holds).map(|&(claim, _)| claim).collect()
    }

    /// For a terminal.
    pub fn text(&self) -> String {
        let Self { name, title, .. } = self;
        let heading = format!("== {name}: {title}\n{}\n", wrapped(&self.conditions()));
        let parts = once(heading).chain(self.tables.iter().map(Table::text));
        parts.chain([self.verdicts("")]).collect::<Vec<_>>().join("\n")
    }

    /// The name and content of each file: JSON, Markdown, then the pictures.
    pub fn files(&self) -> Vec<(String, Vec<u8>)> {
        let name = self.name;
        let documents = [
            (format!("{name}.json"), format!("{:#}\n", self.json()).into_bytes()),
            (format!("{name}.md"), self.markdown().into_bytes()),
        ];
        let figures = self.figures.iter().map(|(name, bytes)| ((*name).to_owned(), bytes.clone()));
        documents.into_iter().chain(figures).collect()
    }

    fn markdown(&self) -> String {
        let heading = format!("# {}\n\n{}\n", self.title, self.conditions());
        let figures = self.figures.iter().map(|(name, _)| format!("![{name}]({name})\n"));
        let parts = once(heading).chain(self.tables.iter().map(Table::markdown)).chain(figures);
        parts
            .chain([format!("## Checks\n\n{}", self.verdicts("- "))])
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn json(&self) -> serde_json::Value {
        let checks =
            self.checks.iter().map(|(claim, holds)| json!({"claim": claim, "holds": holds}));
        json!({
            "format": 1,
            "experiment": self.name,
            "title": self.title,
            "scale": self.scale,
            "seed": self.seed,
            "seconds": self.seconds,
            "tables": self.tables.iter().map(Table::json).collect::<Vec<_>>(),
            "figures": self.figures.iter().map(|(name, _)| name).collect::<Vec<_>>(),
            "checks": checks.collect::<Vec<_>>(),
        })
    }

    fn conditions(&self) -> String {
        let Self { scale, seed, seconds, .. } = self;
        let build =
            if cfg!(debug_assertions) { " A debug build: its times mean little." } else { "" };
        format!(
            "Scale {scale}, seed {seed}, one thread, {seconds:.1} s. \
             The paper's figures, at its own sizes, are in brackets. A time or a ratio is the median \
             of interleaved rounds, and ± reaches the farthest of them.{build}"
        )
    }

    fn verdicts(&self, bullet: &str) -> String {
        let line = |&(claim, holds): &(&str, bool)| {
            format!("{bullet}{}: {claim}\n", if holds { "holds" } else { "FAILED" })
        };
        self.checks.iter().map(line).collect()
    }
}

fn wrapped(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.len() < 100 => *line += &format!(" {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines.join("\n")
}

fn escaped(text: &str) -> String {
    let escape = |c: char| r"\`*_[]<>|&~$".contains(c).then_some('\\').into_iter().chain([c]);
    text.chars().flat_map(escape).collect()
}
