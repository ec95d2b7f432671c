//! After every edit, the mesh against a fresh build of the points that are present.

use std::collections::BTreeSet;

use delone::{EditError, Error, NO_CELL, Triangulation};
use delone_workloads::Random;

use crate::{Dimension, Space, in_both_dimensions, probes};

in_both_dimensions!(single_edits, moves, small_sets_change_dimension, batches, refusals, restoring);

fn present<const D: usize, const N: usize>(mesh: &Triangulation<D, N>) -> Vec<u32> {
    (0..mesh.points().len() as u32).filter(|p| mesh.removed().binary_search(p).is_err()).collect()
}

fn assert_fresh<const D: usize, const N: usize>(name: &str, mesh: &Triangulation<D, N>)
where
    Space<D, N>: Dimension<D, N>,
{
    let present = present(mesh);
    let points: Vec<[f64; D]> = present.iter().map(|&p| mesh.points()[p as usize]).collect();
    let weights: Option<Vec<f64>> =
        mesh.weights().map(|w| present.iter().map(|&p| w[p as usize]).collect());
    let (fresh, old) = (Space::build(&points, weights.as_deref()), |p: u32| present[p as usize]);
    let sorted = |mut cell: [u32; N]| {
        cell.sort_unstable();
        cell
    };
    let cells: BTreeSet<_> = mesh.cells().iter().map(|&cell| sorted(cell)).collect();
    assert_eq!(cells, fresh.cells().iter().map(|cell| sorted(cell.map(old))).collect(), "{name}");
    assert_eq!(mesh.verify(), Ok(()), "{name}");
    assert_eq!(
        mesh.duplicates(),
        Vec::from_iter(fresh.duplicates().iter().map(|pair| pair.map(old))),
        "{name}"
    );
    assert_eq!(mesh.hidden(), Vec::from_iter(fresh.hidden().iter().map(|&p| old(p))), "{name}");
    let summary = |m: &Triangulation<D, N>| (m.dimension(), m.vertex_count(), m.hull().len());
    assert_eq!(summary(mesh), summary(&fresh), "{name}");
    assert_eq!(mesh.vertex_cells().len(), mesh.points().len());
    let used: BTreeSet<&u32> = cells.iter().flatten().collect();
    for (point, &cell) in (0..).zip(mesh.vertex_cells()) {
        assert_eq!(cell != NO_CELL, used.contains(&point), "{name}");
        assert!(cell == NO_CELL || mesh.cells()[cell as usize].contains(&point), "{name}");
    }
    for query in probes(mesh.points(), 4) {
        assert_eq!(mesh.nearest(query), fresh.nearest(query).map(old), "{name}");
    }
}

fn single_edits<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    let mut random = Random::new(1);
    for (name, source) in Space::samples(64) {
        let mut mesh = Space::build(&[], None);
        for (k, &point) in source.points().iter().enumerate() {
            mesh.insert_all(&[point], source.weights().map(|w| &w[k..=k])).unwrap();
            assert_fresh(name, &mesh);
        }
        let (mut order, mut mesh) = (present(&source), source);
        random.shuffle(&mut order);
        for point in order {
            mesh.remove(point).unwrap();
            assert_fresh(name, &mesh);
        }
    }
}

/// By steps on a fine lattice, so that points land on edges, on each other and in ties.
fn moves<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    let mut random = Random::new(2);
    let points: Vec<_> = (0..80).map(|_| [(); D].map(|()| random.below(12) as f64)).collect();
    let mut mesh = Space::build(&points, None);
    for _ in 0..300 {
        let present = present(&mesh);
        let point = present[random.below(present.len())];
        let to = mesh.points()[point as usize].map(|x| x + random.below(3) as f64 - 1.0);
        mesh.remove(point).unwrap();
        assert_fresh("removed", &mesh);
        mesh.insert(to).unwrap();
        assert_fresh("inserted", &mesh);
    }
}

fn small_sets_change_dimension<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    let mut random = Random::new(2);
    for round in 0..12 {
        let (mut mesh, mut dimensions) = (Space::build(&[], None), BTreeSet::new());
        for _ in 0..250 {
            let present = present(&mesh);
            if random.below([6, 14, 60][round % 3]) < present.len() {
                mesh.remove(present[random.below(present.len())]).unwrap();
            } else {
                let point = std::array::from_fn(|k| {
                    random.below([3, 2, 2][k]) as f64 * [1.0, -1.0][random.below(2)]
                });
                let weight = [random.below(3) as f64];
                mesh.insert_all(&[point], (round % 2 == 1).then_some(&weight)).unwrap();
            }
            assert_fresh("small", &mesh);
            dimensions.insert(mesh.dimension());
        }
        assert!(dimensions.len() > D);
    }
}

fn batches<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    let mut random = Random::new(3);
    for (name, points) in Space::workloads(1000) {
        let mut mesh = Space::build(&points, None);
        for count in [0, 15, 300, 15] {
            let (start, more) = (mesh.points().len() as u32, probes(&points, count));
            assert_eq!(mesh.insert_all(&more, None), Ok(start..start + count as u32));
            let mut leaving = present(&mesh);
            random.shuffle(&mut leaving);
            mesh.remove_all(&leaving[..count]).unwrap();
            assert_fresh(name, &mesh);
        }
        let diagram = mesh.voronoi().unwrap();
        assert!(mesh.removed().iter().all(|&point| diagram.cell(point).is_empty()));
    }
}

fn refusals<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    let mut mesh = Space::build(&Space::workloads(20)[0].1, None);
    mesh.remove_all(&[3, 3]).unwrap();
    let before = format!("{mesh:?}");
    assert_eq!(mesh.remove_all(&[1, 3]), Err(EditError::AlreadyRemoved { point: 3 }));
    assert_eq!(mesh.remove_all(&[1, 20]), Err(EditError::NoSuchPoint { point: 20 }));
    assert_eq!(
        mesh.insert_all(&[[0.0; D], [f64::NAN; D]], None),
        Err(Error::NonFinite { point: 1 })
    );
    assert_eq!(
        mesh.insert_all(&[[0.0; D]], Some(&[])),
        Err(Error::WeightCount { points: 1, weights: 0 })
    );
    assert_eq!(
        mesh.insert_all(&[[0.0; D]], Some(&[f64::NAN])),
        Err(Error::NonFiniteWeight { point: 0 })
    );
    assert_eq!(format!("{mesh:?}"), before);
}

fn restoring<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    for (name, mut mesh) in Space::samples(64) {
        mesh.insert([0.25; D]).unwrap();
        mesh.remove(0).unwrap();
        let restore = |cells: &[[u32; N]]| {
            let weights = mesh.weights().map(<[f64]>::to_vec);
            Triangulation::restore(mesh.points().to_vec(), weights, mesh.removed(), cells)
        };
        let copy = restore(mesh.cells()).unwrap();
        assert_eq!((copy.cells(), copy.neighbors()), (mesh.cells(), mesh.neighbors()), "{name}");
        assert_fresh(name, &copy);
        assert_eq!(
            restore(&[mesh.cells(), &[[999; N]]].concat()).unwrap_err(),
            EditError::WrongCells
        );
    }
}
