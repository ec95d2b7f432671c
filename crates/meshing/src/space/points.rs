//! Points that are exact, though doubles may not hold them.
//!
//! A rounded point would leave its segment or its facet. So each has a recipe for its exact place, and two
//! doubles for each coordinate, which decide nearly every test. All are scaled by one power of two.

use std::array::from_fn;

use delone_exact::{Dyadic, Estimate, Number, Rounding, Twofold, power_of_two, times_power_of_two};
use delone_predicates::Kernel;
use delone_topology::VertexId;

use super::error::Error;

pub(super) type Vector = [f64; 3];

/// x, y, z and a positive divisor.
pub(super) type Homogeneous = [Dyadic; 4];

/// The largest coordinate of the input is scaled to below 2 to this power.
const BITS: i32 = 40;
/// How far the surface may move: 16 units in the last place of its largest coordinate.
pub(super) const SLACK: f64 = power_of_two(BITS - 49);

#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub high: Vector,
    pub low: Vector,
    /// A bit for each coordinate that `high` has exactly.
    pub exact: u8,
}

impl Spot {
    #[inline(always)]
    pub fn is_double(&self) -> bool {
        self.exact == 0b111
    }

    fn of(high: Vector) -> Self {
        Self { high, low: [0.0; 3], exact: 0b111 }
    }
}

pub(super) enum Recipe {
    Double,
    /// a + u(b − a) + v(c − a).
    Blend([VertexId; 3], [f64; 2]),
    Ratio(Box<Homogeneous>),
}

pub(super) struct Points {
    pub spots: Vec<Spot>,
    pub recipes: Vec<Recipe>,
    /// No coordinate of an offset is further than this from the difference of the spots.
    pub error: f64,
    /// Asked about doubles, in place of the filters here.
    pub kernel: Option<&'static dyn Kernel>,
    exponent: i64,
}

impl Points {
    pub fn new(given: &[Vector]) -> Result<Self, Error> {
        if let Some(point) = given.iter().position(|it| !delone_topology::is_finite(it)) {
            return Err(delone::Error::NonFinite { point }.into());
        }
        let largest = given.as_flattened().iter().fold(f64::MIN_POSITIVE, |a, b| a.max(b.abs()));
        let exponent = i64::from(BITS) - (largest.to_bits() >> 52) as i64 + 1022;
        let (spots, recipes) = (Vec::new(), Vec::new());
        let mut points =
            Self { spots, recipes, error: power_of_two(BITS - 100), kernel: None, exponent };
        for (point, &at) in given.iter().enumerate() {
            let scaled = points.scaled(at);
            if points.unscaled(scaled) != at {
                return Err(Error::TooWide { point });
            }
            points.add(scaled);
        }
        Ok(points)
    }

    pub fn len(&self) -> usize {
        self.spots.len()
    }

    /// A length, a volume or the like, by its `degree`, in the scale of the work.
    pub fn scale(&self, value: f64, degree: i64) -> f64 {
        times_power_of_two(value, degree * self.exponent)
    }

    pub fn scaled(&self, at: Vector) -> Vector {
        at.map(|x| self.scale(x, 1) + 0.0)
    }

    pub fn unscaled(&self, at: Vector) -> Vector {
        at.map(|x| self.scale(x, -1))
    }

    /// Where a vertex is for the user.
    pub fn place(&self, vertex: VertexId) -> Vector {
        self.unscaled(self.at(vertex))
    }

    #[inline(always)]
    pub fn at(&self, vertex: VertexId) -> Vector {
        self.spots[vertex].high
    }

    /// Rounded twice, and off by [`error`](Self::error) besides.
    #[inline(always)]
    pub fn offset(&self, to: VertexId, from: VertexId) -> Vector {
        let (a, b) = (&self.spots[to], &self.spots[from]);
        let along = |axis: usize| (a.high[axis] - b.high[axis]) + (a.low[axis] - b.low[axis]);
        [along(0), along(1), along(2)]
    }

    pub fn fine_offset(&self, to: VertexId, from: VertexId) -> [Twofold; 3] {
        let (a, b) = (&self.spots[to], &self.spots[from]);
        from_fn(|k| {
            Twofold::difference(a.high[k], b.high[k]).plus(&Twofold::difference(a.low[k], b.low[k]))
        })
    }

    pub fn add(&mut self, at: Vector) -> VertexId {
        self.push(Spot::of(at), Recipe::Double)
    }

    /// Adds a point that the user's scale holds too.
    pub fn add_rounded(&mut self, at: Vector) -> VertexId {
        self.add(self.scaled(self.unscaled(at)))
    }

