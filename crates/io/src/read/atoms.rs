//! LAMMPS dumps and extended XYZ: the atoms of the first frame, and its box.

use std::array::from_fn;

use super::content::{AXES, Content, PeriodicBox, Place, narrow};
use super::error::{Result, cut_short, invalid, no_points, shown};
use super::number::{self, Notation};
use super::stream::Stream;
use super::{limits, words};
use crate::{Attribute, TextColumn, ValueKind};

/// Whether a line holds the keys of extended XYZ.
pub fn has_keys(line: &[u8]) -> bool {
    let line = words::text(line);
    ["lattice", "properties"].iter().any(|key| value_of(&line, key).is_some_and(|it| it.len() > 8))
}

/// Of `key=value`, without the quotes or brackets that let it have blanks.
fn value_of<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    let (mut is_quoted, mut is_escaped, mut depth) = (false, false, 0_u32);
    let parts = line.split_inclusive(move |c: char| {
        is_quoted ^= c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        if !is_quoted {
            depth =
                (depth + u32::from("[{".contains(c))).saturating_sub(u32::from("]}".contains(c)));
        }
        !is_quoted && depth == 0 && (c == '=' || c.is_whitespace())
    });
    let mut words = parts.map(str::trim).filter(|it| !it.is_empty()).peekable();
    while let Some(word) = words.next() {
        let name = word.strip_suffix('=').or_else(|| words.next_if_eq(&"=").map(|_| word));
        if name.is_some_and(|name| name.eq_ignore_ascii_case(key)) {
            return words.next().map(|value| value.trim_matches('"'));
        }
    }
    None
}

fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split(|c: char| c.is_whitespace() || ",[]{}".contains(c)).filter(|it| !it.is_empty())
}

fn numbers<const K: usize>(what: &str, list: &str) -> Result<[f64; K]> {
    let all: Vec<f64> = items(list).map(|it| number::finite(what, it)).collect::<Result<_>>()?;
    all.try_into().map_err(|all: Vec<_>| invalid!("{what} has {} numbers, not {K}", all.len()))
}

fn next_line(stream: &mut Stream) -> Result<String> {
    let line = stream.line()?.ok_or_else(|| no_points("the file ends before its atoms"))?;
    Ok(words::text(line).trim().to_owned())
}

pub fn read_xyz(stream: &mut Stream) -> Result<Content> {
    xyz(stream).map_err(|error| error.at(stream.line_number()))
}

fn xyz(stream: &mut Stream) -> Result<Content> {
    stream.skip_space()?;
    let count = number::count(next_line(stream)?, "atoms")?;
    let (line, mut names) = (next_line(stream)?, Vec::new());
    let value = |key| value_of(&line, key);
    let properties =
        Vec::from_iter(value("properties").unwrap_or("species:S:1:pos:R:3").split(':'));
    for property in properties.chunks(3) {
        let &[name, _, width] = property else {
            return Err(invalid!("`Properties` does not list a name, a type and a width for each"));
        };
        let room = limits::COLUMNS.saturating_sub(names.len()) as u64;
        match number::count_up_to(room, width, "columns")? {
            3 if name.eq_ignore_ascii_case("pos") => names.extend(AXES.map(str::to_owned)),
            1 => names.push(name.to_owned()),
            width => names.extend((1..=width).map(|k| format!("{name}_{k}"))),
        }
    }
    let flag = |word: &str| match &*word.to_ascii_lowercase() {
        "t" | "true" | "1" => Ok(true),
        "f" | "false" | "0" => Ok(false),
        _ => Err(invalid!("`pbc` has {}, not T or F", shown(word))),
    };
    let flags: Vec<bool> =
        items(value("pbc").unwrap_or("T T T")).map(flag).collect::<Result<_>>()?;
    let is_periodic = flags.try_into().map_err(|_| invalid!("`pbc` does not have three values"))?;
    let origin = numbers("`Origin`", value("origin").unwrap_or("0 0 0"))?;
    let vectors = value("lattice").map(|it| numbers::<9>("`Lattice`", it)).transpose()?;
    let vectors = vectors.map(|all| from_fn(|row| from_fn(|axis| all[3 * row + axis])));
    let periodic_box = vectors.map(|vectors| PeriodicBox { origin, vectors, is_periodic });
    rows(stream, (count, names), "", periodic_box)
}

pub fn read_dump(stream: &mut Stream) -> Result<Content> {
    dump(stream).map_err(|error| error.at(stream.line_number()))
}

fn dump(stream: &mut Stream) -> Result<Content> {
    let (mut count, mut periodic_box) = (None, None);
    let names = loop {
        let line = next_line(stream)?;
        match Vec::from_iter(line.split_whitespace())[..] {
            ["ITEM:", "NUMBER", "OF", "ATOMS"] => {
                count = Some(number::count(next_line(stream)?, "atoms")?)
            }
            ["ITEM:", "BOX", "BOUNDS", ref flags @ ..] => {
                periodic_box = Some(bounds(stream, flags)?)
            }
            ["ITEM:", "ATOMS", ref names @ ..] => {
                break Vec::from_iter(names.iter().map(|&it| it.to_owned()));
            }
            ["ITEM:", "TIMESTEP" | "TIME" | "UNITS"] => drop(next_line(stream)?),
            [] => {}
            // Were it the box, to pass over it would change every cell.
            _ => return Err(invalid!("{} is no item of a dump", shown(&line))),
        }
    };
    let count = count.ok_or_else(|| invalid!("no NUMBER OF ATOMS comes before the atoms"))?;
    let has = |suffix: &&str| names.contains(&format!("x{suffix}"));
    let suffix = ["", "u", "s", "su"].into_iter().find(has).unwrap_or_default();
    let mut content = rows(stream, (count, names), suffix, periodic_box)?;
    if suffix.starts_with('s') {
        let PeriodicBox { origin, vectors, .. } = periodic_box
            .ok_or_else(|| invalid!("the coordinates are shares of a box, and there is none"))?;
        for at in &mut content.cloud.positions {
            *at = from_fn(|axis| {
                origin[axis] + (0..3).map(|row| at[row] * vectors[row][axis]).sum::<f64>()
            });
        }
    }
    Ok(content)
}

