//! A survey of LAZ tiles to a grid and to contours, against PDAL and GDAL; and a grid to a light mesh,
//! against pydelatin.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use delone_io::read::{self, ReadOptions, Source};
use serde_json::{Value, json};

use crate::bench::Bench;
use crate::peers;
use crate::race::{Entrant, Runs, race};
use crate::table::{Table, Target, mib, or_dash, seconds};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/python/survey.py");

/// The south-western corner of the script's survey.
const ORIGIN: [u64; 2] = [512_000, 5_265_000];

pub fn run(bench: &Bench) -> Result<()> {
    if bench.wants("tiles to a grid") || bench.wants("tiles to contours") {
        survey(bench)?;
    }
    if bench.wants("simplify") {
        simplify(bench)?;
    }
    Ok(())
}

/// What the script prints, unless it fails.
fn prepare(bench: &Bench, job: &str, target: &Path, number: usize) -> Option<String> {
    let arguments = [SCRIPT.as_ref(), job.as_ref(), target.as_os_str()];
    let output =
        Command::new(peers::python()).args::<_, &OsStr>(arguments).arg(number.to_string()).output();
    let output = output.ok().filter(|it| it.status.success());
    if output.is_none() {
        bench.remark(format!(
            "The terrain's {job} cannot be made: Python needs numpy and laspy[lazrs]."
        ));
    }
    output.map(|it| String::from_utf8_lossy(&it.stdout).trim().to_owned())
}

