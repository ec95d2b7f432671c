//! Inserting and removing points.

use delone_control::{Control, Phase, default_float_mode, scramble};
use delone_predicates::{Sign, orient2d};
use delone_topology::{IdSet, Plain, VertexId, is_finite};

use super::session::Reach;
use crate::error::Error;
use crate::plane::mesh::{Ledger, Mesh};
use crate::plane::origin::Origin;
use crate::plane::outside::BATCH;
use crate::plane::plan::{Allowance, Piece, Plan, Spot};
use crate::plane::recover::Recovery;

impl Mesh {
    /// Adds a point, and returns its index: that of a [removed](Self::removed) point if one is free,
    /// and otherwise the next. An edit may renumber any cell, and no point.
    ///
    /// A point exactly on a segment splits it, and one that equals a vertex is a
    /// [duplicate](Self::duplicates). One outside the domain is kept in no cell, unless the domain is
    /// the convex hull, which then grows.
    ///
    /// ```
    /// use delone_meshing::Constraints;
    ///
    /// let square = [[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]];
    /// let mut mesh = delone_meshing::triangulate(&square, Constraints::new().add_polygon([0..4], 0))?;
    /// let point = mesh.insert([1.0, 0.0])?;
    /// assert_eq!((point, mesh.cells().len(), mesh.segments().len()), (4, 3, 5));
    /// mesh.remove(point)?;
    /// assert_eq!(mesh.insert([1.0, 1.0])?, 4);
    /// # Ok::<(), delone_meshing::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A coordinate is not finite, or memory or indices run out. The mesh is then unchanged.
    pub fn insert(&mut self, point: [f64; 2]) -> Result<u32, Error> {
        Ok(self.insert_all(&[point])?[0])
    }

    /// [`insert`](Self::insert) for many points.
    pub fn insert_all(&mut self, points: &[[f64; 2]]) -> Result<Vec<u32>, Error> {
        self.insert_all_with(points, Control::new())
    }

    /// [`insert_all`](Self::insert_all), under `control`. After an interrupt the mesh is valid, and
    /// may have the first of the points.
    pub fn insert_all_with(
        &mut self,
        points: &[[f64; 2]],
        control: Control,
    ) -> Result<Vec<u32>, Error> {
        default_float_mode!(self.insert_all_with(points, control));
        if let Some(point) = points.iter().position(|point| !is_finite(point)) {
            return Err(delone::Error::NonFinite { point }.into());
        }
        let Some(&first) = points.first() else { return Ok(Vec::new()) };
        self.open(control)?;
        self.plan.make_room(points.len(), control)?;
        let view = self.view(control)?;
        let (start, plan) = (view.start(first), &self.plan);
        let hull_may_move = plan.constraints.fills_hull() && plan.needs_survey();
        let is_beyond =
            hull_may_move && view.find_cells(points, control)?.contains(&crate::NO_CELL);
        self.edit(if is_beyond { Reach::Domain } else { Reach::Local }, control, |plan, ledger| {
            let mut indices = Vec::with_capacity(points.len());
            for batch in points.chunks(BATCH) {
                control.report(Phase::Building, indices.len(), Some(points.len()))?;
                let added: Vec<_> =
                    batch.iter().map(|&at| plan.points.add(at, Origin::Inserted, true)).collect();
                plan.topology.set_point_count(plan.points.at.len());
                plan.place_all(&added, start, |plan, arrival| note_arrival(plan, ledger, arrival));
                indices.extend(added.into_iter().map(u32::from));
            }
            Ok(indices)
        })
    }

    /// Takes a point out, and joins the two parts of any segment that ran through it. It is listed in
    /// [`removed`](Self::removed), and its first duplicate, if any, takes over.
    ///
    /// # Errors
    ///
    /// The point is absent, or is the end of a segment or where segments cross; or no domain would
    /// be left. The mesh is then unchanged.
    pub fn remove(&mut self, point: u32) -> Result<(), Error> {
        self.remove_all(&[point])
    }

    /// [`remove`](Self::remove) for many points, among which repeats are allowed.
    pub fn remove_all(&mut self, points: &[u32]) -> Result<(), Error> {
        self.remove_all_with(points, Control::new())
    }

