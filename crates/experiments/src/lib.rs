//! The experiments of five papers, run on Delone's code, for `delone experiment`. Not a public API.
//!
//! Each figure of ours is measured in the run that reports it, on one thread, as the papers' were.
//! Inputs and counts depend on the seed and the scale alone.

mod bartels;
mod degeneracy;
mod error;
mod kernels;
mod lab;
mod meshes;
mod ozaki;
mod report;
mod samples;
mod settings;
mod shewchuk;
mod survey;
mod tuples;

use std::time::Instant;

pub use error::Error;
use lab::Lab;
pub use report::Report;
pub use settings::{Model, Role, Settings};

/// One paper's experiment.
#[derive(Clone, Copy, Debug)]
pub struct Experiment {
    /// The name on the command line, and the stem of its files.
    pub name: &'static str,
    /// What it reproduces.
    pub title: &'static str,
    /// Whether it looks at [`Settings::models`].
    pub takes_models: bool,
    figures: &'static [&'static str],
    body: fn(&mut Lab) -> Result<(), Error>,
}

impl Experiment {
    /// Every experiment.
    pub const ALL: [Self; 7] = [
        Self::new(
            "shewchuk-predicates",
            "Shewchuk, Tables 1 and 2: the cost of each predicate",
            shewchuk::predicates::run,
        ),
        Self::new(
            "shewchuk-2d",
            "Shewchuk, Table 3: triangulation",
            shewchuk::triangulations::plane,
        ),
        Self::new(
            "shewchuk-3d",
            "Shewchuk, Table 4: tetrahedralization",
            shewchuk::triangulations::space,
        ),
        Self::new("ozaki", "Ozaki, Ogita, Rump and Oishi, Table 1: orient3d as a sum", ozaki::run),
        Self {
            takes_models: true,
            ..Self::new(
                "devillers-pion",
                "Devillers and Pion: filters and number types",
                survey::run,
            )
        },
        Self {
            figures: &bartels::FIGURES,
            ..Self::new(
                "bartels",
                "Bartels, Fisikopoulos and Weiser: derived filters",
                bartels::run,
            )
        },
        Self::new(
            "milenkovic-sacks",
            "Milenkovic and Sacks, Tables 2 to 4: degeneracy detection",
            degeneracy::run,
        ),
    ];

    const fn new(
        name: &'static str,
        title: &'static str,
        body: fn(&mut Lab) -> Result<(), Error>,
    ) -> Self {
        Self { name, title, takes_models: false, figures: &[], body }
    }

    /// The names of [`Report::files`], known before the run.
    pub fn file_names(&self) -> Vec<String> {
        let figures = self.figures.iter().map(|&figure| figure.to_owned());
        ["json", "md"]
            .map(|end| format!("{}.{end}", self.name))
            .into_iter()
            .chain(figures)
            .collect()
    }

    /// Runs it, telling `progress` of each step as it begins.
    pub fn run(
        &self,
        settings: &Settings,
        progress: &(dyn Fn(&str) + Sync),
    ) -> Result<Report, Error> {
        let thread = rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(8 << 20).build()?;
        thread.install(|| {
            let start = Instant::now();
            let mut lab = Lab::new((self.name, self.title), settings, progress);
            (self.body)(&mut lab)?;
            lab.report.seconds = start.elapsed().as_secs_f64();
            Ok(lab.report)
        })
    }
}
