//! Shifted copies of points. Their coordinates are seldom doubles, so every sign is found from the
//! points and the lattice.

use std::array::from_fn;
use std::cmp::Ordering;

use delone_control::{Control, Phase, Stop};
use delone_exact::vector::{determinant, difference, dot};
use delone_exact::{Fraction, HalfSpace, Number};
use delone_predicates::Sign;
use delone_topology::{Geometry, Weighted, orientation};

use super::rounded;
use crate::build::{PointSet2, PointSet3};
use crate::derive::voronoi::polytope::{Meeting, Planes, Slack};
use crate::lattice::Lattice;
use crate::mesh::Mesh;

/// A point, plus so many of each vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Image<const D: usize> {
    pub source: u32,
    pub shift: [i32; D],
}

#[derive(Clone, Debug)]
pub(super) struct Copies<const D: usize> {
    pub lattice: Lattice<D>,
    pub images: Vec<Image<D>>,
    /// For each, its source as it was given.
    pub given: Vec<[f64; D]>,
    pub weights: Option<Vec<f64>>,
    pub rounded: Vec<[f64; D]>,
    /// Whether rounding has changed none.
    pub are_doubles: bool,
}

/// A vector of the lattice, from a point to another.
struct Step<'a, const D: usize>(&'a Lattice<D>, [[f64; D]; 2], [f64; D]);

impl<const D: usize> Step<'_, D> {
    #[inline(always)]
    fn vector<T: Number>(&self) -> [T; D] {
        self.0.shift(difference(&self.1[1], &self.1[0]), self.2)
    }
}

impl<const D: usize> Fraction<D> for Step<'_, D> {
    #[inline(always)]
    fn evaluate<T: Number>(&self) -> ([T; D], T) {
        (self.vector(), T::of(1.0))
    }
}

impl<const D: usize> Lattice<D> {
    /// The nearest doubles to a shifted point; of two, that further from 0.
    pub(super) fn place(&self, point: [f64; D], shift: [i32; D]) -> [f64; D] {
        let step = Step(self, [[0.0; D], point], shift.map(f64::from));
        self.exact_place(point, shift).unwrap_or_else(|| step.point([0.0; D], [None; D]))
    }
}

/// The determinant of `K` steps on some axes.
struct Minor<'a, const D: usize, const K: usize>(&'a [&'a Step<'a, D>; K], [usize; K]);

impl<const D: usize, const K: usize> Fraction<1> for Minor<'_, D, K> {
    #[inline(always)]
    fn evaluate<T: Number>(&self) -> ([T; 1], T) {
        let rows: [[T; K]; K] = self.0.map(|step| {
            let vector = step.vector::<T>();
            self.1.map(|axis| vector[axis].clone())
        });
        ([if K == 1 { rows[0][0].clone() } else { determinant(rows.each_ref()) }], T::of(1.0))
    }
}

