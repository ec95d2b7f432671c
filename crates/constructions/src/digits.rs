//! Between dyadic numbers and the big integers that balls and fractions are made of.

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use delone_exact::Dyadic;
use delone_predicates::Sign;

/// `mantissa · 2^exponent`.
pub(crate) fn dyadic(mantissa: &IBig, exponent: i64) -> Dyadic {
    let bytes = mantissa.unsigned_abs().to_le_bytes();
    let limb = |bytes: &[u8]| bytes.iter().rev().fold(0, |limb, &byte| limb << 8 | u64::from(byte));
    let limbs: Vec<u64> = bytes.chunks(8).map(limb).collect();
    Dyadic::from_limbs(&limbs, exponent, *mantissa < IBig::ZERO)
}

/// The odd mantissa of `value`, or 0, and its exponent.
pub(crate) fn digits(value: &Dyadic) -> (IBig, i64) {
    let (limbs, exponent) = value.limbs();
    let magnitude = match *limbs {
        [] => return (IBig::ZERO, 0),
        [low] => UBig::from(low),
        [low, high] => UBig::from(u128::from(high) << 64 | u128::from(low)),
        _ => UBig::from_le_bytes(&Vec::from_iter(limbs.iter().flat_map(|limb| limb.to_le_bytes()))),
    };
    let zeros = limbs[0].trailing_zeros();
    let odd = IBig::from(magnitude >> zeros as usize);
    (if value.sign() == Sign::Negative { -odd } else { odd }, exponent + i64::from(zeros))
}
