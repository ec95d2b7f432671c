//! Short, nearly square vectors for the periods of a lattice, in which copies are counted out.
//!
//! All here is approximate, and only chooses copies: with [`SLACK`], more than are needed.

use std::array::from_fn;

use delone_exact::{Dyadic, Rounding, power_of_two};

use crate::error::Error;
use crate::lattice::{Lattice, along};

/// More than the error of a place, in periods.
pub(super) const SLACK: f64 = power_of_two(-16);
/// The most periods between a point and the box, and the most of one vector in a short one.
const FARTHEST: f64 = power_of_two(24);

#[derive(Clone, Copy)]
pub(super) struct Basis<const D: usize> {
    origin: [f64; D],
    /// The power of two that brings the periods near 1.
    pub scale: f64,
    /// Each as a sum of the lattice's vectors. Where space does not repeat it is 0, as is all below.
    counts: [[f64; D]; D],
    /// In the plane of the periods, such that a scaled offset times one says how many of that vector it is.
    duals: [[f64; D]; D],
    /// How many of each vector a point's neighbor can be from it. Its Voronoi cell lies in the one that
    /// it has among its own copies.
    pub reach: [f64; D],
}

impl<const D: usize> Basis<D> {
    pub fn of(lattice: &Lattice<D>) -> Result<Self, Error> {
        lattice.duals().ok_or(Error::Lattice)?;
        let rows = Vec::from_iter((0..D).filter(|&row| lattice.is_periodic()[row]));
        let parts = rows.iter().flat_map(|&row| lattice.vectors()[row]);
        let exponent = parts.map(|x| (x.abs().to_bits() >> 52) as i32 - 1023).max().unwrap_or(0);
        let scale = power_of_two(-exponent.clamp(-1000, 1000));
        let sum =
            |counts| lattice.shift([0.0; D].map(Dyadic::of), counts).map(|x| x.nearest() * scale);
        let mut counts = from_fn(|row| from_fn(|k| f64::from(k == row && rows.contains(&row))));
        while let Some((row, shorter)) = shorten(&counts, &rows, sum) {
            counts[row] = Some(shorter)
                .filter(|it| it.iter().all(|x| x.abs() < FARTHEST))
                .ok_or(Error::Lattice)?;
        }
        let vectors = counts.map(sum);
        let product = |j: usize, k: usize| along(&vectors[j], vectors[k]);
        let gram =
            from_fn(|j| from_fn(|k| product(j, k) + f64::from(j == k && !rows.contains(&j))));
        let inverse = Lattice::<D>::new([0.0; D], gram).duals().ok_or(Error::Lattice)?;
        let duals = inverse.map(|row| from_fn(|axis| along(&row, vectors.map(|it| it[axis]))));
        let diagonal = (0..D).map(|k| product(k, k)).sum::<f64>().sqrt();
        let reach = from_fn(|row| {
            let by_slabs: f64 = (0..D).map(|k| inverse[row][k].abs() * product(k, k)).sum();
            by_slabs.min(diagonal * along(&duals[row], duals[row]).sqrt())
        });
        Ok(Self { origin: lattice.origin(), scale, counts, duals, reach })
    }

    /// How many of each vector a scaled `offset` is.
    #[inline]
    pub fn periods(&self, offset: [f64; D]) -> [f64; D] {
        self.duals.map(|dual| along(&dual, offset))
    }

    /// How many of each vector a scaled length can be.
    pub fn widths(&self) -> [f64; D] {
        self.duals.map(|dual| along(&dual, dual).sqrt())
    }

    /// The periods from the origin to `point`, unless they are too many to be known well.
    pub fn place(&self, point: &[f64; D]) -> Option<[f64; D]> {
        let is_seen = |axis: usize| self.duals.iter().any(|dual| dual[axis] != 0.0);
        let offset = from_fn(|axis| match is_seen(axis) {
            true => (point[axis] / 2.0 - self.origin[axis] / 2.0) * self.scale * 2.0,
            false => 0.0,
        });
        let is_near = |dual: &[f64; D]| along(&dual.map(f64::abs), offset.map(f64::abs)) < FARTHEST;
        self.duals.iter().all(is_near).then(|| self.periods(offset))
    }

    /// The lattice's vectors in so many `steps` along these, if that and their differences fit.
    pub fn shift(&self, steps: [f64; D]) -> Option<[i32; D]> {
        let sums: [f64; D] = from_fn(|k| along(&steps, self.counts.map(|row| row[k])));
        sums.iter().all(|x| x.abs() < power_of_two(29)).then(|| sums.map(|x| x as i32))
    }
}

/// One of `rows` that gets clearly shorter by adding the others, and what it becomes.
fn shorten<const D: usize>(
    counts: &[[f64; D]; D],
    rows: &[usize],
    sum: impl Fn([f64; D]) -> [f64; D],
) -> Option<(usize, [f64; D])> {
    let product = |a: [f64; D], b: [f64; D]| along(&sum(a), sum(b));
    rows.iter().find_map(|&row| {
        let (own, [a, b]) =
            (counts[row], [1, 2].map(|k| if k < D { counts[(row + k) % D] } else { [0.0; D] }));
        let [along_a, along_b] =
            [a, b].map(|other| (product(own, other) / product(other, other)).round());
        let tries =
            [[along_a, 0.0], [0.0, along_b], [1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]];
        let tries = tries.into_iter().filter(|it| it.iter().all(|x| x.abs() < 1e15));
        let mut others = tries.map(|[j, k]| from_fn(|axis| own[axis] - j * a[axis] - k * b[axis]));
        others.find(|&it| product(it, it) < 0.99 * product(own, own)).map(|it| (row, it))
    })
}
