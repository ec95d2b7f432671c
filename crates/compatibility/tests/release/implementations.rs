//! A user's implementation of each released trait, with only the items that the release required.

use std::cmp::Ordering;

use delone::{Builder, PointSet2, PointSet3};
use delone_io::write::{DiagramCells, DiagramView, Format, MeshView, Options};
use delone_predicates::polynomials::{OfPoints, Orient2d};
use delone_predicates::stages::{Filters, Stack, Stage, Static};
use delone_predicates::{
    self as predicates, Arithmetic, Decision, Inputs, Kernel, Polynomial, Predicate, Sign,
};

use crate::cell_set;

/// Cocircular and cospherical, so that ties must be broken the same way by every route.
fn lattice<const D: usize>() -> Vec<[f64; D]> {
    let point = |i: u32| std::array::from_fn(|axis| f64::from(i / 3u32.pow(axis as u32) % 3));
    (0..3u32.pow(D as u32)).map(point).collect()
}

struct Functions;

fn first_stage(sign: Sign) -> Decision {
    Decision { sign, stage: 0 }
}

impl Kernel for Functions {
    fn is_exact(&self) -> bool {
        true
    }

    fn stages(&self, _: Predicate) -> &'static [&'static str] {
        &["function"]
    }

    fn orient2d(&self, &[a, b, c]: &[[f64; 2]; 3]) -> Decision {
        first_stage(predicates::orient2d(a, b, c))
    }

    fn incircle(&self, &[a, b, c, d]: &[[f64; 2]; 4]) -> Decision {
        first_stage(predicates::incircle(a, b, c, d))
    }

    fn power2d(&self, points: &[[f64; 2]; 4], weights: &[f64; 4]) -> Decision {
        first_stage(predicates::power2d(*points, *weights))
    }

    fn orient3d(&self, &[a, b, c, d]: &[[f64; 3]; 4]) -> Decision {
        first_stage(predicates::orient3d(a, b, c, d))
    }

    fn insphere(&self, &[a, b, c, d, e]: &[[f64; 3]; 5]) -> Decision {
        first_stage(predicates::insphere(a, b, c, d, e))
    }

    fn power3d(&self, points: &[[f64; 3]; 5], weights: &[f64; 5]) -> Decision {
        first_stage(predicates::power3d(*points, *weights))
    }
}

struct Listed<const D: usize>(Vec<[f64; D]>);

impl<const D: usize> Listed<D> {
    fn at<const N: usize>(&self, points: [u32; N]) -> [[f64; D]; N] {
        points.map(|point| self.0[point as usize])
    }

    fn along(&self, axis: usize, points: [u32; 2]) -> Ordering {
        let [a, b] = self.at(points);
        a[axis].total_cmp(&b[axis])
    }
}

impl PointSet2 for Listed<2> {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn compare(&self, axis: usize, a: u32, b: u32) -> Ordering {
        self.along(axis, [a, b])
    }

    fn orient2d(&self, points: [u32; 3]) -> Sign {
        Functions.orient2d(&self.at(points)).sign
    }

    fn incircle(&self, points: [u32; 4]) -> Sign {
        Functions.incircle(&self.at(points)).sign
    }
}

impl PointSet3 for Listed<3> {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn compare(&self, axis: usize, a: u32, b: u32) -> Ordering {
        self.along(axis, [a, b])
    }

    fn collinear(&self, points: [u32; 3]) -> bool {
        let shadow = |axis: usize| self.at(points).map(|at| [at[axis], at[(axis + 1) % 3]]);
        (0..3).all(|axis| Functions.orient2d(&shadow(axis)).sign == Sign::Zero)
    }

    fn orient3d(&self, points: [u32; 4]) -> Sign {
        Functions.orient3d(&self.at(points)).sign
    }

    fn insphere(&self, points: [u32; 5]) -> Sign {
        Functions.insphere(&self.at(points)).sign
    }
}

