//! The jobs that end in triangles or tetrahedra.

use std::path::Path;

use delone::Triangulation3;
use delone::internal::{Kept, measure};
use delone_control::tasks;
use delone_meshing::space;

use crate::area::AreaOptions;
use crate::build::{self, BuildOptions};
use crate::faces::Faces;
use crate::failure::Failure;
use crate::input::{Dataset, Input, Needs, Values};
use crate::message::{Setting, message};
use crate::numbers;
use crate::output::{Content, Labels, MeshFiles, MeshOptions, OutputOptions, Walls};
use crate::plane::{self, Plane, PlaneMesh, PlaneOptions};
use crate::report::Report;
use crate::run::Run;
use crate::select::{self, SelectOptions, Selection};
use crate::solid::{self, Shell, SolidOptions};
use crate::space::Space;
use crate::survey::Survey;
use crate::tin::Tin;

#[derive(Default)]
pub struct MeshJob {
    pub build: BuildOptions,
    pub select: SelectOptions,
    /// In the plane: how far a point may be from the surface, if fewer are to be vertices.
    pub simplify: Option<f64>,
    pub mesh: MeshOptions,
    pub output: OutputOptions,
}

impl MeshJob {
    /// Returns a mesh if that is always to be constrained: the whole, whatever part of it was written;
    /// or just the cells that simplifying and cutting leave, over just their points.
    pub fn triangulate(
        &self,
        mut input: Input<2>,
        options: PlaneOptions,
        area: AreaOptions,
        run: &mut Run,
    ) -> Result<Option<Plane>, Failure> {
        if self.simplify.is_some() && options.refine.are_set() {
            return Err(Failure::usage(message![Setting::Simplify, " would undo the refinement"]));
        }
        input.list_folders(run)?;
        let files = self.begin(2, input.paths().chain(options.paths()).chain(area.paths()), run)?;
        if options.refine.are_set() && options.refine.edge_length.is_none() {
            plane::warn_of_max_edge(self.select.max_edge, run);
        }
        if area.are_set() && options.refine.min_angle.is_some() {
            let remedy = "; to refine a polygon, give it as the input";
            run.front.warn(&message![
                "the triangles along a cut do not keep ",
                Setting::MinAngle,
                remedy
            ]);
        }
        let (site, is_for_a_mesh) = (area.load(run)?, options.is_always_constrained);
        let needs = Needs { attributes: files.use_point_attributes(), linework: true };
        let finish = |mut tin: Tin, removed, run: &mut Run| {
            self.write_part(&files, &mut tin, removed, run)?;
            is_for_a_mesh.then(|| tin.into_plane(&self.build, run)).transpose()
        };
        if let Some(tolerance) = self.simplify.filter(|_| self.needs_no_whole_mesh(&options)) {
            let mut dataset = input.load(needs, run)?;
            if let Some(tin) = Tin::of_grid(&mut dataset, (tolerance, site.as_ref()), run)? {
                return finish(tin, &[][..], run);
            }
            input = Input::Arrays(dataset);
        }
        let survey = Survey {
            build: &self.build,
            select: &self.select,
            site: site.as_ref(),
            wanted: site.as_ref().map(|it| &it.area).filter(|_| self.simplify.is_none()),
            needs,
            prepare: &|_, _| Ok(()),
        };
        let plane = survey.mesh(input, options, run)?;
        let selection = plane.select(&self.select, &self.build, run)?;
        if self.simplify.is_none() && site.is_none() {
            let labels = files.paths().next().and_then(|_| labels(&plane, &selection));
            let content = Content {
                labels,
                removed: plane.removed(),
                ..self.content(plane.points(), &plane.values, &selection.kept)
            };
            self.write(&files, content, &selection.kept.cells, run)?;
            return Ok(is_for_a_mesh.then_some(plane));
        }
        finish(
            Tin::new(&plane, selection, (self.simplify, site.as_ref()), run)?,
            plane.removed(),
            run,
        )
    }

    /// Refuses what only plain space has.
    pub fn check_in<const D: usize>(
        &self,
        space: &Space<D>,
        (plane, area): (&PlaneOptions, &AreaOptions),
    ) -> Result<(), Failure> {
        space.check((&self.build, &self.select, area))?;
        let own =
            [(self.simplify.is_some(), Setting::Simplify), (self.mesh.boundary, Setting::Boundary)];
        space.refuse(plane.given().chain(own))
    }

    /// Whether nothing but simplifying would look at the triangulation of all points.
    fn needs_no_whole_mesh(&self, options: &PlaneOptions) -> bool {
        let SelectOptions { max_edge: None, alpha: None, trim_slivers: false, .. } = self.select
        else {
            return false;
        };
        let BuildOptions { kernel, count_stages, verify, .. } = self.build;
        options.are_plain(None) && kernel == Default::default() && !(count_stages || verify)
    }

    fn write_part(
        &self,
        files: &MeshFiles,
        tin: &mut Tin,
        removed: &[u32],
        run: &mut Run,
    ) -> Result<(), Failure> {
        let boundary = tin.boundary(run)?;
        tin.close(&boundary)?;
        let kept = Kept {
            cells: (*tin.cells).into(),
            neighbors: (*tin.neighbors).into(),
            boundary: boundary.into(),
        };
        if files.use_point_attributes() && !self.mesh.drop_unused {
            let fact = "the files also have the points that no triangle uses any more; see ";
            run.front.note(&message![fact, Setting::DropUnused]);
        }
        let content = Content {
            labels: tin.labels(),
            removed,
            ..self.content(&tin.points, &tin.values, &kept)
        };
        self.write(files, content, &kept.cells, run)
    }

