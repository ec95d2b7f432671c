//! A mesh while it is being made, and where its added points lie.

use delone::internal::spatial_order;
use delone_control::Control;
use delone_exact::{Number, Twofold};
use delone_topology::{Cavity, CellId, Geometry, Topology, VertexId};
use rustc_hash::FxHashMap;

use super::boxes::Bounds;
use super::cells::{Cells, Change, Edge, sorted, with_apex};
use super::complex::Complex;
use super::error::Error;
use super::pinches::Pinches;
use super::points::{Points, Vector};
use super::shape::{plus, shares};

/// The sum of two doubles, of which the second is far smaller, and nearly always 0.
pub(super) type Share = [f64; 2];

/// The least part of the complex that a vertex lies in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Home {
    /// A vertex of the complex, or a corner of the box.
    Given,
    /// At this share of the way, between two vertices.
    Segment {
        segment: u32,
        share: Share,
        beside: Edge,
    },
    Facet(u32),
    Inside,
}

/// The *pieces* of a segment are the edges between the vertices along it.
pub(super) struct Plan<'a> {
    pub points: Points,
    pub complex: Complex,
    /// A constraint's label is its facet, and its side 0 the facet's positive side.
    pub cells: Cells,
    pub homes: Vec<Home>,
    pub control: Control<'a>,
    /// The number of points that may be added.
    pub budget: usize,
    pub change: Change,
    pub cavity: Cavity<false>,
    /// The number of the user's points.
    pub given: usize,
    pub pinches: Pinches,
    /// For each vertex, the last `turn` in which it was met.
    pub seen: Vec<u64>,
    pub turn: u64,
    /// The segments that are one piece.
    whole: FxHashMap<Edge, u32>,
    /// For each segment, the vertex after its first end.
    seconds: Vec<VertexId>,
}

impl<'a> Plan<'a> {
    /// The Delaunay tetrahedralization of the vertices and the `corners` of a box around them.
    pub fn new(
        points: Points,
        complex: Complex,
        corners: &[VertexId; 8],
        budget: usize,
        control: Control<'a>,
    ) -> Result<Self, Error> {
        let (doubles, others): (Vec<VertexId>, Vec<_>) =
            complex.vertices.iter().chain(corners).partition(|&&it| points.spots[it].is_double());
        let places = |all: &[VertexId]| Vec::from_iter(all.iter().map(|&it| points.at(it)));
        let builder = delone::Builder::new().control(control);
        let builder = points.kernel.map_or(builder, |kernel| builder.custom_kernel(kernel));
        let mesh = builder.tetrahedralize(places(&doubles))?;
        let mut topology = Topology::new(mesh.cells().to_vec(), mesh.neighbors().to_vec());
        topology.rename_all(|vertex| doubles[vertex]);
        topology.vertex_cells(points.len(), control)?;
        let order = spatial_order(&places(&others));
        let mut plan = Self {
            homes: vec![Home::Given; points.len()],
            whole: complex.segments.iter().copied().zip(0..).collect(),
            seconds: complex.segments.iter().map(|ends| ends[1]).collect(),
            cells: Cells::new(topology),
            change: Change::default(),
            cavity: Cavity::default(),
            given: corners[0].index(),
            pinches: Pinches::default(),
            seen: Vec::new(),
            turn: 0,
            points,
            complex,
            control,
            budget,
        };
        for vertex in order.map(|k| others[k]) {
            let near = plan.cells.made.first().copied().unwrap_or(CellId(0));
            plan.plan_insertion(vertex, plan.cells.topology.walk(&plan.points, near, vertex).cell);
            plan.apply_or_fail(vertex)?;
        }
        Ok(plan)
    }

    /// Makes `change` the insertion of `vertex` into a mesh without constraints. `first` conflicts with it.
    pub fn plan_insertion(&mut self, vertex: VertexId, first: CellId) {
        let Self { cells, cavity, change, points, .. } = self;
        let conflicts = |cell| (&*points).encloses(&cells.corners(cell), vertex);
        cavity.clear();
        _ = cavity.grow(&cells.topology, first, conflicts, |_| false);
        change.clear();
        cavity.cells.iter().for_each(|&cell| _ = change.old.insert(cell));
        change
            .new
            .extend(cavity.rim.iter().map(|&face| (with_apex(cells.triangle(face), vertex), 0)));
    }

    /// Makes the `change`, unless its faces do not match.
    pub fn apply(&mut self) -> Result<bool, Error> {
        self.cells.reserve(self.change.new.len(), self.control)?;
        self.cells.topology.set_point_count(self.points.len());
        Ok(self.cells.apply(&self.change))
    }

    /// The same for a change that must fit, `near` some vertex.
    pub fn apply_or_fail(&mut self, near: VertexId) -> Result<(), Error> {
        if self.apply()? { Ok(()) } else { Err(self.fault(near)) }
    }

    pub fn fault(&self, near: VertexId) -> Error {
        Error::Fault { point: self.points.place(near) }
    }

