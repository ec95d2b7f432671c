//! Voronoi and power diagrams, clipped to a box.
//!
//! Which cells meet, and how the box cuts them, is decided exactly. Each vertex is then the exact one
//! rounded, so all cells that have it agree on its bits, and cocircular points give it once. In
//! the plane, the few cells that rounding folds are then [mended](untangle).

mod block;
mod boxed;
mod cell;
mod centers;
pub(crate) mod moments;
pub(crate) mod polytope;
mod rings;
mod untangle;

use std::fmt;
use std::sync::atomic::Ordering::Relaxed;

pub(crate) use block::Tracer;
use block::{BLOCK, Block};
use boxed::Boxed;
pub use cell::{Contact, VoronoiCell, borders};
use centers::{Centers, Places};
use delone_control::{Control, Phase, Stop, default_float_mode, memory, tasks};
use delone_topology::is_finite;
use polytope::Sites;

use crate::error::Error;
use crate::lattice::Lattice;
use crate::query::{Home, NO_POINT, View};
use crate::site::Bounds;
use crate::triangulation::Triangulation;

/// Why there is no Voronoi diagram.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VoronoiError {
    /// The box is empty, flat or not finite.
    Bounds,
    /// Points on one line or plane need a second triangulation, which failed.
    Build(Error),
    /// The work was interrupted, or ran out of memory.
    Stopped(Stop),
}

impl fmt::Display for VoronoiError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bounds => write!(
                out,
                "the clip box needs a finite minimum below a finite maximum on every axis"
            ),
            Self::Build(cause) => cause.fmt(out),
            Self::Stopped(cause) => cause.fmt(out),
        }
    }
}

error!(VoronoiError, Build(Error), Stopped(Stop));

impl VoronoiError {
    /// Why the work ended, if that was no fault of its input.
    pub fn stop(&self) -> Option<Stop> {
        match self {
            Self::Stopped(stop) => Some(*stop),
            Self::Build(error) => error.stop(),
            Self::Bounds => None,
        }
    }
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
    lattice: Option<Lattice<D>>,
    vertices: Vec<[f64; D]>,
    blocks: Vec<Block>,
    /// For each point, the position of its cell among all blocks', or `NO_POINT`.
    positions: Vec<u32>,
}

