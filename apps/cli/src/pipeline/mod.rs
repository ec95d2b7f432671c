//! The steps of a meshing run: read, build, select, verify, write, report.
//!
//! A subcommand calls them in that order, with its own work between. Each step records what it did
//! in the [`Report`]. The cells are never copied unless an option changes them.

mod advice;
mod args;
pub mod heights;
mod measure;
mod report;
mod selection;
mod shape;
mod slivers;
mod summary;

use std::path::Path;
use std::time::Instant;

use delone::predicates::KernelKind;
use delone::{Builder, Defect, Triangulation};
use delone_io::write::{MeshView, Shape};

pub use args::MeshArgs;
pub use heights::Keep;
pub use report::Report;
pub use selection::Selection;

use crate::console::Console;
use crate::failure::Failure;
use crate::human;
use crate::input::Values;
use crate::output::{MeshFiles, Outputs};

pub struct Run<'a> {
    args: &'a MeshArgs,
    console: &'a Console,
    files: MeshFiles,
    outputs: Outputs,
    pub report: Report,
}

impl<'a> Run<'a> {
    /// Checks the outputs, so that a slip in their names costs no time.
    pub fn start(
        args: &'a MeshArgs,
        dimension: usize,
        console: &'a Console,
    ) -> Result<Self, Failure> {
        let corners = if args.boundary { dimension } else { dimension + 1 };
        let files =
            args.output.files(Shape::with_corners(corners).unwrap_or(Shape::Points), None)?;
        let paths: Vec<&Path> = files.paths().chain(args.report.as_deref()).collect();
        let outputs = Outputs::open(&paths, &[&args.input.path], console)?;
        if args.predicates == KernelKind::Naive {
            console.warn("the naive kernel rounds, so the mesh may be wrong; --verify checks it");
        }
        console.start_progress(3 + u64::from(args.verify) + files.paths().count() as u64);
        let report = Report::new(dimension, args.predicates, files.names());
        Ok(Self { args, console, files, outputs, report })
    }

    pub fn read<const D: usize>(&mut self) -> Result<(Vec<[f64; D]>, Values), Failure> {
        self.console.step(format_args!("reading {}", self.args.input.name()));
        let start = Instant::now();
        let input = self.args.input.points(D, self.files.use_point_attributes())?;
        input.companions.iter().for_each(|path| self.outputs.protect(path));
        let (points, values) = self.args.input.split(input, self.console);
        self.report.seconds.read = start.elapsed();
        self.report.points = points.len();
        self.report.source = values.source.clone();
        Ok((points, values))
    }

    /// Calls `build` with the options of the command line. A mesh without cells is a failure.
    pub fn build<const D: usize, const N: usize>(
        &mut self,
        values: &Values,
        build: impl FnOnce(Builder) -> Result<Triangulation<D, N>, delone::Error>,
    ) -> Result<Triangulation<D, N>, Failure> {
        self.console.step(format_args!("meshing {} points", self.report.points));
        let (name, start) = (self.args.input.name(), Instant::now());
        let mesh = build(self.args.builder(values.weights()))
            .map_err(|error| Failure::new(format!("{name}: {}", advice::on_build_error(&error))))?;
        self.report.seconds.build = start.elapsed();
        if mesh.cells().is_empty() {
            let reason =
                advice::on_no_cells(D, mesh.dimension(), self.report.points, mesh.vertex_count());
            return Err(Failure::new(format!("{name}: {reason}")));
        }
        self.report.vertices = mesh.vertex_count();
        self.report.duplicates = mesh.duplicates().len();
        self.report.hidden = mesh.weights().map(|_| mesh.hidden().len());
        self.report.stages = mesh.stage_counts().cloned();
        Ok(mesh)
    }

    /// Drops the cells that the options do not want.
    pub fn select<const D: usize, const N: usize>(
        &mut self,
        points: &[[f64; D]],
        selection: &mut Selection<D, N>,
    ) -> Result<(), Failure> {
        if self.args.trim_slivers {
            self.report.trimmed = Some(slivers::trim(points, selection, self.args.sliver_ratio));
        }
        self.report.cells = selection.cells().len();
        self.report.boundary_faces = selection.boundary().len();
        Ok(())
    }

    /// Runs `check` if the user asked for it.
    pub fn verify(&mut self, check: impl FnOnce() -> Result<(), Defect>) -> Result<(), Failure> {
        if self.args.verify {
            self.console.step("verifying");
            let start = Instant::now();
            check().map_err(|defect| {
                Failure::new(format!("the check failed: {defect} (counting from 0)"))
            })?;
            self.report.seconds.verify = Some(start.elapsed());
        }
        Ok(())
    }

    /// Writes `points` with the selected cells, or with their boundary.
    pub fn write<const D: usize, const N: usize>(
        &mut self,
        points: MeshView,
        selection: &Selection<D, N>,
    ) -> Result<(), Failure> {
        let start = Instant::now();
        let mut mesh = if self.args.boundary {
            points.with_cells(selection.boundary()).with_cell_attributes(&[])
        } else {
            points.with_cells(selection.cells()).with_neighbors(selection.neighbors())
        };
        if self.args.recentre {
            mesh = mesh.with_shift(*self.report.shift.insert(mesh.centering_shift()));
        }
        self.files.write(&mesh, &mut self.outputs, self.console)?;
        advice::on_files(&self.files, &mesh, self.args.recentre, self.console);
        self.report.seconds.write = start.elapsed();
        Ok(())
    }

    /// Measures the cells, writes the report, puts the files in place and prints the summary.
    pub fn finish<const D: usize, const N: usize>(
        mut self,
        points: &[[f64; D]],
        selection: &Selection<D, N>,
    ) -> Result<(), Failure> {
        if !self.console.is_quiet() || self.args.report.is_some() {
            let cells = human::count(self.report.cells, "cell", "cells");
            self.console.step(format_args!("measuring {cells}"));
            self.report.measures =
                Some(measure::of(points, selection.cells(), self.args.sliver_ratio));
        }
        self.console.end_progress();
        if let Some(path) = &self.args.report {
            self.outputs.write_json(path, &self.report.to_json())?;
        }
        // Printing can fail too, and a failed run must leave the old files.
        self.console.summary(&summary::lines(&self.report))?;
        if let Some(stages) = &self.report.stages {
            self.console.result(&summary::stage_table(stages))?;
        }
        self.outputs.commit()
    }
}
