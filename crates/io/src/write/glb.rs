//! Binary glTF 2.0: one mesh, in single precision. glTF has Y up, so (x, y, z) is written as
//! (x, z, −y), which is a rotation and keeps the faces' sides.

use std::io::Write;

use super::buffer::{Buffer, Encoding::LittleEndian};
use super::chunks::records;
use super::colors::Colors;
use super::faces::Faces;
use super::{MeshView, Output, Result, Shape, WriteError};

/// Without it a mesh is polished metal, and unseen from below.
const MATERIAL: &str = r#"{"pbrMetallicRoughness":{"metallicFactor":0},"doubleSided":true}"#;

fn y_up([x, y, z]: [f64; 3]) -> [f32; 3] {
    [x as f32, z as f32, (0.0 - y) as f32]
}

/// Files hold colors in sRGB, but glTF wants the amount of light.
fn linear(share: f64) -> f32 {
    (if share <= 0.04045 { share / 12.92 } else { ((share + 0.055) / 1.055).powf(2.4) }) as f32
}

/// One array of the binary chunk: floats in threes, or indices.
struct Array {
    count: usize,
    is_indices: bool,
    /// More members of its accessor.
    extra: String,
}

impl Array {
    fn bytes(&self) -> u64 {
        self.count as u64 * if self.is_indices { 4 } else { 12 }
    }
}

pub(super) fn write(mesh: &MeshView, out: &mut Output) -> Result<()> {
    let refusal = |what| WriteError::Unsupported(format!("glTF cannot hold {what}; .ply can"));
    if mesh.single_precision_error().is_infinite() {
        return Err(refusal("coordinates beyond 3.4e38"));
    }
    let (faces, colors, points) =
        (Faces::of(mesh, out.budget)?, Colors::of(mesh), mesh.point_count());
    let vectors = |extra| Array { count: points, is_indices: false, extra };
    let indices = Array {
        count: faces.count() * mesh.corners.min(3),
        is_indices: true,
        extra: String::new(),
    };
    let mut arrays = vec![vectors(range(mesh))];
    arrays.extend(colors.as_ref().map(|_| vectors(String::new())).into_iter().chain([indices]));
    arrays.retain(|array| array.count > 0);

    let mut json = description(mesh, &arrays);
    json.extend(std::iter::repeat_n(' ', json.len().next_multiple_of(4) - json.len()));
    let binary: u64 = arrays.iter().map(Array::bytes).sum();
    let total = 20 + json.len() as u64 + if binary > 0 { 8 + binary } else { 0 };
    let mut head = Buffer::new(LittleEndian);
    head.text("glTF");
    head.indices(&[2, total.try_into().map_err(|_| refusal("4 GiB"))?, json.len() as u32], 0);
    head.text("JSON");
    head.text(&json);
    if binary > 0 {
        head.u32(binary as u32);
        head.text("BIN\0");
    }
    out.write_all(&head.bytes)?;
    records(out, LittleEndian, points, 3, |point, buffer| {
        y_up(mesh.position(point)).into_iter().for_each(|x| buffer.f32(x));
    })?;
    if let Some(Colors { channels, full }) = colors {
        records(out, LittleEndian, points, 3, |point, buffer| {
            channels.iter().for_each(|channel| buffer.f32(linear(channel[point] / full)));
        })?;
    }
    records(out, LittleEndian, mesh.cell_count(), faces.values_per_cell(), |cell, buffer| {
        faces.for_each(cell, |face| buffer.indices(face, 0));
    })
}

/// The box around the positions, to the bit. Shifting and rounding keep their order.
fn range(mesh: &MeshView) -> String {
    let shift = mesh.shift.unwrap_or_default();
    let [a, b] = mesh.bounds().map(|corner| y_up([0, 1, 2].map(|axis| corner[axis] - shift[axis])));
    let [min, max] =
        [f32::min, f32::max].map(|pick| [0, 1, 2].map(|k| f64::from(pick(a[k], b[k]))));
    format!(r#","min":{min:?},"max":{max:?}"#)
}

/// `arrays` are the positions, any colors and any indices. glTF allows nothing empty.
fn description(mesh: &MeshView, arrays: &[Array]) -> String {
    let extras = mesh.shift_text(",").map(|shift| format!(r#","extras":{{"shift":[{shift}]}}"#));
    let start = format!(
        r#"{{"asset":{{"version":"2.0","generator":"Delone"}},"scene":0,"scenes":[{{"nodes":[0]{}}}]"#,
        extras.unwrap_or_default()
    );
    let Some(last) = arrays.last() else { return start + r#","nodes":[{}]}"# };
    let (mut views, mut accessors, mut offset) = (Vec::new(), Vec::new(), 0);
    for (view, array @ Array { count, extra, .. }) in arrays.iter().enumerate() {
        // OpenGL's numbers for the use of an array, and for its type.
        let (target, scalar, kind) =
            if array.is_indices { (34_963, 5125, "SCALAR") } else { (34_962, 5126, "VEC3") };
        let bytes = array.bytes();
        views.push(format!(
            r#"{{"buffer":0,"byteOffset":{offset},"byteLength":{bytes},"target":{target}}}"#
        ));
        accessors.push(format!(
            r#"{{"bufferView":{view},"componentType":{scalar},"count":{count},"type":"{kind}"{extra}}}"#
        ));
        offset += bytes;
    }
    let color = if arrays.get(1).is_some_and(|it| !it.is_indices) { r#","COLOR_0":1"# } else { "" };
    let cells = match (last.is_indices, mesh.shape()) {
        (false, _) => r#""mode":0"#.into(),
        (true, Shape::Edges) => format!(r#""mode":1,"indices":{}"#, arrays.len() - 1),
        (true, _) => format!(r#""mode":4,"indices":{}"#, arrays.len() - 1),
    };
    let primitive = format!(r#"{{"attributes":{{"POSITION":0{color}}},{cells},"material":0}}"#);
    let [views, accessors] = [views, accessors].map(|list| list.join(","));
    [
        start,
        format!(r#""nodes":[{{"mesh":0}}],"meshes":[{{"primitives":[{primitive}]}}]"#),
        format!(r#""materials":[{MATERIAL}],"buffers":[{{"byteLength":{offset}}}]"#),
        format!(r#""bufferViews":[{views}],"accessors":[{accessors}]}}"#),
    ]
    .join(",")
}
