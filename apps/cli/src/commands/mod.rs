//! The command line, with a module for each subcommand that is a job.

mod contour;
mod experiment;
mod generate;
mod hull;
mod raster;
mod surface;
mod tetrahedralize;
mod triangulate;
mod verify;
mod voronoi;

use std::io::Write;

use clap::{CommandFactory, Parser, Subcommand, value_parser};
use clap_complete::Shell;
use delone_workflow::{Failure, Run};

use crate::console::{self, Console};
use crate::summary;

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
  delone contour tiles/ --class 2 --clip site.shp --interval 1 -o contours.geojson
  delone voronoi points.txt -o cells.geojson
  delone tetrahedralize scan.ply -o scan.vtu --predicates adaptive --stats
  delone tetrahedralize part.stl --solid --quality 2 -o part.msh
  delone generate sphere -n 10000 -o sphere.xyz
  delone verify mesh.ele

Exit codes: 0 done; 1 bad input, no cells, a failed check or a failed write; 2 wrong usage.";

#[derive(Subcommand)]
pub enum Command {
    Triangulate(triangulate::Triangulate),
    Tetrahedralize(tetrahedralize::Tetrahedralize),
    Voronoi(voronoi::Voronoi),
    Hull(hull::Hull),
    Raster(raster::Raster),
    Contour(contour::Contour),
    Surface(surface::Surface),
    Verify(verify::Verify),
    Generate(generate::Generate),
    Experiment(experiment::Experiment),
    /// Print a script that completes this command in a shell
    #[command(after_help = COMPLETION_EXAMPLES)]
    Completions {
        shell: Shell,
    },
}

const COMPLETION_EXAMPLES: &str = "\
Examples:
  delone completions bash > ~/.local/share/bash-completion/completions/delone
  delone completions fish > ~/.config/fish/completions/delone.fish";

impl Command {
    pub fn is_out_of_core(&self) -> bool {
        match self {
            Self::Triangulate(command) => command.mesh.tiles.out_of_core,
            Self::Tetrahedralize(command) => command.mesh.tiles.out_of_core,
            Self::Raster(command) => command.tiles.out_of_core,
            Self::Contour(command) => command.tiles.out_of_core,
            _ => false,
        }
    }

    pub fn memory_limit(&self) -> Option<usize> {
        match self {
            Self::Triangulate(command) => command.mesh.run.memory_limit,
            Self::Tetrahedralize(command) => command.mesh.run.memory_limit,
            Self::Voronoi(command) => command.run.memory_limit,
            Self::Surface(command) => command.run.memory_limit,
            Self::Hull(command) => command.memory_limit,
            Self::Raster(command) => command.run.memory_limit,
            Self::Contour(command) => command.run.memory_limit,
            _ => None,
        }
    }

    pub fn run(&self, run: &mut Run, console: &Console) -> Result<(), Failure> {
        match self {
            Self::Triangulate(command) => command.run(run)?,
            Self::Tetrahedralize(command) => command.run(run)?,
            Self::Voronoi(command) => command.run(run)?,
            Self::Surface(command) => command.run(run)?,
            Self::Hull(command) => command.run(run)?,
            Self::Raster(command) => command.run(run)?,
            Self::Contour(command) => command.run(run)?,
            Self::Verify(command) => return command.run(run, console),
            Self::Generate(command) => return command.run(run, console),
            Self::Experiment(command) => return command.run(run, console),
            Self::Completions { shell } => {
                // The generator panics if a write fails, so it gets one that cannot.
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Cli::command(), "delone", &mut script);
                return console::to_stdout(|out| out.write_all(&script));
            }
        }
        console.summary(&summary::lines(&run.report, console.elapsed()))?;
        run.report
            .stages
            .iter()
            .try_for_each(|stages| console.result(&summary::stage_table(stages)))
    }
}

#[cfg(test)]
mod tests {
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
