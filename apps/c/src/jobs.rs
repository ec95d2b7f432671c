//! The calls that make a mesh.

use std::iter::once;

use delone::{Triangulation, VoronoiCell};
use delone_meshing::space;

use crate::boundary::enter;
use crate::constraints::{Constraints, Dimension};
use crate::diagram::Diagram;
use crate::mesh::{Kind, Mesh};
use crate::options::Options;
use crate::status::{Failure, Status};
use crate::{pointers, threads};

struct Job<'a, const D: usize> {
    points: &'a [[f64; D]],
    weights: Option<&'a [f64]>,
    constraints: Option<&'a Dimension>,
    options: Options,
}

impl<const D: usize> Job<'_, D> {
    /// The pointers are under the header's contract.
    unsafe fn run(
        (points, count, weights): (*const f64, usize, *const f64),
        (constraints, options): (*const Constraints, *const Options),
        mesh: *mut *mut Mesh,
        work: fn(&Job<D>) -> Result<Kind, Failure>,
    ) -> Status {
        // SAFETY: the caller's condition.
        enter(|| unsafe {
            pointers::create(mesh, "mesh", || {
                let job = Job {
                    points: pointers::slice(points.cast(), count, "points")?,
                    weights: pointers::optional_slice(weights, count, "weights")?,
                    constraints: pointers::optional(constraints, "constraints")?.map(|it| &it.0),
                    options: pointers::optional(options, "options")?.copied().unwrap_or_default(),
                };
                threads::run(job.options.threads, count, || work(&job)).map(Mesh)
            })
        })
    }

    fn delaunay<const N: usize>(&self) -> Result<Triangulation<D, N>, Failure> {
        let control = self.options.control();
        let builder = delone::Builder::new().control(control);
        let mesh = with(builder, self.weights, delone::Builder::weights);
        let mesh = mesh.triangulate_any(self.points)?;
        mesh.hull_with(control)?;
        Ok(mesh)
    }
}

fn with<B, T>(builder: B, value: Option<T>, set: fn(B, T) -> B) -> B {
    value.into_iter().fold(builder, set)
}

fn refuse(is_wrong: bool, message: &str) -> Result<(), Failure> {
    if is_wrong { Err(Failure::argument(message)) } else { Ok(()) }
}

fn triangulate(job: &Job<2>) -> Result<Kind, Failure> {
    use delone_meshing::Builder;

    let (options, none) = (job.options, delone_meshing::Constraints::new());
    refuse(
        options.quality.or(options.max_volume).is_some(),
        "DELONE_QUALITY and DELONE_MAX_VOLUME are for solids",
    )?;
    let constraints = match job.constraints {
        Some(Dimension::Plane(constraints)) => constraints,
        Some(Dimension::Space(_)) => return Err(Failure::argument("the constraints are in space")),
        None if options.min_angle.or(options.max_area).or(options.edge_length).is_some() => &none,
        None => return job.delaunay().map(Kind::Triangles),
    };
    refuse(job.weights.is_some(), "a constrained or refined mesh takes no weights")?;
    let builder = Builder::new().control(options.control());
    let builder = with(builder, options.min_angle, Builder::min_angle);
    let builder = with(builder, options.max_area, Builder::max_area);
    let builder = with(builder, options.edge_length, Builder::edge_length);
    let builder = with(builder, options.max_added_points, Builder::max_added_points);
    let mesh = builder.triangulate(job.points, constraints)?;
    mesh.complete(options.control())?;
    Ok(Kind::plane(mesh)?)
}

fn tetrahedralize(job: &Job<3>) -> Result<Kind, Failure> {
    let options = job.options;
    refuse(
        options.min_angle.or(options.max_area).is_some(),
        "DELONE_MIN_ANGLE and DELONE_MAX_AREA are for triangles",
    )?;
    let surface = match job.constraints {
        Some(Dimension::Space(surface)) => surface,
        Some(Dimension::Plane(_)) => {
            return Err(Failure::argument("the constraints are in the plane"));
        }
        None if options.quality.or(options.max_volume).or(options.edge_length).is_some() => {
            return Err(Failure::argument("refining tetrahedra needs the faces of a solid"));
        }
        None => return job.delaunay().map(Kind::Tetrahedra),
    };
    refuse(job.weights.is_some(), "a solid takes no weights")?;
    let builder = space::Builder::new().control(options.control());
    let builder = with(builder, options.quality, space::Builder::quality);
    let builder = with(builder, options.max_volume, space::Builder::max_volume);
    let builder = with(builder, options.edge_length, space::Builder::edge_length);
    let builder = with(builder, options.max_added_points, space::Builder::max_added_points);
    Ok(Kind::solid(builder.tetrahedralize(job.points, surface)?)?)
}

/// The Delaunay triangulation of `count` points of 2 coordinates. `weights` (a squared radius for
/// each), `constraints` and `options` may be null. Bounds without constraints refine the convex hull.
/// Points on one line give no cells, which is an error only with constraints or bounds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delone_triangulate(
    points: *const f64,
    count: usize,
    weights: *const f64,
    constraints: *const Constraints,
    options: *const Options,
    mesh: *mut *mut Mesh,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { Job::run((points, count, weights), (constraints, options), mesh, triangulate) }
}

/// The same for points of 3 coordinates. With constraints it meshes their solid; bounds need one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delone_tetrahedralize(
    points: *const f64,
    count: usize,
    weights: *const f64,
    constraints: *const Constraints,
    options: *const Options,
    mesh: *mut *mut Mesh,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { Job::run((points, count, weights), (constraints, options), mesh, tetrahedralize) }
}

/// A Voronoi cell, or with weights a power cell, for each point of a `mesh` without constraints or
/// bounds. They are clipped to `box`: its lowest corner and then its highest, or null for the
/// bounding box padded by a tenth. Of `options`, which may be null, the threads and memory count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delone_voronoi(
    mesh: *const Mesh,
    r#box: *const f64,
    options: *const Options,
    cells: *mut *mut Mesh,
) -> Status {
    // SAFETY: the header's contract.
    enter(|| unsafe {
        pointers::create(cells, "cells", || {
            let mesh = &pointers::one(mesh, "mesh")?.0;
            let options = pointers::optional(options, "options")?.copied().unwrap_or_default();
            let diagram = match mesh {
                Kind::Triangles(mesh) => {
                    let bounds = pointers::optional(r#box.cast(), "box")?;
                    voronoi(mesh, bounds.copied(), options, |cells| {
                        Diagram::new(cells, |cell| once(cell.polygon()), options.control())
                    })
                }
                Kind::Tetrahedra(mesh) => {
                    let bounds = pointers::optional(r#box.cast(), "box")?;
                    voronoi(mesh, bounds.copied(), options, |cells| {
                        Diagram::new(cells, VoronoiCell::faces, options.control())
                    })
                }
                _ => Err(Failure::argument("Voronoi cells need a plain Delaunay mesh")),
            };
            Ok(Mesh(Kind::Voronoi(diagram?)))
        })
    })
}

fn voronoi<const D: usize, const N: usize>(
    mesh: &Triangulation<D, N>,
    bounds: Option<[[f64; D]; 2]>,
    options: Options,
    flatten: impl Fn(&delone::Voronoi<D>) -> Result<Diagram, delone::Stop> + Sync,
) -> Result<Diagram, Failure> {
    threads::run(options.threads, mesh.points().len(), || {
        Ok(flatten(&mesh.voronoi_with(bounds, options.control())?)?)
    })
}
