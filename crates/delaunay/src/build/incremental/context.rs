//! What the steps of an insertion share: the worker's view of the mesh, and the ways to give up.

use super::view::View;
use crate::build::oracle::Oracle;
use crate::build::simd::Unit;

/// What stays the same during a build.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a, const D: usize, const N: usize> {
    pub oracle: &'a dyn Oracle<D, N>,
    pub is_weighted: bool,
    pub is_trusted: bool,
    /// The extent below which the lanes compute exactly.
    pub exact_extent: f64,
    /// The origin of the kept centres.
    pub middle: [f64; 3],
}

/// What stays the same while a worker runs.
#[derive(Clone, Copy)]
pub(super) struct Context<'a, const D: usize, const N: usize, U> {
    pub view: View<'a, D, N>,
    pub setting: Setting<'a, D, N>,
    pub unit: U,
}

/// Why an insertion did not happen. The mesh is as it was.
pub(super) enum Halt {
    /// It needs a vertex of another worker.
    Border,
    /// The point's weight gives it no cell.
    Hidden,
    /// There are too few free slots. The cavity stays marked, to be filled once there are more.
    Slots,
    Inconsistent,
}

impl<const D: usize, const N: usize, U: Unit> Context<'_, D, N, U> {
    /// Whether a cell's four faces are tested in the four lanes of a vector.
    pub const IN_LANES: bool = N == 4 && U::FILTERS;
}

/// Evaluates `$work` in a function of its own for each format, with `$view` known to have it.
macro_rules! in_each_format {
    ($context:expr, $view:ident => $work:expr) => {{
        use super::sphere::Format;
        macro_rules! with {
            ($format:expr) => {
                $context.unit.enter(
                    #[inline(always)]
                    || {
                        let $view = $context.view.known_as($format);
                        $work
                    },
                )
            };
        }
        match $context.view.format() {
            Format::Centre if Context::<D, N, U>::IN_LANES => with!(Format::Centre),
            Format::Singles if Context::<D, N, U>::IN_LANES => with!(Format::Singles),
            Format::Doubles if Context::<D, N, U>::IN_LANES => with!(Format::Doubles),
            _ => with!(Format::None),
        }
    }};
}
pub(super) use in_each_format;
