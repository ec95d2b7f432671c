//! Milenkovic and Sacks, *Efficient Predicate Evaluation using Statistical Degeneracy Detection*.
//!
//! The columns are the paper's, and the programs and their inputs ours. Numbers remember what is known of
//! them, so each run builds its own, from the same seed.

mod algebraic;
mod detectors;
mod rational;
mod residues;
mod roots;
mod runs;
mod solids;

use crate::Error;
use crate::lab::Lab;

pub fn run(lab: &mut Lab) -> Result<(), Error> {
    let records = rational::run(lab)?;
    residues::run(lab, &records)?;
    algebraic::run(lab)?;
    detectors::run(lab)
}
