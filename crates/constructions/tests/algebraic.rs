//! Roots, and both detectors on known identities and on near misses of them.

use delone_constructions::{Context, Detector, Error, Options, Point2, Real, Sign};
use delone_workloads::Random;

fn n(value: i32) -> Real {
    Real::from(value)
}

fn perturbing() -> Context {
    Options::modular(1).detector(Detector::Perturbation).build().unwrap()
}

fn detectors() -> [Context; 3] {
    [Context::exact(), Context::modular(1), perturbing()]
}

fn assert_identity(context: &Context, zero: &Real) {
    assert_eq!(context.sign(zero), Ok(Sign::Zero));
    for miss in [1e-40, -1e-40] {
        assert_eq!(context.sign(&(zero + Real::constant(miss).unwrap())), Ok(Sign::of(miss)));
    }
    assert_eq!(context.sign(&(n(1) / zero)), Err(Error::DivisionByZero));
}

/// The coefficients of the product of `x - root`.
fn with_roots(roots: &[Real]) -> Vec<Real> {
    roots.iter().fold(vec![n(1)], |old, root| {
        let at = |i: usize| old.get(i).cloned().unwrap_or_else(|| n(0));
        (0..=old.len()).map(|i| at(i.wrapping_sub(1)) - root * at(i)).collect()
    })
}

#[test]
fn radicals() {
    for context in detectors() {
        let sqrt = |x: Real| context.sqrt(&x).unwrap();
        let root = |x: i32| sqrt(n(x));
        let cube_root = |x: Real| context.roots(&[-x, n(0), n(0), n(1)]).unwrap().remove(0);
        let third = |x: i32| cube_root(n(x) / n(9));
        let [a, b] = [0.3, 1.7].map(|x| context.perturb(x).unwrap());
        for zero in [
            root(2) * root(3) - root(6),
            root(4) - n(2),
            sqrt(n(5) + n(2) * root(6)) - root(2) - root(3),
            sqrt(n(3) - n(2) * root(2)) + n(1) - root(2),
            n(1) / (root(3) + root(2)) - (root(3) - root(2)),
            sqrt(sqrt(n(17) + n(12) * root(2))) - n(1) - root(2),
            cube_root(n(2) + root(5)) + cube_root(n(2) - root(5)) - n(1),
            // Ramanujan's.
            cube_root(cube_root(n(2)) - n(1)) - third(1) + third(2) - third(4),
            sqrt(&a + &b + n(2) * sqrt(&a * &b)) - sqrt(a.clone()) - sqrt(b.clone()),
        ] {
            assert_identity(&context, &zero);
        }
    }
}

#[test]
fn a_zero_divisor_restarts_the_ring() {
    let context = Context::modular(1);
    let [a, b] = [2, 2].map(|x| context.sqrt(&n(x)).unwrap());
    // In the ring, (a + b)(a - b) = 0, so a + b has no inverse until b's modulus splits.
    let zero = n(4) / (&a + &b) - &a;
    assert_eq!(zero.algebraic_arguments(), 2);
    assert_eq!(context.sign(&zero), Ok(Sign::Zero));
    assert_eq!(context.statistics().ring_restarts, 1);
    // A level above the one that splits has to be reduced.
    let above = context.sqrt(&(&b + n(1))).unwrap();
    assert_identity(&context, &(&a * &above * &above / (&a + &b) - (&a + n(1)) / n(2)));
}

#[test]
fn the_ring_tells_conjugates_apart_at_any_distance() {
    for context in [Context::exact(), Context::modular(1)] {
        let tiny = Real::constant(1e-200).unwrap();
        let root = |x: Real| context.sqrt(&x).unwrap();
        // Zero at a conjugate, and too small for the first look at higher precision.
        let sum = n(1) + (root(n(2)) + root(n(2))) * &tiny - n(1) + root(n(3)) - root(n(3));
        assert_eq!(context.sign(&sum), Ok(Sign::Positive));
        let pair = root(n(2)) * &tiny + n(1) / n(3) + root(n(2)) * &tiny - n(1) / n(3);
        assert_eq!(context.sign(&pair), Ok(Sign::Positive));
        assert_eq!(context.compare(&root(n(2)), &root(n(2) + tiny)), Ok(std::cmp::Ordering::Less));
    }
}

