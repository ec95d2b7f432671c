//! One cell as a simple convex polytope, known by the planes that meet at each corner.
//!
//! Cuts are decided exactly, from the planes, so the polytope stays valid however thin it gets. An
//! unbounded cell is closed by the plane at infinity, whose corners are directions.

use std::array::from_fn;

use delone_exact::vector::dot;
use delone_exact::{Fraction, HalfSpace, Number};
use delone_predicates::Sign;
use delone_topology::{NO_CELL, face_key};

/// A plane is the index of the point on its other side, or `BOX + 2 * axis + side`, or this.
pub(crate) const INFINITY: u32 = u32::MAX - 1;
pub(crate) const BOX: u32 = INFINITY - 6;

#[derive(Clone, Copy)]
pub(crate) struct Corner<const D: usize> {
    /// Their outward normals have a positive determinant.
    pub planes: [u32; D],
    /// Rounded; NaN at infinity.
    pub at: [f64; D],
    /// Its number, if it is the centre of a Delaunay cell, or `NO_CELL`.
    pub dual: u32,
}

/// The axis and the side of a plane of the box.
pub(crate) fn box_plane(plane: u32) -> Option<(usize, usize)> {
    (BOX..INFINITY)
        .contains(&plane)
        .then(|| ((plane - BOX) as usize / 2, (plane - BOX) as usize % 2))
}

/// The points of a diagram, and its box.
pub(crate) trait Sites<const D: usize>: Sync {
    fn around(&self, vertex: u32) -> impl Planes<D>;

    /// Starts to load what the planes at a vertex need.
    fn prefetch(&self, vertex: u32);

    /// How far a vertex is shifted from where its cell is to lie. `None` if it gets no cell.
    fn frame(&self, vertex: u32) -> Option<[i32; D]>;

    /// Whether points that round to these `places` are surely on no side of the box, nor beyond one.
    fn are_clear(&self, places: impl Iterator<Item = [f64; D]>) -> bool;
}

/// What gives the planes around one point their meaning.
pub(crate) trait Planes<const D: usize>: Sized {
    /// The point whose cell they bound.
    fn origin(&self) -> [f64; D];

    /// The step from the origin to another point, and the weights of both.
    fn toward<T: Number>(&self, point: u32) -> ([T; D], [f64; 2]);

    /// One side of the box, from the origin.
    fn wall<T: Number>(&self, axis: usize, side: usize) -> HalfSpace<T, D>;

    /// For a plane of the box that is square to an axis: that axis, and the coordinate on it.
    fn level(&self, plane: u32) -> Option<(usize, f64)>;

    #[inline(always)]
    fn half_space<T: Number>(&self, plane: u32) -> HalfSpace<T, D> {
        if plane < BOX {
            let (step, weights) = self.toward(plane);
            return HalfSpace::nearer_by_power(step, weights);
        }
        match box_plane(plane) {
            Some((axis, side)) => self.wall(axis, side),
            None => HalfSpace { normal: [0.0; D].map(T::of), offset: T::of(1.0) },
        }
    }

    /// Where `planes` meet.
    fn place(&self, planes: [u32; D]) -> [f64; D] {
        if planes.contains(&INFINITY) {
            return [f64::NAN; D];
        }
        let mut known = [None; D];
        for (axis, level) in planes.into_iter().filter_map(|plane| self.level(plane)) {
            known[axis] = Some(level + 0.0);
        }
        let at = Meeting(self, planes).point(self.origin(), known);
        // A plane of the box meets an edge that is parallel to it at infinity too.
        if at.iter().any(|x| x.is_nan()) { [f64::NAN; D] } else { at }
    }

    /// Positive where `corner` is on the cell's side of `plane`.
    fn side(&self, corner: &Corner<D>, plane: u32) -> Sign {
        if let Some((axis, level)) = self.level(plane) {
            // Rounding is monotone, so it never carries a corner past the box.
            match Sign::of(level - corner.at[axis]) {
                Sign::Zero => {}
                sign => return if (plane - BOX) % 2 == 1 { sign } else { -sign },
            }
        }
        Slack(Meeting(self, corner.planes), plane).sign()
    }
}

/// Where some planes meet, from the origin.
pub(crate) struct Meeting<'a, P, const D: usize>(pub &'a P, pub [u32; D]);

impl<P: Planes<D>, const D: usize> Fraction<D> for Meeting<'_, P, D> {
    #[inline(always)]
    fn evaluate<T: Number>(&self) -> ([T; D], T) {
        HalfSpace::meet(&from_fn(|k| self.0.half_space(self.1[k])))
    }
}

/// How far inside a plane a corner is.
pub(crate) struct Slack<'a, P, const D: usize>(pub Meeting<'a, P, D>, pub u32);

impl<P: Planes<D>, const D: usize> Fraction<1> for Slack<'_, P, D> {
    #[inline(always)]
    fn evaluate<T: Number>(&self) -> ([T; 1], T) {
        let (at, scale) = self.0.evaluate::<T>();
        let plane = self.0.0.half_space::<T>(self.1);
        ([plane.offset.times(&scale).minus(&dot(&plane.normal, &at))], scale)
    }
}

#[derive(Default)]
pub(crate) struct Polytope<const D: usize> {
    pub corners: Vec<Corner<D>>,
    /// The edges at corners that are cut off, each with the corner it gets if it is cut through.
    edges: Vec<([u32; D], [u32; D])>,
}

impl<const D: usize> Polytope<D> {
    /// Becomes the whole box.
    pub fn fill(&mut self, frame: &impl Planes<D>) {
        self.corners.clear();
        for sides in 0..1_u32 << D {
            let mut planes = from_fn(|axis| BOX + 2 * axis as u32 + (sides >> axis & 1));
            if (D as u32 - sides.count_ones()) % 2 == 1 {
                planes.swap(0, 1);
            }
            self.corners.push(Corner { planes, at: frame.place(planes), dual: NO_CELL });
        }
    }

    /// Cuts off what is beyond `plane`. A plane of the box takes what is on it too, so that a cell which only
    /// touches the box is empty, and is no one's neighbor.
    pub fn cut(&mut self, frame: &impl Planes<D>, plane: u32) {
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
    pub fn lies_on_the_box(&self, frame: &impl Planes<D>) -> bool {
        let holds_all = |plane| self.corners.iter().all(|c| frame.side(c, plane) == Sign::Zero);
        (BOX..BOX + 2 * D as u32).any(holds_all)
    }
}
