//! Rational numbers in both modes: against `num-rational`, against each other, and at their limits.

use delone_constructions::{Context, Error, Options, Point2, Real, Sign};
use delone_workloads::Random;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

fn input(value: f64) -> Real {
    Real::input(value).unwrap()
}

fn both_modes() -> [Context; 2] {
    [Context::modular(1), Context::exact()]
}

/// Random expressions over a few numbers, so that many cancel. `None` marks a division by zero.
fn expressions(random: &mut Random) -> Vec<(Real, Option<BigRational>)> {
    let scale = [1.0, 1.0, 1.0, 1e-160, 1e155, 1e-320][random.below(6)];
    let leaves = [random.normal() * scale, random.below(4) as f64];
    let mut pool = leaves.map(|x| (input(x), BigRational::from_float(x))).to_vec();
    for _ in 0..9 {
        let [(a, x), (b, y)] = [(); 2].map(|()| pool[random.below(pool.len())].clone());
        let exact = x.zip(y);
        pool.push(match random.below(6) {
            0 => (a + b, exact.map(|(x, y)| x + y)),
            1 => (a - b, exact.map(|(x, y)| x - y)),
            2 => (-a * b, exact.map(|(x, y)| -x * y)),
            3 => (&a + &b - a, exact.map(|(_, y)| y)),
            4 => {
                (&a * &b / &b - a, exact.and_then(|(_, y)| (!y.is_zero()).then(BigRational::zero)))
            }
            _ => (a / b, exact.and_then(|(x, y)| (!y.is_zero()).then(|| x / y))),
        });
    }
    pool
}

