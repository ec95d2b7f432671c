//! Markers, regions and feature numbers, for the edges and cells that are written.

use std::collections::{HashMap, HashSet};

use delone_control::{Stop, memory};
use delone_io::{Attribute, ValueKind};

/// What a constrained mesh has besides its points and cells.
#[derive(Default)]
pub struct Labels {
    pub(super) on_cells: Vec<Attribute>,
    pub(super) segments: Vec<[u32; 2]>,
    pub(super) markers: Vec<i32>,
    /// A point in each, and its attribute.
    pub(super) regions: Vec<([f64; 2], f64)>,
}

impl Labels {
    pub fn new(segments: Vec<[u32; 2]>, markers: Vec<i32>, regions: Vec<([f64; 2], f64)>) -> Self {
        Self { on_cells: Vec::new(), segments, markers, regions }
    }

    /// Adds what a mesh has on its cells, of which perhaps only some are `kept`.
    pub fn with_cells(
        mut self,
        attributes: Option<&[f64]>,
        features: Option<&[u32]>,
        kept: Option<&[bool]>,
    ) -> Result<Self, Stop> {
        let mut add = |name, count: usize, value: &dyn Fn(usize) -> f64| {
            let mut values = memory::with_room(count)?;
            let is_kept = |&cell: &usize| kept.is_none_or(|kept| kept.get(cell) == Some(&true));
            values.extend((0..count).filter(is_kept).map(value));
            self.on_cells.push(numbers(name, values));
            Ok(())
        };
        attributes.map_or(Ok(()), |all| add("region", all.len(), &|cell| all[cell]))?;
        // `NO_FEATURE` becomes -1.
        features
            .map_or(Ok(()), |all| add("feature", all.len(), &|cell| f64::from(all[cell] as i32)))?;
        Ok(self)
    }

    /// Keeps the segments that are still edges of `cells`.
    pub fn retain_edges(&mut self, cells: &[[u32; 3]]) {
        let mut lost: HashSet<_> = self.segments.iter().copied().map(key).collect();
        let ends = self.segments.as_flattened().iter().map(|&end| end as usize);
        let mut is_end = vec![false; ends.clone().max().map_or(0, |last| last + 1)];
        ends.for_each(|end| is_end[end] = true);
        let sides = cells.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        for side in
            sides.filter(|side| side.iter().all(|&end| is_end.get(end as usize) == Some(&true)))
        {
            lost.remove(&key(side));
        }
        let all = self.segments.iter().copied().zip(self.markers.iter().copied());
        (self.segments, self.markers) = all.filter(|&(ends, _)| !lost.contains(&key(ends))).unzip();
    }

    /// The labels for `edges` around the mesh, where these are written as its cells.
    pub(super) fn on_boundary(self, edges: &[[u32; 2]]) -> Self {
        if self.segments.is_empty() {
            return Self::default();
        }
        let markers: HashMap<_, _> = self.segments.into_iter().map(key).zip(self.markers).collect();
        let marker = |&edge| markers.get(&key(edge)).copied().filter(|&it| it != 0).unwrap_or(1);
        let values = edges.iter().map(marker).map(f64::from).collect();
        Self { on_cells: vec![numbers("marker", values)], ..Self::default() }
    }
}

fn numbers(name: &str, values: Vec<f64>) -> Attribute {
    let are_whole = values.iter().all(|&value| f64::from(value as i32) == value);
    Attribute::new(name, if are_whole { ValueKind::I32 } else { ValueKind::F64 }, values)
}

fn key([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}
