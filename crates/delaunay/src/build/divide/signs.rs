//! The predicates of one merge.
//!
//! All its points lie in one box, so one error bound serves all its calls, and the filter costs a
//! comparison more than the bare determinant.

use delone_predicates::Sign;
use delone_predicates::extent::{incircle, orient2d};

use super::block::{Block, End};
use crate::build::oracle::{self, Oracle};
use crate::build::simd::Unit;
use crate::site::Site;
use crate::stats::{Question, Tally};

pub(super) struct Signs<'a, U, T> {
    oracle: &'a dyn Oracle<2, 3>,
    unit: U,
    tally: &'a mut T,
    orientation_bound: f64,
    circle_bound: f64,
}

impl<'a, U: Unit, T: Tally> Signs<'a, U, T> {
    /// For points whose coordinates differ by at most `extent`.
    #[inline(always)]
    pub fn new(oracle: &'a dyn Oracle<2, 3>, unit: U, tally: &'a mut T, extent: f64) -> Self {
        let orientation_bound = U::value(orient2d::bound(unit.one(extent)));
        let circle_bound = U::value(incircle::bound(unit.one(extent)));
        Self { oracle, unit, tally, orientation_bound, circle_bound }
    }

    /// Whether the points run counter-clockwise; `None` on a line.
    #[inline(always)]
    pub fn turn(&mut self, block: &Block, [a, b, c]: [End; 3]) -> Option<bool> {
        if U::FILTERS {
            let value = U::value(orient2d::value(&[self.lift(a), self.lift(b), self.lift(c)]));
            if value.abs() > self.orientation_bound {
                self.tally.filtered(Question::Orientation, 1);
                return Some(value > 0.0);
            }
        }
        let (a, b, c) = (block.site(a.vertex), block.site(b.vertex), block.site(c.vertex));
        let sign = ask_orientation(self.oracle, a, b, c, self.tally);
        (sign != Sign::Zero).then_some(sign == Sign::Positive)
    }

    /// Whether `c` is strictly left of the line from `a` to `b`.
    #[inline(always)]
    pub fn is_left(&mut self, block: &Block, [a, b, c]: [End; 3]) -> bool {
        self.turn(block, [a, b, c]) == Some(true)
    }

    /// Whether `d` is inside the counter-clockwise circle abc, with ties broken.
    #[inline(always)]
    pub fn encloses(&mut self, block: &Block, [a, b, c, d]: [End; 4]) -> bool {
        if U::FILTERS {
            let points = [self.lift(a), self.lift(b), self.lift(c), self.lift(d)];
            let value = U::value(incircle::value(&points));
            if value.abs() > self.circle_bound {
                self.tally.filtered(Question::InSphere, 1);
                return value > 0.0;
            }
            // Along a curve, points are far closer than their merge's box is wide.
            let (value, bound) = incircle::column_filter(&points);
            if U::value(value).abs() > U::value(bound) {
                self.tally.filtered(Question::InSphere, 1);
                return U::value(value) > 0.0;
            }
        }
        let (a, b, c) = (block.site(a.vertex), block.site(b.vertex), block.site(c.vertex));
        ask_encloses(self.oracle, a, b, c, block.site(d.vertex), self.tally)
    }

    #[inline(always)]
    fn lift(&self, end: End) -> [U::One; 2] {
        [self.unit.one(end.at[0]), self.unit.one(end.at[1])]
    }
}

#[cold]
#[inline(never)]
fn ask_orientation(
    oracle: &dyn Oracle<2, 3>,
    a: &Site<2>,
    b: &Site<2>,
    c: &Site<2>,
    tally: &mut impl Tally,
) -> Sign {
    oracle::orientation(oracle, &[a, b, c], tally)
}

#[cold]
#[inline(never)]
fn ask_encloses(
    oracle: &dyn Oracle<2, 3>,
    a: &Site<2>,
    b: &Site<2>,
    c: &Site<2>,
    d: &Site<2>,
    tally: &mut impl Tally,
) -> bool {
    oracle::encloses(oracle, &[a, b, c], d, tally)
}
