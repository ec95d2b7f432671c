//! Test 7: shortest paths on the boundary of a robot's free space, at one angle of the robot.
//!
//! That boundary is the Minkowski sum of the obstacle and the reflected robot, both convex here. Straight
//! lines from the start are followed across the faces, which are unfolded into a plane one by one. Each
//! face takes a square root, so a predicate m faces away has m of them.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::rc::Rc;

use delone_constructions::{Error, Real, Sign};
use delone_exact::vector::{determinant, dot};

use crate::degeneracy::solids::convolution::Convolution;
use crate::degeneracy::solids::polyhedron::{Polyhedron, Wings};
use crate::degeneracy::solids::space::{Id, Space};

/// Where a vertex lands in an unfolding. The start is at the origin.
struct Image {
    vertex: Id,
    at: [Real; 2],
    squared_distance: Real,
}

/// The lines from the start that cross the same edges, up to the last of them.
struct Window {
    /// From left to right, as the lines meet them.
    edge: [Rc<Image>; 2],
    limits: [Rc<Image>; 2],
    before: Option<usize>,
}

pub struct Path {
    start: Id,
    crossed: Vec<[Rc<Image>; 2]>,
    end: Rc<Image>,
}

/// A convex surface.
pub struct Boundary<'s, 'c> {
    space: &'s Space<'c>,
    wings: Wings,
    /// For an edge, how far along it and to its left the third corner is, in its lengths.
    apexes: BTreeMap<[Id; 2], [Real; 2]>,
}

impl<'s, 'c> Boundary<'s, 'c> {
    fn new(space: &'s Space<'c>, faces: &[[Id; 3]]) -> Self {
        Self { space, wings: Wings::new(faces), apexes: BTreeMap::new() }
    }

    pub fn of_sum(space: &'s mut Space<'c>, [a, b]: &[Polyhedron; 2]) -> Result<Self, Error> {
        let facets = Convolution::new(space, a, b)?.facets(&a.faces)?;
        let faces =
            facets.iter().flat_map(|it| it[1..].windows(2).map(|far| [it[0], far[0], far[1]]));
        Ok(Self::new(space, &faces.collect::<Vec<_>>()))
    }

    /// The vertices that reach least and furthest along an axis.
    pub fn extremes(&self, axis: usize) -> [Id; 2] {
        let mut vertices = self.wings.vertices();
        let reach = |id| self.space.point(id).coordinates()[axis].bounds().unwrap_or_default()[0];
        vertices.sort_by(|&a, &b| reach(a).total_cmp(&reach(b)));
        [vertices[0], vertices[vertices.len() - 1]]
    }

    /// `None` only after a wrong sign.
    pub fn shortest(&mut self, [start, end]: [Id; 2]) -> Result<Option<Path>, Error> {
        let context = self.space.context;
        let (mut windows, mut best) = (Vec::new(), None::<(Rc<Image>, Option<usize>)>);
        for neighbor in self.wings.neighbors(start).collect::<Vec<_>>() {
            let edge = self.space.vector(start, neighbor);
            let length = context.sqrt(&dot(&edge, &edge))?;
            let right = image(neighbor, [length, Real::from(0)]);
            if neighbor == end {
                return Ok(Some(Path { start, crossed: Vec::new(), end: right }));
            }
            let left = self.unfold(&image(start, [0, 0].map(Real::from)), &right)?;
            let edge = [left, right];
            windows.push(Window { limits: edge.clone(), edge, before: None });
        }
        for index in 0.. {
            let Some(Window { edge, limits, .. }) = windows.get(index) else { break };
            let ([p, q], [left, right]) = (edge.clone(), limits.clone());
            if let Some((found, _)) = &best
                && self.is_beyond([&p, &q], &found.squared_distance)?
            {
                continue;
            }
            let apex = self.unfold(&p, &q)?;
            let is_right_of = |a: &Image, b: &Image| -> Result<bool, Error> {
                Ok(context.sign(&determinant([&a.at, &b.at]))? == Sign::Positive)
            };
            let goes = [is_right_of(&apex, &left)?, is_right_of(&right, &apex)?];
            let is_seen = goes == [true; 2];
            if is_seen && apex.vertex == end {
                let rival = best.as_ref().map(|it| &it.0.squared_distance);
                let order =
                    rival.map(|it| context.compare(&apex.squared_distance, it)).transpose()?;
                if order.is_none_or(|order| order.is_lt()) {
                    best = Some((apex.clone(), Some(index)));
                }
            }
            let inner = |limit: &Rc<Image>| if is_seen { &apex } else { limit }.clone();
            let children = [
                ([p, apex.clone()], [left.clone(), inner(&right)]),
                ([apex.clone(), q], [inner(&left), right]),
            ];
            for ((edge, limits), _) in children.into_iter().zip(goes).filter(|it| it.1) {
                windows.push(Window { edge, limits, before: Some(index) });
            }
            // Far more windows than it takes to cover the surface: a wrong sign has lost the end.
            if best.is_none() && windows.len() > self.apexes.len().pow(2) {
                break;
            }
        }
        Ok(best.map(|(end, last)| {
            let chain = std::iter::successors(last, |&it| windows[it].before);
            let mut crossed: Vec<_> = chain.map(|it| windows[it].edge.clone()).collect();
            crossed.reverse();
            Path { start, crossed, end }
        }))
    }

