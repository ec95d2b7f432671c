//! A context answers the same on a thread that flushes subnormal numbers.

#![cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]

use delone_constructions::{Context, Point2, segment_intersection};
use delone_control::float_mode::flushing;
use delone_workloads::Random;

#[test]
fn constructions_on_subnormal_points_do_not_depend_on_the_mode() {
    let random = &mut Random::new(1);
    let mut draw = || random.in_unit_box().map(|x| f64::from_bits((x * 1e9) as u64));
    let doubles: Vec<[f64; 2]> = (0..12).map(|_| draw()).collect();
    let job = || {
        let context = Context::exact();
        let mut points: Vec<_> = doubles.iter().map(|&it| Point2::new(it).unwrap()).collect();
        let [a, b, c, d] = [0, 1, 2, 3].map(|k| points[k].clone());
        points.extend(context.line_intersection([&a, &b], [&c, &d]).unwrap());
        points.extend(context.circumcenter2d([&a, &b, &c]).unwrap());
        let rounded = points.iter().map(|it| context.round_point(it).unwrap().map(f64::to_bits));
        let meet = |ends: &[[f64; 2]]| segment_intersection([ends[0], ends[1]], [ends[2], ends[3]]);
        (
            Vec::from_iter(rounded),
            context.orient2d([&a, &b, &c]),
            context.compare(&a.coordinates()[0], &b.coordinates()[0]),
            context.triangulate(&points).unwrap().cells().to_vec(),
            Vec::from_iter(doubles.windows(4).map(meet)),
        )
    };
    let (usual, flushed) = (job(), flushing(job));
    assert_eq!(usual.0.len(), 14);
    assert_eq!(usual, flushed);
}
