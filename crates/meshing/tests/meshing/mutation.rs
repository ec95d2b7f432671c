//! The verifier, on right meshes with cells removed, added and flipped: at random, and by whole parts.

use std::collections::BTreeSet;

use delone_meshing::{Builder, Constraints, Defect, Domain, Location, Mesh, NO_CELL, verify};
use delone_workloads::Random;

use crate::support::{Point, rectangle, ring_area, sorted};

/// Rings that overlap, nest and cross themselves, as polygons or boundaries.
fn layout(random: &mut Random, round: usize) -> (Vec<Point>, Constraints) {
    let (mut points, mut constraints) = (Vec::new(), Constraints::new());
    for feature in 0..1 + random.below(4) {
        let mut rings = Vec::new();
        for _ in 0..1 + random.below(2) {
            let (first, low) = (points.len() as u32, [(); 2].map(|()| random.below(9) as f64));
            match random.below(3) {
                0 => points.extend((0..4).map(|_| [(); 2].map(|()| 12.0 * random.unit()))),
                _ => points.extend(rectangle(low, low.map(|x| x + 1.0 + random.below(5) as f64))),
            }
            rings.push(first..first + 4);
        }
        if [true, false, random.below(2) == 0][round % 3] {
            constraints.add_polygon(rings, feature as u32);
        } else {
            for k in rings.into_iter().flatten() {
                constraints.add_boundary([k, k / 4 * 4 + (k + 1) % 4], 0);
            }
        }
    }
    constraints.set_domain(if round.is_multiple_of(7) {
        Domain::ConvexHullLessHoles
    } else {
        Domain::Enclosed
    });
    (points, constraints)
}

fn holes(random: &mut Random) -> Vec<Point> {
    (0..random.below(3)).map(|_| [(); 2].map(|()| 12.0 * random.unit())).collect()
}

/// The cells of `mesh`, as its segments part them.
fn parts(mesh: &Mesh) -> Vec<Vec<[u32; 3]>> {
    let held: BTreeSet<_> = mesh.segments().iter().flat_map(|&[a, b]| [[a, b], [b, a]]).collect();
    let (mut is_seen, mut parts) = (vec![false; mesh.cells().len()], Vec::new());
    for start in 0..mesh.cells().len() as u32 {
        let (mut stack, mut part) = (vec![start], Vec::new());
        while let Some(cell) = stack.pop() {
            if cell != NO_CELL && !std::mem::replace(&mut is_seen[cell as usize], true) {
                let corners = mesh.cells()[cell as usize];
                let open =
                    (0..3).filter(|k| !held.contains(&[1, 2].map(|step| corners[(k + step) % 3])));
                stack.extend(open.map(|k| mesh.neighbors()[cell as usize][k]));
                part.push(corners);
            }
        }
        parts.extend((!part.is_empty()).then_some(part));
    }
    parts
}

