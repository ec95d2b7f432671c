//! The correctly rounded meeting point of two segments of doubles.
//!
//! Nothing here is lazy or random. Twofold doubles with an error bound settle almost every case, and
//! big integers settle the rest.

mod twofold;

use delone_predicates::Sign;

use crate::Error;
use crate::dyadic::Dyadic;
use twofold::Twofold;

type Segment = [[f64; 2]; 2];

/// What two closed segments have in common.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meeting<P = [f64; 2]> {
    /// Nothing.
    Apart,
    /// One point. Doubles are rounded to nearest, ties to even.
    Point(P),
    /// A segment of positive length. Its ends are input points, in lexicographic order.
    Overlap([P; 2]),
}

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
/// # Ok::<(), delone_constructions::Error>(())
/// ```
pub fn segment_intersection(first: [[f64; 2]; 2], second: [[f64; 2]; 2]) -> Result<Meeting, Error> {
    if !first.iter().chain(&second).flatten().all(|x| x.is_finite()) {
        return Err(Error::NonFinite);
    }
    let before = |[a, b]: Segment, [c, d]: Segment, i: usize| a[i].max(b[i]) < c[i].min(d[i]);
    if (0..2).any(|axis| before(first, second, axis) || before(second, first, axis)) {
        return Ok(Meeting::Apart);
    }
    Ok(filtered(first, second).unwrap_or_else(|| exact(first, second)))
}

fn filtered([a, b]: Segment, [c, d]: Segment) -> Option<Meeting> {
    let from = |p: [f64; 2], q: [f64; 2]| [0, 1].map(|i| Twofold::difference(q[i], p[i]));
    let cross = |u: [Twofold; 2], v: [Twofold; 2]| u[0] * v[1] - u[1] * v[0];
    let (ab, cd, ac) = (from(a, b), from(c, d), from(a, c));
    // The lines meet at a + ab · along_first / whole = c + cd · along_second / whole.
    let (whole, along_first, along_second) = (cross(ab, cd), cross(ac, cd), cross(ac, ab));
    for along in [along_first, along_second] {
        if along.sign()? != (whole - along).sign()? {
            return Some(Meeting::Apart);
        }
    }
    let fraction = along_first / whole;
    let coordinate = |i: usize| (Twofold::exact(a[i]) + fraction * ab[i]).nearest();
    Some(Meeting::Point([coordinate(0)?, coordinate(1)?]))
}

fn exact(first: Segment, second: Segment) -> Meeting {
    let [[a, b], [c, d]] = [first, second].map(|ends| ends.map(|end| end.map(Dyadic::of)));
    let from = |p: &[Dyadic; 2], q: &[Dyadic; 2]| [0, 1].map(|i| &q[i] - &p[i]);
    let cross = |u: &[Dyadic; 2], v: &[Dyadic; 2]| &(&u[0] * &v[1]) - &(&u[1] * &v[0]);
    let (ab, cd, ac) = (from(&a, &b), from(&c, &d), from(&a, &c));
    let (whole, along) = (cross(&ab, &cd), [cross(&ac, &cd), cross(&ac, &ab)]);
    if along.iter().any(|along| along.sign() * (&whole - along).sign() == Sign::Negative) {
        Meeting::Apart
    } else if whole.sign() == Sign::Zero {
        on_one_line(first, second)
    } else {
        let scaled = |i: usize| &(&a[i] * &whole) + &(&along[0] * &ab[i]);
        Meeting::Point([0, 1].map(|i| scaled(i).nearest_quotient(&whole)))
    }
}

/// Along a line, lexicographic order is the order of the line.
fn on_one_line(first: Segment, second: Segment) -> Meeting {
    let sorted = |[p, q]: Segment| if p <= q { [p, q] } else { [q, p] };
    let ([a, b], [c, d]) = (sorted(first), sorted(second));
    // Adding zero turns -0 into 0, so that equal results have equal bits.
    let [start, end] = [sorted([a, c])[1], sorted([b, d])[0]].map(|p| p.map(|x| x + 0.0));
    if start < end {
        Meeting::Overlap([start, end])
    } else if start == end {
        Meeting::Point(start)
    } else {
        Meeting::Apart
    }
}

#[cfg(test)]
mod tests;
