//! The triangles, which are the faces of the places' convex hull.

use std::sync::OnceLock;

use delone::{Builder, NO_CELL, PointSet2};
use delone_control::{CHUNK, Control, Phase, default_float_mode, memory, tasks};
use delone_predicates::Sign;
use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::outline::outlines;
use crate::place::{Place, side};
use crate::projection::Projection;
use crate::vector::{Arc, add, area, cross, unit};

/// The Delaunay triangulation of places on a sphere. It depends on the set of places alone.
#[derive(Clone, Debug)]
pub struct Globe {
    pub(crate) places: Vec<Place>,
    /// They close around the hull. Those from `inside` on face its center, and so are none of the sphere's.
    pub(crate) faces: Vec<[u32; 3]>,
    pub(crate) across: Vec<[u32; 3]>,
    pub(crate) inside: usize,
    /// `across`, where that is not all.
    neighbors: Option<Vec<[u32; 3]>>,
    /// For each place, the lowest face at it.
    pub(crate) homes: Vec<u32>,
    pub(crate) vertices: Vec<u32>,
    duplicates: Vec<[u32; 2]>,
    pub(crate) landmarks: OnceLock<Vec<(u64, u32)>>,
}

impl Globe {
    /// Triangulates `points` of longitude and latitude in degrees. There may be any number.
    ///
    /// # Errors
    ///
    /// A point is not on the globe, or `control` ends the work.
    pub fn new(points: &[[f64; 2]], control: Control) -> Result<Self, Error> {
        default_float_mode!(Self::new(points, control));
        if let Some(point) = points.iter().position(|&at| !Place::holds(at)) {
            return Err(Error::NotOnTheGlobe { point, at: points[point] });
        }
        control.afford(0, 240 * points.len())?;
        let size = (points.len(), CHUNK);
        let places = control.tabulate(Phase::Preparing, size, |it| Place::new(points[it]))?;
        let key = |point: u32| places[point as usize].degrees;
        let all = 0..places.len() as u32;
        let pole = all.clone().reduce(|best, it| if key(it) > key(best) { it } else { best });
        let (at_pole, members): (Vec<_>, Vec<_>) =
            all.partition(|&it| Some(key(it)) == pole.map(key));
        let mut duplicates = Vec::from_iter(at_pole.iter().skip(1).map(|&it| [it, at_pole[0]]));
        let (mut faces, mut across) = (Vec::new(), Vec::new());
        if let Some(pole) = pole {
            let set = Projection::new(&places, &members, &places[pole as usize], control)?;
            let mesh = Builder::new().control(control).triangulate_set(&set)?;
            let point = |member: u32| members[member as usize];
            duplicates.extend(mesh.duplicates().iter().map(|pair| pair.map(point)));
            faces.extend(mesh.cells().iter().map(|cell| cell.map(point)));
            faces.extend(mesh.hull().iter().map(|&[a, b]| [point(b), point(a), pole]));
            across.extend(mesh.neighbors());
            if faces.is_empty() && mesh.vertex_count() > 1 {
                let mut line = Vec::from_iter(0..members.len() as u32);
                let order =
                    |&a: &u32, &b: &u32| set.compare(0, a, b).then_with(|| set.compare(1, a, b));
                line.sort_by(order);
                line.dedup_by(|a, b| order(a, b).is_eq());
                faces = both_sides(Vec::from_iter(line.into_iter().map(point).chain([pole])));
            }
        }
        duplicates.sort_unstable();
        link(&faces, &mut across);
        let is_outward = |face: usize| {
            let [a, b, c] = faces[face].map(|it| &places[it as usize]);
            side([a, b, c, &Place::CENTER]) == Sign::Negative
        };
        let is_outward = control.tabulate(Phase::Finishing, (faces.len(), CHUNK), is_outward)?;
        let (inside, mut neighbors) = (is_outward.iter().filter(|&&it| it).count(), None);
        if inside < faces.len() {
            put_first(&is_outward, &mut faces, &mut across);
            let within = |face: u32| if (face as usize) < inside { face } else { NO_CELL };
            neighbors = Some(across[..inside].iter().map(|it| it.map(within)).collect());
        }
        let mut homes = memory::filled(NO_CELL, places.len())?;
        for (face, corners) in faces.iter().enumerate().rev() {
            corners.iter().for_each(|&corner| homes[corner as usize] = face as u32);
        }
        let mut copies = duplicates.iter().map(|pair| pair[0]).peekable();
        let vertices =
            (0..places.len() as u32).filter(|it| copies.next_if_eq(it).is_none()).collect();
        let landmarks = OnceLock::new();
        Ok(Self {
            places,
            faces,
            across,
            inside,
            neighbors,
            homes,
            vertices,
            duplicates,
            landmarks,
        })
    }

