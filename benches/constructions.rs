//! Identities on cascaded constructions, modulo primes, in exact fractions and in homogeneous
//! integers; and the rounded intersection of segments.

#![allow(missing_docs)]

use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
use dashu_int::IBig;
use delone_constructions::{Context, Point2, Sign, segment_intersection};
use delone_workloads::Random;

const WIDTH: usize = 7;

/// Builds `depth` rounds, each of crossings of lines through the last round's points, and finds that
/// each crossing of the final round lies on its line. Nothing is cached beforehand.
fn cascade(context: &Context, depth: usize) {
    let mut random = Random::new(1);
    let mut points = [(); WIDTH].map(|()| Point2::new(random.in_unit_box()).unwrap());
    for round in 1..=depth {
        points = std::array::from_fn(|first| {
            let [a, b, c, d] = [0, 1, 2, 4].map(|step| &points[(first + step) % WIDTH]);
            let crossing = context.line_intersection([a, b], [c, d]).unwrap().unwrap();
            if round == depth {
                assert_eq!(context.orient2d([a, b, &crossing]), Ok(Sign::Zero));
            }
            crossing
        });
    }
}

/// The same, as a program that wants exact answers fast would do it: three integers for a point,
/// cross products, and no greatest common divisors.
fn homogeneous_cascade(depth: usize) {
    let cross = |a: &[IBig; 3], b: &[IBig; 3]| {
        [(1, 2), (2, 0), (0, 1)].map(|(j, k)| &a[j] * &b[k] - &a[k] * &b[j])
    };
    let mut random = Random::new(1);
    // The coordinates are multiples of 2^-53, and a common scale changes no sign.
    let mut points = [(); WIDTH].map(|()| {
        let [x, y] = random.in_unit_box().map(|x| (x * 2_f64.powi(53)) as u64);
        [x, y, 1].map(IBig::from)
    });
    for round in 1..=depth {
        points = std::array::from_fn(|first| {
            let [a, b, c, d] = [0, 1, 2, 4].map(|step| &points[(first + step) % WIDTH]);
            let line = cross(a, b);
            let crossing = cross(&line, &cross(c, d));
            if round == depth {
                assert!(line.iter().zip(&crossing).map(|(a, x)| a * x).sum::<IBig>().is_zero());
            }
            crossing
        });
    }
}

fn identities(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("identities");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for depth in [1, 2, 3, 4, 6] {
        for (mode, context) in [("modular", Context::modular(1)), ("exact", Context::exact())] {
            let id = BenchmarkId::new(mode, depth);
            group.bench_function(id, |bencher| bencher.iter(|| cascade(&context, depth)));
        }
        let id = BenchmarkId::new("homogeneous", depth);
        group.bench_function(id, |bencher| bencher.iter(|| homogeneous_cascade(depth)));
    }
}

fn rounded_crossing(criterion: &mut Criterion) {
    let mut random = Random::new(1);
    let mut pairs = std::iter::repeat_with(|| {
        let corners = [[0.0, 0.0], [1.0, 1.0], [0.0, 1.0], [1.0, 0.0]];
        corners.map(|corner| corner.map(|x| x + 0.3 * random.unit()))
    });
    let pairs: Vec<_> = pairs.by_ref().take(1024).collect();
    let mut pairs = pairs.iter().cycle();
    criterion.bench_function("segment_intersection", |bencher| {
        bencher.iter(|| {
            let [a, b, c, d] = black_box(*pairs.next().unwrap());
            segment_intersection([a, b], [c, d])
        })
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500));
    targets = identities, rounded_crossing
}
criterion_main!(benches);
