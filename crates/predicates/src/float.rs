//! The fields of a double.

/// The largest relative error of one rounding: 2^-53.
pub(crate) const EPSILON: f64 = f64::EPSILON / 2.0;

/// 2^exponent, for the exponent of a normal number.
#[inline(always)]
pub(crate) const fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// The least e from -1022 up with |value| < 2^e; 1025 for infinity and NaN.
#[inline(always)]
pub(crate) const fn exponent_above(value: f64) -> i32 {
    (value.to_bits() >> 52 & 0x7ff) as i32 - 1022
}

/// A finite `value` as `significand * 2^exponent`, the significand odd unless it is zero.
#[inline(always)]
pub(crate) const fn decompose(value: f64) -> (i64, i32) {
    let bits = value.to_bits();
    let (field, fraction) = ((bits >> 52 & 0x7ff) as i32, (bits & ((1 << 52) - 1)) as i64);
    let (magnitude, exponent) =
        if field == 0 { (fraction, -1074) } else { (fraction | 1 << 52, field - 1075) };
    let zeros = magnitude.trailing_zeros() & 63;
    let sign = bits as i64 >> 63;
    (((magnitude >> zeros) ^ sign) - sign, exponent + zeros as i32)
}
