//! Joining the ends and the segments that come within a distance of each other.

use std::collections::HashMap;

use delone_control::{CHUNK, Control, Phase, Stop, default_float_mode, memory, tasks};
use delone_predicates::{Sign, orient2d, predicate};
use delone_topology::{CellId, IdSet, VertexId, is_finite};

use super::builder::Builder;
use super::constraints::{Constraints, Segment};
use super::geometry::{Point, corner, passes_near};
use super::lines::{Span, overlapping};
use super::plan::Plan;
use crate::error::Error;

predicate! {
    fn excess(a: [f64; 2], b: [f64; 2], limit: f64) { norm2(a - b) - limit * limit }

    fn excess_over_line(a: [f64; 2], b: [f64; 2], p: [f64; 2], limit: f64) {
        let area = det(b - a, p - a);
        area * area - limit * limit * norm2(b - a)
    }

    fn advance(a: [f64; 2], b: [f64; 2], p: [f64; 2], q: [f64; 2]) { dot(b - a, p - q) }
}

/// What [`snap`] did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Snapped {
    /// The constraints, in their order, with each segment that was led through points in its parts.
    pub constraints: Constraints,
    /// `[point, onto]` for each end that was moved onto another, and is now its duplicate; sorted.
    pub moved: Vec<[u32; 2]>,
    /// `[segment, point]` for each point that a segment was led through, in order along each.
    pub junctions: Vec<[u32; 2]>,
}

/// Closes the gaps in `constraints` that are no wider than `distance`, which is measured exactly.
///
/// First each end of a segment moves onto the earliest end within that distance that has not moved.
/// Then each segment is led through the ends within that distance of it. Other points play no part.
///
/// ```
/// use delone_meshing::Constraints;
///
/// let mut points = [[0.0, 0.0], [4.0, 0.0], [0.0, 3.0], [0.001, 0.0]];
/// let mut ajar = Constraints::new();
/// ajar.add_boundary([0, 2], 0).add_boundary([2, 1], 0).add_boundary([1, 3], 0);
/// assert!(delone_meshing::triangulate(&points, &ajar).is_err());
///
/// let closed = delone_meshing::snap(&mut points, &ajar, 0.01)?;
/// assert_eq!(closed.moved, [[3, 0]]);
/// assert_eq!(delone_meshing::triangulate(&points, &closed.constraints)?.cells().len(), 1);
/// # Ok::<(), delone_meshing::Error>(())
/// ```
///
/// # Errors
///
/// The distance is negative or not finite, or the input is bad. The points are then unchanged.
pub fn snap(
    points: &mut [[f64; 2]],
    constraints: &Constraints,
    distance: f64,
) -> Result<Snapped, Error> {
    snap_with(points, constraints, distance, Control::new())
}

/// [`snap`], under `control`.
pub fn snap_with(
    points: &mut [[f64; 2]],
    constraints: &Constraints,
    distance: f64,
    control: Control,
) -> Result<Snapped, Error> {
    default_float_mode!(snap_with(points, constraints, distance, control));
    if !(0.0..f64::INFINITY).contains(&distance) {
        return Err(Error::InvalidDistance { distance });
    } else if let Some(point) = points.iter().position(|point| !is_finite(point)) {
        return Err(delone::Error::NonFinite { point }.into());
    }
    constraints.check(points.len())?;
    control.afford(0, 4 * points.len() + 256 * constraints.segments.len())?;
    let ends = Ends::merged(points, constraints, distance, control)?;
    let junctions = ends.junctions(points, constraints, distance, control)?;

    let (mut segments, mut rest) = (Vec::new(), &junctions[..]);
    for (number, &segment) in (0..).zip(&constraints.segments) {
        let own = rest.split_off(..rest.partition_point(|it| it[0] == number)).unwrap_or_default();
        let mut from = segment.ends[0];
        for to in own.iter().map(|it| it[1]).chain([segment.ends[1]]) {
            segments.push(Segment { ends: [std::mem::replace(&mut from, to), to], ..segment });
        }
    }
    let barriers = segments.iter().filter(|segment| segment.role.is_barrier()).count();
    ends.moved.iter().for_each(|&[point, onto]| points[point as usize] = points[onto as usize]);
    let constraints = Constraints { segments, barriers, ..constraints.clone() };
    Ok(Snapped { constraints, moved: ends.moved, junctions })
}

