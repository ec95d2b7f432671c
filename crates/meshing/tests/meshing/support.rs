//! What the tests share.

use delone_meshing::{Builder, Constraints, Mesh};

pub type Point = [f64; 2];

/// A mesh that has passed the verifier and kept its input.
#[track_caller]
pub fn checked(builder: Builder, points: &[Point], constraints: &Constraints) -> Mesh {
    let mesh = builder.triangulate(points, constraints).unwrap();
    mesh.verify(constraints).unwrap();
    let bits = |points: &[Point]| points.iter().map(|p| p.map(f64::to_bits)).collect::<Vec<_>>();
    assert_eq!(bits(&mesh.points()[..mesh.input_count()]), bits(points));
    mesh
}

pub fn rectangle([left, bottom]: Point, [right, top]: Point) -> [Point; 4] {
    [[left, bottom], [right, bottom], [right, top], [left, top]]
}

pub fn polygon(count: usize) -> Constraints {
    let mut constraints = Constraints::new();
    constraints.add_polygon(std::iter::once(0..count as u32), 0);
    constraints
}

pub fn breaklines(segments: impl IntoIterator<Item = [u32; 2]>) -> Constraints {
    let mut constraints = Constraints::new();
    segments.into_iter().for_each(|ends| _ = constraints.add_segment(ends, 0));
    constraints
}

pub fn ring_area(ring: &[Point]) -> f64 {
    let from_first = |k: usize| [ring[k][0] - ring[0][0], ring[k][1] - ring[0][1]];
    let fan = (2..ring.len()).map(|k| (from_first(k - 1), from_first(k)));
    fan.map(|(u, v)| u[0] * v[1] - u[1] * v[0]).sum::<f64>().abs() / 2.0
}

pub fn cell_areas(mesh: &Mesh) -> impl Iterator<Item = f64> {
    mesh.cells().iter().map(|cell| ring_area(&cell.map(|corner| mesh.points()[corner as usize])))
}

pub fn area(mesh: &Mesh) -> f64 {
    cell_areas(mesh).sum()
}

/// The cells, in an order that does not depend on how they were made.
pub fn sorted(cells: &[[u32; 3]]) -> Vec<[u32; 3]> {
    let turned = |&[a, b, c]: &[u32; 3]| [a, b, c].min([b, c, a]).min([c, a, b]);
    let mut cells: Vec<_> = cells.iter().map(turned).collect();
    cells.sort_unstable();
    cells
}
