//! The lazy number: a double interval, and a record of how it was made.
//!
//! Numbers form an immutable acyclic graph. Nothing recurses over it, dropping included.

use delone_exact::{Dyadic, Rounding};
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::{fmt, slice};

use crate::Error;
use crate::cache::Cache;
use crate::counted::{Counted, nursed};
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
pub struct Real(Counted<Node>);

struct Node {
    interval: Interval,
    recipe: Recipe,
    algebraic: bool,
    cache: Cache,
}

nursed!(Node);

pub(crate) enum Recipe {
    /// The perturbation detector moves inputs, and leaves other leaves alone.
    Leaf {
        value: Datum,
        is_input: bool,
    },
    Neg(Real),
    Binary(Operator, [Real; 2]),
    /// The operand is positive.
    Sqrt(Real),
    Root(Box<Root>),
}

/// The value of a leaf. Most are doubles, and are never asked for as anything else.
pub(crate) enum Datum {
    Double(f64),
    Long(Box<Dyadic>),
}

impl Datum {
    pub fn exact(&self) -> Dyadic {
        match self {
            Self::Double(value) => Dyadic::of(*value),
            Self::Long(value) => (**value).clone(),
        }
    }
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
    #[inline]
    pub fn operands(&self) -> &[Real] {
        match self {
            Self::Leaf { .. } => &[],
            Self::Neg(operand) | Self::Sqrt(operand) => slice::from_ref(operand),
            Self::Binary(_, operands) => operands,
            Self::Root(root) => &root.coefficients,
        }
    }

    #[inline]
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
    #[inline]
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
    #[inline]
    pub fn constant(value: f64) -> Result<Self, Error> {
        Self::double(value, false)
    }

    #[inline]
    fn double(value: f64, is_input: bool) -> Result<Self, Error> {
        if !value.is_finite() {
            return Err(Error::NonFinite);
        }
        let leaf = move || Recipe::Leaf { value: Datum::Double(value), is_input };
        Ok(Self::in_place(Interval::point(value), false, leaf))
    }

    /// Doubles below and above the number, at no cost. `None` after an overflow, or a division by a
    /// number that doubles cannot tell from zero.
    pub fn bounds(&self) -> Option<[f64; 2]> {
        self.interval().bounds()
    }

    pub(crate) fn leaf(value: Dyadic, is_input: bool) -> Self {
        let nearest = value.nearest();
        let (interval, value) = match nearest.is_finite() && Dyadic::of(nearest) == value {
            true => (Interval::point(nearest), Datum::Double(nearest)),
            false => (Interval::widened(nearest, nearest), Datum::Long(Box::new(value))),
        };
        Self::new(interval, Recipe::Leaf { value, is_input })
    }

    pub(crate) fn new(interval: Interval, recipe: Recipe) -> Self {
        let algebraic = recipe.takes_a_root() || recipe.operands().iter().any(Self::is_algebraic);
        Self::in_place(interval, algebraic, || recipe)
    }

    #[inline(always)]
    fn in_place(interval: Interval, algebraic: bool, recipe: impl FnOnce() -> Recipe) -> Self {
        Self(Counted::new(|| Node {
            interval,
            recipe: recipe(),
            algebraic,
            cache: Cache::default(),
        }))
    }

    #[inline]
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
    #[inline]
    pub(crate) fn is_algebraic(&self) -> bool {
        self.0.algebraic
    }

    /// Whether more than one path can lead here.
    pub(crate) fn is_shared(&self) -> bool {
        self.0.is_shared()
    }

    /// Tells apart the numbers that are alive together.
    pub(crate) fn identity(&self) -> usize {
        self.0.address()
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
        let recipe = Recipe::Leaf { value: Datum::Double(value.into()), is_input: false };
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

            #[inline]
            fn $method(self, other: Real) -> Real {
                let interval = self.interval().$method(other.interval());
                let algebraic = self.is_algebraic() || other.is_algebraic();
                let recipe = || Recipe::Binary(Operator::$name, [self, other]);
                Real::in_place(interval, algebraic, recipe)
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

            #[inline]
            fn $method(self, other: &Real) -> Real {
                self.clone().$method(other.clone())
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);
