//! With any set of features, a format works or names the feature that it lacks.

use delone_io::read::{self, ErrorKind, ReadOptions, Source};
use delone_io::write::{DiagramView, Format, GridFormat, GridView, MeshView, Options};

macro_rules! feature {
    ($name:literal) => {
        ($name, cfg!(feature = $name))
    };
}

#[track_caller]
fn assert_needs<T>((name, is_on): (&str, bool), result: Result<T, impl ToString>) {
    match result.map_err(|error| error.to_string()) {
        Ok(_) => assert!(is_on, "it works without {name}"),
        Err(message) => {
            assert!(!is_on && message.contains(&format!("the feature `{name}`")), "{message}")
        }
    }
}

#[test]
fn writing() {
    let mesh = MeshView::planar(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], None);
    for (feature, names) in [
        (feature!("tables"), "txt csv npy"),
        (feature!("triangle"), "node ele neigh poly edge"),
        (feature!("surfaces"), "obj ply off stl"),
        (feature!("json"), "geojson"),
        (feature!("vtk"), "vtu vtk"),
        (feature!("gmsh"), "msh"),
        (feature!("pictures"), "svg png"),
        (feature!("shapefile"), "shp"),
        (feature!("cad"), "dxf landxml"),
        (feature!("gltf"), "glb"),
    ] {
        for format in names.split(' ').map(|name| Format::from_name(name).unwrap()) {
            let mesh = if feature.0 == "tables" { mesh } else { mesh.with_cells(&[[0, 1, 2]]) };
            let mut bytes = Vec::new();
            assert_needs(feature, format.check(mesh.shape()));
            assert_needs(feature, format.write(&mesh, Options::default(), &mut bytes));
            assert_eq!(!bytes.is_empty(), feature.1);
        }
    }
    assert_needs(feature!("vtk"), DiagramView::check_format(Format::Vtu, 3));
    let grid = GridView::new(&[1.0], 1, [0.0; 2], 1.0).unwrap();
    assert_needs(feature!("grids"), grid.write(GridFormat::Asc, &mut Vec::new()));
    assert_needs(feature!("grids"), grid.write(GridFormat::Tiff, &mut Vec::new()));
    assert_needs(feature!("pictures"), grid.write(GridFormat::Png, &mut Vec::new()));
}

/// A format that is left out is still recognized, and so is never misread as a table.
#[test]
fn reading() {
    let seeds = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds");
    for (feature, names) in [
        (feature!("tables"), "tables/csv tables/tsp arrays/npy"),
        (feature!("triangle"), "tables/node tables/poly"),
        (feature!("surfaces"), "surfaces/obj surfaces/off surfaces/stl-binary surfaces/ply-text"),
        (feature!("json"), "surfaces/geojson"),
        (feature!("las"), "arrays/las6 arrays/laz3"),
        (feature!("vtk"), "meshes/vtu-text meshes/vtk4.2-binary"),
        (feature!("gmsh"), "meshes/msh2.2-text"),
        (feature!("grids"), "grids/asc"),
        (feature!("geotiff"), "grids/strips grids/lzw grids/zstd grids/packbits-big grids/mask"),
        (feature!("shapefile"), "shapes/points shapes/polygons"),
        (
            if cfg!(feature = "gzip") { feature!("tables") } else { feature!("gzip") },
            "tables/utf16-gzip",
        ),
    ] {
        for name in names.split(' ') {
            // A seed opens with two bytes of options.
            let bytes = std::fs::read(seeds.join(name)).unwrap();
            let result = read::points(Source::reader(name, &bytes[2..]), &ReadOptions::default());
            let kind = result.as_ref().err().map(|error| error.kind());
            assert_needs(feature, result);
            assert_eq!(kind, (!feature.1).then_some(ErrorKind::Unsupported));
        }
    }
}

#[test]
fn a_file_of_many_chunks_comes_back_with_or_without_threads() {
    let points: Vec<[f64; 3]> =
        (0..50_000).map(|k| [0.1, 0.7, 1.3].map(|x| x * f64::from(k))).collect();
    let mut text = Vec::new();
    let written = Format::Csv.write(&MeshView::spatial(&points), Options::default(), &mut text);
    let input = read::points(Source::reader("a.csv", &text[..]), &ReadOptions::default());
    assert_needs(feature!("tables"), written);
    assert_eq!(input.is_ok_and(|input| input.cloud.positions == points), cfg!(feature = "tables"));
}
