//! Each job whole, from options and inputs to a result, its warnings and its report.
//!
//! This crate is internal: nothing in it is promised. A front end fills in a job's options, makes a
//! [`Run`], calls one of the [`jobs`] and commits the run's files. Nothing here prints, or knows how
//! an option is spelled: what is to be said is a [`Message`], and goes to the [`Front`].

// Options are named as the command's flags, which `docs/command.md` describes.
#![allow(missing_docs)]

pub mod affine;
pub mod area;
pub mod build;
pub mod cluster;
pub mod dual;
pub mod duplicates;
pub mod faces;
mod failure;
pub mod filling;
pub mod input;
pub mod jobs;
pub mod linework;
mod message;
pub mod numbers;
pub mod out_of_core;
pub mod output;
pub mod plane;
pub mod reference;
pub mod report;
mod run;
pub mod select;
pub mod shared;
pub mod solid;
pub mod space;
mod survey;
mod tiles;
pub mod tin;

pub use delone_control::{Control, Phase, Progress, Stop};
pub use failure::{Cause, Failure};
pub use message::{Message, Setting};
pub use run::{Front, Run, is_stream};
