//! A triangulation in the plane, with whatever segments and bounds its input and options give.
//!
//! Points are numbered: the input's, those of each set of breaklines, then the added ones. Without
//! segments or refinement the mesh is a plain Delaunay one, and pays for none of this.

mod added;

use std::path::Path;

use delone::{Shape, Triangulation2};
use delone_meshing::{Builder, Constraints, Domain, Mesh};

use crate::build::{self, BuildOptions};
use crate::duplicates::{self, Keep};
use crate::failure::Failure;
use crate::input::{self, Dataset, Input, Values};
use crate::linework::Linework;
use crate::message::{Setting, message};
use crate::numbers;
use crate::report::{self, Step};
use crate::run::Run;
use crate::select::{SelectOptions, Selection};

#[derive(Default)]
pub struct PlaneOptions<'a> {
    /// Segments to hold, over points of their own. They remove nothing.
    pub breaklines: Vec<Input<2>>,
    /// In place of the input's.
    pub domain: Option<Domain>,
    pub duplicates: Keep,
    pub refine: RefineOptions<'a>,
    /// Gives a [`PlaneMesh::Constrained`] even where a plain one would do.
    pub is_always_constrained: bool,
}

#[derive(Clone, Copy, Default)]
pub struct RefineOptions<'a> {
    pub min_angle: Option<f64>,
    pub max_area: Option<f64>,
    pub size: Option<&'a (dyn Fn([f64; 2]) -> f64 + Sync)>,
    pub max_added_points: Option<usize>,
}

pub struct Plane {
    pub mesh: PlaneMesh,
    /// For every point of the mesh.
    pub values: Values,
    /// The point that stands for each, where the rule for duplicates prefers a later one.
    pub substitutes: Option<Vec<u32>>,
}

pub enum PlaneMesh {
    Plain(Box<Triangulation2>),
    Constrained(Box<Constrained>),
}

pub struct Constrained {
    pub mesh: Mesh,
    constraints: Constraints,
    /// The input's, with the breaklines among its segments.
    pub linework: Linework,
}

impl<'a> RefineOptions<'a> {
    fn are_set(&self) -> bool {
        self.min_angle.is_some() || self.max_area.is_some() || self.size.is_some()
    }

    fn builder(&self) -> Builder<'a> {
        let builder = self.min_angle.into_iter().fold(Builder::new(), Builder::min_angle);
        let builder = self.max_area.into_iter().fold(builder, Builder::max_area);
        let builder = self.size.into_iter().fold(builder, Builder::size);
        self.max_added_points.into_iter().fold(builder, Builder::max_added_points)
    }
}

impl PlaneOptions<'_> {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.breaklines.iter().filter_map(Input::path)
    }
}

impl Plane {
    pub(crate) fn build(
        Dataset { mut points, mut values, linework }: Dataset<2>,
        options: PlaneOptions,
        build: &BuildOptions,
        run: &mut Run,
    ) -> Result<Self, Failure> {
        let mut linework = linework.unwrap_or_default();
        let is_plain = linework.is_empty() && options.breaklines.is_empty();
        if is_plain && !options.refine.are_set() && !options.is_always_constrained {
            let mesh = build.build(points, values.weights(), run)?;
            build::require_cells(&mesh, run)?;
            let substitutes = choose(options.duplicates, &values, mesh.duplicates(), run)?;
            return Ok(Self { mesh: PlaneMesh::Plain(mesh.into()), values, substitutes });
        } else if values.is_weighted {
            let refusal = message!["a mesh with segments cannot have ", Setting::Weights];
            return Err(run.blame(Failure::input(refusal)));
        }

        linework.domain = options.domain.unwrap_or(linework.domain);
        let (inputs, mut constraints) = (points.len(), linework.to_constraints());
        let mut heights = Vec::new();
        for breaklines in options.breaklines {
            let (lines, name) = breaklines.load_lines(run)?;
            warn_if_apart(&name, &lines, &points[..inputs], &values, run);
            let first = points.len() as u32;
            for (ends, marker) in lines.linework.unwrap_or_default().flattened().segments {
                let ends = ends.map(|end| end.saturating_add(first));
                constraints.add_segment(ends, marker);
                linework.segments.push((ends, marker));
            }
            let z = lines.values.z.as_ref();
            heights.extend((0..lines.points.len()).map(|point| z.map(|z| z[point])));
            delone_control::memory::reserve(&mut points, lines.points.len())?;
            points.extend(lines.points);
        }
        run.report.points = points.len();

        let builder = options.refine.builder().delaunay(build.builder(run));
        let mesh = run.timed(Step::Build, &format!("meshing {} points", points.len()), |run| {
            builder.triangulate(points, &constraints).map_err(|error| run.blame(error))
        })?;
        record(&mesh, &constraints, inputs, options.refine.are_set(), run);

        let markers = added::take_markers(&mut values);
        let mut surface = added::Surface::new(&mesh.points()[..inputs], run.control);
        surface.drape(&heights, &mesh.points()[inputs..mesh.input_count()], &mut values)?;
        let mut substitutes = choose(options.duplicates, &values, mesh.duplicates(), run)?;
        surface.fill(&mesh, substitutes.as_deref(), &mut values)?;
        if let Some(substitutes) = &mut substitutes {
            substitutes.extend(mesh.input_count() as u32..mesh.points().len() as u32);
        }
        if constraints.segment_count() > 0 || markers.is_some() {
            let markers = markers.unwrap_or_default();
            values.attributes.push(added::point_markers(&mesh, &markers, substitutes.as_deref()));
        }
        let mesh = PlaneMesh::Constrained(Constrained { mesh, constraints, linework }.into());
        Ok(Self { mesh, values, substitutes })
    }

