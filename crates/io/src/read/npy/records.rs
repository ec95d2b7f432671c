//! A structured array, whose fields are chosen by their names as a table's columns are.

use super::element_type;
use crate::message::{ReadOption, message};
use crate::read::binary::{self, Endian, Scalar};
use crate::read::content::{Content, Place, Request};
use crate::read::error::{ReadError, Result, invalid, shown};
use crate::read::stream::Stream;
use crate::read::table::names;
use crate::read::{ReadOptions, limits, number, select, words};
use crate::{Attribute, TextColumn};

/// As much of Python's notation as describes a type.
enum Literal {
    Word(String),
    List(Vec<Literal>),
}

fn malformed() -> ReadError {
    invalid!("the .npy header's list of fields is malformed")
}

impl Literal {
    /// Takes the one that `text` starts with.
    fn take(text: &mut &str, depth: usize) -> Result<Self> {
        let mut marks = text.chars();
        let literal =
            match marks.next().filter(|_| depth < limits::NESTING).ok_or_else(malformed)? {
                '[' | '(' => {
                    let mut items = Vec::new();
                    *text = marks.as_str();
                    loop {
                        *text = text.trim_start_matches([',', ' ']);
                        if let Some(rest) = text.strip_prefix([']', ')']) {
                            *text = rest;
                            return Ok(Self::List(items));
                        }
                        items.push(Self::take(text, depth + 1)?);
                        limits::columns(items.len())?;
                    }
                }
                quote @ ('\'' | '"') => {
                    let mut word = String::new();
                    loop {
                        match marks.next().ok_or_else(malformed)? {
                            '\\' => word.extend(marks.next()),
                            mark if mark == quote => break Self::Word(word),
                            mark => word.push(mark),
                        }
                    }
                }
                _ => {
                    let end = text.find([',', ')', ']']).ok_or_else(malformed)?;
                    marks = text[end..].chars();
                    Self::Word(text[..end].trim_end_matches('L').into())
                }
            };
        *text = marks.as_str();
        Ok(literal)
    }
}

enum Kind {
    Number(Scalar, Endian),
    Bytes,
    /// UTF-32.
    Letters(Endian),
    Other,
}

struct Field {
    name: String,
    kind: Kind,
    bytes: std::ops::Range<usize>,
}

#[derive(Default)]
pub struct Fields {
    all: Vec<Field>,
    record_size: usize,
}

impl Fields {
    /// Those that `text` starts with, and the length of their description.
    pub fn parse(text: &str) -> Result<(Self, usize)> {
        let (mut fields, mut rest) = (Self::default(), text);
        fields.add("", &Literal::take(&mut rest, 0)?)?;
        Ok((fields, text.len() - rest.len()))
    }

    /// Nested fields and arrays are laid out flat.
    fn add(&mut self, name: &str, kind: &Literal) -> Result<()> {
        let members = match kind {
            Literal::Word(code) => return self.add_one(name, code),
            Literal::List(members) if members.is_empty() => return Err(malformed()),
            Literal::List(members) => members,
        };
        for member in members {
            let Literal::List(parts) = member else { return Err(malformed()) };
            let [own, kind, shape @ ..] = &parts[..] else { return Err(malformed()) };
            // A name may come after a title.
            let own = if let Literal::List(both) = own { both.last() } else { Some(own) };
            let Some(Literal::Word(own)) = own else { return Err(malformed()) };
            let name = if name.is_empty() { own.clone() } else { format!("{name}_{own}") };
            let sizes = if let [Literal::List(sizes)] = shape { sizes } else { shape };
            let count = sizes.iter().try_fold(1_usize, |count, size| match size {
                Literal::Word(size) => Ok(count.saturating_mul(number::count(size, "values")?)),
                Literal::List(_) => Err(malformed()),
            })?;
            match limits::columns(count)? {
                0 => return Err(malformed()),
                1 => self.add(&name, kind)?,
                _ => (1..=count).try_for_each(|at| self.add(&format!("{name}_{at}"), kind))?,
            }
        }
        Ok(())
    }

    fn add_one(&mut self, name: &str, code: &str) -> Result<()> {
        let bare = code.trim_start_matches(['<', '>', '|', '=']);
        let digits = bare.get(1..).and_then(|rest| rest.split('[').next()).unwrap_or_default();
        let Some(size) = number::whole(digits.as_bytes()).filter(|_| !bare.starts_with('O')) else {
            return Err(invalid!(
                "the field {} holds Python objects; save it as numbers or str",
                shown(name)
            ));
        };
        let endian = if code.starts_with('>') { Endian::Big } else { Endian::Little };
        let (kind, size) = match (element_type(code), bare.as_bytes()[0]) {
            (Some((scalar, endian)), _) => (Kind::Number(scalar, endian), size),
            (_, b'S') => (Kind::Bytes, size),
            (_, b'U') => (Kind::Letters(endian), size.saturating_mul(4)),
            _ => (Kind::Other, size),
        };
        if size.saturating_add(self.record_size as u64) > limits::LINE_BYTES as u64
            || name.len() > 1000
        {
            return Err(malformed());
        }
        let start = self.record_size;
        self.record_size += size as usize;
        self.all.push(Field { name: name.into(), kind, bytes: start..self.record_size });
        limits::columns(self.all.len()).map(drop)
    }

