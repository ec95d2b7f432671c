//! Every stage of random polynomials, against exact arithmetic, at all scales.
//!
//! A filter is likeliest to be wrong beside a root, where all that doubles compute is error. So one
//! input is moved to where the exact sign changes, and then away from there in growing steps.

#[path = "../../predicates/tests/common/mod.rs"]
mod common;

use std::array::from_fn;

use Step::{Add, Constant, Mul, Neg, Sub};
use common::{Attempt, Dyadic, Tally, between, every_stage, scaled, signed_unit};
use delone_predicates::{Sign, predicate};
use delone_workloads::Random;

/// Operands are numbered from the inputs on.
#[allow(dead_code, reason = "other seeds may leave a kind out")]
enum Step {
    Constant(f64),
    Neg(usize),
    Add(usize, usize),
    Sub(usize, usize),
    Mul(usize, usize),
}

struct Case {
    seed: u64,
    stages: Vec<Attempt<4>>,
    steps: &'static [Step],
}

impl Case {
    fn exact(&self, inputs: [f64; 4]) -> Sign {
        let mut nodes = inputs.map(Dyadic::of).to_vec();
        for step in self.steps {
            let at = |node: usize| nodes[node].clone();
            nodes.push(match *step {
                Constant(value) => Dyadic::of(value),
                Neg(a) => -at(a),
                Add(a, b) => at(a) + at(b),
                Sub(a, b) => at(a) - at(b),
                Mul(a, b) => at(a) * at(b),
            });
        }
        nodes.last().unwrap().sign()
    }

    /// The rank of input `index` at which the sign changes, on the way from its value to `far`.
    fn root(&self, mut inputs: [f64; 4], index: usize, far: f64) -> Option<i128> {
        let (mut near, mut far, sign) = (rank(inputs[index]), rank(far), self.exact(inputs));
        let mut stays = |rank| {
            inputs[index] = ranked(rank);
            self.exact(inputs) == sign
        };
        if stays(far) {
            return None;
        }
        while near.abs_diff(far) > 1 {
            let middle = near.midpoint(far);
            *(if stays(middle) { &mut near } else { &mut far }) = middle;
        }
        Some(near)
    }
}

/// The place of a double in the order of all.
fn rank(value: f64) -> i128 {
    i128::from(value.abs().to_bits()) * if value < 0.0 { -1 } else { 1 }
}

fn ranked(rank: i128) -> f64 {
    f64::from_bits(rank.unsigned_abs().min(f64::MAX.to_bits().into()) as u64).copysign(rank as f64)
}

/// Near a scale at which a product of some degree underflows or overflows, or at any.
fn exponent(random: &mut Random) -> i32 {
    match random.below(6) {
        0 => between(random, -3, 3),
        1 => between(random, -1080, 1024),
        2 => 1024 / between(random, 1, 8) + between(random, -20, 3),
        _ => -1074 / between(random, 1, 5) + between(random, -8, 20),
    }
}

#[test]
fn no_stage_is_wrong_on_random_graphs() {
    let (mut tally, mut roots) = (Tally::default(), 0);
    for case in include!(concat!(env!("OUT_DIR"), "/graphs.rs")).map(|make| make()) {
        let (random, what) = (&mut Random::new(case.seed), format!("graph {}", case.seed));
        let mut check = |inputs| tally.check(&what, &case.stages, &inputs, case.exact(inputs));
        for _ in 0..300 {
            let (shared, kind) = (exponent(random), random.below(6));
            let mut inputs: [f64; 4] = from_fn(|_| match kind {
                0 => f64::from(between(random, -2, 2)),
                1 => scaled(f64::from(between(random, -2, 2)), shared),
                2 => scaled(signed_unit(random), exponent(random)),
                _ => scaled(signed_unit(random), shared),
            });
            check(inputs);
            let (index, far) = (random.below(4), [f64::MIN, 0.0, f64::MAX][random.below(3)]);
            let Some(root) = case.root(inputs, index, far) else { continue };
            roots += 1;
            for step in [0, 1, 4, 1 << 5, 1 << 20, 1 << 40, 1 << 52, 1 << 56] {
                for rank in [root - step, root + step] {
                    inputs[index] = ranked(rank);
                    check(inputs);
                }
            }
        }
    }
    assert!(roots > 300, "{roots} roots");
    tally.assert_all_answered(&["ozaki", "demmel-hida"]);
}
