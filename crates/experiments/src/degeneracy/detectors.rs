//! Table 4: the two detectors on the same algebraic identities.

use delone_constructions::{Context, Options, Point2, Real, Sign};
use delone_workloads::Random;

use super::roots::angles::{self, Polynomial};
use super::runs::{Outcome, perturbation};
use crate::Error;
use crate::lab::{Lab, timed};
use crate::report::{Cell, Table};

/// A predicate that is zero by construction, with its numbers made and its sign not yet asked.
type Identity = Box<dyn Fn(&Context) -> Outcome<Sign>>;
type Maker = fn(&Context, &mut Random) -> Outcome<Identity>;

/// The label, n, the maker, how many to make, and the paper's p, t, ×p and ×e.
#[rustfmt::skip]
const IDENTITIES: [(&str, u64, Maker, usize, [f64; 4]); 6] = [
    ("A root in a quartic (6a)", 1, substitution, 500, [84_000.0, 560.0, 0.2, 2.4]),
    ("Equal roots of quartics (6b)", 2, equal_angles, 200, [84_000.0, 509.0, 3.5, 84.0]),
    ("On a line, square roots (8)", 3, collinear, 500, ON_A_LINE),
    ("On a line, quartics (8)", 3, collinear_angles, 100, ON_A_LINE),
    ("On a circle, square roots (8)", 4, cocircular, 300, ON_A_CIRCLE),
    ("On a circle, quartics (8)", 4, cocircular_angles, 10, ON_A_CIRCLE),
];
const ON_A_LINE: [f64; 4] = [32_500.0, 25.0, 400.0, 1040.0];
const ON_A_CIRCLE: [f64; 4] = [22_000.0, 64.0, 1150.0, 2600.0];

pub fn run(lab: &mut Lab) -> Result<(), Error> {
    let mut table = Table::new(
        "Table 4: the two detectors",
        "All rows are stand-ins: identities with n algebraic arguments, made for the purpose. The \
         paper's test 8 mixes roots of degree 2 and 4; here each has its row. p: predicates; t: \
         microseconds each by perturbation; ×p, ×e: its factor in quotient rings, over primes and \
         over fractions in lowest terms.",
        &["n", "p", "t", "×p", "×e"],
    );
    let seed = lab.settings.seed;
    for (label, n, make, count, [p, t, modular, exact]) in IDENTITIES {
        lab.step(label);
        let count = lab.size(count, 1);
        let modes = [perturbation(seed), Options::modular(seed), Options::exact().seed(seed)];
        let times = lab.interleaved(modes.len(), |lab, mode| {
            let (context, random) = (modes[mode].clone().build()?, &mut lab.random());
            let mut seconds = 0.0;
            for _ in 0..count {
                let identity = make(&context, random)?;
                let (sign, taken) = timed(|| identity(&context));
                lab.check("both detectors find every identity", sign? == Sign::Zero);
                seconds += taken;
            }
            Ok(1e6 * seconds / count as f64)
        })?;
        table.row(label, [Cell::ours(n), Cell::both(count, p), Cell::both(&times[0], t)]);
        let factors = [(&times[1], modular), (&times[2], exact)];
        table.row(label, factors.map(|(time, paper)| Cell::both(time.over(&times[0]), paper)));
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
