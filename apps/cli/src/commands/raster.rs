//! `delone raster`.

use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, ValueEnum};
use delone::{Grid, RasterError, Triangulation2};
use delone_io::write::{GridFormat, GridView, MeshView};
use rayon::prelude::*;

use crate::clip::Clip;
use crate::console::Console;
use crate::failure::Failure;
use crate::pipeline::{Product, Run, RunArgs, SelectArgs};
use crate::planar::{Kind, Planar, PlanarArgs, RefineArgs};
use crate::{human, output};

/// An elevation grid from points with z, sampled at the center of each cell
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("outputs", |arg| arg.long_help(OUTPUTS)))]
#[command(mut_arg("ascii", |arg| arg.hide(true).conflicts_with("path")))]
pub struct Raster {
    #[command(flatten)]
    run: RunArgs,

    /// The side of a cell, in the unit of x and y
    #[arg(long, value_name = "SIZE", help_heading = "Grid")]
    #[arg(value_parser = human::parse_positive, allow_negative_numbers = true)]
    cell: f64,

    /// How heights are interpolated
    #[arg(long, default_value = "linear", help_heading = "Grid")]
    method: Method,

    /// The box to cover: XMIN,YMIN,XMAX,YMAX [default: the points', out to multiples of SIZE]
    #[arg(long, value_name = "BOX", allow_hyphen_values = true, help_heading = "Grid")]
    clip: Option<Clip>,

    #[command(flatten)]
    select: SelectArgs,

