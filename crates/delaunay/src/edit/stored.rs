//! A triangulation in `serde`'s formats. What is read is [restored](Triangulation::restore), not
//! trusted.

use std::borrow::Cow;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::triangulation::Triangulation;

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Triangulation")]
struct Stored<'a> {
    format: u32,
    dimension: u32,
    coordinates: Cow<'a, [f64]>,
    weights: Option<Cow<'a, [f64]>>,
    removed: Cow<'a, [u32]>,
    corners: Cow<'a, [u32]>,
}

impl<const D: usize, const N: usize> Serialize for Triangulation<D, N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = Stored {
            format: FORMAT,
            dimension: D as u32,
            coordinates: self.points.as_flattened().into(),
            weights: self.weights().map(Cow::from),
            removed: self.removed().into(),
            corners: self.cells().as_flattened().into(),
        };
        stored.serialize(serializer)
    }
}

impl<'de, const D: usize, const N: usize> Deserialize<'de> for Triangulation<D, N> {
    fn deserialize<S: Deserializer<'de>>(deserializer: S) -> Result<Self, S::Error> {
        let Stored { format, dimension, coordinates, weights, removed, corners } =
            Stored::deserialize(deserializer)?;
        let refuse = |reason: String| Err(Error::custom(reason));
        match (coordinates.as_chunks(), corners.as_chunks()) {
            _ if format != FORMAT => refuse(format!("format {format} is not that of this release")),
            _ if dimension != D as u32 => refuse(format!("the points are {dimension}D, not {D}D")),
            ((points, []), (cells, [])) => {
                Self::restore(points.to_vec(), weights.map(Cow::into_owned), &removed, cells)
                    .map_err(Error::custom)
            }
            _ => refuse("the last point or the last cell is cut short".into()),
        }
    }
}
