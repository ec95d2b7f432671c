//! Which cells are in the domain, and in which region and polygon.
//!
//! Boundaries and the sides of polygons part the cells into zones, and everything is decided zone by
//! zone, from the constraints alone: rounding has bent the segments, so their coordinates are no guide.

use std::collections::BTreeSet;

use delone::internal::spatial_order;
use delone_topology::{CellId, FaceId};

use super::constraints::{Constraints, Domain, Role};
use super::geometry::{Point, Scale, centroid, passes_near, rounding_unit};
use super::owners::NO_OWNERS;
use super::plan::{OUTSIDE, Plan, Spot, Zone};

/// The zone of the ghosts.
const OUTER: u32 = 0;

/// What is found out about a zone.
#[derive(Clone, Copy, Default)]
struct Plot {
    region: Option<u32>,
    polygon: Option<u32>,
    /// Boundaries part it from the outer zone.
    enclosed: bool,
    in_polygon_hole: bool,
    seeded_hole: bool,
    is_kept: bool,
}

/// The zones that each zone borders on, with the owners of a constraint between them.
struct Borders {
    /// Where those of each zone begin, and where the last ones end.
    starts: Vec<usize>,
    all: Vec<(u32, u32)>,
}

impl Borders {
    fn of(&self, zone: u32) -> &[(u32, u32)] {
        &self.all[self.starts[zone as usize]..self.starts[zone as usize + 1]]
    }
}

impl Plan {
    /// Whether the domain may be anything but all real cells, in one zone.
    pub fn needs_survey(&self) -> bool {
        self.is_refined || !self.constraints.is_bare_hull()
    }

    /// The most that a survey takes: labels and a stack for the cells, borders and zones for the edges.
    pub fn survey_bytes(&self) -> usize {
        let seeds = self.constraints.holes.len() + self.constraints.regions.len();
        12 * self.topology.len() + 48 * (self.topology.constraints.len() + seeds)
    }

    /// Labels each cell of the closed topology with its zone, or as outside.
    pub fn label_cells(&mut self) {
        if self.needs_survey() {
            return self.survey();
        }
        let label = |cell| if self.topology.is_ghost(cell) { OUTSIDE } else { 0 };
        self.topology.labels = self.topology.cell_ids().map(label).collect();
        (self.zones, self.repairs.stray_seeds) = (vec![Zone::default()], 0);
    }

    /// [`label_cells`](Self::label_cells) from the constraints, whatever they are.
    pub fn survey(&mut self) {
        let (mut labels, count) = self.divide();
        let mut holes = std::mem::take(&mut self.constraints.holes);
        let mut seeds: Vec<Point> =
            self.constraints.regions.iter().map(|region| region.point).collect();
        let (hole_zones, region_zones) =
            (self.zones_at(&mut holes, &labels), self.zones_at(&mut seeds, &labels));
        self.constraints.holes = holes;
        self.constraints
            .regions
            .iter_mut()
            .zip(seeds)
            .for_each(|(region, seed)| region.point = seed);
        let constraints = &self.constraints;
        let mut plots = vec![Plot { enclosed: true, ..Plot::default() }; count];
        let borders = self.borders(&labels, count);
        self.mark_outside(&borders, &mut plots);
        if !constraints.rings.is_empty() {
            self.mark_polygons(&borders, &mut plots);
        }
        let (is_inside, mut strays) = (|plot: &Plot| plot.enclosed || plot.polygon.is_some(), 0);
        for zone in hole_zones {
            strays += usize::from(!is_inside(&plots[zone]));
            plots[zone].seeded_hole = true;
        }
        let is_kept = |plot: &Plot| {
            let is_hole = plot.seeded_hole || (plot.in_polygon_hole && plot.polygon.is_none());
            is_inside(plot) && (!is_hole || constraints.domain == Domain::ConvexHull)
        };
        for (region, zone) in region_zones.into_iter().enumerate() {
            strays += usize::from(!is_kept(&plots[zone]));
            plots[zone].region = Some(region as u32);
        }
        plots.iter_mut().for_each(|plot| plot.is_kept = is_kept(plot));
        labels
            .iter_mut()
            .filter(|label| !plots[**label as usize].is_kept)
            .for_each(|label| *label = OUTSIDE);
        self.zones =
            plots.iter().map(|&Plot { region, polygon, .. }| Zone { region, polygon }).collect();
        (self.topology.labels, self.repairs.stray_seeds) = (labels, strays);
    }

    fn roles(&self, owners: u32) -> impl Iterator<Item = Role> {
        self.owners.iter(owners).map(|owner| self.role(owner))
    }

    /// The zone of each cell, and the number of zones.
    fn divide(&self) -> (Vec<u32>, usize) {
        let topology = &self.topology;
        let parts =
            self.owners.summaries(false, |owner, rest| rest || self.role(owner).is_barrier());
        let is_barrier: Vec<bool> = topology.constraints.iter().map(|c| parts(c.label)).collect();
        let (mut labels, mut count) = (vec![OUTSIDE; topology.len()], OUTER);
        let mut reached = Vec::with_capacity(32);
        let ghost = topology.cell_ids().rev().find(|&cell| topology.is_ghost(cell));
        for start in ghost.into_iter().chain(topology.cell_ids()) {
            if labels[start] == OUTSIDE {
                topology
                    .flood(start, &mut labels, (OUTSIDE, count), &mut reached, |id| is_barrier[id]);
                count += 1;
            }
        }
        (labels, count as usize)
    }

