//! The command, run as a user runs it. One test binary, since each costs a link.

mod cases;
mod corpus;
mod experiment;
#[cfg(unix)]
mod faults;
mod harness;
mod install;
mod meshing;
mod usage;
