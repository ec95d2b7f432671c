//! Gathers the features of GeoJSON and of shapefiles. Members of JSON come in any order, so positions
//! are stored as they arrive and get their meaning when their geometry's `type` is known.

mod properties;

use std::ops::Range;

use delone_control::Stop;

pub use self::properties::Entry;
use self::properties::Properties;
use crate::budget::Budget;
use crate::message::{ReadOption, message};
use crate::read::content::Content;
use crate::read::error::{self, invalid, shown};
use crate::read::{Degrees, Dimension, Graph, ReadOptions, Ring, Segment, limits};

pub struct Collector<'a> {
    budget: &'a Budget<'a>,
    /// Why the visitors gave up, since their errors hold only text.
    pub stop: Option<Stop>,
    pub content: Content,
    pub options: &'a ReadOptions,
    properties: Properties,
    graph: Graph,
    /// The arrays of positions in the current geometry, and whether each opens its parent array.
    pub chains: Vec<(Range<u32>, bool)>,
    pub features: u32,
    pub empty_features: usize,
    polygons: u32,
    /// Whether the file records a shift, which has taken it out of any reference system.
    pub is_shifted: bool,
    /// The first feature without the property that holds the heights, and the names that it has.
    lacks_height: Option<(u32, Vec<String>)>,
}

impl<'a> Collector<'a> {
    pub fn new(budget: &'a Budget<'a>, options: &'a ReadOptions) -> Self {
        Self {
            budget,
            stop: None,
            content: Content::default(),
            options,
            properties: Properties::default(),
            graph: Graph::default(),
            chains: Vec::new(),
            features: 0,
            empty_features: 0,
            polygons: 0,
            is_shifted: false,
            lacks_height: None,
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
        let position = [x, y, rest.first().copied().unwrap_or(f64::NAN)];
        self.grow(|this, budget| budget.push(&mut this.content.cloud.positions, position))?;
        self.content.cloud.has_z |= !rest.is_empty();
        for (&value, number) in rest.iter().skip(1).zip(4..) {
            self.set(&format!("column{number}"), point..point + 1, &Entry::Number(value))?;
        }
        Ok(())
    }

    pub fn set(&mut self, name: &str, points: Range<u32>, entry: &Entry) -> Result<(), String> {
        self.grow(|this, budget| this.properties.set(name, points, entry, budget))
    }

    /// Gives the `points` of a feature the height in the property that the options name, if any.
    pub fn take_height(
        &mut self,
        feature: u32,
        points: Range<u32>,
        properties: &[(String, Entry)],
    ) -> Result<(), String> {
        let Some(wanted) = self.options.z_from.as_ref().filter(|_| !points.is_empty()) else {
            return Ok(());
        };
        let exact = properties.iter().find(|(name, _)| name == wanted);
        let loose = || properties.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted));
        let Some((name, entry)) = exact.or_else(loose) else {
            let names = || properties.iter().take(30).map(|(name, _)| shown(name)).collect();
            self.lacks_height.get_or_insert_with(|| (feature, names()));
            return Ok(());
        };
        let z = entry.number().ok_or_else(|| {
            let found = if let Entry::Text(text) = entry { shown(text) } else { "nested".into() };
            format!("{} of feature {feature} is {found}, not a height", shown(name))
        })?;
        let Content { cloud, has_z_from_property, .. } = &mut self.content;
        cloud.positions[points.start as usize..].iter_mut().for_each(|position| position[2] = z);
        (cloud.has_z, *has_z_from_property) = (true, true);
        Ok(())
    }

    /// Every feature must have the property that holds the heights.
    fn check_heights(&mut self) -> error::Result<()> {
        let Some(wanted) = self.options.z_from.as_ref().map(shown) else { return Ok(()) };
        let is_used = self.content.has_z_from_property;
        let hint = match &self.lacks_height {
            _ if is_used && self.options.z_from_may_have_gaps => return Ok(()),
            Some((feature, _)) if is_used => {
                let fault = format!("feature {feature} (counting from 0) has no value of {wanted}");
                return Err(invalid!([fault, ", which ", ReadOption::ZFrom, " names"]));
            }
            None if is_used => return Ok(()),
            Some((_, names)) if !names.is_empty() => {
                Some(format!("; the first has {}", names.join(", ")))
            }
            _ => None,
        };
        let fact = format!("no feature has the property {wanted}, which ");
        let fault = message![fact, ReadOption::ZFrom, " names", hint];
        if !self.options.z_from_is_optional {
            return Err(invalid!([fault]));
        }
        self.content.warnings.push(fault);
        Ok(())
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
        self.content.degrees = Some(Degrees::ByFormat);
        self.grow(|this, _| this.take_chains(is_polygon))
    }

    /// As rings, as lines, or for `None` as bare points.
    pub fn take_chains(&mut self, is_polygon: Option<bool>) -> Result<(), Stop> {
        let (feature, positions, budget) =
            (self.features, &self.content.cloud.positions, self.budget);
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

    pub fn finish(mut self) -> error::Result<Content> {
        self.check_heights()?;
        let has_edges = self.edge_count() > 0;
        let Content { cloud, warnings, has_missing_z, degrees, .. } = &mut self.content;
        let marks = self.options.marks_missing_z && self.options.dimension == Dimension::Two;
        let heights = cloud.positions.iter_mut().map(|position| &mut position[2]);
        let missing = heights.filter(|z| z.is_nan());
        if cloud.has_z && marks {
            *has_missing_z = missing.count() > 0;
        } else if let count @ 1.. = missing.map(|z| *z = 0.0).count()
            && cloud.has_z
        {
            warnings.push(format!("{count} of the points have no z, and get 0").into());
        }
        if self.empty_features > 0 {
            warnings
                .push(format!("{} of the features have no geometry", self.empty_features).into());
        }
        *degrees = degrees.filter(|_| !self.is_shifted);
        self.properties.finish(&mut self.content, self.options, self.budget)?;
        Ok(Content { graph: has_edges.then_some(self.graph), ..self.content })
    }
}
