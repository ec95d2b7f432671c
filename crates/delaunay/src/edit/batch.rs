//! The edits that users call, and the choice between local changes and a fresh build.

use std::ops::Range;

use delone_control::{Control, Phase, Stop, default_float_mode, memory};
use delone_topology::{MAX_CELLS, VertexId};

use super::error::{EditError, sorted_indices};
use crate::build::{Builder, check_input};
use crate::error::Error;
use crate::triangulation::Triangulation;

/// About how many vertices a fresh build handles in the time of one local edit.
const VERTICES_PER_INSERTION: usize = 16;
const VERTICES_PER_REMOVAL: usize = 48;

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// Adds a point, and returns its index, which follows all earlier ones. The cells are then those
    /// of a fresh build, though in another order: an edit may renumber any cell.
    ///
    /// ```
    /// let mut mesh = delone::triangulate(&[[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]])?;
    /// assert_eq!(mesh.insert([1.0, 1.0])?, 3);
    /// assert_eq!(mesh.cells().len(), 3);
    /// mesh.remove(0)?;
    /// assert_eq!((mesh.cells().len(), mesh.removed()), (1, &[0][..]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`triangulate`](crate::triangulate). The mesh is then unchanged.
    pub fn insert(&mut self, point: [f64; D]) -> Result<u32, Error> {
        Ok(self.insert_all(&[point], None)?.start)
    }

    /// [`insert`](Self::insert) for many points, perhaps with weights. A point that was given no
    /// weight, now or earlier, has weight 0.
    ///
    /// # Errors
    ///
    /// Bad input, numbered within the batch, changes nothing. Where memory or indices run out, the
    /// mesh is valid and may have the first of the points.
    pub fn insert_all(
        &mut self,
        points: &[[f64; D]],
        weights: Option<&[f64]>,
    ) -> Result<Range<u32>, Error> {
        self.insert_all_with(points, weights, Control::new())
    }

    /// [`insert_all`](Self::insert_all), under `control`. A stop counts as memory running out does.
    pub fn insert_all_with(
        &mut self,
        points: &[[f64; D]],
        weights: Option<&[f64]>,
        control: Control,
    ) -> Result<Range<u32>, Error> {
        default_float_mode!(self.insert_all_with(points, weights, control));
        check_input(points, weights)?;
        let range = self.points.len()..self.points.len() + points.len();
        if range.end > MAX_CELLS / 2 {
            return Err(Error::TooLarge { max_cells: MAX_CELLS });
        }
        let is_large = points.len() > 1 + self.vertex_count() / VERTICES_PER_INSERTION;
        self.make_room(points.len(), if is_large { 0 } else { 8 * points.len() + 1024 }, control)?;
        let step = if is_large { points.len() } else { 1 };
        for (part, points) in points.chunks(step).enumerate() {
            let (before, had_weights) = (self.points.len(), self.weights.is_some());
            if !is_large {
                control.report(Phase::Building, part, Some(range.len()))?;
                self.open_ledger(control)?;
            }
            self.points.extend(points);
            if let Some(weights) = weights {
                self.weights
                    .get_or_insert_with(|| vec![0.0; before])
                    .extend(&weights[part..][..step]);
            }
            self.weights.iter_mut().for_each(|weights| weights.resize(before + step, 0.0));
            if !is_large && self.insert_locally(VertexId(before as u32)) {
                self.finish_edit();
            } else if let Err(error) = self.rebuild(&[], control) {
                self.points.truncate(before);
                self.weights.take_if(|_| !had_weights);
                self.weights.iter_mut().for_each(|weights| weights.truncate(before));
                self.mesh.topology.set_point_count(before);
                return Err(error);
            }
        }
        Ok(range.start as u32..range.end as u32)
    }

    /// Takes a point out. It keeps its index and its place in [`points`](Self::points), and is
    /// listed in [`removed`](crate::Mesh::removed). Its first duplicate, if any, takes over.
    ///
    /// # Errors
    ///
    /// There is no such point, or it is already removed. The mesh is then unchanged.
    pub fn remove(&mut self, point: u32) -> Result<(), EditError> {
        self.remove_all(&[point])
    }

    /// [`remove`](Self::remove) for many points, among which repeats are allowed.
    pub fn remove_all(&mut self, points: &[u32]) -> Result<(), EditError> {
        self.remove_all_with(points, Control::new())
    }

    /// [`remove_all`](Self::remove_all), under `control`. After a stop the mesh is valid, and may
    /// lack the lowest of the points.
    pub fn remove_all_with(&mut self, points: &[u32], control: Control) -> Result<(), EditError> {
        default_float_mode!(self.remove_all_with(points, control));
        let points = sorted_indices(points, self.points.len())?;
        if let Some(&point) = points.iter().find(|p| self.removed().binary_search(p).is_ok()) {
            return Err(EditError::AlreadyRemoved { point });
        }
        if points.len() > 1 + self.vertex_count() / VERTICES_PER_REMOVAL {
            return Ok(self.rebuild(&points, control)?);
        }
        for (done, &point) in points.iter().enumerate() {
            let ready = control.report(Phase::Building, done, Some(points.len()));
            ready.and_then(|()| self.open_ledger(control)).map_err(Error::from)?;
            if !self.remove_locally(VertexId(point)) {
                return Ok(self.rebuild(&points[done..], control)?);
            }
            self.finish_edit();
        }
        Ok(())
    }

    /// Makes sure that so many `points` and `cells` can be added without an allocation.
    fn make_room(&mut self, points: usize, cells: usize, control: Control) -> Result<(), Stop> {
        if self.points.capacity() - self.points.len() < points {
            // Weights and the cell at each vertex grow with them.
            let more = points.max(self.points.len());
            control.within_the_system().afford(0, more * (size_of::<[f64; D]>() + 12))?;
            memory::reserve(&mut self.points, points)?;
        }
        if self.mesh.topology.spare_cells() < cells {
            self.mesh.topology.reserve(cells + self.cells().len() / 8)?;
        }
        Ok(())
    }

    fn finish_edit(&mut self) {
        let mesh = &mut self.mesh;
        let left_out = mesh.duplicates.len() + mesh.hidden.len() + mesh.removed.len();
        mesh.vertex_count = self.points.len() - left_out;
        mesh.hull.take();
        mesh.completion.take();
        mesh.hubs = Default::default();
    }

    fn rebuild(&mut self, leaving: &[u32], control: Control) -> Result<(), Error> {
        let mut removed = [self.removed(), leaving].concat();
        removed.sort();
        let builder = Builder::new().control(control);
        let mut mesh = builder.mesh_without(&self.points, self.weights(), &removed)?;
        mesh.stage_counts = self.mesh.stage_counts.take();
        self.mesh = mesh;
        Ok(())
    }
}
