//! Points that must be covered and points that must be bare: one in each part between the barriers.
//!
//! A mesh that ends only at barriers has each part whole or not at all, so these decide. The domain is
//! worked out twice: from the exact faces, and with every gap that rounding leaves in doubt
//! closed. Closing only adds to a domain, so a part on which the two agree is settled.

use std::collections::HashSet;

use delone_control::{Control, Stop};
use delone_predicates::Sign;
use delone_topology::{IdSet, NO_CELL, Sets};

use super::chains::Hold;
use super::faces::Faces;
use super::signs::{Band, Point, side};
use super::witness::{Step, Witness};
use crate::plane::constraints::Constraints;
use crate::plane::geometry::{Scale, centroid, cross};

pub(super) struct Sample {
    pub point: Point,
    pub is_inside: bool,
    /// One that borders on its part.
    pub segment: usize,
}

pub(super) fn samples(
    witness: &Witness,
    constraints: &Constraints,
    control: Control,
) -> Result<Vec<Sample>, Stop> {
    let (count, holders) = (witness.cells.len(), witness.holders(constraints));
    let inside = |(is_outside, is_hole): (Vec<bool>, Vec<bool>)| {
        let is_inside = |cell: usize| match holders[cell] {
            Holder::Polygon => !is_hole[cell],
            Holder::PolygonHole => false,
            Holder::Neither => !is_hole[cell] && !is_outside[cell],
        };
        control.check().map(|()| (0..count).map(is_inside).collect::<Vec<bool>>())
    };
    let surely = inside(witness.bare_when_open(control)?)?;
    let perhaps = inside(witness.bare_when_closed())?;
    let (mut is_seen, mut samples) = (vec![false; count], Vec::new());
    for start in 0..count as u32 {
        let part = witness.flood([start], &mut is_seen, |step| step.hold == Hold::Free);
        let widths = part.iter().map(|&cell| (width(witness.corners(cell)), cell));
        let Some((_, cell)) = widths.max_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
        let (point, is_inside) = (centroid(witness.corners(cell)), surely[cell as usize]);
        if is_inside == perhaps[cell as usize] && witness.is_well_inside(cell, point) {
            let steps = part.iter().flat_map(|&cell| witness.steps[cell as usize]);
            let segments = steps.flat_map(|step| witness.barriers_at(step)).map(|it| it.segment);
            samples.push(Sample { point, is_inside, segment: segments.min().unwrap_or(0) });
        }
    }
    Ok(samples)
}

/// About the least height of a triangle.
fn width([a, b, c]: [Point; 3]) -> f64 {
    let scale = Scale::of(&[a, b, c]);
    let sides = [scale.vector(a, b), scale.vector(b, c), scale.vector(c, a)];
    let longest = sides.as_flattened().iter().fold(f64::MIN_POSITIVE, |m, x| m.max(x.abs()));
    cross(sides[0], sides[1]) / longest / scale.factor
}

#[derive(Clone, Copy)]
enum Holder {
    Polygon,
    /// Inside an outline, but in no polygon.
    PolygonHole,
    Neither,
}

impl Witness {
    /// Which cells are outside, and which in holes, if no gap is closed.
    fn bare_when_open(&self, control: Control) -> Result<(Vec<bool>, Vec<bool>), Stop> {
        let keys = Faces::new(self, Hold::Bounding, control)?.keys;
        let is_outside = keys.iter().map(|&key| key == 0).collect();
        if self.holes.is_empty() {
            return Ok((is_outside, vec![false; keys.len()]));
        }
        let (faces, mut seeded) = (Faces::new(self, Hold::Held, control)?, HashSet::new());
        self.visit_holes(|point, cells, _| {
            for &cell in cells {
                seeded.insert(faces.keys[cell as usize]);
                seeded
                    .extend(self.steps_near(cell, point).flat_map(|it| faces.keys_along(cell, it)));
            }
        });
        Ok((is_outside, faces.keys.iter().map(|key| seeded.contains(key)).collect()))
    }

    /// The same if every gap within rounding is.
    fn bare_when_closed(&self) -> (Vec<bool>, Vec<bool>) {
        let escapes = |step: &Step| step.hold < Hold::Bounding;
        let exits = (0..)
            .zip(&self.steps)
            .filter(|it| it.1.iter().any(|it| it.to == NO_CELL && escapes(it)));
        let [mut is_outside, mut is_hole] = [(); 2].map(|()| vec![false; self.cells.len()]);
        self.flood(exits.map(|it| it.0), &mut is_outside, escapes);
        let mut seeded = Vec::new();
        self.visit_holes(|_, cells, is_clear| seeded.extend(cells.first().filter(|_| is_clear)));
        self.flood(seeded, &mut is_hole, |step| step.hold == Hold::Free);
        (is_outside, is_hole)
    }

