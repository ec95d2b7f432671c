//! The options of a mesh, and the order of the steps that make one.

use std::borrow::Cow;

use crate::constraints::Segment;
use crate::domain::{Face, Survey};
use crate::geometry::Point;
use crate::mesh::Segments;
use crate::origin::Origins;
use crate::recover::{Owners, Recovery};
use crate::refine::{self, Bounds};
use crate::topology::{GHOST, MAX_POINTS, NONE, Topology};
use crate::{Constraints, Error, Mesh, NO_FEATURE, Quality, Repairs};

/// The options of a mesh. For a number of threads, call it inside a [`rayon::ThreadPool`].
///
/// ```
/// use delone_meshing::{Builder, Constraints};
///
/// let square = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
/// let finer_to_the_left = |[x, _]: [f64; 2]| 0.02 + 0.2 * x;
/// let builder = Builder::new().min_angle(28.0).size(&finer_to_the_left);
/// let mesh = builder.triangulate(&square, &Constraints::new())?;
/// assert!(mesh.points().iter().filter(|[x, _]| *x == 0.0).count() > 30);
/// # Ok::<(), delone_meshing::Error>(())
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Builder<'a> {
    delaunay: delone::Builder<'a>,
    bounds: Bounds<'a>,
    budget: usize,
}

impl Default for Builder<'_> {
    fn default() -> Self {
        let bounds = Bounds { min_angle: 0.0, max_area: f64::INFINITY, size: None };
        Self { delaunay: delone::Builder::new(), bounds, budget: Self::DEFAULT_BUDGET }
    }
}

impl<'a> Builder<'a> {
    /// The largest [`min_angle`](Self::min_angle), in degrees.
    pub const MAX_MIN_ANGLE: f64 = 35.0;

    /// The default of [`max_added_points`](Self::max_added_points).
    pub const DEFAULT_BUDGET: usize = 20_000_000;

    /// The defaults: no refinement but what the regions ask for.
    pub fn new() -> Self {
        Self::default()
    }

    /// The options of the first, unconstrained triangulation: its kernel and its counts of stages.
    /// The steps after it always use the `fast` kernel.
    pub fn delaunay(self, delaunay: delone::Builder<'a>) -> Self {
        Self { delaunay, ..self }
    }

    /// Refines until no angle is below `degrees`, except in [sharp corners](Quality).
    pub fn min_angle(self, degrees: f64) -> Self {
        Self { bounds: Bounds { min_angle: degrees, ..self.bounds }, ..self }
    }

    /// Refines until no cell is larger than `area`. A region may have a smaller limit.
    pub fn max_area(self, area: f64) -> Self {
        Self { bounds: Bounds { max_area: area, ..self.bounds }, ..self }
    }

    /// Refines until no cell has an edge longer than `size` gives at its centroid.
    pub fn size(self, size: &'a (dyn Fn([f64; 2]) -> f64 + Sync)) -> Self {
        Self { bounds: Bounds { size: Some(size), ..self.bounds }, ..self }
    }

    /// Gives up with [`Error::OverBudget`] rather than add more points, at crossings and by
    /// refinement together.
    pub fn max_added_points(self, budget: usize) -> Self {
        Self { budget, ..self }
    }

