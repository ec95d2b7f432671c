//! A polygon feature for each cell, one to a line.

use std::io::Write;

use super::DiagramView;
use crate::write::buffer::Encoding::Text;
use crate::write::chunks::records;
use crate::write::geojson::{escaped, key, list, number, open_collection, string};
use crate::write::{Output, Result, names};

pub(super) fn write(diagram: &DiagramView, out: &mut Output) -> Result<()> {
    let DiagramView { sites, vertices, cells, shown } = diagram;
    let reserved = ["index", "area", "neighbors", "x", "y", "z"];
    let (names, text_names) =
        names::with_texts(sites.point_attributes, sites.point_texts, &reserved, escaped);
    let numbers = names::unspelled(names, sites.point_attributes, sites.point_texts);
    open_collection(sites, out)?;
    records(
        out,
        Text,
        shown.len(),
        48 + 2 * numbers.len() + sites.text_values(),
        |feature, buffer| {
            let site = shown[feature] as usize;
            buffer.text(if feature == 0 { "\n" } else { ",\n" });
            buffer.text(r#"{"type":"Feature","geometry":{"type":"Polygon","coordinates":["#);
            cells.faces(site, &mut |polygon| {
                // A cell that rounding has left no area is empty: no ring of it would be valid.
                if polygon.len() < 3 {
                    return;
                }
                let ring = polygon.iter().chain(&polygon[..1]).copied();
                list(ring, buffer, |vertex, buffer| {
                    list(&vertices.position(vertex as usize)[..2], buffer, |&x, buffer| {
                        buffer.f64(x)
                    });
                });
            });
            buffer.text(r#"]},"properties":{"#);
            key("index", buffer);
            buffer.u32(site as u32);
            key("area", buffer);
            number(cells.measure(site), buffer);
            key("neighbors", buffer);
            list(diagram.neighbors(site), buffer, |other, buffer| buffer.u32(other));
            for (name, x) in ["x", "y", "z"][..sites.axes()].iter().zip(sites.position(site)) {
                key(name, buffer);
                buffer.f64(x);
            }
            for (name, attribute) in &numbers {
                key(name, buffer);
                number(attribute.values[site], buffer);
            }
            for (name, texts) in text_names.iter().zip(sites.point_texts) {
                key(name, buffer);
                string(texts.get(site), buffer);
            }
            buffer.close("}}");
        },
    )?;
    Ok(out.write_all(b"\n]}\n")?)
}
