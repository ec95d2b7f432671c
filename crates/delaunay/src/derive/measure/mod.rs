//! The total size and the worst shape of cells. They are approximate, but the same for any number
//! of threads, and neither overflow nor underflow.

mod simplex;

use delone_control::{Control, Phase, Stop, tasks};
use delone_exact::power_of_two;
pub(super) use simplex::Faces;
use simplex::{Edges, exponent};

/// What [`measure`] finds.
pub struct Measures {
    /// The total area or volume.
    pub size: Scaled,
    /// In degrees; between faces, in 3D.
    pub smallest_angle: f64,
    /// The cells that are thinner than the ratio allows.
    pub slivers: usize,
}

/// `fraction` × 2^`exponent`: the volume of doubles need not be one.
#[allow(missing_docs)]
pub struct Scaled {
    pub fraction: f64,
    pub exponent: i32,
}

const CHUNK: usize = 1 << 13;

/// Cells whose corners are fetched together, so that their cache misses overlap.
const BATCH: usize = 32;

/// Measures `cells`, whose corners must exist.
pub fn measure<const D: usize, const N: usize>(
    points: &[[f64; D]],
    cells: &[[u32; N]],
    sliver_ratio: f64,
    control: Control,
) -> Result<Measures, Stop> {
    let exponents = axis_exponents(points);
    let scale = exponents.map(|exponent| power_of_two(-exponent));
    let of_chunk = |cells: &[[u32; N]]| {
        // No simplex has a smallest angle above the regular tetrahedron's, whose tangent is √8.
        let (mut sum, mut tangent_squared, mut slivers) = (0.0, 9.0, 0);
        let mut batch = [[[0.0; D]; N]; BATCH];
        for cells in cells.chunks(BATCH) {
            for (corners, cell) in batch.iter_mut().zip(cells) {
                for (corner, &vertex) in corners.iter_mut().zip(cell) {
                    *corner = points[vertex as usize];
                }
            }
            for corners in &mut batch[..cells.len()] {
                let faces = Faces::of(corners);
                tangent_squared = faces.least_tangent_squared(tangent_squared);
                if faces.is_sliver(sliver_ratio) {
                    slivers += 1;
                    put_central_first(corners);
                }
                sum += Edges::of(corners, scale).determinant().abs();
            }
        }
        Ok::<_, Stop>((sum, tangent_squared, slivers))
    };
    let chunks = control.map(Phase::Selecting, cells.chunks(CHUNK), of_chunk)?;
    let determinants: f64 = chunks.iter().map(|chunk| chunk.0).sum();
    let tangent_squared = chunks.iter().map(|chunk| chunk.1).fold(9.0, f64::min);
    Ok(Measures {
        size: Scaled {
            fraction: determinants / if D == 2 { 2.0 } else { 6.0 },
            exponent: exponents.iter().sum(),
        },
        smallest_angle: tangent_squared.sqrt().atan().to_degrees(),
        slivers: chunks.iter().map(|chunk| chunk.2).sum(),
    })
}

/// Edges taken from a far outlier would all round to the same vector, and span nothing.
#[cold]
fn put_central_first<const D: usize, const N: usize>(corners: &mut [[f64; D]; N]) {
    let distance = |a: &[f64; D], b: &[f64; D]| (0..D).map(|i| (a[i] - b[i]).abs()).sum::<f64>();
    let remoteness = corners.map(|a| corners.iter().map(|b| distance(&a, b)).sum::<f64>());
    let central = (0..N).min_by(|&a, &b| remoteness[a].total_cmp(&remoteness[b]));
    corners.swap(0, central.unwrap_or(0));
}

/// That of the largest coordinate on each axis.
fn axis_exponents<const D: usize>(points: &[[f64; D]]) -> [i32; D] {
    let larger = |a: [f64; D], b: [f64; D]| std::array::from_fn(|axis| a[axis].max(b[axis].abs()));
    let of_chunk = |points: &[[f64; D]]| points.iter().copied().fold([0.0; D], larger);
    tasks::map(points.chunks(CHUNK), of_chunk).into_iter().fold([0.0; D], larger).map(exponent)
}

impl Measures {
    /// Those of these cells and `others` together.
    pub fn with(self, others: Self) -> Self {
        let exponent = self.size.exponent.max(others.size.exponent);
        let share = |it: &Scaled| it.fraction * power_of_two((it.exponent - exponent).max(-1000));
        Self {
            size: Scaled { fraction: share(&self.size) + share(&others.size), exponent },
            smallest_angle: self.smallest_angle.min(others.smallest_angle),
            slivers: self.slivers + others.slivers,
        }
    }
}

impl Scaled {
    /// The area or the volume of the box with these lowest and highest corners.
    pub fn of_box<const D: usize>([low, high]: [[f64; D]; 2]) -> Self {
        let exponents = axis_exponents(&[low, high]);
        let side = |axis: usize| {
            let scale = power_of_two(-exponents[axis]);
            high[axis] * scale - low[axis] * scale
        };
        Self { fraction: (0..D).map(side).product(), exponent: exponents.iter().sum() }
    }

    /// The value, which may be 0 or infinite outside the range of doubles.
    pub fn rounded(&self) -> f64 {
        let steps = (0..3).map(|step| power_of_two((self.exponent + step).div_euclid(3)));
        steps.fold(self.fraction, |value, step| value * step)
    }

    /// The value, if it is in the range of normal doubles.
    pub fn to_f64(&self) -> Option<f64> {
        Some(self.rounded()).filter(|value| value.is_normal())
    }
}
