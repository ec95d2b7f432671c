//! Esri's ASCII grid: a header of keys and numbers, and then the heights from north to south, with
//! line ends anywhere between them.

use super::is_no_data;
use crate::read::content::{Content, Header, Request};
use crate::read::cursor::{Cursor, Separator::Blanks};
use crate::read::detect::ASC_KEYS;
use crate::read::error::{Result, ambiguous, cut_short, invalid, shown};
use crate::read::stream::Stream;
use crate::read::{beside, limits, number, rows};

/// What stands for no data where the header does not say.
const USUAL_MARK: f64 = -9999.0;

fn value(what: &str, word: &[u8]) -> Result<f64> {
    number::with_either_mark(word).ok_or_else(|| number::not_a_number(what, word))
}

struct Lattice {
    /// Columns and rows.
    counts: [usize; 2],
    /// A point of the south-western cell, and how many cells its centre lies beyond that.
    origin: [(f64, f64); 2],
    steps: [f64; 2],
    mark: Option<f64>,
}

impl Lattice {
    fn read(stream: &mut Stream, most: u64) -> Result<Self> {
        let mut given = [None; ASC_KEYS.len()];
        loop {
            stream.skip_space()?;
            let line = stream.line_number() + 1;
            let word = stream.peek(32)?.split(u8::is_ascii_whitespace).next().unwrap_or_default();
            let key = ASC_KEYS.iter().position(|key| word.eq_ignore_ascii_case(key.as_bytes()));
            let Some(key) = key else {
                if word.first().is_some_and(u8::is_ascii_alphabetic) && value("", word).is_err() {
                    return Err(invalid!("{} is no key of a grid's header", shown(word)).at(line));
                }
                break;
            };
            stream.word()?;
            let number = value(ASC_KEYS[key], stream.word()?).map_err(|error| error.at(line))?;
            if given[key].replace(number).is_some() {
                return Err(invalid!("the header gives {} twice", ASC_KEYS[key]).at(line));
            }
        }
        let [columns, rows, west, south, first_x, first_y, size, dx, dy, mark] = given;
        let need = |value: Option<f64>, key: &str| match value {
            Some(value) if value.is_finite() => Ok(value),
            Some(value) => Err(number::not_finite(key, value)),
            None => Err(invalid!("the grid's header has no {key}")),
        };
        let count = |value, key| limits::count(number::index(need(value, key)?, key)?, "cells");
        let origin = |corner, centre: Option<f64>, key| match (corner, centre) {
            (None, Some(_)) => Ok((need(centre, key)?, 0.0)),
            (Some(_), Some(_)) => Err(ambiguous!("the header has both {key} and a centre")),
            _ => Ok((need(corner, key)?, 0.5)),
        };
        let counts = [count(columns, "ncols")?, count(rows, "nrows")?];
        limits::count_up_to(most, counts[0] as u64 * counts[1] as u64, "cells")?;
        let origin = [origin(west, first_x, "xllcorner")?, origin(south, first_y, "yllcorner")?];
        let steps = [need(dx.or(size), "cellsize")?, need(dy.or(size), "cellsize")?];
        if steps.iter().any(|&step| step <= 0.0) {
            return Err(invalid!("the grid's cellsize must be positive"));
        }
        Ok(Self { counts, origin, steps, mark })
    }

    /// The centre of a column, or of a row that is counted from the south.
    fn place(&self, axis: usize, cell: usize) -> f64 {
        self.origin[axis].0 + (cell as f64 + self.origin[axis].1) * self.steps[axis]
    }

    fn cells(&self) -> usize {
        self.counts[0] * self.counts[1]
    }
}

pub fn summary(stream: &mut Stream, request: Request) -> Result<Header> {
    let (lattice, mut content) =
        (Lattice::read(stream, limits::STREAMED_COUNT)?, Content::default());
    beside::take_prj(request, &mut content)?;
    let ends = [[0; 2], lattice.counts.map(|count| count.saturating_sub(1))];
    let bounds = ends.map(|cell| [0, 1].map(|axis| lattice.place(axis, cell[axis])));
    Ok(Header { count: lattice.cells() as u64, bounds, crs: content.crs })
}

pub fn read(stream: &mut Stream, request: Request) -> Result<Content> {
    let (lattice, mut content) = (Lattice::read(stream, request.most())?, Content::default());
    let ([columns, rows], cells) = (lattice.counts, lattice.cells());
    let parse = |cursor: &mut Cursor, heights: &mut Vec<f64>| {
        while !cursor.is_spent() {
            let quick = cursor.quick_number(Blanks);
            rows::push(heights, quick.map_or_else(|| value("a height", cursor.word()), Ok)?)?;
        }
        Ok(true)
    };
    let (mut found, mut marked, mark) = (0, 0, lattice.mark.unwrap_or(USUAL_MARK));
    content.cloud.has_z = true;
    rows::up_to(stream, usize::MAX, parse, |heights: Vec<f64>| {
        for (cell, &z) in (found..cells).zip(&heights) {
            marked += usize::from(z == mark);
            if !is_no_data(z, mark) {
                let (x, y) =
                    (lattice.place(0, cell % columns), lattice.place(1, rows - 1 - cell / columns));
                request.budget.push(&mut content.cloud.positions, [x, y, z])?;
            }
        }
        found += heights.len();
        request.spill(|| Ok(content.piece()))
    })?;
    if found < cells {
        return Err(cut_short(found, cells, "heights"));
    } else if found > cells {
        return Err(invalid!("there are {found} heights for {columns} by {rows} cells"));
    } else if lattice.mark.is_none() && marked > 0 {
        let warning = format!(
            "the header has no NODATA_value, so {marked} cells of {mark} are taken for no data"
        );
        content.warnings.push(warning.into());
    }
    beside::take_prj(request, &mut content)?;
    Ok(content)
}
