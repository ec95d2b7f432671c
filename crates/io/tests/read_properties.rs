//! What GeoJSON's properties give: heights, numbers and texts.

mod reading;

use reading::{attribute_names, read, refuses, texts, values};

fn collection<'a>(features: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    let feature = |(properties, coordinates): (&str, &str)| {
        let kind = if coordinates.starts_with("[[") { "LineString" } else { "Point" };
        format!(
            r#"{{"type":"Feature","geometry":{{"type":"{kind}","coordinates":{coordinates}}},"properties":{{{properties}}}}}"#
        )
    };
    let features: Vec<_> = features.into_iter().map(feature).collect();
    format!(r#"{{"type":"FeatureCollection","features":[{}]}}"#, features.join(",\n"))
}

fn heights(file: &str, flags: &str) -> String {
    format!(
        "{:?}",
        Vec::from_iter(read("a.geojson", file, flags).cloud.positions.iter().map(|p| p[2]))
    )
}

#[test]
fn a_property_gives_a_feature_its_height() {
    let features = [(r#""elev":100"#, "[[0,0],[4,0]]"), (r#""ELEV":"110.5""#, "[[0,1,7],[4,1,7]]")];
    let file = collection(features.into_iter().chain([(r#""elev":-3"#, "[2,2]")]));
    for flags in ["--z-from=elev", "--z-from=elev --bare", "--z-from=elev --3d"] {
        assert_eq!(heights(&file, flags), "[100.0, 100.0, 110.5, 110.5, -3.0]");
    }
    assert_eq!(heights(r#"[{"x":0,"y":0,"z":1,"top":"5"}]"#, "--z-from=top"), "[5.0]");
    refuses("a.geojson", &file, "--z-from=height", &["no feature", "`height`", "has `elev`"]);
    for (last, cause) in
        [("", "no value"), (r#""elev":null"#, "no value"), (r#""elev":"high""#, "`high`")]
    {
        let file = collection(features.into_iter().chain([(last, "[2,2]")]));
        refuses("a.geojson", file, "--z-from=elev", &["feature 2", cause]);
    }
    refuses("a.json", "[[0,0],[1,1]]", "--z-from=elev", &["no feature"]);
    refuses("a.csv", "x,y,elev\n0,0,1\n", "--z-from=elev", &["GeoJSON", "--columns"]);
}

#[test]
fn a_missing_height_is_marked_or_named() {
    let file = collection([("", "[[0,0,5],[4,0,0]]"), ("", "[[0,1],[4,1]]")]);
    assert_eq!(heights(&file, "--marks"), "[5.0, 0.0, NaN, NaN]");
    assert!(read("a.geojson", &file, "--marks").warnings.is_empty());
    assert_eq!(heights(&file, ""), "[5.0, 0.0, 0.0, 0.0]");
    assert!(read("a.geojson", &file, "").warnings[0].starts_with("2 of the points have no z"));
    assert_eq!(heights(&collection([("", "[[0,1],[4,1]]")]), "--marks"), "[0.0, 0.0]");
}

#[test]
fn quoted_numbers_are_numbers_and_codes_are_text() {
    let file = collection([
        (
            r#""depth":1.5,"zip":"00501","fips":"12","top":"2.5","name":"a\"\n","id":9007199254740993"#,
            "[0,0]",
        ),
        (r#""depth":"2.5","zip":10001,"fips":"13","top":"","name":"","wet":true"#, "[1,0]"),
        (r#""depth":"n/a","zip":null,"tags":[1]"#, "[0,1]"),
    ]);
    let input = read("a.geojson", &file, "");
    assert_eq!(attribute_names(&input), ["depth", "top"]);
    assert_eq!(values(&input, "depth") + &values(&input, "top"), "[1.5, 2.5, NaN][2.5, NaN, NaN]");
    assert_eq!(texts(&input, "zip"), [Some("00501"), Some("10001"), None]);
    assert_eq!(texts(&input, "fips"), [Some("12"), Some("13"), None]);
    assert_eq!(texts(&input, "name"), [Some("a\"\n"), Some(""), None]);
    assert_eq!(texts(&input, "id")[0], Some("9007199254740993"));
    assert_eq!(texts(&input, "wet"), [None, Some("true"), None]);
    assert!(input.warnings[0].contains("`zip` mixes") && input.warnings[1].contains("`tags`"));

    let records = r#"[{"x":"1.5","y":"2","mass":"3"}]"#;
    let input = read("a.json", records, "--weights=mass");
    assert_eq!(
        (input.cloud.positions[0], input.weights.unwrap().values[0]),
        ([1.5, 2.0, 0.0], 3.0)
    );
}

#[test]
fn a_sequence_of_features_opens_under_any_name() {
    for separator in ["", "\x1e"] {
        let line = |x| format!("{separator}{{\"type\":\"Point\",\"coordinates\":[{x},1]}}\r\n");
        for name in ["a.geojsons", "a.geojsonl", "a.geojsonseq", "a.txt", "-"] {
            assert_eq!(read(name, [0, 1, 2].map(line).concat(), "").cloud.positions.len(), 3);
        }
    }
}
