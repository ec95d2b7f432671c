//! Error rules that the caller supplies.

mod common;

use std::array::from_fn;

use common::{between, oracle, signed_unit};
use delone_predicates::polynomials::Orient2d;
use delone_predicates::stages::{ErrorBound, Operation, Rules, Stage};
use delone_predicates::{Sign, predicate};
use delone_workloads::Random;

const EPSILON: f64 = f64::EPSILON / 2.0;

/// Example 21 of Bartels, Fisikopoulos and Weiser.
fn nearest(operation: Operation, value: f64) -> Option<ErrorBound> {
    let bound = ErrorBound { coefficient: EPSILON, magnitude: value.abs() };
    matches!(operation, Operation::Input(_)).then_some(bound)
}

/// The paper's bound is 5ε times the permanent of the inputs' magnitudes, which is 2 here.
#[test]
fn the_papers_rule_gives_the_papers_bound() {
    let sign = |steps: f64| {
        let inputs = [1.0, 1.0, 1.0 - steps * EPSILON, 1.0, 0.0, 0.0];
        Stage::<Orient2d>::sign(&Rules(nearest), &inputs)
    };
    assert_eq!([sign(10.0), sign(11.0)], [None, Some(Sign::Positive)]);
}

#[test]
fn an_answer_holds_at_every_corner_of_the_inputs_tolerance() {
    const TOLERANCE: f64 = 1.0 / 1024.0;
    let surveyed = |operation, value: f64| {
        let magnitude = value.abs() + TOLERANCE;
        let bound = |error: f64| Some(ErrorBound { coefficient: error / magnitude, magnitude });
        match operation {
            Operation::Input(_) => bound(1.001 * TOLERANCE),
            Operation::Difference(a, b) if a.input.and(b.input).is_some() => {
                bound(2.001 * TOLERANCE)
            }
            _ => None,
        }
    };
    let (random, mut answers) = (&mut Random::new(21), 0);
    for _ in 0..400 {
        let [x, y, u, v] = from_fn(|_| (4096.0 * signed_unit(random)).round() / 1024.0);
        let off = f64::from(between(random, -40, 40)) * TOLERANCE;
        let inputs = [x, y, x + u, y + v, x - u, y - v + off].map(|it| it + 1e6);
        let Some(sign) = Stage::<Orient2d>::sign(&Rules(surveyed), &inputs) else { continue };
        answers += 1;
        for corner in 0..64 {
            let moved: [f64; 6] = from_fn(|k| inputs[k] + [-TOLERANCE, TOLERANCE][corner >> k & 1]);
            assert_eq!(oracle(moved.as_chunks::<2>().0, &[]), sign, "{inputs:?}");
        }
    }
    assert!((100..390).contains(&answers), "{answers}");
}

#[test]
fn rounded_arguments_keep_their_own_rule() {
    predicate! {
        #[stages(Rules(|_, _| None))]
        fn above(#[rounded] a: f32, b: f64) { a - b }
    }
    assert_eq!([above(1.0, 1.0 - 1e-8), above(1.0, 1.0 - 1e-6)], [None, Some(Sign::Positive)]);
}

#[test]
fn a_bound_that_is_no_bound_gives_no_answer() {
    for (coefficient, magnitude) in [(f64::NAN, 1.0), (-1.0, 1.0), (0.0, f64::NAN), (0.0, -1.0)] {
        let rule = |operation, _| {
            matches!(operation, Operation::Input(0))
                .then_some(ErrorBound { coefficient, magnitude })
        };
        assert_eq!(Stage::<Orient2d>::sign(&Rules(rule), &[0.0, 0.0, 1.0, 0.0, 0.0, 1.0]), None);
    }
}
