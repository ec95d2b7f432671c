//! Point location, nearest vertices and adjacency.
//!
//! Every answer is exact, and depends on the mesh and the query alone: not on where a walk started,
//! on the rest of a batch, or on the number of threads.

mod batch;
mod lookup;
mod nearest;
mod view;

pub(crate) use lookup::{Lookup, build_of, build_without};
use rayon::prelude::*;
pub(crate) use view::{Found, View};

use crate::geometry::IndexSet;
use crate::{NO_CELL, Triangulation};

/// In place of a point's index, where there is no such point.
pub const NO_POINT: u32 = u32::MAX;

/// The smallest part of a mesh that holds a point. Vertices are listed in increasing order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Location {
    /// Strictly inside this cell.
    Cell(u32),
    /// Strictly inside the triangle with these vertices, in 3D.
    Face([u32; 3]),
    /// Strictly between these vertices.
    Edge([u32; 2]),
    /// At this vertex.
    Vertex(u32),
    /// In no cell: beyond the hull, or not finite, or the mesh has no cells.
    Outside,
}

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// Where `point` lies. The first query of a mesh makes a small index.
    ///
    /// ```
    /// use delone::Location;
    ///
    /// let mesh = delone::triangulate(&[[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]])?;
    /// assert_eq!(mesh.locate([1.0, 1.0]), Location::Cell(0));
    /// assert_eq!(mesh.locate([1.0, 3.0]), Location::Edge([1, 2]));
    /// assert_eq!(mesh.locate([1.0, 3.0_f64.next_up()]), Location::Outside);
    /// # Ok::<(), delone::Error>(())
    /// ```
    pub fn locate(&self, point: [f64; D]) -> Location {
        self.view().find(point).map_or(Location::Outside, |found| self.location(found))
    }

    /// [`locate`](Self::locate) for many points, which are sorted and answered in parallel.
    pub fn locate_all(&self, points: &[[f64; D]]) -> Vec<Location> {
        self.view().answer_all(points, (1, Location::Outside), |_, found, (), result| {
            result[0] = self.location(found);
        })
    }

    /// A cell that holds `point`, inside or on its boundary.
    pub fn find_cell(&self, point: [f64; D]) -> Option<u32> {
        let cell = self.holder(self.view().find(point)?, &mut IndexSet::default());
        (cell != NO_CELL).then_some(cell)
    }

    /// [`find_cell`](Self::find_cell) for many points, with [`NO_CELL`] for those outside.
    pub fn find_cells(&self, points: &[[f64; D]]) -> Vec<u32> {
        self.vertex_cells();
        self.view().answer_all(points, (1, NO_CELL), |_, found, scratch, result| {
            result[0] = self.holder(found, scratch);
        })
    }

    /// The vertex nearest to `point`, and the lowest of several. With weights, the one of least
    /// power: squared distance less weight. `None` without vertices, or if `point` is not finite.
    ///
    /// ```
    /// let mesh = delone::triangulate(&[[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]])?;
    /// assert_eq!(mesh.nearest([9.0, 1.0]), Some(1));
    /// assert_eq!(mesh.nearest_all(&[[2.0, 2.0], [2.0, 2.5]]), [0, 2]);
    /// # Ok::<(), delone::Error>(())
    /// ```
    pub fn nearest(&self, point: [f64; D]) -> Option<u32> {
        let view = self.completed().ok()?;
        let cell = view.find(point)?.cell;
        Some(nearest::descend(view, self.points.len(), point, cell, &mut Default::default()))
    }

    /// [`nearest`](Self::nearest) for many points, with [`NO_POINT`] in place of `None`.
    pub fn nearest_all(&self, points: &[[f64; D]]) -> Vec<u32> {
        let Ok(view) = self.completed() else { return vec![NO_POINT; points.len()] };
        view.answer_all(points, (1, NO_POINT), |point, found, scratch, result| {
            result[0] = nearest::descend(view, self.points.len(), point, found.cell, scratch);
        })
    }

    /// For each point, one cell that has it as a corner, or [`NO_CELL`].
    pub fn vertex_cells(&self) -> &[u32] {
        self.view().vertex_cells()
    }

    /// The cells that have `point` as a corner; sorted.
    pub fn incident_cells(&self, point: u32) -> Vec<u32> {
        let mut star = IndexSet::default();
        self.view().star(point, &mut star);
        let mut cells = star.to_vec();
        cells.sort_unstable();
        cells
    }

    /// The vertices that share a cell with `point`; sorted.
    pub fn vertex_neighbors(&self, point: u32) -> Vec<u32> {
        let mut neighbors = Vec::new();
        if let Some(&cell) = self.vertex_cells().get(point as usize).filter(|&&c| c != NO_CELL) {
            self.push_neighbors((point, cell), &mut Default::default(), &mut neighbors);
        }
        neighbors
    }

    /// [`vertex_neighbors`](Self::vertex_neighbors) of all points, as `(starts, neighbors)`: those of
    /// point i are `neighbors[starts[i]..starts[i + 1]]`.
    pub fn adjacency(&self) -> (Vec<usize>, Vec<u32>) {
        const BLOCK: usize = 1 << 10;
        let (homes, positions) = self.view().vertices_in_order(self.points.len());
        let list = |homes: &[(u32, u32)]| {
            let (mut scratch, mut starts, mut neighbors) =
                (Default::default(), vec![0], Vec::new());
            for &home in homes {
                self.push_neighbors(home, &mut scratch, &mut neighbors);
                starts.push(neighbors.len());
            }
            (starts, neighbors)
        };
        let blocks: Vec<(Vec<usize>, Vec<u32>)> = homes.par_chunks(BLOCK).map(list).collect();
        let row = |&position: &u32| {
            let (block, k) = (position as usize / BLOCK, position as usize % BLOCK);
            blocks.get(block).map_or(&[][..], |(starts, list)| &list[starts[k]..starts[k + 1]])
        };
        let rows: Vec<&[u32]> = positions.par_iter().with_min_len(BLOCK).map(row).collect();
        let mut all = Vec::with_capacity(blocks.iter().map(|block| block.1.len()).sum());
        let mut starts = vec![0];
        for row in rows {
            all.extend_from_slice(row);
            starts.push(all.len());
        }
        (starts, all)
    }

    /// Each edge of the cells once, lower vertex first; sorted.
    ///
    /// ```
    /// let mesh = delone::triangulate(&[[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]])?;
    /// assert_eq!(mesh.edges(), [[0, 1], [0, 2], [1, 2]]);
    /// # Ok::<(), delone::Error>(())
    /// ```
    pub fn edges(&self) -> Vec<[u32; 2]> {
        let (starts, neighbors) = self.adjacency();
        let mut edges = Vec::with_capacity(neighbors.len() / 2);
        for (a, range) in (0..).zip(starts.windows(2)) {
            edges.extend(neighbors[range[0]..range[1]].iter().filter(|&&b| a < b).map(|&b| [a, b]));
        }
        edges
    }

    fn push_neighbors(&self, home: (u32, u32), scratch: &mut [IndexSet; 2], list: &mut Vec<u32>) {
        let start = list.len();
        self.view().for_each_neighbor(home, scratch, |vertex, _| list.push(vertex));
        list[start..].sort_unstable();
    }

    pub(crate) fn location(&self, found: Found) -> Location {
        let count = found.support.count_ones() as usize;
        if count == N {
            return Location::Cell(found.cell);
        }
        let cell = self.cells()[found.cell as usize];
        let mut vertices: [u32; N] =
            std::array::from_fn(|k| if found.rests_on(k) { cell[k] } else { NO_POINT });
        vertices.sort_unstable();
        match vertices[..count] {
            [a] => Location::Vertex(a),
            [a, b] => Location::Edge([a, b]),
            [a, b, c] => Location::Face([a, b, c]),
            _ => Location::Outside,
        }
    }

    fn holder(&self, found: Found, scratch: &mut IndexSet) -> u32 {
        match self.location(found) {
            Location::Outside => NO_CELL,
            Location::Vertex(vertex) => self.vertex_cells()[vertex as usize],
            _ => self.view().settle(found, scratch).cell,
        }
    }
}
