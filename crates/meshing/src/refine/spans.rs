//! The walls as refinement found them, where to split them, and the sharp corners between them.
//!
//! Every split point is computed from the ends of its span, so rounding does not add up. On the
//! boundary it is never outside the span, so the domain cannot grow into another part of itself.

use std::collections::HashMap;

use super::RESOLUTION;
use super::bounds::{Gauge, Shape};
use crate::geometry::{Point, Scale, cross, dot, is_left, rounding_unit};
use crate::topology::{NONE, Topology, previous};

#[derive(Clone, Copy)]
struct Span {
    ends: [u32; 2],
    /// Whether another span meets each end at an acute angle.
    is_acute: [bool; 2],
}

/// The part of a span that a wall is, from the start of its side 0.
#[derive(Clone, Copy)]
struct Part {
    span: u32,
    shares: [f64; 2],
}

/// Two spans that meet at less than the minimum angle.
struct Wedge {
    spans: [u32; 2],
    apex: u32,
    /// The squared sine of the angle that the cells between them can be held to.
    bound: f64,
}

/// Where a vertex may be on a wedge.
#[derive(PartialEq, Eq, Hash)]
enum Place {
    FarEnd(u32),
    Inside(u32),
}

pub(super) struct Split {
    pub point: Point,
    pub span_ends: [u32; 2],
    share: f64,
}

pub(super) struct Spans {
    spans: Vec<Span>,
    parts: Vec<Part>,
    /// The span that each vertex was added to, or `NONE`. Later vertices are on none.
    span_of: Vec<u32>,
    wedges: Vec<Wedge>,
    wedges_at: HashMap<Place, Vec<u32>>,
}

impl Spans {
    pub fn new(topology: &Topology, gauge: &Gauge) -> Self {
        let span = |sides: [u32; 2]| {
            let ends = match sides {
                [NONE, NONE] => [NONE; 2],
                [NONE, back] => [1, 0].map(|end| topology.ends(back)[end]),
                [forth, _] => topology.ends(forth),
            };
            Span { ends, is_acute: [false; 2] }
        };
        let count = topology.walls.len() as u32;
        let mut spans = Self {
            spans: topology.walls.iter().map(|wall| span(wall.sides)).collect(),
            parts: (0..count).map(|span| Part { span, shares: [0.0, 1.0] }).collect(),
            span_of: Vec::new(),
            wedges: Vec::new(),
            wedges_at: HashMap::new(),
        };
        for wall in 0..count {
            (0..2).for_each(|side| spans.measure_corner(topology, gauge, wall, side));
        }
        spans
    }

    /// Looks at the corner from the start of one side of `wall` to the next wall, counter-clockwise.
    fn measure_corner(&mut self, topology: &Topology, gauge: &Gauge, wall: u32, side: usize) {
        let first = topology.walls[wall as usize].sides[side];
        if first == NONE {
            return;
        }
        let mut last = previous(first);
        while let Some(twin) = topology.link(last).open() {
            last = previous(twin);
        }
        let (other, other_side) = topology.link(last).wall().expect("the turn stopped at a wall");
        let ([apex, right], [left, _]) = (topology.ends(first), topology.ends(last));
        let [o, a, b] = [apex, right, left].map(|vertex| topology.point(vertex));
        let (u, v) = (gauge.scale.vector(o, a), gauge.scale.vector(o, b));
        if dot(u, v) <= 0.0 || !is_left(o, a, b) {
            return;
        }
        self.spans[wall as usize].is_acute[side] = true;
        self.spans[other as usize].is_acute[1 - other_side] = true;
        let lengths = dot(u, u).sqrt() * dot(v, v).sqrt();
        let (sine, cosine) = (cross(u, v) / lengths, dot(u, v) / lengths);
        // The margin keeps a corner at the bound itself from being chased over rounding.
        if gauge.angle > 0.0 && sine * sine < gauge.squared_sine * (1.0 + 1e-6) {
            // The smallest angle between two shells of which one is twice as wide, less a tenth
            // (Miller, Pav and Walkington, *When and Why Ruppert's Algorithm Works*).
            let bound = 0.81 * sine * sine / (5.0 - 4.0 * cosine);
            let places = [
                Place::FarEnd(right),
                Place::FarEnd(left),
                Place::Inside(wall),
                Place::Inside(other),
            ];
            for place in places {
                self.wedges_at.entry(place).or_default().push(self.wedges.len() as u32);
            }
            self.wedges.push(Wedge { spans: [wall, other], apex, bound });
        }
    }

