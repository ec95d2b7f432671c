//! The convex hull, or a concave outline.

use delone::{Control, Hull, HullError};
use delone_control::memory;
use delone_io::write::{FeatureView, Format};

use crate::failure::Failure;
use crate::input::{Dataset, Input, Needs, Values};
use crate::output::{Content, FeatureFiles, MeshFiles, MeshOptions, OutputOptions};
use crate::report::{Product, Report, Step};
use crate::run::{Run, is_stream};

#[derive(Default)]
pub struct HullJob {
    /// The length above which the edges of an outline give way.
    pub concave: Option<f64>,
    pub output: OutputOptions,
}

impl HullJob {
    pub fn in_plane(&self, input: Input<2>, run: &mut Run) -> Result<Hull<2>, Failure> {
        self.run(input, run, |points, control| match self.concave {
            Some(length) => Hull::concave_with(points, length, control),
            None => Hull::convex_with(points, control),
        })
    }

    pub fn in_space(&self, input: Input<3>, run: &mut Run) -> Result<Hull<3>, Failure> {
        if self.concave.is_some() {
            return Err(Failure::usage("a concave outline is only for points in the plane"));
        }
        self.run(input, run, Hull::convex_with)
    }

    fn run<const D: usize>(
        &self,
        mut input: Input<D>,
        run: &mut Run,
        find: impl FnOnce(&[[f64; D]], Control) -> Result<Hull<D>, HullError>,
    ) -> Result<Hull<D>, Failure> {
        let (files, report) = (HullFiles::new(&self.output, D)?, &self.output.report);
        input.list_folders(run)?;
        run.begin(
            2,
            input.paths(),
            files.faces.paths().chain(files.polygon.paths()),
            report.as_deref(),
        )?;
        let needs = Needs { attributes: files.faces.use_point_attributes(), linework: false };
        let Dataset { points, values, .. } = input.load(needs, run)?;
        let hull = run.timed(Step::Build, &format!("wrapping {} points", points.len()), |run| {
            find(&points, run.control).map_err(|error| run.blame(Failure::of(&error, error.stop())))
        })?;
        run.report.dimension = D;
        run.report.vertices = hull.vertices().len();
        run.report.boundary_faces = hull.faces().len();
        run.report.product =
            Some(Product::Hull { size: hull.scaled_measure(), boundary: hull.boundary_measure() });
        files.write(&points, &values, hull.faces(), run)?;
        run.write_json(report.as_deref(), Report::to_json)?;
        Ok(hull)
    }
}

/// A map gets an outline as one polygon. Any other file gets the faces, over just their points.
pub struct HullFiles {
    faces: MeshFiles,
    polygon: FeatureFiles,
}

impl HullFiles {
    pub fn new(output: &OutputOptions, dimension: usize) -> Result<Self, Failure> {
        let is_map = |format| dimension == 2 && matches!(format, Format::GeoJson | Format::Shp);
        let [polygon, faces] = output.parted(is_map)?;
        let options = MeshOptions { boundary: true, ..MeshOptions::default() };
        let faces = MeshFiles::new(&faces, options, dimension, dimension)?;
        Ok(Self { faces, polygon: FeatureFiles::new(&polygon)? })
    }

    /// Edges must be in order.
    pub fn write<const D: usize>(
        &self,
        points: &[[f64; D]],
        values: &Values,
        faces: &[[u32; D]],
        run: &mut Run,
    ) -> Result<(), Failure> {
        let write_faces = |run: &mut Run| {
            if self.faces.paths().next().is_none() {
                return Ok(());
            }
            // The writer keeps those of the removed points that a face uses.
            let mut removed = memory::with_room(points.len())?;
            removed.extend(0..points.len() as u32);
            let content = Content::new(points, values, faces.as_flattened());
            self.faces.write(Content { removed: &removed, ..content }, run)
        };
        let write_polygon = |run: &mut Run| {
            if self.polygon.paths().next().is_none() {
                return Ok(());
            }
            let corners = faces.iter().filter_map(|edge| points.get(edge[0] as usize));
            let ring: Vec<_> = corners.map(|at| [at[0], at[1]]).collect();
            let ends = [ring.len()];
            let polygon = FeatureView::polygons(&ring, &ends, &[1]);
            self.polygon.write(&polygon.with_crs(values.crs.as_deref()), run)
        };
        // What has gone to a stream cannot be taken back if a file then fails.
        match self.faces.paths().any(is_stream) {
            true => write_polygon(run).and_then(|()| write_faces(run)),
            false => write_faces(run).and_then(|()| write_polygon(run)),
        }
    }
}
