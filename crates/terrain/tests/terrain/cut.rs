use delone::{Control, Grid, Shape};
use delone_terrain::{Area, Error, Surface};
use delone_workloads::Random;

use crate::{Point, area_of, grounds, height_at, is_in, star};

#[test]
fn a_cut_is_the_surface_where_the_area_is_and_nothing_else() {
    for (ground, seed) in grounds(1).iter().zip(0..) {
        let (random, mesh) = (&mut Random::new(seed), delone::triangulate(&ground.points).unwrap());
        let mut ring = |center, radius| star(random, ground.at(center), radius, 17);
        let (site, yard, annex) =
            (ring([12.0, 14.0], 18.0), ring([12.0, 14.0], 4.0), ring([25.0, 20.0], 9.0));
        // These sides run along edges of the grids, and through their vertices.
        let block =
            [[3.0, 3.0], [9.0, 3.0], [9.0, 6.5], [5.5, 10.0], [3.0, 10.0]].map(|it| ground.at(it));
        let mut area = Area::new();
        area.keep([site.clone(), yard.clone()]).keep([annex.clone()]).erase([block]);
        let is_kept =
            |at| (is_in(&site, at) && !is_in(&yard, at) || is_in(&annex, at)) && !is_in(&block, at);

        let cut = Surface::of(&mesh).cut(&area).unwrap();
        let points = [&ground.points, cut.added_points()].concat();
        let heights = cut.interpolate(&ground.heights).unwrap();
        assert!(Shape::new(&points, cut.cells(), cut.neighbors()).is_ok(), "{}", ground.name);
        assert_eq!(Surface::new(&points, cut.cells()).unwrap().neighbors(), cut.neighbors());
        let mut inside = 0;
        for at in ground.places(random, 300) {
            let expected = height_at(&ground.points, mesh.cells(), &ground.heights, at)
                .filter(|_| is_kept(at));
            let found = height_at(&points, cut.cells(), &heights, at);
            assert_eq!(found.is_some(), expected.is_some(), "{}: {at:?}", ground.name);
            assert!(
                found.zip(expected).is_none_or(|(a, b)| (a - b).abs() < 1e-6),
                "{}: {at:?}",
                ground.name
            );
            inside += usize::from(found.is_some());
        }
        assert!(inside > 40);
    }
}

/// A crack or an overlap would show in the area, and a torn edge as a hole.
#[test]
fn clipping_and_erasing_one_polygon_part_the_surface() {
    for seed in 0..8 {
        for ground in grounds(seed) {
            let (random, mesh) =
                (&mut Random::new(seed), delone::triangulate(&ground.points).unwrap());
            let ring = star(random, ground.at([-2.0, 12.0]), 14.0, 5);
            let parts = [Area::keep, Area::erase].map(|add| {
                let cut = Surface::of(&mesh).cut(add(&mut Area::new(), [ring.clone()])).unwrap();
                let points = [&ground.points, cut.added_points()].concat();
                let polygons =
                    Shape::new(&points, cut.cells(), cut.neighbors()).unwrap().polygons();
                // Among the slivers on the rim of a tilted grid, rounding may leave a gap of no width.
                let is_whole = polygons.iter().all(|rings| rings.len() == 1);
                assert!(is_whole || ground.name.starts_with("tilted"), "{} {seed}", ground.name);
                area_of(&points, cut.cells())
            });
            assert!((parts[0] + parts[1] - area_of(&ground.points, mesh.cells())).abs() < 1e-6);
            assert!(parts[0] > 10.0);
        }
    }
}

const SQUARE: [Point; 4] = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]];

#[test]
fn areas_that_miss_hold_or_equal_the_surface() {
    let mesh = delone::triangulate(&SQUARE).unwrap();
    let count = |area: &Area| Surface::of(&mesh).cut(area).unwrap().cells().len();
    assert_eq!(count(&Area::new()), 2);
    assert_eq!([count(Area::new().keep([SQUARE])), count(Area::new().erase([SQUARE]))], [2, 0]);
    assert_eq!(count(Area::new().keep([SQUARE.map(|[x, y]| [x + 4.0, y])])), 0);
    assert_eq!(count(Area::new().keep([SQUARE.map(|it| it.map(|x| 1e300 * (x - 2.0)))])), 2);
    assert_eq!(count(Area::new().keep([[[1.0, 1.0], [2.0, 2.0]]])), 0);
    let broken = Surface::of(&mesh).cut(Area::new().keep([[[f64::NAN; 2]; 3]]));
    assert_eq!(broken.unwrap_err(), Error::NonFinitePolygon);
}

#[test]
fn a_mask_keeps_the_centers_on_the_boundary() {
    let (grid, mut heights) = (Grid::new([-0.5, -0.5], 1.0, 6, 6).unwrap(), [7.0; 36]);
    let hole = [[0.5, 0.5], [2.0, 0.5], [2.0, 1.5], [0.5, 1.5]];
    Area::new().keep([SQUARE, hole]).mask(&grid, &mut heights, Control::new()).unwrap();
    let row =
        |row: &[f64]| String::from_iter(row.iter().map(|&it| if it == 7.0 { '#' } else { '.' }));
    let rows: Vec<_> = heights.chunks(6).map(row).collect();
    assert_eq!(rows, ["......", "#####.", "#####.", "#####.", "#.###.", "#####."]);
}

#[test]
fn triangles_that_are_no_surface_are_refused() {
    let refusal = |cells: &[[u32; 3]]| Surface::new(&SQUARE, cells).err();
    assert_eq!(refusal(&[[0, 1, 2], [0, 1, 3]]), Some(Error::Overlap { ends: [0, 1] }));
    assert!(matches!(refusal(&[[0, 2, 1]]), Some(Error::Cells(_))));
    assert!(matches!(refusal(&[[0, 1, 9]]), Some(Error::Cells(_))));
}
