//! Kernels and stages that only the experiments need.

use std::sync::{Mutex, PoisonError};

use delone_predicates::stages::{Integer53, Stage};
use delone_predicates::{Arithmetic, Decision, Inputs, Kernel, Polynomial, Predicate, Sign};

/// What is told of each call: the predicate, its coordinates without any weights, and the answer.
pub type Watcher<'a> = dyn FnMut(Predicate, &[f64], Decision) + Send + 'a;

/// A kernel that shows every call to a [`Watcher`].
pub struct Watched<'a> {
    kernel: &'a dyn Kernel,
    watcher: Mutex<&'a mut Watcher<'a>>,
}

impl<'a> Watched<'a> {
    pub fn new(kernel: &'a dyn Kernel, watcher: &'a mut Watcher<'a>) -> Self {
        Self { kernel, watcher: Mutex::new(watcher) }
    }

    fn after(&self, predicate: Predicate, inputs: &[f64], decision: Decision) -> Decision {
        self.watcher.lock().unwrap_or_else(PoisonError::into_inner)(predicate, inputs, decision);
        decision
    }
}

/// A kernel that passes for exact, so that the triangulator's guards against wrong answers are no
/// part of its time. Only for input on which it is known to come through.
pub struct Trusted<K> {
    pub kernel: K,
}

impl<K> Trusted<K> {
    #[inline(always)]
    fn after(&self, _: Predicate, _: &[f64], decision: Decision) -> Decision {
        decision
    }
}

/// The methods of a [`Kernel`] that asks `self.kernel` and hands the answer to `self.after`.
macro_rules! relay {
    () => {
        fn is_exact(&self) -> bool {
            true
        }

        fn stages(&self, predicate: Predicate) -> &'static [&'static str] {
            self.kernel.stages(predicate)
        }

        relay!(orient2d Orient2d [[f64; 2]; 3]);
        relay!(incircle Incircle [[f64; 2]; 4]);
        relay!(power2d Power2d [[f64; 2]; 4], weights: [f64; 4]);
        relay!(orient3d Orient3d [[f64; 3]; 4]);
        relay!(insphere Insphere [[f64; 3]; 5]);
        relay!(power3d Power3d [[f64; 3]; 5], weights: [f64; 5]);
    };
    ($method:ident $predicate:ident $points:ty $(, $weights:ident: $array:ty)?) => {
        fn $method(&self, points: &$points $(, $weights: &$array)?) -> Decision {
            let decision = self.kernel.$method(points $(, $weights)?);
            self.after(Predicate::$predicate, points.as_flattened(), decision)
        }
    };
}

impl Kernel for Watched<'_> {
    relay!();
}

impl<K: Kernel> Kernel for Trusted<K> {
    relay!();
}

/// The coordinates that a [`Watcher`] was given, as the array that they came from.
pub fn array<const N: usize>(inputs: &[f64]) -> &[f64; N] {
    inputs.try_into().expect("the predicate fixes the number of coordinates")
}

/// Asks again what a [`Watcher`] saw, of a predicate without weights.
#[inline]
pub fn ask(kernel: &dyn Kernel, predicate: Predicate, inputs: &[f64]) -> Decision {
    fn points<const D: usize, const K: usize>(inputs: &[f64]) -> &[[f64; D]; K] {
        inputs.as_chunks().0.try_into().expect("the predicate fixes the number of points")
    }
    match predicate {
        Predicate::Orient2d => kernel.orient2d(points(inputs)),
        Predicate::Incircle => kernel.incircle(points(inputs)),
        Predicate::Orient3d => kernel.orient3d(points(inputs)),
        _ => kernel.insphere(points(inputs)),
    }
}

/// Fortune and Van Wyk's static filter, by the survey's rules: it knows only the bit length of the
/// coordinates, and adds a bit for each sum. It holds for coordinates within its limit.
#[derive(Clone, Copy)]
pub struct BitLengths {
    bound: f64,
}

impl BitLengths {
    /// For coordinates of magnitude at most `limit`.
    pub fn new<P: Polynomial<Inputs<f64> = [f64; N]>, const N: usize>(limit: f64) -> Self {
        let power = libm::exp2(libm::log2(limit).ceil());
        let power = if power < limit { 2.0 * power } else { power };
        Self { bound: P::evaluate(&mut Lengths, &[power; N]).error }
    }
}

impl<P: Polynomial> Stage<P> for BitLengths {
    const NAME: &'static str = "bit-lengths";

    #[inline(always)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        let value = P::value(inputs);
        (value.abs() > self.bound).then(|| Sign::of(value))
    }
}

/// The stack of their LN compiler, for integers up to 2^53: that filter, then fixed-width integers.
pub fn ln<P: Polynomial<Inputs<f64> = [f64; N]>, const N: usize>() -> (BitLengths, Integer53) {
    (BitLengths::new::<P, N>(LN_LIMIT), Integer53)
}

pub const LN_LIMIT: f64 = (1_u64 << 53) as f64;

struct Lengths;

#[derive(Clone, Copy)]
struct Length {
    /// Two to the bit length.
    power: f64,
    error: f64,
}

impl Length {
    /// The rule allows twice the true rounding, which covers the products of errors that it omits.
    fn rounded(power: f64, inherited: f64) -> Self {
        Self { power, error: inherited + power / LN_LIMIT + f64::MIN_POSITIVE }
    }
}

impl Arithmetic for Lengths {
    type Number = Length;

    fn number(&mut self, power: f64) -> Length {
        Length { power, error: 0.0 }
    }

    fn add(&mut self, a: &Length, b: &Length) -> Length {
        Length::rounded(2.0 * a.power.max(b.power), a.error + b.error)
    }

    fn mul(&mut self, a: &Length, b: &Length) -> Length {
        Length::rounded(a.power * b.power, a.error * b.power + b.error * a.power)
    }

    fn neg(&mut self, a: &Length) -> Length {
        *a
    }
}

#[cfg(test)]
mod tests {
    use delone_predicates::polynomials::Orient2d;

    use super::*;

    #[test]
    fn the_bit_length_bound_follows_the_surveys_rules() {
        // Differences: 54 bits, error 2. Products: 108 bits, 2·2·2^54 + 2^55. Their difference:
        // 109 bits, twice that and 2^56.
        assert_eq!(ln::<Orient2d, 6>().0.bound, libm::exp2(58.0));
        assert_eq!(BitLengths::new::<Orient2d, 6>(0.6).bound, libm::exp2(58.0 - 106.0));
    }
}
