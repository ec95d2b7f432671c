//! Deciding algebraic zeros in quotient rings (Milenkovic and Sacks, section 3).
//!
//! A number is a polynomial in its roots. It is zero just when its greatest common divisor with the
//! last root's polynomial vanishes at that root. A modulus need not be irreducible: where an inverse
//! fails, it splits, the factor with the root is kept, and the work starts again. Degrees only fall.

use std::slice;

use rustc_hash::FxHashMap;

use super::tower::{Element, Level, Tower};
use crate::inquiry::{FIRST_PRECISION, Inquiry};
use crate::real::{Operator, Recipe};
use crate::walk::Evaluator;
use crate::{Error, Real};

/// One product takes the square of this many rational operations. [`Error::TooManyRoots`] quotes it.
const MAX_DIMENSION: usize = 1024;

enum Stop {
    Restart,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl Inquiry<'_> {
    pub(crate) fn vanishes_in_ring(&mut self, number: &Real) -> Result<bool, Error> {
        let (levels, elements) = (FxHashMap::default(), FxHashMap::default());
        let mut ring = Ring { inquiry: self, tower: Tower::new(), levels, elements };
        loop {
            match ring.evaluate(number).and_then(|element| ring.vanishes(&element)) {
                Ok(answer) => return Ok(answer),
                Err(Stop::Failed(error)) => return Err(error),
                Err(Stop::Restart) => {
                    ring.inquiry.seen.ring_restarts += 1;
                    ring.elements.clear();
                }
            }
        }
    }
}

struct Ring<'a, 'c> {
    inquiry: &'a mut Inquiry<'c>,
    tower: Tower,
    /// The level of each root met so far, by identity. These outlive a restart.
    levels: FxHashMap<usize, usize>,
    elements: FxHashMap<usize, Element>,
}

impl Ring<'_, '_> {
    /// Whether the element is zero at the roots.
    fn vanishes(&mut self, element: &Element) -> Result<bool, Stop> {
        match element {
            Element::Rational(number) => Ok(self.inquiry.is_zero(number)?),
            Element::Polynomial(level, terms) => {
                let (common, _) = self.euclid(*level, terms, Vec::new())?;
                Ok(common.len() > 1 && self.split(*level, common)?.0)
            }
        }
    }

    /// Whether the element is the zero of the ring.
    fn is_null(&mut self, element: &Element) -> Result<bool, Error> {
        match element {
            Element::Rational(number) => self.inquiry.is_zero(number),
            Element::Polynomial(_, terms) => {
                terms.iter().try_fold(true, |null, term| Ok(null && self.is_null(term)?))
            }
        }
    }

    /// The inverse of an element that is not null.
    fn invert(&mut self, element: &Element) -> Result<Element, Stop> {
        let (level, terms) = match element {
            Element::Rational(number) => return Ok(Element::Rational(Real::from(1) / number)),
            Element::Polynomial(level, terms) => (*level, terms),
        };
        let (common, inverse) = self.euclid(level, terms, vec![self.tower.one.clone()])?;
        if common.len() == 1 {
            return Ok(self.tower.element(level, inverse));
        }
        let (_, factor) = self.split(level, common)?;
        self.tower.shrink(level, factor);
        Err(Stop::Restart)
    }

    /// The inverse of an element known to be nonzero at the roots. Only a false rational zero can
    /// make it null.
    fn invert_divisor(&mut self, element: &Element) -> Result<Element, Stop> {
        if self.is_null(element)? {
            Err(Error::DivisionByZero.into())
        } else {
            self.invert(element)
        }
    }

    /// The monic greatest common divisor g of `terms` and the modulus, and `scale` times the s with
    /// s · terms ≡ g. An empty `scale` saves that work.
    fn euclid(
        &mut self,
        level: usize,
        terms: &[Element],
        scale: Vec<Element>,
    ) -> Result<(Vec<Element>, Vec<Element>), Stop> {
        let mut last = (self.tower.levels[level].modulus.clone(), Vec::new());
        let (mut remainder, mut cofactor) = (terms.to_vec(), scale);
        while let Some(leading) = remainder.pop() {
            if self.is_null(&leading)? {
                continue;
            }
            let inverse = self.invert(&leading)?;
            let next = (self.monic(&remainder, &inverse), self.scaled(&cofactor, &inverse));
            let (quotient, rest) = self.tower.divide(last.0, &next.0);
            let negated: Vec<_> = quotient.iter().map(Element::neg).collect();
            cofactor = self.tower.sum(&last.1, &self.tower.product(&negated, &next.1));
            (last, remainder) = (next, rest);
        }
        Ok(last)
    }

