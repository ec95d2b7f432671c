//! What GeoTIFF needs to know of a reference system, told without a database of them.

pub(super) fn is_wkt(crs: &str) -> bool {
    crs.contains('[')
}

pub(super) enum System {
    Projected(u16),
    Geographic(u16),
}

/// The EPSG code of the horizontal system, if it has one. `corners` are those of the data.
pub(super) fn system(crs: &str, corners: [[f64; 2]; 2]) -> Option<System> {
    let upper = crs.trim().to_ascii_uppercase();
    if upper.ends_with(":CRS84") {
        return Some(System::Geographic(4326));
    }
    // Codes from 32767 up mean "user-defined" in GeoTIFF.
    let parse = |code: &str| code.parse().ok().filter(|code| (1024..32_767).contains(code));
    if let Some(code) = upper.strip_prefix("EPSG:").and_then(parse) {
        // These ranges hold projections alone; elsewhere the coordinates must tell.
        let is_projected = (2000..3800).contains(&code) || code == 3857 || code >= 20_000;
        let are_degrees = corners.iter().all(|[x, y]| x.abs() <= 400.0 && y.abs() <= 100.0);
        let is_geographic = code == 4326 || (are_degrees && !is_projected);
        return Some(if is_geographic {
            System::Geographic(code)
        } else {
            System::Projected(code)
        });
    }
    let code = |keywords: [&str; 2]| {
        let start = keywords.iter().find_map(|keyword| upper.find(keyword))?;
        Some(own_code(&upper[start..]).and_then(parse))
    };
    match code(["PROJCS[", "PROJCRS["]) {
        Some(code) => code.map(System::Projected),
        None => code(["GEOGCS[", "GEOGCRS["])?.map(System::Geographic),
    }
}

/// The EPSG code of the WKT node that `node` starts with, rather than that of a part of it.
fn own_code(node: &str) -> Option<&str> {
    let (mut depth, mut is_quoted) = (0, false);
    for (at, mark) in node.char_indices() {
        match mark {
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '[' => depth += 1,
            ']' if depth <= 1 => break,
            ']' => depth -= 1,
            ',' if depth == 1 => {
                let member = node[at + 1..].trim_start();
                let names = ["AUTHORITY[\"EPSG\",", "ID[\"EPSG\","];
                if let Some(rest) = names.iter().find_map(|name| member.strip_prefix(name)) {
                    return Some(rest.split([']', ',']).next()?.trim().trim_matches('"'));
                }
            }
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_is_that_of_the_horizontal_system() {
        let told = |crs: &str, x: f64| match system(crs, [[x, 0.0]; 2]) {
            Some(System::Projected(code)) => i32::from(code),
            Some(System::Geographic(code)) => -i32::from(code),
            None => 0,
        };
        let base = r#"GEOGCS["a]",DATUM["b",AUTHORITY["EPSG","6326"]],AUTHORITY["EPSG","4326"]]"#;
        let projected = format!(r#"PROJCS["c",{base}, AUTHORITY["EPSG","32632"]]"#);
        let compound = format!(r#"COMPD_CS["d",{projected},AUTHORITY["EPSG","9999"]]"#);
        assert_eq!([base, &projected, &compound].map(|wkt| told(wkt, 0.0)), [-4326, 32632, 32632]);
        assert_eq!(told(&format!(r#"PROJCS["local",{base}]"#), 0.0), 0);
        assert_eq!([told("EPSG:7844", 150.0), told("EPSG:4647", 3e7)], [-7844, 4647]);
        assert_eq!([told("epsg:32632", 1.0), told("OGC:CRS84", 1.0)], [32632, -4326]);
    }
}
