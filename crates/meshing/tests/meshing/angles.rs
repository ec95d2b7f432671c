//! The reasons for which a refined cell may miss the minimum angle, found from coordinates alone.

use delone_meshing::{Builder, Mesh};

use crate::support::{Point, breaklines, checked, rectangle};

/// In degrees, by other means than the library's.
fn angle_at(apex: Point, a: Point, b: Point) -> f64 {
    let heading = |to: Point| (to[1] - apex[1]).atan2(to[0] - apex[0]).to_degrees();
    let turn = (heading(a) - heading(b)).abs();
    turn.min(360.0 - turn)
}

fn smallest_angle([a, b, c]: [Point; 3]) -> f64 {
    angle_at(a, b, c).min(angle_at(b, c, a)).min(angle_at(c, a, b))
}

fn distance(point: Point, [a, b]: [Point; 2]) -> f64 {
    let length = (b[0] - a[0]).hypot(b[1] - a[1]);
    let [along, to] =
        [[(b[0] - a[0]) / length, (b[1] - a[1]) / length], [0, 1].map(|k| point[k] - a[k])];
    let reach = (to[0] * along[0] + to[1] * along[1]).max(0.0).min(length);
    (to[0] - reach * along[0]).hypot(to[1] - reach * along[1])
}

fn ulp(points: &[Point]) -> f64 {
    let largest = points.as_flattened().iter().fold(0.0, |largest, x| x.abs().max(largest));
    largest.next_up() - largest
}

fn is_on(point: Point, line: [Point; 2]) -> bool {
    distance(point, line) <= 32.0 * ulp(&line)
}

/// Whether the corners lie on two of the `lines` through `apex`, which part at less than `bound`, and the cell is
/// nearly as good as one between two shells can be.
fn is_in_wedge(corners: [Point; 3], apex: Point, lines: &[[Point; 2]], bound: f64) -> bool {
    let others: Vec<Point> = corners.into_iter().filter(|&corner| corner != apex).collect();
    let is_reached = |&corner: &Point| lines.iter().any(|&line| is_on(corner, line));
    let on_one_line = |a, b| lines.iter().any(|&line| is_on(a, line) && is_on(b, line));
    let on_two_lines = match others[..] {
        [a, b, c] => on_one_line(a, b) || on_one_line(b, c) || on_one_line(c, a),
        _ => true,
    };
    let openings = others.iter().flat_map(|&a| others.iter().map(move |&b| angle_at(apex, a, b)));
    let opening = openings.fold(0.0, f64::max);
    let (sine, cosine) = opening.to_radians().sin_cos();
    let floor = (0.89 * sine / (5.0 - 4.0 * cosine).sqrt()).asin().to_degrees();
    others.iter().all(is_reached)
        && on_two_lines
        && opening < bound * 1.000_001
        && smallest_angle(corners) >= floor
}

/// Whether a corner is within about a hundred ulps of the opposite side.
fn is_below_resolution(corners @ [a, b, c]: [Point; 3]) -> bool {
    distance(a, [b, c]).min(distance(b, [c, a])).min(distance(c, [a, b])) <= 128.0 * ulp(&corners)
}

/// The cells below `bound` that the mesh does not list, or lists without reason. `lines` are the
/// input's segments, and the sides of the hull where that is the domain.
pub fn unexcused(mesh: &Mesh, lines: &[[Point; 2]], bound: f64) -> Vec<[Point; 3]> {
    let (quality, point) = (mesh.quality(), |vertex: u32| mesh.points()[vertex as usize]);
    let wedges: Vec<(Point, Vec<_>)> = (quality.sharp_corners.iter().map(|&apex| point(apex)))
        .map(|apex| (apex, lines.iter().copied().filter(|&line| is_on(apex, line)).collect()))
        .collect();
    let is_excused = |cell: u32, corners| {
        let is_shielded = |(apex, lines): &(_, Vec<_>)| is_in_wedge(corners, *apex, lines, bound);
        smallest_angle(corners) >= bound - 1e-9
            || quality.shielded_cells.binary_search(&cell).is_ok() && wedges.iter().any(is_shielded)
            || quality.unresolved_cells.binary_search(&cell).is_ok() && is_below_resolution(corners)
    };
    let cells = (0..).zip(mesh.cells().iter().map(|cell| cell.map(point)));
    cells
        .filter(|&(cell, corners)| !is_excused(cell, corners))
        .map(|(_, corners)| corners)
        .collect()
}

#[test]
fn a_shielded_cell_excuses_no_other() {
    let points =
        [&[[0.0, 0.0], [1.0, 0.0], [0.7, 0.1]], &rectangle([-1.0; 2], [2.0; 2])[..]].concat();
    let lines = [[points[0], points[1]], [points[0], points[2]]];
    let mesh = checked(Builder::new().min_angle(25.0), &points, &breaklines([[0, 1], [0, 2]]));
    let shielded = mesh.quality().shielded_cells.len();
    assert!(shielded > 0 && unexcused(&mesh, &lines, 25.0).is_empty());
    // Being listed is not enough, nor is being near a listed cell.
    assert_eq!(unexcused(&mesh, &lines[..1], 25.0).len(), shielded);
    assert!(!unexcused(&mesh, &lines, 45.0).is_empty());
}
