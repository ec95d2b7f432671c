//! Each stage of the library's polynomials alone against rational arithmetic, and the papers'
//! examples.

mod common;

use common::{Attempt, Tally, attempt, every_stage, hard_case, oracle, rational, scaled, sign_of};
use delone_predicates::polynomials::*;
use delone_predicates::stages::*;
use delone_predicates::{Adaptive, Fast, Kernel, Polynomial, Predicate, Sign, staged};
use delone_workloads::Random;

const SUMMATIONS: &[&str] = &["ozaki", "demmel-hida"];

fn check<const D: usize, const K: usize, const N: usize>(stages: Vec<Attempt<N>>, idle: &[&str]) {
    let (random, mut tally) = (&mut Random::new(2), Tally::default());
    for _ in 0..5000 {
        let (points, weights) = hard_case::<D, K>(random);
        let weights = &weights[..N - D * K];
        let mut inputs: [f64; N] = [points.as_flattened(), weights].concat().try_into().unwrap();
        tally.check("finite", &stages, &inputs, oracle(&points, weights));
        inputs[random.below(N)] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY][random.below(3)];
        Tally::default().check("not finite", &stages, &inputs, Sign::Zero);
    }
    tally.assert_all_answered(idle);
}

fn with<const N: usize>(
    mut stages: Vec<Attempt<N>>,
    more: impl IntoIterator<Item = Attempt<N>>,
) -> Vec<Attempt<N>> {
    stages.extend(more);
    stages
}

fn untranslated<P: Polynomial<Inputs<f64> = [f64; N]>, const N: usize>() -> Attempt<N> {
    ("untranslated", attempt::<P, _, N>(StageD).1)
}

#[test]
fn orient2d() {
    let more =
        [attempt::<Orient2d, _, _>(Translation), untranslated::<untranslated::Orient2d, _>()];
    check::<2, 3, 6>(with(every_stage::<Orient2d, _>(), more), &[]);
}

#[test]
fn orient3d() {
    let more =
        [attempt::<Orient3d, _, _>(Translation), untranslated::<untranslated::Orient3d, _>()];
    check::<3, 4, 12>(with(every_stage::<Orient3d, _>(), more), &[]);
}

#[test]
fn incircle() {
    let more = [untranslated::<untranslated::Incircle, _>()];
    check::<2, 4, 8>(with(every_stage::<Incircle, _>(), more), &[]);
}

#[test]
fn insphere() {
    let more = [untranslated::<untranslated::Insphere, _>()];
    check::<3, 5, 15>(with(every_stage::<Insphere, _>(), more), SUMMATIONS);
}

#[test]
fn power_tests() {
    check::<2, 4, 12>(every_stage::<Power2d, _>(), SUMMATIONS);
    check::<3, 5, 20>(every_stage::<Power3d, _>(), SUMMATIONS);
}

#[test]
fn distances() {
    fn expected<const D: usize>([a, b, c, d]: [[f64; D]; 4]) -> Sign {
        let square = |a: f64, b: f64| (rational(a) - rational(b)).pow(2);
        let terms = (0..D).map(|axis| square(a[axis], b[axis]) - square(c[axis], d[axis]));
        sign_of(&terms.reduce(|sum, term| sum + term).unwrap())
    }
    let random = &mut Random::new(3);
    for _ in 0..200 {
        let points @ [a, b, c, d] = hard_case::<2, 4>(random).0;
        assert_eq!(delone_predicates::compare_distances2d(a, b, c, d), expected(points));
        let [a, b, ..] = hard_case::<3, 5>(random).0;
        let (c, d) = ([a[1], a[2], a[0]], [b[1], b[2], b[0].next_down().max(f64::MIN)]);
        assert_eq!(delone_predicates::compare_distances3d(a, b, c, d), expected([a, b, c, d]));
    }
}

#[test]
fn bartels_underflow_and_overflow_examples() {
    let (tiny, small, huge) = (f64::MIN_POSITIVE, scaled(1.0, -801), scaled(1.0, 800));
    let stages = every_stage::<Orient2d, _>();
    let underflowing = [
        [0.0, 0.0, tiny, 0.0, tiny, tiny],
        [small, small, 2.0 * small, 2.0 * small, small, 2.0 * small],
    ];
    for inputs in underflowing {
        assert_eq!(Orient2d::value(&inputs), 0.0);
        assert_eq!(Stage::<Orient2d>::sign(&Unprotected, &inputs), Some(Sign::Zero));
        assert_eq!(Stage::<Orient2d>::sign(&SemiStatic, &inputs), None);
        Tally::default().check("underflow", &stages, &inputs, Sign::Positive);
    }
    let overflowing = [huge, huge, huge, huge, 0.0, 0.0];
    assert!(Orient2d::value(&overflowing).is_nan());
    assert_eq!(Stage::<Orient2d>::sign(&Unprotected, &overflowing), None);
    Tally::default().check("overflow", &stages, &overflowing, Sign::Zero);
    assert!(!staged!((Unprotected, StageD)).is_exact());
}

