//! Voronoi and power diagrams, clipped to a box.
//!
//! Which cells meet, and how the box cuts them, is decided exactly. Each vertex is then the exact one
//! rounded, so all cells that have it agree on its bits, and cocircular points give it once.

mod block;
mod cell;
mod polytope;

use block::{Block, Tracer};
pub use cell::VoronoiCell;
use polytope::Frame;
use rayon::prelude::*;

use crate::geometry::{gathered, is_finite, outward_face, with_room};
use crate::memory::CHUNK;
use crate::order::sort_along_curve;
use crate::site::{Bounds, Site};
use crate::{Error, NO_POINT, Triangulation};

/// The cells in a [`Block`].
const BLOCK: usize = 1 << 10;

/// Why there is no Voronoi diagram.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum VoronoiError {
    /// The box is empty, flat or not finite.
    #[error("the clip box needs a finite minimum below a finite maximum on every axis")]
    Bounds,
    /// Points on one line or plane need a second triangulation, which failed.
    #[error(transparent)]
    Build(#[from] Error),
}

/// A cell for each point, which together fill a box. With weights it is the power diagram.
///
/// ```
/// let mesh = delone::triangulate(&[[1.0, 1.0], [3.0, 1.0], [3.0, 3.0], [1.0, 3.0]])?;
/// let diagram = mesh.voronoi_in([0.0, 0.0], [4.0, 4.0])?;
/// assert_eq!(diagram.vertices().len(), 9);
/// assert_eq!(diagram.cell(0).measure(), 4.0);
/// assert_eq!(diagram.cell(0).neighbors().count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Voronoi<const D: usize> {
    bounds: [[f64; D]; 2],
    vertices: Vec<[f64; D]>,
    blocks: Vec<Block>,
    /// For each point, the position of its cell among all blocks', or `NO_POINT`.
    positions: Vec<u32>,
}

impl<const D: usize> Voronoi<D> {
    /// The lowest and the highest corner of the box.
    pub fn bounds(&self) -> [[f64; D]; 2] {
        self.bounds
    }

    /// The vertices of all cells, each once.
    pub fn vertices(&self) -> &[[f64; D]] {
        &self.vertices
    }

    /// The cell of `point`; an empty one if there is no such point.
    pub fn cell(&self, point: u32) -> VoronoiCell<'_, D> {
        match self.positions.get(point as usize) {
            None | Some(&NO_POINT) => VoronoiCell::default(),
            Some(&at) => VoronoiCell::new(&self.blocks[at as usize / BLOCK], at as usize % BLOCK),
        }
    }

    /// The cell of each point, in their order.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = VoronoiCell<'_, D>> {
        (0..self.positions.len() as u32).map(|point| self.cell(point))
    }
}

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// [`voronoi_in`](Self::voronoi_in) the bounding box, padded by a tenth of its longest side, or
    /// by 1 around a single point.
    pub fn voronoi(&self) -> Result<Voronoi<D>, VoronoiError> {
        let origin = (self.vertex_count() == 0).then_some([0.0; D]);
        let bounds = Bounds::around(self.present().map(|v| self.points[v as usize]).chain(origin));
        let side = bounds.longest_side().1;
        let padding = if side > 0.0 { side.min(f64::MAX) / 10.0 } else { 1.0 };
        self.voronoi_in(
            bounds.low.map(|x| (x - padding).min(x.next_down()).max(f64::MIN)),
            bounds.high.map(|x| (x + padding).max(x.next_up()).min(f64::MAX)),
        )
    }

    /// The Voronoi or power diagram in the box from `low` to `high`, which need not hold the points.
    /// Points that make no cells, as on one line, have a diagram too.
    ///
    /// # Errors
    ///
    /// The box has no inside, or is not finite.
    pub fn voronoi_in(&self, low: [f64; D], high: [f64; D]) -> Result<Voronoi<D>, VoronoiError> {
        if !(is_finite(&low) && is_finite(&high) && (0..D).all(|k| low[k] < high[k])) {
            return Err(VoronoiError::Bounds);
        }
        let (view, bounds, count) = (self.completed()?, [low, high], self.points.len());
        let center = |cell: &[u32; N]| {
            Frame { view, origin: view.weighted(cell[0]), bounds }.place(outward_face(cell, 0))
        };
        let centers = gathered(self.cells().par_iter().with_min_len(256).map(center));
        let (order, positions) = view.vertices_in_order(count);
        let trace = |homes: &[(u32, u32)]| {
            let mut tracer = Tracer::new(view, count, bounds, &centers);
            homes.iter().for_each(|&(point, cell)| tracer.trace(point, cell));
            (tracer.block, tracer.extras)
        };
        let (mut blocks, extras): (Vec<_>, Vec<_>) = order.par_chunks(BLOCK).map(trace).unzip();
        let vertices = number_vertices(&mut blocks, &centers, &extras);
        Ok(Voronoi { bounds, vertices, blocks, positions })
    }
}

/// Gives one number to each place that the blocks use, and returns the places.
fn number_vertices<const D: usize>(
    blocks: &mut [Block],
    centers: &[[f64; D]],
    extras: &[Vec<[f64; D]>],
) -> Vec<[f64; D]> {
    let mut is_used = vec![false; centers.len() + extras.iter().map(Vec::len).sum::<usize>()];
    let mut earlier_extras = 0;
    for (block, extras) in blocks.iter_mut().zip(extras) {
        for vertex in &mut block.vertices {
            *vertex += if (*vertex as usize) < centers.len() { 0 } else { earlier_extras };
            is_used[*vertex as usize] = true;
        }
        earlier_extras += extras.len() as u32;
    }
    let places = (0..).zip(centers.iter().chain(extras.iter().flatten()));
    let mut sites = with_room(is_used.len());
    let used = places.filter(|&(index, _)| is_used[index as usize]);
    sites.extend(used.map(|(index, &at)| Site { at, index, note: 0 }));
    sort_along_curve(&mut sites);
    let (mut numbers, mut vertices) = (vec![0; is_used.len()], with_room(sites.len()));
    for same in sites.chunk_by(|a, b| a.at == b.at) {
        same.iter().for_each(|site| numbers[site.index as usize] = vertices.len() as u32);
        vertices.push(same[0].at);
    }
    vertices.shrink_to_fit();
    blocks.par_iter_mut().with_min_len(CHUNK / BLOCK).for_each(|block| {
        block.vertices.iter_mut().for_each(|vertex| *vertex = numbers[*vertex as usize]);
    });
    vertices
}
