//! A triangulation in the plane, with whatever segments and bounds its input and options give.
//!
//! Points are numbered: the input's, those of each set of breaklines, then the added ones. Without
//! segments or refinement the mesh is a plain Delaunay one, and pays for none of this.

mod added;
mod editable;
mod ground;
mod joints;
mod outline;
mod refine;
mod water;

use std::path::Path;

pub(crate) use added::extend_by_blends;
pub use added::rearrange;
use delone::{Shape, Triangulation2};
use delone_control::{CHUNK, Phase, memory};
use delone_io::crs::System;
use delone_meshing::{Builder, Domain, Mesh};
use delone_terrain::Lakes;
pub use editable::Editable;
pub(crate) use outline::{hold_triangles, keep_triangles};
pub use refine::RefineOptions;
pub(crate) use refine::{warn_of_max_edge, warn_of_strays};

use self::added::Surface;
use self::joints::NearMisses;
use self::water::Water;
use crate::area::Corners;
use crate::build::{self, BuildOptions};
use crate::duplicates::{self, Keep};
use crate::failure::Failure;
use crate::input::{self, Dataset, Input, Values};
use crate::linework::Linework;
use crate::message::{Setting, message};
use crate::report::{self, Step};
use crate::run::Run;
use crate::select::{SelectOptions, Selection};

#[derive(Clone, Default)]
pub struct PlaneOptions<'a> {
    /// Polygons to make level.
    pub flatten: Vec<Input<2>>,
    /// Segments to hold, over points of their own. They remove nothing.
    pub breaklines: Vec<Input<2>>,
    /// In place of the input's.
    pub domain: Option<Domain>,
    /// Joins the ends of segments to the other ends and segments within this distance.
    pub snap: Option<f64>,
    pub duplicates: Keep,
    pub refine: RefineOptions<'a>,
    /// Gives a [`PlaneMesh::Constrained`] even where a plain one would do.
    pub is_always_constrained: bool,
}

pub struct Plane {
    pub mesh: PlaneMesh,
    /// The input's, with the breaklines among its segments.
    pub linework: Linework,
    /// For every point of the mesh.
    pub values: Values,
    /// The point that stands for each, where the rule for duplicates prefers a later one.
    pub substitutes: Option<Vec<u32>>,
    /// Which cells are in lakes, if there are any. No limit on their size drops them.
    is_water: Option<Vec<bool>>,
}

pub enum PlaneMesh {
    Plain(Box<Triangulation2>),
    Constrained(Box<Mesh>),
}

impl PlaneOptions<'_> {
    /// Whether a plain triangulation is all that they and the input's `linework` ask for.
    pub fn are_plain(&self, linework: Option<&Linework>) -> bool {
        linework.is_none_or(Linework::is_empty)
            && self.breaklines.len() + self.flatten.len() == 0
            && !self.refine.are_set()
    }

    /// Each option that makes more than a plain triangulation, with whether it is set.
    pub(crate) fn given(&self) -> impl Iterator<Item = (bool, Setting)> + use<> {
        [
            (!self.breaklines.is_empty(), Setting::Constraints),
            (!self.flatten.is_empty(), Setting::Flatten),
            (self.snap.is_some(), Setting::Snap),
            (self.refine.min_angle.is_some(), Setting::MinAngle),
            (self.refine.max_area.is_some(), Setting::MaxArea),
            (self.refine.are_set(), Setting::EdgeLength),
        ]
        .into_iter()
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.breaklines.iter().chain(&self.flatten).flat_map(Input::paths)
    }
}

impl Plane {
    /// The mesh of a whole `dataset` that has no lakes, for a front end that draws it.
    pub fn of(
        dataset: Dataset<2>,
        options: PlaneOptions,
        build: &BuildOptions,
        run: &mut Run,
    ) -> Result<Self, Failure> {
        Self::build(dataset, options, (&Lakes::default(), None), build, run)
    }

