//! A polygon feature for each cell, one to a line.

use std::io::Write;

use super::DiagramView;
use crate::write::buffer::{Buffer, Encoding::Text};
use crate::write::chunks::records;
use crate::write::geojson::{escaped, key, list, number, open_collection, string};
use crate::write::{Output, Result, names};

pub(super) fn write(diagram: &DiagramView, out: &mut Output) -> Result<()> {
    let DiagramView { sites, cells, shown, .. } = diagram;
    let mut reserved = vec!["index", "area", "neighbors", "x", "y", "z"];
    let first = shown.first().and_then(|&site| cells.contacts(site as usize)).unwrap_or_default();
    reserved.extend(
        first.measures.map(|_| "face_measures").into_iter().chain(first.offsets.map(|_| "offsets")),
    );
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
            buffer.text(r#"{"type":"Feature","geometry":{"type":"#);
            geometry(diagram, site, buffer);
            buffer.text(r#"},"properties":{"#);
            key("index", buffer);
            buffer.u32(site as u32);
            key("area", buffer);
            number(cells.measure(site), buffer);
            key("neighbors", buffer);
            list(diagram.neighbors(site), buffer, |other, buffer| buffer.u32(other));
            let contacts = cells.contacts(site).unwrap_or_default();
            if let Some(measures) = contacts.measures {
                key("face_measures", buffer);
                list(measures, buffer, number);
            }
            if let Some(offsets) = contacts.offsets {
                key("offsets", buffer);
                list(offsets.chunks(2), buffer, |pair, buffer| {
                    list(pair, buffer, |&it, buffer| buffer.i32(it))
                });
            }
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

fn geometry(diagram: &DiagramView, site: usize, buffer: &mut Buffer) {
    let mut outlines = 0;
    diagram.rings(site, &mut |_, is_hole| outlines += usize::from(!is_hole));
    buffer.text(if outlines > 1 {
        r#""MultiPolygon","coordinates":[["#
    } else {
        r#""Polygon","coordinates":["#
    });
    let mut is_first = true;
    diagram.rings(site, &mut |ring, is_hole| {
        if !std::mem::take(&mut is_first) {
            buffer.text(if is_hole { "," } else { "],[" });
        }
        list(ring.iter().chain(&ring[..1]), buffer, |&vertex, buffer| {
            let position = diagram.vertices.position(vertex as usize);
            list(&position[..2], buffer, |&x, buffer| buffer.f64(x));
        });
    });
    buffer.text(if outlines > 1 { "]]" } else { "]" });
}
