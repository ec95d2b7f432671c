//! Many tiles as one input; sites, lakes, contours and light meshes.

use std::collections::BTreeSet;
use std::fmt::Write;

use serde_json::{Value, json};

use crate::harness::Folder;

fn polygons(features: &[(Value, Value)]) -> String {
    let feature = |(rings, properties): &(Value, Value)| json!({"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": rings}});
    json!({"type": "FeatureCollection", "features": Vec::from_iter(features.iter().map(feature))})
        .to_string()
}

fn square(low: f64, high: f64) -> Value {
    json!([[low, low], [high, low], [high, high], [low, high], [low, low]])
}

/// The plane z = x + 2y, on a grid from 1000 to 1010.
fn slope() -> Folder {
    let rows = (0..121)
        .map(|k| [k % 11, k / 11])
        .map(|[x, y]| format!("{} {} {}\n", 1000 + x, 1000 + y, x + 2 * y));
    Folder::with("in.xyz", String::from_iter(rows))
}

/// Each triangle by the text of its corners, which does not depend on their numbers.
fn triangles(folder: &Folder, name: &str) -> BTreeSet<BTreeSet<String>> {
    let corners = |it: &Value| {
        it["geometry"]["coordinates"][0].as_array().unwrap().iter().map(Value::to_string).collect()
    };
    folder.features(name).iter().map(corners).collect()
}

#[test]
fn tiles_give_what_their_one_file_gives() {
    let folder = Folder::with_samples();
    for (input, name) in [("data/survey.las", "one"), ("data/tiles", "many")] {
        folder.run(&format!("raster {input} --class 2 --cell 7 -o {name}.asc")).succeeds();
        folder.run(&format!("triangulate {input} --returns last -o {name}.geojson")).succeeds();
    }
    assert_eq!(folder.text("one.asc"), folder.text("many.asc"));
    assert_eq!(triangles(&folder, "one.geojson"), triangles(&folder, "many.geojson"));
    let report = folder.report("voronoi data/tiles/00.las data/tiles/10.las");
    assert_eq!(report["files"], json!({"read": 2, "passed_over": 0}));
}

/// Four by four grids of 200², of which the one that is `empty` has few heights.
fn grids(empty: [u32; 2]) -> Folder {
    let (folder, mut all) = (Folder::new(), String::new());
    std::fs::create_dir(folder.path().join("tiles")).unwrap();
    for tile @ [column, row] in (0..16).map(|k| [k / 4, k % 4]) {
        let [west, south] = [column, row].map(|it| 1000 + 200 * it);
        let mut text = format!(
            "ncols 200\nnrows 200\nxllcenter {west}\nyllcenter {south}\ncellsize 1\nnodata_value -1\n"
        );
        for (x, y) in
            (south..south + 200).rev().flat_map(|y| (west..west + 200).map(move |x| (x, y)))
        {
            let hash = u32::wrapping_mul(x * 7919 + y, 2_654_435_761) >> 12;
            let is_there = hash.is_multiple_of(if tile == empty { 3000 } else { 50 });
            match is_there {
                true => writeln!(text, "{}", hash % 97).and(writeln!(all, "{x} {y} {}", hash % 97)),
                false => writeln!(text, "-1"),
            }
            .unwrap();
        }
        folder.write(&format!("tiles/{column}{row}.asc"), text);
    }
    folder.write("all.xyz", all);
    folder
}

#[test]
fn far_tiles_are_passed_over_unless_a_gap_reaches_them() {
    for (empty, is_alone) in [([3, 3], true), ([1, 1], false)] {
        let folder = grids(empty);
        let job = "--clip 1280,1280,1320,1320 --cell 2 -o";
        let report = folder.report(&format!("raster tiles {job} some.asc"));
        folder.run(&format!("raster all.xyz {job} all.asc")).succeeds();
        assert_eq!(folder.text("some.asc"), folder.text("all.asc"));
        assert_eq!(report["files"]["read"] == 1, is_alone, "{report}");
        assert!(report["files"]["passed_over"].as_u64() > Some(0), "{report}");
    }
}

#[test]
fn files_in_different_systems_are_both_named() {
    let folder = Folder::with_samples();
    folder.run("raster data/tiles/00.las --crs 2154 --cell 50 -o french.tif").succeeds();
    for line in [
        "raster data/tiles/00.las french.tif --cell 9",
        "raster french.tif --clip data/site.geojson --cell 9",
    ] {
        let run = folder.run(line);
        assert!(
            run.stderr.contains("french.tif") && run.stderr.contains("data/"),
            "{}",
            run.stderr
        );
        run.fails(1, "nothing is reprojected");
    }
}

