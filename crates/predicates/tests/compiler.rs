//! Polynomials that are not the library's own. Each is also evaluated by Rust's operators on exact
//! numbers, so the check shares not even a parser with the macro.

mod common;

use std::array::from_fn;
use std::ops::{Add, Mul, Neg, Sub};

use common::{Attempt, Dyadic, Tally, between, every_stage, nudged, scaled, signed_unit};
use delone_predicates::stages::{SemiStatic, Unprotected, Zero};
use delone_predicates::{Sign, predicate};
use delone_workloads::Random;

/// An exact number that, like a double, can be used twice.
#[derive(Clone, Copy)]
struct Real(&'static Dyadic);

impl From<Dyadic> for Real {
    fn from(value: Dyadic) -> Self {
        Self(Box::leak(Box::new(value)))
    }
}

impl From<f64> for Real {
    fn from(value: f64) -> Self {
        Dyadic::of(value).into()
    }
}

macro_rules! operator {
    ($($name:ident $method:ident),*) => {$(
        impl<T: Into<Real>> $name<T> for Real {
            type Output = Self;

            #[inline(never)]
            fn $method(self, other: T) -> Self {
                self.0.clone().$method(other.into().0.clone()).into()
            }
        }
    )*};
}
operator!(Add add, Sub sub, Mul mul);

impl Neg for Real {
    type Output = Self;

    fn neg(self) -> Self {
        (-self.0.clone()).into()
    }
}

/// Moves one input to where `approximate` changes sign, if it does, by bisection.
fn move_to_root(inputs: &mut [f64; 4], index: usize, approximate: fn([f64; 4]) -> f64) {
    let reach = inputs.iter().fold(0.0, |reach, input| input.abs().max(reach)).min(1e300) * 3.0;
    let (mut from, mut to) = (inputs[index].clamp(-reach, reach), reach.copysign(-inputs[index]));
    let is_positive = approximate(*inputs) > 0.0;
    for _ in 0..80 {
        inputs[index] = (from + to) / 2.0;
        let stays = (approximate(*inputs) > 0.0) == is_positive;
        *(if stays { &mut from } else { &mut to }) = inputs[index];
    }
}

fn check(
    tally: &mut Tally,
    text: &str,
    stages: &[Attempt<4>],
    exact: fn([Real; 4]) -> Real,
    approximate: fn([f64; 4]) -> f64,
) {
    let random = &mut Random::new(8);
    for _ in 0..600 {
        let (kind, spread) = (random.below(5), [0, 3, 30, 1000][random.below(4)]);
        let mut inputs: [f64; 4] = from_fn(|_| match kind {
            0 => f64::from(between(random, -2, 2)),
            _ => scaled(signed_unit(random), between(random, -spread, spread)),
        });
        if kind > 1 {
            let index = random.below(4);
            move_to_root(&mut inputs, index, approximate);
            inputs[index] = nudged(inputs[index], between(random, -8, 8));
        }
        let limit = [-1060, 1024][random.below(2)] / between(random, 1, 9) + between(random, -6, 6);
        let exponent = [0, 0, between(random, -1080, 1024), limit][random.below(4)];
        let inputs = inputs.map(|input| scaled(input, exponent));
        tally.check(text, stages, &inputs, exact(inputs.map(Real::from)).0.sign());
    }
}

/// Every form with every triple of parts.
macro_rules! generate {
    ($tally:ident, $variables:tt, $names:tt, [$($form:tt)*], $parts:tt) => {
        $(generate!(@form $tally, $variables, $names, $form, $parts);)*
    };
    (@form $tally:ident, $variables:tt, $names:tt, $form:tt, [$($parts:tt)*]) => {
        $(generate!(@one $tally, $variables, $names, $form, $parts);)*
    };
    (@one $tally:ident, [$($variable:ident)*], [$($name:ident)*], $form:tt, [$($part:tt)*]) => {{
        predicate! { struct Generated($($variable: f64),*) { $(let $name = $part;)* $form } }
        check(
            &mut $tally,
            stringify!($($name = $part;)* $form),
            &every_stage::<Generated, 4>(),
            |[$($variable),*]| { $(let $name = $part;)* $form },
            |[$($variable),*]| { $(let $name = $part;)* $form },
        );
    }};
}

#[test]
#[allow(unused_parens, clippy::double_parens)]
fn no_stage_is_wrong_on_generated_polynomials() {
    let mut tally = Tally::default();
    generate!(
        tally,
        [a b c d],
        [p q r],
        [
            (p + q - r)
            (p * q - r * r)
            ((p - q) * -(q + r))
            (q * q * r * 7.0 - (p * p - r * q) * (p + r))
            (r * 1e-200 * p - q * 1e150 * q + 0.1)
        ],
        [
            [(a - b) (c + d) (d - a)]
            [a (b * 3.0 - c) (-d)]
            [(a * b - c * d) ((a - c) * (b - d)) (c * c)]
            [(a * a * b - 1.0) (c * 0.75) (d + b * c)]
            [(a + b + c) (d * 4503599627370497.0) ((b - c) * 1000000.0)]
        ]
    );
    tally.assert_all_answered(&[]);
}

#[test]
fn vectors_and_determinants_mean_what_they_say() {
    predicate! {
        fn triple(a: [f64; 3], b: [f64; 3], c: [f64; 3], expected: f64) { dot(cross(a, b), c) - expected }
        fn entries(a: [f64; 4], expected: f64) {
            let a = 2 * -a + [a.w, a[0], [a.y, a.z]] * 10;
            a.x + 1e2 * a.y + 1e4 * a.z + 1_000_000 * a.w - expected
        }
        fn vandermonde(x: [f64; 5], expected: f64) {
            let s = [x[0] * x[0], x[1] * x[1], x[2] * x[2], x[3] * x[3], x[4] * x[4]];
            let c = [s[0] * x[0], s[1] * x[1], s[2] * x[2], s[3] * x[3], s[4] * x[4]];
            let q = [c[0] * x[0], c[1] * x[1], c[2] * x[2], c[3] * x[3], c[4] * x[4]];
            det([1, 1, 1, 1, 1], x, s, c, q) - expected
        }
    }
    assert_eq!(triple([1.0, 2.0, 3.0], [4.0, 5.0, 6.0], [7.0, 8.0, 10.0], -3.0), Sign::Zero);
    assert_eq!(entries([1.0, 2.0, 3.0, 4.0], 22_14_06_38_i32.into()), Sign::Zero);
    assert_eq!(vandermonde([1.0, 2.0, 3.0, 4.0, 5.0], 288.0), Sign::Zero);
    assert_eq!(vandermonde([1.0, 2.0, 3.0, 4.0, 5.0], 288.0_f64.next_down()), Sign::Positive);
}

#[test]
fn single_precision_is_exact_over_its_whole_range() {
    predicate! { fn turn(a: [f32; 2], b: [f32; 2], c: [f32; 2]) { det(a - c, b - c) } }
    let random = &mut Random::new(9);
    for _ in 0..2000 {
        let [a, b] = [(); 2]
            .map(|()| from_fn(|_| scaled(signed_unit(random), between(random, -150, 126)) as f32));
        let c: [f32; 2] = from_fn(|axis| (a[axis] + b[axis]) / 2.0);
        let expected = common::oracle(&[a, b, c].map(|point| point.map(f64::from)), &[]);
        assert_eq!(turn(a, b, c), expected, "{a:?} {b:?} {c:?}");
    }
}

#[test]
fn the_chosen_stages_run_in_order() {
    predicate! {
        #[stages(Unprotected, Zero,)]
        fn careless(a: f64, b: f64, c: f64) { a * b - c }
        #[stages(SemiStatic)]
        fn careful(a: f64, b: f64, c: f64) { a * b - c }
        #[stages()]
        fn unfiltered(a: f64, b: f64, c: f64) { a * b - c }
    }
    assert_eq!(careless(1e-200, 1e-200, 0.0), Sign::Zero);
    assert_eq!(careful(1e-200, 1e-200, 0.0), Sign::Positive);
    assert_eq!(unfiltered(1e-200, 1e-200, 0.0), Sign::Positive);
}

/// The product underflows to zero, and 120 doublings make what was lost far larger than `c`.
#[test]
fn sums_do_not_magnify_an_underflow_past_the_bound() {
    macro_rules! doubled {
        ($($three_times:tt)*) => {
            predicate! {
                fn doubled(a: f64, b: f64, c: f64) {
                    let t = a * b;
                    $(let $three_times = t + t; let t = $three_times + $three_times; let t = t + t;)*
                    t - c
                }
            }
        };
    }
    doubled!(u u u u u u u u u u u u u u u u u u u u u u u u u u u u u u u u u u u u u u u u);
    let (a, c) = (2_f64.powi(-538), 2_f64.powi(-958));
    assert_eq!(doubled(a, a, c), Sign::Positive);
    assert_eq!(doubled(a, a, 4.0 * c), Sign::Zero);
}

/// Whole numbers over 1000 are the real inputs, and the filter sees only their nearest floats.
#[test]
fn rounded_inputs_give_the_sign_of_the_real_ones() {
    predicate! {
        fn double(#[rounded] p: [f64; 6]) { (p[0] - p[4]) * (p[3] - p[5]) - (p[1] - p[5]) * (p[2] - p[4]) }
        fn single(#[rounded] p: [f32; 6]) { (p[0] - p[4]) * (p[3] - p[5]) - (p[1] - p[5]) * (p[2] - p[4]) }
    }
    let (random, mut answers) = (&mut Random::new(10), [0; 2]);
    for _ in 0..5000 {
        let [x, y, u, v] = [100_000, 100_000, 300, 300].map(|limit| between(random, -limit, limit));
        let whole = [x, y, x + u, y + v, x + 3 * u, y + 3 * v + between(random, -1, 1)];
        let expected = common::oracle(whole.map(f64::from).as_chunks::<2>().0, &[]);
        let found = [
            double(whole.map(|n| f64::from(n) / 1000.0)),
            single(whole.map(|n| n as f32 / 1000.0)),
        ];
        for (found, count) in found.into_iter().zip(&mut answers) {
            assert!(found.is_none_or(|sign| sign == expected), "{whole:?}");
            *count += usize::from(found.is_some());
        }
    }
    assert!(answers[0] > 3000 && answers[1] > 10, "{answers:?}");
}
