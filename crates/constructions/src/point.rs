//! Points with lazy coordinates, and the four predicates on them.
//!
//! The determinants are those of `delone-predicates`, evaluated first in intervals, with no
//! allocation, and only then as lazy numbers.

use std::marker::PhantomData;

use delone_exact::{Number, number_by_operators};
use delone_predicates::__private::{Array, Leaf};
use delone_predicates::polynomials::{Incircle, Insphere, Orient2d, Orient3d};
use delone_predicates::{Arithmetic, Polynomial, Sign};

use crate::interval::Interval;
use crate::{Context, Error, Real};

/// A point whose coordinates are [`Real`]s.
#[derive(Clone, Debug)]
pub struct Point<const D: usize>(pub(crate) [Real; D]);

/// A point in the plane.
pub type Point2 = Point<2>;
/// A point in space.
pub type Point3 = Point<3>;

impl<const D: usize> Point<D> {
    /// The point with these [inputs](Real::input) as coordinates.
    ///
    /// # Errors
    ///
    /// [`Error::NonFinite`].
    pub fn new(coordinates: [f64; D]) -> Result<Self, Error> {
        try_map(coordinates, Real::input).map(Self)
    }

    /// The coordinates.
    pub fn coordinates(&self) -> &[Real; D] {
        &self.0
    }
}

impl<const D: usize> From<[Real; D]> for Point<D> {
    fn from(coordinates: [Real; D]) -> Self {
        Self(coordinates)
    }
}

fn try_map<T, U, const D: usize>(
    items: [T; D],
    convert: impl FnMut(T) -> Result<U, Error>,
) -> Result<[U; D], Error> {
    let results = items.map(convert);
    match results.iter().find_map(|result| result.as_ref().err()) {
        Some(error) => Err(error.clone()),
        None => Ok(results.map(|result| result.expect("none is an error"))),
    }
}

impl Context {
    /// Positive when the points run counter-clockwise.
    ///
    /// ```
    /// use delone_constructions::{Context, Point2, Sign};
    ///
    /// let context = Context::modular(1);
    /// let [a, b, c, d] = [[0.1, 0.2], [0.9, 0.7], [0.3, 0.9], [0.6, 0.1]].map(Point2::new);
    /// let (a, b) = (a?, b?);
    /// let crossing = context.line_intersection([&a, &b], [&c?, &d?])?.expect("not parallel");
    /// assert_eq!(context.orient2d([&a, &crossing, &b])?, Sign::Zero);
    /// # Ok::<(), delone_constructions::Error>(())
    /// ```
    pub fn orient2d(&self, points: [&Point2; 3]) -> Result<Sign, Error> {
        self.on_points::<Orient2d, 2>(&points)
    }

    /// Positive when the last point is inside the counter-clockwise circle through the others.
    pub fn incircle(&self, points: [&Point2; 4]) -> Result<Sign, Error> {
        self.on_points::<Incircle, 2>(&points)
    }

    /// Positive when the last point is below the plane in which the others appear
    /// counter-clockwise from above.
    pub fn orient3d(&self, points: [&Point3; 4]) -> Result<Sign, Error> {
        self.on_points::<Orient3d, 3>(&points)
    }

    /// Positive when the last point is inside the sphere through the others, and they have a
    /// positive [`orient3d`](Self::orient3d).
    pub fn insphere(&self, points: [&Point3; 5]) -> Result<Sign, Error> {
        self.on_points::<Insphere, 3>(&points)
    }

    /// Each coordinate [rounded](Self::round) to the nearest double.
    pub fn round_point<const D: usize>(&self, point: &Point<D>) -> Result<[f64; D], Error> {
        try_map(point.0.each_ref(), |coordinate| self.round(coordinate))
    }

    /// The point with each coordinate [perturbed](Self::perturb).
    pub fn perturb_point<const D: usize>(&self, coordinates: [f64; D]) -> Result<Point<D>, Error> {
        try_map(coordinates, |coordinate| self.perturb(coordinate)).map(Point)
    }

    fn on_points<P: Polynomial, const D: usize>(
        &self,
        points: &[&Point<D>],
    ) -> Result<Sign, Error> {
        let input = |index: usize| &points[index / D].0[index % D];
        self.polynomial::<P>(|index| input(index).interval(), |index| input(index).clone())
    }

    /// The sign of `P`, given an interval and a number for each of its inputs.
    #[inline]
    pub(crate) fn polynomial<P: Polynomial>(
        &self,
        interval: impl Fn(usize) -> Interval,
        number: impl Fn(usize) -> Real,
    ) -> Result<Sign, Error> {
        self.predicate(|| evaluate::<P, _>(interval).sign(), || evaluate::<P, _>(number))
    }
}

number_by_operators!(Real, |value| Real::constant(value).expect("constants are finite"));

fn evaluate<P: Polynomial, T: Number>(input: impl Fn(usize) -> T) -> T {
    let leaves = Array::from_fn(|leaf| match P::LEAVES[leaf] {
        Leaf::Input(a) => input(a),
        Leaf::Sum(a, b) => input(a).plus(&input(b)),
        Leaf::Difference(a, b) => input(a).minus(&input(b)),
    });
    P::combine(&mut Operators(PhantomData), leaves)
}

struct Operators<T>(PhantomData<T>);

impl<T: Number> Arithmetic for Operators<T> {
    type Number = T;

    fn number(&mut self, value: f64) -> T {
        T::of(value)
    }

    fn add(&mut self, a: &T, b: &T) -> T {
        a.plus(b)
    }

    fn sub(&mut self, a: &T, b: &T) -> T {
        a.minus(b)
    }

    fn mul(&mut self, a: &T, b: &T) -> T {
        a.times(b)
    }

    fn neg(&mut self, a: &T) -> T {
        a.negated()
    }
}
