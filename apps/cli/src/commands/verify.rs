//! `delone verify`.

use std::path::PathBuf;

use clap::Args;
use delone_workflow::jobs::verify::{Subject, Verdict, VerifyJob};
use delone_workflow::solid::MendOptions;
use delone_workflow::{Failure, Run, numbers};

use crate::console::Console;
use crate::options::{self, DomainArgs, InputArgs, values};

/// Check exactly that a mesh, from any tool, is a Delaunay triangulation of its points
///
/// It checks orientation, adjacency, empty circles or spheres, that the convex hull is covered once,
/// and that no point is left out. Triangles are checked in x and y.
///
/// With segments, from --domain, --constraints or a .poly of the same name beside the mesh, it
/// checks a constrained Delaunay triangulation of their domain, with each segment as a chain of edges.
///
/// With a surface as --domain, it checks that tetrahedra fill its solid, Delaunay or not.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("path", |arg| arg.value_name("MESH").help(MESH).long_help(None).num_args(1)))]
#[command(mut_arg("returns", |arg| arg.hide(true).conflicts_with("path")))]
#[command(mut_arg("classes", |arg| arg.hide(true).conflicts_with("path")))]
#[command(mut_args(|arg| {
    let is_idle = ["delimiter", "crs", "decimal", "skip_lines"].contains(&arg.get_id().as_str());
    if is_idle { arg.hide(true) } else { arg }
}))]
pub struct Verify {
    #[command(flatten)]
    input: InputArgs,

    /// The .poly, GeoJSON or surface that was meshed: the mesh must cover its domain, and no more
    #[arg(long = "domain", value_name = "FILE")]
    #[arg(conflicts_with = "weights", help_heading = "Constraints")]
    outline: Option<PathBuf>,

    /// Segments that the mesh must hold, from .poly or GeoJSON; may be repeated
    ///
    /// Without --domain, the mesh may cover the domain that the first file bounds or, with a
    /// warning, the convex hull.
    #[arg(long, value_name = "FILE", conflicts_with = "weights", help_heading = "Constraints")]
    constraints: Vec<PathBuf>,

    /// Pass over a .poly beside the mesh
    #[arg(long, help_heading = "Constraints")]
    no_poly: bool,

    #[command(flatten)]
    domain: DomainArgs,

    /// For a surface: the distance within which its cracks were closed
    #[arg(long, value_name = "D", requires = "outline", help_heading = "Constraints")]
    #[arg(value_parser = values::length, allow_negative_numbers = true)]
    snap: Option<f64>,

    /// For a surface: it was closed by its winding number
    #[arg(long, requires = "outline", help_heading = "Constraints")]
    close: bool,

    /// How far added points may be from their segments or faces, in a mesh written with few digits
    #[arg(long, value_name = "DISTANCE", default_value_t = 0.0, help_heading = "Constraints")]
    #[arg(value_parser = values::length, allow_negative_numbers = true)]
    tolerance: f64,

    /// Write the verdict as JSON; `-` is standard output
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    report: Option<PathBuf>,
}

const MESH: &str = "Mesh file: ele (with its node), obj, ply, off, stl, vtu, vtk or msh";

const EXAMPLES: &str = "\
Examples:
  delone verify mesh.ele
  delone verify regular.vtu --weights weight
  delone verify lakes.msh --domain lakes.geojson
  delone verify part.msh --domain part.stl
  delone verify tin.ply --constraints roads.geojson";

impl Verify {
    pub fn run(&self, run: &mut Run, console: &Console) -> Result<(), Failure> {
        let job = VerifyJob {
            outline: options::files(self.outline.as_slice()).pop(),
            shell: None,
            mend: MendOptions { snap: self.snap, close: self.close },
            constraints: options::files(&self.constraints),
            no_poly: self.no_poly,
            domain: self.domain.domain(),
            tolerance: self.tolerance,
            report: self.report.clone(),
        };
        let Verdict { dimension, points, cells, kind } =
            job.run(Subject::File(self.input.file()), run)?;
        let name = self.input.file().name();
        let cells = match dimension {
            2 => numbers::count(cells, "triangle", "triangles"),
            _ => numbers::count(cells, "tetrahedron", "tetrahedra"),
        };
        console.summary(&[format!("{name}: valid and exactly {kind} ({points} points, {cells})")])
    }
}
