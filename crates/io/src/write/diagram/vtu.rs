//! VTK's polygons and polyhedra. Lists of neighbors vary in length, so they are field data: those of
//! each cell in turn, as many as its `neighbor_count`.

use std::io::Write;

use delone_control::Phase;

use super::{DiagramCells, DiagramView};
use crate::ValueKind::{F64, I32, U8};
use crate::budget::Budget;
use crate::write::buffer::Encoding;
use crate::write::vtu::{self, Array};
use crate::write::{Options, Output, Result, names};

const POLYGON: u8 = 7;
const POLYHEDRON: u8 = 42;

/// Lists laid end to end.
struct Lists<'a> {
    items: Vec<u32>,
    ends: Vec<u64>,
    budget: Budget<'a>,
}

impl<'a> Lists<'a> {
    /// `list` puts that of a site into an empty vector.
    fn of(
        sites: &[u32],
        budget: &Budget<'a>,
        mut list: impl FnMut(usize, &mut Vec<u32>),
    ) -> Result<Self> {
        let mut all = Self { items: Vec::new(), ends: Vec::new(), budget: budget.scratch() };
        all.budget.reserve(&mut all.ends, sites.len())?;
        let mut one = Vec::new();
        for &site in sites {
            list(site as usize, &mut one);
            all.budget.extend(&mut all.items, one.drain(..))?;
            all.ends.push(all.items.len() as u64);
        }
        Ok(all)
    }

    fn of_polygons(diagram: &DiagramView, budget: &Budget<'a>) -> Result<Self> {
        let (mut items, mut ends, budget) = (Vec::new(), Vec::new(), budget.scratch());
        for &site in &diagram.shown {
            let mut outcome = Ok(());
            diagram.cells.faces(site as usize, &mut |polygon| {
                outcome = outcome.and_then(|()| {
                    budget.extend(&mut items, polygon.iter().copied())?;
                    budget.push(&mut ends, items.len() as u64)
                });
            });
            outcome?;
        }
        Ok(Self { items, ends, budget })
    }

    fn write(&self, names: [&str; 2], encoding: Encoding, out: &mut Output) -> Result<()> {
        Array::new(names[0], I32, self.items.len(), encoding)
            .write(out, |index, buffer| buffer.u32(self.items[index]))?;
        Array { scalar: vtu::WIDE, ..Array::new(names[1], I32, self.ends.len(), encoding) }
            .write(out, |index, buffer| buffer.u64(self.ends[index]))
    }
}

pub(super) fn write(diagram: &DiagramView, options: Options, out: &mut Output) -> Result<()> {
    let DiagramView { sites, vertices, cells, .. } = diagram;
    let encoding = options.encoding(Encoding::LittleEndian);
    let texts = if options.strings { sites.point_texts } else { &[] };
    let shown: &[u32] = &in_file_order(diagram, out.budget)?;
    out.write_all(vtu::OPENING)?;
    let neighbors =
        Lists::of(shown, out.budget, |site, list| list.extend(diagram.neighbors(site)))?;
    if !neighbors.items.is_empty() {
        writeln!(out, "<FieldData>")?;
        Array { is_field: true, ..Array::new("neighbors", I32, neighbors.items.len(), encoding) }
            .write(out, |index, buffer| buffer.u32(neighbors.items[index]))?;
        let (mut measures, mut offsets, scratch) = (Vec::new(), Vec::new(), out.budget.scratch());
        for contacts in shown.iter().map_while(|&site| cells.contacts(site as usize)) {
            scratch.extend(&mut measures, contacts.measures.unwrap_or_default())?;
            scratch.extend(
                &mut offsets,
                contacts.offsets.unwrap_or_default().into_iter().map(f64::from),
            )?;
        }
        let lists = [("face_measures", F64, measures), ("neighbor_offsets", I32, offsets)];
        for (name, kind, all) in lists.into_iter().filter(|it| !it.2.is_empty()) {
            Array { is_field: true, ..Array::new(name, kind, all.len(), encoding) }
                .write(out, |index, buffer| buffer.value(kind, all[index]))?;
        }
        writeln!(out, "</FieldData>")?;
    }
    drop(neighbors);
    vtu::open_piece(vertices, shown.len(), encoding, out)?;
    write_cells(diagram, shown, encoding, out)?;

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
    let (names, text_names) =
        names::with_texts(sites.point_attributes, texts, &reserved, names::xml);
    for (name, attribute) in names::unspelled(names, sites.point_attributes, texts) {
        values(&name, attribute.kind, &|site| attribute.values[site])?;
    }
    vtu::write_strings(
        (&text_names, texts),
        shown.iter().map(|&site| site as usize),
        encoding,
        out,
    )?;
    writeln!(out, "</CellData>")?;
    Ok(out.write_all(vtu::CLOSING)?)
}

/// The site of each of the file's cells. meshio pairs polyhedra with their values only if they come in order of size.
fn in_file_order(diagram: &DiagramView, budget: &Budget) -> Result<Vec<u32>> {
    let (shown, scratch) = (&diagram.shown, budget.scratch());
    if diagram.is_planar() {
        let mut sites = Vec::new();
        for &site in shown {
            let mut pieces = 0;
            diagram.cells.faces(site as usize, &mut |_| pieces += 1);
            budget.extend(&mut sites, std::iter::repeat_n(site, pieces))?;
        }
        return Ok(sites);
    }
    let size = |cell: usize| vertices_of(diagram.cells, shown[cell] as usize).len() as u32;
    let sizes = scratch.tabulate(Phase::Writing, shown.len(), size)?;
    let bound = sizes.iter().max().map_or(0, |&largest| largest as usize + 1);
    let pairs = sizes.iter().copied().zip(shown.iter().copied());
    let pairs = scratch.sorted(Phase::Writing, pairs, bound, |pair| pair.0)?;
    Ok(budget.collect(pairs.iter().map(|pair| pair.1))?)
}

/// Those of a polyhedron, each once.
fn vertices_of(cells: &dyn DiagramCells, site: usize) -> Vec<u32> {
    let mut vertices = Vec::new();
    cells.faces(site, &mut |face| vertices.extend_from_slice(face));
    vertices.sort_unstable();
    vertices.dedup();
    vertices
}

fn write_cells(
    diagram: &DiagramView,
    shown: &[u32],
    encoding: Encoding,
    out: &mut Output,
) -> Result<()> {
    let (cells, is_planar) = (diagram.cells, diagram.is_planar());
    let corners = match is_planar {
        true => Lists::of_polygons(diagram, out.budget),
        false => Lists::of(shown, out.budget, |site, items| items.extend(vertices_of(cells, site))),
    };
    corners?.write(["connectivity", "offsets"], encoding, out)?;
    Array::new("types", U8, shown.len(), encoding)
        .write(out, |_, buffer| buffer.u8(if is_planar { POLYGON } else { POLYHEDRON }))?;
    if is_planar {
        return Ok(());
    }
    Lists::of(shown, out.budget, |site, items| {
        items.push(cells.across(site).len() as u32);
        cells.faces(site, &mut |face| {
            items.push(face.len() as u32);
            items.extend_from_slice(face);
        });
    })?
    .write(["faces", "faceoffsets"], encoding, out)
}
