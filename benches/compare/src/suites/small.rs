//! Jobs so small that their fixed costs count, against the Rust crates.

use anyhow::Result;
use delone_workloads::{Planar, Random};

use crate::bench::{Bench, SEED};
use crate::race::{Entrant, Runs, race};
use crate::shapes::polygon;
use crate::table::{Table, Target, figure, or_dash};

/// A task, the points of one input, the peer, and the most that our time over its should be.
const JOBS: [(&str, usize, &str, f64); 7] = [
    ("triangulate", 10, "delaunator", 1.0),
    ("triangulate", 100, "delaunator", 1.0),
    ("triangulate", 1000, "delaunator", 1.0),
    ("polygon", 4, "spade", 2.0),
    ("polygon", 8, "spade", 2.0),
    ("polygon", 50, "spade", 2.0),
    ("move", 10_000, "spade", 2.0),
];

pub fn run(bench: &Bench) -> Result<()> {
    let heading = ["Workload", "Delone", "Peer", "Its µs", "Delone / peer", "Target"];
    let mut table = Table::new("Small jobs in 2D: µs each", heading);
    for (task, size, peer, most) in JOBS {
        let workload = format!("{task} {size}");
        if !bench.wants(&workload) {
            continue;
        }
        let file = bench.write_doubles("small", inputs(bench, task, size).as_flattened())?;
        let entrant = |name: &str, library: &str| {
            Entrant::child(name, bench).args(["small", library, task, &size.to_string()]).arg(&file)
        };
        let mut entrants = vec![entrant("Delone", "delone").ours()];
        entrants.extend(bench.has_peer(peer).then(|| entrant(peer, peer)));
        let results = race(bench, &workload, &entrants);
        let (ours, theirs) = (results.get("Delone"), results.get(peer));
        if ours.zip(theirs).is_some_and(|(ours, theirs)| ours.answer != theirs.answer) {
            bench.fault(format!("{workload}: {peer} has another count of cells."));
        }
        let spread = ours.zip(theirs).map(|(ours, theirs)| ours.over(theirs));
        let times = [workload, microseconds(ours), peer.to_owned(), microseconds(theirs)];
        table.row(times.into_iter().chain(Target::beside(Some(Target::AtMost(most)), spread)));
    }
    bench.print(&table);
    Ok(())
}

pub(super) fn microseconds(runs: Option<&Runs>) -> String {
    or_dash(runs.map(|runs| figure(1e6 * runs.seconds())))
}

/// The inputs of all jobs, one after the other.
fn inputs(bench: &Bench, task: &str, size: usize) -> Vec<[f64; 2]> {
    let count = size + bench.scaled(if task == "move" { 50_000 } else { 400_000 });
    if task != "polygon" {
        return Planar::Square.generate(count, SEED);
    }
    let mut random = Random::new(SEED);
    (0..count / size).flat_map(|_| polygon(size, || 0.2 + random.unit())).collect()
}
