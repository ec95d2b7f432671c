//! The library's tests, in one binary so that they link once.

mod cases;
mod determinism;
mod digests;
mod faults;
mod point_sets;
mod properties;
mod schedule;
mod verify;
mod weights;

use delone::{Builder, Error, Triangulation};

/// Lets one test serve both dimensions.
trait Build<const D: usize, const N: usize> {
    fn build(&self, points: &[[f64; D]]) -> Result<Triangulation<D, N>, Error>;
}

impl Build<2, 3> for Builder<'_> {
    fn build(&self, points: &[[f64; 2]]) -> Result<Triangulation<2, 3>, Error> {
        self.triangulate(points)
    }
}

impl Build<3, 4> for Builder<'_> {
    fn build(&self, points: &[[f64; 3]]) -> Result<Triangulation<3, 4>, Error> {
        self.tetrahedralize(points)
    }
}

/// The cells as a set of sets of corners.
fn sorted<T: Ord, const N: usize>(cells: &[[u32; N]], name: impl Fn(u32) -> T) -> Vec<[T; N]> {
    let mut cells: Vec<[T; N]> = cells.iter().map(|cell| cell.map(&name)).collect();
    cells.iter_mut().for_each(|cell| cell.sort());
    cells.sort();
    cells
}

/// The cells by their coordinates, which no input order changes.
fn shapes<const D: usize, const N: usize>(mesh: &Triangulation<D, N>) -> Vec<[[u64; D]; N]> {
    sorted(mesh.cells(), |point| mesh.points()[point as usize].map(|x| (x + 0.0).to_bits()))
}

fn on_threads<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}
