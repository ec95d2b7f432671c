//! Shewchuk's adaptive stages, for any polynomial.
//!
//! Each difference of inputs is a rounded head and an exact tail. B is the polynomial of the heads,
//! exactly. C adds the terms with one tail, in doubles. D adds all terms with tails, exactly.

use super::expansions::{Expansion, Recorded, Remainders, estimate, exact_sign, sign, value};
use super::room::{Room, with_room};
use super::{BigInteger, Permanent, Stack, Stage, Zero, certify};
use crate::expansion::{two_diff, two_sum};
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
        in_room::<P, _>(inputs, |room| Heads::<P>::new(inputs, room).stage_b())
    }
}

impl<P: Polynomial> Stage<P> for StageC {
    const NAME: &'static str = "C";

    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        in_room::<P, _>(inputs, |room| {
            let heads = Heads::<P>::new(inputs, room);
            heads.stage_b().or_else(|| heads.stage_c())
        })
    }
}

impl<P: Polynomial> Stage<P> for StageD {
    const NAME: &'static str = "D";

    #[inline(never)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        in_room::<P, _>(inputs, |room| Some(sign(P::evaluate(room, inputs).components())))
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
        adapt::<P, true>(inputs, None)
    }
}

impl<P: Polynomial> Stack<P> for ShewchukWithoutC {
    const NAMES: &'static [&'static str] = &["A", "B", "D", BigInteger::NAME];

    #[inline(always)]
    fn decide(&self, inputs: &Inputs<P>) -> Decision {
        adapt::<P, false>(inputs, None)
    }
}

impl<P: Polynomial, S: Stage<P>> Stack<P> for ShewchukThen<S> {
    const NAMES: &'static [&'static str] = &["A", "B", "C", S::NAME, BigInteger::NAME];
    const EXACT: bool = S::EXACT;

    #[inline(always)]
    fn decide(&self, inputs: &Inputs<P>) -> Decision {
        adapt::<P, true>(inputs, Some(&|| self.0.sign(inputs)))
    }
}

/// What `work` finds, if the inputs are in the range of expansions.
#[inline(always)]
fn in_room<P: Polynomial, R>(
    inputs: &Inputs<P>,
    work: impl Fn(&mut Room<'_>) -> Option<R>,
) -> Option<R> {
    match (in_range::<P>(inputs), const { P::DEGREE <= 2 }) {
        (false, _) => None,
        // A frame of more than a page must be probed.
        (true, true) => with_room::<128, _>(work),
        (true, false) => with_room::<4096, _>(work),
    }
}

/// A stage in place of D.
type Substitute<'a> = Option<&'a dyn Fn() -> Option<Sign>>;

#[inline(always)]
fn adapt<P: Polynomial, const WITH_C: bool>(inputs: &Inputs<P>, last: Substitute) -> Decision {
    match Stage::<P>::sign(&Permanent, inputs) {
        Some(sign) => Decision { sign, stage: 0 },
        None => adapt_further::<P, WITH_C>(inputs, last),
    }
}

#[inline(never)]
fn adapt_further<P: Polynomial, const WITH_C: bool>(
    inputs: &Inputs<P>,
    last: Substitute,
) -> Decision {
    if let Some(sign) = Stage::<P>::sign(&Zero, inputs) {
        return Decision { sign, stage: 0 };
    }
    let last_stage = 2 + u8::from(WITH_C);
    let decision = in_room::<P, _>(inputs, |room| {
        let heads = Heads::<P>::new(inputs, room);
        if let Some(sign) = heads.stage_b() {
            return Some(Decision { sign, stage: 1 });
        } else if WITH_C && let Some(sign) = heads.stage_c() {
            return Some(Decision { sign, stage: 2 });
        }
        let sign = match last {
            Some(substitute) => substitute()?,
            None => sign(heads.stage_d(room)),
        };
        Some(Decision { sign, stage: last_stage })
    });
    decision.unwrap_or_else(|| Decision {
        sign: BigInteger::exact_sign::<P>(inputs),
        stage: last_stage + 1,
    })
}

/// The value, if the inputs are in the range of expansions. Unlike the sign, it does not stop at a B
/// that has tails: C costs little more, and has twice the digits.
#[inline(always)]
pub(crate) fn by_expansions<P: Polynomial>(inputs: &Inputs<P>) -> Option<f64> {
    in_room::<P, _>(inputs, |room| {
        let heads = Heads::<P>::new(inputs, room);
        if heads.is_whole() {
            return Some(value({ heads.value }.components()));
        }
        let (corrected, bound) = heads.corrected();
        Some(if corrected.abs() > 4.0 * bound { corrected } else { value(heads.stage_d(room)) })
    })
}

/// The polynomial of the heads, with every intermediate result.
struct Heads<'a, P: Polynomial> {
    /// The head and the tail of each leaf.
    leaves: P::Leaves<(f64, f64)>,
    steps: P::Steps<Expansion<'a>>,
    value: Expansion<'a>,
    /// `value` in one double, and a bound on how far off that is.
    estimate: f64,
    estimate_error: f64,
}