    /// [`triangulate`](crate::triangulate) with these options.
    ///
    /// # Errors
    ///
    /// Besides those: a bound is out of range, or the budget of points runs out.
    pub fn triangulate<'p>(
        &self,
        points: impl Into<Cow<'p, [[f64; 2]]>>,
        constraints: &Constraints,
    ) -> Result<Mesh, Error> {
        self.build(points.into(), constraints)
    }

    fn build(&self, points: Cow<[Point]>, constraints: &Constraints) -> Result<Mesh, Error> {
        let inputs = points.len();
        constraints.check(inputs)?;
        self.bounds.check(constraints)?;
        if inputs > MAX_POINTS {
            return Err(delone::Error::TooLarge { max_cells: 2 * MAX_POINTS }.into());
        }
        let delaunay = self.delaunay.triangulate(points)?;
        if delaunay.weights().is_some() {
            return Err(Error::Weighted);
        } else if delaunay.cells().is_empty() {
            return Err(Error::Collinear);
        }
        let mut topology = Topology::new(&delaunay);
        let duplicates = delaunay.duplicates().to_vec();
        let stage_counts = delaunay.stage_counts().cloned();
        drop(delaunay);
        if !topology.has_convex_hull() {
            return Err(delone::Error::Inconsistent.into());
        }

        let refines = self.bounds.ask_anything(constraints);
        let (mut origins, mut repairs) = (Origins::new(inputs, self.budget), Repairs::default());
        let segments = merged(&constraints.segments, &duplicates);
        let mut recovery = Recovery::new(&mut topology, &mut origins, &mut repairs, segments);
        recovery.joins_near_misses = refines;
        recovery.insert_segments()?;
        if constraints.fills_hull() {
            recovery.enclose_hull();
        }
        if refines {
            recovery.absorb_slivers();
        }
        let (segments, owners) = recovery.finish();

        let has_seeds = !(constraints.holes.is_empty() && constraints.regions.is_empty());
        let (faces, mut labels) = if refines || has_seeds || constraints.has_bounds() {
            let topology = &topology;
            Survey { topology, constraints, segments: &segments, owners: &owners }
                .faces(&mut repairs)
        } else {
            let label = |corners: &[u32; 3]| if corners.contains(&GHOST) { NONE } else { 0 };
            (vec![Face::default()], topology.corners.iter().map(label).collect())
        };
        topology.retain(&mut labels);
        if labels.is_empty() {
            return Err(Error::EmptyDomain);
        }
        count_walls(&topology, &owners, constraints.segments.len(), &mut repairs);
        if has_seeds || constraints.has_bounds() {
            repairs.points_outside = unused_count(&topology, inputs) - duplicates.len();
        }

        let region = |face: &Face| face.region.map(|region| constraints.regions[region as usize]);
        let quality = if refines {
            let limits: Vec<_> = faces.iter().map(|face| region(face)?.max_area).collect();
            refine::refine(&mut topology, &mut labels, &mut origins, self.bounds, &limits)?
        } else {
            Quality::default()
        };

        let faces = || labels.iter().map(|&label| &faces[label as usize]);
        let attribute = |face| region(face).map_or(0.0, |region| region.attribute);
        let feature =
            |face: &Face| face.polygon.map_or(NO_FEATURE, |p| constraints.features[p as usize]);
        let segments = Segments::new(&topology, &owners, &constraints.segments);
        let (points, cells, neighbors) = topology.into_arrays();
        Ok(Mesh {
            points,
            cells,
            neighbors,
            duplicates,
            segments,
            attributes: (!constraints.regions.is_empty()).then(|| faces().map(attribute).collect()),
            features: (!constraints.features.is_empty()).then(|| faces().map(feature).collect()),
            origins: origins.list,
            repairs,
            quality,
            stage_counts,
        })
    }
}

/// `segments`, with each end moved to the first of the points equal to it.
fn merged(segments: &[Segment], duplicates: &[[u32; 2]]) -> Vec<Segment> {
    let first = |end: u32| {
        duplicates.binary_search_by_key(&end, |pair| pair[0]).map_or(end, |k| duplicates[k][1])
    };
    segments.iter().map(|&segment| Segment { ends: segment.ends.map(first), ..segment }).collect()
}

/// Counts the shared walls, and which of the `given` segments lost a wall with the outside.
fn count_walls(topology: &Topology, owners: &Owners, given: usize, repairs: &mut Repairs) {
    let mut is_outside = vec![false; given];
    for wall in &topology.walls {
        let segments = || owners.iter(wall.owners).filter(|&segment| (segment as usize) < given);
        repairs.overlaps += usize::from(segments().nth(1).is_some());
        if wall.sides == [NONE; 2] {
            segments().for_each(|segment| is_outside[segment as usize] = true);
        }
    }
    repairs.segments_outside = is_outside.iter().filter(|&&is_outside| is_outside).count();
}

fn unused_count(topology: &Topology, inputs: usize) -> usize {
    let mut is_used = vec![false; topology.points.len()];
    topology.corners.as_flattened().iter().for_each(|&corner| is_used[corner as usize] = true);
    is_used[..inputs].iter().filter(|&&is_used| !is_used).count()
}
