//! `delone contour`.

use clap::Args;
use delone_workflow::jobs::contour::ContourJob;
use delone_workflow::out_of_core::OutOfCore;
use delone_workflow::{Failure, Run};

use crate::options::{AreaArgs, PlaneArgs, RunArgs, SelectArgs, TileArgs, values};

/// Contour lines from points with z, or from a mesh; higher ground is on their left
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("outputs", |arg| arg.long_help(OUTPUTS)))]
#[command(mut_arg("ascii", |arg| arg.hide(true).conflicts_with("path")))]
#[command(mut_arg("strings", |arg| arg.hide(true).conflicts_with("path")))]
pub struct Contour {
    #[command(flatten)]
    pub run: RunArgs,

    /// The height from one level to the next
    #[arg(long, value_name = "D", help_heading = "Contours")]
    #[arg(value_parser = values::positive, allow_negative_numbers = true)]
    interval: f64,

    /// A level, from which the others follow
    #[arg(long, value_name = "B", default_value_t = 0.0, help_heading = "Contours")]
    #[arg(allow_negative_numbers = true)]
    base: f64,

    /// Write the polygons between the levels instead, each from `elevation` to `upper`
    #[arg(long, help_heading = "Contours")]
    bands: bool,

    /// Trace a surface of few points, with none further than E above or below it
    #[arg(long, value_name = "E", help_heading = "Contours")]
    #[arg(value_parser = values::length, allow_negative_numbers = true)]
    simplify: Option<f64>,

    #[command(flatten)]
    area: AreaArgs,

    #[command(flatten)]
    select: SelectArgs,

    #[command(flatten)]
    plane: PlaneArgs,

    #[command(flatten)]
    pub tiles: TileArgs,
}

const OUTPUTS: &str = "\
File to write, in the format of its extension; may be repeated; `-` is standard output

Features with the property `elevation`: geojson, shp, dxf. Pictures: svg, png.";

const EXAMPLES: &str = "\
Examples:
  delone contour tiles/ --class 2 --interval 1 -o contours.geojson -o contours.svg
  delone contour tiles/ --class 2 --clip site.shp --simplify 0.1 --interval 0.5 -o contours.dxf
  delone contour tin.ply --interval 10 --base 5 --bands -o bands.shp";

impl Contour {
    pub fn run(&self, run: &mut Run) -> Result<(), Failure> {
        let Self { interval, base, bands, simplify, .. } = *self;
        let (build, select, output) = (self.run.build(), self.select.options(), self.run.output());
        let job = ContourJob { interval, base, bands, simplify, build, select, output };
        let (input, plane, area) = (&self.run.input, self.plane.options(), self.area.options()?);
        match self.tiles.options(&self.run) {
            Some(tiles) => tiles.contour(&job, input.file(), (plane, area), run),
            None => job.run(input.input(), plane, area, run).map(drop).map_err(OutOfCore::suggest),
        }
    }
}
