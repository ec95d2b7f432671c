//! Why there is no result.

use delone::Stop;

/// Why there is no result. Points are numbered from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A longitude is not from -360 to 360, or a latitude not from -90 to 90.
    #[error("point {point}, at {} {}, is no longitude and latitude in degrees", at[0], at[1])]
    NotOnTheGlobe {
        /// The first such point.
        point: usize,
        /// Its coordinates.
        at: [f64; 2],
    },
    /// There is not one value for each point.
    #[error("there are {points} points but {values} values")]
    ValueCount {
        /// The number of points.
        points: usize,
        /// The number of values.
        values: usize,
    },
    /// The mesh is too large, or the work was stopped.
    #[error(transparent)]
    Build(#[from] delone::Error),
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self::Build(stop.into())
    }
}

impl Error {
    /// Why the work ended, if that was no fault of its input.
    pub fn stop(&self) -> Option<Stop> {
        if let Self::Build(error) = self { error.stop() } else { None }
    }
}
