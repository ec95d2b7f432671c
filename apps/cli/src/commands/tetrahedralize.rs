//! `delone tetrahedralize`.

use clap::Args;
use delone_io::write::MeshView;

use crate::console::Console;
use crate::failure::Failure;
use crate::pipeline::{MeshArgs, Run, Selection};

/// Delaunay tetrahedralization in x, y and z
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Tetrahedralize {
    #[command(flatten)]
    mesh: MeshArgs,
}

const EXAMPLES: &str = "\
Examples:
  delone tetrahedralize scan.ply -o scan.vtu -o scan.png
  delone tetrahedralize scan.ply --boundary -o hull.stl
  delone tetrahedralize atoms.csv --weights radius2 -o atoms.msh
  delone tetrahedralize points.node -o mesh.ele -o mesh.neigh --verify
  delone tetrahedralize sphere.xyz --predicates adaptive --stats --report run.json";

impl Tetrahedralize {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let mut run = Run::start(&self.mesh, 3, console)?;
        let (points, values) = run.read::<3>()?;
        let mesh = run.build(&values, |builder| builder.tetrahedralize(points))?;

        let mut selection = Selection::whole(&mesh);
        run.select(mesh.points(), &mut selection)?;
        run.verify(|| mesh.verify())?;

        let points = MeshView::spatial(mesh.points());
        run.write(values.on(points), &selection)?;
        run.finish(mesh.points(), &selection)
    }
}
