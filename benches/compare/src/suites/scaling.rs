//! Time and memory per point at 10 million uniform points, against those at 1 million.

use anyhow::Result;

use super::meshes::Points;
use crate::bench::Bench;
use crate::race::{Runs, race};
use crate::table::{Table, Target, figure};

const TARGET: Target = Target::AtMost(1.3);

pub fn run(bench: &Bench) -> Result<()> {
    let heading = [
        "Workload",
        "Threads",
        "Points",
        "ns a point",
        "Growth",
        "Target",
        "Bytes a point",
        "Growth",
        "Target",
    ];
    let mut table = Table::new("Scaling", heading);
    for (workload, dimension) in
        [("2D", 2), ("3D", 3)].into_iter().filter(|(name, _)| bench.wants(name))
    {
        let few = Points::uniform(bench, dimension, 1_000_000)?;
        let many = Points::uniform(bench, dimension, 10_000_000)?;
        for &threads in &bench.options.threads {
            let entrants =
                [few.delone(bench, "small", threads), many.delone(bench, "large", threads)];
            let results = race(bench, &format!("{workload} ×{threads}"), &entrants);
            let (Some(small), Some(large)) = (results.get("small"), results.get("large")) else {
                continue;
            };
            let both = |total: fn(&Runs) -> f64| {
                [(small, &few), (large, &many)]
                    .map(|(runs, points)| total(runs) / points.count as f64)
            };
            let nanoseconds = both(|runs| 1e9 * runs.seconds());
            let bytes = both(|runs| 1024.0 * 1024.0 * runs.peak_mib());
            let time_growth = large.over(small).times(few.count as f64 / many.count as f64);
            let [time_growth, time_target] = Target::beside(Some(TARGET), Some(time_growth));
            table.row([
                workload.to_owned(),
                threads.to_string(),
                format!("{} → {}", few.count, many.count),
                nanoseconds.map(figure).join(" → "),
                time_growth,
                time_target,
                bytes.map(figure).join(" → "),
                format!("{:.2}", bytes[1] / bytes[0]),
                TARGET.judge(Some(bytes[1] / bytes[0])),
            ]);
        }
    }
    bench.print(&table);
    Ok(())
}
