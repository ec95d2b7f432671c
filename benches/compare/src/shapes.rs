//! Point sets beyond those of `delone-workloads`, which the command offers too.

use std::array::from_fn;
use std::f64::consts::TAU;

use delone_workloads::{Random, Spatial, clusters};

use crate::bench::SEED;

/// A name, and a way to rearrange points that are uniform in the unit square or cube.
pub type Shape<const D: usize> = (&'static str, fn(&mut [[f64; D]], &mut Random));

pub fn generate<const D: usize>(shape: Shape<D>, count: usize) -> Vec<[f64; D]> {
    let random = &mut Random::new(SEED);
    let mut points: Vec<[f64; D]> = (0..count).map(|_| random.in_unit_box()).collect();
    shape.1(&mut points, random);
    points
}

/// Ordinary arrangements that could be a cliff.
pub fn arrangements<const D: usize>() -> Vec<Shape<D>> {
    vec![
        ("sorted", |points, _| points.sort_by(|a, b| a[0].total_cmp(&b[0]))),
        ("scan-lines", scan_lines),
        ("far-outlier", |points, _| points[0] = [1e12; D]),
        ("duplicates", |points, random| {
            let distinct = points.len() / 100 + D;
            (distinct..points.len())
                .for_each(|index| points[index] = points[random.below(distinct)]);
        }),
        ("long-box", |points, _| points.iter_mut().for_each(|point| point[0] *= 1000.0)),
        ("utm", |points, _| {
            let corner = [500_000.0, 5_000_000.0, 200.0];
            for point in points {
                *point = from_fn(|axis| corner[axis] + (point[axis] * 1e6).round() / 1e3);
            }
        }),
        (["parabola", "paraboloid"][D - 2], |points, _| {
            for point in points {
                *point = point.map(|x| 2.0 * x - 1.0);
                point[D - 1] = point[..D - 1].iter().map(|x| x * x).sum();
            }
        }),
        (["few-lines", "few-planes"][D - 2], |points, _| {
            points.iter_mut().for_each(|point| point[D - 1] = (5.0 * point[D - 1]).floor() / 4.0);
        }),
    ]
}

/// Lines along x, one after the other, sampled about ten times as densely as they are spaced.
fn scan_lines<const D: usize>(points: &mut [[f64; D]], _: &mut Random) {
    let side = (points.len() as f64 / 10.0).powf(1.0 / D as f64).ceil() as usize;
    let length = 10 * side;
    for (index, point) in points.iter_mut().enumerate() {
        let (line, step) = (index / length, index % length);
        *point = from_fn(|axis| match axis {
            0 => (step as f64 + point[0]) / length as f64,
            _ => (line / side.pow(axis as u32 - 1) % side) as f64 / side as f64,
        });
    }
}

/// The walls of a room: unlike the parallel planes, these meet.
pub const BOX_FACES: Shape<3> = ("box-faces", |points, random| {
    points.iter_mut().for_each(|point| point[random.below(3)] = random.below(2) as f64);
});

pub const CYLINDER: Shape<3> = ("cylinder", |points, random| {
    for point in points {
        let [x, y] = random.direction();
        *point = [x, y, 4.0 * point[2]];
    }
});

pub const CLUSTERS: Shape<3> =
    ("clusters", |points, random| points.copy_from_slice(&clusters(points.len(), random)));

pub const CURVES: [Shape<2>; 3] = [
    ("arc", |points, _| points.iter_mut().for_each(|p| *p = [p[0].cos(), p[0].sin()])),
    ("five-circles", five_spheres),
    ("ellipse", |points, random| {
        points.fill_with(|| random.direction());
        points.iter_mut().for_each(|point| point[1] *= 0.6);
    }),
];

pub const SURFACES: [Shape<3>; 6] = [
    ("ellipsoid", |points, _| {
        points.copy_from_slice(&Spatial::Ellipsoid.generate(points.len(), SEED));
    }),
    ("torus", |points, random| {
        points.fill_with(|| {
            let ([x, y], [out, up]) = (random.direction(), random.direction());
            [x * (1.0 + 0.3 * out), y * (1.0 + 0.3 * out), 0.3 * up]
        });
    }),
    ("far-cap", |points, random| {
        for point in points {
            let ([x, y], z) = (random.direction(), 1.0 - 0.1 * point[2]);
            let across = (1.0 - z * z).sqrt();
            *point = [1000.0 + across * x, 2000.0 + across * y, 3000.0 + z];
        }
    }),
    ("noisy-shell", |points, random| {
        for point in points {
            let radius = 1.0 + 1e-9 * random.normal();
            *point = random.direction().map(|x| radius * x);
        }
    }),
    ("five-spheres", five_spheres),
    TERRAIN,
];

pub const TERRAIN: Shape<3> = ("terrain", |points, _| {
    for [x, y, z] in points {
        let wave = |k: f64| (5.0 * k * *x + k).sin() * (4.0 * k * *y - k).cos() / k;
        *z = 0.1 * [1.0, 2.3, 5.1, 11.7].map(wave).iter().sum::<f64>() + 1e-4 * *z;
    }
});

/// Of several sizes, and some of them meet.
fn five_spheres<const D: usize>(points: &mut [[f64; D]], random: &mut Random) {
    let spheres: [([f64; D], f64); 5] =
        from_fn(|_| (random.in_unit_box(), 0.1 + 0.3 * random.unit()));
    points.fill_with(|| {
        let ((center, radius), direction) = (spheres[random.below(5)], random.direction::<D>());
        from_fn(|axis| center[axis] + radius * direction[axis])
    });
}

/// The corners of a polygon around the origin, at even angles.
pub fn polygon(count: usize, mut radius: impl FnMut() -> f64) -> Vec<[f64; 2]> {
    let corner = |k: usize| {
        let ((y, x), radius) = ((TAU * k as f64 / count as f64).sin_cos(), radius());
        [radius * x, radius * y]
    };
    (0..count).map(corner).collect()
}
