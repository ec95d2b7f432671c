//! A triangulation in the plane as half-edges, in the layout that Delaunator made usual on the web.

use delone_control::{Stop, memory};
use delone_topology::NO_CELL;

use crate::build::triangulate_plainly;
use crate::error::Error;
use crate::triangulation::{Triangulation2, all_but};

/// Half-edge `3 * t + k` runs from corner `k` of triangle `t` to the next. Everything runs clockwise,
/// which is counter-clockwise on a screen.
pub struct HalfEdges {
    /// The point at which each half-edge starts.
    pub triangles: Vec<[u32; 3]>,
    /// The half-edge that runs the other way, or [`NO_CELL`].
    pub twins: Vec<[u32; 3]>,
    /// The points around the hull. Without triangles, the distinct points in order of x and then y.
    pub hull: Vec<u32>,
}

impl HalfEdges {
    /// Triangulates `points`. The mesh's own arrays are reused.
    #[inline]
    pub fn of(points: Vec<[f64; 2]>) -> Result<Self, Error> {
        let mesh = triangulate_plainly(points)?;
        let hull = if mesh.cells().is_empty() { along_the_line(&mesh)? } else { around(&mesh)? };
        let (mut triangles, mut twins) = mesh.into_parts().topology.into_arrays();
        for (&[a, b, c], across) in triangles.iter().zip(&mut twins) {
            // The twin starts where this one ends. Corners are counted as they will be, reversed.
            let twin = |cell: u32, end: u32| match triangles.get(cell as usize) {
                Some(&[x, y, _]) => 3 * cell + 2 * u32::from(x == end) + u32::from(y == end),
                None => NO_CELL,
            };
            *across = [twin(across[0], b), twin(across[2], a), twin(across[1], c)];
        }
        triangles.iter_mut().for_each(|corners| corners.swap(0, 2));
        Ok(Self { triangles, twins, hull })
    }
}

fn around(mesh: &Triangulation2) -> Result<Vec<u32>, Stop> {
    let mut hull = memory::with_room(mesh.hull().len())?;
    hull.extend(mesh.hull().iter().rev().map(|edge| edge[1]));
    Ok(hull)
}

fn along_the_line(mesh: &Triangulation2) -> Result<Vec<u32>, Stop> {
    let (points, mut order) = (mesh.points(), memory::with_room(mesh.vertex_count())?);
    let repeated = Vec::from_iter(mesh.duplicates().iter().map(|pair| pair[0]));
    order.extend(all_but(points.len(), &repeated).map(|point| point.0));
    // Adding 0 turns -0 into 0.
    let place = |point: u32| points[point as usize].map(|x| x + 0.0);
    order.sort_unstable_by(|&a, &b| {
        let (a, b) = (place(a), place(b));
        a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1]))
    });
    Ok(order)
}

#[cfg(test)]
mod tests {
    use delone_workloads::Planar;

    use super::*;

    fn of(points: &[[f64; 2]]) -> HalfEdges {
        HalfEdges::of(points.to_vec()).unwrap()
    }

    #[test]
    fn twins_run_the_other_way_and_the_rest_is_the_hull() {
        let HalfEdges { triangles, twins, hull } = of(&Planar::Grid.generate(90, 1));
        let (starts, twins) = (triangles.as_flattened(), twins.as_flattened());
        let ends = |edge: usize| [starts[edge], starts[edge - edge % 3 + (edge + 1) % 3]];
        let sides = Vec::from_iter((0..hull.len()).map(|k| [hull[k], hull[(k + 1) % hull.len()]]));
        for (edge, &twin) in twins.iter().enumerate() {
            let [from, to] = ends(edge);
            match twin {
                NO_CELL => assert!(sides.contains(&[from, to])),
                _ => assert_eq!(ends(twin as usize), [to, from]),
            }
        }
        assert_eq!(twins.iter().filter(|&&twin| twin == NO_CELL).count(), hull.len());
    }

    #[test]
    fn points_on_a_line_are_listed_along_it() {
        assert_eq!(of(&[[0.0, 3.0], [0.0, 1.0], [-0.0, 2.0], [0.0, 1.0]]).hull, [1, 2, 0]);
    }
}
