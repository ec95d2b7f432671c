//! The papers' experiments.

use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;

use delone_control::Stop;
pub use delone_experiments::{Experiment, Role};
use delone_experiments::{Model, Settings};
use delone_io::read::Dimension;

use crate::failure::{Cause, Failure};
use crate::input::InputFile;
use crate::message::{Setting, message};
use crate::run::Run;

pub struct ExperimentJob {
    /// That of one experiment, or `all`.
    pub name: String,
    pub scale: f64,
    pub seed: u64,
    /// Real point sets, each perhaps in place of the stand-in that it names.
    pub models: Vec<(Option<String>, PathBuf)>,
    /// Where the results and the figures go. It is made if it is missing.
    pub folder: Option<PathBuf>,
}

/// What happens on the way, for a front end that shows it at once.
pub enum Event<'a> {
    /// A step begins, of the experiment that is the first number among the second.
    Step {
        place: [usize; 2],
        name: &'a str,
        step: &'a str,
    },
    Tables(&'a str),
}

impl ExperimentJob {
    /// Fails if something that must hold at any size does not.
    pub fn run(
        &self,
        show: &(dyn Fn(Event) -> Result<(), Failure> + Sync),
        run: &mut Run,
    ) -> Result<(), Failure> {
        let is_chosen = |it: &Experiment| self.name == "all" || self.name == it.name;
        let chosen: Vec<_> = Experiment::ALL.into_iter().filter(is_chosen).collect();
        if chosen.is_empty() {
            let names = Experiment::ALL.map(|it| it.name).join(", ");
            return Err(Failure::usage(format!("the experiments are {names} and all")));
        } else if !(self.scale > 0.0 && self.scale <= 10.0) {
            return Err(Failure::usage(message![
                Setting::Scale,
                " must be above 0 and at most 10"
            ]));
        } else if !self.models.is_empty() && !chosen.iter().any(|it| it.takes_models) {
            return Err(Failure::usage(message![Setting::Models, " is only for devillers-pion"]));
        }
        let settings =
            Settings { scale: self.scale, seed: self.seed, models: self.read_models(run)? };
        let mut paths = Vec::new();
        if let Some(folder) = &self.folder {
            std::fs::create_dir_all(folder).map_err(|error| {
                let message = format!("cannot make the folder {}: {error}", folder.display());
                Failure::new(Cause::System(error.kind()), message)
            })?;
            paths.extend(chosen.iter().flat_map(Experiment::file_names).map(|it| folder.join(it)));
        }
        run.begin(0, None, paths.iter().map(PathBuf::as_path), None)?;

        let (control, mut failures) = (run.control, Vec::new());
        for (index, experiment) in chosen.iter().enumerate() {
            let (name, place) = (experiment.name, [index + 1, chosen.len()]);
            // The timed code takes no control, so an interrupt unwinds out of it between steps.
            let progress = |step: &str| {
                control.check().unwrap_or_else(|stop| panic::resume_unwind(Box::new(stop)));
                let _ = show(Event::Step { place, name, step });
            };
            let report =
                panic::catch_unwind(AssertUnwindSafe(|| experiment.run(&settings, &progress)))
                    .map_err(|cause| {
                        *cause.downcast::<Stop>().unwrap_or_else(|bug| panic::resume_unwind(bug))
                    })?
                    .map_err(|error| Failure::input(format!("{name}: {error}")))?;
            show(Event::Tables(&report.text()))?;
            failures.extend(report.failures().iter().map(|claim| format!("{name}: {claim}")));
            if let Some(folder) = &self.folder {
                for (file, bytes) in report.files() {
                    run.write(&folder.join(file), |out, _| Ok(out.write_all(&bytes)?))?;
                }
            }
        }
        match failures[..] {
            [] => Ok(()),
            _ => Err(Failure::input(format!("these checks failed: {}", failures.join("; ")))),
        }
    }

    fn read_models(&self, run: &mut Run) -> Result<Vec<Model>, Failure> {
        let mut roles = Vec::new();
        for (name, _) in &self.models {
            let find = |name: &str| match Role::ALL.iter().find(|role| role.0 == name) {
                Some(&(_, role)) if !roles.contains(&Some(role)) => Ok(role),
                Some(_) => {
                    Err(Failure::usage(message![Setting::Models, format!(" gives `{name}` twice")]))
                }
                None => Err(Failure::input(format!(
                    "`{name}` is no model: they are `molecule`, `scan` and `cad`"
                ))),
            };
            roles.push(name.as_deref().map(find).transpose()?);
        }
        let read = |((_, path), role): (&(_, PathBuf), _)| {
            let mut file = InputFile::new(path);
            (file.options.dimension, file.options.skip_attributes) = (Dimension::Three, true);
            let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
            let name = name.replace(char::is_control, "\u{FFFD}");
            let input = file.points(run)?;
            if input.has_faces {
                crate::faces::warn(&format!(" of {}", file.name()), run);
            }
            let model = Model { name, role, points: input.cloud.positions };
            model.check().map(|()| model).map_err(|error| Failure::of(error, None))
        };
        self.models.iter().zip(roles).map(read).collect()
    }
}
