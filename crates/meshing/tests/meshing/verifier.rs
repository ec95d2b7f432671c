//! The verifier, on meshes that are broken in one way each.

use delone_meshing::{Builder, Constraints, Defect, Domain, NO_CELL, verify, verify_within};
use delone_workloads::Planar;

use crate::support::{Point, breaklines, checked, polygon, rectangle, ring_area};

const KITE: [Point; 4] = [[0.0, 0.0], [4.0, -1.0], [8.0, 0.0], [4.0, 1.0]];
const LONG: [[u32; 3]; 2] = [[0, 1, 2], [0, 2, 3]];
const SHORT: [[u32; 3]; 2] = [[0, 1, 3], [1, 2, 3]];

macro_rules! assert_defect {
    ($result:expr, $defect:ident) => {
        let result = $result;
        assert!(matches!(result, Err(Defect::$defect { .. })), "{result:?}");
    };
}

#[test]
fn malformed_meshes() {
    let none = &Constraints::new();
    assert_defect!(verify(&KITE, &[], none), NoCells);
    assert_defect!(verify(&KITE, &[[0, 1, 4]], none), NoSuchPoint);
    assert_defect!(verify(&KITE, &SHORT, &breaklines([[0, 9]])), NoSuchEnd);
    assert_defect!(verify(&[[f64::NAN; 2]], &[], none), NonFinite);
    assert_defect!(verify(&KITE, &[[0, 3, 1]], none), Inverted);
    assert_defect!(verify(&KITE, &[[0, 1, 1]], none), Flat);
}

#[test]
fn only_a_segment_excuses_an_edge() {
    assert_defect!(verify(&KITE, &LONG, &polygon(4)), NotDelaunay);
    assert_defect!(verify(&KITE, &SHORT, &breaklines([[0, 2]])), MissingSegment);
    assert_eq!(verify(&KITE, &LONG, &breaklines([[2, 0]])), Ok(()));
}

#[test]
fn a_chain_may_be_off_by_rounding_and_no_more() {
    let (cells, spine) = ([[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]], breaklines([[0, 2]]));
    let with = |y: f64| [&KITE[..], &[[4.0, y]]].concat();
    assert_eq!(verify(&with(1e-15), &cells, &spine), Ok(()));
    assert_defect!(verify(&with(1e-12), &cells, &spine), MissingSegment);
    assert_eq!(verify_within(&with(1e-12), &cells, &spine, 1e-9), Ok(()));
}

#[test]
fn a_segment_is_followed_from_outside_and_through_equal_points() {
    let points =
        [&KITE[..], &[[-1.0, 0.0], [9.0, 0.0], [2.0, -5.0], [2.0, 5.0], [8.0, -0.0]]].concat();
    assert_eq!(verify(&points, &LONG, polygon(4).add_segment([4, 5], 0)), Ok(()));
    assert_eq!(verify(&points, &LONG, polygon(4).add_segment([0, 8], 0)), Ok(()));
    assert_defect!(verify(&points, &SHORT, polygon(4).add_segment([4, 5], 0)), MissingSegment);
    assert_defect!(verify(&points, &SHORT, polygon(4).add_segment([6, 7], 0)), MissingSegment);
}

#[test]
fn overlaps_and_hanging_vertices() {
    let big = [[0.0, 0.0], [8.0, 0.0], [0.0, 8.0]];
    for (other, is_apart) in [
        ([[1.0, 1.0], [2.0, 1.0], [1.0, 2.0]], false),
        ([[-1.0, 1.0], [9.0, 1.0], [-1.0, 2.0]], false),
        ([[4.0, 4.0], [8.0, 4.0], [8.0, 8.0]], false),
        ([[8.0, 0.0], [8.0, 8.0], [0.0, 8.0]], false),
        ([[0.0, 0.0], [2.0, 1.0], [1.0, 2.0]], false),
        ([[-3.0, 2.0], [0.0, 2.0], [0.0, 3.0]], false),
        ([[4.0, 4.000001], [8.0, 4.0], [8.0, 8.0]], true),
    ] {
        let mut both = polygon(3);
        both.add_polygon([[3, 4, 5]], 1);
        let result = verify(&[big, other].concat(), &[[0, 1, 2], [3, 4, 5]], &both);
        assert!(
            if is_apart { result.is_ok() } else { matches!(result, Err(Defect::Overlap { .. })) },
            "{other:?}"
        );
    }
    assert_defect!(verify(&KITE, &[[0, 1, 3], [0, 1, 2]], &polygon(4)), Overlap);
}

#[test]
fn points_are_left_out_only_outside() {
    let with = |point: Point| [&KITE[..], &[point]].concat();
    assert_defect!(verify(&with([3.0, 0.1]), &SHORT, &polygon(4)), LeftOut);
    assert_defect!(verify(&with([2.0, 0.5]), &SHORT, &polygon(4)), LeftOut);
    assert_eq!(verify(&with([2.0, 0.6]), &SHORT, &polygon(4)), Ok(()));
    assert_defect!(verify(&with([2.0, 0.6]), &SHORT, &Constraints::new()), OpenBoundary);
}

#[test]
fn the_wrong_domain() {
    let points = [rectangle([0.0; 2], [9.0; 2]), rectangle([3.0; 2], [6.0; 2])].concat();
    let (mut frame, mut seeded) = (Constraints::new(), polygon(4));
    frame.add_polygon([0..4, 4..8], 0);
    seeded.add_polygon([[4, 5, 6, 7]], 1).add_hole([4.0, 5.5]);
    let holed = checked(Builder::new(), &points, &frame);
    let full = checked(Builder::new(), &points, frame.clone().set_domain(Domain::ConvexHull));
    assert_defect!(full.verify(&frame), WrongSide);
    assert_defect!(full.verify(&seeded), FilledHole);
    assert_defect!(verify(&points, &[[4, 5, 6], [4, 6, 7]], &frame), WrongSide);
    assert_defect!(holed.verify(frame.set_domain(Domain::ConvexHull)), OpenBoundary);
}

#[test]
fn every_flip_and_every_loss_is_found() {
    let points = Planar::Square.generate(40, 7);
    let constraints = breaklines((0..6).map(|k| [k, k + 10]));
    let mesh = checked(Builder::new().min_angle(12.0), &points, &constraints);
    for (cell, (corners, neighbors)) in mesh.cells().iter().zip(mesh.neighbors()).enumerate() {
        let mut cells = mesh.cells().to_vec();
        cells.remove(cell);
        assert!(verify(mesh.points(), &cells, &constraints).is_err());
        for k in (0..3).filter(|&k| neighbors[k] != NO_CELL) {
            let (mut cells, other) = (mesh.cells().to_vec(), neighbors[k] as usize);
            let beyond = cells[other].into_iter().find(|v| !corners.contains(v)).unwrap();
            cells[cell] = [corners[k], corners[(k + 1) % 3], beyond];
            cells[other] = [corners[k], beyond, corners[(k + 2) % 3]];
            // A sliver along a segment, beside a rounded point, is as good a chain.
            let area = |cell: usize| ring_area(&cells[cell].map(|v| mesh.points()[v as usize]));
            let is_sliver = area(cell).min(area(other)) < 1e-15;
            assert!(is_sliver || verify(mesh.points(), &cells, &constraints).is_err());
        }
    }
}