/// A sheared box is given by its vectors, or by its tilts and the bounds around it.
fn bounds(stream: &mut Stream, flags: &[&str]) -> Result<PeriodicBox> {
    let sides = match flags {
        ["xy", "xz", "yz", sides @ ..] | ["abc", "origin", sides @ ..] | sides => sides,
    };
    let is_known =
        |it: &&str| *it == "pp" || it.len() == 2 && it.chars().all(|c| "fsm".contains(c));
    let is_periodic = match *sides {
        [] => [true; 3],
        [x, y, z] if sides.iter().all(is_known) => [x, y, z].map(|side| side == "pp"),
        _ => return Err(invalid!("{} is not three kinds of boundary", shown(sides.join(" ")))),
    };
    let lines = [next_line(stream)?, next_line(stream)?, next_line(stream)?].join(" ");
    if flags.first() == Some(&"abc") {
        let all: [_; 12] = numbers("the box", &lines)?;
        let (origin, vectors) =
            (from_fn(|row| all[4 * row + 3]), from_fn(|row| from_fn(|k| all[4 * row + k])));
        return Ok(PeriodicBox { origin, vectors, is_periodic });
    }
    let [west, east, xy, south, north, xz, bottom, top, yz] = match flags.first() {
        Some(&"xy") => numbers("the box", &lines)?,
        _ => numbers("the box", &lines)
            .map(|[a, b, c, d, e, f]| [a, b, 0.0, c, d, 0.0, e, f, 0.0])?,
    };
    let origin = [west - (xy.min(0.0) + xz.min(0.0)), south - yz.min(0.0), bottom];
    let (east, north) = (east - (xy.max(0.0) + xz.max(0.0)), north - yz.max(0.0));
    let vectors =
        [[east - origin[0], 0.0, 0.0], [xy, north - origin[1], 0.0], [xz, yz, top - bottom]];
    Ok(PeriodicBox { origin, vectors, is_periodic })
}

/// The coordinates are named x, y and z with a `suffix`. Any other column is text if its first field is.
fn rows(
    stream: &mut Stream,
    (count, names): (usize, Vec<String>),
    suffix: &str,
    periodic_box: Option<PeriodicBox>,
) -> Result<Content> {
    let axes = AXES.map(|axis| names.iter().position(|name| *name == format!("{axis}{suffix}")));
    if axes[..2].contains(&None) {
        return Err(invalid!("the atoms have no coordinates among {}", shown(names.join(" "))));
    }
    let (mut content, mut order, budget) = (Content::default(), Vec::new(), stream.budget);
    let cloud = &mut content.cloud;
    cloud.has_z = axes[2].is_some();
    for found in 0..count {
        let line = stream.line()?.ok_or_else(|| cut_short(found, count, "atoms"))?;
        let fields = || line.split(u8::is_ascii_whitespace).filter(|it| !it.is_empty());
        if fields().count() != names.len() {
            let (has, wanted) = (fields().count(), names.len());
            return Err(invalid!("atom {} of {count} has {has} fields, not {wanted}", found + 1));
        }
        let (mut position, mut texts) = ([0.0; 3], 0);
        for (column, (name, field)) in names.iter().zip(fields()).enumerate() {
            let value = Notation::PLAIN.parse(field);
            if found == 0 {
                order.push(match axes.iter().position(|&it| it == Some(column)) {
                    Some(axis) => Place::Axis(axis),
                    None if value.is_none() => Place::Nowhere,
                    None => Place::Attribute(cloud.attributes.len()),
                });
                match order[column] {
                    Place::Axis(_) => {}
                    Place::Nowhere => cloud.texts.push(TextColumn::named(name)),
                    Place::Attribute(_) => {
                        cloud.attributes.push(Attribute::new(name, ValueKind::F64, vec![]))
                    }
                }
            }
            let value = || value.ok_or_else(|| number::not_a_number(&shown(name), field));
            match order[column] {
                Place::Axis(axis) => position[axis] = value()?,
                Place::Attribute(at) => budget.push(&mut cloud.attributes[at].values, value()?)?,
                Place::Nowhere => {
                    cloud.texts[texts].push(Some(&words::text(field)), budget)?;
                    texts += 1;
                }
            }
        }
        budget.push(&mut cloud.positions, position)?;
    }
    cloud.attributes.iter_mut().for_each(|it| narrow(it, &[ValueKind::I32]));
    let (last, next) = (stream.line_number(), stream.words()?.unwrap_or_default());
    match &next[..] {
        [] => {}
        [first, rest @ ..] if rest.is_empty() || first == "ITEM:" => {
            content
                .warnings
                .push(format!("only the first frame is read, which ends at line {last}").into());
        }
        _ => content.warn_of_more_rows(stream.line_number()),
    }
    Ok(Content { periodic_box, column_order: (count > 0).then_some(order), ..content })
}
