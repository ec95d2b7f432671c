//! The jobs that end in triangles or tetrahedra.

use delone::Triangulation3;
use delone::internal::measure;
use delone_control::tasks;

use crate::build::{self, BuildOptions};
use crate::failure::Failure;
use crate::input::{Dataset, Input, Needs, Values};
use crate::output::{Content, Labels, MeshFiles, MeshOptions, OutputOptions};
use crate::plane::{self, Plane, PlaneMesh, PlaneOptions};
use crate::report::Report;
use crate::run::Run;
use crate::select::{self, SelectOptions, Selection};

#[derive(Default)]
pub struct MeshJob {
    pub build: BuildOptions,
    pub select: SelectOptions,
    pub mesh: MeshOptions,
    pub output: OutputOptions,
}

impl MeshJob {
    /// Returns the whole mesh, whatever part of it was written.
    pub fn triangulate(
        &self,
        mut input: Input<2>,
        mut options: PlaneOptions,
        run: &mut Run,
    ) -> Result<Plane, Failure> {
        input.share_z_from(&mut options.breaklines);
        options.paths().for_each(|path| run.protect(path));
        let (files, dataset) = self.start(input, run)?;
        if options.refine.are_set() && options.refine.edge_length.is_none() {
            plane::warn_of_max_edge(self.select.max_edge, run);
        }
        let plane = Plane::build(dataset, options, &self.build, run)?;
        let selection = plane.select(&self.select, &self.build, run)?;
        let labels = files.paths().next().and_then(|_| labels(&plane, &selection));
        self.finish(&files, (plane.points(), &plane.values), &selection, labels, run)?;
        Ok(plane)
    }

    pub fn tetrahedralize(
        &self,
        input: Input<3>,
        run: &mut Run,
    ) -> Result<Triangulation3, Failure> {
        let (files, Dataset { points, values, .. }) = self.start(input, run)?;
        let mesh = self.build.build(points, values.weights(), run)?;
        build::require_cells(&mesh, run)?;
        let selection = self.select.apply(mesh.shape_with(run.control)?, run)?;
        self.build.check(run, |control| mesh.verify_with(control))?;
        self.finish(&files, (mesh.points(), &values), &selection, None, run)?;
        Ok(mesh)
    }

    fn start<const D: usize>(
        &self,
        input: Input<D>,
        run: &mut Run,
    ) -> Result<(MeshFiles, Dataset<D>), Failure> {
        select::check_sliver_ratio(self.select.sliver_ratio)?;
        let files =
            MeshFiles::new(&self.output, self.mesh, D, D + usize::from(!self.mesh.boundary))?;
        let report = self.output.report.as_deref();
        run.begin(self.build.step_count(), input.path(), files.paths(), report)?;
        let needs = Needs { attributes: files.use_point_attributes(), linework: D == 2 };
        Ok((files, input.load(needs, run)?))
    }

    /// Writes, and meanwhile measures: writing mostly waits for the system.
    fn finish<const D: usize, const N: usize>(
        &self,
        files: &MeshFiles,
        (points, values): (&[[f64; D]], &Values),
        Selection { kept, .. }: &Selection<D, N>,
        labels: Option<Labels>,
        run: &mut Run,
    ) -> Result<(), Failure> {
        let (cells, neighbors) = match self.mesh.boundary {
            true => (kept.boundary.as_flattened(), None),
            false => (kept.cells.as_flattened(), Some(kept.neighbors.as_flattened())),
        };
        let content = Content { neighbors, labels, ..Content::new(points, values, cells) };
        let is_measured = run.front.is_talkative() || self.output.report.is_some();
        let (ratio, control) = (self.select.sliver_ratio, run.control);
        let measures = || is_measured.then(|| measure(points, &kept.cells, ratio, control));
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
