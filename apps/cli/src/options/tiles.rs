//! The options of a job that works on disk.

use std::path::PathBuf;

use clap::Args;
use delone_workflow::out_of_core::OutOfCore;

use super::RunArgs;

#[derive(Args)]
#[command(next_help_heading = "Computation")]
pub struct TileArgs {
    /// Work in tiles on disk, with the whole process within --memory-limit [default: 2G; at least 96M]
    ///
    /// The cells are those of a build in memory. Meshes go to ply, obj, npy, ele or pvtu, grids to tif,
    /// and contours to geojson or dxf.
    #[arg(long)]
    pub out_of_core: bool,

    /// Folder for the tiles [default: that of the first output]
    #[arg(long, value_name = "DIR", requires = "out_of_core")]
    scratch: Option<PathBuf>,

    /// The most points in a tile [default: a million, or what the memory limit allows]
    #[arg(long, value_name = "N", requires = "out_of_core")]
    tile_points: Option<usize>,
}

impl TileArgs {
    pub fn options(&self, run: &RunArgs) -> Option<OutOfCore> {
        let (scratch, memory_limit) = (self.scratch.clone(), run.memory_limit);
        self.out_of_core.then_some(OutOfCore {
            scratch,
            memory_limit,
            tile_points: self.tile_points,
        })
    }
}
