//! Polynomials over expansions.
//!
//! Sums use the fast algorithm, though scaling does not always keep the form that its theorem needs.
//! That is safe because every step here is error-free on any doubles: the components of a result
//! add up to it exactly, whether or not they overlap. [`sign`] does not rely on their form either.

use super::room::{Components, Room};
use crate::expansion::{two_diff, two_product, two_sum};
use crate::float::EPSILON;
use crate::{Arithmetic, Dyadic, Sign};

/// An expansion. The short kinds keep their zeros and stay in registers; which kind a node is
/// depends on the expression alone, so the optimizer leaves only the code for that one.
#[derive(Clone, Copy)]
pub(super) enum Expansion<'a> {
    One([f64; 1]),
    Two([f64; 2]),
    Four([f64; 4]),
    Long(&'a [f64]),
}

use Expansion::{Four, Long, One, Two};

impl Expansion<'_> {
    pub(super) const ZERO: Self = Long(&[]);

    #[inline(always)]
    fn pair((high, low): (f64, f64)) -> Self {
        Two([low, high])
    }

    #[inline(always)]
    pub(super) fn components(&self) -> &[f64] {
        match self {
            One(components) => components,
            Two(components) => components,
            Four(components) => components,
            Long(components) => components,
        }
    }
}

/// The components summed in doubles, and a bound on how far off that is but for its own rounding.
#[inline(always)]
pub(super) fn estimate(e: &[f64]) -> (f64, f64) {
    let Some((&first, rest)) = e.split_first() else { return (0.0, 0.0) };
    let (sum, partial_sums) = rest.iter().fold((first, 0.0), |(sum, partial_sums), component| {
        (sum + component, partial_sums + (sum + component).abs())
    });
    (sum, EPSILON * partial_sums)
}

#[inline(always)]
pub(super) fn sign(e: &[f64]) -> Sign {
    let (sum, error) = estimate(e);
    if sum.abs() >= 2.0 * error { Sign::of(sum) } else { exact_sign(e) }
}

/// The sum of the components, to a few ulps.
#[inline(always)]
pub(super) fn value(e: &[f64]) -> f64 {
    let (sum, error) = estimate(e);
    if error <= 4.0 * EPSILON * sum.abs() { sum } else { exact_sum(e).to_f64() }
}

#[cold]
pub(super) fn exact_sign(e: &[f64]) -> Sign {
    exact_sum(e).sign()
}

/// For components that cancel, which those of a true expansion hardly can.
#[cold]
fn exact_sum(e: &[f64]) -> Dyadic {
    e.iter().fold(Dyadic::default(), |sum, &component| &sum + &Dyadic::of(component))
}

/// The paper's fast expansion sum of `e` and `factor` times `f`, where that is 1 or -1.
#[inline(always)]
fn write_sum(e: &[f64], f: &[f64], factor: f64, output: &mut Components) {
    let (mut e, mut f, mut total) = match (e, f) {
        ([a, rest @ ..], [b, ..]) if a.abs() < b.abs() => (rest, f, *a),
        (_, [b, rest @ ..]) => (e, rest, factor * b),
        _ => (e, f, 0.0),
    };
    while let ([a, e_rest @ ..], [b, f_rest @ ..]) = (e, f) {
        if a.abs() < b.abs() {
            (e, total) = (e_rest, output.keep_low(two_sum(total, *a)));
        } else {
            (f, total) = (f_rest, output.keep_low(two_sum(total, factor * b)));
        }
    }
    let (rest, factor) = if f.is_empty() { (e, 1.0) } else { (f, factor) };
    for next in rest {
        total = output.keep_low(two_sum(total, factor * next));
    }
    output.push(total);
}

/// Adds a pair to the first `N` components of `e`, in place. It takes more steps than a merge, but
/// has no branch.
#[inline(always)]
fn grow<const N: usize>(e: &mut [f64], (high, low): (f64, f64)) {
    for (start, mut carry) in [(0, low), (1, high)] {
        for component in &mut e[start..start + N] {
            (carry, *component) = two_sum(*component, carry);
        }
        e[start + N] = carry;
    }
}

/// The paper's scaling, with a two-sum where it has a fast one.
#[inline(always)]
fn write_scaled(e: &[f64], factor: f64, output: &mut Components) {
    let Some((&first, rest)) = e.split_first() else { return };
    let mut total = output.keep_low(two_product(first, factor));
    for &component in rest {
        let (high, low) = two_product(component, factor);
        let partial = output.keep_low(two_sum(total, low));
        total = output.keep_low(two_sum(high, partial));
    }
    output.push(total);
}

