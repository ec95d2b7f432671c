//! The values of the four determinants against rationals, by each path alone.

mod common;

use common::{exact_value, hard_case, rational, sign_of};
use delone_control::float_mode::{flushing, rounding};
use delone_predicates::determinant::{
    in_any_mode, in_doubles, value, with_expansions, with_integers,
};
use delone_predicates::polynomials::{Incircle, Insphere, Orient2d, Orient3d};
use delone_predicates::{Inputs, Polynomial, Sign};
use delone_workloads::Random;
use num_rational::BigRational;
use num_traits::Signed;

const EPSILON: f64 = f64::EPSILON / 2.0;

/// Whether `found` is within `share` of itself from `exact`. Reducing fractions would be slow.
fn is_within(found: f64, exact: &BigRational, share: f64) -> bool {
    let (found, share) = (rational(found), rational(share));
    let (found, exact) = (found.numer() * exact.denom(), exact.numer() * found.denom());
    (&found - exact).abs() * share.denom() <= found.abs() * share.numer()
}

/// The nearest number that is 0, or normal and finite.
fn clamped(exact: BigRational) -> BigRational {
    let (size, sign) = (exact.abs(), exact.signum());
    let held = size.clone().clamp(rational(f64::MIN_POSITIVE), rational(f64::MAX));
    if held == size { exact } else { held * sign }
}

fn check<P: Polynomial, const D: usize, const K: usize>(cases: usize)
where
    for<'a> Inputs<P>: TryFrom<&'a [f64]>,
{
    let (random, mut answers) = (&mut Random::new(21), [0; 10]);
    let (mut tiny, mut huge, mut zeros) = (0, 0, 0);
    for _ in 0..cases {
        let (points, _) = hard_case::<D, K>(random);
        let inputs = &Inputs::<P>::try_from(points.as_flattened()).ok().unwrap();
        let exact = clamped(exact_value(&points, &[]));
        let quick = || in_any_mode::<P>(std::hint::black_box(inputs));
        // Each path may be off as far as Shewchuk's stage that would answer in its place: A by the
        // bound from the permanent, and C by that bound times a few ε more.
        let bound = P::permanent_filter(inputs).1;
        let paths = [
            (quick(), bound),
            (flushing(quick), bound),
            (rounding(1, quick), 2.0 * bound),
            (rounding(2, quick), 2.0 * bound),
            (rounding(3, quick), 2.0 * bound),
            (rounding(3, || flushing(quick)), 2.0 * bound),
            (in_doubles::<P>(inputs), bound),
            (with_expansions::<P>(inputs), 8.0 * EPSILON * bound),
            (Some(with_integers::<P>(inputs)), 0.0),
            (Some(value::<P>(inputs)), bound),
        ];
        for (path, (found, error)) in paths.into_iter().enumerate() {
            let Some(found) = found else { continue };
            answers[path] += 1;
            assert_eq!(Sign::of(found), sign_of(exact.numer()), "path {path}: {points:?}");
            assert!(found.is_normal() || found.to_bits() == 0, "path {path}: {points:?}");
            let ulps = if error == 0.0 { EPSILON } else { 5.0 * EPSILON };
            let share = (error / found.abs() + ulps).min(0.33);
            assert!(is_within(found, &exact, share), "path {path}: {found:e} for {points:?}");
        }
        let size = value::<P>(inputs).abs();
        tiny += usize::from(size == f64::MIN_POSITIVE);
        huge += usize::from(size == f64::MAX);
        zeros += usize::from(size == 0.0);
    }
    let counts = [&answers[..], &[tiny, huge, zeros]].concat();
    assert!(counts.iter().all(|&count| count > cases / 100), "{counts:?}");

    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        // With the others all equal, every term has a factor of zero.
        for others in [[0.0; 15], std::array::from_fn(|_| random.unit())] {
            for place in 0..D * K {
                let mut inputs = Inputs::<P>::try_from(&others[..D * K]).ok().unwrap();
                inputs.as_mut()[place] = bad;
                assert!(in_any_mode::<P>(&inputs).is_none() && value::<P>(&inputs).is_nan());
            }
        }
    }
}

#[test]
fn orient2d() {
    check::<Orient2d, 2, 3>(20_000);
}

#[test]
fn incircle() {
    check::<Incircle, 2, 4>(8000);
}

#[test]
fn orient3d() {
    check::<Orient3d, 3, 4>(8000);
}

#[test]
fn insphere() {
    check::<Insphere, 3, 5>(4000);
}
