//! The Python package against `scipy.spatial.Delaunay`, with `simplices` and `neighbors` fetched
//! and in single queries, and against Triangle in a loop of adaptive finite elements.

use std::ffi::OsStr;
use std::process::Command;

use anyhow::Result;

use super::meshes::{Points, check_counts};
use super::small::microseconds;
use crate::bench::Bench;
use crate::race::{Entrant, Runs, race};
use crate::table::{Table, Target, mib, or_dash, ratio, seconds};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/python/triangulate.py");
const LOCATE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/python/locate.py");
const ADAPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/python/adapt.py");

pub fn run(bench: &Bench) -> Result<()> {
    let python = crate::peers::python();
    let has = |module: &str, package: &str| {
        let import = Command::new(&python).args(["-c", &format!("import {module}")]).output();
        let is_there = import.is_ok_and(|output| output.status.success());
        if !is_there {
            let python = python.display();
            bench.remark(format!("{module} is skipped: `{python} -m pip install {package}`."));
        }
        is_there
    };
    let heading = [
        "Workload",
        "Threads",
        "Delone",
        "SciPy",
        "SciPy / Delone",
        "Target",
        "Delone MiB",
        "SciPy MiB",
    ];
    let mut table = Table::new("From Python: seconds", heading);
    let has_delone = has("delone._core", "./apps/python");
    let has_scipy = has_delone && bench.has_peer("scipy") && has("scipy.spatial", "scipy");
    for (workload, dimension, target) in [("2D uniform", 2, 30.0), ("3D uniform", 3, 25.0)] {
        if !(has_delone && bench.wants(workload)) {
            continue;
        }
        let points = Points::uniform(bench, dimension, 1_000_000)?;
        let entrant = |name: &str, module: &str, threads| {
            points.given_to(Entrant::new(name, &python).args([SCRIPT, module]), threads)
        };
        let name = |threads: u32| format!("Delone ×{threads}");
        let counts = &bench.options.threads;
        let ours = counts.iter().map(|&threads| entrant(&name(threads), "delone", threads).ours());
        let theirs = has_scipy.then(|| entrant("SciPy", "scipy.spatial", 1));
        let results = race(bench, workload, &ours.chain(theirs).collect::<Vec<_>>());
        for &threads in counts {
            let both @ [ours, scipy] = [results.get(&name(threads)), results.get("SciPy")];
            let ratio = ours.zip(scipy).map(|(ours, scipy)| {
                check_counts(bench, workload, ours, scipy, false);
                scipy.over(ours)
            });
            let label = [workload.to_owned(), threads.to_string()].into_iter();
            let verdict = Target::beside(Some(Target::AtLeast(target)), ratio);
            table.row(label.chain(both.map(seconds)).chain(verdict).chain(both.map(mib)));
        }
    }
    bench.print(&table);
    if has_scipy {
        super::stand_ins::run(bench, &python)?;
    }
    if has_delone && bench.wants("find_simplex") {
        one_query(bench, &python, has_scipy)?;
    }
    if has_delone && bench.wants("adaptive") {
        adaptive(bench, &python, bench.has_peer("triangle") && has("triangle", "triangle"));
    }
    Ok(())
}

fn one_query(bench: &Bench, python: &OsStr, has_scipy: bool) -> Result<()> {
    let points = Points::uniform(bench, 2, 1000)?;
    let threads = bench.options.threads.iter().copied().max().unwrap_or(1);
    let entrant =
        |name, module| points.given_to(Entrant::new(name, python).args([LOCATE, module]), threads);
    let mut entrants = vec![entrant("Delone", "delone").ours()];
    entrants.extend(has_scipy.then(|| entrant("SciPy", "scipy.spatial")));
    let results = race(bench, "find_simplex", &entrants);
    let both @ [ours, scipy] = [results.get("Delone"), results.get("SciPy")];
    let pair = ours.zip(scipy);
    if pair.is_some_and(|(ours, scipy)| ours.answer != scipy.answer) {
        bench.fault("find_simplex: SciPy finds another number of points inside.".to_owned());
    }
    let heading = ["Workload", "Delone", "SciPy", "Delone / SciPy", "Target"];
    let mut table = Table::new("One query from Python: µs", heading);
    let verdict =
        Target::beside(Some(Target::AtMost(1.0)), pair.map(|(ours, scipy)| ours.over(scipy)));
    table.row(["find_simplex".to_owned()].into_iter().chain(both.map(microseconds)).chain(verdict));
    bench.print(&table);
    Ok(())
}

fn adaptive(bench: &Bench, python: &OsStr, has_triangle: bool) {
    let entrant = |name: &str, library: &str, threads: u32| {
        let sizes = [bench.scaled(1_000_000).to_string(), threads.to_string()];
        Entrant::new(name, python).args([ADAPT, library]).args(sizes)
    };
    let (name, counts) = (|threads: u32| format!("Delone ×{threads}"), &bench.options.threads);
    let ours = counts.iter().map(|&threads| entrant(&name(threads), "delone", threads).ours());
    let theirs = has_triangle.then(|| entrant("Triangle", "triangle", 1));
    let results = race(bench, "adaptive", &ours.chain(theirs).collect::<Vec<_>>());
    let heading = [
        "Threads",
        "Delone",
        "Triangle",
        "Triangle / Delone",
        "Cells",
        "Its cells",
        "MiB",
        "Its MiB",
    ];
    let mut table = Table::new("Eight rounds of adaptive refinement from Python: seconds", heading);
    for &threads in counts {
        let both @ [ours, theirs] = [results.get(&name(threads)), results.get("Triangle")];
        let spread = ratio(theirs.zip(ours).map(|(theirs, ours)| theirs.over(ours)));
        let cells = both.map(|runs: Option<&Runs>| or_dash(runs.map(|runs| runs.answer[1])));
        let times = [threads.to_string()].into_iter().chain(both.map(seconds));
        table.row(times.chain([spread]).chain(cells).chain(both.map(mib)));
    }
    bench.print(&table);
}
