//! Shapefiles, with the files beside them.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| delone_io_fuzz::run_shapefile(data));
