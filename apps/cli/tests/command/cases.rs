//! Small inputs, each with the cause of a bug in some other triangulator. The counts are CGAL's.

use std::collections::BTreeSet;

use crate::harness::{Folder, counts, repository};

/// A folder with the case under its own name, and the command line that meshes it.
pub fn case(name: &str) -> (Folder, String) {
    let home = if name.starts_with("text") {
        "apps/cli/tests/command"
    } else {
        "crates/delaunay/tests/main"
    };
    let path = repository().join(format!("{home}/inputs/{name}.txt"));
    let command = if name.starts_with("3d") { "tetrahedralize" } else { "triangulate" };
    (
        Folder::with(&format!("{name}.txt"), std::fs::read(path).unwrap()),
        format!("{command} {name}.txt"),
    )
}

/// Points, vertices, cells and boundary faces.
const MESHES: [(&str, [u64; 4]); 21] = [
    ("2d_utm_mm", [1000, 1000, 1978, 20]),
    ("25d_utm_lidar", [2000, 2000, 3975, 23]),
    ("2d_near_collinear_hull", [13, 13, 19, 5]),
    ("2d_ulp_twins", [100, 100, 188, 10]),
    ("2d_scale_1e-16", [40, 40, 69, 9]),
    ("2d_signed_zero", [10, 5, 4, 4]),
    ("25d_duplicate_xy", [80, 60, 104, 14]),
    ("2d_ring_exact", [108, 108, 106, 108]),
    ("2d_ring_rounded", [360, 360, 358, 360]),
    ("2d_rotated_grid", [900, 900, 1785, 13]),
    ("2d_grid_order_a", [144, 144, 242, 44]),
    ("2d_grid_order_b", [144, 144, 242, 44]),
    ("2d_huge_exponent", [60, 60, 107, 11]),
    ("2d_tiny_exponent", [60, 60, 107, 11]),
    ("3d_rotated_lattice", [216, 216, 1230, 88]),
    ("3d_cube_centre", [9, 9, 12, 12]),
    ("3d_utm_scan", [1500, 1500, 9264, 500]),
    ("3d_sphere_rounded", [300, 300, 835, 596]),
    ("3d_thin_tet", [4, 4, 1, 4]),
    ("3d_huge_exponent", [50, 50, 233, 32]),
    ("3d_skew_lines", [120, 120, 3481, 236]),
];

#[test]
fn hard_inputs_give_their_counts_and_keep_their_bits() {
    for (name, expected) in MESHES {
        let (folder, line) = case(name);
        let report = folder.report(&format!("{line} --verify -o mesh.ele"));
        assert_eq!(
            counts(&report, ["points", "vertices", "cells", "boundary_faces"]),
            expected,
            "{name}"
        );
        assert_eq!(report["duplicates"], expected[0] - expected[1], "{name}");
        folder.run("verify mesh.ele").succeeds();

        let input = folder.text(&format!("{name}.txt"));
        let read = input.split_whitespace().map(|word| word.parse::<f64>().unwrap());
        let written = folder.rows::<f64>("mesh.node").concat();
        assert!(read.map(f64::to_bits).eq(written.into_iter().map(f64::to_bits)), "{name}");
    }
}

#[test]
fn a_lattice_is_filled_whichever_way_its_ties_fall() {
    let (folder, line) = case("3d_lattice");
    let report = folder.report(&format!("{line} --verify"));
    assert_eq!(counts(&report, ["vertices", "boundary_faces", "slivers"]), [216, 300, 0]);
    assert!((report["volume"].as_f64().unwrap() - 12.5_f64.powi(3)).abs() < 1e-9);
}

#[test]
fn the_order_of_the_points_does_not_matter() {
    let [a, b] = ["2d_grid_order_a", "2d_grid_order_b"].map(|name| {
        let (folder, line) = case(name);
        folder.run(&format!("{line} -o mesh.ele")).succeeds();
        let points = folder.rows::<String>("mesh.node");
        let corners = |cell: &Vec<usize>| cell.iter().map(|v| points[v - 1].clone()).collect();
        folder.rows("mesh.ele").iter().map(corners).collect::<BTreeSet<BTreeSet<_>>>()
    });
    assert_eq!(a, b);
}

#[test]
fn the_summary_is_sane_at_extreme_exponents() {
    let [huge, tiny] = ["2d_huge_exponent", "2d_tiny_exponent"].map(|name| {
        let (folder, line) = case(name);
        let outcome = folder.run(&format!("{line} --report run.json")).succeeds();
        let report: serde_json::Value = serde_json::from_str(&folder.text("run.json")).unwrap();
        assert!(report["area"].is_null());
        (outcome.stdout, report["smallest_angle"].as_f64().unwrap())
    });
    assert!(huge.0.contains("e361\n") && tiny.0.contains("e-361\n"), "{}{}", huge.0, tiny.0);
    assert!(huge.1 > 0.0 && huge.1 == tiny.1);
}

#[test]
fn refusals_name_their_cause_and_write_nothing() {
    for (name, words) in [
        ("2d_all_collinear", "on one line in x and y (dimension 1)"),
        ("3d_all_coplanar", "in one plane (dimension 2)"),
        ("2d_nan", "2d_nan.txt: line 3"),
        ("text_empty", "no points"),
    ] {
        let (folder, line) = case(name);
        folder.run(&format!("{line} -o mesh.obj --report run.json")).fails(1, words);
        assert_eq!(folder.names().len(), 1);
    }
}

#[test]
fn untidy_tables_give_their_five_points() {
    for (name, columns) in [
        ("text_comma", 3),
        ("text_count_header_extra_columns", 7),
        ("text_semicolon_header", 3),
        ("text_decimal_comma", 3),
    ] {
        let (folder, line) = case(name);
        assert_eq!(folder.report(&format!("{line} -o mesh.node"))["points"], 5, "{name}");
        assert_eq!(folder.rows::<f64>("mesh.node")[0].len(), columns, "{name}");
    }
}

#[test]
fn trimming_leaves_the_true_outline_of_a_rounded_grid() {
    let keys = ["cells", "boundary_faces", "slivers"];
    let (folder, line) = case("2d_rotated_grid");
    assert_eq!(folder.report(&line)["slivers"], 103);
    let trimmed = folder.report(&format!("{line} --trim-slivers -o mesh.ele -o mesh.neigh"));
    assert_eq!(counts(&trimmed, keys), [2 * 29 * 29, 4 * 29, 0]);
    assert!((trimmed["smallest_angle"].as_f64().unwrap() - 45.0).abs() < 1e-6);
    let (cells, neighbors) = (folder.rows::<i64>("mesh.ele"), folder.rows::<i64>("mesh.neigh"));
    for (cell, around) in cells.iter().zip(&neighbors) {
        for (vertex, &neighbor) in cell.iter().zip(around).filter(|(_, n)| **n != -1) {
            assert!(cell.iter().all(|v| cells[neighbor as usize - 1].contains(v) == (v != vertex)));
        }
    }

    let (folder, line) = case("3d_rotated_lattice");
    assert_eq!(folder.report(&line)["slivers"], 495);
    let trimmed = folder.report(&format!("{line} --trim-slivers"));
    assert_eq!(trimmed["boundary_faces"], 6 * 2 * 25);

    let (folder, line) = case("3d_thin_tet");
    assert_eq!(counts(&folder.report(&format!("{line} --trim-slivers")), keys), [1, 4, 1]);
}