#[test]
fn bounds_signs_and_roundings_match_an_independent_library() {
    let mut random = Random::new(1);
    let (contexts, mut outcomes) = (both_modes(), [0; 3]);
    for round in 0..600 {
        let context = &contexts[round % 2];
        for (number, exact) in expressions(&mut random).into_iter().rev() {
            let Some(exact) = exact else {
                assert_eq!(number.bounds(), None);
                assert_eq!(context.sign(&number), Err(Error::DivisionByZero));
                assert_eq!(context.round(&number), Err(Error::DivisionByZero));
                outcomes[0] += 1;
                continue;
            };
            if let Some(bounds) = number.bounds() {
                let [low, high] = bounds.map(|x| BigRational::from_float(x).unwrap());
                assert!(low <= exact && exact <= high);
            }
            assert_eq!(context.sign(&number), Ok(Sign::of(exact.signum().to_f64().unwrap())));
            let nearest = exact.to_f64().filter(|x| x.is_finite());
            assert_eq!(context.round(&number), nearest.ok_or(Error::Overflow));
            outcomes[1 + usize::from(exact.is_zero())] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
}

#[test]
fn constructed_ties_round_to_even() {
    for context in both_modes() {
        for (halves, nearest) in [(1, 1.0), (3, 1.0 + 2.0 * f64::EPSILON)] {
            let tie = input(1.0) + input(f64::EPSILON) * Real::from(halves) / Real::from(2);
            let tie = tie / Real::from(3) * Real::from(3);
            assert_eq!(context.round(&tie), Ok(nearest));
            let nudge = input(1e-200) * Real::from(2 - halves);
            assert_eq!(context.round(&(tie + nudge)), Ok(1.0 + f64::EPSILON));
        }
    }
}

/// Identities, misses by 2^-40 to 2^-300 of them, and ordinary predicates, on first and second
/// crossings.
fn modes_agree(count: u64) {
    let [modular, exact] = [Options::modular(5), Options::exact()].map(|x| x.build().unwrap());
    let (mut random, mut asked, mut zeros) = (Random::new(2), 0, 0);
    while asked < count {
        let mut points = [(); 5].map(|()| Point2::new(random.in_unit_box()).unwrap()).to_vec();
        for _ in 0..2 {
            random.shuffle(&mut points);
            let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(|i| &points[i]);
            let Some(p) = exact.line_intersection([a, b], [c, d]).unwrap() else { continue };
            let Some(q) = exact.line_intersection([a, b], [c, e]).unwrap() else { continue };
            let [x, y] = p.coordinates();
            let miss = input(random.normal() * 0.5_f64.powi(40 + random.below(260) as i32));
            let near = Point2::from([x + miss, y.clone()]);
            for [u, v] in [[a, b], [&q, a], [d, c], [e, &q]] {
                for w in [&p, &near] {
                    let sign = exact.orient2d([u, v, w]).unwrap();
                    assert_eq!(modular.orient2d([u, v, w]), Ok(sign));
                    (asked, zeros) = (asked + 1, zeros + u64::from(sign == Sign::Zero));
                }
            }
            for w in [&p, &near] {
                let sign = exact.incircle([a, b, &q, w]).unwrap();
                assert_eq!(modular.incircle([a, b, &q, w]), Ok(sign));
                (asked, zeros) = (asked + 1, zeros + u64::from(sign == Sign::Zero));
            }
            points[0] = p;
        }
    }
    let seen = modular.statistics();
    println!("{asked} predicates, {} ambiguous, {zeros} zero", seen.ambiguous);
    assert!(zeros > count / 4 && seen.ambiguous - seen.degenerate > count / 4);
    assert_eq!(seen.max_bits, 0, "the modular mode used no fractions");
}

#[test]
fn the_modes_agree() {
    modes_agree(10_000);
}

#[test]
#[ignore = "slow: run in release"]
fn the_modes_agree_on_a_million_predicates() {
    modes_agree(1_000_000);
}

/// The estimated rate of false zeros over the observed one, on near misses of an identity.
fn overestimate(primes: usize, bits: u32, identity: fn([Real; 3]) -> Real) -> f64 {
    let context = Options::modular(3).primes(primes).prime_bits(bits).build().unwrap();
    let mut random = Random::new(3);
    let wrong = (0..250_000).filter(|_| {
        let zero = identity([(); 3].map(|()| input(1.0 + random.unit())));
        let sign = context.sign(&(zero + input((1.0 + random.unit()) * 1e-25))).unwrap();
        assert_ne!(sign, Sign::Negative);
        sign == Sign::Zero
    });
    let observed = wrong.count() as f64 / context.statistics().ambiguous as f64;
    let estimated = context.estimated_failure().unwrap();
    println!("{primes} of {bits} bits: observed {observed:.2e}, estimated {estimated:.2e}");
    assert!(observed < context.failure_bound(53));
    estimated / observed
}

#[test]
fn tiny_primes_fail_as_often_as_estimated() {
    let sums = |[a, b, c]: [Real; 3]| (&a + &b) + &c - (a + (b + c));
    assert!((0.85..1.15).contains(&overestimate(1, 8, sums)));
    assert!((0.7..1.4).contains(&overestimate(2, 6, sums)));
    // Four of these five subexpressions have two factors, either of which can vanish: 9/5.
    let products = |[a, b, c]: [Real; 3]| (&a + &b) * &c - (a * &c + b * c);
    assert!((1.6..2.0).contains(&overestimate(1, 8, products)));
}

#[test]
fn the_bound_matches_the_paper() {
    let bound =
        |primes| Options::modular(1).primes(primes).build().unwrap().failure_bound(1_810_577);
    assert!((3e-7..4e-7).contains(&bound(2)));
    assert_eq!(Context::exact().failure_bound(1_810_577), 0.0);
}

#[test]
fn a_prime_that_divides_a_divisor_is_replaced() {
    let context = Options::modular(1).prime_bits(6).build().unwrap();
    let all = [37, 41, 43, 47, 53, 59, 61];
    let cancels = |n: i64| Real::from(1) / Real::from(n) * Real::from(n) - Real::from(1);
    for prime in all {
        assert_eq!(context.sign(&cancels(prime)), Ok(Sign::Zero));
    }
    let seen = context.statistics();
    assert_eq!((seen.replaced_primes, seen.max_bits), (2, 0));
    assert_eq!(context.sign(&cancels(all.iter().product())), Ok(Sign::Zero));
    assert!(context.statistics().max_bits > 0);
}

#[test]
fn a_false_zero_does_not_reach_another_context() {
    let multiple = Real::from(37_i64 * 41 * 43 * 47 * 53 * 59 * 61);
    let number = input(1e40) + multiple - input(1e40);
    let careless = Options::modular(1).prime_bits(6).build().unwrap();
    let inverse = Real::from(1) / &number;
    assert_eq!(careless.sign(&number), Ok(Sign::Zero));
    assert_eq!(careless.sign(&inverse), Err(Error::DivisionByZero));
    for context in both_modes() {
        assert_eq!(context.sign(&inverse), Ok(Sign::Positive));
    }
}

#[test]
fn a_million_operations_deep_on_a_small_stack() {
    let start = input(0.1);
    let (two, mut chain) = (Real::from(2), start.clone());
    for _ in 0..250_000 {
        chain = (chain + &two) * &two / &two - &two;
    }
    // An overflow at the bottom leaves every divisor above it in doubt.
    let mut doubtful = input(1e300) * input(1e300) / input(1e300) / input(1e300);
    for _ in 0..50_000 {
        doubtful = &two / doubtful;
    }
    let work = move || {
        let zero = &chain - start;
        for context in both_modes() {
            assert_eq!(context.sign(&zero), Ok(Sign::Zero));
            assert_eq!(context.round(&doubtful), Ok(1.0));
        }
        assert_eq!(Context::exact().round(&chain), Ok(0.1));
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn threads_share_numbers_and_a_context() {
    let mut number = input(0.3);
    for _ in 0..100 {
        // Unshared, this history would have 3^100 paths.
        number = (&number + &number + &number) / Real::from(3);
    }
    let context = Options::modular(1).measure(true).build().unwrap();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert!(context.compare(&number, &input(0.3)).unwrap().is_eq()));
        }
    });
    assert_eq!(context.sign(&number), Ok(Sign::Positive));
    let seen = context.statistics();
    assert_eq!((seen.predicates, seen.ambiguous, seen.degenerate), (5, 4, 4));
    assert!(seen.time >= seen.filter_time + seen.modular_time);
}

