//! Programs written against the releases. A change that needs an edit here breaks a user.

mod constants;
mod implementations;
mod macros;
mod signatures;
