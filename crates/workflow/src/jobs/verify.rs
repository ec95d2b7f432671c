//! The exact check of a mesh from any source.

use std::path::PathBuf;

use delone::{Control, Defect};
use delone_io::read::Cells;
use delone_meshing::{Constraints, Domain};
use serde_json::json;

use crate::failure::Failure;
use crate::input::{self, Dataset, Input, InputFile};
use crate::linework::Linework;
use crate::message::{Message, Setting, message};
use crate::run::Run;

#[derive(Default)]
pub struct VerifyJob {
    /// Segments that the mesh must hold, over points of their own. The mesh may cover the convex
    /// hull, or the domain that the first of them bounds.
    pub constraints: Vec<Input<2>>,
    /// Passes over a `.poly` file beside the mesh's.
    pub no_poly: bool,
    pub domain: Option<Domain>,
    /// How far added points may be from their segments.
    pub tolerance: f64,
    pub report: Option<PathBuf>,
}

/// Triangles must cover the domain of their dataset's linework, if it has any.
pub enum Subject {
    File(InputFile),
    Triangles(Dataset<2>, Vec<[u32; 3]>),
    Tetrahedra(Dataset<3>, Vec<[u32; 4]>),
}

/// A mesh that passed.
pub struct Verdict {
    pub dimension: usize,
    pub points: usize,
    pub cells: usize,
    /// What it is: "Delaunay", "regular", or "constrained Delaunay" and where.
    pub kind: String,
}

/// The kind of mesh, or else the defect and what may explain it.
type Finding = Result<String, (String, Message)>;

impl VerifyJob {
    /// A defect is a failure. That replaces no file, so only a report to the stream then shows it.
    pub fn run(mut self, subject: Subject, run: &mut Run) -> Result<Verdict, Failure> {
        let path = if let Subject::File(file) = &subject { Some(&*file.path) } else { None };
        let (paths, report) = (self.constraints.iter().filter_map(Input::path), self.report.take());
        run.begin(2, paths.chain(path), None, report.as_deref())?;
        let (dimension, points, cells, finding) = self.examine(subject, None, run)?;

        let counting = run.report.source.as_ref().map(|_| " (counting from 0)");
        let finding = finding.map_err(|(defect, hint)| message![defect, counting, hint]);
        let front = run.front;
        run.write_json(report.as_deref(), |_| {
            let mut report = json!({
                "format": 1, "dimension": dimension, "points": points, "cells": cells,
                "valid": finding.is_ok(),
            });
            if let Err(defect) = &finding {
                report["defect"] =
                    json!(defect.spell(|setting, value| front.spell(setting, value)));
            }
            report
        })?;
        let kind = finding.map_err(|defect| run.blame(Failure::input(defect)))?;
        Ok(Verdict { dimension, points, cells, kind })
    }

    /// Returns the dimension and the numbers of points and cells too.
    fn examine(
        self,
        subject: Subject,
        beside: Option<PathBuf>,
        run: &mut Run,
    ) -> Result<(usize, usize, usize, Finding), Failure> {
        let has_segments = beside.is_some() || !self.constraints.is_empty();
        match subject {
            Subject::File(mut file) => {
                file.options.skip_attributes = true;
                let mesh = file.mesh(run)?;
                run.report.source = Some(file.origin(&mesh.input));
                run.front.step("verifying");
                let beside = self.poly_beside(&file).filter(|_| mesh.input.weights.is_none());
                let subject = match mesh.cells {
                    Cells::Triangles(cells) => {
                        Subject::Triangles(input::split(mesh.input, run)?, cells)
                    }
                    Cells::Tetrahedra(cells) => {
                        Subject::Tetrahedra(input::split(mesh.input, run)?, cells)
                    }
                };
                self.examine(subject, beside, run)
            }
            Subject::Triangles(mesh, cells) => {
                let points = mesh.points.len();
                let finding = match has_segments || mesh.linework.is_some() {
                    true => self.constrained(mesh, &cells, beside, run)?,
                    false => plain(&mesh, &cells, run.control)?,
                };
                Ok((2, points, cells.len(), finding))
            }
            Subject::Tetrahedra(mesh, _)
                if mesh.linework.is_some() || !self.constraints.is_empty() =>
            {
                let reason = " is for triangles, and these are tetrahedra";
                Err(Failure::input(message![Setting::Constraints, reason]))
            }
            Subject::Tetrahedra(mesh, cells) => {
                Ok((3, mesh.points.len(), cells.len(), plain(&mesh, &cells, run.control)?))
            }
        }
    }

