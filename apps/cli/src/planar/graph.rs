//! From the segments and polygons of a file to the constraints of a mesh.

use std::path::Path;

use clap::Args;
use delone_io::read::{self, Graph, Input, ReadOptions, Segment};
use delone_meshing::{Constraints, Domain};

use crate::console::Console;
use crate::failure::Failure;
use crate::output::Outputs;

/// The marker of feature 0. Markers 0 and 1 keep Triangle's meanings: inside, and on the boundary.
const FIRST_FEATURE_MARKER: i32 = 2;

#[derive(Args)]
pub struct DomainArgs {
    /// Cover the convex hull: keep what a .poly or polygons leave outside or in holes
    #[arg(long, help_heading = "Constraints")]
    convex_hull: bool,

    /// With --convex-hull, still remove the holes, as Triangle's -c does
    #[arg(long, requires = "convex_hull", help_heading = "Constraints")]
    keep_holes: bool,
}

impl DomainArgs {
    pub fn domain(&self) -> Domain {
        match (self.convex_hull, self.keep_holes) {
            (false, _) => Domain::Enclosed,
            (true, false) => Domain::ConvexHull,
            (true, true) => Domain::ConvexHullLessHoles,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The graph says what the mesh covers.
    Domain,
    /// Its segments only hold edges.
    Breaklines,
}

pub fn is_empty(graph: &Graph) -> bool {
    graph.edges().next().is_none() && graph.holes.is_empty() && graph.regions.is_empty()
}

/// A file of constraints, which must have some.
pub fn read(
    path: &Path,
    outputs: &mut Outputs,
    console: &Console,
) -> Result<(Input, Graph), Failure> {
    let mut options = ReadOptions::default();
    options.skip_attributes = true;
    let mut file = read::geometry(path, &options).map_err(Failure::new)?;
    file.companions.iter().for_each(|companion| outputs.protect(companion));
    let name = path.display();
    file.warnings.iter().for_each(|warning| console.warn(format_args!("{name}: {warning}")));
    match file.graph.take() {
        Some(graph) => Ok((file, graph)),
        None => Err(Failure::new(format!(
            "{name}: there are only points; constraints are the segments of a .poly file, \
             or GeoJSON lines and polygons"
        ))),
    }
}

/// Adds a graph whose point 0 is point `first` of the mesh.
pub fn add(constraints: &mut Constraints, graph: &Graph, first: usize, role: Role) {
    // A mesh with more points than this can number is refused before any is looked up.
    let place = move |point: u32| point.saturating_add(first as u32);
    let marker = |segment: Segment| {
        let of_feature = |feature| FIRST_FEATURE_MARKER.saturating_add_unsigned(feature);
        segment.feature.map_or(segment.marker, of_feature)
    };
    if role == Role::Breaklines {
        for segment in graph.edges() {
            constraints.add_segment(segment.ends.map(place), marker(segment));
        }
        return;
    }
    for &segment in &graph.segments {
        match graph.segments_bound_domain {
            true => constraints.add_boundary(segment.ends.map(place), marker(segment)),
            false => constraints.add_segment(segment.ends.map(place), marker(segment)),
        };
    }
    for rings in graph.rings.chunk_by(|a, b| a.polygon == b.polygon) {
        let corners = rings.iter().map(|ring| ring.points.clone().map(place));
        constraints.add_polygon(corners, rings[0].feature);
    }
    for &hole in &graph.holes {
        constraints.add_hole(hole);
    }
    for region in &graph.regions {
        constraints.add_region(region.point, region.attribute, region.max_area);
    }
}
