//! The top of the command line. Each subcommand, and each step that several share, declares its own
//! options beside its code.

use clap::{Parser, value_parser};

use crate::commands::Command;

/// Exact, fast Delaunay meshes from point files
#[derive(Parser)]
#[command(name = "delone", version, max_term_width = 100, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,

    /// Number of threads; the output is the same for any [default: all cores]
    #[arg(long, global = true, value_name = "N", help_heading = "General")]
    #[arg(value_parser = value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,

    /// Print no summary, notes or progress: only warnings and errors
    #[arg(short, long, global = true, help_heading = "General")]
    pub quiet: bool,
}

const EXAMPLES: &str = "\
Examples:
  delone triangulate points.txt -o mesh.obj
  delone triangulate ground.laz --class 2 --recentre -o tin.ply -o tin.png
  delone triangulate plate.poly --min-angle 30 --max-area 0.01 -o plate.msh
  delone raster ground.laz --class 2 --cell 1 -o dem.tif
  delone voronoi points.txt -o cells.geojson
  delone tetrahedralize scan.ply -o scan.vtu --predicates adaptive --stats
  delone generate sphere -n 10000 -o sphere.xyz
  delone verify mesh.ele

Exit codes: 0 done; 1 bad input, no cells, a failed check or a failed write; 2 wrong usage.";

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_example_in_the_help_parses() {
        let command = Cli::command();
        for command in command.get_subcommands().chain([&command]) {
            let help = command.get_after_help().expect("every command has examples").to_string();
            let calls = help.lines().flat_map(|line| line.split(['|', '>'])).map(str::trim);
            let calls: Vec<_> = calls.filter(|call| call.starts_with("delone ")).collect();
            assert!(!calls.is_empty(), "{}", command.get_name());
            for call in calls {
                Cli::try_parse_from(call.split_whitespace())
                    .unwrap_or_else(|e| panic!("{call}: {e}"));
            }
        }
    }
}
