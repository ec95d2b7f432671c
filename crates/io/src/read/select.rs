//! Applies the options that every format shares, and checks what every caller relies on: finite
//! coordinates and weights, and attributes with distinct names.

use std::collections::HashSet;

use super::content::{AXES, Content, Place, name_colors};
use super::error::{Result, ambiguous, invalid, no_points, shown};
use super::no_data::Suspects;
use super::{Column, Dimension, ReadOptions, filter, limits, number};
use crate::budget::Budget;
use crate::message::{ReadOption, message};
use crate::{Attribute, PointCloud, ValueKind};

/// The position of `column` among `names`, in which an empty name is a column without one.
pub fn find_column(column: &Column, names: &[String]) -> Result<usize> {
    let available = || {
        if names.iter().all(String::is_empty) {
            return format!("the file has {} columns, without names", names.len());
        }
        let listed = names.iter().zip(1..).take(30).filter(|(name, _)| !name.is_empty());
        let listed: Vec<_> = listed.map(|(name, at)| format!("{at} {}", shown(name))).collect();
        format!("the columns are {}", listed.join(", "))
    };
    let wanted = match column {
        Column::Number(number) if (1..=names.len()).contains(number) => return Ok(number - 1),
        Column::Number(number) => {
            return Err(invalid!("there is no column {number}; {}", available()));
        }
        Column::Name(name) => name,
    };
    let spellings: [fn(&str) -> String; 3] =
        [str::to_owned, str::to_lowercase, |name| super::words::name_words(name).concat()];
    for spell in spellings {
        let same = |name: &str| !spell(name).is_empty() && spell(name) == spell(wanted);
        match (0..names.len()).filter(|&at| same(&names[at])).collect::<Vec<_>>()[..] {
            [] => {}
            [only] => return Ok(only),
            [first, second, ..] => {
                let (first, second, name) = (first + 1, second + 1, shown(wanted));
                return Err(ambiguous!(
                    "columns {first} and {second} are both named {name}; give the number instead"
                ));
            }
        }
    }
    Err(invalid!("there is no column named {}; {}", shown(wanted), available()))
}

/// The columns that the options name: the coordinates', and the weight's.
pub fn chosen(options: &ReadOptions, names: &[String]) -> Result<(Vec<usize>, Option<usize>)> {
    let axes = options.columns.iter().flat_map(|columns| &columns.0);
    let axes: Vec<usize> = axes.map(|column| find_column(column, names)).collect::<Result<_>>()?;
    let weight = options.weights.as_ref().map(|column| find_column(column, names)).transpose()?;
    let mut seen = HashSet::new();
    match axes.iter().chain(&weight).find(|&&column| !seen.insert(column)) {
        Some(column) => Err(invalid!("column {} is chosen twice", column + 1)),
        None => Ok((axes, weight)),
    }
}

/// As in "x = `lon` (column 2), y = `lat` (column 1)".
pub fn describe(axes: &[usize], weight: Option<usize>, names: &[String]) -> String {
    let roles = AXES.into_iter().zip(axes.iter().copied()).chain(weight.map(|at| ("weight", at)));
    let parts = roles.map(|(role, at)| match names[at].as_str() {
        name if name.is_empty() || name == role => format!("{role} = column {}", at + 1),
        name => format!("{role} = {} (column {})", shown(name), at + 1),
    });
    parts.collect::<Vec<_>>().join(", ")
}

/// What the pieces of a file have shown so far. A file that is read whole is one piece.
#[derive(Default)]
pub struct Tally {
    /// The points before the filters, and after them.
    read: usize,
    kept: usize,
    seen: filter::Seen,
    exceeds_degrees: bool,
    suspects: Suspects,
}

