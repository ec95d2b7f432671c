//! Diagrams against the definition of a cell, and vertices against exact rationals.

use std::array::from_fn;
use std::collections::{BTreeMap, BTreeSet};

use delone::predicates::{Sign, orient2d};
use delone::{NO_POINT, Triangulation, Voronoi, VoronoiError};
use delone_workloads::Random;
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
    let (mut shared, mut used) = (BTreeSet::new(), BTreeSet::new());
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
                shared.insert(([point, other], face));
            }
        }
        assert!(edges.values().all(|&balance| balance == 0), "{name}: cell {point} is open");
    }
    assert!(
        shared.iter().all(|([a, b], face)| shared.contains(&([*b, *a], face.clone()))),
        "{name}"
    );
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

/// By a look at each pair of edges.
fn is_simple_and_counter_clockwise(ring: &[[f64; 2]]) -> bool {
    let (len, at) = (ring.len(), |k: usize| ring[k % ring.len()]);
    let lies_on = |p, j: usize| {
        orient2d(at(j), at(j + 1), p) == Sign::Zero
            && (at(j) <= p && p <= at(j + 1) || at(j + 1) <= p && p <= at(j))
    };
    let parts = |j: usize, k: usize| {
        orient2d(at(j), at(j + 1), at(k)) * orient2d(at(j), at(j + 1), at(k + 1)) == Sign::Negative
    };
    let clash =
        |j, k| (k != j && k != (j + 1) % len && lies_on(at(k), j)) || parts(j, k) && parts(k, j);
    let term = |k| exact(at(k)[0]) * exact(at(k + 1)[1]) - exact(at(k)[1]) * exact(at(k + 1)[0]);
    (0..len).all(|j| (0..len).all(|k| !clash(j, k)))
        && (0..len).fold(exact(0.0), |sum, k| sum + term(k)).is_positive()
}

#[test]
fn polygons_stay_simple_however_rounding_folds_them() {
    let (mut random, mut thin) = (Random::new(9), 0);
    for round in 0..360 {
        let (count, offset) = (5 + random.below(120), [4.0, 7e3, 5e6][round % 3]);
        let (sine, cosine) = random.unit().sin_cos();
        let turned =
            |[x, y]: [f64; 2]| [offset + x * cosine - y * sine, 7.0 + x * sine + y * cosine];
        let node = |k: usize| [(k % 9) as f64, (k / 9) as f64];
        let kind = round / 3 % 6;
        let points: Vec<[f64; 2]> = match kind {
            0 => crate::ring(count, [offset, 7.0]),
            1 | 5 => (0..count).map(node).map(turned).collect(),
            2 => {
                let corners = (0..count).map(node).filter(|[x, y]| (x - y) % 3.0 != 0.0);
                corners.map(|[x, y]| turned([x + y / 2.0, y * 0.75_f64.sqrt()])).collect()
            }
            // Clusters of points some ulps apart.
            _ => {
                let step = offset * f64::EPSILON * [1.0, 5.0][kind - 3];
                let mut near = |x: f64| x + step * random.below(6) as f64;
                (0..count).map(|k| turned(node(k % 3 * 5)).map(&mut near)).collect()
            }
        };
        // Such weights leave every other column cells of no width, but for rounding.
        let weight = |k: usize| if kind == 5 && k % 9 % 2 == 1 { -1.0 } else { 0.0 };
        let weights: Vec<f64> = (0..points.len()).map(weight).collect();
        let mesh = Space::build(&points, (kind == 5).then_some(&weights[..]));
        let diagram = mesh.voronoi().unwrap();
        let (name, mut shared) = (format!("round {round}"), BTreeSet::new());
        for (point, cell) in (0..).zip(diagram.cells()) {
            let ring: Vec<_> =
                cell.polygon().iter().map(|&v| diagram.vertices()[v as usize]).collect();
            assert!(ring.len() < 3 || is_simple_and_counter_clockwise(&ring), "{name}: {ring:?}");
            thin += usize::from(ring.len() == 2);
            for (face, &other) in faces(&diagram, point).iter().zip(cell.across()) {
                shared.extend((other != NO_POINT).then_some([point, other, face[0], face[1]]));
            }
            // Each vertex is still as near to its own point as to any, up to rounding.
            for &[x, y] in &ring {
                let power = |k: u32| {
                    let [u, v] = points[k as usize];
                    (u - x).powi(2) + (v - y).powi(2) - weight(k as usize)
                };
                let excess = power(point) - power(mesh.nearest([x, y]).unwrap());
                assert!(excess < 1e-13 * offset, "{name}: {excess}");
            }
        }
        assert!(shared.iter().all(|&[p, q, a, b]| shared.contains(&[q, p, b, a])), "{name}");
    }
    assert!(thin > 0);
}

#[test]
fn a_flat_wheel_has_a_prism_in_its_middle() {
    let rim = crate::ring(500, [0.0; 2]).into_iter().chain([[0.0; 2]]);
    let points: Vec<_> = rim.map(|[x, y]| [x, 0.25, y]).collect();
    let mesh = delone::tetrahedralize(&points).unwrap();
    let diagram = mesh.voronoi_in([-2.0; 3], [2.0; 3]).unwrap();
    check("wheel", &mesh, &diagram);
    let section = 500.0 * 0.25 * (std::f64::consts::PI / 500.0).tan();
    assert!((diagram.cell(500).measure() - 4.0 * section).abs() < 1e-12);
}
