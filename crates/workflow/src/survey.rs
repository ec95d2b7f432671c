//! From a job's input to its mesh in the plane, reading only the tiles that can change a site.
//!
//! The tiles near the site are meshed first. If a circle that matters there reaches another tile's
//! box, that tile is read too and all starts again. So the result is that of reading everything.

use std::path::Path;

use delone_io::read::{self, Format, Header};
use delone_terrain::internal::Reach;
use delone_terrain::{Area, Surface};

use crate::area::{self, Corners, Site};
use crate::build::BuildOptions;
use crate::failure::{Cause, Failure};
use crate::input::{self, Dataset, Input, InputFile, Needs};
use crate::plane::{Plane, PlaneOptions};
use crate::run::{Run, is_stream};
use crate::select::{Alpha, SelectOptions};
use crate::tiles;

/// The first margin, in mean distances between a tile's points, of which few may be ground.
const MARGIN: f64 = 50.0;

/// After so many tries everything is read.
const TRIES: usize = 4;

pub(crate) struct Survey<'a> {
    pub build: &'a BuildOptions,
    pub select: &'a SelectOptions,
    pub site: Option<&'a Site>,
    /// Where the result is wanted, if it depends on nothing far from there.
    pub wanted: Option<&'a Area>,
    pub needs: Needs,
    /// A job's own look at the points, before they are meshed.
    pub prepare: &'a dyn Fn(&mut Dataset<2>, &mut Run) -> Result<(), Failure>,
}

impl Survey<'_> {
    pub fn mesh(
        &self,
        mut input: Input<2>,
        mut options: PlaneOptions,
        run: &mut Run,
    ) -> Result<Plane, Failure> {
        input.share_z_from(options.breaklines.iter_mut().chain(&mut options.flatten));
        let (lakes, systems) = area::lakes(std::mem::take(&mut options.flatten), run)?;
        let is_local = !(self.select.trim_slivers
            || matches!(self.select.alpha, Some(Alpha::Auto))
            || options.refine.are_set()
            || lakes.need_ground()
            || options.paths().any(is_stream));
        let mesh = |mut dataset: Dataset<2>,
                    options: PlaneOptions,
                    extent: Option<Corners>,
                    run: &mut Run| {
            let all = extent.as_ref().map_or(&dataset.points[..], |it| it);
            self.site
                .iter()
                .try_for_each(|site| site.check(dataset.values.crs.as_deref(), all, run))?;
            systems.require(dataset.values.crs.as_deref(), run)?;
            (self.prepare)(&mut dataset, run)?;
            Plane::build(dataset, options, (&lakes, extent), self.build, run)
        };
        let wanted = self.wanted.filter(|it| is_local && it.bounds().is_some());
        if let (Input::File(file), Some(wanted)) = (&input, wanted)
            && let Some(mut tiles) = Tiles::new(file, wanted, run)?
        {
            for _ in 0..TRIES {
                let Some(dataset) = tiles.load(self.needs, run)? else { break };
                match mesh(dataset, options.clone(), Some(tiles.extent), run) {
                    Ok(plane) if tiles.suffice_for(&plane, run)? => return Ok(plane),
                    Ok(_) => {}
                    Err(failure) if failure.cause == Cause::Input => break,
                    Err(failure) => return Err(failure),
                }
            }
        }
        mesh(input.load(self.needs, run)?, options, None, run)
    }
}

struct Tiles<'a> {
    file: &'a InputFile,
    /// None for a file that must be read to know.
    headers: Vec<Option<Header>>,
    is_read: Vec<bool>,
    reach: Reach,
    /// Of all that have headers.
    extent: Corners,
}

fn around(boxes: impl Iterator<Item = Corners>) -> Corners {
    area::around(&Vec::from_iter(boxes.flatten()))
}

