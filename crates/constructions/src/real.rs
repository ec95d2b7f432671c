//! The lazy number: a double interval, and a record of how it was made.
//!
//! Numbers form an immutable acyclic graph. Nothing recurses over it, dropping included.

use delone_exact::{Dyadic, Rounding};
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;
use std::{fmt, mem, slice};

use crate::Error;
use crate::cache::Cache;
use crate::interval::Interval;

/// An exact real number, evaluated no further than a [`Context`](crate::Context) needs.
///
/// `+`, `-`, `*` and `/` take constant time and never fail: a division by zero is reported when a
/// number made from it is first asked about. Clones share their history, across threads too.
///
/// ```
/// use delone_constructions::{Context, Error, Real, Sign};
///
/// let third = Real::from(1) / Real::from(3);
/// let zero = &third + &third + &third - Real::from(1);
/// let context = Context::exact();
/// assert_eq!(context.sign(&zero), Ok(Sign::Zero));
/// assert_eq!(context.sign(&(third / zero)), Err(Error::DivisionByZero));
/// ```
#[derive(Clone)]
pub struct Real(Arc<Node>);

struct Node {
    interval: Interval,
    recipe: Recipe,
    algebraic: bool,
    cache: Cache,
}

pub(crate) enum Recipe {
    /// The perturbation detector moves inputs, and leaves other leaves alone.
    Leaf {
        value: Dyadic,
        is_input: bool,
    },
    Neg(Real),
    Binary(Operator, [Real; 2]),
    /// The operand is positive.
    Sqrt(Real),
    Root(Box<Root>),
}

#[derive(Clone, Copy)]
pub(crate) enum Operator {
    Add,
    Sub,
    Mul,
    Div,
}

/// The one root of a polynomial in a bracket.
pub(crate) struct Root {
    pub coefficients: Vec<Real>,
    pub bracket: [Dyadic; 2],
}

impl Recipe {
    pub fn operands(&self) -> &[Real] {
        match self {
            Self::Leaf { .. } => &[],
            Self::Neg(operand) | Self::Sqrt(operand) => slice::from_ref(operand),
            Self::Binary(_, operands) => operands,
            Self::Root(root) => &root.coefficients,
        }
    }

    pub fn takes_a_root(&self) -> bool {
        matches!(self, Self::Sqrt(_) | Self::Root(_))
    }
}

impl Real {
    /// A datum of the problem, such as a coordinate.
    ///
    /// # Errors
    ///
    /// [`Error::NonFinite`].
    pub fn input(value: f64) -> Result<Self, Error> {
        Self::double(value, true)
    }

    /// A number that is part of a formula, as the integers from `Real::from` are. It differs from
    /// an [input](Self::input) only in that [`Detector::Perturbation`](crate::Detector) never
    /// moves it.
    ///
    /// # Errors
    ///
    /// [`Error::NonFinite`].
    pub fn constant(value: f64) -> Result<Self, Error> {
        Self::double(value, false)
    }

    fn double(value: f64, is_input: bool) -> Result<Self, Error> {
        if !value.is_finite() {
            return Err(Error::NonFinite);
        }
        Ok(Self::new(Interval::point(value), Recipe::Leaf { value: Dyadic::of(value), is_input }))
    }

    /// Doubles below and above the number, at no cost. `None` after an overflow, or a division by a
    /// number that doubles cannot tell from zero.
    pub fn bounds(&self) -> Option<[f64; 2]> {
        self.interval().bounds()
    }

    pub(crate) fn leaf(value: Dyadic, is_input: bool) -> Self {
        let nearest = value.nearest();
        let exact = nearest.is_finite() && Dyadic::of(nearest) == value;
        let interval =
            if exact { Interval::point(nearest) } else { Interval::widened(nearest, nearest) };
        Self::new(interval, Recipe::Leaf { value, is_input })
    }

    pub(crate) fn new(interval: Interval, recipe: Recipe) -> Self {
        let algebraic = recipe.takes_a_root() || recipe.operands().iter().any(Self::is_algebraic);
        Self(Arc::new(Node { interval, recipe, algebraic, cache: Cache::default() }))
    }

    pub(crate) fn interval(&self) -> Interval {
        self.0.interval
    }

    pub(crate) fn recipe(&self) -> &Recipe {
        &self.0.recipe
    }

    pub(crate) fn cache(&self) -> &Cache {
        &self.0.cache
    }

    /// Whether a root was taken anywhere in its history.
    pub(crate) fn is_algebraic(&self) -> bool {
        self.0.algebraic
    }

    /// Whether more than one path can lead here.
    pub(crate) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    /// Tells apart the numbers that are alive together.
    pub(crate) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl Node {
    /// Lets go of the operands, and adds to `orphans` those that nothing else holds.
    fn release(&mut self, orphans: &mut Vec<Self>) {
        let mut release = |operand: Real| {
            orphans.extend(Arc::into_inner(operand.0).filter(|x| !x.recipe.operands().is_empty()));
        };
        let empty = Recipe::Leaf { value: Dyadic::new(0, 0), is_input: false };
        match mem::replace(&mut self.recipe, empty) {
            Recipe::Leaf { .. } => {}
            Recipe::Neg(operand) | Recipe::Sqrt(operand) => release(operand),
            Recipe::Binary(_, operands) => operands.into_iter().for_each(release),
            Recipe::Root(root) => root.coefficients.into_iter().for_each(release),
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.recipe.operands().is_empty() {
            return;
        }
        let mut orphans = Vec::new();
        self.release(&mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            orphan.release(&mut orphans);
        }
    }
}

impl fmt::Debug for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.bounds() {
            Some([low, high]) => write!(f, "Real({low:?}..={high:?})"),
            None => f.write_str("Real(..)"),
        }
    }
}

impl From<i32> for Real {
    fn from(value: i32) -> Self {
        let recipe = Recipe::Leaf { value: Dyadic::new(value.into(), 0), is_input: false };
        Self::new(Interval::point(value.into()), recipe)
    }
}

impl From<i64> for Real {
    fn from(value: i64) -> Self {
        Self::leaf(Dyadic::new(value, 0), false)
    }
}

impl Neg for Real {
    type Output = Real;

    fn neg(self) -> Real {
        Real::new(-self.interval(), Recipe::Neg(self))
    }
}

impl Neg for &Real {
    type Output = Real;

    fn neg(self) -> Real {
        -self.clone()
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Real {
            type Output = Real;

            fn $method(self, other: Real) -> Real {
                let interval = self.interval().$method(other.interval());
                Real::new(interval, Recipe::Binary(Operator::$name, [self, other]))
            }
        }

        impl $name<&Real> for Real {
            type Output = Real;

            fn $method(self, other: &Real) -> Real {
                self.$method(other.clone())
            }
        }

        impl $name<Real> for &Real {
            type Output = Real;

            fn $method(self, other: Real) -> Real {
                self.clone().$method(other)
            }
        }

        impl $name for &Real {
            type Output = Real;

            fn $method(self, other: &Real) -> Real {
                self.clone().$method(other.clone())
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);
