//! GeoJSON: a feature for each cell and segment, or for each point of a point set, one to a line.
//!
//! A feature's properties are its `vertices` and its attributes; a point attribute is a list with a
//! value for each vertex. The `geojson` crate would hold every feature in memory at once.

use std::io::Write;

use super::buffer::{Buffer, Encoding::Text};
use super::chunks::records;
use super::{MeshView, Output, Result, Shape, names};

pub(super) const CLOSING: &[u8] = b"\n]}\n";

pub(super) fn write(mesh: &MeshView, out: &mut Output) -> Result<()> {
    let mut reserved = vec!["vertices", "marker"];
    let cell_names = names::distinct(mesh.cell_attributes, &reserved, escaped);
    reserved.extend(cell_names.iter().map(String::as_str));
    let (point_names, text_names) =
        names::with_texts(mesh.point_attributes, mesh.point_texts, &reserved, escaped);
    let on_points = names::unspelled(point_names, mesh.point_attributes, mesh.point_texts);

    open_collection(mesh, out)?;
    let points = if mesh.shape() == Shape::Points { mesh.point_count() } else { 0 };
    let values = 16 + 4 * (on_points.len() + cell_names.len() + mesh.text_values());
    records(out, Text, points + mesh.element_count(), values, |feature, buffer| {
        let (point, element) = ([feature as u32], feature.checked_sub(points));
        let vertices = element.map_or(&point[..], |element| mesh.element(element));
        buffer.text(if feature == 0 { "\n" } else { ",\n" });
        buffer.text(r#"{"type":"Feature","geometry":{"type":"#);
        geometry(mesh, vertices, buffer);
        buffer.text(r#"},"properties":{"#);
        if element.is_some() {
            key("vertices", buffer);
            list(vertices, buffer, |&vertex, buffer| buffer.u32(vertex));
        }
        for (name, attribute) in &on_points {
            key(name, buffer);
            per_vertex(vertices, buffer, |vertex, buffer| number(attribute.values[vertex], buffer));
        }
        for (name, texts) in text_names.iter().zip(mesh.point_texts) {
            key(name, buffer);
            per_vertex(vertices, buffer, |vertex, buffer| string(texts.get(vertex), buffer));
        }
        match element {
            Some(cell) if cell < mesh.cell_count() => {
                for (name, attribute) in cell_names.iter().zip(mesh.cell_attributes) {
                    key(name, buffer);
                    number(attribute.values[cell], buffer);
                }
            }
            Some(element) => {
                key("marker", buffer);
                buffer.i32(mesh.markers[element - mesh.cell_count()]);
            }
            None => {}
        }
        buffer.close("}}");
    })?;
    Ok(out.write_all(CLOSING)?)
}

pub(super) fn open_collection(mesh: &MeshView, out: &mut Output) -> Result<()> {
    out.write_all(br#"{"type":"FeatureCollection","#)?;
    if let Some(shift) = mesh.shift_text(",") {
        write!(out, r#""shift":[{shift}],"#)?;
    } else if let Some(crs) = mesh.crs.map(escaped) {
        // RFC 7946 dropped this member, but without it GDAL takes metres for degrees.
        write!(out, r#""crs":{{"type":"name","properties":{{"name":"{crs}"}}}},"#)?;
    }
    Ok(out.write_all(br#""features":["#)?)
}

fn geometry(mesh: &MeshView, vertices: &[u32], buffer: &mut Buffer) {
    let position = |vertex: usize, buffer: &mut Buffer| {
        list(&mesh.position(vertex)[..mesh.axes()], buffer, |&x, buffer| buffer.f64(x));
    };
    if let [a, b, c] = *vertices {
        buffer.text(r#""Polygon","coordinates":["#);
        per_vertex(&[a, b, c, a], buffer, position);
        buffer.text("]");
    } else {
        buffer.text(if vertices.len() == 1 { r#""Point""# } else { r#""LineString""# });
        buffer.text(r#","coordinates":"#);
        per_vertex(vertices, buffer, position);
    }
}

/// A list with an item for each vertex, or the bare item for a point.
fn per_vertex(vertices: &[u32], buffer: &mut Buffer, item: impl Fn(usize, &mut Buffer)) {
    match *vertices {
        [point] => item(point as usize, buffer),
        _ => list(vertices, buffer, |&vertex, buffer| item(vertex as usize, buffer)),
    }
}

pub(super) fn list<T>(
    items: impl IntoIterator<Item = T>,
    buffer: &mut Buffer,
    item: impl Fn(T, &mut Buffer),
) {
    buffer.close("[");
    for (index, value) in items.into_iter().enumerate() {
        if index > 0 {
            buffer.close(",");
        }
        item(value, buffer);
    }
    buffer.close("]");
}

pub(super) fn key(name: &str, buffer: &mut Buffer) {
    buffer.close(if buffer.bytes.ends_with(b"{") { "\"" } else { ",\"" });
    buffer.text(name);
    buffer.text("\":");
}

pub(super) fn number(value: f64, buffer: &mut Buffer) {
    if value.is_finite() { buffer.f64(value) } else { buffer.text("null") }
}

pub(super) fn string(text: Option<&str>, buffer: &mut Buffer) {
    // Writing to memory does not fail.
    let _ = serde_json::to_writer(&mut buffer.bytes, &text);
}

/// The content of a JSON string.
pub(super) fn escaped(name: &str) -> String {
    let quoted = serde_json::Value::from(name).to_string();
    quoted[1..quoted.len() - 1].to_owned()
}
