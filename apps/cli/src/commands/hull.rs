//! `delone hull`.

use std::path::PathBuf;

use clap::{Args, value_parser};
use delone_workflow::jobs::hull::HullJob;
use delone_workflow::output::OutputOptions;
use delone_workflow::{Failure, Run};

use crate::options::{InputArgs, OutputArgs, values};

/// The convex hull alone, or a concave outline
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("weights", |arg| arg.hide(true)))]
pub struct Hull {
    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    output: OutputArgs,

    /// Write the run as JSON; `-` is standard output
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    report: Option<PathBuf>,

    /// 2 for a polygon in x and y, 3 for a polyhedron
    #[arg(long, value_name = "2|3", default_value_t = 2, help_heading = "Hull")]
    #[arg(value_parser = value_parser!(u8).range(2..=3))]
    dim: u8,

    /// In 2D, bend edges longer than L inward, while one simple polygon still holds all points
    #[arg(long, value_name = "L", help_heading = "Hull")]
    #[arg(value_parser = values::length, allow_negative_numbers = true)]
    concave: Option<f64>,

    /// Give up before any step takes more than this, such as 8G [default: 3/4 of the memory]
    #[arg(long, value_name = "SIZE", value_parser = values::size, help_heading = "Computation")]
    pub memory_limit: Option<usize>,
}

const EXAMPLES: &str = "\
Examples:
  delone hull wells.csv -o extent.geojson
  delone hull survey.laz --concave 25 -o footprint.shp
  delone hull scan.ply --dim 3 -o hull.stl";

impl Hull {
    pub fn run(&self, run: &mut Run) -> Result<(), Failure> {
        let output = OutputOptions { report: self.report.clone(), ..self.output.options() };
        let job = HullJob { concave: self.concave, output };
        match self.dim {
            2 => job.in_plane(self.input.input(), run).map(drop),
            _ => job.in_space(self.input.input(), run).map(drop),
        }
    }
}
