//! GeoTIFF and ASCII grids.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| delone_io_fuzz::run(&["tif", "asc"], data));
