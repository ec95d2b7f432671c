//! `--out-of-core` against the same jobs in memory.

use std::collections::BTreeSet;

use delone_io::read::{self, Cells, ReadOptions};
use delone_workloads::{Planar, Random};
use serde_json::{Value, json};

use crate::harness::Folder;

const TILES: &str = "--out-of-core --tile-points 1000";

/// The points with their values, and the cells in any order and from any corner.
fn mesh(folder: &Folder, name: &str) -> (delone_io::PointCloud, Vec<Vec<u32>>) {
    let mesh = read::mesh(folder.path().join(name), &ReadOptions::default()).unwrap();
    let mut cells: Vec<Vec<u32>> = match mesh.cells {
        Cells::Triangles(all) => all.into_iter().map(Vec::from).collect(),
        Cells::Tetrahedra(all) => all.into_iter().map(Vec::from).collect(),
    };
    cells.iter_mut().for_each(|cell| cell.sort_unstable());
    cells.sort_unstable();
    (mesh.input.cloud, cells)
}

/// Runs a `job` both ways, to `whole.EXTENSION` and `tiled.EXTENSION`.
#[track_caller]
fn both(folder: &Folder, job: &str, extension: &str) -> [Value; 2] {
    let reports @ [whole, tiled] = &[("", "whole"), (TILES, "tiled")]
        .map(|(options, name)| folder.report(&format!("{job} {options} -o {name}.{extension}")));
    assert!(tiled["tiles"]["count"].as_u64() > Some(3), "{tiled}");
    for key in [
        "points",
        "vertices",
        "duplicates",
        "duplicates_with_other_z",
        "hidden",
        "cells",
        "dropped",
        "grid",
        "contours",
    ] {
        assert_eq!(whole[key], tiled[key], "{job}: {key}");
    }
    reports.clone()
}

/// A rough grid of whole heights, some of whose points come twice.
fn terraces(points: Vec<[f64; 2]>) -> Folder {
    let (random, again) = (&mut Random::new(1), points[..300].to_vec());
    let row = |[x, y]: [f64; 2]| {
        format!("{x},{y},{},{}\n", random.below(3) + (x / 9.0) as usize, random.below(3))
    };
    Folder::with(
        "in.csv",
        format!("x,y,z,w\n{}", String::from_iter(points.into_iter().chain(again).map(row))),
    )
}

#[test]
fn meshes_have_the_same_points_values_and_cells() {
    let folder = Folder::with_samples();
    for (job, extension) in [
        ("triangulate data/tiles", "ply"),
        ("triangulate data/terrain.csv --max-edge 30", "obj"),
        ("tetrahedralize data/survey.las --class 2 --alpha 40", "ele"),
        ("tetrahedralize data/survey.las", "ply"),
        ("tetrahedralize data/survey.las --boundary", "obj"),
    ] {
        let [whole, tiled] = both(&folder, job, extension);
        assert!(
            mesh(&folder, &format!("whole.{extension}"))
                == mesh(&folder, &format!("tiled.{extension}")),
            "{job}"
        );
        assert!(tiled["boundary_faces"] == whole["boundary_faces"] || tiled["dropped"].is_u64());
        let size = |it: &Value| it["area"].as_f64().or(it["volume"].as_f64()).unwrap();
        assert!((size(&tiled) / size(&whole) - 1.0).abs() < 1e-9, "{job}");
    }
    let folder = terraces(Planar::Grid.generate(6400, 1));
    for options in ["--duplicates lowest", "--duplicates highest", "--weights w"] {
        both(&folder, &format!("triangulate in.csv {options}"), "ele");
        assert!(mesh(&folder, "whole.ele") == mesh(&folder, "tiled.ele"), "{options}");
    }
}

#[test]
fn the_pieces_of_a_partitioned_file_make_up_the_mesh() {
    let folder = Folder::with_samples();
    folder.run("tetrahedralize data/survey.las -o whole.vtu").succeeds();
    folder.run(&format!("tetrahedralize data/survey.las {TILES} -o a.pvtu")).succeeds();
    let ((all, expected), mut cells) = (mesh(&folder, "whole.vtu"), Vec::new());
    for name in
        folder.text("a.pvtu").split("Source=\"").skip(1).filter_map(|it| it.split('"').next())
    {
        let (cloud, own) = mesh(&folder, name);
        let sources = &cloud.attributes.last().unwrap().values;
        assert!(
            sources
                .iter()
                .zip(&cloud.positions)
                .all(|(&source, at)| all.positions[source as usize] == *at)
        );
        assert_eq!(cloud.attributes.len(), all.attributes.len() + 1);
        cells.extend(
            own.iter().map(|cell| {
                BTreeSet::from_iter(cell.iter().map(|&it| sources[it as usize] as u32))
            }),
        );
    }
    cells.sort();
    assert!(cells.into_iter().map(Vec::from_iter).eq(expected));
    folder.run("tetrahedralize data/survey.las --out-of-core -o a.pvtu").succeeds();
    assert!(folder.names().iter().eq(&["a.pvtu", "a_0.vtu", "data", "whole.vtu"]));
}

#[test]
fn grids_are_the_same_files() {
    let folder = Folder::with_samples();
    for options in [
        "--cell 2 --class 2 --max-edge 50",
        "--cell 3 --float32 --clip data/site.geojson",
        "--cell 0.1 --clip 512400,5265400,512450,5265430",
    ] {
        both(&folder, &format!("raster data/tiles {options}"), "tif");
        assert!(folder.bytes("whole.tif") == folder.bytes("tiled.tif"), "{options}");
    }
    let folder = terraces(Planar::Grid.generate(6400, 1));
    both(
        &folder,
        "raster in.csv --cell 0.25 --clip -0.125,-0.125,80,80 --duplicates lowest",
        "tif",
    );
    assert!(folder.bytes("whole.tif") == folder.bytes("tiled.tif"));
}

