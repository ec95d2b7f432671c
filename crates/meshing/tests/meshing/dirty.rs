//! Segments that repeat, overlap, cross and nearly meet.

use delone_meshing::{Builder, Constraints, Error, Mesh, triangulate};
use delone_workloads::{Planar, Random};

use crate::support::{Point, breaklines, checked, polygon, rectangle, sorted};

/// Scales and offsets: plain, UTM, huge, tiny and subnormal.
pub const FRAMES: [(f64, Point); 6] = [
    (1.0, [0.0, 0.0]),
    (1.0, [1.0, -2.0]),
    (100.0, [512_345.678, 5_412_345.678]),
    (8e307, [0.0, 0.0]),
    (1e-300, [0.0, 0.0]),
    (1e-312, [0.0, 0.0]),
];

/// Segments between consecutive pairs of points, of one of six kinds of trouble.
pub fn tangle(seed: u64, count: usize) -> (Vec<Point>, Constraints) {
    let mut random = Random::new(seed);
    let (scale, offset) = FRAMES[seed as usize / 6 % FRAMES.len()];
    let noise = [0.0, 1e-16, 1e-15, 1e-13, 1e-10][random.below(5)];
    let mut signed = || 2.0 * random.unit() - 1.0;
    let (slope, center) = (signed(), [signed() / 4.0, signed() / 4.0]);
    let mut points = Vec::new();
    for _ in 0..count {
        let [s, t, u, v] = [(); 4].map(|()| signed());
        let through = |[x, y]: Point, d: Point| {
            [[x + d[0], y + d[1]], [x - d[0] * v.abs(), y - d[1] * v.abs()]]
        };
        let ends = match seed % 6 {
            0 => [[s, t], [u, v]],
            1 => [[s, slope * s], [t, slope * t]],
            2 => through(center, [s / 2.0, t / 2.0]),
            3 => through([0.0; 2], [s, t]),
            4 if u > 0.6 => [[s, 1.0], [t, -1.0]],
            4 => through(center, [s / 2.0, s / 2.0 * (slope + t * 1e-14)]),
            _ => [[s, t], [u, v]].map(|end| end.map(|x| (x * 4.0).round() * 0.1)),
        };
        points.extend(ends.map(|end| end.map(|x| x + noise * signed())));
    }
    points.push([0.3, -0.9]);
    let place = |point: Point| [0, 1].map(|axis| point[axis] * scale + offset[axis]);
    (
        points.into_iter().map(place).collect(),
        breaklines((0..count as u32).map(|k| [2 * k, 2 * k + 1])),
    )
}

/// Checks from the mesh's own lists that each segment is an unbroken path between its ends.
fn assert_chains(mesh: &Mesh, count: usize) {
    let first =
        |end: u32| mesh.duplicates().iter().find(|pair| pair[0] == end).map_or(end, |pair| pair[1]);
    let mut pieces = vec![Vec::new(); count];
    for (&ends, sources) in mesh.segments().iter().zip(mesh.segment_sources()) {
        sources.iter().for_each(|&source| pieces[source as usize].push(ends));
    }
    for (segment, mut pieces) in (0..).zip(pieces) {
        let mut reached = vec![first(2 * segment)];
        while let Some(k) =
            pieces.iter().position(|ends| ends.iter().any(|end| reached.contains(end)))
        {
            reached.extend(pieces.swap_remove(k));
        }
        assert!(
            pieces.is_empty() && reached.contains(&first(2 * segment + 1)),
            "segment {segment}"
        );
    }
}

#[test]
fn random_nearly_parallel_and_nearly_concurrent_segments() {
    for seed in 0..720 {
        println!("seed {seed}");
        let count = if seed < 36 { 60 } else { 3 + seed as usize % 23 };
        let (points, constraints) = tangle(seed, count);
        let mesh = checked(Builder::new(), &points, &constraints);
        assert!(mesh.repairs().crossings <= count * (count - 1) / 2);
        assert_chains(&mesh, count);
    }
}

#[test]
fn tangled_rings_are_valid_polygons() {
    for seed in 0..216 {
        println!("seed {seed}");
        let (points, _) = tangle(seed, 12);
        checked(Builder::new(), &points, &polygon(points.len()));
    }
}

