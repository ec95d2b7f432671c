//! Splitting segments that cross, at points that doubles can hold.
//!
//! A rounded crossing bends both segments, and the bent pieces may cross others that the segments
//! never met. Every step here splits a piece at a point of its diametral disc, which makes two
//! strictly shorter ones; there are finitely many lengths between doubles, so the steps end. They
//! end soon because new points come from the input segments, at most one for each pair, and a
//! crossing that only bending made is undone through a vertex that is there already.

use delone_exact::{Meeting, segments_meet};
use delone_topology::{ConstraintId, FaceId, VertexId};

use crate::error::Error;
use crate::plane::geometry::{Point, is_in_disc, passes_near};
use crate::plane::origin::Origin;
use crate::plane::owners::NO_OWNERS;
use crate::plane::plan::{Allowance, Piece, Plan, Spot};

/// How far a segment may be led aside, in units of its rounding; the nearest vertex is preferred.
const REACHES: [f64; 4] = [0.5, 1.0, 2.0, 4.0];

impl Plan {
    /// Splits `piece`, the first owner of the constraint that it crosses, or both. The parts that
    /// are not yet edges become `pending`.
    pub(super) fn resolve_crossing(
        &mut self,
        piece: Piece,
        id: ConstraintId,
        pending: &mut Vec<Piece>,
        allowance: &mut Allowance,
    ) -> Result<(), Error> {
        let pieces = [piece, self.first_piece(id)];
        let spans = pieces.map(|piece| piece.ends.map(|end| self.point(end)));
        let wholes = pieces.map(|piece| self.whole(piece.owner));
        let crossing = meeting(wholes).filter(|&x| spans.iter().all(|&span| is_in_disc(span, x)));
        let detour = || {
            let choices = REACHES.into_iter().flat_map(|r| [0, 1, 2, 3].map(|k| (r, k / 2, k % 2)));
            choices.into_iter().find_map(|(reach, bent, end)| {
                let point = spans[1 - bent][end];
                (passes_near(wholes[bent], point, reach) && is_in_disc(spans[bent], point))
                    .then_some(pieces[1 - bent].ends[end])
            })
        };
        let crossing = crossing.filter(|_| !self.is_refined || detour().is_none());
        let vertex = if let Some(point) = crossing {
            self.vertex_at(point, id, pieces, allowance)?
        } else if let Some(vertex) = detour() {
            self.repairs.snaps += 1;
            vertex
        } else {
            // The rounded crossing of the pieces is in both their boxes, and so in both discs.
            self.vertex_at(meeting(spans).expect("the pieces cross"), id, pieces, allowance)?
        };
        pending.extend(by_way_of(piece, vertex));
        // A new vertex exactly on the constraint has split it already.
        let crossed = self.first_piece(id);
        if !crossed.ends.contains(&vertex) && !self.lead_through(id, vertex) {
            pending.extend(by_way_of(crossed, vertex));
        }
        Ok(())
    }

    /// Leads each constraint through the vertices that it misses only by rounding. Refinement could
    /// do nothing with the slivers in between.
    pub(in crate::plane) fn absorb_slivers(&mut self) {
        let mut id = ConstraintId(0);
        while let Some(&standing) = self.topology.constraints.get(id.index()) {
            let sides = standing.sides.into_iter().filter(|&side| side != FaceId::NONE);
            let mut apexes = sides.map(|side| (side, self.topology.apex(side)));
            let grazed = apexes.find(|&(side, apex)| {
                let is_near = |owner| passes_near(self.whole(owner), self.point(apex), REACHES[3]);
                apex != VertexId::GHOST
                    && is_in_disc(self.end_points(side), self.point(apex))
                    && self.owners.iter(standing.label).all(is_near)
            });
            if let Some((_, apex)) = grazed {
                while self.topology.constraints[id].label != NO_OWNERS {
                    self.repairs.snaps += 1;
                    self.lead_through(id, apex);
                }
            }
            id.0 += 1;
        }
    }

    /// A constraint, as a piece of its first owner.
    fn first_piece(&self, id: ConstraintId) -> Piece {
        let standing = self.topology.constraints[id];
        Piece {
            ends: self.topology.ends(standing.sides[0]),
            owner: self.owners.split(standing.label).0,
        }
    }

    /// The vertex at `point`, near a constraint: a new one where `pieces` cross if there is none.
    fn vertex_at(
        &mut self,
        point: Point,
        near: ConstraintId,
        pieces: [Piece; 2],
        allowance: &mut Allowance,
    ) -> Result<VertexId, Error> {
        let spot = self.locate(self.topology.constraints[near].sides[0].cell(), point);
        if let Spot::Vertex(side) = spot {
            return Ok(self.topology.apex(side));
        }
        let ends = pieces.map(|Piece { ends, owner }| {
            let given = |number: usize| self.constraints.segments[number].ends;
            owner
                .segment()
                .map_or(ends, |number| given(number).map(|end| self.points.vertex_of(end)))
        });
        let vertex = self.add_point(point, Origin::Crossing(ends), allowance)?;
        self.repairs.crossings += 1;
        self.place(vertex, spot);
        Ok(vertex)
    }

    /// Takes the first owner off a constraint. Returns whether `vertex` is the apex of a cell beside
    /// it, whose other sides that owner then holds.
    fn lead_through(&mut self, id: ConstraintId, vertex: VertexId) -> bool {
        let standing = self.topology.constraints[id];
        let (owner, rest) = self.owners.split(standing.label);
        // Holding the new edges first spares the flips that would undo the whole constraint.
        let beside = standing.sides.into_iter().find(|&side| self.topology.apex(side) == vertex);
        if let Some(side) = beside {
            self.hold(side.next(), owner);
            self.hold(side.previous(), owner);
        }
        self.topology.constraints[id].label = rest;
        if rest == NO_OWNERS {
            let freed = self.topology.release(id);
            self.legalize([freed]);
        }
        beside.is_some()
    }
}

fn by_way_of(piece: Piece, vertex: VertexId) -> impl Iterator<Item = Piece> {
    let ends = piece.ends.into_iter().filter(move |&end| end != vertex);
    ends.map(move |end| Piece { ends: [vertex, end], ..piece })
}

fn meeting([first, second]: [[Point; 2]; 2]) -> Option<Point> {
    if let Meeting::Point(point) = segments_meet(first, second) { Some(point) } else { None }
}