    /// [`remove_all`](Self::remove_all), under `control`. After an interrupt, or where only points
    /// on one line would be left, the mesh is valid and may lack some of the points.
    pub fn remove_all_with(&mut self, points: &[u32], control: Control) -> Result<(), Error> {
        default_float_mode!(self.remove_all_with(points, control));
        let mut points = points.iter().map(|&p| self.present(p)).collect::<Result<Vec<_>, _>>()?;
        points.sort_unstable();
        points.dedup();
        self.open(control)?;
        let (plan, mut reach) = (&self.plan, Reach::Local);
        for &point in &points {
            if self.ledger.is_end(point) {
                let named =
                    plan.constraints.live().find(|(_, segment)| segment.ends.contains(&point.0));
                return Err(Error::SegmentEnd {
                    point: point.0,
                    segment: named.map_or(0, |s| s.0),
                });
            }
            let (vertex, mut copies) = (point, self.ledger.copies.of(point));
            if copies.all(|equal| points.binary_search(&equal).is_ok()) {
                if is_crossing(plan, vertex) {
                    return Err(Error::Crossing { point: point.0 });
                }
                let mut owners = plan.edges_at(vertex).flat_map(|(id, _)| plan.owners_of(id));
                if plan.needs_survey() && owners.any(|owner| plan.role(owner).is_barrier()) {
                    reach = Reach::Domain;
                }
            }
        }
        self.edit(reach, control, |plan, ledger| {
            // Duplicates go first, so that none takes over in vain. The vertices go in random rounds:
            // along a curve, each would hand its neighbors on to the next.
            let round = |point: &VertexId| match plan.points.duplicate_rank(*point) {
                Ok(_) => (0, !point.0),
                Err(_) => (1 + scramble(point.0.into()).leading_zeros(), point.0),
            };
            points.sort_by_cached_key(round);
            let mut done = 0;
            let outcome = points.iter().try_for_each(|&point| {
                if done % 1024 == 0 {
                    control.report(Phase::Building, done, Some(points.len()))?;
                }
                remove_point(plan, ledger, point).map(|()| done += 1)
            });
            points.truncate(done);
            plan.points.remove(points);
            outcome
        })
    }
}

fn note_arrival(plan: &mut Plan, ledger: &mut Ledger, (point, spot): (VertexId, Spot)) {
    match spot {
        Spot::Vertex(side) => {
            ledger.copies.add(&mut plan.points.duplicates, point, plan.topology.apex(side));
        }
        Spot::Edge(side) => {
            let list = plan
                .topology
                .constraint_on(side)
                .map(|(id, _)| plan.topology.constraints[id].label);
            plan.repairs.points_on_segments +=
                list.map_or(0, |list| plan.owners.segments(list).count());
        }
        Spot::Cell(_) => {}
    }
}

/// Whether segments leave `vertex` in more than two directions.
pub(super) fn is_crossing(plan: &Plan, vertex: VertexId) -> bool {
    let has_segment = |&(id, _): &_| plan.owners_of(id).any(|owner| owner.segment().is_ok());
    plan.edges_at(vertex).filter(has_segment).nth(2).is_some()
}

/// Takes `point` out of the cells or the duplicates. The caller lists it as removed.
pub(super) fn remove_point(
    plan: &mut Plan,
    ledger: &mut Ledger,
    point: VertexId,
) -> Result<(), Error> {
    let (copies, duplicates) = (&mut ledger.copies, &mut plan.points.duplicates);
    if let Some((successor, cell)) =
        copies.pass_on(duplicates, point).zip(plan.topology.cell_at(point))
    {
        let mut star = IdSet::default();
        plan.topology.star(point, cell, &mut star);
        plan.topology.rename(&star, point, successor);
    } else if !copies.remove(duplicates, point) {
        return remove_vertex(plan, point);
    }
    Ok(())
}

fn remove_vertex(plan: &mut Plan, vertex: VertexId) -> Result<(), Error> {
    if leaves_a_line(plan, vertex) {
        return Err(Error::Collinear);
    }
    let edges: Vec<_> = plan.edges_at(vertex).collect();
    let ways =
        edges.iter().flat_map(|&(id, end)| plan.owners_of(id).map(move |owner| (owner, end)));
    let mut ways: Vec<_> = ways.filter(|way| way.0.segment().is_ok()).collect();
    // A segment that does not end here leaves as often as it arrives.
    ways.sort_unstable();
    let joined =
        ways.as_chunks().0.iter().map(|&[(owner, a), (_, b)]| Piece { ends: [a, b], owner });
    let mut pieces: Vec<Piece> = joined.filter(|piece| piece.ends[0] != piece.ends[1]).collect();
    edges.into_iter().for_each(|(id, _)| _ = plan.let_go(id, |_| true));
    plan.topology.remove_vertex(Plain(&plan.points.at), vertex);
    // Nothing may stop this half way, with a gap in a segment.
    Recovery::new(plan, &mut Allowance::new(Control::unstoppable(), usize::MAX))
        .insert_pieces(&mut pieces)
}

/// Whether all other vertices are on one line: they are then its neighbors, along the hull.
fn leaves_a_line(plan: &Plan, vertex: VertexId) -> bool {
    let topology = &plan.topology;
    let mut sides = topology.ring(vertex).filter(|side| !topology.is_ghost(side.cell())).peekable();
    let Some([a, b]) = sides.peek().map(|&side| plan.end_points(side)) else { return false };
    sides.all(|side| {
        topology.apex(topology.twin(side)) == VertexId::GHOST
            && plan.end_points(side).iter().all(|&end| orient2d(a, b, end) == Sign::Zero)
    })
}