    /// Marks and returns the cells not yet `reached` that `starts` lead to, by the steps that pass.
    fn flood(
        &self,
        starts: impl IntoIterator<Item = u32>,
        reached: &mut [bool],
        passes: impl Fn(&Step) -> bool,
    ) -> Vec<u32> {
        let mut is_new =
            |&cell: &u32| cell != NO_CELL && !std::mem::replace(&mut reached[cell as usize], true);
        let (mut cells, mut done) = (Vec::from_iter(starts.into_iter().filter(&mut is_new)), 0);
        while let Some(&cell) = cells.get(done) {
            done += 1;
            let steps = self.steps[cell as usize].into_iter().filter(&passes);
            cells.extend(steps.map(|step| step.to).filter(&mut is_new));
        }
        cells
    }

    /// The sides of `cell` that are near enough to `point` for another mesh to have a barrier beyond it.
    fn steps_near(&self, cell: u32, point: Point) -> impl Iterator<Item = Step> {
        let [a, b, c] = self.corners(cell);
        let sides = [[b, c], [c, a], [a, b]].into_iter().zip(self.steps[cell as usize]);
        sides
            .filter(move |it| Band { ends: it.0, reach: 2.0 * self.reach }.holds(point))
            .map(|it| it.1)
    }

    fn is_well_inside(&self, cell: u32, point: Point) -> bool {
        let [a, b, c] = self.corners(cell);
        point.iter().all(|x| x.is_finite())
            && [[a, b], [b, c], [c, a]].iter().all(|&[a, b]| side(a, b, point) == Sign::Positive)
            && self.steps_near(cell, point).next().is_none()
    }

    /// Shows `visit` each hole's point, the cells near it, and whether no barrier parts those. A point
    /// beside a barrier could count for either side, or for neither.
    fn visit_holes(&self, mut visit: impl FnMut(Point, &[u32], bool)) {
        let mut near = IdSet::<u32>::default();
        for &(point, cell) in &self.holes {
            let (mut done, mut is_clear) = (0, true);
            near.clear();
            near.insert(cell);
            while let Some(&cell) = near.get(done) {
                done += 1;
                for step in self.steps_near(cell, point).filter(|step| step.to != NO_CELL) {
                    is_clear &= step.hold == Hold::Free;
                    near.insert(step.to);
                }
            }
            visit(point, &near, is_clear);
        }
    }

    /// For each step, whether it is in a tree over the cells that crosses the fewest sides of rings.
    fn cheapest_ways(&self) -> Vec<[bool; 3]> {
        let (mut sets, mut ways) =
            (Sets::new(self.cells.len()), vec![[false; 3]; self.cells.len()]);
        let mut offer = |cell: u32, to: u32| {
            if sets.join(cell, to) {
                for [from, to] in [[cell, to], [to, cell]] {
                    let steps = ways[from as usize].iter_mut().zip(self.steps[from as usize]);
                    steps.for_each(|(is_way, step)| *is_way |= step.to == to);
                }
            }
        };
        let mut costly = Vec::new();
        for (cell, steps) in (0..).zip(&self.steps) {
            for &step in steps.iter().filter(|step| step.to < cell) {
                match self.barriers_at(step).map(|it| it.sides).sum::<u32>() {
                    0 => offer(cell, step.to),
                    sides => costly.push([sides, cell, step.to]),
                }
            }
        }
        costly.sort_unstable();
        costly.into_iter().for_each(|[_, cell, to]| offer(cell, to));
        ways
    }

    /// What holds each cell, from a tour that enters or leaves each ring whose side it steps over.
    fn holders(&self, constraints: &Constraints) -> Vec<Holder> {
        let mut holders = vec![Holder::Neither; self.cells.len()];
        let mut in_ring = vec![false; constraints.rings.len()];
        // For each polygon, how many of its outlines and of its holes the tour is in.
        let mut depths = vec![[0; 2]; constraints.features.len()];
        let (mut polygons, mut outlines) = (0, 0);
        let mut take = |step: Step| {
            let mut cross = |number: u32| {
                let number = number as usize;
                in_ring[number] ^= true;
                let (ring, change) =
                    (constraints.rings[number], if in_ring[number] { 1 } else { -1 });
                let depth = &mut depths[ring.polygon as usize];
                polygons -= i32::from(*depth == [1, 0]);
                depth[usize::from(ring.is_hole)] += change;
                polygons += i32::from(*depth == [1, 0]);
                outlines += if ring.is_hole { 0 } else { change };
            };
            step.edges().for_each(|edge| self.sides.rings_along(self.along[edge][2], &mut cross));
            match (polygons, outlines) {
                (0, 0) => Holder::Neither,
                (0, _) => Holder::PolygonHole,
                _ => Holder::Polygon,
            }
        };
        let (ways, mut next) = (self.cheapest_ways(), self.entry());
        let (mut is_seen, mut path) = (vec![false; self.cells.len()], Vec::new());
        loop {
            match next {
                Some((cell, step)) => {
                    (holders[cell as usize], is_seen[cell as usize]) = (take(step), true);
                    path.push((cell, step));
                }
                None => path.pop().into_iter().for_each(|(_, step)| _ = take(step)),
            }
            let Some(&(cell, _)) = path.last() else { return holders };
            let onward = self.steps[cell as usize].into_iter().zip(ways[cell as usize]);
            let mut onward = onward.filter(|it| it.1).map(|(step, _)| (step.to, step));
            next = onward.find(|&(to, _)| !is_seen[to as usize]);
        }
    }
}
