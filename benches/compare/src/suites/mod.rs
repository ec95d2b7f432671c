//! The suites. Each writes its inputs, races some entrants on them and prints a table.

mod arrangements;
mod cliffs;
mod construction;
mod geometries;
mod meshes;
mod meshing;
mod predicates;
mod process;
mod python;
mod queries;
mod scaling;
mod sheet;
mod small;
mod solids;
mod span;
mod stages;
mod stand_ins;
mod stats;
mod terrain;
mod tiles;

use anyhow::Result;

use crate::bench::Bench;

type Suite = fn(&Bench) -> Result<()>;

/// Every suite, with its name on the command line, in the order they run.
pub const ALL: &[(&str, Suite)] = &[
    ("2d", construction::plane),
    ("3d", construction::space),
    ("real", construction::real),
    ("shapes", construction::shapes),
    ("small", small::run),
    ("meshing", meshing::run),
    ("solids", solids::run),
    ("queries", queries::run),
    ("predicates", predicates::run),
    ("stages", stages::run),
    ("process", process::run),
    ("terrain", terrain::run),
    ("geometries", geometries::run),
    ("tiles", tiles::run),
    ("scaling", scaling::run),
    ("span", span::run),
    ("arrangements", arrangements::run),
    ("cliffs", cliffs::run),
    ("stats", stats::run),
    ("python", python::run),
];
