//! What a mesh must hold and cover, as plain values over the indices of its points.

use std::ops::Range;

use crate::error::Error;

/// Segments, polygons, holes and regions, and the [`Domain`] that they describe.
///
/// Segments are numbered from 0 in the order in which they are added, the sides of polygons among
/// them. A marker is any number to find again in [`Mesh::segment_markers`]; 0 is none.
///
/// ```
/// use delone_meshing::Constraints;
///
/// let points = [[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]];
/// let mut square = Constraints::new();
/// for side in [[0, 1], [1, 2], [2, 3], [3, 0]] {
///     square.add_boundary(side, 7);
/// }
/// square.add_segment([0, 2], 0).add_segment([1, 3], 0).add_region([1.0, 0.5], 2.5, None);
///
/// let mesh = delone_meshing::triangulate(&points, &square)?;
/// assert_eq!(mesh.points()[4], [1.0, 1.0]);
/// assert_eq!(mesh.cell_attributes(), Some(&[2.5; 4][..]));
/// # Ok::<(), delone_meshing::Error>(())
/// ```
///
/// [`Mesh::segment_markers`]: crate::Mesh::segment_markers
#[derive(Clone, Debug, Default)]
pub struct Constraints {
    pub(super) segments: Vec<Segment>,
    /// How many of the segments are barriers.
    pub(super) barriers: usize,
    pub(super) rings: Vec<Ring>,
    /// The feature number of each polygon.
    pub(super) features: Vec<u32>,
    pub(super) holes: Vec<[f64; 2]>,
    pub(super) regions: Vec<Region>,
    pub(super) domain: Domain,
}

/// The part of the plane that a mesh covers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Domain {
    /// The polygons and what the boundaries enclose, less the holes. Where there are neither
    /// polygons nor boundaries, the convex hull.
    #[default]
    Enclosed,
    /// The whole convex hull of the points, holes included.
    ConvexHull,
    /// The convex hull less the holes, as Triangle's `-c` gives.
    ConvexHullLessHoles,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub ends: [u32; 2],
    pub marker: i32,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Breakline,
    Boundary,
    /// A side of the ring with this number.
    Side(u32),
    /// Taken out by an edit. It keeps the numbers of the others, and both its ends are 0.
    Removed,
}

