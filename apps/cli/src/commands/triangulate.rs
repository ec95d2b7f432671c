//! `delone triangulate`.

use clap::Args;
use delone_io::write::MeshView;

use crate::console::Console;
use crate::failure::Failure;
use crate::pipeline::{Keep, MeshArgs, Run, Selection, heights};

/// Delaunay triangulation in x and y; a third coordinate is carried along as z
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Triangulate {
    #[command(flatten)]
    mesh: MeshArgs,

    /// Which of the points with equal x and y becomes the vertex
    #[arg(long, value_name = "RULE", default_value = "first", help_heading = "Mesh")]
    duplicates: Keep,
}

const EXAMPLES: &str = "\
Examples:
  delone triangulate points.txt -o mesh.obj
  delone triangulate wells.csv --columns lon,lat,depth -o wells.geojson -o wells.svg
  delone triangulate survey.laz --class 2 --duplicates lowest --recentre -o ground.ply
  delone triangulate disks.txt --weights 3 --verify -o regular.ele
  zcat points.gz | delone triangulate - -o - --to off";

impl Triangulate {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let mut run = Run::start(&self.mesh, 2, console)?;
        let (points, values) = run.read::<2>()?;
        let mesh = run.build(&values, |builder| builder.triangulate(points))?;

        let mut selection = Selection::whole(&mesh);
        if let Some(z) = &values.z {
            run.report.heights =
                Some(heights::choose(self.duplicates, z, mesh.duplicates(), &mut selection));
        }
        run.select(mesh.points(), &mut selection)?;
        run.verify(|| mesh.verify())?;

        let points = MeshView::planar(mesh.points(), values.z.as_deref());
        run.write(values.on(points), &selection)?;
        run.finish(mesh.points(), &selection)
    }
}
