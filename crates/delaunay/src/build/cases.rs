//! What the tests of the triangulators' own filters share.

use delone_workloads::Random;

use super::simd::two_to;

/// Runs `$body` with each filtering unit that the processor has.
macro_rules! on_each_unit {
    ($unit:ident => $body:expr) => {
        let $unit = crate::build::simd::Scalar::<true>;
        $body;
        #[cfg(feature = "vectors")]
        if let Some($unit) = crate::build::vectors::detect() {
            $body;
        }
        #[cfg(feature = "vectors")]
        if let Some($unit) = crate::build::vectors::detect_avx512() {
            $body;
        }
    };
}
pub(super) use on_each_unit;

/// Points that are off a unit sphere by anything from its radius to rounding alone. It may lie far from the
/// origin, and they may crowd together or along an equator, which makes needles and slivers.
pub(super) fn near_a_sphere<const D: usize, const COUNT: usize>(
    random: &mut Random,
) -> [[f64; D]; COUNT] {
    let mut small = |bits: usize| match random.below(2) {
        0 => 1.0,
        _ => two_to(-(random.below(bits) as i64)),
    };
    let (spread, flatness, distance) = (small(20), small(30), 1.0 / small(14) - 1.0);
    let noise = two_to(-(random.below(70) as i64));
    let (centre, pole, crowd) = (random.direction::<D>(), random.direction::<D>(), random.below(2));
    std::array::from_fn(|k| {
        let mut direction = random.direction::<D>();
        if k % 4 != 0 || crowd == 0 {
            direction = std::array::from_fn(|axis| pole[axis] + 0.9 * spread * direction[axis]);
        }
        let along: f64 = direction.iter().zip(centre).map(|(a, b)| a * b).sum();
        if D == 3 {
            direction = std::array::from_fn(|axis| {
                direction[axis] - (1.0 - flatness) * along * centre[axis]
            });
        }
        let length = direction.iter().map(|x| x * x).sum::<f64>().sqrt();
        let radius = 1.0 + if k > D { noise * (random.unit() - 0.5) } else { 0.0 };
        std::array::from_fn(|axis| distance * centre[axis] + radius * direction[axis] / length)
    })
}
