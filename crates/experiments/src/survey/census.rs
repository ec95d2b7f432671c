//! Every filter, each alone, on every call of one tetrahedralization.

use delone_predicates::polynomials::{Insphere, OfPoints, Orient3d};
use delone_predicates::stages::{Columns, Extent, Intervals, Stage, Static, Translation, Zero};
use delone_predicates::{Fast, Predicate, Sign};

use crate::Error;
use crate::kernels::{BitLengths, array};
use crate::lab::Lab;
use crate::meshes::Points;

/// The calls of one predicate, and how many of them each filter could not decide.
#[derive(Default)]
pub struct Failures {
    pub calls: u64,
    pub zeros: u64,
    pub wrong_in_doubles: u64,
    pub bit_lengths: u64,
    pub bounding_box: u64,
    pub semi_static: u64,
    /// Of those, the ones that the zero filter leaves too.
    pub zero_filter: u64,
    pub translation: u64,
    pub interval: u64,
    /// The first stage of the `fast` kernel.
    pub columns: u64,
    wrong_in_filters: u64,
}

pub fn bounding_box(points: &[[f64; 3]]) -> [[f64; 3]; 2] {
    [f64::min, f64::max].map(|pick| {
        [0, 1, 2].map(|axis| points.iter().map(|point| point[axis]).fold(f64::NAN, pick))
    })
}

/// For orient3d and insphere.
pub fn take(lab: &mut Lab, points: Vec<[f64; 3]>) -> Result<[Failures; 2], Error> {
    let corners = bounding_box(&points);
    let mut orientation = Census::<Orient3d, 12>::new(corners);
    let mut sphere = Census::<Insphere, 15>::new(corners);
    lab.watch(&Points::Space(points), None, &Fast, &mut |predicate, inputs, decision| {
        if predicate == Predicate::Orient3d {
            orientation.see(array(inputs), decision.sign, |inputs| {
                Stage::<Orient3d>::sign(&Translation, inputs)
            });
        } else if predicate == Predicate::Insphere {
            sphere.see(array(inputs), decision.sign, |_| None);
        }
    })?;
    let failures = [orientation.failures, sphere.failures];
    lab.check("no filter gives a wrong sign", failures.iter().all(|of| of.wrong_in_filters == 0));
    Ok(failures)
}

struct Census<P: OfPoints, const N: usize> {
    bit_lengths: BitLengths,
    bounding_box: Static<P>,
    failures: Failures,
}

impl<P: OfPoints<Inputs<f64> = [f64; N]>, const N: usize> Census<P, N> {
    fn new([low, high]: [[f64; 3]; 2]) -> Self {
        let limit = low.iter().chain(&high).fold(0.0, |most, x| x.abs().max(most));
        Self {
            bit_lengths: BitLengths::new::<P, N>(limit),
            bounding_box: Static::in_box(low, high),
            failures: Failures::default(),
        }
    }

    fn see(&mut self, inputs: &[f64; N], truth: Sign, translate: fn(&[f64; N]) -> Option<Sign>) {
        let seen = &mut self.failures;
        let (value, bound) = P::permanent_filter(inputs);
        seen.calls += 1;
        seen.zeros += u64::from(truth == Sign::Zero);
        seen.wrong_in_doubles += u64::from(Sign::of(value) != truth);
        let semi_static = Stage::<P>::sign(&Extent, inputs);
        let or_zero = semi_static.or_else(|| Stage::<P>::sign(&Zero, inputs));
        // Rounding outward errs at most twice as far as rounding to nearest. So intervals, which
        // cost several times more, cannot fail on a value far above this bound.
        let is_clear = value.abs() > 16.0 * bound;
        let interval = if is_clear { Some(truth) } else { Stage::<P>::sign(&Intervals, inputs) };
        for (failures, answer) in [
            (&mut seen.bit_lengths, Stage::<P>::sign(&self.bit_lengths, inputs)),
            (&mut seen.bounding_box, self.bounding_box.sign(inputs)),
            (&mut seen.semi_static, semi_static),
            (&mut seen.zero_filter, or_zero),
            (&mut seen.translation, or_zero.or_else(|| translate(inputs))),
            (&mut seen.interval, interval),
            (&mut seen.columns, Stage::<P>::sign(&Columns, inputs)),
        ] {
            *failures += u64::from(answer.is_none());
            seen.wrong_in_filters += u64::from(answer.is_some_and(|sign| sign != truth));
        }
    }
}

#[cfg(test)]
mod tests {
    use delone_workloads::Random;

    use super::*;
    use crate::tuples::{nearly_degenerate, truth};

    #[test]
    fn skipping_clear_calls_misses_no_failure_of_intervals() {
        let mut census = Census::<Insphere, 15>::new([[-2.0; 3], [2.0; 3]]);
        let (random, mut failures) = (&mut Random::new(3), 0);
        for step in 0..3000 {
            let mut inputs: [f64; 15] = nearly_degenerate(random, 3);
            inputs[0] += f64::EPSILON * libm::exp2(f64::from(step % 14));
            census.see(&inputs, truth::<Insphere, 15>(&[inputs])[0], |_| None);
            failures += u64::from(Stage::<Insphere>::sign(&Intervals, &inputs).is_none());
        }
        assert!((100..2900).contains(&failures), "{failures}");
        assert_eq!((census.failures.interval, census.failures.wrong_in_filters), (failures, 0));
    }
}
