//! Queries, refining again, storing, and limits.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use delone::{Phase, Progress};
use delone_meshing::{Builder, Constraints, Control, Error, Location, Mesh, NO_CELL, Stop};
use delone_predicates::{Sign, orient2d};
use delone_workloads::{Planar, Random};

use crate::support::{Point, area, breaklines, cell_areas, checked, polygon};

/// A tilted outline with a notch and a sharp corner, around a hole; and a point outside it.
fn plate() -> (Vec<Point>, Constraints) {
    let outline = [[0., 0.], [9., 0.3], [2., 1.1], [8.1, 7.], [0.2, 6.3]];
    let points = [&outline[..], &[[1., 3.], [2.5, 3.1], [1.3, 5.], [8., 3.]]].concat();
    let mut constraints = Constraints::new();
    constraints.add_polygon([0..5, 5..8], 0).add_segment([0, 8], 0);
    (points, constraints)
}

fn corners(mesh: &Mesh, cell: usize) -> [Point; 3] {
    mesh.cells()[cell].map(|corner| mesh.points()[corner as usize])
}

fn holds([a, b, c]: [Point; 3], point: Point, least: Sign) -> bool {
    [(a, b), (b, c), (c, a)].iter().all(|&(from, to)| orient2d(from, to, point) >= least)
}

#[test]
fn queries_agree_with_a_search_of_every_cell() {
    let (points, constraints) = plate();
    for (builder, is_edited) in [
        (Builder::new(), false),
        (Builder::new().min_angle(28.0), false),
        (Builder::new().max_area(0.3), true),
    ] {
        let (mut mesh, mut random) = (checked(builder, &points, &constraints), Random::new(3));
        if is_edited {
            mesh.insert_all(&[[1.0, 1.0], [-3.0, 2.0], [1.5, 3.5]]).unwrap();
        }
        let mut queries: Vec<Point> =
            (0..2000).map(|_| [(); 2].map(|()| 11.0 * random.unit() - 1.0)).collect();
        queries.extend(mesh.points());
        let middle = |ends: &[u32; 2]| {
            [0, 1].map(|k| ends.map(|v| mesh.points()[v as usize][k]).iter().sum::<f64>() / 2.0)
        };
        queries.extend(mesh.segments().iter().map(middle));
        let values: Vec<f64> = mesh.points().iter().map(|[x, y]| x - 3.0 * y).collect();
        let heights = mesh.interpolate_linear(&values, &queries, f64::NAN).unwrap();
        let (cells, locations) = (mesh.find_cells(&queries), mesh.locate_all(&queries));
        for (k, &query) in queries.iter().enumerate() {
            let search = |least| {
                (0..mesh.cells().len()).find(|&cell| holds(corners(&mesh, cell), query, least))
            };
            assert_eq!(
                (mesh.locate(query), mesh.find_cell(query).unwrap_or(NO_CELL)),
                (locations[k], cells[k])
            );
            if search(Sign::Zero).is_none() {
                assert!(cells[k] == NO_CELL && locations[k] == Location::Outside);
                // The middle of a segment is outside only by rounding.
                let is_middle = k >= queries.len() - mesh.segments().len();
                let error = (heights[k] - (query[0] - 3.0 * query[1])).abs();
                assert!(if is_middle { error < 1e-9 } else { error.is_nan() }, "{query:?}");
                continue;
            }
            assert!(holds(corners(&mesh, cells[k] as usize), query, Sign::Zero));
            assert_eq!(search(Sign::Positive).is_some(), locations[k] == Location::Cell(cells[k]));
            assert!((heights[k] - (query[0] - 3.0 * query[1])).abs() < 1e-9);
        }
    }
}

