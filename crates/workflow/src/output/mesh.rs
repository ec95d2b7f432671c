//! The step that writes points and cells.

use std::path::{Path, PathBuf};

use delone_io::Attribute;
use delone_io::write::{Format, MeshView, Options, Shape as CellKind};

use super::labels::{Labels, Written};
use super::names::{OutputOptions, with_companions};
use super::subset::Subset;
use super::walls::Walls;
use super::{advice, holes, seeds, sidecars};
use crate::failure::Failure;
use crate::input::Values;
use crate::message::{Setting, message};
use crate::reference;
use crate::run::Run;

#[derive(Clone, Copy, Default)]
pub struct MeshOptions {
    pub recentre: bool,
    /// The cells to write are the faces around the mesh.
    pub boundary: bool,
    /// Segments also go into the formats whose readers seldom expect lines among the triangles.
    pub segments: bool,
    /// Only the points that a cell uses are written.
    pub drop_unused: bool,
}

pub struct MeshFiles {
    files: Vec<(PathBuf, Format)>,
    encoding: Options,
    options: MeshOptions,
    corners: usize,
}

/// What to write. Indices come flat, as many to a cell as the [`MeshFiles`] were made for.
pub struct Content<'a, const D: usize> {
    pub points: &'a [[f64; D]],
    pub values: &'a Values,
    pub cells: &'a [u32],
    /// Those of `cells`, where they are at hand.
    pub neighbors: Option<&'a [u32]>,
    pub labels: Option<Labels<'a>>,
    pub walls: Option<Walls>,
    /// These replace labels of the same name.
    pub on_cells: Vec<Attribute>,
    /// The points that edits have taken out, which no file may bring back; sorted.
    pub removed: &'a [u32],
}

impl<'a, const D: usize> Content<'a, D> {
    pub fn new(points: &'a [[f64; D]], values: &'a Values, cells: &'a [u32]) -> Self {
        Self {
            points,
            values,
            cells,
            neighbors: None,
            labels: None,
            walls: None,
            on_cells: Vec::new(),
            removed: &[],
        }
    }
}

