//! `--max-edge`, `--alpha` and weights.

use std::collections::BTreeSet;

use serde_json::json;

use crate::harness::{Folder, counts};

/// A 3-4-5 triangle, and a far point beyond its long side.
const KITE: &str = "0 0\n3 0\n0 4\n30 30\n";

#[test]
fn a_limit_holds_to_the_last_bit_and_names_a_value_that_leaves_something() {
    let folder = Folder::with("in.txt", KITE);
    for limit in ["--max-edge 5", "--alpha 2.5"] {
        let report = folder.report(&format!("triangulate in.txt {limit}"));
        assert_eq!(counts(&report, ["cells", "dropped", "vertices_without_cell"]), [1, 1, 1]);
    }
    folder.run("triangulate in.txt --max-edge 4.999999999999999").fails(1, "--max-edge 5 keeps");
    folder.run("triangulate in.txt --alpha 2.4999999999999996").fails(1, "--alpha 2.5 keeps");
    folder.run("triangulate in.txt --alpha -1").fails(2, "or `auto`");
}

#[test]
fn the_printed_alpha_is_the_smallest_that_keeps_the_shape() {
    let folder = Folder::with_samples();
    let summary = folder.run("triangulate data/points.txt --alpha auto").succeeds().stdout;
    let alpha: f64 =
        summary.lines().find_map(|l| l.strip_prefix("alpha")).unwrap().trim().parse().unwrap();
    let cells = |alpha: String| {
        counts(&folder.report(&format!("triangulate data/points.txt --alpha {alpha}")), ["cells"])
    };
    assert_eq!(cells("auto".into()), cells(alpha.to_string()));
    assert!(cells(alpha.next_down().to_string()) < cells("auto".into()));
}

#[test]
fn a_scanned_ring_becomes_a_closed_outward_surface_with_one_handle() {
    let folder = Folder::with_samples();
    folder.run("tetrahedralize data/scan.xyz --alpha 12 --boundary -o ring.ele").succeeds();
    let (points, faces) = (folder.rows::<f64>("ring.node"), folder.rows::<usize>("ring.ele"));
    let edges: BTreeSet<_> =
        faces.iter().flat_map(|f| [(f[0], f[1]), (f[1], f[2]), (f[2], f[0])]).collect();
    assert_eq!(edges.len(), 3 * faces.len());
    assert!(edges.iter().all(|&(a, b)| edges.contains(&(b, a))));
    let vertices: BTreeSet<_> = faces.iter().flatten().collect();
    assert_eq!(vertices.len() + faces.len(), edges.len() / 2);
    let cone = |face: &Vec<usize>| {
        let [a, b, c] = [0, 1, 2].map(|k| &points[face[k] - 1]);
        let term =
            |k: usize| a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]);
        (0..3).map(term).sum::<f64>() / 6.0
    };
    let by_pappus = 2.0 * std::f64::consts::PI.powi(2) * 42.0 * 100.0;
    assert!((faces.iter().map(cone).sum::<f64>() / by_pappus - 1.0).abs() < 0.03);
}

#[test]
fn hidden_points_are_listed_and_pass_only_a_weighted_check() {
    let folder = Folder::with("in.txt", "0 0 9\n4 0 9\n1 1 0\n0 4 9\n");
    let report = folder.report("triangulate in.txt --weights 3 -o mesh.ele");
    assert_eq!(report["hidden_points"], json!([2]));
    folder.run("verify mesh.ele --weights weight").succeeds();
    folder.run("verify mesh.ele").fails(1, "point 2 is left out");
    // The balls of the corners share a point, so even a radius of 0 keeps their triangle.
    assert_eq!(folder.report("triangulate in.txt --weights 3 --alpha 0")["cells"], 1);
}
