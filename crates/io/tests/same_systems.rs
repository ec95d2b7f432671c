//! One reference system in different words.

use delone_io::crs::{are_same, name_of};

const UTM: &str = r#"PROJCS["ETRS_1989_UTM_Zone_32N",GEOGCS["GCS_ETRS_1989",DATUM["D_ETRS_1989",
SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],
PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],
PARAMETER["Central_Meridian",9.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],
UNIT["Meter",1.0]]"#;

fn with_heights(name: &str, unit: f64) -> String {
    format!(r#"{UTM},VERTCS["{name}",VDATUM["{name}"],UNIT["unit",{unit}]]"#)
}

#[test]
fn names_and_dialects_do_not_count() {
    let renamed = UTM
        .replace("ETRS_1989_UTM_Zone_32N", "Site")
        .replace("Transverse_Mercator", "Gauss_Kruger");
    for [a, b] in [
        ["25832", "urn:ogc:def:crs:EPSG::25832"],
        ["OGC:CRS84", "EPSG:4326"],
        ["esri:102003", "EPSG:102003"],
        ["EPSG:25832", "EPSG:3044"],
        ["EPSG:25832+7837", "EPSG:25832"],
        ["EPSG:25832", UTM],
        ["EPSG:25832", &renamed],
        [&with_heights("NAVD_1988", 1.0), &with_heights("NAVD88 height - Geoid12B", 1.0)],
    ] {
        assert!(are_same(a, b) && are_same(b, a), "{a}\n{b}");
    }
    assert_eq!(
        [UTM, "EPSG:2263"].map(name_of),
        ["ETRS_1989_UTM_Zone_32N", "EPSG:2263, in US survey foot"]
    );
}

#[test]
fn numbers_datums_and_heights_do() {
    for [a, b] in [
        ["EPSG:25832", "EPSG:25833"],
        ["EPSG:25832", "EPSG:32632"],
        ["EPSG:25832", "EPSG:4258"],
        ["EPSG:26910", "EPSG:6339"],
        ["EPSG:3857", "EPSG:3395"],
        ["EPSG:5513", "EPSG:5514"],
        ["EPSG:25832+7837", "EPSG:25832+5783"],
        ["ESRI:102003", "ESRI:102004"],
        ["EPSG:25832", &UTM.replace("500000", "32500000")],
        ["EPSG:25832", &UTM.replace("\"Meter\",1.0", "\"Foot\",0.3048")],
        ["EPSG:25832", &UTM.replace("ETRS_1989", "RDN2008")],
        ["EPSG:25832+5703", &with_heights("NAVD_1988", 0.3048)],
        [&with_heights("NAVD_1988", 1.0), &with_heights("NGVD_1929", 1.0)],
        ["EPSG:25832", "my own"],
    ] {
        assert!(!are_same(a, b) && !are_same(b, a), "{a}\n{b}");
    }
}
