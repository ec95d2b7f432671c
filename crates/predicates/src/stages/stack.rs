//! Tuples of stages, tried in order. The first is inlined and the rest are one call.

use super::{BigInteger, Stage};
use crate::{Decision, Inputs, Polynomial, Sign};

/// A list of stages that always reaches an answer.
///
/// Tuples of up to seven [`Stage`]s implement it, with [`BigInteger`] as one more.
pub trait Stack<P: Polynomial> {
    /// The names of the stages, in order.
    const NAMES: &'static [&'static str];

    /// Whether every answer is right for all finite input.
    const EXACT: bool = true;

    /// The sign, and the position in [`Self::NAMES`] of the stage that found it.
    fn decide(&self, inputs: &Inputs<P>) -> Decision;
}

/// A tuple of [`Stage`]s with nothing after them.
pub trait Filters<P: Polynomial> {
    /// The answer of the first stage that has one.
    ///
    /// If `P` has `#[rounded]` arguments, this builds only with stages that allow for that.
    fn attempt(&self, inputs: &Inputs<P>) -> Option<Decision>;
}

/// The sign of the value in doubles, right or wrong.
#[derive(Clone, Copy, Debug, Default)]
pub struct Doubles;

impl<P: Polynomial> Stack<P> for Doubles {
    const NAMES: &'static [&'static str] = &["double"];
    const EXACT: bool = false;

    #[inline(always)]
    fn decide(&self, inputs: &Inputs<P>) -> Decision {
        Decision { sign: Sign::of(P::value(inputs)), stage: 0 }
    }
}

impl<P: Polynomial> Stack<P> for () {
    const NAMES: &'static [&'static str] = &[BigInteger::NAME];

    #[inline]
    fn decide(&self, inputs: &Inputs<P>) -> Decision {
        Decision { sign: BigInteger::exact_sign::<P>(inputs), stage: 0 }
    }
}

/// The stages after the first.
trait Rest<P: Polynomial> {
    fn rest(&self, inputs: &Inputs<P>) -> Decision;
}

macro_rules! stack {
    ($last:literal; $($later:ident $position:tt)*) => {
        impl<P: Polynomial, A: Stage<P>, $($later: Stage<P>),*> Stack<P> for (A, $($later,)*) {
            const NAMES: &'static [&'static str] = &[A::NAME, $($later::NAME,)* BigInteger::NAME];
            const EXACT: bool = A::EXACT $(&& $later::EXACT)*;

            #[inline(always)]
            fn decide(&self, inputs: &Inputs<P>) -> Decision {
                match self.0.sign(inputs) {
                    Some(sign) => Decision { sign, stage: 0 },
                    // The copy lets a caller's points stay in registers on the common path.
                    None => Rest::<P>::rest(self, &{ *inputs }),
                }
            }
        }

        impl<P: Polynomial, A: Stage<P>, $($later: Stage<P>),*> Filters<P> for (A, $($later,)*) {
            #[inline(always)]
            fn attempt(&self, inputs: &Inputs<P>) -> Option<Decision> {
                const {
                    assert!(
                        !P::ROUNDED || (A::ALLOWS_FOR_ROUNDING $(&& $later::ALLOWS_FOR_ROUNDING)*),
                        "one of these stages takes a #[rounded] argument as exact",
                    );
                }
                (self.0.sign(inputs).map(|sign| Decision { sign, stage: 0 }))
                    $(.or_else(|| Some(Decision { sign: self.$position.sign(inputs)?, stage: $position })))*
            }
        }

        impl<P: Polynomial, A, $($later: Stage<P>),*> Rest<P> for (A, $($later,)*) {
            #[cold]
            #[inline(never)]
            fn rest(&self, inputs: &Inputs<P>) -> Decision {
                $(if let Some(sign) = self.$position.sign(inputs) {
                    return Decision { sign, stage: $position };
                })*
                Decision { sign: BigInteger::exact_sign::<P>(inputs), stage: $last }
            }
        }
    };
}

stack!(1;);
stack!(2; B 1);
stack!(3; B 1 C 2);
stack!(4; B 1 C 2 D 3);
stack!(5; B 1 C 2 D 3 E 4);
stack!(6; B 1 C 2 D 3 E 4 F 5);
stack!(7; B 1 C 2 D 3 E 4 F 5 G 6);
