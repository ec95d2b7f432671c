//! Choosing the point that removes a bad cell.
//!
//! A large cell gets its circumcenter. A skinny one gets a point of its petal: the disc from which its
//! shortest side subtends the minimum angle or more. The first choice is Üngör's off-center; if that
//! would leave skinny cells, a few other spots are tried, in the spirit of Erten and Üngör, *Quality
//! Triangulations with Locally Optimal Steiner Points*.

use delone_topology::CellId;

use super::bounds::{Gauge, Measures, RESOLUTION, sine};
use super::probe::{Lens, Outcome, Probe};
use crate::plane::geometry::{Point, cross, dot, rounding_unit};
use crate::plane::plan::Plan;

/// Below this scaled square, the products of three underflow.
const TINY: f64 = 1e-90;

/// The least base angle, in radians, that a new point may make with a constraint.
const LEAST_LENS: f64 = 0.25;

/// The other spots, on a petal of radius 1 around the origin with the side at the bottom.
const SPOTS: [Point; 8] = [
    [0.0, 0.98],
    [0.49, 0.85],
    [-0.49, 0.85],
    [0.85, 0.49],
    [-0.85, 0.49],
    [0.35, 0.35],
    [-0.35, 0.35],
    [0.0, 0.0],
];

pub(super) struct Placer {
    /// The cavity of the point that was chosen last.
    pub chosen: Probe,
    spare: Probe,
    lens: Lens,
    /// Below this, the first choice stands. Up to 30° no point is nearer to its neighbors than the
    /// side is long, and a search everywhere would double the time; above, it keeps edges from
    /// shrinking without end.
    tolerated_crowding: f64,
    /// These two are over a shortest side from (0, 0) to (1, 0).
    off_center: f64,
    spots: [Point; SPOTS.len()],
}

/// What a new point would leave to do, against the shortest side of the cell that it removes.
struct Cost {
    /// The skinny cells around it. Smaller ones weigh more, since they take more points to grade.
    skinny: f64,
    /// The inverse square of its distance to the nearest vertex.
    crowding: f64,
}

impl Cost {
    fn new(plan: &Plan, gauge: &Gauge, probe: &Probe, side_square: f64) -> Self {
        let (mut skinny, mut nearest) = (0.0, f64::INFINITY);
        for &side in &probe.cavity.rim {
            let [from, to] = plan.end_points(side);
            let measures = Measures::new(gauge.scale, [probe.point, from, to]);
            nearest = if measures.squares[1] < nearest { measures.squares[1] } else { nearest };
            let weight = (side_square / measures.shortest_square()).sqrt();
            skinny += if gauge.is_skinny(&measures) { weight } else { 0.0 };
        }
        Self { skinny, crowding: side_square / nearest }
    }

    fn total(&self) -> f64 {
        self.skinny + self.crowding
    }
}

impl Placer {
    pub fn new(gauge: &Gauge) -> Self {
        let base = sine(gauge.angle.max(LEAST_LENS));
        let cosine = 1.0 - 2.0 * base * base;
        let radius = 0.5 / sine(gauge.angle).max(1e-100);
        let center = (radius * radius - 0.25).sqrt();
        Self {
            chosen: Probe::default(),
            spare: Probe::default(),
            lens: Lens { scale: gauge.scale, squared_cosine: cosine * cosine },
            tolerated_crowding: if gauge.squared_sine < 0.2501 { 0.5 } else { 0.0 },
            off_center: 0.95 * (center + radius),
            spots: SPOTS.map(|[x, y]| [0.5 + x * radius, center + y * radius]),
        }
    }

    pub fn place(
        &mut self,
        plan: &Plan,
        gauge: &Gauge,
        cell: CellId,
        measures: &Measures,
        is_skinny: bool,
        is_large: bool,
    ) -> Outcome {
        let (scale, corners, sharpest) = (gauge.scale, plan.cell_points(cell), measures.sharpest());
        let [apex, a, b] = std::array::from_fn(|step| corners[(sharpest + step) % 3]);
        let side_square = measures.shortest_square();
        let finest = RESOLUTION * rounding_unit(&[a, b]) * scale.factor;
        let finest = (finest * finest).max(TINY);
        let is_skinny = is_skinny && side_square > finest;
        let is_large = is_large && measures.squares.iter().any(|&square| square > 4.0 * finest);
        if !is_skinny && !is_large {
            return Outcome::Misses;
        }
        let (side, rise) = (scale.vector(a, b), scale.vector(a, apex));
        let at = |[x, y]: Point| {
            let offset = [x * side[0] - y * side[1], x * side[1] + y * side[0]];
            let [x, y] = scale.moved(a, offset);
            [x.clamp(f64::MIN, f64::MAX), y.clamp(f64::MIN, f64::MAX)]
        };
        let center = dot(rise, scale.vector(b, apex)) / (2.0 * cross(side, rise).abs());
        // Far beyond the largest coordinate is as good as further: both are behind a constraint.
        let highest = 8.0 / side_square.max(TINY).sqrt();
        let height = center.min(if is_skinny { self.off_center.min(highest) } else { highest });
        let outcome = self.chosen.try_point(plan, self.lens, cell, at([0.5, height]));
        if is_large || !matches!(outcome, Outcome::Fits) {
            return outcome;
        }
        let mut least = Cost::new(plan, gauge, &self.chosen, side_square);
        if least.crowding < self.tolerated_crowding {
            return Outcome::Fits;
        }
        for spot in self.spots {
            if least.skinny == 0.0 {
                break;
            }
            if let Outcome::Fits = self.spare.try_point(plan, self.lens, cell, at(spot)) {
                let cost = Cost::new(plan, gauge, &self.spare, side_square);
                if cost.total() < least.total() {
                    least = cost;
                    std::mem::swap(&mut self.chosen, &mut self.spare);
                }
            }
        }
        Outcome::Fits
    }
}
