//! Segments, polygons, holes and regions as plain values, which a front end can show and store.

use delone::internal::Polygons;
use delone_control::{Control, Stop, memory};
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
    pub polygons: Polygons,
    /// The number of each polygon.
    pub features: Vec<u32>,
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

pub(crate) fn feature_marker(feature: u32) -> i32 {
    FIRST_FEATURE_MARKER.saturating_add_unsigned(feature)
}

impl Linework {
    pub(crate) fn of(graph: Graph, control: Control) -> Result<Self, Stop> {
        let corners: usize = graph.rings.iter().map(|ring| ring.points.len()).sum();
        let items = graph.segments.len() + graph.rings.len() + 2 * graph.regions.len();
        control.afford(0, 4 * corners + 20 * items)?;
        let edges = graph.segments.iter();
        let edges = edges.map(|edge| (edge.ends, edge.feature.map_or(edge.marker, feature_marker)));
        let (segments, boundaries) = match graph.segments_bound_domain {
            true => (Vec::new(), edges.collect()),
            false => (edges.collect(), Vec::new()),
        };
        let each = graph.rings.chunk_by(|a, b| a.polygon == b.polygon);
        let mut polygons = Polygons {
            corners: memory::with_room(corners)?,
            ring_sizes: graph.rings.iter().map(|ring| ring.points.len() as u32).collect(),
            ring_counts: each.clone().map(|rings| rings.len() as u32).collect(),
        };
        polygons.corners.extend(graph.rings.iter().flat_map(|ring| ring.points.clone()));
        Ok(Self {
            segments,
            boundaries,
            polygons,
            features: each.map(|rings| rings[0].feature).collect(),
            holes: graph.holes,
            regions: graph.regions.iter().map(|r| (r.point, r.attribute, r.max_area)).collect(),
            domain: Domain::Enclosed,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.segments.is_empty() && self.has_only_segments()
    }

    pub fn has_only_segments(&self) -> bool {
        !self.encloses() && self.holes.len() + self.regions.len() == 0
    }

    pub(crate) fn encloses(&self) -> bool {
        !(self.boundaries.is_empty() && self.features.is_empty())
    }

    fn edge_count(&self) -> usize {
        self.segments.len() + self.boundaries.len() + self.polygons.corners.len()
    }

    /// At least what it takes, in this form or as [`Constraints`].
    pub fn bytes(&self) -> usize {
        let seeds = self.holes.len() + self.regions.len();
        20 * self.edge_count() + 12 * self.polygons.ring_sizes.len() + 40 * seeds
    }

    /// Adds all of `more` but its domain.
    pub(crate) fn append(&mut self, more: Self) {
        self.segments.extend(more.segments);
        self.boundaries.extend(more.boundaries);
        self.polygons.corners.extend(more.polygons.corners);
        self.polygons.ring_sizes.extend(more.polygons.ring_sizes);
        self.polygons.ring_counts.extend(more.polygons.ring_counts);
        self.features.extend(more.features);
        self.holes.extend(more.holes);
        self.regions.extend(more.regions);
    }

    /// Splits each edge at the points that `stops` gives for its ends.
    pub(crate) fn lead_through<S: Iterator<Item = u32>>(&mut self, stops: impl Fn([u32; 2]) -> S) {
        for edges in [&mut self.segments, &mut self.boundaries] {
            for (ends @ [mut from, last], marker) in std::mem::take(edges) {
                for to in stops(ends).chain([last]) {
                    edges.push(([std::mem::replace(&mut from, to), to], marker));
                }
            }
        }
        let Polygons { corners, ring_sizes, .. } = &mut self.polygons;
        let given = std::mem::take(corners);
        let mut rest = &given[..];
        for size in ring_sizes {
            let (ring, start) =
                (rest.split_off(..*size as usize).unwrap_or_default(), corners.len());
            for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                corners.push(from);
                corners.extend(stops([from, to]));
            }
            *size = (corners.len() - start) as u32;
        }
    }

    /// The same edges, as breaklines that enclose nothing.
    pub(crate) fn flattened(&self, control: Control) -> Result<Self, Stop> {
        control.afford(0, self.bytes())?;
        let mut segments = memory::with_room(self.edge_count())?;
        segments.extend(self.segments.iter().chain(&self.boundaries));
        for (rings, &feature) in self.polygons.iter().zip(&self.features) {
            for ring in rings {
                let sides = ring.iter().zip(ring.iter().cycle().skip(1));
                segments.extend(sides.map(|(&from, &to)| ([from, to], feature_marker(feature))));
            }
        }
        Ok(Self { segments, ..Self::default() })
    }

    /// Adds all but the domain to `constraints`, in which point 0 of these is point `first`.
    pub fn add_to(
        &self,
        constraints: &mut Constraints,
        first: usize,
        control: Control,
    ) -> Result<(), Stop> {
        // Its lists grow by doubling.
        control.afford(0, 2 * (self.bytes() + 20 * constraints.segment_count()))?;
        // A mesh with more points than this can number is refused before any is looked up.
        let place = move |point: u32| point.saturating_add(first as u32);
        for &(ends, marker) in &self.segments {
            constraints.add_segment(ends.map(place), marker);
        }
        for &(ends, marker) in &self.boundaries {
            constraints.add_boundary(ends.map(place), marker);
        }
        for (rings, &feature) in self.polygons.iter().zip(&self.features) {
            constraints.add_polygon(rings.map(|ring| ring.iter().copied().map(place)), feature);
        }
        for &hole in &self.holes {
            constraints.add_hole(hole);
        }
        for &(point, attribute, max_area) in &self.regions {
            constraints.add_region(point, attribute, max_area);
        }
        Ok(())
    }

    pub fn to_constraints(&self, control: Control) -> Result<Constraints, Stop> {
        let mut constraints = Constraints::new();
        self.add_to(constraints.set_domain(self.domain), 0, control)?;
        Ok(constraints)
    }
}
