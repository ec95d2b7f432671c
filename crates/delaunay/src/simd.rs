//! The instructions that the triangulators' own filter runs on, chosen at run time.
//!
//! The filter only ever certifies true signs, so every unit gives the same mesh.

use std::ops::{Add, Mul, Sub};

use delone_predicates::Lanes;
use fearless_simd::{Simd, SimdBase, SimdFloat, SimdMask, f64x4};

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

/// AVX2 or NEON, if the processor has it with fused multiply-add.
pub(crate) fn detect() -> Option<impl Unit> {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    return fearless_simd::Level::new().as_avx2().map(Vector);
    #[cfg(target_arch = "aarch64")]
    return fearless_simd::Level::new().as_neon().map(Vector);
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
    return None::<Scalar<true>>;
}

/// AVX-512. The vectors stay four wide, but twice the registers spare the spills.
pub(crate) fn detect_avx512() -> Option<impl Unit> {
    #[cfg(target_arch = "x86_64")]
    return fearless_simd::Level::new().as_avx512().map(Vector);
    #[cfg(not(target_arch = "x86_64"))]
    return None::<Scalar<true>>;
}

#[derive(Clone, Copy)]
struct Vector<S>(S);

impl<S: Simd> Unit for Vector<S> {
    const FILTERS: bool = true;
    type One = Fused;
    type Four = Wide<S>;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.vectorize(work)
    }

    #[inline(always)]
    fn one(self, value: f64) -> Fused {
        Fused(value)
    }

    #[inline(always)]
    fn value(one: Fused) -> f64 {
        one.0
    }

    #[inline(always)]
    fn four(self, values: [f64; 4]) -> Wide<S> {
        Wide(f64x4::load_array(self.0, values))
    }

    #[inline(always)]
    fn lanes(four: Wide<S>) -> [f64; 4] {
        four.0.to_array()
    }

    #[inline(always)]
    fn above(a: Wide<S>, b: Wide<S>) -> u32 {
        a.0.simd_gt(b.0).to_bitmask() as u32
    }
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

/// A double on a processor with fused multiply-add.
#[derive(Clone, Copy)]
struct Fused(f64);

/// Four doubles in vector registers.
#[derive(Clone, Copy)]
struct Wide<S: Simd>(f64x4<S>);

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
        impl $name for Fused {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl<S: Simd> $name for Wide<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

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

impl Lanes for Fused {
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self(value)
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(f64::mul_add(self.0, factor.0, term.0))
    }

    #[inline(always)]
    fn mul_sub(self, factor: Self, term: Self) -> Self {
        Self(f64::mul_add(self.0, factor.0, -term.0))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(Lanes::max(self.0, other.0))
    }
}

impl<S: Simd> Lanes for Wide<S> {
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self(f64x4::splat(self.0.simd, value))
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(self.0.mul_add(factor.0, term.0))
    }

    #[inline(always)]
    fn mul_sub(self, factor: Self, term: Self) -> Self {
        Self(self.0.mul_sub(factor.0, term.0))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }
}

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
