//! A triangulation of a box in which every barrier is a chain of edges. It shows how the barriers
//! part the plane, also where the mesh under test has no cells.
//!
//! The mesher proposes it, and nothing is believed: the cells must tile the box, and the edges named
//! for a barrier must lead from one of its ends to the other, within its band.

use delone::internal::spatial_order;
use delone_control::{CHUNK, Control, Phase, memory, tasks};
use delone_exact::{Meeting, segments_meet};
use delone_predicates::Sign;
use delone_topology::{CellId, NO_CELL};

use super::chains::{Chains, Hold, Line};
use super::defect::{Defect, Failure};
use super::graph::{Graph, Rim, sides};
use super::signs::{Band, Point, side};
use crate::plane::builder::Builder;
use crate::plane::constraints::Constraints;

/// A boundary, or a side of a ring.
#[derive(Clone, Copy)]
pub(super) struct Barrier {
    pub segment: usize,
    pub ends: [u32; 2],
    pub ring: Option<u32>,
}

impl Barrier {
    /// Holes end at either kind, and the outside only at a boundary.
    fn hold(&self) -> Hold {
        if self.ring.is_some() { Hold::Held } else { Hold::Bounding }
    }
}

/// The way across one side of a cell.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// `NO_CELL` on the box.
    pub to: u32,
    /// The range of `Witness::along` that has the barriers here.
    barriers: [u32; 2],
    /// Rounding may open a joint or close a gap, so another mesh could have anything from the first
    /// to the second here.
    pub holds: [Hold; 2],
}

pub(super) struct Witness {
    pub points: Vec<Point>,
    pub cells: Vec<[u32; 3]>,
    pub steps: Vec<[Step; 3]>,
    /// Each hole's point that is in the box, with a cell that holds it.
    pub holes: Vec<(Point, u32)>,
    /// That of the widest band.
    pub reach: f64,
    barriers: Vec<Barrier>,
    /// An edge, lower end first, and a barrier along it; sorted.
    along: Vec<[u32; 3]>,
}

impl Witness {
    pub fn new(
        points: &[Point],
        mut barriers: Vec<Barrier>,
        holes: &[Point],
        tolerance: f64,
        control: Control,
    ) -> Result<Self, Failure> {
        control.afford(0, 4 * points.len() + 480 * barriers.len())?;
        let (mut own, mut numbers) = (vec![[0.0; 2]; 4], memory::zeroed::<u32>(points.len())?);
        for end in barriers.iter_mut().flat_map(|barrier| &mut barrier.ends) {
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
        let mut witness = Self::propose(own, barriers, holes.collect(), reach, control)?;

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
        witness.steps = witness.list_steps(&graph, &rims, tolerance, control)?;
        Ok(witness)
    }

    fn propose(
        points: Vec<Point>,
        mut barriers: Vec<Barrier>,
        holes: Vec<Point>,
        reach: f64,
        control: Control,
    ) -> Result<Self, Failure> {
        let mut lines = Constraints::new();
        barriers.iter().for_each(|barrier| _ = lines.add_segment(barrier.ends, 0));
        let builder = Builder::new().control(control).max_added_points(usize::MAX);
        let (plan, _) = builder.recover(points.into(), &lines).map_err(|error| {
            error.stop().map_or(Failure::Defect(Defect::UnknownDomain), Failure::Stopped)
        })?;
        barriers
            .iter_mut()
            .for_each(|it| it.ends = it.ends.map(|end| plan.points.vertex_of(end).0));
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
        Ok(Self { points: plan.points.at, cells, steps: Vec::new(), holes, reach, barriers, along })
    }

    pub fn corners(&self, cell: u32) -> [Point; 3] {
        self.cells[cell as usize].map(|corner| self.points[corner as usize])
    }

    pub fn barriers_at(
        &self,
        Step { barriers: [from, to], .. }: Step,
    ) -> impl Iterator<Item = &Barrier> {
        self.along[from as usize..to as usize].iter().map(|it| &self.barriers[it[2] as usize])
    }

    fn line(&self, barrier: u32) -> [Point; 2] {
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

    /// The vertices at which barriers may meet only because rounding has bent one of them.
    fn doubtful_joints(&self) -> Vec<bool> {
        let (mut first, mut is_doubtful) =
            (vec![None; self.points.len()], vec![false; self.points.len()]);
        for (end, barrier) in
            self.along.iter().flat_map(|&[a, b, k]| [(a as usize, k), (b as usize, k)])
        {
            let lines = [*first[end].get_or_insert(barrier), barrier].map(|it| self.line(it));
            let is_shared =
                lines[0] == lines[1] || lines.iter().all(|it| it.contains(&self.points[end]));
            is_doubtful[end] |= !is_shared && segments_meet(lines[0], lines[1]) == Meeting::Apart;
        }
        is_doubtful
    }

    fn list_steps(
        &self,
        graph: &Graph,
        rims: &[Rim],
        tolerance: f64,
        control: Control,
    ) -> Result<Vec<[Step; 3]>, Failure> {
        let line = |it: &Barrier| Line { segment: it.segment, ends: it.ends, hold: it.hold() };
        let mut chains = Chains::new(&self.points, graph, rims, false);
        chains.follow_all(
            &self.barriers.iter().map(line).collect::<Vec<_>>(),
            tolerance,
            control,
        )?;
        let (near, is_doubtful) = (chains.holds, self.doubtful_joints());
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
            let step = Step { to, barriers: ranges[arc], holds: [Hold::Free; 2] };
            let named = self.barriers_at(step).map(Barrier::hold).max().unwrap_or(Hold::Free);
            let least =
                if is_doubtful[a as usize] || is_doubtful[b as usize] { Hold::Free } else { named };
            Step { holds: [least, named.max(near[arc]).max(near[back.unwrap_or(arc)])], ..step }
        };
        let all = (self.cells.len(), CHUNK);
        Ok(control.tabulate(Phase::Checking, all, |cell| sides(self.cells[cell]).map(step))?)
    }
}
