//! Each released function, field, variant and trait implementation, with its released type, in a
//! module for each crate. The compiler is the test: nothing here runs.
//!
//! A function is coerced to a pointer where it can be. A generic one is called from a function with
//! the released bounds, so that it may come to accept more, and never less.

#![allow(dead_code, clippy::type_complexity)]
#![allow(clippy::extra_unused_lifetimes, clippy::implied_bounds_in_impls)]

use std::panic::{RefUnwindSafe, UnwindSafe};

/// What a type loses, unannounced, to a private field.
trait AutoTraits: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> AutoTraits for T {}

/// `implements!([generics] Type: Bounds)` compiles only if the type meets the bounds.
macro_rules! implements {
    ([$($generics:tt)*] $type:ty: $($bounds:tt)+) => {
        const _: () = {
            fn check<$($generics)*>(value: $type) -> impl $($bounds)+ {
                value
            }
        };
    };
    ($type:ty: $($bounds:tt)+) => {
        implements!([] $type: $($bounds)+);
    };
}

mod constructions;
mod delaunay;
mod io;
mod meshing;
mod predicates;
mod traits;
