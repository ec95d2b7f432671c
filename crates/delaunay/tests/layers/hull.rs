//! Hulls against the triangulation, and furthest sites and outlines against their definitions.

use std::array::from_fn;
use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;

use delone::predicates::Sign;
use delone::{Control, FurthestSites, Hull, HullError, NO_CELL, Stop};
use delone_topology::{Geometry, Plain, orientation};

use crate::{Dimension, Space, in_both_dimensions};

fn convex_and_furthest<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    for (name, mesh) in Space::samples(120).into_iter().filter(|it| it.1.weights().is_none()) {
        let (points, at) = (mesh.points(), |point: u32| mesh.points()[point as usize]);
        if mesh.cells().is_empty() {
            let flat = HullError::Flat { dimension: mesh.dimension() };
            assert_eq!(Hull::convex(points).unwrap_err(), flat, "{name}");
            continue;
        }
        let hull = Hull::convex(points).unwrap();
        for (face, across) in hull.faces().iter().zip(hull.neighbors()) {
            let side = |&point| {
                orientation::<D, N>(&from_fn(|k| if k == 0 { point } else { at(face[k - 1]) }))
            };
            let sides = Vec::from_iter(points.iter().map(side));
            assert!(sides.contains(&Sign::Positive) && !sides.contains(&Sign::Negative), "{name}");
            let holds =
                |k: usize, corner: usize| hull.faces()[across[k] as usize].contains(&face[corner]);
            assert!((0..D * D).all(|k| holds(k / D, k % D) == (k / D != k % D)), "{name}");
        }
        assert!(hull.normals().as_flattened().iter().all(|x| x.is_finite()), "{name}");
        // A vertex is the first at its place, and outside the hull of the others.
        for &vertex in hull.vertices().iter().take(12) {
            assert!(mesh.hull().as_flattened().contains(&vertex), "{name}");
            let rest = Vec::from_iter(points.iter().copied().filter(|&it| it != at(vertex)));
            assert_eq!(Space::build(&rest, None).find_cell(at(vertex)), None, "{name}");
        }
        let places = |points: &[[f64; D]]| -> BTreeSet<_> {
            let place = |corner: u32| points[corner as usize].map(|x| (x + 0.0).to_bits());
            Hull::convex(points).unwrap().faces().iter().map(|face| face.map(place)).collect()
        };
        assert_eq!(places(points), places(&Vec::from_iter(points.iter().rev().copied())), "{name}");

        let furthest = FurthestSites::<N>::new(points).unwrap();
        let corners = BTreeSet::from_iter(furthest.cells().as_flattened());
        assert_eq!(corners, BTreeSet::from_iter(hull.vertices()), "{name}");
        let open = furthest.neighbors().as_flattened().iter().filter(|&&it| it == NO_CELL);
        assert_eq!(open.count(), hull.faces().len(), "{name}");
        for cell in furthest.cells().iter().map(|cell| cell.map(at)) {
            assert_eq!(orientation(&cell), Sign::Positive, "{name}");
            let is_held = |&point| Plain(points).in_sphere(&cell, point) != Sign::Negative;
            assert!(points.iter().all(is_held), "{name}");
        }
    }
}

in_both_dimensions!(convex_and_furthest);

#[test]
fn an_outline_is_peeled_as_far_as_it_stays_simple() {
    for (name, points) in Space::<2, 3>::workloads(300) {
        let mesh = delone::triangulate(&points).unwrap();
        assert_eq!(Hull::concave(&points, f64::INFINITY).unwrap().faces(), mesh.hull(), "{name}");
        let outline = Hull::concave(&points, 0.0).unwrap();
        let vertices = BTreeSet::from_iter(outline.vertices());
        assert_eq!(vertices.len(), outline.faces().len(), "{name}");
        for edge in outline.faces() {
            let apex = |cell: &[u32; 3]| {
                (0..3).find(|k| [cell[(k + 1) % 3], cell[(k + 2) % 3]] == *edge).map(|k| cell[k])
            };
            assert!(vertices.contains(&mesh.cells().iter().find_map(apex).unwrap()), "{name}");
        }
    }
}

#[test]
fn a_needle_has_normals_and_a_surface() {
    let [long, short] = [2.0_f64.powi(1000), 2.0_f64.powi(-1000)];
    let tips = [[0.0; 3], [long, 0.0, 0.0], [0.0, short, 0.0], [0.0, 0.0, short]];
    let hull = Hull::convex(&tips).unwrap();
    assert!(
        hull.normals().contains(&[-1.0, 0.0, 0.0]) && hull.normals().contains(&[0.0, -1.0, 0.0])
    );
    assert!((hull.boundary_measure() - 1.0 - 0.5_f64.sqrt()).abs() < 1e-15);
}

#[test]
fn hulls_refuse_and_stop() {
    let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [f64::NAN, 0.0]];
    let not_finite = HullError::Build(delone::Error::NonFinite { point: 3 });
    assert_eq!(Hull::convex(&points).unwrap_err(), not_finite);
    assert_eq!(Hull::concave(&points[..3], f64::NAN).unwrap_err(), HullError::InvalidLength);
    let flag = AtomicBool::new(true);
    let stopped = Hull::convex_with(&points[..3], Control::new().interrupt(&flag));
    assert_eq!(stopped.unwrap_err().stop(), Some(Stop::Interrupted));
}
