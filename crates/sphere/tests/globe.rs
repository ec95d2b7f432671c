//! Against great-circle distances in plain doubles, the total area, and an exact test of simple rings.

use std::f64::consts::PI;

use delone::{Control, NO_CELL};
use delone_exact::{Meeting, segments_meet};
use delone_sphere::{Error, Globe};
use delone_workloads::Random;

type Point = [f64; 2];

fn scattered(count: usize, seed: u64) -> Vec<Point> {
    let mut random = Random::new(seed);
    let place = |[x, y]: Point| [360.0 * x - 180.0, (2.0 * y - 1.0).asin().to_degrees()];
    (0..count).map(|_| place(random.in_unit_box())).collect()
}

fn graticule(step: i32, from: i32) -> Vec<Point> {
    let row = |north: i32| (0..360 / step).map(move |k| [from + k * step, north].map(f64::from));
    (from - 90..=90).step_by(step as usize).flat_map(row).collect()
}

fn cases() -> Vec<Vec<Point>> {
    let around = |[x, y]: Point, size: f64| {
        Vec::from_iter(scattered(40, 3).iter().map(|it| [x + it[0] * size, y + it[1] * size]))
    };
    let mut all = vec![
        scattered(300, 1),
        graticule(30, 0),
        graticule(30, 15),
        around([180.0, -17.0], 0.01),
        around([10.0, 50.0], 1e-6),
        [around([10.0, 50.0], 1e-12), around([0.0, 0.0], 1e-300), scattered(20, 4)].concat(),
        (0..9).map(|k| [f64::from(40 * k), 0.0]).collect(),
        (0..9).map(|k| [f64::from(7 * k), 60.0]).collect(),
        (0..9).map(|k| [180.0, f64::from(7 * k)]).collect(),
        (0..25).map(|k| [8.0 + f64::from(k % 5) * 1e-3, 47.0 + f64::from(k / 5) * 1e-3]).collect(),
        vec![[0.0, 90.0], [77.0, -90.0]],
        vec![[90.0, 0.0], [-90.0, 0.0], [270.0, 0.0]],
    ];
    all.extend((1..6).map(|count| scattered(count, 2)));
    all
}

fn distance(a: Point, b: Point) -> f64 {
    let [a, b] = [a, b].map(|it| it.map(f64::to_radians));
    let half = |angle: f64| (angle / 2.0).sin().powi(2);
    2.0 * (half(a[1] - b[1]) + a[1].cos() * b[1].cos() * half(a[0] - b[0])).sqrt().min(1.0).asin()
}

fn sides(ring: &[Point]) -> impl Iterator<Item = [Point; 2]> + Clone {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&a, &b)| [a, b])
}

/// On the unit sphere, of rings that must be simple and on the map.
fn area_of(rings: &[Vec<Point>]) -> f64 {
    for ring in rings {
        assert!(ring.iter().all(|it| it[0].abs() <= 180.0 && it[1].abs() <= 90.0));
        let mut all = Vec::from_iter(sides(ring).enumerate());
        let west = |[a, b]: [Point; 2]| a[0].min(b[0]);
        all.sort_by(|a, b| west(a.1).total_cmp(&west(b.1)));
        for (at, &(j, [a, b])) in all.iter().enumerate() {
            for &(k, other) in all[at + 1..].iter().take_while(|it| west(it.1) <= a[0].max(b[0])) {
                let is_next = [1, ring.len() - 1].contains(&j.abs_diff(k));
                let meeting = segments_meet([a, b], other);
                assert!(
                    matches!((meeting, is_next), (Meeting::Apart, _) | (Meeting::Point(_), true)),
                    "{a:?}"
                );
            }
        }
    }
    let strip =
        |[a, b]: [Point; 2]| (a[0] - b[0]).to_radians() * a[1].midpoint(b[1]).to_radians().sin();
    rings.iter().flat_map(|ring| sides(ring)).map(strip).sum()
}

