//! A constrained mesh, and the flat arrays that users read of it.

use std::collections::HashMap;
use std::sync::OnceLock;

use delone::StageCounts;
use delone::internal::{Copies, Landmarks};
use delone_control::{CHUNK, Control, Stop, default_float_mode, tasks};
use delone_topology::{Topology, VertexId};

use super::constraints::Constraints;
use super::geometry::{Scale, cross, dot};
use super::listing::Listing;
use super::origin::Origin;
use super::plan::Plan;
use super::summary::{Quality, Repairs};
use crate::error::Error;

/// A constrained Delaunay triangulation of a domain. It has at least one cell.
///
/// After an edit, each list but [`points`](Self::points) and [`cells`](Self::cells) is made again
/// when it is next asked for, in a pass over the mesh.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub(super) plan: Plan,
    pub(super) listing: Listing,
    pub(super) quality: Quality,
    pub(super) stage_counts: Option<StageCounts>,
    /// For queries while the plan is trimmed.
    pub(super) closed: OnceLock<Topology<3>>,
    pub(super) landmarks: Landmarks<3>,
    /// Kept while the plan is closed.
    pub(super) ledger: Ledger,
}

/// What edits look up, to keep their cost local.
#[derive(Clone, Debug, Default)]
pub(super) struct Ledger {
    pub copies: Copies,
    /// How many segments end at each point that any does.
    pub ends: HashMap<u32, i32>,
    /// The size of the lists of constraints and owners when nothing in them was stale.
    pub size: usize,
}

impl Ledger {
    pub fn is_end(&self, point: VertexId) -> bool {
        self.ends.get(&point.0).is_some_and(|&count| count > 0)
    }

    pub fn count_ends(&mut self, segments: impl IntoIterator<Item = [u32; 2]>, change: i32) {
        segments.into_iter().flatten().for_each(|end| *self.ends.entry(end).or_default() += change);
    }
}

impl Mesh {
    /// The mesh of a trimmed plan.
    pub(super) fn new(
        mut plan: Plan,
        quality: Quality,
        stage_counts: Option<StageCounts>,
        control: Control,
    ) -> Result<Self, Error> {
        plan.topology.lift_constraints();
        let listing = Listing::default();
        listing.complete(&plan, control)?;
        Ok(Self {
            plan,
            listing,
            quality,
            stage_counts,
            closed: OnceLock::new(),
            landmarks: Landmarks::default(),
            ledger: Ledger::default(),
        })
    }

    /// Makes now, under `control`, the lists that an edit has left to their first use.
    #[doc(hidden)]
    pub fn complete(&self, control: Control) -> Result<(), Stop> {
        self.listing.complete(&self.plan, control)
    }

