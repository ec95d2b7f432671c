//! The comparison end to end, tiny, and without the peers that live outside Cargo. No time is checked.

use std::process::{Command, Output};

fn compare(arguments: &str) -> (Output, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_delone-compare"))
        .args("--scale 0.001 --runs 1 --threads 2".split(' '))
        .args(arguments.split(' '))
        .env("CXX", "no-such-compiler")
        .output()
        .unwrap();
    let tables = String::from_utf8(output.stdout.clone()).unwrap();
    (output, tables)
}

#[test]
fn suites_agree_with_the_rust_peers_and_skip_a_missing_one() {
    let (output, tables) = compare("2d 3d shapes small predicates scaling arrangements stats");
    assert!(output.status.success(), "{tables}");
    // A 5³ lattice and its cells, five or six to a cube.
    let lattice = tables.lines().rfind(|line| line.starts_with("| lattice")).unwrap();
    let numbers: Vec<u32> =
        lattice.split('|').filter_map(|cell| cell.trim().parse().ok()).collect();
    assert_eq!(numbers[..2], [2, 125]);
    assert!((5 * 64..=6 * 64).contains(&numbers[2]), "{lattice}");
    for part in [
        "CGAL is skipped",
        "HXT is skipped",
        "| 3D torus",
        "| move 10000",
        "| insphere, random",
        "| 3D cylinder",
        "1000 → 10000",
        "Counting / plain",
    ] {
        assert!(tables.contains(part), "no {part} in {tables}");
    }
}

#[cfg(unix)]
#[test]
fn queries_and_spans_run_on_files_that_still_exist() {
    let (output, tables) = compare("cliffs span --only nearest,terrain");
    assert!(output.status.success(), "{tables}");
    assert!(tables.contains("| wheel, nearest") && tables.contains("| 3D terrain"), "{tables}");
}

#[cfg(unix)]
#[test]
fn a_failed_run_of_ours_fails_the_command() {
    let (output, tables) = compare("process --only 2D --delone false");
    assert_eq!(output.status.code(), Some(1));
    assert!(tables.contains("**Failed:** 2D, text to OBJ: Delone ×2: exit status: 1"), "{tables}");
}

#[test]
fn a_filter_that_matches_nothing_is_an_error() {
    let (output, _) = compare("2d --only nothing");
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("no workload"));
}