#[test]
fn every_place_is_a_vertex_and_queries_find_the_nearest() {
    for (case, points) in cases().into_iter().enumerate() {
        let globe = Globe::new(&points, Control::new()).unwrap();
        let first = |point: u32| {
            globe.duplicates().iter().find(|it| it[0] == point).map_or(point, |it| it[1])
        };
        assert_eq!(
            globe.duplicates().len(),
            [(1, 22), (11, 1)].iter().find(|it| it.0 == case).map_or(0, |it| it.1)
        );
        for (point, &at) in (0..).zip(&points) {
            assert_eq!(globe.nearest(at), Some(first(point)), "{case}");
            assert!(
                globe.cells().is_empty() || globe.cells().as_flattened().contains(&first(point))
            );
        }
        if !globe.neighbors().as_flattened().contains(&NO_CELL) && !globe.cells().is_empty() {
            assert_eq!(globe.cells().len(), 2 * (points.len() - globe.duplicates().len()) - 4);
            assert!((globe.area() - 4.0 * PI).abs() < 1e-9);
        }
        for query in scattered(100, 9) {
            let found = distance(query, points[globe.nearest(query).unwrap() as usize]);
            assert!(points.iter().all(|&it| distance(query, it) > found - 1e-12), "{case}");
        }
    }
}

#[test]
fn cells_fill_the_sphere_and_are_valid_on_a_map() {
    for (case, points) in cases().into_iter().enumerate() {
        let globe = Globe::new(&points, Control::new()).unwrap();
        let diagram = globe.voronoi(Control::new()).unwrap();
        let total: f64 = diagram.cells().map(|cell| cell.area()).sum();
        assert!((total - 4.0 * PI).abs() < 1e-11, "{case}: {total}");
        for (point, cell) in (0..).zip(diagram.cells()) {
            assert!((area_of(&cell.outlines()) - cell.area()).abs() < 2e-4, "{case}: {point}");
            assert!(cell.across().iter().all(|&it| diagram.cell(it).across().contains(&point)));
            let centroid = cell.centroid().filter(|_| cell.area() > 1e-20);
            assert!(centroid.is_none_or(|it| globe.nearest(it) == Some(point)), "{case}: {point}");
        }
        let triangles = (0..globe.cells().len() as u32).map(|cell| area_of(&globe.outlines(cell)));
        assert!((triangles.sum::<f64>() - globe.area()).abs() < 1e-3, "{case}");
    }
    let fields = Globe::new(&graticule(30, 15), Control::new()).unwrap();
    assert!(
        fields
            .voronoi(Control::new())
            .unwrap()
            .cells()
            .all(|it| matches!(it.across().len(), 3 | 4))
    );
}

#[test]
fn the_cells_do_not_depend_on_the_order() {
    let cells = |points: &[Point]| {
        let globe = Globe::new(points, Control::new()).unwrap();
        let corners = |cell: &[u32; 3]| cell.map(|it| points[it as usize].map(f64::to_bits));
        let mut all = Vec::from_iter(globe.cells().iter().map(corners));
        all.iter_mut().for_each(|cell| cell.sort_unstable());
        all.sort_unstable();
        all
    };
    let points = graticule(30, 15);
    assert_eq!(cells(&points), cells(&Vec::from_iter(points.iter().rev().copied())));
}

#[test]
fn interpolation_follows_a_smooth_field_and_ends_at_the_hull() {
    let field = |it: &Point| it[1].to_radians().cos() * it[0].to_radians().cos();
    let (points, queries) = (scattered(3000, 1), scattered(500, 2));
    let (globe, values) =
        (Globe::new(&points, Control::new()).unwrap(), Vec::from_iter(points.iter().map(field)));
    let found = globe.interpolate(&values, &queries, Control::new()).unwrap();
    assert!(found.iter().zip(&queries).all(|(value, at)| (value - field(at)).abs() < 0.01));
    assert_eq!(globe.interpolate(&values, &points, Control::new()).unwrap(), values);
    let cap = Globe::new(&[[0.0, 80.0], [120.0, 80.0], [240.0, 80.0]], Control::new()).unwrap();
    let found =
        cap.interpolate(&[1.0, 2.0, 6.0], &[[5.0, 90.0], [60.0, 80.0]], Control::new()).unwrap();
    assert!((found[0] - 3.0).abs() < 1e-12 && found[1].is_nan());
    let swapped = Globe::new(&[[0.0, 0.0], [48.0, 120.0]], Control::new());
    assert!(matches!(swapped, Err(Error::NotOnTheGlobe { point: 1, .. })));
}
