//! From points to cells: the options, the spatial order, and the two triangulators.

mod builder;
#[cfg(test)]
mod cases;
mod cells;
mod divide;
mod heights;
mod incremental;
mod job;
mod oracle;
pub(crate) mod order;
mod simd;
#[cfg(feature = "vectors")]
#[cfg_attr(target_family = "wasm", allow(dead_code))]
mod vectors;

pub use builder::Builder;
pub(crate) use builder::{check_input, triangulate_plainly};
use delone_exact::Simplices;
pub use oracle::{PointSet2, PointSet3};

/// [`Simplices::centers`], in the widest vectors that there are.
pub(crate) fn centers_of<const D: usize>(simplices: &Simplices<D>) -> [[f64; 32]; D] {
    #[cfg(feature = "vectors")]
    {
        use simd::Unit;
        if let Some(unit) = vectors::detect_avx512() {
            return unit.enter(
                #[inline(always)]
                || simplices.centers(),
            );
        } else if let Some(unit) = vectors::detect() {
            return unit.enter(
                #[inline(always)]
                || simplices.centers(),
            );
        }
    }
    simplices.centers()
}
