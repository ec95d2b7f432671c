//! A triangulation of a box in which every barrier is a chain of edges. It shows how the barriers
//! part the plane, also where the mesh under test has no cells.
//!
//! The mesher proposes it, and nothing is believed: the cells must tile the box, and the edges named
//! for a barrier must lead from one of its ends to the other, within its band.

use std::ops::Range;

use delone::internal::spatial_order;
use delone_control::{CHUNK, Control, Phase, memory, tasks};
use delone_predicates::Sign;
use delone_topology::{CellId, NO_CELL};

use super::barriers::{self, Barrier, Sides};
use super::chains::{Chains, Hold, Line};
use super::defect::{Defect, Failure};
use super::graph::{Graph, Rim, sides};
use super::signs::{Band, Point, side};
use crate::plane::builder::Builder;
use crate::plane::constraints::Constraints;

/// The way across one side of a cell.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// `NO_CELL` on the box.
    pub to: u32,
    /// The range of `Witness::along` that has the barriers here.
    barriers: [u32; 2],
    /// The most that any mesh could have here, since rounding may close a gap.
    pub hold: Hold,
}

impl Step {
    pub fn edges(self) -> Range<usize> {
        self.barriers[0] as usize..self.barriers[1] as usize
    }
}

pub(super) struct Witness {
    pub points: Vec<Point>,
    pub cells: Vec<[u32; 3]>,
    pub steps: Vec<[Step; 3]>,
    /// Each hole's point that is in the box, with a cell that holds it.
    pub holes: Vec<(Point, u32)>,
    /// That of the widest band.
    pub reach: f64,
    pub sides: Sides,
    barriers: Vec<Barrier>,
    /// An edge, lower end first, and a barrier along it; sorted.
    pub along: Vec<[u32; 3]>,
}

impl Witness {
    /// `ring_of` tells which of the `lines` are sides of rings, and not boundaries.
    pub fn new(
        points: &[Point],
        mut lines: Vec<Line>,
        ring_of: impl Fn(&Line) -> Option<u32>,
        holes: &[Point],
        tolerance: f64,
        control: Control,
    ) -> Result<Self, Failure> {
        control.afford(0, 4 * points.len() + 560 * lines.len())?;
        let (mut own, mut numbers) = (vec![[0.0; 2]; 4], memory::zeroed::<u32>(points.len())?);
        for end in lines.iter_mut().flat_map(|line| &mut line.ends) {
            if numbers[*end as usize] == 0 {
                numbers[*end as usize] = own.len() as u32;
                own.push(points[*end as usize]);
            }
            *end = numbers[*end as usize];
        }
        let largest = own.as_flattened().iter().fold(f64::MIN_POSITIVE, |m, x| m.max(x.abs()));
        let far = (2.0 * largest).min(f64::MAX);
        own[..4].copy_from_slice(&[[-far, -far], [far, -far], [far, far], [-far, far]]);
        let reach = Band::new([[largest; 2]; 2], tolerance).reach;
        let holes = holes.iter().copied().filter(|it| it.iter().all(|x| x.abs() <= far));
        let (barriers, sides) = barriers::cut(&own, &lines, &ring_of, control)?;
        lines.iter_mut().filter(|it| ring_of(it).is_some()).for_each(|it| it.hold = Hold::Held);
        let proposed = Self::propose(own, barriers, &mut lines, holes.collect(), control)?;
        let mut witness = Self { reach, sides, ..proposed };

        control.afford(0, 100 * witness.cells.len())?;
        let (points, cells) = (&witness.points, &witness.cells);
        let graph = Graph::new(points.len(), cells).map_err(|_| Defect::UnknownDomain)?;
        let rims = graph.rims(points, cells, control)?;
        if !(witness.tiles_the_box(&rims, far)
            && witness.has_chains(&graph)
            && witness.holds_holes())
        {
            return Err(Defect::UnknownDomain.into());
        }
        witness.steps = witness.list_steps(&graph, &rims, &lines, tolerance, control)?;
        Ok(witness)
    }

    fn propose(
        points: Vec<Point>,
        mut barriers: Vec<Barrier>,
        wholes: &mut [Line],
        holes: Vec<Point>,
        control: Control,
    ) -> Result<Self, Failure> {
        let mut lines = Constraints::new();
        barriers.iter().for_each(|barrier| _ = lines.add_segment(barrier.ends, 0));
        let builder = Builder::new().control(control).max_added_points(usize::MAX);
        let (plan, _) = builder.recover(points.into(), &lines).map_err(|error| {
            error.stop().map_or(Failure::Defect(Defect::UnknownDomain), Failure::Stopped)
        })?;
        let ends = barriers.iter_mut().flat_map(|it| &mut it.ends);
        ends.chain(wholes.iter_mut().flat_map(|it| &mut it.ends))
            .for_each(|end| *end = plan.points.vertex_of(*end).0);
        let (topology, mut along) = (&plan.topology, Vec::new());
        for (id, [a, b]) in plan.edges() {
            for owner in plan.owners_of(id) {
                memory::reserve(&mut along, 1)?;
                along.push([a.0.min(b.0), a.0.max(b.0), owner.0]);
            }
        }
        tasks::sort(&mut along);
        let real: Vec<CellId> = topology.cell_ids().filter(|&it| !topology.is_ghost(it)).collect();
        let mut cell = CellId(0);
        let holes = spatial_order(&holes).map(|hole| {
            cell = plan.locate(cell, holes[hole]).cell();
            (holes[hole], real.partition_point(|&other| other < cell) as u32)
        });
        let (holes, cells) =
            (holes.collect(), real.iter().map(|&it| topology.cells()[it]).collect());
        let (steps, reach, sides) = Default::default();
        Ok(Self { points: plan.points.at, cells, steps, holes, reach, sides, barriers, along })
    }

