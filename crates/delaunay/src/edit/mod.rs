//! Inserting and removing points.
//!
//! After each edit the cells, duplicates and hidden points are those of a fresh build of the points
//! that are present; only the order of cells and of their corners differs. An edit works on the cells
//! that it changes, unless it changes the dimension or comes in a large batch: those build afresh.

mod insert;
mod ledger;
mod patch;
mod remove;
mod restore;

use std::ops::Range;

pub(crate) use ledger::Ledger;

use crate::cells::MAX_CELLS;
use crate::query::build_without;
use crate::site::first_non_finite;
use crate::{Error, Triangulation};

/// About how many vertices a fresh build handles in the time of one local edit.
const VERTICES_PER_INSERTION: usize = 16;
const VERTICES_PER_REMOVAL: usize = 48;

/// Why points could not be removed, or a triangulation restored.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EditError {
    /// An index is past the last point.
    #[error("there is no point {point}")]
    NoSuchPoint {
        /// That index.
        point: u32,
    },
    /// A point is removed a second time.
    #[error("point {point} is already removed")]
    AlreadyRemoved {
        /// Its index.
        point: u32,
    },
    /// The cells to restore are not those of the points.
    #[error("the cells are not the triangulation of the points")]
    WrongCells,
    /// A fresh build failed.
    #[error(transparent)]
    Build(#[from] Error),
}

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
        check_batch(points, weights)?;
        let range = self.points.len()..self.points.len() + points.len();
        if range.end > MAX_CELLS / 2 {
            return Err(Error::TooLarge { max_cells: MAX_CELLS });
        }
        let is_large = points.len() > 1 + self.vertex_count() / VERTICES_PER_INSERTION;
        let step = if is_large { points.len() } else { 1 };
        for (part, points) in points.chunks(step).enumerate() {
            let (before, had_weights) = (self.points.len(), self.weights.is_some());
            if !is_large {
                self.open_ledger();
            }
            self.points.extend(points);
            if let Some(weights) = weights {
                self.weights
                    .get_or_insert_with(|| vec![0.0; before])
                    .extend(&weights[part..][..step]);
            }
            self.weights.iter_mut().for_each(|weights| weights.resize(before + step, 0.0));
            if !is_large && self.insert_locally(before as u32) {
                self.finish_edit();
            } else if let Err(error) = self.rebuild(&[]) {
                self.points.truncate(before);
                self.weights.take_if(|_| !had_weights);
                self.weights.iter_mut().for_each(|weights| weights.truncate(before));
                self.mesh
                    .lookup
                    .vertex_cells
                    .get_mut()
                    .into_iter()
                    .for_each(|c| c.truncate(before));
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
        let points = sorted_indices(points, self.points.len())?;
        if let Some(&point) = points.iter().find(|p| self.removed().binary_search(p).is_ok()) {
            return Err(EditError::AlreadyRemoved { point });
        }
        if points.len() > 1 + self.vertex_count() / VERTICES_PER_REMOVAL {
            return Ok(self.rebuild(&points)?);
        }
        for (done, &point) in points.iter().enumerate() {
            self.open_ledger();
            if !self.remove_locally(point) {
                return Ok(self.rebuild(&points[done..])?);
            }
            self.finish_edit();
        }
        Ok(())
    }

    fn finish_edit(&mut self) {
        let mesh = &mut self.mesh;
        let left_out = mesh.duplicates.len() + mesh.hidden.len() + mesh.removed.len();
        mesh.vertex_count = self.points.len() - left_out;
        mesh.hull.take();
        mesh.lookup.completion.take();
    }

    fn rebuild(&mut self, leaving: &[u32]) -> Result<(), Error> {
        let mut removed = [self.removed(), leaving].concat();
        removed.sort();
        let mut mesh = build_without(&self.points, self.weights(), &removed)?;
        mesh.stage_counts = self.mesh.stage_counts.take();
        self.mesh = mesh;
        Ok(())
    }
}

fn check_batch<const D: usize>(points: &[[f64; D]], weights: Option<&[f64]>) -> Result<(), Error> {
    if let Some(point) = first_non_finite(points) {
        return Err(Error::NonFinite { point });
    }
    let Some(weights) = weights else { return Ok(()) };
    if weights.len() != points.len() {
        return Err(Error::WeightCount { points: points.len(), weights: weights.len() });
    }
    let bad = weights.iter().position(|weight| !weight.is_finite());
    bad.map_or(Ok(()), |point| Err(Error::NonFiniteWeight { point }))
}

/// Each of `points` once, which must be below `count`.
fn sorted_indices(points: &[u32], count: usize) -> Result<Vec<u32>, EditError> {
    if let Some(&point) = points.iter().find(|&&point| point as usize >= count) {
        return Err(EditError::NoSuchPoint { point });
    }
    let mut points = points.to_vec();
    points.sort_unstable();
    points.dedup();
    Ok(points)
}
