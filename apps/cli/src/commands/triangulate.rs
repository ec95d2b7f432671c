//! `delone triangulate`.

use clap::Args;
use delone_io::write::{Format, MeshView};

use crate::console::Console;
use crate::failure::Failure;
use crate::pipeline::{MeshArgs, Run};
use crate::planar::labels::Labels;
use crate::planar::{Planar, PlanarArgs, RefineArgs};

/// Delaunay triangulation in x and y; a third coordinate is carried along as z
///
/// A .poly file or GeoJSON polygons as INPUT bound the domain, and their segments become edges.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Triangulate {
    #[command(flatten)]
    mesh: MeshArgs,

    #[command(flatten)]
    planar: PlanarArgs,

    #[command(flatten)]
    refine: RefineArgs,

    /// Write the segments as lines in OBJ, PLY and GeoJSON too, as in the other formats
    #[arg(long, help_heading = "Output")]
    segments: bool,
}

const EXAMPLES: &str = "\
Examples:
  delone triangulate points.txt -o mesh.obj
  delone triangulate wells.csv --columns lon,lat,depth -o wells.geojson -o wells.svg
  delone triangulate survey.laz --class 2 --duplicates lowest --recentre -o ground.ply
  delone triangulate disks.txt --weights 3 --verify -o regular.ele
  delone triangulate plate.poly --min-angle 30 --max-area 0.01 -o plate.msh
  delone triangulate ground.laz --class 2 --constraints roads.geojson -o tin.ply
  delone triangulate lakes.geojson -o lakes.svg
  delone triangulate points.txt --alpha auto --boundary -o outline.geojson
  zcat points.gz | delone triangulate - -o - --to off";

impl Triangulate {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let (args, mut files) = (&self.mesh, self.mesh.files(2)?);
        files.all_take_segments = self.segments;
        let mut run = Run::start(&args.run, 2, files.paths(), &self.planar.constraints, console)?;
        let input = run.read(|input| input.geometry(files.use_point_attributes()))?;
        let planar = Planar::build(&mut run, &self.planar, &self.refine, input)?;
        let selection = planar.select(&mut run, &args.select)?;

        let (points, values) = (planar.points(), &planar.values);
        let mut labels = Labels::new(&planar, &selection, args.boundary);
        if files.formats().any(|format| format == Format::Poly) {
            labels.find_holes(points, selection.boundary());
        }
        let view = args.view(values.on(MeshView::planar(points, values.z.as_deref())), &selection);
        run.write_mesh(args, &files, labels.on(view), (points, selection.cells()))?;
        run.finish()
    }
}
