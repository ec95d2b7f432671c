//! What the mesh writers put in their files.

use std::collections::HashSet;
use std::io;

use base64::prelude::{BASE64_STANDARD, Engine};
use delone_io::write::{Format, MeshView, Options, WriteError};
use delone_io::{Attribute, TextColumn, ValueKind};
use delone_workloads::{Random, Spatial};

const MESH_FORMATS: [&str; 14] = [
    "obj", "ply", "off", "stl", "node", "ele", "neigh", "vtu", "vtk", "msh", "npy", "geojson",
    "svg", "png",
];

const SQUARE: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [-0.0, 1.5]];
const HALVES: [[u32; 3]; 2] = [[0, 1, 2], [0, 2, 3]];

fn try_bytes(name: &str, mesh: &MeshView, ascii: bool) -> Result<Vec<u8>, WriteError> {
    let (mut out, mut options) = (Vec::new(), Options::default());
    options.ascii = ascii;
    Format::from_name(name)?.write(mesh, options, &mut out).map(|()| out)
}

fn text(name: &str, mesh: &MeshView) -> String {
    String::from_utf8(try_bytes(name, mesh, true).unwrap()).unwrap()
}

#[test]
fn texts_come_back_unchanged_from_every_format_that_holds_them() {
    let long = "é".repeat(9000);
    let entries = [Some("00501"), Some(" a,\"b\"\n</Array>%20\\ "), Some(&long), None];
    let texts = [TextColumn::new("name", entries), TextColumn::new("short", [Some("1x")])];
    let mesh = MeshView::planar(&SQUARE, None).with_point_texts(&texts);
    for (name, ascii) in
        ["geojson", "csv", "vtu", "vtk"].into_iter().flat_map(|it| [(it, true), (it, false)])
    {
        let (mut bytes, mut options) = (Vec::new(), Options::default());
        (options.ascii, options.strings) = (ascii, true);
        Format::from_name(name).unwrap().write(&mesh, options, &mut bytes).unwrap();
        let source = delone_io::read::Source::reader("-", &bytes[..]);
        let found = delone_io::read::points(source, &Default::default()).unwrap().cloud.texts;
        assert_eq!(
            found,
            [texts[0].clone(), TextColumn::new("short", [Some("1x"), None, None, None])],
            "{name}"
        );
    }
    let json: serde_json::Value =
        serde_json::from_str(&text("geojson", &mesh.with_cells(&HALVES))).unwrap();
    assert_eq!(json["features"][1]["properties"]["name"], serde_json::json!(["00501", long, null]));
    for name in ["vtu", "vtk", "ply", "msh", "node", "txt"] {
        assert!(!text(name, &mesh).contains("short"));
        assert_eq!(
            Format::from_name(name).unwrap().omitted_texts(&mesh, Options::default()),
            ["name", "short"]
        );
    }
}

#[test]
fn off_has_its_counts_on_the_second_line() {
    let off =
        text("off", &MeshView::planar(&SQUARE, None).with_cells(&HALVES).with_shift([1.0; 3]));
    assert!(off.starts_with("OFF\n4 2 0\n") && off.contains("3 0 2 3\n# shift 1 1 1"));
}

#[test]
fn triangle_files_put_z_first_and_number_from_one() {
    let depth = [Attribute::new("depth", ValueKind::F32, vec![0.5, f64::NAN, 2.0, 0.1_f32.into()])];
    let region = [Attribute::new("region", ValueKind::I32, vec![7.0, -2.0])];
    let mesh = MeshView::planar(&SQUARE, Some(&[5.0, 6.0, 7.0, 1e300]))
        .with_cells(&HALVES)
        .with_point_attributes(&depth)
        .with_cell_attributes(&region);
    assert_eq!(
        text("node", &mesh),
        "4 2 2 0\n1 0 0 5 0.5\n2 1 0 6 nan\n3 1 1 7 2\n4 -0.0 1.5 1e+300 0.10000000149011612\n\
         # attributes: z depth\n"
    );
    assert_eq!(text("ele", &mesh), "2 3 1\n1 1 2 3 7\n2 1 3 4 -2\n# attributes: region\n");
    assert_eq!(text("neigh", &mesh), "2 3\n1 -1 2 -1\n2 -1 -1 1\n");
}

