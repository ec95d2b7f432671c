//! `delone experiment`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser};
use delone_experiments::{Experiment as Definition, Model, Role, Settings};
use delone_io::read::{self, Dimension, ReadOptions, Source};

use crate::console::Console;
use crate::failure::Failure;
use crate::output::{Outputs, is_standard};

/// Run a paper's experiment on one thread, and print our figures beside the paper's
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Experiment {
    /// Which one
    #[arg(value_parser = names())]
    name: String,

    /// Factor on the sizes, up to 10; 0.01 is a quick check
    #[arg(long, value_name = "F", default_value_t = 1.0, value_parser = scale)]
    scale: f64,

    /// Folder for NAME.json, NAME.md and the figures; made if it is missing
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Real 3D points for devillers-pion, as a further column; may be repeated
    ///
    /// With `molecule=`, `scan=` or `cad=` before it, the file replaces that generated stand-in.
    /// It is counted whole at any scale, and timed on a sample.
    #[arg(long = "input", value_name = "[MODEL=]FILE")]
    inputs: Vec<PathBuf>,

    /// Seed of the random numbers
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
}

const EXAMPLES: &str = "\
Examples:
  delone experiment all --scale 0.01
  delone experiment bartels --out results
  delone experiment devillers-pion --scale 0.1 --input scan=statue.ply

The exit code is 1 if something that must hold at any size does not.";

fn names() -> PossibleValuesParser {
    let each = Definition::ALL.map(|it| PossibleValue::new(it.name).help(it.title));
    PossibleValuesParser::new(each.into_iter().chain([PossibleValue::new("all")]))
}

fn scale(text: &str) -> Result<f64, &'static str> {
    let scale = text.parse().ok().filter(|&scale| scale > 0.0 && scale <= 10.0);
    scale.ok_or("it must be a number above 0 and at most 10")
}

impl Experiment {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let is_chosen = |it: &Definition| self.name == "all" || self.name == it.name;
        let chosen: Vec<_> = Definition::ALL.into_iter().filter(is_chosen).collect();
        let inputs = self.inputs(&chosen)?;
        let models = inputs.iter().map(|&(role, path)| read_model(role, path, console));
        let models = models.collect::<Result<_, _>>()?;
        let settings = Settings { scale: self.scale, seed: self.seed, models };
        let mut outputs = self.open(&chosen, &inputs, console)?;

        let (start, mut failures) = (Instant::now(), Vec::new());
        for (index, experiment) in chosen.iter().enumerate() {
            let (name, place) = (experiment.name, format!("{}/{}", index + 1, chosen.len()));
            // Lines rather than a bar: tables come between them, and a log should show them too.
            let progress = |step: &str| {
                if !console.is_quiet() {
                    let seconds = start.elapsed().as_secs();
                    let _ = writeln!(std::io::stderr(), "[{place}, {seconds} s] {name}: {step}");
                }
            };
            let report = experiment.run(&settings, &progress);
            let report = report.map_err(|error| Failure::new(format!("{name}: {error}")))?;
            console.result(&[report.text()])?;
            failures.extend(report.failures().iter().map(|claim| format!("{name}: {claim}")));
            if let Some(folder) = &self.out {
                for (file, bytes) in report.files() {
                    outputs.write(&folder.join(file), |out| Ok(out.write_all(&bytes)?))?;
                }
            }
        }
        if !failures.is_empty() {
            return Err(Failure::new(format!("these checks failed: {}", failures.join("; "))));
        }
        outputs.commit()
    }

    /// Each file, with the stand-in that it replaces.
    fn inputs(&self, chosen: &[Definition]) -> Result<Vec<(Option<Role>, &Path)>, Failure> {
        if !self.inputs.is_empty() && !chosen.iter().any(|it| it.takes_models) {
            return Err(Failure::usage("--input is only for devillers-pion"));
        }
        let mut inputs: Vec<(Option<Role>, &Path)> = Vec::new();
        for input in &self.inputs {
            let named = input.to_str().and_then(|text| text.split_once('='));
            let known = named.and_then(|(model, file)| {
                Role::ALL
                    .iter()
                    .find(|(name, _)| *name == model)
                    .map(|&(_, role)| (model, role, file))
            });
            match known {
                Some((model, role, _)) if inputs.iter().any(|input| input.0 == Some(role)) => {
                    return Err(Failure::usage(format!("--input gives `{model}` twice")));
                }
                Some((_, role, file)) => inputs.push((Some(role), Path::new(file))),
                None if named.is_some() && !input.exists() => {
                    let input = input.display();
                    return Err(Failure::new(format!(
                        "{input} is no file, and the models are `molecule`, `scan` and `cad`"
                    )));
                }
                None => inputs.push((None, input)),
            }
        }
        Ok(inputs)
    }

    fn open(
        &self,
        chosen: &[Definition],
        inputs: &[(Option<Role>, &Path)],
        console: &Console,
    ) -> Result<Outputs, Failure> {
        let mut paths = Vec::new();
        if let Some(folder) = &self.out {
            std::fs::create_dir_all(folder).map_err(|error| {
                Failure::new(format!("cannot make the folder {}: {error}", folder.display()))
            })?;
            paths.extend(chosen.iter().flat_map(Definition::file_names).map(|it| folder.join(it)));
        }
        let paths: Vec<_> = paths.iter().map(PathBuf::as_path).collect();
        Outputs::open(&paths, &inputs.iter().map(|input| input.1).collect::<Vec<_>>(), console)
    }
}

fn read_model(role: Option<Role>, path: &Path, console: &Console) -> Result<Model, Failure> {
    let mut options = ReadOptions::default();
    options.dimension = Dimension::Three;
    options.skip_attributes = true;
    let source = if is_standard(path) { Source::stdin() } else { Source::path(path) };
    let input = read::points(source, &options).map_err(Failure::new)?;
    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
    let name = name.replace(char::is_control, "\u{FFFD}");
    input.warnings.iter().for_each(|warning| console.warn(format_args!("{name}: {warning}")));
    let model = Model { name, role, points: input.cloud.positions };
    model.check().map_err(Failure::new)?;
    Ok(model)
}
