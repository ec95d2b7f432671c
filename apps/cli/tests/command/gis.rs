//! The formats of maps, CAD and viewers, with their side files and advice.

use crate::harness::Folder;

const POINTS: &str =
    "x,y,z,concentration\n512000.1,5265000.1,1,7\n512040,5265000,2,8\n512000,5265030,3,9\n";

fn folder() -> Folder {
    Folder::with("in.csv", POINTS)
}

#[test]
fn a_shapefile_comes_with_its_files_and_takes_stale_ones_away() {
    let folder = folder();
    let run = folder.run("voronoi in.csv --crs 25832 -o a.shp").succeeds();
    assert!(run.stderr.contains("`concentration` is `concentrat`"), "{}", run.stderr);
    assert!(folder.names().iter().eq(&["a.cpg", "a.dbf", "a.prj", "a.shp", "a.shx", "in.csv"]));
    folder.write("a.qix", "");
    folder.run("triangulate in.csv --crs 25832 --recentre -o a.shp").succeeds();
    assert!(folder.names().iter().eq(&["a.cpg", "a.dbf", "a.shp", "a.shx", "in.csv"]));
    assert!(String::from_utf8_lossy(&folder.bytes("a.dbf")).contains("shift_x"));
    folder.run("triangulate in.csv -o - --to shp").fails(2, "several files");
    folder.run("tetrahedralize in.csv -o b.shp").fails(2, "tetrahedra");
    folder.run("triangulate a.shp -o a.shp").fails(1, "is an input");
}

#[test]
fn a_table_that_fails_leaves_the_old_shapefile_whole() {
    let folder = folder();
    folder.run("triangulate in.csv --crs 25832 -o a.shp").succeeds();
    folder.write("long.csv", format!("x,y,note\n0,0,a\n1,0,{}\n", "b".repeat(300)));
    let all = || folder.names().iter().map(|name| folder.bytes(name)).collect::<Vec<_>>();
    let before = all();
    folder.run("voronoi long.csv -o a.shp").fails(1, "`note` has 300");
    assert!(all() == before);
}

#[test]
fn a_grid_and_a_shapefile_of_one_name_share_their_system() {
    let folder = folder();
    folder.run("raster in.csv --cell 5 --crs 25832 -o a.asc").succeeds();
    let prj = folder.text("a.prj");
    for line in ["triangulate a.asc -o a.shp", "raster a.shp --cell 5 -o a.asc"] {
        let run = folder.run(line).succeeds();
        assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    }
    folder.run("triangulate in.csv --crs 25833 -o a.shp").fails(1, "another reference system");
    assert_eq!(folder.text("a.prj"), prj);
}

#[test]
fn gltf_warns_of_rounding_and_landxml_takes_only_terrain() {
    let folder = folder();
    let run = folder.run("triangulate in.csv -o a.glb -o a.xml").succeeds();
    for words in ["warning: glTF holds only single precision", "--recentre", "says metres"] {
        assert!(run.stderr.contains(words), "{}", run.stderr);
    }
    assert!(
        !folder.run("triangulate in.csv --recentre -o a.glb").succeeds().stderr.contains("warning")
    );
    folder.run("tetrahedralize in.csv --boundary -o a.landxml").fails(2, "only terrain");
}