    /// The input points, in their order and bit for bit, then the added and the inserted ones.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.plan.points.at
    }

    /// The number of input points, which is the index of the first added one.
    pub fn input_count(&self) -> usize {
        self.plan.points.inputs
    }

    /// The number of points, added ones included, that are not [duplicates](Self::duplicates) or
    /// [removed](Self::removed).
    pub fn vertex_count(&self) -> usize {
        self.points().len() - self.duplicates().len() - self.removed().len()
    }

    /// The corners of each triangle, counter-clockwise.
    pub fn cells(&self) -> &[[u32; 3]] {
        &self.plan.topology.cells()[..self.plan.inside]
    }

    /// For each cell, the cell opposite each of its corners, or [`NO_CELL`](crate::NO_CELL).
    pub fn neighbors(&self) -> &[[u32; 3]] {
        Control::heedless(|control| self.listing.neighbors(&self.plan, control))
    }

    /// `[point, first]` for each point that equals one that came before it, and is in no cell; sorted.
    pub fn duplicates(&self) -> &[[u32; 2]] {
        &self.plan.points.duplicates
    }

    /// The points that edits have taken out; sorted. An input point keeps its index and its
    /// coordinates for good. Any other gives its index to a later point, once no added point gets
    /// its values from it.
    pub fn removed(&self) -> &[u32] {
        &self.plan.points.removed
    }

    /// The constraints that it was built with, as edits have changed them. The point of a hole or a
    /// region that lay on a boundary is moved a few ulps, to the side that it was taken to mean.
    pub fn constraints(&self) -> &Constraints {
        &self.plan.constraints
    }

    /// The edges that lie along input segments or on the boundary of the domain, each once. One on
    /// the boundary has its cell on the left.
    pub fn segments(&self) -> &[[u32; 2]] {
        &self.listing.segments(&self.plan).ends
    }

    /// For each of [`segments`](Self::segments), the first marker other than 0 among its sources.
    /// Without one it is 1 on the boundary and 0 inside, as in Triangle.
    pub fn segment_markers(&self) -> &[i32] {
        &self.listing.segments(&self.plan).markers
    }

    /// For each of [`segments`](Self::segments), the numbers of the input segments that run along
    /// it, in order: several where they overlap, and none on a bare edge of the convex hull.
    pub fn segment_sources(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        let sources = self.listing.sources(&self.plan);
        sources.starts.windows(2).map(|range| &sources.numbers[range[0]..range[1]])
    }

    /// Those of [`segments`](Self::segments) that have any source.
    #[doc(hidden)]
    pub fn segments_with_sources(&self) -> impl Iterator<Item = [u32; 2]> {
        let segments = self.listing.segments(&self.plan);
        let pairs = segments.ends.iter().zip(&segments.owners);
        pairs.filter(|pair| self.plan.owners.segments(*pair.1).next().is_some()).map(|pair| *pair.0)
    }

    /// A marker for each point: the one `given` for an input or inserted point unless that is 0 or missing, or else the
    /// largest in magnitude among the [`segment_markers`](Self::segment_markers) at it.
    pub fn point_markers(&self, given: &[i32]) -> Vec<i32> {
        let mut markers = vec![0_i32; self.points().len()];
        for (ends, &marker) in self.segments().iter().zip(self.segment_markers()) {
            for slot in ends.map(|end| end as usize) {
                if marker.unsigned_abs() > markers[slot].unsigned_abs() {
                    markers[slot] = marker;
                }
            }
        }
        for (point, (marker, &given)) in (0..).map(VertexId).zip(markers.iter_mut().zip(given)) {
            if given != 0 && self.plan.points.origin(point).is_none_or(|o| *o == Origin::Inserted) {
                *marker = given;
            }
        }
        markers
    }

    /// The attribute of each cell's region, and 0 outside them all; `None` without regions.
    pub fn cell_attributes(&self) -> Option<&[f64]> {
        Control::heedless(|control| self.listing.attributes(&self.plan, control))
    }

    /// The feature number of each cell's polygon, or [`NO_FEATURE`](crate::NO_FEATURE); `None` without polygons.
    pub fn cell_features(&self) -> Option<&[u32]> {
        Control::heedless(|control| self.listing.features(&self.plan, control))
    }

    /// Extends one value for each input point, such as z, to all the points.
    ///
    /// A point on a segment is interpolated along it, a crossing takes the mean of its two segments,
    /// and any other point is interpolated in the cell that it fell in. NaN stands for a missing
    /// value, and is left out of each mean. [Inserted](Self::insert) points are missing; where there
    /// are any, use [`fill_in`](Self::fill_in).
    ///
    /// ```
    /// use delone_meshing::{Builder, Constraints};
    ///
    /// let square = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    /// let mesh = Builder::new().max_area(0.01).triangulate(&square, &Constraints::new())?;
    /// let z = mesh.interpolate(&[0.0, 1.0, 3.0, 2.0])?;
    /// assert!(mesh.points().iter().zip(z).all(|([x, y], z)| (x + 2.0 * y - z).abs() < 1e-14));
    /// # Ok::<(), delone_meshing::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::ValueCount`] unless there is one value for each input point.
    pub fn interpolate(&self, values: &[f64]) -> Result<Vec<f64>, Error> {
        default_float_mode!(self.interpolate(values));
        if values.len() != self.input_count() {
            return Err(Error::ValueCount { points: self.input_count(), values: values.len() });
        }
        let mut all = values.to_vec();
        all.resize(self.points().len(), f64::NAN);
        self.plan
            .points
            .fill_in(&mut all, (values.len() as u32..self.points().len() as u32).map(VertexId));
        Ok(all)
    }

    /// Among one value for each of [`points`](Self::points), sets those of the added `points` as
    /// [`interpolate`](Self::interpolate) would, from the others. It carries a solution over to the
    /// points that [`Builder::refine`](crate::Builder::refine) returns. Input and inserted points keep
    /// their values.
    ///
    /// # Errors
    ///
    /// There is not one value for each point, or one of `points` does not exist.
    pub fn fill_in(&self, values: &mut [f64], points: &[u32]) -> Result<(), Error> {
        default_float_mode!(self.fill_in(values, points));
        if values.len() != self.points().len() {
            return Err(Error::PointValueCount {
                points: self.points().len(),
                values: values.len(),
            });
        } else if let Some(&point) = points.iter().find(|&&point| point as usize >= values.len()) {
            return Err(Error::AbsentPoint { point });
        }
        self.plan.points.fill_in(values, points.iter().copied().map(VertexId));
        Ok(())
    }

    /// The smallest angle of any cell, in degrees. It takes a pass over the cells.
    pub fn min_angle(&self) -> f64 {
        default_float_mode!(self.min_angle());
        let smallest = |cell: &[u32; 3]| {
            let points = cell.map(|corner| self.points()[corner as usize]);
            let scale = Scale::of(&points);
            let tangent = |k: usize| {
                let [u, v] = [1, 2].map(|step| scale.vector(points[k], points[(k + step) % 3]));
                if dot(u, v) > 0.0 { cross(u, v).abs() / dot(u, v) } else { f64::INFINITY }
            };
            tangent(0).min(tangent(1)).min(tangent(2))
        };
        let least = |cells: &[[u32; 3]]| cells.iter().map(smallest).fold(f64::INFINITY, f64::min);
        let tangents = tasks::map(self.cells().chunks(CHUNK), least);
        tangents.into_iter().fold(f64::INFINITY, f64::min).atan().to_degrees()
    }

    /// What was done about dirty input.
    pub fn repairs(&self) -> &Repairs {
        self.listing.repairs(&self.plan)
    }

    /// What the last refinement left undone. An edit clears it.
    pub fn quality(&self) -> &Quality {
        &self.quality
    }

    /// The predicate calls of the first triangulation, if [counted](crate::Builder::delaunay).
    pub fn stage_counts(&self) -> Option<&StageCounts> {
        self.stage_counts.as_ref()
    }
}
