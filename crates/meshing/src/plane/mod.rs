//! Meshes in the plane.
//!
//! A build triangulates the points, [recovers](recover) the segments, [surveys](domain) the domain,
//! drops what is outside and [refines](refine) the rest. Queries and [edits](edit) first put the
//! [outside] back.

mod builder;
mod checked;
mod constraints;
mod domain;
mod edit;
mod geometry;
mod lines;
mod listing;
mod mesh;
mod near_miss;
mod origin;
mod outside;
mod owners;
mod plan;
mod points;
mod query;
mod recover;
mod refine;
mod restore;
mod snap;
mod stored;
mod summary;
mod verify;

pub use builder::Builder;
pub use constraints::{Constraints, Domain};
pub use listing::NO_FEATURE;
pub use mesh::Mesh;
pub use snap::{Snapped, snap, snap_with};
pub use summary::{Quality, Repairs};
pub use verify::{Defect, verify, verify_with, verify_within};
