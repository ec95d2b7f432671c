//! What topology asks about points, and the rule that breaks ties.

use std::array::from_fn;
use std::cmp::Ordering;

use delone_predicates::Sign;

use crate::ids::{VertexId, face_corner};

/// Exact signs for cells of `N` corners.
pub trait Geometry<const N: usize>: Copy {
    /// What is fetched for a vertex, once for all the tests that it is in. A query is one too.
    type Point: Copy;

    /// The point of a vertex that is not the ghost.
    fn point(self, vertex: VertexId) -> Self::Point;

    /// Positive for a counter-clockwise triangle, and for det(b − a, c − a, d − a) > 0.
    fn orientation(self, cell: &[Self::Point; N]) -> Sign;

    /// Positive where `point` is inside the sphere of the positively oriented `cell`.
    fn in_sphere(self, cell: &[Self::Point; N], point: Self::Point) -> Sign;

    /// The lexicographic order. 0.0 equals -0.0.
    fn compare(self, a: Self::Point, b: Self::Point) -> Ordering;

    /// Whether [`compare`](Self::compare) finds them equal.
    #[inline(always)]
    fn coincide(self, a: Self::Point, b: Self::Point) -> bool {
        self.compare(a, b).is_eq()
    }

    /// The points of some vertices.
    #[inline(always)]
    fn points<const K: usize>(self, vertices: [VertexId; K]) -> [Self::Point; K] {
        from_fn(|k| self.point(vertices[k]))
    }

    /// The side of the face opposite `corner` that `point` is on: positive for the cell's side.
    #[inline(always)]
    fn side(self, cell: &[Self::Point; N], corner: usize, point: Self::Point) -> Sign {
        let in_face = |k: usize| if k < N - 1 { cell[face_corner::<N>(corner, k)] } else { point };
        self.orientation(&from_fn(in_face))
    }

    /// Whether `point` is inside the sphere of the positively oriented `cell`, with ties broken.
    #[inline(always)]
    fn encloses(self, cell: &[Self::Point; N], point: Self::Point) -> bool {
        match self.in_sphere(cell, point) {
            Sign::Zero => self.encloses_in_a_tie(*cell, point),
            sign => sign == Sign::Positive,
        }
    }

    /// [`break_tie`], kept out of the loops that call it.
    #[cold]
    #[inline(never)]
    fn encloses_in_a_tie(self, cell: [Self::Point; N], point: Self::Point) -> bool {
        break_tie(&cell, point, |a, b| self.compare(a, b), |cell| self.orientation(cell))
    }
}

/// Decides for a `point` on the sphere of `cell`, as if each point's lifted height were raised
/// infinitesimally, and infinitely more than that of every lexicographically smaller point.
///
/// Raising `point` takes it outside. Raising a corner tilts the cell's lifted plane, and so takes
/// `point` inside exactly where its barycentric coordinate for that corner is positive.
#[inline(always)]
pub fn break_tie<P: Copy, const N: usize>(
    cell: &[P; N],
    point: P,
    compare: impl Fn(P, P) -> Ordering,
    mut orientation: impl FnMut(&[P; N]) -> Sign,
) -> bool {
    let mut rest = *cell;
    loop {
        let (mut corner, mut largest) = (N, point);
        for (candidate, &at) in rest.iter().enumerate() {
            if compare(at, largest).is_gt() {
                (corner, largest) = (candidate, at);
            }
        }
        if corner == N {
            return false;
        }
        let mut replaced = *cell;
        replaced[corner] = point;
        match orientation(&replaced) {
            Sign::Zero => rest[corner] = point,
            sign => return sign == Sign::Positive,
        }
    }
}
