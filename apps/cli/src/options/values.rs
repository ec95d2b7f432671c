//! The values of options, as people type them.

use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use delone_workflow::Failure;
use delone_workflow::select::Alpha;

/// The lowest corner, then the highest, in two or three dimensions.
#[derive(Clone)]
pub struct Clip(Vec<f64>);

impl FromStr for Clip {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |word: &str| word.trim().parse().ok().filter(|x: &f64| x.is_finite());
        let numbers: Option<Vec<f64>> = text.split(',').map(number).collect();
        let numbers = numbers.filter(|numbers| matches!(numbers.len(), 4 | 6));
        let numbers =
            numbers.ok_or("expected XMIN,YMIN,XMAX,YMAX or XMIN,YMIN,ZMIN,XMAX,YMAX,ZMAX")?;
        let (low, high) = numbers.split_at(numbers.len() / 2);
        if low.iter().zip(high).any(|(low, high)| low >= high) {
            return Err(
                "the lowest corner comes first, and must be below the highest on every axis",
            );
        }
        Ok(Self(numbers))
    }
}

impl Clip {
    pub fn corners<const D: usize>(&self, option: &str) -> Result<[[f64; D]; 2], Failure> {
        match self.0.as_chunks() {
            (&[low, high], []) => Ok([low, high]),
            _ => Err(Failure::usage(format!("{option} needs {} numbers in {D} dimensions", 2 * D))),
        }
    }
}

pub fn length(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&length| length >= 0.0)
        .ok_or("expected a number that is not negative")
}

pub fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&x: &f64| x > 0.0 && x.is_finite())
        .ok_or("expected a positive number")
}

/// Bytes, from `512M`, `1.5GiB` or a bare number. Every unit is a power of 1024.
pub fn size(text: &str) -> Result<usize, String> {
    let lower = text.trim().to_ascii_lowercase();
    let bare = lower.strip_suffix("ib").or(lower.strip_suffix('b')).unwrap_or(&lower);
    let scaled = |(unit, power)| Some((bare.strip_suffix(unit)?, power));
    let (number, power) = "kmgt".chars().zip(1..).find_map(scaled).unwrap_or((bare, 0));
    match number.trim().parse::<f64>().map(|number| number * 1024_f64.powi(power)) {
        Ok(bytes) if bytes >= 1.0 && bytes.is_finite() => Ok(bytes as usize),
        _ => Err("expected a size such as 512M or 8G".into()),
    }
}

pub fn alpha(text: &str) -> Result<Alpha, String> {
    if text.eq_ignore_ascii_case("auto") {
        return Ok(Alpha::Auto);
    }
    length(text).map(Alpha::Radius).map_err(|expected| format!("{expected}, or `auto`"))
}

pub fn one_of<T: Copy + Send + Sync + 'static>(
    named: Vec<(&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(named.iter().map(|it| it.0));
    names.try_map(move |name| named.iter().find(|it| it.0 == name).map(|it| it.1).ok_or("unknown"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes() {
        let sizes = ["100", "2k", "512M", "1.5 GiB", "1gb"].map(|text| size(text).unwrap());
        assert_eq!(sizes, [100, 2048, 512 << 20, 3 << 29, 1 << 30]);
        assert!(["", "G", "-1G", "0", "inf", "4X"].iter().all(|text| size(text).is_err()));
    }
}
