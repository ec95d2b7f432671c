use std::collections::BTreeSet;

use delone::{Control, Shape};
use delone_meshing::Constraints;
use delone_terrain::internal::simplify_grid;
use delone_terrain::{Error, Surface};
use delone_workloads::{Planar, Random};

use crate::{Point, area_of, grounds, height_at};

fn vertices(cells: &[[u32; 3]]) -> BTreeSet<u32> {
    cells.as_flattened().iter().copied().collect()
}

#[track_caller]
fn assert_within(points: &[Point], heights: &[f64], [old, new]: [&[[u32; 3]]; 2], tolerance: f64) {
    assert!((area_of(points, old) - area_of(points, new)).abs() < 1e-6);
    for point in vertices(old).difference(&vertices(new)).map(|&it| it as usize) {
        let found = height_at(points, new, heights, points[point]);
        assert!(found.is_none_or(|it| (it - heights[point]).abs() <= tolerance + 1e-7), "{point}");
    }
}

#[test]
fn no_point_is_farther_than_the_tolerance() {
    for ground in grounds(2) {
        let mesh = delone::triangulate(&ground.points).unwrap();
        let counts = [0.0, 0.3, 1.0].map(|tolerance| {
            let light = Surface::of(&mesh).simplify(&ground.heights, tolerance, &[]).unwrap();
            assert!(light.error() <= tolerance + 1e-12);
            assert!(Shape::new(&ground.points, light.cells(), light.neighbors()).is_ok());
            assert_within(
                &ground.points,
                &ground.heights,
                [mesh.cells(), light.cells()],
                tolerance,
            );
            vertices(light.cells()).len()
        });
        assert!(
            counts[2] < counts[0] && counts.is_sorted_by(|a, b| a >= b),
            "{}: {counts:?}",
            ground.name
        );
    }
}

/// So many points that samples of three sizes are used.
#[test]
fn a_large_grid_is_delaunay_on_its_vertices_and_within_the_tolerance() {
    let points = Planar::Grid.generate(150 * 150, 1);
    let heights: Vec<_> =
        points.iter().map(|[x, y]| 9.0 * (x / 17.0).sin() * (y / 11.0).cos()).collect();
    let mesh = delone::triangulate(&points).unwrap();
    let light = Surface::of(&mesh).simplify(&heights, 0.1, &[]).unwrap();
    let used = Vec::from_iter(vertices(light.cells()));
    let pick = |point: &u32| (points[*point as usize], heights[*point as usize]);
    let (few, few_heights): (Vec<_>, Vec<_>) = used.iter().map(pick).unzip();
    let cells = Vec::from_iter(
        light.cells().iter().map(|cell| cell.map(|it| used.binary_search(&it).unwrap() as u32)),
    );
    let few = delone::Triangulation::restore(few, None, &[], &cells).unwrap();
    let found = few.interpolate_linear(&few_heights, &points, f64::NAN).unwrap();
    let worst =
        found.iter().zip(&heights).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap();
    assert!(worst <= 0.1 + 1e-12 && (worst - light.error()).abs() < 1e-12, "{worst}");
    assert!(used.len() < 2500, "{}", used.len());
}

