//! The kernels: a stack of stages for each of the six predicates.

use crate::polynomials::{
    Incircle, Insphere, Orient2d, Orient3d, Power2d, Power3d, flat, weighted,
};
use crate::stages::{Doubles, Shewchuk, Stack, Standard};
use crate::{Decision, Kernel, Predicate};

/// A kernel with a [`Stack`] of your choice for each predicate.
///
/// [`staged!`](crate::staged) builds one from a single list of stages.
#[derive(Clone, Copy, Debug)]
pub struct Staged<O2, I2, P2, O3, I3, P3>(O2, I2, P2, O3, I3, P3);

impl<O2, I2, P2, O3, I3, P3> Staged<O2, I2, P2, O3, I3, P3>
where
    O2: Stack<Orient2d>,
    I2: Stack<Incircle>,
    P2: Stack<Power2d>,
    O3: Stack<Orient3d>,
    I3: Stack<Insphere>,
    P3: Stack<Power3d>,
{
    /// The kernel of these stacks.
    pub const fn new(
        orient2d: O2,
        incircle: I2,
        power2d: P2,
        orient3d: O3,
        insphere: I3,
        power3d: P3,
    ) -> Self {
        Self(orient2d, incircle, power2d, orient3d, insphere, power3d)
    }
}

impl<O2, I2, P2, O3, I3, P3> Kernel for Staged<O2, I2, P2, O3, I3, P3>
where
    O2: Stack<Orient2d> + Sync,
    I2: Stack<Incircle> + Sync,
    P2: Stack<Power2d> + Sync,
    O3: Stack<Orient3d> + Sync,
    I3: Stack<Insphere> + Sync,
    P3: Stack<Power3d> + Sync,
{
    #[inline]
    fn is_exact(&self) -> bool {
        O2::EXACT && I2::EXACT && P2::EXACT && O3::EXACT && I3::EXACT && P3::EXACT
    }

    fn stages(&self, predicate: Predicate) -> &'static [&'static str] {
        match predicate {
            Predicate::Orient2d => O2::NAMES,
            Predicate::Incircle => I2::NAMES,
            Predicate::Power2d => P2::NAMES,
            Predicate::Orient3d => O3::NAMES,
            Predicate::Insphere => I3::NAMES,
            Predicate::Power3d => P3::NAMES,
        }
    }

    #[inline(always)]
    fn orient2d(&self, points: &[[f64; 2]; 3]) -> Decision {
        self.0.decide(flat(points))
    }

    #[inline(always)]
    fn incircle(&self, points: &[[f64; 2]; 4]) -> Decision {
        self.1.decide(flat(points))
    }

    #[inline(always)]
    fn power2d(&self, points: &[[f64; 2]; 4], weights: &[f64; 4]) -> Decision {
        self.2.decide(&weighted(points, weights))
    }

    #[inline(always)]
    fn orient3d(&self, points: &[[f64; 3]; 4]) -> Decision {
        self.3.decide(flat(points))
    }

    #[inline(always)]
    fn insphere(&self, points: &[[f64; 3]; 5]) -> Decision {
        self.4.decide(flat(points))
    }

    #[inline(always)]
    fn power3d(&self, points: &[[f64; 3]; 5], weights: &[f64; 5]) -> Decision {
        self.5.decide(&weighted(points, weights))
    }
}

/// A [`Staged`] kernel from one [`Stack`] for all predicates, or from one for the two
/// orientation tests and one for the four others.
///
/// ```
/// use delone_predicates::stages::{Int64, Permanent, Zero};
/// use delone_predicates::{Kernel, Predicate, staged};
///
/// let kernel = staged!(orientation: (Permanent, Zero), sphere: (Permanent, Int64));
/// assert_eq!(kernel.stages(Predicate::Orient2d), ["permanent", "zero", "big-integer"]);
/// assert_eq!(kernel.orient2d(&[[0.1, 1.0], [0.2, 1.0], [0.7, 1.0]]).stage, 1);
/// ```
#[macro_export]
macro_rules! staged {
    (orientation: $orientation:expr, sphere: $sphere:expr $(,)?) => {
        $crate::Staged::new($orientation, $sphere, $sphere, $orientation, $sphere, $sphere)
    };
    ($stack:expr) => {
        $crate::staged!(orientation: $stack, sphere: $stack)
    };
}

/// Declares a unit struct that stands for a constant kernel.
macro_rules! named_kernel {
    ($(#[$about:meta])* $name:ident, #[$inline:meta] $kernel:expr) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default)]
        pub struct $name;

        impl Kernel for $name {
            #[inline]
            fn is_exact(&self) -> bool {
                $kernel.is_exact()
            }

            fn stages(&self, predicate: Predicate) -> &'static [&'static str] {
                $kernel.stages(predicate)
            }

            #[$inline]
            fn orient2d(&self, points: &[[f64; 2]; 3]) -> Decision {
                $kernel.orient2d(points)
            }

            #[$inline]
            fn incircle(&self, points: &[[f64; 2]; 4]) -> Decision {
                $kernel.incircle(points)
            }

            #[$inline]
            fn power2d(&self, points: &[[f64; 2]; 4], weights: &[f64; 4]) -> Decision {
                $kernel.power2d(points, weights)
            }

            #[$inline]
            fn orient3d(&self, points: &[[f64; 3]; 4]) -> Decision {
                $kernel.orient3d(points)
            }

            #[$inline]
            fn insphere(&self, points: &[[f64; 3]; 5]) -> Decision {
                $kernel.insphere(points)
            }

            #[$inline]
            fn power3d(&self, points: &[[f64; 3]; 5], weights: &[f64; 5]) -> Decision {
                $kernel.power3d(points, weights)
            }
        }
    };
}

named_kernel! {
    /// The default kernel: a filter with one branch, then integers of fixed width, then big ones.
    Fast, #[inline(always)] staged!(Standard)
}

named_kernel! {
    /// Shewchuk's stages A to D, and big integers for inputs out of their range.
    Adaptive, #[inline] staged!(Shewchuk)
}

named_kernel! {
    /// Big integers with no filter.
    Exact, #[inline(never)] staged!(())
}

named_kernel! {
    /// Plain doubles, which give wrong and inconsistent signs on nearly degenerate input.
    Naive, #[inline] staged!(Doubles)
}