    pub fn points(&self) -> &[[f64; 2]] {
        match &self.mesh {
            PlaneMesh::Plain(mesh) => mesh.points(),
            PlaneMesh::Constrained(it) => it.mesh.points(),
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
            PlaneMesh::Constrained(it) => {
                Shape::trusting(self.points(), it.mesh.cells(), it.mesh.neighbors(), run.control)
            }
        };
        let mut selection = select.apply(whole?, run)?;
        if let Some(all) = &self.substitutes {
            let kept = &mut selection.kept;
            kept.cells = duplicates::substituted(&kept.cells, all, run.control)?.into();
            kept.boundary = duplicates::substituted(&kept.boundary, all, run.control)?.into();
        }
        match &self.mesh {
            PlaneMesh::Plain(mesh) => build.check(run, |control| mesh.verify_with(control))?,
            PlaneMesh::Constrained(it) => {
                build.check(run, |_| Ok(it.mesh.verify(&it.constraints)))?
            }
        }
        Ok(selection)
    }
}

fn choose(
    rule: Keep,
    values: &Values,
    duplicates: &[[u32; 2]],
    run: &mut Run,
) -> Result<Option<Vec<u32>>, Failure> {
    let Some(z) = &values.z else { return Ok(None) };
    let (conflicts, substitutes) = duplicates::choose(rule, z, duplicates, run.control)?;
    run.report.heights = Some(conflicts);
    Ok(substitutes)
}

fn record(mesh: &Mesh, constraints: &Constraints, inputs: usize, is_refined: bool, run: &mut Run) {
    let (repairs, quality) = (*mesh.repairs(), mesh.quality());
    if !quality.unresolved_cells.is_empty() {
        let cells = numbers::count(quality.unresolved_cells.len(), "triangle", "triangles");
        run.front.warn(&format!("doubles are too coarse to refine {cells} to the bounds").into());
    }
    if repairs.stray_seeds > 0 {
        let seeds = numbers::count(repairs.stray_seeds, "hole or region", "holes or regions");
        run.front.warn(&format!("{seeds} outside the domain had no effect").into());
    }
    let added = mesh.points().len() - mesh.input_count();
    run.report.dimension = 2;
    run.report.vertices = mesh.vertex_count() - repairs.points_outside;
    run.report.duplicates = mesh.duplicates().len();
    run.report.stages = mesh.stage_counts().cloned();
    run.report.constrained = Some(report::Constraining {
        constraint_points: mesh.input_count() - inputs,
        added,
        segments: constraints.segment_count(),
        segment_edges: mesh.segment_sources().filter(|sources| !sources.is_empty()).count(),
        repairs,
        quality: (is_refined || added > repairs.crossings).then(|| quality.clone()),
    });
}

/// Breaklines in degrees on points in meters would make a valid mesh, and a useless one.
fn warn_if_apart(name: &str, lines: &Dataset<2>, points: &[[f64; 2]], values: &Values, run: &Run) {
    let [[low, high], [own_low, own_high]] =
        [points, &lines.points].map(|points| input::view(points, None).bounds());
    let codes = [&lines.values.crs, &values.crs]
        .map(|crs| crs.as_deref().filter(|crs| crs.starts_with("EPSG:")));
    let doubt = match codes {
        [Some(own), Some(other)] if own != other => format!("is in {own} and the input in {other}"),
        _ if (0..2).any(|axis| own_high[axis] < low[axis] || high[axis] < own_low[axis]) => {
            "lies wholly apart from the input, perhaps in other coordinates".to_owned()
        }
        _ => return,
    };
    run.front.warn(&format!("{name} {doubt}; nothing is reprojected").into());
}
