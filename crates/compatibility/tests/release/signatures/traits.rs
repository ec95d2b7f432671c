//! The released traits as their callers see them, and the aliases and re-exports.

use std::cmp::Ordering;
use std::io::Write;

use delone::{PointSet2, PointSet3};
use delone_io::write::{DiagramCells, Stream};
use delone_predicates::polynomials::{self, OfPoints, untranslated};
use delone_predicates::stages::{Filters, Intervals, Stack, Stage};
use delone_predicates::{
    Arithmetic, Decision, Inputs, Interval, Kernel, Polynomial, Predicate, Sign,
};

fn re_exports() {
    let _: fn(delone::predicates::Sign) -> Sign = |same| same;
    let _: fn(delone_constructions::Sign) -> Sign = |same| same;
    let _: u32 = delone_meshing::NO_CELL;
}

fn stream<'s, 'a>(out: &'s mut Stream<'a>) -> &'s mut (dyn Write + Send + 'a) {
    out
}

fn stream_from<'s, 'a>(out: &'s mut (dyn Write + Send + 'a)) -> &'s mut Stream<'a> {
    out
}

implements!(['a] &'a dyn Kernel: Send);
implements!(['a] &'a dyn PointSet2: Send);
implements!(['a] &'a dyn PointSet3: Send);
implements!(['a] &'a dyn DiagramCells: Send);

fn kernel<K: Kernel + ?Sized>() {
    let _: fn(&K) -> bool = K::is_exact;
    let _: fn(&K, Predicate) -> &'static [&'static str] = K::stages;
    let _: fn(&K, &[[f64; 2]; 3]) -> Decision = K::orient2d;
    let _: fn(&K, &[[f64; 2]; 4]) -> Decision = K::incircle;
    let _: fn(&K, &[[f64; 2]; 4], &[f64; 4]) -> Decision = K::power2d;
    let _: fn(&K, &[[f64; 3]; 4]) -> Decision = K::orient3d;
    let _: fn(&K, &[[f64; 3]; 5]) -> Decision = K::insphere;
    let _: fn(&K, &[[f64; 3]; 5], &[f64; 5]) -> Decision = K::power3d;
}

fn point_sets<Plane: PointSet2 + ?Sized, Space: PointSet3 + ?Sized>() {
    let _: fn(&Plane) -> usize = Plane::len;
    let _: fn(&Plane, usize, u32, u32) -> Ordering = Plane::compare;
    let _: fn(&Plane, [u32; 3]) -> Sign = Plane::orient2d;
    let _: fn(&Plane, [u32; 4]) -> Sign = Plane::incircle;
    let _: fn(&Space) -> usize = Space::len;
    let _: fn(&Space, usize, u32, u32) -> Ordering = Space::compare;
    let _: fn(&Space, [u32; 3]) -> bool = Space::collinear;
    let _: fn(&Space, [u32; 4]) -> Sign = Space::orient3d;
    let _: fn(&Space, [u32; 5]) -> Sign = Space::insphere;
}

fn diagram_cells<C: DiagramCells + ?Sized>() {
    let _: fn(&C, usize) -> f64 = C::measure;
    let _: fn(&C, usize) -> &[u32] = C::across;
    let _: fn(&C, usize, &mut dyn FnMut(&[u32])) = C::faces;
}

fn arithmetic<A: Arithmetic + ?Sized>() {
    let _: fn(&mut A, f64) -> A::Number = A::number;
    let _: fn(&mut A, &A::Number) -> A::Number = A::neg;
    let _: [fn(&mut A, &A::Number, &A::Number) -> A::Number; 3] = [A::add, A::sub, A::mul];
    let _: [fn(&mut A, f64, f64) -> A::Number; 2] = [A::sum, A::difference];
    let _: Option<&mut dyn Arithmetic<Number = f64>> = None;
    let _: fn(<Intervals as Arithmetic>::Number) -> Interval = |same| same;
}

fn polynomial<P: Polynomial, A: Arithmetic>(inputs: Inputs<P>) {
    let _: u32 = P::DEGREE;
    let _: f64 = P::SEMI_STATIC_FACTOR;
    let _: fn(&mut A, &Inputs<P>) -> A::Number = P::evaluate::<A>;
    let _: fn(&Inputs<P>) -> f64 = P::value::<f64>;
    let mut copy: P::Inputs<f64> = inputs;
    let _: (&[f64], &mut [f64]) = (inputs.as_ref(), copy.as_mut());
}

fn of_points<P: OfPoints>() {
    let _: (usize, u32) = (P::DIMENSION, P::DEGREE);
}

fn input_counts() {
    let _: Inputs<polynomials::Orient2d> = [0.0; 6];
    let _: Inputs<polynomials::Orient3d> = [0.0; 12];
    let _: Inputs<polynomials::Incircle> = [0.0; 8];
    let _: Inputs<polynomials::Insphere> = [0.0; 15];
    let _: Inputs<polynomials::Power2d> = [0.0; 12];
    let _: Inputs<polynomials::Power3d> = [0.0; 20];
    let _: Inputs<polynomials::Distances2d> = [0.0; 8];
    let _: Inputs<polynomials::Distances3d> = [0.0; 12];
    let _: Inputs<untranslated::Orient2d> = [0.0; 6];
    let _: Inputs<untranslated::Orient3d> = [0.0; 12];
    let _: Inputs<untranslated::Incircle> = [0.0; 8];
    let _: Inputs<untranslated::Insphere> = [0.0; 15];
}

fn stages<P: Polynomial, One: Stage<P>, Some: Filters<P> + ?Sized, All: Stack<P>>() {
    let _: (&'static str, bool, bool) = (One::NAME, One::EXACT, One::ALLOWS_FOR_ROUNDING);
    let _: fn(&One, &Inputs<P>) -> Option<Sign> = One::sign;
    let _: fn(&Some, &Inputs<P>) -> Option<Decision> = Some::attempt;
    let _: Option<&dyn Filters<P>> = None;
    let _: (&'static [&'static str], bool) = (All::NAMES, All::EXACT);
    let _: fn(&All, &Inputs<P>) -> Decision = All::decide;
}

implements!([P: Polynomial] (): Stack<P>);

/// Checks the tuple of all the stages named, and each shorter one.
macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        implements!(
            [P: Polynomial, $first: Stage<P>, $($rest: Stage<P>),*]
            ($first, $($rest),*): Filters<P> + Stack<P>
        );
        tuples!($($rest)*);
    };
}

tuples!(A B C D E F G);
