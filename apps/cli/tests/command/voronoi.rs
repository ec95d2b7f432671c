//! `delone voronoi`.

use serde_json::{Value, json};

use crate::harness::{Folder, counts};

/// The area of a GeoJSON ring, positive if it runs counter-clockwise.
pub fn ring_area(ring: &Value) -> f64 {
    let at = |k: usize| [0, 1].map(|i| ring[k][i].as_f64().unwrap() - ring[0][i].as_f64().unwrap());
    (1..ring.as_array().unwrap().len())
        .map(|k| (at(k - 1)[0] * at(k)[1] - at(k)[0] * at(k - 1)[1]) / 2.0)
        .sum()
}

#[test]
fn each_distinct_point_has_a_feature_with_its_values() {
    let folder =
        Folder::with("in.csv", "x,y,z,area\n1,1,0,7\n3,1,0,8\n1,1,0,0\n3,3,0,9\n1,3,0,6\n");
    let report = folder.report("voronoi in.csv --clip -2,0,4,4 --crs 2154 -o cells.geojson");
    assert_eq!(counts(&report, ["cells", "duplicates", "voronoi_vertices"]), [4, 1, 9]);
    assert_eq!(report["area"], 24.0);
    assert!(folder.text("cells.geojson").contains("EPSG:2154"));
    let features = folder.features("cells.geojson");
    let all = |key: &str| Value::from_iter(features.iter().map(|f| f["properties"][key].clone()));
    assert_eq!((all("index"), all("area")), (json!([0, 1, 3, 4]), json!([8, 4, 4, 8])));
    assert_eq!(all("area_2"), json!([7, 8, 9, 6]));
    assert!([json!([1, 4]), json!([4, 1])].contains(&all("neighbors")[0]));
}

#[test]
fn areas_are_those_of_the_polygons_and_fill_the_box_far_from_the_origin() {
    let folder = Folder::with_samples();
    folder
        .run("voronoi data/terrain.csv --clip 512000,5265000,513000,5266100 -o c.json")
        .succeeds();
    let mut total = 0.0;
    for feature in folder.features("c.json") {
        let area = feature["properties"]["area"].as_f64().unwrap();
        assert!((ring_area(&feature["geometry"]["coordinates"][0]) - area).abs() < 1e-6);
        total += area;
    }
    assert!((total - 1.1e6).abs() < 1e-4);
}

#[test]
fn weights_move_the_walls_and_points_on_a_line_have_cells() {
    let folder = Folder::with("in.txt", "1 0 0 4\n3 0 0 0\n1.5 0 0 -9\n");
    let line = "voronoi in.txt --dim 3 --weights 4 --clip 0,-1,-1,4,1,1 -o c.obj -o c.vtu -o c.svg -o c.png";
    assert_eq!(counts(&folder.report(line), ["cells", "points"]), [2, 3]);
    let obj = folder.text("c.obj");
    let comments: Vec<_> = obj.lines().filter(|line| line.starts_with('#')).collect();
    assert_eq!(comments, ["# volume 12 neighbors 1", "# volume 4 neighbors 0"]);
    assert_eq!(obj.matches("\nf ").count(), 12);
}

#[test]
fn a_picture_has_a_polygon_for_each_cell() {
    let folder = Folder::with_samples();
    folder.run("voronoi data/points.txt -o cells.svg").succeeds();
    assert_eq!(folder.text("cells.svg").matches("<polygon").count(), 1000);
}

#[test]
fn wrong_usage() {
    let folder = Folder::with("in.txt", "0 0 0\n");
    for (options, words) in [
        ("--dim 4", "--dim"),
        ("--clip 0,1,0,1", "lowest corner"),
        ("--clip 0,0,1", "XMIN"),
        ("--dim 3 --clip 0,0,1,1", "6 numbers"),
        ("--dim 3 -o a.geojson", ".vtu"),
        ("-o a.ply", ".geojson"),
    ] {
        folder.run(&format!("voronoi in.txt {options}")).fails(2, words);
    }
}

#[test]
fn an_area_beyond_the_doubles_is_told() {
    for (side, area) in [("1e200", "1.44e400"), ("1e-200", "1.44e-400")] {
        let folder = Folder::with("in.txt", format!("0 0\n{side} 0\n0 {side}\n{side} {side}\n"));
        let summary = folder.run("voronoi in.txt").succeeds().stdout;
        assert!(summary.contains(area), "{summary}");
    }
}
