//! Edits, against a fresh build of what they leave and against the verifier.

use delone_meshing::{Builder, Constraints, Domain, Error, Mesh};
use delone_workloads::Random;

use crate::support::{Point, area, breaklines, checked, polygon, rectangle, sorted};

/// Each cell by its coordinates, with its attribute and its feature; sorted.
fn by_place(mesh: &Mesh) -> Vec<([[u64; 2]; 3], u64, u32)> {
    let describe = |(number, cell): (usize, &[u32; 3])| {
        let mut corners = cell.map(|v| mesh.points()[v as usize].map(f64::to_bits));
        corners.sort_unstable();
        let attribute = mesh.cell_attributes().map_or(0, |all| all[number].to_bits());
        (corners, attribute, mesh.cell_features().map_or(0, |all| all[number]))
    };
    let mut cells: Vec<_> = mesh.cells().iter().enumerate().map(describe).collect();
    cells.sort_unstable();
    cells
}

/// A build of the mesh's points and constraints, with its removed points moved onto a vertex.
fn fresh(mesh: &Mesh) -> Mesh {
    let mut points = mesh.points().to_vec();
    mesh.removed().iter().for_each(|&p| points[p as usize] = points[mesh.cells()[0][0] as usize]);
    delone_meshing::triangulate(points, mesh.constraints()).unwrap()
}

/// Points and constraints within 0..=8, for each kind of domain.
fn scene(kind: usize) -> (Vec<Point>, Constraints) {
    let mut points = [rectangle([1., 1.], [7., 7.]), rectangle([3., 3.], [5., 4.])].concat();
    points.extend(rectangle([4., 2.], [8., 6.]));
    let mut constraints = Constraints::new();
    match kind % 5 {
        0 => {}
        1 => _ = constraints.add_polygon([0..4, 4..8], 7),
        2 => _ = constraints.add_polygon([[0, 1, 2, 3]], 1).add_polygon([[8, 9, 10, 11]], 2),
        _ => {
            for k in 0..8 {
                constraints.add_boundary([k, k / 4 * 4 + (k + 1) % 4], k as i32);
            }
            constraints.add_hole([3.01, 3.02]).add_region([1.01, 1.03], 2.5, None);
            constraints.set_domain([Domain::Enclosed, Domain::ConvexHullLessHoles][kind % 5 - 3]);
        }
    }
    (points, constraints)
}

/// Makes one edit, or has it refused for a reason that holds.
fn edit(mesh: &mut Mesh, random: &mut Random, mut place: impl FnMut(&mut Random) -> Point) {
    let before = (mesh.points().to_vec(), mesh.cells().to_vec());
    let [a, b] = [(); 2].map(|()| random.below(mesh.points().len()) as u32);
    let segment = random.below(mesh.constraints().segment_count() + 1) as u32;
    let outcome = match random.below(12) {
        0..3 => mesh.insert(place(random)).map(drop),
        3 => mesh.insert_all(&[(); 5].map(|()| place(random))).map(drop),
        4..7 => mesh.remove(a),
        7 => mesh.remove_all(&[a, b, a]),
        8 => mesh.add_segment([a, b], 3).map(drop),
        9 if random.below(3) == 0 => {
            mesh.add_constraints(Constraints::new().add_boundary([a, b], 4)).map(drop)
        }
        _ => mesh.remove_segment(segment),
    };
    match outcome {
        Ok(()) | Err(Error::Collinear) => return,
        Err(Error::AbsentPoint { point }) => assert!(mesh.removed().contains(&point)),
        Err(Error::AbsentSegment { .. } | Error::PolygonSide { .. } | Error::EmptyDomain) => {}
        Err(Error::SegmentEnd { .. } | Error::Crossing { .. }) => {}
        Err(error) => panic!("{error}"),
    }
    assert!((mesh.points(), mesh.cells()) == (&before.0, &before.1), "a refusal changed the mesh");
}