    /// A point of the line or the plane of `base`. Where that lies along the axes, it is a double.
    pub fn add_blend(&mut self, base: [VertexId; 3], shares: [f64; 2]) -> VertexId {
        let [a, b, c] = base.map(|vertex| self.spots[vertex]);
        let is_shared = |k: &usize| {
            (a.exact & b.exact & c.exact) >> k & 1 == 1
                && a.high[*k] == b.high[*k]
                && a.high[*k] == c.high[*k]
        };
        let exact: u8 = (0..3).filter(is_shared).map(|k| 1 << k).sum();
        let mut spot = Spot { exact, ..a };
        let edges = [1, 2].map(|k| self.fine_offset(base[k], base[0]));
        let inherited = 2.0 * power_of_two(BITS - 100) * (1.0 + shares[0].abs() + shares[1].abs());
        for axis in (0..3).filter(|axis| exact >> axis & 1 == 0) {
            let step = |k: usize| edges[k][axis].times(&Twofold::of(shares[k]));
            let sum = Twofold::difference(a.high[axis], -a.low[axis]).plus(&step(0).plus(&step(1)));
            (spot.high[axis], spot.low[axis]) = sum.parts();
            // Its own bound is NaN where a term is tiny, which only loses what underflows.
            let size = a.high[axis].abs()
                + (0..2).map(|k| (edges[k][axis].value() * shares[k]).abs()).sum::<f64>();
            self.error = self.error.max(2.0 * (size * power_of_two(-93) + inherited));
        }
        match exact.count_ones() + u32::from(base[1] != base[2]) {
            2.. => self.add(spot.high),
            _ => self.push(spot, Recipe::Blend(base, shares)),
        }
    }

    pub fn add_ratio(&mut self, mut point: Homogeneous) -> VertexId {
        if point[3].sign() == delone_predicates::Sign::Negative {
            point = point.map(|number| number.negated());
        }
        let mut spot = Spot { high: [0.0; 3], low: [0.0; 3], exact: 0 };
        for axis in 0..3 {
            spot.high[axis] = point[axis].over(&point[3]);
            let rest = &point[axis] - &(&Dyadic::of(spot.high[axis]) * &point[3]);
            spot.low[axis] = rest.over(&point[3]);
            spot.exact |= u8::from(rest == Dyadic::default()) << axis;
        }
        let recipe = if spot.is_double() { Recipe::Double } else { Recipe::Ratio(Box::new(point)) };
        self.push(spot, recipe)
    }

    /// Frees a point of its recipe's base, so that it can be in another's.
    pub fn fix(&mut self, vertex: VertexId) {
        if matches!(self.recipes[vertex], Recipe::Blend(..)) {
            self.add_ratio(self.exact(vertex));
            self.swap_with_last(vertex);
            self.pop();
        }
    }

    /// Takes back the last point.
    pub fn pop(&mut self) {
        self.spots.pop();
        self.recipes.pop();
    }

    pub fn truncate(&mut self, len: usize) {
        self.spots.truncate(len);
        self.recipes.truncate(len);
    }

    /// Puts `vertex` where the last point is, and the other way round.
    pub fn swap_with_last(&mut self, vertex: VertexId) {
        let last = self.len() - 1;
        self.spots.swap(vertex.index(), last);
        self.recipes.swap(vertex.index(), last);
    }

    pub fn set(&mut self, vertex: VertexId, at: Vector) {
        (self.spots[vertex], self.recipes[vertex]) = (Spot::of(at), Recipe::Double);
    }

    /// Moves every point to the double that the user will get.
    pub fn round(&mut self) {
        for vertex in (0..self.len() as u32).map(VertexId) {
            let rounded = self.scaled(self.place(vertex));
            // Only the corners of the box can overflow.
            self.set(
                vertex,
                if rounded.iter().all(|x| x.is_finite()) { rounded } else { self.at(vertex) },
            );
        }
    }

    pub fn exact(&self, vertex: VertexId) -> Homogeneous {
        match &self.recipes[vertex] {
            Recipe::Double => from_fn(|k| Dyadic::of(*self.at(vertex).get(k).unwrap_or(&1.0))),
            Recipe::Ratio(point) => (**point).clone(),
            &Recipe::Blend([a, b, c], shares) => {
                let origin = self.exact(a);
                let mut sum = origin.clone();
                for (end, share) in [b, c].into_iter().zip(shares).filter(|it| it.1 != 0.0) {
                    let (mut step, share) = (between(&self.exact(end), &origin), Dyadic::of(share));
                    step[..3].iter_mut().for_each(|x| *x = -&(&*x * &share));
                    sum = between(&sum, &step);
                }
                sum
            }
        }
    }

    fn push(&mut self, spot: Spot, recipe: Recipe) -> VertexId {
        self.spots.push(spot);
        self.recipes.push(recipe);
        VertexId(self.len() as u32 - 1)
    }
}

/// The vector from one point to another.
pub(super) fn between(to: &Homogeneous, from: &Homogeneous) -> Homogeneous {
    match to[3] == from[3] {
        true => from_fn(|k| if k == 3 { to[3].clone() } else { &to[k] - &from[k] }),
        false => from_fn(|k| match k {
            3 => &to[3] * &from[3],
            _ => &(&to[k] * &from[3]) - &(&from[k] * &to[3]),
        }),
    }
}
