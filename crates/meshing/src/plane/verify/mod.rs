//! An exact check that cells are a constrained Delaunay triangulation.
//!
//! It trusts no predicate stage and no code of the mesher: signs come from the `adaptive` kernel,
//! the edges are rebuilt from the cells, and the one [witness] that the mesher gives is checked. A
//! triangulation in which every edge is on a segment or locally Delaunay is constrained Delaunay (Lee
//! and Lin).

mod barriers;
mod chains;
mod defect;
mod domain;
mod faces;
mod graph;
mod signs;
mod sweep;
mod tree;
mod witness;

use std::collections::HashMap;

use chains::{Chains, Hold, Line};
pub use defect::Defect;
use defect::Failure;
use delone_control::{Control, Stop, default_float_mode};
use delone_predicates::Sign;
use delone_topology::NO_CELL;
use domain::Sample;
use graph::{Graph, Rim, sides};
use signs::{Band, Point, convex_hull, is_in_circle, side};
use sweep::{Cover, sweep};
use witness::Witness;

use super::constraints::{Constraints, Domain, Role, Segment};

/// Checks, exactly, that `cells` are a constrained Delaunay triangulation, whichever tool made them.
///
/// - The cells are counter-clockwise, do not overlap, and meet edge to edge.
/// - Every segment is a chain of edges wherever it runs inside the mesh. Added points are rounded,
///   so a chain's vertices may be off by 2⁻⁴⁷ times the segment's largest coordinate.
/// - Every other edge is locally Delaunay. Ties may be broken in any way.
/// - The mesh covers the domain and no more: it ends only at boundaries, polygons or, where that is
///   the domain, the convex hull, and has each part between those that it should have.
/// - Every point is a vertex, equals one, or lies outside the mesh.
///
/// The segments name `points`. For a mesh that numbers its points differently, append the segments'
/// own points to them.
///
/// ```
/// use delone_meshing::{Constraints, verify};
///
/// let kite = [[0.0, 0.0], [4.0, -1.0], [8.0, 0.0], [4.0, 1.0]];
/// let mut spine = Constraints::new();
/// spine.add_segment([0, 2], 0);
/// assert!(verify(&kite, &[[0, 1, 2], [0, 2, 3]], &spine).is_ok());
/// assert!(verify(&kite, &[[0, 1, 3], [1, 2, 3]], &spine).is_err());
/// ```
///
/// # Errors
///
/// The first defect found, the same for any number of threads.
pub fn verify(
    points: &[[f64; 2]],
    cells: &[[u32; 3]],
    constraints: &Constraints,
) -> Result<(), Defect> {
    verify_within(points, cells, constraints, 0.0)
}

/// [`verify()`] for a mesh whose added points may be as far as `tolerance` from their segments in
/// each coordinate, such as one written with few digits. All else is still exact.
pub fn verify_within(
    points: &[[f64; 2]],
    cells: &[[u32; 3]],
    constraints: &Constraints,
    tolerance: f64,
) -> Result<(), Defect> {
    Control::heedless(|control| verify_with(points, cells, constraints, tolerance, control))
}

/// [`verify_within`], under `control`. The inner result is the verdict.
pub fn verify_with(
    points: &[[f64; 2]],
    cells: &[[u32; 3]],
    constraints: &Constraints,
    tolerance: f64,
    control: Control,
) -> Result<Result<(), Defect>, Stop> {
    default_float_mode!(verify_with(points, cells, constraints, tolerance, control));
    verdict(points, cells, None, constraints, tolerance, control)
}

pub(super) fn verdict(
    points: &[Point],
    cells: &[[u32; 3]],
    neighbors: Option<&[[u32; 3]]>,
    constraints: &Constraints,
    tolerance: f64,
    control: Control,
) -> Result<Result<(), Defect>, Stop> {
    Failure::verdict(check(points, cells, neighbors, constraints, tolerance, control))
}

struct Subject<'a> {
    points: &'a [Point],
    cells: &'a [[u32; 3]],
    constraints: &'a Constraints,
    tolerance: f64,
    control: Control<'a>,
    graph: Graph,
    rims: Vec<Rim>,
    /// The vertex equal to each point, or the point itself.
    vertices: Vec<u32>,
}

