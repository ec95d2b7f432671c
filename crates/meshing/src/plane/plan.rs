//! The state that every step works on, and the changes to it that several of them make.
//!
//! The topology is *closed*, with cells over the whole hull and ghosts around it, or *trimmed* to the
//! domain. Each edge along a segment, or on the boundary of the domain, is one of its constraints.
//! A mesh at rest keeps those of a trimmed topology lifted, so that its links are the user's neighbors.

use delone_control::{Control, Stop, scramble};
use delone_topology::{CellId, ConstraintId, FaceId, Geometry, Plain, Topology, VertexId};

use super::constraints::{Constraints, Role};
use super::geometry::Point;
use super::origin::Origin;
use super::owners::{NO_OWNERS, Owner, Owners};
use super::points::Points;
use super::summary::Repairs;
use crate::error::Error;

/// With two cells a point, and three constraints, every number leaves its top bit free.
pub(super) const MAX_POINTS: usize = 1 << 28;

pub(super) const DEFAULT_BUDGET: usize = 20_000_000;

/// What a point costs with its origin, its two cells, and their entries in the lists that users see.
pub(super) const POINT_BYTES: usize =
    size_of::<Point>() + size_of::<Origin>() + 2 * (Topology::<3>::CELL_BYTES + 12);

/// The label of a cell that is not in the domain. Any other is the number of a [`Zone`].
pub(super) const OUTSIDE: u32 = u32::MAX;

/// The round, from 0 to 32, that the item with this `key` is inserted in. Each round has about four
/// times as many items as the one before, as if at random. That keeps the expected work near linear
/// (Amenta, Choi and Rote; Agarwal, Arge and Yi), and leaves the order within a round to the cache.
#[inline]
pub(super) fn round_of(key: u64) -> u32 {
    32 - scramble(key).leading_zeros() / 2
}

/// Cells that no boundary and no side of a polygon parts.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Zone {
    pub region: Option<u32>,
    pub polygon: Option<u32>,
}

/// A stretch of a segment between two vertices.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub ends: [VertexId; 2],
    pub owner: Owner,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Plan {
    pub points: Points,
    pub constraints: Constraints,
    pub topology: Topology<3>,
    /// The number of cells in the domain, which come first.
    pub inside: usize,
    pub zones: Vec<Zone>,
    pub owners: Owners,
    /// The edges of the hull that are owners.
    pub hull: Vec<[Point; 2]>,
    /// While trimmed, the ends and the owners of the constraints that touch no cell.
    pub beyond: Vec<([VertexId; 2], u32)>,
    /// The counts of what was done. Those of what is there are made with the lists.
    pub repairs: Repairs,
    /// Whether a vertex within rounding of a segment counts as on it, as refinement needs.
    pub is_refined: bool,
    /// Whether it was trimmed with no such vertex left beside a segment.
    pub is_absorbed: bool,
    /// Whether a boundary, a polygon's side or the hull has changed since the cells were labeled.
    pub barriers_moved: bool,
}

/// How many points a step may add, and its control.
pub(super) struct Allowance<'a> {
    pub control: Control<'a>,
    pub budget: usize,
    pub added: usize,
    /// If there is a list, the user is told the added points, which may then take free slots.
    pub told: Option<Vec<u32>>,
}

impl<'a> Allowance<'a> {
    pub fn new(control: Control<'a>, budget: usize) -> Self {
        Self { control, budget, added: 0, told: None }
    }

    /// The same, for a step whose added points the user is told.
    pub fn telling(self) -> Self {
        Self { told: Some(Vec::new()), ..self }
    }
}

impl Plan {
    #[inline(always)]
    pub fn point(&self, vertex: VertexId) -> Point {
        self.points.at[vertex]
    }

    #[inline(always)]
    pub fn cell_points(&self, cell: CellId) -> [Point; 3] {
        Geometry::<3>::points(Plain(&self.points.at), self.topology.corners(cell))
    }

