//! Wavefront OBJ: vertices with their colors, then faces and lines.
//!
//! `obj-exporter` rounds coordinates to six decimals, so the `v` lines are written here. It takes
//! 168 bytes a face, so faces pass through it a few at a time.

use std::fmt;
use std::io::{self, Write};

use obj_exporter::{Geometry, ObjSet, Object, Primitive};

use super::buffer::{Buffer, Encoding::Text};
use super::chunks::{ranges, records};
use super::colors::Colors;
use super::faces::Faces;
use super::{MeshView, Output, Result};

pub(super) fn write(mesh: &MeshView, out: &mut Output) -> Result<()> {
    let (faces, colors) = (Faces::of(mesh, out.budget)?, Colors::of(mesh));
    if let Some(comment) = mesh.shift_comment() {
        writeln!(out, "# {comment}")?;
    }
    records(out, Text, mesh.point_count(), 4, |point, buffer| {
        buffer.text("v ");
        buffer.f64s(&mesh.position(point));
        if let Some(colors) = &colors {
            for channel in colors.channels {
                buffer.f32((channel[point] / colors.full) as f32);
            }
        }
        buffer.end();
    })?;
    ranges(out, Text, mesh.cell_count(), faces.values_per_cell(), &|cells, buffer| {
        let mut batch = Batch::new();
        for cell in cells {
            faces.for_each(cell, |face| batch.push(face));
            batch.export_if_full(buffer)?;
        }
        batch.export(buffer)
    })?;
    ranges(out, Text, mesh.segments.len(), 16, &|segments, buffer| {
        let mut batch = Batch::new();
        for segment in &mesh.segments[segments] {
            batch.push(segment);
            batch.export_if_full(buffer)?;
        }
        batch.export(buffer)
    })?;
    Ok(())
}

/// Faces on their way through `obj-exporter`, few enough to stay in the first-level cache.
///
/// The shapes of one export are written over for the next, which is cheaper than making them anew.
struct Batch {
    set: ObjSet,
    count: usize,
}

impl Batch {
    const FULL: usize = 128;

    fn new() -> Self {
        let shapes = Vec::with_capacity(Self::FULL + 4);
        let object = Object {
            name: String::new(),
            vertices: Vec::new(),
            tex_vertices: Vec::new(),
            normals: Vec::new(),
            geometry: vec![Geometry { material_name: None, shapes }],
        };
        Self { set: ObjSet { material_library: None, objects: vec![object] }, count: 0 }
    }

    fn shapes(&mut self) -> &mut Vec<obj_exporter::Shape> {
        &mut self.set.objects[0].geometry[0].shapes
    }

    #[inline]
    fn push(&mut self, face: &[u32]) {
        let vertex = |corner: usize| (face[corner] as usize, None, None);
        let primitive = match face.len() {
            2 => Primitive::Line(vertex(0), vertex(1)),
            _ => Primitive::Triangle(vertex(0), vertex(1), vertex(2)),
        };
        let (count, shapes) = (self.count, self.shapes());
        match shapes.get_mut(count) {
            Some(shape) => shape.primitive = primitive,
            None => shapes.push(obj_exporter::Shape {
                primitive,
                groups: Vec::new(),
                smoothing_groups: Vec::new(),
            }),
        }
        self.count += 1;
    }

    fn export_if_full(&mut self, buffer: &mut Buffer) -> Result<()> {
        if self.count < Self::FULL { Ok(()) } else { self.export(buffer) }
    }

    fn export(&mut self, buffer: &mut Buffer) -> Result<()> {
        let (start, count) = (buffer.bytes.len(), std::mem::take(&mut self.count));
        self.shapes().truncate(count);
        obj_exporter::export(&self.set, &mut Appender(buffer))?;
        // Each export opens an object of its own, which would split the mesh into pieces.
        buffer.bytes.drain(start..start + "o \n".len());
        Ok(())
    }
}

/// Takes the exporter's many small `write!` calls without the detour through `io::Write`.
struct Appender<'a>(&'a mut Buffer);

impl fmt::Write for Appender<'_> {
    #[inline]
    fn write_str(&mut self, text: &str) -> fmt::Result {
        match *text.as_bytes() {
            [byte] => self.0.bytes.push(byte),
            _ => self.0.text(text),
        }
        Ok(())
    }
}

impl io::Write for Appender<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.bytes.write(bytes)
    }

    #[inline]
    fn write_fmt(&mut self, arguments: fmt::Arguments) -> io::Result<()> {
        fmt::Write::write_fmt(self, arguments).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
