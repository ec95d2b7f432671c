//! Whole triangulations: watched call by call, or timed against each other.
//!
//! Every mesh of an exact kernel is either verified or compared with one that was.

use delone::{Builder, Triangulation};
use delone_predicates::{Kernel, Naive};
use delone_workloads::Random;

use crate::Error;
use crate::kernels::{Trusted, Watched, Watcher};
use crate::lab::{Lab, timed};
use crate::samples::Samples;

pub const VERIFIED: &str = "the mesh of an exact kernel passes the exact verifier";
pub const SAME_MESH: &str = "all exact kernels give the same mesh";

pub enum Points {
    Plane(Vec<[f64; 2]>),
    Space(Vec<[f64; 3]>),
}

struct Built {
    seconds: f64,
    digest: u64,
    /// True if it was not looked into.
    is_delaunay: bool,
}

impl Points {
    pub fn len(&self) -> usize {
        match self {
            Self::Plane(points) => points.len(),
            Self::Space(points) => points.len(),
        }
    }

    fn build(&self, builder: Builder, verify: bool) -> Result<Built, delone::Error> {
        fn built<const D: usize, const N: usize>(
            (mesh, seconds): (Result<Triangulation<D, N>, delone::Error>, f64),
            verify: bool,
        ) -> Result<Built, delone::Error> {
            let mesh = mesh?;
            // The verifier refuses a mesh without cells, which a small sample of a file can give.
            let is_delaunay = !verify || mesh.cells().is_empty() || mesh.verify().is_ok();
            Ok(Built { seconds, digest: digest(mesh.cells()), is_delaunay })
        }
        match self {
            Self::Plane(points) => built(timed(|| builder.triangulate(points)), verify),
            Self::Space(points) => built(timed(|| builder.tetrahedralize(points)), verify),
        }
    }
}

/// The same for the same cells, in any order and from any corner.
pub fn digest<const N: usize>(cells: &[[u32; N]]) -> u64 {
    let mix = |bits: u64| Random::new(bits).bits();
    let cell = |cell: &[u32; N]| mix(cell.iter().fold(0, |all, &corner| all ^ mix(corner.into())));
    cells.iter().map(cell).fold(0, u64::wrapping_add)
}

/// The times of several kernels on one input.
pub struct Race {
    /// In the order of the builders.
    pub seconds: Vec<Samples>,
    /// With plain doubles; none if they did not run to the end.
    pub doubles: Samples,
}

/// What plain doubles make of an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Approximation {
    Right,
    NotDelaunay,
    Failed,
}

impl Approximation {
    pub fn of(points: &Points) -> Result<Self, Error> {
        match points.build(Builder::new().custom_kernel(&Naive), true) {
            Ok(built) => Ok(if built.is_delaunay { Self::Right } else { Self::NotDelaunay }),
            Err(delone::Error::Inconsistent) => Ok(Self::Failed),
            Err(error) => Err(error.into()),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Right => "right",
            Self::NotDelaunay => "not Delaunay",
            Self::Failed => "fails",
        }
    }
}

impl Lab<'_> {
    /// Triangulates with an exact `kernel`, showing each call to `watcher`.
    pub fn watch<'w>(
        &mut self,
        points: &Points,
        weights: Option<&[f64]>,
        kernel: &'w dyn Kernel,
        watcher: &'w mut Watcher<'w>,
    ) -> Result<(), Error> {
        let watched = Watched::new(kernel, watcher);
        let builder = Builder::new().custom_kernel(&watched);
        let built = points.build(weights.map_or(builder, |all| builder.weights(all)), true)?;
        self.check(VERIFIED, built.is_delaunay);
        Ok(())
    }

    /// Times the `exact` builders in turn, round after round, and plain doubles with them if they
    /// are known to come through.
    pub fn race(
        &mut self,
        points: &Points,
        exact: &[Builder],
        doubles: Option<Approximation>,
    ) -> Result<Race, Error> {
        let with_doubles = doubles.is_some_and(|outcome| outcome != Approximation::Failed);
        let mut verified = None;
        let mut seconds =
            self.interleaved(exact.len() + usize::from(with_doubles), |lab, rival| {
                let Some(&builder) = exact.get(rival) else {
                    let builder = Builder::new().custom_kernel(&Trusted { kernel: Naive });
                    return Ok(points.build(builder, false)?.seconds);
                };
                let built = points.build(builder, verified.is_none())?;
                lab.check(VERIFIED, built.is_delaunay);
                lab.check(SAME_MESH, *verified.get_or_insert(built.digest) == built.digest);
                Ok(built.seconds)
            })?;
        let doubles = seconds.pop_if(|_| with_doubles).unwrap_or_default();
        Ok(Race { seconds, doubles })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Settings;

    /// Doubles underflow on this rhombus's incircle test, and the tie picks the long diagonal.
    #[test]
    fn a_wrong_kernel_fails_both_checks() {
        let settings = Settings { scale: 1.0, seed: 0, models: Vec::new() };
        let wrong = Builder::new().custom_kernel(&Trusted { kernel: Naive });
        let failures = [[1e-100, 3e-100], [3e-100, 1e-100]].map(|[x, y]| {
            let points = Points::Plane(vec![[x, 0.0], [0.0, y], [-x, 0.0], [0.0, -y]]);
            let mut lab = Lab::new(("name", "title"), &settings, &|_| {});
            lab.race(&points, &[wrong, Builder::new()], None).unwrap();
            (Approximation::of(&points).unwrap(), lab.report.failures())
        });
        assert!(failures.contains(&(Approximation::Right, vec![])), "{failures:?}");
        assert!(failures.contains(&(Approximation::NotDelaunay, vec![VERIFIED, SAME_MESH])));
    }
}