#[test]
fn points_on_a_circle() {
    for context in detectors() {
        let mut random = Random::new(1);
        let mut point = || context.perturb_point(random.in_unit_box()).unwrap();
        let (center, squared_radius) = (point(), context.perturb(4.0).unwrap());
        let on_circle = [(); 4].map(|()| {
            let (a, b) = (point(), point());
            let ends =
                context.line_circle_intersection([&a, &b], &center, &squared_radius).unwrap();
            assert_eq!(context.orient2d([&ends[0], &a, &ends[1]]), Ok(Sign::Zero));
            ends[0].clone()
        });
        let [a, b, c, d] = on_circle.each_ref();
        assert_eq!(context.incircle([a, b, c, d]), Ok(Sign::Zero));
        let turn = context.orient2d([a, b, c]).unwrap();
        for miss in [1e-40, -1e-40] {
            let scale = n(1) - context.perturb(1.0).unwrap() * Real::constant(miss).unwrap();
            let [from, to] = [&center, d].map(Point2::coordinates);
            let near = Point2::from([0, 1].map(|i| &from[i] + (&to[i] - &from[i]) * &scale));
            assert_eq!(context.incircle([a, b, c, &near]), Ok(turn * Sign::of(miss)));
        }
        let found = context.circumcenter2d([a, b, c]).unwrap().unwrap();
        assert_identity(&context, &(&found.coordinates()[0] - &center.coordinates()[0]));
    }
}

#[test]
fn roots_are_found_once_and_in_order() {
    let wilkinson: Vec<f64> = (1..=20).map(f64::from).collect();
    let context = Context::modular(1);
    for roots in [
        &wilkinson[..],
        &[0.0, -1.0, 1.0, 0.5],
        &[2.0, 2.0, 2.0, -0.1, -0.1, 3.0],
        &[7.0, 7.0],
        &[1e-200, 1e200, -3.0],
        &[1.0, 1.0 + f64::EPSILON, 1.0 - f64::EPSILON],
    ] {
        let numbers: Vec<_> = roots.iter().map(|&x| Real::input(x).unwrap()).collect();
        let found = context.roots(&with_roots(&numbers)).unwrap();
        let mut expected = roots.to_vec();
        expected.sort_by(f64::total_cmp);
        expected.dedup();
        assert_eq!(found.iter().map(|x| context.round(x).unwrap()).collect::<Vec<_>>(), expected);
        for (root, value) in found.iter().zip(expected) {
            assert!(context.compare(root, &Real::input(value).unwrap()).unwrap().is_eq());
        }
    }
}

#[test]
fn polynomials_and_radicands_at_the_edges() {
    let context = Context::exact();
    let count = |coefficients: &[Real]| context.roots(coefficients).map(|roots| roots.len());
    let zero = n(1) / n(3) * n(3) - n(1);
    assert_eq!(count(&[]), Err(Error::ZeroPolynomial));
    assert_eq!(count(&[zero.clone(), n(0)]), Err(Error::ZeroPolynomial));
    assert_eq!(count(&[n(1), zero.clone()]), Ok(0));
    assert_eq!(count(&[n(1), zero.clone(), n(1)]), Ok(0));
    assert_eq!(count(&[zero.clone(), n(-1), zero.clone(), n(1), zero.clone()]), Ok(3));
    assert_eq!(count(&[n(1) / &zero, n(1)]), Err(Error::DivisionByZero));
    let tiny = Real::constant(1e-80).unwrap();
    assert_eq!(count(&[n(1) / n(9) + &tiny, n(-2) / n(3), n(1)]), Ok(0));
    assert_eq!(count(&[n(1) / n(9) - &tiny, n(-2) / n(3), n(1)]), Ok(2));
    assert_eq!(context.round(&context.sqrt(&zero).unwrap()), Ok(0.0));
    assert_eq!(context.sqrt(&(zero - tiny)).unwrap_err(), Error::NegativeSquareRoot);
}

#[test]
fn square_roots_round_as_the_processor_does() {
    let (context, mut random) = (Context::exact(), Random::new(1));
    for value in (0..2000).map(|_| f64::from_bits(random.bits() >> 1)).filter(|x| x.is_finite()) {
        let root = context.sqrt(&Real::input(value).unwrap()).unwrap();
        assert_eq!(context.round(&root), Ok(value.sqrt()));
    }
}

