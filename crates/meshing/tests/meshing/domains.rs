//! Holes, regions, polygons and markers.

use delone_meshing::{Builder, Constraints, Domain, Error, Mesh, NO_FEATURE, Repairs, triangulate};

use crate::support::{Point, area, breaklines, cell_areas, checked, polygon, rectangle};

fn frame() -> Vec<Point> {
    [rectangle([0.0; 2], [9.0; 2]), rectangle([3.0; 2], [6.0; 2])].concat()
}

fn add_loop(constraints: &mut Constraints, first: u32, marker: i32) {
    (0..4).for_each(|k| _ = constraints.add_boundary([first + k, first + (k + 1) % 4], marker));
}

fn area_of<T: PartialEq>(mesh: &Mesh, labels: Option<&[T]>, label: T) -> f64 {
    cell_areas(mesh).zip(labels.unwrap()).filter(|(_, of)| **of == label).map(|(a, _)| a).sum()
}

#[test]
fn holes_go_unless_the_domain_is_the_hull() {
    let points = [frame(), vec![[12.0, 4.5]]].concat();
    let (mut rings, mut seeded) = (Constraints::new(), Constraints::new());
    rings.add_polygon([[3, 2, 1, 0], [4, 5, 6, 7]], 0);
    add_loop(&mut seeded, 0, 0);
    add_loop(&mut seeded, 4, 0);
    seeded.add_hole([4.0, 5.0]);
    for mut constraints in [rings, seeded] {
        for (domain, expected, outside) in [
            (Domain::Enclosed, 72.0, 1),
            (Domain::ConvexHull, 94.5, 0),
            (Domain::ConvexHullLessHoles, 85.5, 0),
        ] {
            let mesh = checked(Builder::new(), &points, constraints.set_domain(domain));
            assert_eq!((area(&mesh), mesh.repairs().points_outside), (expected, outside));
        }
    }
}

#[test]
fn breaklines_bound_nothing() {
    let mut constraints = breaklines([[4, 5], [5, 6], [6, 7], [7, 4]]);
    let mesh = checked(Builder::new(), &frame(), &constraints);
    assert_eq!((area(&mesh), *mesh.repairs()), (81.0, Repairs::default()));
    constraints.add_region([1.0, 4.0], 5.0, None);
    let mesh = checked(Builder::new(), &frame(), &constraints);
    assert_eq!(area_of(&mesh, mesh.cell_attributes(), 5.0), 81.0);
}

#[test]
fn a_breakline_over_a_hole_is_held_where_there_are_cells() {
    let points = [frame(), vec![[-1.0, 4.0], [10.0, 5.0]]].concat();
    let mut constraints = breaklines([[8, 9]]);
    constraints.add_polygon([0..4, 4..8], 0);
    let mesh = checked(Builder::new(), &points, &constraints);
    assert!((area(&mesh) - 72.0).abs() < 1e-12);
    assert_eq!((mesh.repairs().crossings, mesh.repairs().segments_outside), (4, 1));
    assert_eq!(mesh.segment_sources().filter(|sources| *sources == [0]).count(), 2);
}

#[test]
fn regions_give_attributes_and_area_limits() {
    let mut constraints = Constraints::new();
    add_loop(&mut constraints, 0, 0);
    add_loop(&mut constraints, 4, 0);
    constraints.add_region([4.0, 5.0], 1.0, None).add_region([5.0, 4.5], 2.0, Some(0.05));
    constraints.add_region([-1.0, 0.0], 3.0, None).add_hole([20.0, 0.0]);
    let mesh = checked(Builder::new().max_area(2.0), &frame(), &constraints);
    assert!((area_of(&mesh, mesh.cell_attributes(), 2.0) - 9.0).abs() < 1e-12);
    assert!((area_of(&mesh, mesh.cell_attributes(), 0.0) - 72.0).abs() < 1e-12);
    for (area, &attribute) in cell_areas(&mesh).zip(mesh.cell_attributes().unwrap()) {
        assert!(area <= if attribute == 2.0 { 0.05 } else { 2.0 });
    }
    assert!(cell_areas(&mesh).any(|area| area > 1.0));
    assert_eq!(mesh.repairs().stray_seeds, 2);
}

