//! Quotients of polynomials, evaluated in the cheapest numbers that are accurate enough.

use std::array::from_fn;

use delone_predicates::Sign;
use delone_predicates::expansion::two_sum;

use crate::{Dyadic, Estimate, Number, Rough, Rounding, Twofold, power_of_two, times_power_of_two};

/// The relative error at which an estimate is accepted. The true one is far smaller, as a rule.
pub const TOLERANCE: f64 = power_of_two(-38);

/// What share of itself a coordinate may grow by before it is rounded. Midpoints of lattices are often
/// ties, which only exact numbers could otherwise decide.
pub(crate) const NUDGE: f64 = power_of_two(-70);

/// `K` polynomials over a common one.
pub trait Fraction<const K: usize> {
    /// The numerators and the denominator.
    fn evaluate<T: Number>(&self) -> ([T; K], T);

    /// The quotients, each within 2^-36 of the largest; NaN where the denominator is zero.
    #[inline]
    fn quotients(&self) -> [f64; K] {
        estimate::<Rough, K>(self.evaluate()).unwrap_or_else(|| self.finer_quotients())
    }

    /// [`quotients`](Self::quotients), where one double is not enough.
    #[inline(never)]
    fn finer_quotients(&self) -> [f64; K] {
        estimate::<Twofold, K>(self.evaluate()).unwrap_or_else(|| {
            let (above, below) = self.evaluate::<Dyadic>();
            above.map(|above| above.over(&below))
        })
    }

    /// The square root of the first quotient, as accurately, even where the quotient is beyond the
    /// doubles. Zero for a negative one, and infinite where the denominator is zero.
    fn root(&self) -> f64 {
        let square = self.quotients()[0];
        if square.is_normal() {
            return square.max(0.0).sqrt();
        }
        let (above, below) = self.evaluate::<Dyadic>();
        if below.sign() == Sign::Zero {
            return f64::INFINITY;
        }
        let half = (above[0].magnitude() - below.magnitude()) / 2;
        times_power_of_two(above[0].shifted(-2 * half).over(&below).max(0.0).sqrt(), half)
    }

    /// The sign of the first numerator.
    fn sign(&self) -> Sign {
        self.evaluate::<Rough>().0[0]
            .sure_sign()
            .or_else(|| self.evaluate::<Twofold>().0[0].sure_sign())
            .unwrap_or_else(|| self.evaluate::<Dyadic>().0[0].sign())
    }

    /// `origin` plus the quotients, on the axes where `known` is `None`. The rounding is monotone and
    /// depends on the exact point alone, so any two formulas for one point give the same bits.
    #[inline]
    fn point(&self, origin: [f64; K], known: [Option<f64>; K]) -> [f64; K] {
        round(self, origin, known, NUDGE)
    }

    /// `origin` plus the quotients, rounded to nearest with ties to even.
    #[inline]
    fn nearest_point(&self, origin: [f64; K]) -> [f64; K] {
        round(self, origin, [None; K], 0.0)
    }
}

#[inline(always)]
fn round<const K: usize>(
    fraction: &(impl Fraction<K> + ?Sized),
    origin: [f64; K],
    known: [Option<f64>; K],
    nudge: f64,
) -> [f64; K] {
    let (above, below) = fraction.evaluate::<Twofold>();
    let quick: [Option<f64>; K] =
        from_fn(|k| known[k].or_else(|| round_estimate(origin[k], &above[k], &below, nudge)));
    if !quick.contains(&None) {
        return quick.map(|x| x.unwrap_or(0.0));
    }
    let (above, below) = fraction.evaluate::<Dyadic>();
    from_fn(|k| quick[k].unwrap_or_else(|| round_exact(origin[k], &above[k], &below, nudge)))
}

