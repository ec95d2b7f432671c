//! Constructions against their defining properties, and triangulations of constructed points.

use delone_constructions::{
    Context, Detector, Error, Meeting, Options, Point, Point2, Point3, Real, Sign,
    segment_intersection,
};
use delone_workloads::Random;

fn point<const D: usize>(coordinates: [f64; D]) -> Point<D> {
    Point::new(coordinates).unwrap()
}

fn on_lattice<const D: usize>(random: &mut Random, side: usize) -> [f64; D] {
    [(); D].map(|()| random.below(side) as f64)
}

fn squared_distance<const D: usize>(p: &Point<D>, q: &Point<D>) -> Real {
    let differences = p.coordinates().iter().zip(q.coordinates()).map(|(a, b)| a - b);
    differences.fold(Real::from(0), |sum, x| sum + &x * &x)
}

/// The point, shrunk by a factor that no double holds. Similar sets have the same triangulation.
fn shrunk<const D: usize>(coordinates: [f64; D]) -> Point<D> {
    point(coordinates).coordinates().clone().map(|x| x / Real::from(7)).into()
}

fn sorted<const N: usize>(cells: &[[u32; N]]) -> Vec<[u32; N]> {
    let mut cells = cells.to_vec();
    cells.iter_mut().for_each(|cell| cell.sort());
    cells.sort();
    cells
}

#[test]
fn predicates_match_those_on_doubles() {
    use delone::predicates::{incircle, insphere, orient2d, orient3d};
    let (context, mut random) = (Context::modular(1), Random::new(1));
    for _ in 0..1000 {
        let plane = [(); 4].map(|()| on_lattice(&mut random, 3));
        let ([a, b, c, d], [p, q, r, s]) = (plane, &plane.map(shrunk));
        assert_eq!(context.orient2d([p, q, r]), Ok(orient2d(a, b, c)));
        assert_eq!(context.incircle([p, q, r, s]), Ok(incircle(a, b, c, d)));
        let space = [(); 5].map(|()| on_lattice(&mut random, 3));
        let ([a, b, c, d, e], [p, q, r, s, t]) = (space, &space.map(shrunk));
        assert_eq!(context.orient3d([p, q, r, s]), Ok(orient3d(a, b, c, d)));
        assert_eq!(context.insphere([p, q, r, s, t]), Ok(insphere(a, b, c, d, e)));
    }
}

#[test]
fn lazy_segments_meet_where_plain_ones_do() {
    let (context, mut random) = (Context::modular(1), Random::new(2));
    let round = |p: Point2| context.round_point(&p).unwrap();
    for step in [1.0, 0.1] {
        for _ in 0..3000 {
            let ends = [(); 4].map(|()| on_lattice(&mut random, 4).map(|x| x * step));
            let ([a, b, c, d], [p, q, r, s]) = (ends, &ends.map(point));
            let lazy = match context.segment_intersection([p, q], [r, s]).unwrap() {
                Meeting::Apart => Meeting::Apart,
                Meeting::Point(point) => Meeting::Point(round(point)),
                Meeting::Overlap(ends) => Meeting::Overlap(ends.map(round)),
            };
            assert_eq!(segment_intersection([a, b], [c, d]), Ok(lazy), "{ends:?}");
        }
    }
}

#[test]
fn constructions_exist_when_they_should_and_have_their_properties() {
    let (context, mut random) = (Context::exact(), Random::new(3));
    let equal = |a: Real, b: Real| context.compare(&a, &b).unwrap().is_eq();
    for _ in 0..300 {
        let [a, b, c] = &[(); 3].map(|()| shrunk(on_lattice(&mut random, 3)));
        let center = context.circumcenter2d([a, b, c]).unwrap();
        assert_eq!(center.is_none(), context.orient2d([a, b, c]) == Ok(Sign::Zero));
        for (o, p) in center.iter().flat_map(|o| [(o, b), (o, c)]) {
            assert!(equal(squared_distance(o, a), squared_distance(o, p)));
        }

        let [a, b, c, d, e]: &[Point3; 5] = &[(); 5].map(|()| shrunk(on_lattice(&mut random, 3)));
        let center = context.circumcenter3d([a, b, c, d]).unwrap();
        assert_eq!(center.is_none(), context.orient3d([a, b, c, d]) == Ok(Sign::Zero));
        for (o, p) in center.iter().flat_map(|o| [(o, b), (o, c), (o, d)]) {
            assert!(equal(squared_distance(o, a), squared_distance(o, p)));
        }
        match context.line_plane_intersection([d, e], [a, b, c]).unwrap() {
            Some(p) => {
                for [u, v, w] in [[a, b, c], [d, e, a], [d, e, b], [d, e, c]] {
                    assert_eq!(context.orient3d([u, v, w, &p]), Ok(Sign::Zero));
                }
            }
            None => assert_eq!(context.orient3d([a, b, c, d]), context.orient3d([a, b, c, e])),
        }
    }
}