#[test]
fn edits_give_the_cells_of_a_fresh_build() {
    let (mut compared, mut steps) = (0, 0);
    for seed in 0..150 {
        let (mut random, (points, constraints)) = (Random::new(seed), scene(seed as usize));
        let mut mesh = checked(Builder::new(), &points, &constraints);
        // On a lattice points repeat, lie on segments and tie.
        let place = |random: &mut Random| match seed % 3 {
            0 => [(); 2].map(|()| 9.0 * random.unit()),
            _ => [(); 2].map(|()| random.below(10) as f64),
        };
        let mut is_exact = true;
        for step in 0..60 {
            edit(&mut mesh, &mut random, place);
            assert_eq!(mesh.verify(mesh.constraints()), Ok(()), "seed {seed}, step {step}");
            let fresh = fresh(&mesh);
            assert!((area(&mesh) - area(&fresh)).abs() < 1e-9, "seed {seed}, step {step}");
            // Where rounded crossings meet, the order of the segments decides.
            let is_rounded = |point: &Point| point.iter().any(|x| (x * 1024.0).fract() != 0.0);
            is_exact &= match seed % 3 {
                0 => mesh.repairs().crossings <= 4 && fresh.repairs().crossings == 0,
                _ => !mesh.points().iter().any(is_rounded),
            };
            if is_exact {
                assert!(by_place(&mesh) == by_place(&fresh), "seed {seed}, step {step}");
                assert_eq!(mesh.segments().len(), fresh.segments().len());
                // To the fresh build, crossings are input.
                let uncounted = fresh.repairs().points_outside - mesh.repairs().points_outside;
                assert!(uncounted <= mesh.repairs().crossings);
            }
            (compared, steps) = (compared + usize::from(is_exact), steps + 1);
        }
    }
    assert!(2 * compared > steps, "{compared} of {steps}");
}

#[test]
fn refined_meshes_take_edits_and_refinement_in_turn() {
    for seed in 0..60 {
        let (mut random, (points, constraints)) = (Random::new(seed), scene(seed as usize));
        // Tilted, so that points on segments are rounded.
        let tilt = |[x, y]: Point| [0.999 * x + 0.001 * y, 0.9995 * y - 0.0007 * x + 0.001];
        let points: Vec<Point> = points.into_iter().map(tilt).collect();
        let builder = Builder::new().min_angle(25.0).max_area(1.0);
        let mut mesh = checked(builder, &points, &constraints);
        for step in 0..40 {
            let place = |random: &mut Random| tilt([(); 2].map(|()| random.below(19) as f64 / 2.0));
            edit(&mut mesh, &mut random, place);
            if step % 10 == 9 {
                let before = area(&mesh);
                builder.refine(&mut mesh).unwrap();
                assert!((area(&mesh) - before).abs() < 1e-9, "seed {seed}, step {step}");
                assert!(crate::support::cell_areas(&mesh).all(|area| area <= 1.0));
            }
            assert_eq!(mesh.verify(mesh.constraints()), Ok(()), "seed {seed}, step {step}");
            let copy = Mesh::from_bytes(&mesh.to_bytes()).unwrap();
            assert!(copy.cells() == mesh.cells() && copy.neighbors() == mesh.neighbors());
            assert_eq!(copy.segments(), mesh.segments());
            assert_eq!(copy.cell_attributes(), mesh.cell_attributes());
            assert_eq!(copy.repairs(), mesh.repairs());
            mesh = if step % 7 == 1 { copy } else { mesh };
        }
    }
}

#[test]
fn the_slots_of_later_points_are_used_again_and_those_of_the_input_never() {
    let mut points = rectangle([0., 0.], [1., 1.]).to_vec();
    points.push([0.5, 0.5]);
    let (mut mesh, mut random) = (checked(Builder::new(), &points, &polygon(4)), Random::new(1));
    mesh.remove(4).unwrap();
    let mut place = || [random.unit(), random.unit()];
    let mut live =
        std::collections::VecDeque::from(mesh.insert_all(&[(); 20].map(|()| place())).unwrap());
    for _ in 0..2000 {
        mesh.remove(live.pop_front().unwrap()).unwrap();
        live.push_back(mesh.insert(place()).unwrap());
        let (segment, _) = mesh.add_segment([live[0], live[1]], 0).unwrap();
        mesh.remove_segment(segment).unwrap();
    }
    assert_eq!((mesh.points().len(), mesh.removed(), mesh.points()[4]), (25, &[4][..], [0.5; 2]));
    assert_eq!(mesh.verify(mesh.constraints()), Ok(()));
}