#[test]
fn runaway_numbers_are_errors() {
    let power = |squarings| (0..squarings).fold(Real::from(3), |x, _| &x * &x);
    let limited = Options::exact().bit_limit(4096).build().unwrap();
    assert_eq!(limited.sign(&power(20)), Err(Error::TooManyBits));
    assert_eq!(Context::modular(1).sign(&power(20)), Ok(Sign::Positive));
    assert_eq!(Context::modular(1).round(&power(20)), Err(Error::Overflow));
    assert_eq!(Context::modular(1).round(&(Real::from(1) / power(50))), Ok(0.0));
    assert_eq!(Context::modular(1).sign(&power(100)), Err(Error::TooManyBits));
    let zero = (0..100).fold(input(0.1) + input(0.2) - input(0.2) - input(0.1), |x, _| &x * &x);
    assert_eq!(Context::modular(1).round(&zero), Ok(0.0));
}

#[test]
fn bad_inputs_and_options_are_errors() {
    assert_eq!(Real::input(f64::NAN).unwrap_err(), Error::NonFinite);
    assert_eq!(Point2::new([0.0, f64::INFINITY]).unwrap_err(), Error::NonFinite);
    assert_eq!(Context::exact().perturb(f64::NAN).unwrap_err(), Error::NonFinite);
    let good = || Options::modular(1);
    for options in [
        good().primes(0),
        good().prime_bits(5),
        good().prime_bits(33),
        good().prime_bits(6).primes(8),
        good().delta(0.0),
        good().delta(f64::NAN),
        good().identity_bits(0),
        good().bit_limit(usize::MAX),
    ] {
        assert!(matches!(options.build(), Err(Error::InvalidOption(_))));
    }
}
