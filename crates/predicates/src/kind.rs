//! The kernels by name.

use alloc::boxed::Box;
use alloc::string::String;
use core::fmt;
use core::str::FromStr;

use crate::stages::{Extent, Fpg, Intervals, Ozaki, Shewchuk, ShewchukThen, Static, Translation};
use crate::{Adaptive, Exact, Fast, Kernel, Naive, Staged, staged};

/// A choice of [`Kernel`]. All but [`Naive`](Self::Naive) give the same signs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KernelKind {
    /// [`Fast`].
    #[default]
    Fast,
    /// [`Adaptive`].
    Adaptive,
    /// [`Exact`].
    Exact,
    /// [`Static`], [`Extent`], [`Translation`] for orientation, and [`Intervals`].
    Static,
    /// [`Extent`], then [`Intervals`].
    SemiStatic,
    /// [`Fpg`], then [`Intervals`].
    Fpg,
    /// [`Intervals`].
    Interval,
    /// Shewchuk's A to C, then [`Ozaki`]; his D for insphere and the power tests.
    Ozaki,
    /// [`Naive`].
    Naive,
}

impl KernelKind {
    /// Every kind.
    pub const ALL: &'static [Self] = &[
        Self::Fast,
        Self::Adaptive,
        Self::Exact,
        Self::Static,
        Self::SemiStatic,
        Self::Fpg,
        Self::Interval,
        Self::Ozaki,
        Self::Naive,
    ];

    /// The name on the command line and in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fast => "fast",
            Self::Adaptive => "adaptive",
            Self::Exact => "exact",
            Self::Static => "static",
            Self::SemiStatic => "semi-static",
            Self::Fpg => "fpg",
            Self::Interval => "interval",
            Self::Ozaki => "ozaki",
            Self::Naive => "naive",
        }
    }

    /// The kernel for points in the box from `low` to `high`, with z at 0 for points in the plane.
    ///
    /// Only static filters use the box, and points outside it cost time, never exactness.
    #[cfg_attr(not(feature = "kernels"), inline)]
    pub fn build(self, low: [f64; 3], high: [f64; 3]) -> Box<dyn Kernel> {
        match self {
            Self::Fast => Box::new(Fast),
            Self::Adaptive => Box::new(Adaptive),
            Self::Exact => Box::new(Exact),
            Self::Static => Box::new(staged!(
                orientation: (Static::in_box(low, high), Extent, Translation, Intervals),
                sphere: (Static::in_box(low, high), Extent, Intervals),
            )),
            Self::SemiStatic => Box::new(staged!((Extent, Intervals))),
            Self::Fpg => Box::new(staged!((Fpg, Intervals))),
            Self::Interval => Box::new(staged!((Intervals,))),
            Self::Ozaki => {
                let summed = ShewchukThen(Ozaki);
                Box::new(Staged::new(summed, summed, Shewchuk, summed, Shewchuk, Shewchuk))
            }
            Self::Naive => Box::new(Naive),
        }
    }
}

impl fmt::Display for KernelKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for KernelKind {
    type Err = UnknownKernel;

    fn from_str(name: &str) -> Result<Self, UnknownKernel> {
        let found = Self::ALL.iter().find(|kind| kind.name() == name);
        found.copied().ok_or_else(|| UnknownKernel(name.into()))
    }
}

/// A name that no [`KernelKind`] has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownKernel(String);

impl fmt::Display for UnknownKernel {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "no kernel is named {:?}; the kernels are", self.0)?;
        let mut separator = "";
        KernelKind::ALL.iter().try_for_each(|kind| {
            write!(formatter, "{} {kind}", core::mem::replace(&mut separator, ","))
        })
    }
}

impl core::error::Error for UnknownKernel {}
