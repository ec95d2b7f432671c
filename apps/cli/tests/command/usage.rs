//! Arguments, streams and exit codes.

use delone_workloads::{Planar, Spatial};

use crate::harness::{Folder, counts};

const SQUARE: &str = "0 0\n2 0\n2 2\n0 2\n1 1\n";

#[test]
fn without_an_output_a_run_only_prints_its_summary() {
    let folder = Folder::with("in.txt", SQUARE);
    let outcome = folder.run("triangulate in.txt").succeeds();
    let lines: Vec<_> = outcome
        .stdout
        .lines()
        .map(|l| l.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    for line in
        ["points 5", "triangles 4", "boundary edges 4", "area 4", "smallest angle 45°", "slivers 0"]
    {
        assert!(lines.contains(&line.to_owned()), "{}", outcome.stdout);
    }
    assert!(lines[0].contains("y = column 2"));
    assert_eq!((outcome.stderr.as_str(), folder.names().len()), ("", 1));

    let quiet = folder.run("triangulate in.txt -o mesh.obj --quiet").succeeds();
    assert_eq!(quiet.stdout + &quiet.stderr, "");
}

#[test]
fn the_report_has_the_promised_keys() {
    let report = Folder::with("in.txt", SQUARE).report("triangulate in.txt --threads 3");
    let keys = ["format", "threads", "points", "vertices", "duplicates", "cells", "boundary_faces"];
    assert_eq!(counts(&report, keys), [1, 3, 5, 5, 0, 4, 4]);
    assert_eq!(report["kernel"], "fast");
    assert!(["read", "build", "write"].iter().all(|step| report["seconds"][step].is_f64()));
}

#[test]
fn standard_output_carries_only_the_file() {
    let folder = Folder::new();
    let outcome = folder.pipe(SQUARE, "triangulate - -o - --to obj -o mesh.obj --stats").succeeds();
    assert_eq!(outcome.stdout, folder.text("mesh.obj"));
    assert!(outcome.stderr.contains("triangles") && outcome.stderr.contains("incircle"));
    assert!(folder.pipe(SQUARE, "triangulate - -o - --to ele").stdout.starts_with("4 3 0\n"));
    assert_eq!(folder.names().len(), 1);
}

#[test]
fn a_format_given_for_nothing_else_overrides_the_extension() {
    let folder = Folder::with("in.txt", SQUARE);
    folder.run("triangulate in.txt -o cells.txt --to off").succeeds();
    assert!(folder.text("cells.txt").starts_with("OFF"));
}

#[test]
fn wrong_usage_exits_with_2() {
    let folder = Folder::with("in.txt", SQUARE);
    for (line, words) in [
        ("", "Usage"),
        ("triangulate", "<INPUT>"),
        ("triangulate in.txt -o mesh.dwg", "vtu"),
        ("triangulate in.txt -o mesh.csv", ".ele"),
        ("triangulate in.txt -o -", "--to"),
        ("triangulate in.txt -o - --to obj --report -", "only one"),
        ("triangulate in.txt -o a.json --report ./a.json", "two different outputs"),
        ("triangulate in.txt --boundary -o outline.stl", "edges"),
        ("tetrahedralize in.txt -o mesh.geojson", "tetrahedra"),
        ("triangulate in.txt --threads 0", "--threads"),
        ("triangulate in.txt --predicates quick", "exact"),
        ("triangulate in.txt --columns 1", "two or three"),
        ("triangulate in.txt --sliver-ratio nan", "from 1e-12 to 1"),
        ("generate square -n 5", "--output"),
        ("generate blob -n 5 -o a.txt", "tilted-lattice"),
        ("generate square -n 1000000000000000 -o a.txt", "--count"),
    ] {
        folder.run(line).fails(2, words);
    }
    assert_eq!(folder.names().len(), 1);
}

#[test]
fn bad_input_exits_with_1() {
    let folder = Folder::with("in.txt", SQUARE);
    folder.run("triangulate absent.txt").fails(1, "absent.txt");
    folder.run("tetrahedralize in.txt").fails(1, "in.txt");
    folder.run("verify in.txt").fails(1, "no triangles");
    folder.pipe("x y\n3 4\n", "triangulate -").fails(1, "only 1 point");
    folder.pipe("x y\n3 4\n3 4\n5 6\n", "triangulate -").fails(1, "at least 3 distinct points");
}

#[test]
fn generated_points_are_the_same_in_every_format() {
    let folder = Folder::new();
    let planar =
        Planar::ALL.map(|(name, kind)| (name, "triangulate", kind.generate(64, 5).concat()));
    let spatial =
        Spatial::ALL.map(|(name, kind)| (name, "tetrahedralize", kind.generate(64, 5).concat()));
    for (kind, command, expected) in planar.into_iter().chain(spatial) {
        let names = ["p.txt", "p.csv", "p.node", "p.npy"];
        folder.run(&format!("generate {kind} -n 64 --seed 5 -o {}", names.join(" -o "))).succeeds();
        for name in names {
            folder.run(&format!("{command} {name} --verify -o m.node")).succeeds();
            assert_eq!(folder.rows::<f64>("m.node").concat(), expected, "{kind} {name}");
        }
    }
    assert!(!folder.names().contains("p.ele"));
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(
            Folder::new()
                .run(&format!("completions {shell}"))
                .succeeds()
                .stdout
                .contains("trim-slivers")
        );
    }
}
