//! Arithmetic in a tower of quotient rings: R₀ = ℚ and Rᵢ = Rᵢ₋₁[xᵢ] / fᵢ.
//!
//! Each fᵢ is monic, and has the real number that xᵢ stands for as a simple root. Rational
//! coefficients are lazy numbers, so nothing here decides anything.

use std::rc::Rc;

use crate::Real;

#[derive(Clone)]
pub(super) enum Element {
    Rational(Real),
    /// A polynomial in the variable of a level, shorter than its modulus, with coefficients from
    /// lower levels.
    Polynomial(usize, Rc<[Element]>),
}

pub(super) struct Level {
    pub modulus: Vec<Element>,
    pub root: Real,
}

pub(super) struct Tower {
    pub levels: Vec<Level>,
    pub zero: Element,
    pub one: Element,
}

impl Element {
    /// `None`, which sorts first, for a rational.
    fn level(&self) -> Option<usize> {
        match self {
            Self::Rational(_) => None,
            Self::Polynomial(level, _) => Some(*level),
        }
    }

    fn coefficients(&self, wanted: usize) -> &[Self] {
        match self {
            Self::Polynomial(level, coefficients) if *level == wanted => coefficients,
            _ => std::slice::from_ref(self),
        }
    }

    /// Zero on its face. Most coefficients in a tower of square roots are.
    fn is_blank(&self) -> bool {
        matches!(self, Self::Rational(number) if number.interval().is_zero())
    }

    fn is_one(&self) -> bool {
        matches!(self, Self::Rational(number) if number.bounds() == Some([1.0; 2]))
    }

    pub fn neg(&self) -> Self {
        match self {
            Self::Rational(number) => Self::Rational(-number),
            Self::Polynomial(level, terms) => {
                Self::Polynomial(*level, terms.iter().map(Self::neg).collect())
            }
        }
    }
}

impl Tower {
    pub fn new() -> Self {
        let [zero, one] = [0, 1].map(|value| Element::Rational(Real::from(value)));
        Self { levels: Vec::new(), zero, one }
    }

    /// The class of a polynomial in the variable of `level`.
    pub fn element(&self, level: usize, polynomial: Vec<Element>) -> Element {
        let (_, mut terms) = self.divide(polynomial, &self.levels[level].modulus);
        while terms.last().is_some_and(Element::is_blank) {
            terms.pop();
        }
        match terms.len() {
            0 | 1 => terms.pop().unwrap_or_else(|| self.zero.clone()),
            _ => Element::Polynomial(level, terms.into()),
        }
    }

    pub fn variable(&self, level: usize) -> Element {
        self.element(level, vec![self.zero.clone(), self.one.clone()])
    }

    pub fn add(&self, a: &Element, b: &Element) -> Element {
        match (a, b, a.level().max(b.level())) {
            _ if a.is_blank() => b.clone(),
            _ if b.is_blank() => a.clone(),
            (Element::Rational(a), Element::Rational(b), _) => Element::Rational(a + b),
            (_, _, level) => {
                let level = level.expect("one of the two is a polynomial");
                self.element(level, self.sum(a.coefficients(level), b.coefficients(level)))
            }
        }
    }

    pub fn mul(&self, a: &Element, b: &Element) -> Element {
        match (a, b, a.level().max(b.level())) {
            _ if a.is_blank() || b.is_one() => a.clone(),
            _ if b.is_blank() || a.is_one() => b.clone(),
            (Element::Rational(a), Element::Rational(b), _) => Element::Rational(a * b),
            (_, _, level) => {
                let level = level.expect("one of the two is a polynomial");
                self.element(level, self.product(a.coefficients(level), b.coefficients(level)))
            }
        }
    }

    pub fn sum(&self, a: &[Element], b: &[Element]) -> Vec<Element> {
        let term = |i| self.add(a.get(i).unwrap_or(&self.zero), b.get(i).unwrap_or(&self.zero));
        (0..a.len().max(b.len())).map(term).collect()
    }

    pub fn product(&self, a: &[Element], b: &[Element]) -> Vec<Element> {
        let mut terms = vec![self.zero.clone(); (a.len() + b.len()).saturating_sub(1)];
        for (i, x) in a.iter().enumerate() {
            for (term, y) in terms[i..].iter_mut().zip(b) {
                *term = self.add(term, &self.mul(x, y));
            }
        }
        terms
    }

    /// The quotient and the remainder by a monic polynomial.
    pub fn divide(
        &self,
        mut rest: Vec<Element>,
        monic: &[Element],
    ) -> (Vec<Element>, Vec<Element>) {
        let degree = monic.len() - 1;
        for top in (degree..rest.len()).rev() {
            let factor = rest[top].neg();
            for (term, coefficient) in rest[top - degree..top].iter_mut().zip(monic) {
                *term = self.add(term, &self.mul(&factor, coefficient));
            }
        }
        (rest.split_off(degree.min(rest.len())), rest)
    }

    /// Replaces the modulus of `level` by a factor of it, and reduces the moduli above.
    pub fn shrink(&mut self, level: usize, factor: Vec<Element>) {
        self.levels[level].modulus = factor;
        for above in level + 1..self.levels.len() {
            self.levels[above].modulus = self.reduced(&self.levels[above].modulus);
        }
    }

    fn reduced(&self, terms: &[Element]) -> Vec<Element> {
        let reduce = |term: &Element| match term {
            Element::Rational(_) => term.clone(),
            Element::Polynomial(level, inner) => self.element(*level, self.reduced(inner)),
        };
        terms.iter().map(reduce).collect()
    }

    /// The real value of a polynomial in the variable of `level`.
    pub fn value(&self, level: usize, polynomial: &[Element]) -> Real {
        let values = polynomial.iter().rev().map(|term| match term {
            Element::Rational(number) => number.clone(),
            Element::Polynomial(level, inner) => self.value(*level, inner),
        });
        let horner = values.reduce(|sum, next| sum * &self.levels[level].root + next);
        horner.expect("a polynomial has a term")
    }
}
