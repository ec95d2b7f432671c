//! The five symbols of Shewchuk's `predicates.c`, with his signatures.

use std::array::from_fn;

use delone::predicates::polynomials::{Incircle, Insphere, Orient2d, Orient3d};
use delone::predicates::{Polynomial, determinant};
use delone_control::default_float_mode;

/// Each of the `K` pointers is null or leads to `N / K` doubles.
#[inline(always)]
unsafe fn evaluate<P, const K: usize, const N: usize>(points: [*mut f64; K]) -> f64
where
    P: Polynomial<Inputs<f64> = [f64; N]>,
{
    if points.iter().any(|point| point.is_null()) {
        return f64::NAN;
    }
    // SAFETY: the caller's condition; none is null.
    let inputs = from_fn(|k| unsafe { points[k / (N / K)].add(k % (N / K)).read_unaligned() });
    // The copy lets the coordinates stay in registers on the common path.
    determinant::in_any_mode::<P>(&inputs).unwrap_or_else(|| near_zero::<P>(&{ inputs }))
}

#[cold]
#[inline(never)]
fn near_zero<P: Polynomial>(inputs: &P::Inputs<f64>) -> f64 {
    default_float_mode!(near_zero::<P>(inputs));
    determinant::value::<P>(inputs)
}

/// Does nothing: the four functions below need no set-up.
///
/// Each returns a determinant, with its exact sign, and 0 only if it is 0. One beyond the range of
/// normal doubles gives `DBL_MIN` or `DBL_MAX` with that sign. A null pointer, or a coordinate that
/// is not finite, gives NaN. They do not write to the points.
#[unsafe(no_mangle)]
pub extern "C" fn exactinit() {}

/// Twice the area of a triangle in the plane: positive if it runs counter-clockwise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn orient2d(pa: *mut f64, pb: *mut f64, pc: *mut f64) -> f64 {
    // SAFETY: the header's contract.
    unsafe { evaluate::<Orient2d, 3, 6>([pa, pb, pc]) }
}

/// Six times the volume of a tetrahedron: positive if `pd` is below the plane in which the others
/// appear counter-clockwise from above.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn orient3d(pa: *mut f64, pb: *mut f64, pc: *mut f64, pd: *mut f64) -> f64 {
    // SAFETY: the header's contract.
    unsafe { evaluate::<Orient3d, 4, 12>([pa, pb, pc, pd]) }
}

/// Positive if `pd` is inside the circle through the others, and their `orient2d` is positive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn incircle(pa: *mut f64, pb: *mut f64, pc: *mut f64, pd: *mut f64) -> f64 {
    // SAFETY: the header's contract.
    unsafe { evaluate::<Incircle, 4, 8>([pa, pb, pc, pd]) }
}

/// Positive if `pe` is inside the sphere through the others, and their `orient3d` is positive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn insphere(
    pa: *mut f64,
    pb: *mut f64,
    pc: *mut f64,
    pd: *mut f64,
    pe: *mut f64,
) -> f64 {
    // SAFETY: the header's contract.
    unsafe { evaluate::<Insphere, 5, 15>([pa, pb, pc, pd, pe]) }
}
