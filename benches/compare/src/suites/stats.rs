//! The cost of counting predicate calls by stage, on easy and on degenerate input.

use anyhow::Result;
use delone_workloads::{Planar, Spatial};

use super::meshes::{Points, check_counts};
use crate::bench::{Bench, SEED};
use crate::race::race;
use crate::table::{Table, Target, seconds};

pub fn run(bench: &Bench) -> Result<()> {
    let heading = ["Workload", "Threads", "Plain", "Counting", "Counting / plain", "Target"];
    let mut table = Table::new("Counting (`--stats`): seconds", heading);
    let plane =
        |kind: Planar| Points::write(bench, "stats", &kind.generate(bench.scaled(1_000_000), SEED));
    let space = |kind: Spatial, count| {
        Points::write(bench, "stats", &kind.generate(bench.scaled(count), SEED))
    };
    let workloads: [(&str, &dyn Fn() -> Result<Points>); 4] = [
        ("2D uniform", &|| plane(Planar::Square)),
        ("2D tilted-grid", &|| plane(Planar::TiltedGrid)),
        ("3D uniform", &|| space(Spatial::Cube, 1_000_000)),
        ("3D tilted-lattice", &|| space(Spatial::TiltedLattice, 125_000)),
    ];
    for (workload, generate) in workloads.into_iter().filter(|(name, _)| bench.wants(name)) {
        let points = generate()?;
        for &threads in &bench.options.threads {
            let names = ["Delone", "Delone, counting"];
            let [plain, counting] = names.map(|name| points.delone(bench, name, threads));
            let results =
                race(bench, &format!("{workload} ×{threads}"), &[plain, counting.arg("--stats")]);
            let both @ [plain, counting] = names.map(|name| results.get(name));
            let ratio = plain.zip(counting).map(|(plain, counting)| {
                check_counts(bench, workload, plain, counting, false);
                counting.over(plain)
            });
            let label = [workload.to_owned(), threads.to_string()].into_iter();
            table.row(
                label
                    .chain(both.map(seconds))
                    .chain(Target::beside(Some(Target::AtMost(1.1)), ratio)),
            );
        }
    }
    bench.print(&table);
    Ok(())
}