    pub fn sharp_corners(&self) -> impl Iterator<Item = u32> {
        self.wedges.iter().map(|wedge| wedge.apex)
    }

    /// For a cell in a wedge, whether it is as good as it can be there.
    pub fn shelter(&self, corners: [u32; 3], shape: &Shape) -> Option<bool> {
        if self.wedges.is_empty() {
            return None;
        }
        let span_of = |vertex: u32| self.span_of.get(vertex as usize).copied().unwrap_or(NONE);
        let is_on = |vertex: u32, span: u32| {
            span_of(vertex) == span || self.spans[span as usize].ends.contains(&vertex)
        };
        let place = |&vertex: &u32| match span_of(vertex) {
            NONE => Place::FarEnd(vertex),
            span => Place::Inside(span),
        };
        // Of two corners, one is not the apex.
        let near = corners[..2].iter().filter_map(|vertex| self.wedges_at.get(&place(vertex)));
        near.flatten()
            .map(|&wedge| &self.wedges[wedge as usize])
            .filter(|wedge| corners.iter().all(|&v| wedge.spans.iter().any(|&span| is_on(v, span))))
            .map(|wedge| !shape.is_sharper(wedge.bound))
            .max()
    }

    /// Where to split `wall`, unless it is too short for doubles.
    pub fn split_of(&self, topology: &Topology, scale: Scale, wall: u32) -> Option<Split> {
        let Part { span, shares: [low, high] } = self.parts[wall as usize];
        let Span { ends, is_acute } = self.spans[span as usize];
        let [a, b] = ends.map(|end| topology.point(end));
        let (whole, unit) = (scale.vector(a, b), rounding_unit(&[a, b]));
        let length = dot(whole, whole).sqrt();
        if (high - low) * length < RESOLUTION * unit * scale.factor {
            return None;
        }
        // Around an acute corner, splits at powers of two keep the walls equally long (Ruppert's
        // concentric shells), so that they stop encroaching on each other.
        let two_thirds = (high - low) * length / 1.5;
        let shell = f64::from_bits(two_thirds.to_bits() >> 52 << 52) / length;
        let share = match [is_acute[0] && low == 0.0, is_acute[1] && high == 1.0] {
            [true, false] => shell,
            [false, true] => 1.0 - shell,
            _ => (low + high) / 2.0,
        };
        let mut point = scale.moved(a, whole.map(|x| share * x));
        if let Some(outside) = topology.walls[wall as usize].sides.iter().position(|&s| s == NONE) {
            let [from, to] = if outside == 0 { [a, b] } else { [b, a] };
            let axis = usize::from(whole[0].abs() > whole[1].abs());
            let inward = if (from[1 - axis] < to[1 - axis]) == (axis == 0) { unit } else { -unit };
            let (start, mut steps) = (point[axis], 0.0);
            while is_left(from, to, point) {
                steps += 0.5;
                point[axis] = start + steps * inward;
            }
        }
        Some(Split { point, span_ends: ends, share })
    }

    /// Follows [`Topology::split_wall`].
    pub fn record(&mut self, wall: u32, vertex: u32, split: &Split) {
        let part = &mut self.parts[wall as usize];
        let rest = Part { span: part.span, shares: [split.share, part.shares[1]] };
        part.shares[1] = split.share;
        self.parts.push(rest);
        self.span_of.resize(vertex as usize, NONE);
        self.span_of.push(rest.span);
    }
}
