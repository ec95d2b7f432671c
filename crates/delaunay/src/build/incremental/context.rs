//! What the steps of an insertion share: the worker's view of the mesh, and the ways to give up.

use super::ownership::Part;
use super::view::View;
use crate::build::oracle::Oracle;
use crate::build::simd::Unit;

/// What stays the same while a worker runs.
#[derive(Clone, Copy)]
pub(super) struct Context<'a, const D: usize, const N: usize, U> {
    pub view: View<'a, D, N>,
    pub oracle: &'a dyn Oracle<D, N>,
    pub unit: U,
    pub part: Part<'a>,
    pub is_weighted: bool,
    pub is_trusted: bool,
    /// The extent below which the lanes compute exactly.
    pub exact_extent: f64,
}

/// Why an insertion did not happen. The mesh is as it was.
pub(super) enum Halt {
    /// It needs a cell that another worker may need.
    Border,
    /// The point's weight gives it no cell.
    Hidden,
    /// There are not this many free slots.
    Slots(usize),
    Inconsistent,
}

impl<'a, const D: usize, const N: usize> Context<'a, D, N, ()> {
    pub fn on<U>(self, unit: U) -> Context<'a, D, N, U> {
        let Self { view, oracle, part, is_weighted, is_trusted, exact_extent, .. } = self;
        Context { view, oracle, unit, part, is_weighted, is_trusted, exact_extent }
    }
}

impl<const D: usize, const N: usize, U: Unit> Context<'_, D, N, U> {
    /// Whether a cell's four faces are tested in the four lanes of a vector.
    pub const IN_LANES: bool = N == 4 && U::FILTERS;
}
