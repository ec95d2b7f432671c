//! A check of a Minkowski sum by its definition, in plain doubles and with none of its code.
//!
//! A point x is in A ⊕ B just when x − B meets A. The boundary must wind once around such a point, and not
//! at all around any other. A missing or extra polygon makes every winding number a fraction.

use std::f64::consts::TAU;

use delone_predicates::extent::{cross, dot};
use delone_workloads::Random;

use super::polyhedron::{Polyhedron, minus};

type Vector = [f64; 3];

const PROBES: usize = 200;

pub fn agrees(solid: &Polyhedron, convex: &Polyhedron, boundary: &[Vec<Vector>]) -> bool {
    let random = &mut Random::new(0);
    let faces: Vec<_> = solid.faces.iter().map(|&it| solid.corners(it).to_vec()).collect();
    let reach = convex.points.iter().fold(0.0, |most, &it| dot(it, it).sqrt().max(most));
    (0..PROBES).all(|_| {
        // Near the surface, so that both answers are common.
        let near = solid.points[random.below(solid.points.len())];
        let x = minus(near, random.in_unit_box().map(|it| 6.0 * reach * (it - 0.5)));
        let is_member = winding(&faces, minus(x, convex.points[0])) > 0.5
            || faces
                .iter()
                .any(|face| meets(convex, face.iter().map(|&it| minus(x, it)).collect()));
        (winding(boundary, x) - f64::from(u8::from(is_member))).abs() < 1e-8
    })
}

/// The solid angle of some convex polygons from `eye`, in whole spheres.
fn winding(polygons: &[Vec<Vector>], eye: Vector) -> f64 {
    let triangles =
        polygons.iter().flat_map(|it| it[1..].windows(2).map(|far| [it[0], far[0], far[1]]));
    let half_angle = |corners: [Vector; 3]| {
        let [a, b, c] = corners.map(|it| minus(it, eye));
        let [x, y, z] = [a, b, c].map(|it| dot(it, it).sqrt());
        libm::atan2(dot(a, cross(b, c)), x * y * z + dot(a, b) * z + dot(b, c) * x + dot(c, a) * y)
    };
    triangles.map(half_angle).sum::<f64>() / TAU
}

/// Whether anything of a polygon is left behind all faces of a convex polyhedron.
fn meets(convex: &Polyhedron, mut polygon: Vec<Vector>) -> bool {
    convex.faces.iter().all(|&face| {
        let [a, b, c] = convex.corners(face);
        let normal = cross(minus(b, a), minus(c, a));
        let mut kept = Vec::new();
        for (&p, &q) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            let [from, to] = [p, q].map(|it| dot(normal, minus(it, a)));
            kept.extend((from < 0.0).then_some(p));
            let crossing = || minus(p, minus(p, q).map(|it| it * from / (from - to)));
            kept.extend(((from < 0.0) != (to < 0.0)).then(crossing));
        }
        polygon = kept;
        !polygon.is_empty()
    })
}
