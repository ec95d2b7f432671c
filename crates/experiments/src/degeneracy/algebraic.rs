//! Table 3: predicates on roots, decided by perturbation and checked against the exact mode.

use delone_constructions::{Context, Options};

use super::roots::angles::{self, Order};
use super::roots::arrangement::{Arrangement, ellipses};
use super::roots::paths::Boundary;
use super::runs::{Outcome, Runs, beside, perturbation};
use super::solids::polyhedron::Polyhedron;
use super::solids::space::Space;
use crate::Error;
use crate::lab::{Lab, percent};
use crate::report::Table;

const SAME_ANSWER: &str = "perturbation gives the exact mode's order, routes and faces";
const NEAR_MISSES: &str =
    "sorted roots and the arrangement have ambiguous predicates that are not zero";

enum Workload {
    Angles(usize, Order),
    Paths([Polyhedron; 2]),
    /// So many families.
    Ellipses(usize),
}

impl Workload {
    /// What was found, as lists of numbers, and whether its [claim](Self::claim) holds.
    fn run(&self, context: &Context, seed: u64) -> Outcome<(Vec<Vec<usize>>, bool)> {
        match self {
            &Self::Angles(count, order) => angles::sort(context, seed, count, order),
            Self::Paths(pair) => paths(context, pair, true),
            &Self::Ellipses(families) => {
                let arrangement = Arrangement::new(context, &ellipses(context, seed, families)?)?;
                let is_planar = arrangement.is_planar();
                Ok((arrangement.cycles, is_planar))
            }
        }
    }

    /// The same lists from the exact mode, spared what is slowest in quotient rings.
    fn exactly(&self, seed: u64) -> Outcome<Vec<Vec<usize>>> {
        let context = &Options::exact().seed(seed).build()?;
        let found = match self {
            &Self::Angles(count, _) => angles::sort(context, seed, count, angles::by_substitution),
            Self::Paths(pair) => paths(context, pair, false),
            Self::Ellipses(_) => self.run(context, seed),
        };
        Ok(found?.0)
    }

    fn claim(&self) -> &'static str {
        match self {
            Self::Angles(..) => "sorted roots are equal just where they share a factor",
            Self::Paths(_) => "each path is on the surface, and exactly as long as the one back",
            Self::Ellipses(_) => "the arrangement obeys Euler's formula",
        }
    }
}

/// The routes there and back between the ends of each axis and, if `is_proved`, whether they are right.
fn paths(
    context: &Context,
    pair: &[Polyhedron; 2],
    is_proved: bool,
) -> Outcome<(Vec<Vec<usize>>, bool)> {
    let space = &mut Space::new(context);
    let (mut boundary, mut routes, mut is_right) =
        (Boundary::of_sum(space, pair)?, Vec::new(), true);
    for axis in 0..3 {
        let [start, end] = boundary.extremes(axis);
        let found = boundary.shortest([start, end])?.zip(boundary.shortest([end, start])?);
        let Some((there, back)) = found else { return Ok((routes, false)) };
        is_right &= is_proved
            && boundary.carries(&there)?
            && context.compare(there.squared_length(), back.squared_length())?.is_eq();
        routes.extend([there.route(), back.route()]);
    }
    Ok((routes, is_right))
}

pub fn run(lab: &mut Lab) -> Result<(), Error> {
    let (seed, random) = (lab.settings.seed, &mut lab.random());
    let (count, faces) = (lab.size(20_000, 96), lab.size(300, 8));
    let families = lab.size(400, 4).isqrt();
    let pair = [Polyhedron::ball(faces, 1.0, random)?, Polyhedron::ball(12, 0.3, random)?];
    #[rustfmt::skip]
    let tests = [
        ("Roots, by substitution (6a stand-in)", Workload::Angles(count, angles::by_substitution),
            [35.0, 0.2, 96.0, 96.0, 51.0, 5.0, 2.0, 93.0, 57.0, f64::NAN]),
        ("Roots, by cross product (6b stand-in)", Workload::Angles(count, angles::by_cross_product),
            [35.0, 0.2, 96.0, 96.0, 46.0, 5.0, 1.0, 94.0, 53.0, f64::NAN]),
        ("Shortest paths (7a stand-in)", Workload::Paths(pair),
            [0.2, 13.0, 45.0, 1.0, 1.0, 8.0, 13.0, 79.0, 1.0, 28.0]),
        ("Ellipses (8a stand-in)", Workload::Ellipses(families),
            [1.0, 5.0, 48.0, 37.0, 1.0, 33.0, 14.0, 53.0, 2.0, 20.0]),
    ];
    let note = format!(
        "By perturbation, with h = 265. The first two rows sort {count} roots of quartics that share \
         factors, in the paper's two ways. The third finds six shortest paths on the free space of a \
         convex robot of 12 faces around a convex obstacle of {faces}; the robot does not turn. The \
         last is the arrangement of {} ellipses. l, i: percent of a that are algebraic, and \
         identities; r: the estimated chance of a false identity is 10^-r. The rest is as in Table 2.",
        4 * families,
    );
    let columns = ["p", "a", "l", "i", "t", "f", "m", "e", "c", "r"];
    let mut table = Table::new("Table 3: algebraic predicates", &note, &columns);
    lab.step("Roots in the exact mode");
    let exact = tests.iter().map(|it| it.1.exactly(seed)).collect::<Outcome<Vec<_>>>()?;
    let mut all = tests.each_ref().map(|_| Runs::new(perturbation(seed)));
    lab.interleaved(tests.len(), |lab, test| {
        let (label, workload, _) = &tests[test];
        lab.step(label);
        let ((found, holds), seconds) = all[test].run(|context| workload.run(context, seed))?;
        lab.check(workload.claim(), holds);
        lab.check(SAME_ANSWER, found == exact[test]);
        // A short path's intervals stay narrow.
        lab.check(
            NEAR_MISSES,
            all[test].has_near_misses() || matches!(workload, Workload::Paths(_)),
        );
        Ok(seconds)
    })?;
    for ((label, _, paper), runs) in tests.iter().zip(all) {
        let algebraic = [runs.seen().algebraic, runs.seen().algebraic_degenerate];
        let algebraic = algebraic.map(|count| percent(count, runs.seen().ambiguous).into());
        let r = runs.false_identity.map(|chance| chance.log10().abs().floor());
        let ours = [&runs.counts()[..], &algebraic, &runs.times(), &[r.into()]];
        table.row(label, beside(ours.concat(), paper));
    }
    lab.add(table);
    Ok(())
}
