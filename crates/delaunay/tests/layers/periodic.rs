//! Periodic meshes and diagrams, against plain ones of many copies that doubles hold exactly.

use std::array::from_fn;
use std::collections::BTreeSet;

use delone::{Builder, Control, Error, Lattice, NO_CELL};
use delone_workloads::Random;

type Corner<const D: usize> = (u32, [i32; D]);

/// The same for all copies of a cell.
fn key<const D: usize>(corners: impl Iterator<Item = Corner<D>>) -> Vec<Corner<D>> {
    let mut all = Vec::from_iter(corners);
    all.sort_unstable();
    all.iter().map(|it| (it.0, from_fn(|k| it.1[k] - all[0].1[k]))).collect()
}

/// The points are integers. A far `origin` with a fraction makes their copies differ from the doubles.
fn agrees<const D: usize, const N: usize>(
    points: &[[f64; D]],
    weights: Option<&[f64]>,
    (vectors, is_periodic): ([[f64; D]; D], [bool; D]),
) {
    let (count, reach) = (points.len(), if D == 2 { 6 } else { 3 });
    let side: i32 = 2 * reach + 1;
    let shift = |number: i32| from_fn(|k| number / side.pow(k as u32) % side - reach);
    let shifts = (0..side.pow(D as u32)).map(shift);
    let shifts: Vec<[i32; D]> =
        shifts.filter(|it: &[i32; D]| (0..D).all(|k| is_periodic[k] || it[k] == 0)).collect();
    let moved = |at: [f64; D], by: [i32; D]| {
        from_fn(|axis| at[axis] + (0..D).map(|k| f64::from(by[k]) * vectors[k][axis]).sum::<f64>())
    };
    let copies: Vec<[f64; D]> =
        shifts.iter().flat_map(|&by| points.iter().map(move |&at| moved(at, by))).collect();
    let repeated = weights.map(|all| all.repeat(shifts.len()));
    let builder = |weights| Option::into_iter(weights).fold(Builder::new(), Builder::weights);
    let plain = builder(repeated.as_deref()).triangulate_any::<D, N>(copies).unwrap();
    let corner = |copy: u32| (copy % count as u32, shifts[copy as usize / count]);
    let at_home = plain.cells().iter().filter(|cell| cell.iter().any(|&it| corner(it).1 == [0; D]));
    let expected = BTreeSet::from_iter(at_home.map(|cell| key(cell.map(corner).into_iter())));

    for is_exact in [true, false] {
        // Near 2^53 the doubles are whole numbers, and then even ones.
        let lift = if is_exact { 0.0 } else { 2_f64.powi(53) - 64.0 };
        let lifted = Vec::from_iter(points.iter().map(|at| at.map(|x| x + lift)));
        let lattice = Lattice::new([lift; D], vectors).periodic_along(is_periodic);
        let periodic = builder(weights).periodic::<D, N>(&lifted, &lattice).unwrap();
        let mesh = periodic.mesh(Control::new()).unwrap();
        let corners = |cell: usize| mesh.cells[cell].into_iter().zip(mesh.offsets[cell]);
        let found = BTreeSet::from_iter((0..mesh.cells.len()).map(|cell| key(corners(cell))));
        assert!(found == expected && found.len() == mesh.cells.len(), "{points:?} {lattice:?}");
        let face = |cell: usize, k: usize| {
            key(corners(cell).enumerate().filter(|it| it.0 != k).map(|it| it.1))
        };
        for (cell, k) in (0..mesh.cells.len()).flat_map(|cell| (0..N).map(move |k| (cell, k))) {
            match mesh.neighbors[cell][k] {
                NO_CELL => assert!(is_periodic.contains(&false)),
                other => assert!((0..N).any(|j| face(other as usize, j) == face(cell, k))),
            }
        }
        if !is_exact {
            continue;
        }
        let diagram = periodic.voronoi(Control::new()).unwrap();
        let total: f64 = diagram.cells().map(|cell| cell.measure()).sum();
        assert!((total / (0..D).map(|k| vectors[k][k]).product::<f64>() - 1.0).abs() < 1e-12);
        let used = BTreeSet::from_iter(found.iter().flatten().map(|it| it.0));
        assert!(found.is_empty() || used.len() + periodic.hidden().len() == count);
        for (point, cell) in (0..).zip(diagram.cells()) {
            for it in cell.contacts().filter(|it| it.measure > 1e-9) {
                let mut back = diagram.cell(it.point).contacts();
                let back =
                    back.find(|back| (back.point, back.offset) == (point, it.offset.map(|k| -k)));
                assert!((back.unwrap().measure - it.measure).abs() < 1e-9);
            }
        }
    }
}

