//! Greedy insertion. Every point that is no vertex is listed in a triangle that holds it.
//!
//! While triangles are large, an even sample of the points stands for all. Each insertion then
//! costs about the same, and not in proportion to the points.

use delone::NO_CELL;
use delone_control::{Control, Stop};
use delone_exact::{Barycentric, Fraction, blend, power_of_two};
use delone_topology::{CellId, Found, Plain, Topology, VertexId};

use super::queue::Queue;
use super::star;
use crate::surface::Point;

pub(super) const END: u32 = u32::MAX;

/// A sample gives way to one of four times the points once it has fewer than this for each vertex.
pub(super) const POINTS_PER_VERTEX: usize = 12;

/// The heights over a triangle.
#[derive(Clone, Copy, Default)]
pub(super) struct Plane {
    origin: Point,
    height: f64,
    /// Not a number where the triangle is too thin for doubles to give it.
    slope: Point,
}

#[derive(Clone, Copy)]
pub(super) struct Facet {
    plane: Plane,
    pub first: u32,
    worst: u32,
    pub error: f64,
}

pub(super) struct Greedy<'a> {
    pub mesh: Topology<3>,
    pub points: &'a [Point],
    heights: &'a [f64],
    /// The next point in the same triangle.
    pub next: Vec<u32>,
    pub facets: Vec<Facet>,
    pub queue: Queue,
    pub control: Control<'a>,
    /// The vertices that were inserted, in order.
    pub inserted: Vec<VertexId>,
    star: Vec<CellId>,
    loose: Vec<u32>,
}

impl<'a> Greedy<'a> {
    pub fn new(
        mesh: Topology<3>,
        (points, heights): (&'a [Point], &'a [f64]),
        tolerance: f64,
        control: Control<'a>,
    ) -> Self {
        let largest = heights.iter().fold(0.0, |most, height| height.abs().max(most));
        let mut greedy = Self {
            mesh,
            points,
            heights,
            next: vec![END; points.len()],
            facets: Vec::new(),
            queue: Queue::new(tolerance, largest),
            control,
            inserted: Vec::new(),
            star: Vec::new(),
            loose: Vec::new(),
        };
        greedy.facets = greedy.mesh.cell_ids().map(|cell| greedy.empty(cell)).collect();
        greedy
    }

    /// The mesh, and the greatest error.
    pub fn finish(self) -> (Topology<3>, f64) {
        (self.mesh, self.facets.iter().fold(0.0, |most, facet| facet.error.max(most)))
    }

    /// The points before `fixed` are vertices already.
    pub fn insert_all(&mut self, fixed: usize) -> Result<(), Stop> {
        let count = self.points.len() - fixed;
        let mut stride = 1 << ((count / 1024).max(1).ilog2() & !1);
        let mut cell = CellId(0);
        for round in 0.. {
            for step in (0..count.div_ceil(stride)).filter(|step| round == 0 || step % 4 != 0) {
                if step % 4096 == 1 {
                    self.control.check()?;
                }
                cell = self.settle((fixed + step * stride) as u32, cell);
            }
            self.queue.clear();
            self.mesh.cell_ids().for_each(|cell| self.enqueue(cell));
            let most = if stride == 1 { usize::MAX } else { count / stride / POINTS_PER_VERTEX };
            while self.inserted.len() < most
                && let Some((cell, point)) =
                    self.queue.pop(|it| (self.facets[it].worst, self.facets[it].error))
            {
                star::make_room(
                    &mut self.mesh,
                    &mut self.facets,
                    self.inserted.len(),
                    self.control,
                )?;
                self.insert(cell, VertexId(point));
            }
            if stride == 1 {
                break;
            }
            stride /= 4;
        }
        Ok(())
    }

    fn enqueue(&mut self, cell: CellId) {
        let Facet { worst, error, .. } = self.facets[cell];
        self.queue.push(cell, (worst, error));
    }

    fn insert(&mut self, cell: CellId, vertex: VertexId) {
        let mut star = std::mem::take(&mut self.star);
        star::insert(&mut self.mesh, self.points, (cell, vertex), &mut star);
        self.inserted.push(vertex);
        self.facets.resize(self.mesh.len(), Facet { first: END, ..self.facets[0] });
        self.refill(&star, &star, |point| point != vertex.0);
        star.iter().for_each(|&cell| self.enqueue(cell));
        self.star = star;
    }

