//! The signatures of `delone-constructions`.

use std::cmp::Ordering;
use std::fmt::{Debug, Display};
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::time::Duration;

use delone_constructions::{
    Context, Detector, Error, Meeting, Options, Point, Point2, Point3, PointSet, Real, Statistics,
};

use super::AutoTraits;

fn free_items() {
    let _: fn([[f64; 2]; 2], [[f64; 2]; 2]) -> Result<Meeting, Error> =
        delone_constructions::segment_intersection;
    let _: fn(Point2) -> Point<2> = |same| same;
    let _: fn(Point3) -> Point<3> = |same| same;
}

implements!(Context: Debug + AutoTraits);

fn context() {
    let _: fn(&Context, f64) -> Result<Real, Error> = Context::perturb;
    let _: fn(&Context, &Real) -> Result<Real, Error> = Context::sqrt;
    let _: fn(&Context, &[Real]) -> Result<Vec<Real>, Error> = Context::roots;
    let _: fn(&Context, [&Point2; 2], [&Point2; 2]) -> Result<Option<Point2>, Error> =
        Context::line_intersection;
    let _: fn(&Context, [&Point2; 2], [&Point2; 2]) -> Result<Meeting<Point2>, Error> =
        Context::segment_intersection;
    let _: fn(&Context, [&Point3; 2], [&Point3; 3]) -> Result<Option<Point3>, Error> =
        Context::line_plane_intersection;
    let _: fn(&Context, [&Point2; 3]) -> Result<Option<Point2>, Error> = Context::circumcenter2d;
    let _: fn(&Context, [&Point3; 4]) -> Result<Option<Point3>, Error> = Context::circumcenter3d;
    let _: fn(&Context, [&Point2; 2], &Point2, &Real) -> Result<Vec<Point2>, Error> =
        Context::line_circle_intersection;
    let _: fn() -> Context = Context::exact;
    let _: fn(u64) -> Context = Context::modular;
    let _: fn(&Context, &Real) -> Result<delone_predicates::Sign, Error> = Context::sign;
    let _: fn(&Context, &Real, &Real) -> Result<Ordering, Error> = Context::compare;
    let _: fn(&Context, &Real) -> Result<f64, Error> = Context::round;
    let _: fn(&Context) -> Statistics = Context::statistics;
    let _: fn(&Context) -> Option<f64> = Context::estimated_failure;
    let _: fn(&Context, u64) -> f64 = Context::failure_bound;
    let _: fn(&Context) -> Option<f64> = Context::estimated_false_identity;
    let _: fn(&Context, [&Point2; 3]) -> Result<delone_predicates::Sign, Error> = Context::orient2d;
    let _: fn(&Context, [&Point2; 4]) -> Result<delone_predicates::Sign, Error> = Context::incircle;
    let _: fn(&Context, [&Point3; 4]) -> Result<delone_predicates::Sign, Error> = Context::orient3d;
    let _: fn(&Context, [&Point3; 5]) -> Result<delone_predicates::Sign, Error> = Context::insphere;
    let _: fn(&Context, &[Point2]) -> Result<delone::Mesh<3>, Error> = Context::triangulate;
    let _: fn(&Context, &[Point3]) -> Result<delone::Mesh<4>, Error> = Context::tetrahedralize;
}

fn context_retrying<T>(
    this: &mut Context,
    computation: impl FnMut(&Context) -> Result<T, Error>,
) -> Result<T, Error> {
    Context::retrying::<T>(this, computation)
}

fn context_round_point<const D: usize>(
    this: &Context,
    point: &Point<D>,
) -> Result<[f64; D], Error> {
    Context::round_point::<D>(this, point)
}

fn context_perturb_point<const D: usize>(
    this: &Context,
    coordinates: [f64; D],
) -> Result<Point<D>, Error> {
    Context::perturb_point::<D>(this, coordinates)
}