    fn borders(&self, labels: &[u32], count: usize) -> Borders {
        let held = self.topology.constraints.iter().filter(|c| c.label != NO_OWNERS);
        let ways = held.flat_map(|constraint| {
            let [left, right] = constraint.sides.map(|side| labels[side.cell()]);
            [(left, right, constraint.label), (right, left, constraint.label)]
        });
        let ways = ways.filter(|(from, to, _)| from != to);
        let mut starts = vec![0; count + 1];
        ways.clone().for_each(|(from, ..)| starts[from as usize] += 1);
        (1..=count).for_each(|zone| starts[zone] += starts[zone - 1]);
        let mut all = vec![(0, 0); starts[count]];
        for (from, to, owners) in ways.rev() {
            starts[from as usize] -= 1;
            all[starts[from as usize]] = (to, owners);
        }
        Borders { starts, all }
    }

    fn mark_outside(&self, borders: &Borders, plots: &mut [Plot]) {
        plots[OUTER as usize].enclosed = false;
        let bounds = |owner, rest| rest || self.role(owner) == Role::Boundary;
        let (bounds, mut reached) = (self.owners.summaries(false, bounds), vec![OUTER]);
        while let Some(zone) = reached.pop() {
            for &(beyond, owners) in borders.of(zone) {
                let enclosed = &mut plots[beyond as usize].enclosed;
                if *enclosed && !bounds(owners) {
                    *enclosed = false;
                    reached.push(beyond);
                }
            }
        }
    }

    /// Tours the zones depth first, entering or leaving each ring whose side it steps over.
    fn mark_polygons(&self, borders: &Borders, plots: &mut [Plot]) {
        let mut position = Position::outside(&self.constraints);
        let mut seen = vec![false; plots.len()];
        seen[OUTER as usize] = true;
        let mut path = vec![(borders.of(OUTER).iter(), NO_OWNERS)];
        while let Some((ways, entry)) = path.last_mut() {
            let Some(&(zone, owners)) = ways.find(|(zone, _)| !seen[*zone as usize]) else {
                position.step_over(self.roles(*entry));
                path.pop();
                continue;
            };
            position.step_over(self.roles(owners));
            seen[zone as usize] = true;
            plots[zone as usize].polygon = position.polygons.first().copied();
            plots[zone as usize].in_polygon_hole = position.outlines > 0;
            path.push((borders.of(zone).iter(), owners));
        }
    }

    /// The zone of each seed. One on a barrier could be on either side, and rounding may yet bend the
    /// barrier past it. So it is moved clear, and a later survey finds it in the same zone.
    fn zones_at(&self, seeds: &mut [Point], labels: &[u32]) -> Vec<usize> {
        if seeds.is_empty() {
            return Vec::new();
        }
        let (mut zones, mut cell) = (vec![0; seeds.len()], CellId(0));
        for seed in spatial_order(seeds) {
            cell = self.locate(cell, seeds[seed]).cell();
            zones[seed] = labels[cell] as usize;
            seeds[seed] = self.clear_of_barriers(cell, seeds[seed]).unwrap_or(seeds[seed]);
        }
        zones
    }

    /// For a `seed` within rounding of a barrier or a corner of its `cell`, a point a little further in.
    fn clear_of_barriers(&self, cell: CellId, seed: Point) -> Option<Point> {
        let corners = (!self.topology.is_ghost(cell)).then(|| self.cell_points(cell))?;
        let is_near = |side: FaceId| {
            let owners = self
                .topology
                .constraint_on(side)
                .into_iter()
                .flat_map(|(id, _)| self.owners_of(id));
            let mut barriers = owners.filter(|&owner| self.role(owner).is_barrier());
            barriers.any(|owner| passes_near(self.whole(owner), seed, 4.0))
        };
        (corners.contains(&seed) || cell.faces::<3>().into_iter().any(is_near)).then_some(())?;
        let scale = Scale::of(&corners);
        let inward = scale.vector(seed, centroid(corners));
        let share =
            16.0 * rounding_unit(&corners) * scale.factor / inward[0].abs().max(inward[1].abs());
        let moved = scale.moved(seed, inward.map(|x| x * share.min(1.0)));
        matches!(self.locate(cell, moved), Spot::Cell(holder) if holder == cell).then_some(moved)
    }
}

/// The rings and polygons that hold a zone.
struct Position<'a> {
    constraints: &'a Constraints,
    in_ring: Vec<bool>,
    /// For each polygon, its holes that hold the zone, plus one outside its outline.
    exclusions: Vec<i32>,
    /// The polygons without exclusions.
    polygons: BTreeSet<u32>,
    outlines: i32,
}

impl<'a> Position<'a> {
    fn outside(constraints: &'a Constraints) -> Self {
        let in_ring = vec![false; constraints.rings.len()];
        let exclusions = vec![1; constraints.features.len()];
        Self { constraints, in_ring, exclusions, polygons: BTreeSet::new(), outlines: 0 }
    }

    fn step_over(&mut self, roles: impl Iterator<Item = Role>) {
        for role in roles {
            let Role::Side(number) = role else { continue };
            let ring = self.constraints.rings[number as usize];
            self.in_ring[number as usize] ^= true;
            let entered = if self.in_ring[number as usize] { 1 } else { -1 };
            let exclusions = &mut self.exclusions[ring.polygon as usize];
            if ring.is_hole {
                *exclusions += entered;
            } else {
                *exclusions -= entered;
                self.outlines += entered;
            }
            if *exclusions == 0 {
                self.polygons.insert(ring.polygon);
            } else {
                self.polygons.remove(&ring.polygon);
            }
        }
    }
}
