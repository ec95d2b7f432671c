//! Segments, domains and refinement.

use std::collections::BTreeSet;

use serde_json::json;

use crate::harness::{Folder, counts};
use crate::voronoi::ring_area;

const FRAME: &str = "8 2 1 0\n0 0 0 0\n1 9 0 9\n2 9 9 9\n3 0 9 0\n4 3 3 3\n5 6 3 6\n6 6 6 6\n7 3 6 3\n\
    8 1\n0 0 1 5\n1 1 2 0\n2 2 3 0\n3 3 0 0\n4 4 5 7\n5 5 6 7\n6 6 7 7\n7 7 4 7\n1\n0 4 4\n1\n0 1 1 12 -1\n";

fn area(folder: &Folder, line: &str) -> f64 {
    (1e9 * folder.report(line)["area"].as_f64().unwrap()).round() / 1e9
}

#[test]
fn a_poly_file_bounds_the_domain_unless_told_otherwise() {
    let folder = Folder::with("frame.poly", FRAME);
    assert_eq!(area(&folder, "triangulate frame.poly --verify"), 72.0);
    assert_eq!(area(&folder, "triangulate frame.poly --verify --convex-hull"), 81.0);
    assert_eq!(area(&folder, "triangulate frame.poly --verify --convex-hull --keep-holes"), 72.0);
    folder.write("in.txt", "1 1\n8 2\n4 8\n");
    assert_eq!(area(&folder, "triangulate in.txt --verify --constraints frame.poly"), 81.0);
    folder.run("triangulate in.txt --constraints frame.poly -o frame.poly").fails(1, "is an input");
    folder.write("open.poly", "3 2 0 0\n1 0 0\n2 1 0\n3 0 1\n1 0\n1 1 2\n0\n");
    folder.run("triangulate open.poly").fails(1, "--convex-hull");
}

#[test]
fn refinement_meets_its_bounds_and_carries_values_markers_and_regions() {
    let folder = Folder::with("frame.poly", FRAME);
    let line =
        "triangulate frame.poly --min-angle 30 --max-area 0.5 --verify -o m.ele -o m.edge -o m.ply";
    let report = folder.report(line);
    assert!(report["smallest_angle"].as_f64().unwrap() >= 30.0);
    let (points, cells) = (folder.rows::<f64>("m.node"), folder.rows::<usize>("m.ele"));
    assert!(folder.text("m.node").starts_with(&format!("{} 2 1 1\n", points.len())));
    assert_eq!(counts(&report, ["added"]), [points.len() as u64 - 8]);
    assert!(points.iter().all(|point| (point[2] - point[0]).abs() < 1e-12));
    assert!(points.iter().all(|point| (point[1] == 0.0) == (point[3] == 5.0)));
    for cell in &cells {
        let ring = json!([0, 1, 2, 0].map(|k| &points[cell[k] - 1]));
        assert!(ring_area(&ring) <= 0.5 && cell[3] == 12);
    }
    // The column was read as integers, which its interpolated values are not.
    assert!(String::from_utf8_lossy(&folder.bytes("m.ply")).contains("double attribute1"));

    let edges = folder.rows::<usize>("m.edge");
    assert_eq!(edges.len(), points.len() + cells.len());
    let length = |marker: usize| {
        let ends =
            edges.iter().filter(|e| e[2] == marker).map(|e| [0, 1].map(|k| &points[e[k] - 1]));
        ends.map(|[a, b]| (a[0] - b[0]).hypot(a[1] - b[1])).sum::<f64>().round()
    };
    assert_eq!([5, 1, 7].map(length), [9.0, 27.0, 12.0]);
}

#[test]
fn a_written_poly_file_gives_the_same_domain_again() {
    let folder = Folder::with_samples();
    for input in [
        "data/plate.poly --min-angle 25",
        "data/lakes.geojson",
        "data/lakes.geojson --recentre",
        "data/lakes.geojson --boundary",
        "data/points.txt --max-edge 0.07",
        "data/survey.las --constraints data/roads.geojson --max-edge 50",
    ] {
        let first = folder.report(&format!("triangulate {input} -o out.poly"));
        let again = folder.report("triangulate out.poly --verify");
        assert_eq!(first["cells"], again["cells"], "{input}");
        let ratio = first["area"].as_f64().unwrap() / again["area"].as_f64().unwrap();
        assert!((ratio - 1.0).abs() < 1e-12, "{input}");
    }
}

#[test]
fn each_feature_is_covered_by_the_triangles_with_its_number() {
    let folder = Folder::with_samples();
    folder.run("triangulate data/lakes.geojson --min-angle 28 -o mesh.geojson").succeeds();
    let triangles = folder.features("mesh.geojson");
    let covered = |number: usize| {
        let own = triangles.iter().filter(|triangle| triangle["properties"]["feature"] == number);
        own.map(|triangle| ring_area(&triangle["geometry"]["coordinates"][0])).sum::<f64>()
    };
    let lakes = folder.features("data/lakes.geojson");
    let [large, ponds] = [0, 1].map(|number| &lakes[number]["geometry"]["coordinates"]);
    assert!((covered(0) - ring_area(&large[0]) + ring_area(&large[1])).abs() < 1e-4);
    assert!((covered(1) - ring_area(&ponds[0][0]) - ring_area(&ponds[1][0])).abs() < 1e-4);
}

