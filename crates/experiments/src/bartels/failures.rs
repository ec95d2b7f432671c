//! Table 2: the calls on a grid that each first stage leaves to the next.

use delone_predicates::polynomials::{Incircle, Orient2d};
use delone_predicates::stages::{Fpg, SemiStatic, Stage, Unprotected};
use delone_predicates::{Decision, Fast, Inputs, Polynomial, Predicate, Sign, predicate};

use crate::Error;
use crate::kernels::array;
use crate::lab::Lab;
use crate::meshes::Points;
use crate::report::{Cell, Table};

const COLUMNS: [&str; 6] = ["Unprotected", "Protected", "FPG-style", "All calls", "fast", "Zeros"];

/// The first four of those.
const INCIRCLE: [u64; 4] = [1_112_461, 1_490_010, 1_641_255, 8_455_667];
const PAPER: [(&str, [u64; 4]); 3] = [
    ("orient2d", [49_375, 624_400, 49_641, 4_121_216]),
    ("incircle", INCIRCLE),
    ("incircle as 2×2", INCIRCLE),
];

predicate! {
    /// Incircle as CGAL evaluates it. Both terms have a zero factor if `p` and `q` are opposite
    /// corners of a rectangle along the axes, so the unprotected bound is zero too.
    struct TwoByTwo(p: [f64; 2], q: [f64; 2], r: [f64; 2], t: [f64; 2]) {
        det([det(q - p, t - p), dot(t - p, t - q)], [det(q - p, r - p), dot(r - p, r - q)])
    }
}

#[derive(Default)]
struct Counts {
    columns: [u64; 6],
    wrong: u64,
}

impl Counts {
    fn see<P: Polynomial>(&mut self, inputs: &Inputs<P>, Decision { sign, stage }: Decision) {
        let answers = [
            Stage::<P>::sign(&Unprotected, inputs),
            Stage::<P>::sign(&SemiStatic, inputs),
            Stage::<P>::sign(&Fpg, inputs),
        ];
        self.wrong += u64::from(answers.iter().flatten().any(|&answer| answer != sign));
        let [unprotected, protected, fpg] = answers.map(|answer| answer.is_none());
        let marks = [unprotected, protected, fpg, true, stage > 0, sign == Sign::Zero];
        self.columns.iter_mut().zip(marks).for_each(|(count, mark)| *count += u64::from(mark));
    }
}

pub fn run(lab: &mut Lab) -> Result<(), Error> {
    let points = Points::Plane(super::grid(lab));
    let note = format!(
        "Calls that the first stage cannot decide, on a shuffled grid of {} points, and the calls \
         that are truly zero. The paper's counts are from CGAL's incremental algorithm and filters. \
         Ours by insertion are from a run with equal weights. The 2×2 form of incircle is CGAL's, \
         on the same calls. It depends on which corner of a cell comes first, so each does in turn.",
        crate::report::Value::from(points.len()),
    );
    let mut table = Table::new("Table 2: failures of the first stage", &note, &COLUMNS);
    let equal = vec![0.0; points.len()];
    for (algorithm, weights) in [("by insertion", Some(&equal[..])), ("by merging", None)] {
        lab.step(&format!("failures on the grid, {algorithm}"));
        let mut counts = PAPER.map(|_| Counts::default());
        lab.watch(&points, weights, &Fast, &mut |predicate, inputs, decision| match predicate {
            Predicate::Orient2d => counts[0].see::<Orient2d>(array(inputs), decision),
            _ => {
                counts[1].see::<Incircle>(array(inputs), decision);
                let mut turned = *array(inputs);
                turned[..6].rotate_left(2 * (counts[2].columns[3] % 3) as usize);
                counts[2].see::<TwoByTwo>(&turned, decision);
            }
        })?;
        for (Counts { columns, wrong }, (name, paper)) in counts.into_iter().zip(PAPER) {
            lab.check("no filter gives a wrong sign", wrong == 0);
            lab.check("the protected filter fails on every zero", columns[1] >= columns[5]);
            let theirs = |at: usize| weights.and(paper.get(at).copied());
            let cells = (0..COLUMNS.len()).map(|at| Cell::both(columns[at], theirs(at)));
            table.row(&format!("{name}, {algorithm}"), cells);
        }
    }
    lab.add(table);
    Ok(())
}