#[test]
fn no_cell_is_larger_than_the_limit_of_one_that_it_overlaps() {
    let ((points, constraints), builder) = (plate(), Builder::new().min_angle(28.0));
    let (mut mesh, mut random) = (checked(Builder::new(), &points, &constraints), Random::new(5));
    let whole = area(&mesh);
    for _ in 0..4 {
        let old = mesh.clone();
        let limit = |area: f64| if random.below(6) == 0 { area / 9.0 } else { f64::INFINITY };
        let limits: Vec<f64> = cell_areas(&old).map(limit).collect();
        let added = builder.cell_areas(&limits).refine(&mut mesh).unwrap();
        assert_eq!(added, Vec::from_iter(old.points().len() as u32..mesh.points().len() as u32));
        assert_eq!(
            (&mesh.points()[..old.points().len()], mesh.verify(&constraints)),
            (old.points(), Ok(()))
        );
        assert!((area(&mesh) - whole).abs() < 1e-11);
        for (cell, area) in cell_areas(&mesh).enumerate() {
            let [a, b, c] = corners(&mesh, cell);
            for [u, v] in [[0.33, 0.33], [0.02, 0.02], [0.96, 0.02], [0.02, 0.96], [0.49, 0.49]] {
                let inner = [0, 1].map(|k| a[k] + u * (b[k] - a[k]) + v * (c[k] - a[k]));
                assert!(area <= limits[old.find_cell(inner).unwrap() as usize] * (1.0 + 1e-12));
            }
        }
    }
    let coarsest = cell_areas(&mesh).fold(0.0, f64::max);
    assert!(coarsest > 100.0 * cell_areas(&mesh).fold(1.0, f64::min), "the refinement is local");
}

#[test]
fn refining_again_to_the_same_bounds_adds_nothing() {
    let ((points, constraints), builder) = (plate(), Builder::new().min_angle(30.0).max_area(0.1));
    let mut mesh = checked(builder, &points, &constraints);
    let quality = mesh.quality().clone();
    assert!(!quality.shielded_cells.is_empty());
    assert_eq!((builder.refine(&mut mesh), mesh.quality()), (Ok(vec![]), &quality));
}

#[test]
fn rounding_does_not_add_up_over_many_rounds() {
    let points = [[0.1, 0.3], [1.7, 0.9], [0.4, 1.9]];
    let (mut mesh, target) = (checked(Builder::new(), &points, &polygon(3)), [0.9, 0.6 + 1e-14]);
    for _ in 0..70 {
        let marked = mesh.find_cell(target).unwrap() as usize;
        let limit = |(cell, area)| if cell == marked { area / 2.0 } else { f64::INFINITY };
        let limits: Vec<f64> = cell_areas(&mesh).enumerate().map(limit).collect();
        Builder::new().min_angle(25.0).cell_areas(&limits).refine(&mut mesh).unwrap();
    }
    assert!(cell_areas(&mesh).any(|area| area < 1e-20));
    assert_eq!(mesh.verify(&polygon(3)), Ok(()));
}

#[test]
fn a_refused_refinement_changes_nothing() {
    let (points, constraints) = plate();
    let mut mesh = checked(Builder::new(), &points, &constraints);
    let (cells, builder) = (mesh.cells().to_vec(), Builder::new().min_angle(30.0));
    let mut refusal = |builder: Builder| builder.refine(&mut mesh).unwrap_err();
    assert_eq!(
        refusal(builder.cell_areas(&[1.0])),
        Error::AreaCount { cells: cells.len(), areas: 1 }
    );
    assert_eq!(
        refusal(builder.cell_areas(&vec![-1.0; cells.len()])),
        Error::InvalidArea { area: -1.0 }
    );
    assert_eq!(refusal(builder.max_added_points(3)), Error::OverBudget { budget: 3 });
    assert_eq!(mesh.cells(), cells);
}

#[test]
fn a_mesh_comes_back_from_its_arrays() {
    let (points, constraints) = plate();
    for constraints in [constraints, breaklines([[0, 3], [1, 4]])] {
        for builder in [Builder::new(), Builder::new().min_angle(30.0).max_area(0.05)] {
            let mesh = checked(builder, &points, &constraints);
            let restore = |cells| Mesh::from_cells(mesh.points().to_vec(), 9, cells, &constraints);
            let mut copy = restore(mesh.cells()).unwrap();
            assert_eq!((copy.cells(), copy.neighbors()), (mesh.cells(), mesh.neighbors()));
            assert_eq!(copy.segments().len(), mesh.segments().len());
            assert_eq!(builder.refine(&mut copy), Ok(vec![]));
            assert_eq!(restore(&mesh.cells()[1..]).unwrap_err(), Error::WrongCells);
        }
    }
}

#[test]
fn a_mesh_of_rounded_crossings_comes_back_from_its_arrays() {
    let mut random = Random::new(1);
    for case in 0..200 {
        let mut place = || [(); 2].map(|()| random.below(7) as f64 * 0.1);
        let points: Vec<Point> = (0..40).map(|_| place()).collect();
        let constraints = breaklines((0..14).map(|_| [(); 2].map(|()| random.below(40) as u32)));
        let mesh = checked(Builder::new(), &points, &constraints);
        // The first release numbered crossings in another order.
        let (mut all, last) = (mesh.points().to_vec(), mesh.points().len() as u32 - 1);
        all[40..].reverse();
        let mirrored = |point: u32| if point < 40 { point } else { 40 + last - point };
        let cells: Vec<_> = mesh.cells().iter().map(|cell| cell.map(mirrored)).collect();
        let copy = Mesh::from_cells(all, 40, &cells, &constraints);
        assert_eq!(copy.map(|copy| copy.verify(&constraints)), Ok(Ok(())), "case {case}");
    }
}

