//! `delone raster`.

use clap::{Args, ValueEnum};
use delone_workflow::jobs::raster::{Method, RasterJob};
use delone_workflow::out_of_core::OutOfCore;
use delone_workflow::{Failure, Run};

use crate::options::{AreaArgs, PlaneArgs, RunArgs, SelectArgs, TileArgs, values};

/// An elevation grid from points with z, or from a mesh, sampled at the center of each cell
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("outputs", |arg| arg.long_help(OUTPUTS)))]
#[command(mut_arg("ascii", |arg| arg.hide(true).conflicts_with("path")))]
#[command(mut_arg("strings", |arg| arg.hide(true).conflicts_with("path")))]
#[command(mut_arg("clip", |arg| arg.long_help(CLIP)))]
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

    /// Write GeoTIFF with heights of 32 bits, at about a third of the size
    #[arg(long, help_heading = "Grid")]
    float32: bool,

    /// The points and the grid are in degrees, and heights are interpolated along the globe
    #[arg(long, conflicts_with = "out_of_core", help_heading = "Grid")]
    sphere: bool,

    #[command(flatten)]
    area: AreaArgs,

    #[command(flatten)]
    select: SelectArgs,

    #[command(flatten)]
    plane: PlaneArgs,

    #[command(flatten)]
    pub tiles: TileArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    /// Flat on each triangle
    Linear,
    /// Sibson's natural neighbors: smooth between the points
    #[value(aliases = ["sibson", "natural-neighbor", "natural-neighbour"])]
    Natural,
}

const CLIP: &str = "\
The box to cover, XMIN,YMIN,XMAX,YMAX; or a file of polygons, outside which cells stay empty

Without a box, the grid covers the polygons, or else the points, out to multiples of SIZE.";

const OUTPUTS: &str = "\
File to write, in the format of its extension; may be repeated; `-` is standard output

Grids: tif (GeoTIFF), asc (Esri ASCII). A shaded picture: png.";

const EXAMPLES: &str = "\
Examples:
  delone raster ground.laz --class 2 --cell 1 -o dem.tif -o dem.png
  delone raster tiles/ --class 2 --clip site.shp --flatten lakes.geojson --cell 0.5 -o dem.tif
  delone raster survey.csv --crs EPSG:32632 --cell 0.5 --constraints roads.geojson -o dem.asc
  delone raster soundings.xyz --cell 10 --method natural --max-edge 200 -o depths.tif";

impl Raster {
    pub fn run(&self, run: &mut Run) -> Result<(), Failure> {
        let (clip, area) = self.area.box_and_polygons()?;
        let job = RasterJob {
            cell: self.cell,
            method: match self.method {
                MethodName::Linear => Method::Linear,
                MethodName::Natural => Method::Natural,
            },
            single_precision: self.float32,
            clip,
            build: self.run.build(),
            select: self.select.options(),
            output: self.run.output(),
        };
        let (input, plane) = (&self.run.input, self.plane.options());
        match self.tiles.options(&self.run) {
            Some(tiles) => tiles.raster(&job, input.file(), (plane, area), run),
            None if self.sphere => job.on_the_sphere(input.input(), (plane, area), run).map(drop),
            None => job.run(input.input(), plane, area, run).map(drop).map_err(OutOfCore::suggest),
        }
    }
}