    /// Where each field goes.
    fn places(&self, options: &ReadOptions, content: &mut Content) -> Result<Vec<Place>> {
        let names: Vec<String> = self.all.iter().map(|field| field.name.clone()).collect();
        let is_number = |at: &usize| matches!(self.all[*at].kind, Kind::Number(..));
        let (mut axes, weight) = select::chosen(options, &names)?;
        if axes.is_empty() {
            axes = names::named_axes(&names, weight, &mut content.warnings)?.unwrap_or_default();
        }
        if axes.is_empty() {
            let is_free = |at: &usize| Some(*at) != weight && !names::is_identifier(&names[*at]);
            let free: Vec<usize> = (0..names.len()).filter(is_number).filter(is_free).collect();
            // An array, such as `position`, holds all the coordinates.
            let first = |at: &usize| names[*at].strip_suffix("_1").map(|stem| (*at, stem));
            axes = match free.iter().find_map(first) {
                Some((at, stem)) => (at..names.len().min(at + 3))
                    .filter(|&at| names[at].starts_with(stem))
                    .collect(),
                None => free.iter().copied().take(3).collect(),
            };
            if free.len() > axes.len() {
                let taken = select::describe(&axes, None, &names);
                let fact = format!("no names mark the coordinates, so {taken}; ");
                content.warnings.push(message![fact, ReadOption::Columns, " chooses others"]);
            }
        }
        if axes.len() < 2 || !axes.iter().chain(&weight).all(is_number) {
            return Err(invalid!("the array needs fields of numbers for x, y and any weight"));
        }
        content.columns_taken = Some(select::describe(&axes, weight, &names));
        content.cloud.has_z = axes.len() == 3;
        let mut attributes = 0..;
        let place = |at| match axes.iter().position(|&axis| axis == at) {
            Some(axis) => Place::Axis(axis),
            None if is_number(&at) => attributes.next().map_or(Place::Nowhere, Place::Attribute),
            None => Place::Nowhere,
        };
        let places: Vec<Place> = (0..names.len()).map(place).collect();
        match weight.map(|at| places[at]) {
            Some(Place::Axis(_)) => Err(invalid!([ReadOption::Weights, " names a coordinate"])),
            _ => Ok(places),
        }
    }

    pub fn read(self, stream: &mut Stream, count: usize, request: Request) -> Result<Content> {
        let (mut content, budget, size) = (Content::default(), stream.budget, self.record_size);
        let places = self.places(request.options, &mut content)?;
        let names: Vec<String> = self.all.iter().map(|field| field.name.clone()).collect();
        let (weight, mut done) = (select::chosen(request.options, &names)?.1, 0);
        let mut checked = |mut piece: Content| {
            if let Some(Place::Attribute(at)) = weight.map(|at| places[at]) {
                piece.weights = Some(piece.cloud.attributes.remove(at));
            }
            select::check_finite(&piece, done)?;
            done += piece.cloud.positions.len();
            Ok(piece)
        };
        let cloud = &mut content.cloud;
        for (Field { name, kind, .. }, place) in self.all.iter().zip(&places) {
            match (kind, place) {
                (Kind::Number(scalar, _), Place::Attribute(_)) => {
                    cloud.attributes.push(Attribute::new(name, scalar.kind(), Vec::new()));
                }
                (Kind::Bytes | Kind::Letters(_), _) => cloud.texts.push(TextColumn::named(name)),
                // Padding has no name.
                (Kind::Other, _) if !name.is_empty() => {
                    let warning = format!("{} is left out: its type cannot be read", shown(name));
                    content.warnings.push(warning.into());
                }
                _ => {}
            }
        }
        binary::records(stream, count, size, "points", |bytes| {
            let cloud = &mut content.cloud;
            let before = cloud.positions.len();
            budget.resize(&mut cloud.positions, before + bytes.len() / size, [0.0; 3])?;
            let mut columns = cloud.texts.iter_mut();
            for (field, &place) in self.all.iter().zip(&places) {
                let mut raw = bytes.chunks_exact(size).map(|record| &record[field.bytes.clone()]);
                match (&field.kind, place) {
                    (&Kind::Number(scalar, endian), Place::Axis(axis)) => {
                        let places = cloud.positions[before..].iter_mut().map(|p| &mut p[axis]);
                        scalar.decode_all(places.zip(raw), endian);
                    }
                    (&Kind::Number(scalar, endian), Place::Attribute(at)) => {
                        let values = raw.map(|raw| scalar.decode(raw, endian));
                        budget.extend(&mut cloud.attributes[at].values, values)?;
                    }
                    (Kind::Number(..) | Kind::Other, _) => {}
                    (kind, _) => {
                        let texts = columns.next().ok_or_else(malformed)?;
                        raw.try_for_each(|raw| {
                            texts.push(Some(text(kind, raw).trim_end_matches('\0')), budget)
                        })?;
                    }
                }
            }
            request.spill(|| checked(content.piece()))
        })?;
        checked(content)
    }
}

fn text(kind: &Kind, raw: &[u8]) -> String {
    let &Kind::Letters(endian) = kind else { return words::text(raw).into() };
    let letter = |raw| char::from_u32(Scalar::U32.decode(raw, endian) as u32);
    raw.chunks_exact(4).map(|raw| letter(raw).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}
