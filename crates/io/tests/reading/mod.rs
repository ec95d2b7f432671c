//! Shorthands for the tests of the readers.

#![allow(dead_code, reason = "each test file uses a part")]

use std::io::{Cursor, Write};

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
            "--returns" => options.returns = Some(value.parse().unwrap()),
            "--may-be-empty" => options.may_be_empty = true,
            "--z-from" => options.z_from = Some(value.into()),
            "--marks" => options.marks_missing_z = true,
            "--keep-withheld" => options.keep_withheld = true,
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

/// The entries of a column of text.
#[track_caller]
pub fn texts<'a>(input: &'a Input, name: &str) -> Vec<Option<&'a str>> {
    input.cloud.texts.iter().find(|texts| texts.name == name).expect(name).iter().collect()
}

/// The values of an attribute, as text, in which NaN equals itself.
#[track_caller]
pub fn values(input: &Input, name: &str) -> String {
    format!("{:?}", input.cloud.attributes.iter().find(|it| it.name == name).expect(name).values)
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A LAS file, or with a `chunk` size LAZ. The classes are 2 and 6 in turn.
pub fn las(points: &[[f64; 3]], format: u8, size: u16, chunk: Option<u32>) -> Vec<u8> {
    flagged_las(points, format, size, chunk, &[0x40])
}

/// A LAS file with one more record before its points.
pub fn with_record(file: &[u8], user: &str, id: u16, data: &[u8]) -> Vec<u8> {
    let field = |at: usize| u32::from_le_bytes(file[at..at + 4].try_into().unwrap());
    let (points, record) = (field(96), record(user, id, data));
    let mut file = [&file[..points as usize], &record, &file[points as usize..]].concat();
    let fields = [points + record.len() as u32, field(100) + 1];
    file[96..104].copy_from_slice(&fields.map(u32::to_le_bytes).concat());
    file
}

fn record(user: &str, id: u16, data: &[u8]) -> Vec<u8> {
    let mut label = [b"\0\0", user.as_bytes()].concat();
    label.resize(18, 0);
    [&label, &id.to_le_bytes()[..], &(data.len() as u16).to_le_bytes(), &[0; 32], data].concat()
}

/// [`las`], with these classification `flags` in turn.
pub fn flagged_las(
    points: &[[f64; 3]],
    format: u8,
    size: u16,
    chunk: Option<u32>,
    flags: &[u8],
) -> Vec<u8> {
    let mut records = Vec::new();
    for ((point, class), flags) in
        points.iter().zip([2, 6].into_iter().cycle()).zip(flags.iter().cycle())
    {
        let mut record = point.map(|v| (((v - 100.0) * 4.0) as i32).to_le_bytes()).concat();
        record.resize(size.into(), 0);
        (record[12], record[14]) = (class * 10, 0x11);
        // Before format 6 the class shares its byte with flags.
        if format < 6 {
            record[15] = class | flags
        } else {
            (record[15], record[16]) = (*flags, class)
        }
        records.extend(record);
    }
    let mut file = vec![0; 375];
    let mut record = |user, id, data: &[u8]| file.extend(record(user, id, data));
    record(
        "LASF_Projection",
        34735,
        &[1, 1, 0, 1, 3072, 0, 1, 2154].map(u16::to_le_bytes).concat(),
    );
    let vlr = laz::LazVlrBuilder::default().with_point_format(format, 0).unwrap();
    let (vlr, mut raw_vlr) = (vlr.with_fixed_chunk_size(chunk.unwrap_or(1)).build(), Vec::new());
    vlr.write_to(&mut raw_vlr).unwrap();
    record("laszip encoded", 22204, &raw_vlr);
    let points_at = file.len();
    let mut put = |at: usize, bytes: &[u8]| file[at..at + bytes.len()].copy_from_slice(bytes);
    put(0, b"LASF");
    put(24, &[1, 4]);
    put(94, &375_u16.to_le_bytes());
    put(96, &[points_at as u32, 2].map(u32::to_le_bytes).concat());
    put(104, &[format | u8::from(chunk.is_some()) << 7, size as u8]);
    put(131, &[0.25, 0.25, 0.25, 100.0, 100.0, 100.0].map(f64::to_le_bytes).concat());
    put(247, &(points.len() as u64).to_le_bytes());
    if chunk.is_none() {
        return [file, records].concat();
    }
    let mut file = Cursor::new(file);
    file.set_position(points_at as u64);
    laz::compress_buffer(&mut file, &records, vlr).unwrap();
    file.into_inner()
}
