//! Each predicate by kind of input, with the `robust` crate beside ours, and each stage alone.
//!
//! A timed iteration is one call. The calls cycle through more cases than a branch predictor can
//! learn, and none depends on the one before.

#![allow(missing_docs)]

use std::array::from_fn;
use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, criterion_group, criterion_main};
use delone_predicates::polynomials::{Insphere, Orient3d};
use delone_predicates::stages::*;
use delone_predicates::{Adaptive, Inputs, Kernel, Polynomial};
use delone_workloads::{Planar, Random, Spatial};
use robust::{Coord, Coord3D};

const CASES: usize = 4096;

type Cases<const D: usize, const K: usize> = Vec<[[f64; D]; K]>;

/// The images of the unit vectors under the generators' tilt.
fn tilted_axes<const D: usize>() -> [[f64; D]; D] {
    let corners = match D {
        2 => Planar::TiltedGrid.generate(4, 0).concat(),
        _ => Spatial::TiltedLattice.generate(8, 0).concat(),
    };
    let is_axis =
        |corner: &&[f64; D]| (corner.iter().map(|x| x * x).sum::<f64>() - 1.0).abs() < 0.1;
    let mut axes = corners.as_chunks::<D>().0.iter().filter(is_axis);
    from_fn(|_| *axes.next().expect("a unit cell has D edges at the origin"))
}

/// Lattice points that are exactly degenerate: distinct corners of one cell for a sphere test, and
/// points in one line or plane for an orientation test.
fn lattice_case<const D: usize, const K: usize>(random: &mut Random) -> [[f64; D]; K] {
    let origin: [f64; D] = from_fn(|_| random.below(50) as f64);
    if K == D + 2 {
        let mut corners: Vec<usize> = (0..1 << D).collect();
        random.shuffle(&mut corners);
        return from_fn(|point| from_fn(|axis| origin[axis] + (corners[point] >> axis & 1) as f64));
    }
    let edges: [[f64; D]; D] = from_fn(|_| from_fn(|_| 1.0 + random.below(3) as f64));
    from_fn(|point| match point {
        0 => origin,
        _ if point < D => from_fn(|axis| origin[axis] + edges[point][axis]),
        _ => from_fn(|axis| origin[axis] - edges[1..].iter().map(|edge| edge[axis]).sum::<f64>()),
    })
}

/// On a circle or sphere, or in a line or plane, up to rounding.
fn rounded_case<const D: usize, const K: usize>(random: &mut Random) -> [[f64; D]; K] {
    let mut points: [[f64; D]; K] = from_fn(|_| random.direction());
    if K == D + 1 {
        let shares: [f64; D] = random.in_unit_box();
        let step = |axis: usize, to: usize| shares[to] * (points[to][axis] - points[0][axis]);
        points[D] = from_fn(|axis| points[0][axis] + (1..D).map(|to| step(axis, to)).sum::<f64>());
    }
    points
}

fn kinds<const D: usize, const K: usize>() -> Vec<(&'static str, Cases<D, K>)> {
    let random = &mut Random::new(1);
    let mut cases =
        |case: &dyn Fn(&mut Random) -> [[f64; D]; K]| (0..CASES).map(|_| case(random)).collect();
    let axes = tilted_axes::<D>();
    let tilt = |point: [f64; D]| from_fn(|axis| (0..D).map(|k| point[k] * axes[k][axis]).sum());
    vec![
        ("random", cases(&|random| from_fn(|_| random.in_unit_box()))),
        ("rounded", cases(&rounded_case)),
        ("tilted-lattice", cases(&|random| lattice_case(random).map(tilt))),
        ("integers", cases(&lattice_case)),
        ("tenths", cases(&|random| lattice_case(random).map(|point| point.map(|x| 0.1 * x)))),
        (
            "axis-parallel",
            cases(&|random| {
                let level = random.unit();
                from_fn(|_| from_fn(|axis| if axis == 0 { level } else { random.normal() }))
            }),
        ),
    ]
}

