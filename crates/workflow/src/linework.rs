//! Segments, polygons, holes and regions as plain values, which a front end can show and store.

use delone_io::read::Graph;
use delone_meshing::{Constraints, Domain};

/// The marker of feature 0. Markers 0 and 1 keep Triangle's meanings: inside, and on the boundary.
const FIRST_FEATURE_MARKER: i32 = 2;

/// The arguments of the calls that make [`Constraints`].
#[derive(Clone, Debug, Default)]
pub struct Linework {
    /// Ends and marker.
    pub segments: Vec<([u32; 2], i32)>,
    pub boundaries: Vec<([u32; 2], i32)>,
    /// Rings and feature number.
    pub polygons: Vec<(Vec<Vec<u32>>, u32)>,
    pub holes: Vec<[f64; 2]>,
    /// Point, attribute and largest area.
    pub regions: Vec<([f64; 2], f64, Option<f64>)>,
    pub domain: Domain,
}

/// The domain that the two options ask for, if they ask for any.
pub fn domain(convex_hull: bool, keep_holes: bool) -> Option<Domain> {
    convex_hull.then_some(if keep_holes { Domain::ConvexHullLessHoles } else { Domain::ConvexHull })
}

/// An edge, whichever way it runs.
pub(crate) fn undirected([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

fn feature_marker(feature: u32) -> i32 {
    FIRST_FEATURE_MARKER.saturating_add_unsigned(feature)
}

impl From<Graph> for Linework {
    fn from(graph: Graph) -> Self {
        let edges = graph.segments.iter();
        let edges = edges.map(|edge| (edge.ends, edge.feature.map_or(edge.marker, feature_marker)));
        let (segments, boundaries) = match graph.segments_bound_domain {
            true => (Vec::new(), edges.collect()),
            false => (edges.collect(), Vec::new()),
        };
        let polygons = graph.rings.chunk_by(|a, b| a.polygon == b.polygon).map(|rings| {
            (rings.iter().map(|ring| ring.points.clone().collect()).collect(), rings[0].feature)
        });
        Self {
            segments,
            boundaries,
            polygons: polygons.collect(),
            holes: graph.holes,
            regions: graph.regions.iter().map(|r| (r.point, r.attribute, r.max_area)).collect(),
            domain: Domain::Enclosed,
        }
    }
}

impl Linework {
    pub fn is_empty(&self) -> bool {
        self.segments.is_empty() && self.has_only_segments()
    }

    pub fn has_only_segments(&self) -> bool {
        !self.encloses() && self.holes.len() + self.regions.len() == 0
    }

    pub(crate) fn encloses(&self) -> bool {
        !(self.boundaries.is_empty() && self.polygons.is_empty())
    }

    /// Adds all of `more` but its domain.
    pub(crate) fn append(&mut self, more: Self) {
        self.segments.extend(more.segments);
        self.boundaries.extend(more.boundaries);
        self.polygons.extend(more.polygons);
        self.holes.extend(more.holes);
        self.regions.extend(more.regions);
    }

    /// The same edges, as breaklines that enclose nothing.
    pub(crate) fn flattened(&self) -> Self {
        let mut segments = [&self.segments[..], &self.boundaries].concat();
        for (rings, feature) in &self.polygons {
            for ring in rings {
                let sides = ring.iter().zip(ring.iter().cycle().skip(1));
                segments.extend(sides.map(|(&from, &to)| ([from, to], feature_marker(*feature))));
            }
        }
        Self { segments, ..Self::default() }
    }

    /// Adds all but the domain to `constraints`, in which point 0 of these is point `first`.
    pub fn add_to(&self, constraints: &mut Constraints, first: usize) {
        // A mesh with more points than this can number is refused before any is looked up.
        let place = move |point: u32| point.saturating_add(first as u32);
        for &(ends, marker) in &self.segments {
            constraints.add_segment(ends.map(place), marker);
        }
        for &(ends, marker) in &self.boundaries {
            constraints.add_boundary(ends.map(place), marker);
        }
        for (rings, feature) in &self.polygons {
            let rings = rings.iter().map(|ring| ring.iter().copied().map(place));
            constraints.add_polygon(rings, *feature);
        }
        for &hole in &self.holes {
            constraints.add_hole(hole);
        }
        for &(point, attribute, max_area) in &self.regions {
            constraints.add_region(point, attribute, max_area);
        }
    }

    pub fn to_constraints(&self) -> Constraints {
        let mut constraints = Constraints::new();
        self.add_to(constraints.set_domain(self.domain), 0);
        constraints
    }
}
