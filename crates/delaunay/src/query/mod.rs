//! Point location, nearest vertices and adjacency.
//!
//! Every answer is exact, and depends on the mesh and the query alone: not on where a walk started,
//! on the rest of a batch, or on the number of threads.

mod adjacency;
mod batch;
mod completion;
mod nearest;
mod view;

pub(crate) use adjacency::Home;
use delone_control::{Control, Stop, default_float_mode};
pub(crate) use nearest::farther;
pub use view::{Location, NO_POINT, View};

use crate::triangulation::Triangulation;

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// Where `point` lies. The first query of a mesh makes a small index.
    ///
    /// ```
    /// use delone::Location;
    ///
    /// let mesh = delone::triangulate(&[[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]])?;
    /// assert_eq!(mesh.locate([1.0, 1.0]), Location::Cell(0));
    /// assert_eq!(mesh.locate([1.0, 3.0]), Location::Edge([1, 2]));
    /// assert_eq!(mesh.locate([1.0, 3.0_f64.next_up()]), Location::Outside);
    /// # Ok::<(), delone::Error>(())
    /// ```
    pub fn locate(&self, point: [f64; D]) -> Location {
        self.view().locate(point)
    }

    /// [`locate`](Self::locate) for many points, which are sorted and answered in parallel.
    pub fn locate_all(&self, points: &[[f64; D]]) -> Vec<Location> {
        Control::heedless(|control| self.locate_all_with(points, control))
    }

    /// [`locate_all`](Self::locate_all), under `control`.
    pub fn locate_all_with(
        &self,
        points: &[[f64; D]],
        control: Control,
    ) -> Result<Vec<Location>, Stop> {
        self.view().locate_all(points, control)
    }

    /// A cell that holds `point`, inside or on its boundary.
    pub fn find_cell(&self, point: [f64; D]) -> Option<u32> {
        self.view().find_cell(point)
    }

    /// [`find_cell`](Self::find_cell) for many points, with [`NO_CELL`](crate::NO_CELL) for those outside.
    pub fn find_cells(&self, points: &[[f64; D]]) -> Vec<u32> {
        Control::heedless(|control| self.find_cells_with(points, control))
    }

    /// [`find_cells`](Self::find_cells), under `control`.
    pub fn find_cells_with(&self, points: &[[f64; D]], control: Control) -> Result<Vec<u32>, Stop> {
        self.view().find_cells(points, control)
    }

    /// [`find_cells`](Self::find_cells) if that needs neither threads nor time.
    #[doc(hidden)]
    pub fn find_few_cells(&self, points: &[[f64; D]]) -> Option<Vec<u32>> {
        self.view().find_few_cells(points)
    }

    /// The vertex nearest to `point`, and the lowest of several. With weights, the one of least
    /// power: squared distance less weight. `None` without vertices, or if `point` is not finite.
    ///
    /// ```
    /// let mesh = delone::triangulate(&[[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]])?;
    /// assert_eq!(mesh.nearest([9.0, 1.0]), Some(1));
    /// assert_eq!(mesh.nearest_all(&[[2.0, 2.0], [2.0, 2.5]]), [0, 2]);
    /// # Ok::<(), delone::Error>(())
    /// ```
    pub fn nearest(&self, point: [f64; D]) -> Option<u32> {
        default_float_mode!(self.nearest(point));
        let view = self.completed(Control::new()).ok()?;
        let cell = view.find(point)?.cell;
        Some(self.descend(view, point, cell, &mut Default::default()))
    }

    /// [`nearest`](Self::nearest) for many points, with [`NO_POINT`] in place of `None`.
    pub fn nearest_all(&self, points: &[[f64; D]]) -> Vec<u32> {
        Control::heedless(|control| self.nearest_all_with(points, control))
    }

    /// [`nearest_all`](Self::nearest_all), under `control`.
    pub fn nearest_all_with(
        &self,
        points: &[[f64; D]],
        control: Control,
    ) -> Result<Vec<u32>, Stop> {
        default_float_mode!(self.nearest_all_with(points, control));
        let view = match self.completed(control) {
            Ok(view) => view,
            Err(error) => {
                return error.stop().map_or_else(|| Ok(vec![NO_POINT; points.len()]), Err);
            }
        };
        view.answer_all(points, (1, NO_POINT), control, |point, found, scratch, result| {
            result[0] = self.descend(view, point, found.cell, scratch);
        })
    }
}
