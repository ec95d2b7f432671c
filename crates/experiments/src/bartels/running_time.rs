//! Figure 1: four workloads, with and without protection against underflow, and FPG-style.

use delone::Builder;
use delone_predicates::stages::{Fpg, Intervals, SemiStatic, StageB, StageD, Unprotected, Zero};
use delone_predicates::{Fast, Kernel, Sign, Staged};
use delone_workloads::{Planar, Spatial};

use crate::Error;
use crate::kernels::Trusted;
use crate::lab::{Lab, timed};
use crate::meshes::Points;
use crate::report::{Cell, Table, figures};
use crate::samples::Samples;

const SERIES: [&str; 5] = ["Protected", "Unprotected", "FPG-style", "fast", "fast as shipped"];

/// With the ratios that the paper's text gives: unprotected, and CGAL's filters.
const WORKLOADS: [(&str, [f64; 2]); 4] = [
    ("(a) Uniform points in 2D", [1.0 / 1.042, f64::NAN]),
    ("(b) Grid in 2D", [f64::NAN, 1.0]),
    ("(c) Segments against a mesh", [1.0, 1.28]),
    ("(d) Mesh of a solid", [1.0 / 1.01, 1.034]),
];

/// A kernel without the predicates that no workload here uses.
macro_rules! kernel {
    ($stack:expr) => {
        Staged::new($stack, $stack, (), $stack, $stack, ())
    };
}

const KERNELS: [&dyn Kernel; 4] = [
    &kernel!((SemiStatic, Zero, StageB, StageD)),
    // Nothing underflows here, as the comparison of the meshes confirms.
    &Trusted { kernel: kernel!((Unprotected, StageB, StageD)) },
    &kernel!((Fpg, Intervals)),
    &Fast,
];

pub fn run(lab: &mut Lab) -> Result<(), Error> {
    let mut builders = KERNELS.map(|kernel| Builder::new().custom_kernel(kernel)).to_vec();
    builders.push(Builder::new());

    let (seed, planar, segments) =
        (lab.settings.seed, lab.size(1_000_000, 100), lab.size(10_000, 20));
    lab.step(WORKLOADS[0].0);
    let uniform = Points::Plane(Planar::Square.generate(planar, seed));
    let uniform = lab.race(&uniform, &builders, None)?.seconds;
    lab.step(WORKLOADS[1].0);
    let grid = lab.race(&Points::Plane(super::grid(lab)), &builders, None)?.seconds;
    lab.step(WORKLOADS[2].0);
    let queries = stab(lab, segments)?;
    lab.step(WORKLOADS[3].0);
    let (solid, cells) = super::solid::race(lab, &KERNELS)?;

    let note = format!(
        "Time relative to the protected filter. (a) and (b) triangulate {planar} points. (c) is a \
         stand-in for CGAL's envelope test: {segments} segments against every face of a closed \
         surface, by orient3d alone. (d) is our solid mesher, refining a ring to {cells} cells; \
         tests of points that it adds on the surface, which no doubles hold, stay its own. \
         Shewchuk's B and D follow the paper's filters; intervals and big integers follow the \
         FPG-style one, as in CGAL."
    );
    let columns: Vec<_> = ["Protected, s"].into_iter().chain(SERIES[1..].iter().copied()).collect();
    let mut table = Table::new("Figure 1: running time", &note, &columns);
    let mut groups = Vec::new();
    for ((label, paper), seconds) in WORKLOADS.into_iter().zip([uniform, grid, queries, solid]) {
        let ratios: Vec<_> = seconds.iter().map(|time| time.over(&seconds[0])).collect();
        let cell = |at: usize| Cell::both(ratios.get(at), paper.get(at - 1).copied());
        table.put(label, Cell::ours(&seconds[0]));
        table.row(label, (1..SERIES.len()).map(cell));
        groups.push((label, ratios.iter().filter_map(Samples::summary).collect()));
    }
    lab.add(table);
    let chart =
        figures::bar_chart("Running time, relative to the protected filter", &SERIES, &groups);
    lab.report.figures.push((super::FIGURES[0], chart));
    Ok(())
}

/// The times of each kernel to find the faces of a convex surface that random segments cross.
fn stab(lab: &mut Lab, count: usize) -> Result<Vec<Samples>, Error> {
    let solid = delone::tetrahedralize(Spatial::Ellipsoid.generate(500, lab.settings.seed))?;
    let corner = |index: u32| solid.points()[index as usize];
    let faces: Vec<_> = solid.hull().iter().map(|face| face.map(corner)).collect();
    let random = &mut lab.random();
    let mut end = |radius: f64| random.direction().map(|x| radius * x);
    let segments: Vec<[[f64; 3]; 2]> = (0..count).map(|_| [end(0.3), end(1.1)]).collect();
    lab.interleaved(KERNELS.len(), |lab, rival| {
        let hits = |it| faces.iter().filter(|face| crosses(KERNELS[rival], it, face)).count();
        let (once, seconds) = timed(|| segments.iter().filter(|&it| hits(it) == 1).count());
        lab.check("a segment out of a convex solid crosses one face", once == count);
        Ok(seconds)
    })
}

fn crosses(kernel: &dyn Kernel, &[p, q]: &[[f64; 3]; 2], &[a, b, c]: &[[f64; 3]; 3]) -> bool {
    let side = |points| kernel.orient3d(&points).sign;
    side([a, b, c, p]) * side([a, b, c, q]) == Sign::Negative && {
        let turn = side([p, q, a, b]);
        turn == side([p, q, b, c]) && turn == side([p, q, c, a])
    }
}
