//! Voronoi cells, which fill the sphere.

use std::f64::consts::PI;

use delone_control::{CHUNK, Control, Phase, Stop, default_float_mode, memory};
use delone_predicates::Sign;
use delone_topology::Sets;

use crate::globe::Globe;
use crate::outline::outlines;
use crate::place::{middle, side};
use crate::vector::{Arc, Vector, add, area, cross, degrees, dot, unit};

/// A cell for each point of a [`Globe`], on the unit sphere.
#[derive(Clone, Debug)]
pub struct Diagram<'a> {
    globe: &'a Globe,
    vertices: Vec<Vector>,
    /// Where the sides of each cell start, and then where the last ends.
    starts: Vec<usize>,
    corners: Vec<u32>,
    across: Vec<u32>,
}

/// What is nearest to one point. It is empty for a duplicate.
#[derive(Clone, Copy, Debug)]
pub struct Cell<'a> {
    diagram: &'a Diagram<'a>,
    point: usize,
}

impl Globe {
    /// The Voronoi diagram. Places on one circle give it one vertex, exactly.
    pub fn voronoi(&self, control: Control) -> Result<Diagram<'_>, Stop> {
        default_float_mode!(self.voronoi(control));
        control.afford(0, 200 * self.places.len())?;
        let (size, place) = ((self.faces.len(), CHUNK), |point: u32| &self.places[point as usize]);
        let middles =
            control.tabulate(Phase::Tracing, size, |it| middle(self.faces[it].map(place)))?;
        let twins = control.tabulate(Phase::Tracing, size, |face| {
            let [a, b, c] = self.faces[face];
            self.across[face].map(|other| {
                let apex =
                    self.faces[other as usize].into_iter().find(|it| ![a, b, c].contains(it));
                (other as usize) < face
                    && dot(middles[face], middles[other as usize]) > 0.0
                    && apex.is_some_and(|d| side([a, b, c, d].map(place)) == Sign::Zero)
            })
        })?;
        let (mut circles, mut vertices) = (Sets::new(self.faces.len()), Vec::new());
        for (face, twins) in twins.iter().enumerate() {
            (0..3)
                .filter(|&k| twins[k])
                .for_each(|k| _ = circles.join(face as u32, self.across[face][k]));
        }
        let mut numbers: Vec<u32> = memory::with_room(self.faces.len())?;
        for (face, &at) in (0..).zip(&middles) {
            let first = circles.find(face);
            numbers.push(if first == face {
                vertices.len() as u32
            } else {
                numbers[first as usize]
            });
            vertices.extend((first == face).then_some(at));
        }
        if let [a, b] = self.vertices[..] {
            // Two places share a whole great circle, which is given two corners.
            let pole = place(a).toward(place(b));
            let corner = unit(cross(
                pole,
                if pole[2].abs() < 0.5 { [0.0, 0.0, 1.0] } else { [1.0, 0.0, 0.0] },
            ));
            vertices = vec![corner, corner.map(|x| -x)];
        }
        let (mut starts, mut corners, mut across) = (vec![0], Vec::new(), Vec::new());
        for point in 0..self.places.len() as u32 {
            control.check()?;
            let ring = self.ring(point).map(|(face, other)| (numbers[face as usize], other));
            let sides =
                ring.clone().zip(ring.cycle().skip(1)).filter(|(here, next)| here.0 != next.0);
            let halves =
                (0..2).filter(|_| self.vertices.len() == 2 && self.vertices.contains(&point));
            let halves = halves.map(|corner| (corner, self.vertices[0] ^ self.vertices[1] ^ point));
            for (corner, other) in sides.map(|it| it.0).chain(halves) {
                corners.push(corner);
                across.push(other);
            }
            starts.push(corners.len());
        }
        Ok(Diagram { globe: self, vertices, starts, corners, across })
    }
}

