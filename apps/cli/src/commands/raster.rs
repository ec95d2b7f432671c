//! `delone raster`.

use clap::{Args, ValueEnum};
use delone_workflow::jobs::raster::{Method, RasterJob};
use delone_workflow::{Failure, Run};

use crate::options::values::{self, Clip};
use crate::options::{PlaneArgs, RunArgs, SelectArgs};

/// An elevation grid from points with z, sampled at the center of each cell
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("outputs", |arg| arg.long_help(OUTPUTS)))]
#[command(mut_arg("ascii", |arg| arg.hide(true).conflicts_with("path")))]
#[command(mut_arg("strings", |arg| arg.hide(true).conflicts_with("path")))]
pub struct Raster {
    #[command(flatten)]
    pub run: RunArgs,

    /// The side of a cell, in the unit of x and y
    #[arg(long, value_name = "SIZE", help_heading = "Grid")]
    #[arg(value_parser = values::positive, allow_negative_numbers = true)]
    cell: f64,

    /// How heights are interpolated
    #[arg(long, default_value = "linear", help_heading = "Grid")]
    method: MethodName,

    /// The box to cover: XMIN,YMIN,XMAX,YMAX [default: the points', out to multiples of SIZE]
    #[arg(long, value_name = "BOX", allow_hyphen_values = true, help_heading = "Grid")]
    clip: Option<Clip>,

    #[command(flatten)]
    select: SelectArgs,

    #[command(flatten)]
    plane: PlaneArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    /// Flat on each triangle
    Linear,
    /// Sibson's natural neighbors: smooth between the points
    #[value(aliases = ["sibson", "natural-neighbor", "natural-neighbour"])]
    Natural,
}

const OUTPUTS: &str = "\
File to write, in the format of its extension; may be repeated; `-` is standard output

Grids: tif (GeoTIFF), asc (Esri ASCII). A shaded picture: png.";

const EXAMPLES: &str = "\
Examples:
  delone raster ground.laz --class 2 --cell 1 -o dem.tif -o dem.png
  delone raster survey.csv --crs EPSG:32632 --cell 0.5 --constraints roads.geojson -o dem.asc
  delone raster soundings.xyz --cell 10 --method natural --max-edge 200 -o depths.tif";

impl Raster {
    pub fn run(&self, run: &mut Run) -> Result<(), Failure> {
        let job = RasterJob {
            cell: self.cell,
            method: match self.method {
                MethodName::Linear => Method::Linear,
                MethodName::Natural => Method::Natural,
            },
            clip: self.clip.as_ref().map(Clip::corners).transpose()?,
            build: self.run.build(),
            select: self.select.options(),
            output: self.run.output(),
        };
        job.run(self.run.input.input(), self.plane.options(), run).map(drop)
    }
}
