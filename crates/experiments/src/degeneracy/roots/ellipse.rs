//! Ellipses with rational coefficients, and where they cross.
//!
//! A line through an ellipse's base point meets it once more, so the line's slope names that point.
//! Rising slopes run counter-clockwise. Inputs are perturbed, so no crossing is at a base point or
//! straight above one, and no two ellipses touch.

use std::array::from_fn;

use delone_constructions::{Context, Error, Real};
use delone_exact::vector::dot;

use super::polynomial::{product, value};

pub type Vector = [Real; 2];

/// Where a quadratic without a constant term has the value that it has at `base`.
pub struct Ellipse {
    /// Of x², xy, y², x and y. The first three are positive definite.
    terms: [Real; 5],
    base: Vector,
    level: Real,
}

impl Ellipse {
    fn new(terms: [Real; 5], base: Vector) -> Self {
        Self { level: dot(&terms, &monomials(&base)), terms, base }
    }

    /// From its center and one half-axis. The other is `thinness` times shorter.
    pub fn around(
        context: &Context,
        [x, y]: [f64; 2],
        [u, v]: [f64; 2],
        thinness: f64,
    ) -> Result<Self, Error> {
        let (weight, norm) = (thinness * thinness, u * u + v * v);
        let [a, b, c] = [u * u + weight * v * v, (1.0 - weight) * u * v, v * v + weight * u * u]
            .map(|it| it / norm);
        let terms = [a, 2.0 * b, c, -2.0 * (a * x + b * y), -2.0 * (b * x + c * y)];
        let [terms, base] = [&terms[..], &[x + u, y + v]].map(|values| -> Result<Vec<_>, Error> {
            values.iter().map(|&it| context.perturb(it)).collect()
        });
        let (terms, base) = (terms?, base?);
        Ok(Self::new(from_fn(|k| terms[k].clone()), from_fn(|k| base[k].clone())))
    }

    /// The ellipse through the crossings of two, and through a point inside just one of them. With
    /// `is_rounded`, it misses those crossings by a rounding error. `None` for any other point.
    pub fn through(
        context: &Context,
        pair: [&Self; 2],
        point: [f64; 2],
        is_rounded: bool,
    ) -> Result<Option<Self>, Error> {
        let base = context.perturb_point(point)?.coordinates().clone();
        let mut ratio = -pair[0].at(&base) / pair[1].at(&base);
        if context.compare(&ratio, &Real::from(0))?.is_le() {
            return Ok(None);
        } else if is_rounded {
            ratio = Real::input(context.round(&ratio)?)?;
        }
        Ok(Some(Self::new(from_fn(|k| &pair[0].terms[k] + &ratio * &pair[1].terms[k]), base)))
    }

    /// Negative inside.
    fn at(&self, point: &Vector) -> Real {
        dot(&self.terms, &monomials(point)) - &self.level
    }

    fn gradient(&self, [x, y]: &Vector) -> Vector {
        let [xx, xy, yy, of_x, of_y] = &self.terms;
        [(xx + xx) * x + xy * y + of_x, (yy + yy) * y + xy * x + of_y]
    }

    /// Counter-clockwise.
    pub fn tangent(&self, point: &Vector) -> Vector {
        let [x, y] = self.gradient(point);
        [-y, x]
    }

    /// Each crossing with another ellipse, and its slope on each of the two.
    pub fn crossings(
        &self,
        context: &Context,
        other: &Self,
    ) -> Result<Vec<(Vector, [Real; 2])>, Error> {
        // The point of slope s is base + (1, s) · run(s) / bend(s).
        let (run, bend) = (self.gradient(&self.base).map(|it| -it), &self.terms[..3]);
        let parts = [
            product(&[other.at(&self.base)], &product(bend, bend)),
            product(&other.gradient(&self.base), &product(&run, bend)),
            product(&other.terms[..3], &product(&run, &run)),
        ];
        let quartic: [Real; 5] = from_fn(|k| &parts[0][k] + &parts[1][k] + &parts[2][k]);
        let crossing = |slope: Real| {
            let step = value(&run, &slope) / value(bend, &slope);
            let [x, y] = [&self.base[0] + &step, &self.base[1] + step * &slope];
            let on_other = (&y - &other.base[1]) / (&x - &other.base[0]);
            ([x, y], [slope, on_other])
        };
        Ok(context.roots(&quartic)?.into_iter().map(crossing).collect())
    }
}

fn monomials([x, y]: &Vector) -> [Real; 5] {
    [x * x, x * y, y * y, x.clone(), y.clone()]
}
