//! Dropping the cells outside the domain, and putting them back.
//!
//! Refinement needs them gone: it rounds points on the boundary inward, which the slivers beyond
//! would not survive. Queries and edits need them, to walk anywhere. They come back as the outer
//! cells of a triangulation of the boundary alone, which meets the domain's cells edge to edge.

use delone::internal::spatial_order;
use delone_control::{Control, scramble};
use delone_topology::{CellId, Constraint, ConstraintId, FaceId, Link, Topology, VertexId};

use super::owners::NO_OWNERS;
use super::plan::{Allowance, OUTSIDE, Plan, Spot, round_of};
use super::recover::{Corridor, Recovery, Trace, trace};
use crate::error::Error;

/// The points that are placed between two looks at the control.
pub(super) const BATCH: usize = 1 << 16;

impl Plan {
    /// The closed Delaunay triangulation of distinct `vertices`, under their numbers.
    pub fn triangulate(
        &self,
        vertices: &[VertexId],
        control: Control,
    ) -> Result<Topology<3>, Error> {
        let points: Vec<_> = vertices.iter().map(|&vertex| self.point(vertex)).collect();
        let parts = delone::Builder::new().control(control).triangulate(points)?.into_parts();
        let mut topology = parts.topology;
        if topology.is_empty() || !parts.duplicates.is_empty() {
            return Err(Error::Collinear);
        }
        topology.rename_all(|vertex| vertices[vertex]);
        topology.close(self.points.at.len())?;
        topology.vertex_cells(self.points.at.len(), control)?;
        Ok(topology)
    }

    /// Drops the cells that are labeled as outside.
    pub fn trim(&mut self) -> Result<(), Error> {
        let topology = &self.topology;
        let is_outside =
            |side: FaceId| side != FaceId::NONE && topology.labels[side.cell()] == OUTSIDE;
        for &Constraint { sides: [forth, back], label } in &topology.constraints {
            if is_outside(forth) && is_outside(back) {
                self.beyond.push((topology.ends(forth), label));
            }
        }
        self.topology.touched = None;
        self.topology.drop_labeled(OUTSIDE);
        self.inside = self.topology.len();
        if self.inside == 0 { Err(Error::EmptyDomain) } else { Ok(()) }
    }

    /// `trimmed`, which is this plan's topology or a copy, and then cells over the rest of its hull.
    pub fn closed(&self, mut trimmed: Topology<3>, control: Control) -> Result<Topology<3>, Error> {
        trimmed.lay_constraints();
        control.afford(0, 64 * trimmed.constraints.len())?;
        let is_boundary = |id: ConstraintId| trimmed.constraints[id].sides.contains(&FaceId::NONE);
        let ids =
            (0..trimmed.constraints.len() as u32).map(ConstraintId).filter(|&id| is_boundary(id));
        let boundary: Vec<_> =
            ids.filter_map(|id| Some((id, trimmed.constraint_ends(id)?))).collect();
        let mut vertices: Vec<VertexId> = boundary.iter().flat_map(|edge| edge.1).collect();
        vertices.sort_unstable();
        vertices.dedup();
        let (mut small, mut corridor) =
            (self.triangulate(&vertices, control)?, Corridor::default());
        control.afford(0, 128 * boundary.len())?;
        let at: Vec<_> = boundary.iter().map(|edge| self.point(edge.1[0])).collect();
        let mut order: Vec<usize> = spatial_order(&at).collect();
        order.sort_by_key(|&k| round_of(k as u64));
        for (id, ends) in order.into_iter().map(|k| boundary[k]) {
            control.check()?;
            match trace(&small, &self.points.at, ends, &mut corridor) {
                Trace::Along { side, reached, goal } if reached == goal => {
                    _ = small.constrain(side, id.0)
                }
                Trace::Across { reached, goal } if reached == goal => {
                    corridor.fill(&mut small, &self.points.at, id.0)
                }
                _ => return Err(delone::Error::Inconsistent.into()),
            }
        }
        // The side of the trimmed topology's constraint that a half-edge of the small one would be.
        let same = |trimmed: &Topology<3>, small: &Topology<3>, side: FaceId| {
            let id = ConstraintId(small.constraints[small.constraint_on(side)?.0].label);
            Some((id, u8::from(trimmed.constraint_ends(id) != Some(small.ends(side)))))
        };
        let is_bare = |&side: &FaceId| {
            let bare = |(id, k): (ConstraintId, u8)| {
                trimmed.constraints[id].sides[usize::from(k)] == FaceId::NONE
            };
            same(&trimmed, &small, side).is_some_and(bare)
        };
        let sides = small.constraints.iter().flat_map(|constraint| constraint.sides);
        let starts: Vec<CellId> = sides.filter(is_bare).map(FaceId::cell).collect();
        let (mut labels, mut reached) = (vec![0; small.len()], Vec::new());
        for start in starts {
            small.flood(start, &mut labels, (0, OUTSIDE), &mut reached, |_| true);
        }
        small.labels = labels;
        trimmed.reserve(small.len())?;
        trimmed.append_labeled(&small, OUTSIDE, |trimmed, side| {
            same(trimmed, &small, side).map_or(Link::Border, |(id, k)| Link::Constrained(id, k))
        });
        Ok(trimmed)
    }

