//! The angle under which a point sees an edge, from which the tests of a merge follow.
//!
//! With a and b the offsets from the point to the edge's ends, a×b and a·b are the sine and the cosine of
//! that angle, times L = |a||b|. The point is left of the edge if the sine is positive. Another point is
//! inside its circle if the sine of the difference of their angles is positive. So each candidate is
//! measured once, for all its tests.
//!
//! Let u = 2⁻⁵³. Either term of a×b or a·b is rounded four times, counting the offsets, and by Cauchy and
//! Schwarz their magnitudes add up to at most L. So both are off by 4uL, and the *size* s = |a×b| + |a·b| is
//! at least L, but for higher orders. The sine of a difference is then off by 8uss′, and by uss′ for its
//! own products. A floor under the size covers underflow. Whatever overflows makes the bound do so too.

use delone_predicates::Lanes;

use crate::build::simd::{ROUNDING, Unit, two_to};

#[derive(Clone, Copy)]
pub(super) struct Angle<U: Unit> {
    sine: U::One,
    cosine: U::One,
    size: U::One,
}

impl<U: Unit> Angle<U> {
    #[inline(always)]
    pub fn new(unit: U, [from, to]: [[f64; 2]; 2], at: [f64; 2]) -> Self {
        let a = [unit.one(from[0] - at[0]), unit.one(from[1] - at[1])];
        let b = [unit.one(to[0] - at[0]), unit.one(to[1] - at[1])];
        let (sine, cosine) = (a[0].mul_sub(b[1], a[1] * b[0]), a[0].mul_add(b[0], a[1] * b[1]));
        Self { sine, cosine, size: sine.abs() + (cosine.abs() + unit.one(two_to(-450))) }
    }

    /// Positive if the point is left of the edge, where its magnitude is above the second.
    #[inline(always)]
    pub fn side(self) -> (f64, f64) {
        (U::value(self.sine), U::value(self.size) * (5.0 * ROUNDING))
    }

    /// The same for whether `other` is inside the circle of the edge and this point, which is left of it.
    #[inline(always)]
    pub fn circle(self, other: Self) -> (f64, f64) {
        let value = self.cosine.mul_sub(other.sine, self.sine * other.cosine);
        (U::value(value), U::value(self.size * other.size) * (10.0 * ROUNDING))
    }
}

#[cfg(test)]
mod tests {
    use delone_predicates::{Sign, incircle, orient2d};
    use delone_workloads::Random;

    use super::*;
    use crate::build::cases::{near_a_sphere, on_each_unit};

    /// Checks both tests, and returns which decided.
    fn decided<U: Unit>(unit: U, points @ [a, b, c, d]: [[f64; 2]; 4]) -> [u32; 2] {
        let [third, fourth] = [c, d].map(|at| Angle::new(unit, [a, b], at));
        let tests =
            [(third.side(), orient2d(a, b, c)), (third.circle(fourth), incircle(a, b, c, d))];
        tests.map(|((value, bound), right)| {
            let is_certain = value.abs() > bound;
            assert!(!is_certain || Sign::of(value) == right, "{points:?}");
            u32::from(is_certain)
        })
    }

    fn check(unit: impl Unit) {
        let random = &mut Random::new(1);
        let mut totals = |make: &dyn Fn(&mut Random) -> [[f64; 2]; 4]| {
            let each = (0..30_000).map(|_| decided(unit, make(random)));
            each.fold([0; 2], |sum, [side, circle]| [sum[0] + side, sum[1] + circle])
        };
        assert!((3000..27_000).contains(&totals(&near_a_sphere::<2, 4>)[1]));
        let near_a_line = |random: &mut Random| {
            let (origin, way): ([f64; 2], [f64; 2]) = (random.in_unit_box(), random.direction());
            [(); 4].map(|()| {
                let (along, aside) = (random.normal(), two_to(-45 - random.below(12) as i64));
                [0, 1].map(|k| origin[k] + along * way[k] + aside * random.normal())
            })
        };
        assert!((3000..29_000).contains(&totals(&near_a_line)[0]));
        let at_any_scale = |random: &mut Random| {
            let scale = two_to(random.below(2000) as i64 - 1010);
            let points =
                if random.below(2) == 0 { near_a_line(random) } else { near_a_sphere(random) };
            points.map(|point| point.map(|x| x * scale))
        };
        assert!(totals(&at_any_scale).iter().all(|&count| count > 500));
    }

    #[test]
    fn each_test_is_right_where_it_is_certain() {
        on_each_unit!(unit => check(unit));
    }
}
