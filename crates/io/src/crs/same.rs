//! Whether two texts state one system.
//!
//! Unless they have one code, the numbers must agree, and so must the datums, which Esri's WKT gives
//! only by names of its own. The order of the axes does not count: x is east in every format here.

use super::horizontal::{Horizontal, PROJECTED};
use super::methods::{METHODS, Role};
use super::system::{System, name};
use super::unit::Unit;
use super::vertical::Vertical;
use super::wkt::Node;

/// Esri's names for projections, with GeoTIFF's codes.
const ESRI_METHODS: [(&str, u16); 12] = [
    ("Gauss_Kruger", 1),
    ("Hotine_Oblique_Mercator_Azimuth_Natural_Origin", 3),
    ("Rectified_Skew_Orthomorphic_Natural_Origin", 3),
    ("Rectified_Skew_Orthomorphic_Center", 9815),
    ("Mercator", 7),
    ("Mercator_Auxiliary_Sphere", 7),
    ("Lambert_Conformal_Conic", 8),
    ("Albers", 11),
    ("Stereographic_North_Pole", 15),
    ("Stereographic_South_Pole", 15),
    ("Double_Stereographic", 16),
    ("Cassini", 18),
];

/// Whether points in these two systems, each a name or WKT, can be used together. One that says
/// nothing of heights agrees with any system of heights.
pub fn are_same(a: &str, b: &str) -> bool {
    let [one, other] = [a, b].map(System::parse);
    let heights = one.vertical.as_ref().zip(other.vertical.as_ref());
    let across = match (&one.horizontal, &other.horizontal) {
        _ if one.text == other.text => true,
        (Some(one), Some(other)) => same_horizontal(one, other),
        _ => foreign_name(&one).is_some_and(|it| Some(it) == foreign_name(&other)),
    };
    across && heights.is_none_or(|(one, other)| same_vertical(one, other))
}

/// A few words for a message.
pub fn name_of(crs: &str) -> String {
    System::parse(crs).label()
}

/// Such as `ESRI:102003`, which has no definition here.
fn foreign_name(system: &System) -> Option<String> {
    name(&system.text).or_else(|| {
        let authority = Node::parse(&system.text)?.first()?.child(&["AUTHORITY", "ID"])?.clone();
        name(&format!("{}:{}", authority.name(), authority.value(1)))
    })
}

pub(super) fn same_horizontal(one: &Horizontal, other: &Horizontal) -> bool {
    let (a, b) = match (one.code.zip(other.code), &one.definition, &other.definition) {
        (Some((a, b)), ..) if a == b => return true,
        // WKT 1 may not say all of a rare projection, in which two codes could differ.
        (Some(_), Some(a), Some(b)) if ![a, b].into_iter().all(is_familiar) => return false,
        (_, Some(a), Some(b)) => (a, b),
        _ => return false,
    };
    let bases = [a, b].map(|it| if it.is(&["GEOGCS"]) { Some(it) } else { it.child(&["GEOGCS"]) });
    let [Some(base), Some(other_base)] = bases else {
        return a == b
            || (a.is(&["LOCAL_CS"]) && b.is(&["LOCAL_CS"]) && one.unit() == other.unit());
    };
    let are_namesakes = letters(a.name()).is_some_and(|it| Some(it) == letters(b.name()));
    a.is(PROJECTED) == b.is(PROJECTED)
        && one.unit() == other.unit()
        && same_globe(base, other_base)
        && same_datum(base, other_base, are_namesakes)
        && (!a.is(PROJECTED) || same_projection(a, b))
}

fn is_familiar(system: &Node) -> bool {
    let is_known = |it: &Node| METHODS.iter().any(|method| method.wkt1 == it.name());
    let is_turned = |it: &Node| it.is(&["AXIS"]) && matches!(it.value(1), "WEST" | "SOUTH");
    system.child(&["PROJECTION"]).is_none_or(is_known) && !system.children.iter().any(is_turned)
}

/// The ellipsoid, the prime meridian and the unit of angles.
fn same_globe(a: &Node, b: &Node) -> bool {
    let numbers = |base: &Node| {
        let shape = base.child(&["DATUM"])?.child(&["SPHEROID"])?;
        let meridian = base.child(&["PRIMEM"]).and_then(|it| it.number(1)).unwrap_or(0.0);
        Some([shape.number(1)?, shape.number(2)?, meridian, base.child(&["UNIT"])?.number(1)?])
    };
    let Some((a, b)) = numbers(a).zip(numbers(b)) else { return false };
    [0.01, 1e-4, 1e-6, 1e-10].iter().enumerate().all(|(at, slack)| (a[at] - b[at]).abs() < *slack)
}

fn same_datum(a: &Node, b: &Node, are_namesakes: bool) -> bool {
    let datums = [a, b].map(|base| base.child(&["DATUM"]));
    if let [Some(a), Some(b)] = datums.map(|datum| datum?.code()) {
        return a == b;
    }
    let names = |base: &Node, datum: Option<&Node>| {
        // A system may be named after its ellipsoid, and so only a named datum tells.
        let mut names = spellings(datum.map_or("", Node::name));
        names.extend(letters(base.name()).filter(|_| !names.is_empty()));
        names
    };
    are_namesakes || may_match(&names(a, datums[0]), &names(b, datums[1]))
}

fn may_match(a: &[String], b: &[String]) -> bool {
    a.is_empty() || b.is_empty() || a.iter().any(|name| b.contains(name))
}

