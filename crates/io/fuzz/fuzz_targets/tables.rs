//! Tables, TSPLIB, atoms, `.node`, `.poly`, and the detection of formats and encodings.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| delone_io_fuzz::run(
    &["text", "pts", "tsp", "node", "poly", "lammps", "extxyz", "-"],
    data
));
