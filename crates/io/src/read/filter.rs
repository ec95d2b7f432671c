//! Keeps the points of some classes or returns, in the formats that have those as plain columns.

use std::collections::BTreeSet;

use super::content::Content;
use super::error::{Result, invalid, no_points};
use super::words::name_words;
use super::{ReadError, ReadOptions, Returns};
use crate::budget::Budget;
use crate::message::{ReadOption, message};

const CLASS: [&str; 2] = ["classification", "class"];
const RETURN_NUMBER: [&str; 1] = ["return_number"];
const RETURN_COUNT: [&str; 1] = ["number_of_returns"];

/// In any spelling, such as PDAL's `ReturnNumber` or CloudCompare's `scalar_Return_Number`.
fn is_among(name: &str, names: &[&str]) -> bool {
    let letters = name_words(name).concat();
    names.iter().any(|it| it.replace('_', "") == letters.trim_start_matches("scalar"))
}

/// Whether any option would test the column of this name.
pub fn may_test(name: &str) -> bool {
    [&CLASS[..], &RETURN_NUMBER, &RETURN_COUNT].iter().any(|names| is_among(name, names))
}

/// Whether the options test the column of this name.
pub fn tests(options: &ReadOptions, name: &str) -> bool {
    (!options.classes.is_empty() && is_among(name, &CLASS))
        || (options.returns.is_some() && is_among(name, &[RETURN_NUMBER[0], RETURN_COUNT[0]]))
}

pub fn none_of_the_classes(present: impl Iterator<Item = u8>) -> ReadError {
    let present: Vec<String> = present.map(|class| class.to_string()).collect();
    no_points(message![
        "none has a class that ",
        ReadOption::Classes,
        " names; the file has ",
        present.join(", ")
    ])
}

pub fn none_of_the_returns(options: &ReadOptions) -> ReadError {
    let among = (!options.classes.is_empty()).then_some(" of these classes");
    no_points(message!["none", among, " is a return that ", ReadOption::Returns, " keeps"])
}

fn column<'a>(content: &'a Content, names: &[&str], option: ReadOption) -> Result<&'a [f64]> {
    let found = content.cloud.attributes.iter().find(|it| is_among(&it.name, names));
    let lack = || invalid!([option, format!(" needs a column named `{}`", names[0])]);
    found.map(|attribute| &attribute.values[..]).ok_or_else(lack)
}

/// What the filters have met so far.
#[derive(Default)]
pub struct Seen {
    has_class: bool,
    has_return: bool,
    /// Until there is a wanted one.
    classes: BTreeSet<u8>,
}

pub fn apply(
    content: &mut Content,
    seen: &mut Seen,
    options: &ReadOptions,
    budget: &Budget,
) -> Result<()> {
    let needs_points = !options.may_be_empty && !content.is_followed;
    if !options.classes.is_empty() {
        let classes = column(content, &CLASS, ReadOption::Classes)?;
        let is_wanted = |&value: &f64| options.classes.iter().any(|&it| f64::from(it) == value);
        let kept = budget.collect(classes.iter().map(is_wanted))?;
        seen.has_class |= kept.contains(&true);
        if !seen.has_class {
            let class = |&value: &f64| Some(value as u8).filter(|&it| f64::from(it) == value);
            seen.classes.extend(classes.iter().filter_map(class));
            if needs_points {
                return Err(none_of_the_classes(seen.classes.iter().copied()));
            }
        }
        keep(content, &kept, ReadOption::Classes, budget)?;
    }
    if let Some(returns) = options.returns {
        let numbers = column(content, &RETURN_NUMBER, ReadOption::Returns)?;
        let counts = match returns {
            Returns::First => numbers,
            _ => column(content, &RETURN_COUNT, ReadOption::Returns)?,
        };
        let pairs = numbers.iter().zip(counts);
        let kept = budget.collect(pairs.map(|(&number, &count)| returns.keeps(number, count)))?;
        seen.has_return |= kept.contains(&true);
        if !seen.has_return && needs_points {
            return Err(none_of_the_returns(options));
        }
        keep(content, &kept, ReadOption::Returns, budget)?;
    }
    Ok(())
}

fn keep(content: &mut Content, kept: &[bool], option: ReadOption, budget: &Budget) -> Result<()> {
    if content.graph.is_some()
        || !content.cells.triangles.is_empty()
        || !content.cells.tetrahedra.is_empty()
    {
        return Err(invalid!([option, " cannot drop points that segments or cells may use"]));
    }
    fn retain<T>(values: &mut Vec<T>, kept: &[bool]) {
        let mut kept = kept.iter();
        values.retain(|_| kept.next() == Some(&true));
    }
    retain(&mut content.cloud.positions, kept);
    for attribute in content.cloud.attributes.iter_mut().chain(&mut content.weights) {
        budget.control.check()?;
        retain(&mut attribute.values, kept);
    }
    for texts in &mut content.cloud.texts {
        *texts = texts.select((0..kept.len()).filter(|&point| kept[point]), budget)?;
    }
    Ok(())
}
