//! Many circumcentres at once, laid out so that the compiler finds several in one vector.
//!
//! That needs a loop with no call in it, so this spells out what [`HalfSpace`] does through closures.

#[cfg(doc)]
use crate::HalfSpace;
use crate::fraction::{NUDGE, round_estimate};
use crate::{Number, Twofold};

const LANES: usize = 32;

/// A [`Twofold`] in each lane.
#[derive(Clone, Copy)]
struct Column([[f64; LANES]; 3]);

impl Column {
    #[inline(always)]
    fn set(&mut self, lane: usize, Twofold { high, low, size }: Twofold) {
        (self.0[0][lane], self.0[1][lane], self.0[2][lane]) = (high, low, size);
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> Twofold {
        Twofold { high: self.0[0][lane], low: self.0[1][lane], size: self.0[2][lane] }
    }
}

/// Simplices, each as one corner and the steps to the others.
pub struct Simplices<const D: usize> {
    origins: [[f64; LANES]; D],
    steps: [[Column; D]; D],
    /// The weight of the origin, less that of each other corner.
    lifts: [Column; D],
}

impl<const D: usize> Default for Simplices<D> {
    fn default() -> Self {
        let zeros = [Column([[0.0; LANES]; 3]); D];
        Self { origins: [[0.0; LANES]; D], steps: [zeros; D], lifts: zeros }
    }
}

impl<const D: usize> Simplices<D> {
    /// How many there are.
    pub const LANES: usize = LANES;

    /// Sets the first corner of one.
    #[inline(always)]
    pub fn set_origin(&mut self, lane: usize, origin: [f64; D]) {
        (0..D).for_each(|axis| self.origins[axis][lane] = origin[axis]);
    }

    /// Sets another corner, as [`HalfSpace::nearer_by_power`] takes it.
    #[inline(always)]
    pub fn set_corner(&mut self, (lane, k): (usize, usize), step: [Twofold; D], weights: [f64; 2]) {
        (0..D).for_each(|axis| self.steps[k][axis].set(lane, step[axis]));
        let is_even = weights[0] == weights[1];
        let lift =
            if is_even { Twofold::of(0.0) } else { Twofold::difference(weights[0], weights[1]) };
        self.lifts[k].set(lane, lift);
    }

    /// The centres, by axis, with the bits of [`Fraction::point`](crate::Fraction::point); NaN where
    /// two doubles are not enough.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    pub fn centers(&self) -> [[f64; LANES]; D] {
        let mut centers = [[0.0; LANES]; D];
        for lane in 0..LANES {
            let rows: [_; 3] = [self.row(0, lane), self.row(1, lane), self.row(2, lane)];
            let [(a, below), (b, _), (c, _)] = [
                self.term(&rows, 0, lane),
                self.term(&rows, 1, lane),
                self.term(&rows, D - 1, lane),
            ];
            let (sums, below) =
                ([a[0].plus(&b[0]), a[1].plus(&b[1]), a[2].plus(&b[2])], below.doubled());
            let above = match D {
                2 => sums,
                _ => [sums[0].plus(&c[0]), sums[1].plus(&c[1]), sums[2].plus(&c[2])],
            };
            centers[0][lane] = self.round(&above, &below, 0, lane);
            centers[1][lane] = self.round(&above, &below, 1, lane);
            centers[D - 1][lane] = self.round(&above, &below, D - 1, lane);
        }
        centers
    }

    #[inline(always)]
    fn round(&self, above: &[Twofold; 3], below: &Twofold, axis: usize, lane: usize) -> f64 {
        round_estimate(self.origins[axis][lane], &above[axis], below, NUDGE).unwrap_or(f64::NAN)
    }

    /// A step. In the plane the third of anything is the first again, and is not used.
    #[inline(always)]
    fn row(&self, k: usize, lane: usize) -> [Twofold; 3] {
        let step = &self.steps[k % D];
        [step[0].get(lane), step[1].get(lane), step[2 % D].get(lane)]
    }

    /// What row `k` adds to the numerators, and the determinant.
    #[inline(always)]
    fn term(&self, rows: &[[Twofold; 3]; 3], k: usize, lane: usize) -> ([Twofold; 3], Twofold) {
        let (own, a, b) = (&rows[k], &rows[(k + 1) % D], &rows[(k + 2) % D]);
        let normal = match (D, k) {
            (2, 0) => [a[1], a[0].negated(), a[1]],
            (2, _) => [a[1].negated(), a[0], a[1]],
            _ => [minor(a, b, 1, 2), minor(a, b, 2, 0), minor(a, b, 0, 1)],
        };
        let height = dot::<D>(own, own).plus(&self.lifts[k].get(lane));
        let term = [height.times(&normal[0]), height.times(&normal[1]), height.times(&normal[2])];
        (term, dot::<D>(own, &normal))
    }
}

#[inline(always)]
fn minor(a: &[Twofold; 3], b: &[Twofold; 3], j: usize, k: usize) -> Twofold {
    a[j].times(&b[k]).minus(&a[k].times(&b[j]))
}

#[inline(always)]
fn dot<const D: usize>(a: &[Twofold; 3], b: &[Twofold; 3]) -> Twofold {
    let sum = a[0].times(&b[0]).plus(&a[1].times(&b[1]));
    if D == 2 { sum } else { sum.plus(&a[2].times(&b[2])) }
}
