//! `delone generate`.

use clap::builder::PossibleValuesParser;
use clap::{Args, value_parser};
use delone_io::write::{Format, MeshView, Shape};
use delone_workloads::{Planar, Spatial};

use crate::console::Console;
use crate::failure::Failure;
use crate::human;
use crate::output::{OutputArgs, Outputs};

/// Write a seeded point set, the same bit for bit on every platform
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("outputs", |arg| arg.required(true)))]
pub struct Generate {
    /// The first five are planar, the others spatial
    #[arg(value_parser = PossibleValuesParser::new(names(&Planar::ALL).chain(names(&Spatial::ALL))))]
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
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let files = self.output.files(Shape::Points, Some(Format::Text))?;
        let mut outputs = Outputs::open(&files.paths().collect::<Vec<_>>(), &[], console)?;
        console.start_progress(1 + files.paths().count() as u64);
        console.step("generating");
        let count = self.count as usize;
        // The generators allocate as any `Vec` does, which would abort the process.
        if Vec::<[f64; 3]>::new().try_reserve_exact(count).is_err() {
            return Err(Failure::new(format!("not enough memory for {count} points")));
        }
        if let Some(kind) = self.find(&Planar::ALL) {
            let points = kind.generate(count, self.seed);
            files.write(&MeshView::planar(&points, None), &mut outputs, console)?;
        } else if let Some(kind) = self.find(&Spatial::ALL) {
            let points = kind.generate(count, self.seed);
            files.write(&MeshView::spatial(&points), &mut outputs, console)?;
        }
        outputs.commit()?;
        let points = human::count(count, "point", "points");
        console.summary(&[format!("wrote {points} to {}", files.names().join(", "))])
    }

    fn find<T: Copy>(&self, kinds: &[(&str, T)]) -> Option<T> {
        kinds.iter().find(|(name, _)| *name == self.kind).map(|&(_, kind)| kind)
    }
}

fn names<T>(kinds: &'static [(&'static str, T)]) -> impl Iterator<Item = &'static str> {
    kinds.iter().map(|&(name, _)| name)
}
