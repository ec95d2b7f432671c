//! The properties of points. Only the whole file shows whether one is a number or a text.

use std::ops::Range;

use delone_control::Stop;

use crate::budget::Budget;
use crate::read::content::{Content, narrow};
use crate::read::error::shown;
use crate::read::number::{self, Notation};
use crate::read::{Column, ReadOptions};
use crate::{Attribute, TextColumn, ValueKind};

/// Properties and extra columns kept; each costs 8 bytes for every point.
const MOST: usize = 256;

pub enum Entry {
    Number(f64),
    Text(String),
    /// A list or an object.
    Nested,
}

impl Entry {
    /// Its finite value, in quotes or not.
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(value) => Some(*value),
            Self::Text(text) => quoted_number(text),
            Self::Nested => None,
        }
    }
}

fn quoted_number(text: &str) -> Option<f64> {
    Notation::PLAIN.parse(text.as_bytes()).filter(|value| value.is_finite())
}

#[derive(Default)]
struct Property {
    numbers: Vec<f64>,
    texts: TextColumn,
    has_nested: bool,
}

#[derive(Default)]
pub struct Properties {
    all: Vec<Property>,
    are_too_many: bool,
}

impl Properties {
    /// `points` come after any that have this property already, or else it is repeated.
    pub fn set(
        &mut self,
        name: &str,
        points: Range<u32>,
        entry: &Entry,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let at = self.all.iter().position(|it| it.texts.name == name).unwrap_or(self.all.len());
        if at == MOST {
            self.are_too_many = true;
            return Ok(());
        } else if at == self.all.len() {
            self.all.push(Property { texts: TextColumn::named(name), ..Property::default() });
        }
        let (property, start, end) =
            (&mut self.all[at], points.start as usize, points.end as usize);
        match entry {
            Entry::Number(value) => {
                budget.resize(&mut property.numbers, start, f64::NAN)?;
                budget.resize(&mut property.numbers, end, *value)
            }
            Entry::Text(text) => {
                let texts = &mut property.texts;
                texts.pad(start, budget)?;
                (texts.len()..end).try_for_each(|_| texts.push(Some(text), budget))
            }
            Entry::Nested => {
                property.has_nested = true;
                Ok(())
            }
        }
    }

    pub fn finish(
        mut self,
        content: &mut Content,
        options: &ReadOptions,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let Content { cloud, warnings, .. } = content;
        // Columns are also chosen by number, and those in quotes must not move the others.
        self.all.sort_by_key(|property| property.numbers.is_empty());
        for property in self.all {
            let is_number = property.is_number(options);
            let Property { mut numbers, texts, has_nested } = property;
            if has_nested {
                let name = shown(&texts.name);
                warnings.push(format!("the lists and objects in {name} are left out").into());
            }
            if is_number {
                budget.resize(&mut numbers, cloud.positions.len(), f64::NAN)?;
                for (number, text) in numbers.iter_mut().zip(texts.iter()) {
                    *number = text.and_then(quoted_number).unwrap_or(*number);
                }
                let mut attribute = Attribute::new(texts.name, ValueKind::F64, numbers);
                narrow(&mut attribute, &[ValueKind::I32]);
                cloud.attributes.push(attribute);
            } else if !texts.is_empty() {
                let mut texts = match numbers.is_empty() {
                    true => texts,
                    false => {
                        let name = shown(&texts.name);
                        warnings.push(
                            format!("{name} mixes numbers and text, and is kept as text").into(),
                        );
                        texts.or_numbers(&numbers, budget)?
                    }
                };
                texts.pad(cloud.positions.len(), budget)?;
                cloud.texts.push(texts);
            }
        }
        if self.are_too_many {
            warnings.push(format!("only the first {MOST} properties are kept").into());
        }
        Ok(())
    }
}

impl Property {
    /// Digits that are always in quotes are a code, unless an option needs them as numbers.
    fn is_number(&self, options: &ReadOptions) -> bool {
        let name = &self.texts.name;
        let mut chosen = options.columns.iter().flat_map(|it| &it.0).chain(&options.weights);
        let is_chosen = chosen
            .any(|it| matches!(it, Column::Name(it) if it.eq_ignore_ascii_case(name)))
            || crate::read::filter::tests(options, name);
        let mut is_measure = is_chosen || !self.numbers.is_empty();
        for text in self.texts.iter().flatten().filter(|text| !number::is_missing(text.as_bytes()))
        {
            match quoted_number(text) {
                Some(_) if is_chosen || !number::is_code(text.as_bytes()) => {
                    is_measure |= text.contains('.') || text.starts_with('-');
                }
                _ => return is_chosen && !self.numbers.is_empty(),
            }
        }
        is_measure
    }
}
