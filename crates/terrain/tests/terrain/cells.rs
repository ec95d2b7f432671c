use delone::Control;
use delone_terrain::Area;
use delone_workloads::Random;

use crate::{Point, grounds, is_in, star, twice_area};

#[test]
fn a_place_in_the_area_is_in_the_cell_of_its_nearest_point_alone() {
    for ground in grounds(3).iter().step_by(2) {
        let (random, mesh) =
            (&mut Random::new(6), delone::triangulate(&ground.points[..120]).unwrap());
        let (site, pond) = (
            star(random, ground.at([14.0, 15.0]), 20.0, 61),
            star(random, ground.at([14.0, 15.0]), 0.3, 5),
        );
        let diagram = mesh.voronoi_in(ground.at([-9.0; 2]), ground.at([36.0; 2])).unwrap();
        let all =
            Area::new().keep([site.clone(), pond.clone()]).clip(&diagram, Control::new()).unwrap();
        let placed =
            |ring: &[u32]| Vec::from_iter(ring.iter().map(|&it| all.vertices()[it as usize]));

        let total: f64 = all.cells().map(|cell| cell.measure()).sum();
        assert!((2.0 * total - twice_area(&site) + twice_area(&pond)).abs() < 1e-6);
        for (cell, point) in all.cells().zip(0..) {
            let by_rings: f64 = cell.rings().map(|(ring, _)| twice_area(&placed(ring))).sum();
            let by_tiles: f64 = cell.tiles().map(|tile| twice_area(&placed(tile))).sum();
            assert!([by_rings, by_tiles].iter().all(|it| (it - 2.0 * cell.measure()).abs() < 1e-6));
            assert!(
                cell.rings().all(|(ring, is_hole)| (twice_area(&placed(ring)) < 0.0) == is_hole)
            );
            assert!(
                cell.neighbors().iter().all(|&it| all
                    .cell(it)
                    .unwrap()
                    .neighbors()
                    .contains(&point))
            );
        }
        assert!(all.cells().any(|cell| cell.rings().count() > 1));
        for at in ground.places(random, 300) {
            let holds = |ring: &[u32]| is_in(&placed(ring), at);
            let cells = all
                .cells()
                .zip(0..)
                .filter(|it| it.0.rings().filter(|it| holds(it.0)).count() % 2 == 1);
            let expected: Option<u32> =
                mesh.nearest(at as Point).filter(|_| is_in(&site, at) && !is_in(&pond, at));
            assert_eq!(Vec::from_iter(cells.map(|it| it.1)), Vec::from_iter(expected));
        }
    }
}