    /// The `lakes` are those that the options' files had. They come with the extent of the whole
    /// survey, where the points are only a part of it.
    pub(crate) fn build(
        Dataset { mut points, mut values, linework, faces }: Dataset<2>,
        mut options: PlaneOptions,
        lakes: (&Lakes, Option<Corners>),
        build: &BuildOptions,
        run: &mut Run,
    ) -> Result<Self, Failure> {
        let mut linework = linework.unwrap_or_default();
        if options.refine.are_set() && linework.is_empty() && !values.is_weighted {
            let outline = outline::of(faces, &points, values.z.as_deref(), run)?;
            linework = Linework { domain: linework.domain, ..outline };
        } else {
            faces.ignore(run);
        }
        let water = Water::new(lakes, (&points, options.duplicates), &mut values, run)?;
        // Shores come first, so that no line that follows the ground gives a point its height.
        options.breaklines.splice(..0, water.iter().map(Water::breaklines));
        if options.are_plain(Some(&linework)) && !options.is_always_constrained {
            let mesh = build.build(points, values.weights(), run)?;
            build::require_cells(&mesh, run)?;
            let substitutes = choose(
                options.duplicates,
                values.z.as_deref(),
                mesh.points(),
                mesh.duplicates(),
                run,
            )?;
            let mesh = PlaneMesh::Plain(mesh.into());
            return Ok(Self { mesh, linework, values, substitutes, is_water: None });
        } else if values.is_weighted {
            let refusal = message!["a mesh with segments cannot have ", Setting::WEIGHTS];
            return Err(run.blame(Failure::input(refusal)));
        }

        linework.domain = options.domain.unwrap_or(linework.domain);
        let (inputs, mut constraints) = (points.len(), linework.to_constraints(run.control)?);
        for (number, breaklines) in options.breaklines.into_iter().enumerate() {
            let (mut lines, name) = breaklines.load_lines(run)?;
            warn_if_apart(
                &name,
                &lines,
                lakes.1.as_ref().map_or(&points[..inputs], |it| it),
                &values,
                run,
            );
            let mut flat = lines.linework.unwrap_or_default().flattened(run.control)?;
            if let (Some(water), Some(z), 1..) = (&water, &mut lines.values.z, number) {
                water.bank(&mut flat.segments, &mut lines.points, z);
            }
            flat.add_to(&mut constraints, points.len(), run.control)?;
            let place = |end: u32| end.saturating_add(points.len() as u32);
            memory::reserve(&mut linework.segments, flat.segments.len())?;
            linework.segments.extend(flat.segments.iter().map(|it| (it.0.map(place), it.1)));
            if let Some(z) = &mut values.z {
                memory::reserve(z, lines.points.len())?;
                z.extend(lines.values.z.iter().flatten());
                z.resize(points.len() + lines.points.len(), f64::NAN);
            } else if lines.values.z.iter().flatten().any(|height| height.abs() > 0.0) {
                let warning = format!("the heights of {name} are left out, as the input has no z");
                run.front.warn(&warning.into());
            }
            memory::reserve(&mut points, lines.points.len())?;
            points.extend(lines.points);
        }
        run.report.points = points.len();
        if let Some(distance) = options.snap {
            let lines = (&mut constraints, &mut linework);
            let snaps = joints::snap(&mut points, lines, distance, run.control);
            run.report.snaps = Some(snaps.map_err(|it| run.blame(it))?);
        }

        let lacking = values.z.iter().flatten().filter(|height| height.is_nan()).count();
        let is_draped = constraints.segment_count() > 0 && (1..points.len()).contains(&lacking);
        let (delaunay, refine) = (build.builder(run), options.refine);
        let is_limited = refine.are_set() || linework.regions.iter().any(|it| it.2.is_some());
        let mut count = points.len();
        let misses = NearMisses::among(&points, &constraints);
        let note = |place| misses.note(place);
        let mesh = run.timed(Step::Build, &format!("meshing {count} points"), |run| {
            let Some(z) = values.z.as_mut().filter(|_| is_draped || water.is_some()) else {
                let builder = refine.builder().delaunay(delaunay).on_near_miss(&note);
                let mesh = builder.triangulate(points, &constraints);
                return mesh.map_err(|it| run.blame(ground::over(refine.budget())(it)));
            };
            let budget = refine.budget();
            let coarse = Builder::new()
                .delaunay(delaunay)
                .max_added_points(budget)
                .on_near_miss(&note)
                .to_be_refined(is_limited);
            let mut mesh = coarse.triangulate(points, &constraints).map_err(|it| run.blame(it))?;
            if is_draped {
                ground::lay(&mut mesh, z, options.duplicates, budget, run.control)
                    .map_err(|it| run.blame(it))?;
            } else {
                let chosen =
                    choose(options.duplicates, Some(z), mesh.points(), mesh.duplicates(), run)?;
                let crossings = Vec::from_iter(z.len() as u32..mesh.points().len() as u32);
                z.resize(mesh.points().len(), f64::NAN);
                added::fill_in(&mesh, &crossings, chosen.as_deref(), z, run.control)?;
            }
            water.iter().try_for_each(|water| water.drain(&mut mesh, &constraints, run))?;
            if is_limited {
                let fine = refine.builder_after(z.len() - count).control(run.control);
                fine.refine(&mut mesh).map_err(|it| run.blame(ground::over(budget)(it)))?;
            }
            // Only the points from here on get their values from their neighbors.
            count = z.len();
            Ok(mesh)
        });
        misses.warn(run);
        let mesh = mesh?;
        record(&mesh, inputs, is_draped.then_some(lacking), is_limited, run);

        let control = run.control;
        let markers = added::take_markers(&mut values);
        let mut surface =
            Surface { points: &mesh.points()[..inputs], removed: &[], mesh: &mut None, control };
        surface.drape(&mesh.points()[inputs..count], &mut values)?;
        let substitutes =
            choose(options.duplicates, values.z.as_deref(), mesh.points(), mesh.duplicates(), run)?;
        let added = (mesh.points().len() - count, CHUNK);
        let added = control.tabulate(Phase::Finishing, added, |k| (count + k) as u32)?;
        surface.fill(&mesh, &added, substitutes.as_deref(), &mut values)?;
        values.attributes.extend(added::point_markers(
            &mesh,
            markers.as_deref(),
            substitutes.as_deref(),
            control,
        )?);
        let levelled = water.zip(values.z.as_mut()).map(|(it, z)| it.level(&mesh, inputs, z, run));
        let (is_water, mesh) = (levelled.transpose()?, PlaneMesh::Constrained(mesh.into()));
        Ok(Self { mesh, linework, values, substitutes, is_water })
    }

