//! Refinement against Triangle, segments against spade, and the growth of the hard cases.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use delone_workloads::{Planar, Random};

use crate::bench::{Bench, SEED};
use crate::race::{Entrant, Runs, race};
use crate::shapes;
use crate::table::{Table, Target, mib, or_dash, ratio, seconds};

#[derive(Default)]
struct Graph {
    points: Vec<[f64; 2]>,
    segments: Vec<[usize; 2]>,
    is_boundary: bool,
    min_angle: f64,
    max_area: Option<f64>,
}

/// A name, and the graph of about so many points.
type Workload = (&'static str, fn(usize) -> Graph);

/// Each with its peer.
const RACES: [(Workload, &str); 3] = [
    (
        ("refine-area", |count| Graph { max_area: Some(1.0 / count as f64), ..square(0) }),
        "triangle",
    ),
    (("refine-angle", |count| square(count / 4)), "triangle"),
    (("segments", short_segments), "spade"),
];

const HARD_CASES: [Workload; 5] = [
    ("long-segments", long_segments),
    ("round-polygon", |count| polygon(count, || 1.0)),
    ("spiky-polygon", |count| {
        let mut random = Random::new(SEED);
        polygon(count, || 0.2 + random.unit())
    }),
    ("hub", |count| {
        let points = [polygon(count, || 1.0).points, vec![[0.1, 0.1]]].concat();
        Graph { points, segments: (0..count).map(|k| [count, k]).collect(), ..Graph::default() }
    }),
    ("two-rows", |count| {
        let mut points: Vec<_> = (0..count).map(|k| [(k / 2) as f64, (k % 2) as f64]).collect();
        points.extend([[-1.0, 0.5], [count as f64, 0.4]]);
        Graph { points, segments: vec![[count, count + 1]], ..Graph::default() }
    }),
];

fn ring(count: usize) -> Vec<[usize; 2]> {
    (0..count).map(|k| [k, (k + 1) % count]).collect()
}

/// The unit square with uniform points in it, to refine to 30°.
fn square(count: usize) -> Graph {
    let mut points = vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    points.extend(Planar::Square.generate(count, SEED));
    Graph { points, segments: ring(4), is_boundary: true, min_angle: 30.0, max_area: None }
}

/// A segment for every ten points, each in its own square of a grid, since spade takes no crossings.
fn short_segments(count: usize) -> Graph {
    let mut points = Planar::Square.generate(count, SEED);
    let side = (count / 10).isqrt() + 1;
    for (index, point) in points[..count / 10 * 2].iter_mut().enumerate() {
        let square = [index / 2 % side, index / 2 / side];
        *point = [0, 1].map(|axis| (square[axis] as f64 + point[axis]) / side as f64);
    }
    Graph {
        points,
        segments: (0..count / 10).map(|k| [2 * k, 2 * k + 1]).collect(),
        ..Graph::default()
    }
}

/// Segments from side to side, five spacings of the points apart.
fn long_segments(count: usize) -> Graph {
    let (mut points, lines) = (Planar::Square.generate(count, SEED), count.isqrt() / 5);
    for (index, point) in points[..2 * lines].iter_mut().enumerate() {
        *point = [(index % 2) as f64, index as f64 / (2 * lines) as f64];
    }
    Graph { points, segments: (0..lines).map(|k| [2 * k, 2 * k + 1]).collect(), ..Graph::default() }
}

fn polygon(count: usize, radius: impl FnMut() -> f64) -> Graph {
    let points = shapes::polygon(count, radius);
    Graph { points, segments: ring(count), is_boundary: true, ..Graph::default() }
}

/// A graph on disk.
struct Job {
    files: [PathBuf; 2],
    bounds: [String; 2],
    is_boundary: bool,
}

impl Job {
    fn write(bench: &Bench, name: &str, graph: &Graph) -> Result<Self> {
        let ends: Vec<f64> = graph.segments.as_flattened().iter().map(|&end| end as f64).collect();
        let files = [
            bench.write_doubles(name, graph.points.as_flattened())?,
            bench.write_doubles(&format!("{name}-segments"), &ends)?,
        ];
        let bounds = [graph.min_angle, graph.max_area.unwrap_or(f64::INFINITY)];
        Ok(Self { files, bounds: bounds.map(|x| x.to_string()), is_boundary: graph.is_boundary })
    }

    fn child(&self, bench: &Bench, name: &str, library: &str, threads: u32) -> Entrant {
        let entrant = Entrant::child(name, bench).args(["mesh", library, &threads.to_string()]);
        entrant.args(&self.files).args(&self.bounds).args(self.is_boundary.then_some("--boundary"))
    }

    fn peer(&self, bench: &Bench, peer: &str) -> Option<Entrant> {
        if !bench.has_peer(peer) {
            return None;
        } else if peer == "spade" {
            return Some(self.child(bench, peer, peer, 1));
        }
        let import = Command::new("python3").args(["-c", "import triangle"]).output();
        if !import.is_ok_and(|output| output.status.success()) {
            bench.remark("Triangle is skipped: python3 cannot import `triangle`.".to_owned());
            return None;
        }
        let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("python/refine.py");
        Some(Entrant::new(peer, "python3").arg(script).args(&self.files).args(&self.bounds))
    }
}

fn cells(runs: Option<&Runs>) -> String {
    or_dash(runs.map(|runs| runs.answer[1]))
}

pub fn run(bench: &Bench) -> Result<()> {
    against_peers(bench)?;
    growth(bench)
}

fn against_peers(bench: &Bench) -> Result<()> {
    let heading = [
        "Workload",
        "Threads",
        "Delone",
        "Peer",
        "Its seconds",
        "Peer / Delone",
        "Target",
        "Cells",
        "Its cells",
        "MiB",
        "Its MiB",
    ];
    let mut table = Table::new("Constrained and refined meshes: seconds", heading);
    for ((workload, graph), peer) in RACES.into_iter().filter(|race| bench.wants(race.0.0)) {
        let job = Job::write(bench, workload, &graph(bench.scaled(1_000_000)))?;
        let name = |threads: u32| format!("Delone ×{threads}");
        let ours = |&threads: &u32| job.child(bench, &name(threads), "delone", threads).ours();
        let entrants: Vec<_> =
            bench.options.threads.iter().map(ours).chain(job.peer(bench, peer)).collect();
        let results = race(bench, workload, &entrants);
        for &threads in &bench.options.threads {
            let (ours, theirs) = (results.get(&name(threads)), results.get(peer));
            let both = theirs.zip(ours);
            if peer == "spade" && both.is_some_and(|(theirs, ours)| theirs.answer != ours.answer) {
                bench.fault(format!("{workload}: spade has other counts."));
            }
            let spread = both.map(|(theirs, ours)| theirs.over(ours));
            let times = [
                workload.to_owned(),
                threads.to_string(),
                seconds(ours),
                peer.to_owned(),
                seconds(theirs),
            ];
            let sizes = [cells(ours), cells(theirs), mib(ours), mib(theirs)];
            table.row(
                times
                    .into_iter()
                    .chain(Target::beside(Some(Target::AtLeast(2.0)), spread))
                    .chain(sizes),
            );
        }
    }
    bench.print(&table);
    Ok(())
}

fn growth(bench: &Bench) -> Result<()> {
    let counts = [100_000, 1_000_000].map(|count| bench.scaled(count));
    let title = format!("Hard constraints, {} points against {}, one thread", counts[1], counts[0]);
    let mut table =
        Table::new(&title, ["Workload", "Seconds", "Cells", "Time a point, large / small"]);
    for (workload, graph) in HARD_CASES.into_iter().filter(|workload| bench.wants(workload.0)) {
        let mut entrants = Vec::new();
        for (name, count) in ["small", "large"].into_iter().zip(counts) {
            entrants.push(
                Job::write(bench, name, &graph(count))?.child(bench, name, "delone", 1).ours(),
            );
        }
        let results = race(bench, workload, &entrants);
        let (small, large) = (results.get("small"), results.get("large"));
        let per_point = |(large, small): (&Runs, _)| {
            large.over(small).times(counts[0] as f64 / counts[1] as f64)
        };
        table.row([
            workload.to_owned(),
            seconds(large),
            cells(large),
            ratio(large.zip(small).map(per_point)),
        ]);
    }
    bench.print(&table);
    Ok(())
}
