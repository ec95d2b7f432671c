//! The contours of a surface that comes in parts. They are those of the whole.
//!
//! A part finishes the loops that nothing beyond it can change. The rest are *strands*, which are joined
//! level by level, by the edges at which they end.

use std::ops::Range;

use delone_control::{Control, Stop, default_float_mode, memory};
use delone_topology::Sets;
use rustc_hash::FxHashMap;

use super::passes::{finished, point, without_spikes};
use super::relief::{Relief, peel};
use super::{Contours, Crossing, Line};
use crate::Error;
use crate::surface::{Point, Surface, side};

/// What a part is of the whole.
pub struct Part<'a> {
    /// Which of its cells count.
    pub is_own: &'a [bool],
    /// The number of each of its points in the whole, below 2⁶¹.
    pub numbers: &'a [u64],
    /// Whether it has the boundary of the whole.
    pub is_outermost: bool,
    /// The least and the greatest height of the whole.
    pub range: [f64; 2],
}

/// What it is at, and the bits of x and y.
pub type Step = [u64; 3];

/// A step that is at no vertex. Otherwise its word is the number of a vertex at the level, times four.
const PLAIN: u64 = u64::MAX;
/// Added for the step that has the vertex's own place, which stands for the others if it is passed once.
const PLACE: u64 = 1;
/// Added if it may be passed more often.
const KNOT: u64 = 2;

/// The edges at which it starts and ends, each by its two ends' numbers; then its first step, and their
/// number. A loop has `PLAIN` for each edge.
pub type Strand = [[u64; 2]; 3];

/// What a part has of some levels.
pub struct Traces {
    /// The lines that are finished.
    pub loops: Contours,
    /// By the place of their level among all.
    pub strands: Vec<(u32, Strand)>,
    /// Those of the strands.
    pub steps: Vec<Step>,
}

/// Gives `take` the traces of a part, for as many levels at a time as its memory limit allows.
pub fn trace<E: From<Error>>(
    (surface, part): (&Surface, &Part),
    (heights, levels): (&[f64], &[f64]),
    take: &mut dyn FnMut(Traces) -> Result<(), E>,
) -> Result<(), E> {
    default_float_mode!(trace((surface, part), (heights, levels), take));
    let mut is_left_out = match part.is_outermost {
        true => peel(surface).map_err(Error::from)?,
        false => memory::zeroed(part.is_own.len()).map_err(Error::from)?,
    };
    is_left_out.iter_mut().zip(part.is_own).for_each(|(it, is_own)| *it |= !is_own);
    let mut relief = Relief::within(surface, (heights, part.range), levels, is_left_out)?;
    let mut pending = Vec::from([Range { start: 0, end: levels.len() as u32 }]);
    while let Some(some) = pending.pop() {
        relief.keep_to(some.clone()).map_err(Error::from)?;
        // Levels that can be parted leave room for the arrays that are not counted.
        relief.thrift = if some.len() > 1 { 4 } else { 1 };
        match relief.traces(part) {
            Err(Error::Stopped(Stop::MemoryLimit { .. }) | Error::TooMany { .. })
                if some.len() > 1 =>
            {
                let middle = some.start.midpoint(some.end);
                pending.extend([middle..some.end, some.start..middle]);
            }
            traces => take(traces?)?,
        }
    }
    Ok(())
}

impl Relief<'_> {
    fn traces(&self, part: &Part) -> Result<Traces, Error> {
        let (mut crossings, lines) = self.follow_all()?;
        let passes_of = |line: &Line| {
            let level = line.level;
            let is_one = move |a: &Crossing, b: &Crossing| a[0] == b[0] && self.is_at(a[0], level);
            crossings[line.crossings.clone()]
                .chunk_by(is_one)
                .map(move |it| (it, self.is_at(it[0][0], level)))
        };
        // Lines that pass one vertex change each other. The last set is of those that reach other parts.
        let (mut sets, outside) = (Sets::new(lines.len() + 1), lines.len() as u32);
        let mut first_lines = memory::filled(u32::MAX, self.ranks.len())?;
        let mut is_knot: Vec<bool> = memory::zeroed(self.ranks.len())?;
        for (cell, corner) in self.open_sides()? {
            first_lines[side(self.surface.cells[cell as usize], corner)[0] as usize] = outside;
        }
        for (line, number) in lines.iter().zip(0..) {
            if line.ends.is_some() {
                sets.join(number, outside);
            }
            for vertex in passes_of(line).filter(|it| it.1).map(|it| it.0[0][0] as usize) {
                is_knot[vertex] = first_lines[vertex] != u32::MAX;
                first_lines[vertex] = if is_knot[vertex] { first_lines[vertex] } else { number };
                sets.join(number, first_lines[vertex]);
            }
        }
        let (mut own, mut strands, mut steps) = (Vec::new(), Vec::new(), Vec::new());
        let number = |vertex: u32| part.numbers[vertex as usize];
        for (line, place) in lines.iter().zip(0..) {
            if sets.find(place) != sets.find(outside) {
                own.push(line.clone());
                continue;
            }
            let (first, step) =
                (steps.len(), |word, [x, y]: Point| [word, x.to_bits(), y.to_bits()]);
            let bytes = 16 * crossings.len() + 48 * (first + line.crossings.len());
            self.surface.control.afford(0, bytes.saturating_mul(self.thrift))?;
            for (pass, is_at_level) in passes_of(line) {
                let vertex = pass[0][0];
                let word = 4 * number(vertex) + if is_knot[vertex as usize] { KNOT } else { 0 };
                steps.extend(
                    is_at_level.then(|| step(word + PLACE, self.surface.points[vertex as usize])),
                );
                let word = if is_at_level { word } else { PLAIN };
                let needed = pass.iter().filter(|_| !is_at_level || is_knot[vertex as usize]);
                steps.extend(needed.map(|&crossing| step(word, point(self, crossing, line.level))));
            }
            let edges =
                [line.crossings.start, line.crossings.end - 1].map(|at| crossings[at].map(number));
            let [start, end] = if line.ends.is_some() { edges } else { [[PLAIN; 2]; 2] };
            strands
                .push((line.level, [start, end, [first, steps.len() - first].map(|it| it as u64)]));
        }
        strands.sort_by_key(|strand| strand.0);
        Ok(Traces { loops: self.finish(&mut crossings, own)?.contours, strands, steps })
    }
}

