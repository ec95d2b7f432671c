//! Points that must be covered and points that must be bare: one in each part between the barriers.
//!
//! A mesh that ends only at barriers has each part whole or not at all, so these decide. The domain is
//! worked out twice, with every joint that rounding leaves in doubt open, and with every such gap
//! closed. Closing only adds to a domain, so a part on which the two agree is settled.

use delone_control::{Control, Stop};
use delone_predicates::Sign;
use delone_topology::{IdSet, NO_CELL};

use super::chains::Hold;
use super::signs::{Band, Point, side};
use super::witness::{Step, Witness};
use crate::plane::constraints::Constraints;
use crate::plane::geometry::{Scale, centroid, cross};

const OPEN: usize = 0;
const CLOSED: usize = 1;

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
    let inside = |joints: usize| {
        let escapes = |step: &Step| step.holds[joints] < Hold::Bounding;
        let exits = (0..)
            .zip(&witness.steps)
            .filter(|it| it.1.iter().any(|it| it.to == NO_CELL && escapes(it)));
        let [mut is_outside, mut is_hole] = [(); 2].map(|()| vec![false; count]);
        witness.flood(exits.map(|it| it.0), &mut is_outside, escapes);
        witness
            .flood(witness.hole_cells(joints), &mut is_hole, |it| it.holds[joints] == Hold::Free);
        let is_inside = |cell: usize| match holders[cell] {
            Holder::Polygon => !is_hole[cell],
            Holder::PolygonHole => false,
            Holder::Neither => !is_hole[cell] && !is_outside[cell],
        };
        control.check().map(|()| (0..count).map(is_inside).collect::<Vec<bool>>())
    };
    let (surely, perhaps) = (inside(OPEN)?, inside(CLOSED)?);
    let (mut is_seen, mut samples) = (vec![false; count], Vec::new());
    for start in 0..count as u32 {
        let part = witness.flood([start], &mut is_seen, |step| step.holds[CLOSED] == Hold::Free);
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

    /// Where holes spread from. A point beside a barrier could count for either side, or for neither.
    fn hole_cells(&self, joints: usize) -> Vec<u32> {
        let (mut all, mut near) = (Vec::new(), IdSet::<u32>::default());
        for &(point, cell) in &self.holes {
            let (mut done, mut is_clear) = (0, true);
            near.clear();
            near.insert(cell);
            while let Some(&cell) = near.get(done) {
                done += 1;
                for step in self.steps_near(cell, point).filter(|step| step.to != NO_CELL) {
                    is_clear &= step.holds[CLOSED] == Hold::Free;
                    near.insert(step.to);
                }
            }
            all.extend(near.iter().filter(|_| is_clear || joints == OPEN));
        }
        all
    }

    /// What holds each cell, from a tour that enters or leaves each ring whose side it steps over.
    fn holders(&self, constraints: &Constraints) -> Vec<Holder> {
        let mut holders = vec![Holder::Neither; self.cells.len()];
        let mut in_ring = vec![false; constraints.rings.len()];
        // For each polygon, how many of its outlines and of its holes the tour is in.
        let mut depths = vec![[0; 2]; constraints.features.len()];
        let (mut polygons, mut outlines) = (0, 0);
        let mut take = |step: Step| {
            for number in self.barriers_at(step).filter_map(|it| it.ring).map(|it| it as usize) {
                in_ring[number] ^= true;
                let (ring, change) =
                    (constraints.rings[number], if in_ring[number] { 1 } else { -1 });
                let depth = &mut depths[ring.polygon as usize];
                polygons -= i32::from(*depth == [1, 0]);
                depth[usize::from(ring.is_hole)] += change;
                polygons += i32::from(*depth == [1, 0]);
                outlines += if ring.is_hole { 0 } else { change };
            }
            match (polygons, outlines) {
                (0, 0) => Holder::Neither,
                (0, _) => Holder::PolygonHole,
                _ => Holder::Polygon,
            }
        };
        let mut exits = (0..).zip(&self.steps).flat_map(|(cell, all)| all.map(|it| (cell, it)));
        let mut next = exits.find(|it| it.1.to == NO_CELL);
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
            let mut onward = self.steps[cell as usize].into_iter().map(|step| (step.to, step));
            next = onward.find(|&(to, _)| to != NO_CELL && !is_seen[to as usize]);
        }
    }
}
