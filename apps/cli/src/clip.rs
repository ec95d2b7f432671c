//! The box of `--clip`.

use std::str::FromStr;

use crate::failure::Failure;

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
    pub fn corners<const D: usize>(&self) -> Result<[[f64; D]; 2], Failure> {
        match self.0.as_chunks() {
            (&[low, high], []) => Ok([low, high]),
            _ => Err(Failure::usage(format!("--clip needs {} numbers in {D} dimensions", 2 * D))),
        }
    }
}