#[inline(always)]
fn estimate<T: Estimate, const K: usize>((above, below): ([T; K], T)) -> Option<[f64; K]> {
    let largest = above.iter().fold(0.0, |largest: f64, x| largest.max(x.value().abs()));
    let is_accurate = below.error() < TOLERANCE * below.value().abs()
        && above.iter().all(|x| x.error() <= TOLERANCE * largest);
    is_accurate.then(|| above.map(|x| x.value() / below.value()))
}

#[inline(always)]
pub(crate) fn round_estimate(
    origin: f64,
    above: &Twofold,
    below: &Twofold,
    nudge: f64,
) -> Option<f64> {
    let quotient = above.over(below);
    let (sum, lost) = two_sum(origin, quotient.high);
    let (sum, rest) = two_sum(sum, lost + quotient.low);
    let rest = rest + sum * nudge;
    let error = quotient.error() + (origin.abs() + quotient.high.abs()) * power_of_two(-100);
    let (low, high) = (sum + (rest - error), sum + (rest + error));
    (low == high).then_some(low + 0.0)
}

pub(crate) fn round_exact(origin: f64, above: &Dyadic, below: &Dyadic, nudge: f64) -> f64 {
    let sum = above.plus(&Dyadic::of(origin).times(below));
    sum.plus(&sum.times(&Dyadic::of(nudge))).over(below)
}

#[cfg(test)]
mod tests {
    use delone_workloads::Spatial;

    use super::*;
    use crate::HalfSpace;

    struct Center([[f64; 3]; 4]);

    impl Fraction<3> for Center {
        fn evaluate<T: Number>(&self) -> ([T; 3], T) {
            let [origin, others @ ..] = self.0;
            HalfSpace::meet(&others.map(|other| HalfSpace::bisector((origin, 0.0), (other, 0.0))))
        }
    }

    #[test]
    fn each_estimate_agrees_with_exact_numbers_or_passes() {
        let (mut answers, mut passes) = ([0; 4], [0; 4]);
        for (_, kind) in Spatial::ALL {
            let points = kind.generate(300, 1);
            // Points that are near each other make cells as flat as those of a mesh.
            let cells = points.iter().flat_map(|at| {
                let distance = |p: &[f64; 3]| (0..3).map(|k| (p[k] - at[k]).powi(2)).sum::<f64>();
                let mut near = points.clone();
                near.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
                (0..5).map(move |first| from_fn(|k| near[first + k]))
            });
            for center in cells.map(Center) {
                let (above, below) = center.evaluate::<Dyadic>();
                let exact = above.each_ref().map(|above| above.over(&below));
                let largest = exact.iter().fold(0.0, |a: f64, b| a.max(b.abs()));
                let is_close = |quotients: [f64; 3]| {
                    (0..3).all(|k| (quotients[k] - exact[k]).abs() <= largest * power_of_two(-36))
                };
                let (origin, twofold) = (center.0[0][0], center.evaluate::<Twofold>());
                let mut simplices = crate::Simplices::default();
                simplices.set_origin(7, center.0[0]);
                for k in 0..3 {
                    let step = crate::vector::difference(&center.0[k + 1], &center.0[0]);
                    simplices.set_corner((7, k), step, [0.0; 2]);
                }
                let in_a_lane = Some(simplices.centers()[0][7]).filter(|x| !x.is_nan());
                let outcomes = [
                    in_a_lane.map(|x| x == round_exact(origin, &above[0], &below, NUDGE)),
                    estimate::<Rough, 3>(center.evaluate()).map(is_close),
                    estimate(twofold).map(is_close),
                    round_estimate(origin, &twofold.0[0], &twofold.1, NUDGE)
                        .map(|x| x == round_exact(origin, &above[0], &below, NUDGE)),
                ];
                for (stage, outcome) in outcomes.into_iter().enumerate() {
                    assert_ne!(outcome, Some(false), "stage {stage} on {:?}", center.0);
                    *(if outcome.is_some() { &mut answers[stage] } else { &mut passes[stage] }) +=
                        1;
                }
            }
        }
        assert!(answers.iter().chain(&passes).all(|&count| count > 10), "{answers:?} {passes:?}");
    }
}
