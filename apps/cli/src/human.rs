//! Numbers as people read and type them.

use std::time::Duration;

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

pub fn parse_length(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&length| length >= 0.0)
        .ok_or("expected a number that is not negative")
}

pub fn parse_positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&x: &f64| x > 0.0 && x.is_finite())
        .ok_or("expected a positive number")
}

pub fn seconds(duration: Duration) -> String {
    format!("{:.3} s", duration.as_secs_f64())
}

/// Bytes, from `512M`, `1.5GiB` or a bare number. Every unit is a power of 1024.
pub fn parse_size(text: &str) -> Result<usize, String> {
    let lower = text.trim().to_ascii_lowercase();
    let bare = lower.strip_suffix("ib").or(lower.strip_suffix('b')).unwrap_or(&lower);
    let scaled = |(unit, power)| Some((bare.strip_suffix(unit)?, power));
    let (number, power) = "kmgt".chars().zip(1..).find_map(scaled).unwrap_or((bare, 0));
    match number.trim().parse::<f64>().map(|number| number * 1024_f64.powi(power)) {
        Ok(bytes) if bytes >= 1.0 && bytes.is_finite() => Ok(bytes as usize),
        _ => Err("expected a size such as 512M or 8G".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes() {
        let sizes = ["100", "2k", "512M", "1.5 GiB", "1gb"].map(|text| parse_size(text).unwrap());
        assert_eq!(sizes, [100, 2048, 512 << 20, 3 << 29, 1 << 30]);
        assert!(["", "G", "-1G", "0", "inf", "4X"].iter().all(|text| parse_size(text).is_err()));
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