    #[inline(always)]
    pub fn end_points(&self, side: FaceId) -> [Point; 2] {
        Geometry::<3>::points(Plain(&self.points.at), self.topology.ends(side))
    }

    #[inline]
    pub fn legalize(&mut self, suspects: impl IntoIterator<Item = FaceId>) {
        self.topology.legalize(Plain(&self.points.at), suspects);
    }

    /// The ends of the whole segment, or edge of the hull, that `owner` is.
    pub fn whole(&self, owner: Owner) -> [Point; 2] {
        match owner.segment() {
            Ok(segment) => {
                self.constraints.segments[segment].ends.map(|end| self.point(VertexId(end)))
            }
            Err(edge) => self.hull[edge],
        }
    }

    pub fn role(&self, owner: Owner) -> Role {
        owner.segment().map_or(Role::Boundary, |segment| self.constraints.segments[segment].role)
    }

    pub fn owners_of(&self, id: ConstraintId) -> impl Iterator<Item = Owner> + Clone {
        self.owners.iter(self.topology.constraints[id].label)
    }

    /// Every constraint that touches a cell, with its ends.
    pub fn edges(&self) -> impl Iterator<Item = (ConstraintId, [VertexId; 2])> {
        let ids = (0..self.topology.constraints.len() as u32).map(ConstraintId);
        ids.filter_map(|id| Some((id, self.topology.constraint_ends(id)?)))
    }

    /// A piece for each owner of each of these edges.
    pub fn pieces_of(&self, edges: impl IntoIterator<Item = ([VertexId; 2], u32)>) -> Vec<Piece> {
        let pieces = |(ends, list)| self.owners.iter(list).map(move |owner| Piece { ends, owner });
        edges.into_iter().flat_map(pieces).collect()
    }

    /// The constraints at `vertex`, each with its other end, in a closed topology.
    pub fn edges_at(&self, vertex: VertexId) -> impl Iterator<Item = (ConstraintId, VertexId)> {
        self.topology.ring(vertex).filter_map(|side| {
            Some((self.topology.constraint_on(side.previous())?.0, self.topology.ends(side)[0]))
        })
    }

    /// A list of `owner` and then `rest`, for a constraint that gains that owner.
    pub fn gain(&mut self, owner: Owner, rest: u32) -> u32 {
        self.barriers_moved |= self.role(owner).is_barrier();
        self.owners.prepend(owner, rest)
    }

    /// Makes `owner` hold the edge of `side`.
    pub fn hold(&mut self, side: FaceId, owner: Owner) {
        let id = self.topology.constrain(side, NO_OWNERS);
        self.topology.constraints[id].label = self.gain(owner, self.topology.constraints[id].label);
    }

    /// Takes the owners that `leave` off a constraint. If none is left it is released, and its edge
    /// returned for the caller to legalize.
    pub fn let_go(&mut self, id: ConstraintId, leave: impl Fn(Owner) -> bool) -> Option<FaceId> {
        let (left, stay): (Vec<_>, Vec<_>) = self.owners_of(id).partition(|&owner| leave(owner));
        self.barriers_moved |= left.into_iter().any(|owner| self.role(owner).is_barrier());
        let list = self.owners.list(stay);
        self.topology.constraints[id].label = list;
        (list == NO_OWNERS).then(|| self.topology.release(id))
    }

    /// The bytes that it takes, about.
    pub fn bytes(&self) -> usize {
        let edges = self.topology.constraints.len() + self.beyond.len();
        self.points.at.len() * POINT_BYTES + self.constraints.bytes() + 24 * edges
    }

    /// A copy to work on, if there is room for one.
    pub fn copy(&self, control: Control) -> Result<Self, Stop> {
        control.afford(self.bytes(), self.bytes())?;
        let mut copy = self.clone();
        copy.topology.lay_constraints();
        Ok(copy)
    }

    /// Makes sure that so many `points`, and their cells, can be added without an allocation.
    #[inline]
    pub fn make_room(&mut self, points: usize, control: Control) -> Result<(), Error> {
        let is_enough = self.points.spare() >= points && self.topology.spare_cells() >= 2 * points;
        if is_enough { Ok(()) } else { self.grow(points, control) }
    }

