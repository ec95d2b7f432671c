//! Which names in a header mean x, y and z.

use crate::message::{Message, ReadOption, message};
use crate::read::error::{Result, ambiguous, shown};
use crate::read::words::name_words;

/// Names for x and y, in the order of preference.
const PLANES: [[&[&str]; 2]; 4] = [
    [&["x", "xcoord", "coordx", "posx", "points0"], &["y", "ycoord", "coordy", "posy", "points1"]],
    [
        &["easting", "eastings", "east", "rechtswert", "ostwert"],
        &["northing", "northings", "north", "hochwert", "nordwert"],
    ],
    [&["longitude", "lon", "long", "lng", "länge"], &["latitude", "lat", "breite"]],
    [&["e"], &["n"]],
];

/// Names for z, in the order of preference.
const HEIGHTS: [&[&str]; 4] = [
    &["z", "zcoord", "coordz", "posz", "points2"],
    &["elevation", "elev", "ele", "altitude", "alt"],
    &["height", "höhe", "hoehe", "h"],
    &["depth"],
];

/// Words that may stand beside a coordinate's name without changing its meaning.
const QUALIFIERS: [&str; 27] = [
    "coord",
    "coords",
    "coordinate",
    "point",
    "pos",
    "position",
    "location",
    "geo",
    "gps",
    "utm",
    "wgs84",
    "decimal",
    "dd",
    "deg",
    "degrees",
    "in",
    "m",
    "mm",
    "cm",
    "km",
    "ft",
    "feet",
    "meter",
    "meters",
    "metre",
    "metres",
    "value",
];

fn columns_named(words: &[Vec<String>], aliases: &[&str], loosely: bool) -> Vec<usize> {
    let matches = |words: &Vec<String>| {
        let mut core = words.iter().filter(|word| !QUALIFIERS.contains(&word.as_str()));
        match loosely {
            true => core.any(|word| word.len() > 2 && aliases.contains(&word.as_str())),
            false => aliases.contains(&core.map(String::as_str).collect::<String>().as_str()),
        }
    };
    (0..words.len()).filter(|&at| matches(&words[at])).collect()
}

fn all_words(names: &[String]) -> Vec<Vec<String>> {
    names.iter().map(|name| name_words(name)).collect()
}

/// Each set of candidates for x and for y, best first. `pickup_lat` counts only if nothing plainer
/// does.
fn planes(names: &[String]) -> Vec<[Vec<usize>; 2]> {
    let words = all_words(names);
    let find = |loosely| {
        let planes = PLANES.iter().map(|plane| plane.map(|a| columns_named(&words, a, loosely)));
        planes.filter(|[x, y]| !x.is_empty() && !y.is_empty() && x != y).collect::<Vec<_>>()
    };
    Some(find(false)).filter(|found| !found.is_empty()).unwrap_or_else(|| find(true))
}

pub fn names_a_plane(names: &[String]) -> bool {
    !planes(names).is_empty()
}

fn only(candidates: &[usize], axis: &str, names: &[String]) -> Result<usize> {
    match *candidates {
        [first, second, ..] => {
            let [first, second] =
                [first, second].map(|at| format!("{} (column {})", shown(&names[at]), at + 1));
            let doubt = format!("{axis} could be {first} or {second}; choose with ");
            Err(ambiguous!([doubt, ReadOption::Columns.at("X,Y[,Z]")]))
        }
        _ => Ok(candidates[0]),
    }
}

/// The columns of x, y and perhaps z, if the header names them. z is never `weight`.
pub fn named_axes(
    names: &[String],
    weight: Option<usize>,
    warnings: &mut Vec<Message>,
) -> Result<Option<Vec<usize>>> {
    let planes = planes(names);
    let Some([x, y]) = planes.first() else { return Ok(None) };
    let mut axes = vec![only(x, "x", names)?, only(y, "y", names)?];
    if let Some([x, y]) = planes.get(1) {
        let (x, y) = (shown(&names[x[0]]), shown(&names[y[0]]));
        warnings.push(message![
            format!("{x} and {y} could also be the coordinates; "),
            ReadOption::Columns,
            " chooses"
        ]);
    }
    let words = all_words(names);
    let mut heights = HEIGHTS.iter().map(|aliases| columns_named(&words, aliases, false));
    if let Some(z) = heights.find(|z| !z.is_empty() && z.iter().all(|&at| Some(at) != weight)) {
        axes.push(only(&z, "z", names)?);
    }
    Ok(Some(axes))
}

/// Whether a column's name says that it numbers the rows.
pub fn is_identifier(name: &str) -> bool {
    const WORDS: [&str; 16] = [
        "id", "fid", "oid", "objectid", "pid", "index", "idx", "no", "nr", "num", "number",
        "point", "pt", "row", "node", "unnamed0",
    ];
    let words = name_words(name);
    let is_known = |word: &String| WORDS.contains(&word.as_str());
    words.is_empty() || is_known(&words.concat()) || words.last().is_some_and(is_known)
}

/// Whether the columns of x and y are named as longitude and latitude, in either order.
pub fn are_degrees(x: &str, y: &str) -> bool {
    let is_angle = |name| {
        name_words(name).iter().any(|word| PLANES[2].iter().any(|it| it.contains(&word.as_str())))
    };
    is_angle(x) && is_angle(y)
}
