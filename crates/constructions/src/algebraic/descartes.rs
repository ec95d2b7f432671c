//! Isolating real roots by Descartes' rule of signs, and refining them by Newton's method.
//!
//! The polynomial has no repeated root, so enclosures of its coefficients suffice and nothing is
//! tested for zero. A bracket holds one root, strictly inside, and the slope barely varies over it.

use delone_exact::Dyadic;
use delone_predicates::Sign;

use crate::Real;
use crate::ball::Ball;
use crate::real::{Recipe, Root};

type Bracket = [Dyadic; 2];

impl Root {
    /// An enclosure, from enclosures of the coefficients. `None` if those are too wide.
    pub fn refine(&self, coefficients: &[Ball], precision: usize) -> Option<Ball> {
        let polynomial = Enclosed { coefficients, precision };
        let mut root = Ball::spanning(&self.bracket);
        // With the slope known to a quarter, each step more than halves the ball until rounding
        // takes over. The mean value theorem keeps the root inside.
        let mut slope = Some(polynomial.slope(&root)).filter(|slope| slope.is_accurate_to(2))?;
        loop {
            let center = root.center();
            let Some(step) = polynomial.value(&center).div(&slope, precision) else { break };
            let next = center.sub(&step, precision);
            if next.log2_radius() >= root.log2_radius() - 0.5 {
                break;
            }
            root = next;
            // A root at zero would be approached forever, since precision is relative.
            if root.top() < Ball::spanning(&self.bracket).top() - 2 * precision as i64 {
                break;
            }
            slope = polynomial.slope(&root);
        }
        Some(root)
    }

    /// Whether the polynomial with these other coefficients still changes sign over the bracket.
    pub fn is_bracketed(&self, coefficients: &[Ball], precision: usize) -> bool {
        let polynomial = Enclosed { coefficients, precision };
        let [low, high] =
            self.bracket.each_ref().map(|end| polynomial.value(&Ball::exact(end)).sign());
        low.zip(high).is_some_and(|(low, high)| low * high == Sign::Negative)
    }
}

/// The real roots in increasing order, or `None` if `balls`, which enclose `coefficients`, are too wide.
pub(super) fn roots(coefficients: &[Real], balls: &[Ball], precision: usize) -> Option<Vec<Real>> {
    let brackets = Enclosed { coefficients: balls, precision }.isolate()?;
    let number = |bracket| {
        let root = Root { coefficients: coefficients.to_vec(), bracket };
        Some(Real::new(root.refine(balls, precision)?.interval(), Recipe::Root(Box::new(root))))
    };
    brackets.into_iter().map(number).collect()
}

/// A polynomial of degree two or more, known through enclosures of its coefficients.
struct Enclosed<'a> {
    coefficients: &'a [Ball],
    precision: usize,
}

impl Enclosed<'_> {
    fn horner(&self, descending: impl Iterator<Item = Ball>, x: &Ball) -> Ball {
        let step = |sum: Ball, next: Ball| sum.mul(x, self.precision).add(&next, self.precision);
        descending.reduce(step).expect("the degree is two or more")
    }

    fn value(&self, x: &Ball) -> Ball {
        self.horner(self.coefficients.iter().rev().cloned(), x)
    }

    fn slope(&self, x: &Ball) -> Ball {
        let term = |(power, coefficient): (usize, &Ball)| {
            coefficient.mul(&Ball::exact(&Dyadic::new(power as i64, 0)), self.precision)
        };
        self.horner(self.coefficients.iter().enumerate().skip(1).rev().map(term), x)
    }

    fn isolate(&self) -> Option<Vec<Bracket>> {
        let reach = self.root_bound()?;
        let mut pending = vec![[Dyadic::new(-1, reach), Dyadic::new(1, reach)]];
        let mut isolated = Vec::new();
        // Where rounding hides the signs, splitting never ends; the budget calls for more precision.
        for _ in 0..4 * self.coefficients.len() * self.precision {
            let Some(bracket) = pending.pop() else { return Some(isolated) };
            match self.sign_changes(&bracket) {
                Some(0) => {}
                // The margin over what `refine` needs leaves room to perturb the coefficients.
                Some(1) if self.slope(&Ball::spanning(&bracket)).is_accurate_to(3) => {
                    isolated.push(bracket);
                }
                _ => {
                    let cut = self.cut(&bracket)?;
                    let [low, high] = bracket;
                    pending.extend([[cut.clone(), high], [low, cut]]);
                }
            }
        }
        None
    }

    /// Every root is less than 2 to this power in magnitude, by Fujiwara's bound.
    fn root_bound(&self) -> Option<i64> {
        let (leading, lower) = self.coefficients.split_last()?;
        lower.iter().rev().zip(1..).try_fold(i64::MIN, |reach, (coefficient, gap)| {
            Some(reach.max(coefficient.div(leading, self.precision)?.top().div_euclid(gap) + 2))
        })
    }

    /// A point near the middle that is certainly not a root.
    fn cut(&self, [low, high]: &Bracket) -> Option<Dyadic> {
        let tries = self.coefficients.len().next_power_of_two();
        let fractions = (0..tries).map(|step| Dyadic::of(0.5 + step as f64 / (4 * tries) as f64));
        let mut cuts = fractions.map(|fraction| low + &(&(high - low) * &fraction));
        cuts.find(|cut| self.value(&Ball::exact(cut)).excludes_zero())
    }

    /// Descartes' bound on the roots in the bracket, which is exact when 0 or 1: the sign changes
    /// of the coefficients once the bracket is mapped onto the positive axis.
    fn sign_changes(&self, [low, high]: &Bracket) -> Option<usize> {
        let mut terms = self.coefficients.to_vec();
        self.translate(&mut terms, low);
        let (width, one) = (Ball::exact(&(high - low)), Dyadic::new(1, 0));
        let mut scale = Ball::exact(&one);
        for term in &mut terms[1..] {
            scale = scale.mul(&width, self.precision);
            *term = term.mul(&scale, self.precision);
        }
        terms.reverse();
        self.translate(&mut terms, &one);
        let mut signs = terms.iter().map(Ball::sign).collect::<Option<Vec<_>>>()?;
        signs.retain(|&sign| sign != Sign::Zero);
        Some(signs.windows(2).filter(|pair| pair[0] != pair[1]).count())
    }

    /// Turns f(x) into f(x + offset).
    fn translate(&self, terms: &mut [Ball], offset: &Dyadic) {
        let offset = Ball::exact(offset);
        for done in 1..terms.len() {
            for index in (done..terms.len()).rev() {
                let carried = terms[index].mul(&offset, self.precision);
                terms[index - 1] = terms[index - 1].add(&carried, self.precision);
            }
        }
    }
}
