//! Delaunay triangulations and Voronoi diagrams of longitudes and latitudes, on a sphere.
//!
//! ```
//! use delone::Control;
//! use delone_sphere::{EARTH_RADIUS, Globe};
//!
//! let towns = [[178.4, -18.1], [-171.8, -13.8], [174.8, -41.3], [-0.1, 51.5], [18.4, -33.9]];
//! let globe = Globe::new(&towns, Control::new())?;
//! assert_eq!(globe.nearest([-179.0, -17.0]), Some(0));
//! let diagram = globe.voronoi(Control::new())?;
//! let square_metres = diagram.cell(0).area() * EARTH_RADIUS * EARTH_RADIUS;
//! assert!(square_metres > 1e13 && diagram.cell(0).outlines().len() == 2);
//! # Ok::<(), delone_sphere::Error>(())
//! ```
//!
//! Each place stands for a point exactly on the sphere, within a few nanometres on the Earth, and distinct
//! places for distinct points. Every sign is exact for those, so every distinct place is a vertex.

mod cells;
mod error;
mod globe;
mod outline;
mod place;
mod projection;
mod query;
mod vector;

pub use cells::{Cell, Diagram};
pub use error::Error;
pub use globe::Globe;

/// The mean radius of WGS 84, in metres.
pub const EARTH_RADIUS: f64 = 6_371_008.8;
