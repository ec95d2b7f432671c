//! A lighter mesh of the same ground.
//!
//! It starts from the vertices that must stay, [inserts](greedy) the point that is farthest off until
//! none is too far (Garland and Heckbert, *Fast Polygonal Approximation of Terrains and Height
//! Fields*), and then takes out again those that later ones have made [needless](thin).

mod greedy;
mod grid;
mod queue;
mod star;
mod thin;

use delone::internal::spatial_order;
use delone::{NO_CELL, NO_POINT};
use delone_control::{CHUNK, Control, Phase, default_float_mode, memory};
use delone_meshing::Constraints;
use delone_predicates::{Sign, orient2d};
use delone_topology::{CellId, Topology, VertexId};
use greedy::Greedy;
pub use grid::simplify_grid;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Error;
use crate::area::builder;
use crate::surface::{Surface, side};

/// Triangles over some of a [`Surface`]'s points, which keep their indices.
#[derive(Clone, Debug, Default)]
pub struct Simplified {
    cells: Vec<[u32; 3]>,
    neighbors: Vec<[u32; 3]>,
    parents: Vec<u32>,
    error: f64,
}

impl Simplified {
    /// The cells of `mesh` that have a label, which is their parent, over the `names` of its vertices.
    fn of(mesh: &Topology<3>, names: &[u32], error: f64, control: Control) -> Result<Self, Error> {
        let kept: Vec<_> = mesh.cell_ids().filter(|&cell| mesh.labels[cell] != NO_CELL).collect();
        let each = (kept.len(), CHUNK);
        let cells = control
            .tabulate(Phase::Finishing, each, |k| mesh.corners(kept[k]).map(|it| names[it]))?;
        let mut numbers = memory::filled(NO_CELL, mesh.len())?;
        kept.iter().zip(0..).for_each(|(&cell, number)| numbers[cell] = number);
        let neighbors = control.tabulate(Phase::Finishing, each, |k| {
            kept[k]
                .faces::<3>()
                .map(|face| mesh.neighbor(face).map_or(NO_CELL, |next| numbers[next]))
        })?;
        let parents = control.tabulate(Phase::Finishing, each, |k| mesh.labels[kept[k]])?;
        Ok(Self { cells, neighbors, parents, error })
    }

    /// Counter-clockwise, and constrained Delaunay.
    pub fn cells(&self) -> &[[u32; 3]] {
        &self.cells
    }

    /// The cell opposite each corner, or [`NO_CELL`].
    pub fn neighbors(&self) -> &[[u32; 3]] {
        &self.neighbors
    }

    /// For each cell, one of the surface that no breakline parts from it.
    pub fn parents(&self) -> &[u32] {
        &self.parents
    }

    /// The farthest that a vertex of the surface is above or below these triangles.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// The cells and their neighbors.
    #[doc(hidden)]
    pub fn into_arrays(self) -> [Vec<[u32; 3]>; 2] {
        [self.cells, self.neighbors]
    }
}

/// Edges that stay, each with the cell of the surface on its left.
type Held = FxHashMap<[u32; 2], u32>;

