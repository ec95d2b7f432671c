//! Polynomials over expansions.
//!
//! Numbers lie one after another in a buffer, each behind its length, and nothing else stays
//! there. So a second evaluation can walk the results of the first in order.
//!
//! Sums use the linear algorithm: scaling does not always keep the form that the fast one needs.

use alloc::vec::Vec;

use crate::Arithmetic;
use crate::expansion::{linear_expansion_sum, scale_expansion, two_diff};

/// Enough for stage B of all but the sphere tests.
const INLINE: usize = 192;

/// Where the components of an expansion lie.
#[derive(Clone, Copy)]
pub(super) struct Span {
    start: usize,
    end: usize,
}

impl Span {
    const ZERO: Self = Self { start: 0, end: 0 };

    fn len(self) -> usize {
        self.end - self.start
    }
}

pub(super) struct Expansions {
    inline: [f64; INLINE],
    /// Takes over when `inline` is full.
    heap: Vec<f64>,
    used: usize,
}

impl Expansions {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { inline: [0.0; INLINE], heap: Vec::new(), used: 0 }
    }

    #[inline(always)]
    fn buffer(&self) -> &[f64] {
        if self.heap.is_empty() { &self.inline } else { &self.heap }
    }

    #[inline(always)]
    pub(super) fn components(&self, span: Span) -> &[f64] {
        &self.buffer()[span.start..span.end]
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        let mut larger = Vec::with_capacity(2 * needed);
        larger.extend_from_slice(&self.buffer()[..self.used]);
        larger.resize(2 * needed, 0.0);
        self.heap = larger;
    }

    /// Appends what `write` leaves at the start of its `room`. It is also given the earlier numbers.
    #[inline(always)]
    fn append(&mut self, room: usize, write: impl FnOnce(&[f64], &mut [f64]) -> usize) -> Span {
        let start = self.used + 1;
        if start + room > self.buffer().len() {
            self.grow(start + room);
        }
        let buffer = if self.heap.is_empty() { &mut self.inline[..] } else { &mut self.heap[..] };
        let (earlier, free) = buffer.split_at_mut(start);
        let length = write(earlier, &mut free[..room]);
        earlier[start - 1] = length as u32 as f64;
        self.used = start + length;
        Span { start, end: self.used }
    }

    /// The number that was appended after `span`.
    fn after(&self, span: Span) -> Span {
        let start = span.end + 1;
        Span { start, end: start + self.buffer()[span.end] as usize }
    }
}

impl Arithmetic for Expansions {
    type Number = Span;

    #[inline]
    fn number(&mut self, value: f64) -> Span {
        self.append(1, |_, room| {
            room[0] = value;
            usize::from(value != 0.0)
        })
    }

    #[inline(never)]
    fn add(&mut self, a: &Span, b: &Span) -> Span {
        self.append(a.len() + b.len(), |earlier, room| {
            linear_expansion_sum(&earlier[a.start..a.end], &earlier[b.start..b.end], room).len()
        })
    }

    #[inline(never)]
    fn mul(&mut self, a: &Span, b: &Span) -> Span {
        let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        let (scaled_length, most) = (2 * long.len(), 2 * long.len() * short.len());
        let room = if short.len() > 1 { 2 * most + scaled_length } else { most };
        self.append(room, |earlier, room| {
            let Some((&first, rest)) = earlier[short.start..short.end].split_first() else {
                return 0;
            };
            let long = &earlier[long.start..long.end];
            let (total, scratch) = room.split_at_mut(most);
            let mut length = scale_expansion(long, first, total).len();
            for &factor in rest {
                let (scaled, sum) = scratch.split_at_mut(scaled_length);
                let sum = linear_expansion_sum(
                    &total[..length],
                    scale_expansion(long, factor, scaled),
                    sum,
                );
                length = sum.len();
                total[..length].copy_from_slice(sum);
            }
            length
        })
    }

    #[inline(never)]
    fn neg(&mut self, a: &Span) -> Span {
        self.append(a.len(), |earlier, room| {
            room.iter_mut().zip(&earlier[a.start..a.end]).for_each(|(to, from)| *to = -from);
            a.len()
        })
    }

    #[inline(never)]
    fn difference(&mut self, a: f64, b: f64) -> Span {
        let (high, low) = two_diff(a, b);
        self.append(2, |_, room| {
            let below = usize::from(low != 0.0);
            room[0] = low;
            room[below] = high;
            below + usize::from(high != 0.0)
        })
    }
}

/// Stage D on top of stage B: a number is what B computed for it, and the exact remainder.
///
/// It must be driven through the same operations that filled `expansions`.
pub(super) struct Remainders<'a> {
    expansions: &'a mut Expansions,
    replayed: Span,
}

impl<'a> Remainders<'a> {
    pub(super) fn new(expansions: &'a mut Expansions) -> Self {
        Self { expansions, replayed: Span::ZERO }
    }

    fn replay(&mut self) -> Span {
        self.replayed = self.expansions.after(self.replayed);
        self.replayed
    }

    /// The next leaf, which B took without its `tail`.
    pub(super) fn leaf(&mut self, tail: f64) -> (Span, Span) {
        (self.replay(), self.expansions.number(tail))
    }

    fn plus(&mut self, a: Span, b: Span) -> Span {
        match (a.len(), b.len()) {
            (0, _) => b,
            (_, 0) => a,
            _ => self.expansions.add(&a, &b),
        }
    }
}

impl Arithmetic for Remainders<'_> {
    type Number = (Span, Span);

    fn number(&mut self, _: f64) -> (Span, Span) {
        (self.replay(), Span::ZERO)
    }

    #[inline(never)]
    fn add(&mut self, a: &(Span, Span), b: &(Span, Span)) -> (Span, Span) {
        (self.replay(), self.plus(a.1, b.1))
    }

    #[inline(never)]
    fn mul(&mut self, a: &(Span, Span), b: &(Span, Span)) -> (Span, Span) {
        let mut remainder = self.expansions.mul(&a.0, &b.1);
        if a.1.len() > 0 {
            let whole = self.plus(b.0, b.1);
            let other = self.expansions.mul(&a.1, &whole);
            remainder = self.plus(remainder, other);
        }
        (self.replay(), remainder)
    }

    #[inline(never)]
    fn neg(&mut self, a: &(Span, Span)) -> (Span, Span) {
        (self.replay(), self.expansions.neg(&a.1))
    }
}
