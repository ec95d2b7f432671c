//! `delone voronoi`.

use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, value_parser};
use delone::{Builder, NO_POINT, Triangulation, Voronoi as Diagram};
use delone_io::write::{DiagramCells, DiagramView, Format, MeshView};

use crate::clip::Clip;
use crate::console::Console;
use crate::failure::Failure;
use crate::input::Values;
use crate::pipeline::{Product, Run, RunArgs};

/// The Voronoi cell of each point, clipped to a box; with --weights, the power diagram
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("outputs", |arg| arg.long_help(OUTPUTS)))]
#[command(mut_arg("ascii", |arg| arg.help("Write VTU files as text instead of binary")))]
#[command(mut_arg("weights", |arg| arg.help("Column of weights (squared radii), for a power diagram")))]
pub struct Voronoi {
    #[command(flatten)]
    run: RunArgs,

    /// 2 for polygons in x and y, 3 for polyhedra
    #[arg(long, value_name = "2|3", default_value_t = 2, help_heading = "Diagram")]
    #[arg(value_parser = value_parser!(u8).range(2..=3))]
    dim: u8,

    /// The box: XMIN,YMIN,XMAX,YMAX or XMIN,YMIN,ZMIN,XMAX,YMAX,ZMAX [default: around the points]
    #[arg(long, value_name = "BOX", allow_hyphen_values = true, help_heading = "Diagram")]
    clip: Option<Clip>,
}

const OUTPUTS: &str = "\
File to write, in the format of its extension; may be repeated; `-` is standard output

Cells: geojson (2D), vtu, obj. Pictures: svg, png.";

const EXAMPLES: &str = "\
Examples:
  delone voronoi shops.csv -o catchments.geojson -o catchments.svg
  delone voronoi points.txt --clip 0,0,1,1 -o cells.png
  delone voronoi atoms.csv --dim 3 --weights radius2 --clip -5,-5,-5,5,5,5 -o grains.vtu";

struct Cells<const D: usize>(Diagram<D>);

impl DiagramCells for Cells<2> {
    fn measure(&self, site: usize) -> f64 {
        self.0.cell(site as u32).measure()
    }

    fn across(&self, site: usize) -> &[u32] {
        self.0.cell(site as u32).across()
    }

    fn faces(&self, site: usize, visit: &mut dyn FnMut(&[u32])) {
        visit(self.0.cell(site as u32).polygon());
    }
}

impl DiagramCells for Cells<3> {
    fn measure(&self, site: usize) -> f64 {
        self.0.cell(site as u32).measure()
    }

    fn across(&self, site: usize) -> &[u32] {
        self.0.cell(site as u32).across()
    }

    fn faces(&self, site: usize, visit: &mut dyn FnMut(&[u32])) {
        self.0.cell(site as u32).faces().for_each(visit);
    }
}

/// The points as a writer takes them.
type View<const D: usize> = for<'a> fn(&'a [[f64; D]], Option<&'a [f64]>) -> MeshView<'a>;

impl Voronoi {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        if self.dim == 2 {
            self.run_in(
                console,
                |builder, all| builder.triangulate(all),
                |xy, z| MeshView::planar(xy, z),
            )
        } else {
            self.run_in(
                console,
                |builder, all| builder.tetrahedralize(all),
                |all, _| MeshView::spatial(all),
            )
        }
    }

    fn run_in<const D: usize, const N: usize>(
        &self,
        console: &Console,
        build: fn(Builder, Vec<[f64; D]>) -> Result<Triangulation<D, N>, delone::Error>,
        view: View<D>,
    ) -> Result<(), Failure>
    where
        Cells<D>: DiagramCells,
    {
        let clip = self.clip.as_ref().map(Clip::corners::<D>).transpose()?;
        let files: Vec<(PathBuf, Format)> =
            self.run.output.formats(Format::from_name, Format::from_path, None, "obj")?;
        for &(_, format) in &files {
            DiagramView::check_format(format, D).map_err(Failure::usage)?;
        }
        let mut run = Run::start(&self.run, D, files.iter().map(|file| &*file.0), &[], console)?;
        let has_values = files.iter().any(|file| matches!(file.1, Format::GeoJson | Format::Vtu));
        let (points, values): (_, Values) = run.read(|input| input.points(D, has_values))?;
        let mesh = run.build(&values, |builder| build(builder, points))?;
        run.verify(|| mesh.verify())?;

        let start = Instant::now();
        let diagram = clip.map_or_else(|| mesh.voronoi(), |[low, high]| mesh.voronoi_in(low, high));
        let cells = Cells(diagram.map_err(|error| run.refusal(error))?);
        run.report.seconds.product = Some(("voronoi", start.elapsed()));
        record(&mut run, &cells.0);

        if !files.is_empty() {
            let sites = values.on(view(mesh.points(), values.z.as_deref()));
            let diagram = DiagramView::new(sites, view(cells.0.vertices(), None), &cells)?;
            for (path, format) in &files {
                run.write(path, |out| diagram.write(*format, self.run.output.options(), out))?;
            }
        }
        run.finish()
    }
}

fn record<const D: usize>(run: &mut Run, diagram: &Diagram<D>) {
    let (report, mut size) = (&mut run.report, 0.0);
    for cell in diagram.cells().filter(|cell| !cell.is_empty()) {
        report.cells += 1;
        report.boundary_faces += cell.across().iter().filter(|&&other| other == NO_POINT).count();
        size += cell.measure();
    }
    let clip = diagram.bounds().as_flattened().to_vec();
    report.product = Some(Product::Diagram { clip, vertices: diagram.vertices().len(), size });
}
