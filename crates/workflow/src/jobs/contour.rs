//! Contour lines, and the bands between them.

use delone_io::write::FeatureView;
use delone_io::{Attribute, ValueKind};

use super::raster::require_heights;
use crate::area::AreaOptions;
use crate::build::BuildOptions;
use crate::failure::Failure;
use crate::input::{Dataset, Input, Needs};
use crate::message::{Setting, message};
use crate::numbers;
use crate::output::{FeatureFiles, OutputOptions};
use crate::plane::{self, PlaneOptions};
use crate::report::{Product, Report, Step};
use crate::run::Run;
use crate::select::{self, SelectOptions};
use crate::survey::Survey;
use crate::tin::Tin;

pub struct ContourJob {
    pub interval: f64,
    /// A level, from which the others follow.
    pub base: f64,
    /// Polygons between the levels, in place of lines.
    pub bands: bool,
    pub simplify: Option<f64>,
    pub build: BuildOptions,
    pub select: SelectOptions,
    pub output: OutputOptions,
}

/// Lines or polygons, in the arrays that a writer takes.
#[derive(Default)]
pub struct Features {
    pub points: Vec<[f64; 2]>,
    /// Of each line or ring.
    pub ends: Vec<usize>,
    /// Of each polygon among the rings. None for lines.
    pub polygon_ends: Option<Vec<usize>>,
    /// The level of each line; or those below and above each polygon.
    pub levels: Vec<Vec<f64>>,
    pub crs: Option<String>,
}

impl Features {
    pub fn write(&self, files: &FeatureFiles, run: &mut Run) -> Result<(), Failure> {
        self.view(|view| files.write(view, run))
    }

    pub(crate) fn view<T>(&self, visit: impl FnOnce(&FeatureView) -> T) -> T {
        let named = self.levels.iter().zip(["elevation", "upper"]);
        let attributes: Vec<_> =
            named.map(|(all, name)| Attribute::new(name, ValueKind::F64, all.clone())).collect();
        let view = match &self.polygon_ends {
            Some(polygon_ends) => FeatureView::polygons(&self.points, &self.ends, polygon_ends),
            None => FeatureView::lines(&self.points, &self.ends),
        };
        visit(&view.with_attributes(&attributes).with_crs(self.crs.as_deref()))
    }
}

impl ContourJob {
    pub fn run(
        &self,
        mut input: Input<2>,
        options: PlaneOptions,
        area: AreaOptions,
        run: &mut Run,
    ) -> Result<Features, Failure> {
        self.check()?;
        let (files, report) = (FeatureFiles::new(&self.output)?, self.output.report.as_deref());
        input.list_folders(run)?;
        let inputs = input.paths().chain(options.paths()).chain(area.paths());
        run.begin(self.build.step_count() + 1, inputs, files.paths(), report)?;
        let site = area.load(run)?;
        let survey = Survey {
            build: &self.build,
            select: &self.select,
            site: site.as_ref(),
            wanted: site.as_ref().map(|it| &it.area).filter(|_| self.simplify.is_none()),
            needs: Needs { attributes: false, linework: true },
            prepare: &|dataset: &mut Dataset<2>, run: &mut Run| {
                require_heights(&dataset.values, run)?;
                plane::keep_triangles(dataset, run)
            },
        };
        let plane = survey.mesh(input, options, run)?;
        let selection = plane.select(&self.select, &self.build, run)?;
        let tin = Tin::new(&plane, selection, (self.simplify, site.as_ref()), run)?;
        let features =
            run.timed(Step::Contour, "tracing the contours", |run| self.trace(&tin, run))?;
        features.write(&files, run)?;
        run.write_json(report, Report::to_json)?;
        Ok(features)
    }

    pub(crate) fn check(&self) -> Result<(), Failure> {
        if !(self.interval > 0.0 && self.interval.is_finite() && self.base.is_finite()) {
            let rule = " must be a positive number, and the base finite";
            return Err(Failure::usage(message![Setting::Interval, rule]));
        }
        select::check_sliver_ratio(self.select.sliver_ratio)
    }

    fn trace(&self, tin: &Tin, run: &mut Run) -> Result<Features, Failure> {
        let (z, surface) = (tin.values.z.as_deref().unwrap_or_default(), tin.surface(run));
        let heights = tin.cells.as_flattened().iter().map(|&corner| z[corner as usize]);
        let range =
            heights.fold([f64::MAX, f64::MIN], |[low, high], it| [low.min(it), high.max(it)]);
        let levels =
            delone_terrain::levels(&range, self.interval, self.base).map_err(|it| run.blame(it))?;
        let mut features = Features { crs: tin.values.crs.clone(), ..Features::default() };
        if self.bands {
            let bands = surface.bands(z, &levels).map_err(|it| run.blame(it))?;
            features.levels =
                Vec::from([0, 1].map(|end| bands.polygons().map(|it| it.0[end]).collect()));
            let polygon_ends;
            (features.points, features.ends, polygon_ends) = bands.into_arrays();
            features.polygon_ends = Some(polygon_ends);
        } else {
            let contours = surface.contours(z, &levels).map_err(|it| run.blame(it))?;
            features.levels = vec![contours.lines().map(|it| it.0).collect()];
            (features.points, features.ends) = contours.into_arrays();
        }
        self.report((features.levels[0].len(), features.points.len()), range, run);
        Ok(features)
    }

    /// Of so many features and points, on ground of this `range`.
    pub(crate) fn report(&self, (count, points): (usize, usize), range: [f64; 2], run: &mut Run) {
        if count == 0 {
            let [low, high] = range.map(|it| numbers::significant(it, 6));
            let fact = format!(
                "there is no contour: the ground is from {low} to {high}, and crosses no level of "
            );
            run.front.warn(&message![fact, Setting::Interval.at(numbers::exact(self.interval))]);
        }
        run.report.product =
            Some(Product::Contours { features: count, are_bands: self.bands, points, range });
    }
}
