//! The instructions that the triangulators' own filter runs on, chosen at run time.
//!
//! The filter only ever certifies true signs, so every unit gives the same mesh.

use std::ops::{Add, Mul, Sub};

use delone_predicates::Lanes;

/// An instruction set. Code that uses its types must be inlined into [`Unit::enter`].
pub(crate) trait Unit: Copy + Send + Sync {
    /// Whether to filter at all before asking the oracle.
    const FILTERS: bool;
    type One: Lanes;
    type Four: Lanes;

    /// Runs `work` with the instructions enabled.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;
    fn one(self, value: f64) -> Self::One;
    fn value(one: Self::One) -> f64;
    fn four(self, values: [f64; 4]) -> Self::Four;
    fn lanes(four: Self::Four) -> [f64; 4];
    /// Bit `i` is set where lane `i` of `a` is above that of `b`.
    fn above(a: Self::Four, b: Self::Four) -> u32;
}

/// Plain arithmetic, for any processor.
#[derive(Clone, Copy)]
pub(crate) struct Scalar<const FILTERS: bool>;

impl<const FILTERS: bool> Unit for Scalar<FILTERS> {
    const FILTERS: bool = FILTERS;
    type One = f64;
    type Four = Looped;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn one(self, value: f64) -> f64 {
        value
    }

    #[inline(always)]
    fn value(one: f64) -> f64 {
        one
    }

    #[inline(always)]
    fn four(self, values: [f64; 4]) -> Looped {
        Looped(values)
    }

    #[inline(always)]
    fn lanes(four: Looped) -> [f64; 4] {
        four.0
    }

    #[inline(always)]
    fn above(a: Looped, b: Looped) -> u32 {
        (0..4).map(|lane| u32::from(a.0[lane] > b.0[lane]) << lane).sum()
    }
}

/// Four doubles, one after the other.
#[derive(Clone, Copy)]
pub(crate) struct Looped([f64; 4]);

impl Looped {
    #[inline(always)]
    fn zip(self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        Self(std::array::from_fn(|lane| operation(self.0[lane], other.0[lane])))
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Looped {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, f64::$method)
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul);

impl Lanes for Looped {
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self([value; 4])
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline(always)]
    fn mul_sub(self, factor: Self, term: Self) -> Self {
        self * factor - term
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.map(f64::abs))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.zip(other, Lanes::max)
    }
}
