//! The step that drops cells: those too large, and then the slivers on the boundary.

use delone::Shape;

use crate::cells::{Selection, slivers};
use crate::failure::Failure;
use crate::message::{Message, Setting, message};
use crate::numbers;
use crate::report::Limited;
use crate::run::Run;

#[derive(Clone, Copy)]
pub struct SelectOptions {
    pub max_edge: Option<f64>,
    pub alpha: Option<Alpha>,
    pub trim_slivers: bool,
    pub sliver_ratio: f64,
    /// Whether limits that leave no cell give an empty result rather than a failure.
    pub may_be_empty: bool,
}

#[derive(Clone, Copy)]
pub enum Alpha {
    /// The smallest radius that keeps every point in one piece.
    Auto,
    Radius(f64),
}

impl Default for SelectOptions {
    fn default() -> Self {
        Self {
            max_edge: None,
            alpha: None,
            trim_slivers: false,
            sliver_ratio: 1e-3,
            may_be_empty: false,
        }
    }
}

/// Refuses a ratio so small that rounding in the measurement would decide.
pub fn check_sliver_ratio(ratio: f64) -> Result<(), Failure> {
    let refusal =
        || Failure::usage(message![Setting::SliverRatio, " must be a number from 1e-12 to 1"]);
    (1e-12..=1.0).contains(&ratio).then_some(()).ok_or_else(refusal)
}

impl SelectOptions {
    /// Drops the cells that are not wanted. `shape` has those of `selection`.
    pub fn apply<'s, const D: usize, const N: usize>(
        &self,
        points: &[[f64; D]],
        shape: impl FnOnce() -> Result<Shape<'s, D, N>, delone::Defect>,
        selection: &mut Selection<D, N>,
        run: &mut Run,
    ) -> Result<(), Failure> {
        if self.max_edge.is_some() || self.alpha.is_some() {
            let shape = shape().map_err(|defect| run.blame(Failure::of(defect, None)))?;
            let (shape, alpha) = self.limit(shape).map_err(|why| run.blame(Failure::input(why)))?;
            let stranded = stranded(points.len(), selection.cells(), shape.kept());
            selection.retain(shape.kept());
            let dropped = shape.kept().len() - selection.cells().len();
            run.report.limited = Some(Limited { alpha, dropped, stranded });
        }
        if self.trim_slivers {
            run.report.trimmed = Some(slivers::trim(points, selection, self.sliver_ratio));
        }
        run.report.cells = selection.cells().len();
        run.report.boundary_faces = selection.boundary().len();
        Ok(())
    }

    /// The cells to keep and the radius applied, or why none is left.
    fn limit<'a, const D: usize, const N: usize>(
        &self,
        mut shape: Shape<'a, D, N>,
    ) -> Result<(Shape<'a, D, N>, Option<f64>), Message> {
        let is_refused = |shape: &Shape<D, N>| !self.may_be_empty && !shape.kept().contains(&true);
        if let Some(length) = self.max_edge {
            let short = shape.clone().max_edge(length);
            if is_refused(&short) {
                return Err(nothing_left(Setting::MaxEdge, length, shape.least_max_edge()));
            }
            shape = short;
        }
        let radius = match self.alpha {
            None => None,
            Some(Alpha::Auto) => shape.auto_alpha(),
            Some(Alpha::Radius(radius)) => Some(radius),
        };
        let Some(radius) = radius else { return Ok((shape, None)) };
        let small = shape.clone().alpha(radius);
        if is_refused(&small) {
            let (reason, auto) = (
                nothing_left(Setting::Alpha, radius, shape.least_alpha()),
                Setting::Alpha.at("auto"),
            );
            return Err(message![reason, ", and ", auto, " keeps every point in one piece"]);
        }
        Ok((small, Some(radius)))
    }
}

fn nothing_left(setting: Setting, given: f64, least: Option<f64>) -> Message {
    let enough = setting.at(numbers::at_least(least.unwrap_or(f64::INFINITY)));
    message![setting.at(numbers::exact(given)), " leaves no cell; ", enough, " keeps the smallest"]
}

/// The points that are in some of `cells`, but in none that is marked in `keep`.
fn stranded<const N: usize>(points: usize, cells: &[[u32; N]], keep: &[bool]) -> usize {
    const DROPPED: u8 = 1;
    let mut uses = vec![0; points];
    for (cell, &is_kept) in cells.iter().zip(keep) {
        cell.iter().for_each(|&vertex| uses[vertex as usize] |= DROPPED << u8::from(is_kept));
    }
    uses.iter().filter(|&&uses| uses == DROPPED).count()
}