#[test]
fn surface_formats_get_each_face_once_and_the_hull_outward() {
    let points = [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 0., 1.], [1., 1., 1.]];
    let mesh = MeshView::spatial(&points).with_cells(&[[0, 1, 2, 3], [1, 2, 3, 4]]);
    let obj = text("obj", &mesh);
    let indices = |line: &str| line.split(' ').map(|i| i.parse::<usize>().unwrap() - 1).collect();
    let faces: Vec<Vec<usize>> =
        obj.lines().filter_map(|l| l.strip_prefix("f ")).map(indices).collect();
    let vertex_sets: HashSet<u32> = faces.iter().map(|f| f.iter().map(|v| 1 << v).sum()).collect();
    assert_eq!((faces.len(), vertex_sets.len()), (7, 7));
    for face in faces.iter().filter(|face| face.contains(&0) || face.contains(&4)) {
        let [a, b, c] = [0, 1, 2].map(|corner| points[face[corner]].map(|x| x - 0.3));
        let term =
            |i: usize| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]);
        assert!(term(0) + term(1) + term(2) > 0.0, "{face:?} faces inward");
    }
    assert!(text("off", &mesh).starts_with("OFF\n5 7 0\n"));
    assert!(text("ply", &mesh).contains("element face 7\n"));
    assert_eq!(try_bytes("stl", &mesh, false).unwrap().len(), 84 + 7 * 50);

    const NONE: u32 = u32::MAX;
    let given = mesh.with_neighbors(&[[1, NONE, NONE, NONE], [NONE, NONE, NONE, 0]]);
    assert_eq!(text("obj", &given), obj);
}

#[test]
fn segments_follow_the_cells_with_their_markers() {
    let mesh = MeshView::planar(&SQUARE, None).with_cells(&HALVES).with_segments(&[[1, 2]], &[9]);
    assert!(text("obj", &mesh).ends_with("f 1 3 4\nl 2 3\n"));
    assert!(text("ply", &mesh).ends_with("3 0 2 3\n1 2 9\n"));
    assert!(text("msh", &mesh).contains("2 2 2 1 1 1 3 4\n3 1 2 9 9 2 3\n$EndElements"));
    assert!(
        text("vtk", &mesh)
            .ends_with("5\n5\n3\nCELL_DATA 3\nFIELD FieldData 1\nmarker 1 3 int\n0\n0\n9\n")
    );
    assert!(text("vtu", &mesh).contains(">\n3 6 8\n<"));
    let json: serde_json::Value = serde_json::from_str(&text("geojson", &mesh)).unwrap();
    assert_eq!(json["features"][2]["geometry"]["type"], "LineString");
    assert_eq!(json["features"][2]["properties"]["marker"], 9);
}

#[test]
fn obj_colors_run_from_zero_to_one_whatever_their_depth() {
    for (kind, full) in [
        (ValueKind::U8, 255.0),
        (ValueKind::U16, 255.0),
        (ValueKind::U16, 65_535.0),
        (ValueKind::F32, 1.0),
    ] {
        let channels = [("blue", full), ("intensity", 3.0), ("green", full / 5.0), ("red", 0.0)]
            .map(|(name, value)| Attribute::new(name, kind, vec![value]));
        let mesh = MeshView::spatial(&[[1.0, 2.0, 3.0]]).with_point_attributes(&channels);
        assert_eq!(text("obj", &mesh), "v 1 2 3 0 0.2 1\n");
        assert_eq!(Format::Obj.omitted_attributes(&mesh), ["intensity"]);
    }
}

