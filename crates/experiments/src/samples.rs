//! One quantity, measured once in each of several rounds.
//!
//! Rivals take turns within a round, so a ratio is formed round by round, where the machine's drift
//! cancels.

/// The rounds of a run that is a measurement. Odd, so that the median is one of the samples.
pub const ROUNDS: usize = 5;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Samples(Vec<f64>);

impl Samples {
    pub fn push(&mut self, sample: f64) {
        self.0.push(sample);
    }

    /// These over `other`, round by round.
    pub fn over(&self, other: &Self) -> Self {
        self.0.iter().zip(&other.0).map(|(sample, other)| sample / other).collect()
    }

    /// The least, the median and the greatest. None unless every round gave a number.
    pub fn summary(&self) -> Option<[f64; 3]> {
        let mut sorted = self.0.clone();
        sorted.sort_by(f64::total_cmp);
        let last = sorted.len().checked_sub(1)?;
        sorted.iter().all(|it| it.is_finite()).then(|| [0, last / 2, last].map(|at| sorted[at]))
    }
}

impl FromIterator<f64> for Samples {
    fn from_iter<I: IntoIterator<Item = f64>>(samples: I) -> Self {
        Self(samples.into_iter().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn drift_that_both_rivals_feel_cancels_in_their_ratio() {
        let slow = Samples::from_iter([2.0, 8.0, 4.0]);
        assert_eq!(slow.summary(), Some([2.0, 4.0, 8.0]));
        assert_eq!(slow.over(&Samples::from_iter([1.0, 4.0, 2.0])).summary(), Some([2.0; 3]));
        assert_eq!(slow.over(&Samples::default()).summary(), None);
        assert_eq!(Samples::from_iter([1.0, f64::NAN]).summary(), None);
    }
}
