//! Inputs that break other triangulators. The expected counts are CGAL's.

use delone::predicates::KernelKind;
use delone::{Builder, Error, Triangulation};

use crate::{Build, shapes, sorted};

fn read<const D: usize>(name: &str) -> Vec<[f64; D]> {
    let path = format!("{}/tests/main/inputs/{name}.txt", env!("CARGO_MANIFEST_DIR"));
    let point = |line: &str| {
        let mut fields = line.split_whitespace();
        std::array::from_fn(|_| fields.next().unwrap().parse().unwrap())
    };
    std::fs::read_to_string(path).unwrap().lines().map(point).collect()
}

/// The verified mesh, on which every exact kernel agrees.
fn mesh<const D: usize, const N: usize>(name: &str) -> Triangulation<D, N>
where
    Builder<'static>: Build<D, N>,
{
    let points = read(name);
    let mesh = Builder::new().build(&points).unwrap();
    assert_eq!(mesh.verify(), Ok(()), "{name}");
    for kind in KernelKind::ALL.iter().copied().filter(|&kind| kind != KernelKind::Naive) {
        let other = Builder::new().kernel(kind).build(&points).unwrap();
        assert_eq!(other.cells(), mesh.cells(), "{name} with {kind}");
    }
    mesh
}

fn counts<const D: usize, const N: usize>(mesh: Triangulation<D, N>) -> [usize; 4] {
    [mesh.vertex_count(), mesh.cells().len(), mesh.hull().len(), mesh.duplicates().len()]
}

#[test]
fn planar_counts() {
    for (name, expected) in [
        ("2d_utm_mm", [1000, 1978, 20, 0]),
        ("25d_utm_lidar", [2000, 3975, 23, 0]),
        ("2d_near_collinear_hull", [13, 19, 5, 0]),
        ("2d_all_collinear", [25, 0, 0, 0]),
        ("2d_ulp_twins", [100, 188, 10, 0]),
        ("2d_scale_1e-16", [40, 69, 9, 0]),
        ("2d_signed_zero", [5, 4, 4, 5]),
        ("25d_duplicate_xy", [60, 104, 14, 20]),
        ("2d_ring_exact", [108, 106, 108, 0]),
        ("2d_ring_rounded", [360, 358, 360, 0]),
        ("2d_rotated_grid", [900, 1785, 13, 0]),
        ("2d_grid_order_a", [144, 242, 44, 0]),
        ("2d_grid_order_b", [144, 242, 44, 0]),
        ("2d_huge_exponent", [60, 107, 11, 0]),
        ("2d_tiny_exponent", [60, 107, 11, 0]),
    ] {
        assert_eq!(counts(mesh::<2, 3>(name)), expected, "{name}");
    }
}

#[test]
fn spatial_counts() {
    for (name, expected) in [
        ("3d_lattice", [216, 750, 300, 0]),
        ("3d_rotated_lattice", [216, 1230, 88, 0]),
        ("3d_cube_centre", [9, 12, 12, 0]),
        ("3d_all_coplanar", [30, 0, 0, 0]),
        ("3d_utm_scan", [1500, 9264, 500, 0]),
        ("3d_sphere_rounded", [300, 835, 596, 0]),
        ("3d_thin_tet", [4, 1, 4, 0]),
        ("3d_huge_exponent", [50, 233, 32, 0]),
        ("3d_skew_lines", [120, 3481, 236, 0]),
    ] {
        assert_eq!(counts(mesh::<3, 4>(name)), expected, "{name}");
    }
}

#[test]
fn flat_inputs_have_a_dimension() {
    assert_eq!(mesh::<2, 3>("2d_all_collinear").dimension(), Some(1));
    assert_eq!(mesh::<3, 4>("3d_all_coplanar").dimension(), Some(2));
}

#[test]
fn order_and_scale_do_not_matter() {
    assert_eq!(shapes(&mesh::<2, 3>("2d_grid_order_a")), shapes(&mesh::<2, 3>("2d_grid_order_b")));
    let cells = |name| sorted(mesh::<2, 3>(name).cells(), |point| point);
    assert_eq!(cells("2d_huge_exponent"), cells("2d_tiny_exponent"));
}

#[test]
fn nan_names_its_point() {
    assert_eq!(delone::triangulate(read("2d_nan")).unwrap_err(), Error::NonFinite { point: 2 });
}