#[test]
fn a_site_has_the_area_of_its_polygons_in_every_job() {
    let folder = slope();
    folder.write(
        "site.json",
        polygons(&[(json!([square(1000.5, 1008.5), square(1002.25, 1003.25)]), json!({}))]),
    );
    folder.write("pit.json", polygons(&[(json!([square(1006.5, 1012.0)]), json!({}))]));
    let site = "in.xyz --clip site.json --erase pit.json";
    for job in ["triangulate", "voronoi"] {
        let area = folder.report(&format!("{job} {site}"))["area"].as_f64().unwrap();
        assert!((area - 59.0).abs() < 1e-9, "{job}: {area}");
    }
    assert_eq!(folder.report(&format!("raster {site} --cell 0.25"))["grid"]["filled"], 59 * 16);
    folder.run(&format!("triangulate {site} --drop-unused -o cut.obj")).succeeds();
    let text = folder.text("cut.obj");
    for line in text.lines().filter_map(|line| line.strip_prefix("v ")) {
        let row: Vec<f64> = line.split(' ').map(|word| word.parse().unwrap()).collect();
        assert!((row[2] - (row[0] + 2.0 * row[1] - 3000.0)).abs() < 1e-9, "{row:?}");
    }
    folder.run("contour in.xyz --interval 1 --clip 0,0,1,1").fails(1, "nothing is left");
    folder.run("triangulate in.xyz --clip in.xyz").fails(1, "has no polygon");
    folder.run("voronoi in.xyz --dim 3 --clip site.json").fails(2, "in the plane");
}

#[test]
fn a_lake_is_at_its_z_its_property_or_its_lowest_shore() {
    let folder = slope();
    let with_z = json!([[[1006, 1001, 40], [1009, 1001, 40], [1009, 1003, 40], [1006, 1001, 40]]]);
    let lakes = [
        (json!([square(1001.5, 1003.5)]), json!({})),
        (json!([square(1005.5, 1008.5)]), json!({"level": -7})),
        (with_z, json!({})),
    ];
    folder.write("lakes.json", polygons(&lakes));
    let levels = |options: &str| {
        folder.report(&format!("triangulate in.xyz --flatten lakes.json {options}"))["flattened"]["levels"].clone()
    };
    assert_eq!(levels(""), json!([4.5, 16.5, 40.0]));
    assert_eq!(levels("--z-from level"), json!([4.5, -7.0, 40.0]));
    // The lake's triangles are longer than the limit, and stay.
    let line = "raster in.xyz --flatten lakes.json --max-edge 2.5 --clip 1005.5,1005.5,1008.5,1008.5 --cell 0.5";
    let grid = &folder.report(line)["grid"];
    assert_eq!((&grid["filled"], &grid["range"]), (&json!(36), &json!([16.5, 16.5])));
}

/// The least and the greatest height of a grid, and its cells that have one.
fn grid(folder: &Folder, line: &str) -> Value {
    let grid = &folder.report(&format!("raster {line}"))["grid"];
    json!([grid["range"][0], grid["range"][1], grid["filled"]])
}

