//! Seeded point sets.

use delone_workloads::{Planar, Spatial};

use crate::failure::Failure;
use crate::input::Values;
use crate::output::{Content, MeshFiles, MeshOptions, OutputOptions};
use crate::run::Run;

pub struct GenerateJob {
    /// One of [`kinds`].
    pub kind: String,
    pub count: usize,
    pub seed: u64,
    pub output: OutputOptions,
}

/// The planar kinds, and then the spatial ones.
pub fn kinds() -> impl Iterator<Item = &'static str> {
    Planar::ALL.iter().map(|kind| kind.0).chain(Spatial::ALL.iter().map(|kind| kind.0))
}

impl GenerateJob {
    /// Returns the dimension and the coordinates.
    pub fn run(&self, run: &mut Run) -> Result<(usize, Vec<f64>), Failure> {
        if let Some((_, kind)) = Planar::ALL.iter().find(|kind| kind.0 == self.kind) {
            self.make(|| kind.generate(self.count, self.seed), run)
        } else if let Some((_, kind)) = Spatial::ALL.iter().find(|kind| kind.0 == self.kind) {
            self.make(|| kind.generate(self.count, self.seed), run)
        } else {
            let kinds = kinds().collect::<Vec<_>>().join(", ");
            Err(Failure::usage(format!("no kind is named `{}`; the kinds are {kinds}", self.kind)))
        }
    }

    fn make<const D: usize>(
        &self,
        generate: impl FnOnce() -> Vec<[f64; D]>,
        run: &mut Run,
    ) -> Result<(usize, Vec<f64>), Failure> {
        let files = MeshFiles::new(&self.output, MeshOptions::default(), D, 1)?;
        run.begin(1, None, files.paths(), None)?;
        run.front.step("generating");
        // The generators allocate as any `Vec` does, which would abort the process.
        run.control.afford(0, self.count.saturating_mul(size_of::<[f64; D]>()))?;
        let points = generate();
        run.report.points = points.len();
        files.write(Content::new(&points, &Values::default(), &[]), run)?;
        Ok((D, points.into_flattened()))
    }
}
