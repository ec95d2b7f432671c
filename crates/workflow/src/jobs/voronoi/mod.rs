//! Voronoi and power diagrams.

mod lists;

use std::path::PathBuf;

use delone::internal::Scaled;
use delone::{NO_POINT, Triangulation};
use delone_io::write::{DiagramCells, DiagramView, Format, Options, Shape};
pub use lists::{CellLists, Diagram, Loops, Pieces};
use rustc_hash::FxHashSet;

use crate::area::{AreaOptions, Site};
use crate::build::BuildOptions;
use crate::failure::Failure;
use crate::input::{self, Dataset, Input, Needs, Values};
use crate::output::{OutputOptions, advice, sidecars, with_companions};
use crate::reference;
use crate::report::{Product, Report, Step};
use crate::run::Run;

pub struct VoronoiJob<const D: usize> {
    pub build: BuildOptions,
    /// The lowest and the highest corner of the box.
    pub clip: Option<[[f64; D]; 2]>,
    pub output: OutputOptions,
}

impl<const D: usize> VoronoiJob<D>
where
    Diagram<D>: DiagramCells,
{
    pub fn run<const N: usize>(&self, mut input: Input<D>, run: &mut Run) -> Result<(), Failure> {
        let files = self.begin(&mut input, &AreaOptions::default(), run)?;
        let (mesh, values) = self.mesh::<N>(input, &files, run)?;
        let diagram = trace(&mesh, self.clip, run)?;
        files.write((mesh.points(), &values), diagram.0.vertices(), &diagram, run)?;
        run.write_json(self.output.report.as_deref(), Report::to_json)
    }

    fn begin(
        &self,
        input: &mut Input<D>,
        area: &AreaOptions,
        run: &mut Run,
    ) -> Result<DiagramFiles, Failure> {
        let (files, report) = (DiagramFiles::new(&self.output, D)?, self.output.report.as_deref());
        let paths = files.files.iter().map(|file| &*file.0);
        input.list_folders(run)?;
        run.begin(self.build.step_count() + 1, input.paths().chain(area.paths()), paths, report)?;
        Ok(files)
    }

    fn mesh<const N: usize>(
        &self,
        input: Input<D>,
        files: &DiagramFiles,
        run: &mut Run,
    ) -> Result<(Triangulation<D, N>, Values), Failure> {
        let attributes = files
            .files
            .iter()
            .any(|file| matches!(file.1, Format::GeoJson | Format::Shp | Format::Vtu));
        let Dataset { points, values, .. } =
            input.load(Needs { attributes, linework: false }, run)?;
        let mesh = self.build.build::<D, N>(points, values.weights(), run)?;
        self.build.check(run, |control| mesh.verify_with(control))?;
        Ok((mesh, values))
    }
}

impl VoronoiJob<2> {
    /// [`run`](Self::run), with the cells cut to an `area`.
    pub fn run_within(
        &self,
        mut input: Input<2>,
        area: AreaOptions,
        run: &mut Run,
    ) -> Result<(), Failure> {
        if !area.are_set() {
            return self.run::<3>(input, run);
        }
        let files = self.begin(&mut input, &area, run)?;
        let site = area.load(run)?.expect("there are options");
        let (mesh, values) = self.mesh::<3>(input, &files, run)?;
        let cut = clip(&mesh, self.clip, (&site, values.crs.as_deref()), run)?;
        files.write((mesh.points(), &values), &cut.vertices, &cut.cells, run)?;
        run.write_json(self.output.report.as_deref(), Report::to_json)
    }
}

/// A diagram that polygons have cut.
pub struct Clipped {
    pub bounds: [[f64; 2]; 2],
    pub vertices: Vec<[f64; 2]>,
    pub cells: CellLists,
}

