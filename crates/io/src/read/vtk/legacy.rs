//! Legacy VTK, text or binary, with cells listed as before version 5 or as since.

use super::{POLYGON, push_cells};
use crate::budget::Budget;
use crate::read::binary::{Encoding, Endian, Scalar};
use crate::read::content::{Content, Request, not_a_simplex, split_components};
use crate::read::error::{Result, invalid, shown};
use crate::read::number::index;
use crate::read::stream::{Stream, split_words};
use crate::read::{limits, number};

fn scalar(name: &str) -> Result<Scalar> {
    Ok(match name.to_ascii_lowercase().as_str() {
        "char" | "signed_char" | "vtktypeint8" => Scalar::I8,
        "unsigned_char" | "vtktypeuint8" => Scalar::U8,
        "short" | "vtktypeint16" => Scalar::I16,
        "unsigned_short" | "vtktypeuint16" => Scalar::U16,
        "int" | "vtkidtype" | "vtktypeint32" => Scalar::I32,
        "unsigned_int" | "vtktypeuint32" => Scalar::U32,
        "long" | "vtktypeint64" => Scalar::I64,
        "unsigned_long" | "vtktypeuint64" => Scalar::U64,
        "float" => Scalar::F32,
        "double" => Scalar::F64,
        _ => return Err(invalid!("values of type {} cannot be read", shown(name))),
    })
}

