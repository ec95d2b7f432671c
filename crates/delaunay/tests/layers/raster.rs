//! Scan conversion against locating each pixel's centre.

use delone::{Defect, Grid, RasterError};
use delone_workloads::Random;

use crate::queries::support;
use crate::{Dimension, Space};

#[test]
fn pixels_are_the_linear_interpolant_on_exactly_the_given_cells() {
    let mut random = Random::new(1);
    for (name, mesh) in Space::<2, 3>::samples(64) {
        let Some(radius) = mesh.shape().auto_alpha() else { continue };
        let heights: Vec<f64> = mesh.points().iter().map(|_| random.unit()).collect();
        let [low, high] = mesh.voronoi().unwrap().bounds();
        let covering = Grid::covering(mesh.points(), (high[0] - low[0]) / 45.0).unwrap();
        let (low, high) = (covering.south_west(), covering.north_east());
        assert!(mesh.points().iter().all(|at| (0..2).all(|k| low[k] <= at[k] && at[k] <= high[k])));
        // The second grid has its centres on the vertices and edges of lattices.
        for grid in [covering, Grid::new([-0.125, 0.375], 0.25, 11, 19).unwrap()] {
            let centers =
                (0..grid.rows()).flat_map(|r| (0..grid.columns()).map(move |c| grid.center(c, r)));
            let centers: Vec<[f64; 2]> = centers.collect();
            let expected = mesh.interpolate_linear(&heights, &centers, f64::NAN).unwrap();
            let agree = |a: f64, b: f64| (a - b).abs() < 1e-11 || a.is_nan() && b.is_nan();
            let all = mesh.rasterize(&heights, &grid).unwrap();
            assert!(all.iter().zip(&expected).all(|(&a, &b)| agree(a, b)), "{name}");

            let kept = mesh.shape().alpha(radius * 0.7).cells();
            let clockwise: Vec<[u32; 3]> = kept.iter().map(|&[a, b, c]| [b, a, c]).collect();
            let some = grid.rasterize(mesh.points(), &clockwise, &heights).unwrap();
            for (k, &at) in centers.iter().enumerate() {
                let is_covered = kept.iter().any(|cell| support(&mesh, cell, at).is_some());
                let is_near = |cell| {
                    let shares = mesh.barycentric(cell, at).unwrap();
                    shares.iter().all(|&share| share > -1e-9)
                        && kept.contains(&mesh.cells()[cell as usize])
                };
                if is_covered || !some[k].is_nan() {
                    assert!(agree(some[k], expected[k]), "{name}");
                    assert!(is_covered || (0..mesh.cells().len() as u32).any(is_near), "{name}");
                }
            }
        }
    }
}

#[test]
fn grids_lie_on_multiples_of_the_cell_size() {
    let grid = Grid::covering(&[[500_003.0, -7.0], [500_020.0, 1.0]], 5.0).unwrap();
    assert_eq!(grid, Grid::new([500_000.0, -10.0], 5.0, 4, 3).unwrap());
    assert_eq!(grid.center(0, 0), [500_002.5, 2.5]);
}

#[test]
fn grids_have_the_lines_that_the_decimals_mean() {
    let mut random = Random::new(2);
    for _ in 0..2000 {
        let (digits, places) = ([1, 2, 3, 5, 7, 25][random.below(6)], random.below(4));
        let number = |count: i64| format!("{}e-{places}", count * digits).parse::<f64>().unwrap();
        let first = random.below(200) as i64 - 100 + [0, 500_000_000][random.below(2)];
        let count = 1 + random.below(50);
        let (low, high) = (number(first), number(first + count as i64));
        let grid = Grid::covering(&[[low, low], [high, high + number(1) / 50.0]], number(1));
        assert_eq!(grid, Grid::new([low; 2], number(1), count, count + 1));
    }
}

#[test]
fn bad_grids_and_arrays_are_refused() {
    let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    for size in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(Grid::covering(&points, size), Err(RasterError::CellSize));
    }
    assert!(matches!(Grid::covering(&points, 1e-300), Err(RasterError::TooLarge { .. })));
    assert_eq!(Grid::covering(&[], 1.0), Err(RasterError::Extent));
    let grid = Grid::covering(&points, 0.5).unwrap();
    assert_eq!(
        grid.rasterize(&points, &[], &[]),
        Err(RasterError::HeightCount { points: 3, heights: 0 })
    );
    let defect = Defect::NoSuchPoint { cell: 0, point: 3 };
    assert_eq!(grid.rasterize(&points, &[[0, 1, 3]], &[0.0; 3]), Err(defect.into()));
}