impl Diagram<'_> {
    /// The vertices of all cells, as unit vectors.
    pub fn vertices(&self) -> &[[f64; 3]] {
        &self.vertices
    }

    /// The cell of `point`.
    ///
    /// # Panics
    ///
    /// If there is no such point.
    pub fn cell(&self, point: u32) -> Cell<'_> {
        assert!((point as usize) < self.globe.places.len(), "there is no point {point}");
        Cell { diagram: self, point: point as usize }
    }

    /// The cell of each point, in their order.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell<'_>> {
        (0..self.globe.places.len()).map(|point| Cell { diagram: self, point })
    }
}

impl<'a> Cell<'a> {
    /// Its [vertices](Diagram::vertices), counter-clockwise from outside. That of a lone place has none.
    pub fn polygon(self) -> &'a [u32] {
        &self.diagram.corners[self.diagram.starts[self.point]..self.diagram.starts[self.point + 1]]
    }

    /// The point beyond each side. Side i runs from vertex i to the next.
    pub fn across(self) -> &'a [u32] {
        &self.diagram.across[self.diagram.starts[self.point]..self.diagram.starts[self.point + 1]]
    }

    /// The length of each side, in radians.
    pub fn lengths(self) -> Vec<f64> {
        default_float_mode!(self.lengths());
        self.arcs().map(|arc| arc.angle()).collect()
    }

    /// The area, to within about 1e-16 times the perimeter.
    pub fn area(self) -> f64 {
        default_float_mode!(self.area());
        if self.is_whole() {
            4.0 * PI
        } else {
            self.fan().map(area).fold(0.0, |a, b| a + b).max(0.0)
        }
    }

    /// The longitude and the latitude above its centre of mass, unless it is empty or the whole sphere.
    pub fn centroid(self) -> Option<[f64; 2]> {
        default_float_mode!(self.centroid());
        let site = self.polygon().first().map(|_| self.site())?;
        // The first sum is exact, but cancels in a small cell, which is nearly flat.
        let moment = match self.arcs().map(|arc| arc.angle()).sum::<f64>() > 1e-3 {
            true => self.arcs().fold([0.0; 3], |sum, arc| add(sum, arc.angle(), arc.pole)),
            false => self
                .fan()
                .fold([0.0; 3], |sum, it| it.iter().fold(sum, |sum, &at| add(sum, area(it), at))),
        };
        Some(degrees(if dot(moment, site) > 0.0 { moment } else { site }))
    }

    /// The cell on a map, as GeoJSON wants it: simple counter-clockwise rings of longitude and latitude,
    /// cut at the antimeridian and closed around the poles. Sides follow great circles in steps of at most
    /// half a degree. A cell that is too small for doubles, or within a centimetre of a pole, has none.
    pub fn outlines(self) -> Vec<Vec<[f64; 2]>> {
        default_float_mode!(self.outlines());
        match self.is_whole() {
            true => vec![vec![[-180.0, -90.0], [180.0, -90.0], [180.0, 90.0], [-180.0, 90.0]]],
            false => outlines(self.arcs(), &[]),
        }
    }

    fn is_whole(self) -> bool {
        self.diagram.globe.vertices == [self.point as u32]
    }

    fn site(self) -> Vector {
        self.diagram.globe.places[self.point].high
    }

    fn arcs(self) -> impl Iterator<Item = Arc> {
        let (Diagram { globe, vertices, .. }, polygon) = (self.diagram, self.polygon());
        self.across().iter().enumerate().map(move |(k, &other)| Arc {
            from: vertices[polygon[k] as usize],
            to: vertices[polygon[(k + 1) % polygon.len()] as usize],
            pole: globe.places[other as usize].toward(&globe.places[self.point]),
        })
    }

    /// Triangles that fill it, around a hub that is far from opposite any corner, as the site may not be.
    fn fan(self) -> impl Iterator<Item = [Vector; 3]> {
        let pull =
            |sum, arc: Arc| add(sum, arc.angle() + 1e-30, add(arc.middle(), 0.125, self.site()));
        let hub = unit(self.arcs().fold([0.0; 3], pull));
        self.arcs().flat_map(|arc| arc.halves()).map(move |arc| [hub, arc.from, arc.to])
    }
}