impl<const D: usize> Copies<D> {
    #[inline(always)]
    fn step(&self, from: u32, to: u32) -> Step<'_, D> {
        let [a, b] = [from, to].map(|copy| self.images[copy as usize].shift);
        let ends = [from, to].map(|copy| self.given[copy as usize]);
        Step(&self.lattice, ends, from_fn(|axis| f64::from(b[axis] - a[axis])))
    }

    #[inline(always)]
    pub fn weight(&self, copy: u32) -> f64 {
        self.weights.as_ref().map_or(0.0, |weights| weights[copy as usize])
    }

    /// Whether they lie to each other as the given points do.
    #[inline(always)]
    fn move_together(&self, copies: &[u32]) -> bool {
        let shift = |copy: u32| self.images[copy as usize].shift;
        copies[1..].iter().all(|&copy| shift(copy) == shift(copies[0]))
    }

    fn order(&self, axis: usize, a: u32, b: u32) -> Ordering {
        let [x, y] = [a, b].map(|copy| self.rounded[copy as usize][axis]);
        match x.partial_cmp(&y) {
            Some(Ordering::Equal) | None => {
                Minor(&[&self.step(b, a)], [axis]).sign().cmp(&Sign::Zero)
            }
            Some(order) => order,
        }
    }

    /// Whether the `mesh` of the rounded copies is theirs too: it is if its hull is one simplex of them all,
    /// and each cell that rounding has touched is upright and leaves its neighbors strictly outside.
    pub fn confirm<const N: usize>(&self, mesh: &Mesh<N>, control: Control) -> Result<bool, Stop> {
        let (cells, neighbors) = (mesh.cells(), mesh.neighbors());
        if mesh.vertex_count() < self.images.len() || mesh.hull_faces::<D>().len() != N {
            return Ok(false);
        }
        let is_shifted = Vec::from_iter(self.images.iter().map(|it| it.shift != [0; D]));
        let is_touched = |cell: usize| cells[cell].iter().any(|&copy| is_shifted[copy as usize]);
        let is_sound = |cell: usize| {
            let mut others =
                neighbors[cell].iter().map(|&it| it as usize).filter(|&it| it < cells.len());
            let is_outside = |other: usize| {
                let apex = cells[other].iter().find(|it| !cells[cell].contains(it));
                let all: [u32; 5] = from_fn(|k| *cells[cell].get(k).or(apex).unwrap_or(&0));
                self.in_sphere::<N>(&all[..=N]) == Sign::Negative
            };
            self.orientation(cells[cell]) == Sign::Positive
                && others.all(|other| (other < cell && is_touched(other)) || is_outside(other))
        };
        let fault = |cell: usize| (is_touched(cell) && !is_sound(cell)).then_some(());
        Ok(control.find_first(Phase::Checking, (cells.len(), 4096), fault)?.is_none())
    }

    /// As [`Geometry::orientation`].
    #[inline(always)]
    fn orientation<const N: usize>(&self, cell: [u32; N]) -> Sign {
        if let Some(sign) = rounded::orientation(|k| self.rounded[cell[k] as usize]) {
            return sign;
        } else if self.move_together(&cell) {
            return orientation(&cell.map(|copy| self.given[copy as usize]));
        }
        let steps: [_; D] = from_fn(|k| self.step(cell[0], cell[(k + 1) % N]));
        Minor(&steps.each_ref(), from_fn(|axis| axis)).sign()
    }

    /// As [`Geometry::in_sphere`], with the point after the `N` corners.
    #[inline(always)]
    fn in_sphere<const N: usize>(&self, all: &[u32]) -> Sign {
        if let Some(sign) =
            rounded::in_sphere(|k| (self.rounded[all[k] as usize], self.weight(all[k])))
        {
            return sign;
        } else if !self.move_together(all) {
            let around = Around { copies: self, copy: all[0], normals: &[[0.0; D]; D] };
            return -Slack(Meeting(&around, from_fn(|k| all[k + 1])), all[N]).sign();
        }
        let point = |k: usize| (self.given[all[k] as usize], self.weight(all[k]));
        Geometry::<N>::in_sphere(
            Weighted(&self.given, self.weights.as_deref()),
            &from_fn(point),
            point(N),
        )
    }
}

impl<const D: usize> PointSet2 for Copies<D> {
    fn len(&self) -> usize {
        self.images.len()
    }

    fn compare(&self, axis: usize, a: u32, b: u32) -> Ordering {
        self.order(axis, a, b)
    }

    fn orient2d(&self, points: [u32; 3]) -> Sign {
        self.orientation(points)
    }

    fn incircle(&self, points: [u32; 4]) -> Sign {
        self.in_sphere::<3>(&points)
    }
}

impl<const D: usize> PointSet3 for Copies<D> {
    fn len(&self) -> usize {
        self.images.len()
    }

    fn compare(&self, axis: usize, a: u32, b: u32) -> Ordering {
        self.order(axis, a, b)
    }

    fn collinear(&self, [a, b, c]: [u32; 3]) -> bool {
        let steps = [&self.step(a, b), &self.step(a, c)];
        (0..D).all(|axis| Minor(&steps, [axis, (axis + 1) % D]).sign() == Sign::Zero)
    }

    fn orient3d(&self, points: [u32; 4]) -> Sign {
        -self.orientation(points)
    }

    fn insphere(&self, points: [u32; 5]) -> Sign {
        -self.in_sphere::<4>(&points)
    }
}

/// The planes around one copy, shifted back to its source.
pub(super) struct Around<'a, const D: usize> {
    pub copies: &'a Copies<D>,
    pub copy: u32,
    /// For each vector, that of the wall at its end.
    pub normals: &'a [[f64; D]; D],
}

impl<const D: usize> Planes<D> for Around<'_, D> {
    fn origin(&self) -> [f64; D] {
        self.copies.given[self.copy as usize]
    }

    #[inline(always)]
    fn toward<T: Number>(&self, other: u32) -> ([T; D], [f64; 2]) {
        let Self { copies, copy, .. } = *self;
        let step = match copies.are_doubles {
            true => difference(&copies.rounded[other as usize], &copies.rounded[copy as usize]),
            false => copies.step(copy, other).vector(),
        };
        (step, [copies.weight(copy), copies.weight(other)])
    }

    #[inline(always)]
    fn wall<T: Number>(&self, row: usize, side: usize) -> HalfSpace<T, D> {
        let Self { copies, normals, .. } = *self;
        let normal = normals[row].map(|x| T::of(if side == 1 { x } else { -x }));
        let ends = [self.origin(), copies.lattice.origin()];
        let corner = Step(&copies.lattice, ends, from_fn(|k| f64::from(k == row && side == 1)));
        HalfSpace { offset: dot(&normal, &corner.vector()), normal }
    }

    fn level(&self, _: u32) -> Option<(usize, f64)> {
        None
    }
}
