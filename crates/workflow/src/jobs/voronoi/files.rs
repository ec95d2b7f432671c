//! The step that writes cells: as shapes, or as a table with a row for each point.

use std::ops::Range;
use std::path::{Path, PathBuf};

use delone_control::{Control, Phase, Stop, tasks};
use delone_io::write::{Contacts, DiagramCells, DiagramView, Format, Options, Shape};
use delone_io::{Attribute, TextColumn, ValueKind};

use super::cells::Cells;
use super::lists::{CellLists, Diagram};
use super::measures::Described;
use crate::failure::Failure;
use crate::input::{self, Values};
use crate::output::{Content, MeshFiles, OutputOptions, advice, sidecars, with_companions};
use crate::reference;
use crate::run::Run;

pub struct DiagramFiles {
    files: Vec<(PathBuf, Format)>,
    tables: MeshFiles,
    encoding: Options,
}

impl DiagramFiles {
    pub fn new(output: &OutputOptions, dimension: usize) -> Result<Self, Failure> {
        let [tables, shapes] = output.parted(|format| format == Format::Csv)?;
        let asked = shapes.formats(Format::from_name, Format::from_path, None, "obj")?;
        let check = |format| DiagramView::check_format(format, dimension);
        let files = with_companions(asked, Shape::Points, check)?;
        let tables = MeshFiles::new(&tables, Default::default(), dimension, 1)?;
        Ok(Self { files, tables, encoding: output.encoding() })
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|file| &*file.0).chain(self.tables.paths())
    }

    pub(super) fn use_attributes(&self) -> bool {
        let has_any = |format| matches!(format, Format::GeoJson | Format::Shp | Format::Vtu);
        self.has_table() || self.files.iter().any(|file| has_any(file.1))
    }

    fn has_table(&self) -> bool {
        self.tables.paths().next().is_some()
    }

    /// Neighbors whose border is under `min_face` are not listed. A table always `has_measures`.
    pub fn write<const D: usize>(
        &self,
        (sites, values): (&[[f64; D]], &Values),
        cells: &mut Cells<D>,
        (min_face, has_measures): (f64, bool),
        run: &mut Run,
    ) -> Result<(), Failure>
    where
        Diagram<D>: DiagramCells,
    {
        let is_measured = has_measures || min_face > 0.0 || self.has_table();
        match cells {
            _ if self.paths().next().is_none() => return Ok(()),
            Cells::Whole(diagram)
                if !is_measured && diagram.0.cells().all(|it| it.offsets().is_empty()) =>
            {
                return self.write_shapes((sites, values), (diagram.0.vertices(), diagram), run);
            }
            _ => {}
        }
        let (vertices, lists) = cells.listed(run)?;
        let mut measured = Values::default();
        if is_measured {
            let centroids = lists.measure_all(vertices, run.control)?.centroids.as_chunks::<D>().0;
            let column = |(axis, name)| {
                Attribute::new(name, ValueKind::F64, centroids.iter().map(|it| it[axis]).collect())
            };
            measured = values.clone();
            measured
                .attributes
                .extend((0..D).zip(["centroid_x", "centroid_y", "centroid_z"]).map(column));
        }
        let (cells, values) = (
            Described::<D> { lists, min_face, has_measures },
            if has_measures { &measured } else { values },
        );
        self.write_shapes((sites, values), (vertices, &cells), run)?;
        if self.has_table() {
            add_columns(
                &mut measured,
                &Described::<D> { has_measures: true, ..cells },
                run.control,
            )?;
            self.tables.write(Content::new(sites, &measured, &[]), run)?;
        }
        Ok(())
    }

    fn write_shapes<const D: usize>(
        &self,
        (sites, values): (&[[f64; D]], &Values),
        (vertices, cells): (&[[f64; D]], &dyn DiagramCells),
        run: &mut Run,
    ) -> Result<(), Failure> {
        if self.files.is_empty() {
            return Ok(());
        }
        let diagram = DiagramView::new_under(
            values.on(sites),
            input::view(vertices, None),
            cells,
            run.control,
        )?;
        let formats: Vec<Format> = self.files.iter().map(|file| file.1).collect();
        reference::on_meshes(&formats, values.crs.as_deref(), false, run.front);
        for &format in &formats {
            advice::on_texts(format, &values.on(sites), self.encoding, run.front);
        }
        advice::on_diagram(&formats, &diagram, run.front);
        sidecars::of_mesh(&self.files, &values.on(sites), run)?;
        self.files.iter().try_for_each(|(path, format)| {
            run.write(path, |out, control| {
                diagram.write_under(*format, self.encoding, out, control)
            })
        })
    }
}

/// A list is one field, with blanks between its numbers.
fn add_columns<const D: usize>(
    values: &mut Values,
    cells: &Described<D>,
    control: Control,
) -> Result<(), Stop> {
    let CellLists { measures, across, offsets, .. } = cells.lists;
    control.afford(0, 40 * across.len())?;
    let of_sites = |sites: Range<usize>| {
        let (mut counts, mut lists) = (Vec::new(), <[TextColumn; 3]>::default());
        let mut found = Contacts::default();
        for site in sites {
            cells.list_contacts(site, &mut found);
            counts.push(found.sites.len() as f64);
            lists[0].push_integers(&found.sites);
            lists[1].push_doubles(found.measures.as_deref().unwrap_or_default());
            lists[2].push_integers(found.offsets.as_deref().unwrap_or_default());
        }
        Ok::<_, Stop>((counts, lists))
    };
    let mut parts = control.map(Phase::Writing, tasks::ranges(measures.len(), 1024), of_sites)?;
    let counts = parts.iter().flat_map(|it| &it.0).copied().collect();
    values.attributes.extend([
        Attribute::new(if D == 2 { "area" } else { "volume" }, ValueKind::F64, measures.clone()),
        Attribute::new("neighbor_count", ValueKind::I32, counts),
    ]);
    let names = ["neighbors", "face_measures", "offsets"];
    for (k, name) in names.into_iter().enumerate().take(if offsets.is_empty() { 2 } else { 3 }) {
        let parts = parts.iter_mut().map(|it| std::mem::take(&mut it.1[k])).collect();
        values.texts.push(TextColumn::joined(name, parts, control)?);
    }
    Ok(())
}
