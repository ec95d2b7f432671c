//! Delone for C: opaque handles and flat arrays over `delone` and `delone-meshing`.
//!
//! `cbindgen` writes `include/delone.h` from the public items, so their comments speak to C callers.
//! Every function, constant and number there is a promise: add to them, and change none.

// Every function here takes pointers from C, under the one contract that opens the header.
#![allow(unsafe_code, clippy::missing_safety_doc)]

mod boundary;
mod diagram;
mod pointers;
mod threads;

// The header has these in this order, which the gaps keep from being sorted.
pub mod status;

pub mod options;

pub mod constraints;
pub mod jobs;
pub mod mesh;

pub mod arrays;
#[cfg(feature = "predicates")]
pub mod predicates;

use std::ffi::c_char;

/// The library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn delone_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
