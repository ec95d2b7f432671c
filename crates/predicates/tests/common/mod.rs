//! An oracle that shares no code with the crate, and inputs that are hard for it.

#![allow(dead_code, unused_imports)]

mod dyadic;
mod stages;

pub use dyadic::Dyadic;
pub use stages::{Attempt, Tally, attempt, every_stage};

use delone_predicates::Sign;
use delone_workloads::{Random, Spatial};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

pub fn rational(value: f64) -> BigRational {
    BigRational::from_float(value).expect("a finite value")
}

pub fn sign_of(value: &impl Signed) -> Sign {
    match (value.is_positive() && !value.is_zero(), value.is_negative()) {
        (true, _) => Sign::Positive,
        (_, true) => Sign::Negative,
        _ => Sign::Zero,
    }
}

fn determinant(rows: &[Vec<BigInt>]) -> BigInt {
    if rows.is_empty() {
        return 1.into();
    }
    (0..rows.len()).fold(BigInt::zero(), |sum, skipped| {
        let others = rows.iter().enumerate().filter(|&(row, _)| row != skipped);
        let minor: Vec<_> = others.map(|(_, row)| row[1..].to_vec()).collect();
        let term = &rows[skipped][0] * determinant(&minor);
        if skipped % 2 == 0 { sum + term } else { sum - term }
    })
}

/// The orientation of D + 1 points, or the power test of D + 2.
pub fn oracle<const D: usize>(points: &[[f64; D]], weights: &[f64]) -> Sign {
    sign_of(exact_value(points, weights).numer())
}

/// The determinant behind [`oracle`], over a common denominator and not reduced.
pub fn exact_value<const D: usize>(points: &[[f64; D]], weights: &[f64]) -> BigRational {
    let all = points.as_flattened().iter().chain(weights);
    let scale = all.map(|&value| rational(value).denom().clone()).max().unwrap();
    let whole = |&value: &f64| {
        let value = rational(value);
        value.numer() * (&scale / value.denom())
    };
    let last = points.len() - 1;
    let row = |index: usize| {
        let mut row: Vec<_> =
            points[index].iter().zip(&points[last]).map(|(a, b)| whole(a) - whole(b)).collect();
        if last > D {
            let weight = |index| weights.get(index).map_or_else(BigInt::zero, whole) * &scale;
            row.push(row.iter().map(|x| x * x).sum::<BigInt>() - weight(index) + weight(last));
        }
        row
    };
    let degree = last + usize::from(last > D);
    let unit = BigInt::from(1) << (degree as u64 * (scale.bits() - 1));
    BigRational::new_raw(determinant(&(0..last).map(row).collect::<Vec<_>>()), unit)
}

/// `value * 2^exponent`, rounded, and kept finite.
pub fn scaled(value: f64, exponent: i32) -> f64 {
    (value * 2_f64.powi(exponent / 2) * 2_f64.powi(exponent - exponent / 2))
        .clamp(f64::MIN, f64::MAX)
}

pub fn between(random: &mut Random, low: i32, high: i32) -> i32 {
    low + random.below((high - low + 1) as usize) as i32
}

pub fn signed_unit(random: &mut Random) -> f64 {
    // The division fills the significand even when the value is small.
    (2.0 * random.unit() - 1.0) / 1.000_000_1
}

pub fn nudged(value: f64, ulps: i32) -> f64 {
    let step = if ulps > 0 { f64::next_up } else { f64::next_down };
    (0..ulps.abs()).fold(value, |value, _| step(value)).clamp(f64::MIN, f64::MAX)
}

/// K points and weights, most often degenerate or nearly so, at any scale.
pub fn hard_case<const D: usize, const K: usize>(random: &mut Random) -> ([[f64; D]; K], [f64; K]) {
    let mut points = shape::<D, K>(random);
    let mut weights = match random.below(4) {
        0 => [signed_unit(random); K],
        1 => points.map(|point| point[0] * 0.5),
        2 => [(); K].map(|()| scaled(signed_unit(random), between(random, -70, 10))),
        _ => [(); K].map(|()| random.below(2) as f64),
    };
    if random.below(4) == 0 {
        let offset = [(); D].map(|()| scaled(signed_unit(random), between(random, -20, 60)));
        points = points.map(|point| std::array::from_fn(|axis| point[axis] + offset[axis]));
    }
    if random.below(3) == 0 {
        let coordinate = &mut points[random.below(K)][random.below(D)];
        *coordinate = nudged(*coordinate, between(random, -40, 40));
    }
    // Degree k underflows near 2^(-1074 / k) and overflows near 2^(1024 / k).
    let exponent = match random.below(6) {
        0 => between(random, -1080, 1024),
        1 => -1050 / between(random, 1, 5) + between(random, -12, 25),
        2 => 1024 / between(random, 1, 5) + between(random, -8, 3),
        _ => 0,
    };
    let lopsided = random.below(8) == 0;
    let axes = [(); D].map(|()| if lopsided { between(random, -600, 600) } else { exponent });
    weights = weights.map(|weight| scaled(scaled(weight, exponent), exponent));
    (points.map(|point| std::array::from_fn(|axis| scaled(point[axis], axes[axis]))), weights)
}

fn shape<const D: usize, const K: usize>(random: &mut Random) -> [[f64; D]; K] {
    let each =
        |entry: &mut dyn FnMut(usize) -> f64| [(); K].map(|()| std::array::from_fn(&mut *entry));
    match random.below(9) {
        0 => each(&mut |_| signed_unit(random)),
        1 => {
            let spread = [8, 40, 1074][random.below(3)];
            each(&mut |_| scaled(signed_unit(random), between(random, -spread, spread)))
        }
        2 => each(&mut |_| random.below(3) as f64),
        // The corners of a box, which are on one sphere, and often in one plane.
        3 => {
            let sides = [[(); 2]; D]
                .map(|side| side.map(|()| scaled(signed_unit(random), -between(random, 0, 40))));
            each(&mut |axis| sides[axis][random.below(2)])
        }
        // Integers that fill the width of each exact stage, or just exceed it.
        4 => {
            let bits = [9, 12, 16, 26, 62, 63, 126][random.below(7)] + between(random, -2, 1);
            let top = scaled(1.0, bits);
            each(&mut |_| match random.below(4) {
                0 => random.below(3) as f64,
                kind => [1.0, -1.0][kind % 2] * nudged(top - random.below(3) as f64, -1).floor(),
            })
        }
        5 => {
            let lattice = Spatial::TiltedLattice.generate(8, random.bits());
            std::array::from_fn(|index| std::array::from_fn(|axis| lattice[index][axis]))
        }
        _ if K == D + 2 => [(); K].map(|()| random.direction()),
        _ => {
            let mut points = each(&mut |_| signed_unit(random));
            let shares = [(); D].map(|()| signed_unit(random));
            points[D] = std::array::from_fn(|axis| {
                let steps =
                    (1..D).map(|index| shares[index] * (points[index][axis] - points[0][axis]));
                points[0][axis] + steps.sum::<f64>()
            });
            points
        }
    }
}
