//! What inserting a point would do, found without changing the topology.

use delone_predicates::{Sign, orient2d};
use delone_topology::{Cavity, CellId, ConstraintId, FaceId, Plain};

use crate::plane::geometry::{Point, Scale, dot, encloses, is_left};
use crate::plane::plan::Plan;

pub(super) enum Outcome {
    /// The probe holds the cavity.
    Fits,
    /// The point is behind this constraint, or too near it.
    Encroaches(ConstraintId),
    /// The point would leave the cell as it is.
    Misses,
}

#[derive(Default)]
pub(super) struct Probe {
    pub point: Point,
    /// From the cell that the point lies in.
    pub cavity: Cavity<true>,
}

/// The points from which a constraint takes up too wide an angle.
#[derive(Clone, Copy)]
pub(super) struct Lens {
    pub scale: Scale,
    /// Of that angle, which is obtuse.
    pub squared_cosine: f64,
}

impl Lens {
    fn holds(self, [a, b]: [Point; 2], point: Point) -> bool {
        let (u, v) = (self.scale.vector(point, a), self.scale.vector(point, b));
        dot(u, v) < 0.0 && dot(u, v) * dot(u, v) >= self.squared_cosine * dot(u, u) * dot(v, v)
    }
}

impl Probe {
    /// Tries `point` as the means to remove `cell`.
    pub fn try_point(&mut self, plan: &Plan, lens: Lens, cell: CellId, point: Point) -> Outcome {
        if !encloses(plan.cell_points(cell), point) {
            return Outcome::Misses;
        }
        let home = match holder(plan, cell, point) {
            Ok(home) if plan.cell_points(home).contains(&point) => return Outcome::Misses,
            Ok(home) => home,
            Err(constraint) => return Outcome::Encroaches(constraint),
        };
        let encroaches = |side: FaceId| {
            let [a, b] = plan.end_points(side);
            lens.holds([a, b], point) || !is_left(a, b, point)
        };
        self.point = point;
        self.cavity.clear();
        let grown = self.cavity.grow(
            &plan.topology,
            home,
            #[inline(always)]
            |cell| encloses(plan.cell_points(cell), point),
            encroaches,
        );
        grown.map_or_else(Outcome::Encroaches, |()| Outcome::Fits)
    }
}

/// The cell that holds `point`, or the constraint that hides it from `cell`, whose circle it is in.
fn holder(plan: &Plan, cell: CellId, point: Point) -> Result<CellId, ConstraintId> {
    let is_beyond = |[a, b]: [Point; 2]| orient2d(a, b, point) == Sign::Negative;
    let [a, b, c] = plan.cell_points(cell);
    let side = match () {
        () if is_beyond([b, c]) => cell.face(0),
        () if is_beyond([c, a]) => cell.face(1),
        () if is_beyond([a, b]) => cell.face(2),
        () => return Ok(cell),
    };
    plan.topology
        .follow(Plain(&plan.points.at), side, point, |_, _, exit| is_beyond(plan.end_points(exit)))
}
