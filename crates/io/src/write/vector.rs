//! Approximate vector arithmetic, for normals and shading only.

pub type Vector = [f64; 3];

pub(super) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(super) fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// The direction of `vector`, at any magnitude; zero for zero.
pub(super) fn unit(vector: Vector) -> Vector {
    let largest = vector.iter().fold(0.0, |largest, x| x.abs().max(largest));
    if largest == 0.0 {
        return [0.0; 3];
    }
    let scaled = vector.map(|x| x / largest);
    let length = dot(scaled, scaled).sqrt();
    scaled.map(|x| x / length)
}

/// Zero for a triangle too thin to tell.
pub(super) fn unit_normal([a, b, c]: [Vector; 3]) -> Vector {
    // Halves cannot overflow when subtracted.
    let direction = |to: Vector| unit([0, 1, 2].map(|axis| 0.5 * to[axis] - 0.5 * a[axis]));
    unit(cross(direction(b), direction(c)))
}
