//! The nearest vertex, by descent: any other vertex has a neighbor that is nearer than itself.

use delone_predicates::{Sign, predicate};
use delone_topology::{CellId, IdSet, Turn, VertexId, cast};

use super::adjacency::Home;
use super::view::View;

predicate! {
    fn farther2d(from: [f64; 2], a: [f64; 2], b: [f64; 2], #[squared] w: [f64; 2]) {
        norm2(a - from) - norm2(b - from) + (w[1] - w[0])
    }

    fn farther3d(from: [f64; 3], a: [f64; 3], b: [f64; 3], #[squared] w: [f64; 2]) {
        norm2(a - from) - norm2(b - from) + (w[1] - w[0])
    }
}

#[derive(Default)]
pub(super) struct Scratch {
    turn: Turn,
    /// Equally near vertices whose neighbors are yet to be seen, each with a cell.
    pending: Vec<Home>,
    seen: IdSet<VertexId>,
    /// Where the last descent ended. Among long cells it is the better start.
    last: Option<Home>,
}

/// The lowest of the vertices below `count` that are nearest to `point`, searched from `cell`.
pub(super) fn descend<const D: usize, const N: usize>(
    view: View<D, N>,
    count: usize,
    point: [f64; D],
    cell: CellId,
    Scratch { turn, pending, seen, last }: &mut Scratch,
) -> u32 {
    let farther = |a: VertexId, b: VertexId| {
        let ((a, a_weight), (b, b_weight)) = (view.weighted(a), view.weighted(b));
        match D {
            2 => farther2d(cast(point), cast(a), cast(b), [a_weight, b_weight]),
            _ => farther3d(cast(point), cast(a), cast(b), [a_weight, b_weight]),
        }
    };
    let counts = |vertex: VertexId| vertex.index() < count;
    let corners = view.topology.corners(cell).into_iter().filter(|&vertex| counts(vertex));
    let starts = corners.map(|vertex| (vertex, cell)).chain(*last);
    let nearer = |a: Home, b: Home| {
        if a.0 != b.0 && farther(a.0, b.0) == Sign::Positive { b } else { a }
    };
    let mut best = starts.reduce(nearer).expect("added points alone make no cell");
    loop {
        let from = *last.insert(best);
        pending.clear();
        view.topology.for_each_neighbor(from, turn, |vertex, cell| {
            match counts(vertex).then(|| farther(vertex, best.0)) {
                Some(Sign::Negative) => best = (vertex, cell),
                Some(Sign::Zero) => pending.push((vertex, cell)),
                _ => {}
            }
        });
        if best != from {
            continue;
        } else if pending.is_empty() {
            return best.0.0;
        }
        // Equally near vertices are joined by edges. With weights, one of them may yet lead lower.
        seen.clear();
        seen.insert(from.0);
        pending.retain(|&(vertex, _)| seen.insert(vertex));
        while let Some(tied) = pending.pop().filter(|_| best == from) {
            view.topology.for_each_neighbor(tied, turn, |vertex, cell| {
                match counts(vertex).then(|| farther(vertex, from.0)) {
                    Some(Sign::Negative) => best = (vertex, cell),
                    Some(Sign::Zero) if seen.insert(vertex) => pending.push((vertex, cell)),
                    _ => {}
                }
            });
        }
        if best == from {
            return seen.iter().copied().min().unwrap_or(from.0).0;
        }
    }
}
