//! Delaunay refinement: splitting bad cells, and the walls in the way, until none is left.
//!
//! Rounded arithmetic proposes each point and exact predicates place it, so the topology is a
//! constrained Delaunay triangulation after every step. Every bad cell examined is queued or left.
//! Each step adds a point or leaves a cell, so the budget bounds the steps.

mod bounds;
mod place;
mod probe;
mod queue;
mod spans;

pub(crate) use bounds::Bounds;
use bounds::{Gauge, Shape};
use place::Placer;
use probe::Outcome;
use queue::{Entry, Queue};
use spans::Spans;

use crate::geometry::{Scale, is_left};
use crate::origin::{Origin, Origins};
use crate::topology::{NONE, Topology, cell_of, edges};
use crate::{Error, Quality};

/// Nothing shorter than this many units of rounding is split: the result would be mostly rounding.
const RESOLUTION: f64 = 64.0;

/// Cells with near numbers lie near each other. Settling the angles in this many at a time keeps the
/// work in the cache, for hardly more points than a strict order takes.
const BLOCK: u32 = 2048;

struct Refiner<'a> {
    topology: &'a mut Topology,
    /// The face of each cell.
    labels: &'a mut Vec<u32>,
    origins: &'a mut Origins,
    gauge: Gauge<'a>,
    spans: Spans,
    queue: Queue,
    placer: Placer,
    /// The cells given up on. Later steps may have replaced them.
    left: Vec<u32>,
}

/// Refines the cells of a domain. `limits` has the largest area in each face.
pub(crate) fn refine(
    topology: &mut Topology,
    labels: &mut Vec<u32>,
    origins: &mut Origins,
    bounds: Bounds,
    limits: &[Option<f64>],
) -> Result<Quality, Error> {
    // An inexact kernel may have made the first triangulation.
    for side in (0..topology.cell_count()).flat_map(edges) {
        if topology.twin(side) < side {
            topology.legalize([side], |_| ());
        }
    }
    let gauge = Gauge::new(bounds, limits, Scale::of(&topology.points));
    let (spans, placer) = (Spans::new(topology, &gauge), Placer::new(&gauge));
    let (queue, left) = (Queue::new(), Vec::new());
    let mut refiner = Refiner { topology, labels, origins, gauge, spans, queue, placer, left };
    refiner.check_budget()?;
    let count = refiner.topology.cell_count();
    for first in (0..count).step_by(BLOCK as usize) {
        (first..count.min(first + BLOCK)).try_for_each(|cell| refiner.examine(cell))?;
        refiner.drain(Queue::pop_skinny)?;
    }
    refiner.drain(Queue::pop)?;
    refiner.quality()
}

