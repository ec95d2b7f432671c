//! What comes with the points, from an input to the outputs and the files beside them.

use crate::harness::Folder;

const TABLE: &str = "x,y,z,name,zip\n0,0,1,Mill,00501\n40,0,2,\"\"\"A\"\" & B\",00544\n40,30,3,,01001\n0,30,4,Lock,01002\n";

/// Closed contour lines, of which the inner is the higher, from `south` on.
fn contours(south: f64) -> String {
    let feature = |(low, high, elev): (f64, f64, i32)| {
        let ring = [[low, low], [high, low], [high, high], [low, high], [low, low]]
            .map(|[x, y]| [x, y + south]);
        serde_json::json!({"type": "Feature", "properties": {"elev": elev}, "geometry": {"type": "LineString", "coordinates": ring}})
    };
    let features = [(0.0, 12.0, 100), (4.0, 8.0, 120)].map(feature);
    serde_json::json!({"type": "FeatureCollection", "features": features}).to_string()
}

#[test]
fn a_property_gives_the_heights_of_the_input_or_the_constraints() {
    let folder = Folder::with("lines.geojson", contours(0.0));
    folder.write("in.csv", TABLE);
    let range = |line| {
        let found = folder.report(line)["grid"]["range"].clone();
        serde_json::json!([0, 1].map(|end| (found[end].as_f64().unwrap() * 1e12).round() / 1e12))
    };
    assert_eq!(
        range("raster lines.geojson --cell 4 --z-from elev"),
        serde_json::json!([110.0, 120.0])
    );
    assert_eq!(range("raster in.csv --constraints lines.geojson --cell 2 --z-from elev")[1], 120.0);
    folder
        .run("triangulate lines.geojson --z-from top")
        .fails(1, "no feature has the property `top`");
    folder
        .run("triangulate in.csv --constraints lines.geojson --z-from top")
        .fails(1, "no input has");
}

#[test]
fn texts_reach_the_outputs_or_are_named() {
    let folder = Folder::with("in.csv", TABLE);
    folder.run("voronoi in.csv -o cells.geojson").succeeds();
    let properties = &folder.features("cells.geojson")[1]["properties"];
    assert_eq!([&properties["name"], &properties["zip"]], ["\"A\" & B", "00544"]);

    folder.run("triangulate in.csv --max-area 100 -o m.geojson").succeeds();
    for feature in folder.features("m.geojson") {
        let [vertices, codes] = ["vertices", "zip"].map(|key| feature["properties"][key].clone());
        for corner in 0..3 {
            let expected = ["00501", "00544", "01001", "01002"]
                .get(vertices[corner].as_u64().unwrap() as usize);
            assert_eq!(codes[corner].as_str().as_ref(), expected);
        }
    }
    let said = folder.run("triangulate in.csv -o m.vtu -o m.ply").succeeds().stderr;
    assert!(
        said.contains("--strings") && said.contains("PLY has no place for the text in name, zip")
    );
    assert_eq!(folder.run("triangulate in.csv -q --strings -o m.vtu").succeeds().stderr, "");
    folder.run("voronoi m.vtu -o cells.geojson").succeeds();
    assert_eq!(folder.features("cells.geojson")[1]["properties"], *properties);
}

#[test]
fn degrees_get_a_warning() {
    let folder = Folder::with("north.geojson", contours(60.0));
    folder.write("small.geojson", contours(0.0));
    folder.write("metres.geojson", contours(600.0));
    folder.write("named.csv", "lat,lon,z\n1,2,0\n1,3,0\n2,2,1\n");
    for job in ["triangulate", "triangulate --min-angle 20", "voronoi", "raster --cell 0.5"] {
        for (input, is_warned) in [
            ("north.geojson --z-from elev", true),
            ("north.geojson --z-from elev --crs 32632", false),
            ("small.geojson --z-from elev --crs 4258", true),
            ("metres.geojson --z-from elev", false),
            ("named.csv", true),
        ] {
            let said = folder.run(&format!("{job} {input} -q")).succeeds().stderr;
            assert_eq!(
                said.contains("degrees, which distort distances"),
                is_warned,
                "{job} {input}"
            );
        }
    }
    let system = |name| {
        folder.report(&format!("raster {name}.geojson --z-from elev --cell 2"))["grid"]["crs"]
            .clone()
    };
    assert_eq!([system("north"), system("metres")], ["EPSG:4326".into(), serde_json::Value::Null]);
}