#[test]
fn damaged_bytes_are_refused_or_give_a_sound_mesh() {
    let (points, constraints) = plate();
    let mut mesh = checked(Builder::new().max_area(4.0), &points, &constraints);
    mesh.insert_all(&[points[2], [0.5, 2.0]]).unwrap();
    mesh.remove(mesh.points().len() as u32 - 1).unwrap();
    let (bytes, mut refused) = (mesh.to_bytes(), 0);
    for place in 0..bytes.len() {
        assert!(Mesh::from_bytes(&bytes[..place]).is_err());
        for flip in [1, 0x80] {
            let mut damaged = bytes.clone();
            damaged[place] ^= flip;
            assert!(Mesh::from_bytes(&damaged).is_err());
            // With the hash made right again, the later checks have to do.
            let (body, hash) = damaged.split_last_chunk_mut().unwrap();
            let step =
                |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
            *hash = body.iter().fold(0xcbf2_9ce4_8422_2325, step).to_le_bytes();
            let Ok(mut copy) = Mesh::from_bytes(&damaged) else {
                refused += 1;
                continue;
            };
            copy.insert([0.6, 1.0]).unwrap();
            copy.interpolate(&vec![1.0; copy.input_count()]).unwrap();
        }
    }
    assert!((bytes.len()..2 * bytes.len() - 100).contains(&refused));
    let later = [&bytes[..12], &[2], &bytes[13..]].concat();
    assert_eq!(Mesh::from_bytes(&later).unwrap_err(), Error::LaterFormat { format: 2 });
}

#[test]
fn every_step_heeds_its_control() {
    let points = Planar::Square.generate(3000, 1);
    let constraints = breaklines((0..50).map(|k| [k, k + 1]));
    let build = |control: Control| {
        Builder::new().max_area(1e-5).control(control).triangulate(&points, &constraints)
    };
    for phase in [Phase::Building, Phase::Constraining, Phase::Refining] {
        let flag = AtomicBool::new(false);
        let observer = |progress: Progress| _ = flag.fetch_or(progress.phase == phase, Relaxed);
        let error = build(Control::new().interrupt(&flag).progress(&observer)).unwrap_err();
        assert_eq!(error.stop(), Some(Stop::Interrupted), "{phase:?}");
    }
    // The first is seen at once, from the areas, and the second on the way.
    for limit in [2 << 20, 7 << 20] {
        let error = build(Control::new().memory_limit(limit)).unwrap_err();
        assert_eq!(error.stop(), Some(Stop::MemoryLimit { limit }));
    }
    let inherits =
        Builder::new().max_area(1e-5).delaunay(delone::Builder::new().memory_limit(2 << 20));
    assert!(inherits.triangulate(&points, &constraints).unwrap_err().stop().is_some());
    let (mesh, tight) =
        (build(Control::new().memory_limit(12 << 20)).unwrap(), Control::new().memory_limit(9));
    assert_eq!(mesh.verify_with(&constraints, tight), Err(Stop::MemoryLimit { limit: 9 }));
    assert_eq!(mesh.find_cells_with(&points, tight), Err(Stop::MemoryLimit { limit: 9 }));
}

#[test]
fn format_1_opens_whole() {
    let mesh = Mesh::from_bytes(include_bytes!("format-1.bin")).unwrap();
    assert_eq!((mesh.points().len(), mesh.input_count(), mesh.cells().len()), (16, 10, 14));
    assert_eq!((mesh.removed(), mesh.duplicates()), (&[9][..], &[[15, 2]][..]));
    assert_eq!(mesh.segment_markers().iter().max(), Some(&7));
    assert!(mesh.cell_attributes().unwrap().iter().all(|&attribute| attribute == 2.5));
    let x: Vec<f64> = mesh.points()[..10].iter().map(|point| point[0]).collect();
    let all = mesh.interpolate(&x).unwrap();
    assert!((10..15).all(|point| (all[point] - mesh.points()[point][0]).abs() < 1e-13));
}
