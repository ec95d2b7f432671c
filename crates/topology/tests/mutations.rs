//! Each change to a topology, followed by a check of its invariants and against brute force.

use delone_control::Control;
use delone_predicates::{Sign, incircle};
use delone_topology::{Cavity, CellId, Geometry, NO_CELL, Plain, Topology, VertexId};
use delone_workloads::Random;

type Point = [f64; 2];

/// A lattice in random order, after three points that span a triangle.
fn lattice(seed: u64) -> Vec<Point> {
    let mut points: Vec<Point> = (0..36).map(|k| [f64::from(k % 6), f64::from(k / 6)]).collect();
    let first = [20, 15, 14].map(|k| points.remove(k));
    Random::new(seed).shuffle(&mut points);
    [&first[..], &points].concat()
}

/// The closed triangulation of `points`, by splits and flips.
fn grown(points: &[Point]) -> Topology<3> {
    let mut topology = Topology::new(vec![[0, 2, 1]], vec![[NO_CELL; 3]]);
    topology.close(3).unwrap();
    topology.vertex_cells(points.len(), Control::new()).unwrap();
    for (vertex, &point) in (0..).map(VertexId).zip(points).skip(3) {
        let found = topology.walk(Plain(points), CellId(0), point);
        let rim: Vec<_> = match (found.exit_face(), (0..3).find(|&k| !found.rests_on(k))) {
            (Some(exit), _) => topology.split_cell(topology.twin(exit).cell(), vertex).into(),
            (_, Some(corner)) => topology.split_edge(found.cell.face(corner), vertex).collect(),
            _ => topology.split_cell(found.cell, vertex).into(),
        };
        topology.legalize(Plain(points), rim);
        assert_eq!(topology.check(Plain(points)), Ok(()));
    }
    topology
}

fn real_cells(topology: &Topology<3>) -> impl Iterator<Item = CellId> {
    topology.cell_ids().filter(|&cell| !topology.is_ghost(cell))
}

fn by_place(topology: &Topology<3>, points: &[Point]) -> Vec<[[i32; 2]; 3]> {
    let place = |cell| topology.corners(cell).map(|v| points[v].map(|x| x as i32));
    let mut cells: Vec<_> = real_cells(topology).map(place).collect();
    cells.iter_mut().for_each(|cell| cell.sort_unstable());
    cells.sort_unstable();
    cells
}

#[test]
fn flips_reach_the_same_cells_in_any_order() {
    let points = lattice(0);
    let topology = grown(&points);
    assert_eq!((real_cells(&topology).count(), topology.len()), (50, 70));
    for [a, b, c] in real_cells(&topology).map(|cell| topology.corners(cell).map(|v| points[v])) {
        assert!(points.iter().all(|&point| incircle(a, b, c, point) != Sign::Positive));
    }
    for others in (1..10).map(lattice) {
        assert_eq!(by_place(&grown(&others), &others), by_place(&topology, &points));
    }
}

#[test]
fn removal_undoes_insertion() {
    for points in (0..10).map(lattice) {
        let mut topology = grown(&points);
        for count in (3..points.len()).rev() {
            topology.remove_vertex(Plain(&points), VertexId(count as u32));
            assert_eq!(topology.check(Plain(&points)), Ok(()));
            assert_eq!(by_place(&topology, &points), by_place(&grown(&points[..count]), &points));
        }
    }
}

#[test]
fn a_cavity_has_the_cells_in_conflict_and_ends_at_constraints() {
    let (points, point) = (lattice(1), [2.4, 2.1]);
    let (mut topology, plain) = (grown(&points), Plain(&points));
    let home = topology.walk(plain, CellId(0), point).cell;
    let (mut tree, mut any) = (Cavity::<true>::default(), Cavity::<false>::default());
    let conflicts =
        |cell| plain.encloses(&Geometry::<3>::points(plain, topology.corners(cell)), point);
    tree.grow(&topology, home, conflicts, |_| false).unwrap();
    any.grow(&topology, home, conflicts, |_| false).unwrap();
    assert_eq!((&tree.cells, &tree.rim), (&any.cells, &any.rim));
    assert!(tree.rim.windows(2).all(|pair| topology.ends(pair[0])[1] == topology.ends(pair[1])[0]));
    tree.cells.sort_unstable();
    assert_eq!(tree.cells, Vec::from_iter(real_cells(&topology).filter(|&cell| conflicts(cell))));

    let ids = home.faces::<3>().map(|side| topology.constrain(side, 0));
    any.clear();
    assert_eq!(
        (any.grow(&topology, home, |_| true, |_| false), &any.cells[..]),
        (Ok(()), &[home][..])
    );
    any.clear();
    assert_eq!(any.grow(&topology, home, |_| true, |side| side.corner() == 1), Err(ids[1]));
}

