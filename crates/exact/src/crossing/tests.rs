//! Each stage alone, against `num-rational`.

use delone_workloads::Random;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::*;
use crate::fraction::{round_estimate, round_exact};
use crate::{Dyadic, Twofold};

/// `None` where the directions are parallel.
fn oracle(first: Segment, second: Segment) -> Option<Meeting> {
    let rational = |p: [f64; 2]| p.map(|x| BigRational::from_float(x).unwrap());
    let ([a, b], [c, d]) = (first.map(rational), second.map(rational));
    let area = |p: &[BigRational; 2], q: &[BigRational; 2], r: &[BigRational; 2]| {
        (&q[0] - &p[0]) * (&r[1] - &p[1]) - (&q[1] - &p[1]) * (&r[0] - &p[0])
    };
    let (u, v) = (area(&c, &d, &a), area(&c, &d, &b));
    if (&u - &v).is_zero() {
        return None;
    }
    let same_side = |u: &BigRational, v: &BigRational| (u.signum() * v.signum()).is_positive();
    if same_side(&u, &v) || same_side(&area(&a, &b, &c), &area(&a, &b, &d)) {
        return Some(Meeting::Apart);
    }
    let coordinate = |i: usize| ((&u * &b[i] - &v * &a[i]) / (&u - &v)).to_f64().unwrap();
    Some(Meeting::Point([0, 1].map(coordinate)))
}

/// Checks `count` pairs, and returns how many the filter settled.
fn check(count: usize, mut point: impl FnMut(&mut Random) -> [f64; 2]) -> usize {
    let mut random = Random::new(2);
    let (mut settled, mut points) = (0, 0);
    for _ in 0..count {
        let [a, b, c, d] = [(); 4].map(|()| point(&mut random));
        let Some(expected) = oracle([a, b], [c, d]) else { continue };
        assert_eq!(segments_meet([a, b], [c, d]), expected, "{:?}", [a, b, c, d]);
        assert_eq!(segments_meet([d, c], [a, b]), expected);
        let Meeting::Point(point) = expected else {
            settled += 1;
            continue;
        };
        let crossing = Crossing([a, b], [c, d]);
        let (quick, exact) = (crossing.evaluate::<Twofold>(), crossing.evaluate::<Dyadic>());
        let quick = [0, 1].map(|k| round_estimate(a[k], &quick.0[k], &quick.1, 0.0));
        assert_eq!([0, 1].map(|k| round_exact(a[k], &exact.0[k], &exact.1, 0.0)), point);
        assert!((0..2).all(|k| quick[k].is_none_or(|x| x == point[k])), "{:?}", [a, b, c, d]);
        settled += usize::from(!quick.contains(&None));
        points += 1;
    }
    assert!(points > count / 10);
    settled
}

#[test]
fn the_filter_settles_ordinary_segments() {
    assert_eq!(check(1000, Random::in_unit_box), 1000);
}

#[test]
fn nearly_parallel_segments() {
    check(3000, |random| {
        let x = random.unit() - 0.5;
        [x, 0.7 * x]
    });
}

#[test]
fn ties_round_to_even() {
    check(2000, |random| [(); 2].map(|()| 1.0 + random.below(6) as f64 * f64::EPSILON));
    check(100, |random| [(); 2].map(|()| (random.below(7) as f64 - 3.0) * 5e-324));
}

#[test]
fn the_whole_range_of_doubles() {
    for scale in [1e-310, 1e-160, 1e-135, 1e154, f64::MAX] {
        check(60, |random| [(); 2].map(|()| (2.0 * random.unit() - 1.0) * scale));
    }
    check(60, |random| {
        [(); 2].map(|()| random.normal() * 2_f64.powi(random.below(2000) as i32 - 1000))
    });
}

#[test]
fn parallel_and_empty_segments() {
    let on = |t: f64| [t, -2.0 * t];
    let meet = |a, b, c, d| segments_meet([on(a), on(b)], [on(c), on(d)]);
    assert_eq!(meet(3.0, 0.0, 1.0, 5.0), Meeting::Overlap([on(1.0), on(3.0)]));
    assert_eq!(meet(0.0, 1.0, 2.0, 1.0), Meeting::Point(on(1.0)));
    assert_eq!(meet(0.0, 1.0, 2.0, 3.0), Meeting::Apart);
    assert_eq!(meet(0.0, 2.0, 1.0, 1.0), Meeting::Point(on(1.0)));
    assert_eq!(meet(1.0, 1.0, 1.0, 1.0), Meeting::Point(on(1.0)));
    let diagonal = [on(0.0), on(2.0)];
    assert_eq!(segments_meet(diagonal, [[1.0, -1.0]; 2]), Meeting::Apart);
    assert_eq!(segments_meet([[1.0, -1.0]; 2], diagonal), Meeting::Apart);
    assert_eq!(segments_meet(diagonal, [[1.0, -1.0], [2.0, -3.0]]), Meeting::Apart);
}
