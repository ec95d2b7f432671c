//! Inserting and removing points.
//!
//! After each edit the cells, duplicates and hidden points are those of a fresh build of the points
//! that are present; only the order of cells and of their corners differs. An edit works on the cells
//! that it changes, unless it changes the dimension or comes in a large batch: those build afresh.

mod apply;
mod batch;
mod error;
mod insert;
mod ledger;
mod plane;
mod remove;
mod restore;
#[cfg(feature = "serde")]
mod stored;

pub use error::EditError;
