//! Splitting segments that cross, at points that doubles can hold.
//!
//! A rounded crossing bends both segments, and the bent pieces may cross others that the segments
//! never met. Every step here splits a piece at a point of its diametral disc, which makes two
//! strictly shorter ones; there are finitely many lengths between doubles, so the steps end. They
//! end soon because new points come from the input segments, at most one for each pair, and a
//! crossing that only bending made is undone through a vertex that is there already.

use delone_constructions::{Meeting, segment_intersection};

use super::{Piece, Recovery};
use crate::Error;
use crate::geometry::{Point, is_in_disc, passes_near};
use crate::origin::Origin;
use crate::topology::{GHOST, Location, NONE, cell_of, next, previous};

/// How far a segment may be led aside, in units of its rounding; the nearest vertex is preferred.
const REACHES: [f64; 4] = [0.5, 1.0, 2.0, 4.0];

impl Recovery<'_> {
    /// Splits `piece`, the first owner of the `wall` that it crosses, or both.
    pub(super) fn resolve_crossing(&mut self, piece: Piece, wall: u32) -> Result<(), Error> {
        let standing = self.topology.walls[wall as usize];
        let ends = self.topology.ends(standing.sides[0]);
        let pieces = [piece, Piece { ends, segment: self.owners.split(standing.owners).0 }];
        let spans = pieces.map(|piece| piece.ends.map(|end| self.topology.point(end)));
        let wholes = pieces.map(|piece| self.whole(piece.segment));
        let crossing = meeting(wholes).filter(|&x| spans.iter().all(|&span| is_in_disc(span, x)));
        let detour = || {
            let choices = REACHES.into_iter().flat_map(|r| [0, 1, 2, 3].map(|k| (r, k / 2, k % 2)));
            choices.into_iter().find_map(|(reach, bent, end)| {
                let point = spans[1 - bent][end];
                (passes_near(wholes[bent], point, reach) && is_in_disc(spans[bent], point))
                    .then_some(pieces[1 - bent].ends[end])
            })
        };
        let crossing = crossing.filter(|_| !self.joins_near_misses || detour().is_none());
        let vertex = if let Some(point) = crossing {
            self.vertex_at(point, wall, pieces)?
        } else if let Some(vertex) = detour() {
            self.repairs.snaps += 1;
            vertex
        } else {
            // The rounded crossing of the pieces is in both their boxes, and so in both discs.
            self.vertex_at(meeting(spans).expect("the pieces cross"), wall, pieces)?
        };
        self.push_through(piece, vertex);
        // A new vertex exactly on the wall has split it already.
        let now = self.topology.ends(self.topology.walls[wall as usize].sides[0]);
        if !now.contains(&vertex) {
            self.lead_through(wall, vertex);
        }
        Ok(())
    }

    /// Leads each wall through the vertices that it misses only by rounding. Refinement could do
    /// nothing with the slivers in between.
    pub fn absorb_slivers(&mut self) {
        let mut wall = 0;
        while let Some(&standing) = self.topology.walls.get(wall as usize) {
            let sides = standing.sides.into_iter().filter(|&side| side != NONE);
            let mut apexes = sides.map(|side| (side, self.topology.apex(side)));
            let grazed = apexes.find(|&(side, apex)| {
                let is_near = |segment| {
                    passes_near(self.whole(segment), self.topology.point(apex), REACHES[3])
                };
                apex != GHOST
                    && is_in_disc(self.topology.end_points(side), self.topology.point(apex))
                    && self.owners.iter(standing.owners).all(is_near)
            });
            if let Some((_, apex)) = grazed {
                while self.topology.walls[wall as usize].owners != NONE {
                    self.repairs.snaps += 1;
                    self.lead_through(wall, apex);
                }
            }
            wall += 1;
        }
    }

    fn whole(&self, segment: u32) -> [Point; 2] {
        self.segments[segment as usize].ends.map(|end| self.topology.point(end))
    }

    /// The vertex at `point`, near `wall`: a new one where `pieces` cross if there is none.
    fn vertex_at(&mut self, point: Point, wall: u32, pieces: [Piece; 2]) -> Result<u32, Error> {
        let start = cell_of(self.topology.walls[wall as usize].sides[0]);
        let (location, cell) = self.topology.locate(start, point);
        if let Location::Vertex(vertex) = location {
            return Ok(vertex);
        }
        let ends = pieces.map(|piece| self.segments[piece.segment as usize].ends);
        self.origins.push(Origin::Crossing(ends))?;
        self.repairs.crossings += 1;
        let vertex = self.topology.add_point(point);
        if let Location::Edge(side) = location {
            self.topology.insert_on_edge(side, vertex);
        } else {
            let rim = self.topology.split_cell(cell, vertex);
            self.topology.legalize(rim, |_| ());
        }
        Ok(vertex)
    }

    fn push_through(&mut self, piece: Piece, vertex: u32) {
        let ends = piece.ends.into_iter().filter(|&end| end != vertex);
        self.pending.extend(ends.map(|end| Piece { ends: [vertex, end], ..piece }));
    }

    /// Takes the first owner off `wall`, and sends it by way of `vertex`.
    fn lead_through(&mut self, wall: u32, vertex: u32) {
        let standing = self.topology.walls[wall as usize];
        let (segment, rest) = self.owners.split(standing.owners);
        // Holding the new edges first spares the flips that would undo the whole wall.
        if let Some(&side) = standing.sides.iter().find(|&&side| self.topology.apex(side) == vertex)
        {
            self.hold(next(side), segment);
            self.hold(previous(side), segment);
        } else {
            self.push_through(
                Piece { ends: self.topology.ends(standing.sides[0]), segment },
                vertex,
            );
        }
        self.topology.walls[wall as usize].owners = rest;
        if rest == NONE {
            let freed = self.topology.remove_wall(wall);
            self.topology.legalize([freed], |_| ());
        }
    }
}

fn meeting([first, second]: [[Point; 2]; 2]) -> Option<Point> {
    match segment_intersection(first, second) {
        Ok(Meeting::Point(point)) => Some(point),
        _ => None,
    }
}
