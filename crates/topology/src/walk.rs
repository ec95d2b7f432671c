//! Walking to a point: by any way, or along a line.

use delone_control::{memory, scramble};
use delone_predicates::Sign;

use crate::geometry::Geometry;
use crate::id_set::IdSet;
use crate::ids::{CellId, ConstraintId, FaceId, VertexId};
use crate::topology::Topology;

/// Where a walk ended.
#[derive(Clone, Copy, Debug)]
pub struct Found {
    /// The last cell, which is no ghost.
    pub cell: CellId,
    /// A bit for each corner of the smallest face of `cell` that holds the point.
    pub support: u8,
    /// If none does, the corner opposite a face of the boundary that the point is strictly beyond.
    pub exit: Option<u8>,
}

impl Found {
    /// Whether `corner` is in the support.
    #[inline(always)]
    pub fn rests_on(self, corner: usize) -> bool {
        self.support >> corner & 1 == 1
    }

    /// The face of the boundary at which the walk ended.
    #[inline(always)]
    pub fn exit_face(self) -> Option<FaceId> {
        self.exit.map(|corner| self.cell.face(corner.into()))
    }
}

impl<const N: usize> Topology<N> {
    /// From `cell`, crosses any face that `point` is beyond, constrained or not, until there is none
    /// or it is on the boundary.
    #[inline]
    pub fn walk<G: Geometry<N>>(&self, geometry: G, cell: CellId, point: G::Point) -> Found {
        self.walk_within(geometry, cell, point, u64::MAX).expect("a walk ends")
    }

    /// [`walk`](Self::walk), unless that looks at more than so many `cells`.
    #[inline(always)]
    pub fn walk_within<G: Geometry<N>>(
        &self,
        geometry: G,
        mut cell: CellId,
        point: G::Point,
        cells: u64,
    ) -> Option<Found> {
        if self.is_ghost(cell) {
            cell = self.twin(self.opposite(cell, VertexId::GHOST)).cell();
        }
        let mut steps = 0_u64;
        loop {
            steps += 1;
            if steps > cells {
                return None;
            }
            // A Delaunay mesh has no cycles (Edelsbrunner). Chance leads out of those of any other.
            let takes_last = steps > 256 && scramble(steps) >> 63 == 1;
            let corners = geometry.points(self.corners(cell));
            // The next cell loads while the sides are tested.
            for &next in &self.links[cell] {
                self.corners.get(next as usize).into_iter().for_each(memory::prefetch);
                self.links.get(next as usize).into_iter().for_each(memory::prefetch);
            }
            // Asking every side costs less than guessing wrong where to stop.
            let (mut support, mut beyond) = (0, 0_u32);
            for corner in 0..N {
                let side = geometry.side(&corners, corner, point);
                support |= u8::from(side == Sign::Positive) << corner;
                beyond |= u32::from(side == Sign::Negative) << corner;
            }
            if beyond == 0 {
                return Some(Found { cell, support, exit: None });
            }
            let exit = if takes_last { beyond.ilog2() } else { beyond.trailing_zeros() };
            match self.neighbor(cell.face(exit as usize)) {
                Some(next) if !self.is_ghost(next) => cell = next,
                _ => return Some(Found { cell, support: 0, exit: Some(exit as u8) }),
            }
        }
    }

    /// The same place in the lowest cell that holds it, whichever way the walk came.
    pub fn settle(&self, found: Found, scratch: &mut IdSet<CellId>) -> Found {
        if !(1..N as u32).contains(&found.support.count_ones()) {
            return found;
        }
        self.around(found.cell, found.support, scratch);
        let cell = scratch.iter().copied().min().unwrap_or(found.cell);
        let vertices = self.corners(found.cell);
        let corners = (0..N).filter(|&k| found.rests_on(k));
        let support = corners.map(|k| 1 << self.opposite(cell, vertices[k]).corner()).sum();
        Found { cell, support, exit: None }
    }
}

impl Topology<3> {
    /// Follows the line from the apex of `side`, across it, toward `goal`. Each cell is shown to
    /// `goes_on` as the half-edge by which the line enters, the side of the line that its apex is
    /// on, and the half-edge by which the line would leave.
    ///
    /// Returns the last cell, or else the constraint in the way. The boundary must be constrained.
    #[inline(always)]
    pub fn follow<G: Geometry<3>>(
        &self,
        geometry: G,
        mut side: FaceId,
        goal: G::Point,
        mut goes_on: impl FnMut(FaceId, Sign, FaceId) -> bool,
    ) -> Result<CellId, ConstraintId> {
        let eye = geometry.point(self.apex(side));
        loop {
            if let Some((constraint, _)) = self.constraint_on(side) {
                return Err(constraint);
            }
            // The apex is found among the corners, so that its point need not wait for the links.
            let cell = self.open_neighbor(side).expect("the boundary is constrained");
            let ([a, b], [u, v, w]) = (self.ends(side), self.corners(cell));
            let apex = geometry.point(VertexId(u.0 ^ v.0 ^ w.0 ^ a.0 ^ b.0));
            let entry = self.facing(cell, side.cell());
            // No filter could vouch for this zero.
            let is_goal = geometry.coincide(apex, goal);
            let lies = if is_goal { Sign::Zero } else { geometry.orientation(&[eye, goal, apex]) };
            side = if lies == Sign::Positive { entry.next() } else { entry.previous() };
            if !goes_on(entry, lies, side) {
                return Ok(entry.cell());
            }
        }
    }
}
