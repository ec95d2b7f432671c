//! `delone tetrahedralize`.

use clap::Args;
use delone_workflow::{Failure, Run};

use crate::options::MeshArgs;

/// Delaunay tetrahedralization in x, y and z
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Tetrahedralize {
    #[command(flatten)]
    pub mesh: MeshArgs,
}

const EXAMPLES: &str = "\
Examples:
  delone tetrahedralize scan.ply -o scan.vtu -o scan.png
  delone tetrahedralize scan.ply --boundary -o hull.stl
  delone tetrahedralize scan.ply --alpha auto --boundary -o surface.ply
  delone tetrahedralize atoms.csv --weights radius2 -o atoms.msh
  delone tetrahedralize points.node -o mesh.ele -o mesh.neigh --verify
  delone tetrahedralize sphere.xyz --predicates adaptive --stats --report run.json";

impl Tetrahedralize {
    pub fn run(&self, run: &mut Run) -> Result<(), Failure> {
        self.mesh.job().tetrahedralize(self.mesh.run.input.input(), run).map(drop)
    }
}
