//! Triangles and grids of longitudes and latitudes.

use std::path::Path;

use delone::{Grid, NO_CELL};
use delone_control::{Phase, memory};
use delone_io::write::{FeatureView, Format, GridView};
use delone_io::{Attribute, ValueKind};
use delone_sphere::Globe;

use super::mesh::MeshJob;
use super::raster::{GridFiles, Method, Raster, RasterJob, require_heights};
use crate::area::AreaOptions;
use crate::failure::Failure;
use crate::input::{Dataset, Input, Needs, Values};
use crate::message::Setting;
use crate::output::{Content, FeatureFiles, MeshFiles, MeshOptions, OutputOptions};
use crate::plane::PlaneOptions;
use crate::report::{Report, Step};
use crate::run::Run;
use crate::space::{self, Space};

/// Maps get the triangles as polygons of degrees. Other formats get them in space, on the unit sphere.
pub struct GlobeFiles(FeatureFiles, MeshFiles);

impl GlobeFiles {
    pub fn new(output: &OutputOptions, options: MeshOptions) -> Result<Self, Failure> {
        let is_map =
            |format| matches!(format, Format::GeoJson | Format::Shp | Format::Svg | Format::Png);
        let [maps, meshes] = output.parted(is_map)?;
        Ok(Self(FeatureFiles::new(&maps)?, MeshFiles::new(&meshes, options, 3, 3)?))
    }

    fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.paths().chain(self.1.paths())
    }

    pub fn write(&self, globe: &Globe, dataset: Dataset<2>, run: &mut Run) -> Result<(), Failure> {
        let Dataset { points, mut values, .. } = dataset;
        if self.0.paths().next().is_some() {
            self.write_maps(globe, space::system_of_maps(&values, self.0.formats()), run)?;
        }
        let columns = [0, 1].map(|axis| Some(Vec::from_iter(points.iter().map(|it| it[axis]))));
        let columns = ["longitude", "latitude", "height"]
            .into_iter()
            .zip(columns.into_iter().chain([values.z.take()]));
        values.attributes.extend(
            columns.filter_map(|(name, all)| Some(Attribute::new(name, ValueKind::F64, all?))),
        );
        let (points, values) =
            (Vec::from_iter(globe.unit_vectors()), Values { crs: None, ..values });
        let neighbors = Some(globe.neighbors().as_flattened());
        self.1.write(
            Content { neighbors, ..Content::new(&points, &values, globe.cells().as_flattened()) },
            run,
        )
    }

    /// A triangle that the antimeridian cuts is two features.
    fn write_maps(&self, globe: &Globe, crs: Option<&str>, run: &mut Run) -> Result<(), Failure> {
        let (mut points, mut ends, mut cells) = (Vec::new(), Vec::new(), Vec::new());
        for cell in 0..globe.cells().len() as u32 {
            run.control.report(Phase::Writing, cell as usize, Some(globe.cells().len()))?;
            for ring in globe.outlines(cell) {
                memory::reserve(&mut points, ring.len())?;
                points.extend(ring);
                ends.push(points.len());
                cells.push(cell);
            }
        }
        let column = |name: &str, of: &dyn Fn(u32) -> u32| {
            Attribute::new(
                name,
                ValueKind::I32,
                cells.iter().map(|&cell| f64::from(of(cell))).collect(),
            )
        };
        let corner = |k: usize| column(["a", "b", "c"][k], &|cell| globe.cells()[cell as usize][k]);
        let (attributes, rings) = (
            [column("index", &|it| it), corner(0), corner(1), corner(2)],
            Vec::from_iter(1..=ends.len()),
        );
        self.0.write(
            &FeatureView::polygons(&points, &ends, &rings)
                .with_attributes(&attributes)
                .with_crs(crs),
            run,
        )
    }
}

/// The step that triangulates, for a job that needs triangles.
fn triangles(dataset: &Dataset<2>, run: &mut Run) -> Result<Globe, Failure> {
    let globe = space::globe(&dataset.points, &dataset.values, run)?;
    if globe.cells().is_empty() {
        return Err(run
            .blame(Failure::input("all points lie on one great circle, so there is no triangle")));
    }
    run.report.cells = globe.cells().len();
    run.report.boundary_faces =
        globe.neighbors().as_flattened().iter().filter(|&&it| it == NO_CELL).count();
    Ok(globe)
}

