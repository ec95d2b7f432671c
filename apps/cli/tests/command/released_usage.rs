//! Each released subcommand runs with each of its released flags and named values. A change that
//! needs an edit here breaks a user's script.

use crate::harness::Folder;

const GENERAL: &[&str] = &["--threads 1", "-q", "--quiet", "-h", "--help"];

const INPUT: &[&str] = &[
    "--from {text,txt,xyz,xy,csv,tsv}",
    "--columns x,y,z",
    "--columns 2,1,3",
    "--weights {weight,4}",
    "--class 2",
    "--class 2,5",
    "--crs EPSG:32632",
    "--delimiter comma",
    "--delimiter ,",
    "--decimal {point,dot,.}",
    "--skip-lines 1",
];

const COMPUTATION: &[&str] = &[
    "--verify",
    "--predicates {fast,adaptive,exact,static,semi-static,fpg,interval,ozaki,naive}",
    "--stats",
    "--memory-limit {512M,8G}",
    "--no-simd",
    "--report {-,run.json}",
];

const SELECTION: &[&str] =
    &["--max-edge 9", "--alpha {9,auto}", "--trim-slivers", "--sliver-ratio 0.01"];

const MESH_OUTPUT: &[&str] = &[
    "-o out.{obj,ply,off,stl,node,ele,neigh,edge,vtu,vtk,msh,npy,svg,png}",
    "--output a.vtu --output b.ply --ascii",
    "-o - --to off",
    "--recentre",
    "--recenter",
    "--boundary",
];

const PLANAR: &[&str] = &[
    "--duplicates {first,lowest,highest}",
    "--constraints line.geojson --constraints line.geojson",
    "--constraints line.geojson --max-added-points 1000",
];

const DOMAIN: &[&str] = &["--convex-hull", "--convex-hull --keep-holes"];

/// The lines that `{a,b}` stands for, as in a shell.
fn expand(line: &str) -> Vec<String> {
    let Some((before, rest)) = line.split_once('{') else { return vec![line.to_owned()] };
    let (choices, after) = rest.split_once('}').unwrap();
    choices.split(',').map(|choice| format!("{before}{choice}{after}")).collect()
}

fn folder() -> Folder {
    let folder = Folder::with_released_inputs();
    let line = r#"{"type": "LineString", "coordinates": [[101, 203], [106, 204]]}"#;
    folder.write("line.geojson", line);
    folder
}

/// `start` succeeds with each of the endings.
fn accepts(folder: &Folder, start: &str, endings: &[&[&str]]) {
    for line in endings.concat().iter().flat_map(|ending| expand(&format!("{start} {ending}"))) {
        let outcome = folder.run(&line);
        assert_eq!(outcome.code, Some(0), "delone {line}: {}", outcome.stderr);
    }
}

#[test]
fn triangulate() {
    let own = &["-o out.{poly,geojson,json}", "--min-angle 20", "--max-area 2"];
    let endings = [GENERAL, INPUT, COMPUTATION, SELECTION, MESH_OUTPUT, PLANAR, own];
    accepts(&folder(), "triangulate table.csv", &endings);
    accepts(&folder(), "triangulate frame.poly", &[DOMAIN, &["--segments -o out.obj"]]);
}

#[test]
fn tetrahedralize() {
    let endings = [GENERAL, INPUT, COMPUTATION, SELECTION, MESH_OUTPUT];
    accepts(&folder(), "tetrahedralize table.csv", &endings);
}

#[test]
fn voronoi() {
    let own = &[
        "-o out.{geojson,vtu,obj,svg,png}",
        "--output - --to vtu --ascii",
        "--dim {2,3}",
        "--clip -5,-5,200,300",
        "--dim 3 --clip -5,-5,-5,200,300,9",
    ];
    accepts(&folder(), "voronoi table.csv", &[GENERAL, INPUT, COMPUTATION, own]);
}

#[test]
fn raster() {
    let own = &[
        "-o out.{tif,tiff,asc,png}",
        "--output - --to asc",
        "--method {linear,natural,sibson,natural-neighbor,natural-neighbour}",
        "--clip 100,200,109,209",
    ];
    let endings = [GENERAL, INPUT, COMPUTATION, SELECTION, PLANAR, own];
    accepts(&folder(), "raster table.csv --cell 1", &endings);
    accepts(&folder(), "raster data/roads.geojson --cell 20", &[DOMAIN]);
}

#[test]
fn verify() {
    let folder = folder();
    folder.run("triangulate table.csv -o plain.ply").succeeds();
    let own = &["--from ply", "--columns x,y", "--report {-,run.json}", "--no-poly"];
    let unlisted = &["--delimiter space", "--decimal point", "--skip-lines 0", "--crs EPSG:4326"];
    accepts(&folder, "verify plain.ply", &[GENERAL, own, unlisted]);
    folder.run("triangulate table.csv --weights weight -o weighted.ply").succeeds();
    accepts(&folder, "verify weighted.ply", &[&["--weights weight"]]);
    for domain in ["", DOMAIN[0], DOMAIN[1]] {
        folder.run(&format!("triangulate frame.poly {domain} -o framed.ply")).succeeds();
        let start = format!("verify framed.ply --constraints frame.poly {domain}");
        accepts(&folder, &start, &[&["", "--tolerance 1e-9"]]);
    }
}

#[test]
fn generate() {
    let kinds = &[
        "{square,circle,grid,tilted-grid,clusters} -n 9 -o -",
        "{cube,sphere,ellipsoid,lattice,tilted-lattice} --count 9 --output -",
    ];
    accepts(&folder(), "generate", &[kinds]);
    let own = &["--seed 7", "-o out.{txt,xyz,xy,csv,npy,node}", "-o out.ply --ascii", "--to text"];
    accepts(&folder(), "generate square -n 9 -o -", &[GENERAL, own]);
}

#[test]
fn experiment() {
    // Each runs in its own test. A name is checked before `--help` is reached.
    let names = &[
        "{shewchuk-predicates,shewchuk-2d,shewchuk-3d,ozaki} --help",
        "{devillers-pion,bartels,milenkovic-sacks,all} -h",
    ];
    accepts(&folder(), "experiment", &[names]);
    let own = &["--seed 1 --out results --threads 1 -q --input scan=data/sphere.xyz"];
    accepts(&folder(), "experiment devillers-pion --scale 0.001", &[own]);
    assert_eq!(folder().run("experiment unknown --help").code, Some(2));
}

#[test]
fn completions_and_help() {
    let own = &["-V", "--version", "-h", "--help", "help", "help verify"];
    let early = &["--threads 1 --quiet triangulate table.csv"];
    accepts(&folder(), "", &[own, early, &["completions {bash,elvish,fish,powershell,zsh}"]]);
}

#[test]
fn delimiters_and_decimal_marks() {
    let delimiters =
        [(" ", "space"), ("\t", "{tab,\\t}"), (";", "{semicolon,;}"), ("|", "{bar,pipe,|}")];
    for (mark, names) in delimiters {
        let folder = Folder::with("in.txt", "0,5 0\n2 0,5\n0 2,5\n".replace(' ', mark));
        let start = format!("triangulate in.txt --delimiter {names} --decimal");
        accepts(&folder, &start, &[&["comma", ","]]);
    }
}
