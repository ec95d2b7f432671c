//! Delaunay refinement: splitting bad cells, and the constraints in the way, until none is left.
//!
//! Rounded arithmetic proposes each point and exact predicates place it, so the topology is a
//! constrained Delaunay triangulation after every step. Every bad cell examined is queued or left.
//! Each step adds a point or leaves a cell, so the budget bounds the steps.

mod background;
mod bounds;
mod gaps;
mod place;
mod probe;
mod queue;
mod spans;

pub(super) use background::Background;
pub(super) use bounds::Bounds;
use bounds::{Gauge, Measures};
use delone_control::Phase;
use delone_topology::{CellId, ConstraintId, FaceId, Link, VertexId};
use gaps::Gaps;
use place::Placer;
use probe::Outcome;
use queue::{Entry, Queue};
use spans::Spans;

use super::geometry::{Point, Scale, is_left};
use super::origin::Origin;
use super::plan::{Allowance, POINT_BYTES, Plan, Zone};
use super::summary::Quality;
use crate::error::Error;

/// Cells with near numbers lie near each other. Settling the angles in this many at a time keeps the
/// work in the cache, for hardly more points than a strict order takes.
const BLOCK: usize = 2048;

struct Refiner<'a, 'c> {
    plan: &'a mut Plan,
    allowance: &'a mut Allowance<'c>,
    gauge: Gauge<'a>,
    /// With one, each cell is labeled by the cell that it descends from, which is near it there.
    background: Option<Background<'a>>,
    spans: Spans,
    gaps: Gaps,
    queue: Queue,
    placer: Placer,
    rim: Vec<([VertexId; 2], Link)>,
    /// The cells given up on. Later steps may have replaced them.
    left: Vec<CellId>,
}

/// Refines a trimmed plan.
pub(super) fn refine<'a>(
    plan: &'a mut Plan,
    bounds: Bounds<'a>,
    background: Option<Background<'a>>,
    allowance: &'a mut Allowance,
) -> Result<Quality, Error> {
    let limit = |zone: &Zone| plan.constraints.regions[zone.region? as usize].max_area;
    let mut limits: Vec<Option<f64>> = plan.zones.iter().map(limit).collect();
    let zones = background.is_some().then(|| {
        let zones = std::mem::replace(&mut plan.topology.labels, (0..plan.inside as u32).collect());
        limits = zones.iter().map(|&zone| limits[zone as usize]).collect();
        zones
    });
    let gauge = Gauge::new(bounds, &limits, Scale::of(&plan.points.at));
    let (spans, placer) = (Spans::new(plan, &gauge), Placer::new(&gauge));
    let (gaps, queue, rim, left) = (Gaps::default(), Queue::new(), Vec::new(), Vec::new());
    let mut refiner =
        Refiner { plan, allowance, gauge, background, spans, gaps, queue, placer, rim, left };
    refiner.check_allowance()?;
    let count = refiner.plan.inside;
    for first in (0..count).step_by(BLOCK) {
        refiner.allowance.control.check()?;
        (first..count.min(first + BLOCK))
            .try_for_each(|cell| refiner.examine(CellId(cell as u32)))?;
        refiner.drain(Queue::pop_skinny)?;
    }
    refiner.drain(Queue::pop)?;
    // A sliver beyond a constraint may have kept it from being split, and be gone by now.
    let mut settled = count;
    while std::mem::replace(&mut settled, refiner.plan.topology.len()) < settled {
        let mut left = std::mem::take(&mut refiner.left);
        left.sort_unstable();
        left.dedup();
        left.into_iter().try_for_each(|cell| refiner.examine(cell))?;
        refiner.drain(Queue::pop)?;
    }
    let (quality, plan) = (refiner.quality()?, refiner.plan);
    if let Some(zones) = zones {
        plan.topology.labels.iter_mut().for_each(|label| *label = zones[*label as usize]);
    }
    plan.inside = plan.topology.len();
    Ok(quality)
}

impl Refiner<'_, '_> {
    fn drain(&mut self, pop: fn(&mut Queue) -> Option<Entry>) -> Result<(), Error> {
        while let Some((cell, corner)) = pop(&mut self.queue) {
            if self.plan.topology.corners(cell)[0] == corner {
                self.improve(cell)?;
            }
        }
        Ok(())
    }

    /// Fails at once where the sizes alone ask for too many points. Each adds two cells at most.
    fn check_allowance(&mut self) -> Result<(), Error> {
        // No triangle with edges that short is larger than the equilateral one.
        let equilateral = self.gauge.longest_square.map_or(f64::INFINITY, |square| 0.867 * square);
        let mut more_cells = 0.0;
        for cell in self.plan.topology.cell_ids() {
            let points = self.plan.cell_points(cell);
            let limit = self.twice_limit(cell, points).min(equilateral);
            let ratio = Measures::new(self.gauge.scale, points).twice_area / limit;
            more_cells += if ratio.is_nan() { -1.0 } else { ratio - 1.0 };
        }
        let Allowance { control, budget, .. } = *self.allowance;
        if more_cells > 2.0 * budget as f64 + 1.0 {
            return Err(Error::OverBudget { budget });
        }
        Ok(control
            .afford(self.plan.bytes(), ((more_cells / 2.0) as usize).saturating_mul(POINT_BYTES))?)
    }

