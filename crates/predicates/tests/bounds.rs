//! The error bounds themselves: against the published ones, and against the true error, with and
//! without fused multiply-add.

mod common;

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use common::{Dyadic, between, hard_case, scaled};
use delone_predicates::polynomials::{Incircle, Insphere, Orient2d, Orient3d};
use delone_predicates::{Lanes, Polynomial, extent, predicate};
use delone_workloads::Random;

const EPSILON: f64 = f64::EPSILON / 2.0;

#[derive(Clone, Copy)]
struct Lane<const FUSED: bool>(f64);

macro_rules! operator {
    ($($name:ident $method:ident),*) => {$(
        impl<const FUSED: bool> $name for Lane<FUSED> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}
operator!(Add add, Sub sub, Mul mul);

impl<const FUSED: bool> Lanes for Lane<FUSED> {
    fn splat(self, value: f64) -> Self {
        assert!(!value.is_subnormal());
        Self(value)
    }

    fn mul_add(self, factor: Self, term: Self) -> Self {
        if FUSED { Self(f64::mul_add(self.0, factor.0, term.0)) } else { self * factor + term }
    }

    fn mul_sub(self, factor: Self, term: Self) -> Self {
        self.mul_add(factor, Self(-term.0))
    }

    fn abs(self) -> Self {
        Self(self.0.abs())
    }

    fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }
}

/// The value, and the bounds from the extent, the columns and the permanent.
type Filters<const D: usize, const K: usize> = fn(&[[f64; D]; K]) -> (f64, [f64; 3]);

/// The exact value.
type Exact<const D: usize, const K: usize> = fn(&[[f64; D]; K]) -> Dyadic;

/// The error of `value` before its last rounding, which cannot change the sign, at the least.
fn error(value: f64, exact: Dyadic) -> Dyadic {
    (Dyadic::of(value) - exact).abs() - Dyadic::of(value.abs()) * Dyadic::of(EPSILON)
}

fn holds_at_every_scale<const D: usize, const K: usize>(
    filters: Filters<D, K>,
    exact: Exact<D, K>,
) {
    let random = &mut Random::new(5);
    for _ in 0..4000 {
        let mut points = hard_case::<D, K>(random).0;
        let (value, bounds) = filters(&points);
        for bound in bounds.into_iter().filter(|bound| bound.is_finite()) {
            if value.is_finite() {
                assert!(error(value, exact(&points)) <= Dyadic::of(bound), "{points:?}");
            } else if value.abs() > bound {
                assert_eq!(exact(&points).sign() as i8 as f64, value.signum(), "{points:?}");
            }
        }
        points[random.below(K)][random.below(D)] = f64::NAN;
        assert!(filters(&points).0.is_nan());
    }
}

/// Climbs toward the largest share of the tightest bound that the error can take. Roundings lose
/// most just above a power of two, and the last point makes every difference lose half a unit.
fn worst_share<const D: usize, const K: usize>(filters: Filters<D, K>, exact: Exact<D, K>) -> f64 {
    let (random, mut worst) = (&mut Random::new(6), 0.0_f64);
    for _ in 0..40 {
        let mut points: [[f64; D]; K] = from_fn(|point| {
            let size =
                if point == K - 1 { EPSILON.next_down() } else { [1.0, 1.0, 0.5][random.below(3)] };
            from_fn(|_| size * [-1.0, 1.0][random.below(2)])
        });
        let mut best = 0.0;
        for _ in 0..400 {
            let mut trial = points;
            let entry = &mut trial[random.below(K - 1)][random.below(D)];
            let base = if entry.abs() >= 1.0 { 1.0_f64 } else { 0.5 }.copysign(*entry);
            *entry = base * (1.0 + random.unit() / 4096.0);
            let (value, bounds) = filters(&trial);
            let share = error(value, exact(&trial)).approximate()
                / bounds.into_iter().fold(f64::MAX, f64::min);
            if share >= best {
                (best, points) = (share, trial);
            }
        }
        worst = worst.max(best);
    }
    worst
}

fn is_exact_on_short_input<const D: usize, const K: usize>(
    filters: Filters<D, K>,
    exact: Exact<D, K>,
    bits: i32,
) {
    let random = &mut Random::new(7);
    for _ in 0..2000 {
        let (unit, origin) = (between(random, -100, 100), random.below(1 << 20) as f64);
        let points: [[f64; D]; K] = from_fn(|point| {
            from_fn(|_| {
                let step =
                    f64::from((1 << bits) - between(random, 0, 3)) * [-1.0, 1.0][random.below(2)];
                scaled(if point == K - 1 { origin } else { origin + step }, unit)
            })
        });
        assert_eq!(Dyadic::of(filters(&points).0), exact(&points), "{points:?}");
    }
}

macro_rules! bounds_of {
    ($name:ident, $polynomial:ident, $d:literal, $k:literal, $bits:literal, $reached:literal) => {
        #[test]
        fn $name() {
            fn filters<const FUSED: bool>(points: &[[f64; $d]; $k]) -> (f64, [f64; 3]) {
                use extent::$name::*;
                let points = &points.map(|point| point.map(Lane::<FUSED>));
                let bounds = [bound(extent(points)), column_filter(points).1, filter(points).1];
                (value(points).0, bounds.map(|bound| bound.0))
            }
            let exact: Exact<$d, $k> =
                |points| Dyadic::value_of::<$polynomial>(points.as_flattened().try_into().unwrap());
            assert_eq!(extent::$name::EXACT_BITS, $bits);
            for filters in [filters::<false> as Filters<$d, $k>, filters::<true>] {
                holds_at_every_scale(filters, exact);
                is_exact_on_short_input(filters, exact, $bits);
                let share = worst_share(filters, exact);
                assert!(($reached..1.0).contains(&share), "the error reached {share} of the bound");
            }
        }
    };
}

bounds_of!(orient2d, Orient2d, 2, 3, 26, 0.45);
bounds_of!(incircle, Incircle, 2, 4, 12, 0.28);
bounds_of!(orient3d, Orient3d, 3, 4, 16, 0.4);
bounds_of!(insphere, Insphere, 3, 5, 9, 0.1);

/// With every difference 1, a bound over the permanent is its coefficient.
#[test]
fn derived_coefficients_are_shewchuks() {
    fn last_at_origin<const D: usize, const K: usize>() -> [[f64; D]; K] {
        from_fn(|point| [f64::from(point < K - 1); D])
    }
    // His 16 for insphere counts the last addition too.
    let cases = [
        (extent::orient2d::filter(&last_at_origin()).1 / 2.0, Orient2d::SEMI_STATIC_FACTOR, 3.0),
        (extent::orient3d::filter(&last_at_origin()).1 / 6.0, Orient3d::SEMI_STATIC_FACTOR, 7.0),
        (extent::incircle::filter(&last_at_origin()).1 / 12.0, Incircle::SEMI_STATIC_FACTOR, 10.0),
        (extent::insphere::filter(&last_at_origin()).1 / 72.0, Insphere::SEMI_STATIC_FACTOR, 15.0),
    ];
    for (permanent, semi_static, published) in cases {
        assert!((0.0..1e-10).contains(&(permanent / EPSILON - published)), "{permanent}");
        assert!((semi_static / EPSILON - published).abs() < 1e-7, "{semi_static}");
    }
    // Rule R5 takes φ = 94,906,264 from the second order, less a few tens for the roundings.
    let second_order = (Orient2d::SEMI_STATIC_FACTOR / EPSILON - 3.0) / EPSILON;
    assert!((22.0..40.0).contains(&(second_order + 94_906_264.0)), "{second_order}");
}

#[test]
fn rounded_inputs_give_example_21() {
    predicate! {
        struct Rounded(#[rounded] a: [f64; 2], #[rounded] b: [f64; 2], #[rounded] c: [f64; 2]) {
            det(a - c, b - c)
        }
    }
    let second_order = (Rounded::SEMI_STATIC_FACTOR / EPSILON - 5.0) / EPSILON;
    assert!((25.0..=48.0).contains(&second_order), "{second_order}");
}

/// Example 8 of Bartels et al. gives FPG's constant for orient2d.
#[test]
fn fpg_constant_is_the_published_one() {
    let bound = Orient2d::fpg_filter(&[1.0, 1.0, 1.0, 1.0, 0.0, 0.0]).bound;
    assert!((bound / 8.887_205_737_259_27e-16 - 1.0).abs() < 1e-3, "{bound}");
}

/// The widths and the range that the manual states.
#[test]
fn derived_widths() {
    fn widths<P: Polynomial>() -> [i32; 2] {
        [P::NARROW_BITS, P::WIDE_BITS]
    }
    let found =
        [widths::<Orient2d>(), widths::<Orient3d>(), widths::<Incircle>(), widths::<Insphere>()];
    assert_eq!((found, Insphere::RANGE), ([[62, 124], [62, 123], [61, 122], [61, 121]], 177));
}
