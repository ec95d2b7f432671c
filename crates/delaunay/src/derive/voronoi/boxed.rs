//! The cell of a plain or weighted point within a box.

use delone_control::memory::prefetch_at;
use delone_exact::vector::difference;
use delone_exact::{HalfSpace, Number};
use delone_predicates::Sign;
use delone_topology::{NO_CELL, VertexId, orientation};

use super::block::Tracer;
use super::polytope::{BOX, Corner, Planes, Sites, box_plane};
use crate::query::{Home, View};

/// The points, and the lowest and the highest corner of the box.
pub(super) struct Boxed<'a, const D: usize, const N: usize>(pub View<'a, D, N>, pub [[f64; D]; 2]);

impl<'a, const D: usize, const N: usize> Boxed<'a, D, N> {
    #[inline(always)]
    pub fn at(&self, vertex: u32) -> Frame<'a, D, N> {
        Frame { view: self.0, origin: self.0.weighted(VertexId(vertex)), bounds: self.1 }
    }
}

impl<const D: usize, const N: usize> Sites<D> for Boxed<'_, D, N> {
    #[inline(always)]
    fn around(&self, vertex: u32) -> impl Planes<D> {
        self.at(vertex)
    }

    #[inline(always)]
    fn prefetch(&self, vertex: u32) {
        prefetch_at(self.0.points, vertex as usize);
    }

    #[inline(always)]
    fn frame(&self, _: u32) -> Option<[i32; D]> {
        Some([0; D])
    }

    #[inline(always)]
    fn are_clear(&self, mut places: impl Iterator<Item = [f64; D]>) -> bool {
        let [low, high] = self.1;
        places.all(|at| (0..D).all(|k| low[k] < at[k] && at[k] < high[k]))
    }
}

/// The points, the one whose cell this is, and the box.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a, const D: usize, const N: usize> {
    pub view: View<'a, D, N>,
    pub origin: ([f64; D], f64),
    pub bounds: [[f64; D]; 2],
}

impl<const D: usize, const N: usize> Planes<D> for Frame<'_, D, N> {
    fn origin(&self) -> [f64; D] {
        self.origin.0
    }

    #[inline(always)]
    fn toward<T: Number>(&self, point: u32) -> ([T; D], [f64; 2]) {
        let (at, weight) = self.view.weighted(VertexId(point));
        (difference(&at, &self.origin.0), [self.origin.1, weight])
    }

    #[inline(always)]
    fn wall<T: Number>(&self, axis: usize, side: usize) -> HalfSpace<T, D> {
        let (mut normal, outward) = ([0.0; D], [-1.0, 1.0][side]);
        normal[axis] = outward;
        let offset =
            T::difference(outward * self.bounds[side][axis], outward * self.origin.0[axis]);
        HalfSpace { normal: normal.map(T::of), offset }
    }

    #[inline(always)]
    fn level(&self, plane: u32) -> Option<(usize, f64)> {
        box_plane(plane).map(|(axis, side)| (axis, self.bounds[side][axis]))
    }
}

impl<const D: usize, const N: usize> Frame<'_, D, N> {
    /// Leaves the origin's cell in the tracer's polytope. Points from `count` on only complete a flat mesh.
    pub fn cut(&self, tracer: &mut Tracer<D, N>, home: Home, count: usize) {
        match self.view.points.len() - count {
            0 => self.cut_star_by_box(tracer, home),
            1 if D == 3 => self.cut_prism_by_box(tracer, home, count as u32),
            _ => self.cut_box_by_neighbors(tracer, home, count),
        }
    }

    fn cut_star_by_box(&self, tracer: &mut Tracer<D, N>, home: Home) {
        tracer.list_star(home);
        if !Boxed(self.view, self.bounds).are_clear(tracer.polytope.corners.iter().map(|it| it.at))
        {
            (BOX..BOX + 2 * D as u32).for_each(|plane| tracer.polytope.cut(self, plane));
        }
    }

    /// The cell of a point on a plane in space is a prism, which the `apex` that completes the plane
    /// closes at one end. Two opposite sides of the box close it instead.
    fn cut_prism_by_box(&self, tracer: &mut Tracer<D, N>, home: Home, apex: u32) {
        tracer.list_star(home);
        let corners = &mut tracer.polytope.corners;
        let planes = corners[0].planes;
        let end = planes.iter().position(|&plane| plane == apex).unwrap_or(0);
        let base = [home.0.0, planes[(end + 1) % D], planes[(end + 2) % D]];
        let base = base.map(|point| self.view.points[point as usize]);
        let turn = |axis: usize| orientation(&base.map(|p| [p[(axis + 1) % D], p[(axis + 2) % D]]));
        let axis = (0..D).find(|&axis| turn(axis) != Sign::Zero).unwrap_or(0);
        let side = u32::from(turn(axis) == Sign::Positive);
        let [near, far] = [side, 1 - side].map(|side| BOX + 2 * axis as u32 + side);
        corners.retain(|corner| corner.planes.contains(&apex));
        for k in 0..corners.len() {
            let closed_by = |end| corners[k].planes.map(|it| if it == apex { end } else { it });
            let (first, mut second) = (closed_by(near), closed_by(far));
            second.swap(0, 1);
            let corner = |planes| Corner { planes, at: self.place(planes), dual: NO_CELL };
            corners[k] = corner(first);
            corners.push(corner(second));
        }
        let others = (BOX..BOX + 2 * D as u32).filter(|plane| ![near, far].contains(plane));
        others.for_each(|plane| tracer.polytope.cut(self, plane));
    }

    /// The cells of points on a line have no corners to start from, and two neighbors at most.
    fn cut_box_by_neighbors(&self, tracer: &mut Tracer<D, N>, home: Home, count: usize) {
        let Tracer { polytope, turn, .. } = tracer;
        polytope.fill(self);
        self.view.topology.for_each_neighbor(home, turn, |neighbor, _| {
            if neighbor.index() < count {
                polytope.cut(self, neighbor.0);
            }
        });
        if polytope.lies_on_the_box(self) {
            polytope.corners.clear();
        }
    }
}
