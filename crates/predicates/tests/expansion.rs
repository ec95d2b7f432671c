//! Each routine of the expansion arithmetic against its theorem.

mod common;

use common::{Dyadic, between, scaled, signed_unit};
use delone_predicates::expansion::*;
use delone_workloads::Random;
use num_traits::Float;

const TRIALS: usize = 5000;

/// The positions of the lowest and the highest set bit.
fn bits(value: f64) -> (i32, i32) {
    let (significand, exponent, _) = value.integer_decode();
    (
        i32::from(exponent) + significand.trailing_zeros() as i32,
        i32::from(exponent) + significand.ilog2() as i32,
    )
}

/// The number of clear bits between neighbors; negative where they overlap or are out of order.
fn gaps(e: &[f64]) -> Vec<i32> {
    assert!(!e.contains(&0.0), "a zero was kept: {e:?}");
    e.windows(2).map(|pair| bits(pair[1]).0 - bits(pair[0]).1 - 1).collect()
}

fn is_nonoverlapping(e: &[f64]) -> bool {
    gaps(e).iter().all(|&gap| gap >= 0)
}

fn is_nonadjacent(e: &[f64]) -> bool {
    gaps(e).iter().all(|&gap| gap > 0)
}

fn is_strongly_nonoverlapping(e: &[f64]) -> bool {
    let (gaps, single) = (gaps(e), |at: usize| bits(e[at]).0 == bits(e[at]).1);
    (0..gaps.len()).all(|at| {
        gaps[at] > 0
            || (gaps[at] == 0 && single(at) && single(at + 1) && gaps.get(at + 1) != Some(&0))
    })
}

/// An odd number of 1 to 53 bits. Runs of ones and of zeros are what cause ties and long carries.
fn significand(random: &mut Random) -> f64 {
    let length = [1, 53, between(random, 1, 53)][random.below(3)];
    let pattern = [random.bits(), u64::MAX, 1 << 63][random.below(3)] | 1 << 63;
    (pattern >> (64 - length) | 1) as f64 * [-1.0, 1.0][random.below(2)]
}

fn number(random: &mut Random) -> f64 {
    let value = [significand(random), signed_unit(random), 0.0][random.below(21) / 10];
    scaled(value, between(random, -60, 60))
}

fn expansion(random: &mut Random, kind: fn(&[f64]) -> bool) -> Vec<f64> {
    let (mut e, mut position) = (Vec::new(), between(random, -130, -100));
    for _ in 0..random.below(7) {
        e.push(scaled(
            significand(random),
            position + [0, 0, 1, between(random, 0, 60)][random.below(4)],
        ));
        if !kind(&e) {
            e.pop();
        }
        position = e.last().map_or(position, |&top| bits(top).1 + 1);
    }
    e
}

fn value(e: &[f64]) -> Dyadic {
    e.iter().sum()
}

#[test]
fn sums_and_products_of_two_lose_nothing() {
    let random = &mut Random::new(11);
    for _ in 0..4 * TRIALS {
        let (a, b) = (number(random), number(random));
        let (large, small) = if a.abs() >= b.abs() { (a, b) } else { (b, a) };
        let (x, y) = (|| Dyadic::of(a), || Dyadic::of(b));
        for ((high, low), rounded, exact) in [
            (fast_two_sum(large, small), a + b, x() + y()),
            (two_sum(a, b), a + b, x() + y()),
            (two_diff(a, b), a - b, x() - y()),
            (two_product(a, b), a * b, x() * y()),
            (two_product_fma(a, b), a * b, x() * y()),
        ] {
            assert_eq!((high, value(&[low, high])), (rounded, exact), "{a} {b}");
            assert!(low == 0.0 || is_nonadjacent(&[low, high]), "{a} {b}");
        }
    }
}

