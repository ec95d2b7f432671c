//! Each job against brute force, on random, gridded and hostile ground.

mod cells;
mod contours;
mod cut;
mod flatten;
mod simplify;

use delone::predicates::{Sign, orient2d};
use delone_workloads::{Planar, Random};

type Point = [f64; 2];

/// Points in about the square from 0 to 30, then moved by `offset`, and their heights.
struct Ground {
    name: &'static str,
    points: Vec<Point>,
    heights: Vec<f64>,
    offset: Point,
}

fn grounds(seed: u64) -> Vec<Ground> {
    let random = &mut Random::new(seed);
    let scattered: Vec<_> = (0..900).map(|_| random.in_unit_box().map(|x| 30.0 * x)).collect();
    let (grid, tilted) = (Planar::Grid.generate(900, seed), Planar::TiltedGrid.generate(900, seed));
    let hills = |[x, y]: Point| 100.0 + 4.0 * (x / 4.0).sin() * (y / 5.0).cos() + x / 10.0;
    let mut all = Vec::new();
    for offset in [[0.0; 2], [512_000.0, 5_265_000.0]] {
        let mut add = |name, points: &[Point], height: &mut dyn FnMut(Point) -> f64| {
            let heights = points.iter().map(|&point| height(point)).collect();
            let points = points.iter().map(|it| [it[0] + offset[0], it[1] + offset[1]]).collect();
            all.push(Ground { name, points, heights, offset });
        };
        add("scattered", &scattered, &mut |at| hills(at));
        add("tenths", &scattered, &mut |at| (hills(at) * 10.0).round() * 0.1);
        add("terraces", &grid, &mut |at| hills(at).round());
        add("whole noise", &grid, &mut |_| random.below(3) as f64);
        add("tilted", &tilted, &mut |at| hills(at));
        add("tilted noise", &tilted, &mut |_| random.below(4) as f64);
    }
    all
}

fn twice_area(ring: &[Point]) -> f64 {
    let from = |point: &Point| [point[0] - ring[0][0], point[1] - ring[0][1]];
    ring.windows(2)
        .map(|pair| [from(&pair[0]), from(&pair[1])])
        .map(|[a, b]| a[0] * b[1] - a[1] * b[0])
        .sum()
}

fn area_of(points: &[Point], cells: &[[u32; 3]]) -> f64 {
    cells.iter().map(|cell| twice_area(&cell.map(|it| points[it as usize]))).sum::<f64>() / 2.0
}

/// By the parity of crossings, for a place that is on no side.
fn is_in(ring: &[Point], at: Point) -> bool {
    let sides = ring.iter().zip(ring.iter().cycle().skip(1));
    let crosses = |&(&a, &b): &(&Point, &Point)| {
        (a[1] > at[1]) != (b[1] > at[1]) && (orient2d(a, b, at) == Sign::Positive) == (b[1] > a[1])
    };
    sides.filter(crosses).count() % 2 == 1
}

/// By looking at every cell.
fn height_at(points: &[Point], cells: &[[u32; 3]], heights: &[f64], at: Point) -> Option<f64> {
    cells.iter().find_map(|cell| {
        let [a, b, c] = cell.map(|it| points[it as usize]);
        let holds =
            [[a, b], [b, c], [c, a]].iter().all(|&[p, q]| orient2d(p, q, at) != Sign::Negative);
        let shares =
            [[at, b, c], [a, at, c], [a, b, at]].map(|it| twice_area(&it) / twice_area(&[a, b, c]));
        (holds && twice_area(&[a, b, c]) > 1e-6)
            .then(|| (0..3).map(|k| shares[k] * heights[cell[k] as usize]).sum())
    })
}

/// A ring of `corners` around `center`, at random distances up to `radius`.
fn star(random: &mut Random, center: Point, radius: f64, corners: usize) -> Vec<Point> {
    let corner = |k: usize| {
        let (angle, reach) = (
            std::f64::consts::TAU * k as f64 / corners as f64,
            radius * (0.6 + 0.4 * random.unit()),
        );
        [center[0] + reach * angle.cos(), center[1] + reach * angle.sin()]
    };
    (0..corners).map(corner).collect()
}

impl Ground {
    fn at(&self, [x, y]: Point) -> Point {
        [x + self.offset[0], y + self.offset[1]]
    }

    fn places(&self, random: &mut Random, count: usize) -> Vec<Point> {
        (0..count).map(|_| self.at(random.in_unit_box().map(|x| 44.0 * x - 9.0))).collect()
    }
}
