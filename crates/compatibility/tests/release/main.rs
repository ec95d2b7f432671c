//! Programs written against the releases. A change that needs an edit here breaks a user.

mod constants;
mod files;
mod implementations;
mod macros;
mod signatures;

/// The cells, whatever their numbering.
fn cell_set<const N: usize>(cells: &[[u32; N]]) -> Vec<[u32; N]> {
    let mut cells = cells.to_vec();
    cells.iter_mut().for_each(|cell| cell.sort_unstable());
    cells.sort_unstable();
    cells
}
