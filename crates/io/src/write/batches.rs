//! A mesh that is too large to hold, and comes a batch at a time. Each batch is checked as it passes.

use delone_control::{Control, Phase};

use super::{MeshView, Result, WriteError};

/// The points and cells of a [`BatchedMesh`]. Either may be asked for more than once.
pub trait Batches: Sync {
    /// All points in order, as views without cells, each with the same axes and attributes.
    fn points(&self, visit: &mut dyn FnMut(&MeshView) -> Result<()>) -> Result<()>;
    /// All cells, flat, by the numbers of their corners.
    fn cells(&self, visit: &mut dyn FnMut(&[u64]) -> Result<()>) -> Result<()>;
}

/// What [`Format::write_batches`](super::Format::write_batches) writes.
#[derive(Clone, Copy)]
pub struct BatchedMesh<'a> {
    /// A view without points, which gives the axes, the attributes and the shift.
    pub empty: MeshView<'a>,
    /// The number of points.
    pub points: u64,
    /// The number of cells.
    pub cells: u64,
    /// Of a cell: 2, 3 or 4.
    pub corners: usize,
    /// The points and cells themselves.
    pub batches: &'a dyn Batches,
}

impl BatchedMesh<'_> {
    /// Whether a point's number can be beyond a signed 32-bit integer.
    pub(super) fn is_wide(&self) -> bool {
        self.points > 1 << 31
    }

    /// `visit` also gets the number of points before the batch.
    pub(super) fn each_view(
        &self,
        control: Control,
        visit: &mut dyn FnMut(&MeshView, u64) -> Result<()>,
    ) -> Result<()> {
        let (mut done, empty) = (0, &self.empty);
        let kinds =
            |view: &MeshView| Vec::from_iter(view.point_attributes.iter().map(|it| it.kind));
        self.batches.points(&mut |view| {
            let view = &empty.shift.map_or(*view, |shift| view.with_shift(shift));
            if view.axes() != empty.axes() || kinds(view) != kinds(empty) {
                return Err(WriteError::InvalidMesh("a batch has other columns".into()));
            }
            view.check(without_progress(control))?;
            visit(view, done)?;
            done += view.point_count() as u64;
            Ok(control.report(Phase::Writing, done as usize, Some(self.points as usize))?)
        })?;
        check_count("points", done, self.points)
    }

    /// Likewise for the cells.
    pub(super) fn each_list(
        &self,
        control: Control,
        visit: &mut dyn FnMut(&[u64], u64) -> Result<()>,
    ) -> Result<()> {
        let mut done = 0;
        self.batches.cells(&mut |cells| {
            if cells.len() % self.corners > 0 || cells.iter().any(|&it| it >= self.points) {
                return Err(WriteError::InvalidMesh("a cell lacks a corner or its point".into()));
            }
            visit(cells, done)?;
            done += (cells.len() / self.corners) as u64;
            Ok(control.report(Phase::Writing, done as usize, Some(self.cells as usize))?)
        })?;
        check_count("cells", done, self.cells)
    }
}

/// For the work on one batch, whose progress says nothing of the whole.
pub(super) fn without_progress(control: Control) -> Control {
    control.progress(&|_| {})
}

fn check_count(what: &str, found: u64, announced: u64) -> Result<()> {
    let fault = || WriteError::InvalidMesh(format!("there are {found} {what}, not {announced}"));
    (found == announced).then_some(()).ok_or_else(fault)
}
