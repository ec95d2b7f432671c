//! The steps of a run: read, build, select, verify, write, report.
//!
//! A subcommand calls them in that order, with its own work between. Each step records what it did
//! in the [`Report`]. The cells are never copied unless an option changes them.

mod advice;
mod args;
pub mod heights;
mod limits;
mod measure;
mod meshing;
mod report;
mod selection;
mod shape;
mod slivers;
mod summary;

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::Instant;

use delone::predicates::KernelKind;
use delone::{Builder, Triangulation};
use delone_io::read::Input;
use delone_io::write::{Stream, WriteError};

pub use advice::on_build_error;
pub use args::{MeshArgs, RunArgs, SelectArgs};
pub use heights::Keep;
pub use report::{Constrained, Product, Report};
pub use selection::Selection;

use crate::console::Console;
use crate::failure::Failure;
use crate::input::{InputArgs, Values};
use crate::output::{self, Outputs};

pub struct Run<'a> {
    pub args: &'a RunArgs,
    pub console: &'a Console,
    pub outputs: Outputs,
    pub report: Report,
}

impl<'a> Run<'a> {
    /// Checks the `files` to write, so that a slip in their names costs no time.
    pub fn start<'p>(
        args: &'a RunArgs,
        dimension: usize,
        files: impl Iterator<Item = &'p Path>,
        other_inputs: &[PathBuf],
        console: &'a Console,
    ) -> Result<Self, Failure> {
        let mut paths: Vec<&Path> = files.map(|path| -> &Path { path }).collect();
        let names: Vec<_> = paths.iter().map(|path| output::name_of(path)).collect();
        paths.extend(args.report.as_deref());
        let inputs = other_inputs.iter().chain([&args.input.path]).map(PathBuf::as_path);
        let outputs = Outputs::open(&paths, &inputs.collect::<Vec<_>>(), console)?;
        if args.predicates == KernelKind::Naive {
            console.warn("the naive kernel rounds, so the mesh may be wrong; --verify checks it");
        }
        console.start_progress(2 + u64::from(args.verify) + names.len() as u64);
        Ok(Self { args, console, outputs, report: Report::new(dimension, args.predicates, names) })
    }

    /// A failure that the input is to blame for.
    pub fn refusal(&self, reason: impl Display) -> Failure {
        Failure::new(format!("{}: {reason}", self.args.input.name()))
    }

    pub fn read<const D: usize>(
        &mut self,
        read: impl FnOnce(&InputArgs) -> Result<Input, Failure>,
    ) -> Result<(Vec<[f64; D]>, Values), Failure> {
        self.console.step(format_args!("reading {}", self.args.input.name()));
        let start = Instant::now();
        let input = read(&self.args.input)?;
        input.companions.iter().for_each(|path| self.outputs.protect(path));
        let (points, values) = self.args.input.split(input, self.console);
        self.report.seconds.read = start.elapsed();
        self.report.points = points.len();
        self.report.source = values.source.clone();
        Ok((points, values))
    }

    /// Calls `build` with the options of the command line.
    pub fn build<const D: usize, const N: usize>(
        &mut self,
        values: &Values,
        build: impl FnOnce(Builder) -> Result<Triangulation<D, N>, delone::Error>,
    ) -> Result<Triangulation<D, N>, Failure> {
        self.console.step(format_args!("meshing {} points", self.report.points));
        let start = Instant::now();
        let mesh = build(self.args.builder(values.weights()))
            .map_err(|error| self.refusal(on_build_error(&error)))?;
        self.report.seconds.build = start.elapsed();
        self.report.vertices = mesh.vertex_count();
        self.report.duplicates = mesh.duplicates().len();
        self.report.hidden = mesh.weights().map(|_| mesh.hidden().to_vec());
        self.report.stages = mesh.stage_counts().cloned();
        Ok(mesh)
    }

    pub fn require_cells<const D: usize, const N: usize>(
        &self,
        mesh: &Triangulation<D, N>,
    ) -> Result<(), Failure> {
        if !mesh.cells().is_empty() {
            return Ok(());
        }
        let (points, distinct) = (self.report.points, mesh.vertex_count());
        Err(self.refusal(advice::on_no_cells(D, mesh.dimension(), points, distinct)))
    }

    /// Runs `check` if the user asked for it.
    pub fn verify<E: Display>(
        &mut self,
        check: impl FnOnce() -> Result<(), E>,
    ) -> Result<(), Failure> {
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

    /// Writes a file that is not a mesh.
    pub fn write(
        &mut self,
        path: &Path,
        content: impl FnOnce(&mut Stream) -> Result<(), WriteError>,
    ) -> Result<(), Failure> {
        let start = Instant::now();
        output::announce(path, self.console);
        self.outputs.write(path, content)?;
        self.report.seconds.write += start.elapsed();
        Ok(())
    }

    /// Writes the report, prints the summary and puts the files in place.
    pub fn finish(mut self) -> Result<(), Failure> {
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