#[test]
fn a_users_kernel_and_point_sets_give_the_usual_cells() {
    let custom = Builder::new().custom_kernel(&Functions);
    let usual = cell_set(delone::triangulate(lattice()).unwrap().cells());
    assert_eq!(usual.len(), 8);
    assert_eq!(cell_set(custom.triangulate(lattice()).unwrap().cells()), usual);
    let of_set = Builder::new().triangulate_set(&Listed(lattice())).unwrap();
    assert_eq!(cell_set(of_set.cells()), usual);

    let usual = cell_set(delone::tetrahedralize(lattice()).unwrap().cells());
    assert_eq!(cell_set(custom.tetrahedralize(lattice()).unwrap().cells()), usual);
    let of_set = Builder::new().tetrahedralize_set(&Listed(lattice())).unwrap();
    assert_eq!(cell_set(of_set.cells()), usual);
}

/// Exact where the inputs are small integers.
struct Integers;

impl Arithmetic for Integers {
    type Number = i128;

    fn number(&mut self, value: f64) -> i128 {
        value as i128
    }

    fn add(&mut self, a: &i128, b: &i128) -> i128 {
        a + b
    }

    fn mul(&mut self, a: &i128, b: &i128) -> i128 {
        a * b
    }

    fn neg(&mut self, a: &i128) -> i128 {
        -a
    }
}

impl<P: Polynomial> Stage<P> for Integers {
    const NAME: &'static str = "integers";

    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        let fits = inputs.as_ref().iter().all(|x| x.fract() == 0.0 && x.abs() < 1e3);
        fits.then(|| Sign::of(P::evaluate(&mut Integers, inputs) as f64))
    }
}

impl<P: Polynomial> Filters<P> for Integers {
    fn attempt(&self, inputs: &Inputs<P>) -> Option<Decision> {
        Stage::<P>::sign(self, inputs).map(first_stage)
    }
}

impl Stack<Orient2d> for Functions {
    const NAMES: &'static [&'static str] = &["function"];

    fn decide(&self, &[ax, ay, bx, by, cx, cy]: &[f64; 6]) -> Decision {
        self.orient2d(&[[ax, ay], [bx, by], [cx, cy]])
    }
}

predicates::predicate! { struct Ahead(a: [f64; 2], b: [f64; 2]) { dot(a, b) } }

impl OfPoints for Ahead {
    const DIMENSION: usize = 2;
}

#[test]
fn a_users_arithmetic_stage_and_stack_decide() {
    let (inputs, left) = ([0.0, 0.0, 3.0, 0.0, 0.0, 2.0], first_stage(Sign::Positive));
    assert_eq!(Orient2d::evaluate(&mut Integers, &inputs), 6);
    assert_eq!(Stack::<Orient2d>::decide(&(Integers,), &inputs), left);
    assert_eq!(Filters::<Orient2d>::attempt(&Integers, &inputs), Some(left));
    assert_eq!(Functions.decide(&inputs), left);
    let filter = Static::<Ahead>::in_box([0.0; 3], [9.0; 3]);
    assert_eq!(filter.sign(&[1.0, 2.0, 3.0, 4.0]), Some(Sign::Positive));
}

struct UnitSquare;

impl DiagramCells for UnitSquare {
    fn measure(&self, _site: usize) -> f64 {
        1.0
    }

    fn across(&self, _site: usize) -> &[u32] {
        &[u32::MAX; 4]
    }

    fn faces(&self, _site: usize, visit: &mut dyn FnMut(&[u32])) {
        visit(&[0, 1, 2, 3]);
    }
}

#[test]
fn a_users_diagram_is_written() {
    let site = MeshView::planar(&[[0.5, 0.5]], None);
    let corners = MeshView::planar(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], None);
    let mut file = Vec::new();
    let diagram = DiagramView::new(site, corners, &UnitSquare).unwrap();
    diagram.write(Format::Obj, Options::default(), &mut file).unwrap();
    assert!(String::from_utf8(file).unwrap().lines().any(|line| line == "f 1 2 3 4"));
}
