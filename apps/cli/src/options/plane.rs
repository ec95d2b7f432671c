//! The options of a triangulation in the plane.

use std::path::PathBuf;

use clap::Args;
use delone_meshing::Domain;
use delone_workflow::duplicates::Keep;
use delone_workflow::linework;
use delone_workflow::plane::{PlaneOptions, RefineOptions};

use super::{input, values};

#[derive(Args)]
#[command(next_help_heading = "Constraints")]
pub struct PlaneArgs {
    /// Segments to hold as edges (breaklines), from .poly, GeoJSON or a shapefile; may be repeated
    ///
    /// They remove nothing. Where they have no z, they follow the ground, with a point on each
    /// edge of it that they cross.
    #[arg(long, value_name = "FILE", conflicts_with = "weights")]
    constraints: Vec<PathBuf>,

    /// Level the ground in the polygons of a file, as for lakes; may be repeated
    ///
    /// Each is at its z, its --z-from property, or else the lowest height of its shore. The points
    /// inside are dropped.
    #[arg(long, value_name = "FILE", conflicts_with = "weights")]
    flatten: Vec<PathBuf>,

    #[command(flatten)]
    domain: DomainArgs,

    /// Join the ends of segments to the other ends and segments within this distance
    #[arg(long, value_name = "D", conflicts_with = "weights")]
    #[arg(value_parser = values::length, allow_negative_numbers = true)]
    snap: Option<f64>,

    /// Give up rather than add more points, at crossings and by refinement
    ///
    /// The default is 20 million, of which narrow gaps may take one or a few million.
    #[arg(long, value_name = "N")]
    max_added_points: Option<usize>,

    /// Which of the points with equal x and y becomes the vertex
    #[arg(long, value_name = "RULE", default_value = "first", help_heading = "Mesh")]
    #[arg(value_parser = values::one_of(Keep::ALL.to_vec()))]
    duplicates: Keep,
}

#[derive(Args)]
pub struct DomainArgs {
    /// Cover the convex hull: keep what a .poly or polygons leave outside or in holes
    #[arg(long, help_heading = "Constraints")]
    convex_hull: bool,

    /// With --convex-hull, still remove the holes, as Triangle's -c does
    #[arg(long, requires = "convex_hull", help_heading = "Constraints")]
    keep_holes: bool,
}

impl PlaneArgs {
    pub fn options(&self) -> PlaneOptions<'static> {
        PlaneOptions {
            breaklines: input::files(&self.constraints),
            flatten: input::files(&self.flatten),
            domain: self.domain.domain(),
            snap: self.snap,
            duplicates: self.duplicates,
            refine: RefineOptions { max_added_points: self.max_added_points, ..Default::default() },
            is_always_constrained: false,
        }
    }
}

impl DomainArgs {
    pub fn domain(&self) -> Option<Domain> {
        linework::domain(self.convex_hull, self.keep_holes)
    }
}
