//! The oracle for points that are not doubles, such as exact intersections.
//!
//! Each coordinate is replaced by its rank among all the points'. Ranks compare as the coordinates
//! do, so cuts, the merging of equal points and the breaking of ties run on them unchanged.

use std::cmp::Ordering;

use delone_control::{CHUNK, tasks};
use delone_predicates::{Decision, Sign};

use super::signs::Oracle;
use crate::site::Site;

/// Points in the plane, numbered from 0, that are known only through exact predicates.
///
/// Answers that contradict each other give [`Error::Inconsistent`](crate::Error::Inconsistent) or a
/// wrong mesh, never a hang.
#[allow(clippy::len_without_is_empty)]
pub trait PointSet2: Sync {
    /// The number of points.
    fn len(&self) -> usize;
    /// Compares the x (`axis` 0) or y coordinates of two points.
    fn compare(&self, axis: usize, a: u32, b: u32) -> Ordering;
    /// As [`orient2d`](crate::predicates::orient2d).
    fn orient2d(&self, points: [u32; 3]) -> Sign;
    /// As [`incircle`](crate::predicates::incircle).
    fn incircle(&self, points: [u32; 4]) -> Sign;
}

/// [`PointSet2`] for points in space.
#[allow(clippy::len_without_is_empty)]
pub trait PointSet3: Sync {
    /// The number of points.
    fn len(&self) -> usize;
    /// Compares the x (`axis` 0), y or z coordinates of two points.
    fn compare(&self, axis: usize, a: u32, b: u32) -> Ordering;
    /// Whether three points lie on one line.
    fn collinear(&self, points: [u32; 3]) -> bool;
    /// As [`orient3d`](crate::predicates::orient3d).
    fn orient3d(&self, points: [u32; 4]) -> Sign;
    /// As [`insphere`](crate::predicates::insphere).
    fn insphere(&self, points: [u32; 5]) -> Sign;
}

pub(crate) struct Set<'a, S: ?Sized>(pub &'a S);

impl<S: PointSet2 + ?Sized> Oracle<2, 3> for Set<'_, S> {
    fn orientation(&self, cell: &[&Site<2>; 3]) -> Decision {
        Decision { sign: self.0.orient2d(cell.map(|site| site.index)), stage: 0 }
    }

    fn in_sphere(&self, &[a, b, c]: &[&Site<2>; 3], point: &Site<2>) -> Decision {
        Decision { sign: self.0.incircle([a, b, c, point].map(|site| site.index)), stage: 0 }
    }

    fn collinear(&self, points: [&Site<2>; 3]) -> bool {
        self.orientation(&points).sign == Sign::Zero
    }
}

impl<S: PointSet3 + ?Sized> Oracle<3, 4> for Set<'_, S> {
    fn orientation(&self, cell: &[&Site<3>; 4]) -> Decision {
        Decision { sign: -self.0.orient3d(cell.map(|site| site.index)), stage: 0 }
    }

    fn in_sphere(&self, &[a, b, c, d]: &[&Site<3>; 4], point: &Site<3>) -> Decision {
        Decision { sign: -self.0.insphere([a, b, c, d, point].map(|site| site.index)), stage: 0 }
    }

    fn collinear(&self, points: [&Site<3>; 3]) -> bool {
        self.0.collinear(points.map(|site| site.index))
    }
}

/// For each of `len` points, the rank of each coordinate. Equal coordinates share a rank.
pub(crate) fn ranks<const D: usize>(
    len: usize,
    compare: &(dyn Fn(usize, u32, u32) -> Ordering + Sync),
) -> Vec<[f64; D]> {
    let mut ranks = vec![[0.0; D]; len];
    let mut order: Vec<u32> = (0..len as u32).collect();
    (0..D).for_each(|axis| {
        merge_sort(&mut order, &|a, b| compare(axis, a, b).is_lt());
        let rises = tasks::map(tasks::ranges(len.saturating_sub(1), CHUNK), |pairs| {
            pairs.map(|k| compare(axis, order[k], order[k + 1]).is_ne()).collect::<Vec<_>>()
        });
        let rises = rises.into_iter().flatten();
        let mut rank = 0.0;
        for (&point, rises) in order.iter().skip(1).zip(rises) {
            rank += f64::from(rises);
            ranks[point as usize][axis] = rank;
        }
    });
    ranks
}

/// Unlike the standard sorts, it does not panic on an order that contradicts itself.
fn merge_sort(items: &mut [u32], is_less: &(dyn Fn(u32, u32) -> bool + Sync)) {
    let (half, is_long) = (items.len() / 2, items.len() > 4096);
    match items.split_at_mut(half) {
        ([], _) => return,
        (low, high) if is_long => {
            _ = tasks::join(|| merge_sort(low, is_less), || merge_sort(high, is_less))
        }
        (low, high) => [low, high].into_iter().for_each(|part| merge_sort(part, is_less)),
    }
    let (mut high, mut next) = (half, 0);
    #[allow(clippy::unnecessary_to_owned)] // The merge writes over them.
    for low in items[..half].to_vec() {
        while high < items.len() && is_less(items[high], low) {
            items[next] = items[high];
            (high, next) = (high + 1, next + 1);
        }
        items[next] = low;
        next += 1;
    }
}
