//! The page's jobs: open a file or a sample, make something to draw of it, and write it out.
//!
//! Unlike the package's modules this one keeps its input between calls, so that dragging a point
//! reads no file again.

mod front;
mod scene;

use std::cell::RefCell;

use delone::predicates::KernelKind;
use delone_web_host::{self as host, Refusal};
use delone_workflow::build::BuildOptions;
use delone_workflow::input::{Dataset, Input, InputFile};
use delone_workflow::jobs::generate::GenerateJob;
use delone_workflow::jobs::mesh::MeshJob;
use delone_workflow::jobs::voronoi::{self, VoronoiJob};
use delone_workflow::output::OutputOptions;
use delone_workflow::plane::{self, Plane, PlaneMesh, PlaneOptions, RefineOptions};

use crate::front::{Ending, with_run};

thread_local! {
    static OPEN: RefCell<Dataset<2>> = RefCell::default();
}

/// Keeps a slip in a large file from filling a phone's memory.
const MOST_ADDED_POINTS: usize = 2_000_000;

/// Reads the `bytes` of a file of some `name`, as seen from above.
#[unsafe(no_mangle)]
pub extern "C" fn open() {
    with_run(|run| {
        OPEN.take();
        let mut file = InputFile::new(host::text("name")?.unwrap_or_default());
        file.title = Some(file.path.display().to_string());
        file.content = host::list("bytes")?.map(Vec::into);
        keep(file.without_faces(run)?)
    });
}

/// Makes `count` points of some planar `kind`.
#[unsafe(no_mangle)]
pub extern "C" fn generate() {
    with_run(|run| {
        let job = GenerateJob {
            kind: host::text("kind")?.unwrap_or_default(),
            count: host::number("count")?.unwrap_or_default() as usize,
            seed: 1,
            output: OutputOptions::default(),
        };
        keep(Dataset { points: job.run(run)?.1.as_chunks().0.to_vec(), ..Dataset::default() })
    });
}

fn keep(dataset: Dataset<2>) -> Result<(), Ending> {
    host::give("places", dataset.points.as_flattened());
    OPEN.set(dataset);
    Ok(())
}

/// Puts the points at new `places`, of which there may be more.
#[unsafe(no_mangle)]
pub extern "C" fn rearrange() {
    with_run(|run| {
        let places = host::rows("places")?.unwrap_or_default();
        Ok(OPEN.with_borrow_mut(|dataset| plane::rearrange(dataset, places, run.control))?)
    });
}

/// The scene of the triangles, with the checker's verdict if there is to be a `check`.
#[unsafe(no_mangle)]
pub extern "C" fn triangles() {
    with_run(|run| {
        let (dataset, build) = (OPEN.with_borrow(Dataset::clone), build_options()?);
        let plane = Plane::of(dataset, plane_options()?, &build, run)?;
        scene::give_triangles(&plane);
        if !is_set("check")? {
            return Ok(());
        }
        run.front.step("checking");
        match &plane.mesh {
            PlaneMesh::Constrained(mesh) => {
                give_verdict(mesh.verify_with(mesh.constraints(), run.control)?);
            }
            PlaneMesh::Plain(mesh) => {
                let verdict = mesh.verify_with(run.control)?;
                if verdict.is_err() {
                    host::give("faulty", delone::internal::faulty_cells(mesh).as_flattened());
                }
                give_verdict(verdict);
            }
        }
        Ok(())
    });
}

/// The same for the Voronoi cells.
#[unsafe(no_mangle)]
pub extern "C" fn cells() {
    with_run(|run| {
        let (points, z) = OPEN.with_borrow(|it| (it.points.clone(), it.values.z.clone()));
        if OPEN.with_borrow(|it| it.linework.is_some()) {
            run.front.warn(&"only the points are used, not the segments or polygons".into());
        }
        let mesh = build_options()?.build::<2, 3>(points, None, run)?;
        let (vertices, lists) = voronoi::of_mesh(&mesh, None, None, run)?.into_lists(run)?;
        scene::give_cells((mesh.points(), z.as_deref()), &vertices, &lists);
        if is_set("check")? {
            run.front.step("checking");
            give_verdict(mesh.verify_with(run.control)?);
        }
        Ok(())
    });
}

/// The `bytes` of the triangles, or of the `cells`, in some `format`.
#[unsafe(no_mangle)]
pub extern "C" fn save() {
    with_run(|run| {
        let (input, build) = (Input::Arrays(OPEN.with_borrow(Dataset::clone)), build_options()?);
        let (paths, format) = (vec!["-".into()], host::text("format")?);
        let output = OutputOptions { paths, format, ..OutputOptions::default() };
        if is_set("cells")? {
            let job = VoronoiJob { build, output, ..VoronoiJob::default() };
            job.run::<3>(input, Default::default(), run)?;
        } else {
            let job = MeshJob { build, output, ..MeshJob::default() };
            job.triangulate(input, plane_options()?, Default::default(), run)?;
        }
        Ok(())
    });
}

fn is_set(name: &str) -> Result<bool, Refusal> {
    Ok(host::number(name)? == Some(1.0))
}

fn build_options() -> Result<BuildOptions, Refusal> {
    let kernel = if is_set("naive")? { KernelKind::Naive } else { KernelKind::Fast };
    Ok(BuildOptions { kernel, count_stages: true, ..BuildOptions::default() })
}

fn plane_options() -> Result<PlaneOptions<'static>, Refusal> {
    let (min_angle, max_added_points) = (host::number("minAngle")?, Some(MOST_ADDED_POINTS));
    let refine = RefineOptions { min_angle, max_added_points, ..RefineOptions::default() };
    Ok(PlaneOptions { refine, ..PlaneOptions::default() })
}

/// The `defect` is empty if there is none.
fn give_verdict(verdict: Result<(), impl ToString>) {
    host::give_text("defect", &verdict.err().map(|it| it.to_string()).unwrap_or_default());
}
