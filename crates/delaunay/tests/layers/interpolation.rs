//! Interpolants against the functions that they must reproduce, and Sibson's against its definition.

use delone::{InterpolationError, Location, Triangulation};
use delone_workloads::Planar;

use crate::{Dimension, Space, in_both_dimensions, probes};

in_both_dimensions!(linear_reproduces_coordinates, transforms_give_barycentric_coordinates);

/// Interpolating the points' own coordinates must give back each query that is inside.
fn check_coordinates<const D: usize, const N: usize>(
    name: &str,
    mesh: &Triangulation<D, N>,
    interpolate: impl Fn(&[f64], &[[f64; D]]) -> Vec<f64>,
) {
    let mut queries = probes(mesh.points(), 400);
    queries.extend(mesh.points().iter().map(|at| at.map(f64::next_down)));
    let coordinates = mesh.points().as_flattened();
    let scale = coordinates.iter().fold(0.0, |a: f64, b| a.max(b.abs()));
    let results = interpolate(coordinates, &queries);
    for (query, result) in queries.iter().zip(results.as_chunks::<D>().0) {
        match mesh.locate(*query) {
            // One that rounding has put outside may have a value.
            Location::Outside if result == &[-7.0; D] => {}
            Location::Vertex(_) => assert_eq!(result, query, "{name}"),
            _ => assert!((0..D).all(|k| (result[k] - query[k]).abs() <= 1e-12 * scale), "{name}"),
        }
        assert_eq!(interpolate(coordinates, &[*query])[0], result[0], "{name}");
    }
    let constant = interpolate(&vec![0.1; mesh.points().len()], &queries);
    assert!(constant.iter().all(|&x| x == 0.1 || x == -7.0), "{name}");
}

fn linear_reproduces_coordinates<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    for (name, mesh) in Space::samples(125) {
        check_coordinates(name, &mesh, |v, q| mesh.interpolate_linear(v, q, -7.0).unwrap());
        let (points, values) = (mesh.points().len(), vec![0.0; mesh.points().len() + 1]);
        let error = InterpolationError::ValueCount { points, values: points + 1 };
        assert_eq!(mesh.interpolate_linear(&values, &[], 0.0), Err(error));
    }
}

fn transforms_give_barycentric_coordinates<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    let mesh = Space::build(&Space::workloads(30)[0].1, None);
    for (cell, rows) in (0..).zip(mesh.barycentric_transforms()) {
        for (corner, vertex) in mesh.cells()[cell as usize].into_iter().enumerate() {
            let at = mesh.points()[vertex as usize];
            let expected: [f64; N] = std::array::from_fn(|k| f64::from(k == corner));
            assert_eq!(mesh.barycentric(cell, at), Some(expected));
            for row in 0..D {
                let share: f64 = (0..D).map(|k| rows[row][k] * (at[k] - rows[D][k])).sum();
                assert!((share - expected[row]).abs() < 1e-10);
            }
        }
    }
}

#[test]
fn natural_reproduces_coordinates() {
    for (name, mesh) in Space::<2, 3>::samples(144) {
        if mesh.weights().is_some() {
            assert_eq!(mesh.interpolate_natural(&[], &[], 0.0), Err(InterpolationError::Weighted));
        } else {
            check_coordinates(name, &mesh, |v, q| mesh.interpolate_natural(v, q, -7.0).unwrap());
        }
    }
}

#[test]
fn natural_shares_are_the_areas_that_a_new_point_takes() {
    for (name, kind) in [Planar::ALL[0], Planar::ALL[1], Planar::ALL[2], Planar::ALL[3]] {
        let mesh = delone::triangulate(kind.generate(36, 5)).unwrap();
        let count = mesh.points().len();
        let identity: Vec<f64> =
            (0..count * count).map(|k| f64::from(k % (count + 1) == 0)).collect();
        let areas = |mesh: &Triangulation<2, 3>| -> Vec<f64> {
            mesh.voronoi_in([-500.0; 2], [500.0; 2]).unwrap().cells().map(|c| c.measure()).collect()
        };
        let (before, mut checked) = (areas(&mesh), 0);
        for query in probes(mesh.points(), 60) {
            let grown = delone::triangulate([mesh.points(), &[query]].concat()).unwrap();
            let after = areas(&grown);
            if (1e-3..10.0).contains(&after[count])
                && !grown.hull().as_flattened().contains(&(count as u32))
            {
                let shares = mesh.interpolate_natural(&identity, &[query], f64::NAN).unwrap();
                let stolen = (0..count).map(|v| (before[v] - after[v]) / after[count]);
                assert!(stolen.zip(shares).all(|(a, b)| (a - b).abs() < 1e-6), "{name} {query:?}");
                checked += 1;
            }
        }
        assert!(checked > 10, "{name}");
    }
}

#[test]
fn natural_is_accurate_among_thousands_of_cocircular_points() {
    let points = crate::ring(5000, [0.0; 2]);
    let mesh = delone::triangulate(&points).unwrap();
    let queries = [[0.1, 0.2], [-0.7, 0.6]];
    let values: Vec<f64> = points.iter().flat_map(|&[x, y]| [x, x * y]).collect();
    let found = mesh.interpolate_natural(&values, &queries, f64::NAN).unwrap();
    for ([x, y], [linear, product]) in queries.iter().zip(found.as_chunks().0) {
        // The new cell is an ellipse with a focus at the center, where all old cells meet.
        let sector = |[u, v]: &[f64; 2]| (1.0 - x * u - y * v).powi(-2);
        let sum = |value: fn(&[f64; 2]) -> f64| {
            points.iter().map(|at| sector(at) * value(at)).sum::<f64>()
        };
        let expected = sum(|[u, v]| u * v) / sum(|_| 1.0);
        assert!((linear - x).abs() < 1e-12 && (product - expected).abs() < 1e-5, "{found:?}");
    }
}