#[test]
fn split_gives_two_halves_of_26_bits() {
    let random = &mut Random::new(12);
    for _ in 0..TRIALS {
        let a = number(random);
        let (high, low) = split(a);
        assert_eq!(value(&[low, high]), Dyadic::of(a));
        assert!(
            [high, low].iter().all(|&half| half == 0.0 || bits(half).1 - bits(half).0 < 26),
            "{a}"
        );
        assert!(low == 0.0 || is_nonoverlapping(&[low, high]), "{a}");
    }
}

#[test]
fn sums_are_exact_and_keep_their_kind() {
    type Sum = for<'a> fn(&[f64], &[f64], &'a mut [f64]) -> &'a mut [f64];
    let random = &mut Random::new(13);
    let linear = (linear_expansion_sum as Sum, is_nonoverlapping as fn(&[f64]) -> bool);
    for (sum, kind) in [linear, (fast_expansion_sum, is_strongly_nonoverlapping)] {
        for trial in 0..2 * TRIALS {
            let (e, mut f) = (expansion(random, kind), expansion(random, kind));
            if trial % 4 == 0 {
                f = e.iter().skip(random.below(3)).map(|component| -component).collect();
            }
            let mut buffer = vec![f64::NAN; e.len() + f.len()];
            let h = sum(&e, &f, &mut buffer);
            assert_eq!(value(h), value(&e) + value(&f), "{e:?} {f:?}");
            assert!(kind(h), "{e:?} {f:?}");
            assert_eq!(sign(h), value(h).sign());
        }
    }
}

#[test]
fn scaling_is_exact_and_keeps_the_kind() {
    let random = &mut Random::new(14);
    for kind in [is_nonoverlapping, is_nonadjacent] {
        for _ in 0..TRIALS {
            let (e, factor) = (expansion(random, kind), number(random));
            let mut buffer = vec![f64::NAN; 2 * e.len()];
            let h = scale_expansion(&e, factor, &mut buffer);
            assert_eq!(value(h), value(&e) * Dyadic::of(factor), "{e:?} {factor}");
            assert!(kind(h), "{e:?} {factor}");
        }
    }
}

/// This is why the stages sum by the linear algorithm.
#[test]
fn scaling_can_lose_the_form_that_the_fast_sum_needs() {
    let e =
        [2.2204460492503136e-16, 262143.99999999997, 524288.0, -1048576.0, 2.3058430092094996e18];
    let mut buffer = [0.0; 10];
    let h = scale_expansion(&e, -6152679945320641.0, &mut buffer);
    assert!(
        is_strongly_nonoverlapping(&e) && is_nonoverlapping(h) && !is_strongly_nonoverlapping(h)
    );
}

fn within_ulps(estimate: f64, exact: Dyadic, ulps: f64) -> bool {
    (Dyadic::of(estimate) - exact).abs()
        < Dyadic::of(ulps * (estimate.abs().next_up() - estimate.abs()))
}

#[test]
fn compression_leaves_a_top_component_that_stands_for_the_whole() {
    let random = &mut Random::new(15);
    for _ in 0..2 * TRIALS {
        let e = expansion(random, is_nonoverlapping);
        let mut buffer = e.clone();
        let h = compress(&mut buffer);
        assert_eq!(value(h), value(&e), "{e:?}");
        assert!(is_nonadjacent(h), "{e:?}");
        assert!(within_ulps(h.last().copied().unwrap_or(0.0), value(&e), 1.0), "{e:?}");
    }
}

#[test]
fn approximation_is_close() {
    let random = &mut Random::new(16);
    for _ in 0..2 * TRIALS {
        let e = expansion(random, is_strongly_nonoverlapping);
        assert!(within_ulps(approximate(&e), value(&e), 2.0), "{e:?}");
    }
}

#[test]
#[should_panic(expected = "room for 2 components")]
fn a_short_buffer_is_refused_even_if_zeros_would_make_it_enough() {
    fast_expansion_sum(&[1.0], &[-1.0], &mut [0.0]);
}
