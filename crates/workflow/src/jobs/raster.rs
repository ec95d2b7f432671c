//! Elevation grids.

use std::path::{Path, PathBuf};

use delone::{Grid, RasterError, Triangulation2};
use delone_control::{CHUNK, Control, Phase, memory};
use delone_io::write::{GridFormat, GridView};

use crate::area::{self, AreaOptions, Site};
use crate::build::BuildOptions;
use crate::duplicates;
use crate::failure::Failure;
use crate::input::{Dataset, Input, Needs, Values};
use crate::message::{Message, Setting, message};
use crate::numbers;
use crate::output::{OutputOptions, sidecars};
use crate::plane::{self, Plane, PlaneMesh, PlaneOptions};
use crate::reference;
use crate::report::{Product, Report, Step};
use crate::run::Run;
use crate::select::{self, SelectOptions};
use crate::survey::Survey;

pub struct RasterJob {
    pub cell: f64,
    pub method: Method,
    /// Whether GeoTIFF gets heights of 32 bits.
    pub single_precision: bool,
    /// The south-western and the north-eastern corner of the box to cover.
    pub clip: Option<[[f64; 2]; 2]>,
    pub build: BuildOptions,
    pub select: SelectOptions,
    pub output: OutputOptions,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Linear,
    Natural,
}

pub struct Raster {
    pub grid: Grid,
    /// In rows from north to south; NaN where there is none.
    pub heights: Vec<f64>,
    pub crs: Option<String>,
}

/// Natural neighbors are found for this many cells at a time, to bound the memory.
const BATCH: usize = 1 << 20;

impl RasterJob {
    pub fn run(
        &self,
        mut input: Input<2>,
        options: PlaneOptions,
        area: AreaOptions,
        run: &mut Run,
    ) -> Result<Raster, Failure> {
        self.check()?;
        // The last row and column of cells may reach beyond the box.
        let beyond =
            |[low, high]: [[f64; 2]; 2]| [low, high.map(|x| (x + self.cell).min(f64::MAX))];
        let covered = self.clip.map(|it| area::of_box(beyond(it))).transpose()?;
        let (files, report) =
            (GridFiles::new(&self.output, self.single_precision)?, self.output.report.as_deref());
        input.list_folders(run)?;
        let inputs = input.paths().chain(options.paths()).chain(area.paths());
        run.begin(self.build.step_count() + 1, inputs, files.paths(), report)?;
        let site = area.load(run)?;
        let kept = site.as_ref().and_then(|site| site.area.bounds());
        let grid_over = |points: &[[f64; 2]]| {
            let corners = kept.as_ref().map_or(points, |it| it);
            let grid = self.layout((corners, corners.len()), GridView::MAX_CELLS)?;
            Ok::<_, Failure>(Grid::new(grid.south_west(), self.cell, grid.columns(), grid.rows())?)
        };
        let inputs = std::cell::Cell::new(0);
        let survey = Survey {
            build: &self.build,
            select: &self.select,
            site: site.as_ref(),
            wanted: site
                .as_ref()
                .map(|it| &it.area)
                .filter(|_| kept.is_some())
                .or(covered.as_ref()),
            needs: Needs { attributes: false, linework: true },
            prepare: &|dataset: &mut Dataset<2>, run: &mut Run| {
                require_heights(&dataset.values, run)?;
                plane::keep_triangles(dataset, run)?;
                inputs.set(dataset.points.len());
                // An absurd size is refused before any work is done. Bad points are the build's to name.
                let coordinates = dataset.points.as_flattened();
                let is_sound = !coordinates.is_empty() && coordinates.iter().all(|x| x.is_finite());
                is_sound.then(|| grid_over(&dataset.points)).transpose().map(drop)
            },
        };
        let plane = survey.mesh(input, options, run)?;
        let selection = plane.select(&self.select, &self.build, run)?;

        // Breaklines may run on far beyond the survey.
        let surveyed = &plane.points()[..inputs.get()];
        let grid = grid_over(surveyed)?;
        let heights = run.timed(Step::Raster, "filling the grid", |run| {
            let z = plane.values.z.as_deref().unwrap_or_default();
            let mut heights =
                grid.rasterize_with(plane.points(), &selection.kept.cells, z, run.control)?;
            if let Some(site) = &site {
                site.area.mask(&grid, &mut heights, run.control)?;
            }
            if self.method == Method::Natural {
                smooth(&plane, z, &grid, &mut heights, run.control)?;
            }
            Ok(heights)
        })?;
        let crs = reference::of_grid(plane.values.crs.as_deref(), plane.values.degrees);
        self.finish(
            Raster { grid, heights, crs },
            (&files, site.as_ref()),
            (surveyed, surveyed.len()),
            run,
        )
    }

