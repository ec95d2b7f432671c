//! Signs of exact copies from their rounded places, where rounding cannot have changed them.
//!
//! A step between rounded places is off by less than η = 2⁻⁵⁰ of the largest coordinate plus the
//! largest step. With M above every step, and M² above every difference of weights, a monomial of degree
//! k is then off by kηM^(k − 1), and by less than twice that with the roundings of its evaluation.

use std::array::from_fn;

use delone_exact::vector::{determinant, difference, dot};
use delone_exact::{HalfSpace, power_of_two};
use delone_predicates::Sign;

/// The sign of `value`, which has the `degree` in the `parts` of steps from `first`. The sizes of its
/// coefficients add up to `terms` or less.
#[inline(always)]
fn sure_sign<const D: usize>(
    value: f64,
    (degree, terms): (usize, f64),
    (first, parts): ([f64; D], impl Iterator<Item = f64>),
) -> Option<Sign> {
    let larger = |most: f64, x: f64| if x.abs() > most { x.abs() } else { most };
    let reach = parts.fold(0.0, larger);
    let blur = (first.into_iter().fold(0.0, larger) + reach) * power_of_two(-50);
    let bound = (1..degree).fold(2.0 * degree as f64 * terms * blur, |all, _| all * (reach + blur));
    let is_in_range = (power_of_two(-100)..power_of_two(100)).contains(&reach);
    (is_in_range && value.abs() > bound).then(|| Sign::of(value))
}

/// That of the `D + 1` places.
#[inline(always)]
pub(super) fn orientation<const D: usize>(place: impl Fn(usize) -> [f64; D]) -> Option<Sign> {
    let first = place(0);
    let steps: [[f64; D]; D] = from_fn(|k| difference(&place(k + 1), &first));
    sure_sign(determinant(steps.each_ref()), (D, 6.0), (first, steps.into_iter().flatten()))
}

/// Positive if the last of `D + 2` weighted places is inside the sphere of the others, which are upright.
#[inline(always)]
pub(super) fn in_sphere<const D: usize>(point: impl Fn(usize) -> ([f64; D], f64)) -> Option<Sign> {
    let (first, own) = point(0);
    let plane = |k: usize| HalfSpace::<f64, D>::bisector((first, own), point(k));
    let (planes, last) = (from_fn(|k| plane(k + 1)), plane(D + 1));
    let (center, scale) = HalfSpace::meet(&planes);
    let heaviest = (1..D + 2).fold(0.0, |most, k| (point(k).1 - own).abs().max(most)).sqrt();
    let steps = planes.iter().chain([&last]).flat_map(|it| it.normal.map(|x| x / 2.0));
    let depth = dot(&last.normal, &center) - last.offset * scale;
    // 24 products, each of a height with four terms and of three doubled steps.
    sure_sign(depth, (D + 2, 24.0 * 4.0 * 8.0), (first, steps.chain([heaviest])))
}

#[cfg(test)]
mod tests {
    use delone_topology::{Geometry, Weighted};
    use delone_workloads::Random;

    use super::*;

    /// Ties, and what rounding far from the origin has made of them and of near misses.
    #[test]
    fn a_sure_sign_is_that_of_the_places_before_rounding() {
        let (mut random, mut outcomes) = (Random::new(1), [0; 2]);
        for round in 0..40_000 {
            let nudge = power_of_two(-(random.below(50) as i32));
            let points: [([f64; 3], f64); 5] = from_fn(|_| {
                let at = from_fn(|_| random.below(2) as f64 * 0.7 + nudge * random.below(2) as f64);
                (at, (random.below(2) * (round % 2)) as f64 * nudge)
            });
            let far: [f64; 3] = random.in_unit_box().map(|x| x * power_of_two(round as i32 % 40));
            let rounded = points.map(|(at, weight)| (from_fn(|k| at[k] + far[k]), weight));
            let [a, b, c, d, e] = points;
            let turn = delone_topology::orientation(&[a.0, b.0, c.0, d.0]);
            let side = Geometry::<4>::in_sphere(Weighted(&[], Some(&[])), &[a, b, c, d], e);
            for (found, exact) in
                [(orientation::<3>(|k| rounded[k].0), turn), (in_sphere(|k| rounded[k]), side)]
            {
                assert!(found.is_none_or(|it| it == exact), "{points:?} {far:?}");
                outcomes[usize::from(found.is_some())] += 1;
            }
        }
        assert!(outcomes.iter().all(|&count| count > 10_000), "{outcomes:?}");
    }
}
