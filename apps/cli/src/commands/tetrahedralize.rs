//! `delone tetrahedralize`.

use clap::Args;
use delone_workflow::out_of_core::OutOfCore;
use delone_workflow::solid::Shell;
use delone_workflow::space::Space;
use delone_workflow::{Failure, Run};

use crate::options::{MeshArgs, SolidArgs};

/// Delaunay tetrahedralization in x, y and z, of points or of the inside of a surface
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("solid", |arg| arg.conflicts_with_all(["out_of_core", "periodic"])))]
#[command(mut_arg("sphere", |arg| arg.hide(true).conflicts_with("path")))]
pub struct Tetrahedralize {
    #[command(flatten)]
    pub mesh: MeshArgs,

    #[command(flatten)]
    solid: SolidArgs,
}

const EXAMPLES: &str = "\
Examples:
  delone tetrahedralize scan.ply -o scan.vtu -o scan.png
  delone tetrahedralize part.stl --solid --quality 2 --max-volume 0.5 -o part.msh
  delone tetrahedralize scan.ply --boundary -o hull.stl
  delone tetrahedralize atoms.xyz --periodic 0,0,0,8,8,8 -o crystal.vtu
  delone tetrahedralize atoms.csv --weights radius2 -o atoms.msh
  delone tetrahedralize points.node -o mesh.ele -o mesh.neigh --verify
  delone tetrahedralize sphere.xyz --predicates adaptive --stats --report run.json";

impl Tetrahedralize {
    pub fn run(&self, run: &mut Run) -> Result<(), Failure> {
        let (job, input) = (self.mesh.job(), &self.mesh.run.input);
        if let Some(space @ Space::Periodic { lattice, axes }) = self.mesh.space.space()? {
            job.check_in(&space, (&Default::default(), &Default::default()))?;
            return job.in_a_box::<3, 4>(input.input(), (lattice, axes), run);
        }
        match (self.solid.options(), self.mesh.tiles.options(&self.mesh.run)) {
            (Some(options), _) => job.fill(Shell::File(input.file()), &options, run).map(drop),
            (None, Some(tiles)) => tiles.tetrahedralize(&job, input.file(), run),
            (None, None) => {
                job.tetrahedralize(input.input(), run).map(drop).map_err(OutOfCore::suggest)
            }
        }
    }
}
