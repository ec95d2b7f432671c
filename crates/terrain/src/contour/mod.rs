//! Contour lines.
//!
//! A vertex at a level counts as above it, so a line crosses each triangle at most once and lines
//! never branch. What remains is to keep them apart after rounding: see [`relief`] and [`passes`].

mod passes;
mod relief;
pub mod strands;

use delone::NO_CELL;
use delone_control::{Phase, default_float_mode, memory};
pub(crate) use relief::{Relief, thickness};

use crate::Error;
use crate::surface::{Point, Surface, side};

const MOST_LEVELS: usize = 1_000_000;

/// Whole lines with the higher ground on their left. None crosses or touches another, or itself.
#[derive(Clone, Debug, Default)]
pub struct Contours {
    pub(crate) points: Vec<Point>,
    pub(crate) ends: Vec<usize>,
    levels: Vec<f64>,
}

impl Contours {
    /// The level and the points of each, from the lowest up. A line either repeats its first point
    /// at its end, or has both ends on the boundary.
    pub fn lines(&self) -> impl ExactSizeIterator<Item = (f64, &[[f64; 2]])> {
        self.levels
            .iter()
            .enumerate()
            .map(|(line, &level)| (level, &self.points[span(&self.ends, line)]))
    }

    /// All points, and the end of each line among them.
    #[doc(hidden)]
    pub fn into_arrays(self) -> (Vec<[f64; 2]>, Vec<usize>) {
        (self.points, self.ends)
    }
}

/// The levels `base + k * interval`, from the last at or below the lowest of the `heights` to the
/// first above the highest. Each is rounded to 15 digits, so that three tenths are 0.3.
///
/// ```
/// assert_eq!(delone_terrain::levels(&[0.15, 0.3], 0.1, 0.0)?, [0.1, 0.2, 0.3, 0.4]);
/// # Ok::<(), delone_terrain::Error>(())
/// ```
///
/// # Errors
///
/// The interval is not positive, or gives over a million levels.
pub fn levels(heights: &[f64], interval: f64, base: f64) -> Result<Vec<f64>, Error> {
    default_float_mode!(levels(heights, interval, base));
    if !(interval > 0.0 && interval.is_finite() && base.is_finite()) {
        return Err(Error::InvalidLevels);
    }
    let finite = heights.iter().copied().filter(|height| height.is_finite());
    let Some([low, high]) =
        finite.map(|it| [it; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    else {
        return Ok(Vec::new());
    };
    let count = high / interval - low / interval;
    if count > MOST_LEVELS as f64 || count.is_nan() {
        return Err(Error::TooMany { what: "levels", count, most: MOST_LEVELS });
    }
    let first = ((low - base) / interval).floor() - 1.0;
    let level = |step: usize| {
        let rise = (first + step as f64) * interval;
        // The digits count from the larger term, where the two cancel.
        let decimals = 14.0 - rise.abs().max(base.abs()).max(interval).log10().floor();
        format!("{:.*}", decimals.max(0.0) as usize, base + rise).parse().unwrap_or(f64::NAN) + 0.0
    };
    let mut levels: Vec<f64> = (0..count as usize + 6).map(level).collect();
    levels.truncate(levels.partition_point(|&level| level <= high) + 1);
    levels.drain(..levels.partition_point(|&level| level <= low).saturating_sub(1));
    let spans_all = levels[0] <= low && high < levels[levels.len() - 1];
    relief::check_levels(&levels).and(spans_all.then_some(levels).ok_or(Error::InvalidLevels))
}

impl Surface<'_> {
    /// The lines along which the `heights` are at each of the rising `levels`.
    ///
    /// Ground that is exactly at a level counts as above it. A peak or a ridge that only touches one
    /// gives no line. Where a level passes a vertex more than once, as at a saddle, the lines keep
    /// about a thousand units of rounding away from it.
    ///
    /// # Errors
    ///
    /// A height is missing, the levels do not rise, or a limit is met.
    pub fn contours(&self, heights: &[f64], levels: &[f64]) -> Result<Contours, Error> {
        default_float_mode!(self.contours(heights, levels));
        Ok(Relief::new(self, heights, levels)?.trace()?.contours)
    }
}

/// An edge that a line crosses: its end at or above the level, and the one below.
type Crossing = [u32; 2];

#[derive(Clone)]
struct Line {
    level: u32,
    crossings: std::ops::Range<usize>,
    /// The sides of the boundary at which it starts and ends, unless it is closed.
    ends: Option<[[u32; 2]; 2]>,
}

pub(crate) struct Traced {
    pub contours: Contours,
    /// For each end of a line: its side of the boundary, its level, and its place among the points.
    pub ends: Vec<([u32; 2], u32, u32)>,
}

struct Tracer<'a> {
    relief: &'a Relief<'a>,
    /// Where each cell's levels begin in `is_traced`.
    starts: Vec<u32>,
    is_traced: Vec<bool>,
    crossings: Vec<Crossing>,
    lines: Vec<Line>,
}