    /// The third corner of the face to the left of an edge.
    fn unfold(&mut self, p: &Image, q: &Image) -> Result<Rc<Image>, Error> {
        let edge = [p.vertex, q.vertex];
        let apex = self.wings.left(edge);
        if !self.apexes.contains_key(&edge) {
            let [side, slant] = [q.vertex, apex].map(|it| self.space.vector(p.vertex, it));
            let length = dot(&side, &side);
            let along = dot(&side, &slant) / &length;
            let aside =
                self.space.context.sqrt(&(dot(&slant, &slant) / length - &along * &along))?;
            self.apexes.insert(edge, [along, aside]);
        }
        let ([along, aside], [x, y]) = (&self.apexes[&edge], step(p, q));
        Ok(image(apex, [&p.at[0] + along * &x - aside * &y, &p.at[1] + along * y + aside * x]))
    }

    /// Whether all of an edge is at least as far from the start as the root of `squared`.
    fn is_beyond(&self, [p, q]: [&Image; 2], squared: &Real) -> Result<bool, Error> {
        let (context, side) = (self.space.context, step(p, q));
        for end in [p, q] {
            if context.compare(&end.squared_distance, squared)?.is_lt() {
                return Ok(false);
            }
        }
        let [from, to] = [p, q].map(|end| context.sign(&dot(&end.at, &side)));
        let area = determinant([&p.at, &q.at]);
        Ok(from? * to? != Sign::Negative
            || context.compare(&(&area * &area), &(squared * dot(&side, &side)))?.is_ge())
    }

    /// Whether a path, folded back onto the surface, stays on its edges and has its length. That is an
    /// identity in twice as many roots as it has faces.
    pub fn carries(&self, path: &Path) -> Result<bool, Error> {
        let (context, at) = (self.space.context, |id| self.space.point(id).coordinates());
        let (mut corners, mut is_on_edges) = (vec![at(path.start).clone()], true);
        for [p, q] in &path.crossed {
            let [from, to] = [p, q].map(|it| determinant([&it.at, &path.end.at]));
            is_on_edges &= context.sign(&from)? * context.sign(&to)? == Sign::Negative;
            let (share, side) = (&from / (&from - to), self.space.vector(p.vertex, q.vertex));
            corners.push(from_fn(|axis| &at(p.vertex)[axis] + &share * &side[axis]));
        }
        corners.push(at(path.end.vertex).clone());
        let mut length = Real::from(0);
        for pair in corners.windows(2) {
            let leg: [Real; 3] = from_fn(|axis| &pair[1][axis] - &pair[0][axis]);
            length = length + context.sqrt(&dot(&leg, &leg))?;
        }
        Ok(is_on_edges && context.compare(&(&length * &length), path.squared_length())?.is_eq())
    }
}

impl Path {
    pub fn squared_length(&self) -> &Real {
        &self.end.squared_distance
    }

    /// The two ends of each edge that it crosses.
    pub fn route(&self) -> Vec<usize> {
        self.crossed.iter().flatten().map(|it| it.vertex as usize).collect()
    }
}

fn image(vertex: Id, at: [Real; 2]) -> Rc<Image> {
    Rc::new(Image { vertex, squared_distance: dot(&at, &at), at })
}

fn step(from: &Image, to: &Image) -> [Real; 2] {
    from_fn(|axis| &to.at[axis] - &from.at[axis])
}

#[cfg(test)]
mod tests {
    use delone_constructions::Context;

    use super::*;
    use crate::degeneracy::solids::space::Recipe;

    /// Of the three ways over two sides of an a × b × c box, the shortest is √((a + b)² + c²).
    #[test]
    fn between_far_corners_of_a_box() {
        let corner = |k: u32| [(k & 1) * 7, (k >> 1 & 1) * 3, (k >> 2) * 13].map(f64::from);
        let corners: Vec<_> = (0..8).map(corner).collect();
        let (context, recipes) = (Context::exact(), corners.iter().map(|&it| Recipe::Given(it)));
        let space = Space::with(&context, &recipes.collect::<Vec<_>>()).unwrap();
        let mut boundary = Boundary::new(&space, delone::tetrahedralize(&corners).unwrap().hull());
        for start in 0..8 {
            let path = boundary.shortest([start, 7 - start]).unwrap().unwrap();
            assert_eq!(context.round(path.squared_length()), Ok(269.0));
            assert!(boundary.carries(&path).unwrap());
        }
    }
}
