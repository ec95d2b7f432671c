//! What refinement is asked for, and the measuring of a cell against it.

use crate::error::{Error, MAX_MIN_ANGLE};
use crate::plane::constraints::Constraints;
use crate::plane::geometry::{Point, Scale, centroid, cross, dot};

/// Nothing shorter than this many units of rounding is split: the result would be mostly rounding.
pub(super) const RESOLUTION: f64 = 64.0;

#[derive(Clone, Copy)]
pub(in crate::plane) struct Bounds<'a> {
    /// In degrees.
    pub min_angle: f64,
    pub max_area: f64,
    pub edge_length: f64,
    pub size: Option<&'a (dyn Fn(Point) -> f64 + Sync)>,
}

impl Bounds<'_> {
    pub fn check(&self, constraints: &Constraints, cell_areas: &[f64]) -> Result<(), Error> {
        if !(0.0..=MAX_MIN_ANGLE).contains(&self.min_angle) {
            return Err(Error::UnreachableAngle { degrees: self.min_angle });
        } else if self.edge_length.is_nan() || self.edge_length <= 0.0 {
            return Err(Error::InvalidLength { length: self.edge_length });
        }
        let mut areas = self.areas(constraints).chain(cell_areas.iter().copied());
        let invalid = areas.find(|area| area.is_nan() || *area <= 0.0);
        invalid.map_or(Ok(()), |area| Err(Error::InvalidArea { area }))
    }

    pub fn ask_anything(&self, constraints: &Constraints) -> bool {
        let mut limits = self.areas(constraints).chain([self.edge_length]);
        self.min_angle > 0.0 || self.size.is_some() || limits.any(f64::is_finite)
    }

    fn areas(&self, constraints: &Constraints) -> impl Iterator<Item = f64> {
        constraints.regions.iter().filter_map(|region| region.max_area).chain([self.max_area])
    }
}

/// The measures of a triangle, scaled.
pub(super) struct Measures {
    /// The squared length of the side opposite each corner.
    pub squares: [f64; 3],
    pub twice_area: f64,
}

impl Measures {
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
    /// Twice the largest scaled area under each label.
    pub twice_areas: Vec<f64>,
    /// Of the longest scaled edge allowed anywhere.
    pub longest_square: Option<f64>,
    size: Option<&'a (dyn Fn(Point) -> f64 + Sync)>,
}

impl<'a> Gauge<'a> {
    pub fn new(bounds: Bounds<'a>, limits: &[Option<f64>], scale: Scale) -> Self {
        let angle = bounds.min_angle.to_radians() * (1.0 + 1e-12);
        let area = |limit: &Option<f64>| limit.unwrap_or(f64::INFINITY).min(bounds.max_area);
        let squared_sine = sine(angle) * sine(angle);
        let longest = Some(bounds.edge_length * scale.factor).filter(|length| length.is_finite());
        let (longest_square, size) = (longest.map(|length| length * length), bounds.size);
        let gauge =
            Self { scale, angle, squared_sine, twice_areas: Vec::new(), longest_square, size };
        Self {
            twice_areas: limits.iter().map(|limit| gauge.twice_scaled(area(limit))).collect(),
            ..gauge
        }
    }

    #[inline]
    pub fn is_skinny(&self, measures: &Measures) -> bool {
        measures.is_sharper(self.squared_sine) && self.angle > 0.0
    }

    #[inline]
    pub fn twice_scaled(&self, area: f64) -> f64 {
        area * self.scale.factor * self.scale.factor * 2.0
    }

    /// Whether a side is longer than the bound or the size function allows.
    #[inline(always)]
    pub fn is_long(&self, measures: &Measures, points: [Point; 3]) -> Result<bool, Error> {
        let exceeds = |limit: f64| measures.squares.iter().any(|&square| square > limit);
        if self.longest_square.is_some_and(exceeds) {
            return Ok(true);
        }
        let Some(size) = self.size else { return Ok(false) };
        let point = centroid(points);
        match size(point) {
            size if size > 0.0 => {
                let scaled = size * self.scale.factor;
                Ok(exceeds(scaled * scaled))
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
