//! Triangulations and Voronoi diagrams of points that repeat with a box.

mod basis;
mod cells;
mod copies;
mod cover;
mod homes;
mod rounded;

use std::array::from_fn;

pub use cells::PeriodicMesh;
use cover::Cover;
use delone_control::{Control, Stop, default_float_mode, memory};
use homes::Homes;

use crate::build::Builder;
use crate::derive::voronoi::moments::length;
use crate::derive::voronoi::polytope::{BOX, Sites};
use crate::derive::voronoi::{Tracer, Voronoi};
use crate::error::Error;
use crate::lattice::Lattice;
use crate::query::{Home, View};

/// The Delaunay or regular triangulation of points and all their copies in a [`Lattice`]. The copies
/// are exact, never rounded. There may be any number of points, and they need not lie in the box.
///
/// ```
/// use delone::{Builder, Control, Lattice};
///
/// let atoms = [[0.0, 0.0, 0.0], [0.5, 0.5, 0.5]];
/// let crystal = Builder::new().periodic::<3, 4>(&atoms, &Lattice::of_box([0.0; 3], [1.0; 3]))?;
/// assert_eq!(crystal.mesh(Control::new())?.cells.len(), 12);
/// let diagram = crystal.voronoi(Control::new())?;
/// assert_eq!((diagram.cell(0).measure(), diagram.cell(0).neighbors().count()), (0.5, 14));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Periodic<const D: usize, const N: usize> {
    points: Vec<[f64; D]>,
    weights: Option<Vec<f64>>,
    cover: Cover<D, N>,
}

impl Builder<'_> {
    /// Triangulates `points` that repeat with a `lattice`. `N` is `D + 1`. No kernel is used or counted.
    ///
    /// # Errors
    ///
    /// As [`triangulate`](crate::triangulate); or the box is flat, or a point millions of periods from it.
    pub fn periodic<const D: usize, const N: usize>(
        &self,
        points: &[[f64; D]],
        lattice: &Lattice<D>,
    ) -> Result<Periodic<D, N>, Error> {
        default_float_mode!(self.periodic(points, lattice));
        let weights = self.current_weights();
        let plain = weights
            .into_iter()
            .fold(Builder::new().control(self.current_control()), Builder::weights);
        Ok(Periodic {
            cover: Cover::new(plain, points, *lattice)?,
            points: memory::copied(points, points.len())?,
            weights: weights.map(|all| memory::copied(all, all.len())).transpose()?,
        })
    }
}

impl<const D: usize, const N: usize> Periodic<D, N> {
    /// The points, as they were given.
    pub fn points(&self) -> &[[f64; D]] {
        &self.points
    }

    /// The box.
    pub fn lattice(&self) -> &Lattice<D> {
        &self.cover.copies.lattice
    }

    /// `[point, first]` for each point that equals an earlier one, or a copy of it; sorted.
    pub fn duplicates(&self) -> &[[u32; 2]] {
        &self.cover.duplicates
    }

    /// The weighted points that heavier neighbors leave without a cell; sorted.
    pub fn hidden(&self) -> &[u32] {
        &self.cover.hidden
    }

    /// The copy of `point` at `offset`, rounded.
    ///
    /// # Panics
    ///
    /// If there is no such point.
    pub fn position(&self, point: u32, offset: [i32; D]) -> [f64; D] {
        default_float_mode!(self.position(point, offset));
        self.lattice().place(self.points[point as usize], offset)
    }

    /// The triangles or tetrahedra. There are none if the copies all lie on one line or plane.
    pub fn mesh(&self, control: Control) -> Result<PeriodicMesh<D, N>, Stop> {
        self.cover.cells(control)
    }

    /// The Voronoi or power diagram. Each cell lies around its point as that was given, and ends at the box
    /// only where that does not repeat.
    pub fn voronoi(&self, control: Control) -> Result<Voronoi<D>, Error> {
        default_float_mode!(self.voronoi(control));
        let (lattice, count) = (*self.lattice(), self.points.len());
        let duals = lattice.duals().ok_or(Error::Lattice)?;
        let normals = duals.map(|dual| dual.map(|x| x / length(dual)));
        let walled = Vec::from_iter((0..D).filter(|&row| !lattice.is_periodic()[row]));
        let completed;
        let mut cover = &self.cover;
        if cover.mesh.cells().is_empty() && count > 0 {
            completed = self.completed(walled.iter().map(|&row| normals[row]), control)?;
            cover = &completed;
        }
        let Cover { copies, mesh, .. } = cover;
        let homes = copies.images[..cover.homes].partition_point(|it| (it.source as usize) < count);
        let sites = Homes { copies, count: homes, normals, walled };
        let cut = |tracer: &mut Tracer<D, N>, home: Home| {
            tracer.list_star(home);
            let walls =
                sites.walled.iter().flat_map(|&row| [0, 1].map(|side| BOX + 2 * row as u32 + side));
            walls.for_each(|wall| tracer.polytope.cut(&sites.around(home.0.0), wall));
        };
        let view = (View::of(&copies.rounded, None, mesh), homes);
        let diagram = Voronoi::trace(view, (&sites, mesh.cells()), cut, lattice.bounds(), control)?;
        let image =
            |copy: u32| (copies.images[copy as usize].source, copies.images[copy as usize].shift);
        Ok(diagram.repeated((lattice, count), image)?)
    }

    /// Gives flat copies some cells, by a point far beyond a wall in each of these `directions`.
    fn completed(
        &self,
        directions: impl Iterator<Item = [f64; D]>,
        control: Control,
    ) -> Result<Cover<D, N>, Error> {
        let (lattice, first) = (*self.lattice(), self.points[0]);
        let to_box = from_fn(|axis| lattice.origin()[axis] - first[axis]);
        let far = 4.0 * lattice.vectors().into_iter().chain([to_box]).map(length).sum::<f64>();
        let extra = directions.map(|way| from_fn(|axis| first[axis] + far * way[axis]));
        let points = Vec::from_iter(self.points.iter().copied().chain(extra));
        let weight = |all: &[f64], point: usize| *all.get(point).unwrap_or(&all[0]);
        let weights = self
            .weights
            .as_ref()
            .map(|all| Vec::from_iter((0..points.len()).map(|it| weight(all, it))));
        let builder =
            weights.as_deref().into_iter().fold(Builder::new().control(control), Builder::weights);
        Cover::new(builder, &points, lattice)
    }
}
