//! Seeded inputs full of ties, repeats and extreme exponents.

use delone::{Builder, NO_CELL};
use delone_workloads::Random;

use crate::{Build, shapes};

fn assert_right<const D: usize, const N: usize>(points: &[[f64; D]])
where
    Builder<'static>: Build<D, N>,
{
    let mesh = Builder::new().build(points).unwrap();
    assert_eq!(mesh.verify(), Ok(()), "{points:?}");
    assert_eq!(mesh.cells().is_empty(), mesh.dimension() != Some(D));
    let first = |k: usize| points.iter().position(|point| *point == points[k]).unwrap();
    let repeats = (0..points.len()).filter(|&k| first(k) != k);
    let expected: Vec<_> = repeats.map(|k| [k as u32, first(k) as u32]).collect();
    assert_eq!(mesh.duplicates(), expected);
    assert!(mesh.cells().as_flattened().iter().all(|&v| first(v as usize) == v as usize));
    let open_faces = mesh.neighbors().as_flattened().iter().filter(|&&n| n == NO_CELL).count();
    assert_eq!(mesh.hull().len(), open_faces);
    let reversed: Vec<_> = points.iter().rev().copied().collect();
    assert_eq!(shapes(&Builder::new().build(&reversed).unwrap()), shapes(&mesh), "{points:?}");
}

fn in_both_dimensions(cases: u64, most: usize, coordinate: impl Fn(&mut Random, u64) -> f64) {
    for seed in 0..cases {
        let random = &mut Random::new(seed);
        let points: Vec<[f64; 3]> = (0..random.below(most))
            .map(|_| std::array::from_fn(|_| coordinate(random, seed)))
            .collect();
        assert_right(&points);
        assert_right(&points.iter().map(|p| [p[0], p[1]]).collect::<Vec<_>>());
    }
}

#[test]
fn small_grids() {
    in_both_dimensions(1500, 12, |random, seed| random.below(2 + seed as usize % 3) as f64);
    in_both_dimensions(150, 150, |random, seed| random.below(2 + seed as usize % 12) as f64);
}

#[test]
fn heavy_duplicates() {
    in_both_dimensions(4, 6000, |random, _| (random.below(40).saturating_sub(36)) as f64);
}

#[test]
fn neighboring_doubles_at_every_scale() {
    let bases = [0.0, f64::MIN_POSITIVE, 1e-160, 0.1, 1e160, f64::MAX / 1.000001];
    in_both_dimensions(120, 30, |random, seed| {
        let magnitude = bases[seed as usize % 6].to_bits() + random.below(5) as u64;
        f64::from_bits(magnitude | (random.bits() & seed >> 3 & 1) << 63)
    });
}

#[test]
fn every_exponent_in_one_input() {
    in_both_dimensions(20, 25, |random, _| {
        Some(f64::from_bits(random.bits())).filter(|x| x.is_finite()).unwrap_or(0.0)
    });
}

#[test]
fn a_geometric_series_makes_the_deepest_cuts() {
    let points: Vec<_> =
        (0..700).map(|k| [0.5_f64.powi(k), 0.5_f64.powi(k) * f64::from(k % 3)]).collect();
    assert_right(&points);
}

#[test]
fn huge_cavities() {
    // The centre of a sphere conflicts with every cell; a line's points with a whole fan.
    let mut points = delone_workloads::Spatial::Sphere.generate(1500, 1);
    points.extend((0..8).map(|k| [f64::from(k) * 1e-3, 0.0, 0.0]));
    assert_right(&points);
    let line =
        |k: i32| if k % 2 == 0 { [f64::from(k), 0.0, 0.0] } else { [0.0, f64::from(k), 1.0] };
    let skew: Vec<_> = (0..700).map(line).collect();
    assert_eq!(delone::tetrahedralize(skew).unwrap().cells().len(), 349 * 349);
}

#[test]
fn dimensions() {
    let points =
        [[1.0, 1.0, 1.0], [1.0, 1.0, 1.0], [2.0, 3.0, 4.0], [3.0, 5.0, 7.0], [0.0, 0.0, 1.0]];
    let expected = [None, Some(0), Some(0), Some(1), Some(1), Some(2)];
    for (count, expected) in expected.into_iter().enumerate() {
        assert_eq!(delone::tetrahedralize(&points[..count]).unwrap().dimension(), expected);
        let shadows: Vec<_> = points[..count].iter().map(|p| [p[0], p[1]]).collect();
        assert_eq!(delone::triangulate(shadows).unwrap().dimension(), expected);
    }
}

#[test]
fn the_hull_faces_outward() {
    let points = delone_workloads::Spatial::Sphere.generate(50, 1);
    for face in delone::tetrahedralize(&points).unwrap().hull() {
        let [a, b, c] = face.map(|point| points[point as usize]);
        assert_eq!(delone::predicates::orient3d(a, b, c, [0.0; 3]) as i8, 1);
    }
}
