//! The mesher and the verifier, through the public API.

mod adaptive;
mod angles;
mod corpus;
mod dirty;
mod domains;
mod editing;
mod float_mode;
mod gaps;
mod mutation;
mod quality;
mod solids;
mod support;
mod verifier;
