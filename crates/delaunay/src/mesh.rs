//! The topology of a finished triangulation.

use std::sync::OnceLock;

use rayon::prelude::*;

use crate::StageCounts;
use crate::cells::Cells;
use crate::edit::Ledger;
use crate::geometry::outward_face;
use crate::memory::CHUNK;
use crate::query::Lookup;

/// The neighbour of a cell across a face of the hull.
pub const NO_CELL: u32 = u32::MAX;

/// Cells with `N` corners, as flat arrays of input indices, without coordinates.
#[derive(Clone, Debug)]
pub struct Mesh<const N: usize> {
    pub(crate) cells: Vec<[u32; N]>,
    pub(crate) neighbors: Vec<[u32; N]>,
    pub(crate) dimension: Option<usize>,
    pub(crate) vertex_count: usize,
    pub(crate) duplicates: Vec<[u32; 2]>,
    pub(crate) hidden: Vec<u32>,
    pub(crate) removed: Vec<u32>,
    pub(crate) stage_counts: Option<StageCounts>,
    /// The flattened hull faces, listed on first use.
    pub(crate) hull: OnceLock<Vec<u32>>,
    pub(crate) lookup: Lookup<N>,
    pub(crate) ledger: Ledger<N>,
}

/// What `slot` holds, made on first use.
pub(crate) fn cached<T>(slot: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    // Made outside the lock: a thread that waits in rayon may run another caller of this.
    slot.get().unwrap_or_else(|| {
        let value = make();
        slot.get_or_init(|| value)
    })
}

impl<const N: usize> Mesh<N> {
    /// The mesh of `point_count` points, from finished `cells` and the points left out of them.
    pub(crate) fn new(
        cells: Cells<N>,
        dimension: Option<usize>,
        point_count: usize,
        mut duplicates: Vec<[u32; 2]>,
        mut hidden: Vec<u32>,
    ) -> Self {
        duplicates.par_sort_unstable();
        hidden.par_sort_unstable();
        Self {
            cells: cells.corners,
            neighbors: cells.links,
            dimension,
            vertex_count: point_count - duplicates.len() - hidden.len(),
            duplicates,
            hidden,
            removed: Vec::new(),
            stage_counts: None,
            hull: OnceLock::new(),
            lookup: Lookup::default(),
            ledger: Ledger::default(),
        }
    }

    /// The corners of each cell. Triangles run counter-clockwise; a tetrahedron abcd has
    /// det(b − a, c − a, d − a) > 0.
    pub fn cells(&self) -> &[[u32; N]] {
        &self.cells
    }

    /// For each cell, the cell opposite each of its corners, or [`NO_CELL`].
    pub fn neighbors(&self) -> &[[u32; N]] {
        &self.neighbors
    }

    /// The dimension of the space that the points span: 0 for one point, 1 for a line, and so on;
    /// `None` without points. There are cells exactly when it is `N - 1`.
    pub fn dimension(&self) -> Option<usize> {
        self.dimension
    }

    /// The number of points that are not [duplicates](Self::duplicates), [hidden](Self::hidden) or
    /// [removed](Self::removed).
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// `[point, first]` for each point that equals an earlier one, and is in no cell; sorted.
    /// 0.0 equals -0.0. Weighted points are equal if their weights are too.
    pub fn duplicates(&self) -> &[[u32; 2]] {
        &self.duplicates
    }

    /// The weighted points that heavier neighbours leave without a cell; sorted.
    pub fn hidden(&self) -> &[u32] {
        &self.hidden
    }

    /// The points that edits have taken out; sorted. They keep their indices and coordinates.
    pub fn removed(&self) -> &[u32] {
        &self.removed
    }

    /// The predicate calls of the build, if [counted](crate::Builder::count_stages).
    pub fn stage_counts(&self) -> Option<&StageCounts> {
        self.stage_counts.as_ref()
    }

    /// The hull faces, where `D` is `N - 1`.
    pub(crate) fn hull_faces<const D: usize>(&self) -> &[[u32; D]] {
        cached(&self.hull, || self.list_hull::<D>().into_flattened()).as_chunks().0
    }

    fn list_hull<const D: usize>(&self) -> Vec<[u32; D]> {
        let cells = self.cells.par_iter().zip(&self.neighbors).with_min_len(CHUNK);
        let mut faces: Vec<[u32; D]> = cells
            .filter(|(_, neighbors)| neighbors.contains(&NO_CELL))
            .flat_map_iter(|(cell, neighbors)| {
                (0..N)
                    .filter(|&corner| neighbors[corner] == NO_CELL)
                    .map(|corner| outward_face(cell, corner))
            })
            .collect();
        if D == 3 {
            return faces;
        }
        faces.par_sort_unstable();
        let next = |edge: &[u32; D]| faces.get(faces.partition_point(|e| e[0] < edge[1])).copied();
        std::iter::successors(faces.first().copied(), next).take(faces.len()).collect()
    }
}

impl Mesh<3> {
    /// The edges of the convex hull, counter-clockwise from its smallest index. Points along a
    /// straight side are on it.
    pub fn hull(&self) -> &[[u32; 2]] {
        self.hull_faces()
    }
}

impl Mesh<4> {
    /// The triangles of the convex hull, counter-clockwise as seen from outside.
    pub fn hull(&self) -> &[[u32; 3]] {
        self.hull_faces()
    }
}
