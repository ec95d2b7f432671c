//! PLY, OBJ, OFF, STL, JSON and GeoJSON.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| delone_io_fuzz::run(
    &["ply", "obj", "off", "stl", "json"],
    data
));