impl<'a> Room<'a> {
    #[inline(never)]
    fn sum(&mut self, e: &[f64], f: &[f64], factor: f64) -> &'a [f64] {
        self.append(e.len() + f.len() + 1, |output, _| write_sum(e, f, factor, output))
    }

    #[inline(never)]
    fn scaled(&mut self, e: &[f64], factor: f64) -> &'a [f64] {
        if factor == 0.0 {
            return &[];
        }
        self.append(2 * e.len(), |output, _| write_scaled(e, factor, output))
    }

    #[inline(never)]
    fn product(&mut self, e: &[f64], f: &[f64]) -> &'a [f64] {
        let (long, short) = if e.len() >= f.len() { (e, f) } else { (f, e) };
        let zeros = short.iter().take_while(|&&component| component == 0.0).count();
        match short[zeros..] {
            [] => &[],
            [only] => self.scaled(long, only),
            [first, ref between @ .., last] => {
                self.append(2 * long.len() * short.len() + 1, |output, scratch| {
                    let mut total = scratch.scaled(long, first);
                    for &factor in between.iter().filter(|&&factor| factor != 0.0) {
                        let term = scratch.scaled(long, factor);
                        total = scratch.sum(total, term, 1.0);
                    }
                    write_sum(total, scratch.scaled(long, last), 1.0, output);
                })
            }
        }
    }

    #[inline(always)]
    pub(super) fn without_zeros(&mut self, e: &[f64]) -> &'a [f64] {
        self.append(e.len(), |output, _| e.iter().for_each(|&component| output.push(component)))
    }

    #[inline(always)]
    fn long(&mut self, e: Expansion<'a>) -> &'a [f64] {
        if let Long(components) = e { components } else { self.without_zeros(e.components()) }
    }

    /// `a + factor * b`, for a factor of 1 or -1.
    #[inline(always)]
    fn combined(&mut self, a: &Expansion<'a>, b: &Expansion<'a>, factor: f64) -> Expansion<'a> {
        match (*a, *b) {
            (One([a]), One([b])) => Expansion::pair(two_sum(a, factor * b)),
            (Two([a_low, a_high]), Two([b_low, b_high])) => {
                let mut all = [a_low, a_high, 0.0, 0.0];
                grow::<2>(&mut all, (factor * b_high, factor * b_low));
                Four(all)
            }
            (a, b) => {
                let (a, b) = (self.long(a), self.long(b));
                Long(self.sum(a, b, factor))
            }
        }
    }
}

impl<'a> Arithmetic for Room<'a> {
    type Number = Expansion<'a>;

    #[inline(always)]
    fn number(&mut self, value: f64) -> Expansion<'a> {
        One([value])
    }

    #[inline(always)]
    fn add(&mut self, a: &Expansion<'a>, b: &Expansion<'a>) -> Expansion<'a> {
        self.combined(a, b, 1.0)
    }

    #[inline(always)]
    fn sub(&mut self, a: &Expansion<'a>, b: &Expansion<'a>) -> Expansion<'a> {
        self.combined(a, b, -1.0)
    }

    #[inline(always)]
    fn mul(&mut self, a: &Expansion<'a>, b: &Expansion<'a>) -> Expansion<'a> {
        match (*a, *b) {
            (One([a]), One([b])) => Expansion::pair(two_product(a, b)),
            (One([factor]), other) | (other, One([factor])) => {
                Long(self.scaled(other.components(), factor))
            }
            (a, b) => Long(self.product(a.components(), b.components())),
        }
    }

    #[inline(always)]
    fn neg(&mut self, a: &Expansion<'a>) -> Expansion<'a> {
        match *a {
            One([a]) => One([-a]),
            Two([low, high]) => Two([-low, -high]),
            a => Long(self.sum(&[], a.components(), -1.0)),
        }
    }

    #[inline(always)]
    fn difference(&mut self, a: f64, b: f64) -> Expansion<'a> {
        let (high, low) = two_diff(a, b);
        Long(self.without_zeros(&[low, high]))
    }
}

/// Stage B: keeps the result of each step, for stage D.
pub(super) struct Recorded<'r, 'a> {
    pub(super) room: &'r mut Room<'a>,
    pub(super) steps: core::slice::IterMut<'r, Expansion<'a>>,
}