#[test]
fn names_stay_text() {
    let hostile = "a\"/><b x='&amp;\\\nend_header\n$EndNodeData é\u{0}";
    let attributes = [hostile, hostile, "x", "", "vertices"]
        .map(|name| Attribute::new(name, ValueKind::F64, vec![1.0, 2.0, 3.0, f64::NAN]));
    let mesh = MeshView::planar(&SQUARE, None).with_cells(&HALVES);
    let tame =
        ["a", "b", "c", "d", "e"].map(|name| Attribute::new(name, ValueKind::F64, vec![0.0; 4]));
    let (tame, mesh) = (mesh.with_point_attributes(&tame), mesh.with_point_attributes(&attributes));
    for name in ["ply", "vtk", "vtu", "msh", "node", "geojson"] {
        assert_eq!(text(name, &mesh).lines().count(), text(name, &tame).lines().count(), "{name}");
    }

    let vtu = text("vtu", &mesh);
    let xml = roxmltree::Document::parse(&vtu).unwrap();
    let data = xml.descendants().find(|node| node.has_tag_name("PointData")).unwrap();
    let names: Vec<_> = data.children().filter_map(|node| node.attribute("Name")).collect();
    let spaced = hostile.replace(['\n', '\0'], " ");
    assert_eq!(names, [&spaced, &format!("{spaced}_2"), "x", "value", "vertices"]);

    let json: serde_json::Value = serde_json::from_str(&text("geojson", &mesh)).unwrap();
    let properties = &json["features"][1]["properties"];
    assert_eq!(properties[hostile], serde_json::json!([1, 3, null]));
    assert_eq!(properties["vertices"], serde_json::json!([0, 2, 3]));

    let ply = text("ply", &mesh);
    assert_eq!(ply.matches("end_header").count(), 1);
    let parser = ply_rs::parser::Parser::<ply_rs::ply::DefaultElement>::new();
    let header = parser.read_header(&mut ply.as_bytes()).unwrap();
    assert_eq!(header.elements["vertex"].properties.len(), 8);
}

/// Enough random triangles to fill several chunks of every format.
fn soup(count: usize) -> (Vec<[f64; 3]>, Vec<[u32; 3]>) {
    let random = &mut Random::new(1);
    let near = |random: &mut Random, first: usize| ((first + random.below(9)) % count) as u32;
    let cells = (0..count).map(|first| [(); 3].map(|()| near(random, first))).collect();
    (Spatial::Cube.generate(count, 2), cells)
}

#[test]
fn bytes_do_not_depend_on_the_number_of_threads() {
    let (points, cells) = soup(30_001);
    let mesh = MeshView::spatial(&points).with_cells(&cells);
    let pools = [1, 7].map(|n| rayon::ThreadPoolBuilder::new().num_threads(n).build().unwrap());
    for name in MESH_FORMATS {
        let few =
            mesh.with_cells(&cells[..if matches!(name, "svg" | "png") { 20 } else { cells.len() }]);
        let [one, many] =
            [0, 1].map(|i| pools[i].install(|| try_bytes(name, &few, false).unwrap()));
        assert!(one == many, "{name}");
    }
}

#[test]
fn base64_arrays_are_whole_across_chunks() {
    for count in [1, 2, 3, 12_287, 12_288, 30_001] {
        let (points, cells) = soup(count);
        let mesh = MeshView::spatial(&points).with_cells(&cells);
        let vtu = String::from_utf8(try_bytes("vtu", &mesh, false).unwrap()).unwrap();
        let xml = roxmltree::Document::parse(&vtu).unwrap();
        let expect = |name: &str, data: Vec<u8>| {
            let array =
                xml.descendants().find(|node| node.attribute("Name") == Some(name)).unwrap();
            let bytes = BASE64_STANDARD.decode(array.text().unwrap().trim()).unwrap();
            assert!(bytes == [&(data.len() as u64).to_le_bytes()[..], &data].concat(), "{name}");
        };
        expect("Points", points.as_flattened().iter().flat_map(|x| x.to_le_bytes()).collect());
        expect("connectivity", cells.as_flattened().iter().flat_map(|i| i.to_le_bytes()).collect());
        expect("types", vec![5; count]);
    }
}

