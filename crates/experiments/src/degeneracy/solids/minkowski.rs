//! Test 3: the boundary of the Minkowski sum of a polyhedron and a convex one, exactly.
//!
//! It is what remains of their convolution outside the sum of each face with the convex polyhedron. Those
//! sums are convex, so each cut leaves convex polygons, whose new corners are crossings of older ones.

use delone_constructions::{Error, Sign};

use super::convolution::{Convolution, Facet};
use super::membership;
use super::polyhedron::Polyhedron;
use super::space::{Id, Recipe, Space};

/// A corner of a convex polygon, and two points of the side that starts there.
type Corner = (Id, [Id; 2]);
type Polygon = Vec<Corner>;

/// The lowest and the highest coordinates.
type Bounds = [[f64; 2]; 3];

pub struct Minkowski {
    pub solid: Polyhedron,
    pub convex: Polyhedron,
}

impl Minkowski {
    /// Convex polygons that tile the boundary, counter-clockwise from outside.
    pub fn boundary(&self, space: &mut Space) -> Result<Vec<Facet>, Error> {
        let mut convolution = Convolution::new(space, &self.solid, &self.convex)?;
        let mut covers = Vec::new();
        for &[a, b, c] in &self.solid.faces {
            let facets = convolution.facets(&[[a, b, c], [c, b, a]])?;
            let planes: Vec<_> = facets.iter().map(|it| [it[0], it[1], it[2]]).collect();
            covers.push((bounds(convolution.space, facets.concat()), planes));
        }
        let mut boundary = Vec::new();
        for facet in convolution.facets(&self.solid.faces)? {
            let ends = facet.iter().cycle().skip(1);
            let whole: Polygon = facet.iter().zip(ends).map(|(&p, &q)| (p, [p, q])).collect();
            let (own, mut left) = (bounds(space, facet), vec![whole]);
            for (_, planes) in covers.iter().filter(|it| overlap(it.0, own)) {
                for polygon in std::mem::take(&mut left) {
                    left.extend(outside(space, &polygon, planes)?.unwrap_or_else(|| vec![polygon]));
                }
            }
            boundary.extend(left.iter().map(|it| it.iter().map(|corner| corner.0).collect()));
        }
        Ok(boundary)
    }

    /// Whether a boundary encloses just those of some random points that the definition puts in the sum.
    pub fn is_bounded_by(&self, space: &Space, boundary: &[Facet]) -> Result<bool, Error> {
        let rounded = |facet: &Facet| -> Result<Vec<_>, Error> {
            facet.iter().map(|&it| space.context.round_point(space.point(it))).collect()
        };
        let polygons = boundary.iter().map(rounded).collect::<Result<Vec<_>, _>>()?;
        Ok(membership::agrees(&self.solid, &self.convex, &polygons))
    }
}

fn bounds(space: &Space, points: Vec<Id>) -> Bounds {
    [0, 1, 2].map(|axis| {
        let ranges = points.iter().map(|&it| space.point(it).coordinates()[axis].bounds());
        let ranges = ranges.map(|range| range.unwrap_or([f64::MIN, f64::MAX]));
        ranges.fold([f64::MAX, f64::MIN], |all, it| [all[0].min(it[0]), all[1].max(it[1])])
    })
}

fn overlap(a: Bounds, b: Bounds) -> bool {
    a.iter().zip(b).all(|(a, b)| a[0] <= b[1] && b[0] <= a[1])
}

/// The parts of a polygon outside the open convex region behind some planes; `None` if that is all of it.
fn outside(
    space: &mut Space,
    polygon: &Polygon,
    planes: &[[Id; 3]],
) -> Result<Option<Vec<Polygon>>, Error> {
    // Most polygons are clear of one plane, and need no new point to show it.
    'planes: for &plane in planes {
        for corner in polygon {
            if space.side(plane, corner.0)? == Sign::Positive {
                continue 'planes;
            }
        }
        return Ok(None);
    }
    let (mut rest, mut parts) = (polygon.clone(), Vec::new());
    for &plane in planes {
        let sides = rest.iter().map(|it| space.side(plane, it.0)).collect::<Result<Vec<_>, _>>()?;
        if !sides.contains(&Sign::Positive) {
            return Ok(None);
        } else if sides.contains(&Sign::Negative) {
            let [before, behind] = split(space, &rest, plane, &sides)?;
            parts.push(before);
            rest = behind;
        }
    }
    Ok(Some(parts))
}

/// The parts before and behind a plane, of a polygon that has corners on both `sides`.
fn split(
    space: &mut Space,
    polygon: &Polygon,
    plane: [Id; 3],
    sides: &[Sign],
) -> Result<[Polygon; 2], Error> {
    let mut ring = Vec::new();
    for (index, &corner @ (_, line)) in polygon.iter().enumerate() {
        ring.push((corner, sides[index]));
        if sides[index] * sides[(index + 1) % sides.len()] == Sign::Negative {
            ring.push(((space.add(Recipe::Crossing(line, plane))?, line), Sign::Zero));
        }
    }
    Ok([Sign::Negative, Sign::Positive].map(|side| {
        let kept: Vec<_> = ring.iter().filter(|it| it.1 != -side).collect();
        let pairs = kept.iter().zip(kept.iter().cycle().skip(1));
        let corner = |(&&((point, line), here), &&((next, _), there))| {
            (point, if [here, there] == [Sign::Zero; 2] { [point, next] } else { line })
        };
        pairs.map(corner).collect()
    }))
}

#[cfg(test)]
mod tests {
    use delone_constructions::Context;
    use delone_workloads::Random;

    use super::*;

    #[test]
    fn the_sum_passes_its_check_and_neither_less_nor_more_does() {
        let (context, random) = (Context::modular(1), &mut Random::new(1));
        let convex = Polyhedron::ball(12, 0.4, random).unwrap();
        let sum = Minkowski { solid: Polyhedron::ring(100, random), convex };
        let space = &mut Space::new(&context);
        let boundary = sum.boundary(space).unwrap();
        assert!(sum.is_bounded_by(space, &boundary).unwrap());
        assert!(!sum.is_bounded_by(space, &boundary[1..]).unwrap());
        let mut convolution = Convolution::new(space, &sum.solid, &sum.convex).unwrap();
        let uncut = convolution.facets(&sum.solid.faces).unwrap();
        assert!(!sum.is_bounded_by(space, &uncut).unwrap());
    }
}