impl Role {
    /// Whether holes and regions end at it.
    pub fn is_barrier(self) -> bool {
        matches!(self, Self::Boundary | Self::Side(_))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Ring {
    pub polygon: u32,
    pub is_hole: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Region {
    pub point: [f64; 2],
    pub attribute: f64,
    pub max_area: Option<f64>,
}

impl Constraints {
    /// No constraints: the domain is the convex hull.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a segment that only holds an edge, as a breakline does. It encloses nothing, and holes
    /// and regions spread across it.
    pub fn add_segment(&mut self, ends: [u32; 2], marker: i32) -> &mut Self {
        self.segments.push(Segment { ends, marker, role: Role::Breakline });
        self
    }

    /// Adds a segment that also bounds the domain, its holes and its regions, as those of a `.poly`
    /// file do. What can be reached from far away without crossing one is outside.
    pub fn add_boundary(&mut self, ends: [u32; 2], marker: i32) -> &mut Self {
        self.segments.push(Segment { ends, marker, role: Role::Boundary });
        self.barriers += 1;
        self
    }

    /// Adds a polygon: its outline, then its holes, each in either winding and closed by a side
    /// from its last point to its first. Its cells get the number `feature`.
    ///
    /// A ring that crosses itself holds what it surrounds an odd number of times. Where polygons
    /// overlap, the first one gives the number.
    pub fn add_polygon(
        &mut self,
        rings: impl IntoIterator<Item = impl IntoIterator<Item = u32>>,
        feature: u32,
    ) -> &mut Self {
        let polygon = self.features.len() as u32;
        self.features.push(feature);
        for (position, ring) in rings.into_iter().enumerate() {
            let role = Role::Side(self.rings.len() as u32);
            self.rings.push(Ring { polygon, is_hole: position > 0 });
            let mut ring = ring.into_iter();
            let Some(first) = ring.next() else { continue };
            let mut from = first;
            for to in ring.chain([first]) {
                self.segments.push(Segment { ends: [from, to], marker: 0, role });
                self.barriers += 1;
                from = to;
            }
        }
        self
    }

    /// Removes what surrounds `point`, as far as the nearest boundaries and sides of polygons.
    pub fn add_hole(&mut self, point: [f64; 2]) -> &mut Self {
        self.holes.push(point);
        self
    }

    /// Gives an attribute, and perhaps a largest area, to the cells that surround `point`, as far
    /// as the nearest boundaries and sides of polygons. Of two regions in one place, the last wins.
    pub fn add_region(
        &mut self,
        point: [f64; 2],
        attribute: f64,
        max_area: Option<f64>,
    ) -> &mut Self {
        self.regions.push(Region { point, attribute, max_area });
        self
    }

    /// Chooses what the mesh covers.
    pub fn set_domain(&mut self, domain: Domain) -> &mut Self {
        self.domain = domain;
        self
    }

    /// The number of segments so far, which is the number that the next one gets.
    pub fn segment_count(&self) -> usize {
        self.segments.len()
    }

    /// The number and the ends of each segment that is not removed.
    #[doc(hidden)]
    pub fn ends(&self) -> impl Iterator<Item = (u32, [u32; 2])> {
        self.live().map(|(number, segment)| (number as u32, segment.ends))
    }

    pub(super) fn bytes(&self) -> usize {
        let seeds = size_of_val(&self.holes[..]) + size_of_val(&self.regions[..]);
        size_of_val(&self.segments[..]) + 12 * self.rings.len() + seeds
    }

    /// Whether the domain reaches to the convex hull.
    pub(super) fn fills_hull(&self) -> bool {
        self.domain != Domain::Enclosed || self.barriers == 0
    }

    /// Whether nothing here decides about the domain, which is then the hull, in one zone.
    pub(super) fn is_bare_hull(&self) -> bool {
        self.barriers == 0
            && self.holes.is_empty()
            && self.regions.is_empty()
            && self.features.is_empty()
    }

    /// The segments that are not removed, with their numbers.
    pub(super) fn live(&self) -> impl Iterator<Item = (usize, &Segment)> {
        self.segments.iter().enumerate().filter(|(_, segment)| segment.role != Role::Removed)
    }

    pub(super) fn remove_segment(&mut self, number: usize) {
        self.barriers -= usize::from(self.segments[number].role.is_barrier());
        self.segments[number] = Segment { ends: [0; 2], marker: 0, role: Role::Removed };
    }

    /// Adds all of `more` but its domain, and returns the numbers that its segments get.
    pub(super) fn append(&mut self, more: &Self) -> Range<usize> {
        let (first, rings, polygons) =
            (self.segments.len(), self.rings.len() as u32, self.features.len() as u32);
        self.segments.extend(more.segments.iter().map(|&segment| match segment.role {
            Role::Side(ring) => Segment { role: Role::Side(rings + ring), ..segment },
            _ => segment,
        }));
        self.rings.extend(
            more.rings.iter().map(|&ring| Ring { polygon: polygons + ring.polygon, ..ring }),
        );
        self.barriers += more.barriers;
        self.features.extend(&more.features);
        self.holes.extend(&more.holes);
        self.regions.extend(&more.regions);
        first..self.segments.len()
    }

    pub(super) fn check(&self, points: usize) -> Result<(), Error> {
        for (segment, Segment { ends, .. }) in self.live() {
            if let Some(point) = ends.iter().map(|&end| end as usize).find(|&end| end >= points) {
                return Err(Error::NoSuchPoint { segment, point, points });
            }
        }
        let is_finite = |point: &[f64; 2]| point.iter().all(|x| x.is_finite());
        if let Some(hole) = self.holes.iter().position(|point| !is_finite(point)) {
            return Err(Error::NonFiniteHole { hole });
        }
        if let Some(region) = self.regions.iter().position(|region| !is_finite(&region.point)) {
            return Err(Error::NonFiniteRegion { region });
        }
        Ok(())
    }
}
