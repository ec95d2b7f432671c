//! Sorting by an order that can fail, which the standard sorts cannot.

use std::cmp::Ordering;

use delone_constructions::Error;

/// The classes of equal items, in order, by quicksort. The items must not come sorted in great numbers.
pub fn classes(
    mut items: Vec<usize>,
    order: &impl Fn(usize, usize) -> Result<Ordering, Error>,
) -> Result<Vec<Vec<usize>>, Error> {
    let Some(pivot) = items.pop() else { return Ok(Vec::new()) };
    let (mut before, mut equal, mut after) = (Vec::new(), vec![pivot], Vec::new());
    for item in items {
        match order(item, pivot)? {
            Ordering::Less => before.push(item),
            Ordering::Equal => equal.push(item),
            Ordering::Greater => after.push(item),
        }
    }
    let mut sorted = classes(before, order)?;
    sorted.push(equal);
    sorted.extend(classes(after, order)?);
    Ok(sorted)
}
