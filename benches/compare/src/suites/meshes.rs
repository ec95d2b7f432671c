//! What the suites that triangulate share: point files, their entrants, and the check of counts.

use std::path::{Path, PathBuf};

use anyhow::Result;
use delone_workloads::{Planar, Spatial};

use crate::bench::{Bench, SEED};
use crate::race::{Entrant, Runs};

/// A file of raw doubles. It is removed when dropped.
pub struct Points {
    pub dimension: usize,
    pub count: usize,
    path: PathBuf,
}

impl Points {
    pub fn write<const D: usize>(bench: &Bench, name: &str, points: &[[f64; D]]) -> Result<Self> {
        let path = bench.write_doubles(name, points.as_flattened())?;
        Ok(Self { dimension: D, count: points.len(), path })
    }

    /// `count` points at full scale, in the unit square or cube.
    pub fn uniform(bench: &Bench, dimension: usize, count: usize) -> Result<Self> {
        let (name, count) = (format!("uniform-{count}"), bench.scaled(count));
        match dimension {
            2 => Self::write(bench, &name, &Planar::Square.generate(count, SEED)),
            _ => Self::write(bench, &name, &Spatial::Cube.generate(count, SEED)),
        }
    }

    pub fn delone(&self, bench: &Bench, name: &str, threads: u32) -> Entrant {
        self.given_to(Entrant::child(name, bench).args(["triangulate", "delone"]), threads).ours()
    }

    pub fn rust_peer(&self, bench: &Bench, peer: &str) -> Entrant {
        self.given_to(Entrant::child(peer, bench).args(["triangulate", peer]), 1)
    }

    pub fn compiled_peer(&self, program: &Path, name: &str, threads: u32) -> Entrant {
        self.given_to(Entrant::new(name, program), threads)
    }

    pub fn given_to(&self, entrant: Entrant, threads: u32) -> Entrant {
        entrant.args([self.dimension.to_string(), threads.to_string()]).arg(&self.path)
    }
}

impl Drop for Points {
    fn drop(&mut self) {
        // If this fails, the file goes with the scratch folder.
        let _ = std::fs::remove_file(&self.path);
    }
}

/// The number of cells that a triangulator printed.
pub fn cells(runs: &Runs) -> u64 {
    runs.answer[1]
}

#[derive(Debug, PartialEq)]
enum Agreement {
    Full,
    ButForTies,
    LostPoints(u64),
    None,
}

/// Compares vertices, cells and boundary faces. The first and last are fixed by the points; in 3D
/// the number of cells also depends on how ties among cospherical points are broken.
fn agreement(ours: &[u64], theirs: &[u64], has_ties: bool) -> Agreement {
    match (ours, theirs) {
        _ if ours == theirs => Agreement::Full,
        (&[vertices, ..], &[kept, ..]) if kept < vertices => Agreement::LostPoints(vertices - kept),
        (&[vertices, _, boundary], &[kept, _, faces])
            if has_ties && [vertices, boundary] == [kept, faces] =>
        {
            Agreement::ButForTies
        }
        _ => Agreement::None,
    }
}

/// Remarks on any difference between two runs' counts; one that nothing explains is a fault.
pub fn check_counts(bench: &Bench, workload: &str, ours: &Runs, other: &Runs, has_ties: bool) {
    let Runs { name, answer, .. } = other;
    match agreement(&ours.answer, answer, has_ties) {
        Agreement::Full => {}
        Agreement::ButForTies => bench.remark(format!(
            "{workload}: {name} breaks ties another way, into {} cells. Vertices and boundary faces agree.",
            cells(other)
        )),
        Agreement::LostPoints(lost) if !name.starts_with("Delone") => {
            bench.remark(format!("{workload}: {name} lost {lost} of {} points.", ours.answer[0]));
        }
        _ if name == "delaunator" => bench.remark(format!(
            "{workload}: {name}, which is not exact, made {} cells for our {}.", cells(other), cells(ours)
        )),
        _ => bench.fault(format!(
            "{workload}: vertices, cells and boundary faces are {:?} for {} but {answer:?} for {name}.",
            ours.answer, ours.name
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_ties_and_lost_points_excuse_a_difference() {
        let cube = [8, 6, 12];
        assert_eq!(agreement(&cube, &cube, false), Agreement::Full);
        assert_eq!(agreement(&cube, &[8, 5, 12], true), Agreement::ButForTies);
        assert_eq!(agreement(&cube, &[8, 5, 12], false), Agreement::None);
        assert_eq!(agreement(&cube, &[8, 5, 10], true), Agreement::None);
        assert_eq!(agreement(&cube, &[7, 4, 10], false), Agreement::LostPoints(1));
        assert_eq!(agreement(&cube, &[9, 6, 12], true), Agreement::None);
    }
}
