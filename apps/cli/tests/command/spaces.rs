//! Periodic boxes, the sphere and surfaces, as the command reports and refuses them.

use serde_json::{Value, json};

use crate::harness::Folder;

fn report(folder: &Folder, command: &str) -> Value {
    serde_json::from_str(&folder.run(&format!("{command} --report -")).succeeds().stdout).unwrap()
}

#[test]
fn the_counts_are_those_of_a_torus_and_a_sphere() {
    let folder = Folder::with_samples();
    let torus = report(&folder, "triangulate data/points.txt --periodic 0,0,1,1 --tilt -0.4");
    assert_eq!([&torus["cells"], &torus["boundary_faces"]], [2000, 0]);
    assert_eq!(torus["periodic"]["vectors"], json!([[1.0, 0.0], [-0.4, 1.0]]));
    assert_eq!(report(&folder, "triangulate data/cities.csv --sphere")["cells"], 2 * 20 - 4);
    let area = report(&folder, "voronoi data/cities.csv --sphere --lloyd 2")["area"].as_f64();
    assert!((area.unwrap() / 5.10065881e14 - 1.0).abs() < 1e-8);
    let ring = &report(&folder, "surface data/scan.xyz")["surface"];
    assert_eq!([&ring["points"], &ring["genus"], &ring["parts"]], [4000, 1, 1]);
    let clipped = report(&folder, "voronoi data/copper.lammpstrj --dim 3 --clip 0,0,0,9,9,9");
    assert!(clipped["periodic"].is_null());
}

#[test]
fn what_cannot_work_is_named() {
    let folder = Folder::with_samples();
    for (command, cause) in [
        ("voronoi data/points.txt --periodic file", "there is no box"),
        ("voronoi data/points.txt --periodic 0,0,1,1 --periodic-axes xz", "letters xy"),
        (
            "voronoi data/points.txt --periodic 0,0,1,1 --clip 0,0,1,1",
            "--clip cannot go with --periodic",
        ),
        (
            "triangulate data/cities.csv --sphere --min-angle 20",
            "--min-angle cannot go with --sphere",
        ),
        ("triangulate data/terrain.csv --sphere", "is no longitude and latitude"),
        ("voronoi data/survey.las --sphere", "is not in degrees"),
    ] {
        let outcome = folder.run(command);
        assert!(outcome.stdout.is_empty() && outcome.stderr.contains(cause), "{}", outcome.stderr);
    }
}
