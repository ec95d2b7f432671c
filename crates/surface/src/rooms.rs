//! The rooms that the points enclose: places far wider than any way out of them.
//!
//! An empty ball is moved from cell to cell, and must shrink to pass a face. Cells are joined by the widest
//! passages first, so the passage that joins a group to the outside is the best way out that it has.

use std::cmp::Reverse;

use delone::Stop;
use delone_control::{memory, tasks};
use delone_topology::Sets;

use crate::space::Space;

/// How many times wider than its way out a room is, squared.
const ROOMY: f64 = 9.0;

/// The widest cell of each. `square` is the squared radius of a cell's ball, and `passage` that of the
/// largest ball that passes a face; beyond the hull is one cell more.
pub fn rooms(
    space: &Space,
    square: impl Fn(u32) -> f64,
    passages: impl ExactSizeIterator<Item = (f64, [u32; 2])>,
) -> Result<Vec<u32>, Stop> {
    let outside = space.mesh.cells().len() as u32;
    space.control.afford(0, 12 * passages.len() + 8 * outside as usize)?;
    let mut sorted = memory::with_room(passages.len())?;
    sorted.extend(passages.map(|(width, ends)| (Reverse((width.max(0.0) as f32).to_bits()), ends)));
    tasks::sort(&mut sorted);
    space.control.check()?;
    let (mut groups, mut widest) = (Sets::new(outside as usize + 1), Vec::from_iter(0..=outside));
    let mut rooms = Vec::new();
    for (Reverse(width), ends) in sorted {
        let [a, b] = ends.map(|end| widest[groups.find(end) as usize]);
        if groups.join(ends[0], ends[1]) {
            let is_wider = a == outside || (b != outside && square(a) > square(b));
            let (wider, other) = if is_wider { (a, b) } else { (b, a) };
            widest[groups.find(ends[0]) as usize] = wider;
            if wider == outside && square(other) > ROOMY * f64::from(f32::from_bits(width)) {
                rooms.push(other);
            }
        }
    }
    Ok(rooms)
}