pub fn finish(
    content: &mut Content,
    tally: &mut Tally,
    options: &ReadOptions,
    budget: &Budget,
) -> Result<()> {
    let before = tally.read;
    tally.read += content.cloud.positions.len();
    if tally.read == 0 && !options.may_be_empty {
        return Err(no_points("the file holds none"));
    } else if tally.read == 0 && content.cloud.attributes.is_empty() {
        // There may be no columns either, for the options to name.
        content.cloud.has_z = true;
        return Ok(());
    }
    limits::count(content.cloud.positions.len() as u64, "points")?;
    name_colors(&mut content.cloud.attributes);
    if content.columns_taken.is_none() {
        take_columns(content, options, budget)?;
        check_finite(content, before)?;
    }
    if options.dimension == Dimension::Three && !content.cloud.has_z {
        let hint = message![
            "if another column holds it, name all three with ",
            ReadOption::Columns.at("X,Y,Z")
        ];
        return Err(invalid!("the points have x and y but no z").hint(hint));
    }
    if !content.is_filtered {
        filter::apply(content, &mut tally.seen, options, budget)?;
    }
    tally.kept += content.cloud.positions.len();
    content.cloud.has_z |= tally.kept == 0;
    if options.skip_attributes {
        content.cloud.attributes.clear();
        content.cloud.texts.clear();
        content.twins.clear();
    }
    let can_be_degrees = |&[x, y, _]: &[f64; 3]| (-180.0..=360.0).contains(&x) && y.abs() <= 90.0;
    tally.exceeds_degrees |=
        content.degrees.is_some() && !content.cloud.positions.iter().all(can_be_degrees);
    content.degrees = content.degrees.filter(|_| content.crs.is_none() && !tally.exceeds_degrees);
    let mut taken = HashSet::new();
    let PointCloud { attributes, texts, .. } = &mut content.cloud;
    let names = attributes.iter_mut().map(|attribute| &mut attribute.name);
    let is_alone = |at: usize| content.twins.iter().all(|twins| twins[1] != at);
    let alone = texts.iter_mut().enumerate().filter(|it| is_alone(it.0));
    for (name, number) in names.chain(alone.map(|it| &mut it.1.name)).zip(1..) {
        while !taken.insert(name.clone()) {
            *name = format!("{name}_{number}");
        }
    }
    content.twins.iter().for_each(|&[one, other]| texts[other].name = attributes[one].name.clone());
    tally.suspects.add(&content.cloud.positions);
    content.warnings.extend(tally.suspects.warnings());
    Ok(())
}

fn take_columns(content: &mut Content, options: &ReadOptions, budget: &Budget) -> Result<()> {
    let cloud = &mut content.cloud;
    let dimension = 2 + usize::from(cloud.has_z);
    let order = content.column_order.take().unwrap_or_else(|| Place::usual(cloud).collect());
    let name = |place: &Place| match *place {
        Place::Axis(axis) => AXES[axis].to_owned(),
        Place::Attribute(at) => cloud.attributes[at].name.clone(),
        Place::Nowhere => String::new(),
    };
    let names: Vec<String> = order.iter().map(name).collect();
    let (mut axes, weight) = chosen(options, &names)?;
    if axes.is_empty() {
        let column_of = |axis| order.iter().position(|&place| place == Place::Axis(axis));
        axes = (0..dimension).filter_map(column_of).collect();
        if weight.is_some_and(|weight| axes[..2].contains(&weight)) {
            return Err(invalid!([
                ReadOption::Weights,
                " names a coordinate: ",
                describe(&axes, None, &names)
            ]));
        }
        axes.retain(|&column| Some(column) != weight);
    }
    if let Some(at) = axes.iter().chain(&weight).find(|&&at| order[at] == Place::Nowhere) {
        return Err(invalid!("column {} is a point number or a list, not a value", at + 1));
    }
    let sources: Vec<Place> = axes.iter().map(|&column| order[column]).collect();
    content.weights = weight.map(|column| extract(cloud, order[column], budget)).transpose()?;
    if weight.is_some() || !sources.iter().copied().eq((0..dimension).map(Place::Axis)) {
        rearrange(cloud, &sources, weight.map(|column| order[column]), budget)?;
    }
    content.has_missing_z &= sources.get(2) == Some(&Place::Axis(2));
    content.degrees = content.degrees.filter(|_| sources[..2] == [0, 1].map(Place::Axis));
    let are_in_place = sources.iter().zip(0..).all(|(&place, axis)| place == Place::Axis(axis));
    content.periodic_box = content.periodic_box.filter(|_| are_in_place);
    content.columns_taken = Some(describe(&axes, weight, &names));
    Ok(())
}

