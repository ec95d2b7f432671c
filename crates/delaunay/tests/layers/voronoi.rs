//! Diagrams against the definition of a cell, and vertices against exact rationals.

use std::array::from_fn;
use std::collections::{BTreeMap, BTreeSet};

use delone::{NO_POINT, Triangulation, Voronoi, VoronoiError};
use num_traits::{Signed, ToPrimitive};

use crate::rational::{center, exact};
use crate::{Dimension, Space, in_both_dimensions, on_threads};

in_both_dimensions!(cells_tile_the_box, vertices_are_rounded_once, lattices_give_cubes, odd_boxes);

/// The vertices of each face of a cell.
fn faces<const D: usize>(diagram: &Voronoi<D>, point: u32) -> Vec<Vec<u32>> {
    let diagram: &dyn std::any::Any = diagram;
    if let Some(diagram) = diagram.downcast_ref::<Voronoi<3>>() {
        return diagram.cell(point).faces().map(<[u32]>::to_vec).collect();
    }
    let ring = diagram.downcast_ref::<Voronoi<2>>().unwrap().cell(point).polygon();
    (0..ring.len()).map(|k| vec![ring[k], ring[(k + 1) % ring.len()]]).collect()
}

fn check<const D: usize, const N: usize>(
    name: &str,
    mesh: &Triangulation<D, N>,
    diagram: &Voronoi<D>,
) {
    let [low, high] = diagram.bounds();
    let sides: [f64; D] = from_fn(|k| high[k] - low[k]);
    let (whole, sum) =
        (sides.iter().product::<f64>(), diagram.cells().map(|c| c.measure()).sum::<f64>());
    assert!(sum == whole || (sum / whole - 1.0).abs() < 1e-12, "{name}: {sum} of {whole}");

    let unit = sides.into_iter().fold(0.0, f64::max);
    let power = |point: usize, at: [f64; D]| {
        let square: f64 = (0..D).map(|k| ((at[k] - mesh.points()[point][k]) / unit).powi(2)).sum();
        square - mesh.weights().map_or(0.0, |weights| weights[point] / unit / unit)
    };
    let least =
        |&at: &[f64; D]| (0..mesh.points().len()).map(|p| power(p, at)).fold(f64::MAX, f64::min);
    let least: Vec<f64> = diagram.vertices().iter().map(least).collect();
    let slack = 1e-13 * (1.0 + high[0].abs() / unit);
    let (mut shared, mut used) = (BTreeMap::new(), BTreeSet::new());
    for (point, cell) in (0..).zip(diagram.cells()) {
        let mut edges = BTreeMap::new();
        for (mut face, &other) in faces(diagram, point).into_iter().zip(cell.across()) {
            for (k, &vertex) in face.iter().enumerate() {
                let at = diagram.vertices()[vertex as usize];
                assert!((0..D).all(|k| low[k] <= at[k] && at[k] <= high[k]), "{name}");
                assert!(power(point as usize, at) <= least[vertex as usize] + slack, "{name}");
                let next = face[(k + 1) % face.len()];
                assert_ne!(vertex, next, "{name}");
                *edges.entry([vertex.min(next), vertex.max(next)]).or_insert(0) +=
                    vertex.cmp(&next) as i32;
                used.insert(vertex);
            }
            if other == NO_POINT {
                let holds =
                    |k, wall: f64| face.iter().all(|&v| diagram.vertices()[v as usize][k] == wall);
                assert!((0..D).any(|k| holds(k, low[k]) || holds(k, high[k])), "{name}");
            } else {
                face.sort_unstable();
                shared.insert([point, other], face);
            }
        }
        assert!(edges.values().all(|&balance| balance == 0), "{name}: cell {point} is open");
    }
    assert!(shared.iter().all(|(&[a, b], face)| shared.get(&[b, a]) == Some(face)), "{name}");
    let distinct: BTreeSet<_> = diagram.vertices().iter().map(|at| at.map(f64::to_bits)).collect();
    assert_eq!([used.len(), distinct.len()], [diagram.vertices().len(); 2], "{name}");
}

fn cells_tile_the_box<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    for (name, mesh) in Space::samples(125).into_iter().filter(|(name, _)| *name != "empty") {
        let diagram = mesh.voronoi().unwrap();
        check(name, &mesh, &diagram);
        let mut left_out = mesh.duplicates().iter().map(|pair| &pair[0]).chain(mesh.hidden());
        assert!(left_out.all(|&point| diagram.cell(point).is_empty()), "{name}");
        let [low, high] = diagram.bounds();
        for (from, to) in [(0.3, 0.5), (1.5, 2.0), (-1e3, 1e3)] {
            let [low, high] = [from, to].map(|t| from_fn(|k| low[k] + t * (high[k] - low[k])));
            check(name, &mesh, &mesh.voronoi_in(low, high).unwrap());
        }
        if ["ties", "line", "plane"].iter().any(|kind| name.ends_with(kind)) {
            // These walls pass through Voronoi faces and vertices.
            check(name, &mesh, &mesh.voronoi_in([0.5; D], [2.5; D]).unwrap());
            check(name, &mesh, &mesh.voronoi_in([1.0; D], [1.5; D]).unwrap());
        }
    }
}

fn vertices_are_rounded_once<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    for (name, mesh) in Space::samples(27) {
        let diagram = mesh.voronoi().unwrap();
        let [low, high] = diagram.bounds();
        for cell in mesh.cells() {
            let center = center(&mesh, cell);
            let near = |at: &[f64; D]| {
                (0..D).all(|k| {
                    let nearest = center[k].to_f64().unwrap();
                    let miss = |x: f64| (exact(x) - &center[k]).abs();
                    at[k] == nearest
                        || (at[k] == nearest.next_up() || at[k] == nearest.next_down())
                            && miss(at[k]) == miss(nearest)
                })
            };
            if (0..D).all(|k| exact(low[k]) < center[k] && center[k] < exact(high[k])) {
                assert!(diagram.vertices().iter().any(near), "{name}");
            }
        }
    }
}

fn lattices_give_cubes<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    let side = [50_usize, 12][D - 2];
    let at = |i: usize| from_fn(|k| 5e6 + 0.1 * (i / side.pow(k as u32) % side) as f64);
    let points: Vec<[f64; D]> = (0..side.pow(D as u32)).map(at).collect();
    let [one, three] =
        [1, 3].map(|n| on_threads(n, || Space::build(&points, None).voronoi().unwrap()));
    assert_eq!(one.vertices().len(), (side + 1).pow(D as u32));
    assert!(one.cells().all(|cell| cell.across().len() == 2 * D));
    assert_eq!(format!("{one:?}"), format!("{three:?}"));
}

fn odd_boxes<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    let mut points = Space::workloads(20).swap_remove(0).1;
    points.extend([[f64::MAX; D], [f64::MIN; D], [5e-324; D]]);
    let mesh = Space::build(&points, None);
    let diagram = mesh.voronoi().unwrap();
    assert!(diagram.vertices().as_flattened().iter().all(|x| x.is_finite()));
    assert!(diagram.cells().all(|cell| cell.measure() >= 0.0));
    for high in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(mesh.voronoi_in([0.0; D], [high; D]).unwrap_err(), VoronoiError::Bounds);
    }
    assert_eq!(Space::build(&[], None).voronoi().unwrap().cells().len(), 0);
}
