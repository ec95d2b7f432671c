//! `delone experiment`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser};
use delone_workflow::jobs::experiment::{Event, Experiment as Definition, ExperimentJob, Role};
use delone_workflow::{Failure, Front, Run};

use crate::console::Console;

/// Run a paper's experiment on one thread, and print our figures beside the paper's
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Experiment {
    /// Which one
    #[arg(value_parser = names())]
    name: String,

    /// Factor on the sizes, up to 10; 0.01 is a quick check
    #[arg(long, value_name = "F", default_value_t = 1.0)]
    scale: f64,

    /// Folder for NAME.json, NAME.md and the figures; made if it is missing
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Real 3D points for devillers-pion, as a further column; may be repeated
    ///
    /// With `molecule=`, `scan=` or `cad=` before it, the file replaces that generated stand-in.
    /// It is counted whole at any scale, and timed on a sample.
    #[arg(long = "input", value_name = "[MODEL=]FILE")]
    inputs: Vec<PathBuf>,

    /// Seed of the random numbers
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
}

const EXAMPLES: &str = "\
Examples:
  delone experiment all --scale 0.01
  delone experiment bartels --out results
  delone experiment devillers-pion --scale 0.1 --input scan=statue.ply

The exit code is 1 if something that must hold at any size does not.";

fn names() -> PossibleValuesParser {
    let each = Definition::ALL.map(|it| PossibleValue::new(it.name).help(it.title));
    PossibleValuesParser::new(each.into_iter().chain([PossibleValue::new("all")]))
}

impl Experiment {
    pub fn run(&self, run: &mut Run, console: &Console) -> Result<(), Failure> {
        let model = |input: &PathBuf| match input.to_str().and_then(|text| text.split_once('=')) {
            Some((name, file)) if Role::ALL.iter().any(|it| it.0 == name) || !input.exists() => {
                (Some(name.to_owned()), file.into())
            }
            _ => (None, input.clone()),
        };
        let job = ExperimentJob {
            name: self.name.clone(),
            scale: self.scale,
            seed: self.seed,
            models: self.inputs.iter().map(model).collect(),
            folder: self.out.clone(),
        };
        // Lines rather than a bar: tables come between them, and a log should show them too.
        console.end_progress();
        let show = |event: Event| match event {
            Event::Tables(text) => console.result(&[text.to_owned()]),
            Event::Step { place: [number, count], name, step } => {
                if console.is_talkative() {
                    let seconds = console.elapsed().as_secs();
                    let _ = writeln!(
                        std::io::stderr(),
                        "[{number}/{count}, {seconds} s] {name}: {step}"
                    );
                }
                Ok(())
            }
        };
        job.run(&show, run)
    }
}