fn time<T, R>(
    group: &mut BenchmarkGroup<'_, WallTime>,
    name: &str,
    cases: &[T],
    call: impl Fn(&T) -> R,
) {
    group.bench_function(name, |bencher| {
        bencher.iter_custom(|calls| {
            let (cases, start): (&[T; CASES], _) = (cases.try_into().unwrap(), Instant::now());
            for index in 0..calls as usize {
                black_box(call(black_box(&cases[index % CASES])));
            }
            start.elapsed()
        });
    });
}

fn compare<const D: usize, const K: usize, A, B>(
    criterion: &mut Criterion,
    name: &str,
    fast: impl Fn(&[[f64; D]; K]) -> A,
    adaptive: impl Fn(&[[f64; D]; K]) -> B,
    robust: impl Fn(&[[f64; D]; K]) -> f64,
) {
    for (kind, cases) in kinds::<D, K>() {
        let group = &mut criterion.benchmark_group(format!("{name}/{kind}"));
        time(group, "fast", &cases, &fast);
        time(group, "adaptive", &cases, &adaptive);
        time(group, "robust", &cases, &robust);
    }
}

fn predicates(criterion: &mut Criterion) {
    let xy = |[x, y]: [f64; 2]| Coord { x, y };
    let xyz = |[x, y, z]: [f64; 3]| Coord3D { x, y, z };
    compare(
        criterion,
        "orient2d",
        |&[a, b, c]| delone_predicates::orient2d(a, b, c),
        |points| Adaptive.orient2d(points),
        |&[a, b, c]| robust::orient2d(xy(a), xy(b), xy(c)),
    );
    compare(
        criterion,
        "incircle",
        |&[a, b, c, d]| delone_predicates::incircle(a, b, c, d),
        |points| Adaptive.incircle(points),
        |&[a, b, c, d]| robust::incircle(xy(a), xy(b), xy(c), xy(d)),
    );
    compare(
        criterion,
        "orient3d",
        |&[a, b, c, d]| delone_predicates::orient3d(a, b, c, d),
        |points| Adaptive.orient3d(points),
        |&[a, b, c, d]| robust::orient3d(xyz(a), xyz(b), xyz(c), xyz(d)),
    );
    compare(
        criterion,
        "insphere",
        |&[a, b, c, d, e]| delone_predicates::insphere(a, b, c, d, e),
        |points| Adaptive.insphere(points),
        |&[a, b, c, d, e]| robust::insphere(xyz(a), xyz(b), xyz(c), xyz(d), xyz(e)),
    );
}

/// Times each stage on the kind of input that it is there for.
fn stages_of<P, const K: usize, const N: usize>(criterion: &mut Criterion, name: &str)
where
    P: Polynomial<Inputs<f64> = [f64; N]>,
{
    let kinds = kinds::<3, K>();
    let group = &mut criterion.benchmark_group(format!("stage/{name}"));
    macro_rules! alone {
        ($($kind:literal: $($stage:expr),*;)*) => {$(
            let (_, cases) = kinds.iter().find(|(kind, _)| *kind == $kind).unwrap();
            let cases: &[Inputs<P>] = cases.as_flattened().as_flattened().as_chunks().0;
            $({
                let stage = $stage;
                time(group, name_of::<P, _>(&stage), cases, |inputs| Stage::<P>::sign(&stage, inputs));
            })*
        )*};
    }
    alone! {
        "random": Static::<P>::new(&[0.0; N], &[1.0; N]), Extent, Columns, Fpg, Permanent, SemiStatic,
            Unprotected, Intervals;
        "axis-parallel": Flat, Zero;
        "integers": Short, Integer53;
        "tilted-lattice": Int64, Int128, StageB, StageC, StageD, Ozaki, DemmelHida, BigInteger;
    }
}

fn name_of<P: Polynomial, S: Stage<P>>(_: &S) -> &'static str {
    S::NAME
}

fn stages(criterion: &mut Criterion) {
    stages_of::<Orient3d, 4, 12>(criterion, "orient3d");
    stages_of::<Insphere, 5, 15>(criterion, "insphere");
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(400))
        .sample_size(20)
        .nresamples(2000);
    targets = predicates, stages
}
criterion_main!(benches);
