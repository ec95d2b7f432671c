//! Following a piece of a segment through the cells, without changing them.

use delone_predicates::{Sign, orient2d};

use super::cavity::Cavity;
use crate::geometry::is_left;
use crate::topology::{Edge, GHOST, Topology, cell_of, next, previous};

/// How a piece gets from one of its ends to the first vertex on its way to the other, its `goal`.
pub(super) enum Trace {
    /// By an edge that is there.
    Along { edge: Edge, reached: u32, goal: u32 },
    /// Through the cells now in the cavity.
    Across { reached: u32, goal: u32 },
    /// It crosses a wall first.
    Blocked { wall: u32 },
}

/// Turns around both ends in step and sets out from the first to find its way. That costs the
/// smaller degree, whose sum over the edges of a planar graph is linear.
pub(super) fn trace(topology: &Topology, ends: [u32; 2], cavity: &mut Cavity) -> Trace {
    let mut facing = ends.map(|end| topology.facing(end));
    let mut end = 0;
    loop {
        let (side, goal) = (facing[end], ends[1 - end]);
        let [right, left] = topology.ends(side);
        if right == goal {
            return Trace::Along { edge: previous(side), reached: goal, goal };
        } else if left == goal {
            return Trace::Along { edge: next(side), reached: goal, goal };
        } else if right != GHOST {
            let [from, to, beside] = [ends[end], goal, right].map(|vertex| topology.point(vertex));
            match orient2d(from, to, beside) {
                Sign::Zero if (from < beside) == (from < to) => {
                    return Trace::Along { edge: previous(side), reached: right, goal };
                }
                Sign::Negative if left != GHOST && is_left(from, to, topology.point(left)) => {
                    return cross(topology, side, goal, cavity);
                }
                _ => {}
            }
        }
        facing[end] = topology.turned(side);
        end = 1 - end;
    }
}

/// Walks from the apex of `side`, across it.
fn cross(topology: &Topology, mut side: Edge, goal: u32, cavity: &mut Cavity) -> Trace {
    let (from, to) = (topology.point(topology.apex(side)), topology.point(goal));
    let Cavity { cells, rims: [right, left], .. } = cavity;
    cells.clear();
    right.clear();
    left.clear();
    cells.push(cell_of(side));
    right.push(previous(side));
    left.push(next(side));
    loop {
        if let Some((wall, _)) = topology.link(side).wall() {
            return Trace::Blocked { wall };
        }
        let entry = topology.twin(side);
        let reached = topology.apex(entry);
        cells.push(cell_of(entry));
        let lies =
            if reached == goal { Sign::Zero } else { orient2d(from, to, topology.point(reached)) };
        if lies != Sign::Positive {
            right.push(next(entry));
            side = previous(entry);
        }
        if lies != Sign::Negative {
            left.push(previous(entry));
            side = next(entry);
        }
        if lies == Sign::Zero {
            left.reverse();
            return Trace::Across { reached, goal };
        }
    }
}
