//! The algebraic workloads: sorted angles, shortest paths and an arrangement of curves.

pub mod angles;
pub mod arrangement;
mod classes;
mod ellipse;
pub mod paths;
mod polynomial;