    /// Notes the home of the last point, which has become a vertex.
    pub fn settle(&mut self, home: Home) -> Result<(), Error> {
        let vertex = VertexId(self.homes.len() as u32);
        self.homes.push(home);
        if let Home::Segment { segment, beside: [before, after], .. } = home {
            self.whole.remove(&[before, after]);
            self.link(segment, [before, vertex]);
            self.link(segment, [vertex, after]);
        }
        if self.homes.len() > self.most_points() {
            Err(Error::OverBudget { budget: self.budget })
        } else {
            Ok(())
        }
    }

    /// The longest side of the box around the complex.
    pub fn extent(&self) -> f64 {
        Bounds::around(self.complex.vertices.iter().map(|&it| self.points.at(it))).longest_side().1
    }

    /// With the corners of the box.
    pub fn most_points(&self) -> usize {
        self.budget.saturating_add(self.given + 8)
    }

    /// Makes these two follow each other along a segment.
    pub fn link(&mut self, segment: u32, piece @ [before, after]: Edge) {
        match &mut self.homes[before] {
            Home::Segment { beside, .. } => beside[1] = after,
            _ => self.seconds[segment as usize] = after,
        }
        if let Home::Segment { beside, .. } = &mut self.homes[after] {
            beside[0] = before;
        } else if piece == self.complex.segments[segment as usize] {
            self.whole.insert(piece, segment);
        }
    }

    /// Makes a segment no longer one, and gives its added vertices a new `home`.
    pub fn unlink(&mut self, segment: u32, home: Home) {
        let inner: Vec<VertexId> = self.pieces(segment).skip(1).map(|piece| piece[0]).collect();
        inner.into_iter().for_each(|vertex| self.homes[vertex] = home);
        self.whole.remove(&self.complex.segments[segment as usize]);
    }

    /// The segment that `edge` is a piece of.
    #[inline]
    pub fn segment_of(&self, edge: Edge) -> Option<u32> {
        let key @ [low, high] = sorted(edge);
        match self.homes.get(high.index())? {
            Home::Given => self.whole.get(&key).copied(),
            Home::Segment { segment, beside, .. } => beside.contains(&low).then_some(*segment),
            _ => None,
        }
    }

    pub fn pieces(&self, segment: u32) -> impl Iterator<Item = Edge> {
        let first = [self.complex.segments[segment as usize][0], self.seconds[segment as usize]];
        std::iter::successors(Some(first), |&[_, vertex]| match self.homes[vertex] {
            Home::Segment { beside, .. } => Some([vertex, beside[1]]),
            _ => None,
        })
    }

    /// How far along a segment one of its vertices is.
    pub fn share(&self, segment: u32, vertex: VertexId) -> Share {
        match self.homes[vertex] {
            Home::Segment { share, .. } => share,
            _ => [f64::from(vertex == self.complex.segments[segment as usize][1]), 0.0],
        }
    }

    /// A piece in the direction of its segment.
    pub fn directed(&self, segment: u32, [a, b]: Edge) -> Edge {
        if self.share(segment, a) < self.share(segment, b) { [a, b] } else { [b, a] }
    }

    /// Adds the point of a facet's plane that is at `offset` from one of its vertices, unless that is very far.
    pub fn add_in_facet(&mut self, facet: u32, from: VertexId, offset: Vector) -> Option<VertexId> {
        let base @ [a, b, c] = self.complex.facets[facet as usize].base;
        let shares = shares(
            [b, c].map(|it| self.points.offset(it, a)),
            plus(self.points.offset(from, a), offset),
        );
        shares.iter().all(|it| it.abs() < 1e15).then(|| self.points.add_blend(base, shares))
    }

    /// Adds the point that is `part` of the way along a directed piece, if doubles can tell it from the ends.
    pub fn add_on_piece(
        &mut self,
        segment: u32,
        piece: Edge,
        part: f64,
    ) -> Option<(VertexId, Home)> {
        let [from, to] = piece.map(|end| self.share(segment, end));
        let step = part * ((to[0] - from[0]) + (to[1] - from[1]));
        let fine = Twofold::difference(from[0], -from[1]).plus(&Twofold::of(step));
        self.add_at_share(segment, piece, [from[0] + step, 0.0])
            .or_else(|| self.add_at_share(segment, piece, fine.parts().into()))
    }

    pub fn add_at_share(
        &mut self,
        segment: u32,
        piece @ [a, b]: Edge,
        share: Share,
    ) -> Option<(VertexId, Home)> {
        let ([from, to], [first, last]) =
            (piece.map(|end| self.share(segment, end)), self.complex.segments[segment as usize]);
        let vertex = self.points.add_blend([first, last, last], share);
        // Along an axis it is rounded.
        let is_between = |points: &Points| {
            let order = points.compare(a, vertex);
            order.is_ne() && order == points.compare(vertex, b)
        };
        if from < share
            && share < to
            && (!self.points.spots[vertex].is_double() || is_between(&self.points))
        {
            return Some((vertex, Home::Segment { segment, share, beside: piece }));
        }
        self.points.pop();
        None
    }
}
