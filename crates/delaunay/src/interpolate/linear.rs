//! Barycentric coordinates that stay accurate in flat cells and at any scale.

use std::array::from_fn;

use rayon::prelude::*;

use crate::Triangulation;
use crate::geometry::{Fraction, Number, cofactors, difference, dot, is_finite};

/// The coordinates of a point in a cell. At a corner they are exactly 0 and 1.
pub(crate) struct Barycentric<const D: usize, const N: usize>(pub [[f64; D]; N], pub [f64; D]);

impl<const D: usize, const N: usize> Fraction<N> for Barycentric<D, N> {
    #[inline(always)]
    fn evaluate<T: Number>(&self) -> ([T; N], T) {
        let spokes: [[T; D]; N] = from_fn(|corner| difference(&self.0[corner], &self.1));
        let parts: [T; N] = from_fn(|corner| {
            let others = from_fn(|k| &spokes[k + usize::from(k >= corner)]);
            let minor = dot(others[0], &cofactors(others, 0));
            if corner % 2 == 0 { minor } else { minor.negated() }
        });
        let whole = parts[2..].iter().fold(parts[0].plus(&parts[1]), |sum, part| sum.plus(part));
        (parts, whole)
    }
}

/// The gradient of a cell's coordinate for one corner, which is not its last.
struct Gradient<const D: usize, const N: usize>([[f64; D]; N], usize);

impl<const D: usize, const N: usize> Fraction<D> for Gradient<D, N> {
    #[inline(always)]
    fn evaluate<T: Number>(&self) -> ([T; D], T) {
        let edges: [[T; D]; D] = from_fn(|corner| difference(&self.0[corner], &self.0[D]));
        let above = cofactors(edges.each_ref(), self.1);
        let below = dot(&edges[self.1], &above);
        (above, below)
    }
}

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// The barycentric coordinates of `point` in `cell`, whether it is inside or not. `None` if there
    /// is no such cell, or the point is not finite.
    pub fn barycentric(&self, cell: u32, point: [f64; D]) -> Option<[f64; N]> {
        ((cell as usize) < self.cells().len() && is_finite(&point))
            .then(|| Barycentric(self.view().corners(cell), point).quotients())
    }

    /// For each cell, the `D` rows of a matrix M and then its last corner r. M (x − r) is the
    /// barycentric coordinates of x, without the last. This is SciPy's `transform`.
    pub fn barycentric_transforms(&self) -> Vec<[[f64; D]; N]> {
        let transform = |cell: u32| {
            let corners = self.view().corners(cell);
            from_fn(|row| if row < D { Gradient(corners, row).quotients() } else { corners[D] })
        };
        (0..self.cells().len() as u32).into_par_iter().with_min_len(1024).map(transform).collect()
    }
}
