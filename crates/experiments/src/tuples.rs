//! The arguments of single predicate calls: N coordinates, of points in `dimension` 2 or 3.
//!
//! One point more than the dimension is an orientation test, and two more a circle or sphere test.

use std::array::from_fn;
use std::ops::RangeInclusive;

use delone_predicates::stages::Stack;
use delone_predicates::{Decision, Polynomial, Sign};
use delone_workloads::Random;

pub const NEVER_WRONG: &str = "no exact method gives a wrong sign";

/// One way to decide a predicate. Called through a pointer, each costs one call, as in the papers.
pub type Method<'a, const N: usize> = &'a dyn Fn(&[f64; N]) -> Decision;

pub fn method<P: Polynomial<Inputs<f64> = [f64; N]>, const N: usize>(
    stack: impl Stack<P>,
) -> impl Fn(&[f64; N]) -> Decision {
    move |inputs| stack.decide(inputs)
}

/// The signs by big integers.
pub fn truth<P: Polynomial<Inputs<f64> = [f64; N]>, const N: usize>(
    cases: &[[f64; N]],
) -> Vec<Sign> {
    cases.iter().map(|case| Stack::<P>::decide(&(), case).sign).collect()
}

pub fn wrong_signs<const N: usize>(method: Method<N>, cases: &[[f64; N]], truth: &[Sign]) -> u64 {
    cases.iter().zip(truth).filter(|&(case, &sign)| method(case).sign != sign).count() as u64
}

/// Either sign, and a binary exponent uniform in `exponents`.
pub fn with_exponent(random: &mut Random, exponents: RangeInclusive<i32>) -> f64 {
    let exponent = exponents.start() + random.below(exponents.clone().count()) as i32;
    let sign = if random.below(2) == 0 { 1.0 } else { -1.0 };
    libm::scalbn(sign * (1.0 + random.unit()), exponent)
}

/// On one line, plane, circle or sphere, but for rounding. Coordinates are below 2 in magnitude.
pub fn nearly_degenerate<const N: usize>(random: &mut Random, dimension: usize) -> [f64; N] {
    let mut inputs: [f64; N] = random.in_unit_box();
    if N == dimension * (dimension + 1) {
        let (others, last) = inputs.split_at_mut(N - dimension);
        last.copy_from_slice(&others[..dimension]);
        for point in others.chunks(dimension).skip(1) {
            let share = random.unit() / (dimension - 1) as f64;
            (0..dimension).for_each(|axis| last[axis] += share * (point[axis] - others[axis]));
        }
    } else {
        let (center, radius) = (random.in_unit_box::<3>(), random.unit());
        for point in inputs.chunks_mut(dimension) {
            let direction = match dimension {
                2 => random.direction::<2>().to_vec(),
                _ => random.direction::<3>().to_vec(),
            };
            (0..dimension).for_each(|axis| point[axis] = center[axis] + radius * direction[axis]);
        }
    }
    inputs
}

/// Degenerate exactly, with differences that round: on the line or plane x = y, or corners of a box.
pub fn degenerate<const N: usize>(random: &mut Random, dimension: usize) -> [f64; N] {
    const CORNERS: [usize; 5] = [0b000, 0b001, 0b010, 0b111, 0b100];
    let pool: [f64; N] = from_fn(|_| with_exponent(random, -4..=-1));
    from_fn(|at| match (at / dimension, at % dimension) {
        (_, 1) if N == dimension * (dimension + 1) => pool[at - 1],
        _ if N == dimension * (dimension + 1) => pool[at],
        (point, axis) => pool[2 * axis + (CORNERS[point] >> axis & 1)],
    })
}

#[cfg(test)]
mod tests {
    use delone_predicates::polynomials::{Incircle, Insphere, Orient2d, Orient3d};

    use super::*;

    fn assert_degenerate<P: Polynomial<Inputs<f64> = [f64; N]>, const N: usize>(dimension: usize) {
        let random = &mut Random::new(1);
        for _ in 0..50 {
            assert_eq!(truth::<P, N>(&[degenerate(random, dimension)]), [Sign::Zero]);
            assert!(P::value::<f64>(&nearly_degenerate::<N>(random, dimension)).abs() < 1e-13);
        }
    }

    #[test]
    fn tuples_are_as_degenerate_as_they_claim() {
        assert_degenerate::<Orient2d, 6>(2);
        assert_degenerate::<Incircle, 8>(2);
        assert_degenerate::<Orient3d, 12>(3);
        assert_degenerate::<Insphere, 15>(3);
    }
}
