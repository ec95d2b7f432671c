//! A surface made ready for contours: nothing in it is so thin or so near a level that rounding
//! would decide the order of the points on the lines.

use std::borrow::Cow;
use std::ops::Range;

use delone::NO_CELL;
use delone_control::{CHUNK, Phase, Stop, memory, tasks};

use crate::Error;
use crate::boxes::Bounds;
use crate::surface::{Point, Surface};

/// In units of rounding: no point of a line is nearer to a vertex, unless it is on it.
pub(super) const CLEARANCE: f64 = 1024.0;

pub(crate) struct Relief<'a> {
    pub surface: &'a Surface<'a>,
    /// A vertex that a level misses only by rounding is on it here.
    pub heights: Cow<'a, [f64]>,
    pub levels: &'a [f64],
    /// How many levels each vertex has reached.
    pub ranks: Vec<u32>,
    /// No height is changed by more, even where the ground is nearly vertical.
    pub(super) leeway: f64,
    /// The slivers along the boundary, as of a rotated grid, in which all levels would coincide; and in a
    /// part of a surface, the cells that are not its own.
    is_peeled: Vec<bool>,
    /// How many times over the lines' memory counts against the limit.
    pub(super) thrift: usize,
}

pub(super) fn check_levels(levels: &[f64]) -> Result<(), Error> {
    let are_valid = levels.iter().all(|it| it.is_finite()) && levels.is_sorted_by(|a, b| a < b);
    (are_valid && levels.len() < u32::MAX as usize).then_some(()).ok_or(Error::InvalidLevels)
}

/// About the smallest height of a triangle, and its longest side.
pub(crate) fn thickness([a, b, c]: [Point; 3]) -> (f64, f64) {
    let [u, v, w] = [(b, a), (c, a), (c, b)].map(|(p, q)| [0, 1].map(|k| p[k] / 2.0 - q[k] / 2.0));
    let longest = [u, v, w].as_flattened().iter().fold(0.0, |most, x| x.abs().max(most));
    (2.0 * (u[0] / longest * v[1] - u[1] / longest * v[0]), 2.0 * longest)
}

impl<'a> Relief<'a> {
    pub fn new(
        surface: &'a Surface<'a>,
        heights: &'a [f64],
        levels: &'a [f64],
    ) -> Result<Self, Error> {
        surface.check_heights(heights)?;
        check_levels(levels)?;
        let finite = heights.iter().filter(|height| height.is_finite());
        let [low, high] = Bounds::around(finite.map(|&height| [height; 2])).0.map(|it| it[0]);
        Self::within(surface, (heights, [low, high]), levels, peel(surface)?)
    }

    /// With the range of all the ground's heights, and the cells to leave out.
    pub(super) fn within(
        surface: &'a Surface<'a>,
        (heights, [low, high]): (&'a [f64], [f64; 2]),
        levels: &'a [f64],
        is_peeled: Vec<bool>,
    ) -> Result<Self, Error> {
        let steps = levels.windows(2).map(|pair| pair[1] / 2.0 - pair[0] / 2.0);
        let leeway = steps.fold(high / 2.0 - low / 2.0, f64::min) / 8192.0;
        let (heights, ranks) = (heights.into(), Vec::new());
        let mut relief = Self { surface, heights, levels, ranks, leeway, is_peeled, thrift: 1 };
        relief.snap()?;
        relief.keep_to(0..levels.len() as u32)?;
        Ok(relief)
    }

    /// Has only these levels traced.
    pub(super) fn keep_to(&mut self, levels: Range<u32>) -> Result<(), Stop> {
        let rank = |vertex: usize| self.rank(self.heights[vertex]).clamp(levels.start, levels.end);
        self.ranks =
            self.surface.control.tabulate(Phase::Preparing, (self.heights.len(), CHUNK), rank)?;
        Ok(())
    }

    pub fn rank(&self, height: f64) -> u32 {
        self.levels.partition_point(|&level| level <= height) as u32
    }

    pub fn has(&self, cell: u32) -> bool {
        self.is_peeled.get(cell as usize) == Some(&false)
    }

    pub(super) fn is_at(&self, vertex: u32, level: u32) -> bool {
        self.heights[vertex as usize] == self.levels[level as usize]
    }

    pub(super) fn beyond(&self, cell: u32, corner: usize) -> u32 {
        Some(self.surface.neighbors[cell as usize][corner])
            .filter(|&it| self.has(it))
            .unwrap_or(NO_CELL)
    }

    #[inline]
    pub(super) fn levels_in(&self, cell: u32) -> Range<u32> {
        let [a, b, c] = self.surface.cells[cell as usize].map(|corner| self.ranks[corner as usize]);
        if self.has(cell) { a.min(b).min(c)..a.max(b).max(c) } else { 0..0 }
    }

    /// The cell and the opposite corner of each side of the boundary, once slivers are peeled.
    pub fn open_sides(&self) -> Result<Vec<(u32, usize)>, Stop> {
        let mut sides = self.surface.open_sides()?;
        for cell in (0..self.is_peeled.len()).filter(|&cell| self.is_peeled[cell]) {
            for next in self.surface.neighbors[cell].into_iter().filter(|&next| self.has(next)) {
                let back = self.surface.neighbors[next as usize]
                    .iter()
                    .position(|&it| it as usize == cell);
                sides.extend(back.map(|corner| (next, corner)));
            }
        }
        sides.retain(|side| self.has(side.0));
        Ok(sides)
    }

    fn snap(&mut self) -> Result<(), Stop> {
        let (control, heights) = (self.surface.control, &*self.heights);
        let snap = |vertex: usize| {
            let (height, rank) = (heights[vertex], self.rank(heights[vertex]) as usize);
            let is_near = |level: &f64| {
                *level != height
                    && (level - height).abs() <= self.leeway.min(8.0 * f64::EPSILON * level.abs())
            };
            Some((
                vertex,
                self.levels[rank.saturating_sub(1)..].iter().copied().take(2).find(is_near)?,
            ))
        };
        let snaps =
            control.map(Phase::Preparing, tasks::ranges(heights.len(), CHUNK), |vertices| {
                Ok::<_, Stop>(Vec::from_iter(vertices.filter_map(snap)))
            })?;
        if snaps.iter().any(|some| !some.is_empty()) {
            control.afford(0, size_of_val(heights))?;
            let heights = self.heights.to_mut();
            snaps.into_iter().flatten().for_each(|(vertex, level)| heights[vertex] = level);
        }
        Ok(())
    }
}

/// The share of an edge that the clearance takes.
pub(super) fn clear_share([a, b]: [Point; 2]) -> f64 {
    let half = (a[0] / 2.0 - b[0] / 2.0).abs().max((a[1] / 2.0 - b[1] / 2.0).abs());
    CLEARANCE / 2.0 * Bounds::around([a, b]).rounding() / half
}

pub(super) fn peel(surface: &Surface) -> Result<Vec<bool>, Stop> {
    let mut is_peeled: Vec<bool> = memory::zeroed(surface.cells.len())?;
    let mut exposed: Vec<_> =
        surface.open_sides()?.into_iter().map(|side| side.0 as usize).collect();
    while let Some(cell) = exposed.pop() {
        if is_peeled.get(cell) != Some(&false) {
            continue;
        }
        let corners = surface.corners(cell);
        let (thickness, longest) = thickness(corners);
        if thickness < (CLEARANCE * Bounds::around(corners).rounding()).min(longest / 65_536.0) {
            is_peeled[cell] = true;
            exposed.extend(surface.neighbors[cell].map(|next| next as usize));
        }
    }
    Ok(is_peeled)
}