#[test]
fn related_polynomials_share_roots() {
    for context in detectors() {
        let mut random = Random::new(4);
        for _ in 0..10 {
            let [a, b, c] = [(); 3].map(|()| context.perturb(random.unit()).unwrap());
            // x² − ax − 1, times x − (b + 3) and times x − (c + 5).
            let times = |r: Real| [r.clone(), &a * &r - n(1), -(&a + r), n(1)];
            let [f, g] = [b + n(3), c + n(5)].map(|r| context.roots(&times(r)).unwrap());
            assert_identity(&context, &(&f[0] - &g[0]));
            assert_identity(&context, &(&f[0] * &g[1] + n(1)));
            assert!(context.compare(&f[2], &g[2]).unwrap().is_lt());
        }
    }
}

#[test]
fn a_perturbation_shrinks_until_close_roots_stay_apart() {
    let context = perturbing();
    let [a, b] = [0.3, 0.3 + 1e-14].map(|x| Real::input(x).unwrap());
    let roots = context.roots(&with_roots(&[a.clone(), b.clone(), n(2)])).unwrap();
    assert_identity(&context, &(&roots[0] - a));
    assert_identity(&context, &(&roots[1] - b));
}

#[test]
fn the_false_identity_estimate_falls_with_precision() {
    let estimate = |bits| {
        let options = Options::modular(1).detector(Detector::Perturbation).identity_bits(bits);
        let context = options.build().unwrap();
        assert_eq!(context.estimated_false_identity(), None);
        let [a, b] =
            [0.7, 0.7_f64.next_up()].map(|x| context.sqrt(&Real::input(x).unwrap()).unwrap());
        assert!(context.compare(&a, &b).unwrap().is_lt());
        assert_eq!(context.statistics().max_inputs, 2);
        context.estimated_false_identity().unwrap().log2()
    };
    // The change is about δ = 2^-27, and its uncertainty about 2^-h.
    for bits in [106, 212, 265] {
        assert!((0.0..16.0).contains(&(estimate(bits) + bits as f64 - 27.0)), "{}", estimate(bits));
    }
}

#[test]
fn a_special_position_is_an_error_until_perturbed() {
    let mut context = perturbing();
    let sign = |context: &Context, inputs: [Real; 3]| {
        let [a, b, c] = inputs.map(|x| context.sqrt(&x).unwrap());
        context.sign(&(a * b - c))
    };
    let plain = || [2.0, 3.0, 6.0].map(|x| Real::input(x).unwrap());
    assert_eq!(context.retrying(|context| sign(context, plain())), Err(Error::SpecialPosition));
    assert_eq!(context.statistics().perturbation_restarts, 5);
    let moved = [2.0, 3.0, 6.0].map(|x| context.perturb(x).unwrap());
    let shift = (context.round(&moved[0]).unwrap() - 2.0).abs();
    assert!(0.0 < shift && shift <= 0.5_f64.powi(27));
    assert_ne!(sign(&context, moved).unwrap(), Sign::Zero);
    // Newton's method misses by 2^-580, with no small term to show it. That is past m = 424, and
    // within reach once restarts have doubled m.
    let [a, b, _] = plain();
    let above = (0..7).fold(n(9) / n(4), |x, _| (&x + n(6) / &x) / n(2));
    let near = [a, b, n(36) / (&above * &above)];
    assert_eq!(context.retrying(|context| sign(context, near.clone())), Ok(Sign::Positive));
    assert_eq!(context.statistics().perturbation_restarts, 7);
}

#[test]
fn many_roots_are_for_the_perturbation_detector() {
    let (ring, perturbation) = (Context::modular(1), perturbing());
    let roots: Vec<_> = (2..40).map(|x| ring.sqrt(&n(x)).unwrap()).collect();
    let zero = roots.iter().rev().fold(roots.iter().fold(n(0), |sum, x| sum + x), |sum, x| sum - x);
    assert_eq!(ring.sign(&zero), Err(Error::TooManyRoots));
    assert_identity(&perturbation, &zero);
}
