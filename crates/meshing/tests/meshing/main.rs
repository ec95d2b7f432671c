//! The mesher and the verifier, through the public API.

mod angles;
mod corpus;
mod dirty;
mod domains;
mod quality;
mod support;
mod verifier;
