//! The jobs that each release recorded in `crates/compatibility` still give its cells, heights and
//! report. A change that needs an edit here breaks a user.

use std::fs;

use serde_json::Value;

use crate::harness::{Folder, counts, repository};

/// Keys whose values are not promised: times, counts of calls, and words.
const MAY_CHANGE: [&str; 3] = ["seconds", "predicates", "defect"];

/// Keys that follow from where refinement chooses to put its points.
const FOLLOW_REFINEMENT: [&str; 8] = [
    "vertices",
    "cells",
    "boundary_faces",
    "added",
    "segment_edges",
    "shielded_cells",
    "smallest_angle",
    "slivers",
];

/// 64-bit FNV-1a.
fn digest(bytes: impl Iterator<Item = u8>) -> String {
    let step = |state: u64, byte| (state ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", bytes.fold(0xcbf2_9ce4_8422_2325, step))
}

fn numbers<'a>(lines: impl Iterator<Item = &'a str>) -> impl Iterator<Item = f64> {
    lines.flat_map(str::split_whitespace).map(|word| word.parse().unwrap())
}

fn digest_of_cell_set(folder: &Folder, name: &str) -> String {
    let corners = folder.text(name).split(' ').nth(1).unwrap().parse().unwrap();
    let mut cells = folder.rows::<i32>(name);
    for cell in &mut cells {
        cell.truncate(corners);
        cell.sort_unstable();
    }
    cells.sort_unstable();
    digest(cells.concat().into_iter().flat_map(i32::to_le_bytes))
}

/// `found` has all that is in `released`. Under a key that is `free`, only the types must agree.
fn assert_kept(found: &Value, released: &Value, place: &str, free: &[&str]) {
    let is_free = place.split('/').any(|key| free.contains(&key));
    match (found, released) {
        (Value::Object(found), Value::Object(released)) => {
            for (key, value) in released {
                let kept = found.get(key).unwrap_or_else(|| panic!("{place}/{key} is gone"));
                assert_kept(kept, value, &format!("{place}/{key}"), free);
            }
        }
        (Value::Array(found), Value::Array(released)) => {
            assert_eq!(found.len(), released.len(), "{place}");
            found.iter().zip(released).for_each(|(a, b)| assert_kept(a, b, place, free));
        }
        (Value::Number(a), Value::Number(b)) if a.is_f64() && b.is_f64() => {
            // Sums depend on the order of the cells, and the smallest angle is approximate.
            let (a, b) = (a.as_f64().unwrap(), b.as_f64().unwrap());
            let slack = if place.ends_with("angle") { 1e-6 } else { 1e-11 * b.abs() };
            assert!(is_free || (a - b).abs() <= slack, "{place}: {a}, released as {b}");
        }
        (Value::Number(a), Value::Number(b)) if is_free && !a.is_f64() && !b.is_f64() => {}
        (Value::String(_), Value::String(_)) if is_free => {}
        _ => assert_eq!(found, released, "{place}"),
    }
}

fn repeat(job: &Value) {
    let line = job["command"].as_str().unwrap();
    println!("delone {line}");
    let folder = Folder::with_released_inputs();
    let mut steps: Vec<&str> = line.split(" && ").collect();
    let last = steps.pop().unwrap();
    steps.iter().for_each(|step| _ = folder.run(step).succeeds());
    let output = match (job.get("cells"), job.get("heights")) {
        (Some(_), _) => "-o out.ele",
        (_, Some(_)) => "-o out.asc",
        _ => "",
    };
    let outcome = folder.run(&format!("{last} {output} --threads 2 --report -"));
    assert_eq!(outcome.code.map(i64::from), job["exit"].as_i64(), "{}", outcome.stderr);

    if let Some(points) = job.get("points") {
        let text = folder.text("in.txt");
        assert_eq!(&digest(numbers(text.lines()).flat_map(f64::to_le_bytes)), points, "points");
    }
    if let Some(cells) = job.get("cells") {
        assert_eq!(&digest_of_cell_set(&folder, "out.ele"), cells, "the set of cells");
    }
    if let Some(heights) = job.get("heights") {
        assert_kept(&numbers(folder.text("out.asc").lines().skip(6)).collect(), heights, "z", &[]);
    }
    let report: Value = serde_json::from_str(&outcome.stdout).unwrap();
    let mut free = MAY_CHANGE.to_vec();
    if line.contains("--min-angle") {
        free.extend(FOLLOW_REFINEMENT);
        let [points, added, vertices, outside] =
            counts(&report, ["points", "added", "vertices", "outside"]);
        assert_eq!(points + added, vertices + outside);
    }
    assert_kept(&report, &job["report"], "report", &free);
}

/// Repeats the jobs of all releases that end in this subcommand.
fn repeat_all(subcommand: &str) {
    let releases = repository().join("crates/compatibility/releases").read_dir().unwrap();
    let mut count = 0;
    for release in releases.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()) {
        for line in fs::read_to_string(release.join("jobs.jsonl")).unwrap().lines() {
            let job: Value = serde_json::from_str(line).unwrap();
            let last = job["command"].as_str().unwrap().rsplit(" && ").next().unwrap();
            if last.starts_with(subcommand) {
                repeat(&job);
                count += 1;
            }
        }
    }
    assert!(count >= 4, "only {count} jobs");
}

#[test]
fn triangulate() {
    repeat_all("triangulate");
}

#[test]
fn tetrahedralize() {
    repeat_all("tetrahedralize");
}

#[test]
fn voronoi() {
    repeat_all("voronoi");
}

#[test]
fn raster() {
    repeat_all("raster");
}

#[test]
fn verify() {
    repeat_all("verify");
}