    /// Writes a grid and its report, unless it is empty.
    pub(super) fn finish(
        &self,
        raster: Raster,
        (files, site): (&GridFiles, Option<&Site>),
        survey: Spread,
        run: &mut Run,
    ) -> Result<Raster, Failure> {
        let Raster { grid, ref heights, ref crs } = raster;
        let filled = heights.iter().filter(|height| !height.is_nan()).count();
        self.require_filled(filled, (&grid, site), survey, run)?;
        let range = [f64::min, f64::max].map(|pick| heights.iter().copied().fold(f64::NAN, pick));
        run.report.product = Some(Product::Grid { grid, filled, range, crs: crs.clone() });
        files.write(&raster, run)?;
        run.write_json(self.output.report.as_deref(), Report::to_json)?;
        Ok(raster)
    }

    pub(crate) fn check(&self) -> Result<(), Failure> {
        select::check_sliver_ratio(self.select.sliver_ratio)?;
        if !(self.cell > 0.0 && self.cell.is_finite()) {
            return Err(Failure::usage(message![Setting::Cell, " must be a positive number"]));
        }
        self.clip.map(area::of_box).transpose().map(drop)
    }

    pub(crate) fn require_filled(
        &self,
        filled: usize,
        (grid, site): (&Grid, Option<&Site>),
        survey: Spread,
        run: &Run,
    ) -> Result<(), Failure> {
        match site.filter(|_| grid.columns().min(grid.rows()) > 2) {
            _ if filled > 0 => Ok(()),
            Some(site) => Err(site.misses(run)),
            None => Err(run.blame(Failure::input(message![
                "no cell of the grid has its center on a triangle; try ",
                self.clip.map(|_| message!["another ", Setting::Clip, " or "]),
                fitting_cell(survey, self.clip),
            ]))),
        }
    }

    /// The grid to fill, of at `most` so many cells.
    pub(crate) fn layout(
        &self,
        survey @ (points, _): Spread,
        most: usize,
    ) -> Result<Grid, Failure> {
        let (clip, [low, high]) = (self.clip, extent(points, self.clip));
        if (0..2).any(|k| (high[k] - low[k]).is_infinite()) {
            return Err(RasterError::Extent.into());
        }
        // A box of 0.9 is 3 cells of 0.3, whichever way the quotient rounds.
        let [columns, rows] = [0, 1].map(|k| {
            let rounding = 2.0 * f64::EPSILON * low[k].abs().max(high[k].abs()) / self.cell;
            ((high[k] - low[k]) / self.cell - rounding.clamp(1e-9, 0.25)).ceil().max(1.0)
        });
        let too_large = |columns: f64, rows: f64| {
            let [cell, columns, rows] =
                [self.cell, columns, rows].map(|x| numbers::significant(x, 10));
            Failure::input(message![
                Setting::Cell.at(cell),
                format!(
                    " gives a grid of {columns} by {rows} cells, and a grid holds at most {most}; "
                ),
                fitting_cell(survey, clip),
                message![" suits these points, and ", Setting::Clip, " cuts out a tile"],
            ])
        };
        if columns * rows > most as f64 {
            return Err(too_large(columns, rows));
        }
        let (south_west, counts @ [columns, rows]) = match clip {
            Some(_) => (low, [columns as usize, rows as usize]),
            None => Grid::layout_around(points, self.cell)?,
        };
        if columns * rows > most {
            return Err(too_large(columns as f64, rows as f64));
        }
        Ok(Grid::of_any_size(south_west, self.cell, counts)?)
    }
}

/// Points that span those of a survey, and how many it has.
type Spread<'a> = (&'a [[f64; 2]], usize);

pub(crate) fn require_heights(values: &Values, run: &Run) -> Result<(), Failure> {
    if values.z.is_none() {
        let remedy = message![Setting::COLUMNS.at("X,Y,Z"), " names the heights"];
        return Err(run.blame(Failure::input(message!["the points have no z; ", remedy])));
    }
    Ok(())
}

pub struct GridFiles {
    files: Vec<(PathBuf, GridFormat)>,
    single_precision: bool,
}

impl GridFiles {
    pub fn new(output: &OutputOptions, single_precision: bool) -> Result<Self, Failure> {
        let files = output.formats(GridFormat::from_name, GridFormat::from_path, None, "asc")?;
        Ok(Self { files, single_precision })
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|file| &*file.0)
    }

    pub fn write(
        &self,
        Raster { grid, heights, crs }: &Raster,
        run: &mut Run,
    ) -> Result<(), Failure> {
        let view = GridView::new(heights, grid.columns(), grid.south_west(), grid.cell_size())?;
        let view = view.with_crs(crs.as_deref()).with_single_precision(self.single_precision);
        for (path, format) in &self.files {
            run.write(path, |out, control| view.write_under(*format, out, control))?;
            sidecars::of_grid(view.sidecars(*format, path), (path, *format), crs.as_deref(), run)?;
        }
        Ok(())
    }
}

