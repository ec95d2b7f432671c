//! The step that drops cells: those too large, and then the slivers on the boundary.

use delone::Shape;
use delone::internal::Kept;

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

/// What is left of a mesh.
pub struct Selection<'a, const D: usize, const N: usize> {
    pub shape: Shape<'a, D, N>,
    pub kept: Kept<'a, D, N>,
}

impl SelectOptions {
    /// Drops the cells of a whole `shape` that are not wanted.
    pub fn apply<'a, const D: usize, const N: usize>(
        &self,
        shape: Shape<'a, D, N>,
        run: &mut Run,
    ) -> Result<Selection<'a, D, N>, Failure> {
        self.apply_sparing(shape, None, run)
    }

    /// [`apply`](Self::apply), where the `spared` cells may be of any size.
    pub(crate) fn apply_sparing<'a, const D: usize, const N: usize>(
        &self,
        mut shape: Shape<'a, D, N>,
        spared: Option<&[bool]>,
        run: &mut Run,
    ) -> Result<Selection<'a, D, N>, Failure> {
        let (control, mut left) = (run.control, shape.kept().len());
        if self.max_edge.is_some() || self.alpha.is_some() {
            let (vertices, alpha) = (shape.vertex_count(control)?, self.limit(&mut shape, run)?);
            if let Some(spared) = spared {
                let kept =
                    shape.kept().iter().zip(spared).map(|(kept, spared)| kept | spared).collect();
                shape = shape.with_kept(kept);
            }
            let dropped = shape.kept().iter().filter(|&&is_kept| !is_kept).count();
            let stranded = vertices - shape.vertex_count(control)?;
            run.report.limited = Some(Limited { alpha, dropped, stranded });
            left -= dropped;
        }
        if self.trim_slivers {
            shape = shape.trim_slivers_with(self.sliver_ratio, control)?;
        }
        let kept = shape.arrays(control)?;
        run.report.trimmed = self.trim_slivers.then(|| left - kept.cells.len());
        (run.report.cells, run.report.boundary_faces) = (kept.cells.len(), kept.boundary.len());
        Ok(Selection { shape, kept })
    }

    /// Returns the radius applied.
    fn limit<const D: usize, const N: usize>(
        &self,
        shape: &mut Shape<D, N>,
        run: &Run,
    ) -> Result<Option<f64>, Failure> {
        let (control, refusal) = (run.control, |reason| Err(run.blame(Failure::input(reason))));
        let is_refused = |shape: &Shape<D, N>| !self.may_be_empty && !shape.kept().contains(&true);
        control.afford(0, 2 * shape.kept().len())?;
        if let Some(length) = self.max_edge {
            let short = shape.clone().max_edge_with(length, control)?;
            if is_refused(&short) {
                return refusal(nothing_left(
                    Setting::MaxEdge,
                    length,
                    shape.least_max_edge_with(control)?,
                ));
            }
            *shape = short;
        }
        let radius = match self.alpha {
            None => None,
            Some(Alpha::Auto) => shape.auto_alpha_with(control)?,
            Some(Alpha::Radius(radius)) => Some(radius),
        };
        if let Some(radius) = radius {
            let small = shape.clone().alpha_with(radius, control)?;
            if is_refused(&small) {
                let reason = nothing_left(Setting::Alpha, radius, shape.least_alpha_with(control)?);
                let auto = Setting::Alpha.at("auto");
                return refusal(message![
                    reason,
                    ", and ",
                    auto,
                    " keeps every point in one piece"
                ]);
            }
            *shape = small;
        }
        Ok(radius)
    }
}

fn nothing_left(setting: Setting, given: f64, least: Option<f64>) -> Message {
    let enough = setting.at(numbers::at_least(least.unwrap_or(f64::INFINITY)));
    message![setting.at(numbers::exact(given)), " leaves no cell; ", enough, " keeps the smallest"]
}
