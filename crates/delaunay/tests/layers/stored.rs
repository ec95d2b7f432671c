//! Triangulations in `serde`'s formats.

use delone::{Builder, Triangulation2, Triangulation3};
use delone_workloads::Spatial;

#[test]
fn an_edited_mesh_comes_back_with_its_numbering() {
    let weights: Vec<f64> = (0..200).map(|k| f64::from(k % 7) / 100.0).collect();
    let points = Spatial::Cube.generate(200, 1);
    let mut mesh = Builder::new().weights(&weights).tetrahedralize(points).unwrap();
    mesh.insert([0.5; 3]).unwrap();
    mesh.remove(6).unwrap();
    let copy: Triangulation3 =
        serde_json::from_str(&serde_json::to_string(&mesh).unwrap()).unwrap();
    assert_eq!((copy.points(), copy.weights()), (mesh.points(), mesh.weights()));
    assert_eq!((copy.cells(), copy.neighbors()), (mesh.cells(), mesh.neighbors()));
    assert_eq!((copy.hidden(), copy.removed()), (mesh.hidden(), mesh.removed()));
}

#[test]
fn format_1_opens_and_what_is_wrong_is_named() {
    let stored = r#"{"format": 1, "dimension": 2, "coordinates": [0, 0, 1, 0, 0, 1, 5, 5],
        "weights": null, "removed": [3], "corners": [1, 2, 0]}"#;
    assert_eq!(serde_json::from_str::<Triangulation2>(stored).unwrap().cells(), [[1, 2, 0]]);
    for (right, wrong, cause) in [
        ("[1, 2, 0]", "[2, 1, 0]", "not the triangulation"),
        ("[1, 2, 0]", "[1, 2, 9]", "not the triangulation"),
        ("[1, 2, 0]", "[1, 2]", "cut short"),
        ("[3]", "[4]", "no point 4"),
        (r#""dimension": 2"#, r#""dimension": 3"#, "3D, not 2D"),
        (r#""format": 1"#, r#""format": 2"#, "format 2"),
    ] {
        let error = serde_json::from_str::<Triangulation2>(&stored.replace(right, wrong));
        assert!(error.unwrap_err().to_string().contains(cause), "{cause}");
    }
}
