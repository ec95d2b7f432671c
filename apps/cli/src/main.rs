//! The `delone` command.

fn main() {}
