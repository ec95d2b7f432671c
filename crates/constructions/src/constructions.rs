//! New points from old ones. Each construction decides first whether its point exists, so none
//! divides by zero.

use std::array;
use std::cmp::Ordering;

use delone_control::default_float_mode;
use delone_exact::vector::{determinant, dot};
use delone_exact::{HalfSpace, line_meets_plane};
use delone_predicates::Sign;

use crate::{Context, Error, Meeting, Point, Point2, Point3, Real};

fn vector<const D: usize>(from: &Point<D>, to: &Point<D>) -> [Real; D] {
    array::from_fn(|axis| &to.0[axis] - &from.0[axis])
}

fn along<const D: usize>(start: &Point<D>, direction: &[Real; D], distance: &Real) -> Point<D> {
    Point(array::from_fn(|axis| &start.0[axis] + distance * &direction[axis]))
}

impl Context {
    /// Where two lines meet, each given by two points. `None` if they are parallel or the same, or
    /// if a line's two points coincide.
    pub fn line_intersection(
        &self,
        [a, b]: [&Point2; 2],
        [c, d]: [&Point2; 2],
    ) -> Result<Option<Point2>, Error> {
        default_float_mode!(self.line_intersection([a, b], [c, d]));
        self.crossing([a, b], c, &[vector(c, d)])
    }

    /// What two closed segments have in common. An end that touches the other segment is returned
    /// as it is. For doubles, [`segment_intersection`](crate::segment_intersection) is quicker.
    pub fn segment_intersection(
        &self,
        first: [&Point2; 2],
        second: [&Point2; 2],
    ) -> Result<Meeting<Point2>, Error> {
        default_float_mode!(self.segment_intersection(first, second));
        let mut sides = [[Sign::Zero; 2]; 2];
        for (sides, ([p, q], [a, b])) in sides.iter_mut().zip([(first, second), (second, first)]) {
            *sides = [self.orient2d([a, b, p])?, self.orient2d([a, b, q])?];
            if sides[0] * sides[1] == Sign::Positive {
                return Ok(Meeting::Apart);
            }
        }
        if sides == [[Sign::Zero; 2]; 2] {
            return self.overlap(first, second);
        }
        let mut ends = first.into_iter().chain(second).zip(sides.as_flattened());
        Ok(match ends.find(|(_, side)| **side == Sign::Zero) {
            Some((end, _)) => Meeting::Point(end.clone()),
            None => self.line_intersection(first, second)?.map_or(Meeting::Apart, Meeting::Point),
        })
    }

    /// Where the line through two points meets the plane through three. `None` if they are
    /// parallel, or if the points fix no line or no plane.
    pub fn line_plane_intersection(
        &self,
        [a, b]: [&Point3; 2],
        [p, q, r]: [&Point3; 3],
    ) -> Result<Option<Point3>, Error> {
        default_float_mode!(self.line_plane_intersection([a, b], [p, q, r]));
        self.crossing([a, b], p, &[vector(p, q), vector(p, r)])
    }

    /// The center of the circle through three points. `None` if they are collinear.
    pub fn circumcenter2d(&self, [a, b, c]: [&Point2; 3]) -> Result<Option<Point2>, Error> {
        self.circumcenter(a, [b, c])
    }

    /// The center of the sphere through four points. `None` if they are coplanar.
    pub fn circumcenter3d(&self, [a, b, c, d]: [&Point3; 4]) -> Result<Option<Point3>, Error> {
        self.circumcenter(a, [b, c, d])
    }

    /// Where the line from `a` to `b` meets a circle, in that direction: two points, one if it is
    /// tangent, or none. Also none if `a` and `b` coincide.
    pub fn line_circle_intersection(
        &self,
        [a, b]: [&Point2; 2],
        center: &Point2,
        squared_radius: &Real,
    ) -> Result<Vec<Point2>, Error> {
        default_float_mode!(self.line_circle_intersection([a, b], center, squared_radius));
        let (ab, offset) = (vector(a, b), vector(a, center));
        let length = dot(&ab, &ab);
        let Some(foot) = self.ratio(dot(&ab, &offset), length.clone())? else { return Ok(vec![]) };
        let height = determinant([&ab, &offset]);
        let distances = match self.sqrt(&(squared_radius * &length - &height * &height)) {
            Err(Error::NegativeSquareRoot) => vec![],
            Err(error) => return Err(error),
            Ok(root) if root.interval().is_zero() => vec![foot],
            Ok(root) => {
                let half_chord = root / length;
                vec![&foot - &half_chord, foot + half_chord]
            }
        };
        Ok(distances.iter().map(|distance| along(a, &ab, distance)).collect())
    }

    fn crossing<const D: usize>(
        &self,
        [a, b]: [&Point<D>; 2],
        on_plane: &Point<D>,
        spans: &[[Real; D]],
    ) -> Result<Option<Point<D>>, Error> {
        let step = vector(a, b);
        let (above, below) = line_meets_plane(&step, &vector(a, on_plane), spans);
        Ok(self.ratio(above, below)?.map(|distance| along(a, &step, &distance)))
    }

    fn circumcenter<const D: usize>(
        &self,
        first: &Point<D>,
        others: [&Point<D>; D],
    ) -> Result<Option<Point<D>>, Error> {
        default_float_mode!(self.circumcenter(first, others));
        let bisectors = others.map(|other| HalfSpace::nearer_than(vector(first, other)));
        let (direction, below) = HalfSpace::meet(&bisectors);
        Ok(self.ratio(Real::from(1), below)?.map(|distance| along(first, &direction, &distance)))
    }

    fn ratio(&self, numerator: Real, divisor: Real) -> Result<Option<Real>, Error> {
        Ok((self.sign(&divisor)? != Sign::Zero).then(|| numerator / divisor))
    }

    fn lexicographic(&self, p: &Point2, q: &Point2) -> Result<Ordering, Error> {
        match self.compare(&p.0[0], &q.0[0])? {
            Ordering::Equal => self.compare(&p.0[1], &q.0[1]),
            order => Ok(order),
        }
    }

    /// The common part of two segments on one line.
    fn overlap<'p>(
        &self,
        first: [&'p Point2; 2],
        second: [&'p Point2; 2],
    ) -> Result<Meeting<Point2>, Error> {
        let sorted = |[p, q]: [&'p Point2; 2]| {
            self.lexicographic(p, q).map(|order| if order.is_le() { [p, q] } else { [q, p] })
        };
        let ([a, b], [c, d]) = (sorted(first)?, sorted(second)?);
        let ([_, start], [end, _]) = (sorted([a, c])?, sorted([b, d])?);
        Ok(match self.lexicographic(start, end)? {
            Ordering::Less => Meeting::Overlap([start.clone(), end.clone()]),
            Ordering::Equal => Meeting::Point(start.clone()),
            Ordering::Greater => Meeting::Apart,
        })
    }
}
