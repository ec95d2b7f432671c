//! What the options do to a mesh.

use delone::predicates::KernelKind;

use crate::cases::case;
use crate::harness::{Folder, counts, repository};

#[test]
fn files_are_the_same_for_any_threads_and_instructions() {
    let folder = Folder::new();
    for (kind, count, command) in
        [("clusters", 20_000, "triangulate"), ("cube", 6000, "tetrahedralize")]
    {
        folder.run(&format!("generate {kind} -n {count} -o in.txt")).succeeds();
        let names = ["m.obj", "m.ply", "m.ele", "m.neigh", "m.vtu", "m.msh"];
        let [one, many, scalar] = ["--threads 1", "--threads 9", "--no-simd"].map(|option| {
            let report =
                folder.report(&format!("{command} in.txt {option} -o {}", names.join(" -o ")));
            let figures =
                ["area", "volume", "smallest_angle", "slivers"].map(|key| report[key].clone());
            (names.map(|name| folder.bytes(name)), figures)
        });
        assert!(one == many && one == scalar, "{kind}");
    }
}

#[test]
fn every_exact_kernel_gives_the_same_cells_and_counts_its_stages() {
    for (name, predicates) in [
        ("2d_rotated_grid", ["orient2d", "incircle"]),
        ("3d_rotated_lattice", ["orient3d", "insphere"]),
    ] {
        let (folder, line) = case(name);
        let cells = || {
            let mut cells = folder.rows::<u32>("mesh.ele");
            cells.iter_mut().for_each(|cell| cell.sort_unstable());
            cells.sort();
            cells
        };
        assert!(folder.report(&format!("{line} -o mesh.ele")).get("predicates").is_none());
        let expected = cells();
        for kernel in KernelKind::ALL.iter().filter(|&&kernel| kernel != KernelKind::Naive) {
            let report =
                folder.report(&format!("{line} --predicates {kernel} --stats -o mesh.ele"));
            assert_eq!(report["kernel"], kernel.name());
            assert!(cells() == expected, "{kernel}");
            for predicate in predicates {
                let stages = report["predicates"][predicate].as_object().unwrap();
                assert!(stages.values().map(|calls| calls.as_u64().unwrap()).sum::<u64>() > 0);
            }
        }
        assert!(folder.run(&format!("{line} --stats -q")).stdout.contains(predicates[1]));
    }
}

#[test]
fn the_naive_kernel_warns_and_its_errors_are_caught() {
    let (folder, line) = case("3d_rotated_lattice");
    folder
        .run(&format!("{line} --predicates naive --verify -o mesh.ele"))
        .fails(1, "warning: the naive");
    assert_eq!(folder.names().len(), 1);
}

#[test]
fn a_rule_picks_among_heights_and_every_point_stays() {
    let folder = Folder::with("in.txt", "x y z\n0 0 5\n1 0 0\n0 1 0\n0 0 9\n0 0 2\n0 0 2\n0 0 5\n");
    for (rule, vertex) in [("first", 1), ("highest", 4), ("lowest", 5)] {
        for shape in ["", "--boundary"] {
            let report =
                folder.report(&format!("triangulate in.txt --duplicates {rule} {shape} -o m.ele"));
            assert_eq!(counts(&report, ["duplicates", "duplicates_with_other_z"]), [4, 3]);
            let used = folder.rows::<u32>("m.ele").concat();
            assert!(
                used.contains(&vertex) && used.iter().all(|v| [vertex, 2, 3].contains(v)),
                "{rule}"
            );
            let heights: Vec<f64> = folder.rows("m.node").iter().map(|row| row[2]).collect();
            assert_eq!(heights, [5.0, 0.0, 0.0, 9.0, 2.0, 2.0, 5.0]);
        }
        folder.run(&format!("triangulate in.txt --duplicates {rule} -o m.obj")).succeeds();
        folder.run("verify m.obj").succeeds();
    }
}

#[test]
fn weights_hide_points_and_follow_z_in_the_output() {
    let table = "x,y,z,other,r2\n0,0,1,7,9\n4,0,2,7,9\n0,4,3,7,9\n1,1,4,7,0\n";
    let folder = Folder::with("in.csv", table);
    let report = folder.report("triangulate in.csv --weights r2 --verify -o m.ele -o m.ply");
    assert_eq!(counts(&report, ["vertices", "hidden", "cells"]), [3, 1, 1]);
    assert_eq!(folder.rows::<f64>("m.node")[1], [4.0, 0.0, 2.0, 9.0, 7.0]);
    for name in ["m.ele", "m.ply"] {
        folder.run(&format!("verify {name} --weights r2")).succeeds();
        folder.run(&format!("verify {name}")).fails(1, "point 3");
    }
}

#[test]
fn values_travel_or_their_loss_is_noted() {
    let table = "x,y,z,red,green,blue,zinc\n0,0,0,255,0,51,1.5\n1,0,0,0,0,0,2.5\n0,1,0,0,0,0,3.5\n";
    let folder = Folder::with("in.csv", table);
    let outcome =
        folder.run("triangulate in.csv --ascii -o m.ply -o m.obj -o m.geojson").succeeds();
    assert!(folder.text("m.ply").contains("\n0 0 0 255 0 51 1.5\n"));
    assert!(folder.text("m.obj").starts_with("v 0 0 0 1 0 0.2\n"));
    assert!(folder.text("m.geojson").contains("\"zinc\":["));
    assert!(outcome.stderr.contains("OBJ has no place for zinc"), "{}", outcome.stderr);
}

