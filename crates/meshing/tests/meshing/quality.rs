//! Refinement: its bounds, its sharp corners, and that it ends.

use delone_meshing::{Builder, Constraints, Error, Mesh};
use delone_workloads::{Planar, Random};

use crate::angles::unexcused;
use crate::dirty::{FRAMES, tangle};
use crate::support::{Point, area, breaklines, cell_areas, checked, polygon, rectangle, ring_area};

/// A checked mesh in which every cell below `angle` is reported, and for a true reason.
#[track_caller]
fn refined(builder: Builder, angle: f64, points: &[Point], constraints: &Constraints) -> Mesh {
    let mesh = checked(builder.min_angle(angle), points, constraints);
    let plain = checked(Builder::new(), points, constraints);
    let ends = |edge: &[u32; 2]| edge.map(|end| plain.points()[end as usize]);
    let lines: Vec<_> = plain.segments().iter().map(ends).collect();
    assert_eq!(unexcused(&mesh, &lines, angle).first(), None);
    mesh
}

fn is_flawless(mesh: &Mesh) -> bool {
    *mesh.quality() == Default::default()
}

const NOTCHED: [Point; 6] =
    [[-0.9, -0.8], [0.8, -0.9], [0.9, 0.7], [0.1, -0.7], [0.05, 0.9], [-0.8, 0.6]];

#[test]
fn bounds_hold_at_every_offset_and_exponent() {
    let ring = [[-0.9, -0.8], [0.8, -0.9], [0.9, 0.7], [0.1, 0.6], [0.1, 0.601], [-0.8, 0.7]];
    for (scale, offset) in FRAMES {
        let points = ring.map(|point: Point| [0, 1].map(|axis| point[axis] * scale + offset[axis]));
        let size = |_| scale / 8.0;
        let mesh = refined(Builder::new().size(&size), 32.0, &points, &polygon(6));
        assert!(is_flawless(&mesh) && mesh.min_angle() >= 32.0, "{scale}");
        assert!((500..1500).contains(&mesh.cells().len()), "{}", mesh.cells().len());
        // A linear field comes back as it was.
        let x = mesh.interpolate(&ring.map(|point| point[0])).unwrap();
        let error = |(point, x): (&Point, f64)| ((point[0] - offset[0]) / scale - x).abs();
        assert!(mesh.points().iter().zip(x).map(error).all(|error| error < 1e-9));
    }
}

#[test]
fn areas_are_bounded_and_add_up() {
    for angle in [0.0, 25.0] {
        let mesh = refined(Builder::new().max_area(1e-3), angle, &NOTCHED, &polygon(6));
        assert!(cell_areas(&mesh).all(|area| area <= 1e-3));
        assert!((area(&mesh) - ring_area(&NOTCHED)).abs() < 1e-12);
    }
}

#[test]
fn edges_are_bounded_and_the_domain_stays() {
    for angle in [0.0, 25.0] {
        let mesh = refined(Builder::new().edge_length(0.07), angle, &NOTCHED, &polygon(6));
        let length = |cell: &[u32; 3], k: usize| {
            let [a, b] = [k, (k + 1) % 3].map(|k| mesh.points()[cell[k] as usize]);
            (a[0] - b[0]).hypot(a[1] - b[1])
        };
        let lengths = mesh.cells().iter().flat_map(|cell| [0, 1, 2].map(|k| length(cell, k)));
        assert!((0.06..=0.07).contains(&lengths.fold(0.0, f64::max)));
        assert!((area(&mesh) - ring_area(&NOTCHED)).abs() < 1e-12);
    }
}

#[test]
fn the_largest_angle_is_reached_on_every_kind_of_point_set() {
    for kind in [Planar::Square, Planar::Circle, Planar::Grid, Planar::TiltedGrid, Planar::Clusters]
    {
        let builder = Builder::new().max_added_points(100_000);
        let mesh =
            refined(builder, Builder::MAX_MIN_ANGLE, &kind.generate(900, 4), &Constraints::new());
        assert!(mesh.quality().unresolved_cells.is_empty(), "{kind:?}");
    }
}

#[test]
fn a_sharp_corner_is_shielded_and_reported() {
    for degrees in [1e-9, 1e-3, 1.0, 10.0, 25.0, 29.9_f64] {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        let wedge = [[0.0, 0.0], [1.0, 0.0], [0.73 * cosine, 0.73 * sine]];
        let points = [&wedge[..], &rectangle([-1.0; 2], [2.0; 2])].concat();
        let mesh = refined(Builder::new(), 30.0, &points, &breaklines([[0, 1], [0, 2]]));
        let quality = mesh.quality();
        assert_eq!((&quality.sharp_corners[..], quality.unresolved_cells.len()), (&[0][..], 0));
        assert!(!quality.shielded_cells.is_empty() && mesh.min_angle() > 0.6 * degrees);
        assert!(mesh.cells().len() < 1500, "{degrees}: {}", mesh.cells().len());
    }
}

