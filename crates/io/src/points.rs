//! Points with their other values, as readers give them and writers take them.

use crate::TextColumn;

/// Points in file order. Every attribute has one value for each point.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PointCloud {
    /// x, y and z, all finite. z is 0 where the source has none, or NaN if
    /// [`ReadOptions::marks_missing_z`](crate::read::ReadOptions::marks_missing_z) asks for that.
    pub positions: Vec<[f64; 3]>,
    /// Whether the source has a third coordinate.
    pub has_z: bool,
    /// Colour, intensity, measured fields. Colour channels are named `red`, `green`, `blue` and
    /// `alpha`, whatever the source calls them.
    pub attributes: Vec<Attribute>,
    /// Names, codes and whatever else is no number.
    pub texts: Vec<TextColumn>,
}

impl PointCloud {
    /// Points without attributes.
    pub fn new(positions: Vec<[f64; 3]>, has_z: bool) -> Self {
        Self { positions, has_z, attributes: Vec::new(), texts: Vec::new() }
    }
}

/// One number for each point, or for each cell.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Attribute {
    /// The user's text: writers escape it.
    pub name: String,
    /// The type that the source stored; it holds every value exactly.
    pub kind: ValueKind,
    /// NaN stands for a missing value, in the floating-point kinds.
    pub values: Vec<f64>,
}

impl Attribute {
    /// An attribute whose `values` all fit `kind`.
    pub fn new(name: impl Into<String>, kind: ValueKind, values: Vec<f64>) -> Self {
        Self { name: name.into(), kind, values }
    }
}

/// How the values of an [`Attribute`] are stored in a binary file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueKind {
    /// `u8`.
    U8,
    /// `u16`.
    U16,
    /// `i32`.
    I32,
    /// `f32`.
    F32,
    /// `f64`.
    F64,
}
