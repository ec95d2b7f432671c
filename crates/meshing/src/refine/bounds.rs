//! What refinement is asked for, and the measuring of a cell against it.

use crate::geometry::{Point, Scale, cross, dot};
use crate::{Builder, Constraints, Error};

#[derive(Clone, Copy)]
pub(crate) struct Bounds<'a> {
    /// In degrees.
    pub min_angle: f64,
    pub max_area: f64,
    pub size: Option<&'a (dyn Fn(Point) -> f64 + Sync)>,
}

impl Bounds<'_> {
    pub fn check(&self, constraints: &Constraints) -> Result<(), Error> {
        if !(0.0..=Builder::MAX_MIN_ANGLE).contains(&self.min_angle) {
            return Err(Error::UnreachableAngle { degrees: self.min_angle });
        }
        let invalid = self.areas(constraints).find(|area| area.is_nan() || *area <= 0.0);
        invalid.map_or(Ok(()), |area| Err(Error::InvalidArea { area }))
    }

    pub fn ask_anything(&self, constraints: &Constraints) -> bool {
        self.min_angle > 0.0 || self.size.is_some() || self.areas(constraints).any(f64::is_finite)
    }

    fn areas(&self, constraints: &Constraints) -> impl Iterator<Item = f64> {
        constraints.regions.iter().filter_map(|region| region.max_area).chain([self.max_area])
    }
}

/// The measures of a triangle, scaled.
pub(super) struct Shape {
    /// The squared length of the side opposite each corner.
    pub squares: [f64; 3],
    pub twice_area: f64,
}

impl Shape {
    #[inline]
    pub fn new(scale: Scale, [a, b, c]: [Point; 3]) -> Self {
        let sides = [scale.vector(b, c), scale.vector(c, a), scale.vector(a, b)];
        let [u, v, w] = sides;
        Self { squares: [dot(u, u), dot(v, v), dot(w, w)], twice_area: cross(v, w) }
    }

    #[inline]
    pub fn shortest_square(&self) -> f64 {
        let [a, b, c] = self.squares;
        let least = if a < b { a } else { b };
        if least < c { least } else { c }
    }

    /// The corner opposite the shortest side.
    pub fn sharpest(&self) -> usize {
        let [a, b, c] = self.squares;
        if a <= b && a <= c { 0 } else { 1 + usize::from(c < b) }
    }

    /// Whether an angle's squared sine is below `bound`, and the angle acute.
    #[inline]
    pub fn is_sharper(&self, bound: f64) -> bool {
        let [a, b, c] = self.squares;
        self.twice_area * self.twice_area * self.shortest_square() <= bound * a * b * c
    }
}

/// [`Bounds`], in the form in which cells are compared with them.
pub(super) struct Gauge<'a> {
    pub scale: Scale,
    /// The minimum angle in radians, a little enlarged so that no other rounding finds a cell below it.
    pub angle: f64,
    pub squared_sine: f64,
    /// Twice the largest scaled area in each face.
    pub twice_areas: Vec<f64>,
    size: Option<&'a (dyn Fn(Point) -> f64 + Sync)>,
}

impl<'a> Gauge<'a> {
    pub fn new(bounds: Bounds<'a>, limits: &[Option<f64>], scale: Scale) -> Self {
        let angle = bounds.min_angle.to_radians() * (1.0 + 1e-12);
        let area = |limit: &Option<f64>| limit.unwrap_or(f64::INFINITY).min(bounds.max_area);
        let scaled = |limit| area(limit) * scale.factor * scale.factor * 2.0;
        let twice_areas = limits.iter().map(scaled).collect();
        Self {
            scale,
            angle,
            squared_sine: sine(angle) * sine(angle),
            twice_areas,
            size: bounds.size,
        }
    }

    #[inline]
    pub fn is_skinny(&self, shape: &Shape) -> bool {
        shape.is_sharper(self.squared_sine) && self.angle > 0.0
    }

    #[inline]
    pub fn is_large(&self, shape: &Shape, points: [Point; 3], face: u32) -> Result<bool, Error> {
        if shape.twice_area > self.twice_areas[face as usize] {
            return Ok(true);
        }
        let Some(size) = self.size else { return Ok(false) };
        let point = [0, 1].map(|axis| points.iter().map(|point| point[axis] / 3.0).sum());
        match size(point) {
            size if size > 0.0 => {
                let scaled = size * self.scale.factor;
                Ok(shape.squares.iter().any(|&square| square > scaled * scaled))
            }
            size => Err(Error::InvalidSize { point, size }),
        }
    }
}

/// The sine of an angle of up to a radian, by its series: `f64::sin` differs between platforms.
pub(super) fn sine(angle: f64) -> f64 {
    let term = |rest: f64, k: u32| 1.0 - rest * angle * angle / f64::from(2 * k * (2 * k + 1));
    angle * (1..10).rev().fold(1.0, term)
}