fn survey(bench: &Bench) -> Result<()> {
    let (tiles, grid, lines) =
        (bench.path("tiles"), bench.path("dem.tif"), bench.path("contours.geojson"));
    fs::create_dir_all(&tiles)?;
    let Some(side) = prepare(bench, "tiles", &tiles, bench.scaled(10_000_000)) else {
        return Ok(());
    };
    let (side, [west, south]) = (side.parse::<u64>()?, ORIGIN);
    let stages = json!([
        tiles.join("*.laz"),
        {"type": "filters.merge"},
        {"type": "filters.range", "limits": "Classification[2:2]"},
        {"type": "filters.delaunay"},
        {"type": "filters.faceraster", "resolution": 0.5, "origin_x": west, "origin_y": south, "width": 2 * side, "height": 2 * side},
        {"type": "writers.raster", "filename": grid},
    ]);
    let pipeline = bench.path("pipeline.json");
    fs::write(&pipeline, stages.to_string())?;
    let (program, pdal) = (peers::delone(bench)?, peers::installed(bench, "pdal"));
    let heading =
        ["Workload", "Threads", "Delone", "Peer", "Delone / peer", "Target", "MiB", "Its MiB"];
    let mut table = Table::new("Terrain, against PDAL and gdal_contour: seconds", heading);
    for (workload, job, output) in [
        ("tiles to a grid", ["raster", "--cell", "0.5"], &grid),
        ("tiles to contours", ["contour", "--interval", "1"], &lines),
    ] {
        if !bench.wants(workload) {
            continue;
        }
        let (is_grid, name) = (*output == grid, |threads: u32| format!("Delone ×{threads}"));
        let ours = bench.options.threads.iter().map(|&threads| {
            let entrant = Entrant::new(&name(threads), &program).ours().args(job).arg(&tiles);
            let entrant = entrant.args(["--class", "2", "--threads", &threads.to_string(), "-o"]);
            whole(entrant.arg(output), output.clone(), is_grid)
        });
        let theirs = pdal.as_ref().map(|pdal| {
            let contour =
                if is_grid { "" } else { r#" && gdal_contour -q -a elevation -i 1 "$2" "$3""# };
            let shell =
                Entrant::new("PDAL", "sh").args(["-c", &format!(r#""$0" pipeline "$1"{contour}"#)]);
            whole(shell.args([pdal, &pipeline, &grid, &lines]), output.clone(), is_grid)
        });
        let results = race(bench, workload, &ours.chain(theirs).collect::<Vec<_>>());
        for &threads in &bench.options.threads {
            let both @ [ours, theirs] = [results.get(&name(threads)), results.get("PDAL")];
            if ours.zip(theirs).is_some_and(|(ours, theirs)| ours.answer != theirs.answer) {
                bench.fault(format!(
                    "{workload}: PDAL's grid has other cells or another mean height."
                ));
            }
            let ratio = ours.zip(theirs).map(|(ours, theirs)| ours.over(theirs));
            let label =
                [workload.to_owned(), threads.to_string()].into_iter().chain(both.map(seconds));
            table.row(
                label.chain(Target::beside(Some(Target::AtMost(0.5)), ratio)).chain(both.map(mib)),
            );
        }
    }
    bench.print(&table);
    Ok(())
}

/// Times the process. A grid's answer is its cells with a height, and their mean in millimetres.
fn whole(entrant: Entrant, output: PathBuf, is_grid: bool) -> Entrant {
    entrant.read_by(move |finished| {
        let mut answer = Vec::new();
        if is_grid {
            let cells =
                read::points(Source::path(&output), &ReadOptions::default())?.cloud.positions;
            let mean = cells.iter().map(|it| it[2]).sum::<f64>() / cells.len() as f64;
            answer = vec![cells.len() as u64, (1000.0 * mean) as u64];
        }
        fs::remove_file(&output).context("the output is missing")?;
        Ok((finished.wall_seconds, answer))
    })
}

fn simplify(bench: &Bench) -> Result<()> {
    let grid = bench.path("grid.npy");
    if prepare(bench, "grid", &grid, bench.scaled(4_000_000).isqrt()).is_none() {
        return Ok(());
    }
    let heading = [
        "Error",
        "Threads",
        "Delone",
        "pydelatin",
        "Delone / its",
        "Target",
        "Vertices",
        "Its vertices",
        "Target",
    ];
    let mut table = Table::new("A grid to a light mesh: seconds", heading);
    let (program, name) = (peers::delone(bench)?, |threads: u32| format!("Delone ×{threads}"));
    for error in ["5", "1", "0.2"] {
        let ours = bench.options.threads.iter().map(|&threads| {
            let entrant =
                Entrant::new(&name(threads), &program).ours().arg("triangulate").arg(&grid);
            let options = ["--simplify", error, "--threads", &threads.to_string(), "--report", "-"];
            entrant.args(options).read_by(|finished| {
                let report: Value = serde_json::from_str(&finished.stdout)?;
                let steps = ["build", "simplify"]
                    .map(|step| report["seconds"][step].as_f64().or(Some(0.0)));
                let found = steps
                    .into_iter()
                    .sum::<Option<f64>>()
                    .zip(report["simplified"]["vertices"].as_u64());
                found
                    .map(|(seconds, vertices)| (seconds, vec![vertices]))
                    .context("the report lacks a figure")
            })
        });
        let theirs = bench.has_peer("pydelatin").then(|| {
            Entrant::new("pydelatin", peers::python())
                .args([SCRIPT, "pydelatin"])
                .arg(&grid)
                .arg(error)
        });
        let results = race(bench, "simplify", &ours.chain(theirs).collect::<Vec<_>>());
        for &threads in &bench.options.threads {
            let both @ [ours, theirs] = [results.get(&name(threads)), results.get("pydelatin")];
            let (pair, target) = (ours.zip(theirs), Target::AtMost(1.0));
            let counts = both.map(|runs: Option<&Runs>| or_dash(runs.map(|runs| runs.answer[0])));
            let share = pair.map(|(ours, theirs)| ours.answer[0] as f64 / theirs.answer[0] as f64);
            let label =
                [error.to_owned(), threads.to_string()].into_iter().chain(both.map(seconds));
            let verdict =
                Target::beside(Some(target), pair.map(|(ours, theirs)| ours.over(theirs)));
            table.row(label.chain(verdict).chain(counts).chain([target.judge(share)]));
        }
    }
    bench.print(&table);
    Ok(())
}
