//! The facets that can bound the Minkowski sum of a polyhedron and a convex one.
//!
//! Each is the sum of two features that are locally outermost in one direction: a face and a vertex, or
//! two edges. If both polyhedra are convex, these are the boundary. No edge of one may be parallel to a
//! face of the other.

use std::collections::BTreeMap;

use delone_constructions::{Error, Sign};

use super::polyhedron::{Polyhedron, Wings};
use super::space::{Id, Recipe, Space};

/// A triangle or a parallelogram, counter-clockwise from outside.
pub type Facet = Vec<Id>;

pub struct Convolution<'s, 'c> {
    pub space: &'s mut Space<'c>,
    /// The points of each polyhedron, and the sums of them that have been made.
    given: [Vec<Id>; 2],
    sums: BTreeMap<[u32; 2], Id>,
    convex: Wings,
}

impl<'s, 'c> Convolution<'s, 'c> {
    pub fn new(
        space: &'s mut Space<'c>,
        solid: &Polyhedron,
        convex: &Polyhedron,
    ) -> Result<Self, Error> {
        let mut add = |it: &Polyhedron| -> Result<_, Error> {
            it.points.iter().map(|&at| space.add(Recipe::Given(at))).collect()
        };
        let given = [add(solid)?, add(convex)?];
        Ok(Self { space, given, sums: BTreeMap::new(), convex: Wings::new(&convex.faces) })
    }

    /// The facets for a closed surface over the solid's points.
    pub fn facets(&mut self, faces: &[[u32; 3]]) -> Result<Vec<Facet>, Error> {
        let (wings, mut facets) = (Wings::new(faces), Vec::new());
        let corners = self.convex.vertices();
        for &face in faces {
            let mut best = corners[0];
            for &rival in &corners[1..] {
                if self.side(face.map(|it| [it, best]), [face[0], rival])? == Sign::Negative {
                    best = rival;
                }
            }
            facets.push(self.sums(face.map(|it| [it, best]))?.to_vec());
        }
        let convex_faces: Vec<_> = self.convex.faces().collect();
        for vertex in wings.vertices() {
            for &face in &convex_faces {
                if self.is_peak(&wings, vertex, face)? {
                    facets.push(self.sums(face.map(|it| [vertex, it]))?.to_vec());
                }
            }
        }
        let convex_hinges: Vec<_> = self.convex.hinges().collect();
        for hinge in wings.hinges() {
            if !self.is_reflex(hinge)? {
                for &other in &convex_hinges {
                    facets.extend(self.parallelogram(hinge, other)?);
                }
            }
        }
        Ok(facets)
    }

    /// Whether the solid around a vertex is all behind the plane of a face of the convex polyhedron.
    fn is_peak(&mut self, wings: &Wings, vertex: u32, face: [u32; 3]) -> Result<bool, Error> {
        let plane = face.map(|it| [vertex, it]);
        for neighbor in wings.neighbors(vertex) {
            if self.side(plane, [neighbor, face[0]])? != Sign::Positive {
                return Ok(false);
            }
        }
        // So is the surface around a pit. The edge that a turning plane meets first tells them apart.
        let mut neighbors = wings.neighbors(vertex);
        let mut first = neighbors.next().expect("a vertex has neighbors");
        for rival in neighbors {
            if self.side([plane[0], plane[1], [first, face[0]]], [rival, face[0]])?
                == Sign::Negative
            {
                first = rival;
            }
        }
        Ok(!self.is_reflex(wings.hinge([vertex, first]))?)
    }

    /// The sum of two edges, if the four faces at them are on one side of it.
    fn parallelogram(
        &mut self,
        [p, q, r, s]: [u32; 4],
        [u, v, x, y]: [u32; 4],
    ) -> Result<Option<Facet>, Error> {
        let plane = [[p, u], [q, u], [q, v]];
        let side = self.side(plane, [p, x])?;
        for wing in [[p, y], [r, u], [s, u]] {
            if self.side(plane, wing)? * side != Sign::Positive {
                return Ok(None);
            }
        }
        let mut facet = self.sums([[p, u], [q, u], [q, v], [p, v]])?;
        if side == Sign::Negative {
            facet.reverse();
        }
        Ok(Some(facet.to_vec()))
    }

    fn is_reflex(&self, hinge: [u32; 4]) -> Result<bool, Error> {
        let [p, q, left, right] = hinge.map(|it| self.given[0][it as usize]);
        Ok(self.space.side([p, q, left], right)? == Sign::Negative)
    }

    fn side(&mut self, [a, b, c]: [[u32; 2]; 3], point: [u32; 2]) -> Result<Sign, Error> {
        let [plane @ .., point] = self.sums([a, b, c, point])?;
        self.space.side(plane, point)
    }

    fn sums<const N: usize>(&mut self, pairs: [[u32; 2]; N]) -> Result<[Id; N], Error> {
        let mut ids = [0; N];
        for (id, pair) in ids.iter_mut().zip(pairs) {
            *id = match self.sums.get(&pair) {
                Some(&known) => known,
                None => {
                    let terms = [0, 1].map(|k| self.given[k][pair[k] as usize]);
                    let sum = self.space.add(Recipe::Sum(terms))?;
                    *self.sums.entry(pair).or_insert(sum)
                }
            };
        }
        Ok(ids)
    }
}
