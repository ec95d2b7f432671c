//! The race of Delone against other triangulators, and its tables of time and memory.

use std::path::PathBuf;

use super::meshes::{Points, cells, check_counts};
use crate::bench::Bench;
use crate::peers;
use crate::race::{Entrant, race};
use crate::table::{Table, Target, mib, or_dash, ratio, seconds};

/// A peer, and the least that its time over ours should be, with one thread and with two.
pub type Goal = (&'static str, [f64; 2]);

struct Peer {
    name: &'static str,
    /// `None` for a Rust crate, which is a child of this program and has only the plane.
    program: Option<PathBuf>,
}

impl Peer {
    fn find(bench: &Bench, name: &'static str) -> Option<Self> {
        let program = match name {
            "CGAL" => Some(peers::cgal(bench, "triangulate")?),
            "HXT" => Some(peers::hxt(bench)?),
            "geogram" => Some(peers::geogram(bench)?),
            _ => bench.has_peer(name).then_some(None)?,
        };
        Some(Self { name, program })
    }

    fn has_goals(&self) -> bool {
        matches!(self.name, "CGAL" | "HXT")
    }

    /// The name of its run beside ours with so many `threads`. No peer has parallel code in 2D.
    fn run_name(&self, points: &Points, threads: u32) -> String {
        match points.dimension {
            2 => self.name.to_owned(),
            _ => format!("{} ×{threads}", self.name),
        }
    }

    fn entrant(&self, bench: &Bench, points: &Points, threads: u32) -> Option<Entrant> {
        let name = self.run_name(points, threads);
        match (&self.program, points.dimension) {
            (None, 2) => Some(points.rust_peer(bench, &name)),
            (Some(program), 2) if self.name != "HXT" => {
                Some(points.compiled_peer(program, &name, 1))
            }
            (Some(program), 3) => Some(points.compiled_peer(program, &name, threads)),
            _ => None,
        }
    }
}

/// The tables of one suite.
pub struct Sheet<'a> {
    bench: &'a Bench,
    peers: Vec<Peer>,
    times: Table,
    memory: Table,
}

impl<'a> Sheet<'a> {
    pub fn new(bench: &'a Bench, title: &str, peers: &[&'static str]) -> Self {
        let peers: Vec<Peer> = peers.iter().filter_map(|name| Peer::find(bench, name)).collect();
        let mut heading = ["Workload", "Threads", "Delone"].map(String::from).to_vec();
        for peer in &peers {
            heading.push(peer.name.to_owned());
            heading.extend(peer.program.is_some().then(|| format!("{} / Delone", peer.name)));
            heading.extend(peer.has_goals().then(|| "Target".to_owned()));
        }
        let times = Table::new(&format!("{title}: seconds"), heading);
        let heading = ["Workload", "Threads", "Points", "Cells", "Delone"].into_iter();
        let heading = heading.chain(peers.iter().map(|peer| peer.name));
        Self { bench, times, memory: Table::new(&format!("{title}: peak MiB"), heading), peers }
    }

    pub fn add(&mut self, workload: &str, points: &Points, goals: &[Goal], has_ties: bool) {
        let bench = self.bench;
        let our_name = |threads: u32| format!("Delone ×{threads}");
        let mut entrants = Vec::new();
        for &threads in &bench.options.threads {
            entrants.push(points.delone(bench, &our_name(threads), threads));
            for entrant in self.peers.iter().filter_map(|peer| peer.entrant(bench, points, threads))
            {
                if entrants.iter().all(|other| other.name() != entrant.name()) {
                    entrants.push(entrant);
                }
            }
        }
        let results = race(bench, workload, &entrants);

        if let Some(ours) = results.get(&our_name(bench.options.threads[0])) {
            for other in results.iter() {
                let may_differ = has_ties && !other.name.starts_with("Delone");
                check_counts(bench, workload, ours, other, may_differ);
            }
        }
        for &threads in &bench.options.threads {
            let ours = results.get(&our_name(threads));
            let label = [workload.to_owned(), threads.to_string()];
            let mut times = [&label[..], &[seconds(ours)]].concat();
            let sizes = [points.count.to_string(), or_dash(ours.map(cells)), mib(ours)];
            let mut memory = [&label[..], &sizes].concat();
            for peer in &self.peers {
                let theirs = results.get(&peer.run_name(points, threads));
                let spread = theirs.zip(ours).map(|(theirs, ours)| theirs.over(ours));
                times.push(seconds(theirs));
                memory.push(mib(theirs));
                if peer.has_goals() {
                    let goal = goals.iter().find(|goal| goal.0 == peer.name);
                    let least = goal.and_then(|goal| goal.1.get(threads as usize - 1));
                    times.extend(Target::beside(least.copied().map(Target::AtLeast), spread));
                } else if peer.program.is_some() {
                    times.push(ratio(spread));
                }
            }
            self.times.row(times);
            self.memory.row(memory);
        }
    }

    pub fn print(&self) {
        self.bench.print(&self.times);
        self.bench.print(&self.memory);
    }
}