    pub fn tetrahedralize(
        &self,
        mut input: Input<3>,
        run: &mut Run,
    ) -> Result<Triangulation3, Failure> {
        input.list_folders(run)?;
        let files = self.begin(3, input.paths(), run)?;
        let needs = Needs { attributes: files.use_point_attributes(), linework: false };
        let Dataset { points, values, faces, .. } = input.load(needs, run)?;
        if !matches!(faces, Faces::None) {
            run.front.note(&message![
                "this fills the convex hull; ",
                Setting::Solid,
                " fills the inside of the faces"
            ]);
        }
        let mesh = self.build.build(points, values.weights(), run)?;
        build::require_cells(&mesh, run)?;
        let selection = self.select.apply(mesh.shape_with(run.control)?, run)?;
        self.build.check(run, |control| mesh.verify_with(control))?;
        let content = self.content(mesh.points(), &values, &selection.kept);
        self.write(&files, content, &selection.kept.cells, run)?;
        Ok(mesh)
    }

    /// Meshes a solid. Of the options that select cells, only what counts as a sliver matters. Returns the
    /// reference system too.
    pub fn fill(
        &self,
        shell: Shell,
        options: &SolidOptions,
        run: &mut Run,
    ) -> Result<(space::Mesh, Option<String>), Failure> {
        let files = self.begin(3, shell.path(), run)?;
        let mut skin = shell.load(files.use_point_attributes(), run)?;
        run.report.source = skin.origin.take();
        skin.values.warn_of_degrees(&skin.points, run);
        let mesh = solid::fill(&skin, options, &self.build, run)?;
        let unused = mesh.points().len() - mesh.vertex_count();
        if unused > 0
            && files.use_point_attributes()
            && !self.mesh.drop_unused
            && !self.mesh.boundary
        {
            let points = numbers::count(unused, "point is", "points are");
            run.front.note(&message![
                format!("{points} in no cell, which troubles solvers; see "),
                Setting::DropUnused
            ]);
        }
        let is_measured = self.is_measured(run);
        run.report
            .filling
            .iter_mut()
            .for_each(|it| it.dihedral_angles = is_measured.then(|| mesh.dihedral_angles()));
        let walls = Walls::of(&mesh, run.control)?;
        let boundary =
            self.mesh.boundary.then(|| walls.faces[..run.report.boundary_faces].concat());
        let cells = boundary.as_deref().unwrap_or(mesh.cells().as_flattened());
        let neighbors = boundary.is_none().then(|| mesh.neighbors().as_flattened());
        let content = Content {
            neighbors,
            walls: Some(walls),
            ..Content::new(mesh.points(), &skin.values, cells)
        };
        self.write(&files, content, mesh.cells(), run)?;
        Ok((mesh, skin.values.crs))
    }

    pub(super) fn begin<'p>(
        &self,
        dimension: usize,
        inputs: impl IntoIterator<Item = &'p Path>,
        run: &mut Run,
    ) -> Result<MeshFiles, Failure> {
        select::check_sliver_ratio(self.select.sliver_ratio)?;
        let files = MeshFiles::new(
            &self.output,
            self.mesh,
            dimension,
            dimension + usize::from(!self.mesh.boundary),
        )?;
        inputs.into_iter().for_each(|input| run.protect(input));
        run.begin(self.build.step_count(), None, files.paths(), self.output.report.as_deref())?;
        Ok(files)
    }

    fn content<'a, const D: usize, const N: usize>(
        &self,
        points: &'a [[f64; D]],
        values: &'a Values,
        kept: &'a Kept<D, N>,
    ) -> Content<'a, D> {
        let (cells, neighbors) = match self.mesh.boundary {
            true => (kept.boundary.as_flattened(), None),
            false => (kept.cells.as_flattened(), Some(kept.neighbors.as_flattened())),
        };
        Content { neighbors, ..Content::new(points, values, cells) }
    }

    pub(crate) fn is_measured(&self, run: &Run) -> bool {
        run.front.is_talkative() || self.output.report.is_some()
    }

    /// Writes, and meanwhile measures the `cells`: writing mostly waits for the system.
    pub(super) fn write<const D: usize, const N: usize>(
        &self,
        files: &MeshFiles,
        content: Content<D>,
        cells: &[[u32; N]],
        run: &mut Run,
    ) -> Result<(), Failure> {
        let (is_measured, points) = (self.is_measured(run), content.points);
        let (ratio, control) = (self.select.sliver_ratio, run.control);
        let measures = || is_measured.then(|| measure(points, cells, ratio, control));
        let (written, measures) = tasks::join(|| files.write(content, run), measures);
        run.report.measures = written.and(measures.transpose().map_err(Failure::from))?;
        run.write_json(self.output.report.as_deref(), Report::to_json)
    }
}

fn labels<'a>(plane: &'a Plane, selection: &'a Selection<2, 3>) -> Option<Labels<'a>> {
    let PlaneMesh::Constrained(mesh) = &plane.mesh else { return None };
    let substitute = |end: u32| plane.substitutes.as_ref().map_or(end, |all| all[end as usize]);
    Some(Labels {
        segments: mesh.segments().iter().map(|ends| ends.map(substitute)).collect(),
        markers: mesh.segment_markers(),
        cell_attributes: mesh.cell_attributes(),
        cell_features: mesh.cell_features(),
        kept: (!selection.shape.is_whole()).then(|| selection.shape.kept()),
    })
}
