//! Ozaki, Ogita, Rump and Oishi, *Fast and Robust Algorithm for Geometric Predicates using
//! Floating-Point Arithmetic*: Table 1.

use std::array::from_fn;
use std::hint::black_box;

use delone_predicates::polynomials::Orient3d;
use delone_predicates::stages::{DemmelHida, Doubles, Ozaki, ShewchukThen, Standard};
use delone_workloads::Random;

use crate::Error;
use crate::lab::{Lab, percent, timed};
use crate::report::{Cell, Table};
use crate::tuples::{self, Method, NEVER_WRONG, method, truth, with_exponent, wrong_signs};

type Generator = fn(&mut Random) -> [f64; 12];

/// With the paper's ratios for methods A to E.
const PROBLEMS: [(&str, Generator, [f64; 5]); 4] = [
    ("Small", |random| from_fn(|_| with_exponent(random, -4..=3)), [1.0, 87.0, 1.3, 21.0, 1.3]),
    (
        "Large",
        |random| from_fn(|_| with_exponent(random, -128..=127)),
        [1.0, 104.0, 6.0, 21.0, 6.0],
    ),
    ("Collinear", |random| tuples::nearly_degenerate(random, 3), [1.0, 94.0, 125.0, 76.0, 104.0]),
    ("Coplanar exactly", |random| tuples::degenerate(random, 3), [f64::NAN; 5]),
];

pub fn run(lab: &mut Lab) -> Result<(), Error> {
    let methods: [Method<12>; 6] = [
        &method::<Orient3d, 12>(Doubles),
        &method::<Orient3d, 12>((DemmelHida,)),
        &method::<Orient3d, 12>(ShewchukThen(DemmelHida)),
        &method::<Orient3d, 12>((Ozaki,)),
        &method::<Orient3d, 12>(ShewchukThen(Ozaki)),
        &method::<Orient3d, 12>(Standard),
    ];
    let (count, repeats) = (1000, lab.size(50, 1));
    let note = format!(
        "Time of orient3d relative to plain doubles (A). B: Demmel and Hida's sorted sum. D: the \
         paper's Algorithm 4. C and E: Shewchuk's stages A to C, then B or D. As in the paper, each \
         case is repeated in a row: {count} cases, {repeats} times each. Exponents run from -4 to 3 \
         in Small, and from -128 to 127 in Large. Collinear is coplanar up to rounding. The last \
         problem is ours."
    );
    let mut times = Table::new("Table 1", &note, &["A, ns", "A", "B", "C", "D", "E", "fast"]);
    let mut stops = Table::new(
        "Where methods C and E stop",
        "Percent of the cases, and how many of them plain doubles get wrong.",
        &["Stage A", "Stage B", "Stage C", "The sum", "Wrong in doubles"],
    );
    for (name, generate, paper) in PROBLEMS {
        lab.step(name);
        let random = &mut lab.random();
        let cases: Vec<_> = (0..count).map(|_| generate(random)).collect();
        let signs = truth::<Orient3d, 12>(&cases);
        let wrong = methods.map(|method| wrong_signs(method, &cases, &signs));
        lab.check(NEVER_WRONG, wrong[1..].iter().all(|&wrong| wrong == 0));

        let nanoseconds = lab.interleaved(methods.len(), |lab, rival| {
            let repeat =
                |case| (0..repeats).for_each(|_| _ = black_box(methods[rival])(black_box(case)));
            let passes = (0..lab.rounds(5)).map(|_| timed(|| cases.iter().for_each(repeat)).1);
            Ok(1e9 * passes.fold(f64::INFINITY, f64::min) / (count * repeats) as f64)
        })?;
        times.put(name, Cell::ours(&nanoseconds[0]));
        let ratio =
            |at: usize| Cell::both(nanoseconds[at].over(&nanoseconds[0]), paper.get(at).copied());
        times.row(name, (0..methods.len()).map(ratio));

        let at = |stage| cases.iter().filter(|case| methods[4](case).stage == stage).count() as u64;
        let shares = (0..4).map(at).chain([wrong[0]]);
        stops.row(name, shares.map(|cases| Cell::ours(percent(cases, count as u64))));
    }
    lab.add(times);
    lab.add(stops);
    Ok(())
}
