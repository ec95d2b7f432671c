//! Inserting and removing points and segments.
//!
//! After each edit the cells are the constrained Delaunay triangulation of the domain that the
//! present points and constraints describe, up to rounding: where a segment was led through a vertex
//! beside it, it stays so.
//! An edit works on the cells that it changes. Only where
//! it moves a boundary or a polygon's side does it survey the whole domain again, once for a call.

mod drape;
mod points;
mod profile;
mod segments;
mod session;
