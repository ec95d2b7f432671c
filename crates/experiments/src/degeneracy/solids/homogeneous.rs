//! The same points as four long integers each, with no greatest common divisor ever taken.
//!
//! This is the other exact method that a program might use, and it shares no arithmetic with the lazy
//! numbers. A point is computed when a question first needs it, by a formula of the least degree.

use std::array::from_fn;
use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

use dashu_int::IBig;
use delone_exact::vector::dot;
use delone_exact::{Dyadic, Number, number_by_operators};
use delone_predicates::Sign;

use super::space::{Id, Question, Recipe};

/// An integer times a power of two. Unlike [`Dyadic`], it multiplies long numbers in less than
/// quadratic time.
#[derive(Clone, Default)]
struct Long(IBig, i64);

/// x, y, z and a positive divisor.
type Point = [Long; 4];

pub struct Homogeneous<'a> {
    recipes: &'a [Recipe],
    points: Vec<Option<Rc<Point>>>,
}

impl<'a> Homogeneous<'a> {
    pub fn new(recipes: &'a [Recipe]) -> Self {
        Self { recipes, points: vec![None; recipes.len()] }
    }

    pub fn answer(&mut self, question: Question) -> Sign {
        let value = match question {
            Question::Order(axis, pair) => {
                let [a, b] = self.points(pair);
                &(&a[axis] * &b[3]) - &(&b[axis] * &a[3])
            }
            Question::Orient3d([a, b, c, d]) => -&dot(&self.plane([a, b, c]), &self.point(d)),
            Question::Insphere(ids) => {
                let [rows @ .., last] = self.points(ids).map(|point| lifted(&point));
                dot(&normal(&rows), &last)
            }
        };
        value.sign()
    }

    fn points<const N: usize>(&mut self, ids: [Id; N]) -> [Rc<Point>; N] {
        ids.map(|id| self.point(id))
    }

    fn plane(&mut self, corners: [Id; 3]) -> [Long; 4] {
        normal(&self.points(corners).map(|corner| (*corner).clone()))
    }

    fn point(&mut self, id: Id) -> Rc<Point> {
        if let Some(point) = &self.points[id as usize] {
            return point.clone();
        }
        let mut point = match self.recipes[id as usize] {
            Recipe::Given([x, y, z]) => [x, y, z, 1.0].map(Long::of),
            Recipe::Sum(pair) => {
                let [a, b] = self.points(pair);
                weighted(&[(Long::of(1.0), &a), (Long::of(1.0), &b)])
            }
            Recipe::Blend(base, shares) => {
                let ([a, b, c], [u, v]) = (self.points(base), shares.map(Long::of));
                weighted(&[(&(&Long::of(1.0) - &u) - &v, &a), (u, &b), (v, &c)])
            }
            Recipe::Crossing(line, plane) => {
                let ([p, q], plane) = (self.points(line), self.plane(plane));
                let [of_p, of_q] = [&p, &q].map(|end| dot(&plane, end));
                from_fn(|k| &(&q[k] * &of_p) - &(&p[k] * &of_q))
            }
            Recipe::Circle(corners) => {
                let [a, b, c] = self.points(corners).map(|point| lifted(&point));
                // The sphere through them whose center is in their plane.
                let [x, y, z, w] = self.plane(corners);
                center([a, b, c, [x, y, z, -&w.doubled(), Long::default()]])
            }
            Recipe::Sphere(corners) => center(self.points(corners).map(|point| lifted(&point))),
        };
        if point[3].sign() == Sign::Negative {
            point = point.map(|x| -&x);
        }
        self.points[id as usize].insert(Rc::new(point)).clone()
    }
}

/// The sum of some points, each times its weight.
fn weighted(terms: &[(Long, &Point)]) -> Point {
    terms.iter().fold([0.0, 0.0, 0.0, 1.0].map(Long::of), |sum, (weight, point)| {
        let scale = weight * &sum[3];
        from_fn(|k| match k {
            3 => &sum[3] * &point[3],
            _ => &(&sum[k] * &point[3]) + &(&point[k] * &scale),
        })
    })
}

/// x, y, z, x² + y² + z² and 1, each times the squared divisor.
fn lifted([x, y, z, w]: &Point) -> [Long; 5] {
    [x * w, y * w, z * w, &(&(x * x) + &(y * y)) + &(z * z), w * w]
}

fn center(rows: [[Long; 5]; 4]) -> Point {
    let [x, y, z, square, _] = normal(&rows);
    [x, y, z, -&square.doubled()]
}

/// The cofactors of a first row above N − 1 others. Each minor is computed once.
fn normal<const N: usize>(rows: &[[Long; N]]) -> [Long; N] {
    let (mut minors, all) = (vec![Long::default(); 1 << N], (1_usize << N) - 1);
    for columns in 1..all {
        let row = &rows[rows.len() - columns.count_ones() as usize];
        let members = (0..N).filter(|column| columns >> column & 1 == 1);
        minors[columns] =
            members.rev().fold(Long::default(), |rest, column| match columns ^ 1 << column {
                0 => row[column].clone(),
                others => &(&row[column] * &minors[others]) - &rest,
            });
    }
    from_fn(|column| {
        let minor = std::mem::take(&mut minors[all ^ 1 << column]);
        if column % 2 == 0 { minor } else { Long(-minor.0, minor.1) }
    })
}

impl Long {
    fn of_double(value: f64) -> Self {
        let exact = Dyadic::of(value);
        let (limbs, exponent) = exact.limbs();
        let size = limbs.iter().rev().fold(IBig::ZERO, |size, &limb| (size << 64) + limb);
        let zeros = size.trailing_zeros().unwrap_or(0);
        let odd = size >> zeros;
        Self(if value < 0.0 { -odd } else { odd }, exponent + zeros as i64)
    }

    fn sign(&self) -> Sign {
        Sign::of_ordering(self.0.cmp(&IBig::ZERO))
    }

    /// `operation` on the two integers, once they have the same power of two.
    fn aligned(&self, other: &Self, operation: impl Fn(&IBig, &IBig) -> IBig) -> Self {
        match self.1 - other.1 {
            _ if self.0.is_zero() => Self(operation(&self.0, &other.0), other.1),
            gap if gap == 0 || other.0.is_zero() => Self(operation(&self.0, &other.0), self.1),
            gap @ 1.. => Self(operation(&(&self.0 << gap as usize), &other.0), other.1),
            gap => Self(operation(&self.0, &(&other.0 << -gap as usize)), self.1),
        }
    }
}

impl Add for &Long {
    type Output = Long;

    fn add(self, other: Self) -> Long {
        self.aligned(other, |a, b| a + b)
    }
}

impl Sub for &Long {
    type Output = Long;

    fn sub(self, other: Self) -> Long {
        self.aligned(other, |a, b| a - b)
    }
}

impl Mul for &Long {
    type Output = Long;

    fn mul(self, other: Self) -> Long {
        Long(&self.0 * &other.0, self.1 + other.1)
    }
}

impl Neg for &Long {
    type Output = Long;

    fn neg(self) -> Long {
        Long(-&self.0, self.1)
    }
}

number_by_operators!(Long, Long::of_double);
