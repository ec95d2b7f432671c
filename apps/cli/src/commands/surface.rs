//! `delone surface`.

use clap::Args;
use delone_workflow::jobs::surface::SurfaceJob;
use delone_workflow::{Failure, Run};

use crate::options::{PointArgs, RunArgs};

/// A closed surface through scanned points, with no normals and no parameter
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("weights", |arg| arg.hide(true)))]
pub struct Surface {
    #[command(flatten)]
    pub run: RunArgs,

    #[command(flatten)]
    points: PointArgs,

    /// Leave wide gaps open, as for a scan from one side
    #[arg(long, help_heading = "Mesh")]
    open: bool,
}

const EXAMPLES: &str = "\
Examples:
  delone surface scan.ply -o model.stl -o model.png
  delone surface facade.laz --open --drop-unused --recentre -o facade.glb";

impl Surface {
    pub fn run(&self, run: &mut Run) -> Result<(), Failure> {
        let (build, mesh, output) = (self.run.build(), self.points.options(), self.run.output());
        SurfaceJob { is_open: self.open, build, mesh, output }
            .run(self.run.input.input(), run)
            .map(drop)
    }
}