#[test]
fn values_survive_the_removal_and_the_reuse_of_added_points() {
    let (points, builder) = (rectangle([0., 0.], [1., 1.]), Builder::new().max_area(0.002));
    let mut mesh = checked(builder, &points, &polygon(4));
    let count = mesh.points().len() as u32;
    mesh.remove_all(&Vec::from_iter((4..count).filter(|k| k % 4 == 0 || *k > count / 2))).unwrap();
    let added = builder.refine(&mut mesh).unwrap();
    assert!(added.iter().filter(|&&point| point < count).count() > count as usize / 3);
    let z = mesh.interpolate(&[0.0, 1.0, 3.0, 2.0]).unwrap();
    for &corner in mesh.cells().as_flattened() {
        let [x, y] = mesh.points()[corner as usize];
        assert!((x + 2.0 * y - z[corner as usize]).abs() < 1e-13);
    }
}

#[test]
fn a_crossing_comes_and_goes_with_its_segment() {
    let points = [[0.0, 0.0], [3.0, 0.1], [2.9, 2.0], [0.3, 1.7]];
    let mut mesh = checked(Builder::new(), &points, &breaklines([[0, 2]]));
    let before = sorted(mesh.cells());
    assert_eq!(mesh.add_segment([1, 3], 0), Ok((1, vec![4])));
    assert_eq!((mesh.cells().len(), mesh.repairs().crossings), (4, 1));
    assert_eq!(mesh.remove(4), Err(Error::Crossing { point: 4 }));
    assert_eq!(mesh.remove(3), Err(Error::SegmentEnd { point: 3, segment: 1 }));
    mesh.remove_segment(1).unwrap();
    assert_eq!((sorted(mesh.cells()), mesh.removed()), (before, &[4][..]));
    assert_eq!(mesh.remove_segment(1), Err(Error::AbsentSegment { segment: 1 }));
    assert_eq!(mesh.add_segment([1, 3], 0), Ok((2, vec![4])), "the reuse of a slot is told");
}

#[test]
fn refusals_name_their_cause() {
    let (points, constraints) = scene(3);
    let mut mesh = checked(Builder::new(), &points, &constraints);
    assert_eq!(mesh.remove_segment(0), Err(Error::EmptyDomain));
    assert_eq!(
        mesh.add_constraints(Constraints::new().add_hole([2., 2.])),
        Err(Error::EmptyDomain)
    );
    assert_eq!(mesh.remove(12), Err(Error::AbsentPoint { point: 12 }));
    assert_eq!(mesh.insert([0.0, f64::NAN]), Err(delone::Error::NonFinite { point: 0 }.into()));
    let refusal = mesh.add_constraints(Constraints::new().add_region([2., 2.], 0., Some(-1.)));
    assert_eq!(refusal, Err(Error::InvalidArea { area: -1.0 }));
    assert_eq!(area(&mesh), 34.0);
    let mut mesh = checked(Builder::new(), &points[..4], &polygon(4));
    assert_eq!(mesh.remove_segment(2), Err(Error::PolygonSide { segment: 2 }));
    let mut mesh =
        checked(Builder::new(), &[[0., 0.], [1., 0.], [2., 0.], [1., 1.]], &Constraints::new());
    assert_eq!((mesh.remove(3), mesh.cells().len()), (Err(Error::Collinear), 2));
}

#[test]
fn a_seed_on_a_boundary_keeps_the_side_that_it_was_taken_to_mean() {
    let mut random = Random::new(4);
    for _ in 0..60 {
        let [low, high] = [0.0, 1.0].map(|y| [0.3 + 0.4 * random.unit(), y]);
        let points = [&rectangle([0., 0.], [1., 1.])[..], &[low, high]].concat();
        let (mut halves, share) = (Constraints::new(), random.unit());
        halves.add_boundary([4, 5], 0).set_domain(Domain::ConvexHull);
        halves.add_region([low[0] + share * (high[0] - low[0]), share], 1.0, None);
        let mut mesh = checked(Builder::new(), &points, &halves);
        let is_left = |mesh: &Mesh| {
            mesh.cell_attributes().unwrap()[mesh.find_cell([0.1, 0.5]).unwrap() as usize] == 1.0
        };
        let before = is_left(&mesh);
        Builder::new().max_area(0.002).refine(&mut mesh).unwrap();
        mesh.add_constraints(Constraints::new().add_hole([5.0, 5.0])).unwrap();
        assert_eq!(is_left(&mesh), before);
    }
}

