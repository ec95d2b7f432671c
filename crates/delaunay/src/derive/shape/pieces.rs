//! Pieces, which are cells joined through faces, and the radius at which a shape first is whole.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use delone_control::{Control, Phase, Stop, default_float_mode, tasks};
use delone_topology::NO_CELL;

use super::selection::Shape;
use super::size::Size;

/// Disjoint sets of cells, each named by its lowest.
pub(super) struct Pieces {
    /// `NO_CELL` for a cell that is not added.
    parents: Vec<u32>,
    count: usize,
}

impl Pieces {
    fn new(cells: usize) -> Self {
        Self { parents: vec![NO_CELL; cells], count: 0 }
    }

    fn add(&mut self, cell: u32, neighbors: &[u32]) {
        self.parents[cell as usize] = cell;
        self.count += 1;
        for &other in neighbors {
            if other != NO_CELL && self.parents[other as usize] != NO_CELL {
                let (a, b) = (self.name(cell), self.name(other));
                self.parents[a.max(b) as usize] = a.min(b);
                self.count -= usize::from(a != b);
            }
        }
    }

    pub fn name(&mut self, mut cell: u32) -> u32 {
        while self.parents[cell as usize] != cell {
            let grandparent = self.parents[self.parents[cell as usize] as usize];
            self.parents[cell as usize] = grandparent;
            cell = grandparent;
        }
        cell
    }
}

impl<const D: usize, const N: usize> Shape<'_, D, N> {
    /// The smallest [`alpha`](Self::alpha) that loses no vertex and leaves the cells in one piece,
    /// joined through faces (edges, in 2D). Of a shape in several pieces, it splits and loses none.
    /// `None` without cells.
    ///
    /// ```
    /// let mesh = delone::triangulate(&[[0.0, 0.0], [6.0, 0.0], [0.0, 8.0]])?;
    /// assert_eq!(mesh.shape().auto_alpha(), Some(5.0));
    /// # Ok::<(), delone::Error>(())
    /// ```
    pub fn auto_alpha(&self) -> Option<f64> {
        Control::heedless(|control| self.auto_alpha_with(control))
    }

    /// [`auto_alpha`](Self::auto_alpha), under `control`.
    pub fn auto_alpha_with(&self, control: Control) -> Result<Option<f64>, Stop> {
        default_float_mode!(self.auto_alpha_with(control));
        control.afford(0, 32 * self.cells.len() + 9 * self.points.len())?;
        let mut cells = self.lower_bounds(Size::Radius, control)?;
        // No answer is below the radius that gives each vertex a cell, so up to there no order matters.
        let mut first_cover = vec![f64::INFINITY; self.points.len()];
        for &(bound, cell) in &cells {
            for vertex in self.cells[cell as usize] {
                first_cover[vertex as usize] = bound.min(first_cover[vertex as usize]);
            }
        }
        let covered = first_cover.iter().copied().filter(|x| x.is_finite());
        let Some(floor) = covered.reduce(f64::max) else { return Ok(None) };
        let mut growth = Growth {
            whole: self.pieces(),
            pieces: Pieces::new(self.cells.len()),
            is_reached: vec![false; self.cells.len()],
            is_covered: vec![false; self.points.len()],
            missing: first_cover.iter().filter(|x| x.is_finite()).count(),
        };
        growth.missing += growth.whole.count;
        let is_early = |&(bound, cell): &(f64, u32)| {
            bound < floor && self.simplex(cell).fits(Size::Radius, floor)
        };
        let early =
            control.tabulate(Phase::Selecting, (cells.len(), 4096), |k| is_early(&cells[k]))?;
        let mut early = early.into_iter();
        cells.retain(|&(_, cell)| {
            let is_early = early.next() == Some(true);
            if is_early {
                growth.add(self, cell);
            }
            !is_early
        });
        tasks::sort_by(&mut cells, |a, b| (a.0.to_bits(), a.1).cmp(&(b.0.to_bits(), b.1)));

        // Exact radii are dear, so they are found a batch ahead of the sweep.
        let (mut rest, mut batch) = (&cells[..], 256);
        let (mut due, mut radius) = (BinaryHeap::new(), floor);
        loop {
            let next_due = due.peek().map(|&Reverse((bits, _))| f64::from_bits(bits));
            if rest.first().is_some_and(|next| next_due.is_none_or(|due| next.0 <= due)) {
                let now;
                (now, rest) = rest.split_at(batch.min(rest.len()));
                batch += batch / 2;
                due.extend(control.tabulate(Phase::Selecting, (now.len(), 256), |k| {
                    Reverse((self.simplex(now[k].1).least_limit(Size::Radius).to_bits(), now[k].1))
                })?);
            } else if next_due.is_none_or(|due| due > radius) && growth.is_whole() {
                return Ok(Some(radius));
            } else {
                let Some(Reverse((bits, cell))) = due.pop() else { return Ok(None) };
                radius = f64::from_bits(bits);
                growth.add(self, cell);
            }
        }
    }

    pub(super) fn pieces(&self) -> Pieces {
        let mut pieces = Pieces::new(self.cells.len());
        self.kept_cells().for_each(|cell| pieces.add(cell, &self.neighbors[cell as usize]));
        pieces
    }
}

/// A shape that gains its cells one by one.
struct Growth {
    whole: Pieces,
    pieces: Pieces,
    /// By the name of a piece of the whole.
    is_reached: Vec<bool>,
    is_covered: Vec<bool>,
    /// The vertices and the pieces of the whole that have no cell yet.
    missing: usize,
}

impl Growth {
    fn add<const D: usize, const N: usize>(&mut self, shape: &Shape<D, N>, cell: u32) {
        let mut mark =
            |flag: &mut bool| self.missing -= usize::from(!std::mem::replace(flag, true));
        mark(&mut self.is_reached[self.whole.name(cell) as usize]);
        for vertex in shape.cells[cell as usize] {
            mark(&mut self.is_covered[vertex as usize]);
        }
        self.pieces.add(cell, &shape.neighbors[cell as usize]);
    }

    fn is_whole(&self) -> bool {
        self.missing == 0 && self.pieces.count == self.whole.count
    }
}
