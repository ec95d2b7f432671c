//! `delone verify`.

use std::path::{Path, PathBuf};

use clap::Args;
use delone::Defect;
use delone_io::read::{Cells, Graph, Input};
use delone_meshing::Constraints;
use serde_json::json;

use crate::console::Console;
use crate::failure::Failure;
use crate::human;
use crate::input::InputArgs;
use crate::output::{self, Outputs};
use crate::planar::graph::{self, DomainArgs, Role};

/// Check exactly that a mesh, from any tool, is a Delaunay triangulation of its points
///
/// It checks orientation, adjacency, empty circles or spheres, that the convex hull is covered once,
/// and that no point is left out. Triangles are checked in x and y.
///
/// With segments, from --constraints or a .poly of the same name beside the mesh, it checks a
/// constrained Delaunay triangulation of their domain, with each segment as a chain of edges.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("path", |arg| arg.value_name("MESH").help(MESH).long_help(None)))]
#[command(mut_arg("classes", |arg| arg.hide(true).conflicts_with("path")))]
#[command(mut_args(|arg| {
    let is_idle = ["delimiter", "crs", "decimal", "skip_lines"].contains(&arg.get_id().as_str());
    if is_idle { arg.hide(true) } else { arg }
}))]
pub struct Verify {
    #[command(flatten)]
    input: InputArgs,

    /// Segments that the mesh must hold, from .poly or GeoJSON; may be repeated
    ///
    /// The mesh may cover the convex hull, or the domain that the first file bounds.
    #[arg(long, value_name = "FILE", conflicts_with = "weights", help_heading = "Constraints")]
    constraints: Vec<PathBuf>,

    /// Pass over a .poly beside the mesh
    #[arg(long, help_heading = "Constraints")]
    no_poly: bool,

    #[command(flatten)]
    domain: DomainArgs,

    /// How far added points may be from their segments, in a mesh written with few digits
    #[arg(long, value_name = "DISTANCE", default_value_t = 0.0, help_heading = "Constraints")]
    #[arg(value_parser = human::parse_length, allow_negative_numbers = true)]
    tolerance: f64,

    /// Write the verdict as JSON; `-` is standard output
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    report: Option<PathBuf>,
}

const MESH: &str = "Mesh file: ele (with its node), obj, ply, off, stl, vtu, vtk or msh";

const EXAMPLES: &str = "\
Examples:
  delone verify mesh.ele
  delone verify regular.vtu --weights weight
  delone verify tin.ply --constraints roads.geojson";

impl Verify {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let reports: Vec<_> = self.report.as_deref().into_iter().collect();
        let mut outputs = Outputs::open(&reports, &[&self.input.path], console)?;
        self.constraints.iter().for_each(|path| outputs.protect(path));
        console.start_progress(2);
        console.step(format_args!("reading {}", self.input.name()));
        let mesh = self.input.mesh()?;
        mesh.input.companions.iter().for_each(|path| outputs.protect(path));

        console.step("verifying");
        let points = mesh.input.cloud.positions.len();
        let is_weighted = mesh.input.weights.is_some();
        let mut kind = (if is_weighted { "regular" } else { "Delaunay" }).to_owned();
        let beside = self.poly_beside().filter(|_| !is_weighted);
        let files: Vec<&Path> =
            beside.iter().chain(&self.constraints).map(|path| &**path).collect();
        let (dimension, cells, verdict) = match &mesh.cells {
            Cells::Triangles(cells) if !files.is_empty() => {
                let names: Vec<_> = files.iter().map(|path| output::name_of(path)).collect();
                let names = names.join(", ");
                let (mut points, _) = self.input.split::<2>(mesh.input, console);
                let mut graphs = Vec::new();
                for path in files {
                    outputs.protect(path);
                    let (file, graph) = graph::read(path, &mut outputs, console)?;
                    graphs.push((graph, points.len()));
                    points.extend(file.cloud.positions.iter().map(|&[x, y, _]| [x, y]));
                }
                let verdict = self.check_constrained(&points, cells, &graphs, beside.is_some());
                let is_hull = verdict == Ok(Role::Breaklines);
                let cover = if is_hull {
                    "over the convex hull, with the segments"
                } else {
                    "in the domain"
                };
                kind = format!("constrained Delaunay {cover} of {names}");
                let hint = if beside.is_some() { " (see --convex-hull and --no-poly)" } else { "" };
                let told =
                    |defect| format!("{defect} (counting from 0), checked against {names}{hint}");
                (2, cells.len(), verdict.map(drop).map_err(told))
            }
            Cells::Triangles(cells) => {
                (2, cells.len(), self.check::<2, 3>(mesh.input, cells, console))
            }
            Cells::Tetrahedra(_) if !self.constraints.is_empty() => {
                return Err(Failure::new(
                    "--constraints is for triangles, and these are tetrahedra",
                ));
            }
            Cells::Tetrahedra(cells) => {
                (3, cells.len(), self.check::<3, 4>(mesh.input, cells, console))
            }
        };
        console.end_progress();

