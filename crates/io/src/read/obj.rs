//! Wavefront OBJ: the `v` lines, with the colours that scanners add, and the `f` lines of a mesh.

use super::content::{CHANNELS, CellLists, Content, Goal, Request, narrow, no_such_point, vertex};
use super::cursor::{Cursor, Separator};
use super::error::{Result, invalid, shown};
use super::number::Notation;
use super::stream::Stream;
use super::{number, rows};
use crate::budget::Budget;
use crate::{Attribute, ValueKind};

#[derive(Default)]
struct Block {
    positions: Vec<[f64; 3]>,
    /// One for each position up to the last that has a colour.
    colors: Vec<[f64; 3]>,
    cells: CellLists,
    /// Corners that count back from the latest point: their place among all corners, and
    /// their point's index from the block's first.
    relative: Vec<(usize, i64)>,
    has_z: bool,
    has_colors: bool,
    has_faces: bool,
}

const NO_COLOR: [f64; 3] = [f64::NAN; 3];

pub fn read(stream: &mut Stream, request: Request) -> Result<Content> {
    let parse = |cursor: &mut Cursor, block: &mut Block| {
        match cursor.word() {
            b"v" | b"V" => point(cursor, block)?,
            b"f" | b"F" if request.wants_cells() => face(cursor, block, request.goal)?,
            b"f" | b"F" => block.has_faces = true,
            // A point whose blank was lost must not pass as an unknown statement.
            word @ [b'v', b'0'..=b'9' | b'-' | b'.' | b',' | b';' | 0x80.., ..] => {
                return Err(invalid!("expected `v` and a blank, found {}", shown(word)));
            }
            word if hides_a_statement(word, cursor) => {
                let found = shown(word);
                return Err(invalid!(
                    "a point or a face follows control codes or stray bytes: {found}"
                ));
            }
            _ => {}
        }
        Ok(false)
    };
    let (mut all, budget) = (Block::default(), request.budget);
    rows::up_to(stream, usize::MAX, parse, |mut block: Block| {
        let before = all.positions.len();
        for (corner, index) in block.relative {
            let index = u64::try_from(before as i64 + index);
            let index = index.map_err(|_| invalid!("a face counts back past the first point"))?;
            match request.goal {
                Goal::Surface => block.cells.facets.corners[corner] = vertex(index)?,
                _ => block.cells.triangles.as_flattened_mut()[corner] = vertex(index)?,
            }
        }
        if !block.colors.is_empty() {
            budget.resize(&mut all.colors, before, NO_COLOR)?;
            budget.extend(&mut all.colors, block.colors)?;
            all.has_colors = true;
        }
        all.has_z |= block.has_z;
        all.has_faces |= block.has_faces;
        budget.extend(&mut all.positions, block.positions)?;
        all.cells.append(block.cells, budget)?;
        request.spill(|| {
            let next = Block {
                has_z: all.has_z,
                has_faces: all.has_faces,
                has_colors: all.has_colors,
                ..Block::default()
            };
            content(std::mem::replace(&mut all, next), budget)
        })
    })?;
    content(all, budget)
}

fn content(mut all: Block, budget: &Budget) -> Result<Content> {
    let mut content = Content { first_number: 1, ..Content::default() };
    if all.has_colors {
        budget.resize(&mut all.colors, all.positions.len(), NO_COLOR)?;
        // Colours run from 0 to 1, except where a writer has put bytes.
        let bytes = all.colors.as_flattened().iter().any(|&value| value > 1.0);
        for (channel, name) in CHANNELS.iter().enumerate().take(3) {
            let values = budget.collect(all.colors.iter().map(|color| color[channel]))?;
            let mut attribute = Attribute::new(*name, ValueKind::F64, values);
            narrow(&mut attribute, if bytes { &[ValueKind::U8] } else { &[] });
            content.cloud.attributes.push(attribute);
        }
    }
    (content.cloud.positions, content.cloud.has_z) = (all.positions, all.has_z);
    (content.cells, content.has_faces) = (all.cells, all.has_faces);
    Ok(content)
}

/// Whether a terminal's colour codes, or other bytes that do not show, come before a `v` or an `f`.
fn hides_a_statement(word: &[u8], cursor: &Cursor) -> bool {
    if word.iter().all(u8::is_ascii_graphic) {
        return false;
    }
    let line = [word, cursor.rest_of_line()].concat();
    let (mut shows, mut is_escaped) = (Vec::new(), false);
    for byte in line {
        if byte == 0x1b || is_escaped {
            is_escaped = !byte.is_ascii_alphabetic();
        } else if byte.is_ascii_graphic() || byte == b' ' || byte == b'\t' {
            shows.push(byte);
        }
    }
    matches!(shows.trim_ascii_start(), [b'v' | b'V' | b'f' | b'F', b' ' | b'\t', ..])
}

fn point(cursor: &mut Cursor, block: &mut Block) -> Result<()> {
    let mut position = [cursor.finite("x")?, cursor.finite("y")?, 0.0];
    let has_z = !cursor.is_spent();
    if has_z {
        position[2] = cursor.finite("z")?;
    } else if block.has_z {
        return Err(number::not_a_number("z", b""));
    }
    block.has_z = has_z;
    let (mut extra, mut count) = ([0.0; 4], 0);
    while count < 4 && !cursor.is_spent() {
        extra[count] = channel(cursor)?;
        count += 1;
    }
    // One extra value is the weight of a control point, which does not move it.
    if count >= 3 {
        while block.colors.len() < block.positions.len() {
            rows::push(&mut block.colors, NO_COLOR)?;
        }
        rows::push(&mut block.colors, [extra[0], extra[1], extra[2]])?;
    }
    rows::push(&mut block.positions, position)
}

/// NaN where a scanner has found no colour.
#[inline]
fn channel(cursor: &mut Cursor) -> Result<f64> {
    let value = match cursor.quick_number(Separator::Blanks) {
        Some(value) => value,
        None => {
            let word = cursor.word();
            Notation::PLAIN.parse(word).ok_or_else(|| number::not_a_number("a colour", word))?
        }
    };
    Ok(if value.is_finite() { value } else { f64::NAN })
}

fn face(cursor: &mut Cursor, block: &mut Block, goal: Goal) -> Result<()> {
    let mut ahead = cursor.clone();
    let count = std::iter::from_fn(|| (!ahead.is_spent()).then(|| ahead.word())).count();
    let Block { cells, relative, positions, .. } = block;
    let (mut places, known) =
        (3 * cells.triangles.len() + cells.facets.corners.len().., relative.len());
    let corner = || {
        cursor.is_spent();
        let (word, place) = (cursor.word(), places.next().unwrap_or_default());
        let number = word.split(|&byte| byte == b'/').next().unwrap_or_default();
        let digits = number.strip_prefix(b"-").unwrap_or(number);
        let index = number::whole(digits).and_then(|index| u32::try_from(index).ok());
        let index = index.filter(|&index| index > 0).ok_or_else(|| no_such_point(shown(word)))?;
        if digits.len() < number.len() {
            rows::push(relative, (place, positions.len() as i64 - i64::from(index)))?;
        }
        Ok(u64::from(index) - 1)
    };
    // The rows before a faulty one are still stored.
    cells.push_face((goal, None), count as u64, corner).inspect_err(|_| relative.truncate(known))
}
