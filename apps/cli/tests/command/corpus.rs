//! Real scans, LiDAR and maps, which are not in the repository. `DELONE_CORPUS` names their folder,
//! whose `SOURCES.md` has a table row for each: `| path | what | points | duplicates | …`.

use std::path::PathBuf;

use crate::harness::{Folder, Outcome, counts};

/// The files that have no mesh, with words from the reason.
const REFUSED: [(&str, &str); 5] = [
    ("terrain/no-points.las", "no points"),
    ("terrain/1.0_1.las", "only 1 point"),
    ("terrain/utm17_3.txt", "line"),
    ("scans/cactus.3337.pts", "line"),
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