#[test]
fn a_boundary_encloses_its_cells() {
    for (name, size) in [("2d_rotated_grid", "area"), ("3d_rotated_lattice", "volume")] {
        for trim in ["", "--trim-slivers"] {
            let (folder, line) = case(name);
            let report = folder.report(&format!("{line} --boundary {trim} -o hull.ele"));
            let (points, faces) =
                (folder.rows::<f64>("hull.node"), folder.rows::<usize>("hull.ele"));
            assert_eq!(report["boundary_faces"], faces.len());
            let cone = |face: &Vec<usize>| match face
                .iter()
                .map(|v| &points[v - 1])
                .collect::<Vec<_>>()[..]
            {
                [a, b] => (a[0] * b[1] - a[1] * b[0]) / 2.0,
                [a, b, c] => {
                    let minor = |i: usize, j: usize| b[i] * c[j] - b[j] * c[i];
                    (a[0] * minor(1, 2) + a[1] * minor(2, 0) + a[2] * minor(0, 1)) / 6.0
                }
                _ => panic!("{face:?}"),
            };
            let enclosed: f64 = faces.iter().map(cone).sum();
            assert!(
                (enclosed / report[size].as_f64().unwrap() - 1.0).abs() < 1e-9,
                "{name} {trim}"
            );
        }
    }
}

#[test]
fn surface_formats_say_that_they_hold_faces() {
    let (folder, line) = case("3d_cube_centre");
    assert!(folder.run(&format!("{line} -o m.obj")).succeeds().stderr.contains(".vtu"));
    assert_eq!(folder.text("m.obj").matches("\nf ").count(), (4 * 12 + 12) / 2);
    folder.run("verify m.obj").fails(1, "saved as their faces");
    assert_eq!(folder.run(&format!("{line} --boundary -o m.obj")).succeeds().stderr, "");
}

#[test]
fn recentring_is_suggested_exact_and_recorded() {
    let (folder, line) = case("25d_utm_lidar");
    assert!(folder.run(&format!("{line} -o m.ply -o far.node")).stderr.contains("--recentre"));
    assert!(folder.run(&format!("{line} -o m.stl -q")).succeeds().stderr.starts_with("warning"));
    assert_eq!(
        folder.run(&format!("{line} --recentre -o m.ply -o m.stl -q")).succeeds().stderr,
        ""
    );

    let report = folder.report(&format!("{line} --recentre -o near.node"));
    let shift: Vec<f64> = serde_json::from_value(report["shift"].clone()).unwrap();
    assert!(
        folder.text("near.node").contains(&format!("shift {} {} {}", shift[0], shift[1], shift[2]))
    );
    for (near, far) in folder.rows::<f64>("near.node").iter().zip(folder.rows::<f64>("far.node")) {
        assert!(
            (0..3).all(|axis| near[axis].abs() < 100.0 && near[axis] + shift[axis] == far[axis])
        );
    }
    folder.run("verify near.ele").succeeds();
}

#[test]
fn verify_reads_every_mesh_format_and_finds_a_flipped_edge() {
    for (name, formats) in [
        ("25d_utm_lidar", &["ele", "obj", "ply", "off", "vtu", "vtk", "msh"][..]),
        ("3d_sphere_rounded", &["ele", "vtu", "vtk", "msh"]),
    ] {
        let (folder, line) = case(name);
        for ascii in ["", "--ascii"] {
            folder.run(&format!("{line} {ascii} -o m.{}", formats.join(" -o m."))).succeeds();
            for format in formats {
                assert_eq!(folder.report(&format!("verify m.{format}"))["valid"], true);
            }
        }
    }
    let kite = "v -2 0 0\nv 0 -1 0\nv 2 0 0\nv 0 1 0\n";
    Folder::new().pipe(&format!("{kite}f 1 2 4\nf 2 3 4\n"), "verify - --from obj").succeeds();
    Folder::new()
        .pipe(&format!("{kite}f 1 2 3\nf 1 3 4\n"), "verify - --from obj")
        .fails(1, "not Delaunay");
}

#[test]
fn the_memory_limit_stops_a_quadratic_mesh() {
    let lines: String = (0..1000).map(|i| format!("{i} 0 0\n0 {i} 1\n")).collect();
    let folder = Folder::with("in.txt", lines);
    folder
        .run("tetrahedralize in.txt --columns 1,2,3 --memory-limit 4M")
        .fails(1, "--memory-limit");
}

#[test]
fn the_samples_are_what_their_note_says() {
    let folder = Folder::new();
    for (name, kind) in [("points.txt", "square"), ("sphere.xyz", "sphere")] {
        folder.run(&format!("generate {kind} -n 1000 -o {name}")).succeeds();
        assert!(folder.bytes(name) == std::fs::read(repository().join("data").join(name)).unwrap());
    }
}
