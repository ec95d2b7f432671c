//! A finished constrained mesh, as flat arrays.

use delone::StageCounts;
use rayon::prelude::*;

use crate::constraints::Segment;
use crate::geometry::{Scale, cross, dot};
use crate::origin::Origin;
use crate::recover::Owners;
use crate::topology::{CHUNK, NONE, Topology};
use crate::{Constraints, Defect, Error, Quality, Repairs};

/// The feature of a cell that is in no polygon.
pub const NO_FEATURE: u32 = u32::MAX;

/// A constrained Delaunay triangulation of a domain. It has at least one cell.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub(crate) points: Vec<[f64; 2]>,
    pub(crate) cells: Vec<[u32; 3]>,
    pub(crate) neighbors: Vec<[u32; 3]>,
    pub(crate) duplicates: Vec<[u32; 2]>,
    pub(crate) segments: Segments,
    pub(crate) attributes: Option<Vec<f64>>,
    pub(crate) features: Option<Vec<u32>>,
    pub(crate) origins: Vec<Origin>,
    pub(crate) repairs: Repairs,
    pub(crate) quality: Quality,
    pub(crate) stage_counts: Option<StageCounts>,
}

/// The walls that touch a cell.
#[derive(Clone, Debug, Default)]
pub(crate) struct Segments {
    ends: Vec<[u32; 2]>,
    markers: Vec<i32>,
    /// Where the sources of each begin, and where the last ones end.
    starts: Vec<usize>,
    sources: Vec<u32>,
}

impl Segments {
    pub fn new(topology: &Topology, owners: &Owners, given: &[Segment]) -> Self {
        let mut list = Self { starts: vec![0], ..Self::default() };
        let mut sources = Vec::new();
        for wall in &topology.walls {
            let Some(&side) = wall.sides.iter().find(|&&side| side != NONE) else { continue };
            sources.extend(owners.iter(wall.owners).filter(|&s| (s as usize) < given.len()));
            sources.sort_unstable();
            sources.dedup();
            let marker = sources.iter().map(|&s| given[s as usize].marker).find(|&m| m != 0);
            list.ends.push(topology.ends(side));
            list.markers.push(marker.unwrap_or(i32::from(wall.sides.contains(&NONE))));
            list.sources.append(&mut sources);
            list.starts.push(list.sources.len());
        }
        list
    }
}

impl Mesh {
    /// The input points, in their order and bit for bit, then the added ones.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.points
    }

    /// The number of input points, which is the index of the first added one.
    pub fn input_count(&self) -> usize {
        self.points.len() - self.origins.len()
    }

    /// The number of points, added ones included, that are not [duplicates](Self::duplicates).
    pub fn vertex_count(&self) -> usize {
        self.points.len() - self.duplicates.len()
    }

    /// The corners of each triangle, counter-clockwise.
    pub fn cells(&self) -> &[[u32; 3]] {
        &self.cells
    }

    /// For each cell, the cell opposite each of its corners, or [`NO_CELL`](crate::NO_CELL).
    pub fn neighbors(&self) -> &[[u32; 3]] {
        &self.neighbors
    }

    /// `[point, first]` for each input point that equals an earlier one, and is in no cell; sorted.
    pub fn duplicates(&self) -> &[[u32; 2]] {
        &self.duplicates
    }

    /// The edges that lie along input segments or on the boundary of the domain, each once. One on
    /// the boundary has its cell on the left.
    pub fn segments(&self) -> &[[u32; 2]] {
        &self.segments.ends
    }

    /// For each of [`segments`](Self::segments), the first marker other than 0 among its sources.
    /// Without one it is 1 on the boundary and 0 inside, as in Triangle.
    pub fn segment_markers(&self) -> &[i32] {
        &self.segments.markers
    }

    /// For each of [`segments`](Self::segments), the numbers of the input segments that run along
    /// it, in order: several where they overlap, and none on a bare edge of the convex hull.
    pub fn segment_sources(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        self.segments.starts.windows(2).map(|range| &self.segments.sources[range[0]..range[1]])
    }

    /// A marker for each point: the one `given` for it unless that is 0 or missing, or else the
    /// largest in magnitude among the [`segment_markers`](Self::segment_markers) at it.
    pub fn point_markers(&self, given: &[i32]) -> Vec<i32> {
        let mut markers = vec![0_i32; self.points.len()];
        for (ends, &marker) in self.segments().iter().zip(self.segment_markers()) {
            for slot in ends.map(|end| end as usize) {
                if marker.unsigned_abs() > markers[slot].unsigned_abs() {
                    markers[slot] = marker;
                }
            }
        }
        let pairs = markers[..self.input_count()].iter_mut().zip(given);
        pairs.filter(|(_, given)| **given != 0).for_each(|(marker, given)| *marker = *given);
        markers
    }

    /// The attribute of each cell's region, and 0 outside them all; `None` without regions.
    pub fn cell_attributes(&self) -> Option<&[f64]> {
        self.attributes.as_deref()
    }

    /// The feature number of each cell's polygon, or [`NO_FEATURE`]; `None` without polygons.
    pub fn cell_features(&self) -> Option<&[u32]> {
        self.features.as_deref()
    }

    /// Extends one value for each input point, such as z, to all the points.
    ///
    /// A point on a segment is interpolated along it, a crossing takes the mean of its two segments,
    /// and any other point is interpolated in the cell that it fell in. NaN stands for a missing
    /// value, and is left out of each mean.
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
        if values.len() != self.input_count() {
            return Err(Error::ValueCount { points: self.input_count(), values: values.len() });
        }
        let mut all = Vec::with_capacity(self.points.len());
        all.extend_from_slice(values);
        for origin in &self.origins {
            all.push(origin.value_at(self.points[all.len()], &self.points, &all));
        }
        Ok(all)
    }

    /// The smallest angle of any cell, in degrees. It takes a pass over the cells.
    pub fn min_angle(&self) -> f64 {
        let smallest = |cell: &[u32; 3]| {
            let points = cell.map(|corner| self.points[corner as usize]);
            let scale = Scale::of(&points);
            let tangent = |k: usize| {
                let [u, v] = [1, 2].map(|step| scale.vector(points[k], points[(k + step) % 3]));
                if dot(u, v) > 0.0 { cross(u, v).abs() / dot(u, v) } else { f64::INFINITY }
            };
            tangent(0).min(tangent(1)).min(tangent(2))
        };
        let tangents = self.cells.par_iter().with_min_len(CHUNK).map(smallest);
        tangents.reduce(|| f64::INFINITY, f64::min).atan().to_degrees()
    }

    /// Checks the cells as [`verify`](crate::verify()) does, and their neighbors too.
    ///
    /// # Errors
    ///
    /// A defect, of which an exact kernel leaves none against the constraints that it was given.
    pub fn verify(&self, constraints: &Constraints) -> Result<(), Defect> {
        crate::verify::check(&self.points, &self.cells, Some(&self.neighbors), constraints, 0.0)
    }

    /// What was done about dirty input.
    pub fn repairs(&self) -> &Repairs {
        &self.repairs
    }

    /// What refinement left undone.
    pub fn quality(&self) -> &Quality {
        &self.quality
    }

    /// The predicate calls of the first triangulation, if [counted](crate::Builder::delaunay).
    pub fn stage_counts(&self) -> Option<&StageCounts> {
        self.stage_counts.as_ref()
    }
}
