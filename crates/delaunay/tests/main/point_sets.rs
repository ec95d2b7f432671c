//! Points known only through predicates get the cells that their coordinates would.

use std::cmp::Ordering;

use delone::predicates::{self, Sign};
use delone::{Builder, Error, PointSet2, PointSet3};
use delone_workloads::{Planar, Spatial};

use crate::sorted;

struct Doubles<const D: usize>(Vec<[f64; D]>);

impl<const D: usize> Doubles<D> {
    fn at<const K: usize>(&self, points: [u32; K]) -> [[f64; D]; K] {
        points.map(|point| self.0[point as usize])
    }
}

impl PointSet2 for Doubles<2> {
    fn len(&self) -> usize {
        self.0.len()
    }
    fn compare(&self, axis: usize, a: u32, b: u32) -> Ordering {
        let [a, b] = self.at([a, b]);
        a[axis].partial_cmp(&b[axis]).unwrap()
    }
    fn orient2d(&self, points: [u32; 3]) -> Sign {
        let [a, b, c] = self.at(points);
        predicates::orient2d(a, b, c)
    }
    fn incircle(&self, points: [u32; 4]) -> Sign {
        let [a, b, c, d] = self.at(points);
        predicates::incircle(a, b, c, d)
    }
}

impl PointSet3 for Doubles<3> {
    fn len(&self) -> usize {
        self.0.len()
    }
    fn compare(&self, axis: usize, a: u32, b: u32) -> Ordering {
        let [a, b] = self.at([a, b]);
        a[axis].partial_cmp(&b[axis]).unwrap()
    }
    fn collinear(&self, points: [u32; 3]) -> bool {
        delone::tetrahedralize(&self.at(points)).unwrap().dimension() < Some(2)
    }
    fn orient3d(&self, points: [u32; 4]) -> Sign {
        let [a, b, c, d] = self.at(points);
        predicates::orient3d(a, b, c, d)
    }
    fn insphere(&self, points: [u32; 5]) -> Sign {
        let [a, b, c, d, e] = self.at(points);
        predicates::insphere(a, b, c, d, e)
    }
}

#[test]
fn in_the_plane() {
    for (name, kind) in Planar::ALL {
        let set = Doubles([kind.generate(700, 1), kind.generate(100, 1)].concat());
        let (mesh, expected) =
            (Builder::new().triangulate_set(&set).unwrap(), delone::triangulate(&set.0).unwrap());
        assert_eq!(sorted(mesh.cells(), |v| v), sorted(expected.cells(), |v| v), "{name}");
        assert_eq!((mesh.duplicates(), mesh.hull()), (expected.duplicates(), expected.hull()));
    }
}

#[test]
fn in_space() {
    for (name, kind) in Spatial::ALL {
        let set = Doubles([kind.generate(300, 1), kind.generate(50, 1)].concat());
        let mesh = Builder::new().tetrahedralize_set(&set).unwrap();
        let expected = delone::tetrahedralize(&set.0).unwrap();
        assert_eq!(sorted(mesh.cells(), |v| v), sorted(expected.cells(), |v| v), "{name}");
        assert_eq!(mesh.duplicates(), expected.duplicates());
    }
}

#[test]
fn weights_are_refused() {
    let result = Builder::new().weights(&[]).triangulate_set(&Doubles::<2>(Vec::new()));
    assert_eq!(result.unwrap_err(), Error::WeightedSet);
}
