use delone_exact::{Meeting, segments_meet};
use delone_terrain::{Contours, Error, Surface, levels};
use delone_workloads::Random;

use crate::{Point, area_of, grounds, height_at, is_in, twice_area};

/// No two segments have anything in common, but those that follow each other their end.
#[track_caller]
fn assert_apart(contours: &Contours, name: &str) {
    let mut all = Vec::new();
    for (number, (_, line)) in contours.lines().enumerate() {
        let last = line.len() - 2;
        let is_closed = line[0] == line[last + 1];
        all.extend(line.windows(2).enumerate().map(|(at, ends)| {
            ([ends[0], ends[1]], number, at, if is_closed && at == last { 0 } else { at + 1 })
        }));
    }
    let left = |ends: [Point; 2]| ends[0][0].min(ends[1][0]);
    all.sort_by(|a, b| left(a.0).total_cmp(&left(b.0)));
    for (at, a) in all.iter().enumerate() {
        for b in all[at + 1..].iter().take_while(|b| left(b.0) <= a.0[0][0].max(a.0[1][0])) {
            let follow = a.1 == b.1 && (a.3 == b.2 || b.3 == a.2);
            match segments_meet(a.0, b.0) {
                Meeting::Apart => {}
                Meeting::Point(_) if follow => {}
                meeting => panic!("{name}: {a:?} and {b:?} have {meeting:?}"),
            }
        }
    }
}

#[test]
fn lines_are_whole_on_their_level_and_apart_with_the_higher_ground_on_the_left() {
    for ground in (0..3).flat_map(grounds) {
        let (mesh, name) = (delone::triangulate(&ground.points).unwrap(), ground.name);
        let levels =
            levels(&ground.heights, if name == "tenths" { 0.3 } else { 1.0 }, 0.0).unwrap();
        let contours = Surface::of(&mesh).contours(&ground.heights, &levels).unwrap();
        assert_apart(&contours, name);
        assert!(contours.lines().len() >= 10);
        let height = |at| height_at(&ground.points, mesh.cells(), &ground.heights, at);
        for (level, line) in contours.lines() {
            let is_on_boundary = |[x, y]: Point| {
                [[1e-4, 0.0], [-1e-4, 0.0], [0.0, 1e-4], [0.0, -1e-4]]
                    .iter()
                    .any(|it| mesh.find_cell([x + it[0], y + it[1]]).is_none())
            };
            let ends = [line[0], line[line.len() - 1]];
            assert!(ends[0] == ends[1] || ends.into_iter().all(is_on_boundary), "{name}: {ends:?}");
            for pair in line.windows(2).step_by(23) {
                let (middle, run) = (
                    [0, 1].map(|k| pair[0][k].midpoint(pair[1][k])),
                    [0, 1].map(|k| pair[1][k] - pair[0][k]),
                );
                assert!(
                    height(middle).is_none_or(|it| (it - level).abs() < 1e-4),
                    "{name}: {pair:?}"
                );
                let step = 1e-5 / run[0].hypot(run[1]);
                let below = height([middle[0] + step * run[1], middle[1] - step * run[0]]);
                assert!(
                    run[0].hypot(run[1]) < 0.1 || below.is_none_or(|it| it < level),
                    "{name}: {pair:?}"
                );
            }
        }
    }
}

#[test]
fn bands_fill_the_surface_and_each_holds_the_ground_between_its_levels() {
    for ground in (4..6).flat_map(grounds) {
        let (mesh, name) = (delone::triangulate(&ground.points).unwrap(), ground.name);
        let levels = levels(&ground.heights, 1.0, 0.0).unwrap();
        let bands = Surface::of(&mesh).bands(&ground.heights, &levels).unwrap();
        let bands: Vec<_> =
            bands.polygons().map(|(range, rings)| (range, Vec::from_iter(rings))).collect();
        let area: f64 =
            bands.iter().flat_map(|band| &band.1).map(|ring| twice_area(ring) / 2.0).sum();
        assert!((area - area_of(&ground.points, mesh.cells())).abs() < 1e-3, "{name}");
        for at in ground.places(&mut Random::new(5), 150) {
            let holds = |rings: &[&[Point]]| {
                is_in(rings[0], at) && !rings[1..].iter().any(|hole| is_in(hole, at))
            };
            let found: Vec<_> =
                bands.iter().filter(|band| holds(&band.1)).map(|band| band.0).collect();
            let expected = height_at(&ground.points, mesh.cells(), &ground.heights, at);
            let expected = expected.map(|it| (it + 1e-7).floor()).map(|it| [it, it + 1.0]);
            assert_eq!(found, Vec::from_iter(expected), "{name}: {at:?}");
        }
    }
}

fn on_a_grid(rows: [[u8; 5]; 3]) -> Vec<Vec<Point>> {
    let points: Vec<_> = (0..15).map(|k| [f64::from(k % 5), f64::from(k / 5)]).collect();
    let heights: Vec<_> = rows.as_flattened().iter().map(|&it| f64::from(it)).collect();
    let mesh = delone::triangulate(&points).unwrap();
    let contours = Surface::of(&mesh).contours(&heights, &[1.0]).unwrap();
    assert_apart(&contours, "a grid");
    contours.lines().map(|line| line.1.to_vec()).collect()
}

#[test]
fn vertices_on_a_level() {
    assert!(on_a_grid([[0; 5], [0, 0, 1, 0, 0], [0; 5]]).is_empty(), "a peak");
    assert!(on_a_grid([[0; 5], [0, 1, 1, 1, 0], [0; 5]]).is_empty(), "a ridge");
    assert!(on_a_grid([[1; 5]; 3]).is_empty(), "a plain");
    let slope = on_a_grid([[0; 5], [1; 5], [2; 5]]);
    assert_eq!(slope, [[0.0, 1.0, 2.0, 3.0, 4.0].map(|x| [x, 1.0])]);
    assert_eq!(on_a_grid([[0; 5], [0, 2, 1, 2, 0], [0; 5]]).len(), 1, "a saddle joins two hills");
}

#[test]
fn levels_are_decimal_and_bounded() {
    assert_eq!(levels(&[-0.25, 0.0], 0.1, 0.05).unwrap(), [-0.25, -0.15, -0.05, 0.05]);
    assert_eq!(levels(&[-0.05, 0.05], 0.1, 100.0).unwrap(), [-0.1, 0.0, 0.1]);
    assert!(matches!(levels(&[0.0, 1.0], 1e-9, 0.0), Err(Error::TooMany { .. })));
    for (heights, interval) in [([1.0; 2], 0.0), ([1.0; 2], f64::NAN), ([1e20; 2], 1.0)] {
        assert_eq!(levels(&heights, interval, 0.0), Err(Error::InvalidLevels));
    }
}

#[test]
fn the_lines_do_not_depend_on_the_order_of_the_points() {
    let mut ground = grounds(4).swap_remove(2);
    let lines = |ground: &crate::Ground| {
        let mesh = delone::triangulate(&ground.points).unwrap();
        let contours = Surface::of(&mesh).contours(&ground.heights, &[99.0, 101.0, 102.5]).unwrap();
        Vec::from_iter(contours.lines().map(|(level, line)| (level, line.to_vec())))
    };
    let first = lines(&ground);
    ground.points.reverse();
    ground.heights.reverse();
    assert_eq!(first, lines(&ground));
}
