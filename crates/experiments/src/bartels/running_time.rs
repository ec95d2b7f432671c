//! Figure 1: four workloads, with and without protection against underflow, and FPG-style.

use delone::Builder;
use delone_predicates::stages::{SemiStatic, StageB, StageD, Unprotected, Zero};
use delone_predicates::{Fast, Kernel, KernelKind, Sign, Staged};
use delone_workloads::{Planar, Spatial};

use crate::Error;
use crate::kernels::Trusted;
use crate::lab::{Lab, timed};
use crate::meshes::Points;
use crate::report::{Cell, Table, figures};

const SERIES: [&str; 5] = ["Protected", "Unprotected", "FPG-style", "fast", "fast as shipped"];
const ROUNDS: usize = 5;

/// With the ratios that the paper's text gives: unprotected, and CGAL's filters.
const WORKLOADS: [(&str, [f64; 2]); 4] = [
    ("(a) Uniform points in 2D", [1.0 / 1.042, f64::NAN]),
    ("(b) Grid in 2D", [f64::NAN, 1.0]),
    ("(c) Segments against a mesh", [1.0, 1.28]),
    ("(d) Weighted points in 3D", [1.0 / 1.01, 1.034]),
];

/// A kernel without the two predicates that no workload here uses.
macro_rules! kernel {
    ($stack:expr) => {
        Staged::new($stack, $stack, (), $stack, (), $stack)
    };
}

pub fn run(lab: &mut Lab) -> Result<(), Error> {
    let protected = kernel!((SemiStatic, Zero, StageB, StageD));
    // Nothing underflows here, as the comparison of the meshes confirms.
    let unprotected = Trusted { kernel: kernel!((Unprotected, StageB, StageD)) };
    let fpg = KernelKind::Fpg.build([0.0; 3], [0.0; 3]);
    let kernels: [&dyn Kernel; 4] = [&protected, &unprotected, &*fpg, &Fast];
    let mut builders = kernels.map(|kernel| Builder::new().custom_kernel(kernel)).to_vec();
    builders.push(Builder::new());

    let seed = lab.settings.seed;
    let (planar, spatial) = (lab.size(1_000_000, 100), lab.size(100_000, 100));
    lab.step(WORKLOADS[0].0);
    let uniform = Points::Plane(Planar::Square.generate(planar, seed));
    let uniform = lab.race(&uniform, &builders, None, ROUNDS)?.seconds;
    lab.step(WORKLOADS[1].0);
    let grid = lab.race(&Points::Plane(super::grid(lab)), &builders, None, 2)?.seconds;
    lab.step(WORKLOADS[2].0);
    let segments = lab.size(10_000, 20);
    let queries = stab(lab, &kernels, segments)?;
    lab.step(WORKLOADS[3].0);
    // Radii up to about the spacing of the points, so that some are hidden.
    let (random, spacing) =
        (&mut delone_workloads::Random::new(!seed), libm::cbrt(1.0 / spatial as f64));
    let weights: Vec<_> = (0..spatial).map(|_| 0.5 * spacing * spacing * random.unit()).collect();
    let weighted: Vec<_> = builders.iter().map(|builder| builder.weights(&weights)).collect();
    let points = Points::Space(Spatial::Cube.generate(spatial, seed));
    let power = lab.race(&points, &weighted, None, 3)?.seconds;

    let note = format!(
        "Time relative to the protected filter, the best of interleaved runs. (a) and (b) \
         triangulate {planar} points. (c) tests {segments} segments against every face of a closed \
         surface, by orient3d alone. (d) is the regular triangulation of {spatial} points. The last \
         two stand in for CGAL's envelope test and mesh refinement. Shewchuk's B and D follow the \
         paper's filters; intervals and big integers follow the FPG-style one, as in CGAL."
    );
    let columns: Vec<_> = ["Protected, s"].into_iter().chain(SERIES[1..].iter().copied()).collect();
    let mut table = Table::new("Figure 1: running time", &note, &columns);
    let mut groups = Vec::new();
    for ((label, paper), seconds) in WORKLOADS.into_iter().zip([uniform, grid, queries, power]) {
        let ratios: Vec<_> = seconds.iter().map(|time| time / seconds[0]).collect();
        let cell = |at: usize| Cell::both(ratios.get(at).copied(), paper.get(at - 1).copied());
        table.put(label, Cell::ours(seconds[0]));
        table.row(label, (1..SERIES.len()).map(cell));
        groups.push((label, ratios));
    }
    lab.add(table);
    let chart =
        figures::bar_chart("Running time, relative to the protected filter", &SERIES, &groups);
    lab.report.figures.push((super::FIGURES[0], chart));
    Ok(())
}

/// The best time of each kernel to find the faces of a convex surface that random segments cross.
fn stab(lab: &mut Lab, kernels: &[&dyn Kernel], count: usize) -> Result<Vec<f64>, Error> {
    let solid = delone::tetrahedralize(Spatial::Ellipsoid.generate(500, lab.settings.seed))?;
    let corner = |index: u32| solid.points()[index as usize];
    let faces: Vec<_> = solid.hull().iter().map(|face| face.map(corner)).collect();
    let random = &mut lab.random();
    let mut end = |radius: f64| random.direction().map(|x| radius * x);
    let segments: Vec<[[f64; 3]; 2]> = (0..count).map(|_| [end(0.3), end(1.1)]).collect();
    let mut best = vec![f64::INFINITY; kernels.len()];
    for _ in 0..lab.rounds(ROUNDS) {
        for (&kernel, best) in kernels.iter().zip(&mut best) {
            let hits = |segment| faces.iter().filter(|face| crosses(kernel, segment, face)).count();
            let (once, seconds) = timed(|| segments.iter().filter(|&it| hits(it) == 1).count());
            lab.check("a segment out of a convex solid crosses one face", once == count);
            *best = best.min(seconds);
        }
    }
    Ok(best)
}

fn crosses(kernel: &dyn Kernel, &[p, q]: &[[f64; 3]; 2], &[a, b, c]: &[[f64; 3]; 3]) -> bool {
    let side = |points| kernel.orient3d(&points).sign;
    side([a, b, c, p]) * side([a, b, c, q]) == Sign::Negative && {
        let turn = side([p, q, a, b]);
        turn == side([p, q, b, c]) && turn == side([p, q, c, a])
    }
}
