//! The expression compiler behind delone-predicates.
