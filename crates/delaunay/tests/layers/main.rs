//! The layers over a finished triangulation, against brute force and exact rationals.

mod control;
mod editing;
mod float_mode;
mod hull;
mod interpolation;
mod periodic;
mod queries;
mod raster;
mod rational;
mod rim;
mod shapes;
#[cfg(feature = "serde")]
mod stored;
mod voronoi;

use std::array::from_fn;

use delone::{Builder, Triangulation};
use delone_workloads::{Planar, Random, Spatial};

/// Lets one test serve both dimensions.
struct Space<const D: usize, const N: usize>;

trait Dimension<const D: usize, const N: usize> {
    fn with(builder: Builder, points: &[[f64; D]]) -> Triangulation<D, N>;

    fn workloads(count: usize) -> Vec<(&'static str, Vec<[f64; D]>)>;

    fn build(points: &[[f64; D]], weights: Option<&[f64]>) -> Triangulation<D, N> {
        Self::with(weights.map_or(Builder::new(), |w| Builder::new().weights(w)), points)
    }

    /// Meshes of about `count` points: well-behaved, degenerate, weighted, flat and out of scale.
    fn samples(count: usize) -> Vec<(&'static str, Triangulation<D, N>)> {
        let mut random = Random::new(7);
        let mut sets = Self::workloads(count);
        let (uniform, ties) = (sets[0].1.clone(), lattice_points(&mut random, count, 4));
        let moved = |to: fn(f64) -> f64| uniform.iter().map(|at| at.map(to)).collect::<Vec<_>>();
        let line: Vec<[f64; D]> = ties.iter().map(|at| [at[0] + at[1] / 8.0; D]).collect();
        let plane: Vec<[f64; D]> =
            ties.iter().map(|at| from_fn(|k| if k == 2 { at[0] + at[1] } else { at[k] })).collect();
        let twins = uniform[..count / 2].iter().flat_map(|&at| [at, at.map(f64::next_up)]);
        sets.extend([
            ("ties", ties.clone()),
            ("utm", moved(|x| 5e6 + 10.0 * x)),
            ("huge", moved(|x| (x - 0.5) * 1e300)[..count / 3].to_vec()),
            ("tiny", moved(|x| x * 1e-300)[..count / 3].to_vec()),
            ("twins", twins.collect()),
            ("line", line.clone()),
            ("plane", plane.clone()),
            ("single", vec![[3.0; D]; 2]),
            ("empty", Vec::new()),
        ]);
        let mut all: Vec<_> = sets.iter().map(|(name, p)| (*name, Self::build(p, None))).collect();
        for (name, points, unit) in [
            ("weighted", uniform, 0.03),
            ("weighted ties", ties, 1.0),
            ("weighted line", line, 0.125),
            ("weighted plane", plane, 1.0),
        ] {
            let weights: Vec<f64> = points.iter().map(|_| random.below(4) as f64 * unit).collect();
            all.push((name, Self::build(&points, Some(&weights))));
        }
        all
    }
}

impl Dimension<2, 3> for Space<2, 3> {
    fn with(builder: Builder, points: &[[f64; 2]]) -> Triangulation<2, 3> {
        builder.triangulate(points).unwrap()
    }

    fn workloads(count: usize) -> Vec<(&'static str, Vec<[f64; 2]>)> {
        Planar::ALL.map(|(name, kind)| (name, kind.generate(count, 1))).into()
    }
}

impl Dimension<3, 4> for Space<3, 4> {
    fn with(builder: Builder, points: &[[f64; 3]]) -> Triangulation<3, 4> {
        builder.tetrahedralize(points).unwrap()
    }

    fn workloads(count: usize) -> Vec<(&'static str, Vec<[f64; 3]>)> {
        Spatial::ALL.map(|(name, kind)| (name, kind.generate(count, 1))).into()
    }
}

/// Runs a generic test in both dimensions.
macro_rules! in_both_dimensions {
    ($($test:ident),* $(,)?) => {$(
        mod $test {
            #[test]
            fn in_2d() {
                super::$test::<2, 3>();
            }

            #[test]
            fn in_3d() {
                super::$test::<3, 4>();
            }
        }
    )*};
}
use in_both_dimensions;

fn lattice_points<const D: usize>(random: &mut Random, count: usize, side: usize) -> Vec<[f64; D]> {
    (0..count).map(|_| from_fn(|_| random.below(side) as f64)).collect()
}

/// Points on the circle of radius 1, up to rounding.
fn ring(count: usize, [x, y]: [f64; 2]) -> Vec<[f64; 2]> {
    let angles = (0..count).map(|k| std::f64::consts::TAU * k as f64 / count as f64);
    angles.map(|angle| [x + angle.cos(), y + angle.sin()]).collect()
}

/// Points at, between, among and beyond `points`.
fn probes<const D: usize>(points: &[[f64; D]], count: usize) -> Vec<[f64; D]> {
    let mut random = Random::new(3);
    let probe = |k: usize| {
        let [a, b, c] =
            [(); 3].map(|()| *points.get(random.below(points.len().max(1))).unwrap_or(&[0.0; D]));
        let (s, t) = (random.unit(), random.unit());
        let (s, t) = [(0.0, 0.0), (0.5, 0.0), (0.25, 0.25), (s / 2.0, t / 2.0), (-s, t)][k % 5];
        from_fn(|axis| a[axis] + s * (b[axis] - a[axis]) + t * (c[axis] - a[axis]))
    };
    (0..count).map(probe).collect()
}

fn on_threads<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}
