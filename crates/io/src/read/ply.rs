//! PLY in its three encodings. `ply-rs` parses the header. The body is read here, because that
//! crate rejects numbers such as `1E5` and `.5` and builds a map for every point.

use ply_rs::parser::Parser;
use ply_rs::ply::{self, DefaultElement, PropertyType, ScalarType};

use super::binary::{self, Encoding, Endian, Scalar};
use super::content::{AXES, CellLists, Content, Goal, Place, Request, narrow};
use super::cursor::Cursor;
use super::error::{Result, cut_short, invalid, shown};
use super::layout::{Layout, Slot};
use super::stream::{Stream, split_words};
use super::{limits, number, rows};
use crate::Attribute;

struct Property {
    name: String,
    scalar: Scalar,
    /// The type of the length, if this is a list.
    length: Option<Scalar>,
}

struct Element {
    name: String,
    count: usize,
    properties: Vec<Property>,
}

fn scalar(declared: &ScalarType) -> Scalar {
    match declared {
        ScalarType::Char => Scalar::I8,
        ScalarType::UChar => Scalar::U8,
        ScalarType::Short => Scalar::I16,
        ScalarType::UShort => Scalar::U16,
        ScalarType::Int => Scalar::I32,
        ScalarType::UInt => Scalar::U32,
        ScalarType::Float => Scalar::F32,
        ScalarType::Double => Scalar::F64,
    }
}

/// Parses `declarations` as the middle of a header. `ply-rs` gets one declaration at a time, with
/// a stand-in name and no count: it panics on a large count, refuses names that other programs
/// write, and merges properties whose names repeat.
fn parse_declarations(declarations: &str) -> Option<ply::Header> {
    let header = format!("ply\n{declarations}\nend_header\n");
    Parser::<DefaultElement>::new().read_header(&mut header.as_bytes()).ok()
}

fn encoding(name: &str) -> Option<Encoding> {
    name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_').then_some(())?;
    Some(match parse_declarations(&format!("format {name} 1.0"))?.encoding {
        ply::Encoding::Ascii => Encoding::Text,
        ply::Encoding::BinaryLittleEndian => Encoding::Binary(Endian::Little),
        ply::Encoding::BinaryBigEndian => Encoding::Binary(Endian::Big),
    })
}

fn property(words: &[String]) -> Option<Property> {
    let is_list = words.first()?.eq_ignore_ascii_case("list");
    let (types, name) = words.split_at_checked(if is_list { 3 } else { 1 })?;
    let types = types.join(" ").to_ascii_lowercase();
    // meshio and plyfile write 64-bit integers, which the format does not define.
    let wide = |word: &str| {
        [("int64", Scalar::I64), ("uint64", Scalar::U64)].into_iter().find(|w| w.0 == word)
    };
    let (types, wide) = match types.rsplit_once(' ').map_or(("", &*types), |split| split) {
        (before, last) if wide(last).is_some() => (format!("{before} int"), wide(last)),
        _ => (types.clone(), None),
    };
    let header = format!("format ascii 1.0\nelement e 0\nproperty {} p", types.trim());
    let header = parse_declarations(&header)?;
    let (value, length) = match &header.elements.get("e")?.properties.get("p")?.data_type {
        PropertyType::Scalar(value) => (scalar(value), None),
        PropertyType::List(length, value) => (scalar(value), Some(scalar(length))),
    };
    let scalar = wide.map_or(value, |(_, scalar)| scalar);
    (!name.is_empty()).then(|| Property { name: name.join(" "), scalar, length })
}