    pub fn corners(&self, cell: u32) -> [Point; 3] {
        self.cells[cell as usize].map(|corner| self.points[corner as usize])
    }

    /// A cell, and its step out of the box.
    pub fn entry(&self) -> Option<(u32, Step)> {
        let mut steps = (0..).zip(&self.steps).flat_map(|(cell, all)| all.map(|it| (cell, it)));
        steps.find(|it| it.1.to == NO_CELL)
    }

    /// That of an entry of `along`.
    pub fn barrier_of(&self, edge: usize) -> &Barrier {
        &self.barriers[self.along[edge][2] as usize]
    }

    pub fn barriers_at(&self, step: Step) -> impl Iterator<Item = &Barrier> {
        step.edges().map(|edge| self.barrier_of(edge))
    }

    pub fn line(&self, barrier: u32) -> [Point; 2] {
        self.barriers[barrier as usize].ends.map(|end| self.points[end as usize])
    }

    /// Positive cells whose edges pair up cover the box as often as their boundary goes around it.
    fn tiles_the_box(&self, rims: &[Rim], far: f64) -> bool {
        let is_positive = |[a, b, c]: [Point; 3]| side(a, b, c) == Sign::Positive;
        let is_on_box =
            |Rim { points: [a, b], .. }: &Rim| (0..2).any(|k| a[k] == b[k] && a[k].abs() == far);
        (0..self.cells.len() as u32).all(|cell| is_positive(self.corners(cell)))
            && self.points.as_flattened().iter().all(|x| x.abs() <= far)
            && rims.iter().all(is_on_box)
            && rims.iter().filter(|rim| rim.points[0] == [-far; 2]).count() == 1
    }

    /// With a barrier's own ends, the ends of its edges pair up.
    fn has_chains(&self, graph: &Graph) -> bool {
        let own = (0..).zip(&self.barriers).flat_map(|(k, it)| it.ends.map(|end| [k, end]));
        let mut ends: Vec<[u32; 2]> =
            self.along.iter().flat_map(|&[a, b, k]| [[k, a], [k, b]]).chain(own).collect();
        tasks::sort(&mut ends);
        let is_in_band =
            |[k, end]: [u32; 2]| Band::new(self.line(k), 0.0).holds(self.points[end as usize]);
        self.along.iter().all(|&[a, b, _]| graph.find(a, b).or(graph.find(b, a)).is_some())
            && ends.as_chunks().0.iter().all(|&[one, other]| one == other && is_in_band(one))
    }

    fn holds_holes(&self) -> bool {
        self.holes.iter().all(|&(point, cell)| {
            let [a, b, c] = self.corners(cell);
            [[a, b], [b, c], [c, a]].iter().all(|&[a, b]| side(a, b, point) != Sign::Negative)
        })
    }

    fn list_steps(
        &self,
        graph: &Graph,
        rims: &[Rim],
        lines: &[Line],
        tolerance: f64,
        control: Control,
    ) -> Result<Vec<[Step; 3]>, Failure> {
        let mut chains = Chains::new(&self.points, graph, rims, false);
        chains.follow_all(lines, tolerance, control)?;
        let near = chains.holds;
        let (mut ranges, mut start) = (vec![[0; 2]; graph.arcs.len()], 0);
        for same in self.along.chunk_by(|a, b| a[..2] == b[..2]) {
            let ([a, b, _], end) = (same[0], start + same.len() as u32);
            graph
                .find(a, b)
                .into_iter()
                .chain(graph.find(b, a))
                .for_each(|arc| ranges[arc] = [start, end]);
            start = end;
        }
        let step = |[a, b]: [u32; 2]| {
            let (arc, back) = (graph.find(a, b).unwrap_or(0), graph.find(b, a));
            let to = back.map_or(NO_CELL, |back| graph.arcs[back].cell);
            let step = Step { to, barriers: ranges[arc], hold: Hold::Free };
            let holds = self.barriers_at(step).map(|it| it.hold);
            Step { hold: holds.fold(near[arc].max(near[back.unwrap_or(arc)]), Hold::max), ..step }
        };
        let all = (self.cells.len(), CHUNK);
        Ok(control.tabulate(Phase::Checking, all, |cell| sides(self.cells[cell]).map(step))?)
    }
}
