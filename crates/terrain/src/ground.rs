//! The surface before any lake is level: how far it reaches, and how low it is along a shore.

use delone::{Shape, Triangulation2};
use delone_control::Control;
use delone_meshing::{Constraints, Mesh};
use delone_predicates::{Sign, orient2d};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Error;
use crate::area::{Area, builder};
use crate::boxes::Bounds;
use crate::surface::{Point, Surface, side};

/// A point within so many units of rounding of a shore is on it. At its own height it would make a
/// cliff too narrow for doubles to hold its contours apart.
pub(crate) const SHORE_WIDTH: f64 = 4096.0;

pub(crate) struct Ground {
    /// With the triangles of just its hull's corners. None if the points are on one line.
    mesh: Option<(Mesh, Triangulation2)>,
    heights: Vec<f64>,
}

impl Ground {
    pub fn new(
        points: &[Point],
        heights: &[f64],
        choose: fn(f64, f64) -> f64,
        control: Control,
    ) -> Result<Self, Error> {
        control.afford(0, 24 * points.len())?;
        let known = points.iter().zip(heights).filter(|pair| pair.1.is_finite());
        let (points, mut heights): (Vec<Point>, Vec<f64>) =
            known.map(|(&point, &height)| (point, height)).unzip();
        let mesh = match builder(control).triangulate(points, &Constraints::new()) {
            Err(delone_meshing::Error::Collinear) => return Ok(Self { mesh: None, heights }),
            mesh => mesh?,
        };
        for [point, first] in mesh.duplicates().iter().map(|pair| pair.map(|it| it as usize)) {
            heights[first] = choose(heights[first], heights[point]);
        }
        let sides = Surface::trusting(mesh.points(), mesh.cells(), mesh.neighbors())
            .control(control)
            .open_sides()?;
        let ends = sides.iter().map(|&(cell, corner)| side(mesh.cells()[cell as usize], corner));
        let next: FxHashMap<u32, u32> = ends.clone().map(|[from, to]| (from, to)).collect();
        let turns =
            ends.map(|[from, at]| [from, at, next[&at]].map(|it| mesh.points()[it as usize]));
        let corners = turns.filter(|&[a, b, c]| orient2d(a, b, c) != Sign::Zero).map(|it| it[1]);
        let hull =
            delone::triangulate(Vec::from_iter(corners)).expect("a hull has few, finite corners");
        Ok(Self { mesh: Some((mesh, hull)), heights })
    }

    /// What the hull holds of a polygon. Triangles to a shore beyond it would be land that nobody saw.
    pub fn parts_of(
        &self,
        rings: &[Vec<Point>],
        control: Control,
    ) -> Result<Vec<Vec<Vec<Point>>>, Error> {
        let Some((_, hull)) = &self.mesh else { return Ok(vec![rings.to_vec()]) };
        let [own, all] =
            [&rings.concat(), hull.points()].map(|it| Bounds::around(it.iter().copied()));
        if !own.meets(all) {
            return Ok(Vec::new());
        } else if rings.iter().flatten().all(|&corner| hull.find_cell(corner).is_some()) {
            return Ok(vec![rings.to_vec()]);
        }
        let cut =
            Surface::of(hull).control(control).cut(Area::new().keep(rings.iter().cloned()))?;
        let points = [hull.points(), cut.added_points()].concat();
        let parts = Shape::trusting(&points, cut.cells(), cut.neighbors(), control)?
            .polygons_with(control)?;
        // The hull's diagonals are no part of the ground, and must leave no corner on a shore.
        let (rim, corners) = (
            FxHashSet::from_iter(hull.hull()),
            FxHashSet::from_iter(rings.iter().flatten().map(bits)),
        );
        let is_corner = |point: &&u32| match (**point as usize).checked_sub(hull.points().len()) {
            None => true,
            Some(added) => {
                let [(a, _), (b, _), _] = cut.blends()[added];
                rim.contains(&[a, b])
                    || rim.contains(&[b, a])
                    || corners.contains(&bits(&cut.added_points()[added]))
            }
        };
        let place = |ring: &Vec<u32>| {
            Vec::from_iter(ring.iter().filter(is_corner).map(|&it| points[it as usize]))
        };
        let parts = parts.iter().map(|rings| Vec::from_iter(rings.iter().map(place)));
        // A lake that only touches the hull may overlap it by rounding.
        Ok(parts.filter(|rings| width(&rings[0]) > SHORE_WIDTH * all.rounding()).collect())
    }

    /// The least height along the `rings`; NaN if they miss the ground. It is at a corner, or where a
    /// side crosses an edge.
    pub fn lowest(
        &self,
        rings: impl Iterator<Item = Vec<Point>>,
        control: Control,
    ) -> Result<f64, Error> {
        let (Some((mesh, _)), mut lowest) = (&self.mesh, f64::NAN) else { return Ok(f64::NAN) };
        for ring in rings {
            let sides = ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to]);
            let at_corners = mesh.interpolate_linear_with(&self.heights, &ring, f64::NAN, control);
            let at_corners =
                at_corners.map_err(|it| it.stop().expect("each point has a height"))?;
            let between = mesh.lowest_bend(&self.heights, sides, control)?;
            lowest = at_corners.into_iter().fold(lowest.min(between), f64::min);
        }
        Ok(lowest)
    }
}

fn bits(point: &Point) -> [u64; 2] {
    point.map(|x| (x + 0.0).to_bits())
}

/// About that of a thin ring: twice its area over its length.
fn width(ring: &[Point]) -> f64 {
    let spokes = ring.iter().map(|it| [it[0] - ring[0][0], it[1] - ring[0][1]]);
    let sides = spokes.clone().zip(spokes.cycle().skip(1));
    let area: f64 = sides.clone().map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum();
    area / sides.map(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1])).sum::<f64>()
}
