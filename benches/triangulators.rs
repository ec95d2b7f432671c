//! Each step of both triangulators, and the checker, on each kind of generated input.

#![allow(missing_docs)]

use std::sync::Mutex;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use delone::internal::spatial_order;
use delone::{Builder, Control, Phase, Progress, Triangulation};
use delone_workloads::{Planar, Spatial};

/// The time that `build` spends in `phase`.
fn time_of<R>(phase: Phase, build: impl Fn(Builder) -> R) -> Duration {
    let laps = Mutex::new((Phase::Preparing, Instant::now(), Duration::ZERO));
    let observer = |progress: Progress| {
        let (running, start, time) = &mut *laps.lock().unwrap();
        *time += if *running == phase { start.elapsed() } else { Duration::ZERO };
        (*running, *start) = (progress.phase, Instant::now());
    };
    build(Builder::new().control(Control::new().progress(&observer)));
    laps.into_inner().unwrap().2
}

fn steps<const D: usize, const N: usize>(
    criterion: &mut Criterion,
    name: &str,
    count: usize,
    build: impl Fn(Builder) -> Triangulation<D, N>,
) {
    let mut group = criterion.benchmark_group(format!("{D}d/{name}"));
    group.throughput(Throughput::Elements(count as u64)).sampling_mode(SamplingMode::Flat);
    group.sample_size(10).warm_up_time(Duration::from_millis(200));
    group.measurement_time(Duration::from_secs(2));
    group.bench_function("build", |bencher| bencher.iter(|| build(Builder::new())));
    for phase in [Phase::Preparing, Phase::Building, Phase::Finishing] {
        group.bench_function(format!("{phase:?}").to_lowercase(), |bencher| {
            bencher.iter_custom(|runs| (0..runs).map(|_| time_of(phase, &build)).sum());
        });
    }
    // What the triangulators' own loops save over the walk and the cavity that edits share.
    group.bench_function("insert", |bencher| {
        let whole = build(Builder::new());
        let (first, rest) = whole.points().split_at(count / 100);
        let rest: Vec<_> = spatial_order(rest).map(|k| rest[k]).collect();
        bencher.iter(|| {
            let mut mesh: Triangulation<D, N> = Builder::new().triangulate_any(first).unwrap();
            rest.iter().for_each(|&point| _ = mesh.insert(point).unwrap());
        });
    });
    group.bench_function("verify", |bencher| {
        let mesh = build(Builder::new());
        bencher.iter(|| mesh.verify().unwrap());
    });
}

fn plane(criterion: &mut Criterion) {
    for (name, kind) in Planar::ALL {
        let points = kind.generate(200_000, 1);
        let build = |builder: Builder| builder.triangulate(&points).unwrap();
        steps(criterion, name, points.len(), build);
    }
}

fn space(criterion: &mut Criterion) {
    for (name, kind) in Spatial::ALL {
        let points = kind.generate(27_000, 1);
        let build = |builder: Builder| builder.tetrahedralize(&points).unwrap();
        steps(criterion, name, points.len(), build);
    }
}

criterion_group!(benches, plane, space);
criterion_main!(benches);
