//! The nearest vertex, by descent: any other vertex has a neighbor that is nearer than itself.

use std::cell::Cell;

use delone_predicates::{Sign, predicate};
use delone_topology::{CellId, IdSet, Turn, VertexId, Weighted, cast};

use super::adjacency::Home;
use super::view::View;
use crate::hubs::{self, Hubs};
use crate::triangulation::Triangulation;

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

/// Positive if the weighted point `a` is further from `point` than `b` is.
#[inline(always)]
pub(crate) fn farther<const D: usize>(
    point: [f64; D],
    (a, a_weight): ([f64; D], f64),
    (b, b_weight): ([f64; D], f64),
) -> Sign {
    match D {
        2 => farther2d(cast(point), cast(a), cast(b), [a_weight, b_weight]),
        _ => farther3d(cast(point), cast(a), cast(b), [a_weight, b_weight]),
    }
}

struct Descent<'a, const D: usize, const N: usize> {
    view: View<'a, D, N>,
    hubs: &'a Hubs<N>,
    /// Points from here on only complete a flat mesh.
    count: usize,
    point: [f64; D],
}

impl<const D: usize, const N: usize> Descent<'_, D, N> {
    #[inline(always)]
    fn farther(&self, a: VertexId, b: VertexId) -> Sign {
        farther(self.point, self.view.weighted(a), self.view.weighted(b))
    }

    /// The nearest of `from` and its neighbors. If that is `from`, `tied` was shown each that is as near.
    #[inline(always)]
    fn step(&self, from: Home, turn: &mut Turn, mut tied: impl FnMut(Home)) -> Home {
        let (view, best, mut looks) = (self.view, Cell::new(from), 0);
        let mut visit = |vertex: VertexId, cell| {
            looks += 1;
            match (vertex.index() < self.count).then(|| self.farther(vertex, best.get().0)) {
                Some(Sign::Negative) => best.set((vertex, cell)),
                Some(Sign::Zero) => tied((vertex, cell)),
                _ => {}
            }
        };
        if let Some(tree) = self.hubs.tree(from.0) {
            let hopeless =
                |at| farther(self.point, at, view.weighted(best.get().0)) == Sign::Positive;
            hubs::search(tree, self.point, &hopeless, &mut visit);
        } else {
            view.topology.for_each_neighbor(from, turn, visit);
            self.hubs.note(looks, (view.topology, Weighted(view.points, view.weights)));
        }
        best.get()
    }
}

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// The lowest of the vertices that are nearest to `point`, searched from `cell` of the
    /// [completed](Self::completed) `view`.
    pub(super) fn descend(
        &self,
        view: View<D, N>,
        point: [f64; D],
        cell: CellId,
        Scratch { turn, pending, seen, last }: &mut Scratch,
    ) -> u32 {
        let descent = Descent { view, hubs: &self.mesh.hubs, count: self.points.len(), point };
        let corners = view.topology.corners(cell).into_iter();
        let starts = corners.filter(|vertex| vertex.index() < descent.count);
        let nearer = |a: Home, b: Home| {
            if a.0 != b.0 && descent.farther(a.0, b.0) == Sign::Positive { b } else { a }
        };
        let starts = starts.map(|vertex| (vertex, cell)).chain(*last);
        let mut best = starts.reduce(nearer).expect("added points alone make no cell");
        loop {
            let from = *last.insert(best);
            pending.clear();
            best = descent.step(from, turn, |tied| pending.push(tied));
            if best != from {
                continue;
            } else if pending.is_empty() {
                return best.0.0;
            }
            // Equally near vertices are joined by edges. With weights, one of them may yet lead lower.
            seen.clear();
            seen.insert(from.0);
            pending.retain(|&(vertex, _)| seen.insert(vertex));
            while let Some(next) = pending.pop().filter(|_| best == from) {
                let queue = |tied: Home| pending.extend(seen.insert(tied.0).then_some(tied));
                let lower = descent.step(next, turn, queue);
                best = if lower == next { best } else { lower };
            }
            if best == from {
                return seen.iter().copied().min().unwrap_or(from.0).0;
            }
        }
    }
}
