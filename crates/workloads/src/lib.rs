//! Seeded point sets for Delone's command, tests and benchmarks. Not a public API.
//!
//! A seed gives the same bits on every platform: only correctly rounded operations and the pure
//! Rust `libm` are used.

mod random;

pub use random::Random;

/// The planar point sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Planar {
    /// Uniform in the unit square.
    Square,
    /// On the unit circle, up to rounding.
    Circle,
    /// An integer grid, shuffled.
    Grid,
    /// The grid rotated in floating point, so that it is nearly degenerate everywhere.
    TiltedGrid,
    /// 100 Gaussian clusters in the unit square, with widths from 1e-6 to 1e-1.
    Clusters,
}

/// The spatial point sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spatial {
    /// Uniform in the unit cube.
    Cube,
    /// On the unit sphere, up to rounding.
    Sphere,
    /// On the ellipsoid with half-axes 1, 0.7 and 0.4.
    Ellipsoid,
    /// An integer lattice, shuffled.
    Lattice,
    /// The lattice rotated in floating point.
    TiltedLattice,
}

impl Planar {
    /// Every kind, with its name on the command line.
    pub const ALL: [(&'static str, Self); 5] = [
        ("square", Self::Square),
        ("circle", Self::Circle),
        ("grid", Self::Grid),
        ("tilted-grid", Self::TiltedGrid),
        ("clusters", Self::Clusters),
    ];

    /// Exactly `count` points; the last row of a grid may be partial.
    pub fn generate(self, count: usize, seed: u64) -> Vec<[f64; 2]> {
        let random = &mut Random::new(seed);
        match self {
            Self::Square => (0..count).map(|_| random.in_unit_box()).collect(),
            Self::Circle => (0..count).map(|_| random.direction()).collect(),
            Self::Grid => shuffled_grid(count, random),
            Self::TiltedGrid => tilt(shuffled_grid(count, random)),
            Self::Clusters => clusters(count, random),
        }
    }
}

impl Spatial {
    /// Every kind, with its name on the command line.
    pub const ALL: [(&'static str, Self); 5] = [
        ("cube", Self::Cube),
        ("sphere", Self::Sphere),
        ("ellipsoid", Self::Ellipsoid),
        ("lattice", Self::Lattice),
        ("tilted-lattice", Self::TiltedLattice),
    ];

    /// Exactly `count` points; the last layer of a lattice may be partial.
    pub fn generate(self, count: usize, seed: u64) -> Vec<[f64; 3]> {
        let random = &mut Random::new(seed);
        match self {
            Self::Cube => (0..count).map(|_| random.in_unit_box()).collect(),
            Self::Sphere => (0..count).map(|_| random.direction()).collect(),
            Self::Ellipsoid => (0..count)
                .map(|_| random.direction())
                .map(|[x, y, z]| [x, 0.7 * y, 0.4 * z])
                .collect(),
            Self::Lattice => shuffled_grid(count, random),
            Self::TiltedLattice => tilt(shuffled_grid(count, random)),
        }
    }
}

fn shuffled_grid<const D: usize>(count: usize, random: &mut Random) -> Vec<[f64; D]> {
    let mut side = 1_usize;
    while side.saturating_pow(D as u32) < count {
        side += 1;
    }
    let mut points: Vec<[f64; D]> = (0..count)
        .map(|index| std::array::from_fn(|axis| (index / side.pow(axis as u32) % side) as f64))
        .collect();
    random.shuffle(&mut points);
    points
}

/// Rotates in each pair of consecutive axes, by angles that line up with nothing.
pub fn tilt<const D: usize>(mut points: Vec<[f64; D]>) -> Vec<[f64; D]> {
    for (axis, angle) in (1..D).zip([0.3, 0.7]) {
        let (sin, cos) = libm::sincos(angle);
        for point in &mut points {
            let (u, v) = (point[axis - 1], point[axis]);
            (point[axis - 1], point[axis]) = (cos * u - sin * v, sin * u + cos * v);
        }
    }
    points
}

/// [`Planar::Clusters`] in any dimension.
pub fn clusters<const D: usize>(count: usize, random: &mut Random) -> Vec<[f64; D]> {
    let clusters: Vec<([f64; D], f64)> =
        (0..100).map(|_| (random.in_unit_box(), libm::exp10(-1.0 - 5.0 * random.unit()))).collect();
    (0..count)
        .map(|_| {
            let (centre, width) = clusters[random.below(clusters.len())];
            centre.map(|mean| mean + width * random.normal())
        })
        .collect()
}