#[test]
fn a_grid_in_any_order_of_lines_is_within_the_tolerance() {
    let random = &mut Random::new(4);
    for (case, [columns, rows]) in
        [[2, 2], [2, 40], [31, 3], [9, 8], [70, 90]].into_iter().cycle().take(40).enumerate()
    {
        let [east, north] = [1, 2].map(|bit| if case & bit == 0 { 0.1 } else { -0.1 });
        let mut points =
            Vec::from_iter((0..columns * rows).map(|k| {
                [5e5 + east * f64::from(k % columns), 7.0 + north * f64::from(k / columns)]
            }));
        points.iter_mut().filter(|_| case & 4 != 0).for_each(|it| it.reverse());
        let heights = Vec::from_iter(
            points.iter().map(|[x, y]| x.sin() * y.cos() + random.below(3) as f64 / 16.0),
        );
        let tolerance = [0.0, 0.1, 0.3][case % 3];
        let simplify =
            |points: &[Point]| simplify_grid(points, &heights, tolerance, Control::new()).unwrap();
        let light = simplify(&points).unwrap();
        assert!(Shape::new(&points, light.cells(), light.neighbors()).is_ok());
        let mesh = delone::triangulate(&points).unwrap();
        assert!((area_of(&points, mesh.cells()) - area_of(&points, light.cells())).abs() < 1e-6);
        let off = |k: usize| {
            Some((height_at(&points, light.cells(), &heights, points[k])? - heights[k]).abs())
        };
        let left_out = &vertices(mesh.cells()) - &vertices(light.cells());
        let worst = left_out.iter().filter_map(|&k| off(k as usize)).fold(0.0, f64::max);
        assert!(
            light.error() <= tolerance + 1e-12 && (worst - light.error()).abs() < 1e-7,
            "{case}"
        );
        let moved = random.below(points.len());
        points[moved][case % 2] += 1e-6;
        assert!(simplify(&points).is_none());
    }
}

#[test]
fn a_plane_needs_only_its_corners() {
    let points = Planar::Grid.generate(400, 1);
    let heights: Vec<_> = points.iter().map(|[x, y]| x / 3.0 - y).collect();
    let mesh = delone::triangulate(&points).unwrap();
    assert_eq!(Surface::of(&mesh).simplify(&heights, 0.0, &[]).unwrap().cells().len(), 2);
}

#[test]
fn breaklines_holes_and_regions_stay() {
    let random = &mut Random::new(3);
    let mut points = vec![
        [0.0, 0.0],
        [9.0, 0.0],
        [9.0, 9.0],
        [0.0, 9.0],
        [3.0, 3.0],
        [6.0, 3.0],
        [6.0, 6.0],
        [3.0, 6.0],
    ];
    points.extend([[1.0, 0.0], [1.5, 4.0], [1.0, 9.0]]);
    points.extend((0..600).map(|_| random.in_unit_box().map(|x| 9.0 * x)));
    points.extend((0..40).map(|k| [3.0 + f64::from(k) / 16.0, 3.0]));
    let heights: Vec<_> = points.iter().map(|[x, y]| x.sin() + y.cos()).collect();
    let mut constraints = Constraints::new();
    constraints.add_polygon([0..4, 4..8], 0).add_segment([8, 9], 0).add_segment([9, 10], 0);
    let mesh = delone_meshing::triangulate(&points, &constraints).unwrap();
    let surface = Surface::new(&points, mesh.cells()).unwrap();
    let light = surface.simplify(&heights, 0.2, &[[8, 9], [10, 9]]).unwrap();
    assert_within(&points, &heights, [mesh.cells(), light.cells()], 0.2);
    assert!(light.cells().len() < mesh.cells().len() / 3);
    for ends in [[8, 9], [9, 10]] {
        assert_eq!(
            light.cells().iter().filter(|cell| ends.iter().all(|it| cell.contains(it))).count(),
            2
        );
    }
    let west = [0, 8, 9, 10, 3].map(|it| points[it]);
    let is_west = |cell: &[u32; 3]| {
        crate::is_in(
            &west,
            [0, 1].map(|k| cell.iter().map(|&it| points[it as usize][k] / 3.0).sum()),
        )
    };
    for (cell, &parent) in light.cells().iter().zip(light.parents()) {
        assert_eq!(is_west(cell), is_west(&mesh.cells()[parent as usize]));
    }
    assert_eq!(
        surface.simplify(&heights, 0.2, &[[0, 2]]).unwrap_err(),
        Error::NoSuchEdge { ends: [0, 2] }
    );
    assert!(matches!(surface.simplify(&heights, -1.0, &[]), Err(Error::InvalidTolerance { .. })));
    assert!(matches!(surface.simplify(&heights[1..], 1.0, &[]), Err(Error::ValueCount { .. })));
}
