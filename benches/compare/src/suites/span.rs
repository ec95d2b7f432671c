//! How much independent work a build has for more threads than the machine has cores.

use anyhow::Result;
use delone_workloads::{Planar, Spatial};

use super::construction::{BLADE, read_file};
use super::meshes::Points;
use crate::bench::{Bench, SEED};
use crate::race::{Entrant, Runs, race};
use crate::shapes::{self, CYLINDER};
use crate::table::{Table, Target, figure, or_dash};

/// Points, threads, and the least that work over span should be.
type Size = (usize, u32, f64);

const SMALL: Size = (100_000, 16, 12.0);
const LARGE: Size = (1_000_000, 64, 40.0);

pub fn run(bench: &Bench) -> Result<()> {
    let heading = ["Workload", "Points", "Threads", "Work / span", "Target"];
    let mut table = Table::new("Many cores: a model", heading);
    let mut add = |name: &str, (count, threads, least): Size, make: &Maker| -> Result<()> {
        let Some(points) = bench.wants(name).then(|| make(bench.scaled(count))).flatten() else {
            return Ok(());
        };
        let points = points?;
        let child = Entrant::child("Delone", bench).args(["span"]);
        let results = race(bench, name, &[points.given_to(child, threads).ours()]);
        let ratio = results.get("Delone").map(Runs::seconds);
        let sizes = [name.to_owned(), points.count.to_string(), threads.to_string()];
        let verdict = [or_dash(ratio.map(figure)), Target::AtLeast(least).judge(ratio)];
        table.row(sizes.into_iter().chain(verdict));
        Ok(())
    };
    let write = |points: Vec<[f64; 3]>| Some(Points::write(bench, "span", &points));
    for size in [SMALL, LARGE] {
        add("3D uniform", size, &|count| write(Spatial::Cube.generate(count, SEED)))?;
        add("3D sphere", size, &|count| write(Spatial::Sphere.generate(count, SEED)))?;
        add("3D terrain", size, &|count| write(shapes::generate(shapes::TERRAIN, count)))?;
    }
    add("3D cylinder", SMALL, &|count| write(shapes::generate(CYLINDER, count)))?;
    add("3D blade", SMALL, &|_| read_file(bench, BLADE))?;
    add("2D uniform", LARGE, &|count| {
        Some(Points::write(bench, "span", &Planar::Square.generate(count, SEED)))
    })?;
    bench.print(&table);
    Ok(())
}

/// Writes about so many points, if they can be had.
type Maker<'a> = dyn Fn(usize) -> Option<Result<Points>> + 'a;
