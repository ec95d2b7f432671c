//! A point in each piece of each region, for `.poly` files, in which every segment bounds one.

use std::collections::HashSet;

use delone_control::{Control, Stop, memory};

use super::holes::{centroid, place, twice_area};
use crate::linework::undirected;

/// The centroid of the largest cell in each piece that the `segments` part, with its attribute. The
/// smallest come first: rounding may put one in another piece, where the last seed wins.
pub(super) fn of_regions<const D: usize>(
    points: &[[f64; D]],
    (cells, neighbors): (&[[u32; 3]], &[[u32; 3]]),
    attributes: &[f64],
    segments: &[[u32; 2]],
    control: Control,
) -> Result<Vec<([f64; 2], f64)>, Stop> {
    control.afford(0, 64 * segments.len() + 9 * cells.len())?;
    let held: HashSet<_> = segments.iter().copied().map(undirected).collect();
    let corners = |cell: usize| cells[cell].map(|it| place(points, it).unwrap_or_default());
    let count = cells.len().min(neighbors.len()).min(attributes.len());
    let (mut is_seen, mut seeds, mut stack) =
        (memory::zeroed::<bool>(count)?, Vec::new(), Vec::new());
    for start in 0..count {
        if std::mem::replace(&mut is_seen[start], true) {
            continue;
        }
        let mut largest = (0.0, start);
        stack.push(start);
        while let Some(cell) = stack.pop() {
            control.check()?;
            let area = twice_area(corners(cell)).abs();
            largest = if area > largest.0 { (area, cell) } else { largest };
            for (k, next) in neighbors[cell].map(|it| it as usize).into_iter().enumerate() {
                let side = || undirected([1, 2].map(|step| cells[cell][(k + step) % 3]));
                if is_seen.get(next) == Some(&false) && !held.contains(&side()) {
                    is_seen[next] = true;
                    stack.push(next);
                }
            }
        }
        seeds.push(largest);
    }
    seeds.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(seeds.into_iter().map(|(_, cell)| (centroid(corners(cell)), attributes[cell])).collect())
}
