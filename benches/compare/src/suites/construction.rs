//! Construction time against CGAL and, in 2D, the Rust crates: generated points and real files.

use std::path::{Path, PathBuf};

use anyhow::Result;
use delone_io::read::{self, ReadOptions};
use delone_workloads::{Planar, Spatial};

use super::meshes::{Points, cells, check_counts};
use crate::bench::{Bench, SEED};
use crate::peers;
use crate::race::race;
use crate::table::{Table, Target, mib, or_dash, seconds};

/// The least that CGAL's time over ours should be, with one thread and with two.
type Targets = [f64; 2];

const PLANE: [(&str, Planar, Targets); 5] = [
    ("uniform", Planar::Square, [2.5, 4.5]),
    ("clusters", Planar::Clusters, [2.5, 4.5]),
    ("circle", Planar::Circle, [2.0, 3.5]),
    ("grid", Planar::Grid, [2.0, 3.5]),
    ("tilted-grid", Planar::TiltedGrid, [2.0, 3.5]),
];

const SPACE: [(&str, Spatial, usize, Targets); 4] = [
    ("uniform", Spatial::Cube, 1_000_000, [3.0, 3.5]),
    ("sphere", Spatial::Sphere, 100_000, [2.5, 2.5]),
    ("lattice", Spatial::Lattice, 125_000, [2.5, 2.5]),
    ("tilted-lattice", Spatial::TiltedLattice, 125_000, [2.5, 2.5]),
];

const REAL: [(&str, &str, usize, Targets); 2] = [
    ("lidar", "terrain/las_with_several_extra_byte_bloc.laz", 2, [2.0, 3.0]),
    ("blade", "scans/turbineblade.ply", 3, [2.0, 3.0]),
];

const RUST_PEERS: [&str; 2] = ["spade", "delaunator"];

pub fn plane(bench: &Bench) -> Result<()> {
    let mut sheet = Sheet::new(bench, "2D", &RUST_PEERS);
    for (name, kind, targets) in PLANE.into_iter().filter(|workload| bench.wants(workload.0)) {
        let points = Points::write(bench, name, &kind.generate(bench.scaled(1_000_000), SEED))?;
        sheet.add(name, &points, targets, false);
    }
    sheet.print();
    Ok(())
}

pub fn space(bench: &Bench) -> Result<()> {
    let mut sheet = Sheet::new(bench, "3D", &[]);
    for (name, kind, count, targets) in SPACE.into_iter().filter(|workload| bench.wants(workload.0))
    {
        let points = Points::write(bench, name, &kind.generate(bench.scaled(count), SEED))?;
        let has_ties = matches!(kind, Spatial::Lattice | Spatial::TiltedLattice);
        sheet.add(name, &points, targets, has_ties);
    }
    sheet.print();
    Ok(())
}

pub fn real(bench: &Bench) -> Result<()> {
    let mut sheet = Sheet::new(bench, "Real files", &RUST_PEERS);
    for (name, file, dimension, targets) in
        REAL.into_iter().filter(|workload| bench.wants(workload.0))
    {
        let Some(corpus) = std::env::var_os("DELONE_CORPUS") else {
            bench.remark("The real files are skipped: DELONE_CORPUS is not set.".to_owned());
            break;
        };
        match read_points(bench, &Path::new(&corpus).join(file), dimension) {
            // A scan's coordinates are coarse enough to tie.
            Ok(points) => {
                sheet.add(&format!("{name} ({dimension}D)"), &points, targets, dimension == 3)
            }
            Err(error) => bench.fault(format!("{name}: {error}")),
        }
    }
    sheet.print();
    Ok(())
}

/// Below scale 1, only the start of the file.
fn read_points(bench: &Bench, file: &Path, dimension: usize) -> Result<Points> {
    let mut points = read::points(file, &ReadOptions::default())?.cloud.positions;
    points.truncate(bench.scaled(points.len()));
    if dimension == 3 {
        return Points::write(bench, "real", &points);
    }
    Points::write(bench, "real", &points.iter().map(|&[x, y, _]| [x, y]).collect::<Vec<_>>())
}

/// The tables of one suite.
struct Sheet<'a> {
    bench: &'a Bench,
    cgal: Option<PathBuf>,
    crates: Vec<&'static str>,
    times: Table,
    memory: Table,
}

impl<'a> Sheet<'a> {
    fn new(bench: &'a Bench, title: &str, crates: &[&'static str]) -> Self {
        let crates: Vec<_> = crates.iter().copied().filter(|peer| bench.has_peer(peer)).collect();
        let table = |unit: &str, heading: &[&str]| {
            Table::new(&format!("{title}: {unit}"), heading.iter().chain(&crates))
        };
        let times =
            table("seconds", &["Workload", "Threads", "Delone", "CGAL", "CGAL / Delone", "Target"]);
        let memory =
            table("peak MiB", &["Workload", "Threads", "Points", "Cells", "Delone", "CGAL"]);
        Self { bench, cgal: peers::cgal(bench, "triangulate"), crates, times, memory }
    }

    fn add(&mut self, workload: &str, points: &Points, targets: Targets, has_ties: bool) {
        let bench = self.bench;
        let is_plane = points.dimension == 2;
        let delone_name = |threads: u32| format!("Delone ×{threads}");
        // CGAL has no parallel 2D code.
        let cgal_name =
            |threads: u32| if is_plane { "CGAL".to_owned() } else { format!("CGAL ×{threads}") };
        let mut entrants = Vec::new();
        for (index, &threads) in bench.options.threads.iter().enumerate() {
            entrants.push(points.delone(bench, &delone_name(threads), threads));
            if let Some(program) = self.cgal.as_ref().filter(|_| !is_plane || index == 0) {
                entrants.push(points.cgal(
                    program,
                    &cgal_name(threads),
                    if is_plane { 1 } else { threads },
                ));
            }
        }
        entrants.extend(
            self.crates.iter().filter(|_| is_plane).map(|peer| points.rust_peer(bench, peer)),
        );
        let results = race(bench, workload, &entrants);

        if let Some(ours) = results.get(&delone_name(bench.options.threads[0])) {
            for other in results.iter() {
                check_counts(
                    bench,
                    workload,
                    ours,
                    other,
                    has_ties && !other.name.starts_with("Delone"),
                );
            }
        }
        for &threads in &bench.options.threads {
            let (ours, cgal) =
                (results.get(&delone_name(threads)), results.get(&cgal_name(threads)));
            let target = targets.get(threads as usize - 1).copied().map(Target::AtLeast);
            let ratio = Target::beside(target, cgal.zip(ours).map(|(cgal, ours)| cgal.over(ours)));
            let crates = || self.crates.iter().map(|peer| results.get(peer));
            let label = || [workload.to_owned(), threads.to_string()].into_iter();
            let size = [points.count.to_string(), or_dash(ours.map(cells))];
            self.times.row(
                label().chain([ours, cgal].map(seconds)).chain(ratio).chain(crates().map(seconds)),
            );
            self.memory
                .row(label().chain(size).chain([ours, cgal].map(mib)).chain(crates().map(mib)));
        }
    }

    fn print(&self) {
        self.bench.print(&self.times);
        self.bench.print(&self.memory);
    }
}
