//! Voronoi and power diagrams.

mod cells;
mod files;
mod lists;
mod measures;

pub use cells::{Cells, of_mesh};
use delone_io::write::DiagramCells;
pub use files::DiagramFiles;
pub use lists::{CellLists, CellMeasures, Diagram, Loops, Pieces};

use crate::area::{AreaOptions, Site};
use crate::build::BuildOptions;
use crate::failure::Failure;
use crate::input::{Dataset, Input, Needs, Values};
use crate::message::{Setting, message};
use crate::output::OutputOptions;
use crate::report::Report;
use crate::run::Run;
use crate::space::{self, Space};

#[derive(Default)]
pub struct VoronoiJob<const D: usize> {
    pub build: BuildOptions,
    /// The lowest and the highest corner of the box.
    pub clip: Option<[[f64; D]; 2]>,
    /// By default the input's periodic box, unless something clips the cells.
    pub space: Option<Space<D>>,
    /// How often each point is moved to its cell's centroid.
    pub lloyd: usize,
    /// The least border between cells that are listed as neighbors.
    pub min_face: f64,
    /// Whether files get centroids and the sizes of borders.
    pub measures: bool,
    pub output: OutputOptions,
}

/// The space, the box and the polygons within which cells are found.
type Limits<'a, const D: usize> = (Option<Space<D>>, Option<[[f64; D]; 2]>, Option<&'a Site>);

impl<const D: usize> VoronoiJob<D>
where
    Diagram<D>: DiagramCells,
{
    /// Returns the cells, with their points.
    pub fn run<const N: usize>(
        &self,
        mut input: Input<D>,
        area: AreaOptions,
        run: &mut Run,
    ) -> Result<(Vec<[f64; D]>, Cells<D>), Failure> {
        if D == 3 && area.are_set() {
            return Err(Failure::usage("polygons cut only diagrams in the plane"));
        } else if self.min_face.is_nan() || self.min_face < 0.0 {
            return Err(Failure::usage(message![Setting::MinFace, " must be 0 or more"]));
        }
        let check = |space: &Space<D>| {
            space.check((&self.build, &Default::default(), &area))?;
            space.refuse([(self.clip.is_some(), Setting::Clip)])
        };
        self.space.iter().try_for_each(check)?;
        let (files, report) = (DiagramFiles::new(&self.output, D)?, self.output.report.as_deref());
        input.list_folders(run)?;
        let steps =
            self.build.step_count().saturating_mul(self.lloyd.saturating_add(1)).min(1 << 30) + 1;
        run.begin(steps, input.paths().chain(area.paths()), files.paths(), report)?;
        let needs = Needs { attributes: files.use_attributes(), linework: false };
        let Dataset { mut points, mut values, .. } = match self.space {
            Some(Space::Sphere) => input.load_in_any_unit(needs, run),
            _ => input.load(needs, run),
        }?;
        let space =
            self.space.map_or_else(|| self.space_of(&values, &area, run), |it| Ok(Some(it)))?;
        if matches!(space, Some(Space::Sphere)) {
            values.crs = space::system_of_maps(&values, files.formats()).map(Into::into);
        }
        let (site, mut bounds) = (area.load(run)?, self.clip);
        let mut round = |points: &mut Vec<_>, moves: bool, run: &mut Run| {
            let cells =
                self.cells::<N>((points, &values), (space, bounds, site.as_ref()), moves, run)?;
            bounds = Some(cells.bounds());
            Ok::<_, Failure>(cells)
        };
        (0..self.lloyd).try_for_each(|_| round(&mut points, true, run).map(drop))?;
        let mut cells = round(&mut points, false, run)?;
        files.write((&points, &values), &mut cells, (self.min_face, self.measures), run)?;
        run.write_json(report, Report::to_json).map(|()| (points, cells))
    }

    /// The input's own box, if that repeats and nothing else bounds the cells.
    fn space_of(
        &self,
        values: &Values,
        area: &AreaOptions,
        run: &mut Run,
    ) -> Result<Option<Space<D>>, Failure> {
        let own = values.periodic_box.as_ref().filter(|_| self.clip.is_none() && !area.are_set());
        let Some(own) = own else { return Ok(None) };
        let heights = values.z.as_deref().unwrap_or_default();
        if D == 2 && heights.iter().any(|&z| z != heights[0]) {
            run.front.warn(&message![
                "the atoms are seen from above; their cells in space need ",
                Setting::Dim.at(3)
            ]);
        }
        if !own.is_periodic[..D].contains(&true) {
            run.front.warn(&message![
                "the input's box does not repeat, and is not used; ",
                Setting::Clip,
                " gives one"
            ]);
            return Ok(None);
        }
        let space = Space::Periodic { lattice: None, axes: None };
        space.check((&self.build, &Default::default(), area)).inspect_err(|_| {
            run.front.warn(&message![
                "the input has a periodic box, which ",
                Setting::Clip,
                " sets aside"
            ]);
        })?;
        Ok(Some(space))
    }

    /// If it `moves` the points to their centroids, only the box of the result is of use.
    fn cells<const N: usize>(
        &self,
        (points, values): (&mut Vec<[f64; D]>, &Values),
        (space, bounds, site): Limits<D>,
        moves: bool,
        run: &mut Run,
    ) -> Result<Cells<D>, Failure> {
        let mut cells = match space {
            None => {
                let mesh =
                    self.build.build::<D, N>(std::mem::take(points), values.weights(), run)?;
                self.build.check(run, |control| mesh.verify_with(control))?;
                let cells =
                    of_mesh(&mesh, bounds, site.map(|it| (it, values.crs.as_deref())), run)?;
                *points = mesh.into_parts().points;
                cells
            }
            Some(Space::Periodic { lattice, axes }) => cells::in_a_box(
                &space::periodic::<D, N>((points, values), (lattice, axes), run)?,
                run,
            )?,
            Some(Space::Sphere) if D == 2 => {
                let degrees = points.as_flattened().as_chunks().0;
                cells::on_the_sphere(&space::globe(degrees, values, run)?, (degrees, !moves), run)?
            }
            Some(Space::Sphere) => {
                return Err(Failure::usage(message![Setting::Sphere, " has two dimensions"]));
            }
        };
        if moves {
            cells.relax(points, run)?;
        }
        Ok(cells)
    }
}
