//! Shewchuk's adaptive stages, for any polynomial.
//!
//! Each difference of inputs is a rounded head and an exact tail. B is the polynomial of the heads,
//! exactly. C adds the terms with one tail, in doubles. D adds all terms with tails, exactly.

use super::expansions::{Expansions, Remainders, Span};
use super::{BigInteger, Permanent, Stack, Stage, Zero, certify};
use crate::expansion::{self, two_diff, two_sum};
use crate::float::EPSILON;
use crate::polynomial::{Array, Leaf, in_range};
use crate::{Arithmetic, Decision, Inputs, Polynomial, Sign};

/// Covers terms of higher order in ε, and the roundings in the bounds themselves.
const MARGIN: f64 = 1.0 + 1.0 / (1_u64 << 36) as f64;

/// Stage A: [`Permanent`], answering zero too where Shewchuk's bound would be zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct StageA;

/// Stage B alone: exact on the rounded differences. It passes when some difference was rounded and
/// the result is small enough for that to matter.
#[derive(Clone, Copy, Debug, Default)]
pub struct StageB;

/// Stages B and C as one: it passes on a value within about ε² of the permanent.
#[derive(Clone, Copy, Debug, Default)]
pub struct StageC;

/// Stage D alone: expansions from the inputs up. It passes only on inputs out of their range.
#[derive(Clone, Copy, Debug, Default)]
pub struct StageD;

impl<P: Polynomial> Stage<P> for StageA {
    const NAME: &'static str = "A";

    #[inline(always)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        Stage::<P>::sign(&Permanent, inputs).or_else(|| Stage::<P>::sign(&Zero, inputs))
    }
}

impl<P: Polynomial> Stage<P> for StageB {
    const NAME: &'static str = "B";

    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        Heads::<P>::new(inputs, &mut Expansions::new())?.stage_b()
    }
}

impl<P: Polynomial> Stage<P> for StageC {
    const NAME: &'static str = "C";

    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        let expansions = &mut Expansions::new();
        let heads = Heads::<P>::new(inputs, expansions)?;
        heads.stage_b().or_else(|| heads.stage_c())
    }
}

impl<P: Polynomial> Stage<P> for StageD {
    const NAME: &'static str = "D";

    #[inline(never)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        in_range::<P>(inputs).then(|| {
            let expansions = &mut Expansions::new();
            let value = P::evaluate(expansions, inputs);
            expansion::sign(expansions.components(value))
        })
    }
}

/// The [`Stack`] of A, B, C and D, each building on the last, and [`BigInteger`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Shewchuk;

/// [`Shewchuk`] going straight from B to D.
#[derive(Clone, Copy, Debug, Default)]
pub struct ShewchukWithoutC;

/// [`Shewchuk`] with another stage in place of D.
#[derive(Clone, Copy, Debug, Default)]
pub struct ShewchukThen<S>(pub S);

impl<P: Polynomial> Stack<P> for Shewchuk {
    const NAMES: &'static [&'static str] = &["A", "B", "C", "D", BigInteger::NAME];

    #[inline(always)]
    fn decide(&self, inputs: &Inputs<P>) -> Decision {
        adapt::<P>(inputs, true, &|heads| Some(heads.stage_d()))
    }
}

impl<P: Polynomial> Stack<P> for ShewchukWithoutC {
    const NAMES: &'static [&'static str] = &["A", "B", "D", BigInteger::NAME];

    #[inline(always)]
    fn decide(&self, inputs: &Inputs<P>) -> Decision {
        adapt::<P>(inputs, false, &|heads| Some(heads.stage_d()))
    }
}

impl<P: Polynomial, S: Stage<P>> Stack<P> for ShewchukThen<S> {
    const NAMES: &'static [&'static str] = &["A", "B", "C", S::NAME, BigInteger::NAME];
    const EXACT: bool = S::EXACT;

    #[inline(always)]
    fn decide(&self, inputs: &Inputs<P>) -> Decision {
        adapt::<P>(inputs, true, &|_| self.0.sign(inputs))
    }
}

type LastStage<'a, P> = &'a dyn Fn(Heads<'_, P>) -> Option<Sign>;

#[inline(always)]
fn adapt<P: Polynomial>(inputs: &Inputs<P>, with_c: bool, last: LastStage<'_, P>) -> Decision {
    match Stage::<P>::sign(&Permanent, inputs) {
        Some(sign) => Decision { sign, stage: 0 },
        None => adapt_further(inputs, with_c, last),
    }
}

#[inline(never)]
fn adapt_further<P: Polynomial>(
    inputs: &Inputs<P>,
    with_c: bool,
    last: LastStage<'_, P>,
) -> Decision {
    if let Some(sign) = Stage::<P>::sign(&Zero, inputs) {
        return Decision { sign, stage: 0 };
    }
    let last_stage = 2 + u8::from(with_c);
    if let Some(heads) = Heads::<P>::new(inputs, &mut Expansions::new()) {
        if let Some(sign) = heads.stage_b() {
            return Decision { sign, stage: 1 };
        } else if with_c && let Some(sign) = heads.stage_c() {
            return Decision { sign, stage: 2 };
        } else if let Some(sign) = last(heads) {
            return Decision { sign, stage: last_stage };
        }
    }
    Decision { sign: BigInteger::exact_sign::<P>(inputs), stage: last_stage + 1 }
}

/// The polynomial of the heads, with every intermediate result still in `expansions`.
struct Heads<'a, P: Polynomial> {
    expansions: &'a mut Expansions,
    /// The head and the tail of each leaf.
    leaves: P::Leaves<(f64, f64)>,
    value: Span,
    /// `value` in one double, and a bound on how far off that is.
    estimate: f64,
    estimate_error: f64,
}

