//! Sibson's coordinates: the shares of its Voronoi cell that a new point takes from each neighbour.
//!
//! The area taken from v is a polygon. Seen from the midpoint of v and the query q, its new side has
//! no area, and its side on the bisector of v and u has (u − v)·(u − q) (cot α + cot β) / 8, where α
//! and β are the angles that face the edge vu. No circumcentre is built, and nothing is divided by
//! the distance to an edge that disappears.

use delone_predicates::{Sign, incircle};

use crate::NO_CELL;
use crate::geometry::{
    Estimate, Exact, IndexSet, Number, Rough, TOLERANCE, Twofold, difference, dot,
};
use crate::query::View;

#[derive(Default)]
pub(super) struct Sibson {
    cavity: IndexSet,
    /// An edge, and the point whose angle faces it.
    angles: Vec<([u32; 2], [f64; 2])>,
    /// The natural neighbours and their coordinates.
    pub shares: Vec<(u32, f64)>,
}

impl Sibson {
    /// Sets the shares for a `query` in `cell` that is neither a vertex nor on the hull.
    pub fn weigh(&mut self, view: View<2, 3>, cell: u32, query: [f64; 2]) {
        self.cavity.clear();
        self.angles.clear();
        self.cavity.insert(cell);
        let mut done = 0;
        while let Some(&cell) = self.cavity.get(done) {
            done += 1;
            let (vertices, corners) = (view.mesh.cells[cell as usize], view.corners(cell));
            for (k, next) in view.mesh.neighbors[cell as usize].into_iter().enumerate() {
                let (v, u) = (vertices[(k + 1) % 3], vertices[(k + 2) % 3]);
                self.angles.push(([v, u], corners[k]));
                let encloses =
                    |[a, b, c]: [[f64; 2]; 3]| incircle(a, b, c, query) == Sign::Positive;
                if next != NO_CELL && encloses(view.corners(next)) {
                    self.cavity.insert(next);
                } else {
                    // The reversed edge makes the angle at the query count against the area.
                    self.angles.push(([u, v], query));
                }
            }
        }
        if !self.estimate::<Rough>(view, query) && !self.estimate::<Twofold>(view, query) {
            self.settle_exactly(view, query);
        }
    }

    /// What each angle adds to the area of each end of its edge, as a fraction.
    #[inline(always)]
    fn for_each_term<T: Number>(
        angles: &[([u32; 2], [f64; 2])],
        view: View<2, 3>,
        query: [f64; 2],
        mut add: impl FnMut(u32, T, &T),
    ) {
        for (ends, apex) in angles {
            let [v, u] = ends.map(|end| view.points[end as usize]);
            let (to_v, to_u) = (difference::<T, 2>(&v, apex), difference::<T, 2>(&u, apex));
            let cosine = dot(&to_v, &to_u);
            let sine = to_v[0].times(&to_u[1]).minus(&to_v[1].times(&to_u[0]));
            for (end, near, far) in [(ends[0], &v, &u), (ends[1], &u, &v)] {
                let height = dot(&difference::<T, 2>(far, near), &difference(far, &query));
                add(end, height.times(&cosine), &sine);
            }
        }
    }

    /// Sets the shares, and returns whether they are accurate.
    fn estimate<T: Estimate>(&mut self, view: View<2, 3>, query: [f64; 2]) -> bool {
        let (mut total, mut error, mut is_sound) = (0.0, 0.0, true);
        self.shares.clear();
        Self::for_each_term(&self.angles, view, query, |vertex, above: T, below| {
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

    /// Divides to ever more places, until what cancels leaves enough.
    #[cold]
    fn settle_exactly(&mut self, view: View<2, 3>, query: [f64; 2]) {
        let mut terms = Vec::new();
        Self::for_each_term(&self.angles, view, query, |vertex, above: Exact, below| {
            if above.sign() != Sign::Zero && below.sign() != Sign::Zero {
                terms.push((vertex, above, below.clone()));
            }
        });
        terms.sort_by_key(|term| term.0);
        let largest = terms.iter().map(|term| term.1.magnitude() - term.2.magnitude()).max();
        let zero = Exact::of(0.0);
        for bits in (7..16).map(|power| 1 << power) {
            let area = |terms: &[(u32, Exact, Exact)]| {
                let add = |sum: Exact, term: &(u32, Exact, Exact)| {
                    sum.plus(&term.1.quotient(&term.2, bits))
                };
                (terms[0].0, terms.iter().fold(zero.clone(), add))
            };
            let areas: Vec<(u32, Exact)> = terms.chunk_by(|a, b| a.0 == b.0).map(area).collect();
            let total = areas.iter().fold(zero.clone(), |sum, area| sum.plus(&area.1));
            self.shares = areas.iter().map(|(vertex, area)| (*vertex, area.over(&total))).collect();
            if total.sign() == Sign::Positive
                && largest < Some(total.magnitude() + bits as isize - 80)
            {
                return;
            }
        }
    }
}
