//! Each structured format, from bytes laid out by hand after its specification.

mod reading;

use delone_io::ValueKind;
use delone_io::read::{self, Cells, Format, ReadOptions};
use reading::{attribute_names, gzip, read, refuses, try_mesh, try_read};

const POINTS: [[f64; 3]; 3] = [[0.5, 0.0, 1.0], [4.0, 0.25, 2.0], [0.0, -3.0, 3.0]];
const ROWS: &str = "0.5 0 1\n4 .25 2\n0 -3E0 3\n";

fn prefixed(prefixes: [&str; 3]) -> String {
    ROWS.lines().zip(prefixes).map(|(row, prefix)| format!("{prefix} {row}\n")).collect()
}

fn ply(format: &str, body: &[u8]) -> Vec<u8> {
    let header = format!(
        "ply\nformat {format} 1.0\ncomment a\nelement vertex 3\nproperty double x\n\
         property double y\nproperty double z\nelement face 1\n\
         property list uchar int vertex_indices\nend_header\n"
    );
    [header.as_bytes(), body].concat()
}

fn npy(description: &str, values: &[u8]) -> Vec<u8> {
    let header = format!("{{{description}}}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), values]
        .concat()
}

/// `POINTS` in LAS 1.4 with classes 2, 6 and 2.
fn las(format: u8, size: u16, compressed: bool) -> Vec<u8> {
    reading::las(&POINTS, format, size, compressed.then_some(2))
}

/// Files of `POINTS`, and whether each also has the triangle 0, 1, 2.
fn samples() -> Vec<(Format, Vec<u8>, bool)> {
    let flat = POINTS.as_flattened();
    let little: Vec<u8> = flat.iter().flat_map(|v| v.to_le_bytes()).collect();
    let big: Vec<u8> = flat.iter().flat_map(|v| v.to_be_bytes()).collect();
    let singles: Vec<u8> = flat.iter().flat_map(|&v| (v as f32).to_le_bytes()).collect();
    let by_axis: Vec<u8> = (0..9).flat_map(|at| POINTS[at % 3][at / 3].to_le_bytes()).collect();
    let (corners, big_corners) = ([0, 1, 2].map(i32::to_le_bytes), [0, 1, 2].map(i32::to_be_bytes));
    let numbered = prefixed(["1", "2", "3"]);
    let vtk = "# vtk DataFile Version 3.0\ntitle\nASCII\nDATASET";
    let vtu = |points: &str, tail: &[u8]| {
        let array = |name, values| {
            format!("<DataArray type='Int32' Name='{name}' format='ascii'>{values}</DataArray>")
        };
        let cells = [("connectivity", "0 1 0 1 2"), ("offsets", "2 5"), ("types", "3 5")]
            .map(|(n, v)| array(n, v));
        let xml = format!(
            "<VTKFile type='UnstructuredGrid'><UnstructuredGrid><Piece NumberOfPoints='3' \
             NumberOfCells='2'><Points><DataArray type='Float64' NumberOfComponents='3' {points}\
             </Points><Cells>{}</Cells></Piece></UnstructuredGrid>",
            cells.concat()
        );
        [xml.as_bytes(), tail, b"</VTKFile>"].concat()
    };
    let appended =
        [b"<AppendedData encoding='raw'>_\x48\0\0\0", &little[..], b"</AppendedData>"].concat();
    let meshes: Vec<(Format, Vec<u8>)> = vec![
        (Format::Obj, format!("o a\n{}vn 0 0 1\nf 1//1 -2//1 -1//1\n", prefixed(["v"; 3])).into()),
        (Format::Off, format!("OFF3 1 0 # a\n{ROWS}3 0 1 2 255 0 0\n").into()),
        (Format::Ply, ply("ascii", format!("{ROWS}3 0 1 2\n").as_bytes())),
        (Format::Ply, ply("binary_little_endian", &[&little[..], &[3], &corners.concat()].concat())),
        (Format::Ply, ply("binary_big_endian", &[&big[..], &[3], &big_corners.concat()].concat())),
        (Format::Stl, format!("solid\nfacet normal 0 0 1\nouter loop\n{}endloop\nendfacet\nendsolid\n", prefixed(["vertex"; 3])).into()),
        (Format::Stl, [&b"solid"[..], &[b' '; 75], &[1, 0, 0, 0], &[0; 12], &singles, &[0; 2]].concat()),
        (Format::Vtk, format!("{vtk} POLYDATA\nPOINTS 3 float\n{ROWS}POLYGONS 1 4\n3 0 1 2\n").into()),
        (Format::Vtk, format!("{vtk} UNSTRUCTURED_GRID\nPOINTS 3 double\n{ROWS}METADATA\nINFORMATION 0\n\nCELLS 2 3\nOFFSETS vtktypeint64\n0 3\nCONNECTIVITY vtktypeint64\n0 1 2\nCELL_TYPES 1\n5\n").into()),
        (Format::Vtu, vtu(&format!("format='ascii'>{ROWS}</DataArray>"), b"")),
        (Format::Vtu, vtu("format='appended' offset='0'/>", &appended)),
        (Format::Msh, format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n{}$EndNodes\n$Elements\n2\n1 15 0 9\n2 2 2 0 1 9 4 20\n$EndElements\n", prefixed(["9", "4", "20"])).into()),
        (Format::Msh, format!("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 3 1 3\n2 1 0 3\n1\n2\n3\n{ROWS}$EndNodes\n$Elements\n1 1 1 1\n2 1 2 1\n1 1 2 3\n$EndElements\n").into()),
    ];
    let clouds: Vec<(Format, Vec<u8>)> = vec![
        (Format::Node, format!("# a\n3 3 0 0\n{numbered}# b\n").into()),
        (
            Format::Tsplib,
            format!("NAME: a\nDIMENSION : 3\nNODE_COORD_SECTION \n{numbered}EOF\n").into(),
        ),
        (Format::Json, b"[[0.5, 0, 1], [4, 0.25, 2], [0, -3e0, 3]]".into()),
        (
            Format::Json,
            br#"[{"x":0.5,"y":0,"z":1},{"z":2,"y":0.25,"x":4},{"x":0,"y":-3,"z":3}]"#.into(),
        ),
        (
            Format::Json,
            br#"{"coordinates":[[0.5,0,1],[4,0.25,2],[0,-3,3]],"type":"MultiPoint"}"#.into(),
        ),
        (Format::Npy, npy("'descr': '>f8', 'fortran_order': False, 'shape': (3, 3), ", &big)),
        (Format::Npy, npy("'descr': '<f4', 'fortran_order': False, 'shape': (3, 3), ", &singles)),
        (Format::Npy, npy("'descr': '<f8', 'fortran_order': True, 'shape': (3, 3), ", &by_axis)),
        (Format::Las, las(1, 28, false)),
        (Format::Las, las(3, 34, true)),
        (Format::Las, las(8, 38, true)),
    ];
    let meshes = meshes.into_iter().map(|(format, bytes)| (format, bytes, true));
    meshes.chain(clouds.into_iter().map(|(format, bytes)| (format, bytes, false))).collect()
}

#[test]
fn every_format_is_told_by_name_or_by_content_and_through_gzip() {
    for (format, bytes, has_triangle) in samples() {
        let named = format!("a.{}.GZ", format.name().to_uppercase());
        for input in
            [read("-", &bytes, ""), read("a.txt", &bytes, ""), read(&named, gzip(&bytes), "")]
        {
            assert_eq!((input.format, &input.cloud.positions[..]), (format, &POINTS[..]));
        }
        let cells = try_mesh("-", &bytes).map(|mesh| mesh.cells).map_err(|error| error.to_string());
        match has_triangle {
            true => assert_eq!(cells, Ok(Cells::Triangles(vec![[0, 1, 2]])), "{format}"),
            false => assert!(cells.is_err(), "{format}"),
        }
    }
}

/// OBJ alone has no count or closing mark that would show a cut.
#[test]
fn a_file_cut_anywhere_is_refused_or_still_has_all_its_points() {
    for (format, bytes, _) in samples().into_iter().filter(|sample| sample.0 != Format::Obj) {
        for whole in [gzip(&bytes), bytes] {
            for length in 0..whole.len() {
                if let Ok(input) = try_read(&format!("a.{format}"), &whole[..length], "") {
                    assert_eq!(input.cloud.positions, POINTS, "{format} cut at {length}");
                }
            }
        }
    }
}

#[test]
fn las_gives_classes_attributes_and_its_reference_system() {
    for bytes in [las(0, 20, false), las(3, 34, true), las(6, 30, false), las(7, 36, true)] {
        let ground = read("-", &bytes, "--class=2 --weights=intensity");
        assert_eq!(ground.cloud.positions, [POINTS[0], POINTS[2]]);
        assert_eq!(ground.weights.unwrap().values, [20.0, 20.0]);
        assert_eq!(ground.crs.as_deref(), Some("EPSG:2154"));
        assert_eq!(read("-", &bytes, "--class=6 --bare").cloud.positions, [POINTS[1]]);
        refuses("-", &bytes, "--class=9", &["no points", "the file has 2, 6"]);
    }
}

#[test]
fn ply_properties_are_attributes_and_can_be_chosen() {
    let text = "ply\nformat ascii 1.0\nelement vertex 2\nproperty uchar diffuse_red\n\
        property uchar diffuse_green\nproperty uchar diffuse_blue\nproperty float y\n\
        property list uchar int n\nproperty float x\nproperty float scalar_a.b\nend_header\n\
        1 2 3 5712300.55 2 7 7 431250.125 0.1\n4 5 6 1 0 2 nan\n";
    let input = read("-", text, "");
    assert_eq!(input.cloud.positions[0], [431250.125, 5712300.55, 0.0]);
    assert_eq!(attribute_names(&input), ["red", "green", "blue", "scalar_a.b"]);
    assert_eq!(input.cloud.attributes[0].kind, ValueKind::U8);
    assert_eq!(read("-", text, "--columns=4,x,red").cloud.positions[1], [1.0, 2.0, 4.0]);
    refuses("-", text, "--weights=scalar_a.b", &["weight of point 2", "NaN"]);
    refuses("-", text.replace("0 2 nan", "0 inf 1"), "", &["line 13", "x is infinite"]);
}

#[test]
fn cells_that_cannot_be_checked_are_refused() {
    let points = prefixed(["v"; 3]);
    for (face, cause) in [
        ("f 1 2 3 1", "line 4: the mesh has a face with 4 corners"),
        ("f 1 2 4", "point 4, but there are 3 points, numbered from 1"),
        ("f 0 1 2", "no point `0`"),
        ("f -4 1 2", "past the first point"),
        ("", "no triangles"),
    ] {
        let message = try_mesh("a.obj", points.clone() + face).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn ele_and_poly_files_find_their_node_file() {
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    };
    let options = ReadOptions::default();
    let ele = save("a.1.ele", "1 3 1\n0 2 0 1 7.5\n");
    assert!(read::mesh(&ele, &options).unwrap_err().file().ends_with("a.1.node"));
    let node =
        save("a.1.node", "3 2 2 0\n0 0.5 0 1 9\n1 4 .25 2 9\n2 0 -3 3 9\n# attributes: z w\n");
    for (path, companion) in [(&ele, &node), (&node, &ele)] {
        let mesh = read::mesh(path, &options).unwrap();
        assert_eq!((mesh.cells, mesh.first_number), (Cells::Triangles(vec![[2, 0, 1]]), 0));
        assert_eq!(mesh.input.cloud.positions, POINTS);
        assert_eq!(attribute_names(&mesh.input), ["w"]);
        assert_eq!(mesh.input.companions, std::slice::from_ref(companion));
    }
    let poly = read::geometry(save("a.1.poly", "0 2 0 0\n1 0\n0 1 2\n0\n"), &options).unwrap();
    assert_eq!(poly.graph.unwrap().segments[0].ends, [1, 2]);
    let error = read::mesh(save("a.1.ele", "1 3 0\n\n1 1 2 3\n"), &options).unwrap_err();
    assert!(error.to_string().contains("a.1.ele: line 3: there is no point 3"), "{error}");
}

#[test]
fn poly_gives_markers_holes_and_regions() {
    let text = "3 2 0 1\n1 0 0 5\n2 4 0 5\n3 0 3\n# segments\n2 1\n1 1 2 -7\n2 3 1\n\
        1\n1 1 .5\n3\n1 2 .25 10 0.5\n2 1 1 11 -1\n3 1 2 12\n";
    let input = read("-", text, "");
    assert_eq!(
        (input.format, &input.cloud.attributes[0].values[..]),
        (Format::Poly, &[5.0, 5.0, 0.0][..])
    );
    let graph = input.graph.unwrap();
    let segments: Vec<_> = graph.edges().map(|segment| (segment.ends, segment.marker)).collect();
    assert_eq!(segments, [([0, 1], -7), ([2, 0], 0)]);
    assert_eq!(graph.holes, [[1.0, 0.5]]);
    let regions: Vec<_> = graph.regions.iter().map(|r| (r.attribute, r.max_area)).collect();
    assert_eq!(regions, [(10.0, Some(0.5)), (11.0, None), (12.0, None)]);
    refuses("a.poly", text.replace("2 3 1\n", "2 3 4\n"), "", &["line 8", "no point 4"]);
    refuses("a.poly", text.replace("3 0 3", "4 0 3"), "", &["consecutively"]);
    refuses("a.node", "2 2 0 0\n1 0 0\n2 1 0\n3 0 1\n", "", &["line 4", "more points"]);
}

#[test]
fn geojson_gives_rings_lines_and_properties() {
    let text = r#"{"features": [
        {"geometry": {"type": "Point", "coordinates": [9, 0.1, 5]}, "properties": {"t": 1.5, "s": "é"}},
        {"type": "Feature", "geometry": null, "properties": null},
        {"properties": {"t": 7}, "geometry": {"coordinates": [
            [[[0,0,1],[8,0,1],[0,8,1],[0,0,1]], [[1,1,2],[2,1,2],[1,2,2]]], [],
            [[[5,5,3],[6,5,3],[5,6,3],[5,5,3]]]], "bbox": [0, 0, 8, 8], "type": "MultiPolygon"}},
        {"geometry": {"type": "GeometryCollection", "geometries": [
            {"type": "LineString", "coordinates": [[0,0,4],[1,1,4],[2,0,4]]}]}}
      ], "crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::28992"}}, "type": "FeatureCollection"}"#;
    let latin1: Vec<u8> = text.chars().map(|letter| letter as u8).collect();
    let input = read("-", latin1, "");
    assert_eq!((input.cloud.positions.len(), input.cloud.positions[0]), (15, [9.0, 0.1, 5.0]));
    assert_eq!(input.crs.as_deref(), Some("EPSG:28992"));
    assert_eq!(input.warnings, ["1 of the features have no geometry"]);
    assert_eq!(input.cloud.attributes[0].values[0], 1.5);
    let graph = input.graph.unwrap();
    let rings: Vec<_> =
        graph.rings.iter().map(|r| (r.points.clone(), r.polygon, r.feature, r.is_hole)).collect();
    assert_eq!(rings, [(1..4, 0, 2, false), (5..8, 0, 2, true), (8..11, 1, 2, false)]);
    let edges: Vec<_> =
        graph.edges().take(5).map(|edge| (edge.ends, edge.feature.unwrap())).collect();
    assert_eq!(edges, [([12, 13], 3), ([13, 14], 3), ([1, 2], 2), ([2, 3], 2), ([3, 1], 2)]);

    let source = read::Source::reader("-", text.as_bytes());
    let only_points = read::points(source, &ReadOptions::default()).unwrap();
    assert!(only_points.graph.is_none() && only_points.warnings[1].contains("only the points"));
    refuses("-", text.replace("MultiPolygon", "Polygon"), "", &["line 6", "3 deep, not 4"]);
    refuses("-", "[[0, 0],\n[1, null]]", "", &["line 2", "null"]);
    refuses("a.json", "[0, 0, 1, 0, 0, 1]", "", &["flat list"]);
}