    /// Twice the largest scaled area that `cell`, with these `points`, may have.
    #[inline(always)]
    fn twice_limit(&mut self, cell: CellId, points: [Point; 3]) -> f64 {
        let label = self.plan.topology.labels[cell];
        let own = self.gauge.twice_areas[label as usize];
        match &mut self.background {
            None => own,
            Some(background) => own.min(self.gauge.twice_scaled(background.limit(points, label))),
        }
    }

    /// The measures of `cell`, and whether it is too large.
    #[inline(always)]
    fn measure(&mut self, cell: CellId) -> Result<(Measures, bool), Error> {
        let points = self.plan.cell_points(cell);
        let measures = Measures::new(self.gauge.scale, points);
        let is_large = measures.twice_area > self.twice_limit(cell, points)
            || self.gauge.is_long(&measures, points)?;
        Ok((measures, is_large))
    }

    #[inline]
    fn examine(&mut self, cell: CellId) -> Result<(), Error> {
        let (measures, is_large) = self.measure(cell)?;
        let entry = (cell, self.plan.topology.corners(cell)[0]);
        if self.gauge.is_skinny(&measures) {
            self.queue.push_skinny(entry, measures.shortest_square());
        } else if is_large {
            self.queue.push_large(entry);
        }
        Ok(())
    }

    fn improve(&mut self, cell: CellId) -> Result<(), Error> {
        let (measures, is_large) = self.measure(cell)?;
        let corners = self.plan.topology.corners(cell);
        let is_skinny =
            self.gauge.is_skinny(&measures) && self.spans.shelter(corners, &measures) != Some(true);
        match self.placer.place(self.plan, &self.gauge, cell, &measures, is_skinny, is_large) {
            Outcome::Fits => self.insert(),
            Outcome::Encroaches(constraint) if self.split(constraint)? => self.examine(cell),
            _ => {
                self.left.push(cell);
                Ok(())
            }
        }
    }

    #[inline(always)]
    fn add_point(&mut self, point: Point, origin: Origin) -> Result<VertexId, Error> {
        let Allowance { control, added, .. } = *self.allowance;
        if added % 1024 == 0 {
            control.report(Phase::Refining, added, None)?;
        }
        self.plan.add_point(point, origin, self.allowance)
    }

    /// Inserts the point that the placer chose.
    fn insert(&mut self) -> Result<(), Error> {
        let home = self.placer.chosen.cavity.cells[0];
        let origin = Origin::Cell(self.plan.topology.corners(home));
        let vertex = self.add_point(self.placer.chosen.point, origin)?;
        let (topology, cavity) = (&mut self.plan.topology, &mut self.placer.chosen.cavity);
        self.rim.clear();
        for &side in &cavity.rim {
            self.rim.push((topology.ends(side), topology.link(side)));
        }
        cavity.cells.extend([topology.add_cell(home), topology.add_cell(home)]);
        topology.fan(vertex, &self.rim, &cavity.cells);
        (0..self.rim.len()).try_for_each(|k| self.examine(self.placer.chosen.cavity.cells[k]))
    }

    /// Returns false if doubles have no point for it.
    fn split(&mut self, id: ConstraintId) -> Result<bool, Error> {
        let plan = &*self.plan;
        let split = self.spans.split_of(plan, self.gauge.scale, id);
        let Some((split, ends)) = split.zip(plan.topology.constraint_ends(id)) else {
            return Ok(false);
        };
        let keeps_orientation = |side: FaceId| {
            let ([a, b], apex) = (plan.end_points(side), plan.point(plan.topology.apex(side)));
            is_left(a, split.point, apex) && is_left(split.point, b, apex)
        };
        let sides = plan.topology.constraints[id].sides.into_iter();
        if !sides.filter(|&side| side != FaceId::NONE).all(keeps_orientation) {
            return Ok(false);
        }
        self.gaps.note_split((plan, &self.spans, &self.gauge), id, self.allowance.budget)?;
        let vertex = self.add_point(split.point, Origin::Segment(ends))?;
        self.spans.record(id, vertex, &split);
        self.plan.topology.touched = Some(Vec::new());
        let cells = self.plan.topology.split_constraint(id, vertex);
        self.plan.legalize(cells.flat_map(CellId::faces::<3>));
        let mut changed = self.plan.topology.touched.take().unwrap_or_default();
        changed.sort_unstable();
        changed.dedup();
        changed.into_iter().try_for_each(|cell| self.examine(cell))?;
        Ok(true)
    }

    fn quality(&mut self) -> Result<Quality, Error> {
        let mut sharp_corners: Vec<u32> = self.spans.sharp_corners().map(u32::from).collect();
        let mut left: Vec<u32> = self.left.iter().map(|cell| cell.0).collect();
        for list in [&mut sharp_corners, &mut left] {
            list.sort_unstable();
            list.dedup();
        }
        let mut quality = Quality { sharp_corners, ..Quality::default() };
        for cell in left {
            let (measures, is_large) = self.measure(CellId(cell))?;
            let corners = self.plan.topology.corners(CellId(cell));
            match (self.gauge.is_skinny(&measures), is_large) {
                (false, false) => {}
                (true, false) if self.spans.shelter(corners, &measures).is_some() => {
                    quality.shielded_cells.push(cell);
                }
                _ => quality.unresolved_cells.push(cell),
            }
        }
        Ok(quality)
    }
}