    /// All cells, and their neighbors.
    pub fn cells(&self) -> (&[[u32; 3]], &[[u32; 3]]) {
        match &self.mesh {
            PlaneMesh::Plain(mesh) => (mesh.cells(), mesh.neighbors()),
            PlaneMesh::Constrained(mesh) => (mesh.cells(), mesh.neighbors()),
        }
    }

    /// The cells in lakes.
    pub(crate) fn water(&self) -> Vec<[u32; 3]> {
        let cells = self.cells().0.iter().zip(self.is_water.iter().flatten());
        cells.filter(|it| *it.1).map(|it| *it.0).collect()
    }

    /// The points that lakes have taken out.
    pub(crate) fn removed(&self) -> &[u32] {
        if let PlaneMesh::Constrained(mesh) = &self.mesh { mesh.removed() } else { &[] }
    }

    pub fn points(&self) -> &[[f64; 2]] {
        match &self.mesh {
            PlaneMesh::Plain(mesh) => mesh.points(),
            PlaneMesh::Constrained(mesh) => mesh.points(),
        }
    }

    /// The cells that the options keep, checked if they ask for it.
    pub(crate) fn select(
        &self,
        select: &SelectOptions,
        build: &BuildOptions,
        run: &mut Run,
    ) -> Result<Selection<'_, 2, 3>, Failure> {
        let whole = match &self.mesh {
            PlaneMesh::Plain(mesh) => mesh.shape_with(run.control),
            PlaneMesh::Constrained(mesh) => {
                Shape::trusting(self.points(), mesh.cells(), mesh.neighbors(), run.control)
            }
        };
        let mut selection = select.apply_sparing(whole?, self.is_water.as_deref(), run)?;
        if let Some(all) = &self.substitutes {
            let kept = &mut selection.kept;
            kept.cells = duplicates::substituted(&kept.cells, all, run.control)?.into();
            kept.boundary = duplicates::substituted(&kept.boundary, all, run.control)?.into();
        }
        match &self.mesh {
            PlaneMesh::Plain(mesh) => build.check(run, |control| mesh.verify_with(control))?,
            PlaneMesh::Constrained(mesh) => {
                build.check(run, |control| mesh.verify_with(mesh.constraints(), control))?
            }
        }
        Ok(selection)
    }
}

fn choose(
    rule: Keep,
    z: Option<&[f64]>,
    points: &[[f64; 2]],
    duplicates: &[[u32; 2]],
    run: &mut Run,
) -> Result<Option<Vec<u32>>, Failure> {
    let Some(z) = z else { return Ok(None) };
    let (conflicts, substitutes) =
        duplicates::choose(rule, (points.len(), z), duplicates, run.control)?;
    run.report.heights = Some(conflicts);
    Ok(substitutes)
}

fn record(mesh: &Mesh, inputs: usize, draped: Option<usize>, is_refined: bool, run: &mut Run) {
    let (repairs, quality) = (*mesh.repairs(), mesh.quality());
    refine::warn_if_unresolved(mesh, run);
    refine::warn_of_strays(repairs.stray_seeds, run);
    let added = mesh.points().len() - mesh.input_count();
    run.report.dimension = 2;
    run.report.vertices = mesh.vertex_count() - repairs.points_outside;
    run.report.duplicates = mesh.duplicates().len();
    run.report.stages = mesh.stage_counts().cloned();
    run.report.constrained = Some(report::Constraining {
        constraint_points: mesh.input_count() - inputs,
        added,
        draped,
        segments: mesh.constraints().segment_count(),
        segment_edges: mesh.segments_with_sources().count(),
        repairs,
        quality: is_refined.then(|| quality.clone()),
    });
}

/// Breaklines in degrees on points in meters would make a valid mesh, and a useless one.
fn warn_if_apart(name: &str, lines: &Dataset<2>, points: &[[f64; 2]], values: &Values, run: &Run) {
    let [[low, high], [own_low, own_high]] =
        [points, &lines.points].map(|points| input::view(points, None).bounds());
    let codes = [&lines.values.crs, &values.crs]
        .map(|crs| crs.as_deref().and_then(|crs| System::parse(crs).code()));
    let doubt = match codes {
        [Some(own), Some(other)] if own != other => {
            format!("is in EPSG:{own} and the input in EPSG:{other}")
        }
        _ if (0..2).any(|axis| own_high[axis] < low[axis] || high[axis] < own_low[axis]) => {
            "lies wholly apart from the input, perhaps in other coordinates".to_owned()
        }
        _ => return,
    };
    run.front.warn(&format!("{name} {doubt}; nothing is reprojected").into());
}