fn extent(points: &[[f64; 2]], clip: Option<[[f64; 2]; 2]>) -> [[f64; 2]; 2] {
    clip.unwrap_or_else(|| area::around(points))
}

/// A size that gives about a cell for each point.
fn fitting_cell((points, count): Spread, clip: Option<[[f64; 2]; 2]>) -> Message {
    let [low, high] = extent(points, clip);
    let count = count.max(100) as f64;
    let [width, depth] = [0, 1].map(|k| high[k] - low[k]);
    let size = ((width / count).sqrt() * depth.sqrt()).max(width.max(depth) / count);
    Setting::Cell.at(numbers::significant(if size > 0.0 { size } else { 1.0 }, 1))
}

/// Replaces each linear height with the natural-neighbor one. The cells without a height stay so, and
/// water stays level.
fn smooth(
    plane: &Plane,
    z: &[f64],
    grid: &Grid,
    heights: &mut [f64],
    control: Control,
) -> Result<(), Failure> {
    let water = Some(plane.water()).filter(|cells| !cells.is_empty());
    let levels =
        water.map(|it| grid.rasterize_with(plane.points(), &it, z, control)).transpose()?;
    let is_dry = |cell: usize| levels.as_ref().is_none_or(|levels| levels[cell].is_nan());
    let chosen = duplicates::values_at_vertices(z, plane.substitutes.as_deref(), control)?;
    let mut z = chosen.map_or_else(|| memory::copied(z, z.len()), Ok)?;
    let dense;
    let mesh: &Triangulation2 = match &plane.mesh {
        PlaneMesh::Plain(mesh) => mesh,
        PlaneMesh::Constrained(mesh) => {
            dense = delone::Builder::new()
                .control(control)
                .triangulate(densify(mesh, &mut z, grid, control)?)?;
            &dense
        }
    };
    for (batch, heights) in heights.chunks_mut(BATCH).enumerate() {
        let mut wanted = memory::with_room(heights.len())?;
        wanted.extend(
            (0..heights.len()).filter(|&k| !heights[k].is_nan() && is_dry(batch * BATCH + k)),
        );
        let centers = control.tabulate(Phase::Rasterizing, (wanted.len(), CHUNK), |k| {
            let cell = batch * BATCH + wanted[k];
            grid.center(cell % grid.columns(), cell / grid.columns())
        })?;
        let smooth = mesh.interpolate_natural_with(&z, &centers, f64::NAN, control)?;
        let pairs = wanted.into_iter().zip(smooth).filter(|(_, height)| !height.is_nan());
        pairs.for_each(|(k, height)| heights[k] = height);
    }
    Ok(())
}

/// The vertices of `mesh`, and points a quarter of a cell apart along its segments, with `z` to match.
///
/// Natural neighbors know no segments. But an empty circle cannot pass between such points, so
/// nothing reaches across a segment by more than an eighth of a cell.
fn densify(
    mesh: &delone_meshing::Mesh,
    z: &mut Vec<f64>,
    grid: &Grid,
    control: Control,
) -> Result<Vec<[f64; 2]>, Failure> {
    let mut is_vertex = memory::zeroed(mesh.points().len())?;
    mesh.cells().as_flattened().iter().for_each(|&vertex| is_vertex[vertex as usize] = true);
    let vertices = (0..is_vertex.len()).filter(|&point| is_vertex[point]);
    let mut all = (memory::with_room(z.len())?, memory::with_room(z.len())?);
    all.extend(vertices.map(|v| (mesh.points()[v], z[v])));
    let (mut points, mut heights) = all;

    // Far from the grid, where it has no effect, the spacing grows with the distance.
    let (low, high) = (grid.south_west(), grid.north_east());
    let spacing = |at: [f64; 2]| {
        let away = [0, 1].map(|k| (low[k] - at[k]).max(at[k] - high[k]));
        grid.cell_size().max(away[0]).max(away[1]) / 4.0
    };
    for ends in mesh.segments_with_sources() {
        let ([a, b], [za, zb]) =
            (ends.map(|e| mesh.points()[e as usize]), ends.map(|e| z[e as usize]));
        let length = [0, 1].map(|k| (b[k] - a[k]).powi(2)).iter().sum::<f64>().sqrt();
        let (mut share, mut at) = (0.0, a);
        while length.is_normal() {
            share += (spacing(at) / length).max(f64::EPSILON);
            if share >= 1.0 {
                break;
            }
            at = [0, 1].map(|k| a[k] + share * (b[k] - a[k]));
            if points.len() == points.capacity() {
                control.afford(24 * points.len(), 24 * points.len())?;
                memory::reserve(&mut points, 1).and(memory::reserve(&mut heights, 1))?;
            }
            points.push(at);
            heights.push(za + share * (zb - za));
        }
    }
    *z = heights;
    Ok(points)
}