#[test]
fn cells_move_with_their_constraints_and_labels() {
    let (points, mut random) = (lattice(2), Random::new(2));
    let mut topology = grown(&points);
    let name = |topology: &Topology<3>, cell| {
        topology.corners(cell)[1].0 ^ (topology.corners(cell)[2].0 << 8)
    };
    topology.labels = topology.cell_ids().map(|cell| name(&topology, cell)).collect();
    for _ in 0..300 {
        let [a, b] = [(); 2].map(|()| CellId(random.below(70) as u32));
        if random.below(10) == 0 {
            topology.constrain(a.face(0), 0);
        }
        topology.swap_cells(a, b);
        assert_eq!(topology.check(Plain(&points)), Ok(()));
    }
    assert!(topology.cell_ids().all(|cell| topology.labels[cell] == name(&topology, cell)));
}

#[test]
fn the_check_sees_a_turned_cell() {
    let points = lattice(3);
    let mut topology = grown(&points);
    let cell = real_cells(&topology).next().unwrap();
    let [a, b, c] = topology.corners(cell);
    for corners in [[b, c, a], [b, a, c]] {
        topology.set_corners(cell, corners);
        assert!(topology.check(Plain(&points)).is_err());
    }
}

/// The cells of `closed` that are no ghosts.
fn opened(closed: &Topology<3>, points: usize) -> Topology<3> {
    let cells: Vec<_> = real_cells(closed).map(|cell| closed.cells()[cell]).collect();
    let mut open = Topology::new(cells.clone(), vec![[NO_CELL; 3]; cells.len()]);
    open.join(&open.cell_ids().flat_map(CellId::faces::<3>).collect::<Vec<_>>());
    open.vertex_cells(points, Control::new()).unwrap();
    open
}

#[test]
fn a_hole_is_filled_as_a_fresh_build_would() {
    let points = lattice(3);
    for vertex in 3..points.len() {
        let mut topology = opened(&grown(&points), points.len());
        let near = topology.remove_inner_vertex(Plain(&points), VertexId(vertex as u32));
        assert_eq!(near.is_some(), points[vertex].iter().all(|&x| 0.0 < x && x < 5.0));
        assert_eq!(topology.check(Plain(&points)), Ok(()));
        let mut rest = points.clone();
        near.inspect(|_| _ = rest.remove(vertex));
        assert_eq!(by_place(&topology, &points), by_place(&grown(&rest), &rest));
    }
}

#[test]
fn holes_keep_cells_positive_that_are_not_delaunay() {
    let mut random = Random::new(4);
    let mut points = vec![[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]];
    points.extend((0..200).map(|_| random.in_unit_box::<2>()));
    let mut topology = Topology::new(vec![[0, 1, 2]], vec![[NO_CELL; 3]]);
    topology.vertex_cells(points.len(), Control::new()).unwrap();
    let inner = || (3..points.len() as u32).map(VertexId);
    for vertex in inner() {
        topology.split_cell(topology.walk(Plain(&points), CellId(0), points[vertex]).cell, vertex);
    }
    assert!(!topology.is_legal(Plain(&points)) && grown(&lattice(0)).is_legal(Plain(&lattice(0))));
    for vertex in inner() {
        topology.remove_inner_vertex(Plain(&points), vertex);
        assert_eq!(topology.check(Plain(&points)), Ok(()));
    }
    assert!(topology.len() < 100);
}

#[test]
fn lifted_constraints_leave_plain_neighbors() {
    let points = lattice(5);
    let mut topology = opened(&grown(&points), points.len());
    let plain = topology.neighbors().to_vec();
    topology.cell_ids().for_each(|cell| _ = topology.constrain(cell.face(1), 0));
    let constrained = topology.neighbors().to_vec();
    topology.lift_constraints();
    assert_eq!(topology.neighbors(), plain);
    topology.lay_constraints();
    assert_eq!(topology.neighbors(), constrained);
}
