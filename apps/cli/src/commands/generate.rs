//! `delone generate`.

use clap::builder::PossibleValuesParser;
use clap::{Args, value_parser};
use delone_workflow::jobs::generate::{self, GenerateJob};
use delone_workflow::{Failure, Run, numbers};

use crate::console::Console;
use crate::options::OutputArgs;

/// Write a seeded point set, the same bit for bit on every platform
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("outputs", |arg| arg.required(true)))]
pub struct Generate {
    /// The first five are planar, the others spatial
    #[arg(value_parser = PossibleValuesParser::new(generate::kinds()))]
    kind: String,

    /// Number of points; the last row of a grid or layer of a lattice may be partial
    #[arg(short = 'n', long, value_name = "N")]
    #[arg(value_parser = value_parser!(u32).range(1..i64::from(i32::MAX)))]
    count: u32,

    /// Seed of the random numbers
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    #[command(flatten)]
    output: OutputArgs,
}

const EXAMPLES: &str = "\
Examples:
  delone generate square -n 1000000 -o square.txt
  delone generate tilted-lattice -n 125000 --seed 7 -o lattice.node
  delone generate circle -n 100 -o - | delone triangulate - -o circle.svg";

impl Generate {
    pub fn run(&self, run: &mut Run, console: &Console) -> Result<(), Failure> {
        let (kind, count, output) = (self.kind.clone(), self.count as usize, self.output.options());
        GenerateJob { kind, count, seed: self.seed, output }.run(run)?;
        let points = numbers::count(count, "point", "points");
        console.summary(&[format!("wrote {points} to {}", run.report.outputs.join(", "))])
    }
}