    #[cold]
    fn grow(&mut self, points: usize, control: Control) -> Result<(), Error> {
        let len = self.points.at.len();
        if len + points > MAX_POINTS {
            return Err(delone::Error::TooLarge { max_cells: 2 * MAX_POINTS }.into());
        }
        // Near the limit it grows by less, so that what fits is not refused.
        let steps = [len, len / 4, len / 16].map(|more| (points + 64 + more).min(MAX_POINTS - len));
        let afford = |more: &usize| control.afford(self.bytes(), more * POINT_BYTES);
        let more = steps.into_iter().find(|more| afford(more).is_ok());
        let more = more.map_or_else(|| afford(&steps[2]).map(|()| steps[2]), Ok)?;
        self.points.reserve(more)?;
        Ok(self.topology.reserve(2 * more)?)
    }

    /// A new point, which is in no cell yet.
    #[inline]
    pub fn add_point(
        &mut self,
        at: Point,
        origin: Origin,
        allowance: &mut Allowance,
    ) -> Result<VertexId, Error> {
        if allowance.added >= allowance.budget {
            return Err(Error::OverBudget { budget: allowance.budget });
        }
        self.make_room(1, allowance.control)?;
        allowance.added += 1;
        let vertex = self.points.add(at, origin, allowance.told.is_some());
        allowance.told.iter_mut().for_each(|told| told.push(vertex.0));
        self.topology.set_point_count(self.points.at.len());
        Ok(vertex)
    }

    /// Where `point` is in the closed topology, by a walk from `start`.
    pub fn locate(&self, start: CellId, point: Point) -> Spot {
        let found = self.topology.walk(Plain(&self.points.at), start, point);
        let side = |corners: u8| found.cell.face(corners.trailing_zeros() as usize);
        match (found.exit_face(), found.support.count_ones()) {
            (Some(exit), _) => Spot::Cell(self.topology.twin(exit).cell()),
            (_, 1) => Spot::Vertex(side(found.support)),
            (_, 2) => Spot::Edge(side(!found.support)),
            _ => Spot::Cell(found.cell),
        }
    }

    /// Makes `vertex` one at the `spot` where it lies, unless there is one.
    pub fn place(&mut self, vertex: VertexId, spot: Spot) {
        match spot {
            Spot::Vertex(_) => {}
            Spot::Edge(side) => {
                let rim = self.topology.split_edge(side, vertex);
                self.legalize(rim);
            }
            Spot::Cell(cell) => {
                let rim = self.topology.split_cell(cell, vertex);
                self.legalize(rim);
            }
        }
    }

    /// Forgets the constraints and the owners that edits have left behind.
    pub fn compact(&mut self) {
        use std::mem::take;
        let (owners, hull) = (take(&mut self.owners), take(&mut self.hull));
        for old in take(&mut self.topology.constraints) {
            if old.sides == [FaceId::NONE; 2] {
                continue;
            }
            let renumbered = owners.iter(old.label).map(|owner| {
                let Err(edge) = owner.segment() else { return owner };
                self.hull.push(hull[edge]);
                Owner::hull(self.hull.len() - 1)
            });
            let id = self.topology.add_constraint(self.owners.list(renumbered.collect()));
            self.topology.set_sides(id, old.sides);
        }
    }
}

/// Where a point lies.
#[derive(Clone, Copy)]
pub(super) enum Spot {
    /// Strictly inside; for a ghost, strictly beyond its edge of the hull.
    Cell(CellId),
    Edge(FaceId),
    /// At the apex of this half-edge.
    Vertex(FaceId),
}

impl Spot {
    /// A cell that holds it.
    pub fn cell(self) -> CellId {
        match self {
            Self::Cell(cell) => cell,
            Self::Edge(side) | Self::Vertex(side) => side.cell(),
        }
    }
}
