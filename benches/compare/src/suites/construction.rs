//! The inputs on which construction is timed against other codes, and the targets there.

use std::path::Path;

use anyhow::Result;
use delone_io::read::{self, ReadOptions};
use delone_workloads::{Planar, Spatial};

use super::meshes::Points;
use super::sheet::{Goal, Sheet};
use crate::bench::{Bench, SEED};
use crate::shapes::{self, BOX_FACES, CLUSTERS, CURVES, CYLINDER, SURFACES, Shape};

/// For any input without a target of its own.
const ELSEWHERE: &[Goal] = &[("CGAL", [3.2, 4.5])];

const PLANE: [(&str, Planar, &[Goal]); 5] = [
    ("uniform", Planar::Square, &[("CGAL", [3.5, 7.0])]),
    ("clusters", Planar::Clusters, &[("CGAL", [3.5, 7.0])]),
    ("circle", Planar::Circle, &[("CGAL", [3.5, 6.5])]),
    ("grid", Planar::Grid, ELSEWHERE),
    ("tilted-grid", Planar::TiltedGrid, ELSEWHERE),
];

const SPACE: [(&str, Spatial, usize, &[Goal]); 4] = [
    ("uniform", Spatial::Cube, 1_000_000, &[("CGAL", [4.5, 5.5]), ("HXT", [2.3, 2.5])]),
    ("sphere", Spatial::Sphere, 100_000, &[("CGAL", [7.0, 10.0])]),
    ("lattice", Spatial::Lattice, 125_000, &[("CGAL", [5.0, 5.0])]),
    ("tilted-lattice", Spatial::TiltedLattice, 125_000, &[("CGAL", [7.0, 7.0])]),
];

/// A name, a path in the corpus and a dimension.
type File = (&'static str, &'static str, usize, &'static [Goal]);

pub const BLADE: File = ("blade (3D)", "scans/turbineblade.ply", 3, &[("CGAL", [3.5, 5.0])]);

const REAL: [File; 2] =
    [("lidar (2D)", "terrain/las_with_several_extra_byte_bloc.laz", 2, ELSEWHERE), BLADE];

const SCANS: [File; 2] =
    [("3D bunny", "scans/bunny.ply", 3, ELSEWHERE), ("3D horse", "scans/horse.ply", 3, ELSEWHERE)];

pub fn plane(bench: &Bench) -> Result<()> {
    let mut sheet = Sheet::new(bench, "2D", &["CGAL", "geogram", "spade", "delaunator"]);
    for (name, kind, goals) in PLANE.into_iter().filter(|workload| bench.wants(workload.0)) {
        let points = Points::write(bench, name, &kind.generate(bench.scaled(1_000_000), SEED))?;
        sheet.add(name, &points, goals, false);
    }
    sheet.print();
    Ok(())
}

pub fn space(bench: &Bench) -> Result<()> {
    let mut sheet = Sheet::new(bench, "3D", &["CGAL", "HXT", "geogram"]);
    for (name, kind, count, goals) in SPACE.into_iter().filter(|workload| bench.wants(workload.0)) {
        let points = Points::write(bench, name, &kind.generate(bench.scaled(count), SEED))?;
        let has_ties = matches!(kind, Spatial::Lattice | Spatial::TiltedLattice);
        sheet.add(name, &points, goals, has_ties);
    }
    if bench.wants(CYLINDER.0) {
        let points = shapes::generate(CYLINDER, bench.scaled(100_000));
        let points = Points::write(bench, CYLINDER.0, &points)?;
        sheet.add(CYLINDER.0, &points, &[("CGAL", [4.0, 7.0])], false);
    }
    sheet.print();
    Ok(())
}

pub fn real(bench: &Bench) -> Result<()> {
    let peers = ["CGAL", "HXT", "geogram", "spade", "delaunator"];
    let mut sheet = Sheet::new(bench, "Real files", &peers);
    add_files(bench, &mut sheet, &REAL);
    sheet.print();
    Ok(())
}

pub fn shapes(bench: &Bench) -> Result<()> {
    let mut sheet = Sheet::new(bench, "Other shapes", &["CGAL"]);
    add_shapes(bench, &mut sheet, 1_000_000, &[shapes::arrangements(), CURVES.to_vec()].concat())?;
    let solids = [shapes::arrangements(), vec![BOX_FACES, CLUSTERS]].concat();
    add_shapes(bench, &mut sheet, 250_000, &solids)?;
    add_shapes(bench, &mut sheet, 100_000, &SURFACES)?;
    add_files(bench, &mut sheet, &SCANS);
    sheet.print();
    Ok(())
}

fn add_shapes<const D: usize>(
    bench: &Bench,
    sheet: &mut Sheet,
    count: usize,
    shapes: &[Shape<D>],
) -> Result<()> {
    for &shape in shapes {
        let workload = format!("{D}D {}", shape.0);
        if bench.wants(&workload) {
            let points =
                Points::write(bench, shape.0, &shapes::generate(shape, bench.scaled(count)))?;
            sheet.add(&workload, &points, ELSEWHERE, D == 3);
        }
    }
    Ok(())
}

fn add_files(bench: &Bench, sheet: &mut Sheet, files: &[File]) {
    for &file @ (name, _, dimension, goals) in files.iter().filter(|file| bench.wants(file.0)) {
        match read_file(bench, file) {
            // A scan's coordinates are coarse enough to tie.
            Some(Ok(points)) => sheet.add(name, &points, goals, dimension == 3),
            Some(Err(error)) => bench.fault(format!("{name}: {error}")),
            None => return,
        }
    }
}

/// `None`, with a remark, if there is no corpus.
pub fn read_file(bench: &Bench, (_, file, dimension, _): File) -> Option<Result<Points>> {
    let Some(corpus) = std::env::var_os("DELONE_CORPUS") else {
        bench.remark("The real files are skipped: DELONE_CORPUS is not set.".to_owned());
        return None;
    };
    Some(read_points(bench, &Path::new(&corpus).join(file), dimension))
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
