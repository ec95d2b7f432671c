//! The command, run as a user runs it. One test binary, since each costs a link.

mod cases;
mod constrained;
mod corpus;
mod domains;
mod experiment;
#[cfg(unix)]
mod faults;
mod files;
mod gis;
mod harness;
mod install;
#[cfg(target_os = "linux")]
mod memory;
mod meshing;
mod out_of_core;
mod pages;
mod raster;
mod released_jobs;
mod released_usage;
mod shapes;
mod solids;
mod spaces;
mod surveys;
mod usage;
mod voronoi;