fn check<const D: usize, const N: usize>(seeds: u64, many: usize) {
    for seed in 0..seeds {
        let mut random = Random::new(seed);
        let sides = [(); D].map(|()| 49 + 2 * random.below(7));
        let tilt = |row: usize, axis: usize| f64::from(axis < row && seed % 2 == 1) * 17.0;
        let vectors = from_fn(|row| {
            from_fn(|axis| if row == axis { sides[row] as f64 } else { tilt(row, axis) })
        });
        let is_periodic = from_fn(|_| seed % 3 > 0 || random.below(2) == 0);
        // Coarse places tie, and a cluster leaves a void.
        let (count, step, span) =
            [(1, 1, 48), (2, 8, 6), (5, 8, 6), (many, 1, 48), (many, 1, 20), (many, 4, 12)]
                [random.below(6)];
        let places = (0..count).map(|_| [(); D].map(|()| step * random.below(span)));
        let points =
            Vec::from_iter(BTreeSet::from_iter(places).into_iter().map(|at| at.map(|x| x as f64)));
        let weights = Vec::from_iter(points.iter().map(|_| random.below(40) as f64));
        agrees::<D, N>(&points, (seed % 5 < 2).then_some(&weights), (vectors, is_periodic));
    }
}

#[test]
fn in_the_plane() {
    check::<2, 3>(90, 300);
}

#[test]
fn in_space() {
    check::<3, 4>(30, 100);
}

#[test]
fn a_rounded_crystal_has_twelve_large_faces_around_each_atom() {
    let basis = [[0.0, 0.0, 0.0], [0.5, 0.5, 0.0], [0.5, 0.0, 0.5], [0.0, 0.5, 0.5]];
    let atom = |n: usize| {
        from_fn(|k| 3.615 * ((n / 4 / 4_usize.pow(k as u32) % 4) as f64 + basis[n % 4][k]))
    };
    let (atoms, lattice) =
        (Vec::from_iter((0..256).map(atom)), Lattice::of_box([0.0; 3], [14.46; 3]));
    let crystal = Builder::new().periodic::<3, 4>(&atoms, &lattice).unwrap();
    let diagram = crystal.voronoi(Control::new()).unwrap();
    for (cell, atom) in diagram.cells().zip(&atoms) {
        let large =
            Vec::from_iter(cell.contacts().map(|it| it.measure).filter(|&area| area > 1e-6));
        let rhombus = 3.615 * 3.615 / 32_f64.sqrt();
        assert!(large.len() == 12 && large.iter().all(|area| (area - rhombus).abs() < 1e-12));
        assert!((0..3).all(|k| (cell.centroid().unwrap()[k] - atom[k]).abs() < 1e-12));
    }
}

