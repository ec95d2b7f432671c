//! The layout of binary STL, which has no signature and must be told by its looks.

use super::binary::{Endian, Scalar};

pub const HEADER_BYTES: usize = 84;
pub const TRIANGLE_BYTES: usize = 50;

pub fn triangle_count(head: &[u8]) -> Option<u64> {
    Some(Scalar::U32.decode(head.get(80..HEADER_BYTES)?, Endian::Little) as u64)
}

/// Many binary files start with `solid` too, but text has no control bytes where the count is.
pub fn is_binary(head: &[u8]) -> bool {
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
