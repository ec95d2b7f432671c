//! What a mesh must hold and cover, as plain values over the indices of its points.

use crate::Error;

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
    pub(crate) segments: Vec<Segment>,
    pub(crate) rings: Vec<Ring>,
    /// The feature number of each polygon.
    pub(crate) features: Vec<u32>,
    pub(crate) holes: Vec<[f64; 2]>,
    pub(crate) regions: Vec<Region>,
    pub(crate) domain: Domain,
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
pub(crate) struct Segment {
    pub ends: [u32; 2],
    pub marker: i32,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Breakline,
    Boundary,
    /// A side of the ring with this number.
    Side(u32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ring {
    pub polygon: u32,
    pub is_hole: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Region {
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

    /// Whether the domain reaches to the convex hull.
    pub(crate) fn fills_hull(&self) -> bool {
        self.domain != Domain::Enclosed || !self.has_bounds()
    }

    pub(crate) fn has_bounds(&self) -> bool {
        self.segments.iter().any(|segment| segment.role != Role::Breakline)
    }

    pub(crate) fn check(&self, points: usize) -> Result<(), Error> {
        for (segment, Segment { ends, .. }) in self.segments.iter().enumerate() {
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
