//! Sharing out the cells of any points, where boxes cannot: after Clarkson and Shor's sampling.
//!
//! A cell belongs to the sample point that is nearest to its center. The cell's corners, and any point in
//! its ball, are no further from there. So they reach into that sample point's Voronoi cell, which they
//! do only if they touch the ball of a cell around it in the sample's triangulation. A sector is some
//! sample points with all points that do, and its triangulation has just the true cells among its own.

use std::cmp::Ordering;

use delone::{Builder, NO_CELL, Triangulation};
use delone_control::{Control, Phase, Stop, tasks};
use delone_predicates::Sign;
use delone_topology::{CellId, FaceId, Geometry, IdSet, Plain, Topology, outward_face};
use rustc_hash::FxHashMap;

use crate::ball::{Ball, Weighted};
use crate::mesh::{triangulate, weighted};
use crate::{Error, Sites, Tiling};

/// A sample of some points, in groups.
pub struct Sectors<const D: usize, const N: usize> {
    mesh: Triangulation<D, N>,
    topology: Topology<N>,
    /// Boxes of a few sample points, and a corner of a cell at one of them. Cells would be poor
    /// landmarks, since those along a dense line are long.
    boxes: Tiling<D>,
    landmarks: Vec<FaceId>,
    /// The sector of each sample point, and their number.
    sectors: Vec<u32>,
    count: usize,
    /// The neighbors of each sample point.
    around: Vec<Vec<u32>>,
    /// For each face of the hull, those that it borders.
    beside: FxHashMap<FaceId, Vec<FaceId>>,
}

/// One of them.
pub type Sector<'a, const D: usize, const N: usize> = (&'a Sectors<D, N>, usize);

impl<const D: usize, const N: usize> Sectors<D, N> {
    /// At most `count`, or none if the `sample` has no cell.
    pub fn new(sample: &Sites<D>, count: usize, control: Control) -> Result<Option<Self>, Error> {
        let builder = Builder::new().control(control);
        let mut cells_at = vec![0; sample.len()];
        let all: Triangulation<D, N> = triangulate(sample, builder)?;
        all.cells().as_flattened().iter().for_each(|&corner| cells_at[corner as usize] += 1);
        // The hub of a wheel would get every point.
        let is_usual = |&row: &usize| cells_at[row] <= (all.cells().len() / 8).max(32 * D);
        let sample = &sample.pick((0..sample.len()).filter(is_usual))?;
        let mesh = if sample.len() == cells_at.len() { all } else { triangulate(sample, builder)? };
        if mesh.cells().is_empty() {
            return Ok(None);
        }
        let mut tiling = Tiling::default();
        // A sample point draws others in step with its cells, so some of all corners stand for the load.
        let corners = mesh.cells().as_flattened().iter().step_by(if D == 2 { 2 } else { 9 });
        let leaves = tiling.split(0, &sample.pick(corners.map(|&it| it as usize))?, count);
        let sectors = tiling.places((0, &leaves), sample, control)?;
        let (mut around, mut beside) = (vec![Vec::new(); sample.len()], FxHashMap::default());
        let mut open = FxHashMap::default();
        for ((cell, corners), neighbors) in (0..).zip(mesh.cells()).zip(mesh.neighbors()) {
            for (corner, &vertex) in corners.iter().enumerate() {
                let face: [u32; D] = outward_face(corners, corner);
                let known: &mut Vec<u32> = &mut around[vertex as usize];
                known.extend(Vec::from_iter(face.into_iter().filter(|it| !known.contains(it))));
                for left_out in (0..D).filter(|_| neighbors[corner] == NO_CELL) {
                    let mut edge = face;
                    edge[left_out] = u32::MAX;
                    edge.sort_unstable();
                    let own = CellId(cell).face(corner);
                    if let Some(other) = open.insert(edge, own) {
                        for (from, to) in [(own, other), (other, own)] {
                            beside.entry(from).or_insert_with(Vec::new).push(to);
                        }
                    }
                }
            }
        }
        let topology = Topology::new(mesh.cells().to_vec(), mesh.neighbors().to_vec());
        let (mut boxes, count) = (Tiling::default(), leaves.len());
        boxes.split(0, sample, sample.len() / 4);
        let homes = sample.column(control, |site| boxes.leaf_around(site.position()))?;
        let mut landmarks = vec![CellId(0).face(0); boxes.len()];
        for (cell, corners) in (0..).zip(mesh.cells()) {
            for (corner, &vertex) in corners.iter().enumerate() {
                landmarks[homes[vertex as usize]] = CellId(cell).face(corner);
            }
        }
        Ok(Some(Self { mesh, topology, boxes, landmarks, sectors, count, around, beside }))
    }

