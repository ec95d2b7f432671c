//! Shewchuk's expansion arithmetic: exact sums and products of doubles.
//!
//! An *expansion* is a slice of doubles that stands for their exact sum. Its components grow in
//! magnitude and are *nonoverlapping*: the lowest set bit of each is above the highest of the one
//! before. Zero components are dropped from every result, so zero is the empty slice.
//!
//! All of it is exact only while nothing overflows and no product has bits below 2^-1074.
//!
//! ```
//! use delone_predicates::expansion::{linear_expansion_sum, scale_expansion, sign, two_sum};
//! use delone_predicates::Sign;
//!
//! // 3 (1 + 1e-30) − 3 is positive.
//! let (high, low) = two_sum(1.0, 1e-30);
//! let (mut product, mut sum) = ([0.0; 4], [0.0; 5]);
//! let product = scale_expansion(&[low, high], 3.0, &mut product);
//! assert_eq!(sign(linear_expansion_sum(product, &[-3.0], &mut sum)), Sign::Positive);
//! ```

use crate::Sign;

/// `a + b` rounded, and what the rounding lost, provided that `|a| >= |b|` or `a` is zero.
#[inline(always)]
pub fn fast_two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    (sum, b - (sum - a))
}

/// `a + b` rounded, and what the rounding lost.
#[inline(always)]
pub fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part_of_b = sum - a;
    let part_of_a = sum - part_of_b;
    (sum, (a - part_of_a) + (b - part_of_b))
}

/// `a - b` rounded, and what the rounding lost.
#[inline(always)]
pub fn two_diff(a: f64, b: f64) -> (f64, f64) {
    two_sum(a, -b)
}

/// A high and a low half, of 26 bits each, whose sum is `a`. It overflows above 2^996.
#[inline(always)]
pub fn split(a: f64) -> (f64, f64) {
    let spread = ((1 << 27) + 1) as f64 * a;
    let high = spread - (spread - a);
    (high, a - high)
}

/// `a * b` rounded, and what the rounding lost.
#[inline(always)]
pub fn two_product(a: f64, b: f64) -> (f64, f64) {
    let product = a * b;
    let ((a_high, a_low), (b_high, b_low)) = (split(a), split(b));
    let excess = ((product - a_high * b_high) - a_low * b_high) - a_high * b_low;
    (product, a_low * b_low - excess)
}

/// [`two_product`] by a fused multiply-add, which is emulated where the processor has none.
#[inline]
pub fn two_product_fma(a: f64, b: f64) -> (f64, f64) {
    let product = a * b;
    (product, libm::fma(a, b, -product))
}

/// Collects the components of a result, dropping zeros.
struct Output<'a> {
    buffer: &'a mut [f64],
    length: usize,
}

impl<'a> Output<'a> {
    #[inline(always)]
    fn new(buffer: &'a mut [f64], needed: usize) -> Self {
        assert!(buffer.len() >= needed, "the result needs room for {needed} components");
        Self { buffer, length: 0 }
    }

    #[inline(always)]
    fn push(&mut self, component: f64) {
        self.buffer[self.length] = component;
        self.length += usize::from(component != 0.0);
    }

    /// Pushes the low half of an error-free sum and returns the high half.
    #[inline(always)]
    fn keep_low(&mut self, (high, low): (f64, f64)) -> f64 {
        self.push(low);
        high
    }

    #[inline(always)]
    fn finish(self) -> &'a mut [f64] {
        &mut self.buffer[..self.length]
    }
}

/// The components of both, by growing magnitude.
#[inline(always)]
fn merged<'a>(mut e: &'a [f64], mut f: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
    core::iter::from_fn(move || match (e.first(), f.first()) {
        (Some(a), Some(b)) if a.abs() > b.abs() => f.split_off_first().copied(),
        (Some(_), _) => e.split_off_first().copied(),
        (None, _) => f.split_off_first().copied(),
    })
}

/// `e + f`, for any two expansions, written to the start of `buffer`.
///
/// # Panics
/// If `buffer` is shorter than `e` and `f` together.
#[inline]
pub fn linear_expansion_sum<'a>(e: &[f64], f: &[f64], buffer: &'a mut [f64]) -> &'a mut [f64] {
    let mut output = Output::new(buffer, e.len() + f.len());
    let mut components = merged(e, f);
    match (components.next(), components.next()) {
        (Some(first), Some(second)) => {
            let (mut high, mut low) = fast_two_sum(second, first);
            for component in components {
                (high, low) = two_sum(high, output.keep_low(fast_two_sum(component, low)));
            }
            output.push(low);
            output.push(high);
        }
        (Some(only), None) => output.push(only),
        (None, _) => {}
    }
    output.finish()
}

/// `e + f` in two thirds of the operations, for *strongly* nonoverlapping expansions: where two
/// components touch, both are powers of two and neither touches a third.
///
/// The result is such an expansion too, as are the pairs that this module's functions return and
/// what [`compress`] leaves. What [`scale_expansion`] makes of one need not be.
///
/// # Panics
/// If `buffer` is shorter than `e` and `f` together.
#[inline]
pub fn fast_expansion_sum<'a>(e: &[f64], f: &[f64], buffer: &'a mut [f64]) -> &'a mut [f64] {
    let mut output = Output::new(buffer, e.len() + f.len());
    let total = merged(e, f).reduce(|total, component| output.keep_low(two_sum(total, component)));
    if let Some(total) = total {
        output.push(total);
    }
    output.finish()
}

/// `e * factor`, written to the start of `buffer`. If no two components of `e` touch, none of the
/// result do.
///
/// # Panics
/// If `buffer` is shorter than twice `e`.
#[inline]
pub fn scale_expansion<'a>(e: &[f64], factor: f64, buffer: &'a mut [f64]) -> &'a mut [f64] {
    let mut output = Output::new(buffer, 2 * e.len());
    if let Some((&first, rest)) = e.split_first() {
        let mut total = output.keep_low(two_product(first, factor));
        for &component in rest {
            let (high, low) = two_product(component, factor);
            let partial = output.keep_low(two_sum(total, low));
            total = output.keep_low(fast_two_sum(high, partial));
        }
        output.push(total);
    }
    output.finish()
}

/// The same number in place, in as few components or fewer, no two of which touch. The largest is
/// then within a unit in its last place of the whole.
pub fn compress(e: &mut [f64]) -> &mut [f64] {
    let Some(&(mut total)) = e.last() else { return e };
    let mut bottom = e.len() - 1;
    for index in (0..bottom).rev() {
        let (high, low) = fast_two_sum(total, e[index]);
        total = high;
        if low != 0.0 {
            (e[bottom], total) = (high, low);
            bottom -= 1;
        }
    }
    let (mut output, end) = (Output::new(e, 0), bottom + 1);
    for index in end..output.buffer.len() {
        total = output.keep_low(fast_two_sum(output.buffer[index], total));
    }
    output.push(total);
    output.finish()
}

/// The components summed in doubles, smallest first.
///
/// For a strongly nonoverlapping expansion this is within a few units in the last place. For any
/// other, [`compress`] it first: its components may cancel.
#[inline]
pub fn approximate(e: &[f64]) -> f64 {
    e.iter().fold(0.0, |sum, component| sum + component)
}

/// The sign, which is that of the largest component.
#[inline]
pub fn sign(e: &[f64]) -> Sign {
    e.iter().rfind(|&&component| component != 0.0).map_or(Sign::Zero, |&top| Sign::of(top))
}
