//! Regular triangulations.

use delone::Builder;
use delone_workloads::{Planar, Random, Spatial};

use crate::{Build, shapes, sorted};

/// In the plane this also holds insertion and divide and conquer to the same ties.
#[test]
fn equal_weights_give_the_delaunay_mesh() {
    let weights = vec![0.3; 3000];
    for (name, kind) in Planar::ALL {
        let points = kind.generate(3000, 1);
        let regular = Builder::new().weights(&weights).triangulate(&points).unwrap();
        assert!(shapes(&regular) == shapes(&delone::triangulate(&points).unwrap()), "{name}");
    }
    for (name, kind) in Spatial::ALL {
        let points = kind.generate(300, 1);
        let regular = Builder::new().weights(&weights[..300]).tetrahedralize(&points).unwrap();
        assert!(shapes(&regular) == shapes(&delone::tetrahedralize(&points).unwrap()), "{name}");
    }
}

fn assert_regular<const D: usize, const N: usize>(count: usize, side: usize, seed: u64) -> usize
where
    for<'a> Builder<'a>: Build<D, N>,
{
    let random = &mut Random::new(seed);
    let mut points: Vec<[f64; D]> =
        (0..count).map(|_| std::array::from_fn(|_| random.below(side) as f64)).collect();
    let mut weights: Vec<f64> = (0..count).map(|_| random.below(2 * side) as f64).collect();
    let mesh = Builder::new().weights(&weights).build(&points).unwrap();
    assert_eq!(mesh.verify(), Ok(()), "seed {seed}");
    if !mesh.cells().is_empty() {
        let mut all = mesh.cells().as_flattened().to_vec();
        all.sort();
        all.dedup();
        assert_eq!(all.len(), mesh.vertex_count());
        all.extend(mesh.hidden().iter().chain(mesh.duplicates().iter().map(|pair| &pair[0])));
        all.sort();
        assert!(all.into_iter().eq(0..count as u32));
    }
    points.reverse();
    weights.reverse();
    assert!(shapes(&Builder::new().weights(&weights).build(&points).unwrap()) == shapes(&mesh));
    mesh.hidden().len()
}

#[test]
fn tied_weights_on_grids() {
    let hidden: usize = (0..200)
        .map(|seed| (4 + seed as usize / 3, 2 + seed as usize % 6, seed))
        .chain([(6000, 60, 1)])
        .map(|(n, side, seed)| {
            assert_regular::<2, 3>(n, side, seed) + assert_regular::<3, 4>(n, side, seed)
        })
        .sum();
    assert!(hidden > 1000);
}

#[test]
fn the_heaviest_of_equal_points_stays() {
    let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0, 0.0], [0.0, 0.0]];
    let mesh = Builder::new().weights(&[0.0, 0.0, 0.0, 1.0, 1.0]).triangulate(&points).unwrap();
    assert_eq!(sorted(mesh.cells(), |v| v), [[1, 2, 3]]);
    assert_eq!((mesh.hidden(), mesh.duplicates()), (&[0][..], &[[4, 3]][..]));
}