#[test]
fn fans_of_segments_are_not_chased() {
    for seed in 0..200 {
        let mut random = Random::new(seed);
        let mut points = [&[[0.0; 2]], &rectangle([-1.5; 2], [1.5; 2])[..]].concat();
        let spokes = 2 + seed as u32 % 9;
        for _ in 0..spokes {
            let length = 0.2 + random.unit();
            points.push(random.direction().map(|x: f64| x * length));
        }
        let angle = [20.0, 30.0, 33.0, 35.0][seed as usize % 4];
        let builder = Builder::new().max_area([9.0, 9.0, 0.01][seed as usize % 3]);
        let mesh =
            refined(builder, angle, &points, &breaklines((5..5 + spokes).map(|end| [0, end])));
        let nearest = mesh.points()[1..].iter().map(|[x, y]| x.hypot(*y)).fold(1.0, f64::min);
        assert!(mesh.quality().unresolved_cells.is_empty() && nearest > 1e-3, "{seed}: {nearest}");
    }
}

#[test]
fn a_junction_that_misses_by_rounding_is_joined() {
    for k in 1..20 {
        let foot = [0.3, 0.1].map(|x| x * f64::from(k) / 21.0);
        let points = [[0.0, 0.0], [0.3, 0.1], [0.2, 0.4], [-0.1, 0.3], foot, [0.1, 0.2]];
        let mesh = refined(Builder::new(), 25.0, &points, polygon(4).add_segment([4, 5], 0));
        assert!(
            is_flawless(&mesh) && mesh.cells().len() < 80 && mesh.repairs().points_outside == 0
        );
    }
}

#[test]
fn twins_an_ulp_apart_are_left_and_reported() {
    let points =
        [&rectangle([0.0; 2], [1.0; 2])[..], &[[0.6, 0.6], [0.6, 0.6_f64.next_up()]]].concat();
    let mesh = refined(Builder::new().max_area(0.01), 30.0, &points, &polygon(4));
    assert_eq!(mesh.quality().unresolved_cells.len(), 2);
    assert!(cell_areas(&mesh).all(|area| area <= 0.01));
}

#[test]
fn tangles_refine_or_run_out_of_budget() {
    let mut finished = 0;
    for seed in 0..144 {
        println!("seed {seed}");
        let (points, lines) = tangle(seed, 3 + seed as usize % 5);
        for constraints in [lines, polygon(points.len())] {
            match Builder::new()
                .min_angle(28.0)
                .max_added_points(5000)
                .triangulate(&points, &constraints)
            {
                Ok(mesh) => finished += mesh.verify(&constraints).map(|()| 1).unwrap(),
                Err(error) => assert_eq!(error, Error::OverBudget { budget: 5000 }),
            }
        }
    }
    assert!(finished > 200, "{finished}");
}

#[test]
fn what_cannot_be_had_is_an_error() {
    let error = |builder: Builder| builder.triangulate(&NOTCHED, &polygon(6)).unwrap_err();
    let builder = Builder::new();
    for degrees in [-1.0, 35.1, 60.0, f64::NAN] {
        assert!(matches!(error(builder.min_angle(degrees)), Error::UnreachableAngle { .. }));
    }
    for area in [0.0, -1.0, f64::NAN] {
        assert!(matches!(error(builder.max_area(area)), Error::InvalidArea { .. }));
        assert!(matches!(error(builder.edge_length(area)), Error::InvalidLength { .. }));
        assert!(matches!(error(builder.size(&|_| area)), Error::InvalidSize { .. }));
    }
    for builder in [builder.max_area(1e-300), builder.edge_length(1e-5)] {
        assert_eq!(error(builder), Error::OverBudget { budget: Builder::DEFAULT_BUDGET });
    }
    assert_eq!(
        error(builder.size(&|_| 1e-9).max_added_points(99)),
        Error::OverBudget { budget: 99 }
    );
}

#[test]
fn every_kernel_gives_a_valid_mesh_or_an_error() {
    use delone::predicates::KernelKind;
    let points = Planar::TiltedGrid.generate(400, 1);
    let constraints = breaklines([[3, 377], [50, 290]]);
    let with = |kind| {
        let delaunay = delone::Builder::new().kernel(kind).count_stages(true);
        Builder::new().delaunay(delaunay).min_angle(25.0).triangulate(&points, &constraints)
    };
    let exact = with(KernelKind::Exact).unwrap();
    assert!(
        exact.stage_counts().is_some() && exact.cells() == with(KernelKind::Fast).unwrap().cells()
    );
    match with(KernelKind::Naive) {
        Ok(mesh) => mesh.verify(&constraints).unwrap(),
        Err(error) => assert_eq!(error, delone::Error::Inconsistent.into()),
    }
}
