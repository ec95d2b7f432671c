//! The experiments of five papers, run on Delone's code, for `delone experiment`. Not a public API.
//!
//! Each figure of ours is measured in the run that reports it, on one thread, as the papers' were.
//! Inputs and counts depend on the seed and the scale alone.

mod bartels;
mod degeneracy;
mod kernels;
mod lab;
mod meshes;
mod ozaki;
mod report;
mod shewchuk;
mod survey;
mod tuples;

use std::time::Instant;

use lab::Lab;
pub use report::Report;
pub use survey::{Model, Role};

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

/// What a run depends on.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The factor on the sizes. No size falls below a few dozen points.
    pub scale: f64,
    /// The seed of every input.
    pub seed: u64,
    /// Real point sets, for the survey's tables.
    pub models: Vec<Model>,
}

/// Why an experiment could not finish. A claim that fails is in the [`Report`] instead.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum Error {
    #[error(transparent)]
    Triangulation(#[from] delone::Error),
    #[error(transparent)]
    Construction(#[from] delone_constructions::Error),
    #[error("{0} has no tetrahedra: its points lie in one plane")]
    FlatModel(String),
    #[error("cannot encode a picture: {0}")]
    Picture(#[from] png::EncodingError),
    #[error("cannot start a thread: {0}")]
    Thread(#[from] rayon::ThreadPoolBuildError),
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
            let mut lab = Lab::new(self, settings, progress);
            (self.body)(&mut lab)?;
            lab.report.seconds = start.elapsed().as_secs_f64();
            Ok(lab.report)
        })
    }
}
