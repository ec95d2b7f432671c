//! Mending the polygons that rounding has made touch or cross themselves.
//!
//! A convex cell folds only where it is thinner than rounding: at a sharp tip, or a tiny edge. There
//! it has corners a, b, c with c within rounding of the edge ab. That edge is led through c, which
//! hands the tip b to the neighbor beyond, and all cells still share their edges.
//!
//! ```text
//!     a-------------b        a--------c----b
//!              c----´   →            /
//! ```
//!
//! Nearly always ac is shorter than ab, so the perimeters shrink and the steps end. The other steps
//! have a budget.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use delone_control::{Control, Phase, Stop, memory};
use delone_exact::{Meeting, segments_meet};
use delone_predicates::{Sign, orient2d};
use delone_topology::cast;

use super::block::{BLOCK, Block};
use crate::query::{Home, NO_POINT, farther};

type Point = [f64; 2];

#[derive(Clone, Copy)]
struct Side {
    from: u32,
    across: u32,
}

/// Makes each polygon simple and counter-clockwise, or leaves it two vertices. `order` has the point
/// of each cell, and `positions` the cell of each point.
pub(super) fn polygons<const D: usize>(
    blocks: &mut [Block],
    vertices: &mut Vec<[f64; D]>,
    (order, positions): (&[Home], &[u32]),
    control: Control,
) -> Result<(), Stop> {
    let folded_in = |(block, homes): (&Block, &[Home])| {
        let mut ring = Vec::new();
        let folded = block.first_faces.windows(2).zip(homes).filter(|(ends, _)| {
            let corners = &block.vertices[ends[0] as usize..ends[1] as usize];
            ring.clear();
            ring.extend(corners.iter().map(|&vertex| cast(vertices[vertex as usize])));
            !is_sound(&ring)
        });
        Ok::<_, Stop>(folded.map(|(_, home)| home.0.0).collect::<Vec<_>>())
    };
    let folded = control.map(Phase::Tracing, blocks.iter().zip(order.chunks(BLOCK)), folded_in)?;
    let mut waiting = VecDeque::from(folded.concat());
    if waiting.is_empty() {
        return Ok(());
    }
    let mut is_waiting: BTreeSet<u32> = waiting.iter().copied().collect();
    let mut spare_steps = 64 * waiting.len() + 1024;
    let mut mender = Mender { blocks, vertices, positions, rings: BTreeMap::new() };
    while let Some(cell) = waiting.pop_front() {
        control.check()?;
        is_waiting.remove(&cell);
        while let Some(tip) = mender.tip_to_lose(cell).filter(|tip| tip.shortens || spare_steps > 0)
        {
            spare_steps -= usize::from(!tip.shortens);
            let taker = mender.hand_over(cell, tip);
            waiting.extend(Some(taker).filter(|&it| mender.has_cell(it) && is_waiting.insert(it)));
        }
    }
    let rings = mender.rings;
    for (first, block) in (0..).step_by(BLOCK).zip(&mut *blocks) {
        if rings.range(first..first + BLOCK).next().is_some() {
            rewrite(block, |cell| rings.get(&(first + cell)));
        }
    }
    drop_unused(blocks, vertices)
}

/// Whether a ring is simple and counter-clockwise, or too short to be a polygon. A long one must be
/// seen whole from its middle, which spares a look at each pair of edges.
fn is_sound(ring: &[Point]) -> bool {
    let len = ring.len();
    let at = |k: usize| ring[if k < len { k } else { k - len }];
    let turns_left = |k: usize| orient2d(at(k), at(k + 1), at(k + 2)) == Sign::Positive;
    let is_lowest = |&k: &usize| at(k + 1) < at(k) && at(k + 1) < at(k + 2);
    if len < 3 || ((0..len).all(turns_left) && (0..len).filter(is_lowest).count() == 1) {
        return true;
    }
    let middle = [0, 1].map(|axis| ring.iter().map(|it| it[axis] / len as f64).sum::<f64>());
    let middle = middle.map(|x| x.clamp(f64::MIN, f64::MAX));
    let is_seen = |k: usize| orient2d(middle, at(k), at(k + 1)) == Sign::Positive;
    let passes = |&k: &usize| at(k) < middle && at(k + 1) > middle;
    if (0..len).all(is_seen) && (0..len).filter(passes).count() == 1 {
        return true;
    }
    let keep_apart =
        |j: usize, k: usize| match segments_meet([at(j), at(j + 1)], [at(k), at(k + 1)]) {
            Meeting::Apart => true,
            Meeting::Point(_) => k == j + 1 || k == j + len - 1,
            Meeting::Overlap(_) => false,
        };
    let lowest = (0..len).fold(0, |best, k| if at(k + 1) < at(best + 1) { k } else { best });
    len <= 256 && turns_left(lowest) && (1..len).all(|k| (0..k).all(|j| keep_apart(j, k)))
}

/// A vertex that a cell could do without.
#[derive(Clone, Copy)]
struct Tip {
    corner: usize,
    /// Whether the edge that arrives there is led through the next vertex, or the other way about.
    is_forward: bool,
    shortens: bool,
}

struct Mender<'a, const D: usize> {
    blocks: &'a [Block],
    vertices: &'a [[f64; D]],
    positions: &'a [u32],
    /// Those that may have changed, by position.
    rings: BTreeMap<usize, Vec<Side>>,
}

