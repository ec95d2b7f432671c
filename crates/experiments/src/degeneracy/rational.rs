//! Table 2: rational cascades, decided modulo primes and by exact fractions.

use std::array::from_fn;
use std::cmp::Reverse;

use delone_constructions::{Context, Meeting, Options, Point2, Point3, Real};
use delone_workloads::Random;

use super::{Outcome, Run};
use crate::Error;
use crate::lab::{Lab, percent};
use crate::meshes::digest;
use crate::report::{Cell, Table};

/// From a seed, about so many points and so many rounds, to the digest and size of the last mesh.
type Cascade = fn(&Context, u64, usize, usize) -> Outcome<(u64, usize)>;

/// The label, the cascade, its points and rounds, and the paper's row for its nearest test.
type Test = (&'static str, Cascade, usize, usize, [f64; 11]);

#[rustfmt::skip]
const TESTS: [Test; 6] = [
    ("Crossings, 1 round (2a)", crossings, 100_000, 1,
        [3.0, 1.0, 98.0, 0.6, 75.0, 25.0, 0.0, 1.8, 1.0, 1.0, 1064.0]),
    ("Crossings, 2 rounds (3a)", crossings, 50_000, 2,
        [29.0, 2.0, 77.0, 11.0, 63.0, 9.0, 28.0, 37.0, 10.0, 4.0, 4362.0]),
    ("Crossings, 3 rounds (1b)", crossings, 20_000, 3,
        [35.0, 9.0, 93.0, 11.0, 72.0, 15.0, 13.0, 23.0, 13.0, 7.0, 13_925.0]),
    ("Circumcenters, 1 round (4c)", circumcenters, 20_000, 1,
        [90.0, 1.0, 88.0, 23.0, 90.0, 3.0, 7.0, 90.0, 1.0, 1.0, 65_680.0]),
    ("Circumcenters, 3 rounds (4a)", circumcenters, 8000, 3,
        [45.0, 3.0, 92.0, 12.0, 83.0, 6.0, 11.0, 35.0, 4.0, 2.0, 600_364.0]),
    ("Circumcenters, 4 rounds (4b)", circumcenters, 2000, 4,
        [194.0, 2.0, 95.0, 51.0, 90.0, 4.0, 6.0, 167.0, 38.0, 12.0, 1_810_577.0]),
];

pub fn run(lab: &mut Lab) -> Result<(), Error> {
    let mut table = Table::new(
        "Table 2: rational predicates",
        "The cascades are ours: the paper's Minkowski-sum, meshing and motion-planning programs are \
         not rebuilt, and the brackets hold its test of the most similar kind. p: predicates, in \
         millions; a: percent of p that are ambiguous; d: percent of a that are degenerate; t: \
         seconds in predicates, with two primes; f, m, e: percent of t in double intervals, modular \
         arithmetic and higher precision; c: seconds in all; ×t, ×c: their factors with exact \
         fractions; b: the longest numerator, in bits. Reading the clock is part of f.",
        &["Points", "p", "a", "d", "t", "f", "m", "e", "c", "×t", "×c", "b"],
    );
    let seed = lab.settings.seed;
    for (label, cascade, size, rounds, paper) in TESTS {
        lab.step(label);
        let size = lab.size(size, 40);
        let cascade = |context: &Context| cascade(context, seed, size, rounds);
        let modular = Run::new(Options::modular(seed), cascade)?;
        let exact = Run::new(Options::exact(), cascade)?;
        lab.check(
            "primes and exact fractions find the same zeros and the same mesh",
            (modular.result, modular.seen.degenerate) == (exact.result, exact.seen.degenerate),
        );
        let degenerate = percent(modular.seen.degenerate, modular.seen.ambiguous);
        let slower = exact.seen.time.div_duration_f64(modular.seen.time);
        let against_exact = [slower, exact.seconds / modular.seconds, exact.seen.max_bits as f64];
        let ours =
            [&modular.counts()[..], &[degenerate], &modular.times(), &against_exact].concat();
        table.put(label, Cell::ours(modular.result.1));
        table.row(label, ours.into_iter().zip(paper).map(|(ours, paper)| Cell::both(ours, paper)));
    }
    lab.add(table);
    Ok(())
}

/// Each round joins random points of the last by segments, and crosses those. The last round's
/// crossings are triangulated: any three on one segment are collinear by construction.
fn crossings(context: &Context, seed: u64, size: usize, rounds: usize) -> Outcome<(u64, usize)> {
    let random = &mut Random::new(seed);
    // About one pair of random segments in four crosses.
    let count = (8 * size).isqrt();
    let ends = (0..2 * count).map(|_| Point2::new(random.in_unit_box()));
    let mut points = ends.collect::<Outcome<Vec<_>>>()?;
    for _ in 0..rounds {
        random.shuffle(&mut points);
        points.truncate(2 * count);
        let (segments, mut found) = (points.as_chunks::<2>().0, Vec::new());
        for (index, first) in segments.iter().enumerate() {
            for second in &segments[..index] {
                let meeting = context.segment_intersection(first.each_ref(), second.each_ref())?;
                if let Meeting::Point(point) = meeting {
                    found.push(point);
                }
            }
        }
        points.append(&mut found);
    }
    Ok((digest(context.triangulate(&points)?.cells()), points.len()))
}

/// Each round doubles the points, as a mesher would add them: the circumcenter of a cell, if it is
/// in the unit cube, and the middle of one of its edges. The centers around an edge are coplanar.
fn circumcenters(
    context: &Context,
    seed: u64,
    size: usize,
    rounds: usize,
) -> Outcome<(u64, usize)> {
    let random = &mut Random::new(seed);
    let first = (0..(size >> rounds).max(5)).map(|_| Point3::new(random.in_unit_box()));
    let mut points = first.collect::<Outcome<Vec<_>>>()?;
    let (zero, half, one) = (Real::from(0), Real::constant(0.5)?, Real::from(1));
    for _ in 0..rounds {
        let mut added = Vec::new();
        let mut cells = context.tetrahedralize(&points)?.cells().to_vec();
        // Cells of the latest points come first, so that each round deepens the cascade.
        cells.iter_mut().for_each(|cell| cell.sort_unstable());
        cells.sort_unstable_by_key(|&cell| Reverse(cell));
        for cell in cells {
            let corners = cell.map(|corner| &points[corner as usize]);
            let Some(center) = context.circumcenter3d(corners)? else { continue };
            let mut is_inside = true;
            for x in center.coordinates() {
                is_inside &=
                    context.compare(x, &zero)?.is_gt() && context.compare(x, &one)?.is_lt();
            }
            let [a, b] = [corners[0], corners[1]].map(Point3::coordinates);
            added.extend(is_inside.then_some(center));
            added.push(from_fn(|axis| (&a[axis] + &b[axis]) * &half).into());
            if added.len() >= points.len() {
                break;
            }
        }
        points.append(&mut added);
    }
    Ok((digest(context.tetrahedralize(&points)?.cells()), points.len()))
}
