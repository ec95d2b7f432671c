//! The perturbation detector on small terms beside large ones that cancel, against the exact mode.

use delone_constructions::{Context, Detector, Error, Options, Real, Sign};
use delone_workloads::Random;

type Leaf<'a> = &'a dyn Fn(f64) -> Real;

fn perturbing() -> Context {
    Options::modular(1).detector(Detector::Perturbation).build().unwrap()
}

/// Constants, inputs and perturbed inputs.
fn for_each_kind_of_leaf(context: &Context, test: impl Fn(Leaf)) {
    test(&|x| Real::constant(x).unwrap());
    test(&|x| Real::input(x).unwrap());
    test(&|x| context.perturb(x).unwrap());
}

fn n(value: i32) -> Real {
    Real::from(value)
}

#[test]
fn a_small_term_shows_beside_large_ones() {
    let context = perturbing();
    let sqrt = |x: Real| context.sqrt(&x).unwrap();
    for_each_kind_of_leaf(&context, |leaf| {
        for x in [1e20, 1e65, 1e150, f64::MAX].map(leaf) {
            let (root, one) = (sqrt(n(2)), n(1));
            let cubic = |last: Real| context.roots(&[last, n(0), n(0), n(1)]).unwrap().remove(0);
            for positive in [
                &x + &root - &x,
                (&x + &root) * (&x + &root) - &x * &x - n(2) * &root * &x,
                &one / &x - &one / (&x + &root),
                sqrt(&x * &x + &one) - &x,
                &x + &one / (n(2) * &x) - sqrt(&x * &x + &one),
                cubic(-(&x * &x * &x) - &one) - &x,
                &root * sqrt(n(3)) - sqrt(n(6)) + &one / &x,
            ] {
                assert_eq!(context.sign(&positive), Ok(Sign::Positive), "{x:?}");
                assert_eq!(context.sign(&(&one / -positive)), Ok(Sign::Negative), "{x:?}");
            }
            assert_eq!(context.sign(&(&x + &root - &x - &root)), Ok(Sign::Zero));
        }
    });
}

#[test]
fn the_eighth_difference_of_a_tiny_step_shows() {
    let context = perturbing();
    for step in [1e-6, 1e-9, 1e-30, 1e-300].map(|x| Real::constant(x).unwrap()) {
        let root = |k| context.sqrt(&(n(2) + n(k) * &step)).unwrap();
        let mut values: Vec<_> = (0..=8).map(root).collect();
        for order in 1..=8 {
            values = values.windows(2).map(|pair| &pair[1] - &pair[0]).collect();
            let sign = if order % 2 == 1 { Sign::Positive } else { Sign::Negative };
            assert_eq!(context.sign(&values[0]), Ok(sign), "{step:?}, order {order}");
        }
    }
}

#[test]
fn two_perturbations_of_one_huge_number_differ() {
    let context = perturbing();
    let [a, b] = [1e200; 2].map(|x| context.perturb(x).unwrap());
    let [root_a, root_b] = [&a, &b].map(|x| context.sqrt(x).unwrap());
    assert_eq!(context.compare(&root_a, &root_b), Context::exact().compare(&a, &b));
}

#[test]
fn a_term_beyond_the_bit_limit_is_an_error() {
    let options = Options::modular(1).detector(Detector::Perturbation).bit_limit(512);
    let (context, x) = (options.build().unwrap(), Real::constant(1e300).unwrap());
    let value = &x + context.sqrt(&n(2)).unwrap() - &x;
    assert_eq!(context.sign(&value), Err(Error::TooManyBits));
}

/// One random function at two arguments that are equal by an identity, or nearly, at any scales.
fn difference(random: &mut Random, leaf: Leaf) -> Result<Real, Error> {
    let exact = Context::exact();
    let reach = [30, 120, 500][random.below(3)];
    let mut scaled = || {
        let exponent = random.below(2 * reach) as i32 - reach as i32;
        leaf((1.0 + random.unit()) * 2_f64.powi(exponent))
    };
    let [a, b, c, d, e] = [(); 5].map(|()| scaled());
    let root = exact.sqrt(&(&a * &a + n(2)))?;
    let (mut first, mut second) = match random.below(4) {
        0 => (&root * &b, (&root + &c) * &b - &c * &b),
        1 => (&root + &b, &b + &root + &c),
        2 => ((&root + &b) * (&root - &b), &root * &root),
        _ => (&b / (&root + &c), &b * (&root - &c) / (&root * &root - &c * &c)),
    };
    for _ in 0..random.below(5) {
        let (kind, other) = (random.below(6), [&d, &e, &root][random.below(3)]);
        [first, second] = [first, second].map(|x| match kind {
            0 => x + other,
            1 => other - x,
            2 => x * other,
            3 => x / other,
            4 => other / x,
            _ => &x * &x,
        });
    }
    if random.below(3) == 0 {
        return Ok(
            exact.sqrt(&(&first * &first + n(1)))? - exact.sqrt(&(&second * &second + n(1)))?
        );
    }
    Ok(first - second)
}

#[test]
fn random_expressions_have_the_signs_of_the_exact_mode() {
    let (context, exact) = (perturbing(), Context::exact());
    for_each_kind_of_leaf(&context, |leaf| {
        let (mut zeros, mut hidden) = (0, 0);
        for seed in 0..200 {
            let value = difference(&mut Random::new(seed), leaf).unwrap();
            let before = context.statistics().ambiguous;
            // First, so that it finds no finer enclosure left by the exact mode.
            let sign = context.sign(&value);
            assert_eq!(sign, exact.sign(&value), "seed {seed}");
            let is_zero = sign == Ok(Sign::Zero);
            zeros += u32::from(is_zero);
            hidden += u32::from(!is_zero && context.statistics().ambiguous > before);
        }
        assert!(zeros > 50 && hidden > 30, "{zeros} zeros, {hidden} near misses");
    });
}
