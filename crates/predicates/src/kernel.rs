//! What a triangulator asks of a family of predicates.

use crate::Sign;

/// A sign, and the stage that decided it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decision {
    /// The answer.
    pub sign: Sign,
    /// The position of the deciding stage in the predicate's list of stages.
    pub stage: u8,
}

/// The predicates of a [`Kernel`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Predicate {
    /// [`Kernel::orient2d`].
    Orient2d,
    /// [`Kernel::incircle`].
    Incircle,
    /// [`Kernel::power2d`].
    Power2d,
    /// [`Kernel::orient3d`].
    Orient3d,
    /// [`Kernel::insphere`].
    Insphere,
    /// [`Kernel::power3d`].
    Power3d,
}

impl Predicate {
    /// The name in reports: that of the function.
    pub fn name(self) -> &'static str {
        match self {
            Self::Orient2d => "orient2d",
            Self::Incircle => "incircle",
            Self::Power2d => "power2d",
            Self::Orient3d => "orient3d",
            Self::Insphere => "insphere",
            Self::Power3d => "power3d",
        }
    }
}

/// One way to decide the predicates of Delaunay and regular triangulations.
///
/// Signs follow Shewchuk's convention. A weight is a squared radius, and with equal weights a power
/// test is the matching circle or sphere test.
pub trait Kernel: Sync {
    /// Whether every answer is right for all finite input.
    fn is_exact(&self) -> bool;

    /// The names of the stages of `predicate`, in the order in which they are tried.
    fn stages(&self, predicate: Predicate) -> &'static [&'static str];

    /// Positive when the points run counter-clockwise.
    fn orient2d(&self, points: &[[f64; 2]; 3]) -> Decision;

    /// Positive when the last point is inside the counter-clockwise circle through the others.
    fn incircle(&self, points: &[[f64; 2]; 4]) -> Decision;

    /// [`Kernel::incircle`] for weighted points.
    fn power2d(&self, points: &[[f64; 2]; 4], weights: &[f64; 4]) -> Decision;

    /// Positive when the last point is below the plane in which the others appear
    /// counter-clockwise from above.
    fn orient3d(&self, points: &[[f64; 3]; 4]) -> Decision;

    /// Positive when the last point is inside the sphere through the others, and they have a
    /// positive [`Kernel::orient3d`].
    fn insphere(&self, points: &[[f64; 3]; 5]) -> Decision;

    /// [`Kernel::insphere`] for weighted points.
    fn power3d(&self, points: &[[f64; 3]; 5], weights: &[f64; 5]) -> Decision;
}