/// Stage D: a number is what stage B computed for it, and the exact remainder.
pub(super) struct Remainders<'r, 'a> {
    pub(super) room: &'r mut Room<'a>,
    pub(super) steps: core::slice::Iter<'r, Expansion<'a>>,
}

impl<'a> Recorded<'_, 'a> {
    #[inline(always)]
    fn keep(&mut self, result: Expansion<'a>) -> Expansion<'a> {
        *self.steps.next().expect("the polynomial counts its steps") = result;
        result
    }
}

impl<'a> Arithmetic for Recorded<'_, 'a> {
    type Number = Expansion<'a>;

    #[inline(always)]
    fn number(&mut self, value: f64) -> Expansion<'a> {
        self.keep(One([value]))
    }

    #[inline(always)]
    fn add(&mut self, a: &Expansion<'a>, b: &Expansion<'a>) -> Expansion<'a> {
        let result = self.room.add(a, b);
        self.keep(result)
    }

    #[inline(always)]
    fn sub(&mut self, a: &Expansion<'a>, b: &Expansion<'a>) -> Expansion<'a> {
        let result = self.room.sub(a, b);
        self.keep(result)
    }

    #[inline(always)]
    fn mul(&mut self, a: &Expansion<'a>, b: &Expansion<'a>) -> Expansion<'a> {
        let result = self.room.mul(a, b);
        self.keep(result)
    }

    #[inline(always)]
    fn neg(&mut self, a: &Expansion<'a>) -> Expansion<'a> {
        let result = self.room.neg(a);
        self.keep(result)
    }
}

type Split<'r, 'a> = (&'r [f64], &'a [f64]);

impl<'r, 'a> Remainders<'r, 'a> {
    #[inline(always)]
    fn with(&mut self, remainder: &'a [f64]) -> Split<'r, 'a> {
        (self.steps.next().expect("the polynomial counts its steps").components(), remainder)
    }

    #[inline(always)]
    fn plus(&mut self, a: &'a [f64], b: &'a [f64]) -> &'a [f64] {
        match (a, b) {
            ([], other) | (other, []) => other,
            _ => self.room.sum(a, b, 1.0),
        }
    }

    pub(super) fn total(&mut self, (head, remainder): Split<'r, 'a>) -> &'a [f64] {
        self.room.sum(head, remainder, 1.0)
    }
}

impl<'r, 'a> Arithmetic for Remainders<'r, 'a> {
    type Number = Split<'r, 'a>;

    fn number(&mut self, _: f64) -> Self::Number {
        self.with(&[])
    }

    fn add(&mut self, a: &Self::Number, b: &Self::Number) -> Self::Number {
        let remainder = self.plus(a.1, b.1);
        self.with(remainder)
    }

    fn sub(&mut self, a: &Self::Number, b: &Self::Number) -> Self::Number {
        let remainder = if b.1.is_empty() { a.1 } else { self.room.sum(a.1, b.1, -1.0) };
        self.with(remainder)
    }

    fn mul(&mut self, a: &Self::Number, b: &Self::Number) -> Self::Number {
        if let ((&[a], &[a_tail]), (&[b], &[b_tail])) = (*a, *b) {
            let mut all = [0.0; 6];
            (all[1], all[0]) = two_product(a_tail, b_tail);
            grow::<2>(&mut all, two_product(a, b_tail));
            grow::<4>(&mut all, two_product(a_tail, b));
            let remainder = self.room.without_zeros(&all);
            return self.with(remainder);
        }
        let remainder = match (a.1, b.1) {
            ([], []) => &[],
            ([], _) => self.room.product(a.0, b.1),
            (_, []) => self.room.product(a.1, b.0),
            _ => {
                let whole = self.total(*b);
                let (first, second) = (self.room.product(a.0, b.1), self.room.product(a.1, whole));
                self.plus(first, second)
            }
        };
        self.with(remainder)
    }

    fn neg(&mut self, a: &Self::Number) -> Self::Number {
        let remainder = self.room.sum(&[], a.1, -1.0);
        self.with(remainder)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sign_is_right_where_components_overlap_and_cancel() {
        assert_eq!(sign(&[1e-30, 1.0, -1.0]), Sign::Positive);
        assert_eq!(sign(&[-3e-30, 1.0, -1.0, 2e-30]), Sign::Negative);
        assert_eq!(sign(&[1.0, 2.0, -3.0]), Sign::Zero);
    }

    #[test]
    fn so_is_the_value() {
        assert_eq!(value(&[1e-30, 1.0, -1.0]), 1e-30);
    }
}