#[test]
fn a_failing_stream_stops_every_format_with_its_error() {
    struct Full(usize);
    impl io::Write for Full {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 = self.0.checked_sub(bytes.len()).ok_or(io::ErrorKind::StorageFull)?;
            Ok(bytes.len())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let (points, cells) = soup(30_001);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
    for name in MESH_FORMATS {
        let (count, room) =
            if matches!(name, "svg" | "png") { (9, 200) } else { (cells.len(), 300_000) };
        let mesh = MeshView::spatial(&points).with_cells(&cells[..count]);
        let format = Format::from_name(name).unwrap();
        let result = pool.install(|| format.write(&mesh, Options::default(), &mut Full(room)));
        let is_full = |error: &io::Error| error.kind() == io::ErrorKind::StorageFull;
        assert!(
            matches!(&result, Err(WriteError::Io(error)) if is_full(error)),
            "{name}: {result:?}"
        );
    }
}

#[test]
fn arrays_that_do_not_fit_are_errors() {
    let mesh = MeshView::planar(&SQUARE, None).with_cells(&HALVES);
    let short = [Attribute::new("short", ValueKind::U8, vec![1.0])];
    for (broken, words) in [
        (mesh.with_cells(&[[0, 1, 4]]), "vertex 4"),
        (mesh.with_segments(&[[0, 9]], &[1]), "vertex 9"),
        (mesh.with_segments(&[[0, 1]], &[]), "markers"),
        (mesh.with_point_attributes(&short), "short"),
        (mesh.with_cell_attributes(&short), "short"),
        (mesh.with_neighbors(&[[0, 0, 0]]), "neighbors"),
        (mesh.with_neighbors(&[[0, 0, 2]; 2]), "no cell 2"),
        (MeshView::planar(&SQUARE, Some(&[1.0])).with_cells(&HALVES), "`z`"),
        (MeshView::planar(&[[f64::NAN; 2]; 4], None).with_cells(&HALVES), "point 0"),
    ] {
        let message = try_bytes("neigh", &broken, false).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let huge = MeshView::planar(&[[1e39; 2]; 4], None).with_cells(&HALVES);
    assert!(matches!(try_bytes("stl", &huge, false), Err(WriteError::Unsupported(_))));
    assert!(text("stl", &huge).contains("vertex 1e+39 1e+39 0"));
}

#[test]
fn a_shift_is_round_exact_and_recorded() {
    let utm = [
        [500_012.345, 4_649_001.5, -0.0],
        [500_212.001, 4_649_101.7, 0.1],
        [500_100.3, 4_649_050.1, 90.7],
    ];
    let mesh = MeshView::spatial(&utm).with_cells(&[[0, 1, 2]]);
    // 0.1 - 45 would round, so z stays.
    assert_eq!(mesh.centering_shift(), [500_110.0, 4_649_050.0, 0.0]);
    let shifted = mesh.with_shift(mesh.centering_shift());
    assert!(mesh.single_precision_error() > 0.1 && shifted.single_precision_error() < 1e-5);
    for name in ["obj", "ply", "off", "stl", "node", "vtu", "vtk", "msh", "geojson"] {
        let bytes = try_bytes(name, &shifted, false).unwrap();
        assert!(
            String::from_utf8_lossy(&bytes).replace(',', " ").contains("500110 4649050 0"),
            "{name}"
        );
    }
    let node = text("node", &shifted);
    let first: Vec<f64> =
        node.lines().nth(1).unwrap().split(' ').map(|x| x.parse().unwrap()).collect();
    assert_eq!([first[1] + 500_110.0, first[2] + 4_649_050.0], utm[0][..2]);
    assert!(first[3].is_sign_negative());

    let widest = [[f64::MAX; 3], [f64::MIN; 3]];
    assert_eq!(MeshView::spatial(&widest).centering_shift(), [0.0; 3]);
}

#[test]
fn geojson_names_its_reference_system_unless_shifted() {
    let wkt = r#"PROJCS["a \ b"]"#;
    let mesh = MeshView::planar(&SQUARE, None).with_cells(&HALVES).with_crs(Some(wkt));
    let json: serde_json::Value = serde_json::from_str(&text("geojson", &mesh)).unwrap();
    assert_eq!(json["crs"]["properties"]["name"], wkt);
    assert!(!text("geojson", &mesh.with_shift([1.0; 3])).contains("crs"));
}