fn context_with_point_set<T, const D: usize>(
    this: &Context,
    points: &[Point<D>],
    work: impl FnOnce(&PointSet<'_, D>) -> Result<T, delone::Error>,
) -> Result<T, Error> {
    Context::with_point_set::<T, D>(this, points, work)
}

implements!([P: Clone] Meeting<P>: Clone);
implements!([P: Copy] Meeting<P>: Copy);
implements!([P: Debug] Meeting<P>: Debug);
implements!([P: PartialEq] Meeting<P>: PartialEq);
implements!(Meeting: AutoTraits);

fn meeting<P>() {
    let _: Meeting<P> = Meeting::Apart;
    let _: fn(P) -> Meeting<P> = Meeting::Point;
    let _: fn([P; 2]) -> Meeting<P> = Meeting::Overlap;
    let _ = |it: Meeting<P>| match it {
        Meeting::Apart | Meeting::Point(_) | Meeting::Overlap(_) => {}
    };
}

implements!(Error: Clone + Debug + PartialEq + Eq + std::error::Error + Display + AutoTraits);

fn error() {
    let _: Error = Error::NonFinite;
    let _: Error = Error::DivisionByZero;
    let _: Error = Error::NegativeSquareRoot;
    let _: Error = Error::ZeroPolynomial;
    let _: Error = Error::Overflow;
    let _: Error = Error::TooManyBits;
    let _: Error = Error::TooManyRoots;
    let _: Error = Error::SpecialPosition;
    let _: fn(&'static str) -> Error = Error::InvalidOption;
    let _: fn(delone::Error) -> Error = Error::Triangulation;
}

implements!(Detector: Clone + Copy + Debug + Default + PartialEq + Eq + AutoTraits);

fn detector() {
    let _: Detector = Detector::QuotientRing;
    let _: Detector = Detector::Perturbation;
}

implements!(Options: Clone + Debug + AutoTraits);

fn options() {
    let _: fn() -> Options = Options::exact;
    let _: fn(u64) -> Options = Options::modular;
    let _: fn(Options, u64) -> Options = Options::seed;
    let _: fn(Options, usize) -> Options = Options::primes;
    let _: fn(Options, u32) -> Options = Options::prime_bits;
    let _: fn(Options, Detector) -> Options = Options::detector;
    let _: fn(Options, f64) -> Options = Options::delta;
    let _: fn(Options, usize) -> Options = Options::identity_bits;
    let _: fn(Options, usize) -> Options = Options::bit_limit;
    let _: fn(Options, bool) -> Options = Options::measure;
    let _: fn(Options) -> Result<Context, Error> = Options::build;
}

implements!([const D: usize] Point<D>: Clone + Debug + From<[Real; D]> + AutoTraits);

fn point<const D: usize>() {
    let _: fn([f64; D]) -> Result<Point<D>, Error> = Point::<D>::new;
    let _: fn(&Point<D>) -> &[Real; D] = Point::<D>::coordinates;
}

implements!(['a, const D: usize] PointSet<'a, D>: Debug + AutoTraits);
implements!(['a] PointSet<'a, 2>: delone::PointSet2);
implements!(['a] PointSet<'a, 3>: delone::PointSet3);

fn point_set_is_covariant<'a, const D: usize>(it: PointSet<'static, D>) -> PointSet<'a, D> {
    it
}

implements!(
    Real: Clone + Debug + From<i32> + From<i64> + Neg<Output = Real> + Add<Output = Real>
        + Sub<Output = Real> + Mul<Output = Real> + Div<Output = Real> + AutoTraits
);
implements!(
    ['a] &'a Real: Neg<Output = Real> + Add<Real, Output = Real> + Add<Output = Real>
        + Sub<Real, Output = Real> + Sub<Output = Real> + Mul<Real, Output = Real>
        + Mul<Output = Real> + Div<Real, Output = Real> + Div<Output = Real>
);
implements!(
    ['a] Real: Add<&'a Real, Output = Real> + Sub<&'a Real, Output = Real>
        + Mul<&'a Real, Output = Real> + Div<&'a Real, Output = Real>
);

fn real() {
    let _: fn(&Real) -> usize = Real::algebraic_arguments;
    let _: fn(f64) -> Result<Real, Error> = Real::input;
    let _: fn(f64) -> Result<Real, Error> = Real::constant;
    let _: fn(&Real) -> Option<[f64; 2]> = Real::bounds;
}

implements!(Statistics: Clone + Debug + Default + PartialEq + AutoTraits);

fn statistics() {
    let _: fn(Statistics) -> u64 = |it| it.predicates;
    let _: fn(Statistics) -> u64 = |it| it.ambiguous;
    let _: fn(Statistics) -> u64 = |it| it.degenerate;
    let _: fn(Statistics) -> u64 = |it| it.algebraic;
    let _: fn(Statistics) -> u64 = |it| it.algebraic_degenerate;
    let _: fn(Statistics) -> u64 = |it| it.sampled_residues;
    let _: fn(Statistics) -> u64 = |it| it.zero_residues;
    let _: fn(Statistics) -> u64 = |it| it.replaced_primes;
    let _: fn(Statistics) -> u64 = |it| it.ring_restarts;
    let _: fn(Statistics) -> u64 = |it| it.perturbation_restarts;
    let _: fn(Statistics) -> u64 = |it| it.max_bits;
    let _: fn(Statistics) -> u64 = |it| it.max_precision;
    let _: fn(Statistics) -> u64 = |it| it.max_inputs;
    let _: fn(Statistics) -> Option<f64> = |it| it.min_perturbation_ratio;
    let _: fn(Statistics) -> Duration = |it| it.time;
    let _: fn(Statistics) -> Duration = |it| it.filter_time;
    let _: fn(Statistics) -> Duration = |it| it.modular_time;
    let _: fn(Statistics) -> Duration = |it| it.precision_time;
    let _: fn(Statistics) -> Duration = |it| it.exact_time;
}