/// The south-west and the north-east corner of a box of degrees around the triangles of `points`. It may
/// reach past 180°.
fn extent(globe: &Globe, points: &[[f64; 2]]) -> [[f64; 2]; 2] {
    let poles = [[0.0, -90.0], [0.0, 90.0]].into_iter().filter(|&it| globe.find_cell(it).is_some());
    let poles = Vec::from_iter(poles);
    // Great circles bulge toward the poles.
    let rim = (0..).zip(globe.neighbors()).filter(|it| it.1.contains(&NO_CELL));
    let rim = rim.flat_map(|it| globe.outlines(it.0)).flatten();
    let latitudes = rim.chain(points.iter().chain(&poles).copied()).map(|it| it[1]);
    let widen = |[low, high]: [f64; 2], x: f64| [low.min(x), high.max(x)];
    let [south, north] = latitudes.fold([90.0, -90.0], widen);
    // Without a pole they span less than half a turn.
    let last = points.iter().fold(f64::MIN, |most, it| most.max(it[0]));
    let longitudes = points.iter().map(|it| it[0] + 360.0 * ((last - it[0]) / 360.0).round());
    let [west, east] = match longitudes.fold([last; 2], widen) {
        _ if !poles.is_empty() => [-180.0, 180.0],
        [west, east] if east > 270.0 => [west - 360.0, east - 360.0],
        both => both,
    };
    [[west, south], [east, north]]
}

impl MeshJob {
    pub fn on_the_sphere(&self, mut input: Input<2>, run: &mut Run) -> Result<(), Failure> {
        Space::<2>::Sphere.refuse([(self.mesh.recentre, Setting::Recentre)])?;
        let (files, report) =
            (GlobeFiles::new(&self.output, self.mesh)?, self.output.report.as_deref());
        input.list_folders(run)?;
        run.begin(2, input.paths(), files.paths(), report)?;
        let dataset = input.load_in_any_unit(Needs { attributes: true, linework: false }, run)?;
        files.write(&triangles(&dataset, run)?, dataset, run)?;
        run.write_json(report, Report::to_json)
    }
}

impl RasterJob {
    /// The grid is in degrees. By default it covers the triangles.
    pub fn on_the_sphere(
        &self,
        mut input: Input<2>,
        (plane, area): (PlaneOptions, AreaOptions),
        run: &mut Run,
    ) -> Result<Raster, Failure> {
        self.check()?;
        Space::<2>::Sphere.check((&self.build, &self.select, &area))?;
        let own = [
            (self.method != Method::Linear, Setting::Method),
            (plane.duplicates != Default::default(), Setting::Duplicates),
        ];
        Space::<2>::Sphere.refuse(plane.given().chain(own))?;
        let files = GridFiles::new(&self.output, self.single_precision)?;
        input.list_folders(run)?;
        run.begin(3, input.paths(), files.paths(), self.output.report.as_deref())?;
        let dataset = input.load_in_any_unit(Needs { attributes: false, linework: false }, run)?;
        require_heights(&dataset.values, run)?;
        let (globe, count) = (triangles(&dataset, run)?, dataset.points.len());
        let corners = extent(&globe, &dataset.points);
        let spread = (&corners[..], count);
        let grid = self.layout(spread, GridView::MAX_CELLS)?;
        let grid = Grid::new(grid.south_west(), self.cell, grid.columns(), grid.rows())?;
        let heights = run.timed(Step::Raster, "filling the grid", |run| {
            let z = dataset.values.z.as_deref().unwrap_or_default();
            let mut heights = memory::with_room(grid.columns() * grid.rows())?;
            for row in 0..grid.rows() {
                run.control.report(Phase::Rasterizing, row, Some(grid.rows()))?;
                let centers =
                    Vec::from_iter((0..grid.columns()).map(|column| grid.center(column, row)));
                heights.extend(globe.interpolate(z, &centers, run.control.progress(&|_| ()))?);
            }
            Ok(heights)
        })?;
        let crs = dataset.values.crs.clone().or(Some("EPSG:4326".into()));
        self.finish(Raster { grid, heights, crs }, (&files, None), spread, run)
    }
}