/// The step that finds the cells within a `site`, which must be in the points' system. By default
/// the box is the site's.
pub fn clip(
    mesh: &Triangulation<2, 3>,
    bounds: Option<[[f64; 2]; 2]>,
    (site, crs): (&Site, Option<&str>),
    run: &mut Run,
) -> Result<Clipped, Failure> {
    site.check(crs, mesh.points(), run)?;
    let Diagram(diagram) = trace(mesh, bounds.or(site.area.bounds()), run)?;
    let cut =
        run.timed(Step::Cut, "cutting", |run| Ok(site.area.clip(&diagram, run.control)?))?;
    run.control.afford(0, 64 * diagram.cells().len() + 64 * cut.vertices().len())?;
    let (mut cells, mut pieces, mut sides) =
        (CellLists::new(), Pieces::default(), FxHashSet::default());
    for point in 0..mesh.points().len() as u32 {
        run.control.check()?;
        let cell = cut.cell(point).filter(|cell| cell.rings().next().is_some());
        cells.measures.push(cell.as_ref().map_or(0.0, |cell| cell.measure()));
        if let Some(cell) = cell {
            // A cell with nothing across would count as empty.
            cells
                .across
                .extend(Some(cell.neighbors()).filter(|it| !it.is_empty()).unwrap_or(&[NO_POINT]));
            cell.tiles().for_each(|tile| pieces.tiles.push(tile));
            for (ring, is_hole) in cell.rings() {
                pieces.rings.push(ring);
                pieces.are_holes.push(is_hole);
                sides.extend(ring.iter().copied().zip(ring.iter().copied().cycle().skip(1)));
            }
        }
        cells.cell_starts.push(cells.across.len());
        pieces.tiles.end_cell();
        pieces.rings.end_cell();
    }
    let report = &mut run.report;
    report.cells = cells.cell_starts.windows(2).filter(|at| at[0] < at[1]).count();
    report.boundary_faces =
        sides.iter().filter(|&&(from, to)| !sides.contains(&(to, from))).count();
    if let Some(Product::Diagram { vertices, size, .. }) = &mut report.product {
        let fraction = cells.measures.iter().sum();
        (*vertices, *size) = (cut.vertices().len(), Scaled { fraction, exponent: 0 });
    }
    if report.cells == 0 {
        return Err(site.misses(run));
    }
    cells.pieces = Some(pieces);
    Ok(Clipped { bounds: diagram.bounds(), vertices: cut.vertices().to_vec(), cells })
}

/// The step that finds the cells.
pub fn trace<const D: usize, const N: usize>(
    mesh: &Triangulation<D, N>,
    clip: Option<[[f64; D]; 2]>,
    run: &mut Run,
) -> Result<Diagram<D>, Failure> {
    let diagram = run.timed(Step::Voronoi, "tracing the cells", |run| {
        mesh.voronoi_with(clip, run.control).map_err(|error| run.blame(error))
    })?;
    let (report, mut size) = (&mut run.report, 0.0_f64);
    for cell in diagram.cells().filter(|cell| !cell.is_empty()) {
        report.cells += 1;
        report.boundary_faces += cell.across().iter().filter(|&&other| other == NO_POINT).count();
        size += cell.measure();
    }
    // The cells fill the box, whose size need not be a double.
    let size = match size.is_normal() {
        true => Scaled { fraction: size, exponent: 0 },
        false => Scaled::of_box(diagram.bounds()),
    };
    let clip = diagram.bounds().as_flattened().to_vec();
    report.product = Some(Product::Diagram { clip, vertices: diagram.vertices().len(), size });
    Ok(Diagram(diagram))
}

pub struct DiagramFiles {
    files: Vec<(PathBuf, Format)>,
    encoding: Options,
}

impl DiagramFiles {
    pub fn new(output: &OutputOptions, dimension: usize) -> Result<Self, Failure> {
        let asked = output.formats(Format::from_name, Format::from_path, None, "obj")?;
        let check = |format| DiagramView::check_format(format, dimension);
        let files = with_companions(asked, Shape::Points, check)?;
        Ok(Self { files, encoding: output.encoding() })
    }

    pub fn write<const D: usize>(
        &self,
        (sites, values): (&[[f64; D]], &Values),
        vertices: &[[f64; D]],
        cells: &dyn DiagramCells,
        run: &mut Run,
    ) -> Result<(), Failure> {
        if self.files.is_empty() {
            return Ok(());
        }
        let diagram = DiagramView::new_under(
            values.on(sites),
            input::view(vertices, None),
            cells,
            run.control,
        )?;
        let formats: Vec<Format> = self.files.iter().map(|file| file.1).collect();
        reference::on_meshes(&formats, values.crs.as_deref(), false, run.front);
        for &format in &formats {
            advice::on_texts(format, &values.on(sites), self.encoding, run.front);
        }
        advice::on_diagram(&formats, &diagram, run.front);
        sidecars::of_mesh(&self.files, &values.on(sites), run)?;
        self.files.iter().try_for_each(|(path, format)| {
            run.write(path, |out, control| {
                diagram.write_under(*format, self.encoding, out, control)
            })
        })
    }
}