impl<'a, P: Polynomial> Heads<'a, P> {
    #[inline(always)]
    fn new(inputs: &Inputs<P>, room: &mut Room<'a>) -> Self {
        let inputs = inputs.as_ref();
        let leaves = P::Leaves::<(f64, f64)>::from_fn(|index| match P::LEAVES[index] {
            Leaf::Input(a) => (inputs[a], 0.0),
            Leaf::Sum(a, b) => two_sum(inputs[a], inputs[b]),
            Leaf::Difference(a, b) => two_diff(inputs[a], inputs[b]),
        });
        let heads = Array::from_fn(|index| room.number(leaves.as_ref()[index].0));
        let mut steps = P::Steps::from_fn(|_| Expansion::ZERO);
        let value = P::combine(&mut Recorded { room, steps: steps.as_mut().iter_mut() }, heads);
        let (estimate, estimate_error) = estimate(value.components());
        Self { leaves, steps, value, estimate, estimate_error }
    }

    #[inline(always)]
    fn first_order(&self) -> FirstOrder {
        let leaves = Array::from_fn(|index| {
            let (value, slope) = self.leaves.as_ref()[index];
            FirstOrder { slope, ..FirstOrders.number(value) }
        });
        P::combine(&mut FirstOrders, leaves)
    }

    #[inline(always)]
    fn is_whole(&self) -> bool {
        self.leaves.as_ref().iter().fold(true, |all, leaf| all & (leaf.1 == 0.0))
    }

    /// A tail is at most ε times its head, so those of n factors move a term by nε of itself.
    #[inline(always)]
    fn stage_b(&self) -> Option<Sign> {
        let from_tails = f64::from(P::DEGREE) * EPSILON * self.first_order().permanent;
        let is_whole = self.is_whole();
        // No branch, since it would be taken at random. A bound of zero leaves no doubt.
        let from_tails = f64::from_bits(from_tails.to_bits() * u64::from(!is_whole));
        if self.estimate.abs() >= MARGIN * (from_tails + self.estimate_error) {
            return Some(Sign::of(self.estimate));
        }
        is_whole.then(|| exact_sign({ self.value }.components()))
    }

    #[inline(always)]
    fn stage_c(&self) -> Option<Sign> {
        certify(self.corrected())
    }

    /// C's value, and a bound on what it leaves out: the terms with two tails, and the rounding of
    /// those with one.
    #[inline(always)]
    fn corrected(&self) -> (f64, f64) {
        let FirstOrder { slope, slope_roundings, permanent, .. } = self.first_order();
        let share = P::DEGREE * (P::DEGREE - 1) / 2 + P::DEGREE * slope_roundings;
        let left_out = f64::from(share) * (EPSILON * EPSILON) * permanent;
        (self.estimate + slope, MARGIN * (left_out + self.estimate_error))
    }

    #[inline(never)]
    fn stage_d(self, room: &mut Room<'a>) -> &'a [f64] {
        let leaves = Array::from_fn(|index| {
            let (head, tail) = &self.leaves.as_ref()[index];
            (core::slice::from_ref(head), room.without_zeros(&[*tail]))
        });
        let remainders = &mut Remainders { room, steps: self.steps.as_ref().iter() };
        let value = P::combine(remainders, leaves);
        remainders.total(value)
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