/// VTK writes a blank or other awkward byte of a name as `%20`.
fn unescaped(name: &str) -> String {
    let mut parts = name.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        match part.get(..2).and_then(|code| u8::from_str_radix(code, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(part[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(part.bytes())),
        }
    }
    crate::read::words::text(&bytes).into_owned()
}

struct Reader<'a, 'b> {
    stream: &'a mut Stream<'b>,
    encoding: Encoding,
    content: Content,
    /// For the arrays of the current section.
    scratch: Budget<'b>,
    /// The ends and corners of the `CELLS`, which wait for their types.
    untyped: Option<(Vec<f64>, Vec<f64>)>,
    /// How many values the arrays that follow have, and whether they belong to the points.
    tuples: (usize, bool),
}

impl Reader<'_, '_> {
    /// The words of the next line that has any, past any block of metadata.
    fn statement(&mut self) -> Result<Vec<String>> {
        let mut in_metadata = false;
        while let Some(line) = self.stream.line()? {
            let words = split_words(line);
            match words.first() {
                None => in_metadata = false,
                Some(word) if word == "METADATA" => in_metadata = true,
                Some(word) if in_metadata || word.starts_with('#') => {}
                Some(_) => return Ok(words),
            }
        }
        Ok(Vec::new())
    }

    /// Stops counting the arrays read so far, unless some wait for another section.
    fn release(&mut self) {
        if self.untyped.is_none() {
            self.scratch = self.stream.budget.scratch();
        }
    }

    fn values(&mut self, scalar: Scalar, count: usize) -> Result<Vec<f64>> {
        self.encoding.values(self.stream, scalar, count, &self.scratch)
    }

    fn labeled(&mut self, label: &str, count: usize) -> Result<Vec<f64>> {
        match &self.statement()?[..] {
            [word, kind] if word == label => self.values(scalar(kind)?, count),
            _ => Err(invalid!("expected {label} and a type")),
        }
    }

    fn cell_list(&mut self, count: &str, size: &str) -> Result<(Vec<f64>, Vec<f64>)> {
        let (count, size) = (number::count(count, "cells")?, number::count(size, "corners")?);
        if self.stream.peek(32)?.trim_ascii_start().starts_with(b"OFFSETS") {
            let mut ends = self.labeled("OFFSETS", count)?;
            ends.drain(..count.min(1));
            return Ok((ends, self.labeled("CONNECTIVITY", size)?));
        }
        // Each cell is its length and then its corners, which are moved up over the lengths.
        let mut list = self.values(Scalar::I32, size)?;
        let (mut ends, mut from, mut to) = (Vec::new(), 0, 0);
        while from < list.len() {
            let length = index(list[from], "a cell's length")? as usize;
            if length >= list.len() - from {
                return Err(invalid!("a cell runs past the end of the list"));
            }
            list.copy_within(from + 1..from + 1 + length, to);
            (from, to) = (from + 1 + length, to + length);
            self.scratch.push(&mut ends, to as f64)?;
        }
        if ends.len() != count {
            return Err(invalid!("the list has {} cells, not the {count} announced", ends.len()));
        }
        Ok((ends, list))
    }

    fn array(&mut self, name: &str, scalar: Scalar, width: usize, count: usize) -> Result<()> {
        let values = self.values(scalar, limits::columns(width)?.saturating_mul(count))?;
        let cloud = &mut self.content.cloud;
        if self.tuples.1 && count == cloud.positions.len() {
            let (name, budget) = (unescaped(name), self.stream.budget);
            cloud.attributes.extend(split_components(&name, scalar, width, &values, budget)?);
        }
        limits::columns(cloud.attributes.len()).map(drop)
    }

    fn section(&mut self, words: &[&str], request: Request) -> Result<()> {
        let (count, tuples) = (|word| number::count(word, "values"), self.tuples.0);
        let budget = request.budget;
        self.release();
        let color = if self.encoding == Encoding::Text { Scalar::F64 } else { Scalar::U8 };
        match (words[0].to_ascii_uppercase().as_str(), &words[1..]) {
            ("DATASET" | "DIMENSIONS", _) => {}
            ("POINTS", [points, kind]) if self.content.cloud.positions.is_empty() => {
                let values = self.values(scalar(kind)?, 3 * number::count(points, "points")?)?;
                self.content.cloud.positions =
                    budget.collect(values.as_chunks().0.iter().copied())?;
            }
            ("CELLS", [cells, size]) => self.untyped = Some(self.cell_list(cells, size)?),
            ("CELL_TYPES", [cells]) => {
                let types = self.values(Scalar::I32, count(cells)?)?;
                let (ends, corners) = self.untyped.take().unwrap_or_default();
                if request.wants_cells() {
                    push_cells(&mut self.content.cells, &types, &ends, &corners, 0, budget)?;
                }
            }
            ("TRIANGLE_STRIPS", _) if request.wants_cells() => {
                return Err(not_a_simplex("triangle strips"));
            }
            (kind @ ("POLYGONS" | "VERTICES" | "LINES" | "TRIANGLE_STRIPS"), [cells, size]) => {
                let (ends, corners) = self.cell_list(cells, size)?;
                if kind == "POLYGONS" && request.wants_cells() {
                    let types = self.scratch.filled(POLYGON, ends.len())?;
                    push_cells(&mut self.content.cells, &types, &ends, &corners, 0, budget)?;
                }
            }
            (owner @ ("POINT_DATA" | "CELL_DATA"), [tuples]) => {
                self.tuples = (count(tuples)?, owner == "POINT_DATA");
            }
            ("SCALARS", [name, kind, width @ ..]) => {
                if self.stream.peek(32)?.trim_ascii_start().starts_with(b"LOOKUP_TABLE") {
                    self.statement()?;
                }
                self.array(name, scalar(kind)?, width.first().map_or(Ok(1), count)?, tuples)?;
            }
            ("COLOR_SCALARS", [_, width]) => self.array("color", color, count(width)?, tuples)?,
            ("LOOKUP_TABLE", [_, size]) => drop(self.values(color, 4 * count(size)?)?),
            ("VECTORS" | "NORMALS", [name, kind]) => self.array(name, scalar(kind)?, 3, tuples)?,
            ("TENSORS", [name, kind]) => self.array(name, scalar(kind)?, 9, tuples)?,
            ("GLOBAL_IDS" | "PEDIGREE_IDS", [name, kind]) => {
                self.array(name, scalar(kind)?, 1, tuples)?
            }
            ("TEXTURE_COORDINATES", [name, width, kind]) => {
                self.array(name, scalar(kind)?, count(width)?, tuples)?;
            }
            ("FIELD", [_, arrays]) => {
                for _ in 0..count(arrays)? {
                    let [name, width, tuples, kind] = &self.statement()?[..] else {
                        return Err(invalid!("expected an array's name, width, length and type"));
                    };
                    self.release();
                    let size = |word| number::count(word, "values");
                    self.array(name, scalar(kind)?, size(width)?, size(tuples)?)?;
                }
            }
            _ => {
                return Err(invalid!(
                    "{} is not a VTK section that can be read",
                    shown(words.join(" "))
                ));
            }
        }
        Ok(())
    }
}

pub fn read(stream: &mut Stream, request: Request) -> Result<Content> {
    stream.skip_space()?;
    if !stream.line()?.is_some_and(|line| line.starts_with(b"# vtk")) {
        return Err(invalid!("this is not a legacy VTK file: it does not start with `# vtk`"));
    }
    let _title = stream.line()?;
    let encoding = match stream.word()?.to_ascii_uppercase().as_slice() {
        b"ASCII" => Encoding::Text,
        b"BINARY" => Encoding::Binary(Endian::Big),
        _ => return Err(invalid!("expected ASCII or BINARY").at(stream.line_number() + 1)),
    };
    let (content, scratch) = (Content::default(), stream.budget.scratch());
    let mut reader =
        Reader { stream, encoding, content, scratch, untyped: None, tuples: (0, false) };
    while let words @ [_, ..] = &reader.statement()?[..] {
        let line = reader.stream.line_number();
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        reader.section(&words, request).map_err(|error| encoding.locate(error, line))?;
    }
    if reader.untyped.is_some() {
        return Err(invalid!("the file is cut short: it has CELLS but no CELL_TYPES"));
    }
    reader.content.cloud.has_z = true;
    Ok(reader.content)
}
