//! The dynamic filter, and the translation trick, which uses intervals to see that it is exact.

use core::array;

use super::outward::Outward;
use super::{Extent, Short, Stage, Zero};
use crate::float::power_of_two;
use crate::polynomial::Array;
use crate::polynomials::{Orient2d, Orient3d};
use crate::{Arithmetic, Inputs, Interval, Polynomial, Sign};

/// [`Interval`] arithmetic. It answers zero only when nothing was rounded.
#[derive(Clone, Copy, Debug, Default)]
pub struct Intervals;

impl<P: Polynomial> Stage<P> for Intervals {
    const NAME: &'static str = "interval";

    #[inline(never)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        // Wider intervals that cost less come first. What they decide, the tight ones would.
        let limit = power_of_two(P::RANGE);
        let is_small = inputs.as_ref().iter().fold(P::RANGE > 0, |all, x| all & (x.abs() < limit));
        let sign = P::evaluate(&mut Outward, inputs).sign();
        sign.filter(|_| is_small).or_else(|| tightly::<P>(inputs))
    }
}

#[inline(never)]
fn tightly<P: Polynomial>(inputs: &Inputs<P>) -> Option<Sign> {
    let finite = inputs.as_ref().iter().all(|input| input.is_finite());
    // Where these two answer, the intervals would be one point.
    let exactly = Stage::<P>::sign(&Short, inputs).or_else(|| Stage::<P>::sign(&Zero, inputs));
    exactly.or_else(|| P::evaluate(&mut Intervals, inputs).sign()).filter(|_| finite)
}

impl Arithmetic for Intervals {
    type Number = Interval;

    #[inline]
    fn number(&mut self, value: f64) -> Interval {
        Interval::point(value)
    }

    #[inline]
    fn add(&mut self, a: &Interval, b: &Interval) -> Interval {
        *a + *b
    }

    #[inline]
    fn mul(&mut self, a: &Interval, b: &Interval) -> Interval {
        *a * *b
    }

    #[inline]
    fn neg(&mut self, a: &Interval) -> Interval {
        -*a
    }
}

/// For orientation: slides the last point along the line or plane of the others, by whole
/// multiples of their edges, until it is among them. The determinant stays the same, the
/// differences shrink, and [`Extent`] and [`Zero`] try again. It passes if the slide would round.
#[derive(Clone, Copy, Debug, Default)]
pub struct Translation;

impl Stage<Orient2d> for Translation {
    const NAME: &'static str = "translation";

    fn sign(&self, inputs: &[f64; 6]) -> Option<Sign> {
        let [edge, offset] = from_first_point::<2, 2>(inputs);
        slide::<Orient2d, 2>(inputs, &[dot(offset, edge) / dot(edge, edge)])
    }
}

impl Stage<Orient3d> for Translation {
    const NAME: &'static str = "translation";

    fn sign(&self, inputs: &[f64; 12]) -> Option<Sign> {
        let [u, v, offset] = from_first_point::<3, 3>(inputs);
        let (uu, uv, vv) = (dot(u, u), dot(u, v), dot(v, v));
        let (along_u, along_v, gram) = (dot(offset, u), dot(offset, v), uu * vv - uv * uv);
        let steps = [(along_u * vv - along_v * uv) / gram, (along_v * uu - along_u * uv) / gram];
        slide::<Orient3d, 3>(inputs, &steps)
    }
}

fn from_first_point<const D: usize, const K: usize>(inputs: &[f64]) -> [[f64; D]; K] {
    array::from_fn(|point| array::from_fn(|axis| inputs[(point + 1) * D + axis] - inputs[axis]))
}

fn dot<const D: usize>(u: [f64; D], v: [f64; D]) -> f64 {
    (0..D).map(|axis| u[axis] * v[axis]).sum()
}

/// Any whole `steps` keep the sign, so they need not be accurate.
fn slide<P: Polynomial, const D: usize>(inputs: &Inputs<P>, steps: &[f64]) -> Option<Sign> {
    let inputs = inputs.as_ref();
    if !inputs.iter().all(|input| input.is_finite()) {
        return None;
    }
    let at = |point: usize, axis: usize| Interval::point(inputs[point * D + axis]);
    let mut slid = Inputs::<P>::from_fn(|index| inputs[index]);
    for axis in 0..D {
        let mut moved = at(D, axis);
        for (edge, &step) in steps.iter().enumerate() {
            moved = moved - Interval::point(libm::round(step)) * (at(edge + 1, axis) - at(0, axis));
        }
        slid.as_mut()[D * D + axis] = (moved.low() == moved.high()).then_some(moved.low())?;
    }
    Stage::<P>::sign(&Extent, &slid).or_else(|| Stage::<P>::sign(&Zero, &slid))
}
