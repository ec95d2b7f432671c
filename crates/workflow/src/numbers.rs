//! Numbers as people read them.

use delone::internal::Scaled;

/// "1 point", "2 points".
pub fn count(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// `value` to `digits` significant digits, with an exponent only where that is shorter.
pub fn significant(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    let is_moderate = rounded == 0.0 || (1e-4..1e12).contains(&rounded.abs());
    if is_moderate { format!("{rounded}") } else { format!("{rounded:e}") }
}

/// The shortest text that reads back as `value`.
pub fn exact(value: f64) -> String {
    significant(value, 17)
}

/// A number of three digits that is not below `value`.
pub fn at_least(value: f64) -> String {
    let candidates = [1.0, 1.001, 1.003, 1.006].map(|factor| significant(value * factor, 3));
    let is_enough = |text: &String| text.parse().is_ok_and(|x: f64| x >= value && x.is_finite());
    candidates.into_iter().find(is_enough).unwrap_or_else(|| exact(value))
}

/// [`significant`] for a size that need not be a double.
pub fn scaled(size: &Scaled, digits: usize) -> String {
    if let Some(value) = size.to_f64() {
        return significant(value, digits);
    } else if size.fraction == 0.0 {
        return "too thin to measure".into();
    }
    let logarithm = size.fraction.log10() + f64::from(size.exponent) * std::f64::consts::LOG10_2;
    // The nudge keeps 9.9999999 from being rounded to "10".
    let power = (logarithm + 1e-7).floor();
    format!("{}e{power}", significant(10_f64.powf(logarithm - power), digits))
}

#[cfg(test)]
mod tests {
    use delone::Control;
    use delone::internal::measure;

    use super::*;

    #[test]
    fn sizes_beyond_the_range_of_doubles_are_still_told() {
        let size = |corners: [[f64; 2]; 3]| {
            measure(&corners, &[[0, 1, 2]], 1e-3, Control::new()).unwrap().size
        };
        let area = |x: f64, y: f64| size([[-x, 0.0], [x, 0.0], [0.0, y]]);
        assert_eq!(area(3.0, 0.5).to_f64(), Some(1.5));
        assert_eq!(scaled(&area(1e300, 3e-300), 6), "3");
        assert_eq!(scaled(&area(1.5e308, 1e308), 6), "1.5e616");
        assert_eq!(scaled(&area(1e-300, 1e-300), 6), "1e-600");
        assert_eq!(scaled(&area(5e-324, 5e-324), 3), "2.44e-647");
        assert_eq!(area(1e200, 1e200).to_f64(), None);
        assert_eq!(scaled(&size([[1e200, 1e200], [0.0, 1.0], [1.0, 0.0]]), 6), "1e200");
    }

    #[test]
    fn rounding_up() {
        let texts = [0.0, 1.5, 1.0001, 9.991, 1.2341e-7].map(at_least);
        assert_eq!(texts, ["0", "1.5", "1.01", "10", "1.24e-7"]);
    }

    #[test]
    fn significant_digits() {
        let texts = [0.0, 0.999_999_9, 1234.567, 1.2345e-7, 5e300].map(|x| significant(x, 3));
        assert_eq!(texts, ["0", "1", "1230", "1.23e-7", "5e300"]);
    }
}