    fn scaled(&self, terms: &[Element], factor: &Element) -> Vec<Element> {
        self.tower.product(slice::from_ref(factor), terms)
    }

    /// A polynomial divided by its leading coefficient, from its other terms and that one's inverse.
    fn monic(&self, lower: &[Element], inverse: &Element) -> Vec<Element> {
        let mut terms = self.scaled(lower, inverse);
        terms.push(self.tower.one.clone());
        terms
    }

    /// Whether `factor` of the modulus has the root, and whichever of it and its cofactor does. The
    /// root is simple, so just one is zero there, and enough precision shows that the other is not.
    fn split(&mut self, level: usize, factor: Vec<Element>) -> Result<(bool, Vec<Element>), Error> {
        let (cofactor, _) = self.tower.divide(self.tower.levels[level].modulus.clone(), &factor);
        let values = [(&cofactor, true), (&factor, false)]
            .map(|(terms, verdict)| (self.tower.value(level, terms), verdict));
        let has_root = self.inquiry.doubling(FIRST_PRECISION, |inquiry, precision| {
            for (value, verdict) in &values {
                if value.interval().excludes_zero()
                    || inquiry.ball(value, precision)?.is_some_and(|ball| ball.excludes_zero())
                {
                    return Ok(Some(*verdict));
                }
            }
            Ok(None)
        })?;
        Ok((has_root, if has_root { factor } else { cofactor }))
    }

    fn adjoin(&mut self, root: &Real, modulus: Vec<Element>) -> Result<Element, Error> {
        let level = self.tower.levels.len();
        self.tower.levels.push(Level { modulus, root: root.clone() });
        self.levels.insert(root.identity(), level);
        let dimension: usize = self.tower.levels.iter().map(|x| x.modulus.len() - 1).product();
        if dimension > MAX_DIMENSION {
            Err(Error::TooManyRoots)
        } else {
            Ok(self.tower.variable(level))
        }
    }
}

impl Evaluator for Ring<'_, '_> {
    type Value = Element;
    type Stop = Stop;

    fn known(&mut self, number: &Real) -> Option<Element> {
        if !number.is_algebraic() {
            return Some(Element::Rational(number.clone()));
        }
        let variable = || Some(self.tower.variable(*self.levels.get(&number.identity())?));
        self.elements.get(&number.identity()).cloned().or_else(variable)
    }

    fn compute(&mut self, number: &Real, operands: &[Element]) -> Result<Element, Stop> {
        Ok(match (number.recipe(), operands) {
            (Recipe::Neg(_), [a]) => a.neg(),
            (Recipe::Binary(Operator::Add, _), [a, b]) => self.tower.add(a, b),
            (Recipe::Binary(Operator::Sub, _), [a, b]) => self.tower.add(a, &b.neg()),
            (Recipe::Binary(Operator::Mul, _), [a, b]) => self.tower.mul(a, b),
            (Recipe::Binary(Operator::Div, _), [a, b]) => {
                let inverse = self.invert_divisor(b)?;
                self.tower.mul(a, &inverse)
            }
            (Recipe::Sqrt(_), [a]) => {
                self.adjoin(number, vec![a.neg(), self.tower.zero.clone(), self.tower.one.clone()])?
            }
            (Recipe::Root(_), [lower @ .., leading]) => {
                let inverse = self.invert_divisor(leading)?;
                self.adjoin(number, self.monic(lower, &inverse))?
            }
            _ => unreachable!("a leaf is rational"),
        })
    }

    fn remember(&mut self, number: &Real, element: &Element) {
        self.elements.insert(number.identity(), element.clone());
    }
}
