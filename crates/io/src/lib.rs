//! Point and mesh file formats.
//!
//! A [`Control`] interrupts, bounds and follows the work: give it to
//! [`read::Source::with_control`], or to the functions of [`write`](mod@write) whose names end in
//! `_under`. Their errors then tell by `stop` whether it ended them. Memory that the system refuses
//! is such an error too, with or without a `Control`.
//!
//! Each family of formats is a Cargo feature, and all are on by default: `tables`, `triangle`,
//! `surfaces`, `json`, `las`, `vtk`, `gmsh`, `grids`, `geotiff`, `shapefile`, `cad`, `gltf`, `pictures`
//! and `gzip`, or `formats` for them all. A format that is left out gives an error that names its feature. Without `parallel`, no thread is used, and
//! without `epsg` a reference system that is given by its code has no definition.

// What several formats share is not worth a condition of its own.
#![cfg_attr(
    not(all(
        feature = "cad",
        feature = "geotiff",
        feature = "gltf",
        feature = "gmsh",
        feature = "grids",
        feature = "gzip",
        feature = "json",
        feature = "las",
        feature = "pictures",
        feature = "shapefile",
        feature = "surfaces",
        feature = "tables",
        feature = "triangle",
        feature = "vtk",
    )),
    allow(
        dead_code,
        unused_imports,
        unused_macros,
        unused_variables,
        clippy::only_used_in_recursion
    )
)]

mod budget;
#[doc(hidden)]
pub mod crs;
mod feature;
#[doc(hidden)]
pub mod message;
mod points;
pub mod read;
mod texts;
pub mod write;

pub use delone_control::{Control, Phase, Progress, Stop};
pub use points::{Attribute, PointCloud, ValueKind};
pub use texts::TextColumn;

/// The manual's examples run as tests.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/formats.md")]
struct Manual;