#[test]
fn a_crossing_is_correctly_rounded_and_interpolated() {
    let points = [[0.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.5, 0.0]];
    let mesh = checked(Builder::new(), &points, &breaklines([[0, 1], [2, 3]]));
    assert_eq!(mesh.points()[4..], [[1.0 / 3.0; 2]]);
    assert!((mesh.interpolate(&[0.0, 3.0, 0.0, 6.0]).unwrap()[4] - 2.5).abs() < 1e-15);
    assert_eq!(mesh.interpolate(&[7.0, 7.0, f64::NAN, f64::NAN]).unwrap()[4], 7.0);
    assert_eq!(mesh.interpolate(&[0.0]), Err(Error::ValueCount { points: 4, values: 1 }));
}

#[test]
fn later_crossings_come_from_the_input_and_not_from_bent_pieces() {
    let (points, constraints) = tangle(0, 40);
    let mesh = checked(Builder::new(), &points, &constraints);
    let segments = points.as_chunks::<2>().0;
    let pairs = (0..40).flat_map(|i| (0..i).map(move |j| (segments[i], segments[j])));
    let mut expected: Vec<Point> = pairs
        .filter_map(|(s, t)| match delone_exact::segments_meet(s, t) {
            delone_exact::Meeting::Point(point) => Some(point),
            _ => None,
        })
        .collect();
    let mut added = mesh.points()[points.len()..].to_vec();
    for list in [&mut expected, &mut added] {
        list.sort_by(|a, b| a.partial_cmp(b).unwrap());
    }
    assert!(added.len() > 100 && added == expected);
}

#[test]
fn repairs_are_counted() {
    let inner = [[1.0, 1.0], [2.0, 2.0], [3.0, 3.0], [2.0, 2.0], [-0.0, 0.0]];
    let points = [&rectangle([0.0; 2], [4.0; 2])[..], &inner].concat();
    let constraints = breaklines([[8, 2], [4, 7], [5, 7], [1, 1], [0, 1], [1, 0]]);
    let mesh = checked(Builder::new(), &points, &constraints);
    let repairs = mesh.repairs();
    assert_eq!((repairs.zero_length, repairs.overlaps, repairs.points_on_segments), (2, 2, 3));
    assert_eq!((mesh.duplicates(), repairs.crossings), (&[[7, 5], [8, 0]][..], 0));
}

#[test]
fn crossings_count_against_the_budget() {
    let (points, constraints) = tangle(0, 40);
    let result = Builder::new().max_added_points(10).triangulate(&points, &constraints);
    assert_eq!(result.unwrap_err(), Error::OverBudget { budget: 10 });
}

/// On a grid every square is a tie. Away from a segment, its cavity must be refilled as it was.
#[test]
fn ties_are_broken_as_without_constraints() {
    let points: Vec<Point> = (0..1600).map(|k| [f64::from(k % 40), f64::from(k / 40)]).collect();
    let mut random = Random::new(3);
    for _ in 0..10 {
        let ends = [(); 2].map(|()| random.below(1600) as u32);
        let forth = checked(Builder::new(), &points, &breaklines([ends]));
        let back = checked(Builder::new(), &points, &breaklines([[ends[1], ends[0]]]));
        assert_eq!(sorted(forth.cells()), sorted(back.cells()));
    }
    // Refinement first flips whatever its own rule finds illegal.
    let untouched = checked(Builder::new().min_angle(20.0), &points, &Constraints::new());
    assert_eq!(sorted(untouched.cells()), sorted(delone::triangulate(&points).unwrap().cells()));
}

#[test]
fn long_segments_cross_every_kind_of_point_set() {
    for kind in [Planar::Square, Planar::Circle, Planar::Grid, Planar::TiltedGrid, Planar::Clusters]
    {
        let points = kind.generate(3000, 1);
        let mut random = Random::new(2);
        let segments = [(); 25].map(|()| [(); 2].map(|()| random.below(points.len()) as u32));
        checked(Builder::new(), &points, &breaklines(segments));
    }
}