fn header(stream: &mut Stream, most: u64) -> Result<(Encoding, Vec<Element>)> {
    if !stream.word()?.eq_ignore_ascii_case(b"ply") {
        return Err(invalid!("this is not a PLY file: it does not start with `ply`"));
    }
    stream.line()?;
    let (mut format, mut elements, mut declared) = (None, Vec::<Element>::new(), 0);
    loop {
        let line = stream.line()?.ok_or_else(|| invalid!("the header has no `end_header`"))?;
        let words = split_words(line);
        let line = stream.line_number();
        let bad_line = || invalid!("{} is not a PLY header line", shown(words.join(" "))).at(line);
        let Some((keyword, rest)) = words.split_first() else { continue };
        match (keyword.to_ascii_lowercase().as_str(), rest) {
            ("end_header", _) => break,
            ("format", [name, ..]) => {
                format = Some(encoding(&name.to_ascii_lowercase()).ok_or_else(bad_line)?);
            }
            ("element", [name, count]) => {
                let what = format!("{} elements", shown(name));
                let count =
                    number::count_up_to(most, count, &what).map_err(|error| error.at(line))?;
                elements.push(Element { name: name.to_lowercase(), count, properties: Vec::new() });
            }
            ("property", _) => {
                let element = elements.last_mut().ok_or_else(bad_line)?;
                element.properties.push(property(rest).ok_or_else(bad_line)?);
            }
            // Blender once wrote "Created by" with no `comment` before it.
            ("obj_info" | "created", _) => continue,
            (word, _) if word.starts_with("comment") => continue,
            _ => return Err(bad_line()),
        }
        declared = limits::columns(declared + 1).map_err(|error| error.at(line))?;
    }
    Ok((format.ok_or_else(|| invalid!("the header has no `format` line"))?, elements))
}

pub fn read(stream: &mut Stream, request: Request) -> Result<Content> {
    let (encoding, elements) = header(stream, request.most())?;
    let vertices = elements.iter().position(|element| element.name == "vertex");
    let vertices = vertices.ok_or_else(|| super::error::no_points("there is no vertex element"))?;
    let mut content = Content::default();
    for (at, element) in elements.iter().enumerate() {
        if at == vertices {
            read_vertices(stream, encoding, element, request, &mut content)?;
            continue;
        }
        let is_corners = |property: &Property| {
            property.length.is_some() && property.name.to_lowercase().starts_with("vertex_ind")
        };
        let corners = element.properties.iter().position(is_corners);
        content.has_faces |= corners.is_some() && element.count > 0;
        let corners = corners.filter(|_| request.wants_cells() && element.name == "face");
        match read_other(stream, encoding, element, (corners, request.goal), &mut content.cells) {
            // The points are whole, but a user should learn that the file is not.
            Err(error) if at > vertices && !request.wants_cells() => {
                return Err(error.hint("the points before this are whole"));
            }
            outcome => outcome?,
        }
    }
    if encoding != Encoding::Text {
        if let (bytes, true) = stream.pass(u64::MAX)? {
            content.warn_of_surplus(bytes);
        }
    } else if stream.words()?.is_some() {
        if vertices + 1 == elements.len() {
            let error = invalid!("there are more points than the header announces");
            return Err(error.at(stream.line_number()));
        }
        content.warn_of_more_rows(stream.line_number());
    }
    Ok(content)
}

fn places(element: &Element) -> Result<Vec<Place>> {
    let mut places: Vec<Place> = Vec::new();
    let mut attributes = 0..;
    for property in &element.properties {
        let axis = AXES.iter().position(|axis| property.name.eq_ignore_ascii_case(axis));
        places.push(match axis.map(Place::Axis) {
            _ if property.length.is_some() => Place::Nowhere,
            Some(place) if !places.contains(&place) => place,
            _ => attributes.next().map_or(Place::Nowhere, Place::Attribute),
        });
    }
    match (0..2).find(|&axis| !places.contains(&Place::Axis(axis))) {
        Some(axis) => Err(invalid!("the vertices have no property `{}`", AXES[axis])),
        None => Ok(places),
    }
}

