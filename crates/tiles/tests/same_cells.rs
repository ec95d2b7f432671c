//! The pieces have the cells, the hull and the counts of a single build, however small they are.

use std::sync::Arc;

use delone::Builder;
use delone_tiles::{
    Disk, Error, Layout, Piece, Pile, Plan, Rules, Sample, Scratch, Sites, Summary,
};
use delone_workloads::{Planar, Random, Spatial};

/// With its least corner first, and as it turned.
fn canonical<const K: usize>(mut corners: [u64; K]) -> ([u64; K], bool) {
    let swaps =
        (0..K).flat_map(|i| (0..i).map(move |j| (i, j))).filter(|&(i, j)| corners[i] < corners[j]);
    let is_odd = swaps.count() % 2 == 1;
    corners.sort_unstable();
    (corners, is_odd)
}

type Cells<const D: usize, const N: usize> = (Vec<([u64; N], bool)>, Vec<([u64; D], bool)>);

fn in_pieces<const D: usize, const N: usize>(
    points: &[[f64; D]],
    weights: Option<&[f64]>,
    [tile, most]: [usize; 2],
) -> Result<(Cells<D, N>, Summary), Error> {
    let (folder, layout) =
        (std::env::temp_dir(), Layout { is_weighted: weights.is_some(), ..Layout::default() });
    let sites =
        Sites::numbered(layout, (FIRST, points.len()), |k| points[k], |k, _| weights.unwrap()[k])?;
    let plan = Plan { tile, most, batch: 2000, guides: 1024, parts: 12, bytes: 1 << 30 };
    let (mut pile, mut sample) = (Pile::new(layout), Sample::new(layout, plan.sample(), 0));
    pile.put(&Arc::new(Scratch::new(&folder)?), &sites)?;
    sample.add(&sites);
    let heaviest = weights.map_or(0.0, |all| all.iter().copied().fold(f64::MIN, f64::max));
    let rules = Rules { builder: Builder::new(), heaviest, prefers: |_, _| false };
    let work = |piece: Piece<D, N>, _: delone::Control| -> Result<Cells<D, N>, Error> {
        let cells = piece.cells().map(|cell| canonical(piece.numbers(cell)));
        Ok((
            cells.collect(),
            piece.hull.iter().map(|face| canonical(piece.numbers(face))).collect(),
        ))
    };
    let mut all = Cells::default();
    let summary = Disk { folder: &folder, plan, rules }.build(
        (pile, sample.finish()),
        &work,
        &mut |made| {
            all.0.extend(made.0);
            all.1.extend(made.1);
            Ok(())
        },
    )?;
    Ok((all, summary))
}

/// The numbers pass 32 bits.
const FIRST: u64 = (1 << 32) - 100;

#[track_caller]
fn assert_same<const D: usize, const N: usize>(
    name: &str,
    points: &[[f64; D]],
    weights: Option<&[f64]>,
    sizes: [usize; 2],
) -> Summary {
    let mesh = weights
        .into_iter()
        .fold(Builder::new(), Builder::weights)
        .triangulate_any::<D, N>(points)
        .unwrap();
    let number = |point: u32| FIRST + u64::from(point);
    let mut expected: Cells<D, N> = (
        mesh.cells().iter().map(|cell| canonical(cell.map(number))).collect(),
        mesh.hull().iter().map(|face| canonical(face.map(number))).collect(),
    );
    let (mut found, summary) = in_pieces(points, weights, sizes)
        .unwrap_or_else(|error| panic!("{name} {sizes:?}: {error}"));
    for (cells, hull) in [&mut expected, &mut found] {
        cells.sort_unstable();
        hull.sort_unstable();
    }
    assert!(
        found.0 == expected.0,
        "{name} {sizes:?}: {} cells for {}",
        found.0.len(),
        expected.0.len()
    );
    assert!(found.1 == expected.1, "{name} {sizes:?}: the hull");
    let dropped = (mesh.duplicates().len() + mesh.hidden().len()) as u64;
    assert_eq!(summary.tally.duplicates + summary.tally.hidden, dropped, "{name} {sizes:?}");
    assert!(weights.is_some() || summary.tally.hidden == 0);
    summary
}

