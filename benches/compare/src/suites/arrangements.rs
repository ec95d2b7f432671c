//! Ordinary arrangements that could be a cliff, against as many uniform points.

use anyhow::Result;

use super::meshes::{Points, cells};
use crate::bench::Bench;
use crate::race::race;
use crate::shapes::{self, BOX_FACES, CYLINDER, Shape};
use crate::table::{Table, figure, mib, ratio, seconds};

pub fn run(bench: &Bench) -> Result<()> {
    compare::<2>(bench, 1_000_000, shapes::arrangements())?;
    compare::<3>(bench, 250_000, [shapes::arrangements(), vec![BOX_FACES, CYLINDER]].concat())
}

fn compare<const D: usize>(bench: &Bench, count: usize, arrangements: Vec<Shape<D>>) -> Result<()> {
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
    for shape @ (name, _) in arrangements {
        let workload = format!("{D}D {name}");
        if !bench.wants(&workload) {
            continue;
        }
        let points = Points::write(bench, name, &shapes::generate(shape, uniform.count))?;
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