impl Refiner<'_> {
    fn drain(&mut self, pop: fn(&mut Queue) -> Option<Entry>) -> Result<(), Error> {
        while let Some((cell, corner)) = pop(&mut self.queue) {
            if self.topology.corners[cell as usize][0] == corner {
                self.improve(cell)?;
            }
        }
        Ok(())
    }

    /// Fails at once where the areas alone ask for too many points. Each adds two cells at most.
    fn check_budget(&self) -> Result<(), Error> {
        let needed = |(cell, &face): (u32, &u32)| {
            let shape = Shape::new(self.gauge.scale, self.topology.cell_points(cell));
            shape.twice_area / self.gauge.twice_areas[face as usize] - 1.0
        };
        let more_cells: f64 = (0..).zip(self.labels.iter()).map(needed).sum();
        let budget = self.origins.budget;
        if more_cells > 2.0 * budget as f64 + 1.0 {
            Err(Error::OverBudget { budget })
        } else {
            Ok(())
        }
    }

    /// The shape of `cell`, and whether it is too large.
    #[inline]
    fn measure(&self, cell: u32) -> Result<(Shape, bool), Error> {
        let points = self.topology.cell_points(cell);
        let shape = Shape::new(self.gauge.scale, points);
        let is_large = self.gauge.is_large(&shape, points, self.labels[cell as usize])?;
        Ok((shape, is_large))
    }

    #[inline]
    fn examine(&mut self, cell: u32) -> Result<(), Error> {
        let (shape, is_large) = self.measure(cell)?;
        let entry = (cell, self.topology.corners[cell as usize][0]);
        if self.gauge.is_skinny(&shape) {
            self.queue.push_skinny(entry, shape.shortest_square());
        } else if is_large {
            self.queue.push_large(entry);
        }
        Ok(())
    }

    fn improve(&mut self, cell: u32) -> Result<(), Error> {
        let (shape, is_large) = self.measure(cell)?;
        let corners = self.topology.corners[cell as usize];
        let is_skinny =
            self.gauge.is_skinny(&shape) && self.spans.shelter(corners, &shape) != Some(true);
        match self.placer.place(self.topology, &self.gauge, cell, &shape, is_skinny, is_large) {
            Outcome::Fits => self.insert(),
            Outcome::Encroaches(wall) if self.split_wall(wall)? => self.examine(cell),
            _ => {
                self.left.push(cell);
                Ok(())
            }
        }
    }

    /// Inserts the point that the placer chose.
    fn insert(&mut self) -> Result<(), Error> {
        let probe = &mut self.placer.chosen;
        let home = probe.cells[0] as usize;
        self.origins.push(Origin::Cell(self.topology.corners[home]))?;
        let vertex = self.topology.add_point(probe.point);
        probe.cells.extend([self.topology.add_cell(), self.topology.add_cell()]);
        self.labels.extend([self.labels[home]; 2]);
        self.topology.fan(vertex, &probe.rim, &probe.cells);
        (0..probe.cells.len()).try_for_each(|k| self.examine(self.placer.chosen.cells[k]))
    }

    /// Returns false if doubles have no point for it.
    fn split_wall(&mut self, wall: u32) -> Result<bool, Error> {
        let topology = &mut *self.topology;
        let Some(split) = self.spans.split_of(topology, self.gauge.scale, wall) else {
            return Ok(false);
        };
        let sides = topology.walls[wall as usize].sides.into_iter().filter(|&side| side != NONE);
        let keeps_orientation = |side| {
            let ([a, b], apex) = (topology.end_points(side), topology.point(topology.apex(side)));
            is_left(a, split.point, apex) && is_left(split.point, b, apex)
        };
        if !sides.clone().all(keeps_orientation) {
            return Ok(false);
        }
        self.origins.push(Origin::Segment(split.span_ends))?;
        let vertex = topology.add_point(split.point);
        self.spans.record(wall, vertex, &split);
        for side in sides {
            self.labels.push(self.labels[cell_of(side) as usize]);
        }
        let mut changed: Vec<u32> = topology.split_wall(wall, vertex).collect();
        topology.legalize(changed.clone().into_iter().flat_map(edges), |cell| changed.push(cell));
        changed.sort_unstable();
        changed.dedup();
        changed.into_iter().try_for_each(|cell| self.examine(cell))?;
        Ok(true)
    }

    fn quality(mut self) -> Result<Quality, Error> {
        let mut sharp_corners: Vec<u32> = self.spans.sharp_corners().collect();
        for list in [&mut sharp_corners, &mut self.left] {
            list.sort_unstable();
            list.dedup();
        }
        let mut quality = Quality { sharp_corners, ..Quality::default() };
        for &cell in &self.left {
            let (shape, is_large) = self.measure(cell)?;
            let in_wedge =
                self.spans.shelter(self.topology.corners[cell as usize], &shape).is_some();
            match (self.gauge.is_skinny(&shape), is_large) {
                (false, false) => {}
                (true, false) if in_wedge => quality.shielded_cells.push(cell),
                _ => quality.unresolved_cells.push(cell),
            }
        }
        Ok(quality)
    }
}