impl Relief<'_> {
    pub(crate) fn trace(&self) -> Result<Traced, Error> {
        let (mut crossings, lines) = self.follow_all()?;
        self.finish(&mut crossings, lines)
    }

    fn finish(&self, crossings: &mut [Crossing], mut lines: Vec<Line>) -> Result<Traced, Error> {
        lines.retain_mut(|Line { level, crossings: own, ends }| {
            let passed = |&[high, _]: &Crossing| self.is_at(high, *level).then_some(high.into());
            own.end = own.start
                + passes::without_spikes(&mut crossings[own.clone()], ends.is_some(), passed);
            own.start < own.end
        });
        passes::place(self, crossings, &lines)
    }

    fn follow_all(&self) -> Result<(Vec<Crossing>, Vec<Line>), Error> {
        let (cells, control) = (self.surface.cells, self.surface.control);
        control.afford(0, 4 * cells.len())?;
        let (mut starts, mut total) = (memory::with_room(cells.len())?, 0);
        for cell in 0..cells.len() as u32 {
            starts.push(total as u32);
            total += self.levels_in(cell).len();
        }
        if total > u32::MAX as usize / 2 {
            let (count, most) = (total as f64, u32::MAX as usize / 2);
            return Err(Error::TooMany { what: "points on the lines", count, most });
        }
        control.afford(0, total.saturating_mul(41 * self.thrift))?;
        let (is_traced, crossings) =
            (memory::zeroed(total)?, memory::with_room(total + total / 8)?);
        let mut tracer = Tracer { relief: self, starts, is_traced, crossings, lines: Vec::new() };
        for (cell, corner) in self.open_sides()? {
            let [from, to] = side(cells[cell as usize], corner).map(|end| self.ranks[end as usize]);
            (to..from).try_for_each(|level| tracer.follow(cell, level, true))?;
        }
        for cell in 0..cells.len() as u32 {
            self.levels_in(cell).try_for_each(|level| tracer.follow(cell, level, false))?;
        }
        Ok((tracer.crossings, tracer.lines))
    }
}

impl Tracer<'_> {
    fn slot(&self, cell: u32, level: u32) -> usize {
        (self.starts[cell as usize] + (level - self.relief.levels_in(cell).start)) as usize
    }

    /// Follows a level from `cell`, unless that was done. Going with the higher ground on its left,
    /// a line enters by a side that falls, and leaves by one that rises.
    fn follow(&mut self, mut cell: u32, level: u32, is_open: bool) -> Result<(), Error> {
        if self.is_traced[self.slot(cell, level)] {
            return Ok(());
        }
        let (Relief { surface, ranks, .. }, start) = (self.relief, self.crossings.len());
        surface.control.report(Phase::Tracing, start, Some(self.is_traced.len()))?;
        let crossed = |cell: u32, falls: bool| {
            let corners = surface.cells[cell as usize];
            let is_above = corners.map(|corner| ranks[corner as usize] > level);
            let is_crossed =
                |k: usize| is_above[(k + 1) % 3] == falls && is_above[(k + 2) % 3] != falls;
            let corner = usize::from(is_crossed(1)) + 2 * usize::from(is_crossed(2));
            (corner, side(corners, corner))
        };
        let entry = crossed(cell, true).1;
        memory::reserve(&mut self.crossings, 1)?;
        self.crossings.extend(is_open.then_some(entry));
        let mut exit = entry;
        while cell != NO_CELL {
            let slot = self.slot(cell, level);
            if std::mem::replace(&mut self.is_traced[slot], true) {
                break;
            }
            let corner;
            (corner, exit) = crossed(cell, false);
            memory::reserve(&mut self.crossings, 1)?;
            self.crossings.push([exit[1], exit[0]]);
            cell = self.relief.beyond(cell, corner);
        }
        memory::reserve(&mut self.lines, 1)?;
        let ends = is_open.then_some([entry, exit]);
        self.lines.push(Line { level, crossings: start..self.crossings.len(), ends });
        Ok(())
    }
}

pub(crate) fn span(ends: &[usize], item: usize) -> std::ops::Range<usize> {
    item.checked_sub(1).map_or(0, |before| ends[before])..ends[item]
}
