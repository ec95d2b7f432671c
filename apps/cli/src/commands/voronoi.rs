//! `delone voronoi`.

use clap::{Args, value_parser};
use delone_workflow::jobs::voronoi::VoronoiJob;
use delone_workflow::{Failure, Run};

use crate::options::RunArgs;
use crate::options::values::Clip;

/// The Voronoi cell of each point, clipped to a box; with --weights, the power diagram
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("outputs", |arg| arg.long_help(OUTPUTS)))]
#[command(mut_arg("ascii", |arg| arg.help("Write VTU files as text instead of binary")))]
#[command(mut_arg("weights", |arg| arg.help("Column of weights (squared radii), for a power diagram")))]
pub struct Voronoi {
    #[command(flatten)]
    pub run: RunArgs,

    /// 2 for polygons in x and y, 3 for polyhedra
    #[arg(long, value_name = "2|3", default_value_t = 2, help_heading = "Diagram")]
    #[arg(value_parser = value_parser!(u8).range(2..=3))]
    dim: u8,

    /// The box: XMIN,YMIN,XMAX,YMAX or XMIN,YMIN,ZMIN,XMAX,YMAX,ZMAX [default: around the points]
    #[arg(long, value_name = "BOX", allow_hyphen_values = true, help_heading = "Diagram")]
    clip: Option<Clip>,
}

const OUTPUTS: &str = "\
File to write, in the format of its extension; may be repeated; `-` is standard output

Cells: geojson (2D), vtu, obj. Pictures: svg, png.";

const EXAMPLES: &str = "\
Examples:
  delone voronoi shops.csv -o catchments.geojson -o catchments.svg
  delone voronoi points.txt --clip 0,0,1,1 -o cells.png
  delone voronoi atoms.csv --dim 3 --weights radius2 --clip -5,-5,-5,5,5,5 -o grains.vtu";

impl Voronoi {
    pub fn run(&self, run: &mut Run) -> Result<(), Failure> {
        match self.dim {
            2 => self.job::<2>()?.run::<3>(self.run.input.input(), run).map(drop),
            _ => self.job::<3>()?.run::<4>(self.run.input.input(), run).map(drop),
        }
    }

    fn job<const D: usize>(&self) -> Result<VoronoiJob<D>, Failure> {
        let clip = self.clip.as_ref().map(Clip::corners).transpose()?;
        Ok(VoronoiJob { build: self.run.build(), clip, output: self.run.output() })
    }
}