    /// The triangles, counter-clockwise from outside. They cover the sphere, unless the places lie in one
    /// hemisphere: then they cover their convex hull. Places on one great circle have none.
    pub fn cells(&self) -> &[[u32; 3]] {
        &self.faces[..self.inside]
    }

    /// For each triangle, that opposite each of its corners, or [`NO_CELL`].
    pub fn neighbors(&self) -> &[[u32; 3]] {
        self.neighbors.as_ref().unwrap_or(&self.across)
    }

    /// `[point, first]` for each point at the place of an earlier one, such as 180° west and east; sorted.
    pub fn duplicates(&self) -> &[[u32; 2]] {
        &self.duplicates
    }

    /// Each point on the unit sphere, with z to the north and x through longitude 0.
    pub fn unit_vectors(&self) -> impl ExactSizeIterator<Item = [f64; 3]> {
        self.places.iter().map(|place| place.high)
    }

    /// The area of all triangles, on the unit sphere.
    pub fn area(&self) -> f64 {
        default_float_mode!(self.area());
        let of = |cell: &[u32; 3]| area(cell.map(|it| self.places[it as usize].high)).abs();
        tasks::map(self.cells().chunks(CHUNK), |cells| cells.iter().map(of).sum::<f64>())
            .iter()
            .sum()
    }

    /// A triangle on a map, as [`Cell::outlines`](crate::Cell::outlines).
    ///
    /// # Panics
    ///
    /// If there is no such triangle.
    pub fn outlines(&self, cell: u32) -> Vec<Vec<[f64; 2]>> {
        default_float_mode!(self.outlines(cell));
        let corners = self.cells()[cell as usize].map(|it| &self.places[it as usize]);
        let arc = |k: usize| {
            let [from, to] = [corners[k], corners[(k + 1) % 3]];
            let pole = unit(cross(add(from.high, 1.0, to.high), from.toward(to)));
            Arc { from: from.high, to: to.high, pole }
        };
        outlines((0..3).map(arc), &corners)
    }

    /// Each face around a vertex, counter-clockwise, with the neighbor at which it ends.
    pub(crate) fn ring(&self, vertex: u32) -> impl Iterator<Item = (u32, u32)> + Clone {
        let first = Some(self.homes[vertex as usize]).filter(|&face| face != NO_CELL);
        let own = move |face: u32| {
            self.faces[face as usize].iter().position(|&it| it == vertex).unwrap_or(0)
        };
        let next = move |&face: &u32| {
            Some(self.across[face as usize][(own(face) + 1) % 3]).filter(|&it| Some(it) != first)
        };
        std::iter::successors(first, next)
            .map(move |face| (face, self.faces[face as usize][(own(face) + 2) % 3]))
    }
}

/// The faces of places around one circle: a fan on each side, from different corners.
fn both_sides(ring: Vec<u32>) -> Vec<[u32; 3]> {
    let at = |k: usize| ring[k % ring.len()];
    (2..ring.len()).flat_map(|k| [[at(0), at(k - 1), at(k)], [at(1), at(k + 1), at(k)]]).collect()
}

/// Fills in the neighbors that are missing.
fn link(faces: &[[u32; 3]], across: &mut Vec<[u32; 3]>) {
    across.resize(faces.len(), [NO_CELL; 3]);
    let mut open = FxHashMap::<_, (usize, usize)>::default();
    for (face, corners) in faces.iter().enumerate() {
        for k in 0..3 {
            let [from, to] = [corners[(k + 1) % 3], corners[(k + 2) % 3]];
            if across[face][k] == NO_CELL {
                match open.remove(&[to, from]) {
                    Some((other, j)) => {
                        (across[face][k], across[other][j]) = (other as u32, face as u32)
                    }
                    None => _ = open.insert([from, to], (face, k)),
                }
            }
        }
    }
}

fn put_first(is_chosen: &[bool], faces: &mut Vec<[u32; 3]>, across: &mut Vec<[u32; 3]>) {
    let with = |wanted: bool| (0..is_chosen.len()).filter(move |&face| is_chosen[face] == wanted);
    let (order, mut numbers) = (with(true).chain(with(false)), vec![0; faces.len()]);
    order.clone().zip(0..).for_each(|(face, number)| numbers[face] = number);
    *faces = order.clone().map(|face| faces[face]).collect();
    *across = order.map(|face| across[face].map(|it| numbers[it as usize])).collect();
}
