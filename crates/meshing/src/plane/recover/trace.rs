//! Following a piece of a segment through the cells, without changing them.

use delone_predicates::{Sign, orient2d};
use delone_topology::{ConstraintId, FaceId, Plain, Topology, VertexId};

use super::corridor::Corridor;
use crate::plane::geometry::{Point, is_left};

/// How a piece gets from one of its ends to the first vertex on its way to the other, its `goal`.
pub(in crate::plane) enum Trace {
    /// By an edge that is there.
    Along { side: FaceId, reached: VertexId, goal: VertexId },
    /// Through the cells now in the corridor.
    Across { reached: VertexId, goal: VertexId },
    /// It crosses this constraint first.
    Blocked(ConstraintId),
}

/// Turns around both ends in step and sets out from the first to find its way. That costs the
/// smaller degree, whose sum over the edges of a planar graph is linear.
pub(in crate::plane) fn trace(
    topology: &Topology<3>,
    points: &[Point],
    ends: [VertexId; 2],
    corridor: &mut Corridor,
) -> Trace {
    let facing =
        |end| topology.opposite(topology.cell_at(end).expect("the ends are vertices"), end);
    let (mut facing, mut end) = ([facing(ends[0]), facing(ends[1])], 0);
    loop {
        let (side, goal) = (facing[end], ends[1 - end]);
        let [right, left] = topology.ends(side);
        if right == goal {
            return Trace::Along { side: side.previous(), reached: goal, goal };
        } else if left == goal {
            return Trace::Along { side: side.next(), reached: goal, goal };
        } else if right != VertexId::GHOST {
            let (from, to, beside) = (points[ends[end]], points[goal], points[right]);
            match orient2d(from, to, beside) {
                Sign::Zero if (from < beside) == (from < to) => {
                    return Trace::Along { side: side.previous(), reached: right, goal };
                }
                Sign::Negative if left != VertexId::GHOST && is_left(from, to, points[left]) => {
                    return cross(topology, points, side, goal, corridor);
                }
                _ => {}
            }
        }
        facing[end] = topology.turned(side);
        end = 1 - end;
    }
}

/// Walks from the apex of `side`, across it.
fn cross(
    topology: &Topology<3>,
    points: &[Point],
    side: FaceId,
    goal: VertexId,
    corridor: &mut Corridor,
) -> Trace {
    let Corridor { cells, rims: [right, left], .. } = corridor;
    cells.clear();
    right.clear();
    left.clear();
    cells.push(side.cell());
    right.push(side.previous());
    left.push(side.next());
    let mut reached = goal;
    let followed = topology.follow(Plain(points), side, points[goal], |entry, lies, _| {
        reached = topology.apex(entry);
        cells.push(entry.cell());
        right.extend((lies != Sign::Positive).then(|| entry.next()));
        left.extend((lies != Sign::Negative).then(|| entry.previous()));
        lies != Sign::Zero
    });
    left.reverse();
    followed.map_or_else(Trace::Blocked, |_| Trace::Across { reached, goal })
}