impl<'a> Tiles<'a> {
    /// None unless headers tell where the points are.
    fn new(file: &'a InputFile, wanted: &Area, run: &mut Run) -> Result<Option<Self>, Failure> {
        if file.more.is_empty() || file.options.columns.is_some() || file.options.weights.is_some()
        {
            return Ok(None);
        }
        // Lines may leave the box of their ends' neighbors far behind. Reading names any damage.
        let may_have_lines =
            |path: &Path| Format::from_extension(path).is_some_and(|it| it.name() == "shp");
        let header =
            |path: &Path| read::header(path).ok().flatten().filter(|_| !may_have_lines(path));
        let headers: Vec<_> =
            file.paths().map(|path| header(path).filter(|_| !is_stream(path))).collect();
        if file.paths().any(is_stream) || !headers.iter().flatten().any(|it| it.count > 0) {
            return Ok(None);
        }
        if file.crs.is_none() {
            let names: Vec<_> = file.paths().map(|path| path.display().to_string()).collect();
            let systems = names
                .iter()
                .zip(&headers)
                .filter_map(|(name, it)| Some((&**name, it.as_ref()?.crs.as_deref()?)));
            tiles::require_one_system(systems)?;
        }
        let extent = around(headers.iter().flatten().filter(|it| it.count > 0).map(|it| it.bounds));
        let reach = Reach::new(wanted, extent, run.control)?;
        let is_near = |&Header { count, bounds: bounds @ [low, high], .. }: &Header| {
            let spacing = ((high[0] - low[0]) * (high[1] - low[1]) / count as f64).sqrt();
            count == 0 || reach.meets(bounds, MARGIN * spacing)
        };
        let is_read = headers.iter().map(|it| it.as_ref().is_none_or(is_near)).collect();
        Ok(Some(Self { file, headers, is_read, reach, extent }))
    }

    /// The points of the tiles that are to be read, unless those are all, have none, or belie their
    /// headers.
    fn load(&self, needs: Needs, run: &mut Run) -> Result<Option<Dataset<2>>, Failure> {
        let read = || {
            self.file
                .paths()
                .zip(&self.headers)
                .zip(&self.is_read)
                .filter(|it| *it.1)
                .map(|it| it.0)
        };
        let (mut file, count) = (self.file.clone(), read().count());
        if count == 0 || count == self.headers.len() {
            return Ok(None);
        }
        file.set_files(read().map(|it| it.0.to_owned()).collect());
        file.options.may_be_empty = true;
        let dataset = Input::File(file).load(needs, run)?;
        run.report.source.iter_mut().for_each(|it| it.passed_over = self.headers.len() - count);
        let stated: Option<Vec<_>> = read().map(|it| it.1.as_ref().map(|it| it.bounds)).collect();
        let is_belied = stated.is_some_and(|stated| {
            let ([low, high], found) =
                (around(stated.into_iter()), input::view(&dataset.points, None).bounds());
            // Headers are rounded as the coordinates are, or a little more.
            (0..2).any(|k| {
                (low[k] - found[0][k]).max(found[1][k] - high[k]) > 1e-3 * (high[k] - low[k])
            })
        });
        Ok((!dataset.points.is_empty() && !is_belied).then_some(dataset))
    }

    /// Marks the tiles that could change `plane` where it is wanted, and says whether there are none.
    fn suffice_for(&mut self, plane: &Plane, run: &Run) -> Result<bool, Failure> {
        let unread: Vec<_> = (0..self.headers.len()).filter(|&tile| !self.is_read[tile]).collect();
        let boxes = unread.iter().filter_map(|&tile| self.headers[tile].as_ref());
        let boxes: Vec<_> = boxes
            .map(|&Header { bounds: [low, high], .. }| {
                let slack = [0, 1].map(|k| 1e-4 * (high[k] - low[k]));
                [[0, 1].map(|k| low[k] - slack[k]), [0, 1].map(|k| high[k] + slack[k])]
            })
            .collect();
        let (cells, neighbors) = plane.cells();
        let surface = Surface::trusting(plane.points(), cells, neighbors).control(run.control);
        let needed = self.reach.needs(&surface, &boxes)?;
        unread.iter().zip(&needed).for_each(|(&tile, &is_needed)| self.is_read[tile] = is_needed);
        Ok(!needed.contains(&true))
    }
}
