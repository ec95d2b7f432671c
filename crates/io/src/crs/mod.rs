//! Reference systems. One travels as text, a name or WKT, and is taken apart where a format needs it
//! in another form. Nothing is reprojected.

// Reading and writing each use a part.
#![cfg_attr(
    not(all(feature = "cad", feature = "las", feature = "grids", feature = "shapefile")),
    allow(dead_code, unused_imports)
)]

mod from_keys;
mod horizontal;
pub(crate) mod keys;
mod las;
mod methods;
mod prj;
mod registry;
mod same;
mod shift;
mod system;
mod to_keys;
pub(crate) mod unit;
mod vertical;
mod wkt;

pub(crate) use las::of_las;
pub(crate) use prj::of_prj;
pub use same::{are_same, name_of};
pub use system::{System, name};
