//! Numbers as people read them.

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

#[cfg(test)]
mod tests {
    use super::*;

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
