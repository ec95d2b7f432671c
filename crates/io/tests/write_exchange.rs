//! What LandXML and glTF say besides the mesh.

use delone_io::write::{Format, MeshView, Options, WriteError};
use serde_json::{Value, json};

fn triangle() -> MeshView<'static> {
    let xy = &[[10.0, 20.0], [9.0, 9.0], [14.0, 20.0], [10.0, 23.0]];
    MeshView::planar(xy, Some(&[1.0, 0.0, 2.0, 3.0])).with_cells(&[[0, 2, 3]])
}

fn bytes(format: Format, mesh: MeshView) -> Result<Vec<u8>, WriteError> {
    let mut bytes = Vec::new();
    format.write(&mesh, Options::default(), &mut bytes).map(|()| bytes)
}

#[test]
fn landxml_has_the_units_of_the_system_and_only_the_used_points() {
    let local = r#"LOCAL_CS["<a & 'b'>",UNIT["foot",0.3048]]"#;
    for (crs, expected) in [
        ("EPSG:25832+7837", [Some("meter"), Some("meter"), Some("25832")]),
        ("EPSG:2263+5703", [Some("USSurveyFoot"), Some("meter"), Some("2263")]),
        (local, [Some("foot"), Some("feet"), None]),
    ] {
        let text = bytes(Format::LandXml, triangle().with_crs(Some(crs))).unwrap();
        let xml = roxmltree::Document::parse(str::from_utf8(&text).unwrap()).unwrap();
        let find = |name| xml.descendants().find_map(|node| node.attribute(name));
        assert_eq!(["linearUnit", "elevationUnit", "epsgCode"].map(find), expected);
        assert!(crs != local || find("ogcWktCode") == Some(local));
        let points = xml.descendants().filter_map(|node| node.attribute("id").zip(node.text()));
        assert!(points.eq([("1", "20 10 1"), ("3", "20 14 2"), ("4", "23 10 3")]));
    }
    let error = bytes(Format::LandXml, triangle().with_crs(Some("EPSG:4326"))).unwrap_err();
    assert!(error.to_string().contains("degrees"));
}

#[test]
fn gltf_states_its_lengths_its_box_and_the_shift() {
    let file = bytes(Format::Glb, triangle().with_shift([10.0, 20.0, 0.0])).unwrap();
    let word = |at: usize| u32::from_le_bytes(file[at..at + 4].try_into().unwrap()) as usize;
    let json: Value = serde_json::from_slice(&file[20..20 + word(12)]).unwrap();
    assert_eq!([word(8), word(12) % 4, word(20 + word(12))], [file.len(), 0, 60]);
    assert_eq!(json["buffers"][0]["byteLength"], 60);
    assert_eq!(json["accessors"][0]["min"], json!([-1.0, 0.0, -3.0]));
    assert_eq!(json["accessors"][0]["max"], json!([4.0, 3.0, 11.0]));
    assert_eq!(json["scenes"][0]["extras"]["shift"], json!([10, 20, 0]));
    let error = bytes(Format::Glb, MeshView::spatial(&[[1e39; 3]])).unwrap_err();
    assert!(error.to_string().contains("3.4e38"));
}
