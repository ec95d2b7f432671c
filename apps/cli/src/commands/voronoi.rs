//! `delone voronoi`.

use clap::{Args, value_parser};
use delone_io::write::DiagramCells;
use delone_workflow::jobs::voronoi::{Diagram, VoronoiJob};
use delone_workflow::{Failure, Run};

use crate::options::{AreaArgs, RunArgs, SpaceArgs, values};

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

    /// Move each point to its cell's centroid, N times
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Diagram")]
    lloyd: usize,

    /// Do not list as neighbors the cells that share less than this length or area
    #[arg(long, value_name = "A", default_value_t = 0.0, help_heading = "Diagram")]
    #[arg(value_parser = values::length, allow_negative_numbers = true)]
    min_face: f64,

    /// Write each cell's centroid, and the length or area that it shares with each neighbor
    #[arg(long, help_heading = "Diagram")]
    measures: bool,

    #[command(flatten)]
    space: SpaceArgs,
}

const CLIP: &str = "\
The box, XMIN,YMIN,XMAX,YMAX or XMIN,YMIN,ZMIN,XMAX,YMAX,ZMAX; or in 2D a file of polygons

The default is a box around the points.";

const OUTPUTS: &str = "\
File to write, in the format of its extension; may be repeated; `-` is standard output

Cells: geojson and shp (2D), vtu, obj. A table of their measures: csv. Pictures: svg, png.";

const EXAMPLES: &str = "\
Examples:
  delone voronoi shops.csv -o catchments.geojson -o catchments.svg
  delone voronoi shops.csv --clip county.shp --erase lakes.geojson -o catchments.shp
  delone voronoi points.txt --clip 0,0,1,1 --lloyd 20 -o cells.png
  delone voronoi airports.csv --sphere -o catchments.geojson
  delone voronoi melt.lammpstrj --dim 3 --min-face 0.01 -o cells.csv
  delone voronoi atoms.csv --dim 3 --weights radius2 --clip -5,-5,-5,5,5,5 -o grains.vtu";

impl Voronoi {
    pub fn run(&self, run: &mut Run) -> Result<(), Failure> {
        if self.dim == 2 { self.run_in::<2, 3>(run) } else { self.run_in::<3, 4>(run) }
    }

    fn run_in<const D: usize, const N: usize>(&self, run: &mut Run) -> Result<(), Failure>
    where
        Diagram<D>: DiagramCells,
    {
        let Self { lloyd, min_face, measures, .. } = *self;
        let (clip, area) = self.area.box_and_polygons()?;
        let (build, space, output) = (self.run.build(), self.space.space()?, self.run.output());
        let job = VoronoiJob::<D> { build, clip, space, lloyd, min_face, measures, output };
        job.run::<N>(self.run.input.input(), area, run).map(drop)
    }
}
