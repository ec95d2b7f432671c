//! Bringing back a saved triangulation with its numbering, without trusting what was saved.

use delone_control::{Control, default_float_mode};

use super::error::{EditError, sorted_indices};
use crate::build::{Builder, check_input};
use crate::error::Error;
use crate::triangulation::Triangulation;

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
        Self::restore_with(points, weights, removed, cells, Control::new())
    }

    /// [`restore`](Self::restore), under `control`.
    pub fn restore_with(
        points: Vec<[f64; D]>,
        weights: Option<Vec<f64>>,
        removed: &[u32],
        cells: &[[u32; N]],
        control: Control,
    ) -> Result<Self, EditError> {
        default_float_mode!(Self::restore_with(points, weights, removed, cells, control));
        check_input(&points, weights.as_deref())?;
        let removed = sorted_indices(removed, points.len())?;
        let mut mesh =
            Builder::new().control(control).mesh_without(&points, weights.as_deref(), &removed)?;
        if mesh.cells() != cells {
            control.afford(0, 6 * size_of_val(cells)).map_err(Error::from)?;
        }
        mesh.topology = mesh.topology.reordered(cells).ok_or(EditError::WrongCells)?;
        Ok(Self { points, weights, mesh })
    }
}
