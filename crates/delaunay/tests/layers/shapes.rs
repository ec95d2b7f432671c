//! Limits on cells against exact rationals, and boundaries against the cells they enclose.

use std::collections::BTreeSet;

use delone::{Defect, NO_CELL, Shape};
use delone_workloads::Planar;

use crate::rational::{Rational, center, exact, power};
use crate::{Dimension, Space, in_both_dimensions};

in_both_dimensions!(limits_are_exact, auto_alpha_is_the_least_that_is_whole, boundaries_face_out);

fn limits_are_exact<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    for (name, mesh) in Space::samples(15) {
        let Some(auto) = mesh.shape().auto_alpha() else {
            assert!(mesh.cells().is_empty() && mesh.shape().least_alpha().is_none());
            continue;
        };
        let radii: Vec<Rational> =
            mesh.cells().iter().map(|cell| power(&mesh, cell[0], &center(&mesh, cell))).collect();
        let length = |a: u32, b: u32| -> Rational {
            let [a, b] = [a, b].map(|v| mesh.points()[v as usize].map(exact));
            (0..D).map(|k| (&a[k] - &b[k]).pow(2)).sum()
        };
        let longest = |c: &[u32; N]| {
            (0..N * N).filter(|k| k / N < k % N).map(|k| length(c[k / N], c[k % N])).max()
        };
        let edges: Vec<Rational> = mesh.cells().iter().flat_map(longest).collect();
        let within = |squares: &[Rational], limit: f64| -> Vec<bool> {
            let square = exact(limit).pow(2);
            squares.iter().map(|x| limit >= 0.0 && *x <= square).collect()
        };
        let [radius, edge] =
            [mesh.shape().least_alpha(), mesh.shape().least_max_edge()].map(Option::unwrap);
        for limit in [radius, edge, auto].into_iter().flat_map(|x| [x, x.next_down()]) {
            assert_eq!(mesh.shape().alpha(limit).kept(), within(&radii, limit), "{name}");
            assert_eq!(mesh.shape().max_edge(limit).kept(), within(&edges, limit), "{name}");
        }
        for (squares, least) in [(&radii, radius), (&edges, edge)] {
            assert!(within(squares, least).contains(&true), "{name}");
            assert!(!within(squares, least.next_down()).contains(&true), "{name}");
        }
        assert_eq!(mesh.shape().alpha(f64::INFINITY).cells(), mesh.cells());
        assert!(mesh.shape().max_edge(f64::NAN).cells().is_empty());
    }
}

/// The number of vertices and of pieces.
fn census<const D: usize, const N: usize>(shape: &Shape<D, N>) -> (usize, usize) {
    let (cells, neighbors) = (shape.cells(), shape.neighbors());
    let (mut unseen, mut pieces) = ((0..cells.len() as u32).collect::<BTreeSet<_>>(), 0);
    while let Some(first) = unseen.pop_first() {
        pieces += 1;
        let mut stack = vec![first];
        while let Some(cell) = stack.pop() {
            stack.extend(neighbors[cell as usize].into_iter().filter(|next| unseen.remove(next)));
        }
    }
    (cells.as_flattened().iter().collect::<BTreeSet<_>>().len(), pieces)
}

fn auto_alpha_is_the_least_that_is_whole<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    for (name, mesh) in Space::samples(250) {
        let Some(auto) = mesh.shape().auto_alpha() else { continue };
        let is_whole = |radius| census(&mesh.shape().alpha(radius)) == (mesh.vertex_count(), 1);
        assert!(is_whole(auto), "{name}");
        let smaller = (1..10).map(|tenths| auto * f64::from(tenths) / 10.0).filter(|&r| r < auto);
        assert!(!smaller.chain([auto.next_down()]).any(is_whole), "{name}");
    }
}

fn boundaries_face_out<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    let mesh = Space::build(&Space::workloads(400)[0].1, None);
    let measure = |corners: &[u32], apex: [f64; D]| {
        let at =
            |k: usize, axis: usize| mesh.points()[corners[k] as usize][axis % D] - apex[axis % D];
        let minor =
            |k: usize, axis| at(k, axis) * at(k + 1, axis + 1) - at(k, axis + 1) * at(k + 1, axis);
        if D == 2 { minor(0, 0) } else { (0..3).map(|axis| at(0, axis) * minor(1, axis + 1)).sum() }
    };
    let shape = Shape::new(mesh.points(), mesh.cells(), mesh.neighbors()).unwrap();
    assert_eq!(BTreeSet::from_iter(&shape.boundary()), BTreeSet::from_iter(mesh.hull()));
    let radius = shape.auto_alpha().unwrap() / 2.0;
    let shape = shape.alpha(radius);
    let (cells, neighbors) = (shape.cells(), shape.neighbors());
    let inside: f64 = cells.iter().map(|c| measure(&c[1..], mesh.points()[c[0] as usize])).sum();
    let enclosed: f64 = shape.boundary().iter().map(|face| measure(face, [0.0; D])).sum();
    assert!(inside > 0.0 && (inside - enclosed).abs() < 1e-12, "{inside} {enclosed}");
    assert_eq!(Shape::new(mesh.points(), &cells, &neighbors).unwrap().boundary(), shape.boundary());
}

#[test]
fn polygons_are_simple_rings_around_each_piece() {
    let mesh = delone::triangulate(Planar::Square.generate(2000, 2)).unwrap();
    for radius in [0.01, 0.015, 0.02, 0.03] {
        let shape = mesh.shape().alpha(radius);
        let (polygons, mut edges) = (shape.polygons(), BTreeSet::new());
        assert_eq!(polygons.len(), census(&shape).1);
        for (rank, ring) in polygons.iter().flat_map(|rings| rings.iter().enumerate()) {
            assert_eq!(BTreeSet::from_iter(ring).len(), ring.len());
            let sides = (0..ring.len()).map(|k| [ring[k], ring[(k + 1) % ring.len()]]);
            let ends = sides.clone().map(|side| side.map(|v| mesh.points()[v as usize]));
            assert_eq!(ends.map(|[a, b]| a[0] * b[1] - a[1] * b[0]).sum::<f64>() > 0.0, rank == 0);
            edges.extend(sides);
        }
        assert_eq!(edges, BTreeSet::from_iter(shape.boundary()));
        // A shape in many pieces keeps each of them whole.
        let auto = shape.auto_alpha().unwrap();
        assert_eq!(census(&shape.clone().alpha(auto)), census(&shape));
    }
}

#[test]
fn broken_arrays_are_refused() {
    let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    let defect =
        |cell, neighbors: &[[u32; 3]]| Shape::new(&points, &[cell], neighbors).unwrap_err();
    assert_eq!(defect([0, 1, 3], &[[NO_CELL; 3]]), Defect::NoSuchPoint { cell: 0, point: 3 });
    assert_eq!(defect([0, 2, 1], &[[NO_CELL; 3]]), Defect::Inverted { cell: 0 });
    for neighbors in [&[][..], &[[0, NO_CELL, NO_CELL]], &[[1, NO_CELL, NO_CELL]]] {
        assert_eq!(defect([0, 1, 2], neighbors), Defect::WrongNeighbor { cell: 0 });
    }
}
