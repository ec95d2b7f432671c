//! The shape of one cell, in plain doubles. Each cell is scaled by a power of two to a size near 1,
//! so that its coordinates' exponents do not matter.

use delone_exact::power_of_two;

type Vector = [f64; 3];

/// The edges from a cell's first corner; the last is 0 for a triangle.
#[derive(Clone, Copy)]
pub struct Edges<const D: usize>([Vector; 3]);

/// A cell's faces, for the questions below. A normal is as long as its face is large.
pub struct Faces<const D: usize> {
    /// Squared lengths: each of a tetrahedron's edges is in the place of its pair in [`PAIRS`].
    lengths: [f64; 6],
    normals: [Vector; 4],
    determinant: f64,
}

/// The pairs of faces; a triangle has the first three.
const PAIRS: [[usize; 2]; 6] = [[0, 1], [0, 2], [1, 2], [0, 3], [1, 3], [2, 3]];

impl<const D: usize> Edges<D> {
    /// `scale` multiplies the coordinates on each axis before they are subtracted.
    #[inline(always)]
    pub fn of(corners: &[[f64; D]], scale: [f64; D]) -> Self {
        let mut edges = [[0.0; 3]; 3];
        for edge in 0..D {
            for axis in 0..D {
                edges[edge][axis] =
                    corners[edge + 1][axis] * scale[axis] - corners[0][axis] * scale[axis];
            }
        }
        Self(edges)
    }

    /// The area or volume, times `D` factorial.
    #[inline(always)]
    pub fn determinant(&self) -> f64 {
        let [a, b, c] = self.0;
        if D == 2 { a[0] * b[1] - a[1] * b[0] } else { dot(a, cross(b, c)) }
    }

    #[inline(always)]
    fn longest_squared(&self) -> f64 {
        self.0[..D].iter().fold(0.0, |longest, &edge| larger(longest, dot(edge, edge)))
    }

    /// Scaled so that products of eight coordinates stay in range.
    #[cold]
    fn rescaled(corners: &[[f64; D]]) -> Self {
        let largest =
            |edges: &Self| edges.0.as_flattened().iter().fold(0.0, |max, x| x.abs().max(max));
        let plain = Self::of(corners, [1.0; D]);
        let edges = if largest(&plain).is_finite() { plain } else { Self::of(corners, [0.5; D]) };
        let scale = power_of_two(-exponent(largest(&edges)));
        Self(edges.0.map(|edge| edge.map(|x| x * scale)))
    }
}

impl<const D: usize> Faces<D> {
    const PAIR_COUNT: usize = D * (D + 1) / 2;

    #[inline(always)]
    pub fn of(corners: &[[f64; D]]) -> Self {
        let mut edges = Edges::of(corners, [1.0; D]);
        if !(1e-40..1e40).contains(&edges.longest_squared()) {
            edges = Edges::rescaled(corners);
        }
        let [a, b, c] = edges.0;
        let square = |edge: Vector| dot(edge, edge);
        let (lengths, normals) = if D == 2 {
            // The edges taken around the triangle meet at the same angles as their normals.
            let around = [a, minus(b, a), minus([0.0; 3], b), c];
            ([square(around[0]), square(around[1]), square(around[2]), 0.0, 0.0, 0.0], around)
        } else {
            let (ab, ac, bc) = (minus(b, a), minus(c, a), minus(c, b));
            let lengths = [square(c), square(b), square(a), square(bc), square(ac), square(ab)];
            (lengths, [cross(b, c), cross(c, a), cross(a, b), cross(ac, ab)])
        };
        Self { lengths, normals, determinant: edges.determinant() }
    }

    /// Whether the smallest height is under `ratio` times the longest edge.
    #[inline(always)]
    pub fn is_sliver(&self, ratio: f64) -> bool {
        let longest = self.lengths[..Self::PAIR_COUNT].iter().fold(0.0, |max, &x| larger(max, x));
        let limit = ratio * ratio * longest;
        if D == 2 {
            return self.determinant * self.determinant < limit * longest;
        }
        let face = self.normals.iter().fold(0.0, |max, &normal| larger(max, dot(normal, normal)));
        // A needle's faces are slivers themselves, and then its height is lost in rounding.
        (face < limit * longest) | (self.determinant * self.determinant < limit * face)
    }

    /// The smaller of `least` and the squared tangent of the smallest angle between two faces.
    /// Tangents keep their precision at tiny angles, where cosines have none.
    #[inline(always)]
    pub fn least_tangent_squared(&self, mut least: f64) -> f64 {
        for (&[i, j], length) in PAIRS.iter().zip(self.lengths).take(Self::PAIR_COUNT) {
            let cosine = -dot(self.normals[i], self.normals[j]);
            let sine_squared =
                self.determinant * self.determinant * if D == 2 { 1.0 } else { length };
            if sine_squared < least * cosine * cosine.abs() {
                least = sine_squared / (cosine * cosine);
            }
        }
        if self.determinant > 0.0 { least } else { 0.0 }
    }
}

/// About log2 of a positive `value`, kept where 2 to its power and its negative are both normal.
pub fn exponent(value: f64) -> i32 {
    ((value.to_bits() >> 52) as i32 - 1023).clamp(-1022, 1022)
}

/// One instruction, where `f64::max` must also look for NaN.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn minus(a: Vector, b: Vector) -> Vector {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

#[inline(always)]
fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn degrees<const D: usize>(corners: &[[f64; D]]) -> f64 {
        Faces::of(corners).least_tangent_squared(100.0).sqrt().atan().to_degrees()
    }

    #[test]
    fn angles_hold_in_any_order_and_at_any_scale() {
        for scale in [1.0, 1e-30, 1e45, 4e307, 5e-324] {
            let mut triangle = [[-2.0, 0.0], [2.0, 0.0], [-2.0, 3.0]].map(|p| p.map(|x| x * scale));
            // Its least dihedral angle is along the edge from the second corner to the third.
            let tetrahedron = [[0.0, 0.0, 0.0], [3.0, 0.0, 0.0], [0.0, 4.0, 0.0], [0.0, 0.0, 1.0]];
            let mut tetrahedron = tetrahedron.map(|p| p.map(|x| x * scale));
            for turn in 0..12 {
                assert!((degrees(&triangle) - 0.75_f64.atan().to_degrees()).abs() < 1e-9);
                assert!((degrees(&tetrahedron) - (1.0 / 2.4_f64).atan().to_degrees()).abs() < 1e-9);
                triangle.rotate_left(1);
                tetrahedron[usize::from(turn % 3 == 2)..][..3].rotate_left(1);
            }
        }
    }

    #[test]
    fn a_sliver_is_thin_against_its_longest_edge() {
        let cap = |height: f64| Faces::of(&[[0.0, 0.0], [10.0, 0.0], [4.0, height]]);
        assert!(cap(0.0099).is_sliver(1e-3) && !cap(0.0101).is_sliver(1e-3));
        let tent = |z: f64| Faces::of(&[[0.0; 3], [8.0, 0.0, 0.0], [0.0, 6.0, 0.0], [1.0, 1.0, z]]);
        assert!(tent(0.0099).is_sliver(1e-3) && !tent(0.0101).is_sliver(1e-3));
        let needle = [0.0, 1.0, 2.0, 3.0].map(|t| [0.1 * t, 0.7 * t, 0.3 * t]);
        assert!(Faces::of(&needle).is_sliver(1e-9));
    }
}
