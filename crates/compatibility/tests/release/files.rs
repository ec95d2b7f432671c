//! The mesh files that each release wrote open whole. What they should hold is parsed here, from
//! the table that they were made of and from the `.ele` file, without the readers under test.

use std::fs;
use std::path::{Path, PathBuf};

use delone_io::read::{self, Cells, Column, Input, ReadOptions};
use delone_meshing::Constraints;

use crate::cell_set;

fn home() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files of all releases that are named `stem` or `stem-text`. There are at least `count`.
fn stored(stem: &str, count: usize) -> Vec<PathBuf> {
    let list = |folder: PathBuf| folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let releases = list(home().join("releases")).filter(|path| path.is_dir());
    let is_named = |path: &PathBuf| {
        path.file_stem().unwrap().to_str().unwrap().trim_end_matches("-text") == stem
    };
    let files: Vec<_> =
        releases.flat_map(|release| list(release.join("meshes"))).filter(is_named).collect();
    assert!(files.len() >= count, "{files:?}");
    files
}

fn is_one_of(path: &Path, extensions: &str) -> bool {
    extensions.split(' ').any(|extension| path.extension().unwrap() == extension)
}

/// The lines of a text file that hold only numbers.
fn rows(path: &Path) -> Vec<Vec<f64>> {
    let row = |line: &str| line.split([' ', ',']).map(|word| word.parse().ok()).collect();
    fs::read_to_string(path).unwrap().lines().filter_map(row).collect()
}

fn table() -> Vec<Vec<f64>> {
    rows(&home().join("inputs/table.csv"))
}

fn positions(rows: &[Vec<f64>]) -> Vec<[f64; 3]> {
    rows.iter().map(|row| [row[0], row[1], row[2]]).collect()
}

fn xy(input: &Input) -> Vec<[f64; 2]> {
    input.cloud.positions.iter().map(|&[x, y, _]| [x, y]).collect()
}

/// The cells of the `.ele` file of this name, beside `path`.
fn cells_beside<const N: usize>(path: &Path, stem: &str) -> Vec<[u32; N]> {
    let rows = rows(&path.with_file_name(stem).with_extension("ele"));
    rows[1..].iter().map(|row| std::array::from_fn(|corner| row[corner + 1] as u32 - 1)).collect()
}

/// `None` for the formats that are not read as meshes.
fn mesh(path: &Path, options: &ReadOptions) -> Option<read::Mesh> {
    println!("{}", path.display());
    let mesh = (!is_one_of(path, "poly geojson")).then(|| read::mesh(path, options).unwrap())?;
    assert_eq!(mesh.input.warnings, [""; 0]);
    Some(mesh)
}

fn assert_has_the_table(input: &Input, path: &Path) {
    assert_eq!(input.cloud.positions, positions(&table()));
    if is_one_of(path, "ele node poly ply vtu vtk msh") {
        for (name, column) in [("weight", 3), ("classification", 4)] {
            let values: Vec<f64> = table().iter().map(|row| row[column]).collect();
            let has_them = |attribute: &delone_io::Attribute| {
                attribute.values == values
                    && (attribute.name == name || is_one_of(path, "ele node poly"))
            };
            assert!(input.cloud.attributes.iter().any(has_them), "{name}: {:?}", input.cloud);
        }
    }
}

#[test]
fn triangles() {
    let table = positions(&table());
    for path in stored("plane", 16) {
        let cells = cells_beside::<3>(&path, "plane");
        let corners = |cells: &[[u32; 3]], points: &[[f64; 3]]| -> Vec<[f64; 3]> {
            cells.as_flattened().iter().map(|&corner| points[corner as usize]).collect()
        };
        let Some(read::Mesh { input, cells: found, .. }) = mesh(&path, &ReadOptions::default())
        else {
            let input = read::geometry(&path, &ReadOptions::default()).unwrap();
            if is_one_of(&path, "poly") {
                assert_has_the_table(&input, &path);
                let hull = delone::triangulate(xy(&input)).unwrap().hull().len();
                assert_eq!(input.graph.unwrap().segments.len(), hull);
            } else {
                let rings = input.graph.unwrap().rings;
                let firsts = rings.iter().map(|ring| [0, 1, 2].map(|k| ring.points.start + k));
                let found: Vec<_> = firsts.collect();
                assert_eq!(corners(&found, &input.cloud.positions), corners(&cells, &table));
            }
            continue;
        };
        let Cells::Triangles(found) = found else { panic!("no triangles") };
        if is_one_of(&path, "stl") {
            let single = |points: Vec<[f64; 3]>| -> Vec<f32> {
                points.as_flattened().iter().map(|&x| x as f32).collect()
            };
            let found = corners(&found, &input.cloud.positions);
            assert_eq!(single(found), single(corners(&cells, &table)));
        } else {
            assert_has_the_table(&input, &path);
            assert_eq!(found, cells);
            assert_eq!(
                cell_set(delone::triangulate(xy(&input)).unwrap().cells()),
                cell_set(&cells)
            );
        }
    }
}