#[test]
fn contours_are_the_same_lines_also_where_vertices_are_on_levels() {
    let lines = |folder: &Folder, name| {
        BTreeSet::from_iter(folder.features(name).iter().map(Value::to_string))
    };
    let circle = Planar::Circle.generate(6000, 1).into_iter().map(|it| it.map(|x| 9.0 * x));
    for (folder, job) in [
        (Folder::with_samples(), "data/tiles --interval 0.5 --max-edge 40"),
        (terraces(Planar::Grid.generate(10_000, 1)), "in.csv --interval 1"),
        (terraces(Planar::TiltedGrid.generate(10_000, 2)), "in.csv --interval 0.5"),
        (
            terraces(circle.chain(Planar::Square.generate(99, 1)).collect()),
            "in.csv --interval 1 --base 0.5",
        ),
    ] {
        both(&folder, &format!("contour {job}"), "geojson");
        assert!(lines(&folder, "whole.geojson") == lines(&folder, "tiled.geojson"), "{job}");
    }
}

#[test]
fn what_cannot_work_in_tiles_is_refused_by_name() {
    let folder = Folder::with_samples();
    for (job, words) in [
        ("triangulate none.xyz --min-angle 20", "--min-angle"),
        ("triangulate none.xyz --clip 0,0,1,1", "--clip"),
        ("triangulate none.xyz --verify", "--verify"),
        ("triangulate none.xyz --boundary --alpha 2", "--boundary after"),
        ("triangulate none.xyz -o a.vtu", ".pvtu"),
        ("triangulate none.xyz --memory-limit 95M", "96 MiB"),
        ("tetrahedralize none.xyz --solid", "--solid"),
        ("raster none.xyz --cell 1 --method natural", "--method natural"),
        ("raster none.xyz --cell 1 --constraints data/roads.geojson", "--constraints"),
        ("raster none.xyz --cell 1 -o a.asc", ".tif"),
        ("contour none.xyz --interval 1 --bands", "--bands"),
    ] {
        folder.run(&format!("{job} --out-of-core")).fails(2, words);
    }
    folder.run("triangulate data/plate.poly --out-of-core").fails(1, "has segments");
    folder
        .run("triangulate data/points.txt --out-of-core --scratch data/points.txt/a")
        .fails(1, "--scratch");
    folder.run("tetrahedralize data/survey.las --memory-limit 1M").fails(1, "--out-of-core");
    folder.write("line.txt", String::from_iter((0..3000).map(|k| format!("{k} 0\n"))));
    folder.run(&format!("triangulate line.txt {TILES}")).fails(1, "on one line");
    assert_eq!(
        folder.report(&format!("triangulate data/points.txt {TILES} --max-edge 9"))["boundary_faces"],
        json!(null)
    );
}

#[cfg(unix)]
#[test]
fn a_full_disk_or_an_interrupt_keeps_the_old_output_and_leaves_nothing() {
    use std::io::Write;
    use std::process::{Command, Stdio};

    let folder = Folder::with("old.ply", "old");
    folder.run("generate square -n 100000 -o in.txt").succeeds();
    let job = "--out-of-core --scratch room -o old.ply";
    let script = format!("ulimit -f 512; exec \"$0\" triangulate in.txt {job}");
    let mut shell = Command::new("sh");
    let full = shell
        .args(["-c", &script, env!("CARGO_BIN_EXE_delone")])
        .current_dir(folder.path())
        .output()
        .unwrap();
    assert!(
        String::from_utf8_lossy(&full.stderr).contains("error: the scratch folder room"),
        "{full:?}"
    );

    let mut command = folder.command(&format!("triangulate - {job}"));
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A pipe holds far less, so it is being read by now.
    let mut input = child.stdin.take().unwrap();
    input.write_all(&folder.bytes("in.txt")).unwrap();
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert!(
        String::from_utf8_lossy(&child.wait_with_output().unwrap().stderr)
            .contains("error: interrupted")
    );
    assert_eq!(folder.text("old.ply"), "old");
    assert!(folder.names().iter().eq(&["in.txt", "old.ply", "room"]));
    assert_eq!(folder.path().join("room").read_dir().unwrap().count(), 0);
}

/// The peak of the resident memory is read until the process ends.
#[cfg(target_os = "linux")]
#[test]
fn the_process_stays_within_the_limit() {
    let folder = Folder::new();
    folder.run("generate clusters -n 1500000 -o in.txt").succeeds();
    folder.run("generate cube -n 400000 -o rough.txt").succeeds();
    stays_within_the_limit(&folder, "triangulate in.txt -o out.npy");
    stays_within_the_limit(&folder, "contour rough.txt --interval 0.1");
}

#[cfg(target_os = "linux")]
fn stays_within_the_limit(folder: &Folder, job: &str) {
    let line = format!("{job} --out-of-core --memory-limit 96M --threads 16 -q");
    let (mut child, mut peak) = (folder.command(&line).spawn().unwrap(), 0);
    while child.try_wait().unwrap().is_none() {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let found =
            status.split("VmHWM:").nth(1).and_then(|it| it.split_whitespace().next()?.parse().ok());
        peak = found.unwrap_or(peak);
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert!(child.wait().unwrap().success() && (20_000..96 << 10).contains(&peak), "{peak} KiB");
}
