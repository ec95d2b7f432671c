//! Filters whose bound is worked out beforehand, from limits on the inputs.

use core::cell::RefCell;

use super::{Stage, certify};
use crate::float::{EPSILON, exponent_above, power_of_two};
use crate::polynomial::{Array, Floating, Leaf};
use crate::polynomials::OfPoints;
use crate::{Arithmetic, Inputs, Polynomial, Sign};

/// Doubles, with one error bound for all inputs within given limits. It passes on any others.
pub struct Static<P: Polynomial> {
    /// The largest magnitude of each leaf.
    limits: P::Leaves<f64>,
    bound: f64,
}

impl<P: Polynomial> Static<P> {
    /// The filter for inputs that lie between `low` and `high`, one by one.
    pub fn new(low: &Inputs<P>, high: &Inputs<P>) -> Self {
        let (low, high) = (low.as_ref(), high.as_ref());
        let limits = P::Leaves::<f64>::from_fn(|index| {
            let (least, greatest) = match P::LEAVES[index] {
                Leaf::Input(a) => (low[a], high[a]),
                Leaf::Sum(a, b) => (low[a] + low[b], high[a] + high[b]),
                Leaf::Difference(a, b) => (low[a] - high[b], high[a] - low[b]),
            };
            least.abs().max(greatest.abs())
        });
        let leaves = Array::from_fn(|index| match (P::LEAVES[index], limits.as_ref()[index]) {
            (Leaf::Input(_), limit) => WorstCases.number(limit),
            (_, limit) => WorstCase::rounded(limit, 0.0),
        });
        Self { bound: P::combine(&mut WorstCases, leaves).error, limits }
    }

    /// The filter for points in the box from `low` to `high`, and weights no farther apart than
    /// the square of its diagonal. In the plane, z is not read.
    pub fn in_box(low: [f64; 3], high: [f64; 3]) -> Self
    where
        P: OfPoints,
    {
        let sides = (0..P::DIMENSION).map(|axis| high[axis] - low[axis]);
        let diagonal = sides.map(|side| side * side).sum();
        let corner = |point: [f64; 3], weight: f64| {
            Inputs::<P>::from_fn(
                |at| if P::SQUARED[at] { weight } else { point[at % P::DIMENSION] },
            )
        };
        Self::new(&corner(low, 0.0), &corner(high, diagonal))
    }

    /// The bound on the error of the value.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The same filter with no test of the limits, as the papers have it.
    pub fn unchecked(self) -> UncheckedStatic<P> {
        UncheckedStatic(self)
    }

    #[inline(always)]
    fn covers(&self, inputs: &Inputs<P>) -> bool {
        let leaves = P::leaves(&mut Floating, inputs);
        let pairs = leaves.as_ref().iter().zip(self.limits.as_ref());
        pairs.fold(true, |all, (leaf, &limit)| all & (leaf.abs() <= limit))
    }
}

impl<P: Polynomial> Stage<P> for Static<P> {
    const NAME: &'static str = "static";

    #[inline(always)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        certify((P::value(inputs), self.bound)).filter(|_| self.covers(inputs))
    }
}

/// A [`Static`] filter that costs one comparison, and **can be wrong outside its limits**.
pub struct UncheckedStatic<P: Polynomial>(Static<P>);

impl<P: Polynomial> Stage<P> for UncheckedStatic<P> {
    const NAME: &'static str = "static";
    const EXACT: bool = false;

    #[inline(always)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        certify((P::value(inputs), self.0.bound))
    }
}

/// A [`Static`] filter that widens its limits when inputs exceed them. Each thread needs its own.
pub struct AlmostStatic<P: Polynomial>(RefCell<Seen<P>>);

struct Seen<P: Polynomial> {
    low: Inputs<P>,
    high: Inputs<P>,
    filter: Static<P>,
}

impl<P: Polynomial> AlmostStatic<P> {
    /// The filter, with these limits to start from.
    pub fn new(low: &Inputs<P>, high: &Inputs<P>) -> Self {
        Self(RefCell::new(Seen { low: *low, high: *high, filter: Static::new(low, high) }))
    }

    /// The present bound on the error of the value.
    pub fn bound(&self) -> f64 {
        self.0.borrow().filter.bound
    }
}

impl<P: Polynomial> Seen<P> {
    #[cold]
    fn widen(&mut self, inputs: &[f64]) {
        // One bad call must not spoil the filter for all later ones.
        if inputs.iter().all(|input| input.is_finite()) {
            self.low = Array::from_fn(|index| self.low.as_ref()[index].min(inputs[index]));
            self.high = Array::from_fn(|index| self.high.as_ref()[index].max(inputs[index]));
            self.filter = Static::new(&self.low, &self.high);
        }
    }
}

impl<P: Polynomial> Stage<P> for AlmostStatic<P> {
    const NAME: &'static str = "almost-static";

    #[inline(always)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        let mut seen = self.0.borrow_mut();
        if !seen.filter.covers(inputs) {
            seen.widen(inputs.as_ref());
        }
        seen.filter.sign(inputs)
    }
}

/// The most that a computed value, and its error, can be. Rounding is monotonic, so `magnitude`
/// needs no margin, and it overflows whenever the value can.
struct WorstCase {
    magnitude: f64,
    error: f64,
}

impl WorstCase {
    /// After one more rounding, which costs half a unit in the last place, or an underflow.
    fn rounded(magnitude: f64, inherited: f64) -> Self {
        // For an infinite or NaN magnitude, this is infinite.
        let rounding = power_of_two(exponent_above(magnitude) - 1) * EPSILON;
        Self {
            magnitude,
            error: (inherited + rounding + f64::MIN_POSITIVE) * (1.0 + 16.0 * EPSILON),
        }
    }
}

struct WorstCases;

impl Arithmetic for WorstCases {
    type Number = WorstCase;

    fn number(&mut self, value: f64) -> WorstCase {
        WorstCase {
            magnitude: value.abs(),
            error: if value.is_finite() { 0.0 } else { f64::INFINITY },
        }
    }

    #[inline(never)]
    fn add(&mut self, a: &WorstCase, b: &WorstCase) -> WorstCase {
        WorstCase::rounded(a.magnitude + b.magnitude, a.error + b.error)
    }

    #[inline(never)]
    fn mul(&mut self, a: &WorstCase, b: &WorstCase) -> WorstCase {
        let inherited = a.error * b.magnitude + b.error * a.magnitude + a.error * b.error;
        WorstCase::rounded(a.magnitude * b.magnitude, inherited)
    }

    fn neg(&mut self, a: &WorstCase) -> WorstCase {
        WorstCase { ..*a }
    }
}