    #[command(flatten)]
    planar: PlanarArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Method {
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

/// Natural neighbors are found for this many cells at a time, to bound the memory.
const BATCH: usize = 1 << 20;

impl Raster {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let clip = self.clip.as_ref().map(Clip::corners::<2>).transpose()?;
        let files: Vec<(PathBuf, GridFormat)> =
            self.run.output.formats(GridFormat::from_name, GridFormat::from_path, None, "asc")?;
        let paths = files.iter().map(|file| &*file.0);
        let mut run = Run::start(&self.run, 2, paths, &self.planar.constraints, console)?;
        let (points, values) = run.read(|input| input.geometry(false))?;
        if values.z.is_none() {
            return Err(run.refusal("the points have no z; --columns X,Y,Z names the heights"));
        }
        // An absurd size is refused before any work is done.
        self.grid(&points, clip)?;
        let planar =
            Planar::build(&mut run, &self.planar, &RefineArgs::default(), (points, values))?;
        let selection = planar.select(&mut run, &self.select)?;

        let (start, grid) = (Instant::now(), self.grid(planar.points(), clip)?);
        let z = planar.values.z.as_deref().unwrap_or_default();
        let mut heights =
            grid.rasterize(planar.points(), selection.cells(), z).map_err(Failure::new)?;
        if self.method == Method::Natural {
            smooth(&planar, z, &grid, &mut heights)?;
        }
        run.report.seconds.product = Some(("raster", start.elapsed()));
        let filled = heights.par_iter().filter(|height| !height.is_nan()).count();
        if filled == 0 {
            let remedy = if clip.is_some() { "another --clip or " } else { "" };
            return Err(run.refusal(format_args!(
                "no cell of the grid has its center on a triangle; try {remedy}--cell {}",
                fitting_cell(planar.points(), clip)
            )));
        }
        let range = [f64::min, f64::max].map(|pick| heights.iter().copied().fold(f64::NAN, pick));
        let crs = planar.values.crs.as_deref();
        run.report.product =
            Some(Product::Grid { grid, filled, range, crs: crs.map(str::to_owned) });

        let view =
            GridView::new(&heights, grid.columns(), grid.south_west(), self.cell)?.with_crs(crs);
        for (path, format) in &files {
            run.write(path, |out| view.write(*format, out))?;
            let sidecars = view.sidecars(*format, path);
            if let Some(crs) = crs.filter(|_| *format == GridFormat::Asc && sidecars.is_empty()) {
                console
                    .note(format_args!("ASC has no place for a code such as {crs}; .tif keeps it"));
            }
            for (sidecar, text) in sidecars {
                if output::has_room_beside(path) {
                    run.write(&sidecar, |out| Ok(out.write_all(text.as_bytes())?))?;
                    run.report.outputs.push(output::name_of(&sidecar));
                }
            }
        }
        run.finish()
    }

    fn grid(&self, points: &[[f64; 2]], clip: Option<[[f64; 2]; 2]>) -> Result<Grid, Failure> {
        let [low, high] = extent(points, clip);
        if (0..2).any(|k| (high[k] - low[k]).is_infinite()) {
            return Err(Failure::new(RasterError::Extent));
        }
        // A box of 0.9 is 3 cells of 0.3, whichever way the quotient rounds.
        let [columns, rows] =
            [0, 1].map(|k| ((high[k] - low[k]) / self.cell - 1e-9).ceil().max(1.0));
        let too_large = |columns: f64, rows: f64| {
            let [cell, columns, rows] =
                [self.cell, columns, rows].map(|x| human::significant(x, 10));
            Failure::new(format!(
                "--cell {cell} gives a grid of {columns} by {rows} cells, and a grid holds at most {}; \
                 --cell {} suits these points, and --clip cuts out a tile",
                GridView::MAX_CELLS,
                fitting_cell(points, clip)
            ))
        };
        if columns * rows > GridView::MAX_CELLS as f64 {
            return Err(too_large(columns, rows));
        }
        let grid = match clip {
            Some(_) => Grid::new(low, self.cell, columns as usize, rows as usize),
            None => Grid::covering(points, self.cell),
        };
        match grid {
            Ok(grid) if grid.columns() * grid.rows() > GridView::MAX_CELLS => {
                Err(too_large(grid.columns() as f64, grid.rows() as f64))
            }
            other => other.map_err(Failure::new),
        }
    }
}

fn extent(points: &[[f64; 2]], clip: Option<[[f64; 2]; 2]>) -> [[f64; 2]; 2] {
    clip.unwrap_or_else(|| MeshView::planar(points, None).bounds().map(|[x, y, _]| [x, y]))
}

/// A size that gives about a cell for each point.
fn fitting_cell(points: &[[f64; 2]], clip: Option<[[f64; 2]; 2]>) -> String {
    let [low, high] = extent(points, clip);
    let count = points.len().max(100) as f64;
    let [width, depth] = [0, 1].map(|k| high[k] - low[k]);
    let size = ((width / count).sqrt() * depth.sqrt()).max(width.max(depth) / count);
    human::significant(if size > 0.0 { size } else { 1.0 }, 1)
}

/// Replaces each linear height with the natural-neighbor one. The cells without a height stay so.
fn smooth(planar: &Planar, z: &[f64], grid: &Grid, heights: &mut [f64]) -> Result<(), Failure> {
    let mut z = match &planar.substitutes {
        Some(substitutes) => substitutes.iter().map(|&point| z[point as usize]).collect(),
        None => z.to_vec(),
    };
    let dense;
    let mesh: &Triangulation2 = match &planar.mesh {
        Kind::Free(mesh) => mesh,
        Kind::Held(held) => {
            let points = densify(&held.mesh, &mut z, grid);
            dense = delone::triangulate(points).map_err(Failure::new)?;
            &dense
        }
    };
    for (batch, heights) in heights.chunks_mut(BATCH).enumerate() {
        let wanted: Vec<usize> = (0..heights.len()).filter(|&k| !heights[k].is_nan()).collect();
        let center = |cell: usize| grid.center(cell % grid.columns(), cell / grid.columns());
        let centers: Vec<_> = wanted.par_iter().map(|k| center(batch * BATCH + k)).collect();
        let smooth = mesh.interpolate_natural(&z, &centers, f64::NAN).map_err(Failure::new)?;
        let pairs = wanted.into_iter().zip(smooth).filter(|(_, height)| !height.is_nan());
        pairs.for_each(|(k, height)| heights[k] = height);
    }
    Ok(())
}

/// The vertices of `mesh`, and points a quarter of a cell apart along its segments, with `z` to match.
///
/// Natural neighbors know no segments. But an empty circle cannot pass between such points, so
/// nothing reaches across a segment by more than an eighth of a cell.
fn densify(mesh: &delone_meshing::Mesh, z: &mut Vec<f64>, grid: &Grid) -> Vec<[f64; 2]> {
    let mut is_vertex = vec![false; mesh.points().len()];
    mesh.cells().as_flattened().iter().for_each(|&vertex| is_vertex[vertex as usize] = true);
    let vertices = (0..is_vertex.len()).filter(|&point| is_vertex[point]);
    let (mut points, mut heights): (Vec<_>, Vec<_>) =
        vertices.map(|v| (mesh.points()[v], z[v])).unzip();

    // Far from the grid, where it has no effect, the spacing grows with the distance.
    let (low, high) = (grid.south_west(), grid.north_east());
    let spacing = |at: [f64; 2]| {
        let away = [0, 1].map(|k| (low[k] - at[k]).max(at[k] - high[k]));
        grid.cell_size().max(away[0]).max(away[1]) / 4.0
    };
    for (ends, sources) in mesh.segments().iter().zip(mesh.segment_sources()) {
        let ([a, b], [za, zb]) =
            (ends.map(|e| mesh.points()[e as usize]), ends.map(|e| z[e as usize]));
        let length = [0, 1].map(|k| (b[k] - a[k]).powi(2)).iter().sum::<f64>().sqrt();
        let (mut share, mut at) = (0.0, a);
        while !sources.is_empty() && length.is_normal() {
            share += (spacing(at) / length).max(f64::EPSILON);
            if share >= 1.0 {
                break;
            }
            at = [0, 1].map(|k| a[k] + share * (b[k] - a[k]));
            points.push(at);
            heights.push(za + share * (zb - za));
        }
    }
    *z = heights;
    points
}
