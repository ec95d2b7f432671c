//! Each step of both triangulators, and the checker, on each kind of generated input.

#![allow(missing_docs)]

use std::sync::Mutex;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use delone::{Builder, Triangulation};
use delone_workloads::{Planar, Spatial};

/// The time that `build` spends in `step`.
fn time_of<R>(step: &str, build: impl Fn(Builder) -> R) -> Duration {
    let laps = Mutex::new((Instant::now(), Duration::ZERO));
    let observer = |ended: &'static str| {
        let (start, time) = &mut *laps.lock().unwrap();
        *time += if ended == step { start.elapsed() } else { Duration::ZERO };
        *start = Instant::now();
    };
    build(Builder::new().observe(&observer));
    laps.into_inner().unwrap().1
}

fn steps<const D: usize, const N: usize>(
    criterion: &mut Criterion,
    name: &str,
    count: usize,
    steps: &[&str],
    build: impl Fn(Builder) -> Triangulation<D, N>,
) {
    let mut group = criterion.benchmark_group(format!("{D}d/{name}"));
    group.throughput(Throughput::Elements(count as u64)).sampling_mode(SamplingMode::Flat);
    group.sample_size(10).warm_up_time(Duration::from_millis(200));
    group.measurement_time(Duration::from_secs(2));
    group.bench_function("build", |bencher| bencher.iter(|| build(Builder::new())));
    for step in steps {
        group.bench_function(*step, |bencher| {
            bencher.iter_custom(|runs| (0..runs).map(|_| time_of(step, &build)).sum());
        });
    }
    group.bench_function("verify", |bencher| {
        let mesh = build(Builder::new());
        bencher.iter(|| mesh.verify().unwrap());
    });
}

fn plane(criterion: &mut Criterion) {
    for (name, kind) in Planar::ALL {
        let points = kind.generate(200_000, 1);
        let build = |builder: Builder| builder.triangulate(&points).unwrap();
        steps(criterion, name, points.len(), &["copy", "divide", "finish"], build);
    }
}

fn space(criterion: &mut Criterion) {
    for (name, kind) in Spatial::ALL {
        let points = kind.generate(27_000, 1);
        let build = |builder: Builder| builder.tetrahedralize(&points).unwrap();
        steps(criterion, name, points.len(), &["copy", "order", "insert", "finish"], build);
    }
}

criterion_group!(benches, plane, space);
criterion_main!(benches);
