//! A longitude and a latitude as a rational point on the unit sphere, and the signs of such points.
//!
//! Rounded sines would leave the sphere, and merge close places. So the tangent of each half angle is
//! taken as an exact, rising, piecewise linear function of the degrees, and the rest is rational in that.
//! Places on one parallel or meridian are exactly on one circle.

use std::array::from_fn;

use delone_exact::vector::{cofactors, determinant, dot as exact_dot};
use delone_exact::{Dyadic, Number, Rounding, Twofold, power_of_two};
use delone_predicates::Sign;

use crate::vector::{Vector, add, cross, dot, largest, unit};

/// The linear pieces in a degree. With more, rounding would bend them; with fewer, they would stray.
const PIECES: f64 = power_of_two(24);
/// A [`Place::step`] is within 2^-51 of its [`size`], which is at least this.
const FLOOR: f64 = power_of_two(-40);
/// More than the error of a determinant or product of steps, over the product of their sizes.
pub const ERROR: f64 = power_of_two(-45);

#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// Equal for equal places: the longitude is above -180 and at most 180, and 0 at a pole.
    pub degrees: [f64; 2],
    /// The point is within 2^-94 of their sum.
    pub high: Vector,
    low: Vector,
}

#[inline(always)]
pub fn size(step: Vector) -> f64 {
    largest(step) + FLOOR
}

/// The cosine and the sine of an angle of at most 180°, over a common positive denominator.
pub fn turn<T: Number>(degrees: f64) -> [T; 3] {
    let is_obtuse = degrees.abs() > 90.0;
    let steps = if is_obtuse { 180.0 - degrees.abs() } else { degrees.abs() } * PIECES;
    let at = |steps: f64| match steps < 90.0 * PIECES {
        true => libm::tan((steps / PIECES / 2.0).to_radians()),
        false => 1.0,
    };
    let (start, end) = (at(steps.floor()), at(steps.floor() + 1.0));
    let tangent = T::of(start).plus(&T::difference(end, start).times(&T::of(steps.fract())));
    let (square, one) = (tangent.times(&tangent), T::of(1.0));
    let (cosine, sine) = (one.minus(&square), tangent.doubled());
    [
        if is_obtuse { cosine.negated() } else { cosine },
        if degrees < 0.0 { sine.negated() } else { sine },
        one.plus(&square),
    ]
}

/// A point, as numerators and their positive denominator.
fn point<T: Number>(degrees: [f64; 2]) -> ([T; 3], T) {
    let [[cosine, sine, around], [width, height, up]] = degrees.map(turn::<T>);
    ([width.times(&cosine), width.times(&sine), height.times(&around)], around.times(&up))
}

/// The unit vector along an exact one.
fn direction(vector: [Dyadic; 3]) -> Vector {
    let sizes = vector.iter().filter(|x| x.sign() != Sign::Zero).map(Rounding::magnitude);
    let places = -sizes.max().unwrap_or(0);
    unit(vector.map(|x| x.shifted(places).nearest()))
}

impl Place {
    /// That of the sphere. It is no place, but has a [`side`].
    pub const CENTER: Self = Self { degrees: [f64::NAN; 2], high: [0.0; 3], low: [0.0; 3] };

    pub fn holds([longitude, latitude]: [f64; 2]) -> bool {
        longitude.abs() <= 360.0 && latitude.abs() <= 90.0
    }

    /// Of degrees that it [`holds`](Self::holds).
    pub fn new([longitude, latitude]: [f64; 2]) -> Self {
        let turns = f64::from(longitude > 180.0) - f64::from(longitude <= -180.0);
        let longitude = if latitude.abs() == 90.0 { 0.0 } else { longitude - 360.0 * turns };
        let degrees = [longitude + 0.0, latitude + 0.0];
        let (above, below) = point::<Twofold>(degrees);
        let parts = above.map(|x| x.over(&below).parts());
        Self { degrees, high: parts.map(|it| it.0), low: parts.map(|it| it.1) }
    }

    pub fn exact(&self) -> ([Dyadic; 3], Dyadic) {
        match self.degrees[0].is_nan() {
            true => ([0.0; 3].map(Dyadic::of), Dyadic::of(1.0)),
            false => point(self.degrees),
        }
    }

    #[inline(always)]
    pub fn step(&self, to: &Self) -> Vector {
        add(add(to.high, -1.0, self.high), 1.0, add(to.low, -1.0, self.low))
    }

    /// The steps to `others`, each times a positive number.
    fn exact_steps<const K: usize>(&self, others: [&Self; K]) -> [[Dyadic; 3]; K] {
        let (own, below) = self.exact();
        others
            .map(Self::exact)
            .map(|(to, over)| from_fn(|k| &(&to[k] * &below) - &(&own[k] * &over)))
    }

    /// The unit vector of the step to another place.
    pub fn toward(&self, other: &Self) -> Vector {
        let step = self.step(other);
        if largest(step) > FLOOR {
            return unit(step);
        }
        let [step] = self.exact_steps([other]);
        direction(step)
    }

