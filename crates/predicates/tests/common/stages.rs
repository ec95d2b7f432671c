//! Every stage of a polynomial by itself, since in a stack a later one hides an earlier one's gaps.

use std::collections::BTreeMap;

use delone_predicates::stages::*;
use delone_predicates::{Polynomial, Sign};

pub type Attempt<const N: usize> = (&'static str, Box<dyn Fn(&[f64; N]) -> Option<Sign>>);

pub fn attempt<P, S, const N: usize>(stage: S) -> Attempt<N>
where
    P: Polynomial<Inputs<f64> = [f64; N]>,
    S: Stage<P> + 'static,
{
    (S::NAME, Box::new(move |inputs| stage.sign(inputs)))
}

pub fn every_stage<P, const N: usize>() -> Vec<Attempt<N>>
where
    P: Polynomial<Inputs<f64> = [f64; N]> + 'static,
{
    macro_rules! list {
        ($($stage:expr),*) => { vec![$(attempt::<P, _, N>($stage)),*] };
    }
    let mut stages = list![
        Columns,
        Permanent,
        Extent,
        SemiStatic,
        Rules(|_, _| None),
        Fpg,
        Intervals,
        Flat,
        Zero,
        Short,
        Integer53,
        Int64,
        Int128,
        StageB,
        StageC,
        StageD,
        Ozaki,
        DemmelHida,
        BigInteger,
        Static::<P>::new(&[-1.0; N], &[2.0; N])
    ];
    // Limits fitted to each call put the static bound at its edge, at every scale.
    let fitted = |inputs: &[f64; N]| AlmostStatic::<P>::new(&[0.0; N], &[0.0; N]).sign(inputs);
    stages.push(("almost-static", Box::new(fitted)));
    let after_b = |inputs: &[f64; N]| {
        let decision = Stack::<P>::decide(&ShewchukWithoutC, inputs);
        (decision.stage == 2).then_some(decision.sign)
    };
    stages.push(("D after B", Box::new(after_b)));
    stages.push(("standard", Box::new(|inputs| Some(Stack::<P>::decide(&Standard, inputs).sign))));
    stages
}

/// How often each stage answered.
#[derive(Debug, Default)]
pub struct Tally(pub BTreeMap<&'static str, usize>);

impl Tally {
    pub fn check<const N: usize>(
        &mut self,
        what: &str,
        stages: &[Attempt<N>],
        inputs: &[f64; N],
        expected: Sign,
    ) {
        for (name, stage) in stages {
            let answer = stage(inputs);
            assert!(
                answer.is_none_or(|sign| sign == expected),
                "{what}, {name}: {inputs:?} is {expected:?}"
            );
            *self.0.entry(name).or_default() += usize::from(answer.is_some());
        }
    }

    /// A stage that always passes is never wrong, so the test must see each one answer.
    pub fn assert_all_answered(&self, except: &[&str]) {
        for (name, &count) in &self.0 {
            assert!(count >= 3 || except.contains(name), "{name} hardly ever answers: {self:?}");
        }
    }
}