#[test]
fn a_lake_changes_no_dry_land_and_adds_none() {
    let folder = slope();
    let lake = |ring: Value, level: Value| polygons(&[(json!([ring]), level)]);
    folder.write("sea.json", lake(square(1008.0, 1500.0), json!({})));
    assert_eq!(folder.report("triangulate in.xyz --flatten sea.json")["area"], 100.0);
    assert_eq!(
        grid(&folder, "in.xyz --flatten sea.json --cell 1 --clip 1008,1008,1020,1020"),
        json!([24.0, 24.0, 4])
    );

    folder.write(
        "bay.json",
        lake(
            json!([
                [1003.5, 1003.5],
                [1015, 1003.5],
                [1015, 1006.5],
                [1003.5, 1006.5],
                [1003.5, 1003.5]
            ]),
            json!({}),
        ),
    );
    assert_eq!(folder.report("triangulate in.xyz --flatten bay.json")["constraint_points"], 4);
    let smooth =
        "in.xyz --flatten bay.json --method natural --cell 0.25 --clip 1003.5,1003.5,1010,1006.5";
    let range = grid(&folder, smooth);
    assert!(
        [0, 1].iter().all(|&end| (range[end].as_f64().unwrap() - 10.5).abs() < 1e-12),
        "{range}"
    );

    folder.write("pond.json", lake(square(1006.25, 1008.75), json!({})));
    let line =
        json!({"type": "LineString", "coordinates": [[1000.5, 1007.5, 64], [1009.5, 1007.5, 64]]});
    folder.write("bridge.json", line.to_string());
    let on_land =
        "in.xyz --flatten pond.json --constraints bridge.json --cell 1 --clip 1000,1007,1006,1008";
    assert_eq!(grid(&folder, on_land), json!([64.0, 64.0, 6]));

    let rows = (0..121)
        .map(|k| [k % 11, k / 11])
        .map(|[x, y]| format!("{} {} {}\n", 1000 + x, 1000 + y, x + 2 * y - 3));
    folder.write("lower.xyz", String::from_iter(rows));
    for (rule, level) in [("first", 18.75), ("lowest", 15.75)] {
        let report = folder.report(&format!(
            "triangulate in.xyz lower.xyz --flatten pond.json --duplicates {rule}"
        ));
        assert_eq!(report["flattened"]["levels"], json!([level]));
    }

    // This shore passes the grid's diagonal one unit of rounding away.
    let [low, high] = [1001.5_f64, 1008.5];
    let ring =
        json!([[low.next_up(), low], [high, low], [high.next_up(), high], [low.next_up(), low]]);
    folder.write("beside.json", lake(ring, json!({"level": -1})));
    folder.run("triangulate in.xyz --flatten beside.json --z-from level -o out.obj").succeeds();
    assert!(!folder.text("out.obj").contains("v 1005 1005 15"));
    assert!(folder.text("out.obj").contains("v 1004 1005 14"));

    folder.write("far.json", lake(square(2000.0, 2001.0), json!({})));
    for job in [
        "voronoi in.xyz --clip",
        "triangulate in.xyz --erase",
        "contour in.xyz --interval 5 --flatten",
    ] {
        let run = folder.run(&format!("{job} far.json")).succeeds();
        assert!(run.stderr.contains("are they in its coordinates?"), "{job}: {}", run.stderr);
    }
}

#[test]
fn contours_of_a_plane_are_straight_and_have_the_hill_on_their_left() {
    let folder = slope();
    folder.run("contour in.xyz --interval 10 --base 2 -o lines.geojson").succeeds();
    let lines = folder.features("lines.geojson");
    assert_eq!(
        Vec::from_iter(lines.iter().map(|it| it["properties"]["elevation"].as_f64().unwrap())),
        [2.0, 12.0, 22.0]
    );
    for line in &lines {
        let points: Vec<[f64; 2]> =
            serde_json::from_value(line["geometry"]["coordinates"].clone()).unwrap();
        assert!(
            points.iter().all(
                |[x, y]| Some(x + 2.0 * y - 3000.0) == line["properties"]["elevation"].as_f64()
            )
        );
        assert!(points.is_sorted_by(|a, b| a[0] < b[0]));
    }
    assert_eq!(
        folder.report("contour in.xyz --interval 10 --base 2 --bands")["contours"]["bands"],
        4
    );
    assert_eq!(folder.report("triangulate in.xyz --simplify 1e-9")["simplified"]["vertices"], 4);
}

#[test]
fn a_saved_mesh_keeps_its_triangles() {
    // The Delaunay diagonal is the short one, at height 0. The file has the long one.
    let folder = Folder::with("in.obj", "v -9 0 8\nv 0 -1 0\nv 9 0 8\nv 0 1 0\nf 1 2 3\nf 1 3 4\n");
    let grid = folder.report("raster in.obj --cell 1 --clip -0.5,-0.5,0.5,0.5");
    assert_eq!(grid["grid"]["range"], json!([8.0, 8.0]));
    folder.run("contour in.obj --interval 9 --base 4 -o lines.geojson").succeeds();
    assert!(folder.text("lines.geojson").contains("[4.5,0.5]"));

    let folder = slope();
    for name in ["dxf", "xml", "glb"] {
        folder.run(&format!("triangulate in.xyz --recentre -o moved.{name}")).succeeds();
        folder.run(&format!("contour moved.{name} --interval 5")).fails(1, "written but not read");
    }
    for name in ["obj", "ply", "off", "stl", "ele", "vtu", "vtk", "msh"] {
        folder.run(&format!("triangulate in.xyz --recentre -o moved.{name}")).succeeds();
        let run = folder.run(&format!("contour moved.{name} --interval 5")).succeeds();
        assert!(run.stderr.contains("add 1005 1005 15 to"), "{name}: {}", run.stderr);
    }
}