    /// Whether `a` is strictly nearer than `b`.
    pub fn is_nearer_to(&self, a: &Self, b: &Self) -> bool {
        let (sum, apart) = (add(self.step(a), 1.0, self.step(b)), a.step(b));
        let (gain, reach) = (dot(sum, apart), size(self.step(a)) + size(self.step(b)));
        if gain.abs() > ERROR * reach * size(apart) {
            return gain > 0.0;
        }
        let [back] = b.exact_steps([a]);
        exact_dot(&self.exact().0, &back).sign() == Sign::Positive
    }
}

/// det(b − a, c − a, d − a) and a bound on its error.
#[inline(always)]
pub fn volume([a, b, c, d]: [&Place; 4]) -> (f64, f64) {
    let [u, v, w] = [a.step(b), a.step(c), a.step(d)];
    (dot(cross(u, v), w), ERROR * size(u) * size(v) * size(w))
}

/// Positive where the last is inside the circle around which the others run counter-clockwise.
#[inline]
pub fn side(places: [&Place; 4]) -> Sign {
    let (value, error) = volume(places);
    if value.abs() > error { Sign::of(value) } else { exact_side(places) }
}

#[cold]
fn exact_side(places @ [a, b, c, d]: [&Place; 4]) -> Sign {
    // A graticule is full of these: four on one line of it, or at the corners of a field.
    let values = |axis: usize| {
        let all = places.map(|it| it.degrees[axis]);
        (0..4).filter(|&k| !all[..k].contains(&all[k])).count()
    };
    if !d.degrees[0].is_nan() && matches!([values(0), values(1)], [1, _] | [_, 1] | [2, 2]) {
        return Sign::Zero;
    }
    determinant(a.exact_steps([b, c, d]).each_ref()).sign()
}

/// The middle of the circle around which three places run counter-clockwise.
pub fn middle(corners: [&Place; 3]) -> Vector {
    let steps: [_; 3] = from_fn(|k| corners[k].step(corners[(k + 1) % 3]));
    let longest =
        (0..3).max_by(|&j, &k| largest(steps[j]).total_cmp(&largest(steps[k]))).unwrap_or(0);
    let [u, v] = [1, 2].map(|k| steps[(longest + k) % 3]);
    let normal = cross(u, v);
    if largest(normal) > power_of_two(-8) * size(u) * size(v) {
        return unit(normal);
    }
    let [u, v] = corners[0].exact_steps([corners[1], corners[2]]);
    direction(cofactors([&u, &u, &v], 0))
}

/// The shares of a triangle's corners in the direction of a place within it.
pub fn shares(corners: [&Place; 3], within: &Place) -> [f64; 3] {
    let opposite = |k: usize| [corners[(k + 1) % 3], corners[(k + 2) % 3]];
    let parts: [_; 3] =
        from_fn(|k| volume([within, opposite(k)[1], opposite(k)[0], &Place::CENTER]));
    let (sum, error) =
        parts.iter().fold((0.0, 0.0), |all, it| (all.0 + it.0.max(0.0), all.1 + it.1));
    if sum > power_of_two(36) * error {
        return parts.map(|it| it.0.max(0.0) / sum);
    }
    let (at, corners) = (within.exact().0, corners.map(Place::exact));
    let part = |k: usize| {
        &determinant([&at, &corners[(k + 1) % 3].0, &corners[(k + 2) % 3].0]) * &corners[k].1
    };
    let parts: [_; 3] = from_fn(part);
    let sum = &(&parts[0] + &parts[1]) + &parts[2];
    parts.map(|part| part.over(&sum))
}

#[cfg(test)]
mod tests {
    use delone_workloads::Random;

    use super::*;

    #[test]
    fn the_filter_and_the_shortcuts_agree_with_exact_numbers() {
        let (mut random, mut counts) = (Random::new(1), [0; 3]);
        for case in 0..3000 {
            let [x, y]: [f64; 2] = random.in_unit_box();
            let middle =
                [[x * 300.0 - 150.0, y * 140.0 - 70.0], [0.0, 0.0], [180.0, 80.0]][case % 3];
            let spacing = power_of_two(-(random.below(60) as i32));
            let places =
                [(); 4].map(|()| Place::new(middle.map(|x| x + spacing * random.below(4) as f64)));
            let all @ [a, b, c, d] = places.each_ref();
            let exact = determinant(a.exact_steps([b, c, d]).each_ref()).sign();
            assert_eq!(side(all), exact, "{places:?}");
            let (value, error) = volume(all);
            counts[usize::from(value.abs() <= error) + usize::from(exact == Sign::Zero)] += 1;
            let (above, below) = a.exact();
            assert_eq!(exact_dot(&above, &above), &below * &below);
            let [east, north] = a.degrees.map(f64::to_radians);
            let usual = [north.cos() * east.cos(), north.cos() * east.sin(), north.sin()];
            assert!(largest(add(usual, -1.0, a.high)) < 1e-15);
        }
        assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
    }
}
