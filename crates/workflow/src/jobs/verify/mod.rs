//! The exact check of a mesh from any source.

mod layers;

use std::path::{Path, PathBuf};

use delone::{Control, Defect};
use delone_io::read::Cells;
use delone_meshing::Domain;
use layers::{Cover, Layers};
use serde_json::json;

use crate::failure::Failure;
use crate::input::{self, Dataset, Input, InputFile};
use crate::message::{Message, Setting, message};
use crate::run::Run;
use crate::solid::{MendOptions, Shell};

#[derive(Default)]
pub struct VerifyJob {
    /// What was meshed, over points of its own. The mesh must cover its domain and no more. For tetrahedra it is
    /// the file of a surface.
    pub outline: Option<Input<2>>,
    /// Such a surface from anywhere.
    pub shell: Option<Shell>,
    pub mend: MendOptions,
    /// Segments that the mesh must hold, over points of their own. Where nothing else bounds it, the
    /// mesh may cover the convex hull, or the domain that the first of them bounds.
    pub constraints: Vec<Input<2>>,
    /// Passes over a `.poly` file beside the mesh's.
    pub no_poly: bool,
    pub domain: Option<Domain>,
    /// How far added points may be from their segments or faces.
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
    /// What it is: "Delaunay", "regular", "constrained Delaunay" and where, or the solid that it fills.
    pub kind: String,
}

/// The kind of mesh, or else the defect and what may explain it.
type Finding = Result<String, (String, Message)>;

