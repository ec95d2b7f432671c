//! Every job gives the same on a thread that flushes subnormal numbers.

use delone_control::float_mode::flushing;
use delone_meshing::space::{self, Surface};
use delone_meshing::{Builder, Constraints, Mesh, snap, verify};

fn tiny<const D: usize>(units: [u64; D]) -> [f64; D] {
    units.map(|units| f64::from_bits(units << 30))
}

#[track_caller]
fn assert_same<T: std::fmt::Debug>(job: impl Fn() -> T) {
    assert_eq!(format!("{:?}", flushing(&job)), format!("{:?}", job()));
}

#[test]
fn constrained_meshes() {
    let points = [[0, 0], [90, 0], [90, 80], [40, 20], [0, 80], [20, 10]].map(tiny);
    let mut outline = Constraints::new();
    outline.add_polygon([[0, 1, 2, 3, 4]], 0);
    let build = |builder: Builder| builder.triangulate(&points, &outline).unwrap();
    let (mesh, queries) = (build(Builder::new()), [[30, 5], [40, 70]].map(tiny));
    assert_same(|| build(Builder::new().min_angle(25.0)).points().to_vec());
    assert_same(|| Builder::new().min_angle(25.0).refine(&mut mesh.clone()));
    assert_same(|| {
        (mesh.verify(&outline), verify(&points, mesh.cells(), &outline), mesh.min_angle())
    });
    assert_same(|| {
        let mesh = build(Builder::new());
        (mesh.locate(queries[0]), mesh.find_cell(queries[1]), mesh.find_cells(&queries))
    });
    assert_same(|| mesh.interpolate_linear(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0], &queries, 0.0));
    assert_same(|| {
        let mut mesh = mesh.clone();
        let results =
            (mesh.insert(queries[0]), mesh.add_segment([1, 5], 1), mesh.remove_segment(5));
        (results, mesh.remove(5), mesh.cells().to_vec())
    });
    assert_same(|| Mesh::from_bytes(&mesh.to_bytes()).map(|mesh| mesh.cells().len()));
    assert_same(|| Mesh::from_cells(points.to_vec(), 6, mesh.cells(), &outline).is_ok());
    assert_same(|| {
        let mut points = points;
        (snap(&mut points, &outline, tiny([25])[0]).is_ok(), points)
    });
}

#[test]
fn solids() {
    let corners = [[0, 0, 0], [9, 0, 0], [0, 8, 0], [0, 0, 7]].map(tiny);
    let mut surface = Surface::new();
    for face in [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]] {
        surface.add_face(face, 0);
    }
    let builder = space::Builder::new();
    assert_same(|| {
        let mesh = builder.tetrahedralize(&corners, &surface).unwrap();
        let verdict = builder.verify(mesh.points(), mesh.cells(), &corners, &surface, 0.0);
        (mesh.cells().to_vec(), mesh.dihedral_angles(), verdict)
    });
}