impl<'a, P: Polynomial> Heads<'a, P> {
    #[inline(never)]
    fn new(inputs: &Inputs<P>, expansions: &'a mut Expansions) -> Option<Self> {
        if !in_range::<P>(inputs) {
            return None;
        }
        let inputs = inputs.as_ref();
        let leaves = P::Leaves::<(f64, f64)>::from_fn(|index| match P::LEAVES[index] {
            Leaf::Input(a) => (inputs[a], 0.0),
            Leaf::Sum(a, b) => two_sum(inputs[a], inputs[b]),
            Leaf::Difference(a, b) => two_diff(inputs[a], inputs[b]),
        });
        let heads = Array::from_fn(|index| expansions.number(leaves.as_ref()[index].0));
        let value = P::combine(expansions, heads);
        let (mut estimate, mut estimate_error) = (0.0_f64, 0.0);
        for component in expansions.components(value) {
            estimate += component;
            estimate_error += EPSILON * estimate.abs();
        }
        Some(Self { expansions, leaves, value, estimate, estimate_error })
    }

    #[inline(always)]
    fn first_order(&self) -> FirstOrder {
        let leaves = Array::from_fn(|index| {
            let (value, slope) = self.leaves.as_ref()[index];
            FirstOrder { slope, ..FirstOrders.number(value) }
        });
        P::combine(&mut FirstOrders, leaves)
    }

    /// A tail is at most ε times its head, so those of n factors move a term by nε of itself.
    fn stage_b(&self) -> Option<Sign> {
        if self.leaves.as_ref().iter().all(|&(_, tail)| tail == 0.0) {
            return Some(expansion::sign(self.expansions.components(self.value)));
        }
        let from_tails = f64::from(P::DEGREE) * EPSILON * self.first_order().permanent;
        certify((self.estimate, MARGIN * (from_tails + self.estimate_error)))
    }

    /// What is left out is the terms with two tails, and the rounding of those with one.
    fn stage_c(&self) -> Option<Sign> {
        let FirstOrder { slope, slope_roundings, permanent, .. } = self.first_order();
        let share = P::DEGREE * (P::DEGREE - 1) / 2 + P::DEGREE * slope_roundings;
        let left_out = f64::from(share) * (EPSILON * EPSILON) * permanent;
        certify((self.estimate + slope, MARGIN * (left_out + self.estimate_error)))
    }

    #[inline(never)]
    fn stage_d(self) -> Sign {
        let remainders = &mut Remainders::new(self.expansions);
        let leaves = Array::from_fn(|index| remainders.leaf(self.leaves.as_ref()[index].1));
        let (value, remainder) = P::combine(remainders, leaves);
        let total = self.expansions.add(&value, &remainder);
        expansion::sign(self.expansions.components(total))
    }
}

/// A polynomial of the heads and its terms with one tail, in doubles. The counts of roundings
/// depend on the expression alone, and the optimizer folds them.
#[derive(Clone, Copy)]
struct FirstOrder {
    value: f64,
    slope: f64,
    permanent: f64,
    value_roundings: u32,
    slope_roundings: u32,
}

struct FirstOrders;

impl Arithmetic for FirstOrders {
    type Number = FirstOrder;

    #[inline(always)]
    fn number(&mut self, value: f64) -> FirstOrder {
        FirstOrder {
            value,
            slope: 0.0,
            permanent: value.abs(),
            value_roundings: 0,
            slope_roundings: 0,
        }
    }

    #[inline(always)]
    fn add(&mut self, a: &FirstOrder, b: &FirstOrder) -> FirstOrder {
        FirstOrder {
            value: a.value + b.value,
            slope: a.slope + b.slope,
            permanent: a.permanent + b.permanent,
            value_roundings: a.value_roundings.max(b.value_roundings) + 1,
            slope_roundings: a.slope_roundings.max(b.slope_roundings) + 1,
        }
    }

    #[inline(always)]
    fn mul(&mut self, a: &FirstOrder, b: &FirstOrder) -> FirstOrder {
        let before =
            (a.value_roundings + b.slope_roundings).max(a.slope_roundings + b.value_roundings);
        FirstOrder {
            value: a.value * b.value,
            slope: a.value * b.slope + a.slope * b.value,
            permanent: a.permanent * b.permanent,
            value_roundings: a.value_roundings + b.value_roundings + 1,
            slope_roundings: before + 2,
        }
    }

    #[inline(always)]
    fn neg(&mut self, a: &FirstOrder) -> FirstOrder {
        FirstOrder { value: -a.value, slope: -a.slope, ..*a }
    }
}