        if let Some(path) = &self.report {
            let mut report = json!({
                "format": 1, "dimension": dimension, "points": points, "cells": cells,
                "valid": verdict.is_ok(),
            });
            if let Err(defect) = &verdict {
                report["defect"] = json!(defect);
            }
            outputs.write_json(path, &report)?;
        }
        // A failed run replaces no file, so then only a report on standard output is seen.
        let name = self.input.name();
        verdict.map_err(|defect| Failure::new(format!("{name}: {defect}")))?;
        let (one, many) =
            if dimension == 2 { ("triangle", "triangles") } else { ("tetrahedron", "tetrahedra") };
        let cells = human::count(cells, one, many);
        console
            .summary(&[format!("{name}: valid and exactly {kind} ({points} points, {cells})")])?;
        outputs.commit()
    }

    fn poly_beside(&self) -> Option<PathBuf> {
        let mesh = &self.input.path;
        let is_packed = mesh.extension().is_some_and(|extension| extension == "gz");
        let bare = if is_packed { mesh.with_extension("") } else { mesh.clone() };
        let poly = bare.with_extension("poly");
        let is_named = self
            .constraints
            .iter()
            .any(|path| path.canonicalize().ok() == poly.canonicalize().ok());
        (poly.is_file() && !self.no_poly && !is_named).then_some(poly)
    }

    /// Each graph comes with the number of its first point. Returns the role of the first graph:
    /// `triangulate` may have had it as INPUT or as `--constraints`, unless it `must_bound`.
    fn check_constrained(
        &self,
        points: &[[f64; 2]],
        cells: &[[u32; 3]],
        graphs: &[(Graph, usize)],
        must_bound: bool,
    ) -> Result<Role, delone_meshing::Defect> {
        let check = |role: Role| {
            let mut constraints = Constraints::new();
            constraints.set_domain(self.domain.domain());
            let roles = std::iter::once(role).chain(std::iter::repeat(Role::Breaklines));
            for ((graph, first), role) in graphs.iter().zip(roles) {
                graph::add(&mut constraints, graph, *first, role);
            }
            delone_meshing::verify_within(points, cells, &constraints, self.tolerance)
                .map(|()| role)
        };
        if !graphs[0].0.segments_bound_domain && graphs[0].0.rings.is_empty() {
            return check(Role::Breaklines);
        }
        match check(Role::Domain) {
            Err(defect) if !must_bound => check(Role::Breaklines).map_err(|other| match other {
                delone_meshing::Defect::OpenBoundary { .. } => defect,
                _ => other,
            }),
            verdict => verdict,
        }
    }

    fn check<const D: usize, const N: usize>(
        &self,
        input: Input,
        cells: &[[u32; N]],
        console: &Console,
    ) -> Result<(), String> {
        let (points, values) = self.input.split::<D>(input, console);
        let verdict = match values.weights() {
            Some(weights) => delone::verify_weighted(&points, weights, cells),
            None => delone::verify(&points, cells),
        };
        verdict.map_err(|defect| {
            let has_relief = values.z.is_some_and(|z| z.iter().any(|&height| height != z[0]));
            let hint = match defect {
                Defect::Flat { .. } | Defect::Inverted { .. } | Defect::Overlap { .. }
                    if has_relief =>
                {
                    "; triangles are checked in x and y, so a closed surface cannot pass, \
                     nor can tetrahedra saved as their faces"
                }
                Defect::NotConvex { .. } | Defect::NotDelaunay { .. } if D == 2 => {
                    "; for a constrained mesh, --constraints gives the segments"
                }
                _ => "",
            };
            format!("{defect} (counting from 0){hint}")
        })
    }
}
