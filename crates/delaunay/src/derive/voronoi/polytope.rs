//! One cell as a simple convex polytope, known by the planes that meet at each corner.
//!
//! Cuts are decided exactly, from the planes, so the polytope stays valid however thin it gets. An
//! unbounded cell is closed by the plane at infinity, whose corners are directions.

use std::array::from_fn;

use delone_exact::vector::dot;
use delone_exact::{Fraction, HalfSpace, Number};
use delone_predicates::Sign;
use delone_topology::{NO_CELL, VertexId, face_key};

use crate::query::View;

/// A plane is the index of the point on its other side, or `BOX + 2 * axis + side`, or this.
pub(super) const INFINITY: u32 = u32::MAX - 1;
pub(super) const BOX: u32 = INFINITY - 6;

#[derive(Clone, Copy)]
pub(super) struct Corner<const D: usize> {
    /// Their outward normals have a positive determinant.
    pub planes: [u32; D],
    /// Rounded; NaN at infinity.
    pub at: [f64; D],
    /// The Delaunay cell of which this is the centre, or `NO_CELL`.
    pub dual: u32,
}

/// What gives planes their meaning: the points, the one whose cell this is, and the box.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a, const D: usize, const N: usize> {
    pub view: View<'a, D, N>,
    pub origin: ([f64; D], f64),
    pub bounds: [[f64; D]; 2],
}

/// The axis and the side of a plane of the box.
fn box_plane(plane: u32) -> Option<(usize, usize)> {
    (BOX..INFINITY)
        .contains(&plane)
        .then(|| ((plane - BOX) as usize / 2, (plane - BOX) as usize % 2))
}

impl<const D: usize, const N: usize> Frame<'_, D, N> {
    #[inline(always)]
    fn half_space<T: Number>(&self, plane: u32) -> HalfSpace<T, D> {
        if plane < BOX {
            return HalfSpace::bisector(self.origin, self.view.weighted(VertexId(plane)));
        }
        let mut normal = [0.0; D];
        let offset = box_plane(plane).map_or(T::of(1.0), |(axis, side)| {
            normal[axis] = [-1.0, 1.0][side];
            T::difference(
                normal[axis] * self.bounds[side][axis],
                normal[axis] * self.origin.0[axis],
            )
        });
        HalfSpace { normal: normal.map(T::of), offset }
    }

    /// Where `planes` meet.
    pub fn place(&self, planes: [u32; D]) -> [f64; D] {
        if planes.contains(&INFINITY) {
            return [f64::NAN; D];
        }
        let mut known = [None; D];
        for (axis, side) in planes.into_iter().filter_map(box_plane) {
            known[axis] = Some(self.bounds[side][axis] + 0.0);
        }
        let at = Meeting(self, planes).point(self.origin.0, known);
        // A plane of the box meets an edge that is parallel to it at infinity too.
        if at.iter().any(|x| x.is_nan()) { [f64::NAN; D] } else { at }
    }

    /// Positive where `corner` is on the cell's side of `plane`.
    fn side(&self, corner: &Corner<D>, plane: u32) -> Sign {
        if let Some((axis, side)) = box_plane(plane) {
            // Rounding is monotone, so it never carries a corner past the box.
            match Sign::of(self.bounds[side][axis] - corner.at[axis]) {
                Sign::Zero => {}
                sign => return if side == 1 { sign } else { -sign },
            }
        }
        Slack(Meeting(self, corner.planes), plane).sign()
    }
}

struct Meeting<'a, const D: usize, const N: usize>(&'a Frame<'a, D, N>, [u32; D]);

impl<const D: usize, const N: usize> Fraction<D> for Meeting<'_, D, N> {
    #[inline(always)]
    fn evaluate<T: Number>(&self) -> ([T; D], T) {
        HalfSpace::meet(&from_fn(|k| self.0.half_space(self.1[k])))
    }
}

/// How far inside a plane a corner is.
struct Slack<'a, const D: usize, const N: usize>(Meeting<'a, D, N>, u32);

impl<const D: usize, const N: usize> Fraction<1> for Slack<'_, D, N> {
    #[inline(always)]
    fn evaluate<T: Number>(&self) -> ([T; 1], T) {
        let (at, scale) = self.0.evaluate::<T>();
        let plane = self.0.0.half_space::<T>(self.1);
        ([plane.offset.times(&scale).minus(&dot(&plane.normal, &at))], scale)
    }
}

#[derive(Default)]
pub(super) struct Polytope<const D: usize> {
    pub corners: Vec<Corner<D>>,
    /// The edges at corners that are cut off, each with the corner it gets if it is cut through.
    edges: Vec<([u32; D], [u32; D])>,
}

impl<const D: usize> Polytope<D> {
    /// Becomes the whole box.
    pub fn fill<const N: usize>(&mut self, frame: &Frame<D, N>) {
        self.corners.clear();
        for sides in 0..1_u32 << D {
            let mut planes = from_fn(|axis| BOX + 2 * axis as u32 + (sides >> axis & 1));
            if (D as u32 - sides.count_ones()) % 2 == 1 {
                planes.swap(0, 1);
            }
            let at = from_fn(|axis| frame.bounds[sides as usize >> axis & 1][axis] + 0.0);
            self.corners.push(Corner { planes, at, dual: NO_CELL });
        }
    }

    /// Cuts off what is beyond `plane`. A plane of the box takes what is on it too, so that a cell which only
    /// touches the box is empty, and is no one's neighbor.
    pub fn cut<const N: usize>(&mut self, frame: &Frame<D, N>, plane: u32) {
        let least = if plane < BOX { Sign::Zero } else { Sign::Positive };
        self.edges.clear();
        self.corners.retain(|corner| {
            let stays = frame.side(corner, plane) >= least;
            for k in (0..D).filter(|_| !stays) {
                let mut planes = corner.planes;
                planes[k] = plane;
                self.edges.push((face_key(planes, k), planes));
            }
            stays
        });
        self.edges.sort_unstable();
        for ends in self.edges.chunk_by(|a, b| a.0 == b.0) {
            if let [(_, planes)] = *ends {
                self.corners.push(Corner { planes, at: frame.place(planes), dual: NO_CELL });
            }
        }
    }

    /// Whether nothing is left but a part of one plane of the box.
    pub fn lies_on_the_box<const N: usize>(&self, frame: &Frame<D, N>) -> bool {
        let holds_all = |plane| self.corners.iter().all(|c| frame.side(c, plane) == Sign::Zero);
        (BOX..BOX + 2 * D as u32).any(holds_all)
    }
}
