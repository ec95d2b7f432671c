//! The options that put points in a periodic box, or on the globe.

use std::array::from_fn;

use clap::Args;
use delone::Lattice;
use delone_workflow::Failure;
use delone_workflow::space::Space;

use super::values::Clip;

#[derive(Args)]
#[command(next_help_heading = "Space")]
pub struct SpaceArgs {
    /// Space repeats with this box, spelled as for --clip; `file` takes that of a LAMMPS or XYZ file
    #[arg(long, value_name = "BOX|file", allow_hyphen_values = true, value_parser = period)]
    periodic: Option<Period>,

    /// The axes that repeat, such as xy [default: all, or those that the file says]
    #[arg(long, value_name = "AXES", requires = "periodic")]
    periodic_axes: Option<String>,

    /// Shear the box, as LAMMPS does: its y side leans by XY along x, and its z side by XZ and YZ
    #[arg(long, value_name = "XY[,XZ,YZ]", value_delimiter = ',', requires = "periodic")]
    #[arg(allow_hyphen_values = true)]
    tilt: Vec<f64>,

    /// The points are longitude and latitude in degrees, and distance is along the globe
    #[arg(long, conflicts_with = "periodic")]
    sphere: bool,
}

#[derive(Clone)]
enum Period {
    Box(Clip),
    File,
}

fn period(text: &str) -> Result<Period, String> {
    match text {
        "file" => Ok(Period::File),
        _ => text.parse().map(Period::Box).map_err(|error| format!("{error}, or `file`")),
    }
}

impl SpaceArgs {
    pub fn space<const D: usize>(&self) -> Result<Option<Space<D>>, Failure> {
        let lattice = match (&self.periodic, &self.tilt[..]) {
            (None, _) => return Ok(self.sphere.then_some(Space::Sphere)),
            (Some(Period::File), []) => None,
            (Some(Period::Box(given)), []) => {
                given.corners("--periodic").map(|[low, high]| Some(Lattice::of_box(low, high)))?
            }
            (Some(Period::Box(given)), tilts) if tilts.len() == D * (D - 1) / 2 => {
                let [low, high] = given.corners::<D>("--periodic")?;
                let part = |row: usize, axis: usize| match axis < row {
                    true => tilts[row + axis - 1],
                    false => f64::from(axis == row) * (high[axis] - low[axis]),
                };
                Some(Lattice::new(low, from_fn(|row| from_fn(|axis| part(row, axis)))))
            }
            _ => {
                return Err(Failure::usage(
                    "--tilt needs a box, and XY in the plane or XY,XZ,YZ in space",
                ));
            }
        };
        let (axes, names) = (self.periodic_axes.as_deref(), &"xyz"[..D]);
        if axes.is_some_and(|given| !given.chars().all(|it| it == ',' || names.contains(it))) {
            return Err(Failure::usage(format!(
                "--periodic-axes takes some of the letters {names}"
            )));
        }
        let axes = axes.map(|given| from_fn(|axis| given.contains(&names[axis..=axis])));
        Ok(Some(Space::Periodic { lattice, axes }))
    }
}
