//! Real scans, LiDAR and maps, which are not in the repository. `DELONE_CORPUS` names their folder,
//! whose `SOURCES.md` has a table row for each: `| path | what | points | duplicates | …`.

use std::path::PathBuf;

use serde_json::{Value, json};

use crate::harness::{Folder, Outcome, counts};
use crate::voronoi::ring_area;

/// The files that have no mesh, with words from the reason.
const REFUSED: [(&str, &str); 5] = [
    ("terrain/no-points.las", "no points"),
    ("terrain/1.0_1.las", "only 1 point"),
    ("terrain/utm17_3.txt", "line 5: the row has 4 fields"),
    ("scans/cactus.3337.pts", "private layout"),
    ("scans/voxelgrid.ply", "on one line"),
];

fn corpus() -> PathBuf {
    std::env::var_os("DELONE_CORPUS").expect("DELONE_CORPUS names the corpus").into()
}

fn run(line: &str, path: &str) -> Outcome {
    Folder::new().command(line).arg(corpus().join(path)).output().unwrap().into()
}

fn check(folder: &str, command: &str) {
    let sources = std::fs::read_to_string(corpus().join("SOURCES.md")).unwrap();
    let rows: Vec<_> =
        sources.lines().filter(|row| row.starts_with(&format!("| `{folder}/"))).collect();
    assert_eq!(rows.len(), std::fs::read_dir(corpus().join(folder)).unwrap().count());
    let is_wrong = |row: &&str| {
        let fields: Vec<_> = row.split('|').map(|field| field.trim().trim_matches('`')).collect();
        let outcome = run(&format!("{command} --verify --report - -q"), fields[1]);
        let is_right = match REFUSED.iter().find(|(path, _)| *path == fields[1]) {
            Some((_, words)) => outcome.code == Some(1) && outcome.stderr.contains(words),
            None => serde_json::from_str(&outcome.stdout).is_ok_and(|report| {
                let expected = [3, 4].map(|at| fields[at].replace(',', "").parse::<u64>().unwrap());
                counts(&report, ["points", "duplicates"]) == expected
            }),
        };
        if !is_right {
            eprintln!("{}: {}{}", fields[1], outcome.stdout, outcome.stderr);
        }
        !is_right
    };
    assert_eq!(rows.into_iter().filter(is_wrong).count(), 0);
}

#[test]
#[ignore = "needs DELONE_CORPUS"]
fn planar_sets() {
    check("points2d", "triangulate");
}

#[test]
#[ignore = "needs DELONE_CORPUS"]
fn terrain() {
    check("terrain", "triangulate");
    let ground = run("triangulate --class 2 --report -", "terrain/autzen_trim.laz").succeeds();
    assert_eq!(counts(&serde_json::from_str(&ground.stdout).unwrap(), ["points"]), [26_107]);
}

#[test]
#[ignore = "needs DELONE_CORPUS"]
fn scans() {
    check("scans", "tetrahedralize");
}

/// The `cdt-` layout, which is two counts, the points and the edges, as a `.poly` file.
fn cdt_as_poly(text: &str) -> String {
    let words: Vec<_> = text.split_whitespace().collect();
    let (counts, rows) = words.as_chunks::<2>().0.split_first().unwrap();
    let (points, edges) = rows.split_at(counts[0].parse().unwrap());
    let numbered = |rows: &[[&str; 2]]| -> String {
        rows.iter().enumerate().map(|(number, [a, b])| format!("{number} {a} {b}\n")).collect()
    };
    format!("{} 2 0 0\n{}{} 0\n{}0\n", points.len(), numbered(points), edges.len(), numbered(edges))
}

/// The area of GeoJSON polygons, by the shoelace formula.
fn polygon_area(coordinates: &Value) -> f64 {
    let parts = coordinates.as_array().unwrap();
    if !coordinates[0][0][0].is_number() {
        return parts.iter().map(polygon_area).sum();
    }
    2.0 * ring_area(&parts[0]).abs() - parts.iter().map(|ring| ring_area(ring).abs()).sum::<f64>()
}

#[test]
#[ignore = "needs DELONE_CORPUS"]
fn planar_graphs() {
    let folder = Folder::copy_of(&corpus().join("pslg"), "");
    let names = folder.names();
    assert!(names.len() >= 25);
    for mut name in names {
        // Some of these have segments that enclose nothing, or only a hole.
        let is_open = name.starts_with("cdt-") || name == "box.poly";
        let options = if is_open { "--convex-hull --keep-holes" } else { "" };
        let mut area = None;
        if name.starts_with("cdt-") {
            folder.write("in.poly", cdt_as_poly(&folder.text(&name)));
            name = "in.poly".into();
        } else if name.starts_with("earcut-") {
            let rings: Value = serde_json::from_str(&folder.text(&name)).unwrap();
            // The rings of the two maps of water cross.
            area = (!name.contains("water")).then(|| polygon_area(&rings));
            folder.write(&name, json!({"type": "Polygon", "coordinates": rings}).to_string());
        } else if name.starts_with("ne_") {
            let features = folder.features(&name);
            area = Some(features.iter().map(|f| polygon_area(&f["geometry"]["coordinates"])).sum());
            // Some lakes are there twice.
            area = area.filter(|_| !name.contains("lakes"));
        }
        for bounds in ["", "--min-angle 30"] {
            println!("{name} {bounds}");
            let line = format!(
                "triangulate {name} {options} {bounds} --verify -o m.ele -o m.poly -o n.vtu"
            );
            let report = folder.report(&line);
            folder.run("verify m.ele").succeeds();
            if !name.ends_with(".node") {
                folder.run(&format!("verify n.vtu --constraints {name} {options}")).succeeds();
            }
            let found = report["area"].as_f64().unwrap();
            assert!(area.is_none_or(|area| (found / area - 1.0).abs() < 1e-9), "{found} {area:?}");
        }
    }
}
