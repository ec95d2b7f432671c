//! Periodic cells against voro++, and a scan's surface against its triangulation: whole commands.

use std::fmt::Write as _;
use std::path::Path;

use anyhow::{Context, Result};
use delone_workloads::Random;
use serde_json::Value;

use crate::bench::Bench;
use crate::peers;
use crate::race::{Entrant, race};
use crate::table::{Table, Target, seconds};

pub fn run(bench: &Bench) -> Result<()> {
    let program = peers::delone(bench)?;
    periodic(bench, &program)?;
    let corpus = std::env::var_os("DELONE_CORPUS");
    corpus.map_or(Ok(()), |corpus| surfaces(bench, &program, &Path::new(&corpus).join("scans")))
}

fn periodic(bench: &Bench, program: &Path) -> Result<()> {
    let heading =
        ["Atoms", "Written", "Threads", "Delone", "voro++", "Its time over ours", "Target"];
    let (mut table, peer) =
        (Table::new("Periodic cells", heading), peers::installed(bench, "voro++"));
    let (mut random, side) =
        (Random::new(1), (bench.scaled(100_000) as f64 / 4.0).cbrt().ceil() as usize);
    let basis = [[0.0, 0.0, 0.0], [0.5, 0.5, 0.0], [0.5, 0.0, 0.5], [0.0, 0.5, 0.5]];
    for (name, shake) in [("gas", side as f64), ("warm crystal", 0.05)] {
        let (mut text, input) = (String::new(), bench.path("atoms.txt"));
        for atom in 0..4 * side.pow(3) {
            let cell =
                |k: usize| (atom / 4 / side.pow(k as u32) % side) as f64 + basis[atom % 4][k];
            let moves: [f64; 3] = random.in_unit_box();
            let [x, y, z] = [0, 1, 2].map(|k| 3.615 * ((cell(k) + shake * moves[k]) % side as f64));
            writeln!(text, "{atom} {x:.6} {y:.6} {z:.6}")?;
        }
        std::fs::write(&input, text)?;
        let length = (3.615 * side as f64).to_string();
        for (written, columns) in [("nothing", "%v"), ("a table", "%i %q %C %v %s %n %f")] {
            let ours = bench.options.threads.iter().map(|threads| {
                let entrant = Entrant::new(&format!("Delone ×{threads}"), program).ours().arg("voronoi").arg(&input);
                let output = (written != "nothing").then(|| ["-o".into(), bench.path("cells.csv")]);
                let options = format!("-q --dim 3 --columns 2,3,4 --threads {threads} --periodic 0,0,0,{length},{length},{length}");
                entrant.args(options.split(' ')).args(output.into_iter().flatten())
            });
            let theirs = peer.iter().map(|peer| {
                Entrant::new("voro++", peer)
                    .args(["-p", "-c", columns])
                    .args(["0", &length].repeat(3))
                    .arg(&input)
            });
            let timed =
                ours.chain(theirs).map(|it| it.read_by(|done| Ok((done.wall_seconds, Vec::new()))));
            let results = race(bench, name, &Vec::from_iter(timed));
            for threads in &bench.options.threads {
                let both @ [ours, theirs] =
                    [&*format!("Delone ×{threads}"), "voro++"].map(|it| results.get(it));
                let ratio = Target::beside(
                    Some(Target::AtLeast(2.0)),
                    theirs.zip(ours).map(|(a, b)| a.over(b)),
                );
                table.row(
                    [name.into(), written.into(), threads.to_string()]
                        .into_iter()
                        .chain(both.map(seconds))
                        .chain(ratio),
                );
            }
        }
    }
    bench.print(&table);
    Ok(())
}

fn surfaces(bench: &Bench, program: &Path, scans: &Path) -> Result<()> {
    let mut table = Table::new(
        "Surfaces",
        ["Scan", "Threads", "Tetrahedra", "Surface", "Over those", "Target"],
    );
    for (scan, threads) in ["bunny", "horse"]
        .into_iter()
        .flat_map(|it| bench.options.threads.iter().map(move |n| (it, n)))
    {
        let entrants = ["build", "surface"].map(|step| {
            let entrant = Entrant::new(step, program)
                .ours()
                .arg("surface")
                .arg(scans.join(scan).with_extension("ply"));
            entrant.args(["-q", "--report", "-", "--threads", &threads.to_string()]).read_by(
                move |done| {
                    let report: Value = serde_json::from_str(&done.stdout)?;
                    Ok((
                        report["seconds"][step].as_f64().context("the report has no time")?,
                        Vec::new(),
                    ))
                },
            )
        });
        let results = race(bench, scan, &entrants);
        let both @ [build, surface] = ["build", "surface"].map(|it| results.get(it));
        let ratio =
            Target::beside(Some(Target::AtMost(1.0)), surface.zip(build).map(|(a, b)| a.over(b)));
        table.row(
            [scan.into(), threads.to_string()].into_iter().chain(both.map(seconds)).chain(ratio),
        );
    }
    bench.print(&table);
    Ok(())
}