#[test]
fn features_survive_shared_borders_islands_and_overlaps() {
    let beside = rectangle([9.0, 0.0], [12.0, 9.0]);
    let over = rectangle([11.0, 0.0], [13.0, 1.0]);
    let points = [frame(), beside.to_vec(), over.to_vec()].concat();
    let mut constraints = Constraints::new();
    constraints.add_polygon([0..4, 4..8], 10).add_polygon([[8, 11, 10, 9]], 11);
    constraints.add_polygon([[4, 5, 6, 7]], 12).add_polygon([[12, 13, 14, 15]], 13);
    let mesh = checked(Builder::new(), &points, constraints.set_domain(Domain::ConvexHull));
    let areas = [10, 11, 12, 13, NO_FEATURE].map(|f| area_of(&mesh, mesh.cell_features(), f));
    assert_eq!(areas, [72.0, 27.0, 9.0, 1.0, 4.0]);
    assert_eq!(mesh.repairs().overlaps, 6);
}

#[test]
fn dirty_rings_hold_what_one_would_draw() {
    let bow_tie = [[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]];
    assert_eq!(area(&checked(Builder::new(), &bow_tie, &polygon(4))), 2.0);
    let keyhole =
        [[0., 0.], [4., 0.], [4., 4.], [0., 4.], [0., 0.], [1., 2.], [2., 2.], [2., 1.], [0., 0.]];
    assert_eq!(area(&checked(Builder::new(), &keyhole, &polygon(9))), 14.0);
    // Two holes overlap, and one sticks out.
    let points = [frame(), rectangle([5.0, 4.0], [11.0, 5.0]).to_vec()].concat();
    let mut constraints = Constraints::new();
    constraints.add_polygon([0..4, 4..8, 8..12, 0..0], 0);
    assert_eq!(area(&checked(Builder::new(), &points, &constraints)), 69.0);
}

#[test]
fn markers_follow_the_pieces_of_their_segments() {
    let mut constraints = Constraints::new();
    add_loop(&mut constraints, 0, 0);
    add_loop(&mut constraints, 4, -7);
    constraints.add_segment([0, 1], 5).add_segment([0, 4], 0);
    let mesh = checked(Builder::new().max_area(0.3), &frame(), &constraints);
    let mut lengths = [(5, 9.0), (1, 27.0), (-7, 12.0), (0, 18_f64.sqrt())];
    for (ends, marker) in mesh.segments().iter().zip(mesh.segment_markers()) {
        let [a, b] = ends.map(|end| mesh.points()[end as usize]);
        lengths.iter_mut().find(|(m, _)| m == marker).unwrap().1 -=
            (a[0] - b[0]).hypot(a[1] - b[1]);
    }
    assert!(lengths.iter().all(|(_, left)| left.abs() < 1e-12), "{lengths:?}");
    let markers = mesh.point_markers(&[0, 0, 33]);
    assert_eq!(markers[..8], [5, 5, 33, 1, -7, -7, -7, -7]);
    assert!(mesh.points().iter().zip(markers).all(|([_, y], marker)| (*y == 0.0) == (marker == 5)));
}

#[test]
fn bad_input_is_named() {
    let points = frame();
    let error = |constraints: &Constraints| triangulate(&points, constraints).unwrap_err();
    assert_eq!(
        error(&breaklines([[0, 8]])),
        Error::NoSuchPoint { segment: 0, point: 8, points: 8 }
    );
    assert_eq!(error(Constraints::new().add_boundary([0, 1], 0)), Error::EmptyDomain);
    assert_eq!(error(polygon(4).add_hole([1.0, 2.0])), Error::EmptyDomain);
    assert_eq!(error(polygon(4).add_hole([f64::NAN, 2.0])), Error::NonFiniteHole { hole: 0 });
    assert_eq!(
        error(polygon(4).add_region([f64::INFINITY; 2], 0.0, None)),
        Error::NonFiniteRegion { region: 0 }
    );
    assert_eq!(
        error(polygon(4).add_region([1.0; 2], 0.0, Some(0.0))),
        Error::InvalidArea { area: 0.0 }
    );
    assert_eq!(triangulate(&points[..2], &Constraints::new()).unwrap_err(), Error::Collinear);
    let weighted = Builder::new().delaunay(delone::Builder::new().weights(&[0.0; 8]));
    assert_eq!(weighted.triangulate(&points, &polygon(4)).unwrap_err(), Error::Weighted);
}
