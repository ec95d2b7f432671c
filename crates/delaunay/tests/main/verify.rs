//! The checker, fed broken meshes.

use delone::{Defect, verify, verify_weighted};
use delone_workloads::{Planar, Spatial};

const SQUARE: [[f64; 2]; 5] = [[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0], [1.0, 1.0]];
const FAN: [[u32; 3]; 4] = [[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]];

#[test]
fn either_side_of_a_tie_is_right() {
    assert_eq!(verify(&SQUARE[..4], &[[0, 1, 2], [0, 2, 3]]), Ok(()));
    assert_eq!(verify(&SQUARE[..4], &[[0, 1, 3], [1, 2, 3]]), Ok(()));
    assert_eq!(verify(&SQUARE, &FAN), Ok(()));
}

#[test]
fn bad_cells() {
    assert_eq!(verify(&SQUARE, &[[0, 1, 5]]), Err(Defect::NoSuchPoint { cell: 0, point: 5 }));
    assert_eq!(verify(&SQUARE, &[[0, 1, 2], [0, 4, 2]]), Err(Defect::Flat { cell: 1 }));
    assert_eq!(verify(&SQUARE, &[[0, 0, 1]]), Err(Defect::Flat { cell: 0 }));
    assert_eq!(verify(&SQUARE, &[[0, 2, 1]]), Err(Defect::Inverted { cell: 0 }));
    assert_eq!(
        verify(&SQUARE, &[[0, 1, 2], [0, 1, 3]]),
        Err(Defect::Overlap { cell: 0, other: 1 })
    );
    assert_eq!(verify::<2, 3>(&SQUARE, &[]), Err(Defect::NoCells));
    assert_eq!(verify::<2, 3>(&[[f64::NAN, 0.0]], &[]), Err(Defect::NonFinite { point: 0 }));
}

#[test]
fn dents_cracks_and_islands() {
    let is_not_convex = |result| matches!(result, Err(Defect::NotConvex { .. }));
    assert!(is_not_convex(verify(&SQUARE, &FAN[..3])));
    // The centre lies on the first cell's edge, but is not its corner.
    assert!(is_not_convex(verify(&SQUARE, &[[0, 1, 2], [2, 3, 4], [3, 0, 4]])));
    let twin = [&SQUARE[..], &[[1.0, 1.0]]].concat();
    assert!(is_not_convex(verify(&twin, &[[0, 1, 4], [1, 2, 4], [2, 3, 5], [3, 0, 5]])));
    let apart = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [5.0, 0.0], [6.0, 0.0], [5.0, 1.0]];
    assert!(is_not_convex(verify(&apart, &[[0, 1, 2], [3, 4, 5]])));
}

#[test]
fn a_fan_that_winds_twice() {
    let star = [[0., 0.], [0., 10.], [-10., 3.], [-6., -8.], [6., -8.], [10., 3.]];
    let cells = [[0, 1, 3], [0, 3, 5], [0, 5, 2], [0, 2, 4], [0, 4, 1]];
    assert!(matches!(verify(&star, &cells), Err(Defect::Overlap { .. })));
}

#[test]
fn one_ulp_from_delaunay() {
    let nudged = [[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0_f64.next_down()]];
    let result = verify(&nudged, &[[0, 1, 2], [0, 2, 3]]);
    assert_eq!(result, Err(Defect::NotDelaunay { cell: 0, point: 3 }));
    assert_eq!(verify(&nudged, &[[0, 1, 3], [1, 2, 3]]), Ok(()));
}

#[test]
fn points_left_out() {
    let halves = [[0, 1, 2], [0, 2, 3]];
    let with = |point| [&SQUARE[..4], &[point]].concat();
    for point in [[1.0, 1.0], [1.0, 0.0], [5.0, 5.0], [5e-324, 0.0]] {
        assert_eq!(verify(&with(point), &halves), Err(Defect::LeftOut { point: 4 }));
    }
    assert_eq!(verify(&with([-0.0, 2.0]), &halves), Ok(()));
    let weighted = |centre| verify_weighted(&SQUARE, &[3.0, 3.0, 3.0, 3.0, centre], &halves);
    assert_eq!((weighted(0.5), weighted(1.5)), (Ok(()), Err(Defect::LeftOut { point: 4 })));
}

fn assert_every_damage_is_found<const D: usize, const N: usize>(
    points: &[[f64; D]],
    good: &[[u32; N]],
) {
    for cell in 0..good.len() {
        let mut cells = good.to_vec();
        cells[cell][cell % N] = (cells[cell][cell % N] + 1) % points.len() as u32;
        assert!(verify(points, &cells).is_err());
        cells.swap_remove(cell);
        assert!(verify(points, &cells).is_err());
        assert!(verify(points, &[good, &good[cell..=cell]].concat()).is_err());
    }
}

#[test]
fn any_changed_missing_or_repeated_cell() {
    let mesh = delone::triangulate(Planar::Grid.generate(40, 1)).unwrap();
    assert_every_damage_is_found(mesh.points(), mesh.cells());
    for kind in [Spatial::Cube, Spatial::Lattice] {
        let mesh = delone::tetrahedralize(kind.generate(30, 1)).unwrap();
        assert_every_damage_is_found(mesh.points(), mesh.cells());
    }
}

#[test]
fn a_valid_tetrahedralization_of_other_points_is_not_delaunay() {
    let mesh = delone::tetrahedralize(Spatial::Cube.generate(50, 1)).unwrap();
    let stretched: Vec<_> = mesh.points().iter().map(|&[x, y, z]| [4.0 * x, y, z]).collect();
    assert!(matches!(verify(&stretched, mesh.cells()), Err(Defect::NotDelaunay { .. })));
}
