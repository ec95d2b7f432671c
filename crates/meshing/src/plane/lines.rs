//! Finding the segments that overlap along one line.

use std::cmp::Ordering;

use delone_control::tasks;
use delone_predicates::{Sign, orient2d};

use super::geometry::{Point, turn};

/// A segment of some length, with its ends in lexicographic order.
#[derive(Clone, Copy)]
pub(super) struct Span<T> {
    pub ends: [Point; 2],
    pub item: T,
}

impl<T> Span<T> {
    pub fn new([a, b]: [Point; 2], item: T) -> Option<Self> {
        (a != b).then_some(Self { ends: if a < b { [a, b] } else { [b, a] }, item })
    }

    /// By direction, and then from right to left.
    fn compare_lines(&self, Self { ends: [c, d], .. }: &Self) -> Ordering {
        let [a, b] = self.ends;
        turn(a, b, *c, *d).cmp(&Sign::Zero).then_with(|| Sign::Zero.cmp(&orient2d(a, b, *c)))
    }
}

/// Sorts `spans`, and parts them into runs along a line, in which each overlaps one before it.
pub(super) fn overlapping<T: Send>(spans: &mut [Span<T>]) -> impl Iterator<Item = &[Span<T>]> {
    let along = |a: &Span<T>, b: &Span<T>| a.ends.partial_cmp(&b.ends).unwrap_or(Ordering::Equal);
    tasks::sort_by(spans, |a, b| a.compare_lines(b).then_with(|| along(a, b)));
    let mut rest = &*spans;
    std::iter::from_fn(move || {
        let (first, mut len) = (rest.first()?, 1);
        let mut end = first.ends[1];
        while let Some(next) = rest.get(len)
            && next.ends[0] < end
            && first.compare_lines(next).is_eq()
        {
            (end, len) = (if next.ends[1] > end { next.ends[1] } else { end }, len + 1);
        }
        rest.split_off(..len)
    })
}
