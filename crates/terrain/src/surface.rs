//! Triangles in the plane that know their neighbors. They are checked once, on the way in.

use std::borrow::Cow;

use delone::{NO_CELL, Shape, Triangulation2};
use delone_control::{CHUNK, Control, Phase, Stop, default_float_mode, memory, tasks};

use crate::Error;

pub(crate) type Point = [f64; 2];

/// Counter-clockwise triangles that meet edge to edge and do not overlap. They need not be Delaunay,
/// convex or connected. Heights are given to each job, one for each point.
#[derive(Clone)]
pub struct Surface<'a> {
    pub(crate) points: &'a [Point],
    pub(crate) cells: &'a [[u32; 3]],
    pub(crate) neighbors: Cow<'a, [[u32; 3]]>,
    pub(crate) control: Control<'a>,
}

impl<'a> Surface<'a> {
    /// The cells of a triangulation.
    pub fn of(mesh: &'a Triangulation2) -> Self {
        Self::trusting(mesh.points(), mesh.cells(), mesh.neighbors())
    }

    /// Any triangles: those of a constrained mesh, a [`Shape`] or a file.
    ///
    /// # Errors
    ///
    /// A point is not finite or does not exist, a cell is not counter-clockwise, or two are on the
    /// same side of an edge. Sheets that overlap without sharing an edge are not noticed.
    pub fn new(points: &'a [[f64; 2]], cells: &'a [[u32; 3]]) -> Result<Self, Error> {
        Self::new_with(points, cells, Control::new())
    }

    /// [`new`](Self::new), under a `control` that later jobs keep.
    pub fn new_with(
        points: &'a [[f64; 2]],
        cells: &'a [[u32; 3]],
        control: Control<'a>,
    ) -> Result<Self, Error> {
        default_float_mode!(Self::new_with(points, cells, control));
        let mut neighbors =
            control.tabulate(Phase::Preparing, (cells.len(), CHUNK), |_| [NO_CELL; 3])?;
        // With no neighbors yet, this checks the cells alone.
        drop(Shape::new_with(points, cells, &neighbors, control)??);
        link(cells, &mut neighbors, control)?;
        Ok(Self { points, cells, neighbors: neighbors.into(), control })
    }

    /// For the arrays of a mesh that was built here, which need no check.
    #[doc(hidden)]
    pub fn trusting(points: &'a [Point], cells: &'a [[u32; 3]], neighbors: &'a [[u32; 3]]) -> Self {
        Self { points, cells, neighbors: neighbors.into(), control: Control::new() }
    }

    /// The interrupt, the memory limit and the observer of every job.
    #[must_use]
    pub fn control(self, control: Control<'a>) -> Self {
        Self { control, ..self }
    }

    /// The cell opposite each corner, or [`NO_CELL`].
    pub fn neighbors(&self) -> &[[u32; 3]] {
        &self.neighbors
    }

    pub(crate) fn corners(&self, cell: usize) -> [Point; 3] {
        self.cells[cell].map(|corner| self.points[corner as usize])
    }

    /// The cell and the opposite corner of each side that has no neighbor.
    pub(crate) fn open_sides(&self) -> Result<Vec<(u32, usize)>, Stop> {
        open_sides(&self.neighbors, self.control)
    }

    /// Points in no cell need no height.
    pub(crate) fn check_heights(&self, heights: &[f64]) -> Result<(), Error> {
        check_count(self.points.len(), heights)?;
        if heights.iter().fold(true, |all, height| all & height.is_finite()) {
            return Ok(());
        }
        let lacks = |&&point: &&u32| !heights[point as usize].is_finite();
        let first = self.cells.as_flattened().iter().filter(lacks).min();
        first.map_or(Ok(()), |&point| Err(Error::NonFiniteHeight { point }))
    }
}

pub(crate) fn check_count(points: usize, values: &[f64]) -> Result<(), Error> {
    (values.len() == points).then_some(()).ok_or(Error::ValueCount { points, values: values.len() })
}

/// The side opposite `corner`, with the cell on its left.
#[inline]
pub(crate) fn side(cell: [u32; 3], corner: usize) -> [u32; 2] {
    delone_topology::outward_face(&cell, corner)
}

fn open_sides(neighbors: &[[u32; 3]], control: Control) -> Result<Vec<(u32, usize)>, Stop> {
    let links = neighbors.as_flattened();
    let count = links.iter().filter(|&&link| link == NO_CELL).count();
    control.afford(0, 32 * count)?;
    let mut sides = memory::with_room(count)?;
    sides.extend(
        (0..links.len()).filter(|&at| links[at] == NO_CELL).map(|at| ((at / 3) as u32, at % 3)),
    );
    Ok(sides)
}

/// Joins the sides that have no neighbor yet, where two of them are one edge.
pub(crate) fn link(
    cells: &[[u32; 3]],
    neighbors: &mut [[u32; 3]],
    control: Control,
) -> Result<(), Error> {
    let open = open_sides(neighbors, control)?;
    let mut sides = control.tabulate(Phase::Preparing, (open.len(), CHUNK), |at| {
        let (cell, corner) = open[at];
        let [a, b] = side(cells[cell as usize], corner);
        (u64::from(a.min(b)) << 32 | u64::from(a.max(b)), cell, corner as u8, a < b)
    })?;
    drop(open);
    tasks::sort(&mut sides);
    for same in sides.chunk_by(|a, b| a.0 == b.0) {
        match *same {
            [_] => {}
            [(_, one, at, rises), (_, other, back, returns)] if rises != returns => {
                neighbors[one as usize][usize::from(at)] = other;
                neighbors[other as usize][usize::from(back)] = one;
            }
            _ => return Err(Error::Overlap { ends: [(same[0].0 >> 32) as u32, same[0].0 as u32] }),
        }
    }
    Ok(control.check()?)
}
