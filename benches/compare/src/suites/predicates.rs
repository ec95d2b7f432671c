//! The four predicates against `robust` and CGAL, by kind of input.

use std::array::from_fn;

use anyhow::Result;
use delone_workloads::Random;

use crate::bench::{Bench, SEED};
use crate::peers;
use crate::race::{Entrant, race};
use crate::table::{Table, Target, figure, or_dash};

/// Too many for a branch predictor to learn, and few enough to stay in cache.
const CASES: usize = 1 << 14;

#[derive(Clone, Copy)]
pub enum Kind {
    Random,
    Near,
    Integers,
    /// Exactly degenerate, with exponents so mixed that differences round.
    Mixed,
}

type Generator = fn(Kind) -> Vec<f64>;

/// Each with the number of its coordinates, and the least speed-up on nearly degenerate input.
pub const PREDICATES: [(&str, usize, Generator, f64); 4] = [
    ("orient2d", 6, cases::<2, 3>, 1.0),
    ("incircle", 8, cases::<2, 4>, 8.0),
    ("orient3d", 12, cases::<3, 4>, 4.0),
    ("insphere", 15, cases::<3, 5>, 25.0),
];

pub fn run(bench: &Bench) -> Result<()> {
    let heading = ["Workload", "Delone", "robust", "CGAL", "Faster peer / Delone", "Target"];
    let mut table = Table::new("Predicates: nanoseconds a call", heading);
    let cgal = peers::cgal(bench, "predicates");
    for (predicate, _, generate, near_target) in PREDICATES {
        for (input, kind, target) in [
            ("random", Kind::Random, 1.0),
            ("nearly degenerate", Kind::Near, near_target),
            ("degenerate integers", Kind::Integers, 1.0),
        ] {
            let workload = format!("{predicate}, {input}");
            if !bench.wants(&workload) {
                continue;
            }
            let file = bench.write_doubles("cases", &generate(kind))?;
            let child = |name, library| Entrant::child(name, bench).args(["predicate", library]);
            let entrants = [
                Some(child("Delone", "delone").ours()),
                bench.has_peer("robust").then(|| child("robust", "robust")),
                cgal.as_ref().map(|program| Entrant::new("CGAL", program)),
            ];
            let entrants: Vec<_> = entrants
                .into_iter()
                .flatten()
                .map(|entrant| entrant.arg(predicate).arg(&file))
                .collect();
            let results = race(bench, &workload, &entrants);

            let all @ [ours, robust, cgal] =
                ["Delone", "robust", "CGAL"].map(|name| results.get(name));
            let peers = || [robust, cgal].into_iter().flatten();
            for peer in peers().filter(|peer| ours.is_some_and(|ours| ours.answer != peer.answer)) {
                bench.fault(format!("{workload}: {} finds other signs.", peer.name));
            }
            let faster = peers().min_by(|a, b| a.seconds().total_cmp(&b.seconds()));
            let ratio = faster.zip(ours).map(|(peer, ours)| peer.over(ours));
            let times = all.map(|runs| or_dash(runs.map(|runs| figure(1e9 * runs.seconds()))));
            let verdict = Target::beside(Some(Target::AtLeast(target)), ratio);
            table.row([workload].into_iter().chain(times).chain(verdict));
        }
    }
    bench.print(&table);
    Ok(())
}

/// Tuples of `K` points: `D + 1` for an orientation test and `D + 2` for a sphere test.
fn cases<const D: usize, const K: usize>(kind: Kind) -> Vec<f64> {
    let random = &mut Random::new(SEED);
    let mut case = || -> [[f64; D]; K] {
        match (kind, K == D + 1) {
            (Kind::Random, _) => from_fn(|_| random.in_unit_box()),
            (Kind::Near, true) => flat(|| random.unit()),
            (Kind::Near, false) => from_fn(|_| random.direction()),
            (Kind::Integers, true) => distinct(|| flat(|| random.below(21) as f64 - 10.0)),
            (Kind::Integers, false) => distinct(|| integer_sphere(random)),
            (Kind::Mixed, true) => from_fn(|_| {
                let [diagonal, height] = [random.normal(), random.normal()];
                from_fn(|axis| if axis < 2 { diagonal } else { height })
            }),
            (Kind::Mixed, false) => {
                let sides = [(); D].map(|()| [random.normal(), random.normal()]);
                from_fn(|point| from_fn(|axis| sides[axis][[0, 1, 2, 7, 4][point] >> axis & 1]))
            }
        }
    };
    (0..CASES).flat_map(|_| case()).flatten().collect()
}

/// Points of which the last is an affine combination of the others, but for rounding.
fn flat<const D: usize, const K: usize>(mut number: impl FnMut() -> f64) -> [[f64; D]; K] {
    let mut points: [[f64; D]; K] = from_fn(|_| from_fn(|_| number()));
    let origin = points[0];
    points[D] = points[1..D].iter().fold(origin, |sum, point| {
        let share = number();
        from_fn(|axis| sum[axis] + share * (point[axis] - origin[axis]))
    });
    points
}

/// One integer vector, permuted and reflected at random about an integer center.
fn integer_sphere<const D: usize, const K: usize>(random: &mut Random) -> [[f64; D]; K] {
    let center: [f64; D] = from_fn(|_| random.below(100) as f64);
    let mut radius: [f64; D] = from_fn(|_| 1.0 + random.below(10) as f64);
    from_fn(|_| {
        random.shuffle(&mut radius);
        from_fn(|axis| center[axis] + [-1.0, 1.0][random.below(2)] * radius[axis])
    })
}

/// A triangulator never asks about equal points, and they would make the test too easy.
fn distinct<const D: usize, const K: usize>(
    mut case: impl FnMut() -> [[f64; D]; K],
) -> [[f64; D]; K] {
    loop {
        let points = case();
        if (1..K).all(|index| !points[..index].contains(&points[index])) {
            return points;
        }
    }
}

#[cfg(test)]
mod tests {
    use delone::predicates::{Sign, incircle, insphere, orient2d, orient3d};

    use super::*;

    fn zeros<const D: usize, const K: usize>(kind: Kind, sign: fn([[f64; D]; K]) -> Sign) -> usize {
        let values = cases::<D, K>(kind);
        let cases: &[[[f64; D]; K]] = bytemuck::cast_slice(&values);
        cases.iter().filter(|&&case| sign(case) == Sign::Zero).count()
    }

    #[test]
    fn integers_are_exactly_degenerate_and_rounded_points_seldom_are() {
        for (kind, expected) in [(Kind::Integers, CASES..=CASES), (Kind::Near, 0..=CASES / 100)] {
            let found = [
                zeros(kind, |[a, b, c]| orient2d(a, b, c)),
                zeros(kind, |[a, b, c, d]| incircle(a, b, c, d)),
                zeros(kind, |[a, b, c, d]| orient3d(a, b, c, d)),
                zeros(kind, |[a, b, c, d, e]| insphere(a, b, c, d, e)),
            ];
            assert!(found.iter().all(|zeros| expected.contains(zeros)), "{found:?}");
        }
    }
}