fn value(position: &[f64; 3], attributes: &[Attribute], point: usize, place: Place) -> f64 {
    match place {
        Place::Axis(axis) => position[axis],
        Place::Attribute(at) => attributes[at].values[point],
        Place::Nowhere => 0.0,
    }
}

fn extract(cloud: &PointCloud, place: Place, budget: &Budget) -> Result<Attribute> {
    let PointCloud { positions, attributes, .. } = cloud;
    let values =
        positions.iter().enumerate().map(|(point, at)| value(at, attributes, point, place));
    let values = budget.collect(values)?;
    Ok(match place {
        Place::Attribute(at) => Attribute::new(&attributes[at].name, attributes[at].kind, values),
        _ => Attribute::new("weight", ValueKind::F64, values),
    })
}

/// Makes `sources` the coordinates. A former coordinate that is left over becomes an attribute.
fn rearrange(
    cloud: &mut PointCloud,
    sources: &[Place],
    weight: Option<Place>,
    budget: &Budget,
) -> Result<()> {
    let is_free = |place: Place| !sources.contains(&place) && weight != Some(place);
    let left_over = (0..2 + usize::from(cloud.has_z)).filter(|&axis| is_free(Place::Axis(axis)));
    let mut attributes: Vec<Attribute> = left_over
        .map(|axis| {
            let name = format!("source_{}", AXES[axis]);
            Ok(Attribute { name, ..extract(cloud, Place::Axis(axis), budget)? })
        })
        .collect::<Result<_>>()?;
    for (point, position) in cloud.positions.iter_mut().enumerate() {
        budget.control.check()?;
        let source = |axis: usize| sources.get(axis).copied().unwrap_or(Place::Nowhere);
        *position = [0, 1, 2].map(|axis| value(position, &cloud.attributes, point, source(axis)));
    }
    let former = std::mem::take(&mut cloud.attributes).into_iter().enumerate();
    attributes.extend(former.filter(|(at, _)| is_free(Place::Attribute(*at))).map(|(_, a)| a));
    (cloud.attributes, cloud.has_z) = (attributes, sources.len() == 3);
    Ok(())
}

/// `before` is the number of the file's points that came before these.
pub fn check_finite(content: &Content, before: usize) -> Result<()> {
    let coordinates = content.cloud.positions.as_flattened();
    let first_bad = |values: &[f64]| values.iter().position(|value| !value.is_finite());
    let is_bad = |at: &usize| at % 3 < 2 && !coordinates[*at].is_finite();
    let bad = match content.has_missing_z {
        // Without a branch for each value, the usual case takes a fraction of the time.
        _ if coordinates.iter().fold(true, |all, value| all & value.is_finite()) => None,
        true => (0..coordinates.len()).find(is_bad),
        false => first_bad(coordinates),
    };
    if let Some(at) = bad {
        let what = format!("{} of point {} (counting from 1)", AXES[at % 3], before + at / 3 + 1);
        return Err(number::not_finite(&what, coordinates[at]));
    }
    if let Some(weights) = &content.weights
        && let Some(at) = first_bad(&weights.values)
    {
        let what = format!("the weight of point {} (counting from 1)", before + at + 1);
        return Err(number::not_finite(&what, weights.values[at]));
    }
    Ok(())
}
