//! Bringing back a saved triangulation with its numbering, without trusting what was saved.

use rayon::prelude::*;

use super::{EditError, check_batch, sorted_indices};
use crate::geometry::orientation;
use crate::predicates::Sign;
use crate::query::build_without;
use crate::{NO_CELL, Triangulation};

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// The triangulation whose methods of the same names gave these arrays, with the same cell
    /// numbers. It costs a fresh build, and a sort if edits had reordered the cells.
    ///
    /// ```
    /// let mut mesh = delone::triangulate(&[[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]])?;
    /// mesh.insert([1.0, 1.0])?;
    /// let points = mesh.points().to_vec();
    /// let copy = delone::Triangulation2::restore(points, None, mesh.removed(), mesh.cells())?;
    /// assert_eq!(copy.neighbors(), mesh.neighbors());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The build fails, or gives other cells.
    pub fn restore(
        points: Vec<[f64; D]>,
        weights: Option<Vec<f64>>,
        removed: &[u32],
        cells: &[[u32; N]],
    ) -> Result<Self, EditError> {
        check_batch(&points, weights.as_deref())?;
        let removed = sorted_indices(removed, points.len())?;
        let mut mesh = build_without::<D, N>(&points, weights.as_deref(), &removed)?;
        if mesh.cells != cells {
            let (built, saved) = (by_vertices(&mesh.cells), by_vertices(cells));
            let is_positive =
                |cell: &[u32; N]| orientation(&cell.map(|v| points[v as usize])) == Sign::Positive;
            if !built.iter().map(|cell| cell.0).eq(saved.iter().map(|cell| cell.0))
                || !cells.par_iter().all(is_positive)
            {
                return Err(EditError::WrongCells);
            }
            let mut numbers = vec![NO_CELL; cells.len()];
            built.iter().zip(saved).for_each(|(built, saved)| numbers[built.1 as usize] = saved.1);
            let mut neighbors = vec![[NO_CELL; N]; cells.len()];
            for ((corners, across), &number) in mesh.cells.iter().zip(&mesh.neighbors).zip(&numbers)
            {
                neighbors[number as usize] = cells[number as usize].map(|vertex| {
                    let corner = corners.iter().position(|&v| v == vertex).unwrap_or(0);
                    numbers.get(across[corner] as usize).copied().unwrap_or(NO_CELL)
                });
            }
            (mesh.cells, mesh.neighbors) = (cells.to_vec(), neighbors);
        }
        Ok(Self { points, weights, mesh })
    }
}

/// The sorted vertices and the number of each cell; sorted.
fn by_vertices<const N: usize>(cells: &[[u32; N]]) -> Vec<([u32; N], u32)> {
    let mut keyed: Vec<_> = cells.iter().copied().zip(0..).collect();
    keyed.par_iter_mut().for_each(|cell| cell.0.sort_unstable());
    keyed.par_sort_unstable();
    keyed
}