#[test]
fn tetrahedra() {
    for path in stored("space", 8) {
        let read::Mesh { input, cells, .. } = mesh(&path, &ReadOptions::default()).unwrap();
        assert_has_the_table(&input, &path);
        let expected = cells_beside(&path, "space");
        let fresh = delone::tetrahedralize(input.cloud.positions).unwrap();
        assert_eq!(cell_set(fresh.cells()), cell_set(&expected));
        assert_eq!(cells, Cells::Tetrahedra(expected));
    }
}

#[test]
fn recentred() {
    for path in stored("moved", 8) {
        let read::Mesh { input, cells, .. } = mesh(&path, &ReadOptions::default()).unwrap();
        let (moved, table) = (input.cloud.positions, positions(&table()));
        let shift = [0, 1, 2].map(|axis| table[0][axis] - moved[0][axis]);
        assert!(shift[0] >= 100.0 && shift[1] >= 200.0);
        let back = moved.iter().map(|point| [0, 1, 2].map(|axis| point[axis] + shift[axis]));
        assert_eq!(back.collect::<Vec<_>>(), table);
        assert_eq!(cells, Cells::Triangles(cells_beside(&path, "plane")));
    }
}

#[test]
fn weighted() {
    for path in stored("weighted", 4) {
        let mut options = ReadOptions::default();
        options.weights = Some(Column::Name("weight".into()));
        let read::Mesh { input, cells, .. } = mesh(&path, &options).unwrap();
        let weights: Vec<f64> = table().iter().map(|row| row[3]).collect();
        assert_eq!(input.weights.as_ref().unwrap().values, weights);
        let expected = cells_beside(&path, "weighted");
        let fresh = delone::Builder::new().weights(&weights).triangulate(xy(&input)).unwrap();
        assert_eq!(cell_set(fresh.cells()), cell_set(&expected));
        assert_eq!(cells, Cells::Triangles(expected));
    }
}

#[test]
fn constrained() {
    let frame = rows(&home().join("inputs/frame.poly"));
    let points: Vec<[f64; 2]> = frame[1..13].iter().map(|row| [row[1], row[2]]).collect();
    for path in stored("framed", 8) {
        let expected = cells_beside(&path, "framed");
        if let Some(read::Mesh { input, cells, .. }) = mesh(&path, &ReadOptions::default()) {
            assert_eq!((xy(&input), cells), (points.clone(), Cells::Triangles(expected)));
            continue;
        }
        let input = read::geometry(&path, &ReadOptions::default()).unwrap();
        let graph = input.graph.as_ref().unwrap();
        let markers = graph.segments.iter().map(|segment| segment.marker);
        let count = |marker| markers.clone().filter(|&other| other == marker).count();
        assert_eq!([2, 3, 4, 5, 6].map(count), [2, 2, 4, 2, 2]);
        let regions: Vec<f64> = graph.regions.iter().map(|region| region.attribute).collect();
        assert_eq!(regions, [10.0, 20.0]);
        let mut constraints = Constraints::new();
        graph.segments.iter().for_each(|s| _ = constraints.add_boundary(s.ends, s.marker));
        graph.holes.iter().for_each(|&hole| _ = constraints.add_hole(hole));
        let fresh = delone_meshing::triangulate(xy(&input), &constraints).unwrap();
        assert_eq!(cell_set(fresh.cells()), cell_set(&expected));
    }
}

#[test]
fn points() {
    for path in stored("points", 4) {
        let expected = positions(&rows(&path.with_extension("txt")));
        let found = read::points(&path, &ReadOptions::default()).unwrap().cloud.positions;
        assert_eq!((found.len(), found), (9, expected), "{}", path.display());
    }
}
