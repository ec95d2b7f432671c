//! Peeling slivers off the boundary.

use std::collections::VecDeque;

use delone_control::{CHUNK, Control, Phase, Stop, default_float_mode, memory};

use super::selection::Shape;
use crate::derive::measure::Faces;

impl<const D: usize, const N: usize> Shape<'_, D, N> {
    /// Drops the cells on the boundary whose smallest height is under `ratio` times their longest
    /// edge, and then any that this lays bare. So no hole opens, and each vertex keeps a cell.
    ///
    /// Heights are measured in doubles, whose rounding decides for a ratio under about 1e-12.
    ///
    /// ```
    /// let mesh = delone::triangulate(&[[0.0, 0.0], [2.0, 1e-9], [4.0, 0.0], [2.0, 3.0]])?;
    /// assert_eq!((mesh.cells().len(), mesh.shape().trim_slivers(1e-3).cells().len()), (3, 2));
    /// # Ok::<(), delone::Error>(())
    /// ```
    pub fn trim_slivers(self, ratio: f64) -> Self {
        Control::heedless(|control| self.trim_slivers_with(ratio, control))
    }

    /// [`trim_slivers`](Self::trim_slivers), under `control`.
    pub fn trim_slivers_with(mut self, ratio: f64, control: Control) -> Result<Self, Stop> {
        default_float_mode!(self.trim_slivers_with(ratio, control));
        let (mut uses, mut exposed) = (self.uses(control)?, Vec::new());
        for (cell, _) in self.boundary_faces() {
            if exposed.last() != Some(&cell) {
                memory::reserve(&mut exposed, 1)?;
                exposed.push(cell);
            }
        }
        let (mut exposed, mut done) = (VecDeque::from(exposed), 0);
        while let Some(cell) = exposed.pop_front() {
            if done % CHUNK == 0 {
                control.report(Phase::Selecting, done, None)?;
                control.afford(0, (N + 1) * size_of::<u32>() * exposed.len())?;
            }
            done += 1;
            let vertices = self.cells[cell as usize].map(|vertex| vertex as usize);
            if self.keeps(cell)
                && vertices.iter().all(|&vertex| uses[vertex] > 1)
                && Faces::of(&vertices.map(|vertex| self.points[vertex])).is_sliver(ratio)
            {
                self.kept[cell as usize] = false;
                vertices.iter().for_each(|&vertex| uses[vertex] -= 1);
                exposed.extend(self.neighbors[cell as usize].iter().filter(|&&it| self.keeps(it)));
            }
        }
        Ok(self)
    }

    /// The number of points that are in a kept cell.
    #[doc(hidden)]
    pub fn vertex_count(&self, control: Control) -> Result<usize, Stop> {
        Ok(self.uses(control)?.iter().filter(|&&uses| uses > 0).count())
    }

    /// The number of kept cells at each point.
    fn uses(&self, control: Control) -> Result<Vec<u32>, Stop> {
        control.afford(0, size_of::<u32>() * self.points.len())?;
        let mut uses: Vec<u32> = memory::zeroed(self.points.len())?;
        let corners = self.kept_cells().flat_map(|cell| self.cells[cell as usize]);
        corners.for_each(|vertex| uses[vertex as usize] += 1);
        Ok(uses)
    }
}
