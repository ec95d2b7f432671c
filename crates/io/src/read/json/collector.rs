//! Gathers what the JSON visitors find. Members come in any order, so positions are stored as they
//! arrive and get their meaning when their geometry's `type` is known.

use std::ops::Range;

use crate::read::content::{Content, narrow};
use crate::read::error::shown;
use crate::read::{Graph, Ring, Segment, limits};
use crate::{Attribute, ValueKind};

/// Properties and extra columns kept; each costs 8 bytes for every point.
const MOST_ATTRIBUTES: usize = 256;

#[derive(Default)]
pub struct Collector {
    pub content: Content,
    pub wants_properties: bool,
    graph: Graph,
    /// The arrays of positions in the current geometry, and whether each opens its parent array.
    pub chains: Vec<(Range<u32>, bool)>,
    pub features: u32,
    pub empty_features: usize,
    polygons: u32,
    without_z: usize,
    dropped_attributes: bool,
}

impl Collector {
    pub fn count(&self) -> u32 {
        self.content.cloud.positions.len() as u32
    }

    pub fn edge_count(&self) -> usize {
        self.graph.segments.len() + self.graph.rings.len()
    }

    pub fn push_position(&mut self, values: &[f64]) -> Result<(), String> {
        let (point, cloud) = (self.count(), &mut self.content.cloud);
        let [x, y, ref rest @ ..] = *values else {
            return Err("a point has one number, and needs two or three".to_owned());
        };
        if u64::from(point) >= limits::COUNT || cloud.positions.try_reserve(1).is_err() {
            return Err("there are more points than fit in memory or 32-bit indices".to_owned());
        }
        cloud.positions.push([x, y, rest.first().copied().unwrap_or(0.0)]);
        cloud.has_z |= !rest.is_empty();
        self.without_z += usize::from(rest.is_empty());
        for (&value, number) in rest.iter().skip(1).zip(4..) {
            self.set(&format!("column{number}"), point..point + 1, value);
        }
        Ok(())
    }

    pub fn set(&mut self, name: &str, points: Range<u32>, value: f64) {
        let attributes = &mut self.content.cloud.attributes;
        let at = attributes.iter().position(|known| known.name == name).unwrap_or(attributes.len());
        if at == MOST_ATTRIBUTES {
            self.dropped_attributes = true;
            return;
        } else if at == attributes.len() {
            attributes.push(Attribute::new(name, ValueKind::F64, Vec::new()));
        }
        let values = &mut attributes[at].values;
        values.resize(points.start as usize, f64::NAN);
        values.resize(points.end as usize, value);
    }

    /// Gives the current chains the meaning of `kind`. `depth` is 1 for a position, 2 for an array
    /// of them and so on, and 0 if there was no position.
    pub fn close_geometry(&mut self, kind: &str, depth: u8) -> Result<(), String> {
        let (expected, is_polygon) = match kind.to_ascii_lowercase().as_str() {
            "point" => (1, None),
            "multipoint" => (2, None),
            "linestring" => (2, Some(false)),
            "multilinestring" => (3, Some(false)),
            "polygon" => (3, Some(true)),
            "multipolygon" => (4, Some(true)),
            "" => return Err("`coordinates` has no `type` beside it".to_owned()),
            _ => return Err(format!("{} is not a GeoJSON geometry", shown(kind))),
        };
        if depth != 0 && depth != expected {
            return Err(format!("a {kind} nests its coordinates {expected} deep, not {depth}"));
        }
        let (feature, positions) = (self.features, &self.content.cloud.positions);
        for (mut points, is_first) in self.chains.drain(..) {
            if is_polygon == Some(false) {
                let piece = |to| Segment { ends: [to - 1, to], marker: 0, feature: Some(feature) };
                self.graph.segments.extend(points.skip(1).map(piece));
            } else if is_polygon == Some(true) {
                let plan = |point: u32| &positions[point as usize][..2];
                if points.len() > 1 && plan(points.start) == plan(points.end - 1) {
                    points.end -= 1;
                }
                self.polygons += u32::from(is_first);
                let polygon = self.polygons.saturating_sub(1);
                self.graph.rings.push(Ring { points, polygon, feature, is_hole: !is_first });
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Content {
        let has_edges = self.edge_count() > 0;
        let Content { cloud, warnings, .. } = &mut self.content;
        for attribute in &mut cloud.attributes {
            attribute.values.resize(cloud.positions.len(), f64::NAN);
            narrow(attribute, &[ValueKind::I32]);
        }
        if cloud.has_z && self.without_z > 0 {
            warnings.push(format!("{} of the points have no z, and get 0", self.without_z));
        }
        if self.empty_features > 0 {
            warnings.push(format!("{} of the features have no geometry", self.empty_features));
        }
        if self.dropped_attributes {
            warnings.push(format!("only the first {MOST_ATTRIBUTES} numeric properties are kept"));
        }
        Content { graph: has_edges.then_some(self.graph), ..self.content }
    }
}
