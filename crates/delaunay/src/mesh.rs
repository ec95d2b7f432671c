//! The topology of a finished triangulation.

use std::sync::OnceLock;

use delone_control::{CHUNK, tasks};
use delone_topology::{NO_CELL, Topology, outward_face};

use crate::hubs::Hubs;
use crate::landmarks::Landmarks;
use crate::ledger::Ledger;
use crate::stats::StageCounts;

/// Cells with `N` corners, as flat arrays of input indices, without coordinates.
#[derive(Clone, Debug)]
pub struct Mesh<const N: usize> {
    pub(crate) topology: Topology<N>,
    pub(crate) dimension: Option<usize>,
    pub(crate) vertex_count: usize,
    pub(crate) duplicates: Vec<[u32; 2]>,
    pub(crate) hidden: Vec<u32>,
    pub(crate) removed: Vec<u32>,
    pub(crate) stage_counts: Option<StageCounts>,
    /// The flattened hull faces, listed on first use.
    pub(crate) hull: OnceLock<Vec<u32>>,
    pub(crate) landmarks: Landmarks<N>,
    pub(crate) hubs: Hubs<N>,
    pub(crate) completion: OnceLock<Box<Completion<N>>>,
    pub(crate) ledger: Ledger<N>,
}

/// Points that span too few dimensions, followed by enough others to make cells. Every cell has all
/// of those, so the edges among the true points are the Delaunay edges within their line or plane.
#[derive(Clone, Debug)]
pub(crate) struct Completion<const N: usize> {
    pub coordinates: Vec<f64>,
    pub weights: Option<Vec<f64>>,
    pub mesh: Mesh<N>,
}

impl<const N: usize> Mesh<N> {
    /// The mesh of `point_count` points, from its cells and the points left out of them.
    pub(crate) fn new(
        topology: Topology<N>,
        dimension: Option<usize>,
        point_count: usize,
        mut duplicates: Vec<[u32; 2]>,
        mut hidden: Vec<u32>,
    ) -> Self {
        tasks::sort(&mut duplicates);
        tasks::sort(&mut hidden);
        Self {
            topology,
            dimension,
            vertex_count: point_count - duplicates.len() - hidden.len(),
            duplicates,
            hidden,
            removed: Vec::new(),
            stage_counts: None,
            hull: OnceLock::new(),
            landmarks: Landmarks::default(),
            hubs: Hubs::default(),
            completion: OnceLock::new(),
            ledger: Ledger::default(),
        }
    }

    /// The corners of each cell. Triangles run counter-clockwise; a tetrahedron abcd has
    /// det(b − a, c − a, d − a) > 0.
    pub fn cells(&self) -> &[[u32; N]] {
        self.topology.cells()
    }

    /// For each cell, the cell opposite each of its corners, or [`NO_CELL`].
    pub fn neighbors(&self) -> &[[u32; N]] {
        self.topology.neighbors()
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

    /// The weighted points that heavier neighbors leave without a cell; sorted.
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
        tasks::cached(&self.hull, || self.list_hull::<D>().into_flattened()).as_chunks().0
    }

    fn list_hull<const D: usize>(&self) -> Vec<[u32; D]> {
        let chunks = self.cells().chunks(CHUNK).zip(self.neighbors().chunks(CHUNK));
        let in_chunk = |(cells, neighbors): (&[[u32; N]], &[[u32; N]])| {
            let mut faces: Vec<[u32; D]> = Vec::new();
            for (cell, across) in cells.iter().zip(neighbors).filter(|x| x.1.contains(&NO_CELL)) {
                let open = (0..N).filter(|&corner| across[corner] == NO_CELL);
                faces.extend(open.map(|corner| outward_face::<_, D, N>(cell, corner)));
            }
            faces
        };
        let mut faces = tasks::map(chunks, in_chunk).concat();
        if D == 3 {
            return faces;
        }
        tasks::sort(&mut faces);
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