    /// The points of each sector. Most are in one, and those between sectors in several.
    pub fn deal(&self, sites: &Sites<D>, control: Control) -> Result<Vec<Sites<D>>, Stop> {
        let deals = control.map(Phase::Preparing, tasks::ranges(sites.len(), 128), |rows| {
            let (mut deals, mut found, mut seen) = (Vec::new(), Vec::new(), IdSet::default());
            for row in rows {
                let site = sites.at(row);
                self.touched((site.position(), site.weight()), &mut seen, |vertex| {
                    let sector = self.sectors[vertex as usize];
                    found.extend((!found.contains(&sector)).then_some(sector));
                });
                deals.extend(found.drain(..).map(|sector| (sector, row)));
            }
            Ok::<_, Stop>(deals)
        })?;
        sites.deal(self.count, deals.iter().flatten().copied())
    }

    /// Visits the corners of the cells whose closed balls hold `point`, and of the hull's faces that it
    /// is beyond.
    fn touched(&self, point: Weighted<D>, seen: &mut IdSet<u32>, mut visit: impl FnMut(u32)) {
        let (points, cells) = (self.mesh.points(), self.mesh.cells());
        let found = self.topology.walk(Plain(points), self.landmark(point.0).cell(), point.0);
        let (mut faces, mut pending) = (Vec::from_iter(found.exit_face()), vec![found.cell.0]);
        seen.clear();
        while let Some(face) = faces.pop() {
            let corners = &cells[face.cell()];
            let side = || {
                Plain(points).side(&corners.map(|it| points[it as usize]), face.corner(), point.0)
            };
            if seen.insert(face.0) && side() == Sign::Negative {
                outward_face::<_, D, N>(corners, face.corner()).into_iter().for_each(&mut visit);
                pending.push(face.cell().0);
                faces.extend(&self.beside[&face]);
            }
        }
        let geometry = delone_topology::Weighted(points, self.mesh.weights());
        seen.clear();
        while let Some(cell) = pending.pop() {
            if cell != NO_CELL && seen.insert(cell) {
                let corners = cells[cell as usize];
                if geometry.in_sphere(&corners.map(|it| weighted(&self.mesh, it)), point)
                    != Sign::Negative
                {
                    corners.into_iter().for_each(&mut visit);
                    pending.extend(self.mesh.neighbors()[cell as usize]);
                }
            }
        }
    }

    /// A sample point to start a search from.
    pub(crate) fn near(&self, point: [f64; D]) -> u32 {
        let landmark = self.landmark(point);
        self.mesh.cells()[landmark.cell()][landmark.corner()]
    }

    fn landmark(&self, point: [f64; D]) -> FaceId {
        self.landmarks[self.boxes.leaf_around(point)]
    }

    /// The sector of the cell with this `ball`, or of its `face` on the hull, whose center is infinitely
    /// far out. The search goes on from `nearest`, and for a face from the cell's place too, and moves `nearest`.
    pub(crate) fn owner(
        &self,
        (ball, face): (&Ball<D, N>, Option<[[f64; D]; D]>),
        nearest: &mut u32,
    ) -> usize {
        // Ties go as in the triangulation, in which a descent therefore cannot get stuck.
        let is_nearer = |a: Weighted<D>, b: Weighted<D>| {
            let outward = face.map_or(Ordering::Equal, |face| ball.compare_beyond(face, a.0, b.0));
            let order = outward.then_with(|| ball.compare(a, b));
            order.is_lt() || (order.is_eq() && a.0 < b.0)
        };
        let at = |vertex: u32| weighted(&self.mesh, vertex);
        let step = |from: u32| {
            self.around[from as usize].iter().copied().find(|&it| is_nearer(at(it), at(from)))
        };
        // Either way may be long: the first along a straight side, the second on a bent one.
        let mut other = face.map(|corners| self.near(corners[0]));
        while let Some(next) = step(*nearest) {
            *nearest = other.as_mut().map_or(next, |other| std::mem::replace(other, next));
        }
        self.sectors[*nearest as usize] as usize
    }
}
