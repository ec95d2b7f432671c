//! Section 5.1: how often a number that is not zero has a zero residue.
//!
//! The paper's estimate of failures assumes that this is as rare for an ambiguous predicate as for its
//! subexpressions. It took 10^13 residues to show that with 32-bit primes; shorter ones show it sooner.

use delone_constructions::{Context, Options, Real, Sign};

use super::rational::Record;
use super::runs::Outcome;
use super::solids::space::Space;
use crate::Error;
use crate::lab::Lab;
use crate::report::{Cell, Table};

/// The length of the primes, and how many are drawn.
const PRIMES: [(u32, usize); 4] = [(10, 60), (12, 100), (14, 160), (32, 20)];
/// Numbers keep each residue, so they are made afresh after so many primes.
const BATCH: usize = 20;

/// From its test 4b: trials and zeros for predicates, the same for subexpressions, and the bound.
const PAPER: [f64; 5] = [5e10, 29.0, 1.1e13, 6404.0, 1700.0];

pub fn run(lab: &mut Lab, records: &[Record]) -> Result<(), Error> {
    let mut table = Table::new(
        "Zero residues",
        "Residues of the nonzero ambiguous predicates of Table 2, and of those of their \
         subexpressions that intervals show to be nonzero, by the length of the prime. Trials are in \
         millions. A rate is one zero in so many: beside those seen are that of uniform residues, \
         and the proven bound for the greatest b. Near misses share factors, so their zeros come in \
         clumps: the last column is the most from one prime. The brackets hold the paper's test 4b.",
        &[
            "Predicates",
            "zeros",
            "rate",
            "Subexpressions",
            "zeros",
            "rate",
            "Uniform",
            "Bound",
            "Clump",
        ],
    );
    let max_bits = records.iter().map(|it| it.max_bits).max().unwrap_or(0);
    let random = &mut lab.random();
    for (bits, primes) in PRIMES {
        let label = format!("{bits} bits");
        lab.step(&format!("Residues of {label}"));
        let (mut predicates, mut parts, mut clump, mut numbers) = ([0; 2], [0; 2], 0, Vec::new());
        let options = Options::modular(0).primes(1).prime_bits(bits);
        for prime in 0..lab.size(primes, 2).min(primes) {
            if prime % BATCH == 0 {
                numbers = near_misses(records)?;
            }
            let context = options.clone().seed(random.bits()).build()?;
            for (number, sign) in &numbers {
                let found = context.sign(number)?;
                lab.check("a short prime errs only toward zero", found != -*sign);
            }
            let seen = context.statistics();
            predicates = [predicates[0] + seen.ambiguous, predicates[1] + seen.degenerate];
            parts = [parts[0] + seen.sampled_residues, parts[1] + seen.zero_residues];
            clump = seen.degenerate.max(clump);
        }
        let paper = if bits == 32 { PAPER } else { [f64::NAN; 5] };
        for ([trials, zeros], paper) in [predicates, parts].into_iter().zip(paper.chunks(2)) {
            table.put(&label, Cell::both(trials as f64 / 1e6, paper[0] / 1e6));
            table.put(&label, Cell::both(zeros, paper[1]));
            table.put(&label, Cell::both(trials as f64 / zeros as f64, paper[0] / paper[1]));
        }
        // The harmonic mean of the numbers of that length.
        let uniform = f64::from(1_u32 << (bits - 1)) / std::f64::consts::LN_2;
        let bound = 1.0 / options.build()?.failure_bound(max_bits);
        table.row(&label, [Cell::ours(uniform), Cell::both(bound, paper[4]), Cell::ours(clump)]);
    }
    lab.add(table);
    Ok(())
}

/// The logged predicates that are not zero, as fresh numbers, and their signs.
fn near_misses(records: &[Record]) -> Outcome<Vec<(Real, Sign)>> {
    let (context, mut all) = (Context::modular(0), Vec::new());
    for record in records {
        let space = Space::with(&context, &record.recipes)?;
        let nonzero = record.log.iter().filter(|it| it.1 != Sign::Zero);
        all.extend(nonzero.map(|&(question, sign)| (space.number(question), sign)));
    }
    // A short prime could take a divisor for zero, so long ones prove first that none is.
    for (number, _) in all.iter().filter(|it| it.0.bounds().is_none()) {
        context.sign(number)?;
    }
    Ok(all)
}
