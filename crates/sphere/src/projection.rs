//! The stereographic projection from one of the places, as a point set. It keeps circles, so the
//! plane's triangulation is the sphere's, less the triangles at that place.

use std::cmp::Ordering;

use delone::PointSet2;
use delone_control::{CHUNK, Control, Phase, Stop};
use delone_exact::vector::dot as exact_dot;
use delone_exact::{Dyadic, Number, Rounding};
use delone_predicates::Sign;

use crate::place::{ERROR, Place, side, size, turn};
use crate::vector::{dot, unit};

pub struct Projection<'a> {
    places: &'a [Place],
    /// The places that are in the set.
    members: &'a [u32],
    pole: &'a Place,
    /// North and east at the pole, of any length.
    axes: [[Dyadic; 3]; 2],
    /// For each member its x and y, roughly, and a bound on their error.
    estimates: Vec<[f64; 3]>,
}

impl<'a> Projection<'a> {
    pub fn new(
        places: &'a [Place],
        members: &'a [u32],
        pole: &'a Place,
        control: Control,
    ) -> Result<Self, Stop> {
        let [[cosine, sine, around], [width, height, _]] = pole.degrees.map(turn::<Dyadic>);
        let north = [-&(&height * &cosine), -&(&height * &sine), &width * &around];
        let axes = [north, [-&sine, cosine, <Dyadic as Number>::of(0.0)]];
        let [north, east] =
            axes.each_ref().map(|axis| unit(axis.each_ref().map(Rounding::nearest)));
        let estimates = control.tabulate(Phase::Preparing, (members.len(), CHUNK), |member| {
            let step = pole.step(&places[members[member] as usize]);
            let square = dot(step, step);
            let error = if square > 1e-40 { ERROR * size(step) / square } else { f64::NAN };
            [dot(step, north) / square, dot(step, east) / square, error]
        })?;
        Ok(Self { places, members, pole, axes, estimates })
    }

    #[inline(always)]
    fn place(&self, member: u32) -> &Place {
        &self.places[self.members[member as usize] as usize]
    }
}

impl PointSet2 for Projection<'_> {
    fn len(&self) -> usize {
        self.members.len()
    }

    fn compare(&self, axis: usize, a: u32, b: u32) -> Ordering {
        let [p, q] = [a, b].map(|member| self.estimates[member as usize]);
        if (p[axis] - q[axis]).abs() > p[2] + q[2] {
            return p[axis].total_cmp(&q[axis]);
        } else if self.place(a).degrees == self.place(b).degrees {
            return Ordering::Equal;
        }
        let (pole, scale) = self.pole.exact();
        let [p, q] = [a, b].map(|member| {
            let (at, below) = self.place(member).exact();
            (exact_dot(&at, &self.axes[axis]), &(&below * &scale) - &exact_dot(&at, &pole))
        });
        (&(&p.0 * &q.1) - &(&q.0 * &p.1)).sign().cmp(&Sign::Zero)
    }

    fn orient2d(&self, [a, b, c]: [u32; 3]) -> Sign {
        -side([self.place(a), self.place(b), self.place(c), self.pole])
    }

    fn incircle(&self, members: [u32; 4]) -> Sign {
        side(members.map(|member| self.place(member)))
    }
}
