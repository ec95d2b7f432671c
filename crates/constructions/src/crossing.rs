//! The correctly rounded meeting point of two segments of doubles. Nothing here is lazy or random.

use delone_control::default_float_mode;

use crate::{Error, Meeting};

/// Where two closed segments meet: certain, and correctly rounded, for all finite doubles.
///
/// The result does not depend on the order of the segments or of their ends, and a rounded point
/// lies in the bounding boxes of both. A segment may have no length.
///
/// # Errors
///
/// [`Error::NonFinite`] if a coordinate is infinite or NaN.
///
/// ```
/// use delone_constructions::{Meeting, segment_intersection};
///
/// let meeting = segment_intersection([[0.0, 0.0], [1.0, 1.0]], [[0.0, 1.0], [0.5, 0.0]])?;
/// assert_eq!(meeting, Meeting::Point([1.0 / 3.0, 1.0 / 3.0]));
/// assert!(segment_intersection([[0.0; 2]; 2], [[f64::NAN; 2]; 2]).is_err());
/// # Ok::<(), delone_constructions::Error>(())
/// ```
pub fn segment_intersection(first: [[f64; 2]; 2], second: [[f64; 2]; 2]) -> Result<Meeting, Error> {
    default_float_mode!(segment_intersection(first, second));
    if !first.iter().chain(&second).flatten().all(|x| x.is_finite()) {
        return Err(Error::NonFinite);
    }
    Ok(delone_exact::segments_meet(first, second))
}
