//! What this program does as a child process: one timed run, of Delone or of a Rust peer.
//!
//! A child prints one line, its seconds and then whole numbers, as the programs in `cpp/` do.

mod mesh;
mod predicate;
mod small;
mod span;
mod triangulate;

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::Result;
use bytemuck::Pod;
use clap::Parser;

/// The first argument of a child.
pub const FLAG: &str = "--child";

#[derive(Parser)]
enum Child {
    Watch { limit: f64, command: Vec<OsString> },
    Warm { mib: usize },
    Triangulate(triangulate::Job),
    Mesh(mesh::Job),
    Predicate(predicate::Job),
    Small(small::Job),
    Span(span::Job),
}

pub fn run() -> Result<()> {
    match Child::parse_from(std::env::args_os().skip(1)) {
        Child::Watch { limit, command } => crate::measure::watch(limit, &command),
        Child::Warm { mib } => crate::warm::touch(mib),
        Child::Triangulate(job) => job.run(),
        Child::Mesh(job) => job.run(),
        Child::Predicate(job) => job.run(),
        Child::Small(job) => job.run(),
        Child::Span(job) => job.run(),
    }
}

/// Reads raw doubles in place, so that no second copy counts toward peak memory.
fn read_doubles<T: Pod>(path: &Path) -> Result<Vec<T>> {
    let mut file = File::open(path)?;
    let mut items = vec![T::zeroed(); usize::try_from(file.metadata()?.len())? / size_of::<T>()];
    file.read_exact(bytemuck::cast_slice_mut(&mut items))?;
    Ok(items)
}
