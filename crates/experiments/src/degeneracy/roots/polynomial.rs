//! Polynomials in one variable, with the constant term first.

use delone_constructions::Real;

pub fn product(p: &[Real], q: &[Real]) -> Vec<Real> {
    let term = |power: usize| {
        let pairs =
            p.iter().enumerate().filter_map(|(i, a)| Some(a * q.get(power.checked_sub(i)?)?));
        pairs.reduce(|sum, next| sum + next).expect("each power up to the degree has a term")
    };
    (0..p.len() + q.len() - 1).map(term).collect()
}

pub fn value(p: &[Real], x: &Real) -> Real {
    p.iter().rev().fold(Real::from(0), |value, next| value * x + next)
}
