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
fn a_table_of_cells_is_read_back_as_its_points() {
    let folder = Folder::with_samples();
    let job = "--dim 3 --min-face 0.1 --periodic 0,0,0,10.845,10.845,10.845";
    folder.run(&format!("voronoi data/copper.lammpstrj {job} -o a.csv")).succeeds();
    folder.run(&format!("voronoi a.csv {job} -o b.csv")).succeeds();
    let points = |name| {
        Vec::from_iter(
            folder.text(name).lines().map(|row| Vec::from_iter(row.split(',').take(3)).join(",")),
        )
    };
    assert_eq!(points("a.csv"), points("b.csv"));
}

#[test]
fn a_grid_on_the_sphere_covers_its_triangles() {
    for (points, size) in [
        ("0 70 1\n120 70 2\n-120 70 3", [360, 20]),
        ("178 -18 1\n-178 -18 2\n180 -15 3", [4, 4]),
        // The northern side reaches 50.8°.
        ("-120 45 1\n-50 45 2\n-85 30 3", [70, 21]),
    ] {
        let folder = Folder::with("in.txt", points);
        folder.run("raster in.txt --sphere --cell 1 -o out.asc").succeeds();
        let words = Vec::from_iter(folder.text("out.asc").split_whitespace().map(str::to_owned));
        let [columns, rows] = [1, 3].map(|at| words[at].parse::<i32>().unwrap());
        assert!(
            (0..=1).contains(&(columns - size[0])) && (0..=1).contains(&(rows - size[1])),
            "{columns} {rows}"
        );
    }
}

#[test]
fn maps_keep_the_given_degrees_and_say_that_they_are_degrees() {
    let folder = Folder::with("in.txt", "151.2 -33.9\n144.9 -37.8\n153.1 -27.5");
    folder.run("triangulate in.txt --sphere -o a.geojson -o a.shp").succeeds();
    folder.run("voronoi in.txt --sphere -o b.shp").succeeds();
    assert!(folder.text("a.geojson").contains("[151.2,-33.9]"));
    assert!(["a.prj", "b.prj"].into_iter().all(|name| folder.text(name).contains("WGS")));
}

#[test]
fn a_picture_shows_the_faces_at_the_sides_of_a_box() {
    let folder = Folder::with("in.txt", "0.3 0.3 0.3\n0.7 0.8 0.6");
    folder.run("voronoi in.txt --dim 3 --periodic 0,0,0,1,1,1 -o a.svg").succeeds();
    assert!(folder.text("a.svg").matches("<p").count() > 5);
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
        ("voronoi data/copper.lammpstrj --dim 3 --verify", "the input has a periodic box"),
        ("voronoi data/copper.lammpstrj --verify", "need --dim 3"),
        ("triangulate data/terrain.csv --sphere", "is no longitude and latitude"),
        ("voronoi data/survey.las --sphere", "is not in degrees"),
    ] {
        let outcome = folder.run(command);
        assert!(outcome.stdout.is_empty() && outcome.stderr.contains(cause), "{}", outcome.stderr);
    }
}
