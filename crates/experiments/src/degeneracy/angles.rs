//! Related polynomials, after the paper's test 6: the angles at which a turning vertex meets a line.
//!
//! With s the tangent of half the angle, one contact is a quadratic in s. Each polynomial here is
//! the product of two contacts from a small pool, multiplied out, so that many roots are equal.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::rc::Rc;

use delone_constructions::{Context, Real, Sign};
use delone_workloads::Random;

use super::Outcome;

pub struct Polynomial {
    coefficients: Vec<Real>,
    pub roots: Vec<Real>,
}

impl Polynomial {
    pub fn product(context: &Context, p: &[Real; 3], q: &[Real; 3]) -> Outcome<Self> {
        let mut coefficients = vec![Real::from(0); 5];
        for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
            coefficients[i + j] = &coefficients[i + j] + &p[i] * &q[j];
        }
        Ok(Self { roots: context.roots(&coefficients)?, coefficients })
    }

    pub fn at(&self, x: &Real) -> Real {
        self.coefficients.iter().rev().fold(Real::from(0), |value, next| value * x + next)
    }
}

/// A vertex at 1 to 2 from the pivot and a line within 0.9 of it, so that there are two roots.
pub fn contact(context: &Context, random: &mut Random) -> Outcome<[Real; 3]> {
    let (radius, [x, y], [a, b]) = (1.0 + random.unit(), random.direction(), random.direction());
    let inputs = [radius * x, radius * y, a, b, 1.8 * random.unit() - 0.9];
    let [x, y, a, b, c] = inputs.map(|input| context.perturb(input));
    let (x, y, a, b, c) = (x?, y?, a?, b?, c?);
    let along = &a * &x + &b * &y;
    Ok([&along - &c, Real::from(2) * (b * x - a * y), -(along + c)])
}

/// The cross product of the unit vectors at two angles, but for a positive factor.
pub fn cross(s: &Real, t: &Real) -> Real {
    let one = Real::from(1);
    (&one - s * s) * t - s * (one - t * t)
}

/// A polynomial, and which of its roots.
type Angle = (Rc<Polynomial>, usize);
pub type Order = fn(&Context, &Angle, &Angle) -> Outcome<Ordering>;

/// Test 6a: t is s if it is a root of the polynomial of s, and none of its other roots.
pub fn by_substitution(context: &Context, (f, i): &Angle, (g, j): &Angle) -> Outcome<Ordering> {
    let (s, t) = (&f.roots[*i], &g.roots[*j]);
    let are_apart = s.bounds().zip(t.bounds()).is_some_and(|(s, t)| s[1] < t[0] || t[1] < s[0]);
    let mut are_equal = !are_apart && context.sign(&f.at(t))? == Sign::Zero;
    for other in (0..f.roots.len()).filter(|other| other != i) {
        are_equal = are_equal && context.compare(&f.roots[other], t)?.is_ne();
    }
    if are_equal { Ok(Ordering::Equal) } else { context.compare(s, t) }
}

/// Test 6b: by half-plane, and then by the cross product.
pub fn by_cross_product(context: &Context, (f, i): &Angle, (g, j): &Angle) -> Outcome<Ordering> {
    let (s, t) = (&f.roots[*i], &g.roots[*j]);
    match context.sign(s)?.cmp(&context.sign(t)?) {
        Ordering::Equal => Ok(Sign::Zero.cmp(&context.sign(&cross(s, t))?)),
        order => Ok(order),
    }
}

/// Sorts about `count` angles. True if they come out in order, two for each contact in use.
pub fn sort(context: &Context, seed: u64, count: usize, order: Order) -> Outcome<bool> {
    let random = &mut Random::new(seed);
    let pool = (0..count / 12).map(|_| contact(context, random)).collect::<Outcome<Vec<_>>>()?;
    let (mut angles, mut used) = (Vec::new(), BTreeSet::new());
    for _ in 0..count / 4 {
        let first = random.below(pool.len());
        let second = (first + 1 + random.below(pool.len() - 1)) % pool.len();
        used.extend([first, second]);
        let polynomial = Rc::new(Polynomial::product(context, &pool[first], &pool[second])?);
        angles.extend((0..polynomial.roots.len()).map(|root| (polynomial.clone(), root)));
    }
    random.shuffle(&mut angles);
    let mut distinct = Vec::new();
    quicksort(context, angles, order, &mut distinct)?;
    let bounds = |(polynomial, root): &Angle| polynomial.roots[*root].bounds();
    Ok(distinct.len() == 2 * used.len() && distinct.iter().map(bounds).is_sorted())
}

/// Appends one of each class of equal angles. The standard sorts cannot stop at an error.
fn quicksort(
    context: &Context,
    mut angles: Vec<Angle>,
    order: Order,
    distinct: &mut Vec<Angle>,
) -> Outcome<()> {
    let Some(pivot) = angles.pop() else { return Ok(()) };
    let (mut before, mut after) = (Vec::new(), Vec::new());
    for angle in angles {
        match order(context, &angle, &pivot)? {
            Ordering::Less => before.push(angle),
            Ordering::Equal => {}
            Ordering::Greater => after.push(angle),
        }
    }
    quicksort(context, before, order, distinct)?;
    distinct.push(pivot);
    quicksort(context, after, order, distinct)
}
