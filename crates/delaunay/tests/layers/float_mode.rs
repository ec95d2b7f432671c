//! Every job gives the same on a thread that flushes subnormal numbers, and on workers that do.

use delone::{Grid, Triangulation};
use delone_control::float_mode::flushing;
use delone_workloads::Random;

use super::{Dimension, Space};

const LEAST: f64 = f64::from_bits(1);

/// Runs `job` as usual, and then with every thread flushing.
#[track_caller]
fn assert_same(job: impl Fn() -> String + Sync) {
    let pool = flushing(|| rayon::ThreadPoolBuilder::new().num_threads(2).build()).unwrap();
    let (usual, flushed) = (job(), pool.install(|| flushing(&job)));
    assert!(
        usual.lines().eq(flushed.lines()),
        "{:?}",
        usual.lines().zip(flushed.lines()).position(|(a, b)| a != b)
    );
}

fn subnormal_points<const D: usize>(count: usize, seed: u64) -> Vec<[f64; D]> {
    let random = &mut Random::new(seed);
    (0..count).map(|_| random.in_unit_box().map(|x| f64::from_bits((x * 1e9) as u64))).collect()
}

/// Printing is not at issue, and would itself flush.
macro_rules! lines {
    ($($result:expr),* $(,)?) => {
        [$({
            let result = $result;
            delone::in_default_float_mode(|| format!("{result:?}\n"))
        }),*].concat()
    };
}

fn every_job<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    let (points, queries) = (subnormal_points::<D>(60, 1), subnormal_points::<D>(20, 2));
    let values: Vec<f64> = points.iter().map(|point| point[0]).collect();
    let mesh = Space::<D, N>::build(&points, None);
    let mut flipped = mesh.cells().to_vec();
    flipped[0].swap(0, 1);
    assert_same(|| {
        let mut edited = mesh.clone();
        lines!(
            Space::<D, N>::build(&points, None).cells().to_vec(),
            (
                mesh.verify(),
                delone::verify(&points, mesh.cells()),
                delone::verify(&points, &flipped)
            ),
            (mesh.locate(queries[0]), mesh.find_cell(queries[1]), mesh.nearest(queries[2])),
            (mesh.locate_all(&queries), mesh.find_cells(&queries), mesh.nearest_all(&queries)),
            mesh.interpolate_linear(&values, &queries, -1.0),
            (mesh.barycentric(0, queries[0]), mesh.barycentric_transforms()),
            mesh.voronoi().map(|diagram| diagram.vertices().to_vec()),
            (mesh.shape().least_alpha(), mesh.shape().least_max_edge(), mesh.shape().auto_alpha()),
            mesh.shape().alpha(f64::from_bits(200_000_000)).cells(),
            mesh.shape().max_edge(f64::from_bits(300_000_000)).cells(),
            mesh.shape().trim_slivers(0.2).cells(),
            (edited.insert_all(&queries, None), edited.remove(3), edited.cells().to_vec()),
            Triangulation::restore(points.clone(), None, &[], mesh.cells())
                .map(|it| it.cells().len()),
        )
    });
}

#[test]
fn builds_checks_queries_and_edits() {
    every_job::<2, 3>();
    every_job::<3, 4>();
    let corners = [[0.0, 0.0], [LEAST, 0.0], [0.0, LEAST]];
    assert_eq!(flushing(|| delone::triangulate(&corners)).unwrap().cells().len(), 1);
}

#[test]
fn subnormal_singles_are_widened_exactly() {
    let widen = || delone::coordinates(std::hint::black_box([[f32::from_bits(1), 0.0]]));
    assert_eq!(flushing(widen), [[2_f64.powi(-149), 0.0]]);
}

#[test]
fn grids_and_natural_neighbors() {
    let (points, queries) = (subnormal_points::<2>(60, 1), subnormal_points::<2>(20, 2));
    let heights: Vec<f64> = points.iter().map(|point| point[0]).collect();
    let mesh = delone::triangulate(&points).unwrap();
    assert_same(|| {
        let grid = Grid::covering(&points, f64::from_bits(100_000_000)).unwrap();
        lines!(
            (grid.north_east(), grid.center(1, 2), mesh.rasterize(&heights, &grid)),
            mesh.interpolate_natural(&heights, &queries, -1.0),
            mesh.shape().alpha(f64::from_bits(150_000_000)).polygons(),
        )
    });
}

#[test]
fn work_that_is_shared_among_threads() {
    let points = subnormal_points::<2>(40_000, 3);
    assert_same(|| {
        let mesh = delone::triangulate(&points).unwrap();
        lines!(mesh.cells(), mesh.verify(), mesh.find_cells(&points))
    });
}
