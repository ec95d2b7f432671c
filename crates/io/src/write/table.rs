//! Point sets as text, a point on each line.

use std::io::Write;

use super::buffer::Encoding::Text;
use super::chunks::records;
use super::{MeshView, Output, Result, names};
use crate::TextColumn;

pub(super) fn write_text(mesh: &MeshView, out: &mut Output) -> Result<()> {
    // Without a header, an attribute after x and y would be taken for z.
    write(mesh, " ", !mesh.point_attributes.is_empty(), &[], out)
}

pub(super) fn write_csv(mesh: &MeshView, out: &mut Output) -> Result<()> {
    write(mesh, ",", true, mesh.point_texts, out)
}

fn write(
    mesh: &MeshView,
    separator: &str,
    header: bool,
    texts: &[TextColumn],
    out: &mut Output,
) -> Result<()> {
    const AXES: [&str; 3] = ["x", "y", "z"];
    let (axes, all) = (mesh.axes(), mesh.point_attributes);
    let (of_numbers, of_texts) = names::with_texts(all, texts, &AXES, names::identifier);
    let (of_numbers, attributes): (Vec<_>, Vec<_>) =
        names::unspelled(of_numbers, all, texts).into_iter().unzip();
    if let Some(comment) = mesh.shift_comment() {
        writeln!(out, "# {comment}")?;
    }
    if header {
        let mut columns: Vec<String> = AXES[..axes].iter().map(|&axis| axis.into()).collect();
        columns.extend(of_numbers.into_iter().chain(of_texts));
        writeln!(out, "{}", columns.join(separator))?;
    }
    records(
        out,
        Text,
        mesh.point_count(),
        axes + attributes.len() + mesh.text_values(),
        |point, buffer| {
            let position = mesh.position(point);
            buffer.f64(position[0]);
            for &value in
                position[1..axes].iter().chain(attributes.iter().map(|a| &a.values[point]))
            {
                buffer.close(separator);
                buffer.f64(value);
            }
            for texts in texts {
                buffer.close(separator);
                if let Some(text) = texts.get(point) {
                    // The quotes around the parts double those between them.
                    text.split('"')
                        .flat_map(|part| ["\"", part, "\""])
                        .for_each(|it| buffer.text(it));
                }
            }
            buffer.end();
        },
    )
}