    /// Closes a trimmed topology, with the points and the pieces outside back in it. From then on
    /// it lists the cells that change.
    pub fn reopen(&mut self, control: Control) -> Result<(), Error> {
        let trimmed = std::mem::take(&mut self.topology);
        self.is_absorbed = false;
        self.topology = self.closed(trimmed, control)?;
        self.topology.touched = Some(Vec::new());
        for dropped in self.topology.constraints.iter_mut().filter(|c| c.sides[0] == FaceId::NONE) {
            dropped.label = NO_OWNERS;
        }
        self.topology.vertex_cells(self.points.at.len(), control)?;
        let vertices = (0..).zip(self.points.vertex_flags()).filter(|flag| flag.1);
        let mut unplaced: Vec<VertexId> = vertices.map(|flag| VertexId(flag.0)).collect();
        unplaced.retain(|&vertex| self.topology.cell_at(vertex).is_none());
        self.make_room(unplaced.len(), control)?;
        let last = CellId(self.topology.len() as u32 - 1);
        for batch in unplaced.chunks(BATCH) {
            control.check()?;
            self.place_all(batch, last, |_, _| ());
        }
        let (repairs, beyond) = (self.repairs, std::mem::take(&mut self.beyond));
        let mut pieces = self.pieces_of(beyond);
        Recovery::new(self, &mut Allowance::new(control, usize::MAX)).insert_pieces(&mut pieces)?;
        self.repairs = repairs;
        // The barriers outside are back where they were, unless the domain itself was touched.
        let mut touched = self.topology.touched.iter().flatten();
        self.barriers_moved = touched.any(|cell| cell.index() < self.inside);
        Ok(())
    }

    /// Makes vertices of `points`, in random rounds of growing size, each in spatial order, and
    /// shows `arrives` each with the spot where it lies. Of equal points the first comes first.
    pub fn place_all(
        &mut self,
        points: &[VertexId],
        mut start: CellId,
        mut arrives: impl FnMut(&mut Self, (VertexId, Spot)),
    ) {
        let at: Vec<_> = points.iter().map(|&point| self.point(point)).collect();
        let mut order: Vec<usize> = spatial_order(&at).collect();
        order.chunk_by_mut(|&a, &b| at[a] == at[b]).for_each(<[usize]>::sort_unstable);
        // Equal points share a round.
        let bits = |[x, y]: [f64; 2]| (x + 0.0).to_bits() ^ scramble((y + 0.0).to_bits());
        order.sort_by_cached_key(|&k| round_of(bits(at[k])));
        for k in order {
            let spot = self.locate(start, at[k]);
            arrives(self, (points[k], spot));
            self.place(points[k], spot);
            start = spot.cell();
        }
    }
}