#[test]
fn a_line_cuts_touches_or_misses_a_circle() {
    let context = Context::exact();
    let meet = |a, b| {
        let (center, squared_radius) = (point([1.0, 0.0]), Real::from(25));
        let ends =
            context.line_circle_intersection([&point(a), &point(b)], &center, &squared_radius);
        ends.unwrap().iter().map(|p| context.round_point(p).unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(meet([0.3, 3.0], [0.1, 3.0]), [[5.0, 3.0], [-3.0, 3.0]]);
    assert_eq!(meet([8.0, 1.0], [12.0, -2.0]), [[4.0, 4.0]]);
    assert!(meet([0.0, 5.1], [1.0, 5.1]).is_empty());
    assert!(meet([1.0, 1.0], [1.0, 1.0]).is_empty());
}

#[test]
fn shrunk_lattices_triangulate_as_doubles_do() {
    let mut random = Random::new(4);
    let plane: Vec<[f64; 2]> = (0..300).map(|_| on_lattice(&mut random, 15)).collect();
    let space: Vec<[f64; 3]> = (0..100).map(|_| on_lattice(&mut random, 5)).collect();
    for context in [Context::modular(1), Context::exact()] {
        let mesh =
            context.triangulate(&plane.iter().copied().map(shrunk).collect::<Vec<_>>()).unwrap();
        assert_eq!(delone::verify(&plane, mesh.cells()), Ok(()));
        let expected = delone::triangulate(&plane[..]).unwrap();
        assert_eq!(sorted(mesh.cells()), sorted(expected.cells()));
        assert_eq!(mesh.duplicates(), expected.duplicates());

        let mesh =
            context.tetrahedralize(&space.iter().copied().map(shrunk).collect::<Vec<_>>()).unwrap();
        let expected = delone::tetrahedralize(&space[..]).unwrap();
        assert_eq!(sorted(mesh.cells()), sorted(expected.cells()));
        assert_eq!(mesh.duplicates(), expected.duplicates());
    }
}

#[test]
fn crossings_triangulate_with_empty_circles() {
    let (modular, exact, mut random) = (Context::modular(1), Context::exact(), Random::new(5));
    let lines = [(); 10].map(|()| [(); 2].map(|()| point(random.in_unit_box())));
    let mut points = Vec::new();
    for (first, second) in lines.iter().flat_map(|a| lines.iter().map(move |b| (a, b))) {
        points.extend(modular.line_intersection(first.each_ref(), second.each_ref()).unwrap());
    }
    let mesh = modular.triangulate(&points).unwrap();
    // Each crossing was made twice, by different formulas.
    assert_eq!((mesh.vertex_count(), mesh.duplicates().len()), (45, 45));
    assert_eq!(mesh.cells(), exact.triangulate(&points).unwrap().cells());
    for [a, b, c] in mesh.cells().iter().map(|cell| cell.map(|i| &points[i as usize])) {
        assert_eq!(exact.orient2d([a, b, c]), Ok(Sign::Positive));
        assert!(points.iter().all(|p| exact.incircle([a, b, c, p]).unwrap() != Sign::Positive));
    }
}

#[test]
fn rounds_of_circumcenters_need_no_fractions() {
    let (context, mut random) = (Context::modular(1), Random::new(6));
    let mut points: Vec<Point3> = (0..12).map(|_| point(random.in_unit_box())).collect();
    for _ in 0..12 {
        let mesh = context.tetrahedralize(&points).unwrap();
        let newest = mesh.cells().iter().max_by_key(|cell| cell.iter().sum::<u32>()).unwrap();
        let corners = newest.map(|i| &points[i as usize]);
        points.push(context.circumcenter3d(corners).unwrap().unwrap());
    }
    let mesh = context.tetrahedralize(&points).unwrap();
    for [a, b, c, d] in mesh.cells().iter().map(|cell| cell.map(|i| &points[i as usize])) {
        assert_eq!(context.orient3d([a, b, c, d]), Ok(Sign::Negative));
        assert!(
            points.iter().all(|p| context.insphere([b, a, c, d, p]).unwrap() != Sign::Positive)
        );
    }
    assert_eq!(context.statistics().max_bits, 0);
}

#[test]
fn a_failed_predicate_fails_the_triangulation() {
    let undefined = Point2::from([Real::from(1) / Real::from(0), Real::from(0)]);
    assert_eq!(Context::exact().triangulate(&[undefined]).unwrap_err(), Error::DivisionByZero);
    assert_eq!(Context::exact().triangulate(&[]).unwrap().dimension(), None);

    // Collinear for these inputs only, which the sorting by coordinates does not meet.
    let context = Options::modular(1).detector(Detector::Perturbation).build().unwrap();
    let root = |x: f64| context.sqrt(&Real::input(x).unwrap()).unwrap();
    let points = [2.0, 3.0, 5.0].map(|x| Point2::from([root(x), root(7.0 * x)]));
    assert_eq!(context.triangulate(&points).unwrap_err(), Error::SpecialPosition);
    assert_eq!(Context::exact().triangulate(&points).unwrap().dimension(), Some(1));
}