/// The words that tell a name from others, with the years of the last century in two digits.
fn words(name: &str) -> Vec<String> {
    const FILLERS: [&str; 9] = ["d", "gcs", "of", "de", "the", "ensemble", "v1", "height", "zone"];
    let name = name.to_lowercase().replace('+', " plus ");
    let is_unknown = ["unknown", "unnamed", "not_specified", "not specified", "undefined"];
    if is_unknown.iter().any(|word| name.contains(word)) {
        return Vec::new();
    }
    let whole = name.split(|c: char| !c.is_alphanumeric()).filter(|it| !FILLERS.contains(it));
    let runs = whole
        .flat_map(|word| word.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()));
    let short = runs.map(|run| if let [b'1', b'9', _, _] = run { &run[2..] } else { run });
    short.map(|word| String::from_utf8_lossy(word).into()).collect()
}

/// `ETRS_1989_UTM_Zone_32N` and `ETRS89 / UTM zone 32N` both give `etrs89utm32n`.
pub(super) fn letters(name: &str) -> Option<String> {
    let words = words(name)
        .into_iter()
        .filter(|word| !["datum", "geodetic", "adj", "def"].contains(&&**word));
    let letters = words.collect::<String>().replace("northamerican", "nad");
    (!letters.is_empty()).then_some(letters)
}

/// A name, and its initials if it is spelled out: `North American Vertical Datum 1988`, `navd88`.
fn spellings(name: &str) -> Vec<String> {
    let words = words(name);
    let initial = |word: &String| match word.chars().next() {
        Some(first) if !first.is_ascii_digit() => first.to_string(),
        _ => word.clone(),
    };
    let initials = (words.len() > 2).then(|| words.iter().map(initial).collect());
    letters(name).into_iter().chain(initials).collect()
}

fn same_projection(a: &Node, b: &Node) -> bool {
    let agree = |(a, b): (&(String, f64), &(String, f64))| {
        let slack = match &*a.0 {
            "false_easting" | "false_northing" => 0.02,
            "scale_factor" => 1e-8,
            _ => 1e-6,
        };
        // Angles may differ by a turn.
        let gap = (a.1 - b.1).abs();
        a.0 == b.0 && (gap < slack || (slack == 1e-6 && (gap - 360.0).abs() < slack))
    };
    let [(method, a), (other_method, b)] = [a, b].map(projection);
    method == other_method && a.len() == b.len() && a.iter().zip(&b).all(agree)
}

/// The method and the parameters that have an effect, in order, under one name for all dialects.
fn projection(node: &Node) -> (String, Vec<(String, f64)>) {
    let given = node.child(&["PROJECTION"]).map_or("", Node::name);
    let methods = METHODS.iter().map(|method| (method.wkt1, method.code)).chain(ESRI_METHODS);
    let code = methods.into_iter().find(|it| it.0.eq_ignore_ascii_case(given)).map(|it| it.1);
    let parameter = |parameter: &Node| {
        let name = parameter.name().to_ascii_lowercase();
        let role = METHODS.iter().flat_map(|it| it.parameters()).find(|it| it.1 == name);
        let name = match (role.map(|it| it.0), &*name) {
            (Some(Role::Latitude), _) => "latitude",
            (Some(Role::FirstParallel), _) if code == Some(15) => "latitude",
            (Some(Role::Longitude), _) => "longitude",
            (Some(Role::FirstParallel | Role::SecondParallel), _) => "parallel",
            (_, "xy_plane_rotation") => "rectified_grid_angle",
            (_, other) => other,
        };
        Some((name.to_owned(), parameter.number(1)?))
    };
    let mut values: Vec<_> = node.parameters().filter_map(parameter).collect();
    values.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    values.dedup();
    let of = |name: &str| values.iter().filter(|it| it.0 == name).map(|it| it.1).collect();
    let [latitude, parallels, azimuth]: [Vec<f64>; 3] = ["latitude", "parallel", "azimuth"].map(of);
    values.retain(|(name, value)| match &**name {
        "scale_factor" => *value != 1.0,
        // Esri gives a cone that touches at its origin a parallel there.
        "parallel" if parallels == latitude => false,
        "rectified_grid_angle" => azimuth != [*value],
        _ => *value != 0.0,
    });
    // EPSG's WKT 1 tells the web's Mercator from the true one only by an extension.
    let extension = node.child(&["EXTENSION"]).map_or("", |it| it.value(1));
    let method = match code {
        _ if given.ends_with("Auxiliary_Sphere") || extension.contains("@null") => "web".into(),
        Some(9) => 8.to_string(),
        Some(code) => code.to_string(),
        None => given.to_ascii_lowercase(),
    };
    (method, values)
}

fn same_vertical(a: &Vertical, b: &Vertical) -> bool {
    // What follows the year is a remark, such as the geoid or the unit.
    let names = |it: &Vertical| {
        let cut = |name: String| {
            let year = name.find(|c: char| c.is_ascii_digit()).unwrap_or(name.len());
            let end = name[year..].find(|c: char| !c.is_ascii_digit());
            name[..end.map_or(name.len(), |end| year + end)].to_owned()
        };
        let name = it.name.as_deref().filter(|name| !name.starts_with("EPSG:"));
        spellings(name.unwrap_or_default()).into_iter().map(cut).collect::<Vec<_>>()
    };
    let [unit, other_unit] = [a, b].map(|it| it.unit.unwrap_or(Unit::METRE));
    match (a.code.zip(b.code), a.datum.zip(b.datum)) {
        (Some((a, b)), _) => a == b,
        _ if unit != other_unit || a.is_depth != b.is_depth => false,
        (None, Some((a, b))) => a == b,
        (None, None) => may_match(&names(a), &names(b)),
    }
}
