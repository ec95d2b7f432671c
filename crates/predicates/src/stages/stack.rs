//! Tuples of stages, tried in order. The first is inlined and the rest are one call.

use super::{BigInteger, Stage};
use crate::{Decision, Inputs, Polynomial, Sign};

/// A list of stages that always reaches an answer.
///
/// Tuples of up to seven [`Stage`]s implement it, with [`BigInteger`] as one more.
pub trait Stack<P: Polynomial> {
    /// The names of the stages, in order.
    const NAMES: &'static [&'static str];

    /// Whether every answer is right for all finite input, given that each stage keeps its word.
    const EXACT: bool = true;

    /// The sign, and the position in [`Self::NAMES`] of the stage that found it.
    fn decide(&self, inputs: &Inputs<P>) -> Decision;
}

/// The sign of the value in doubles, right or wrong.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rounded;

impl<P: Polynomial> Stack<P> for Rounded {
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

            #[inline(always)]
            fn decide(&self, inputs: &Inputs<P>) -> Decision {
                match self.0.sign(inputs) {
                    Some(sign) => Decision { sign, stage: 0 },
                    // The copy lets a caller's points stay in registers on the common path.
                    None => Rest::<P>::rest(self, &{ *inputs }),
                }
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
