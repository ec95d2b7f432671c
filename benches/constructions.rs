//! Identities on cascaded constructions, modulo primes and in exact fractions; and the rounded
//! intersection of segments.

#![allow(missing_docs)]

use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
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

fn identities(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("identities");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for depth in [1, 2, 4, 6] {
        for (mode, context) in [("modular", Context::modular(1)), ("exact", Context::exact())] {
            let id = BenchmarkId::new(mode, depth);
            group.bench_function(id, |bencher| bencher.iter(|| cascade(&context, depth)));
        }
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
