//! Tables 3 and 4: predicates on roots, by perturbation and in quotient rings.

use delone_constructions::{Context, Detector, Options, Point2, Real, Sign};
use delone_workloads::Random;

use super::angles::{self, Polynomial};
use super::{Outcome, Run};
use crate::Error;
use crate::lab::{Lab, percent, timed};
use crate::report::{Cell, Table};

/// With the paper's h.
fn perturbation(seed: u64) -> Options {
    Options::modular(seed).detector(Detector::Perturbation).identity_bits(265)
}

pub fn cascades(lab: &mut Lab) -> Result<(), Error> {
    let (seed, count, side) = (lab.settings.seed, lab.size(100_000, 48), lab.size(400, 4).isqrt());
    let note = format!(
        "By perturbation, with h = 265. The first two rows sort {count} roots of quartics that \
         share factors, in the paper's two ways. The last triangulates the {} points where a grid \
         of lines meets circles; its δ is 2^-52, so that perturbed symmetries stay ambiguous. l, i: \
         percent of a that are algebraic, and identities; r: the estimated chance of a false \
         identity is 10^-r, where some ambiguous predicate is not zero. The rest is as above.",
        16 * side * side,
    );
    let columns = ["p", "a", "l", "i", "t", "f", "m", "e", "c", "r"];
    let mut table = Table::new("Table 3: algebraic predicates", &note, &columns);
    let sorted = "sorted roots are in order, and equal just where they share a factor";
    type Cascade<'a> = &'a dyn Fn(&Context) -> Outcome<bool>;
    let tests: [(&str, Options, Cascade, &str, [f64; 10]); 3] = [
        (
            "Roots, by substitution (6a)",
            perturbation(seed),
            &|context| angles::sort(context, seed, count, angles::by_substitution),
            sorted,
            [35.0, 0.2, 96.0, 96.0, 51.0, 5.0, 2.0, 93.0, 57.0, f64::NAN],
        ),
        (
            "Roots, by cross product (6b)",
            perturbation(seed),
            &|context| angles::sort(context, seed, count, angles::by_cross_product),
            sorted,
            [35.0, 0.2, 96.0, 96.0, 46.0, 5.0, 1.0, 94.0, 53.0, f64::NAN],
        ),
        (
            "Lines and circles (8a)",
            perturbation(seed).delta(f64::EPSILON),
            &|context| lines_and_circles(context, side),
            "the mesh of algebraic points has every point, and Euler's number of cells",
            [1.0, 5.0, 48.0, 37.0, 1.0, 33.0, 14.0, 53.0, 2.0, 20.0],
        ),
    ];
    for (label, options, cascade, claim, paper) in tests {
        lab.step(label);
        let run = Run::new(options, cascade)?;
        lab.check(claim, run.result);
        let algebraic = [run.seen.algebraic, run.seen.algebraic_degenerate];
        let algebraic = algebraic.map(|count| percent(count, run.seen.ambiguous));
        let r = run.false_identity.map_or(f64::NAN, |chance| chance.log10().abs().floor());
        let ours = [&run.counts()[..], &algebraic, &run.times(), &[r]].concat();
        table.row(label, ours.into_iter().zip(paper).map(|(ours, paper)| Cell::both(ours, paper)));
    }
    lab.add(table);
    Ok(())
}

/// Four lines pass through each row and each column of a square of circles.
fn lines_and_circles(context: &Context, side: usize) -> Outcome<bool> {
    let mut lines = Vec::new();
    for at in (0..side).flat_map(|row| [-0.25, -0.125, 0.125, 0.25].map(|off| row as f64 + off)) {
        let ends = [[-1.0, at], [side as f64, at], [at, -1.0], [at, side as f64]];
        lines.push(
            ends.map(|end| context.perturb_point(end)).into_iter().collect::<Outcome<Vec<_>>>()?,
        );
    }
    let mut points = Vec::new();
    for (column, row) in (0..side * side).map(|circle| (circle % side, circle / side)) {
        let center = context.perturb_point([column as f64, row as f64])?;
        let squared_radius = context.perturb(0.1875)?;
        for offset in 0..4 {
            for ends in [&lines[4 * row + offset][..2], &lines[4 * column + offset][2..]] {
                let line = [&ends[0], &ends[1]];
                points.extend(context.line_circle_intersection(line, &center, &squared_radius)?);
            }
        }
    }
    let mesh = context.triangulate(&points)?;
    let count = 16 * side * side;
    Ok(mesh.vertex_count() == count && mesh.cells().len() + mesh.hull().len() + 2 == 2 * count)
}

/// A predicate that is zero by construction, with its numbers made and its sign not yet asked.
type Identity = Box<dyn Fn(&Context) -> Outcome<Sign>>;
type Maker = fn(&Context, &mut Random) -> Outcome<Identity>;

/// The label, n, the maker, how many to make, and the paper's p, t, ×p and ×e.
#[rustfmt::skip]
const IDENTITIES: [(&str, u64, Maker, usize, [f64; 4]); 6] = [
    ("A root in a quartic (6a)", 1, substitution, 2000, [84_000.0, 560.0, 0.2, 2.4]),
    ("Equal roots of quartics (6b)", 2, equal_angles, 1000, [84_000.0, 509.0, 3.5, 84.0]),
    ("On a line, square roots (8)", 3, collinear, 1000, ON_A_LINE),
    ("On a line, quartics (8)", 3, collinear_angles, 100, ON_A_LINE),
    ("On a circle, square roots (8)", 4, cocircular, 500, ON_A_CIRCLE),
    ("On a circle, quartics (8)", 4, cocircular_angles, 10, ON_A_CIRCLE),
];
const ON_A_LINE: [f64; 4] = [32_500.0, 25.0, 400.0, 1040.0];
const ON_A_CIRCLE: [f64; 4] = [22_000.0, 64.0, 1150.0, 2600.0];

