//! A column of a shapefile's table, as a function of the row.

use crate::Attribute;
use crate::write::buffer::is_integer;
use crate::write::{MeshView, names};

pub struct Column<'a> {
    pub name: &'a str,
    pub values: Values<'a>,
}

pub enum Values<'a> {
    /// NaN is a missing value.
    Numbers {
        of: Box<dyn Fn(usize) -> f64 + Sync + 'a>,
        are_whole: bool,
    },
    Texts(Box<dyn Fn(usize) -> Option<&'a str> + Sync + 'a>),
}

impl<'a> Column<'a> {
    fn numbers(name: &'a str, are_whole: bool, of: impl Fn(usize) -> f64 + Sync + 'a) -> Self {
        Self { name, values: Values::Numbers { of: Box::new(of), are_whole } }
    }

    pub fn integers(name: &'a str, of: impl Fn(usize) -> f64 + Sync + 'a) -> Self {
        Self::numbers(name, true, of)
    }

    pub fn reals(name: &'a str, of: impl Fn(usize) -> f64 + Sync + 'a) -> Self {
        Self::numbers(name, false, of)
    }

    /// `index` gives the place of a row's value.
    pub fn of_attribute(
        attribute: &'a Attribute,
        index: impl Fn(usize) -> usize + Sync + 'a,
    ) -> Self {
        let Attribute { name, kind, values } = attribute;
        Self::numbers(name, is_integer(*kind), move |row| values[index(row)])
    }

    /// The attributes and the texts at the `point` of each row.
    pub fn of_points(
        mesh: &MeshView<'a>,
        point: impl Fn(usize) -> usize + Copy + Sync + 'a,
    ) -> impl Iterator<Item = Self> {
        let numbers = mesh.point_attributes.iter();
        let numbers = numbers.filter(|it| !names::is_spelled(it, mesh.point_texts));
        let texts = mesh.point_texts.iter().map(move |texts| Self {
            name: &texts.name,
            values: Values::Texts(Box::new(move |row| texts.get(point(row)))),
        });
        numbers.map(move |attribute| Self::of_attribute(attribute, point)).chain(texts)
    }
}
