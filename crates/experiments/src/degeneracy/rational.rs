//! Table 2: rational predicates, decided modulo primes, by fractions and by homogeneous integers.

use delone_constructions::{Context, Options, Sign};
use delone_meshing::space::Builder;

use super::runs::{Outcome, Runs, beside};
use super::solids::homogeneous::Homogeneous;
use super::solids::minkowski::Minkowski;
use super::solids::polyhedron::Polyhedron;
use super::solids::space::{Id, Log, Recipe, Space};
use super::solids::steiner::Steiner;
use crate::Error;
use crate::lab::{Lab, percent, timed};
use crate::meshes::digest;
use crate::report::{Cell, Table};

const SAME_MESH: &str = "primes and exact fractions find the same zeros and the same mesh";
const SAME_SIGNS: &str = "homogeneous integers give each ambiguous predicate the same sign";
const NEAR_MISSES: &str = "each rational row has ambiguous predicates that are not zero";

#[derive(Clone, Copy)]
enum Program {
    Constrained,
    Sum,
    /// With at most so many centers made one from another.
    Refined(usize),
}

/// The label, the program, the faces of its solid, and the paper's row for the test in brackets.
#[rustfmt::skip]
const TESTS: [(&str, Program, usize, [f64; 11]); 4] = [
    ("Constrained Delaunay (2a)", Program::Constrained, 12_400,
        [3.0, 1.0, 98.0, 0.6, 75.0, 25.0, 0.0, 1.8, 1.0, 1.0, 1064.0]),
    ("Minkowski sum (3a)", Program::Sum, 1200,
        [29.0, 2.0, 77.0, 11.0, 63.0, 9.0, 28.0, 37.0, 10.0, 4.0, 4362.0]),
    ("Quality mesh, 2 deep (4c)", Program::Refined(2), 1200,
        [90.0, 1.0, 88.0, 23.0, 90.0, 3.0, 7.0, 90.0, 1.0, 1.0, 65_680.0]),
    ("Quality mesh, 5 deep (4a)", Program::Refined(5), 1200,
        [45.0, 3.0, 92.0, 12.0, 83.0, 6.0, 11.0, 35.0, 4.0, 2.0, 600_364.0]),
];

/// The points of a run, and the predicates on them that doubles left open.
pub struct Record {
    pub recipes: Vec<Recipe>,
    pub log: Log,
    pub max_bits: u64,
}

enum Workload {
    Mesh(Steiner),
    Sum(Minkowski),
}

#[derive(Clone, Copy, PartialEq)]
struct Made {
    digest: u64,
    vertices: usize,
}

impl Workload {
    fn new(lab: &Lab, program: Program, faces: usize) -> Result<Self, Error> {
        let random = &mut lab.random();
        let solid = Polyhedron::ring(lab.size(faces, 100), random);
        // About the radius of a face, at any scale.
        let face = 2.0 / (solid.faces.len() as f64).sqrt();
        Ok(match program {
            Program::Constrained => Self::Mesh(Steiner::new(&solid, Builder::new(), 0)?),
            Program::Refined(depth) => {
                let builder = Builder::new().quality(2.0).edge_length(2.0 * face);
                Self::Mesh(Steiner::new(&solid, builder, depth)?)
            }
            Program::Sum => {
                Self::Sum(Minkowski { solid, convex: Polyhedron::ball(32, face, random)? })
            }
        })
    }

    /// Runs it. A `lab` is told whether the result is right.
    fn run(&self, space: &mut Space, lab: Option<&mut Lab>) -> Outcome<Made> {
        let points: Vec<Id> = match self {
            Self::Mesh(steiner) => {
                let points =
                    steiner.recipes.iter().map(|&it| space.add(it)).collect::<Outcome<_>>()?;
                let mut is_right = steiner.is_faithful;
                for &(face, point) in &steiner.contacts {
                    is_right &= space.side(face, point)? == Sign::Zero;
                }
                if let Some(lab) = lab {
                    let claim =
                        "constructed points are a verified mesh's, and exactly on their faces";
                    lab.check(claim, is_right);
                }
                points
            }
            Self::Sum(sum) => {
                let boundary = sum.boundary(space)?;
                if let Some(lab) = lab {
                    let claim = "the Minkowski sum holds just the points that its definition does";
                    lab.check(claim, sum.is_bounded_by(space, &boundary)?);
                }
                let mut corners = boundary.concat();
                corners.sort_unstable();
                corners.dedup();
                corners
            }
        };
        let mesh = space.tetrahedralize(&points)?;
        Ok(Made { digest: digest(mesh.cells()), vertices: mesh.vertex_count() })
    }
}

