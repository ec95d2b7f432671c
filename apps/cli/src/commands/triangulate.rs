//! `delone triangulate`.

use clap::Args;
use delone_workflow::out_of_core::OutOfCore;
use delone_workflow::space::Space;
use delone_workflow::{Failure, Run};

use crate::options::{AreaArgs, MeshArgs, PlaneArgs, values};

/// Delaunay triangulation in x and y; a third coordinate is carried along as z
///
/// A .poly file or GeoJSON polygons as INPUT bound the domain, and their segments become edges.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Triangulate {
    #[command(flatten)]
    pub mesh: MeshArgs,

    #[command(flatten)]
    plane: PlaneArgs,

    /// Add points until no angle is smaller, sharp corners of the input aside; up to about 34
    #[arg(long, value_name = "DEG", conflicts_with = "weights", help_heading = "Constraints")]
    #[arg(value_parser = values::length, allow_negative_numbers = true)]
    min_angle: Option<f64>,

    /// Add points until no triangle is larger
    #[arg(long, value_name = "A", conflicts_with = "weights", help_heading = "Constraints")]
    #[arg(value_parser = values::positive, allow_negative_numbers = true)]
    max_area: Option<f64>,

    /// Add points until no edge is longer; --max-edge drops triangles instead
    #[arg(long, value_name = "L", conflicts_with = "weights", help_heading = "Constraints")]
    #[arg(value_parser = values::positive, allow_negative_numbers = true)]
    edge_length: Option<f64>,

    /// Use few points, with none left further than E above or below the surface; breaklines stay
    #[arg(long, value_name = "E", help_heading = "Mesh")]
    #[arg(value_parser = values::length, allow_negative_numbers = true)]
    simplify: Option<f64>,

    #[command(flatten)]
    area: AreaArgs,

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
  delone triangulate tiles/ --class 2 --simplify 0.05 --drop-unused --recentre -o site.glb
  delone triangulate stations.csv --sphere -o network.geojson -o globe.ply
  delone triangulate lakes.geojson -o lakes.svg
  delone triangulate points.txt --alpha auto --boundary -o outline.geojson
  zcat points.gz | delone triangulate - -o - --to off";

impl Triangulate {
    pub fn run(&self, run: &mut Run) -> Result<(), Failure> {
        let (mut job, mut plane) = (self.mesh.job(), self.plane.options());
        (job.mesh.segments, job.simplify) = (self.segments, self.simplify);
        (plane.refine.min_angle, plane.refine.max_area) = (self.min_angle, self.max_area);
        plane.refine.edge_length = self.edge_length;
        let (input, area) = (&self.mesh.run.input, self.area.options()?);
        if let Some(space) = self.mesh.space.space()? {
            job.check_in(&space, (&plane, &area))?;
            return match space {
                Space::Periodic { lattice, axes } => {
                    job.in_a_box::<2, 3>(input.input(), (lattice, axes), run)
                }
                Space::Sphere => job.on_the_sphere(input.input(), run),
            };
        }
        match self.mesh.tiles.options(&self.mesh.run) {
            Some(tiles) => tiles.triangulate(&job, input.file(), (plane, area), run),
            None => job
                .triangulate(input.input(), plane, area, run)
                .map(drop)
                .map_err(OutOfCore::suggest),
        }
    }
}
