//! Builds out of core against those in memory, the growth of borders, and Dask on one worker and on two.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::bench::Bench;
use crate::peers;
use crate::race::{Entrant, Runs, race};
use crate::table::{Table, Target, figure, mib, or_dash, seconds};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/python/cluster.py");
const JOBS: [(usize, &str); 2] = [(2, "triangulate"), (3, "tetrahedralize")];

type Part = fn(&Bench, &Path) -> Result<()>;

pub fn run(bench: &Bench) -> Result<()> {
    let parts: [(_, Part); 4] =
        [("time a point", time), ("memory", memory), ("borders", borders), ("dask", dask)];
    let program = peers::delone(bench)?;
    parts.into_iter().filter(|it| bench.wants(it.0)).try_for_each(|it| it.1(bench, &program))
}

/// Uniform points in a cube, whose z is a height in the plane.
fn points(bench: &Bench, program: &Path, count: usize) -> Result<PathBuf> {
    let (path, count) = (bench.path(&format!("{count}.ply")), bench.scaled(count).to_string());
    let mut command = Command::new(program);
    let command = command.args(["-q", "generate", "cube", "-n", &count, "-o"]).arg(&path);
    ensure!(path.exists() || command.status()?.success(), "the points cannot be generated");
    Ok(path)
}

/// The whole process, with its tiles beside its input.
fn job(name: &str, program: &Path, (job, input): (&str, &Path), is_tiled: bool) -> Entrant {
    let entrant = Entrant::new(name, program).ours().args(["-q", job]).arg(input);
    let entrant = entrant.read_by(|finished| Ok((finished.wall_seconds, Vec::new())));
    let Some(folder) = input.parent().filter(|_| is_tiled) else { return entrant };
    // A point is three words in the input, and four with its number.
    let scratch_mib = input.metadata().map_or(0, |it| (it.len() * 4 / 3) >> 20);
    entrant.args(["--out-of-core", "--scratch"]).arg(folder).besides(scratch_mib as f64)
}

fn time(bench: &Bench, program: &Path) -> Result<()> {
    let heading = [
        "Job",
        "10M in memory",
        "In tiles",
        "Over that",
        "Target",
        "100M",
        "A point, over 10M's",
        "Target",
    ];
    let mut table = Table::new("Out of core, without output: seconds", heading);
    let inputs = [points(bench, program, 10_000_000)?, points(bench, program, 100_000_000)?];
    for (_, name) in JOBS {
        let runs = [("memory", 0, false), ("tiles", 0, true), ("large", 1, true)];
        let results =
            race(bench, name, &runs.map(|it| job(it.0, program, (name, &inputs[it.1]), it.2)));
        let [whole, tiled, large] = runs.map(|it| results.get(it.0));
        let [slower, growth] = [(tiled, whole), (large, tiled)].map(|(a, b)| Some(a?.over(b?)));
        let row = [name.into(), seconds(whole), seconds(tiled)].into_iter();
        let row =
            row.chain(Target::beside(Some(Target::AtMost(2.5)), slower)).chain([seconds(large)]);
        table.row(
            row.chain(Target::beside(Some(Target::AtMost(1.2)), growth.map(|it| it.times(0.1)))),
        );
    }
    bench.print(&table);
    Ok(())
}

fn memory(bench: &Bench, program: &Path) -> Result<()> {
    let mut table =
        Table::new("Out of core, to a file", ["Job", "Limit", "Seconds", "MiB", "Target"]);
    // About a cell for each point.
    let cell = (1.0 / (bench.scaled(200_000_000) as f64).sqrt()).to_string();
    for (name, count, options, output) in [
        ("raster", 200_000_000, &["--cell", &cell][..], "grid.tif"),
        ("tetrahedralize", 30_000_000, &[], "cells.npy"),
    ] {
        let (input, limits) = (points(bench, program, count)?, [("2G", 2048.0), ("96M", 96.0)]);
        let entrants = limits.map(|(limit, _)| {
            let entrant = job(limit, program, (name, &input), true).args(options);
            entrant.args(["--memory-limit", limit, "-o"]).arg(bench.path(output))
        });
        let results = race(bench, name, &entrants);
        for (limit, most) in limits {
            let runs = results.get(limit);
            let verdict = Target::AtMost(most).judge(runs.map(Runs::peak_mib));
            table.row([
                format!("{name}, {}M", count / 1_000_000),
                limit.into(),
                seconds(runs),
                mib(runs),
                verdict,
            ]);
        }
        [input, bench.path(output)].iter().for_each(|path| _ = std::fs::remove_file(path));
    }
    bench.print(&table);
    Ok(())
}

fn borders(bench: &Bench, program: &Path) -> Result<()> {
    let heading = [
        "Dimension",
        "Tiles",
        "Border, %",
        "Points built, over the input's",
        "Bytes moved a point",
    ];
    let mut table = Table::new("Borders of 10M points", heading);
    let input = points(bench, program, 10_000_000)?;
    for ((dimension, name), tiles) in
        JOBS.into_iter().flat_map(|it| [8, 64, 512].map(|tiles| (it, tiles)))
    {
        let size = (bench.scaled(12_501_000) / tiles).max(1000).to_string();
        let mut command = Command::new(program);
        let command =
            command.args(["-q", name, "--out-of-core", "--report", "-", "--tile-points", &size]);
        let report: Value = serde_json::from_slice(&command.arg(&input).output()?.stdout)?;
        let count = report["points"].as_f64().context("the report has no points")?;
        let share = |key: &str, factor: f64| {
            or_dash(report["tiles"][key].as_f64().map(|it| figure(factor * it / count)))
        };
        let tiles = report["tiles"]["count"].to_string();
        table.row([
            dimension.to_string(),
            tiles,
            share("border", 100.0),
            share("built", 1.0),
            share("bytes", 1.0),
        ]);
    }
    bench.print(&table);
    Ok(())
}

fn dask(bench: &Bench, _: &Path) -> Result<()> {
    let heading = ["Points", "One worker", "Two", "Gain", "Target", "Bytes moved a point"];
    let mut table = Table::new("Dask: seconds", heading);
    for (dimension, count) in [(2, 32_000_000), (3, 16_000_000)] {
        let (workload, count) =
            (format!("{}M in {dimension}D", count / 1_000_000), bench.scaled(count));
        let arguments = [SCRIPT, &dimension.to_string(), &count.to_string()].map(str::to_owned);
        let entrants =
            ["1", "2"].map(|it| Entrant::new(it, peers::python()).args(&arguments).arg(it));
        let results = race(bench, &workload, &entrants);
        let both @ [one, two] = ["1", "2"].map(|name| results.get(name));
        if one.zip(two).is_some_and(|(one, two)| one.answer[0] != two.answer[0]) {
            bench.fault(format!("{workload}: two workers find another number of cells."));
        }
        let gain = Target::beside(
            Some(Target::AtLeast(1.6)),
            one.zip(two).map(|(one, two)| one.over(two)),
        );
        // It differs from run to run, and so is no part of the answer.
        let told = Command::new(peers::python()).args(&arguments).arg("2").output()?.stderr;
        let moved =
            String::from_utf8_lossy(&told).lines().find_map(|line| line.parse::<f64>().ok());
        let moved = or_dash(moved.map(|bytes| figure(bytes / count as f64)));
        table.row([workload].into_iter().chain(both.map(seconds)).chain(gain).chain([moved]));
    }
    bench.print(&table);
    Ok(())
}