pub fn run(lab: &mut Lab) -> Result<Vec<Record>, Error> {
    let mut table = Table::new(
        "Table 2: rational predicates",
        "The solid is a generated ring. For tests 2 and 4 the solid mesher chooses the points; each \
         is made again exactly, on its edge or facet or as a circumcenter, and those are \
         tetrahedralized. The mesher's own predicates are not counted. Test 3 adds a convex solid \
         of 32 faces, and tetrahedralizes the corners of the sum, without constraints. Tests 1 and \
         5 are not rebuilt. p: predicates, in millions; a: percent of p that are ambiguous; d: \
         percent of a that are degenerate; t: seconds in predicates, with two primes; f, m, e: \
         percent of t in double intervals, modular arithmetic and higher precision; c: seconds in \
         all; ×t, ×c: their factors with fractions in lowest terms; b: the longest numerator, in \
         bits; ×h: as ×t, with homogeneous integers and no gcds. Reading the clock is part of f.",
        &["Points", "p", "a", "d", "t", "f", "m", "e", "c", "×t", "×c", "b", "×h"],
    );
    let mut records = Vec::new();
    for (label, program, faces, paper) in TESTS {
        lab.step(label);
        let (workload, primes) =
            (Workload::new(lab, program, faces)?, Options::modular(lab.settings.seed));
        let (cells, record) = row(lab, &workload, primes, &paper)?;
        table.row(label, cells);
        records.push(record);
    }
    lab.add(table);
    Ok(records)
}

fn row(
    lab: &mut Lab,
    workload: &Workload,
    primes: Options,
    paper: &[f64],
) -> Result<(Vec<Cell>, Record), Error> {
    let context = primes.clone().build()?;
    let mut space = Space::logging(&context);
    let made = workload.run(&mut space, Some(lab))?;
    let (log, recipes) = (space.take_log(), std::mem::take(&mut space.recipes));
    drop(space);

    let mut modes = [primes, Options::exact()].map(Runs::new);
    let times = lab.interleaved(3, |lab, rival| {
        let work = |context: &Context| workload.run(&mut Space::new(context), None);
        if let Some(mode) = modes.get_mut(rival) {
            let (result, seconds) = mode.run(work)?;
            let zeros = [mode.seen().degenerate, context.statistics().degenerate];
            lab.check(SAME_MESH, result == made && zeros[0] == zeros[1]);
            return Ok(seconds);
        }
        let mut integers = Homogeneous::new(&recipes);
        let (wrong, seconds) =
            timed(|| log.iter().filter(|it| integers.answer(it.0) != it.1).count());
        lab.check(SAME_SIGNS, wrong == 0);
        // They answer only what the intervals leave open.
        Ok(seconds + modes[0].last_filter_seconds())
    })?;
    let [modular, exact] = modes;
    lab.check(NEAR_MISSES, modular.has_near_misses());

    let max_bits = exact.seen().max_bits;
    let degenerate = percent(modular.seen().degenerate, modular.seen().ambiguous);
    let slower =
        [times[1].over(&times[0]), exact.seconds().over(&modular.seconds())].map(Into::into);
    let ours = [
        &modular.counts()[..],
        &[degenerate.into()],
        &modular.times(),
        &slower,
        &[max_bits.into()],
    ];
    let mut cells = vec![Cell::ours(made.vertices)];
    cells.extend(beside(ours.concat(), paper));
    cells.push(Cell::ours(times[2].over(&times[0])));
    Ok((cells, Record { recipes, log, max_bits }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Settings;

    /// One prime of 8 bits calls about one near miss in 200 zero.
    #[test]
    fn false_zeros_fail_the_checks() {
        let settings = Settings { scale: 0.01, seed: 0, models: Vec::new() };
        let failures = |primes| {
            let mut lab = Lab::new(("name", "title"), &settings, &|_| {});
            let workload = Workload::new(&lab, Program::Constrained, 100_000).unwrap();
            row(&mut lab, &workload, primes, &[]).map(|_| lab.report.failures()).ok()
        };
        assert_eq!(failures(Options::modular(0)), Some(vec![]));
        // A false zero may also be an inconsistent mesh, and some primes give none.
        let careless = |seed| failures(Options::modular(seed).primes(1).prime_bits(8));
        assert!((0..20).any(|seed| careless(seed) == Some(vec![SAME_MESH, SAME_SIGNS])));
    }
}
