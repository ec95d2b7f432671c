//! What the expression compiler derives from a polynomial, and what stages are written against.

use crate::float::{decompose, exponent_above, power_of_two};
use crate::{Lanes, Sign};

/// A number system in which a [`Polynomial`] can be evaluated.
///
/// The operations take `self` so that numbers can live in a buffer that it owns.
pub trait Arithmetic {
    /// A number.
    type Number;

    /// An input or a constant.
    fn number(&mut self, value: f64) -> Self::Number;

    /// `a + b`.
    fn add(&mut self, a: &Self::Number, b: &Self::Number) -> Self::Number;

    /// `a * b`.
    fn mul(&mut self, a: &Self::Number, b: &Self::Number) -> Self::Number;

    /// `-a`.
    fn neg(&mut self, a: &Self::Number) -> Self::Number;

    /// `a - b`.
    #[inline(always)]
    fn sub(&mut self, a: &Self::Number, b: &Self::Number) -> Self::Number {
        let negated = self.neg(b);
        self.add(a, &negated)
    }

    /// The sum of two inputs.
    #[inline(always)]
    fn sum(&mut self, a: f64, b: f64) -> Self::Number {
        self.difference(a, -b)
    }

    /// The difference of two inputs.
    #[inline(always)]
    fn difference(&mut self, a: f64, b: f64) -> Self::Number {
        let (a, b) = (self.number(a), self.number(b));
        self.sub(&a, &b)
    }
}

/// An array whose length a [`Polynomial`] fixes.
pub trait Array<T>: AsRef<[T]> + AsMut<[T]> {
    /// The array of `entry(0)`, `entry(1)` and so on.
    fn from_fn(entry: impl FnMut(usize) -> T) -> Self;
}

impl<T, const N: usize> Array<T> for [T; N] {
    #[inline(always)]
    fn from_fn(entry: impl FnMut(usize) -> T) -> Self {
        core::array::from_fn(entry)
    }
}

/// A variable of the polynomial after translation, by the positions of its inputs.
#[derive(Clone, Copy, Debug)]
pub enum Leaf {
    /// An input itself.
    Input(usize),
    /// The sum of two.
    Sum(usize, usize),
    /// The first less the second.
    Difference(usize, usize),
}

impl Leaf {
    #[inline(always)]
    pub(crate) const fn first(self) -> usize {
        let (Self::Input(first) | Self::Sum(first, _) | Self::Difference(first, _)) = self;
        first
    }
}

/// The arguments of `P` in one array of doubles, in the order of their declaration.
pub type Inputs<P> = <P as Polynomial>::Inputs<f64>;

/// A polynomial compiled by [`predicate!`](crate::predicate), which alone implements this trait.
pub trait Polynomial {
    /// `[T; N]`, for a polynomial of N scalars.
    type Inputs<T: Copy>: Array<T> + Copy;

    /// The highest degree of a term, with `#[squared]` arguments counting twice.
    const DEGREE: u32;

    /// What [`SemiStatic`](crate::stages::SemiStatic) multiplies its magnitude by.
    const SEMI_STATIC_FACTOR: f64;

    /// The value in `arithmetic`, with the operations in the order in which they were written.
    #[inline(always)]
    fn evaluate<A: Arithmetic>(arithmetic: &mut A, inputs: &Inputs<Self>) -> A::Number {
        let leaves = Self::leaves(arithmetic, inputs);
        Self::combine(arithmetic, leaves)
    }

    /// The value in floating point.
    fn value<V: Lanes>(inputs: &Self::Inputs<V>) -> V;

