//! Wrong domains, and constraints that nearly meet.

use crate::harness::{Folder, counts, repository};

fn folder() -> Folder {
    let folder = Folder::copy_of(&repository().join("apps/cli/tests/command/inputs"), "");
    folder.write("frame.poly", include_str!("../../../../crates/compatibility/inputs/frame.poly"));
    folder
}

#[test]
fn a_filled_hole_fails_as_a_domain_and_warns_as_constraints() {
    let folder = folder();
    for input in ["courtyard.geojson", "frame.poly"] {
        // With a .poly beside the mesh, that bounds it unless a domain is named.
        for beside in ["", "-o m.poly"] {
            folder.run(&format!("triangulate {input} --convex-hull -o m.ele {beside}")).succeeds();
            folder.run(&format!("verify m.ele --domain {input}")).fails(1, input);
            folder.run(&format!("verify m.ele --domain {input} --convex-hull")).succeeds();
            let settled = folder.run(&format!("verify m.ele --constraints {input}")).succeeds();
            assert!(settled.stderr.contains("--domain"), "{}", settled.stderr);

            folder.run(&format!("triangulate {input} --min-angle 30 -o m.ele {beside}")).succeeds();
            for option in ["--domain", "--constraints"] {
                let valid = folder.run(&format!("verify m.ele {option} {input}")).succeeds();
                assert_eq!(valid.stderr, "");
            }
            folder.run(&format!("verify m.ele --domain {input} --convex-hull")).fails(1, input);
        }
        std::fs::remove_file(folder.path().join("m.poly")).unwrap();
    }
}

#[test]
fn a_missing_part_fails() {
    let folder = folder();
    for (mesh, input) in
        [("overlap_missing.obj", "overlap.geojson"), ("one_island.obj", "islands.poly")]
    {
        for option in ["--domain", "--constraints"] {
            folder.run(&format!("verify {mesh} {option} {input}")).fails(1, input);
        }
    }
}

#[test]
fn the_domain_of_open_lines_is_their_own_hull() {
    let line = r#"{"type": "LineString", "coordinates": [[0, 0], [4, 0], [0, 4]]}"#;
    let folder = Folder::with("line.geojson", line);
    folder.write("far.txt", "9 9\n-9 9\n0 -9\n");
    folder.run("triangulate line.geojson --max-area 1 -o own.obj").succeeds();
    folder.run("verify own.obj --domain line.geojson").succeeds();
    folder.run("triangulate far.txt --constraints line.geojson -o wide.obj").succeeds();
    folder.run("verify wide.obj --constraints line.geojson").succeeds();
    folder.run("verify wide.obj --domain line.geojson").fails(1, "line.geojson");
}

#[test]
fn a_junction_that_rounding_opened_is_named_and_snapped() {
    let folder = folder();
    let open = folder.run("triangulate tee.geojson").succeeds().stderr;
    assert!(open.contains("(2.2963050993692504, 2.1741625722587483)"), "{open}");
    assert!(open.contains("--snap"), "{open}");

    assert_eq!(folder.run("triangulate tee.geojson --snap 1e-9 --verify").succeeds().stderr, "");
    // One piece without holes has two triangles fewer than boundary edges.
    let joined = folder.report("triangulate tee.geojson --snap 1e-9");
    assert_eq!(counts(&joined, ["cells", "boundary_faces"]), [6, 8]);
    assert_eq!(counts(&joined["snapped"], ["moved", "junctions"]), [0, 2]);
}

#[test]
fn a_boundary_left_ajar_is_named_before_the_failure() {
    let ajar =
        "4 2 0 0\n0 1 1\n1 5 1\n2 5 4\n3 1.0000000000000002 1\n3 0\n0 0 2\n1 2 1\n2 1 3\n0\n";
    let folder = Folder::with("ajar.poly", ajar);
    folder.run("triangulate ajar.poly").fails(1, "(1, 1)");
    let closed = folder.report("triangulate ajar.poly --snap 1e-6");
    assert_eq!((&closed["area"], &closed["snapped"]["moved"]), (&6.0.into(), &1.into()));
}

#[test]
fn a_grazing_hole_is_refused_with_its_place() {
    let (folder, line) = (folder(), "triangulate grazing-hole.geojson --min-angle 25");
    let refusal = folder.run(&format!("{line} --memory-limit 16M"));
    assert!(["(3.0, ", "(7.0, "].iter().any(|x| refusal.stderr.contains(x)), "{}", refusal.stderr);
    refusal.fails(1, "--snap");
    let notched = folder.report(&format!("{line} --snap 1e-6 --verify"));
    assert!((notched["area"].as_f64().unwrap() - 84.0).abs() < 1e-7);
}

#[test]
fn each_piece_of_a_region_gets_a_seed() {
    let square =
        "4 2 0 0\n0 0 0\n1 4 0\n2 4 4\n3 0 4\n4 0\n0 0 1\n1 1 2\n2 2 3\n3 3 0\n0\n1\n0 3 1 7 -1\n";
    let folder = Folder::with("in.poly", square);
    folder.write("line.json", r#"{"type":"LineString","coordinates":[[0,0],[4,4]]}"#);
    folder.run("triangulate in.poly --constraints line.json -o out.poly").succeeds();
    folder.run("triangulate out.poly -o m.geojson").succeeds();
    let regions =
        folder.features("m.geojson").into_iter().map(|it| it["properties"]["region"].as_f64());
    assert_eq!(Vec::from_iter(regions), [Some(7.0); 2]);
}

#[test]
fn refining_a_folded_surface_gets_a_warning() {
    for (last, is_folded) in [(8, true), (-8, false)] {
        let obj = format!("v 0 0 0\nv 10 -2 8\nv 20 0 0\nv 10 2 {last}\nf 1 2 3\nf 1 3 4\n");
        let said =
            Folder::with("in.obj", obj).run("triangulate in.obj --max-area 5").succeeds().stderr;
        assert_eq!(said.contains("folds along 1 inner edge"), is_folded, "{said}");
    }
}

#[test]
fn a_budget_that_is_given_may_go_into_a_gap_at_the_hull() {
    let folder = Folder::with("in.txt", "0 0\n10 0\n10 10\n0 10\n");
    folder.write("line.json", r#"{"type":"LineString","coordinates":[[1,1e-6],[9,1e-6]]}"#);
    let line = "triangulate in.txt --constraints line.json --min-angle 25 --memory-limit 16M";
    let said = folder.run(line).stderr;
    assert!(said.contains("from the convex hull") && !said.contains("--snap"), "{said}");
    folder.run(&format!("{line} --max-added-points 20000000")).fails(1, "--memory-limit");
}