/// Rows of points at very different heights leave dangling edges in the cavity.
#[test]
fn ragged_cavities_are_refilled() {
    for seed in 0..60 {
        let mut random = Random::new(seed);
        let mut points = vec![[-1.0, 0.0], [2.0, 0.0]];
        for k in 0..300 {
            let height = random.unit().powi(4) * [1.0, 0.02, 1e-4][seed as usize % 3] + 1e-9;
            points.push([random.unit(), if k % 30 == 0 { -height } else { height }]);
        }
        checked(Builder::new(), &points, &breaklines([[0, 1]]));
    }
}

#[test]
fn a_hub_takes_all_its_spokes() {
    let mut points = Planar::Circle.generate(4000, 5);
    points.push([0.1, 0.2]);
    checked(Builder::new(), &points, &breaklines((0..4000).map(|k| [4000, k])));
}

#[test]
fn threads_change_nothing() {
    let points = Planar::Square.generate(40_000, 9);
    let constraints = breaklines((0..30).map(|k| [k, k + 100]));
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| triangulate(&points, &constraints).unwrap())
    });
    assert!(one.points() == three.points() && one.cells() == three.cells());
    assert!(one.neighbors() == three.neighbors() && one.segments() == three.segments());
}

/// Coordinates of wildly different sizes, where one segment's rounding dwarfs another's length.
pub fn mixed_exponents(seed: u64, count: usize) -> Vec<Point> {
    let mut random = Random::new(seed);
    let spread = [20, 60, 200, 2000][seed as usize % 4];
    let mut coordinate =
        || (random.unit() - 0.5) * 2_f64.powi(random.below(spread) as i32 - spread as i32 / 2);
    (0..count).map(|_| [coordinate(), coordinate()]).collect()
}

#[test]
fn exponents_may_be_mixed() {
    for seed in 0..40 {
        println!("seed {seed}");
        let points = mixed_exponents(seed, 24);
        let mesh =
            checked(Builder::new(), &points, &breaklines((0..12).map(|k| [2 * k, 2 * k + 1])));
        assert_chains(&mesh, 12);
    }
}

#[test]
fn hundreds_of_overlaps_keep_their_sources_and_counts() {
    let mut random = Random::new(4);
    // Two lines that cross, with points of no segment on them, and a part outside the domain.
    let line = |k: u32| {
        if k < 400 { [f64::from(k), 2.0 * f64::from(k)] } else { [f64::from(k - 400), 400.5] }
    };
    let mut points: Vec<Point> = (0..800).map(line).collect();
    points.extend(crate::support::rectangle([-1.0; 2], [350.5, 900.0]));
    let ends: Vec<[u32; 2]> =
        (0..600).map(|k| [(); 2].map(|()| k % 2 * 400 + 2 * random.below(200) as u32)).collect();
    let mut constraints = Constraints::new();
    (0..).zip(&ends).for_each(|(k, &ends)| _ = constraints.add_segment(ends, k / 300 * k));
    constraints.add_polygon(std::iter::once(800..804), 0);
    let mesh = checked(Builder::new(), &points, &constraints);

    let span = |&[a, b]: &[u32; 2]| a.min(b)..a.max(b);
    let listed = mesh.segments().iter().zip(mesh.segment_sources()).zip(mesh.segment_markers());
    let mut count = 0;
    for ((edge, sources), &marker) in listed.filter(|it| it.0.0.iter().all(|&end| end < 800)) {
        let along = (0..).zip(&ends).filter(|it| span(it.1).contains(&span(edge).start));
        assert_eq!(sources, along.map(|it| it.0).collect::<Vec<u32>>());
        assert_eq!(marker, sources.iter().find(|&&k| k >= 300).map_or(0, |&k| k as i32));
        count += 1;
    }
    let (repairs, inner) = (mesh.repairs(), ends.iter().map(|it| span(it).len().saturating_sub(1)));
    assert_eq!((repairs.points_on_segments, repairs.crossings), (inner.sum(), 3));
    let outside = ends.iter().filter(|it| it[0] != it[1] && span(it).end % 400 > 350);
    assert!(count > 650 && repairs.segments_outside == outside.count());

    let mut edited = Mesh::from_bytes(&mesh.to_bytes()).unwrap();
    edited.remove_segments(&Vec::from_iter(0..600)).unwrap();
    assert_eq!(edited.segments().len(), 4);
}