impl<const D: usize> Voronoi<D> {
    /// The lowest and the highest corner of the box, or of one around a sheared box.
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
            Some(&at) => {
                let block = &self.blocks[at as usize / BLOCK];
                VoronoiCell::new(block, at as usize % BLOCK, &self.vertices)
            }
        }
    }

    /// The cell of each point, in their order.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = VoronoiCell<'_, D>> {
        (0..self.positions.len() as u32).map(|point| self.cell(point))
    }

    /// A step of Lloyd's algorithm: moves each of the diagram's `points` that has a cell to its
    /// centroid, and then into a periodic box.
    pub fn relax(&self, points: &mut [[f64; D]]) {
        default_float_mode!(self.relax(points));
        let periods = self.lattice.and_then(|lattice| Some((lattice, lattice.duals()?)));
        tasks::each((0..).step_by(BLOCK).zip(points.chunks_mut(BLOCK)), |(first, points)| {
            for (point, at) in (first..).zip(points) {
                if let Some(centroid) = self.cell(point).centroid() {
                    *at =
                        periods.map_or(centroid, |(lattice, duals)| lattice.wrap(&duals, centroid));
                }
            }
        });
    }

    /// The diagram of the first `count` vertices of `view`, whose `cells` have centres. `cut` leaves the
    /// cell of a vertex in the tracer's polytope.
    pub(crate) fn trace<const N: usize>(
        (view, count): (View<D, N>, usize),
        (sites, cells): (&impl Sites<D>, &[[u32; N]]),
        cut: impl Fn(&mut Tracer<D, N>, Home) + Sync,
        bounds: [[f64; D]; 2],
        control: Control,
    ) -> Result<Self, Stop> {
        // Each Delaunay cell gives a centre, with a place in a table, and is listed on 3 or 12 faces,
        // in arrays that may be half empty.
        control.afford(0, view.inside * if D == 2 { 110 } else { 220 } + 32 * count)?;
        let centers = Centers::of(sites, cells, control)?;
        let (order, positions) = view.vertices_in_order(count, control)?;
        let trace = |homes: &[Home]| {
            let mut tracer = Tracer::new(view.topology, &centers, homes.len());
            for &home in homes {
                control.check()?;
                if D == 2 || cells.is_empty() || !tracer.append_whole(sites, home) {
                    cut(&mut tracer, home);
                    tracer.append();
                }
            }
            Ok::<_, Stop>((tracer.block, tracer.extras))
        };
        let traced = control.map(Phase::Tracing, order.chunks(BLOCK), trace)?;
        let (mut blocks, extras): (Vec<_>, Vec<_>) = traced.into_iter().unzip();
        drop(centers.numbers);
        let mut vertices = number_vertices(&mut blocks, centers.places, &extras, control)?;
        if D == 2 {
            untangle::polygons(&mut blocks, &mut vertices, (&order, &positions), control)?;
        }
        control.check()?;
        Ok(Self { bounds, lattice: None, vertices, blocks, positions })
    }

    /// Turns a diagram of copies into one of `count` points. `copy` gives the point of each, and its offset.
    pub(crate) fn repeated(
        mut self,
        (lattice, count): (Lattice<D>, usize),
        copy: impl Fn(u32) -> (u32, [i32; D]) + Sync,
    ) -> Result<Self, Stop> {
        let mut positions = memory::filled(NO_POINT, count)?;
        let mut shifts = memory::filled([0; D], self.positions.len())?;
        for (home, &position) in (0..).zip(&self.positions).filter(|it| *it.1 != NO_POINT) {
            let (point, shift) = copy(home);
            (positions[point as usize], shifts[position as usize]) = (position, shift);
        }
        tasks::each(self.blocks.iter_mut().zip(shifts.chunks(BLOCK)), |(block, shifts)| {
            block.offsets.reserve_exact(D * block.across.len());
            for (ends, own) in block.first_faces.windows(2).zip(shifts) {
                for beyond in &mut block.across[ends[0] as usize..ends[1] as usize] {
                    let shift;
                    (*beyond, shift) =
                        if *beyond == NO_POINT { (NO_POINT, *own) } else { copy(*beyond) };
                    block.offsets.extend((0..D).map(|axis| shift[axis] - own[axis]));
                }
            }
        });
        Ok(Self { lattice: Some(lattice), positions, ..self })
    }
}

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// [`voronoi_in`](Self::voronoi_in) the bounding box, padded by a tenth of its longest side, or
    /// by 1 around a single point.
    pub fn voronoi(&self) -> Result<Voronoi<D>, VoronoiError> {
        self.voronoi_with(None, Control::new())
    }

    fn padded_bounds(&self) -> [[f64; D]; 2] {
        let origin = (self.vertex_count() == 0).then_some([0.0; D]);
        let bounds = Bounds::around(self.present().map(|v| self.points[v]).chain(origin));
        let side = bounds.longest_side().1;
        let padding = if side > 0.0 { side.min(f64::MAX) / 10.0 } else { 1.0 };
        [
            bounds.low.map(|x| (x - padding).min(x.next_down()).max(f64::MIN)),
            bounds.high.map(|x| (x + padding).max(x.next_up()).min(f64::MAX)),
        ]
    }

    /// The Voronoi or power diagram in the box from `low` to `high`, which need not hold the points.
    /// Points that make no cells, as on one line, have a diagram too.
    ///
    /// # Errors
    ///
    /// The box has no inside, or is not finite.
    pub fn voronoi_in(&self, low: [f64; D], high: [f64; D]) -> Result<Voronoi<D>, VoronoiError> {
        self.voronoi_with(Some([low, high]), Control::new())
    }

    /// [`voronoi_in`](Self::voronoi_in) the box with these lowest and highest corners, or else
    /// [`voronoi`](Self::voronoi), under `control`.
    pub fn voronoi_with(
        &self,
        bounds: Option<[[f64; D]; 2]>,
        control: Control,
    ) -> Result<Voronoi<D>, VoronoiError> {
        default_float_mode!(self.voronoi_with(bounds, control));
        let bounds @ [low, high] = bounds.unwrap_or_else(|| self.padded_bounds());
        if !(is_finite(&low) && is_finite(&high) && (0..D).all(|k| low[k] < high[k])) {
            return Err(VoronoiError::Bounds);
        }
        let (view, count) = (self.completed(control)?, self.points.len());
        let sites = Boxed(view, bounds);
        let cut =
            |tracer: &mut Tracer<D, N>, home: Home| sites.at(home.0.0).cut(tracer, home, count);
        Ok(Voronoi::trace((view, count), (&sites, self.cells()), cut, bounds, control)?)
    }
}

/// Gives one number to each place that the blocks use, and returns the places.
fn number_vertices<const D: usize>(
    blocks: &mut [Block],
    mut places: Places<D>,
    extras: &[Vec<[f64; D]>],
    control: Control,
) -> Result<Vec<[f64; D]>, Stop> {
    let centers = places.all.len() as u32;
    let extras: Vec<_> = extras.iter().map(|all| places.number(all)).collect::<Result<_, _>>()?;
    let mut vertices = places.into_all();
    let mut is_used = memory::zeroed(vertices.len())?;
    let marks = memory::shared_bytes(&mut is_used);
    control.map(Phase::Finishing, blocks.iter_mut().zip(extras), |(block, extras)| {
        for vertex in &mut block.vertices {
            if let Some(extra) = vertex.checked_sub(centers) {
                *vertex = extras[extra as usize];
            }
            marks[*vertex as usize].store(1, Relaxed);
        }
        Ok::<_, Stop>(())
    })?;
    if is_used.contains(&0) {
        let (mut numbers, mut count) = (memory::with_room(vertices.len())?, 0);
        for (vertex, is_used) in is_used.into_iter().enumerate() {
            numbers.push(count as u32);
            vertices[count] = vertices[vertex];
            count += usize::from(is_used);
        }
        vertices.truncate(count);
        tasks::each(blocks, |block| {
            block.vertices.iter_mut().for_each(|vertex| *vertex = numbers[*vertex as usize]);
        });
    }
    vertices.shrink_to_fit();
    Ok(vertices)
}
