//! Intervals hold the true result, and in the normal range are as tight as directed rounding.

mod common;

use common::{Dyadic, between, scaled, signed_unit};
use delone_predicates::Interval;
use delone_workloads::Random;

fn number(random: &mut Random) -> f64 {
    let value = [signed_unit(random), f64::from(between(random, -4, 4))][random.below(2)];
    let spread = [0, 60, 1080][random.below(3)];
    scaled(value, between(random, -spread, spread))
}

/// `excess(x)` must have the sign of x less the true result.
fn assert_holds(result: Interval, tight: bool, excess: &dyn Fn(Dyadic) -> Dyadic, what: &str) {
    let sign =
        |x: f64| if x.is_finite() { excess(Dyadic::of(x)).sign() as i8 } else { x.signum() as i8 };
    let (low, high) = (result.low(), result.high());
    assert!(low <= high && sign(low) <= 0 && sign(high) >= 0, "{what}: {result:?}");
    if tight && low.is_normal() && high.is_normal() {
        assert!(sign(low.next_up()) > 0 && sign(high.next_down()) < 0, "{what}: {result:?}");
    }
}

fn check(x: Interval, y: Interval, a: f64, b: f64) {
    let tight =
        x.low() == x.high() && y.low() == y.high() && !a.is_subnormal() && !b.is_subnormal();
    let (what, of) = (&format!("{a:e} in {x:?}, {b:e} in {y:?}"), Dyadic::of);
    assert_holds(x + y, tight, &|r| r - of(a) - of(b), what);
    assert_holds(x - y, tight, &|r| r - of(a) + of(b), what);
    assert_holds(x * y, tight, &|r| r - of(a) * of(b), what);
    if y.low() <= 0.0 && y.high() >= 0.0 {
        assert_eq!(x / y, Interval::WHOLE);
    } else {
        assert_holds(x / y, tight, &|r| (r * of(b) - of(a)) * of(b), what);
    }
    if x.low() < 0.0 {
        assert_eq!(x.sqrt(), Interval::WHOLE);
    } else {
        assert_holds(x.sqrt(), tight, &|r| r.clone() * r.abs() - of(a), what);
    }
}

#[test]
fn points() {
    let random = &mut Random::new(17);
    for _ in 0..10_000 {
        let (a, b) = (number(random), number(random));
        check(Interval::point(a), Interval::point(b), a, b);
    }
}

#[test]
fn ranges() {
    let random = &mut Random::new(18);
    for _ in 0..3000 {
        let [(a, x), (b, y)] = [(); 2].map(|()| {
            let (end, far) = (number(random), [number(random), f64::INFINITY, f64::NEG_INFINITY]);
            let other = far[random.below(10).saturating_sub(7)];
            ([end, other.clamp(f64::MIN, f64::MAX)], Interval::new(end.min(other), end.max(other)))
        });
        for (a, b) in [(a[0], b[0]), (a[0], b[1]), (a[1], b[0]), (a[1], b[1])] {
            check(x, y, a, b);
        }
    }
}

#[test]
fn what_holds_no_number_becomes_the_whole_line() {
    for (low, high) in [(f64::NAN, 1.0), (2.0, 1.0), (f64::INFINITY, f64::INFINITY)] {
        assert_eq!(Interval::new(low, high), Interval::WHOLE);
    }
    assert_eq!(Interval::WHOLE.sign(), None);
}
