//! A million random queries on a million uniform points, against the time of their build.

use anyhow::Result;
use delone_workloads::{Planar, Spatial};

use super::meshes::Points;
use crate::bench::{Bench, SEED};
use crate::race::race;
use crate::table::{Table, Target, seconds};

pub fn run(bench: &Bench) -> Result<()> {
    let heading = ["Workload", "Threads", "Build", "Queries", "Queries / build", "Target"];
    let mut table = Table::new("Queries: seconds", heading);
    let count = bench.scaled(1_000_000);
    for dimension in ["2D", "3D"].into_iter().filter(|name| bench.wants(name)) {
        let points = match dimension {
            "2D" => Points::write(bench, "queries", &Planar::Square.generate(count, SEED))?,
            _ => Points::write(bench, "queries", &Spatial::Cube.generate(count, SEED))?,
        };
        for &threads in &bench.options.threads {
            let [build, locate, nearest] =
                ["build", "locate", "nearest"].map(|name| points.delone(bench, name, threads));
            let entrants = [build, locate.arg("--query=locate"), nearest.arg("--query=nearest")];
            let results = race(bench, &format!("{dimension} ×{threads}"), &entrants);
            for query in ["locate", "nearest"] {
                let both @ [build, queries] = ["build", query].map(|name| results.get(name));
                let ratio = queries.zip(build).map(|(queries, build)| queries.over(build));
                let label = [format!("{dimension} {query}"), threads.to_string()].into_iter();
                let verdict = Target::beside(Some(Target::AtMost(2.0)), ratio);
                table.row(label.chain(both.map(seconds)).chain(verdict));
            }
        }
    }
    bench.print(&table);
    Ok(())
}
