//! The options that several subcommands share, and the jobs' options that they become.

mod area;
mod input;
mod plane;
mod solid;
mod space;
mod tiles;
pub mod values;

use std::path::PathBuf;

use clap::Args;
use delone::predicates::KernelKind;
use delone_workflow::build::BuildOptions;
use delone_workflow::jobs::mesh::MeshJob;
use delone_workflow::output::{MeshOptions, OutputOptions};
use delone_workflow::select::{Alpha, SelectOptions};

pub use area::AreaArgs;
pub use input::{InputArgs, files};
pub use plane::{DomainArgs, PlaneArgs};
pub use solid::SolidArgs;
pub use space::SpaceArgs;
pub use tiles::TileArgs;

#[derive(Args)]
#[command(mut_arg("out_of_core", |arg| arg.conflicts_with_all(["periodic", "sphere"])))]
pub struct MeshArgs {
    #[command(flatten)]
    pub run: RunArgs,

    #[command(flatten)]
    points: PointArgs,

    /// Write only the boundary of the kept cells: edges in 2D, outward triangles in 3D
    #[arg(long, help_heading = "Mesh")]
    boundary: bool,

    #[command(flatten)]
    select: SelectArgs,

    #[command(flatten)]
    pub tiles: TileArgs,

    #[command(flatten)]
    pub space: SpaceArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct PointArgs {
    /// Move the mesh near the origin, exactly, and record the shift in each file
    ///
    /// Viewers read single precision, which moves points with UTM-sized coordinates by decimetres.
    #[arg(long, alias = "recenter")]
    recentre: bool,

    /// Write only the points that a cell uses, with their numbers from 0 as the value `source`
    ///
    /// A solver needs this: a duplicate, or a point outside the domain, makes its matrix singular.
    #[arg(long)]
    drop_unused: bool,
}

impl PointArgs {
    pub fn options(&self) -> MeshOptions {
        MeshOptions { recentre: self.recentre, drop_unused: self.drop_unused, ..Default::default() }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Mesh")]
pub struct SelectArgs {
    /// Keep only the cells with no edge longer than this
    #[arg(long, value_name = "L", value_parser = values::length, allow_negative_numbers = true)]
    max_edge: Option<f64>,

    /// Keep only the cells with a circumradius of at most R
    ///
    /// `auto` takes the smallest radius that keeps every point in one piece, and prints it.
    #[arg(long, value_name = "R|auto", value_parser = values::alpha, allow_negative_numbers = true)]
    alpha: Option<Alpha>,

    /// Peel slivers off the boundary; every vertex keeps a cell
    #[arg(long)]
    trim_slivers: bool,

    /// A cell is a sliver if its thickness is under this share of its longest edge
    #[arg(long, value_name = "RATIO", default_value_t = SelectOptions::default().sliver_ratio)]
    #[arg(allow_negative_numbers = true)]
    sliver_ratio: f64,
}

#[derive(Args)]
pub struct RunArgs {
    #[command(flatten)]
    pub input: InputArgs,

    #[command(flatten)]
    output: OutputArgs,

    /// Write the run as JSON; `-` is standard output
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    report: Option<PathBuf>,

    /// Check the triangulation exactly before writing it
    #[arg(long, help_heading = "Computation")]
    verify: bool,

    /// How to decide the predicates; all but `naive` are exact and give the same mesh
    #[arg(long, value_name = "KERNEL", default_value = "fast", help_heading = "Computation")]
    #[arg(value_parser = values::one_of(KernelKind::ALL.iter().map(|&it| (it.name(), it)).collect()))]
    predicates: KernelKind,

    /// Count the calls of each predicate by the stage that decided them, and print the table
    #[arg(long, help_heading = "Computation")]
    stats: bool,

    /// Give up before any step takes more than this, such as 8G [default: 3/4 of the memory]
    #[arg(long, value_name = "SIZE", value_parser = values::size, help_heading = "Computation")]
    pub memory_limit: Option<usize>,

    /// Use no vector instructions; the mesh is the same
    #[arg(long, hide = true)]
    no_simd: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// File to write, in the format of its extension; may be repeated; `-` is standard output
    ///
    /// Meshes: obj, ply, off, stl, ele (with node), neigh, face, poly, edge, vtu, vtk, msh, npy,
    /// geojson, shp, glb, xml (LandXML), dxf. Pictures: svg, png. Points alone: txt, xyz, csv.
    #[arg(short, long = "output", value_name = "OUT")]
    outputs: Vec<PathBuf>,

    /// Format for standard output and any OUT without a known extension; failing those, for all
    #[arg(long, value_name = "FORMAT", requires = "outputs")]
    to: Option<String>,

    /// Write PLY, STL, VTU, VTK and Gmsh files as text instead of binary
    #[arg(long)]
    ascii: bool,

    /// Write columns of text into VTU and VTK files too; ParaView reads them, meshio does not
    #[arg(long)]
    strings: bool,
}

impl MeshArgs {
    pub fn job(&self) -> MeshJob {
        MeshJob {
            build: self.run.build(),
            select: self.select.options(),
            simplify: None,
            mesh: MeshOptions { boundary: self.boundary, ..self.points.options() },
            output: self.run.output(),
        }
    }
}

impl SelectArgs {
    pub fn options(&self) -> SelectOptions {
        let Self { max_edge, alpha, trim_slivers, sliver_ratio } = *self;
        SelectOptions { max_edge, alpha, trim_slivers, sliver_ratio, may_be_empty: false }
    }
}

impl RunArgs {
    pub fn build(&self) -> BuildOptions {
        let Self { predicates: kernel, stats: count_stages, no_simd, verify, .. } = *self;
        BuildOptions { kernel, count_stages, no_simd, verify }
    }

    pub fn output(&self) -> OutputOptions {
        OutputOptions { report: self.report.clone(), ..self.output.options() }
    }
}

impl OutputArgs {
    pub fn options(&self) -> OutputOptions {
        let (paths, format) = (self.outputs.clone(), self.to.clone());
        OutputOptions { paths, format, ascii: self.ascii, strings: self.strings, report: None }
    }
}
