//! Each form that `predicate!` and `staged!` accept.

use delone_predicates::stages::{
    Int64, SemiStatic, Shewchuk, Stack, Stage, StageB, StageD, Standard, Static,
};
use delone_predicates::{Kernel, Polynomial, Predicate, Sign, predicate, staged};

predicate! {
    /// Attributes and visibility are kept.
    pub(crate) fn gabriel(a: [f64; 2], b: [f64; 2], p: [f64; 2]) { dot(a - p, b - p) }

    fn wider_than(a: [f64; 2], b: [f64; 2], c: [f64; 2], #[squared] limit: f64) {
        let area = det(a - c, b - c);
        norm2(a - c) * norm2(b - c) * norm2(a - b) - 4 * limit * area * area
    }

    fn entries(a: [f32; 4], b: [f64; 3], s: f32) {
        let normal = cross([a.x, a.y, a.z], -b * s);
        normal[2] + 0.5 * a.w
    }

    fn turn(#[rounded] a: [f64; 2], #[rounded] b: [f64; 2], #[rounded] c: [f64; 2]) {
        det(a - c, b - c)
    }

    #[stages(SemiStatic, EqualEnds, StageB, StageD)]
    fn lifted(a: [f64; 2], b: [f64; 2], c: [f64; 2]) { det([a, 1], [b, 1], [c, 1]) }

    struct Turn(a: [f32; 2], b: [f32; 2], c: [f32; 2]) { det(a - c, b - c) }
}

struct EqualEnds;

impl Stage<lifted> for EqualEnds {
    const NAME: &'static str = "equal ends";

    fn sign(&self, &[ax, ay, bx, by, ..]: &[f64; 6]) -> Option<Sign> {
        (ax == bx && ay == by).then_some(Sign::Zero)
    }
}

#[test]
fn compiled_predicates_give_exact_signs() {
    assert_eq!(gabriel([-1e-200, 0.0], [1e-200, 0.0], [0.0, 0.0]), Sign::Negative);
    assert_eq!(wider_than([3.0, 4.0], [-5.0, 0.0], [0.0, -5.0], 25.0), Sign::Zero);
    assert_eq!(entries([1.0, 0.0, 0.0, 4.0], [0.0, 1.0, 0.0], 2.0), Sign::Zero);
    assert_eq!(turn([-0.01, -0.59], [0.01, 0.57], [0.0, -0.01]), None);
    assert_eq!(turn([-0.01, -0.59], [0.01, 0.57], [0.0, 0.0]), Some(Sign::Positive));
    assert_eq!(lifted([0.1, 0.3], [0.1, 0.3], [0.7, 0.9]), Sign::Zero);
    assert_eq!(<wider_than as Polynomial>::DEGREE, 6);
}

#[test]
fn tuples_tell_which_stage_decided() {
    let inputs = [0.1, 0.3, 0.1, 0.3, 0.7, 0.9];
    assert_eq!(Stack::<lifted>::decide(&(SemiStatic, EqualEnds), &inputs).stage, 1);
    let stages = (Static::<Turn>::new(&[0.0; 6], &[100.0; 6]), Int64);
    let decision = stages.decide(&[0.0, 0.0, 50.0, 0.0, 0.0, 50.0]);
    assert_eq!((decision.sign, decision.stage), (Sign::Positive, 0));
}

#[test]
fn staged_kernels_take_one_stack_or_two() {
    let one = staged!(Standard);
    let two = staged!(orientation: (SemiStatic,), sphere: Shewchuk,);
    let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    assert_eq!([one.orient2d(&corners).sign, two.orient2d(&corners).sign], [Sign::Positive; 2]);
    assert_eq!(two.stages(Predicate::Orient3d).len(), 2);
    assert_ne!(two.stages(Predicate::Orient3d), two.stages(Predicate::Insphere));
}
