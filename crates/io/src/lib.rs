//! Point and mesh file formats.
//!
//! A [`Control`] interrupts, bounds and follows the work: give it to
//! [`read::Source::with_control`], or to the functions of [`write`](mod@write) whose names end in
//! `_under`. Their errors then tell by `stop` whether it ended them. Memory that the system refuses
//! is such an error too, with or without a `Control`.

#[allow(dead_code)]
mod budget;
mod points;
pub mod read;
pub mod write;

pub use delone_control::{Control, Phase, Progress, Stop};
pub use points::{Attribute, PointCloud, ValueKind};
