//! The home copies, as the points of a Voronoi diagram.

use delone_control::memory::prefetch_at;
use delone_exact::power_of_two;

use super::copies::{Around, Copies};
use crate::derive::voronoi::polytope::{Planes, Sites};
use crate::lattice::along;

pub(super) struct Homes<'a, const D: usize> {
    pub copies: &'a Copies<D>,
    pub count: usize,
    /// For each vector, that of the wall at its end.
    pub normals: [[f64; D]; D],
    /// The vectors that do not repeat.
    pub walled: Vec<usize>,
}

impl<const D: usize> Sites<D> for Homes<'_, D> {
    #[inline(always)]
    fn around(&self, copy: u32) -> impl Planes<D> {
        Around { copies: self.copies, copy, normals: &self.normals }
    }

    #[inline(always)]
    fn prefetch(&self, copy: u32) {
        prefetch_at(&self.copies.given, copy as usize);
        prefetch_at(&self.copies.rounded, copy as usize);
    }

    #[inline(always)]
    fn frame(&self, copy: u32) -> Option<[i32; D]> {
        self.copies.images[..self.count].get(copy as usize).map(|it| it.shift)
    }

    #[inline(always)]
    fn are_clear(&self, mut places: impl Iterator<Item = [f64; D]>) -> bool {
        let (origin, vectors) = (self.copies.lattice.origin(), self.copies.lattice.vectors());
        let is_between = |at: [f64; D], row: usize| {
            let [height, base, depth] =
                [at, origin, vectors[row]].map(|it| along(&self.normals[row], it));
            let size: f64 = [at, origin, vectors[row]].as_flattened().iter().map(|x| x.abs()).sum();
            let slack = size * power_of_two(-40) + f64::MIN_POSITIVE;
            base + slack < height && height < base + depth - slack
        };
        self.walled.is_empty()
            || places.all(|at| self.walled.iter().all(|&row| is_between(at, row)))
    }
}
