//! A stand-in for test 6: the angles at which a turning vertex meets a line.
//!
//! With s the tangent of half the angle, one contact is a quadratic in s. Each polynomial here is
//! the product of two contacts from a small pool, multiplied out, so that many roots are equal. One
//! contact in eight is another with its coefficients rounded, so that some roots only nearly are.

use std::cmp::Ordering;
use std::rc::Rc;

use delone_constructions::{Context, Error, Real, Sign};
use delone_workloads::Random;

use super::classes::classes;
use super::polynomial::{product, value};

pub struct Polynomial {
    coefficients: Vec<Real>,
    pub roots: Vec<Real>,
}

impl Polynomial {
    pub fn product(context: &Context, p: &[Real; 3], q: &[Real; 3]) -> Result<Self, Error> {
        let coefficients = product(p, q);
        Ok(Self { roots: context.roots(&coefficients)?, coefficients })
    }

    pub fn at(&self, x: &Real) -> Real {
        value(&self.coefficients, x)
    }
}

/// A vertex at 1 to 2 from the pivot and a line within 0.9 of it, so that there are two roots.
pub fn contact(context: &Context, random: &mut Random) -> Result<[Real; 3], Error> {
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
pub type Order = fn(&Context, &Angle, &Angle) -> Result<Ordering, Error>;

/// Test 6a: t is s if it is a root of the polynomial of s, and none of its other roots.
pub fn by_substitution(
    context: &Context,
    (f, i): &Angle,
    (g, j): &Angle,
) -> Result<Ordering, Error> {
    let (s, t) = (&f.roots[*i], &g.roots[*j]);
    let are_apart = s.bounds().zip(t.bounds()).is_some_and(|(s, t)| s[1] < t[0] || t[1] < s[0]);
    let mut are_equal = !are_apart && context.sign(&f.at(t))? == Sign::Zero;
    for other in (0..f.roots.len()).filter(|other| other != i) {
        are_equal = are_equal && context.compare(&f.roots[other], t)?.is_ne();
    }
    if are_equal { Ok(Ordering::Equal) } else { context.compare(s, t) }
}

/// Test 6b: by half-plane, and then by the cross product.
pub fn by_cross_product(
    context: &Context,
    (f, i): &Angle,
    (g, j): &Angle,
) -> Result<Ordering, Error> {
    let (s, t) = (&f.roots[*i], &g.roots[*j]);
    match context.sign(s)?.cmp(&context.sign(t)?) {
        Ordering::Equal => Ok(Sign::Zero.cmp(&context.sign(&cross(s, t))?)),
        order => Ok(order),
    }
}

/// Sorts about `count` angles into classes of equal ones. With them, whether there are two classes for
/// each contact.
pub fn sort(
    context: &Context,
    seed: u64,
    count: usize,
    order: Order,
) -> Result<(Vec<Vec<usize>>, bool), Error> {
    let (random, mut pool) = (&mut Random::new(seed), Vec::<[Real; 3]>::new());
    for index in 0..count / 12 {
        pool.push(match pool.last() {
            Some(last) if index % 8 == 1 => {
                let [a, b, c] = last.each_ref().map(|it| Real::input(context.round(it)?));
                [a?, b?, c?]
            }
            _ => contact(context, random)?,
        });
    }
    let mut angles = Vec::new();
    for index in 0..count / 4 {
        let first = index % pool.len();
        let second = (first + 2 + random.below(pool.len() - 3)) % pool.len();
        let polynomial = Rc::new(Polynomial::product(context, &pool[first], &pool[second])?);
        angles.extend((0..polynomial.roots.len()).map(|root| (polynomial.clone(), root)));
    }
    random.shuffle(&mut angles);
    let order = |a: usize, b: usize| order(context, &angles[a], &angles[b]);
    let sorted = classes((0..angles.len()).collect(), &order)?;
    let is_complete = sorted.len() == 2 * pool.len();
    Ok((sorted, is_complete))
}
