//! A group for each cell, with its measure and neighbors in a comment. `obj-exporter` has no
//! polygons beyond triangles.

use super::DiagramView;
use crate::write::buffer::Encoding::Text;
use crate::write::chunks::records;
use crate::write::{Output, Result};

pub(super) fn write(diagram: &DiagramView, out: &mut Output) -> Result<()> {
    let DiagramView { vertices, cells, shown, .. } = diagram;
    records(out, Text, vertices.point_count(), 4, |vertex, buffer| {
        buffer.text("v ");
        buffer.f64s(&vertices.position(vertex));
        buffer.end();
    })?;
    records(out, Text, shown.len(), if diagram.is_planar() { 24 } else { 128 }, |cell, buffer| {
        let site = shown[cell] as usize;
        buffer.text("g cell_");
        buffer.u32(site as u32);
        buffer.close("\n# ");
        buffer.text(diagram.measure_name());
        buffer.text(" ");
        buffer.f64(cells.measure(site));
        buffer.text("neighbors ");
        diagram.neighbors(site).for_each(|other| buffer.u32(other));
        buffer.end();
        cells.faces(site, &mut |face| {
            if face.len() >= 3 {
                buffer.text("f ");
                face.iter().for_each(|&vertex| buffer.u32(vertex + 1));
                buffer.end();
            }
        });
    })
}