impl MeshFiles {
    /// The files for cells of so many `corners`, or for points alone if that is 1, with those that
    /// come in pairs.
    pub fn new(
        output: &OutputOptions,
        options: MeshOptions,
        dimension: usize,
        corners: usize,
    ) -> Result<Self, Failure> {
        let kind = CellKind::with_corners(corners).unwrap_or(CellKind::Points);
        if options.drop_unused && kind == CellKind::Points {
            let reason = " keeps the points of cells, and there are no cells";
            return Err(Failure::usage(message![Setting::DropUnused, reason]));
        }
        let default = (corners == 1).then_some(Format::Text);
        let asked = output.formats(Format::from_name, Format::from_path, default, "obj")?;
        let files = with_companions(asked, kind, |format| format.check(kind))?;
        if dimension == 3 && files.iter().any(|file| file.1 == Format::Poly) {
            return Err(Failure::usage(".poly holds only graphs in the plane: use .ele or .off"));
        }
        if dimension == 3 && files.iter().any(|file| file.1 == Format::LandXml) {
            return Err(Failure::usage("LandXML holds only terrain: use .dxf, .glb or .ply"));
        }
        Ok(Self { files, encoding: output.encoding(), options, corners })
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|(path, _)| path.as_path())
    }

    /// Whether any file holds values at the points, or says that it does not.
    pub(crate) fn use_point_attributes(&self) -> bool {
        use Format::{Edge, Face, Neigh, Npy, Png, Svg};
        self.files.iter().any(|file| !matches!(file.1, Edge | Face | Neigh | Npy | Png | Svg))
    }

    pub fn write<const D: usize>(&self, content: Content<D>, run: &mut Run) -> Result<(), Failure> {
        let Content {
            mut points,
            mut values,
            mut cells,
            neighbors,
            labels,
            walls,
            on_cells: given,
            removed,
        } = content;
        let formats: Vec<Format> = self.files.iter().map(|file| file.1).collect();
        let mut labels = match (labels, walls, self.options.boundary) {
            (Some(labels), _, true) => labels.on_boundary(cells.as_chunks().0, run.control)?,
            (Some(labels), _, false) => labels.on_cells(cells.as_chunks().0, run.control)?,
            (_, Some(walls), true) => walls.on_boundary(cells.len() / 3),
            (_, Some(walls), false) => walls.on_cells(),
            _ => Written::default(),
        };
        let regions = match (labels.on_cells.iter().find(|it| it.name == "region"), neighbors) {
            (Some(regions), Some(neighbors)) if formats.contains(&Format::Poly) => {
                let cells = (cells.as_chunks().0, neighbors.as_chunks().0);
                seeds::of_regions(points, cells, &regions.values, &labels.segments, run.control)?
            }
            _ => Vec::new(),
        };
        let mut on_cells = labels.on_cells;
        on_cells.retain(|label| given.iter().all(|other| other.name != label.name));
        on_cells.extend(given);
        let holes = match (formats.contains(&Format::Poly), self.corners) {
            (true, 2) if self.options.boundary => holes::within(points, cells.as_chunks().0, run)?,
            (true, 3) => holes::among(points, cells.as_chunks().0, neighbors, run)?,
            _ => Vec::new(),
        };

        let picked;
        let borders = match labels.faces.is_empty() {
            true => labels.segments.as_flattened_mut(),
            false => labels.faces.as_flattened_mut(),
        };
        if let Some(subset) = self.subset(points.len(), [cells, borders], removed, run)? {
            let control = run.control;
            borders.copy_from_slice(&subset.renumber(borders, control)?);
            picked = (
                subset.pick(points, control)?,
                subset.values(values, control)?,
                subset.renumber(cells, control)?,
            );
            (points, values, cells) = (&picked.0, &picked.1, &picked.2);
            run.report.unused = Some(subset.left_out());
        }

        let mut mesh = match self.corners {
            2 => with_cells::<2>(values.on(points), cells, neighbors),
            3 => with_cells::<3>(values.on(points), cells, neighbors),
            4 => with_cells::<4>(values.on(points), cells, neighbors),
            _ => values.on(points),
        };
        mesh = mesh.with_cell_attributes(&on_cells).with_seeds(&holes, &regions);
        if self.options.recentre {
            mesh = mesh.with_shift(*run.report.shift.insert(mesh.centering_shift()));
        }
        let bordered = match labels.faces.is_empty() {
            true => mesh.with_segments(&labels.segments, &labels.markers),
            false => mesh.with_faces(&labels.faces, &labels.markers, &labels.sources),
        };
        for (path, format) in &self.files {
            let is_for_surfaces =
                matches!(format, Format::Dxf | Format::GeoJson | Format::Obj | Format::Ply);
            let mesh = if is_for_surfaces && !self.options.segments { &mesh } else { &bordered };
            run.write(path, |out, control| format.write_under(mesh, self.encoding, out, control))?;
        }
        sidecars::of_mesh(&self.files, &bordered, run)?;
        reference::on_meshes(&formats, values.crs.as_deref(), self.options.recentre, run.front);
        advice::on_files(formats, &mesh, self.encoding, self.options.recentre, run.front);
        Ok(())
    }

    /// The points to write, if not simply all.
    fn subset(
        &self,
        points: usize,
        used: [&[u32]; 2],
        removed: &[u32],
        run: &Run,
    ) -> Result<Option<Subset>, Failure> {
        // A bare array of cells is of use only with the caller's own points.
        let holds_points = self.files.iter().any(|file| file.1 != Format::Npy);
        let drops_all = self.options.drop_unused;
        if !drops_all && (removed.is_empty() || !holds_points) {
            return Ok(None);
        }
        let is_spare = |point| drops_all || removed.binary_search(&point).is_ok();
        Ok(Subset::new(points, is_spare, used, run.control)?)
    }
}

fn with_cells<'a, const N: usize>(
    points: MeshView<'a>,
    cells: &'a [u32],
    neighbors: Option<&'a [u32]>,
) -> MeshView<'a> {
    let mesh = points.with_cells::<N>(cells.as_chunks().0);
    neighbors.map_or(mesh, |neighbors| mesh.with_neighbors::<N>(neighbors.as_chunks().0))
}
