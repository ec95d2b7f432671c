//! Shorthands for the tests of the readers.

#![allow(dead_code, reason = "each test file uses a part")]

use std::io::Write;

use delone_io::read::{self, Input, Mesh, ReadError, ReadOptions, Source};

/// Options from flags spelled as the command spells them.
pub fn options(flags: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    for flag in flags.split_whitespace() {
        let (name, value) = flag.split_once('=').unwrap_or((flag, ""));
        match name {
            "--from" => options.format = Some(value.parse().unwrap()),
            "--columns" => options.columns = Some(value.parse().unwrap()),
            "--weights" => options.weights = Some(value.parse().unwrap()),
            "--delimiter" => options.delimiter = Some(value.parse().unwrap()),
            "--decimal" => options.decimal = Some(value.parse().unwrap()),
            "--skip-lines" => options.skip_lines = Some(value.parse().unwrap()),
            "--class" => options.classes.push(value.parse().unwrap()),
            "--3d" => options.dimension = read::Dimension::Three,
            "--bare" => options.skip_attributes = true,
            _ => panic!("unknown flag {flag}"),
        }
    }
    options
}

pub fn try_read(name: &str, bytes: impl AsRef<[u8]>, flags: &str) -> Result<Input, ReadError> {
    read::geometry(Source::reader(name, bytes.as_ref()), &options(flags))
}

pub fn try_mesh(name: &str, bytes: impl AsRef<[u8]>) -> Result<Mesh, ReadError> {
    read::mesh(Source::reader(name, bytes.as_ref()), &options(""))
}

fn excerpt(bytes: &[u8]) -> String {
    String::from_utf8_lossy(&bytes[..bytes.len().min(300)]).into_owned()
}

#[track_caller]
pub fn read(name: &str, bytes: impl AsRef<[u8]>, flags: &str) -> Input {
    match try_read(name, &bytes, flags) {
        Ok(input) => input,
        Err(error) => panic!("{error}\nin:\n{}", excerpt(bytes.as_ref())),
    }
}

/// Asserts that reading fails with a message that contains each of `parts`.
#[track_caller]
pub fn refuses(name: &str, bytes: impl AsRef<[u8]>, flags: &str, parts: &[&str]) -> ReadError {
    let text = excerpt(bytes.as_ref());
    let error = match try_read(name, bytes, flags) {
        Ok(input) => {
            panic!("read {} points ({}) in:\n{text}", input.cloud.positions.len(), input.columns)
        }
        Err(error) => error,
    };
    let message = error.to_string();
    assert!(
        parts.iter().all(|part| message.contains(part)),
        "{message}\nlacks {parts:?} for:\n{text}"
    );
    error
}

pub fn attribute_names(input: &Input) -> Vec<&str> {
    input.cloud.attributes.iter().map(|attribute| attribute.name.as_str()).collect()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}
