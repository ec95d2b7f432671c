//! The kernels by name.

use alloc::boxed::Box;
use alloc::string::String;
use core::fmt;
use core::str::FromStr;

use crate::{Exact, Fast, Kernel, Naive};

/// A choice of [`Kernel`]. All but [`Naive`](Self::Naive) give the same signs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KernelKind {
    /// [`Fast`].
    #[default]
    Fast,
    /// [`Exact`].
    Exact,
    /// [`Naive`].
    Naive,
}

impl KernelKind {
    /// Every kind.
    pub const ALL: &'static [Self] = &[Self::Fast, Self::Exact, Self::Naive];

    /// The name on the command line and in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fast => "fast",
            Self::Exact => "exact",
            Self::Naive => "naive",
        }
    }

    /// The kernel for points in the box from `low` to `high`, with z at 0 for points in the plane.
    ///
    /// Only static filters use the box, and points outside it cost time, never exactness.
    pub fn build(self, low: [f64; 3], high: [f64; 3]) -> Box<dyn Kernel> {
        let _ = (low, high);
        match self {
            Self::Fast => Box::new(Fast),
            Self::Exact => Box::new(Exact),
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
