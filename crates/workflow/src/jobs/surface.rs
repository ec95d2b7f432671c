//! A surface through scanned points.

use delone::internal::{area, moments};
use delone_topology::Sets;

use crate::build::{self, BuildOptions};
use crate::failure::Failure;
use crate::input::{Dataset, Input, Needs};
use crate::message::{Setting, message};
use crate::numbers;
use crate::output::{Content, MeshFiles, MeshOptions, OutputOptions};
use crate::report::{Product, Report, Step};
use crate::run::Run;

#[derive(Default)]
pub struct SurfaceJob {
    pub is_open: bool,
    pub build: BuildOptions,
    pub mesh: MeshOptions,
    pub output: OutputOptions,
}

impl SurfaceJob {
    pub fn run(&self, mut input: Input<3>, run: &mut Run) -> Result<Vec<[u32; 3]>, Failure> {
        let (files, report) =
            (MeshFiles::new(&self.output, self.mesh, 3, 3)?, self.output.report.as_deref());
        input.list_folders(run)?;
        run.begin(self.build.step_count() + 1, input.paths(), files.paths(), report)?;
        let needs = Needs { attributes: files.use_point_attributes(), linework: false };
        let Dataset { points, values, .. } = input.load(needs, run)?;
        if values.is_weighted {
            return Err(Failure::usage("a surface through points takes no weights"));
        }
        let mesh = self.build.build::<3, 4>(points, None, run)?;
        build::require_cells(&mesh, run)?;
        self.build.check(run, |control| mesh.verify_with(control))?;
        let find = if self.is_open { delone_surface::open } else { delone_surface::closed };
        let faces =
            run.timed(Step::Surface, "finding the surface", |run| Ok(find(&mesh, run.control)?))?;
        if faces.is_empty() {
            return Err(run.blame(Failure::input("the points are too sparse for an open surface")));
        }
        describe(mesh.points(), &faces, run);
        files.write(Content::new(mesh.points(), &values, faces.as_flattened()), run)?;
        run.write_json(report, Report::to_json).map(|()| faces)
    }
}

fn describe(points: &[[f64; 3]], faces: &[[u32; 3]], run: &mut Run) {
    // Each neighbor of a vertex is met twice, but for two on a rim.
    let (mut sets, mut rings) = (Sets::new(points.len()), vec![None; points.len()]);
    for &[a, b, c] in faces {
        for (vertex, from, to) in [(a, b, c), (b, c, a), (c, a, b)] {
            *rings[vertex as usize].get_or_insert(0) ^= from ^ to;
            sets.join(vertex, from);
        }
    }
    let (used, rim) =
        (rings.iter().flatten().count(), rings.iter().flatten().filter(|&&it| it != 0).count());
    let parts = (0..)
        .zip(&rings)
        .filter(|&(vertex, ring)| ring.is_some() && sets.find(vertex) == vertex)
        .count();
    let at = |corner: u32| points[corner as usize];
    (run.report.cells, run.report.boundary_faces) = (faces.len(), rim);
    let area: f64 = faces.iter().map(|face| area(face, at)).sum();
    let volume = (rim == 0).then(|| moments(faces.iter().map(|face| &face[..]), at).0);
    if volume.is_some_and(|volume| area.is_normal() && volume.cbrt() < 0.02 * area.sqrt()) {
        run.front
            .warn(&message!["the surface encloses nearly nothing; a sheet needs ", Setting::Open]);
    }
    run.report.product = Some(Product::Surface {
        used,
        area,
        volume,
        parts,
        genus: (rim == 0).then(|| (2 * parts + faces.len() / 2 - used) / 2),
    });
    let missed = run.report.vertices - used;
    if 10 * missed > run.report.vertices {
        let points = numbers::count(missed, "point is", "points are");
        run.front.warn(
            &format!("{points} not on the surface: they may be noisy, or of no closed surface")
                .into(),
        );
    }
}
