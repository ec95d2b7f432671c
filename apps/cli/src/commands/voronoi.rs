//! `delone voronoi`.

use clap::{Args, value_parser};
use delone_workflow::jobs::voronoi::VoronoiJob;
use delone_workflow::{Failure, Run};

use crate::options::{AreaArgs, RunArgs};

/// The Voronoi cell of each point, clipped to a box or to polygons; with --weights, the power diagram
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("outputs", |arg| arg.long_help(OUTPUTS)))]
#[command(mut_arg("ascii", |arg| arg.help("Write VTU files as text instead of binary")))]
#[command(mut_arg("weights", |arg| arg.help("Column of weights (squared radii), for a power diagram")))]
#[command(mut_arg("clip", |arg| arg.long_help(CLIP)))]
pub struct Voronoi {
    #[command(flatten)]
    pub run: RunArgs,

    /// 2 for polygons in x and y, 3 for polyhedra
    #[arg(long, value_name = "2|3", default_value_t = 2, help_heading = "Diagram")]
    #[arg(value_parser = value_parser!(u8).range(2..=3))]
    dim: u8,

    #[command(flatten)]
    area: AreaArgs,
}

const CLIP: &str = "\
The box, XMIN,YMIN,XMAX,YMAX or XMIN,YMIN,ZMIN,XMAX,YMAX,ZMAX; or in 2D a file of polygons

The default is a box around the points.";

const OUTPUTS: &str = "\
File to write, in the format of its extension; may be repeated; `-` is standard output

Cells: geojson and shp (2D), vtu, obj. Pictures: svg, png.";

const EXAMPLES: &str = "\
Examples:
  delone voronoi shops.csv -o catchments.geojson -o catchments.svg
  delone voronoi shops.csv --clip county.shp --erase lakes.geojson -o catchments.shp
  delone voronoi points.txt --clip 0,0,1,1 -o cells.png
  delone voronoi atoms.csv --dim 3 --weights radius2 --clip -5,-5,-5,5,5,5 -o grains.vtu";

impl Voronoi {
    pub fn run(&self, run: &mut Run) -> Result<(), Failure> {
        if self.dim == 2 {
            let (clip, area) = self.area.box_and_polygons()?;
            return self.job(clip).run_within(self.run.input.input(), area, run);
        }
        match self.area.box_and_polygons::<3>()? {
            (_, area) if area.are_set() => {
                Err(Failure::usage("polygons cut only diagrams in the plane"))
            }
            (clip, _) => self.job(clip).run::<4>(self.run.input.input(), run),
        }
    }

    fn job<const D: usize>(&self, clip: Option<[[f64; D]; 2]>) -> VoronoiJob<D> {
        VoronoiJob { build: self.run.build(), clip, output: self.run.output() }
    }
}