#[test]
fn a_reloaded_mesh_takes_in_the_points_that_rounding_left_outside() {
    let points = [[0.1, 0.0], [1.0, 0.4], [0.5, 1.7]];
    let mut mesh = checked(Builder::new().max_area(0.02), &points, &polygon(3));
    let side: Vec<Point> =
        (1..100).map(|k| f64::from(k) / 100.0).map(|t| [0.1 + 0.9 * t, 0.4 * t]).collect();
    mesh.insert_all(&side).unwrap();
    let mut copy = Mesh::from_bytes(&mesh.to_bytes()).unwrap();
    assert!(copy.repairs().points_outside > 20);
    for mesh in [&mut mesh, &mut copy] {
        Builder::new().max_area(0.002).refine(mesh).unwrap();
        assert_eq!(mesh.verify(&polygon(3)), Ok(()));
        assert!(mesh.repairs().points_outside <= 1);
    }
}

#[test]
fn a_hole_on_a_boundary_outlasts_a_refusal_and_a_reload() {
    let points = [[0., 0.], [4., 0.], [4., 4.], [0., 4.], [1., 0.], [1., 4.]];
    let mut constraints = polygon(4);
    constraints.add_boundary([4, 5], 0).add_hole([1., 2.]);
    for builder in [Builder::new(), Builder::new().max_area(1.0)] {
        let mut mesh = checked(builder, &points, &constraints);
        let before = area(&mesh);
        assert!(mesh.remove(0).is_err() && mesh.insert([9.0, 9.0]).is_ok());
        assert_eq!(
            (area(&mesh), area(&Mesh::from_bytes(&mesh.to_bytes()).unwrap())),
            (before, before)
        );
    }
}

#[test]
fn a_batch_removes_copies_and_vertices_together() {
    let mut mesh = checked(Builder::new(), &rectangle([0., 0.], [1., 1.]), &polygon(4));
    let points =
        mesh.insert_all(&[[0.5; 2], [0.2; 2], [0.5; 2], [0.5; 2], [0.2; 2], [0.5; 2]]).unwrap();
    mesh.remove_all(&[points[0], points[1], points[2], points[4]]).unwrap();
    assert_eq!(
        (mesh.duplicates(), mesh.removed(), mesh.cells().len()),
        (&[[9, 7]][..], &[4, 5, 6, 8][..], 4)
    );
    assert_eq!(mesh.point_markers(&[0, 0, 0, 0, 0, 0, 0, 6])[7], 6);
}

#[test]
fn a_new_crossing_takes_its_values_from_the_pieces_that_cross() {
    let mut points = crate::support::rectangle([0.0; 2], [8.0; 2]).to_vec();
    points.extend([[0.0, 4.0], [8.0, 4.0], [4.0, 0.0], [4.0, 8.0], [4.5, 0.0], [4.5, 8.0]]);
    let mut mesh =
        delone_meshing::triangulate(&points, &crate::support::breaklines([[4, 5]])).unwrap();
    mesh.insert_all(&[[3.0, 4.0], [5.0, 4.0], [4.0, 3.0], [4.0, 5.0]]).unwrap();
    let (_, added) = mesh.add_constraints(&crate::support::breaklines([[6, 7], [8, 9]])).unwrap();
    let mut values = [vec![0.0; 10], vec![100.0; 4], vec![f64::NAN; 2]].concat();
    mesh.fill_in(&mut values, &added).unwrap();
    let mut found: Vec<_> = (14..16).map(|k| (mesh.points()[k][0], values[k])).collect();
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    assert_eq!(found, [(4.0, 100.0), (4.5, 50.0)]);
}