#[test]
fn flat_breaklines_are_draped_and_their_repairs_are_told() {
    let folder = Folder::with("in.csv", "x,y,z,class\n0,0,0,2\n8,0,8,6\n8,8,24,6\n0,8,16,2\n");
    let lines = [[[1, 1], [5, 5]], [[1, 5], [5, 1]], [[5, 5], [1, 1]], [[7, 2], [7, 2]]];
    let features = lines.map(
        |line| json!({"type": "Feature", "geometry": {"type": "LineString", "coordinates": line}}),
    );
    folder.write(
        "lines.json",
        json!({"type": "FeatureCollection", "features": features}).to_string(),
    );
    let line =
        "triangulate in.csv --constraints lines.json --verify -o m.node -o m.json --segments";
    let repairs = counts(&folder.report(line)["repairs"], ["crossings", "overlaps", "zero_length"]);
    assert_eq!(repairs, [1, 2, 1]);
    assert!(folder.run(line).stdout.contains("1 crossing split"));
    let points = folder.rows::<f64>("m.node");
    assert_eq!(points[12][..4], [3.0, 3.0, 9.0, 2.0]);
    assert_eq!(points[13][..3], [4.0, 4.0, 12.0], "where a line crosses the ground's diagonal");
    let class = |x| if x < 4.0 { 2.0 } else { 6.0 };
    assert!(points[..13].iter().all(|p| p[2] == p[0] + 2.0 * p[1] && p[3] == class(p[0])));
    let features = folder.features("m.json");
    let markers = features.iter().filter(|f| f["geometry"]["type"] == "LineString");
    let markers: BTreeSet<_> =
        markers.map(|f| f["properties"]["marker"].as_i64().unwrap()).collect();
    assert_eq!(markers, [1, 2, 3].into());
}

#[test]
fn segments_follow_the_chosen_duplicate() {
    let folder = Folder::with("in.txt", "0 0 1\n4 0 1\n4 4 1\n0 4 1\n");
    folder.write("line.json", r#"{"type":"LineString","coordinates":[[0,0,9],[4,4,9]]}"#);
    let line = "triangulate in.txt --constraints line.json --duplicates highest";
    folder.run(&format!("{line} -o m.edge")).succeeds();
    assert!(folder.rows::<u32>("m.edge").contains(&vec![5, 6, 2]));
    folder.run(&format!("{line} --max-area 2 -o m.node")).succeeds();
    let points = folder.rows::<f64>("m.node");
    assert!(points[4..].iter().filter(|p| p[0] == p[1]).all(|p| p[2] == 9.0));
}

#[test]
fn sharp_corners_are_reported_and_hopeless_bounds_refused() {
    let folder =
        Folder::with("wedge.json", r#"{"type":"Polygon","coordinates":[[[9,0],[0,0],[9,1]]]}"#);
    assert_eq!(folder.report("triangulate wedge.json --min-angle 30")["sharp_corners"], json!([1]));
    assert!(folder.run("triangulate wedge.json --min-angle 30").stdout.contains("sharp corners"));
    folder.run("triangulate wedge.json --min-angle 45").fails(1, "cannot be had");
    let line = "triangulate wedge.json --max-area 1e-4 --max-added-points 99 -o m.obj";
    folder.run(line).fails(1, "--max-added-points");
    folder.run("triangulate wedge.json --max-area 0").fails(2, "positive");
    folder.write("in.txt", "0 0\n1 0\n0 1\n");
    folder.run("triangulate wedge.json --constraints in.txt").fails(1, "only points");
    folder.write("far.json", r#"{"type":"LineString","coordinates":[[50,50],[60,50]]}"#);
    assert!(
        folder.run("triangulate in.txt --constraints far.json").stderr.contains("wholly apart")
    );
    assert!(!folder.names().contains("m.obj"));
}

#[test]
fn verify_finds_the_segments_beside_a_mesh_or_by_name() {
    let folder = Folder::with("frame.poly", FRAME);
    folder
        .run("triangulate frame.poly --max-area 1 -o frame.msh -o m.ele -o m.poly -o n.ply")
        .succeeds();
    for line in ["frame.msh", "m.ele", "n.ply --constraints frame.poly"] {
        assert!(folder.run(&format!("verify {line}")).succeeds().stdout.contains("constrained"));
    }
    folder.run("verify n.ply").fails(1, "--constraints");
    folder.run("verify m.ele --no-poly").fails(1, "convex hull");
    folder.run("triangulate frame.poly --convex-hull -o frame.obj").succeeds();
    folder.run("verify frame.obj").fails(1, "hole 0");
    folder.run("verify frame.obj --convex-hull").succeeds();

    folder.write("kite.txt", "0 0\n4 -1\n8 0\n4 1\n");
    folder.write("spine.json", r#"{"type":"LineString","coordinates":[[0,0],[8,0]]}"#);
    folder.run("triangulate kite.txt -o free.obj").succeeds();
    folder.run("triangulate kite.txt --constraints spine.json -o held.obj").succeeds();
    folder.run("verify held.obj --constraints spine.json").succeeds();
    folder.run("verify free.obj --constraints spine.json").fails(1, "not a chain of edges");
}
