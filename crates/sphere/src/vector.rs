//! Vectors of doubles. Angles come from `libm`, whose bits are the same on every platform.

use std::array::from_fn;

pub use delone_exact::vector::plain::{Vector, cross, dot};

/// `a` plus `factor` times `b`.
#[inline(always)]
pub fn add(a: Vector, factor: f64, b: Vector) -> Vector {
    from_fn(|k| a[k] + factor * b[k])
}

#[inline(always)]
pub fn largest(a: Vector) -> f64 {
    a[0].abs().max(a[1].abs()).max(a[2].abs())
}

pub fn unit(a: Vector) -> Vector {
    let length = dot(a, a).sqrt();
    a.map(|x| x / length)
}

/// The longitude and the latitude, in degrees.
pub fn degrees([x, y, z]: Vector) -> [f64; 2] {
    [libm::atan2(y, x), libm::atan2(z, (x * x + y * y).sqrt())].map(|it| it.to_degrees() + 0.0)
}

/// A piece of a great circle, counter-clockwise around its `pole`, of at most half a turn.
#[derive(Clone, Copy)]
pub struct Arc {
    pub from: Vector,
    pub to: Vector,
    pub pole: Vector,
}

impl Arc {
    pub fn angle(&self) -> f64 {
        let sine = dot(cross(self.from, add(self.to, -1.0, self.from)), self.pole);
        libm::atan2(sine.abs(), dot(self.from, self.to))
    }

    /// The same bits for the arc that runs the other way.
    pub fn middle(&self) -> Vector {
        match dot(self.from, self.to) > 0.0 {
            true => unit(add(self.from, 1.0, self.to)),
            false => unit(cross(add(self.to, -1.0, self.from), self.pole)),
        }
    }

    pub fn halves(&self) -> [Self; 2] {
        let middle = self.middle();
        [Self { to: middle, ..*self }, Self { from: middle, ..*self }]
    }
}

/// The signed area of a triangle (Van Oosterom and Strackee).
pub fn area([a, b, c]: [Vector; 3]) -> f64 {
    let volume = dot(a, cross(add(b, -1.0, a), add(c, -1.0, a)));
    2.0 * libm::atan2(volume, 1.0 + dot(a, b) + dot(b, c) + dot(c, a))
}
