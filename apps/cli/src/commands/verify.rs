//! `delone verify`.

use std::path::PathBuf;

use clap::Args;
use delone::Defect;
use delone_io::read::{Cells, Input};
use serde_json::json;

use crate::console::Console;
use crate::failure::Failure;
use crate::human;
use crate::input::InputArgs;
use crate::output::Outputs;

/// Check exactly that a mesh, from any tool, is a Delaunay triangulation of its points
///
/// It checks orientation, adjacency, empty circles or spheres, that the convex hull is covered once,
/// and that no point is left out. Triangles are checked in x and y.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("path", |arg| arg.value_name("MESH").help(MESH).long_help(None)))]
#[command(mut_arg("classes", |arg| arg.hide(true).conflicts_with("path")))]
#[command(mut_args(|arg| {
    let is_for_tables = ["delimiter", "decimal", "skip_lines"].contains(&arg.get_id().as_str());
    if is_for_tables { arg.hide(true) } else { arg }
}))]
pub struct Verify {
    #[command(flatten)]
    input: InputArgs,

    /// Write the verdict as JSON; `-` is standard output
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    report: Option<PathBuf>,
}

const MESH: &str = "Mesh file: ele (with its node), obj, ply, off, stl, vtu, vtk or msh";

const EXAMPLES: &str = "\
Examples:
  delone verify mesh.ele
  delone verify regular.vtu --weights weight";

impl Verify {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let reports: Vec<_> = self.report.as_deref().into_iter().collect();
        let mut outputs = Outputs::open(&reports, &[&self.input.path], console)?;
        console.start_progress(2);
        console.step(format_args!("reading {}", self.input.name()));
        let mesh = self.input.mesh()?;
        mesh.input.companions.iter().for_each(|path| outputs.protect(path));

        console.step("verifying");
        let points = mesh.input.cloud.positions.len();
        let kind = if mesh.input.weights.is_some() { "regular" } else { "Delaunay" };
        let (dimension, cells, verdict) = match &mesh.cells {
            Cells::Triangles(cells) => {
                (2, cells.len(), self.check::<2, 3>(mesh.input, cells, console))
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
                _ => "",
            };
            format!("{defect} (counting from 0){hint}")
        })
    }
}