#[test]
fn every_kind_in_the_plane() {
    for (name, kind) in Planar::ALL {
        for (seed, sizes) in
            (0..).zip([[100, 100], [150, 600], [700, 700], [2000, 8000], [5000, 5000]])
        {
            assert_same::<2, 3>(name, &kind.generate(4000, seed), None, sizes);
        }
    }
}

#[test]
fn every_kind_in_space() {
    for (name, kind) in Spatial::ALL {
        for (seed, sizes) in (0..).zip([[700, 700], [500, 2000], [2000, 4000]]) {
            assert_same::<3, 4>(name, &kind.generate(3000, seed), None, sizes);
        }
    }
}

#[test]
fn borders_shrink_where_they_can_and_sectors_take_the_rest() {
    let even =
        assert_same::<2, 3>("square", &Planar::Square.generate(40_000, 1), None, [1500, 2500]);
    assert!(even.border > 2500 && even.border < 10_000 && even.sectors == 0, "{even:?}");
    let round =
        assert_same::<2, 3>("circle", &Planar::Circle.generate(40_000, 1), None, [1500, 2500]);
    assert!(round.border > 39_000 && round.sectors > 20 && round.built < 200_000, "{round:?}");
}

/// Whole numbers, so that there are ties of every kind, and duplicates.
fn crowded<const D: usize>(count: usize, side: usize, random: &mut Random) -> Vec<[f64; D]> {
    (0..count).map(|_| [(); D].map(|()| random.below(side) as f64)).collect()
}

#[test]
fn with_duplicates_and_weights() {
    let random = &mut Random::new(2);
    for (round, sizes) in [[400, 400], [300, 1500]].into_iter().cycle().take(8).enumerate() {
        let mut weights = Vec::from_iter((0..3000).map(|_| random.below(4) as f64 - 1.0));
        weights[7] = [0.0, 30.0, 400.0, 1e4][round / 2];
        for weights in [None, Some(&weights[..])] {
            assert_same::<2, 3>("crowded", &crowded(3000, 50, random), weights, sizes);
            assert_same::<3, 4>(
                "crowded",
                &crowded(3000, 13, random),
                weights,
                sizes.map(|it| 2 * it),
            );
        }
    }
}

#[test]
fn at_the_ends_of_the_doubles() {
    for scale in [5e-324, 1e-170, 1e150, f64::MAX / 32.0] {
        let points = crowded::<2>(600, 40, &mut Random::new(3));
        let points = Vec::from_iter(points.into_iter().map(|it| it.map(|x| (x - 20.0) * scale)));
        assert_same::<2, 3>("scaled", &points, None, [100, 100]);
    }
}

#[test]
fn a_point_many_times_a_hub_and_far_clusters() {
    let mut points = vec![[0.5, 0.5]; 20_000];
    Planar::Square.generate(60, 1).into_iter().zip(0..).for_each(|(it, k)| points[301 * k] = it);
    assert_same::<2, 3>("copies", &points, None, [100, 100]);
    assert_same::<2, 3>("only copies", &[[1.0, -0.0]; 999], None, [100, 100]);
    let mut wheel = Planar::Circle.generate(5000, 1);
    wheel.push([0.0; 2]);
    assert_same::<2, 3>("wheel", &wheel, None, [300, 300]);
    let mut edged = Planar::Square.generate(9000, 1);
    edged[..5400].iter_mut().for_each(|it| it[1] = 0.0);
    assert_same::<2, 3>("a dense edge", &edged, None, [1000, 1000]);
    let nested = Planar::Square.generate(5000, 1).into_iter().zip(0..);
    let nested = Vec::from_iter(nested.map(|(it, k)| it.map(|x| x * 1e-9_f64.powi(k % 20))));
    assert_same::<2, 3>("nested", &nested, None, [300, 300]);
}

#[test]
fn what_cannot_be_parted_is_an_error() {
    let mut fan = Vec::from_iter((0..5000).map(|k| [f64::from(k), 0.0]));
    fan.push([0.5, 1.0]);
    assert!(matches!(in_pieces::<2, 3>(&fan, None, [100, 100]), Err(Error::Inseparable(_))));
}

#[test]
fn the_order_does_not_depend_on_the_threads() {
    let points = Spatial::Cube.generate(6000, 1);
    let [one, many] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| in_pieces::<3, 4>(&points, None, [500, 1500]).unwrap().0)
    });
    assert!(one == many);
}