fn check(
    points: &[Point],
    cells: &[[u32; 3]],
    neighbors: Option<&[[u32; 3]]>,
    constraints: &Constraints,
    tolerance: f64,
    control: Control,
) -> Result<(), Failure> {
    check_input(points, cells, constraints, control)?;
    control.afford(0, 40 * cells.len() + 24 * points.len() + 320 * constraints.segments.len())?;
    control.first_defect(cells.len(), |cell| {
        let [a, b, c] = cells[cell].map(|corner| points[corner as usize]);
        match side(a, b, c) {
            Sign::Positive => None,
            Sign::Zero => Some(Defect::Flat { cell }),
            Sign::Negative => Some(Defect::Inverted { cell }),
        }
    })?;
    let graph = Graph::new(points.len(), cells)?;
    if let Some(neighbors) = neighbors {
        let across =
            |[from, to]: [u32; 2]| graph.find(to, from).map_or(NO_CELL, |arc| graph.arcs[arc].cell);
        let is_wrong = |cell: usize| neighbors.get(cell) != Some(&sides(cells[cell]).map(across));
        control.first_defect(cells.len(), |cell| {
            is_wrong(cell).then_some(Defect::WrongNeighbor { cell })
        })?;
    }
    let rims = graph.rims(points, cells, control)?;
    let vertices = equal_vertices(points, &graph);
    let subject = Subject { points, cells, constraints, tolerance, control, graph, rims, vertices };
    let lines = subject.lines();
    let edges = match subject.check_edges(&lines, false) {
        Err(Failure::Defect(_)) => subject.check_edges(&lines, true),
        outcome => outcome,
    };
    let samples = edges.and_then(|()| subject.samples(&lines));
    // An overlap explains the other defects, so it is named first.
    let misplaced = subject.check_cover(samples.as_deref().unwrap_or_default())?;
    samples?;
    Ok(misplaced.map_or(Ok(()), Err)?)
}

