//! Which cells are in the domain, and in which region and polygon.
//!
//! Boundaries and the sides of polygons part the cells into faces, and everything is decided face by
//! face, from the walls alone: rounding has bent the segments, so their coordinates are no guide.

use std::collections::BTreeSet;

use crate::constraints::{Role, Segment};
use crate::geometry::Point;
use crate::recover::Owners;
use crate::topology::{NONE, Topology, cell_of, edges};
use crate::{Constraints, Domain, Repairs};

/// The face of the ghosts.
const OUTER: u32 = 0;

#[derive(Clone, Copy, Default)]
pub(crate) struct Face {
    pub region: Option<u32>,
    pub polygon: Option<u32>,
    /// Boundaries part it from the outer face.
    enclosed: bool,
    in_polygon_hole: bool,
    seeded_hole: bool,
}

pub(crate) struct Survey<'a> {
    pub topology: &'a Topology,
    pub constraints: &'a Constraints,
    pub segments: &'a [Segment],
    pub owners: &'a Owners,
}

/// The faces that each face borders on, with the owners of a wall between them.
type Borders = Vec<Vec<(u32, u32)>>;

impl Survey<'_> {
    /// The faces, and the face of each cell, which is `NONE` outside the domain.
    pub fn faces(&self, repairs: &mut Repairs) -> (Vec<Face>, Vec<u32>) {
        let constraints = self.constraints;
        let (mut labels, count) = self.label();
        let mut faces = vec![Face { enclosed: true, ..Face::default() }; count];
        let borders = self.borders(&labels, count);
        self.mark_outside(&borders, &mut faces);
        self.mark_polygons(&borders, &mut faces);
        let is_inside = |face: &Face| face.enclosed || face.polygon.is_some();
        for face in self.faces_at(&constraints.holes, &labels) {
            repairs.stray_seeds += usize::from(!is_inside(&faces[face]));
            faces[face].seeded_hole = true;
        }
        let is_kept = |face: &Face| {
            let is_hole = face.seeded_hole || (face.in_polygon_hole && face.polygon.is_none());
            is_inside(face) && (!is_hole || constraints.domain == Domain::ConvexHull)
        };
        let seeds: Vec<Point> = constraints.regions.iter().map(|region| region.point).collect();
        for (region, face) in self.faces_at(&seeds, &labels).into_iter().enumerate() {
            repairs.stray_seeds += usize::from(!is_kept(&faces[face]));
            faces[face].region = Some(region as u32);
        }
        let kept: Vec<bool> = faces.iter().map(is_kept).collect();
        labels.iter_mut().filter(|label| !kept[**label as usize]).for_each(|label| *label = NONE);
        (faces, labels)
    }

    fn roles(&self, owners: u32) -> impl Iterator<Item = Role> {
        self.owners.iter(owners).map(|segment| self.segments[segment as usize].role)
    }

    fn label(&self) -> (Vec<u32>, usize) {
        let topology = self.topology;
        let parts = |owners| self.roles(owners).any(|role| role != Role::Breakline);
        let is_barrier: Vec<bool> = topology.walls.iter().map(|wall| parts(wall.owners)).collect();
        let mut labels = vec![NONE; topology.corners.len()];
        let (mut count, mut reached) = (OUTER, Vec::new());
        let ghost = (0..topology.cell_count()).rev().find(|&cell| topology.is_ghost(cell));
        for start in ghost.into_iter().chain(0..topology.cell_count()) {
            if labels[start as usize] != NONE {
                continue;
            }
            labels[start as usize] = count;
            reached.push(start);
            while let Some(cell) = reached.pop() {
                for side in edges(cell) {
                    let beyond = cell_of(topology.twin(side));
                    let wall = topology.link(side).wall();
                    if labels[beyond as usize] == NONE
                        && !wall.is_some_and(|(wall, _)| is_barrier[wall as usize])
                    {
                        labels[beyond as usize] = count;
                        reached.push(beyond);
                    }
                }
            }
            count += 1;
        }
        (labels, count as usize)
    }

    fn borders(&self, labels: &[u32], count: usize) -> Borders {
        let mut borders = vec![Vec::new(); count];
        for wall in self.topology.walls.iter().filter(|wall| wall.owners != NONE) {
            let [left, right] = wall.sides.map(|side| labels[cell_of(side) as usize]);
            if left != right {
                borders[left as usize].push((right, wall.owners));
                borders[right as usize].push((left, wall.owners));
            }
        }
        borders
    }

    fn mark_outside(&self, borders: &Borders, faces: &mut [Face]) {
        faces[OUTER as usize].enclosed = false;
        let mut reached = vec![OUTER];
        while let Some(face) = reached.pop() {
            for &(beyond, owners) in &borders[face as usize] {
                let enclosed = &mut faces[beyond as usize].enclosed;
                if *enclosed && self.roles(owners).all(|role| role != Role::Boundary) {
                    *enclosed = false;
                    reached.push(beyond);
                }
            }
        }
    }

    /// Tours the faces depth first, entering or leaving each ring whose side it steps over.
    fn mark_polygons(&self, borders: &Borders, faces: &mut [Face]) {
        let mut position = Position::outside(self.constraints);
        let mut seen = vec![false; faces.len()];
        seen[OUTER as usize] = true;
        let mut path = vec![(borders[OUTER as usize].iter(), NONE)];
        while let Some((ways, entry)) = path.last_mut() {
            let Some(&(face, owners)) = ways.find(|(face, _)| !seen[*face as usize]) else {
                position.step_over(self.roles(*entry));
                path.pop();
                continue;
            };
            position.step_over(self.roles(owners));
            seen[face as usize] = true;
            faces[face as usize].polygon = position.polygons.first().copied();
            faces[face as usize].in_polygon_hole = position.outlines > 0;
            path.push((borders[face as usize].iter(), owners));
        }
    }

    /// The face of each seed. They are visited strip by strip, which keeps the walks short.
    fn faces_at(&self, seeds: &[Point], labels: &[u32]) -> Vec<usize> {
        let mut order: Vec<usize> = (0..seeds.len()).collect();
        order.sort_by(|&a, &b| seeds[a][0].total_cmp(&seeds[b][0]));
        for strip in order.chunks_mut(seeds.len().isqrt().max(1)) {
            strip.sort_by(|&a, &b| seeds[a][1].total_cmp(&seeds[b][1]));
        }
        let (mut faces, mut cell) = (vec![0; seeds.len()], 0);
        for seed in order {
            cell = self.topology.locate(cell, seeds[seed]).1;
            faces[seed] = labels[cell as usize] as usize;
        }
        faces
    }
}

/// The rings and polygons that hold a face.
struct Position<'a> {
    constraints: &'a Constraints,
    in_ring: Vec<bool>,
    /// For each polygon, its holes that hold the face, plus one outside its outline.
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
