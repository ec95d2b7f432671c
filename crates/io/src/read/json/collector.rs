//! Gathers what the JSON visitors find. Members come in any order, so positions are stored as they
//! arrive and get their meaning when their geometry's `type` is known.

use std::ops::Range;

use delone_control::Stop;

use crate::budget::Budget;
use crate::read::content::{Content, narrow};
use crate::read::error::shown;
use crate::read::{Graph, Ring, Segment, limits};
use crate::{Attribute, ValueKind};

/// Properties and extra columns kept; each costs 8 bytes for every point.
const MOST_ATTRIBUTES: usize = 256;

pub struct Collector<'a> {
    budget: &'a Budget<'a>,
    /// Why the visitors gave up, since their errors hold only text.
    pub stop: Option<Stop>,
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

impl<'a> Collector<'a> {
    pub fn new(budget: &'a Budget<'a>, wants_properties: bool) -> Self {
        Self {
            budget,
            stop: None,
            content: Content::default(),
            wants_properties,
            graph: Graph::default(),
            chains: Vec::new(),
            features: 0,
            empty_features: 0,
            polygons: 0,
            without_z: 0,
            dropped_attributes: false,
        }
    }

    /// Runs `work`, which allocates, and keeps the stop that it may end in.
    fn grow(
        &mut self,
        work: impl FnOnce(&mut Self, &Budget) -> Result<(), Stop>,
    ) -> Result<(), String> {
        work(self, self.budget).map_err(|stop| self.stop.insert(stop).to_string())
    }

    pub fn push_chain(&mut self, points: Range<u32>) -> Result<(), String> {
        self.grow(|this, budget| budget.push(&mut this.chains, (points, false)))
    }

    pub fn count(&self) -> u32 {
        self.content.cloud.positions.len() as u32
    }

    pub fn edge_count(&self) -> usize {
        self.graph.segments.len() + self.graph.rings.len()
    }

    pub fn push_position(&mut self, values: &[f64]) -> Result<(), String> {
        let point = self.count();
        let [x, y, ref rest @ ..] = *values else {
            return Err("a point has one number, and needs two or three".to_owned());
        };
        if u64::from(point) >= limits::COUNT {
            return Err("there are more points than fit 32-bit indices".to_owned());
        }
        let position = [x, y, rest.first().copied().unwrap_or(0.0)];
        self.grow(|this, budget| budget.push(&mut this.content.cloud.positions, position))?;
        self.content.cloud.has_z |= !rest.is_empty();
        self.without_z += usize::from(rest.is_empty());
        for (&value, number) in rest.iter().skip(1).zip(4..) {
            self.set(&format!("column{number}"), point..point + 1, value)?;
        }
        Ok(())
    }

    pub fn set(&mut self, name: &str, points: Range<u32>, value: f64) -> Result<(), String> {
        let attributes = &mut self.content.cloud.attributes;
        let at = attributes.iter().position(|known| known.name == name).unwrap_or(attributes.len());
        if at == MOST_ATTRIBUTES {
            self.dropped_attributes = true;
            return Ok(());
        } else if at == attributes.len() {
            attributes.push(Attribute::new(name, ValueKind::F64, Vec::new()));
        }
        self.grow(|this, budget| {
            let values = &mut this.content.cloud.attributes[at].values;
            budget.resize(values, points.start as usize, f64::NAN)?;
            budget.resize(values, points.end as usize, value)
        })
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
        self.grow(|this, budget| this.take_chains(is_polygon, budget))
    }

    /// As rings, as lines, or for `None` as bare points.
    fn take_chains(&mut self, is_polygon: Option<bool>, budget: &Budget) -> Result<(), Stop> {
        let (feature, positions) = (self.features, &self.content.cloud.positions);
        for (mut points, is_first) in self.chains.drain(..) {
            if is_polygon == Some(false) {
                let piece = |to| Segment { ends: [to - 1, to], marker: 0, feature: Some(feature) };
                budget.extend(&mut self.graph.segments, points.skip(1).map(piece))?;
            } else if is_polygon == Some(true) {
                let plan = |point: u32| &positions[point as usize][..2];
                if points.len() > 1 && plan(points.start) == plan(points.end - 1) {
                    points.end -= 1;
                }
                self.polygons += u32::from(is_first);
                let polygon = self.polygons.saturating_sub(1);
                let ring = Ring { points, polygon, feature, is_hole: !is_first };
                budget.push(&mut self.graph.rings, ring)?;
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Content, Stop> {
        let has_edges = self.edge_count() > 0;
        let Content { cloud, warnings, .. } = &mut self.content;
        for attribute in &mut cloud.attributes {
            self.budget.resize(&mut attribute.values, cloud.positions.len(), f64::NAN)?;
            narrow(attribute, &[ValueKind::I32]);
        }
        if cloud.has_z && self.without_z > 0 {
            warnings.push(format!("{} of the points have no z, and get 0", self.without_z).into());
        }
        if self.empty_features > 0 {
            warnings
                .push(format!("{} of the features have no geometry", self.empty_features).into());
        }
        if self.dropped_attributes {
            warnings.push(
                format!("only the first {MOST_ATTRIBUTES} numeric properties are kept").into(),
            );
        }
        Ok(Content { graph: has_edges.then_some(self.graph), ..self.content })
    }
}
