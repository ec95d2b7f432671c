//! Location, nearest vertices and adjacency against a look at every cell and point.

use std::array::from_fn;
use std::collections::BTreeSet;

use delone::predicates::{Sign, orient2d, orient3d};
use delone::{Location, NO_CELL, NO_POINT, Triangulation};

use crate::rational::{exact, power};
use crate::{Dimension, Space, in_both_dimensions, on_threads, probes};

in_both_dimensions!(location, nearest, nearest_at_a_hub, adjacency, batches);

/// The vertices of the smallest face of `cell` that holds `point`.
pub fn support<const D: usize, const N: usize>(
    mesh: &Triangulation<D, N>,
    cell: &[u32; N],
    point: [f64; D],
) -> Option<Vec<u32>> {
    let signs: [Sign; N] = from_fn(|replaced| {
        let at = |k: usize| if k == replaced { point } else { mesh.points()[cell[k] as usize] };
        let (flat, solid) = (|k| from_fn(|axis| at(k)[axis]), |k| from_fn(|axis| at(k)[axis]));
        match D {
            2 => orient2d(flat(0), flat(1), flat(2)),
            _ => -orient3d(solid(0), solid(1), solid(2), solid(3)),
        }
    });
    let vertices: BTreeSet<u32> =
        (0..N).filter(|&k| signs[k] == Sign::Positive).map(|k| cell[k]).collect();
    (!signs.contains(&Sign::Negative)).then(|| vertices.into_iter().collect())
}

fn location<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    let mut kinds = std::collections::HashSet::new();
    for (name, mesh) in Space::samples(64) {
        let queries = probes(mesh.points(), 150);
        let (locations, cells) = (mesh.locate_all(&queries), mesh.find_cells(&queries));
        for (k, &query) in queries.iter().enumerate() {
            let mut all = (0..).zip(mesh.cells());
            let holder = all.find_map(|(c, cell)| Some((c, support(&mesh, cell, query)?)));
            let expected = match holder.as_ref().map(|(cell, face)| (*cell, &face[..])) {
                None => Location::Outside,
                Some((cell, face)) if face.len() == N => Location::Cell(cell),
                Some((_, &[a])) => Location::Vertex(a),
                Some((_, &[a, b])) => Location::Edge([a, b]),
                Some((_, face)) => Location::Face(face.try_into().unwrap()),
            };
            kinds.insert(std::mem::discriminant(&expected));
            assert_eq!((mesh.locate(query), locations[k]), (expected, expected), "{name}");
            let lowest = holder.map(|(cell, _)| cell);
            assert_eq!((mesh.find_cell(query), cells[k]), (lowest, lowest.unwrap_or(NO_CELL)));
        }
        let broken = [[f64::NAN; D], [f64::INFINITY; D]];
        assert_eq!(mesh.locate_all(&broken), [Location::Outside; 2]);
        assert_eq!((mesh.locate(broken[0]), mesh.nearest(broken[1])), (Location::Outside, None));
    }
    assert_eq!(kinds.len(), N + 1);
}

fn nearest<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    for (name, mesh) in Space::samples(27) {
        let queries = probes(mesh.points(), 15);
        for (query, batched) in queries.iter().zip(mesh.nearest_all(&queries)) {
            let from = query.map(exact);
            let all = (0..mesh.points().len() as u32).filter(|v| !mesh.hidden().contains(v));
            let expected = all.map(|v| (power(&mesh, v, &from), v)).min();
            assert_eq!(mesh.nearest(*query).unwrap_or(NO_POINT), batched, "{name}");
            match expected {
                None => assert_eq!(batched, NO_POINT),
                Some((least, _)) if mesh.weights().is_some() => {
                    assert_eq!(power(&mesh, batched, &from), least, "{name}");
                }
                Some((_, lowest)) => assert_eq!(batched, lowest, "{name}"),
            }
        }
    }
}

fn nearest_at_a_hub<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    let mut random = delone_workloads::Random::new(5);
    // Whole numbers make ties, and let doubles measure exactly.
    let mut shell = || random.direction::<D>().map(|x| (x * 1e6).round() * 2.0);
    let points: Vec<[f64; D]> = (0..600).map(|_| shell()).chain([[0.0; D]]).collect();
    let queries: Vec<[f64; D]> = [0.25, 0.5, 0.75]
        .iter()
        .flat_map(|t| points.iter().map(move |at| at.map(|x| x * t)))
        .collect();
    let weights: Vec<f64> = (0..points.len()).map(|k| (k % 5) as f64 * 1e6).collect();
    for weights in [None, Some(&weights[..])] {
        let mut mesh = Space::build(&points, weights);
        for leaving in [7, 600] {
            for (query, found) in queries.iter().zip(mesh.nearest_all(&queries)) {
                let power = |v: usize| {
                    let square: f64 = (0..D).map(|k| (points[v][k] - query[k]).powi(2)).sum();
                    square - weights.map_or(0.0, |all| all[v])
                };
                let present = (0..points.len()).filter(|&v| !mesh.removed().contains(&(v as u32)));
                let expected = present.min_by(|&a, &b| power(a).total_cmp(&power(b)));
                assert_eq!(Some(found as usize), expected);
            }
            mesh.remove(leaving).unwrap();
        }
    }
}

fn adjacency<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    for (name, mesh) in Space::samples(200) {
        let pairs = mesh.cells().iter().flat_map(|cell| cell.map(|a| cell.map(|b| [a, b])));
        let pairs: BTreeSet<[u32; 2]> = pairs.flatten().filter(|[a, b]| a != b).collect();
        assert!(mesh.edges().iter().eq(pairs.iter().filter(|[a, b]| a < b)), "{name}");
        let (starts, neighbors) = mesh.adjacency();
        for point in 0..mesh.points().len() {
            let v = point as u32;
            let expected: Vec<u32> = pairs.range([v, 0]..[v + 1, 0]).map(|pair| pair[1]).collect();
            assert_eq!(neighbors[starts[point]..starts[point + 1]], expected, "{name}");
            assert_eq!(mesh.vertex_neighbors(v), expected, "{name}");
            let star: Vec<u32> =
                (0..).zip(mesh.cells()).filter(|(_, c)| c.contains(&v)).map(|(c, _)| c).collect();
            assert_eq!(mesh.incident_cells(v), star, "{name}");
            assert_eq!(mesh.vertex_cells()[point], star.first().copied().unwrap_or(NO_CELL));
        }
        assert!(mesh.vertex_neighbors(NO_POINT).is_empty());
    }
}

fn batches<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    let points = Space::workloads(3000).swap_remove(0).1;
    let queries = probes(&points, 9000);
    let answers = |threads| {
        on_threads(threads, || {
            let mesh = Space::build(&points, None);
            (mesh.locate_all(&queries), mesh.find_cells(&queries), mesh.nearest_all(&queries))
        })
    };
    let (serial, mesh) = (answers(1), Space::build(&points, None));
    assert_eq!(serial, answers(3));
    assert!(queries.iter().map(|&query| mesh.locate(query)).eq(serial.0));
    assert_eq!(mesh.nearest_all(&queries[..20]), serial.2[..20]);
}