    #[doc(hidden)]
    type Leaves<T>: Array<T>;
    /// One for each call that `combine` makes.
    #[doc(hidden)]
    type Steps<T>: Array<T>;
    #[doc(hidden)]
    const LEAVES: &'static [Leaf];
    /// Which inputs are squared lengths.
    #[doc(hidden)]
    const SQUARED: &'static [bool];
    /// Whether any argument is `#[rounded]`.
    #[doc(hidden)]
    const ROUNDED: bool;
    /// The relative error that each input arrives with, and the size below which that is absolute.
    #[doc(hidden)]
    const ROUNDING: &'static [(f64, f64)];
    /// Error-free operations stay in range on multiples of 2^-RANGE below 2^RANGE; 0 if never.
    #[doc(hidden)]
    const RANGE: i32;
    /// The polynomial multiplied out, as signs and inputs to multiply; empty if it is too large.
    #[doc(hidden)]
    const MONOMIALS: &'static [(f64, &'static [usize])];
    /// Doubles are exact when the leaves are integers of this many bits; 0 if never.
    #[doc(hidden)]
    const EXACT_BITS: i32;
    /// `narrow` is exact when the leaves are below 2 to this power; 0 if never.
    #[doc(hidden)]
    const NARROW_BITS: i32 = 0;
    /// The same for `wide`.
    #[doc(hidden)]
    const WIDE_BITS: i32 = 0;
    /// The bits in a digit of `wide`.
    #[doc(hidden)]
    const WIDE_RADIX: u32 = 0;

    #[doc(hidden)]
    fn leaves<A: Arithmetic>(arithmetic: &mut A, inputs: &Inputs<Self>) -> Self::Leaves<A::Number>;
    #[doc(hidden)]
    fn combine<A: Arithmetic>(arithmetic: &mut A, leaves: Self::Leaves<A::Number>) -> A::Number;
    /// The largest magnitude of a leaf that is a length.
    #[doc(hidden)]
    fn extent<V: Lanes>(inputs: &Self::Inputs<V>) -> V;
    /// Whether a column of leaves is zero, and the polynomial with it.
    #[doc(hidden)]
    fn is_flat(inputs: &Inputs<Self>) -> bool;
    #[doc(hidden)]
    fn extent_bound<V: Lanes>(extent: V) -> V;
    /// The value and a bound on its error, from the largest leaf of each column.
    #[doc(hidden)]
    fn column_filter<V: Lanes>(inputs: &Self::Inputs<V>) -> (V, V);
    /// The value and a bound on its error, from the permanent.
    #[doc(hidden)]
    fn permanent_filter<V: Lanes>(inputs: &Self::Inputs<V>) -> (V, V);
    /// The value and Bartels' bound, with or without protection against underflow.
    #[doc(hidden)]
    fn semi_static_filter<const PROTECTED: bool>(inputs: &Inputs<Self>) -> (f64, f64);
    #[doc(hidden)]
    fn fpg_filter(inputs: &Inputs<Self>) -> FpgEstimate;
    /// The sign, from lengths modulo 2^64 and squared lengths modulo 2^128.
    #[doc(hidden)]
    fn narrow(_lengths: &Self::Inputs<i64>, _squares: &Self::Inputs<i128>) -> Sign {
        unreachable!("NARROW_BITS is 0")
    }
    /// The sign, from lengths modulo 2^128 in `low`. A squared length has its two lowest digits
    /// there, and the rest, modulo 2^128, in `high`.
    #[doc(hidden)]
    fn wide(_low: &Self::Inputs<i128>, _high: &Self::Inputs<i128>) -> Sign {
        unreachable!("WIDE_BITS is 0")
    }
}

/// What an FPG-style filter decides by.
pub struct FpgEstimate {
    /// The value in doubles.
    pub value: f64,
    /// A bound on its error, if nothing leaves the range of doubles.
    pub bound: f64,
    /// Whether some column is too small for the bound to hold.
    pub may_underflow: bool,
    /// The largest magnitude of a leaf.
    pub greatest: f64,
}

/// Whether any argument is `#[squared]`.
#[inline(always)]
pub(crate) fn has_squares<P: Polynomial>() -> bool {
    const {
        let (mut index, mut any) = (0, false);
        while index < P::SQUARED.len() {
            any |= P::SQUARED[index];
            index += 1;
        }
        any
    }
}

/// Whether error-free sums and products can neither underflow nor overflow on these inputs.
#[inline(always)]
pub(crate) fn in_range<P: Polynomial>(inputs: &Inputs<P>) -> bool {
    #[cold]
    fn by_bits(inputs: &[f64], squared: &[bool], range: i32) -> bool {
        inputs.iter().zip(squared).all(|(&input, &squared)| {
            let range = range << u32::from(squared);
            exponent_above(input) <= range && (decompose(input).1 >= -range || input == 0.0)
        })
    }
    // The last bit of a double is 2^-52 of its first, so nearly all show it by their size.
    // Integers, since the floating-point units have the rest to do. Zero wraps round to the top.
    let size = |value: f64| value.to_bits() << 1;
    let sizes = inputs.as_ref().iter().map(|&input| size(input));
    let by_size = sizes.clone().fold(0, u64::max) < size(power_of_two(P::RANGE))
        && sizes.map(|size| size.wrapping_sub(1)).fold(u64::MAX, u64::min)
            >= size(power_of_two(52 - P::RANGE));
    P::RANGE > 0 && (by_size || by_bits(inputs.as_ref(), P::SQUARED, P::RANGE))
}

/// Plain floating point.
pub(crate) struct Floating;

impl Arithmetic for Floating {
    type Number = f64;

    #[inline(always)]
    fn number(&mut self, value: f64) -> f64 {
        value
    }

    #[inline(always)]
    fn add(&mut self, a: &f64, b: &f64) -> f64 {
        a + b
    }

    #[inline(always)]
    fn mul(&mut self, a: &f64, b: &f64) -> f64 {
        a * b
    }

    #[inline(always)]
    fn neg(&mut self, a: &f64) -> f64 {
        -a
    }
}
