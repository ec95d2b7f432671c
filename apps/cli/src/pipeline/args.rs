//! The options that the meshing subcommands share.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use delone::Builder;
use delone::predicates::KernelKind;

use super::limits::LimitArgs;
use crate::human;
use crate::input::InputArgs;
use crate::output::OutputArgs;

#[derive(Args)]
pub struct MeshArgs {
    #[command(flatten)]
    pub run: RunArgs,

    /// Move the mesh near the origin, exactly, and record the shift in each file
    ///
    /// Viewers read single precision, which moves points with UTM-sized coordinates by decimetres.
    #[arg(long, alias = "recenter", help_heading = "Output")]
    pub recentre: bool,

    /// Write only the boundary of the kept cells: edges in 2D, outward triangles in 3D
    #[arg(long, help_heading = "Mesh")]
    pub boundary: bool,

    #[command(flatten)]
    pub select: SelectArgs,
}

#[derive(Args)]
pub struct SelectArgs {
    #[command(flatten)]
    pub limits: LimitArgs,

    /// Peel slivers off the boundary; every vertex keeps a cell
    #[arg(long, help_heading = "Mesh")]
    pub trim_slivers: bool,

    /// A cell is a sliver if its thickness is under this share of its longest edge
    #[arg(long, value_name = "RATIO", default_value = "0.001", help_heading = "Mesh")]
    #[arg(value_parser = parse_ratio, allow_negative_numbers = true)]
    pub sliver_ratio: f64,
}

#[derive(Args)]
pub struct RunArgs {
    #[command(flatten)]
    pub input: InputArgs,

    #[command(flatten)]
    pub output: OutputArgs,

    /// Write the run as JSON; `-` is standard output
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub report: Option<PathBuf>,

    /// Check the triangulation exactly before writing it
    #[arg(long, help_heading = "Computation")]
    pub verify: bool,

    /// How to decide the predicates; all but `naive` are exact and give the same mesh
    #[arg(long, value_name = "KERNEL", default_value = "fast", help_heading = "Computation")]
    #[arg(value_parser = kernel_parser())]
    pub predicates: KernelKind,

    /// Count the calls of each predicate by the stage that decided them, and print the table
    #[arg(long, help_heading = "Computation")]
    stats: bool,

    /// Give up before the cells take more than this, such as 8G [default: 3/4 of the memory]
    #[arg(long, value_name = "SIZE", value_parser = human::parse_size, help_heading = "Computation")]
    memory_limit: Option<usize>,

    /// Use no vector instructions; the mesh is the same
    #[arg(long, hide = true)]
    no_simd: bool,
}

impl RunArgs {
    pub fn builder<'a>(&self, weights: Option<&'a [f64]>) -> Builder<'a> {
        let builder = Builder::new()
            .kernel(self.predicates)
            .count_stages(self.stats)
            .vectorize(!self.no_simd);
        let builder = self.memory_limit.map_or(builder, |bytes| builder.memory_limit(bytes));
        weights.map_or(builder, |weights| builder.weights(weights))
    }
}

fn kernel_parser() -> impl TypedValueParser<Value = KernelKind> {
    let names = KernelKind::ALL.iter().map(|kind| kind.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<KernelKind>())
}

fn parse_ratio(text: &str) -> Result<f64, &'static str> {
    // Below this, rounding in the measurement would decide.
    let ratio = text.parse().ok().filter(|ratio| (1e-12..=1.0).contains(ratio));
    ratio.ok_or("expected a number from 1e-12 to 1")
}