#[test]
fn a_mesh_that_loses_feet_or_heights_says_so() {
    let folder = Folder::with("in.csv", TABLE);
    for (options, is_warned) in [
        ("--crs 2264 -o m.ply", true),
        ("--crs 25832+7837 -o m.ele", true),
        ("--crs 2264 -o m.geojson --recentre", true),
        ("--crs 2264 -o m.geojson -o m.png", false),
        ("--crs 25832 -o m.ply", false),
    ] {
        let said = folder.run(&format!("triangulate in.csv -q {options}")).succeeds().stderr;
        assert_eq!(said.contains("the reference system (EPSG:"), is_warned, "{options}: {said}");
    }
}

#[test]
fn no_sidecar_outlives_its_grid() {
    let folder = Folder::with("in.csv", TABLE);
    let raster = "raster in.csv --cell 10 -o dem.asc -o dem.png -o dem.tif";
    folder.run(&format!("{raster} --crs 32632")).succeeds();
    assert!(folder.text("dem.prj").starts_with("PROJCS[\"WGS 84 / UTM zone 32N\""));
    ["dem.tfw", "dem.tif.aux.xml", "dem.asc.ovr"]
        .into_iter()
        .for_each(|name| folder.write(name, "old"));
    let before = folder.names();
    folder.run(&format!("{raster} --clip 90,90,99,99")).fails(1, "no cell");
    assert_eq!(folder.names(), before);
    folder.run(raster).succeeds();
    assert_eq!(
        Vec::from_iter(folder.names()),
        ["dem.asc", "dem.pgw", "dem.png", "dem.tif", "in.csv"]
    );
    folder.run("triangulate in.csv -o dem.png").succeeds();
    assert!(!folder.names().contains("dem.pgw"));

    ["dem.shp", "dem.prj"].into_iter().for_each(|name| folder.write(name, "theirs"));
    for options in ["", "--crs 32632"] {
        let said = folder.run(&format!("{raster} {options}")).succeeds().stderr;
        assert!(
            said.contains("dem.prj does not describe dem.asc")
                && folder.text("dem.prj") == "theirs"
        );
    }
}

#[test]
fn no_neighbors_or_edges_outlive_their_cells() {
    let folder = Folder::with("in.csv", TABLE);
    folder.run("triangulate in.csv -o m.neigh -o m.edge").succeeds();
    folder.run("triangulate in.csv -o m.ele").succeeds();
    assert_eq!(folder.names().len(), 5, "they fit this mesh");
    folder.run("triangulate in.csv --max-area 100 -o m.node").succeeds();
    assert_eq!(Vec::from_iter(folder.names()), ["in.csv", "m.ele", "m.node"]);
    let said = folder.run("generate square -n 9 -o m.node").succeeds().stderr;
    assert!(said.contains("m.ele holds the cells of other points"));
}

#[test]
fn padded_digits_are_numbers_where_there_is_no_text() {
    let folder = Folder::with("in.csv", "x,y,z,month\n0,0,1,01\n1,0,1,02\n0,1,1,11\n");
    folder.run("triangulate in.csv --ascii --strings -o m.ply -o m.geojson -o m.vtk").succeeds();
    assert!(folder.text("m.ply").contains(" month\n") && folder.text("m.ply").contains(" 11\n"));
    for name in ["m.geojson", "m.vtk"] {
        assert!(
            folder.text(name).matches("month").count() == 1 && folder.text(name).contains("01")
        );
    }
}

#[test]
fn an_older_sidecar_goes_or_is_named() {
    let folder = Folder::with("in.txt", "0 0 1\n4 0 1\n0 4 2\n");
    for name in ["dem.PRJ", "g.prj", "g.grd", "h.prj", "h.xyzi", "m.poly"] {
        folder.write(name, "old");
    }
    folder.run("raster in.txt --cell 1 -o dem.asc").succeeds();
    assert!(!folder.names().contains("dem.PRJ"));
    for (stem, owner) in [("g", "g.grd"), ("h", "h.xyzi")] {
        let said = folder.run(&format!("raster in.txt --cell 1 -o {stem}.asc")).succeeds().stderr;
        assert!(said.contains(owner) && folder.text(&format!("{stem}.prj")) == "old", "{said}");
    }
    assert!(
        folder.run("triangulate in.txt -o m.ele").succeeds().stderr.contains("m.poly is older")
    );
    for line in ["triangulate in.txt -o m.ele -o m.poly", "triangulate m.poly -o m.ele"] {
        assert!(!folder.run(line).succeeds().stderr.contains("older"));
    }
}
