//! JSON arrays of points, and GeoJSON. The text is streamed through `serde_json` and no tree is
//! built, so memory follows the points. Every position in the file becomes a point, in order.

mod guard;

use std::fmt;
use std::io::BufReader;

use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::content::Content;
use super::decode::Transcode;
use super::error::{self, ReadError, invalid};
use super::features::{Collector, Entry};
use super::stream::Stream;
use super::{Degrees, ReadOptions, limits};

/// What a value is expected to be, by its place.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// A GeoJSON object, a point, or a list of either.
    Item,
    /// An element of such a list.
    Element,
    Coordinates,
    Properties,
    Crs,
    /// Of interest only if it is a number or a string.
    Leaf,
}

/// What a value turned out to be.
enum Found {
    Number(f64),
    Text(String),
    /// Positions, nested this deep, which the collector now holds.
    Positions(u8),
    /// An integer that a double cannot hold.
    Long(i128),
    Truth(bool),
    Properties(Vec<(String, Entry)>),
    Null,
    Other,
}

impl Found {
    fn integer(value: i128) -> Self {
        if value.abs() <= 1 << 53 { Self::Number(value as i64 as f64) } else { Self::Long(value) }
    }

    fn into_entry(self) -> Option<Entry> {
        Some(match self {
            Self::Number(value) => Entry::Number(value),
            Self::Text(text) => Entry::Text(text),
            Self::Long(value) => Entry::Text(value.to_string()),
            Self::Truth(value) => Entry::Text(value.to_string()),
            Self::Null => return None,
            Self::Positions(_) | Self::Properties(_) | Self::Other => Entry::Nested,
        })
    }
}

struct Value<'a, 'b>(&'a mut Collector<'b>, Role);

impl<'de> DeserializeSeed<'de> for Value<'_, '_> {
    type Value = Found;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Found, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Value<'_, '_> {
    type Value = Found;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("points or GeoJSON")
    }

