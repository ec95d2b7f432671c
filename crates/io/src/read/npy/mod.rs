//! NumPy's `.npy`: a two-dimensional array of numbers with a row for each point, in either order,
//! or an array of records.

mod records;

use super::binary::{self, Endian, Scalar};
use super::content::{Content, Request};
use super::error::{Result, invalid, shown};
use super::stream::Stream;
use super::{limits, number};
use crate::Attribute;

/// More columns than this, in two or three rows, can only be a row for each axis.
const WIDEST_POINT: usize = 16;

/// What follows `'key':` in the header's dictionary.
fn entry<'a>(header: &'a str, key: &str) -> Result<&'a str> {
    let value = header.split_once(key).and_then(|(_, rest)| rest.split_once(':'));
    Ok(value.ok_or_else(|| invalid!("the .npy header has no `{key}`"))?.1.trim_start())
}

fn element_type(code: &str) -> Option<(Scalar, Endian)> {
    let scalar = match code.trim_start_matches(['<', '>', '|', '=']) {
        "f8" => Scalar::F64,
        "f4" => Scalar::F32,
        "i8" => Scalar::I64,
        "i4" => Scalar::I32,
        "i2" => Scalar::I16,
        "i1" => Scalar::I8,
        "u8" => Scalar::U64,
        "u4" => Scalar::U32,
        "u2" => Scalar::U16,
        "u1" | "b1" => Scalar::U8,
        _ => return None,
    };
    Some((scalar, if code.starts_with('>') { Endian::Big } else { Endian::Little }))
}

/// The sizes, and their text.
fn shape(header: &str, most: u64) -> Result<(Vec<usize>, &str)> {
    let text = entry(header, "shape")?.split_inclusive(')').next().unwrap_or_default();
    let sizes = text.split(['(', ',', ')', ' ', 'L']).filter(|size| !size.is_empty());
    Ok((sizes.map(|size| number::count_up_to(most, size, "rows")).collect::<Result<_>>()?, text))
}

fn rows_and_columns(header: &str, most: u64) -> Result<[usize; 2]> {
    let (sizes, text) = shape(header, most)?;
    match sizes[..] {
        [rows, columns @ (2..)] => Ok([rows, columns]),
        _ => Err(invalid!("the array's shape is {}, not (n, 2) or (n, 3)", shown(text))),
    }
}

pub fn read(stream: &mut Stream, request: Request) -> Result<Content> {
    let most = request.most();
    let length_type = match stream.bytes(8)? {
        [0x93, b'N', b'U', b'M', b'P', b'Y', 1, _] => Scalar::U16,
        [0x93, b'N', b'U', b'M', b'P', b'Y', 2 | 3, _] => Scalar::U32,
        _ => return Err(invalid!("this is not a .npy file of version 1, 2 or 3")),
    };
    let length = length_type.decode(stream.bytes(length_type.size())?, Endian::Little) as usize;
    if length > limits::LINE_BYTES {
        return Err(super::stream::line_too_long());
    }
    let header = super::words::text(stream.bytes(length)?).into_owned();
    let mut content = match entry(&header, "descr")? {
        fields if fields.starts_with('[') => {
            // A field may have the name of another entry.
            let (fields, length) = records::Fields::parse(fields)?;
            let start = header.len() - entry(&header, "descr")?.len();
            let others = [&header[..start], &header[start + length..]].concat();
            let count =
                shape(&others, most)?.0.iter().fold(1_u64, |all, &n| all.saturating_mul(n as u64));
            fields.read(stream, limits::count_up_to(most, count, "points")?, request)?
        }
        code => read_numbers(
            stream,
            &header,
            code.split(['\'', '"']).nth(1).unwrap_or_default(),
            request,
        )?,
    };
    if let (bytes, true) = stream.pass(u64::MAX)? {
        content.warn_of_surplus(bytes);
    }
    Ok(content)
}

fn read_numbers(
    stream: &mut Stream,
    header: &str,
    code: &str,
    request: Request,
) -> Result<Content> {
    let (scalar, endian) = element_type(code)
        .ok_or_else(|| invalid!("the array's type is {}; save it as float64", shown(code)))?;
    let mut by_column = entry(header, "fortran_order")?.starts_with("True");
    let [mut count, mut width] = rows_and_columns(header, request.most())?;
    let mut content = Content::default();
    if (2..=3).contains(&count) && width > WIDEST_POINT {
        content.warnings.push(
            format!("the shape is ({count}, {width}): each column is taken as a point").into(),
        );
        (count, width, by_column) = (width, count, !by_column);
    } else if (2..=3).contains(&count) && width > 3 {
        content
            .warnings
            .push(format!("the shape is ({count}, {width}): each row is taken as a point").into());
    }
    let (cloud, budget) = (&mut content.cloud, stream.budget);
    cloud.has_z = limits::columns(width)? > 2;
    let attribute = |number| Attribute::new(format!("column{number}"), scalar.kind(), Vec::new());
    cloud.attributes = (4..=width).map(attribute).collect();

    // A pass takes all columns at once, or one if they are stored one after another.
    let (passes, stride) = if by_column { (width, 1) } else { (1, width) };
    for pass in 0..passes {
        let (mut done, size) = (0, stride * scalar.size());
        binary::records(stream, count, size, "points", |bytes| {
            let (cloud, rows) = (&mut content.cloud, bytes.len() / size);
            if pass == 0 {
                done = cloud.positions.len();
                budget.extend(&mut cloud.positions, (0..rows).map(|_| [0.0; 3]))?;
            }
            for (offset, column) in (0..size).step_by(scalar.size()).zip(pass..) {
                let values =
                    bytes.chunks_exact(size).map(|row| scalar.decode(&row[offset..], endian));
                match column.checked_sub(3) {
                    Some(at) => budget.extend(&mut cloud.attributes[at].values, values)?,
                    None => cloud.positions[done..]
                        .iter_mut()
                        .zip(values)
                        .for_each(|(p, v)| p[column] = v),
                }
            }
            done += rows;
            if by_column { Ok(()) } else { request.spill(|| Ok(content.piece())) }
        })?;
    }
    Ok(content)
}
