//! Lines, polygons with holes, and Voronoi cells in several parts.

use delone_io::write::{DiagramCells, DiagramView, FeatureView, Format, MeshView, Options};
use delone_io::{Attribute, Control, ValueKind};
use serde_json::{Value, json};

/// A square with a hole, and a triangle beside it.
#[rustfmt::skip]
const POINTS: [[f64; 2]; 11] = [
    [0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0],
    [1.0, 1.0], [1.0, 3.0], [3.0, 3.0], [3.0, 1.0],
    [5.0, 0.0], [8.0, 0.0], [8.0, 4.0],
];

fn bytes(view: &FeatureView, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    view.write_under(format, &mut bytes, Control::new()).unwrap();
    bytes
}

fn features(bytes: &[u8]) -> Value {
    serde_json::from_slice::<Value>(bytes).unwrap()["features"].take()
}

fn rings() -> [Value; 3] {
    [
        json!([[0, 0], [4, 0], [4, 4], [0, 4], [0, 0]]),
        json!([[1, 1], [1, 3], [3, 3], [3, 1], [1, 1]]),
        json!([[5, 0], [8, 0], [8, 4], [5, 0]]),
    ]
}

/// Whether a picture of `POINTS` has paint in the square's rim, in its hole, between the two
/// polygons, and in the triangle.
fn painted(png: &[u8]) -> [bool; 4] {
    let mut reader = png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut pixels).unwrap().width as usize;
    [0.5, 2.0, 4.5, 7.5].map(|x| {
        let [column, row] = [x, 2.0].map(|along| (20.0 + 145.0 * along) as usize);
        pixels[3 * (row * width + column)..][..3] != [255; 3]
    })
}

#[test]
fn polygons_keep_their_holes() {
    let heights = [Attribute::new("lo\"w", ValueKind::F64, vec![1.5, 2.5])];
    let view = FeatureView::polygons(&POINTS, &[4, 8, 11], &[2, 3]).with_attributes(&heights);
    let (found, [outline, hole, triangle]) = (features(&bytes(&view, Format::GeoJson)), rings());
    assert_eq!(found[0]["geometry"], json!({"type": "Polygon", "coordinates": [outline, hole]}));
    assert_eq!(found[1]["geometry"]["coordinates"], json!([triangle]));
    assert_eq!(found[1]["properties"], json!({"lo\"w": 2.5}));
    assert_eq!(painted(&bytes(&view, Format::Png)), [true, false, false, true]);
    let svg = String::from_utf8(bytes(&view, Format::Svg)).unwrap();
    let svg = roxmltree::Document::parse(&svg).unwrap();
    let path = svg.descendants().find_map(|node| node.attribute("d"));
    assert_eq!(path, Some("M20,600 600,600 600,20 20,20ZM165,455 165,165 455,165 455,455Z"));
}

#[test]
fn lines_are_whole_across_chunks() {
    let points: Vec<_> =
        (0..100_000).map(|k| [f64::from(k) + 0.5, f64::from(k % 7) + 0.1]).collect();
    let mut ends: Vec<_> = (2..40_000).step_by(2).collect();
    ends.push(points.len());
    let view = FeatureView::lines(&points, &ends);
    let found = features(&bytes(&view, Format::GeoJson));
    let line = |it: &Value| serde_json::from_value(it["geometry"]["coordinates"].clone()).unwrap();
    let lines: Vec<Vec<[f64; 2]>> = found.as_array().unwrap().iter().map(line).collect();
    assert_eq!((lines.len(), lines.concat()), (ends.len(), points.clone()));
    let dxf = String::from_utf8(bytes(&view, Format::Dxf)).unwrap();
    let counts = ["POLYLINE", "SEQEND", "VERTEX"].map(|word| dxf.matches(word).count());
    assert_eq!(counts, [ends.len(), ends.len(), points.len()]);
}

#[test]
fn no_features_make_a_valid_file_and_wrong_ends_an_error() {
    let none = FeatureView::lines(&[], &[]);
    assert_eq!(features(&bytes(&none, Format::GeoJson)), json!([]));
    assert_eq!(bytes(&none, Format::Shp).len(), 100);
    assert!(bytes(&none, Format::Png).starts_with(b"\x89PNG"));
    for (view, fault) in [
        (FeatureView::lines(&POINTS, &[4, 5, 11]), "line 1 has too few points"),
        (FeatureView::lines(&POINTS, &[4, 12]), "take 12 points of 11"),
        (FeatureView::polygons(&POINTS, &[4, 8, 11], &[2]), "take 2 rings of 3"),
    ] {
        let error = view.write_under(Format::Svg, &mut Vec::new(), Control::new()).unwrap_err();
        assert!(error.to_string().contains(fault), "{error}");
    }
}

/// One cell that is both polygons.
struct Clipped;

impl DiagramCells for Clipped {
    fn measure(&self, _: usize) -> f64 {
        18.0
    }

    fn across(&self, _: usize) -> &[u32] {
        &[u32::MAX]
    }

    fn faces(&self, _: usize, visit: &mut dyn FnMut(&[u32])) {
        [&[0, 1, 2, 6, 7, 4][..], &[2, 3, 0, 4, 5, 6], &[8, 9, 10]].into_iter().for_each(visit);
    }

    fn rings(&self, _: usize, visit: &mut dyn FnMut(&[u32], bool)) {
        visit(&[0, 1, 2, 3], false);
        visit(&[4, 5, 6, 7], true);
        visit(&[8, 9, 10], false);
    }
}

#[test]
fn a_clipped_cell_has_parts_and_holes() {
    let [sites, vertices] =
        [&[[0.5, 0.5]][..], &POINTS].map(|points| MeshView::planar(points, None));
    let diagram = DiagramView::new(sites, vertices, &Clipped).unwrap();
    let bytes = |format| {
        let (mut bytes, mut options) = (Vec::new(), Options::default());
        options.ascii = true;
        diagram.write(format, options, &mut bytes).unwrap();
        bytes
    };
    let [outline, hole, triangle] = rings();
    let parts = json!({"type": "MultiPolygon", "coordinates": [[outline, hole], [triangle]]});
    assert_eq!(features(&bytes(Format::GeoJson))[0]["geometry"], parts);
    assert_eq!(painted(&bytes(Format::Png)), [true, false, false, true]);
    assert!(bytes(Format::Obj).ends_with(b"f 1 2 3 7 8 5\nf 3 4 1 5 6 7\nf 9 10 11\n"));
    let vtu = String::from_utf8(bytes(Format::Vtu)).unwrap();
    let vtu = roxmltree::Document::parse(&vtu).unwrap();
    let array = |name| {
        let node = vtu.descendants().find(|node| node.attribute("Name") == Some(name)).unwrap();
        node.text().unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
    };
    assert_eq!([array("offsets"), array("area")], ["6 12 15", "18 18 18"]);
}
