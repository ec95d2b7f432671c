//! Sibson's coordinates: the shares of its Voronoi cell that a new point takes from each neighbor.
//!
//! The area taken from v is a polygon. Seen from the midpoint of v and the query q, its new side has
//! no area, and its side on the bisector of v and u has (u − v)·(u − q) (cot α + cot β) / 8, where α
//! and β are the angles that face the edge vu. No circumcentre is built, and nothing is divided by
//! the distance to an edge that disappears.

use delone_exact::vector::{determinant, difference, dot};
use delone_exact::{Dyadic, Estimate, Number, Rough, Rounding, TOLERANCE, Twofold};
use delone_predicates::Sign;
use delone_topology::{Cavity, CellId, Geometry, Plain, VertexId};

use crate::query::View;

#[derive(Default)]
pub(super) struct Sibson {
    cavity: Cavity<false>,
    /// An edge, and the point whose angle faces it.
    angles: Vec<([VertexId; 2], [f64; 2])>,
    terms: Vec<(VertexId, Twofold)>,
    /// The natural neighbors and their coordinates.
    pub shares: Vec<(VertexId, f64)>,
}

impl Sibson {
    /// Sets the shares for a `query` in `cell` that is neither a vertex nor on the hull.
    #[cfg_attr(not(feature = "kernels"), inline)]
    pub fn weigh(&mut self, view: View<2, 3>, cell: CellId, query: [f64; 2]) {
        let (topology, plain) = (view.topology, Plain(view.points));
        let encloses = |cell| plain.in_sphere(&view.corners(cell), query) == Sign::Positive;
        self.cavity.clear();
        _ = self.cavity.grow(topology, cell, encloses, |_| false);
        self.angles.clear();
        let sides = self.cavity.cells.iter().flat_map(|cell| cell.faces::<3>());
        self.angles
            .extend(sides.map(|side| (topology.ends(side), view.points[topology.apex(side)])));
        // The reversed edge makes the angle at the query count against the area.
        let reversed = |&side| ([1, 0].map(|end| topology.ends(side)[end]), query);
        self.angles.extend(self.cavity.rim.iter().map(reversed));
        if !self.estimate(view, query) && !self.estimate_finely(view, query) {
            self.settle_exactly(view, query);
        }
    }

    /// What each angle adds to the area of each end of its edge, as a fraction.
    #[inline(always)]
    fn for_each_term<T: Number>(
        angles: &[([VertexId; 2], [f64; 2])],
        view: View<2, 3>,
        query: [f64; 2],
        mut add: impl FnMut(VertexId, T, &T),
    ) {
        for (ends, apex) in angles {
            let [v, u] = ends.map(|end| view.points[end]);
            let (to_v, to_u) = (difference::<T, 2>(&v, apex), difference::<T, 2>(&u, apex));
            let cosine = dot(&to_v, &to_u);
            let sine = determinant([&to_v, &to_u]);
            for (end, near, far) in [(ends[0], &v, &u), (ends[1], &u, &v)] {
                let height = dot(&difference::<T, 2>(far, near), &difference(far, &query));
                add(end, height.times(&cosine), &sine);
            }
        }
    }

    /// Sets the shares, and returns whether they are accurate.
    fn estimate(&mut self, view: View<2, 3>, query: [f64; 2]) -> bool {
        let (mut total, mut error, mut is_sound) = (0.0, 0.0, true);
        self.shares.clear();
        Self::for_each_term(&self.angles, view, query, |vertex, above: Rough, below| {
            let inverse = 1.0 / below.value();
            let term = above.value() * inverse;
            is_sound &= 2.0 * below.error() < below.value().abs();
            total += term;
            error += (above.error() + term.abs() * below.error()) * inverse.abs()
                + term.abs() * 4.0 * f64::EPSILON;
            // Terms come in runs about a few vertices; any that this misses are merely listed twice.
            match self.shares.iter_mut().rev().take(16).find(|share| share.0 == vertex) {
                Some(share) => share.1 += term,
                None => self.shares.push((vertex, term)),
            }
        });
        self.shares.iter_mut().for_each(|share| share.1 /= total);
        is_sound && error < TOLERANCE * total
    }

    /// The same in two doubles, sums included: among n cocircular points they cancel n times over.
    #[cfg_attr(not(feature = "kernels"), inline)]
    fn estimate_finely(&mut self, view: View<2, 3>, query: [f64; 2]) -> bool {
        let (terms, mut total, mut error) = (&mut self.terms, 0.0, 0.0);
        terms.clear();
        Self::for_each_term(&self.angles, view, query, |vertex, above: Twofold, below| {
            terms.push((vertex, above.over(below)));
        });
        terms.sort_by_key(|term| term.0);
        self.shares.clear();
        for terms in terms.chunk_by(|a, b| a.0 == b.0) {
            let area = sum_by_halves(terms);
            (total, error) = (total + area.value(), error + area.error());
            self.shares.push((terms[0].0, area.value()));
        }
        self.shares.iter_mut().for_each(|share| share.1 /= total);
        error < TOLERANCE * total
    }

    /// Divides to ever more places, until what cancels leaves enough.
    #[cold]
    #[cfg_attr(not(feature = "kernels"), inline)]
    fn settle_exactly(&mut self, view: View<2, 3>, query: [f64; 2]) {
        let mut terms = Vec::new();
        Self::for_each_term(&self.angles, view, query, |vertex, above: Dyadic, below| {
            if above.sign() != Sign::Zero && below.sign() != Sign::Zero {
                terms.push((vertex, above, below.clone()));
            }
        });
        terms.sort_by_key(|term| term.0);
        let largest = terms.iter().map(|term| term.1.magnitude() - term.2.magnitude()).max();
        let zero = Dyadic::of(0.0);
        for bits in (7..16).map(|power| 1 << power) {
            let area = |terms: &[(VertexId, Dyadic, Dyadic)]| {
                let add = |sum: Dyadic, term: &(VertexId, Dyadic, Dyadic)| {
                    sum.plus(&term.1.quotient(&term.2, bits))
                };
                (terms[0].0, terms.iter().fold(zero.clone(), add))
            };
            let areas: Vec<(VertexId, Dyadic)> =
                terms.chunk_by(|a, b| a.0 == b.0).map(area).collect();
            let total = areas.iter().fold(zero.clone(), |sum, area| sum.plus(&area.1));
            self.shares = areas.iter().map(|(vertex, area)| (*vertex, area.over(&total))).collect();
            if total.sign() == Sign::Positive
                && largest < Some(total.magnitude() + bits as i64 - 80)
            {
                return;
            }
        }
    }
}

/// No term is rounded more than 32 times, which the bound on a [`Twofold`] allows for.
fn sum_by_halves(terms: &[(VertexId, Twofold)]) -> Twofold {
    match terms.split_at(terms.len() / 2) {
        ([], one) => one[0].1,
        (first, second) => sum_by_halves(first).plus(&sum_by_halves(second)),
    }
}
