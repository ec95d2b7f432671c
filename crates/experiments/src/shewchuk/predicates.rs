//! Tables 1 and 2: the time of one call, by method and by kind of input.

use std::array::from_fn;

use delone_predicates::Polynomial;
use delone_predicates::polynomials::{Incircle, Insphere, Orient2d, Orient3d, untranslated};
use delone_predicates::stages::{Doubles, Shewchuk, Stack, StageD, Standard};

use super::STAGES;
use crate::Error;
use crate::kernels::{LN_LIMIT, ln};
use crate::lab::{Lab, percent};
use crate::report::{Cell, Table};
use crate::tuples::{self, Method, NEVER_WRONG, method, truth, wrong_signs};

/// The paper's microseconds. Our copy of it has only these.
struct Paper {
    /// On uniform and on geometric input: approximate, exact in both forms, MPFUN, and stage A.
    random: [[f64; 5]; 2],
    /// Stages B to D, on nearly degenerate input.
    later_stages: [f64; 3],
    /// LN's filter on uniform input, and its exact stage on nearly degenerate input.
    ln: [f64; 2],
}

pub fn run(lab: &mut Lab) -> Result<(), Error> {
    let paper = Paper {
        random: [[0.15, 6.56, 8.35, 92.85, 0.28], [0.15, 6.89, 8.48, 94.03, 0.27]],
        later_stages: [1.89, 2.14, 8.35],
        ln: [0.32, f64::NAN],
    };
    measure::<Orient2d, untranslated::Orient2d, 6>(lab, "Table 1: orient2d", 2, &paper)?;
    let paper = Paper {
        random: [[0.25, 33.30, 42.69, 260.51, 0.61], [0.25, 38.54, 48.21, 246.64, 0.60]],
        later_stages: [12.98, 15.59, 27.29],
        ln: [0.85, 18.11],
    };
    measure::<Orient3d, untranslated::Orient3d, 12>(lab, "Table 2: orient3d", 3, &paper)?;
    let paper = Paper {
        random: [[0.31, 71.66, 91.71, 350.77, 0.64], [0.28, 83.01, 118.30, 343.61, 0.59]],
        later_stages: [44.56, 48.80, 78.06],
        ln: [1.33, 32.44],
    };
    measure::<Incircle, untranslated::Incircle, 8>(lab, "Table 2: incircle", 2, &paper)?;
    let paper = Paper {
        random: [[0.93, 324.22, 374.59, 1017.56, 2.13], [0.95, 378.94, 480.28, 1019.89, 2.14]],
        later_stages: [166.21, 171.74, 463.96],
        ln: [2.35, 116.74],
    };
    measure::<Insphere, untranslated::Insphere, 15>(lab, "Table 2: insphere", 3, &paper)
}

const COLUMNS: [&str; 6] = ["Uniform, ns", "×", "Geometric, ns", "×", "Nearly degenerate, ns", "×"];