impl<const D: usize> Mender<'_, D> {
    /// Neither the outside has one, nor a periodic copy.
    fn has_cell(&self, point: u32) -> bool {
        self.positions.get(point as usize).is_some_and(|&position| position != NO_POINT)
    }

    fn ring(&mut self, cell: u32) -> &mut Vec<Side> {
        let position = self.positions[cell as usize] as usize;
        let block = &self.blocks[position / BLOCK];
        self.rings.entry(position).or_insert_with(|| sides(block, position % BLOCK).collect())
    }

    /// The one that moves an edge least, unless the cell is sound.
    fn tip_to_lose(&mut self, cell: u32) -> Option<Tip> {
        let vertices = self.vertices;
        let place = |side: &Side| cast(vertices[side.from as usize]);
        let ring: Vec<Point> = self.ring(cell).iter().map(place).collect();
        let rated = |(corner, is_forward): (usize, bool)| {
            let [before, after] =
                [ring.len() - 1, 1].map(|step| ring[(corner + step) % ring.len()]);
            let (b, [a, c]) =
                (ring[corner], if is_forward { [before, after] } else { [after, before] });
            let shortens = farther(a, (b, 0.0), (c, 0.0)) == Sign::Positive;
            let size = [a, b, c].as_flattened().iter().fold(0.0, |size: f64, x| size.max(x.abs()));
            let shift = quarter_distance([b, a], c);
            let is_safe = shortens && shift <= f64::EPSILON * size;
            ((!is_safe, shift.to_bits(), !shortens), Tip { corner, is_forward, shortens })
        };
        let all = (0..ring.len()).flat_map(|corner| [(corner, true), (corner, false)]);
        (!is_sound(&ring)).then(|| all.map(rated).min_by_key(|it| it.0)).flatten().map(|it| it.1)
    }

    /// Takes `tip` from `cell`, and returns the neighbor that gets it.
    fn hand_over(&mut self, cell: u32, Tip { corner, is_forward, .. }: Tip) -> u32 {
        let ring = self.ring(cell);
        let len = ring.len();
        ring.rotate_left((corner + len - 1) % len);
        let [Side { from: a, across: before }, Side { from: b, across: after }] =
            [ring[0], ring[1]];
        let c = ring[2].from;
        if a == c {
            ring.drain(..2);
            self.replace(before, ([b, a], cell), &[Side { from: b, across: after }]);
            self.replace(after, ([c, b], cell), &[Side { from: c, across: before }]);
            return if before == after { before } else { NO_POINT };
        }
        let taker = if is_forward { before } else { after };
        ring.remove(1);
        ring[0].across = taker;
        let side = |from, across| Side { from, across };
        if is_forward {
            self.replace(before, ([b, a], cell), &[side(b, after), side(c, cell)]);
            self.replace(after, ([c, b], cell), &[side(c, before)]);
        } else {
            self.replace(after, ([c, b], cell), &[side(c, cell), side(a, before)]);
            self.replace(before, ([b, a], cell), &[side(b, after)]);
        }
        taker
    }

    /// Puts `sides` in the place of the edge of `cell` that has these ends and this neighbor.
    fn replace(&mut self, cell: u32, ([from, to], across): ([u32; 2], u32), sides: &[Side]) {
        if !self.has_cell(cell) {
            return;
        }
        let ring = self.ring(cell);
        let is_it = |&k: &usize| {
            (ring[k].from, ring[k].across, ring[(k + 1) % ring.len()].from) == (from, across, to)
        };
        if let Some(k) = (0..ring.len()).find(is_it) {
            ring.splice(k..=k, sides.iter().copied());
        }
    }
}

/// About a quarter of the distance from `point` to a segment, so that it cannot overflow.
fn quarter_distance([start, end]: [Point; 2], point: Point) -> f64 {
    let from_start = |to: Point| [0, 1].map(|axis| to[axis] / 4.0 - start[axis] / 4.0);
    let (step, [x, y]) = (from_start(end), from_start(point));
    let length = step[0].abs().max(step[1].abs());
    let [u, v] = step.map(|it| it / length.max(f64::from_bits(1)));
    let along = ((x * u + y * v) / (u * u + v * v)).max(0.0).min(length);
    (x - along * u).abs().max((y - along * v).abs())
}

fn sides(block: &Block, cell: usize) -> impl Iterator<Item = Side> {
    let faces = block.first_faces[cell] as usize..block.first_faces[cell + 1] as usize;
    faces.map(|face| Side { from: block.vertices[face], across: block.across[face] })
}

fn rewrite<'a>(block: &mut Block, mended: impl Fn(usize) -> Option<&'a Vec<Side>>) {
    let (mut all, mut first_faces) = (Vec::new(), vec![0]);
    for cell in 0..block.measures.len() {
        match mended(cell) {
            Some(ring) => all.extend(ring),
            None => all.extend(sides(block, cell)),
        }
        if all.len() < first_faces[cell] as usize + 3 {
            block.measures[cell] = 0.0;
        }
        first_faces.push(all.len() as u32);
    }
    (block.vertices, block.across) = all.iter().map(|side: &Side| (side.from, side.across)).unzip();
    block.first_faces = first_faces;
}

fn drop_unused<const D: usize>(
    blocks: &mut [Block],
    vertices: &mut Vec<[f64; D]>,
) -> Result<(), Stop> {
    let mut numbers = memory::filled(NO_POINT, vertices.len())?;
    blocks.iter().flat_map(|block| &block.vertices).for_each(|&it| numbers[it as usize] = 0);
    let mut count = 0;
    for (vertex, number) in numbers.iter_mut().enumerate().filter(|it| *it.1 == 0) {
        (vertices[count], *number) = (vertices[vertex], count as u32);
        count += 1;
    }
    vertices.truncate(count);
    blocks
        .iter_mut()
        .flat_map(|block| &mut block.vertices)
        .for_each(|it| *it = numbers[*it as usize]);
    Ok(())
}
