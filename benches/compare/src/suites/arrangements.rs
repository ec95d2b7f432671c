//! Ordinary arrangements that could be a cliff, against as many uniform points.

use std::array::from_fn;

use anyhow::Result;
use delone_workloads::Random;

use super::meshes::{Points, cells};
use crate::bench::{Bench, SEED};
use crate::race::race;
use crate::table::{Table, figure, mib, ratio, seconds};

/// Each rearranges points that are uniform in the unit square or cube.
type Arrangement<const D: usize> = (&'static str, fn(&mut [[f64; D]], &mut Random));

fn in_any_dimension<const D: usize>() -> Vec<Arrangement<D>> {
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

fn only_in_space() -> [Arrangement<3>; 2] {
    [
        // The walls of a room: unlike the parallel planes, these meet.
        ("box-faces", |points, random| {
            points.iter_mut().for_each(|point| point[random.below(3)] = random.below(2) as f64);
        }),
        ("cylinder", |points, random| {
            for point in points {
                let [x, y] = random.direction();
                *point = [x, y, 4.0 * point[2]];
            }
        }),
    ]
}

pub fn run(bench: &Bench) -> Result<()> {
    compare::<2>(bench, 1_000_000, in_any_dimension())?;
    compare::<3>(bench, 250_000, in_any_dimension().into_iter().chain(only_in_space()).collect())
}

fn compare<const D: usize>(
    bench: &Bench,
    count: usize,
    arrangements: Vec<Arrangement<D>>,
) -> Result<()> {
    let uniform = Points::uniform(bench, D, count)?;
    let heading = [
        "Workload",
        "Threads",
        "Seconds",
        "MiB",
        "Cells a point",
        "Time a point / uniform",
        "Time a cell / uniform",
    ];
    let mut table =
        Table::new(&format!("Arrangements of {} points in {D}D", uniform.count), heading);
    for (name, arrange) in arrangements {
        let workload = format!("{D}D {name}");
        if !bench.wants(&workload) {
            continue;
        }
        let random = &mut Random::new(SEED);
        let mut points: Vec<[f64; D]> = (0..uniform.count).map(|_| random.in_unit_box()).collect();
        arrange(&mut points, random);
        let points = Points::write(bench, name, &points)?;
        for &threads in &bench.options.threads {
            let entrants =
                [uniform.delone(bench, "uniform", threads), points.delone(bench, name, threads)];
            let results = race(bench, &format!("{workload} ×{threads}"), &entrants);
            let (Some(base), Some(runs)) = (results.get("uniform"), results.get(name)) else {
                continue;
            };
            let per_point = runs.over(base);
            table.row([
                workload.clone(),
                threads.to_string(),
                seconds(Some(runs)),
                mib(Some(runs)),
                figure(cells(runs) as f64 / points.count as f64),
                ratio(Some(per_point)),
                ratio(Some(per_point.times(cells(base) as f64 / cells(runs) as f64))),
            ]);
        }
    }
    bench.print(&table);
    Ok(())
}