struct Ends {
    /// Those that stay where they are.
    anchors: Vec<u32>,
    /// For each point that is an end, the place of its anchor among those.
    ranks: Vec<u32>,
    moved: Vec<[u32; 2]>,
}

impl Ends {
    fn merged(
        points: &[Point],
        constraints: &Constraints,
        distance: f64,
        control: Control,
    ) -> Result<Self, Stop> {
        const NONE: u32 = u32::MAX;
        let mut ranks = memory::filled(NONE, points.len())?;
        constraints.live().flat_map(|(_, it)| it.ends).for_each(|end| ranks[end as usize] = 0);
        // Squares of this side hold a few anchors at most, and two of them span any reach.
        let side = (2.0 * distance).clamp(f64::MIN_POSITIVE, f64::MAX);
        let square = |x: f64| {
            if x.abs() < side * 1e15 { (x / side).floor() * side + 0.0 } else { x }.to_bits()
        };
        let (mut latest, mut earlier) = (HashMap::<[u64; 2], u32>::new(), Vec::new());
        let (mut anchors, mut moved) = (Vec::new(), Vec::new());
        for (point, rank) in (0..).zip(&mut ranks).filter(|it| *it.1 != NONE) {
            control.check()?;
            let at = points[point as usize];
            let [columns, rows] = at.map(|x| [x - distance, x, x + distance].map(square));
            let mut first = NONE;
            for column in columns.chunk_by(PartialEq::eq) {
                for row in rows.chunk_by(PartialEq::eq) {
                    let mut next = latest.get(&[column[0], row[0]]).copied().unwrap_or(NONE);
                    while let Some(&anchor) = anchors.get(next as usize) {
                        if excess(points[anchor as usize], at, distance) != Sign::Positive {
                            first = first.min(next);
                        }
                        next = earlier[next as usize];
                    }
                }
            }
            if first == NONE {
                first = anchors.len() as u32;
                earlier.push(latest.insert([columns[1], rows[1]], first).unwrap_or(NONE));
                anchors.push(point);
            } else if points[anchors[first as usize] as usize] != at {
                moved.push([point, anchors[first as usize]]);
            }
            *rank = first;
        }
        Ok(Self { anchors, ranks, moved })
    }