impl VerifyJob {
    /// A defect is a failure. That replaces no file, so only a report to the stream then shows it.
    pub fn run(mut self, subject: Subject, run: &mut Run) -> Result<Verdict, Failure> {
        let path = if let Subject::File(file) = &subject { Some(&*file.path) } else { None };
        let report = self.report.take();
        run.begin(2, self.paths().chain(path), None, report.as_deref())?;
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
        mut self,
        subject: Subject,
        beside: Option<PathBuf>,
        run: &mut Run,
    ) -> Result<(usize, usize, usize, Finding), Failure> {
        let has_segments = beside.is_some() || self.option_given().is_some();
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
            Subject::Triangles(..)
                if self.shell.is_some() || self.mend.snap.is_some() || self.mend.close =>
            {
                Err(Failure::input(message![
                    "a surface, ",
                    Setting::Snap,
                    " and ",
                    Setting::Close,
                    " are for tetrahedra, and these are triangles"
                ]))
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
                Err(Failure::input(message![
                    Setting::Constraints,
                    " is for triangles, and these are tetrahedra; ",
                    Setting::Domain,
                    " takes their surface"
                ]))
            }
            Subject::Tetrahedra(mesh, cells) => {
                let finding = match (self.shell.take(), self.outline.take()) {
                    (Some(shell), _) => self.solid(shell, &mesh, &cells, run)?,
                    (_, Some(Input::File(file))) => {
                        self.solid(Shell::File(file), &mesh, &cells, run)?
                    }
                    (_, Some(_)) => {
                        return Err(Failure::input(message![
                            Setting::Domain,
                            " has no faces around a solid"
                        ]));
                    }
                    (None, None) => plain(&mesh, &cells, run.control)?,
                };
                Ok((3, mesh.points.len(), cells.len(), finding))
            }
        }
    }

    fn paths(&self) -> impl Iterator<Item = &Path> {
        self.outline.iter().chain(&self.constraints).flat_map(Input::paths)
    }

    fn option_given(&self) -> Option<Setting> {
        let constraints = (!self.constraints.is_empty()).then_some(Setting::Constraints);
        self.outline.as_ref().map(|_| Setting::Domain).or(constraints)
    }

    fn poly_beside(&self, mesh: &InputFile) -> Option<PathBuf> {
        let is_packed = mesh.path.extension().is_some_and(|extension| extension == "gz");
        let bare = if is_packed { mesh.path.with_extension("") } else { mesh.path.clone() };
        let poly = bare.with_extension("poly");
        let is_named =
            self.paths().any(|path| path.canonicalize().ok() == poly.canonicalize().ok());
        (poly.is_file() && !self.no_poly && !is_named).then_some(poly)
    }

    fn solid(
        &self,
        shell: Shell,
        mesh: &Dataset<3>,
        cells: &[[u32; 4]],
        run: &mut Run,
    ) -> Result<Finding, Failure> {
        if self.domain.is_some() {
            return Err(Failure::usage(message![
                Setting::ConvexHull,
                " is for triangles, and these are tetrahedra"
            ]));
        }
        let skin = shell.load(false, run)?;
        let name = skin.origin.map_or("the surface".to_owned(), |it| it.name);
        let verdict = self.mend.builder(run).verify(
            &mesh.points,
            cells,
            &skin.points,
            &skin.surface,
            self.tolerance,
        );
        let verdict = verdict
            .map_err(Failure::from)
            .map_err(|it| Failure::new(it.cause, message![format!("{name}: "), it.message]))?;
        Ok(verdict
            .map(|()| format!("filling the solid of {name}"))
            .map_err(|defect| (defect.to_string(), format!(", checked against {name}").into())))
    }

    fn constrained(
        self,
        Dataset { points, values, linework, .. }: Dataset<2>,
        cells: &[[u32; 3]],
        beside: Option<PathBuf>,
        run: &mut Run,
    ) -> Result<Finding, Failure> {
        if values.is_weighted {
            let option = self.option_given().unwrap_or(Setting::Constraints);
            return Err(Failure::usage(message![option, " cannot go with ", Setting::WEIGHTS]));
        }
        let hint = beside
            .as_ref()
            .map(|_| message![" (see ", Setting::ConvexHull, " and ", Setting::NoPoly, ")"]);
        let (has_outline, control) = (self.outline.is_some(), run.control);
        let mut layers = Layers::new(points, cells, self.domain, self.tolerance);
        if let Some(outline) = self.outline {
            layers.load(outline, run)?;
        }
        linework.into_iter().for_each(|own| layers.add_own(own));
        if let Some(path) = beside {
            layers.load(Input::File(InputFile::new(path)), run)?;
        }
        let first_loose = layers.len();
        self.constraints.into_iter().try_for_each(|input| layers.load(input, run))?;

        let in_domain = || layers.check(Cover::Domain(0), control);
        let over_hull = || layers.check(Cover::Hull, control);
        let (verdict, is_hull) = match (layers.bounds(0), first_loose) {
            _ if has_outline => (layers.check(Cover::Outline, control)?, false),
            (false, _) => (over_hull()?, true),
            (true, 1..) => (in_domain()?, false),
            // Meshing may have had the first as its input or as breaklines.
            (true, 0) => match in_domain()? {
                Ok(()) => (Ok(()), false),
                Err(defect) => {
                    let telling = |other| match other {
                        delone_meshing::Defect::OpenBoundary { .. } => defect,
                        _ => other,
                    };
                    (over_hull()?.map_err(telling), true)
                }
            },
        };
        let has_settled = verdict.is_ok() && !has_outline && layers.bounds(first_loose);
        if has_settled
            && match first_loose {
                0 => is_hull,
                _ => layers.check(Cover::Domain(first_loose), control)?.is_err(),
            }
        {
            run.front.warn(&message![
                format!("the mesh holds the segments of {}, ", layers.name(first_loose)),
                "but does not cover the domain that they bound; ",
                Setting::Domain,
                " in place of ",
                Setting::Constraints,
                " makes that a failure"
            ]);
        }
        let (names, cover) = (
            layers.names(),
            if is_hull { "over the convex hull, with the segments" } else { "in the domain" },
        );
        let against = (!names.is_empty()).then(|| format!(", checked against {names}"));
        Ok(verdict
            .map(|()| format!("constrained Delaunay {cover} of {names}"))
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
            Defect::NotConvex { .. } | Defect::NotDelaunay { .. } => {
                message!["; for the mesh of a solid, ", Setting::Domain, " gives the surface"]
            }
            _ => Message::default(),
        };
        (defect.to_string(), hint)
    }))
}
