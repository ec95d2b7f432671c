//! Shewchuk, *Robust Adaptive Floating-Point Geometric Predicates*.

mod enclosed;
pub mod predicates;
pub mod triangulations;

const STAGES: [&str; 4] = ["A", "B", "C", "D"];
