//! Wavefront OBJ: vertices with their colors, then faces and lines.
//!
//! `obj-exporter` rounds coordinates to six decimals, so the `v` lines are written here. It takes
//! 168 bytes a face, so faces pass through it a few at a time.

use std::fmt;
use std::io::{self, Write};

use delone_control::Control;
use obj_exporter::{Geometry, ObjSet, Object, Primitive};

use super::buffer::{Buffer, Encoding::Text, Index};
use super::chunks::{ranges, records};
use super::colors::Colors;
use super::faces::Faces;
use super::{BatchedMesh, MeshView, Output, Result};

pub(super) fn write(mesh: &MeshView, out: &mut Output) -> Result<()> {
    let faces = Faces::of(mesh, out.budget)?;
    write_shift(mesh, out)?;
    write_vertices(mesh, Colors::of(mesh), out)?;
    ranges(out, Text, mesh.cell_count(), faces.values_per_cell(), &|cells, buffer| {
        let mut batch = Batch::new();
        for cell in cells {
            faces.for_each(cell, |face| batch.push(face));
            batch.export_if_full(buffer)?;
        }
        batch.export(buffer)
    })?;
    write_elements(mesh.segments.as_flattened(), 2, out)
}

pub(super) fn write_batches(mesh: &BatchedMesh, out: &mut Output, control: Control) -> Result<()> {
    // The scale of the colors depends on all of them.
    let mut full = Colors::of(&mesh.empty).map(|colors| colors.full);
    if full.is_some() {
        mesh.each_view(control, &mut |view, _| {
            full = full.zip(Colors::of(view)).map(|(full, colors)| full.max(colors.full));
            Ok(())
        })?;
    }
    write_shift(&mesh.empty, out)?;
    mesh.each_view(control, &mut |view, _| {
        let colors = full.and_then(|full| Some(Colors { full, ..Colors::of(view)? }));
        write_vertices(view, colors, out)
    })?;
    mesh.each_list(control, &mut |cells, _| write_elements(cells, mesh.corners, out))
}

fn write_shift(mesh: &MeshView, out: &mut Output) -> Result<()> {
    mesh.shift_comment().map_or(Ok(()), |comment| Ok(writeln!(out, "# {comment}")?))
}

fn write_vertices(mesh: &MeshView, colors: Option<Colors>, out: &mut Output) -> Result<()> {
    records(out, Text, mesh.point_count(), 4, |point, buffer| {
        buffer.text("v ");
        buffer.f64s(&mesh.position(point));
        if let Some(colors) = &colors {
            for channel in colors.channels {
                buffer.f32((channel[point] / colors.full) as f32);
            }
        }
        buffer.end();
    })
}

fn write_elements(all: &[impl Index], corners: usize, out: &mut Output) -> Result<()> {
    ranges(out, Text, all.len() / corners, 4, &|elements, buffer| {
        let mut batch = Batch::new();
        for element in elements {
            batch.push(&all[element * corners..][..corners]);
            batch.export_if_full(buffer)?;
        }
        batch.export(buffer)
    })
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
    fn push(&mut self, face: &[impl Index]) {
        let vertex = |corner: usize| (face[corner].into() as usize, None, None);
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
