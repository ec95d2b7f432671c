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
  delone tetrahedralize scan.ply --alpha auto --boundary -o surface.ply
  delone tetrahedralize atoms.csv --weights radius2 -o atoms.msh
  delone tetrahedralize points.node -o mesh.ele -o mesh.neigh --verify
  delone tetrahedralize sphere.xyz --predicates adaptive --stats --report run.json";

impl Tetrahedralize {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let (args, files) = (&self.mesh, self.mesh.files(3)?);
        let mut run = Run::start(&args.run, 3, files.paths(), &[], console)?;
        let (points, values) = run.read(|input| input.points(3, files.use_point_attributes()))?;
        let mesh = run.build(&values, |builder| builder.tetrahedralize(points))?;
        run.require_cells(&mesh)?;

        let mut selection = Selection::whole(&mesh);
        run.select(&args.select, mesh.points(), || Ok(mesh.shape()), &mut selection)?;
        run.verify(|| mesh.verify())?;

        let view = args.view(values.on(MeshView::spatial(mesh.points())), &selection);
        run.write_mesh(args, &files, view, (mesh.points(), selection.cells()))?;
        run.finish()
    }
}
