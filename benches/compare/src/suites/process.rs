//! The whole `delone` command, from start to exit, on uniform points in text files.

use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Context, Result};
use delone_workloads::{Planar, Spatial};

use super::meshes::{Points, check_counts};
use crate::bench::{Bench, SEED};
use crate::peers;
use crate::race::{Entrant, race};
use crate::table::{Table, Target, mib, seconds};

const COUNT: usize = 1_000_000;

/// The number of threads that the time targets are for.
const TARGET_THREADS: u32 = 2;

struct Workload {
    name: &'static str,
    subcommand: &'static str,
    input: &'static str,
    /// The first is asked for; the rest come with it.
    outputs: &'static [&'static str],
    peer: &'static str,
    least_ratio: f64,
    most_mib: f64,
    /// Writes the input, and returns the peer if it is there.
    prepare: fn(&Bench, &Path) -> Result<Peer>,
}

/// With the file that it reads, if that is not the command's.
type Peer = Option<(Entrant, Option<Points>)>;

const WORKLOADS: [Workload; 2] = [
    Workload {
        name: "2D, text to OBJ",
        subcommand: "triangulate",
        input: "points.txt",
        outputs: &["mesh.obj"],
        peer: "CGAL's construction",
        least_ratio: 1.0,
        most_mib: 120.0,
        prepare: text_and_cgal,
    },
    Workload {
        name: "3D, .node to .ele",
        subcommand: "tetrahedralize",
        input: "points.node",
        outputs: &["mesh.ele", "mesh.node"],
        peer: "tetgen",
        least_ratio: 4.0,
        most_mib: 410.0,
        prepare: node_and_tetgen,
    },
];

pub fn run(bench: &Bench) -> Result<()> {
    let heading = [
        "Workload",
        "Threads",
        "Against",
        "Delone s",
        "Peer s",
        "Peer / Delone",
        "Target",
        "Delone MiB",
        "Target",
        "Peer MiB",
    ];
    let mut table = Table::new("The whole process", heading);
    for workload in WORKLOADS.iter().filter(|workload| bench.wants(workload.name)) {
        let program = peers::delone(bench)?;
        let (peer, _its_input) = (workload.prepare)(bench, &bench.path(workload.input))?.unzip();
        let peer_name = peer.as_ref().map(|peer| peer.name().to_owned());
        let name = |threads: u32| format!("Delone ×{threads}");
        let ours = |&threads: &u32| {
            command(bench, workload, Entrant::new(&name(threads), &program), threads)
        };
        let entrants: Vec<_> = bench.options.threads.iter().map(ours).chain(peer).collect();
        let results = race(bench, workload.name, &entrants);

        let peer = peer_name.and_then(|name| results.get(&name));
        for &threads in &bench.options.threads {
            let ours = results.get(&name(threads));
            let ratio = ours.zip(peer).map(|(ours, peer)| {
                check_counts(bench, workload.name, ours, peer, false);
                peer.over(ours)
            });
            let target =
                (threads == TARGET_THREADS).then_some(Target::AtLeast(workload.least_ratio));
            let memory_target =
                Target::AtMost(workload.most_mib).judge(ours.map(|ours| ours.peak_mib()));
            let label = [workload.name.to_owned(), threads.to_string(), workload.peer.to_owned()];
            let times = [ours, peer].map(seconds).into_iter().chain(Target::beside(target, ratio));
            table.row(label.into_iter().chain(times).chain([mib(ours), memory_target, mib(peer)]));
        }
    }
    bench.print(&table);
    Ok(())
}

fn command(bench: &Bench, workload: &Workload, program: Entrant, threads: u32) -> Entrant {
    let outputs: Vec<_> = workload.outputs.iter().map(|name| bench.path(name)).collect();
    // tetgen's files give no count of boundary faces.
    let counts = if workload.peer == "tetgen" { 2 } else { 3 };
    let program = program.ours().arg(workload.subcommand).arg(bench.path(workload.input));
    let program = program.arg("-o").arg(&outputs[0]).args([
        "--threads",
        &threads.to_string(),
        "--report",
        "-",
    ]);
    program.read_by(move |finished| {
        // No run pays for replacing the files of the one before.
        outputs.iter().try_for_each(fs::remove_file).context("an output is missing")?;
        let report: serde_json::Value = serde_json::from_str(&finished.stdout)?;
        let keys = ["vertices", "cells", "boundary_faces"].into_iter().take(counts);
        let answer = keys.map(|key| report[key].as_u64()).collect::<Option<_>>();
        Ok((finished.wall_seconds, answer.context("the report lacks a count")?))
    })
}

// Rust prints the shortest digits that read back as the same double, so text keeps the bits.
fn text_and_cgal(bench: &Bench, input: &Path) -> Result<Peer> {
    let points = Planar::Square.generate(bench.scaled(COUNT), SEED);
    let mut text = String::new();
    points.iter().try_for_each(|[x, y]| writeln!(text, "{x} {y}"))?;
    fs::write(input, text)?;
    let Some(program) = peers::cgal(bench, "triangulate") else { return Ok(None) };
    let raw = Points::write(bench, "points", &points)?;
    Ok(Some((raw.compiled_peer(&program, "CGAL", 1), Some(raw))))
}

fn node_and_tetgen(bench: &Bench, input: &Path) -> Result<Peer> {
    let points = Spatial::Cube.generate(bench.scaled(COUNT), SEED);
    let mut text = format!("{} 3 0 0\n", points.len());
    (1..).zip(points).try_for_each(|(number, [x, y, z])| writeln!(text, "{number} {x} {y} {z}"))?;
    fs::write(input, text)?;
    let Some(program) = peers::installed(bench, "tetgen") else { return Ok(None) };
    let outputs = ["1.node", "1.ele"].map(|extension| input.with_extension(extension));
    // Quiet, and without the .face file, which Delone does not write either.
    let tetgen = Entrant::new("tetgen", program).arg("-QF").arg(input).read_by(move |finished| {
        let answer = outputs.iter().map(|path| first_number(path)).collect::<Result<_>>()?;
        outputs.iter().try_for_each(fs::remove_file)?;
        Ok((finished.wall_seconds, answer))
    });
    Ok(Some((tetgen, None)))
}

fn first_number(path: &Path) -> Result<u64> {
    let mut line = String::new();
    BufReader::new(File::open(path).context("an output is missing")?).read_line(&mut line)?;
    Ok(line.split_whitespace().next().context("an output is empty")?.parse()?)
}