impl Surface<'_> {
    /// Few of the vertices, such that none of the others is more than `tolerance` above or below
    /// their triangles, but for rounding. The boundary stays where it is, and so do the
    /// `breaklines`, which are edges of the surface.
    ///
    /// # Errors
    ///
    /// A height is missing, the tolerance is negative, a breakline is no edge, or a limit is met.
    pub fn simplify(
        &self,
        heights: &[f64],
        tolerance: f64,
        breaklines: &[[u32; 2]],
    ) -> Result<Simplified, Error> {
        default_float_mode!(self.simplify(heights, tolerance, breaklines));
        self.check_heights(heights)?;
        if !(0.0..f64::INFINITY).contains(&tolerance) {
            return Err(Error::InvalidTolerance { tolerance });
        } else if self.cells.is_empty() {
            return Ok(Simplified::default());
        }
        let control = self.control;
        control.afford(0, 72 * self.points.len())?;
        let held = self.held(breaklines)?;

        // Points are renumbered: those that stay, and then the others along a curve.
        let mut is_free: Vec<bool> = memory::zeroed(self.points.len())?;
        self.cells.as_flattened().iter().for_each(|&corner| is_free[corner as usize] = true);
        let mut names: Vec<u32> = held.keys().flatten().copied().collect();
        names.sort_unstable();
        names.dedup();
        names.iter().for_each(|&point| is_free[point as usize] = false);
        let first_mesh = self.first_mesh(&names, &held)?;
        let (fixed, mut free) = (names.len(), memory::with_room(self.points.len())?);
        free.extend((0..is_free.len() as u32).filter(|&point| is_free[point as usize]));
        let place = |names: &[u32]| {
            control.tabulate(Phase::Preparing, (names.len(), CHUNK), |k| {
                self.points[names[k] as usize]
            })
        };
        memory::reserve_exactly(&mut names, free.len())?;
        names.extend(spatial_order(&place(&free)?).map(|k| free[k]));
        drop(free);
        let points = place(&names)?;
        let heights = control
            .tabulate(Phase::Preparing, (names.len(), CHUNK), |k| heights[names[k] as usize])?;

        let mut greedy = Greedy::new(first_mesh, (&points, &heights), tolerance, control);
        greedy.insert_all(fixed)?;
        greedy.thin()?;

        let (mesh, error) = greedy.finish();
        Simplified::of(&mesh, &names, error, control)
    }

    /// The breaklines, and the boundary with each straight stretch as one edge.
    fn held(&self, breaklines: &[[u32; 2]]) -> Result<Held, Error> {
        let (mut held, mut is_end) = (Held::default(), memory::zeroed::<bool>(self.points.len())?);
        for &ends @ [a, b] in breaklines {
            for end in ends {
                *is_end.get_mut(end as usize).ok_or(Error::NoSuchEdge { ends })? = true;
            }
            held.extend([([a, b], NO_CELL), ([b, a], NO_CELL)]);
        }
        for (cell, &corners) in (0..).zip(self.cells).filter(|_| !breaklines.is_empty()) {
            for ends in [0, 1, 2].map(|corner| side(corners, corner)) {
                if is_end[ends[0] as usize]
                    && let Some(left) = held.get_mut(&ends)
                {
                    *left = cell;
                }
            }
        }
        held.retain(|_, left| *left != NO_CELL);
        let is_missing =
            |&&[a, b]: &&[u32; 2]| !held.contains_key(&[a, b]) && !held.contains_key(&[b, a]);
        if let Some(&ends) = breaklines.iter().find(is_missing) {
            return Err(Error::NoSuchEdge { ends });
        }

        let sides = self.open_sides()?.into_iter();
        let sides: Vec<_> =
            sides.map(|(cell, corner)| (side(self.cells[cell as usize], corner), cell)).collect();
        let mut next = FxHashMap::default();
        for &([from, to], _) in &sides {
            // Where the boundary touches itself, the vertex stays.
            is_end[from as usize] |= next.insert(from, to).is_some();
        }
        let place = |point: u32| self.points[point as usize];
        for &([from, at], _) in &sides {
            is_end[at as usize] |= orient2d(place(from), place(at), place(next[&at])) != Sign::Zero;
        }
        for &([from, mut to], cell) in sides.iter().filter(|side| is_end[side.0[0] as usize]) {
            while !is_end[to as usize] {
                to = next[&to];
            }
            held.insert([from, to], cell);
        }
        Ok(held)
    }

    /// The `held` edges in the convex hull of their ends, which `names` lists. Each cell is labeled
    /// with one of the surface that it is not parted from, or `NO_CELL` outside.
    fn first_mesh(&self, names: &[u32], held: &Held) -> Result<Topology<3>, Error> {
        let local = |point| names.binary_search(&point).map_or(NO_POINT, |at| at as u32);
        let mut edges: Vec<_> = held.keys().map(|ends| ends.map(local)).collect();
        edges.sort_unstable();
        let mut constraints = Constraints::new();
        edges.iter().for_each(|&ends| _ = constraints.add_segment(ends, 0));
        let points: Vec<_> = names.iter().map(|&point| self.points[point as usize]).collect();
        let built = builder(self.control).triangulate(points, &constraints)?;
        let mut mesh = Topology::new(built.cells().to_vec(), built.neighbors().to_vec());

        let name = |vertex: VertexId| names.get(vertex.index()).copied().unwrap_or(NO_POINT);
        let mut seeds = Vec::new();
        for face in mesh.cell_ids().flat_map(CellId::faces::<3>) {
            let left = held.get(&mesh.ends(face).map(name));
            seeds.extend(left.map(|&left| (face.cell(), left)));
            if left.is_some() || mesh.neighbor(face).is_none() {
                mesh.constrain(face, 0);
            }
        }
        // Only sheets that overlap, or meet other than edge to edge, can have split an edge.
        if seeds.len() < held.len() {
            let sides: FxHashSet<_> = mesh
                .cell_ids()
                .flat_map(CellId::faces::<3>)
                .map(|it| mesh.ends(it).map(name))
                .collect();
            let lost = held.keys().filter(|ends| !sides.contains(*ends)).min();
            return Err(Error::Overlap { ends: lost.copied().unwrap_or_default() });
        }
        let (mut labels, reached) = (vec![NO_CELL; mesh.len()], &mut Vec::new());
        for (cell, left) in seeds {
            mesh.flood(cell, &mut labels, (NO_CELL, left), reached, |_| true);
        }
        mesh.labels = labels;
        Ok(mesh)
    }
}