    fn visit_f64<E>(self, value: f64) -> Result<Found, E> {
        Ok(Found::Number(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Found, E> {
        Ok(Found::integer(value.into()))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Found, E> {
        Ok(Found::integer(value.into()))
    }

    fn visit_bool<E>(self, value: bool) -> Result<Found, E> {
        Ok(Found::Truth(value))
    }

    fn visit_unit<E>(self) -> Result<Found, E> {
        Ok(Found::Null)
    }

    fn visit_str<E>(self, text: &str) -> Result<Found, E> {
        Ok(Found::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Found, A::Error> {
        match self.1 {
            Role::Item | Role::Element | Role::Coordinates => array(self.0, self.1, items),
            _ => {
                while items.next_element::<IgnoredAny>()?.is_some() {}
                Ok(Found::Other)
            }
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Found, A::Error> {
        let Self(collector, role) = self;
        match role {
            Role::Item | Role::Element => return object(collector, role, members),
            Role::Coordinates => return Err(Error::custom("an object stands among coordinates")),
            Role::Properties | Role::Crs | Role::Leaf => {}
        }
        let mut properties = Vec::new();
        while let Some(key) = members.next_key::<String>()? {
            let inner = if role == Role::Crs { Role::Crs } else { Role::Leaf };
            match (role, key.as_str(), members.next_value_seed(Value(collector, inner))?) {
                (Role::Crs, "name", Found::Text(name)) => collector.content.crs = Some(crs(&name)),
                // The form of the drafts before 2008.
                (Role::Crs, "code", Found::Number(code)) => {
                    collector.content.crs = Some(crs(&code.to_string()));
                }
                (Role::Properties, _, found) if properties.len() < limits::COLUMNS => {
                    properties.extend(found.into_entry().map(|entry| (key, entry)));
                }
                _ => {}
            }
        }
        Ok(Found::Properties(properties))
    }
}

fn crs(name: &str) -> String {
    crate::crs::name(name).unwrap_or_else(|| name.to_owned())
}

fn array<'de, A: SeqAccess<'de>>(
    collector: &mut Collector,
    role: Role,
    mut items: A,
) -> Result<Found, A::Error> {
    let inner = if role == Role::Item { Role::Element } else { Role::Coordinates };
    let (first_point, first_chain) = (collector.count(), collector.chains.len());
    let (mut numbers, mut count, mut depth) = ([0.0; 16], 0, 0);
    while let Some(found) = items.next_element_seed(Value(collector, inner))? {
        let found = match found {
            Found::Text(text) => super::number::finite("a coordinate", text)
                .map(Found::Number)
                .map_err(|error| Error::custom(error.cause()))?,
            Found::Long(value) => Found::Number(value as f64),
            found => found,
        };
        let found_depth = match found {
            Found::Number(_) if count == numbers.len() || (role == Role::Item && count == 3) => {
                return Err(Error::custom("a flat list of numbers; expected [[x, y], [x, y], …]"));
            }
            Found::Number(value) => {
                numbers[count] = value;
                count += 1;
                1
            }
            Found::Positions(0) if role == Role::Item => {
                return Err(Error::custom("a point is empty"));
            }
            Found::Positions(0) => continue,
            Found::Positions(depth) => depth + 1,
            _ => {
                return Err(Error::custom(
                    "expected a number or a point, found null, true or false",
                ));
            }
        };
        if depth != 0 && depth != found_depth {
            return Err(Error::custom("an array mixes numbers, points and lists of points"));
        }
        depth = found_depth;
    }
    match (depth, role) {
        (1, _) => collector.push_position(&numbers[..count]).map_err(Error::custom)?,
        (2.., Role::Element) => {
            return Err(Error::custom(
                "a list of lists of points; rings are read from GeoJSON polygons",
            ));
        }
        (2, Role::Coordinates) => {
            collector.push_chain(first_point..collector.count()).map_err(Error::custom)?
        }
        (3, Role::Coordinates) => collector.chains[first_chain].1 = true,
        _ => {}
    }
    Ok(Found::Positions(depth))
}

/// A feature, a geometry, a collection of either, or a record such as `{"x": 1, "y": 2}`.
fn object<'de, A: MapAccess<'de>>(
    collector: &mut Collector,
    role: Role,
    mut members: A,
) -> Result<Found, A::Error> {
    let (first_point, edges_before) = (collector.count(), collector.edge_count());
    let options = collector.options;
    let (mut kind, mut depth, mut is_feature, mut is_collection) =
        (String::new(), None, false, false);
    let (mut properties, mut record) = (Vec::new(), Vec::new());
    while let Some(key) = members.next_key::<String>()? {
        let inner = match key.as_str() {
            // What follows `coordinates` must not touch the chains that wait for the type.
            _ if depth.is_some() && key != "type" && key != "crs" => {
                if key == "coordinates" {
                    return Err(Error::custom("a geometry has `coordinates` twice"));
                }
                Role::Leaf
            }
            "coordinates" => Role::Coordinates,
            "features" | "geometries" | "geometry" => Role::Item,
            "points" | "vertices"
                if role == Role::Item && collector.count() == 0 && kind.is_empty() =>
            {
                Role::Item
            }
            "properties" if options.needs_attributes() || options.z_from.is_some() => {
                Role::Properties
            }
            "crs" => Role::Crs,
            _ => Role::Leaf,
        };
        is_feature |= key == "geometry";
        collector.is_shifted |= key == "shift" && role == Role::Item;
        is_collection |= inner == Role::Item;
        match (inner, members.next_value_seed(Value(collector, inner))?) {
            (Role::Coordinates, Found::Positions(found)) => depth = Some(found),
            (Role::Coordinates, Found::Null) => depth = Some(0),
            (Role::Item, Found::Positions(_) | Found::Null) => {}
            (Role::Coordinates | Role::Item, _) => {
                return Err(Error::custom(format!("`{key}` holds neither an array nor an object")));
            }
            (Role::Properties, Found::Properties(found)) => properties = found,
            (_, Found::Text(text)) if key == "type" => kind = text,
            (Role::Leaf, found) if record.len() < limits::COLUMNS => {
                record.extend(found.into_entry().map(|entry| (key, entry)));
            }
            _ => {}
        }
    }
    if let Some(depth) = depth {
        collector.close_geometry(&kind, depth).map_err(Error::custom)?;
    } else if is_feature {
        collector.empty_features += usize::from(collector.count() == first_point);
        let (feature, points) = (collector.features, first_point..collector.count());
        collector.take_height(feature, points, &properties).map_err(Error::custom)?;
        collector.features = collector.features.saturating_add(1);
    } else if !is_collection {
        properties = push_record(collector, record).map_err(Error::custom)?;
        let points = first_point..collector.count();
        collector.take_height(first_point, points, &properties).map_err(Error::custom)?;
    }
    // A line's or polygon's properties are not values measured at its corners.
    let is_points = collector.edge_count() == edges_before && (is_feature || !is_collection);
    if is_points && options.needs_attributes() {
        let points = first_point..collector.count();
        for (name, value) in properties {
            collector.set(&name, points.clone(), &value).map_err(Error::custom)?;
        }
    }
    Ok(Found::Positions(1))
}

/// Takes the coordinates out of a record by their names, and returns its other members.
fn push_record(
    collector: &mut Collector,
    mut record: Vec<(String, Entry)>,
) -> Result<Vec<(String, Entry)>, String> {
    const NAMES: [&[&str]; 3] = [
        &["x", "easting", "longitude", "lon", "lng"],
        &["y", "northing", "latitude", "lat"],
        &["z", "elevation", "altitude"],
    ];
    let take = |names: &&[&str]| {
        let place = |name: &&str| {
            record
                .iter()
                .position(|(key, it)| key.eq_ignore_ascii_case(name) && it.number().is_some())
        };
        let at = names.iter().find_map(place)?;
        let (name, entry) = record.remove(at);
        if name.starts_with(['l', 'L']) {
            collector.content.degrees = Some(Degrees::ByNames);
        }
        let value = entry.number();
        if collector.options.z_from.as_ref().is_some_and(|it| it.eq_ignore_ascii_case(&name)) {
            record.push((name, entry));
        }
        value
    };
    let position: Vec<f64> = NAMES.iter().map_while(take).collect();
    if position.len() < 2 {
        return Err("an object is not GeoJSON, and has no numbers named x and y".to_owned());
    }
    collector.push_position(&position).map(|()| record)
}

fn translate(error: serde_json::Error) -> ReadError {
    if error.is_io() {
        return std::io::Error::from(error).into();
    }
    let text = error.to_string();
    let cause = text.rsplit_once(" at line ").map_or(&*text, |(cause, _)| cause);
    let cause = match cause {
        "expected value" => "expected a value; JSON has no NaN, Infinity or comments",
        cause => cause,
    };
    let prefix = match () {
        () if error.is_eof() => "the file is cut short: ",
        () if error.is_syntax() => "invalid JSON: ",
        () => "",
    };
    invalid!("{prefix}{cause} (at character {})", error.column()).at(error.line().max(1) as u64)
}

pub fn read(stream: &mut Stream, options: &ReadOptions) -> error::Result<Content> {
    let mut collector = Collector::new(stream.budget, options);
    let text = guard::Guard::new(Transcode::from_utf8_or_latin1(stream));
    let mut parser = serde_json::Deserializer::from_reader(BufReader::with_capacity(1 << 16, text));
    // One value may follow another, as in newline-delimited GeoJSON.
    loop {
        let found = Value(&mut collector, Role::Item).deserialize(&mut parser);
        let found =
            found.map_err(|error| collector.stop.map_or_else(|| translate(error), Into::into))?;
        if !matches!(found, Found::Positions(_)) {
            return Err(invalid!("expected a JSON array of points, or GeoJSON"));
        }
        match parser.end() {
            Ok(()) => return collector.finish(),
            Err(error) if error.is_io() => return Err(translate(error)),
            Err(_) => {}
        }
    }
}
