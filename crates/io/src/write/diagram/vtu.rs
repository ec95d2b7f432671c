//! VTK's polygons and polyhedra. Lists of neighbors vary in length, so they are field data: those of
//! each cell in turn, as many as its `neighbor_count`.

use std::io::Write;

use rayon::prelude::*;

use super::{DiagramCells, DiagramView};
use crate::ValueKind::{F64, I32, U8};
use crate::write::buffer::Encoding;
use crate::write::vtu::{self, Array};
use crate::write::{Output, Result, names};

const POLYGON: u8 = 7;
const POLYHEDRON: u8 = 42;

/// Lists laid end to end.
#[derive(Default)]
struct Lists {
    items: Vec<u32>,
    ends: Vec<u64>,
}

impl Lists {
    fn of(diagram: &DiagramView, mut push: impl FnMut(usize, &mut Vec<u32>)) -> Self {
        let mut lists = Self::default();
        for &site in &diagram.shown {
            push(site as usize, &mut lists.items);
            lists.ends.push(lists.items.len() as u64);
        }
        lists
    }

    fn write(&self, names: [&str; 2], encoding: Encoding, out: &mut Output) -> Result<()> {
        Array::new(names[0], I32, self.items.len(), encoding)
            .write(out, |index, buffer| buffer.u32(self.items[index]))?;
        Array { scalar: vtu::WIDE, ..Array::new(names[1], I32, self.ends.len(), encoding) }
            .write(out, |index, buffer| buffer.u64(self.ends[index]))
    }
}

pub(super) fn write(diagram: &DiagramView, encoding: Encoding, out: &mut Output) -> Result<()> {
    let mut diagram = diagram.clone();
    if !diagram.is_planar() {
        // meshio pairs polyhedra with their values only if they come in order of size.
        let cells = diagram.cells;
        diagram.shown.par_sort_by_cached_key(|&site| vertices_of(cells, site as usize).len());
    }
    let diagram @ DiagramView { sites, vertices, cells, shown } = &diagram;
    out.write_all(vtu::OPENING)?;
    let neighbors = Lists::of(diagram, |site, items| items.extend(diagram.neighbors(site))).items;
    if !neighbors.is_empty() {
        writeln!(out, "<FieldData>")?;
        Array { is_field: true, ..Array::new("neighbors", I32, neighbors.len(), encoding) }
            .write(out, |index, buffer| buffer.u32(neighbors[index]))?;
        writeln!(out, "</FieldData>")?;
    }
    drop(neighbors);
    vtu::open_piece(vertices, shown.len(), encoding, out)?;
    write_cells(diagram, encoding, out)?;

    writeln!(out, "</Cells>\n<CellData>")?;
    let mut values = |name: &str, kind, value: &(dyn Fn(usize) -> f64 + Sync)| {
        Array::new(name, kind, shown.len(), encoding)
            .write(out, |cell, buffer| buffer.value(kind, value(shown[cell] as usize)))
    };
    let reserved = ["index", diagram.measure_name(), "neighbor_count", "z"];
    values(reserved[0], I32, &|site| site as f64)?;
    values(reserved[1], F64, &|site| cells.measure(site))?;
    values(reserved[2], I32, &|site| diagram.neighbors(site).count() as f64)?;
    if diagram.has_heights() {
        values(reserved[3], F64, &|site| sites.position(site)[2])?;
    }
    let names = names::distinct(sites.point_attributes, &reserved, names::xml);
    for (name, attribute) in names.iter().zip(sites.point_attributes) {
        values(name, attribute.kind, &|site| attribute.values[site])?;
    }
    writeln!(out, "</CellData>")?;
    Ok(out.write_all(vtu::CLOSING)?)
}

/// Those of a polyhedron, each once.
fn vertices_of(cells: &dyn DiagramCells, site: usize) -> Vec<u32> {
    let mut vertices = Vec::new();
    cells.faces(site, &mut |face| vertices.extend_from_slice(face));
    vertices.sort_unstable();
    vertices.dedup();
    vertices
}

fn write_cells(diagram: &DiagramView, encoding: Encoding, out: &mut Output) -> Result<()> {
    let (cells, is_planar) = (diagram.cells, diagram.is_planar());
    Lists::of(diagram, |site, items| match is_planar {
        true => cells.faces(site, &mut |polygon| items.extend_from_slice(polygon)),
        false => items.extend(vertices_of(cells, site)),
    })
    .write(["connectivity", "offsets"], encoding, out)?;
    Array::new("types", U8, diagram.shown.len(), encoding)
        .write(out, |_, buffer| buffer.u8(if is_planar { POLYGON } else { POLYHEDRON }))?;
    if is_planar {
        return Ok(());
    }
    Lists::of(diagram, |site, items| {
        items.push(cells.across(site).len() as u32);
        cells.faces(site, &mut |face| {
            items.push(face.len() as u32);
            items.extend_from_slice(face);
        });
    })
    .write(["faces", "faceoffsets"], encoding, out)
}