    fn poly_beside(&self, mesh: &InputFile) -> Option<PathBuf> {
        let is_packed = mesh.path.extension().is_some_and(|extension| extension == "gz");
        let bare = if is_packed { mesh.path.with_extension("") } else { mesh.path.clone() };
        let poly = bare.with_extension("poly");
        let mut named = self.constraints.iter().filter_map(Input::path);
        let is_named = named.any(|path| path.canonicalize().ok() == poly.canonicalize().ok());
        (poly.is_file() && !self.no_poly && !is_named).then_some(poly)
    }

    fn constrained(
        self,
        Dataset { mut points, values, linework, .. }: Dataset<2>,
        cells: &[[u32; 3]],
        beside: Option<PathBuf>,
        run: &mut Run,
    ) -> Result<Finding, Failure> {
        if values.is_weighted {
            return Err(Failure::usage(message![
                Setting::Constraints,
                " cannot go with ",
                Setting::WEIGHTS
            ]));
        }
        let hint = beside
            .as_ref()
            .map(|_| message![" (see ", Setting::ConvexHull, " and ", Setting::NoPoly, ")"]);
        let must_bound = linework.is_some() || beside.is_some();
        // Each comes with the number of its first point.
        let mut layers: Vec<(Linework, usize)> = linework.into_iter().map(|own| (own, 0)).collect();
        let mut names = Vec::new();
        for input in
            beside.map(|path| Input::File(InputFile::new(path))).into_iter().chain(self.constraints)
        {
            let (lines, name) = input.load_lines(run)?;
            layers.push((lines.linework.unwrap_or_default(), points.len()));
            delone_control::memory::reserve(&mut points, lines.points.len())?;
            points.extend(lines.points);
            names.push(name);
        }
        let (names, (first, start)) = (names.join(", "), &layers[0]);
        let check = |lead: &Linework, cover: &'static str| {
            let mut constraints = Constraints::new();
            constraints.set_domain(self.domain.unwrap_or(lead.domain));
            lead.add_to(&mut constraints, *start, run.control)?;
            for (lines, start) in &layers[1..] {
                lines.flattened(run.control)?.add_to(&mut constraints, *start, run.control)?;
            }
            let verdict = delone_meshing::verify_with(
                &points,
                cells,
                &constraints,
                self.tolerance,
                run.control,
            );
            verdict.map(|verdict| verdict.map(|()| cover))
        };
        let in_domain = || check(first, "in the domain");
        let over_hull =
            || check(&first.flattened(run.control)?, "over the convex hull, with the segments");
        // Meshing may have had the first as its input or as breaklines.
        let is_bounded = first.encloses() || !first.holes.is_empty();
        let verdict = match if is_bounded { in_domain() } else { over_hull() }? {
            Err(defect) if is_bounded && !must_bound => over_hull()?.map_err(|other| match other {
                delone_meshing::Defect::OpenBoundary { .. } => defect,
                _ => other,
            }),
            verdict => verdict,
        };
        let against = (!names.is_empty()).then(|| format!(", checked against {names}"));
        Ok(verdict
            .map(|cover| format!("constrained Delaunay {cover} of {names}"))
            .map_err(|defect| (defect.to_string(), message![against, hint])))
    }
}

fn plain<const D: usize, const N: usize>(
    Dataset { points, values, .. }: &Dataset<D>,
    cells: &[[u32; N]],
    control: Control,
) -> Result<Finding, Failure> {
    let verdict = delone::verify_with(points, values.weights(), cells, control)?;
    let kind = if values.is_weighted { "regular" } else { "Delaunay" };
    Ok(verdict.map(|()| kind.to_owned()).map_err(|defect| {
        let has_relief = values.z.as_ref().is_some_and(|z| z.iter().any(|&height| height != z[0]));
        let hint = match defect {
            Defect::Flat { .. } | Defect::Inverted { .. } | Defect::Overlap { .. }
                if has_relief =>
            {
                "; triangles are checked in x and y, so a closed surface cannot pass, \
                 nor can tetrahedra saved as their faces"
                    .into()
            }
            Defect::NotConvex { .. } | Defect::NotDelaunay { .. } if D == 2 => {
                message!["; for a constrained mesh, ", Setting::Constraints, " gives the segments"]
            }
            _ => Message::default(),
        };
        (defect.to_string(), hint)
    }))
}
