//! The polyhedra that the workloads start from, and how their faces join.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use delone_predicates::extent::{cross, dot};
use delone_workloads::Random;

use crate::Error;

pub struct Polyhedron {
    pub points: Vec<[f64; 3]>,
    /// Counter-clockwise from outside.
    pub faces: Vec<[u32; 3]>,
}

impl Polyhedron {
    /// A tilted ring of about `faces` triangles. Most of it is bumpy, as a scan is. The rest is as
    /// turned on a lathe, so its points are coplanar and cospherical but for rounding: the near misses.
    pub fn ring(faces: usize, random: &mut Random) -> Self {
        // With fewer sides, or higher bumps, it may cross itself.
        let across = (faces / 4).isqrt().max(6);
        let around = 2 * across;
        let (axis, aside) = (random.direction(), random.direction());
        let first = cross(axis, aside);
        let first = first.map(|x| x / dot(first, first).sqrt());
        let frame = [first, cross(axis, first), axis];
        let point = |index: usize| {
            let (i, j) = (index / across, index % across);
            let roughness = if i < 3.max(around / 10) { 0.0 } else { 1.0 };
            let [u, v, bump] = random.in_unit_box().map(|x| roughness * (x - 0.5));
            let (sin_u, cos_u) = libm::sincos(TAU * (i as f64 + 0.5 * u) / around as f64);
            let (sin_v, cos_v) = libm::sincos(TAU * (j as f64 + 0.5 * v) / across as f64);
            let tube = 0.4 * (1.0 + bump * (4.0 / across as f64).min(0.25));
            let reach = 1.0 + tube * cos_v;
            let local = [reach * cos_u, reach * sin_u, tube * sin_v];
            [0, 1, 2].map(|k| dot(local, frame.map(|row| row[k])))
        };
        let quad = |index: usize| {
            let (i, j) = (index / across, index % across);
            let [a, b, c, d] = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)]
                .map(|(i, j)| (i % around * across + j % across) as u32);
            [[a, b, c], [a, c, d]]
        };
        let all = 0..around * across;
        Self { points: all.clone().map(point).collect(), faces: all.flat_map(quad).collect() }
    }

    /// The hull of random points on a sphere, which has that many `faces` if the number is even.
    pub fn ball(faces: usize, radius: f64, random: &mut Random) -> Result<Self, Error> {
        let points: Vec<[f64; 3]> =
            (0..faces / 2 + 2).map(|_| random.direction().map(|x| radius * x)).collect();
        Ok(Self { faces: delone::tetrahedralize(&points)?.hull().to_vec(), points })
    }

    pub fn corners(&self, face: [u32; 3]) -> [[f64; 3]; 3] {
        face.map(|corner| self.points[corner as usize])
    }
}

/// A closed surface of triangles: for each directed edge, the third corner of the face on its left.
pub struct Wings(BTreeMap<[u32; 2], u32>);

impl Wings {
    pub fn new(faces: &[[u32; 3]]) -> Self {
        let sides = |&[a, b, c]: &[u32; 3]| [([a, b], c), ([b, c], a), ([c, a], b)];
        Self(faces.iter().flat_map(sides).collect())
    }

    pub fn left(&self, edge: [u32; 2]) -> u32 {
        self.0[&edge]
    }

    /// The ends of an edge, then the corners to its left and right.
    pub fn hinge(&self, [p, q]: [u32; 2]) -> [u32; 4] {
        [p, q, self.left([p, q]), self.left([q, p])]
    }

    /// Each edge once.
    pub fn hinges(&self) -> impl Iterator<Item = [u32; 4]> {
        self.0.keys().filter(|[p, q]| p < q).map(|&edge| self.hinge(edge))
    }

    /// Each face once.
    pub fn faces(&self) -> impl Iterator<Item = [u32; 3]> {
        self.0.iter().map(|(&[p, q], &r)| [p, q, r]).filter(|[p, q, r]| p < q && p < r)
    }

    pub fn vertices(&self) -> Vec<u32> {
        let mut vertices: Vec<_> = self.0.keys().map(|edge| edge[0]).collect();
        vertices.dedup();
        vertices
    }

    pub fn neighbors(&self, vertex: u32) -> impl Iterator<Item = u32> {
        self.0.range([vertex, 0]..=[vertex, u32::MAX]).map(|(edge, _)| edge[1])
    }
}

pub fn minus(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|axis| a[axis] - b[axis])
}
