//! The units with vector and fused instructions.

use std::ops::{Add, Mul, Sub};

use delone_predicates::Lanes;
use fearless_simd::{Simd, SimdBase, SimdFloat, SimdMask, f64x4};

use super::simd::Unit;

/// AVX2 or NEON, if the processor has it with fused multiply-add.
pub(crate) fn detect() -> Option<impl Unit> {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    return fearless_simd::Level::new().as_avx2().map(Vector);
    #[cfg(target_arch = "aarch64")]
    return fearless_simd::Level::new().as_neon().map(Vector);
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
    return None::<super::simd::Scalar<true>>;
}

/// AVX-512. The vectors stay four wide, but twice the registers spare the spills.
pub(crate) fn detect_avx512() -> Option<impl Unit> {
    #[cfg(target_arch = "x86_64")]
    return fearless_simd::Level::new().as_avx512().map(Vector);
    #[cfg(not(target_arch = "x86_64"))]
    return None::<super::simd::Scalar<true>>;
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

/// A double on a processor with fused multiply-add.
#[derive(Clone, Copy)]
struct Fused(f64);

/// Four doubles in vector registers.
#[derive(Clone, Copy)]
struct Wide<S: Simd>(f64x4<S>);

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