/// Gives `take` the lines that all `strands` of one level make. `load` fills in the steps of one, by its place.
pub fn join<E: From<Stop>>(
    strands: &[Strand],
    load: impl Fn(usize, &mut [Step]) -> Result<(), E>,
    control: Control,
    mut take: impl FnMut(Vec<Point>) -> Result<(), E>,
) -> Result<(), E> {
    let held = 160 * strands.len();
    control.afford(0, held)?;
    let chains = chains(strands);
    let passed = |step: &Step| (step[0] != PLAIN).then_some(step[0] / 4);
    let is_one_pass = |a: &Step, b: &Step| passed(a).is_some() && passed(a) == passed(b);
    let steps_of = |(chain, is_open): &(Vec<usize>, bool), knots: usize| -> Result<_, E> {
        let length = |&strand: &usize| strands[strand][2][1] as usize;
        let count = chain.iter().map(length).sum::<usize>();
        control.afford(held + 40 * knots, 48 * count)?;
        let mut steps: Vec<Step> = memory::zeroed(count)?;
        let mut room = &mut steps[..];
        for strand in chain {
            load(*strand, room.split_off_mut(..length(strand)).unwrap_or_default())?;
        }
        let left = without_spikes(&mut steps, *is_open, passed);
        steps.truncate(left);
        Ok(steps)
    };
    let mut is_repeated: FxHashMap<u64, bool> = FxHashMap::default();
    for chain in &chains {
        for word in steps_of(chain, is_repeated.len())?.chunk_by(is_one_pass).map(|pass| pass[0][0])
        {
            if word != PLAIN && word & KNOT != 0 {
                is_repeated.entry(word / 4).and_modify(|it| *it = true).or_insert(false);
            }
        }
    }
    for chain in &chains {
        let steps = steps_of(chain, is_repeated.len())?;
        let is_shown = |&[word, ..]: &Step| {
            word == PLAIN || (word & PLACE == 0) == (is_repeated.get(&(word / 4)) == Some(&true))
        };
        let points = steps.into_iter().filter(is_shown).map(|[_, x, y]| [x, y].map(f64::from_bits));
        Some(finished(points.collect(), chain.1))
            .filter(|it| !it.is_empty())
            .map(&mut take)
            .transpose()?;
    }
    Ok(())
}

/// The strands of each line in order, and whether it is open.
fn chains(strands: &[Strand]) -> Vec<(Vec<usize>, bool)> {
    let starts = strands.iter().map(|strand| strand[0]).zip(0..).filter(|it| it.0 != [PLAIN; 2]);
    let starts: FxHashMap<[u64; 2], usize> = starts.collect();
    let next = Vec::from_iter(strands.iter().map(|strand| starts.get(&strand[1]).copied()));
    let mut is_first = Vec::from_iter(strands.iter().map(|strand| strand[0] != [PLAIN; 2]));
    next.iter().flatten().for_each(|&strand| is_first[strand] = false);
    let (mut is_taken, mut chains) = (vec![false; strands.len()], Vec::new());
    for is_open in [true, false] {
        for first in (0..strands.len()).filter(|&strand| is_first[strand] == is_open) {
            let chain = std::iter::successors(Some(first), |&strand| next[strand]);
            let chain =
                Vec::from_iter(chain.take_while(|&it| !std::mem::replace(&mut is_taken[it], true)));
            chains.extend((!chain.is_empty()).then_some((chain, is_open)));
        }
    }
    chains
}