    /// Finds the segments near each anchor in a triangulation of them all. Those that overlap along a
    /// line are one there, since each could have most of the others' ends on it.
    fn junctions(
        &self,
        points: &[Point],
        constraints: &Constraints,
        distance: f64,
        control: Control,
    ) -> Result<Vec<[u32; 2]>, Error> {
        let at: Vec<Point> = self.anchors.iter().map(|&anchor| points[anchor as usize]).collect();
        let span = |(number, segment): (usize, &Segment)| {
            let ranks = segment.ends.map(|end| self.ranks[end as usize]);
            let ends = ranks.map(|rank| at[rank as usize]);
            let is_reversed = ends[1] < ends[0];
            let ranks = if is_reversed { [ranks[1], ranks[0]] } else { ranks };
            Span::new(ends, Member { number: number as u32, ranks, is_reversed })
        };
        let mut spans: Vec<_> = constraints.live().filter_map(span).collect();
        let (runs, mut lines) = (Vec::from_iter(overlapping(&mut spans)), Constraints::new());
        for run in &runs {
            let last = run.iter().fold(&run[0], |a, b| if b.ends[1] > a.ends[1] { b } else { a });
            lines.add_segment([run[0].item.ranks[0], last.item.ranks[1]], 0);
        }
        let builder = Builder::new().control(control).max_added_points(usize::MAX);
        let plan = match builder.recover(at.into(), &lines) {
            Err(Error::Collinear) => return Ok(Vec::new()),
            other => other?.0,
        };
        let found =
            control.map(Phase::Constraining, tasks::ranges(self.anchors.len(), CHUNK), |all| {
                let (mut found, mut cells) = (Vec::new(), IdSet::default());
                for vertex in all.map(|rank| VertexId(rank as u32)) {
                    control.check()?;
                    let mut note =
                        |line| memory::reserve(&mut found, 1).map(|()| found.push((line, vertex)));
                    plan.segments_near(vertex, distance, &mut cells, &mut note)?;
                }
                Ok::<_, Stop>(found)
            })?;
        let (mut found, mut junctions) = (found.concat(), Vec::new());
        found.sort_unstable();
        found.dedup();
        for same in found.chunk_by_mut(|a, b| a.0 == b.0) {
            let (run, at) = (runs[same[0].0], |it: &(usize, VertexId)| plan.point(it.1));
            let [a, b] = run[0].ends;
            // Two points abreast come in one order, whichever way a segment runs.
            same.sort_by(|p, q| advance(a, b, at(p), at(q)).cmp(&Sign::Zero).then(p.1.cmp(&q.1)));
            let aside: Vec<usize> =
                (0..same.len()).filter(|&k| orient2d(a, b, at(&same[k])) != Sign::Zero).collect();
            for &Span { ends: [from, to], item: member } in run {
                let start =
                    same.partition_point(|it| advance(a, b, at(it), from) != Sign::Positive);
                let end = same.partition_point(|it| advance(a, b, at(it), to) == Sign::Negative);
                // Points that are on it already count only where it will bend.
                if aside.get(aside.partition_point(|&k| k < start)).is_some_and(|&k| k < end) {
                    control.afford(8 * junctions.len(), 8 * (end - start))?;
                    memory::reserve(&mut junctions, end - start)?;
                    let own = same[start..end].iter().map(|it| [member.number, self.anchors[it.1]]);
                    match member.is_reversed {
                        true => junctions.extend(own.rev()),
                        false => junctions.extend(own),
                    }
                }
            }
        }
        junctions.sort_by_key(|it| it[0]);
        Ok(junctions)
    }
}

/// A segment in a run of those that overlap.
#[derive(Clone, Copy)]
struct Member {
    number: u32,
    /// Its anchors, in the order of the run.
    ranks: [u32; 2],
    is_reversed: bool,
}

impl Plan {
    /// Shows `note` each segment whose inside is within `distance` of `vertex`, perhaps several times.
    fn segments_near(
        &self,
        vertex: VertexId,
        distance: f64,
        cells: &mut IdSet<CellId>,
        note: &mut impl FnMut(usize) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (topology, at, mut done) = (&self.topology, self.point(vertex), 0);
        let passes = |[a, b]: [Point; 2]| {
            (corner(b, a, at), corner(a, b, at)) == (Sign::Positive, Sign::Positive)
                && excess_over_line(a, b, at, distance) != Sign::Positive
        };
        // An edge may be bent away from its segment, by rounding.
        let is_near = |edge: [Point; 2]| {
            edge.iter().any(|&end| end == at || excess(end, at, distance) != Sign::Positive)
                || passes(edge)
                || passes_near(edge, at, 8.0)
        };
        cells.clear();
        let real = topology.ring(vertex).map(|side| side.cell()).find(|&it| !topology.is_ghost(it));
        real.into_iter().for_each(|cell| _ = cells.insert(cell));
        while let Some(&cell) = cells.get(done) {
            done += 1;
            for side in cell.faces::<3>().into_iter().filter(|&it| is_near(self.end_points(it))) {
                let owners =
                    topology.constraint_on(side).into_iter().flat_map(|it| self.owners_of(it.0));
                for owner in
                    owners.filter(|&it| !self.whole(it).contains(&at) && passes(self.whole(it)))
                {
                    note(owner.0 as usize)?;
                }
                if !topology.is_on_hull(side) {
                    cells.insert(topology.twin(side).cell());
                }
            }
        }
        Ok(())
    }
}