fn read_vertices(
    stream: &mut Stream,
    encoding: Encoding,
    element: &Element,
    request: Request,
    content: &mut Content,
) -> Result<()> {
    let places = places(element)?;
    let columns = || element.properties.iter().zip(places.iter().copied());
    let stored = || columns().filter(|(_, place)| matches!(place, Place::Attribute(_)));
    content.column_order = Some(places.clone());
    let Encoding::Binary(endian) = encoding else {
        let slot = |place| match place {
            Place::Axis(axis) => Slot::Axis(axis),
            Place::Attribute(_) => Slot::Value,
            Place::Nowhere => Slot::List,
        };
        // Text keeps all its digits, even where the header says `float`.
        let narrowed = |mut piece: Content| {
            for (attribute, (property, _)) in piece.cloud.attributes.iter_mut().zip(stored()) {
                narrow(attribute, &[property.scalar.kind()]);
            }
            piece
        };
        let layout = Layout::new(columns().map(|(it, place)| (it.name.clone(), slot(place))));
        layout.read_spilling(stream, Some(element.count), content, &mut |content, _| {
            request.spill(|| Ok(narrowed(content.piece())))
        })?;
        content.cloud = narrowed(content.piece()).cloud;
        return Ok(());
    };
    let (cloud, budget) = (&mut content.cloud, stream.budget);
    cloud.has_z = places.contains(&Place::Axis(2));
    cloud.attributes =
        stored().map(|(p, _)| Attribute::new(&p.name, p.scalar.kind(), Vec::new())).collect();
    if let Some(size) = record_size(element) {
        return binary::records(stream, element.count, size, "points", |bytes| {
            let cloud = &mut content.cloud;
            let (before, mut offset) = (cloud.positions.len(), 0);
            budget.extend(&mut cloud.positions, (0..bytes.len() / size).map(|_| [0.0; 3]))?;
            for (property, place) in columns() {
                let raw = bytes.chunks_exact(size).map(|record| &record[offset..]);
                match place {
                    Place::Axis(axis) => {
                        let places = cloud.positions[before..].iter_mut().map(|p| &mut p[axis]);
                        property.scalar.decode_all(places.zip(raw), endian);
                    }
                    Place::Attribute(at) => {
                        let values = raw.map(|raw| property.scalar.decode(raw, endian));
                        budget.extend(&mut cloud.attributes[at].values, values)?
                    }
                    Place::Nowhere => {}
                }
                offset += property.scalar.size();
            }
            request.spill(|| Ok(content.piece()))
        });
    }
    for _ in 0..element.count {
        let (cloud, mut position) = (&mut content.cloud, [0.0; 3]);
        for (property, place) in columns() {
            match place {
                Place::Axis(axis) => position[axis] = encoding.value(stream, property.scalar)?,
                Place::Attribute(at) => {
                    let value = encoding.value(stream, property.scalar)?;
                    budget.push(&mut cloud.attributes[at].values, value)?;
                }
                Place::Nowhere => {
                    let length = list_length(stream, encoding, property)?;
                    stream.skip(length.saturating_mul(property.scalar.size() as u64))?;
                }
            }
        }
        budget.push(&mut cloud.positions, position)?;
        request.spill(|| Ok(content.piece()))?;
    }
    Ok(())
}

fn record_size(element: &Element) -> Option<usize> {
    element.properties.iter().map(|p| p.length.is_none().then(|| p.scalar.size())).sum()
}

fn list_length(stream: &mut Stream, encoding: Encoding, property: &Property) -> Result<u64> {
    property.length.map_or(Ok(1), |scalar| encoding.index(stream, scalar, "a list's length"))
}

/// Passes over an element, taking property `corners`, if any, as faces.
fn read_other(
    stream: &mut Stream,
    encoding: Encoding,
    element: &Element,
    (corners, goal): (Option<usize>, Goal),
    cells: &mut CellLists,
) -> Result<()> {
    let (what, budget) = (format!("{} elements", shown(&element.name)), stream.budget);
    if element.properties.is_empty() {
        return Ok(());
    }
    if encoding == Encoding::Text {
        let parse = |cursor: &mut Cursor, cells: &mut CellLists| {
            if cursor.is_spent() {
                return Ok(false);
            }
            let Some(corners) = corners else { return Ok(true) };
            for property in &element.properties[..corners] {
                let length = property.length.map_or(Ok(1), |_| cursor.whole("a list's length"))?;
                (0..length).try_for_each(|_| cursor.finite("a value").map(drop))?;
            }
            let count = cursor.whole("the number of corners")?;
            cells.push_face((goal, None), count, || cursor.whole("a corner")).map(|()| true)
        };
        return rows::exactly(stream, element.count, &what, parse, |more| {
            cells.append(more, budget)
        });
    }
    if let Some(size) = record_size(element) {
        return binary::records(stream, element.count, size, &what, |_| Ok(()));
    }
    for done in 0..element.count {
        if stream.peek(1)?.is_empty() {
            return Err(cut_short(done, element.count, &what));
        }
        for (at, property) in element.properties.iter().enumerate() {
            let length = list_length(stream, encoding, property)?;
            if Some(at) == corners {
                let next = || encoding.index(stream, property.scalar, "a corner");
                cells.push_face((goal, Some(budget)), length, next)?;
            } else {
                stream.skip(length.saturating_mul(property.scalar.size() as u64))?;
            }
        }
    }
    Ok(())
}
