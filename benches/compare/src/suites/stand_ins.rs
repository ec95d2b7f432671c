//! `ConvexHull` and `griddata` against SciPy's, on a million points. Part of the `python` suite.

use std::ffi::OsStr;

use anyhow::Result;
use delone_workloads::Spatial;

use super::meshes::Points;
use crate::bench::{Bench, SEED};
use crate::race::{Entrant, race};
use crate::table::{Table, Target, seconds};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/python/stand_ins.py");

pub fn run(bench: &Bench, python: &OsStr) -> Result<()> {
    let heading = ["Workload", "Threads", "Delone", "SciPy", "SciPy / Delone", "Target"];
    let mut table = Table::new("In SciPy's place: seconds", heading);
    // Without a dimension, the points are on a sphere.
    let workloads = [
        ("hull 2D", "hull", Some(2), Some(1.0)),
        ("hull 3D", "hull", Some(3), Some(1.0)),
        ("hull sphere", "hull", None, Some(1.0)),
        ("griddata linear", "linear", Some(2), Some(30.0)),
        ("griddata cubic", "cubic", Some(2), None),
    ];
    for (workload, job, dimension, target) in workloads.into_iter().filter(|it| bench.wants(it.0)) {
        let count = 1_000_000;
        let points = match dimension {
            Some(dimension) => Points::uniform(bench, dimension, count)?,
            None => {
                Points::write(bench, job, &Spatial::Sphere.generate(bench.scaled(count), SEED))?
            }
        };
        let entrant = |name: &str, package: &str, threads| {
            points.given_to(Entrant::new(name, python).args([SCRIPT, package, job]), threads)
        };
        let (name, counts) = (|threads: u32| format!("Delone ×{threads}"), &bench.options.threads);
        let ours = counts.iter().map(|&threads| entrant(&name(threads), "delone", threads).ours());
        let results =
            race(bench, workload, &Vec::from_iter(ours.chain([entrant("SciPy", "scipy", 1)])));
        for &threads in counts {
            let both @ [ours, scipy] = [results.get(&name(threads)), results.get("SciPy")];
            let pair = ours.zip(scipy);
            if pair.is_some_and(|(ours, scipy)| ours.answer[0].abs_diff(scipy.answer[0]) > 1) {
                bench.fault(format!("{workload}: SciPy has another result."));
            }
            let ratio = pair.map(|(ours, scipy)| scipy.over(ours));
            let label = [workload.to_owned(), threads.to_string()].into_iter();
            let verdict = Target::beside(target.map(Target::AtLeast), ratio);
            table.row(label.chain(both.map(seconds)).chain(verdict));
        }
    }
    bench.print(&table);
    Ok(())
}