pub fn detectors(lab: &mut Lab) -> Result<(), Error> {
    let mut table = Table::new(
        "Table 4: the two detectors",
        "Identities with n algebraic arguments. The paper's test 8 mixes roots of degree 2 and 4; \
         here each has its row. p: predicates; t: microseconds each by perturbation; ×p, ×e: its \
         factor in quotient rings, over primes and over exact fractions.",
        &["n", "p", "t", "×p", "×e"],
    );
    let seed = lab.settings.seed;
    for (label, n, make, count, [p, t, modular, exact]) in IDENTITIES {
        lab.step(label);
        let (count, mut times) = (lab.size(count, 1), Vec::new());
        for options in [perturbation(seed), Options::modular(seed), Options::exact().seed(seed)] {
            let (context, random, mut seconds) = (options.build()?, &mut lab.random(), 0.0);
            for _ in 0..count {
                let identity = make(&context, random)?;
                let (sign, taken) = timed(|| identity(&context));
                lab.check("both detectors find every identity", sign? == Sign::Zero);
                seconds += taken;
            }
            times.push(1e6 * seconds / count as f64);
        }
        table.row(label, [Cell::ours(n), Cell::both(count, p), Cell::both(times[0], t)]);
        let factors = [(times[1], modular), (times[2], exact)];
        table.row(label, factors.map(|(time, paper)| Cell::both(time / times[0], paper)));
    }
    lab.add(table);
    Ok(())
}

/// Two quartics with a factor in common, and the position in each of one root of that factor.
fn related(context: &Context, random: &mut Random) -> Outcome<[(Polynomial, usize); 2]> {
    let shared = angles::contact(context, random)?;
    let root = context.roots(&shared)?.swap_remove(random.below(2));
    let [first, second] = [(); 2].map(|()| -> Outcome<_> {
        let quartic = Polynomial::product(context, &shared, &angles::contact(context, random)?)?;
        let mut below = 0;
        for other in &quartic.roots {
            below += usize::from(context.round(other)? < context.round(&root)?);
        }
        Ok((quartic, below))
    });
    Ok([first?, second?])
}

fn substitution(context: &Context, random: &mut Random) -> Outcome<Identity> {
    let [(f, _), (g, t)] = related(context, random)?;
    let value = f.at(&g.roots[t]);
    Ok(Box::new(move |context| context.sign(&value)))
}

fn equal_angles(context: &Context, random: &mut Random) -> Outcome<Identity> {
    let [(f, s), (g, t)] = related(context, random)?;
    let value = angles::cross(&f.roots[s], &g.roots[t]);
    Ok(Box::new(move |context| context.sign(&value)))
}

fn two_points(context: &Context, random: &mut Random) -> Outcome<[Point2; 2]> {
    Ok([context.perturb_point(random.in_unit_box())?, context.perturb_point(random.in_unit_box())?])
}

/// Here and below, a squared radius above 2 takes in the unit square, so every line meets the circle.
fn collinear(context: &Context, random: &mut Random) -> Outcome<Identity> {
    let (line, mut points) = (two_points(context, random)?, Vec::new());
    for _ in 0..3 {
        let center = context.perturb_point(random.in_unit_box())?;
        let squared_radius = context.perturb(2.5 + random.unit())?;
        points.extend(
            context.line_circle_intersection(line.each_ref(), &center, &squared_radius)?.pop(),
        );
    }
    Ok(Box::new(move |context| context.orient2d([0, 1, 2].map(|at| &points[at]))))
}

fn cocircular(context: &Context, random: &mut Random) -> Outcome<Identity> {
    let (center, mut points) = (context.perturb_point(random.in_unit_box())?, Vec::new());
    let squared_radius = context.perturb(2.5 + random.unit())?;
    for _ in 0..4 {
        let line = two_points(context, random)?;
        points.extend(
            context.line_circle_intersection(line.each_ref(), &center, &squared_radius)?.pop(),
        );
    }
    Ok(Box::new(move |context| context.incircle([0, 1, 2, 3].map(|at| &points[at]))))
}

/// The unit vectors at the first roots of unrelated quartics.
fn unit_vectors(context: &Context, random: &mut Random, count: usize) -> Outcome<Vec<[Real; 2]>> {
    let vector = |_| {
        let (p, q) = (angles::contact(context, random)?, angles::contact(context, random)?);
        let (s, one) = (Polynomial::product(context, &p, &q)?.roots.swap_remove(0), Real::from(1));
        let length = &one + &s * &s;
        Ok([(one - &s * &s) / &length, (&s + &s) / length])
    };
    (0..count).map(vector).collect()
}

fn collinear_angles(context: &Context, random: &mut Random) -> Outcome<Identity> {
    let [start, direction] = two_points(context, random)?.map(|point| point.coordinates().clone());
    let along = |[x, _]: [Real; 2]| Point2::from([0, 1].map(|at| &start[at] + &x * &direction[at]));
    let points: Vec<_> = unit_vectors(context, random, 3)?.into_iter().map(along).collect();
    Ok(Box::new(move |context| context.orient2d([0, 1, 2].map(|at| &points[at]))))
}

fn cocircular_angles(context: &Context, random: &mut Random) -> Outcome<Identity> {
    let points: Vec<_> = unit_vectors(context, random, 4)?.into_iter().map(Point2::from).collect();
    Ok(Box::new(move |context| context.incircle([0, 1, 2, 3].map(|at| &points[at]))))
}
