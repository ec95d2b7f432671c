//! One module for each subcommand.

mod completions;
mod experiment;
mod generate;
mod raster;
mod tetrahedralize;
mod triangulate;
mod verify;
mod voronoi;

use clap::Subcommand;

use crate::console::Console;
use crate::failure::Failure;

#[derive(Subcommand)]
pub enum Command {
    Triangulate(triangulate::Triangulate),
    Tetrahedralize(tetrahedralize::Tetrahedralize),
    Voronoi(voronoi::Voronoi),
    Raster(raster::Raster),
    Verify(verify::Verify),
    Generate(generate::Generate),
    Experiment(experiment::Experiment),
    Completions(completions::Completions),
}

impl Command {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        match self {
            Self::Triangulate(command) => command.run(console),
            Self::Tetrahedralize(command) => command.run(console),
            Self::Voronoi(command) => command.run(console),
            Self::Raster(command) => command.run(console),
            Self::Verify(command) => command.run(console),
            Self::Generate(command) => command.run(console),
            Self::Experiment(command) => command.run(console),
            Self::Completions(command) => command.run(),
        }
    }
}
