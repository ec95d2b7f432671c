//! STL, text or binary. As points, a file gives three for each triangle; as a mesh, equal corners
//! are joined, since the format has no other way to say that triangles meet.

use std::collections::HashMap;

use super::binary::{self, Endian, Scalar};
use super::content::{Content, Request};
use super::cursor::Cursor;
use super::error::{Result, invalid, shown};
use super::stream::Stream;
use super::{limits, rows};

const HEADER_BYTES: usize = 84;
const TRIANGLE_BYTES: usize = 50;

fn triangle_count(head: &[u8]) -> Option<u64> {
    Some(Scalar::U32.decode(head.get(80..HEADER_BYTES)?, Endian::Little) as u64)
}

/// Many binary files start with `solid` too, but text has no control bytes where the count is.
fn is_binary(head: &[u8]) -> bool {
    let is_control = |byte: &u8| *byte < b' ' && !byte.is_ascii_whitespace();
    head.get(80..).is_some_and(|rest| rest.iter().take(4 + TRIANGLE_BYTES).any(is_control))
}

/// Binary STL has no signature: this goes by a count that suits the data, and by unit normals.
pub fn looks_binary(head: &[u8]) -> bool {
    let Some(count @ 1..) = triangle_count(head).filter(|_| is_binary(head)) else { return false };
    let triangles = head[HEADER_BYTES..].chunks_exact(TRIANGLE_BYTES);
    let has_normal = |triangle: &[u8]| {
        let component = |axis: usize| Scalar::F32.decode(&triangle[4 * axis..], Endian::Little);
        let length = (0..3).map(|axis| component(axis).powi(2)).sum::<f64>();
        length == 0.0 || (length - 1.0).abs() < 0.01
    };
    (1..=count).contains(&(triangles.len() as u64)) && triangles.take(8).all(has_normal)
}

pub fn read(stream: &mut Stream, request: Request) -> Result<Content> {
    let head = stream.peek(HEADER_BYTES + TRIANGLE_BYTES)?;
    let corners = match triangle_count(head).filter(|_| is_binary(head)) {
        Some(count) => read_binary(stream, limits::count(count, "triangles")?)?,
        None => read_text(stream)?,
    };
    limits::count(corners.len() as u64, "points")?;
    let mut content = Content::default();
    content.cloud.has_z = true;
    if !request.wants_cells() {
        content.cloud.positions = corners;
        return Ok(content);
    }
    let positions = &mut content.cloud.positions;
    let mut known = HashMap::new();
    let mut index = |corner: [f64; 3]| {
        // Adding 0 turns -0 into 0.
        *known.entry(corner.map(|value| (value + 0.0).to_bits())).or_insert_with(|| {
            positions.push(corner);
            positions.len() as u32 - 1
        })
    };
    let triangles = corners.as_chunks::<3>().0.iter();
    content.cells.triangles = triangles.map(|triangle| triangle.map(&mut index)).collect();
    Ok(content)
}

fn read_binary(stream: &mut Stream, count: usize) -> Result<Vec<[f64; 3]>> {
    stream.consume(HEADER_BYTES, 0);
    let mut corners = Vec::new();
    binary::records(stream, count, TRIANGLE_BYTES, "triangles", |bytes| {
        let corner = |at: usize| {
            let start = at / 3 * TRIANGLE_BYTES + 12 * (1 + at % 3);
            [0, 4, 8].map(|offset| Scalar::F32.decode(&bytes[start + offset..], Endian::Little))
        };
        limits::extend(&mut corners, (0..bytes.len() / TRIANGLE_BYTES * 3).map(corner))
    })?;
    if stream.peek(TRIANGLE_BYTES)?.iter().skip(TRIANGLE_BYTES - 1).any(|&byte| byte != 0) {
        return Err(invalid!("more data follows the {count} triangles that the header announces"));
    }
    Ok(corners)
}

#[derive(Default)]
struct Block {
    corners: Vec<[f64; 3]>,
    facets: usize,
    /// Whether the last statement was `endsolid`.
    closed: Option<bool>,
}

fn read_text(stream: &mut Stream) -> Result<Vec<[f64; 3]>> {
    const OTHERS: [&str; 8] =
        ["solid", "outer", "endloop", "endfacet", "endsolid", "end", "color", "normal"];
    let parse = |cursor: &mut Cursor, block: &mut Block| {
        let word = cursor.word();
        let is = |keyword: &&str| word.eq_ignore_ascii_case(keyword.as_bytes());
        if word.is_empty() {
            return Ok(false);
        } else if is(&"vertex") {
            block.corners.push([cursor.finite("x")?, cursor.finite("y")?, cursor.finite("z")?]);
        } else if is(&"facet") {
            block.facets += 1;
        } else if !OTHERS.iter().any(is) {
            return Err(invalid!("{} is not an STL keyword", shown(word)));
        }
        block.closed = Some(is(&"endsolid") || is(&"end"));
        Ok(false)
    };
    let mut all = Block::default();
    rows::up_to(stream, usize::MAX, parse, |block: Block| {
        all.facets += block.facets;
        all.closed = block.closed.or(all.closed);
        limits::extend(&mut all.corners, block.corners.into_iter())
    })?;
    if all.closed == Some(false) {
        return Err(
            invalid!("the file is cut short: it has no `endsolid`").at(stream.line_number())
        );
    }
    if all.corners.len() != 3 * all.facets {
        let (facets, corners) = (all.facets, all.corners.len());
        return Err(invalid!("{facets} facets have {corners} vertices, not three each"));
    }
    Ok(all.corners)
}