/// Whether a ray from `point` crosses `ring` an odd number of times.
fn surrounds(ring: &[Point], [x, y]: Point) -> bool {
    let sides = (0..ring.len()).map(|k| [ring[k], ring[(k + 1) % ring.len()]]);
    let is_crossed = |[a, b]: &[Point; 2]| {
        (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
    };
    sides.filter(is_crossed).count() % 2 == 1
}

/// Turning opens the joints where rings touch, or closes them with a bend. That leaves in doubt only
/// what no ring without a hole's point surrounds.
#[test]
fn only_the_right_domain_passes_when_turned() {
    let (mut random, mut refused) = (Random::new(4), [0; 2]);
    for round in 0..900 {
        let (square, mut constraints) = layout(&mut random, round);
        constraints.set_domain(Domain::Enclosed);
        let ([cosine, sine], offset) = (random.direction(), [0.0, 5e6][round % 2]);
        let turned = |[x, y]: Point| [offset + x * cosine - y * sine, x * sine + y * cosine];
        let back =
            |[x, y]: Point| [(x - offset) * cosine + y * sine, y * cosine - (x - offset) * sine];
        let points: Vec<Point> = square.iter().copied().map(turned).collect();
        let holes = holes(&mut random);
        let (mut unturned, mut hull) = (constraints.clone(), constraints.clone());
        holes.iter().for_each(|&hole| _ = unturned.add_hole(hole));
        holes.iter().for_each(|&hole| _ = constraints.add_hole(turned(hole)));
        let Ok(closed) = delone_meshing::triangulate(&square, &unturned) else { continue };
        let Ok(right) = delone_meshing::triangulate(&points, &constraints) else { continue };
        let full =
            delone_meshing::triangulate(&points, hull.set_domain(Domain::ConvexHull)).unwrap();
        assert_eq!(right.verify(&constraints), Ok(()), "{round}");
        if let Ok(refined) = Builder::new().max_area(2.0).triangulate(&points, &constraints) {
            assert_eq!(refined.verify(&constraints), Ok(()), "{round}");
        }

        let kept: BTreeSet<[u32; 3]> = sorted(right.cells()).into_iter().collect();
        let corners = |cell: &[u32; 3]| cell.map(|corner| back(full.points()[corner as usize]));
        for part in parts(&full) {
            let Some(cell) = part.iter().find(|cell| ring_area(&corners(cell)) > 1e-3) else {
                continue;
            };
            let center = [0, 1].map(|k| corners(cell).iter().map(|at| at[k] / 3.0).sum());
            let is_kept = kept.contains(&sorted(&[*cell])[0]);
            let is_sealed = |ring: &[Point]| {
                surrounds(ring, center) && !holes.iter().any(|&hole| surrounds(ring, hole))
            };
            let is_settled = match is_kept {
                true => square.chunks(4).any(is_sealed),
                false => closed.locate(center) == Location::Outside,
            };
            if is_settled {
                let cells = Vec::from_iter(&kept ^ &sorted(&part).into_iter().collect());
                assert!(verify(full.points(), &cells, &constraints).is_err(), "{round}: {part:?}");
                refused[usize::from(is_kept)] += 1;
            }
        }
    }
    assert!(refused.iter().all(|&count| count > 500), "{refused:?}");
}

#[test]
fn a_ring_that_another_touches_within_rounding_is_still_closed() {
    let mut random = Random::new(5);
    let mut rings = Constraints::new();
    (0..12).for_each(|k| _ = rings.add_boundary([k, k / 4 * 4 + (k + 1) % 4], 0));
    for _ in 0..100 {
        let [cosine, sine] = random.direction();
        let turned = |[x, y]: Point| [x * cosine - y * sine, x * sine + y * cosine];
        let touching = [rectangle([10.0, 0.0], [20.0, 10.0]), rectangle([20.0, 2.0], [23.0, 5.0])];
        let mut points = rectangle([0.0; 2], [1.0; 2]).to_vec();
        points.extend(touching.concat().into_iter().map(turned));
        let defect = verify(&points, &[[0, 1, 2], [0, 2, 3]], &rings).unwrap_err();
        assert!(matches!(defect, Defect::WrongSide { .. }), "{defect}");
    }
}

#[test]
fn only_the_right_domain_passes() {
    let (mut random, mut refused) = (Random::new(3), [0; 3]);
    for round in 0..400 {
        let (points, mut constraints) = layout(&mut random, round);
        holes(&mut random).into_iter().for_each(|hole| _ = constraints.add_hole(hole));
        let Ok(right) = delone_meshing::triangulate(&points, &constraints) else { continue };
        let full = delone_meshing::triangulate(
            &points,
            constraints.clone().set_domain(Domain::ConvexHull),
        )
        .unwrap();
        assert_eq!(full.points(), right.points());
        let area = |cell: &[u32; 3]| ring_area(&cell.map(|corner| full.points()[corner as usize]));
        let check = |cells: &[[u32; 3]]| verify(full.points(), cells, &constraints);
        let kept: BTreeSet<[u32; 3]> = sorted(right.cells()).into_iter().collect();
        let toggled =
            |cells: &[[u32; 3]]| Vec::from_iter(&kept ^ &sorted(cells).into_iter().collect());
        assert_eq!(check(right.cells()), Ok(()), "{round}");
        let refined = Builder::new().min_angle(15.0).triangulate(&points, &constraints).unwrap();
        assert_eq!(refined.verify(&constraints), Ok(()), "{round}");

        let mut parts = parts(&full);
        parts.retain(|part| part.iter().map(area).sum::<f64>() > 1e-9);
        let some =
            parts.iter().filter(|_| random.below(2) == 0).flatten().copied().collect::<Vec<_>>();
        for change in parts.iter().chain([&some]).filter(|it| !it.is_empty()) {
            assert!(check(&toggled(change)).is_err(), "{round}: {change:?}");
            refused[usize::from(kept.contains(&sorted(change)[0]))] += 1;
        }
        for cell in full.cells().iter().filter(|cell| area(cell) > 1e-9) {
            assert!(check(&toggled(&[*cell])).is_err(), "{round}: {cell:?}");
        }
        for (cell, (&[a, b, c], across)) in right.cells().iter().zip(right.neighbors()).enumerate()
        {
            let Some(other) = right.cells().get(across[0] as usize) else { continue };
            let (far, mut cells) = (other.iter().sum::<u32>() - b - c, right.cells().to_vec());
            (cells[cell], cells[across[0] as usize]) = ([a, b, far], [a, far, c]);
            let at = [a, b, c, far].map(|corner| full.points()[corner as usize]);
            let is_tie = delone::predicates::incircle(at[0], at[1], at[2], at[3]) as i8 == 0;
            if !is_tie
                && [[a, b, c], *other, [a, b, far], [a, far, c]].iter().all(|it| area(it) > 1e-9)
            {
                assert!(check(&cells).is_err(), "{round}");
                refused[2] += 1;
            }
        }
    }
    assert!(refused.iter().all(|&count| count > 500), "{refused:?}");
}