impl Subject<'_> {
    /// The segments and, where the domain reaches that far, the edges of the hull.
    fn lines(&self) -> Vec<Line> {
        let Self { points, constraints, graph, vertices, .. } = self;
        let line = |(segment, given): (usize, &Segment)| {
            let bounds = given.role.is_barrier() && constraints.domain != Domain::ConvexHull;
            let hold = if bounds { Hold::Bounding } else { Hold::Held };
            Line { segment, ends: given.ends.map(|end| vertices[end as usize]), hold }
        };
        let mut lines: Vec<Line> = constraints.live().map(line).collect();
        let is_unbounded = constraints.live().all(|(_, segment)| !segment.role.is_barrier());
        if is_unbounded || constraints.domain != Domain::Enclosed {
            let unused = vertices.iter().copied().filter(|&point| graph.fan(point).is_empty());
            let outer = unused.chain(self.rims.iter().map(|rim| rim.ends[0]));
            let hull = convex_hull(points, outer.collect());
            lines.extend((0..hull.len()).map(|k| Line {
                segment: constraints.segments.len() + k,
                ends: [hull[k], hull[(k + 1) % hull.len()]],
                hold: Hold::Bounding,
            }));
        }
        lines
    }

    /// A point in each part between the barriers. The hull alone has one part, which has cells.
    fn samples(&self, lines: &[Line]) -> Result<Vec<Sample>, Failure> {
        let Self { points, constraints, tolerance, control, .. } = *self;
        let bounding = lines.iter().copied().filter(|line| line.hold == Hold::Bounding);
        if bounding.clone().all(|line| line.segment >= constraints.segments.len()) {
            return Ok(Vec::new());
        }
        let ring = |line: &Line| match constraints.segments.get(line.segment)?.role {
            Role::Side(ring) => Some(ring),
            _ => None,
        };
        let holes = &constraints.holes;
        let witness = Witness::new(points, bounding.collect(), ring, holes, tolerance, control)?;
        Ok(domain::samples(&witness, constraints, control)?)
    }

    /// Fails on an overlap, and returns the first thing that is wrongly covered or left bare.
    fn check_cover(&self, samples: &[Sample]) -> Result<Option<Defect>, Defect> {
        let constraints = self.constraints;
        let is_unused = |point: &usize| self.graph.fan(self.vertices[*point]).is_empty();
        let unused: Vec<usize> = (0..self.points.len()).filter(is_unused).collect();
        let is_removed = |(_, point): &(usize, Point)| {
            constraints.domain != Domain::ConvexHull && point.iter().all(|x| x.is_finite())
        };
        let holes: Vec<_> =
            constraints.holes.iter().copied().enumerate().filter(is_removed).collect();

        let mut queries: Vec<Point> = unused.iter().map(|&point| self.points[point]).collect();
        queries.extend(holes.iter().map(|hole| hole.1).chain(samples.iter().map(|s| s.point)));
        let covers = sweep(&self.rims, &queries)?;
        let (at_unused, rest) = covers.split_at(unused.len());
        let (at_holes, at_samples) = rest.split_at(holes.len());

        let left_out = unused.iter().zip(at_unused).find(|(_, cover)| **cover != Cover::Outside);
        // A hole's point on a segment could be on either side of it.
        let filled = holes.iter().zip(at_holes).find(|((_, point), cover)| {
            let mut ends =
                constraints.live().map(|(_, it)| it.ends.map(|end| self.points[end as usize]));
            **cover == Cover::Inside && !ends.any(|it| Band::new(it, self.tolerance).holds(*point))
        });
        let mut sampled = samples.iter().zip(at_samples);
        let wrong = sampled.find(|(sample, cover)| sample.is_inside != (**cover == Cover::Inside));
        Ok(left_out
            .map(|(&point, _)| Defect::LeftOut { point })
            .or(filled.map(|(&(hole, _), _)| Defect::FilledHole { hole }))
            .or(wrong.map(|(sample, _)| Defect::WrongSide { segment: sample.segment })))
    }

    fn check_edges(&self, lines: &[Line], thorough: bool) -> Result<(), Failure> {
        let Self { points, cells, ref graph, control, .. } = *self;
        let mut chains = Chains::new(points, graph, &self.rims, thorough);
        chains.follow_all(lines, self.tolerance, control)?;
        let holds = chains.holds;
        control.first_defect(cells.len(), |cell| {
            sides(cells[cell]).into_iter().find_map(|[from, to]| {
                let hold = holds[graph.find(from, to)?];
                let Some(back) = graph.find(to, from) else {
                    return (hold != Hold::Bounding).then_some(Defect::OpenBoundary { cell });
                };
                let point = graph.arcs[back].apex as usize;
                let corners = cells[cell].map(|corner| points[corner as usize]);
                (from < to && hold == Hold::Free && is_in_circle(corners, points[point]))
                    .then_some(Defect::NotDelaunay { cell, point })
            })
        })
    }
}

fn equal_vertices(points: &[Point], graph: &Graph) -> Vec<u32> {
    // Adding zero turns -0 into 0.
    let key = |point: u32| points[point as usize].map(|x| (x + 0.0).to_bits());
    let (all, is_used) = (0..points.len() as u32, |point: &u32| !graph.fan(*point).is_empty());
    let unused = all.clone().filter(|point| !is_used(point));
    let mut equals: HashMap<_, _> = unused.map(|point| (key(point), point)).collect();
    for vertex in all.clone().filter(is_used) {
        if let Some(equal) = equals.get_mut(&key(vertex)) {
            *equal = vertex;
        }
    }
    all.map(|point| if is_used(&point) { point } else { equals[&key(point)] }).collect()
}

fn check_input(
    points: &[Point],
    cells: &[[u32; 3]],
    constraints: &Constraints,
    control: Control,
) -> Result<(), Failure> {
    if points.len().max(cells.len()) >= NO_CELL as usize {
        return Err(Defect::TooLarge.into());
    }
    if let Some(point) = points.iter().position(|point| !point.iter().all(|x| x.is_finite())) {
        return Err(Defect::NonFinite { point }.into());
    }
    let missing =
        |names: &[u32]| names.iter().map(|&name| name as usize).find(|&v| v >= points.len());
    control.first_defect(constraints.segments.len(), |segment| {
        missing(&constraints.segments[segment].ends)
            .map(|point| Defect::NoSuchEnd { segment, point })
    })?;
    control.first_defect(cells.len(), |cell| {
        missing(&cells[cell]).map(|point| Defect::NoSuchPoint { cell, point })
    })?;
    if cells.is_empty() { Err(Defect::NoCells.into()) } else { Ok(()) }
}
