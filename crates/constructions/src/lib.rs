//! Lazy exact numbers and predicates on constructed points.
