//! The cells and the neighbors at each vertex, and the edges.

use delone_control::{CHUNK, Control, Phase, Stop, memory, tasks};
use delone_topology::{CellId, IdSet, NO_CELL, Turn, VertexId};

use super::view::{NO_POINT, View};
use crate::triangulation::Triangulation;

/// A vertex, and a cell at it.
pub(crate) type Home = (VertexId, CellId);

impl<const D: usize, const N: usize> View<'_, D, N> {
    /// The vertices below `count` in the order of their cells, which is spatial. Then the position
    /// of each point in that list, or `NO_POINT`.
    pub(crate) fn vertices_in_order(
        self,
        count: usize,
        control: Control,
    ) -> Result<(Vec<Home>, Vec<u32>), Stop> {
        let cells = (0..).zip(&self.vertex_cells(control)?[..count]);
        control.afford(0, 12 * count)?;
        let mut homes = memory::with_room(count)?;
        let vertices = cells.filter(|home| *home.1 != NO_CELL);
        homes.extend(vertices.map(|(point, &cell)| (VertexId(point), CellId(cell))));
        let key = |&(point, cell): &Home| u64::from(cell.0) << 32 | u64::from(point.0);
        tasks::sort_by(&mut homes, |a, b| key(a).cmp(&key(b)));
        let mut positions = memory::filled(NO_POINT, count)?;
        (0..).zip(&homes).for_each(|(position, home)| positions[home.0] = position);
        Ok((homes, positions))
    }
}

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// For each point, one cell that has it as a corner, or [`NO_CELL`].
    pub fn vertex_cells(&self) -> &[u32] {
        Control::heedless(|control| self.vertex_cells_with(control))
    }

    /// [`vertex_cells`](Self::vertex_cells), under `control`.
    pub fn vertex_cells_with(&self, control: Control) -> Result<&[u32], Stop> {
        self.view().vertex_cells(control)
    }

    /// The cells that have `point` as a corner; sorted.
    pub fn incident_cells(&self, point: u32) -> Vec<u32> {
        let mut cells: Vec<u32> = self.star(VertexId(point)).iter().map(|cell| cell.0).collect();
        cells.sort_unstable();
        cells
    }

    /// The vertices that share a cell with `point`; sorted.
    pub fn vertex_neighbors(&self, point: u32) -> Vec<u32> {
        let mut neighbors = Vec::new();
        if let Some(home) = self.home(VertexId(point)) {
            self.push_neighbors(home, &mut Turn::default(), &mut neighbors);
        }
        neighbors
    }

    /// [`vertex_neighbors`](Self::vertex_neighbors) of all points, as `(starts, neighbors)`: those of
    /// point i are `neighbors[starts[i]..starts[i + 1]]`.
    pub fn adjacency(&self) -> (Vec<usize>, Vec<u32>) {
        Control::heedless(|control| self.adjacency_with(control))
    }

    /// [`adjacency`](Self::adjacency), under `control`.
    pub fn adjacency_with(&self, control: Control) -> Result<(Vec<usize>, Vec<u32>), Stop> {
        const BLOCK: usize = 1 << 10;
        let (homes, positions) = self.view().vertices_in_order(self.points.len(), control)?;
        // By Euler's formula there are about as many edges as cells and vertices together.
        let entries = 2 * (self.cells().len() + homes.len());
        control.afford(0, 12 * entries + 40 * positions.len())?;
        let blocks = control.map(Phase::Querying, homes.chunks(BLOCK), |homes| {
            let (mut turn, mut starts, mut neighbors) = (Turn::default(), vec![0], Vec::new());
            for &home in homes {
                self.push_neighbors(home, &mut turn, &mut neighbors);
                starts.push(neighbors.len());
            }
            Ok::<_, Stop>((starts, neighbors))
        })?;
        let rows = control.tabulate(Phase::Querying, (positions.len(), CHUNK), |point| {
            let (block, k) = (positions[point] as usize / BLOCK, positions[point] as usize % BLOCK);
            blocks.get(block).map_or(&[][..], |(starts, list)| &list[starts[k]..starts[k + 1]])
        })?;
        let mut all = memory::with_room(blocks.iter().map(|block| block.1.len()).sum())?;
        let mut starts = memory::with_room(rows.len() + 1)?;
        starts.push(0);
        for row in rows {
            all.extend_from_slice(row);
            starts.push(all.len());
        }
        Ok((starts, all))
    }

    /// Each edge of the cells once, lower vertex first; sorted.
    ///
    /// ```
    /// let mesh = delone::triangulate(&[[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]])?;
    /// assert_eq!(mesh.edges(), [[0, 1], [0, 2], [1, 2]]);
    /// # Ok::<(), delone::Error>(())
    /// ```
    pub fn edges(&self) -> Vec<[u32; 2]> {
        Control::heedless(|control| self.edges_with(control))
    }

    /// [`edges`](Self::edges), under `control`.
    pub fn edges_with(&self, control: Control) -> Result<Vec<[u32; 2]>, Stop> {
        let (starts, neighbors) = self.adjacency_with(control)?;
        let mut edges = memory::with_room(neighbors.len() / 2)?;
        for (a, range) in (0..).zip(starts.windows(2)) {
            edges.extend(neighbors[range[0]..range[1]].iter().filter(|&&b| a < b).map(|&b| [a, b]));
        }
        Ok(edges)
    }

    /// `point` with a cell at it, if it is a vertex.
    pub(crate) fn home(&self, point: VertexId) -> Option<Home> {
        self.vertex_cells();
        Some((point, self.mesh.topology.cell_at(point)?))
    }

    pub(crate) fn star(&self, point: VertexId) -> IdSet<CellId> {
        let mut star = IdSet::default();
        if let Some((vertex, cell)) = self.home(point) {
            self.mesh.topology.star(vertex, cell, &mut star);
        }
        star
    }

    fn push_neighbors(&self, home: Home, turn: &mut Turn, list: &mut Vec<u32>) {
        let start = list.len();
        self.mesh.topology.for_each_neighbor(home, turn, |vertex, _| list.push(vertex.0));
        list[start..].sort_unstable();
    }
}
