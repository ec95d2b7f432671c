//! Constructed points as the triangulators see them.
//!
//! The triangulators' questions cannot fail, so the first error is kept aside and outranks whatever
//! they return. Coordinates are ranked beforehand, so their sorts always see a total order.

use std::cmp::Ordering;
use std::sync::OnceLock;

use delone::{Builder, Mesh, PointSet2, PointSet3};
use delone_control::default_float_mode;
use delone_predicates::polynomials::{Incircle, Insphere, Orient2d, Orient3d};
use delone_predicates::{Polynomial, Sign};

use crate::inquiry::Inquiry;
use crate::interval::Interval;
use crate::{Context, Error, Point, Point2, Point3};

impl Context {
    /// The Delaunay triangulation of constructed points, by the algorithm of
    /// [`delone::triangulate`]. Equal points are reported as duplicates, however they were made.
    ///
    /// ```
    /// use delone_constructions::{Context, Point2};
    ///
    /// let context = Context::exact();
    /// let corners = [[0.0, 0.0], [1.0, 0.1], [0.9, 0.8], [0.1, 0.7]].map(Point2::new);
    /// let mut points = corners.into_iter().collect::<Result<Vec<_>, _>>()?;
    /// points.extend(context.line_intersection([&points[0], &points[2]], [&points[1], &points[3]])?);
    /// assert_eq!(context.triangulate(&points)?.cells().len(), 4);
    /// # Ok::<(), delone_constructions::Error>(())
    /// ```
    pub fn triangulate(&self, points: &[Point2]) -> Result<Mesh<3>, Error> {
        self.with_point_set(points, |set| Builder::new().triangulate_set(set))
    }

    /// [`triangulate`](Self::triangulate) for points in space.
    pub fn tetrahedralize(&self, points: &[Point3]) -> Result<Mesh<4>, Error> {
        self.with_point_set(points, |set| Builder::new().tetrahedralize_set(set))
    }

    /// Lends the points to `work` as a [`PointSet2`] or [`PointSet3`], for a [`Builder`] with options
    /// of its own. If a predicate fails meanwhile, its error is returned instead of the result.
    pub fn with_point_set<T, const D: usize>(
        &self,
        points: &[Point<D>],
        work: impl FnOnce(&PointSet<'_, D>) -> Result<T, delone::Error>,
    ) -> Result<T, Error> {
        default_float_mode!(self.with_point_set(points, work));
        let set = PointSet::new(self, points)?;
        let result = work(&set);
        set.failure.into_inner().map_or(result.map_err(Error::Triangulation), Err)
    }
}

/// Constructed points and the context that decides for them: see [`Context::with_point_set`].
#[derive(Debug)]
pub struct PointSet<'a, const D: usize> {
    context: &'a Context,
    points: &'a [Point<D>],
    intervals: Vec<[Interval; D]>,
    /// Equal coordinates have equal ranks.
    ranks: Vec<[usize; D]>,
    failure: OnceLock<Error>,
}

impl<'a, const D: usize> PointSet<'a, D> {
    fn new(context: &'a Context, points: &'a [Point<D>]) -> Result<Self, Error> {
        let mut intervals = vec![[Interval::point(0.0); D]; points.len()];
        let mut inquiry = Inquiry::untimed(context);
        let coordinates = points.iter().flat_map(Point::coordinates);
        for (interval, coordinate) in intervals.as_flattened_mut().iter_mut().zip(coordinates) {
            *interval = inquiry.tighten(coordinate)?;
        }
        let mut ranks = vec![[0; D]; points.len()];
        for axis in 0..D {
            let compare = |a: usize, b: usize| {
                let filter = || (intervals[a][axis] - intervals[b][axis]).sign();
                context.predicate(filter, || &points[a].0[axis] - &points[b].0[axis])
            };
            for pair in merge_sort((0..points.len()).collect(), &compare)?.windows(2) {
                let step = usize::from(compare(pair[0], pair[1])? != Sign::Zero);
                ranks[pair[1]][axis] = ranks[pair[0]][axis] + step;
            }
        }
        Ok(Self { context, points, intervals, ranks, failure: OnceLock::new() })
    }

    fn order(&self, axis: usize, a: u32, b: u32) -> Ordering {
        self.ranks[a as usize][axis].cmp(&self.ranks[b as usize][axis])
    }

    /// The sign of `P` on the coordinates `axes` of `points`.
    fn sign<P: Polynomial, const A: usize>(&self, points: &[u32], axes: [usize; A]) -> Sign {
        if self.failure.get().is_some() {
            return Sign::Zero;
        }
        let point = |input: usize| points[input / A] as usize;
        let sign = self.context.polynomial::<P>(
            |input| self.intervals[point(input)][axes[input % A]],
            |input| self.points[point(input)].0[axes[input % A]].clone(),
        );
        sign.unwrap_or_else(|error| {
            self.failure.get_or_init(|| error);
            Sign::Zero
        })
    }
}

/// The standard sorts cannot stop at an error, and may panic after a false zero.
fn merge_sort(
    mut items: Vec<usize>,
    compare: &impl Fn(usize, usize) -> Result<Sign, Error>,
) -> Result<Vec<usize>, Error> {
    if items.len() < 2 {
        return Ok(items);
    }
    let mut merged = Vec::with_capacity(items.len());
    let mut right = merge_sort(items.split_off(items.len() / 2), compare)?.into_iter().peekable();
    for item in merge_sort(items, compare)? {
        while let Some(&other) = right.peek()
            && compare(other, item)? == Sign::Negative
        {
            merged.extend(right.next());
        }
        merged.push(item);
    }
    merged.extend(right);
    Ok(merged)
}

impl PointSet2 for PointSet<'_, 2> {
    fn len(&self) -> usize {
        self.points.len()
    }

    fn compare(&self, axis: usize, a: u32, b: u32) -> Ordering {
        self.order(axis, a, b)
    }

    fn orient2d(&self, points: [u32; 3]) -> Sign {
        self.sign::<Orient2d, 2>(&points, [0, 1])
    }

    fn incircle(&self, points: [u32; 4]) -> Sign {
        self.sign::<Incircle, 2>(&points, [0, 1])
    }
}

impl PointSet3 for PointSet<'_, 3> {
    fn len(&self) -> usize {
        self.points.len()
    }

    fn compare(&self, axis: usize, a: u32, b: u32) -> Ordering {
        self.order(axis, a, b)
    }

    fn collinear(&self, points: [u32; 3]) -> bool {
        let flat = |axes| self.sign::<Orient2d, 2>(&points, axes) == Sign::Zero;
        [[0, 1], [1, 2], [2, 0]].into_iter().all(flat)
    }

    fn orient3d(&self, points: [u32; 4]) -> Sign {
        self.sign::<Orient3d, 3>(&points, [0, 1, 2])
    }

    fn insphere(&self, points: [u32; 5]) -> Sign {
        self.sign::<Insphere, 3>(&points, [0, 1, 2])
    }
}