/// `P` is the translated form of the determinant, and `U` the one with a column of ones.
fn measure<P, U, const N: usize>(
    lab: &mut Lab,
    title: &str,
    dimension: usize,
    paper: &Paper,
) -> Result<(), Error>
where
    P: Polynomial<Inputs<f64> = [f64; N]>,
    U: Polynomial<Inputs<f64> = [f64; N]>,
    Standard: Stack<P>,
{
    lab.step(title);
    let (count, random) = (lab.size(2048, 256), &mut lab.random());
    let uniform = (0..count).map(|_| random.in_unit_box()).collect();
    let geometric = (0..count).map(|_| from_fn(|_| tuples::with_exponent(random, -16..=15)));
    let geometric = geometric.collect();
    let degenerate = (0..count).map(|index| match index % 8 {
        0 => tuples::degenerate(random, dimension),
        _ => tuples::nearly_degenerate(random, dimension),
    });
    let inputs: [Vec<[f64; N]>; 3] = [uniform, geometric, degenerate.collect()];

    let approximate = method::<P, N>(Doubles);
    let exact: [(&str, Method<N>); 3] = [
        ("Exact, untranslated", &method::<U, N>((StageD,))),
        ("Exact, translated", &method::<P, N>((StageD,))),
        ("Big integers, untranslated", &method::<U, N>(())),
    ];
    let (adaptive, fast) = (method::<P, N>(Shewchuk), method::<P, N>(Standard));
    let ln = method::<P, N>(ln::<P, N>());

    let note = format!(
        "Time of a call, over {count} cases, and (×) its ratio to the approximate test on uniform \
         input. Geometric coordinates have exponents from -16 to 15. One nearly degenerate case in \
         eight is degenerate exactly. A stage is timed on the cases that stop there. The big \
         integers of the last stage stand in for MPFUN, and LN-style takes the cases rounded to integers."
    );
    let mut table = Table::new(title, &note, &COLUMNS);
    let (mut entries, mut wrong) = (Vec::new(), Vec::new());
    for (column, cases) in inputs.iter().enumerate() {
        let signs = truth::<P, N>(cases);
        let integers = cases.iter().map(|case| case.map(|x| (x * LN_LIMIT / 2.0).round()));
        let integers: Vec<_> = integers.filter(|_| column != 1).collect();
        for method in
            exact.map(|(_, method)| method).into_iter().chain([&adaptive as _, &fast as _])
        {
            lab.check(NEVER_WRONG, wrong_signs(method, cases, &signs) == 0);
        }
        lab.check(NEVER_WRONG, wrong_signs(&ln, &integers, &truth::<P, N>(&integers)) == 0);

        let mut put = |label: &str, method, cases: &[[f64; N]], stage, theirs: f64| {
            entries.push(Entry::new(label, method, cases, stage, theirs / paper.random[0][0]));
        };
        let random = paper.random.get(column).copied().unwrap_or([f64::NAN; 5]);
        let only_in = |wanted: usize, time: f64| if column == wanted { time } else { f64::NAN };
        put("Approximate", &approximate as Method<N>, cases, None, random[0]);
        for ((label, method), &theirs) in exact.into_iter().zip(&random[1..]) {
            put(label, method, cases, None, theirs);
        }
        let [b, c, d] = paper.later_stages.map(|time| only_in(2, time));
        for ((name, theirs), stage) in STAGES.iter().zip([random[4], b, c, d]).zip(0..) {
            put(&format!("Adaptive, {name}"), &adaptive, cases, Some(stage), theirs);
        }
        put("LN-style, approximate", &ln, &integers, Some(0), only_in(0, paper.ln[0]));
        put("LN-style, exact", &ln, &integers, Some(1), only_in(2, paper.ln[1]));
        put("Adaptive, all cases", &adaptive, cases, None, f64::NAN);
        put("`fast`, all cases", &fast, cases, None, f64::NAN);
        wrong.push(percent(wrong_signs(&approximate, cases, &signs), count as u64));
    }
    let times = lab.interleaved(entries.len(), |lab, rival| {
        let Entry { cases, method, .. } = &entries[rival];
        Ok(lab.nanoseconds(&Vec::from_iter(cases), method))
    })?;
    for (Entry { label, paper, .. }, time) in entries.iter().zip(&times) {
        table.row(label, [Cell::ours(time), Cell::both(time.over(&times[0]), *paper)]);
    }
    for share in wrong {
        table.row("Approximate: % wrong", [Cell::ours(share), Cell::default()]);
    }
    lab.add(table);
    Ok(())
}

/// One method on one kind of input.
struct Entry<'a, const N: usize> {
    label: String,
    method: Method<'a, N>,
    cases: Vec<[f64; N]>,
    /// The paper's ratio.
    paper: f64,
}

impl<'a, const N: usize> Entry<'a, N> {
    /// With the cases that stop at `stage`, or with all.
    fn new(
        label: &str,
        method: Method<'a, N>,
        cases: &[[f64; N]],
        stage: Option<u8>,
        paper: f64,
    ) -> Self {
        let stops_there = |case: &&[f64; N]| stage.is_none_or(|stage| method(case).stage == stage);
        let cases = cases.iter().filter(stops_there).copied().collect();
        Self { label: label.into(), method, cases, paper }
    }
}