    /// Lists those points of the `old` cells that `stay` in the `new` ones, which cover them.
    pub fn refill(&mut self, old: &[CellId], new: &[CellId], stay: impl Fn(u32) -> bool) {
        let mut loose = std::mem::take(&mut self.loose);
        for &cell in old {
            loose.extend(self.listed(cell).filter(|&point| stay(point)));
            (self.facets[cell].first, self.facets[cell].error) = (END, 0.0);
        }
        new.iter().for_each(|&cell| self.facets[cell] = self.empty(cell));
        let mut cell = new[0];
        for point in loose.drain(..) {
            cell = self.settle(point, cell);
            // On the rim a point may go to the cell beyond, whose error is the same but for rounding.
            if self.facets[cell].worst == point && !new.contains(&cell) {
                self.enqueue(cell);
            }
        }
        self.loose = loose;
    }

    pub fn listed(&self, cell: CellId) -> impl Iterator<Item = u32> {
        let some = |point: u32| (point != END).then_some(point);
        std::iter::successors(some(self.facets[cell].first), move |&point| {
            some(self.next[point as usize])
        })
    }

    /// Lists `point` in a cell that holds it, which is found from `near`.
    #[inline]
    pub fn settle(&mut self, point: u32, near: CellId) -> CellId {
        let found = self.mesh.walk(Plain(self.points), near, self.points[point as usize]);
        let cell =
            if self.mesh.labels[found.cell] == NO_CELL { self.inside(found) } else { found.cell };
        let error = self.error(&self.facets[cell].plane, || self.mesh.corners(cell), point);
        let facet = &mut self.facets[cell];
        self.next[point as usize] = std::mem::replace(&mut facet.first, point);
        if error > facet.error {
            (facet.worst, facet.error) = (point, error);
        }
        cell
    }

    /// For a point on the boundary that was found from outside.
    #[cold]
    fn inside(&self, found: Found) -> CellId {
        let corner = (0..3).find(|&corner| !found.rests_on(corner));
        corner.and_then(|corner| self.mesh.neighbor(found.cell.face(corner))).unwrap_or(found.cell)
    }

    fn empty(&self, cell: CellId) -> Facet {
        Facet { plane: self.plane(self.mesh.corners(cell)), first: END, worst: END, error: 0.0 }
    }

    #[inline]
    pub fn plane(&self, corners: [VertexId; 3]) -> Plane {
        let ([a, b, c], [height, second, third]) =
            (corners.map(|it| self.points[it]), corners.map(|it| self.heights[it]));
        let ([u, v], [p, q]) =
            ([b, c].map(|it| [it[0] - a[0], it[1] - a[1]]), [second - height, third - height]);
        let (area, size) =
            (u[0] * v[1] - u[1] * v[0], [u, v].as_flattened().iter().map(|x| x * x).sum::<f64>());
        let is_sound = area > size * power_of_two(-12)
            && (power_of_two(-400)..power_of_two(400)).contains(&size);
        let scale = if is_sound { 1.0 / area } else { f64::NAN };
        Plane {
            origin: a,
            height,
            slope: [(p * v[1] - q * u[1]) * scale, (q * u[0] - p * v[0]) * scale],
        }
    }

    #[inline]
    pub fn error(&self, plane: &Plane, corners: impl Fn() -> [VertexId; 3], point: u32) -> f64 {
        let (at, height) = (self.points[point as usize], self.heights[point as usize]);
        let Plane { origin, slope, .. } = plane;
        let rise = slope[0] * (at[0] - origin[0]) + slope[1] * (at[1] - origin[1]);
        let error = (height - plane.height - rise).abs();
        if error.is_finite() { error } else { self.careful_error(corners(), point) }
    }

    #[cold]
    fn careful_error(&self, corners: [VertexId; 3], point: u32) -> f64 {
        let shares =
            Barycentric(corners.map(|it| self.points[it]), self.points[point as usize]).quotients();
        let ground = blend(corners.map(|it| self.heights[it]).into_iter().zip(shares));
        (self.heights[point as usize] - ground).abs()
    }
}