#[test]
fn unprotected_filter_is_right_away_from_underflow() {
    let (random, mut tally) = (&mut Random::new(4), Tally::default());
    let stages = [attempt::<Insphere, _, _>(Unprotected)];
    for _ in 0..3000 {
        let points = hard_case::<3, 5>(random).0;
        let inputs: [f64; 15] = points.as_flattened().try_into().unwrap();
        if inputs.iter().all(|&x| x == 0.0 || x.abs() > 1e-30) {
            tally.check("insphere", &stages, &inputs, oracle(&points, &[]));
        }
    }
    tally.assert_all_answered(&[]);
}

#[test]
fn each_kind_of_input_stops_at_the_stage_made_for_it() {
    let stage = |kernel: &dyn Kernel, points: [[f64; 2]; 4]| {
        kernel.stages(Predicate::Incircle)[usize::from(kernel.incircle(&points).stage)]
    };
    let rectangle = |low: f64, high: f64| [[low, low], [high, low], [high, high], [low, high]];
    let cases = [
        ([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.3, 0.3]], "columns", "A"),
        ([[0.1, 0.7], [0.2, 0.7], [0.4, 0.7], [0.9, 0.7]], "flat", "A"),
        (rectangle(4e6, 4e6 + 7.0), "short", "B"),
        (rectangle(0.6, 0.7), "int64", "B"),
        (rectangle(0.1, 0.7), "int64", "D"),
        ([[0.1, 0.1], [0.7, 0.1], [0.7, 0.7], [0.1_f64.next_up(), 0.7]], "int64", "C"),
        ([[1e20, 1e20], [0.1, 0.3], [0.7, 0.2], [0.3, 0.3]], "permanent", "A"),
        ([[1e-50, 1e-50], [1.0, 2.0], [3.0, 1.0], [1e-50, 1e-50]], "zero", "A"),
        (rectangle(1e-10, 0.7), "int128", "D"),
        (rectangle(1e-300, 1e300), "big-integer", "big-integer"),
    ];
    for (points, fast, adaptive) in cases {
        assert_eq!(
            (stage(&Fast, points), stage(&Adaptive, points)),
            (fast, adaptive),
            "{points:?}"
        );
    }
}

#[test]
fn translation_decides_what_a_far_point_hides() {
    let inputs = [0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0, 1.0, 1.0, 1e6, 2e6, 3e6 + 0.5];
    assert_eq!(Stage::<Orient3d>::sign(&Extent, &inputs), None);
    assert_eq!(Stage::<Orient3d>::sign(&Translation, &inputs), Some(Sign::Negative));
}

#[test]
fn static_filters_keep_to_their_limits() {
    let (inside, outside) = ([0.0, 0.0, 1.0, 0.0, 0.0, 1.0], [0.0, 0.0, 8.0, 0.0, 0.0, 8.0]);
    let filter = Static::<Orient2d>::in_box([0.0; 3], [1.0; 3]);
    assert_eq!((filter.sign(&inside), filter.sign(&outside)), (Some(Sign::Positive), None));

    let growing = AlmostStatic::<Orient2d>::new(&[0.0; 6], &[1.0; 6]);
    assert_eq!((growing.sign(&inside), growing.bound()), (Some(Sign::Positive), filter.bound()));
    assert_eq!((growing.sign(&[f64::INFINITY; 6]), growing.bound()), (None, filter.bound()));
    assert_eq!(growing.sign(&outside), Some(Sign::Positive));
    assert!(growing.bound() > 8.0 * filter.bound());

    let ln = staged!((Static::in_box([0.0; 3], [9e15; 3]).unchecked(), Integer53));
    let decision = ln.orient2d(&[[0.0, 0.0], [9e15, 9e15 - 1.0], [9e15 - 1.0, 9e15 - 2.0]]);
    assert_eq!((decision.sign, decision.stage, ln.is_exact()), (Sign::Negative, 1, false));
}
