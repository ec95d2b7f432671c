//! The faces that an input has besides its points, for refinement, grids and contours.

use std::path::PathBuf;

use delone_io::read::{self, Cells, MeshLabels, ReadOptions, Source};

use crate::failure::Failure;
use crate::report::Step;
use crate::run::Run;

#[derive(Clone, Default)]
pub enum Faces {
    #[default]
    None,
    /// There are some, but they cannot be had.
    Lost,
    /// They are read once they are needed.
    InFile(PathBuf, Box<ReadOptions>),
    /// Over the dataset's points.
    Triangles(Vec<[u32; 3]>),
}

/// Triangles over points of their own: STL has its corners joined.
pub(crate) struct Tiling {
    pub points: Vec<[f64; 2]>,
    /// Those of a file; the dataset has the others.
    pub z: Option<Vec<f64>>,
    pub triangles: Vec<[u32; 3]>,
    pub labels: MeshLabels,
}

impl Faces {
    /// Says that the job goes by the points alone.
    pub fn ignore(&self, run: &Run) {
        if !matches!(self, Self::None) {
            warn("", run);
        }
    }

    /// The triangles among `points`; or else an input's failure that says why not.
    pub(crate) fn load(self, points: &[[f64; 2]], run: &mut Run) -> Result<Tiling, Failure> {
        let (path, mut options) = match self {
            Self::Triangles(triangles) => {
                run.control.afford(0, size_of_val(points))?;
                let (points, labels) = (points.to_vec(), MeshLabels::default());
                return Ok(Tiling { points, z: None, triangles, labels });
            }
            Self::InFile(_, options)
                if !options.classes.is_empty() || options.returns.is_some() =>
            {
                return Err(Failure::input("only some of the points were read"));
            }
            // A pipe gives its content once.
            Self::InFile(path, options) if path.is_file() => (path, options),
            _ => {
                return Err(Failure::input("they must be triangles in one file given by its path"));
            }
        };
        options.skip_attributes = true;
        let mesh = run.timed(Step::Read, "reading the triangles", |run| {
            Ok(read::mesh(Source::path(&path).with_control(run.control), &options)?)
        })?;
        let Cells::Triangles(triangles) = mesh.cells else {
            return Err(Failure::input("they are tetrahedra"));
        };
        let (points, z) =
            mesh.input.cloud.positions.into_iter().map(|[x, y, z]| ([x, y], z)).unzip();
        Ok(Tiling { points, z: Some(z), triangles, labels: mesh.labels })
    }
}

pub(crate) fn warn(remark: &str, run: &Run) {
    let warning = format!("only the points are used, not the faces or cells{remark}");
    run.front.warn(&run.blame(Failure::input(warning)).message);
}
