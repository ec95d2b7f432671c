//! Choosing the point that removes a bad cell.

use super::RESOLUTION;
use super::bounds::{Gauge, Shape, sine};
use super::probe::{Lens, Outcome, Probe};
use crate::geometry::{dot, rounding_unit};
use crate::topology::Topology;

/// Below this scaled square, the products of three underflow.
const TINY: f64 = 1e-90;

pub(super) struct Placer {
    /// The cavity of the last point that fitted.
    pub chosen: Probe,
    lens: Lens,
    /// The height, over a base of length 1, of the isosceles triangle with the minimum angle.
    off_center: f64,
}

impl Placer {
    pub fn new(gauge: &Gauge) -> Self {
        let half = sine(gauge.angle / 2.0);
        let base = sine(gauge.angle.max(0.25));
        let cosine = 1.0 - 2.0 * base * base;
        let lens = Lens { scale: gauge.scale, squared_cosine: cosine * cosine };
        Self {
            chosen: Probe::default(),
            lens,
            off_center: 0.475 * (1.0 - half * half).sqrt() / half,
        }
    }

    pub fn place(
        &mut self,
        topology: &Topology,
        gauge: &Gauge,
        cell: u32,
        shape: &Shape,
        is_skinny: bool,
        is_large: bool,
    ) -> Outcome {
        let (scale, corners, sharpest) =
            (gauge.scale, topology.cell_points(cell), shape.sharpest());
        let [apex, a, b] = [0, 1, 2].map(|step| corners[(sharpest + step) % 3]);
        let finest = RESOLUTION * rounding_unit(&[a, b]) * scale.factor;
        let finest = (finest * finest).max(TINY);
        let is_skinny = is_skinny && shape.shortest_square() > finest;
        let is_large = is_large && shape.squares.iter().any(|&square| square > 4.0 * finest);
        if !is_skinny && !is_large {
            return Outcome::Misses;
        }
        let base = scale.vector(a, b);
        let center =
            dot(scale.vector(a, apex), scale.vector(b, apex)) / (2.0 * shape.twice_area.abs());
        let height = if is_skinny { center.min(self.off_center) } else { center };
        // Anything beyond the largest coordinate is behind a wall, as it would be further out.
        let height = height.min(8.0 / shape.shortest_square().max(TINY).sqrt());
        let offset = [base[0] / 2.0 - height * base[1], base[1] / 2.0 + height * base[0]];
        let point = scale.moved(a, offset).map(|x| x.clamp(f64::MIN, f64::MAX));
        self.chosen.try_point(topology, self.lens, cell, point)
    }
}
