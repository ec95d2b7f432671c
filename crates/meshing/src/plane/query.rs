//! Locating points in a constrained mesh, and interpolating on it.

use delone::internal::View;
use delone::{InterpolationError, Location};
use delone_control::{Control, Stop, tasks};

use super::mesh::Mesh;

impl Mesh {
    /// Where `point` lies, exactly. In a hole or beyond the boundary it is [`Location::Outside`].
    ///
    /// The first query copies the cells, and triangulates the boundary to walk between them.
    ///
    /// ```
    /// use delone_meshing::{Constraints, Location};
    ///
    /// let notched = [[0.0, 0.0], [4.0, 0.0], [2.0, 1.0], [4.0, 2.0], [0.0, 2.0]];
    /// let mesh = delone_meshing::triangulate(&notched, Constraints::new().add_polygon([0..5], 0))?;
    /// assert_eq!(mesh.locate([3.0, 0.5]), Location::Edge([1, 2]));
    /// assert_eq!(mesh.locate([3.0, 1.0]), Location::Outside);
    /// # Ok::<(), delone_meshing::Error>(())
    /// ```
    pub fn locate(&self, point: [f64; 2]) -> Location {
        Control::heedless(|control| self.view(control)).locate(point)
    }

    /// [`locate`](Self::locate) for many points, which are sorted and answered in parallel.
    pub fn locate_all(&self, points: &[[f64; 2]]) -> Vec<Location> {
        Control::heedless(|control| self.locate_all_with(points, control))
    }

    /// [`locate_all`](Self::locate_all), under `control`.
    pub fn locate_all_with(
        &self,
        points: &[[f64; 2]],
        control: Control,
    ) -> Result<Vec<Location>, Stop> {
        self.view(control)?.locate_all(points, control)
    }

    /// A cell that holds `point`, inside or on its boundary.
    pub fn find_cell(&self, point: [f64; 2]) -> Option<u32> {
        Control::heedless(|control| self.view(control)).find_cell(point)
    }

    /// [`find_cell`](Self::find_cell) for many points, with [`NO_CELL`](crate::NO_CELL) for those
    /// outside.
    pub fn find_cells(&self, points: &[[f64; 2]]) -> Vec<u32> {
        Control::heedless(|control| self.find_cells_with(points, control))
    }

    /// [`find_cells`](Self::find_cells), under `control`.
    pub fn find_cells_with(&self, points: &[[f64; 2]], control: Control) -> Result<Vec<u32>, Stop> {
        self.view(control)?.find_cells(points, control)
    }

    /// [`find_cells`](Self::find_cells) if that needs neither threads nor time.
    #[doc(hidden)]
    pub fn find_few_cells(&self, points: &[[f64; 2]]) -> Option<Vec<u32>> {
        let is_closed = self.plan.topology.is_closed() || self.closed.get().is_some();
        is_closed.then(|| self.view(Control::new()).ok())??.find_few_cells(points)
    }

    /// For each query, the value that is linear on each cell, or `outside` where there is no cell.
    ///
    /// `values` has a row of one or more numbers for each of [`points`](Self::points), as
    /// [`interpolate`](Self::interpolate) gives, and the result has such a row for each query.
    ///
    /// # Errors
    ///
    /// The number of values is not a positive multiple of the number of points.
    pub fn interpolate_linear(
        &self,
        values: &[f64],
        queries: &[[f64; 2]],
        outside: f64,
    ) -> Result<Vec<f64>, InterpolationError> {
        self.interpolate_linear_with(values, queries, outside, Control::new())
    }

    /// [`interpolate_linear`](Self::interpolate_linear), under `control`.
    pub fn interpolate_linear_with(
        &self,
        values: &[f64],
        queries: &[[f64; 2]],
        outside: f64,
        control: Control,
    ) -> Result<Vec<f64>, InterpolationError> {
        self.view(control)?.interpolate_linear(values, queries, outside, control)
    }

    pub(super) fn view(&self, control: Control) -> Result<View<'_, 2, 3>, Stop> {
        let plan = &self.plan;
        let close = || {
            control.afford(plan.bytes(), plan.bytes())?;
            // The boundary of positive cells that do not overlap is a planar graph with an inside.
            let closed =
                delone::in_default_float_mode(|| plan.closed(plan.topology.clone(), control));
            closed.map_err(|error| error.stop().expect("a boundary can be triangulated"))
        };
        let topology = match plan.topology.is_closed() {
            true => &plan.topology,
            false => tasks::try_cached(&self.closed, close)?,
        };
        let (points, inside) = (&plan.points.at, plan.inside);
        Ok(View { points, weights: None, topology, inside, landmarks: &self.landmarks })
    }
}