/// Enough points that the margins are narrow, against the middle of 27 copies. They are on a grid of
/// doubles, and a lift near 2^53 makes the copies miss it.
#[test]
fn many_points_have_the_cells_of_a_plain_diagram_wherever_the_box_is() {
    let mut random = Random::new(2);
    let places = (0..3000).map(|_| [(); 3].map(|()| random.below(1 << 20) as f64));
    let points = Vec::from_iter(places.filter(|at| at.iter().any(|&x| x > 3e5)));
    let side = f64::from((1 << 20) + 1);
    let shifts = (0..27).map(|k| [k % 3, k / 3 % 3, k / 9].map(|it| [0.0, 1.0, -1.0][it] * side));
    let copies = shifts.flat_map(|by| points.iter().map(move |at| from_fn(|k| at[k] + by[k])));
    let plain = delone::tetrahedralize(Vec::from_iter(copies)).unwrap().voronoi().unwrap();
    for lift in [0.0, -side / 2.0, 2_f64.powi(53) - side - 1.0] {
        let lifted = Vec::from_iter(points.iter().map(|at| at.map(|x| x + lift)));
        let lattice = Lattice::of_box([lift; 3], [lift + side; 3]);
        let periodic = Builder::new().periodic::<3, 4>(&lifted, &lattice).unwrap();
        let mesh = periodic.mesh(Control::new()).unwrap();
        assert!(mesh.offsets.iter().all(|all| all.contains(&[0; 3])));
        let edges = mesh.cells.iter().flat_map(|cell| cell.map(|a| cell.map(|b| [a, b])));
        let edges = BTreeSet::from_iter(edges.flatten().filter(|[a, b]| a != b));
        let diagram = periodic.voronoi(Control::new()).unwrap();
        for (point, (cell, expected)) in (0..).zip(diagram.cells().zip(plain.cells())) {
            let others =
                BTreeSet::from_iter(expected.neighbors().map(|it| it % points.len() as u32));
            assert!(edges.range([point, 0]..[point + 1, 0]).map(|it| it[1]).eq(others));
            let blur = if lift > side { 1e-3 } else { 1e-12 };
            assert!((cell.measure() / expected.measure() - 1.0).abs() < blur);
        }
    }
}

#[test]
fn copies_are_duplicates_and_cells_lie_around_the_points_as_given() {
    let lattice = Lattice::of_box([-0.1, 0.0], [0.7, 1.0]);
    let points = [[0.7, 0.25], [0.3, 7.75], [-0.1, -1.75]];
    let periodic = Builder::new().periodic::<2, 3>(&points, &lattice).unwrap();
    assert_eq!(periodic.duplicates(), [[2, 0]]);
    let diagram = periodic.voronoi(Control::new()).unwrap();
    let [x, y] = diagram.cell(1).centroid().unwrap();
    assert!((x - 0.3).abs() < 1e-12 && (y - 7.75).abs() < 1e-12 && diagram.cell(2).is_empty());
    let error = |points: &[[f64; 2]], lattice| {
        Builder::new().periodic::<2, 3>(points, &lattice).unwrap_err()
    };
    assert_eq!(error(&[[0.0, 1e30]], lattice), Error::FarFromBox { point: 0 });
    assert_eq!(error(&points, Lattice::new([0.0; 2], [[1.0, 2.0], [2.0, 4.0]])), Error::Lattice);
}

#[test]
fn any_scale_and_shear_serve() {
    for scale in [2_f64.powi(-1000), 1.0, 2_f64.powi(990)] {
        let vectors = [[1.0, 0.0], [1000.3, 0.9]].map(|it| it.map(|x| x * scale));
        let points = [[0.1, 0.2], [0.6, 0.3], [0.4, 0.8]].map(|it| it.map(|x| x * scale));
        let periodic = Builder::new().periodic::<2, 3>(&points, &Lattice::new([0.0; 2], vectors));
        assert_eq!(periodic.unwrap().mesh(Control::new()).unwrap().cells.len(), 6);
    }
}

#[test]
fn lloyd_evens_out_the_cells() {
    let mut random = Random::new(1);
    let mut points: Vec<[f64; 2]> = (0..100).map(|_| random.in_unit_box()).collect();
    let mut largest = Vec::new();
    for _ in 0..40 {
        let periodic =
            Builder::new().periodic::<2, 3>(&points, &Lattice::of_box([0.0; 2], [1.0; 2]));
        let diagram = periodic.unwrap().voronoi(Control::new()).unwrap();
        largest.push(diagram.cells().map(|cell| cell.measure()).fold(0.0, f64::max));
        diagram.relax(&mut points);
    }
    assert!(largest[0] > 0.02 && largest[39] < 0.013, "{largest:?}");
    assert!(points.as_flattened().iter().all(|x| (0.0..=1.0).contains(x)));
}
