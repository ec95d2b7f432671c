//! A triangulation in the plane, with whatever segments and bounds its input and options give.
//!
//! Points are numbered: the input's, those of each `--constraints` file, then the added ones.
//! Without segments or refinement the run is a plain Delaunay one, and pays for none of this.

mod added;
pub mod graph;
pub mod labels;

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use delone::{Defect, Shape, Triangulation2};
use delone_io::read::Graph;
use delone_meshing::{Builder, Constraints, Error, Mesh};

use self::graph::{DomainArgs, Role};
use crate::failure::Failure;
use crate::human;
use crate::input::Values;
use crate::pipeline::{self, Constrained, Keep, Run, SelectArgs, Selection, heights};

#[derive(Args)]
#[command(next_help_heading = "Constraints")]
pub struct PlanarArgs {
    /// Segments to hold as edges (breaklines), from .poly or GeoJSON; may be repeated
    ///
    /// They remove nothing. Where they have no z, they are laid on the surface of INPUT.
    #[arg(long, value_name = "FILE", conflicts_with = "weights")]
    pub constraints: Vec<PathBuf>,

    #[command(flatten)]
    domain: DomainArgs,

    /// Give up rather than add more points, at crossings and by refinement
    #[arg(long, value_name = "N", default_value_t = Builder::DEFAULT_BUDGET)]
    max_added_points: usize,

    /// Which of the points with equal x and y becomes the vertex
    #[arg(long, value_name = "RULE", default_value = "first", help_heading = "Mesh")]
    duplicates: Keep,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Constraints")]
pub struct RefineArgs {
    /// Add points until no angle is smaller, sharp corners of the input aside; up to about 34
    #[arg(long, value_name = "DEG", conflicts_with = "weights")]
    #[arg(value_parser = human::parse_length, allow_negative_numbers = true)]
    min_angle: Option<f64>,

    /// Add points until no triangle is larger
    #[arg(long, value_name = "A", conflicts_with = "weights")]
    #[arg(value_parser = human::parse_positive, allow_negative_numbers = true)]
    max_area: Option<f64>,
}

pub struct Planar {
    pub mesh: Kind,
    /// For every point of the mesh.
    pub values: Values,
    /// The point that stands for each, where `--duplicates` prefers a later one.
    pub substitutes: Option<Vec<u32>>,
}

pub enum Kind {
    Free(Box<Triangulation2>),
    Held(Box<Held>),
}

pub struct Held {
    pub mesh: Mesh,
    constraints: Constraints,
    /// The input's, which bounds the domain.
    graph: Graph,
}

impl Planar {
    /// Meshes what [`InputArgs::geometry`](crate::input::InputArgs::geometry) has read.
    pub fn build(
        run: &mut Run,
        args: &PlanarArgs,
        refine: &RefineArgs,
        (mut points, mut values): (Vec<[f64; 2]>, Values),
    ) -> Result<Self, Failure> {
        let graph = values.graph.take().unwrap_or_default();
        let is_refined = refine.min_angle.is_some() || refine.max_area.is_some();
        if graph::is_empty(&graph) && args.constraints.is_empty() && !is_refined {
            let mesh = run.build(&values, |builder| builder.triangulate(points))?;
            run.require_cells(&mesh)?;
            let substitutes = choose(run, args.duplicates, &values, mesh.duplicates());
            return Ok(Self { mesh: Kind::Free(mesh.into()), values, substitutes });
        } else if values.weights().is_some() {
            return Err(run.refusal("a mesh with segments cannot have --weights"));
        }

        let (inputs, start) = (points.len(), Instant::now());
        let mut constraints = Constraints::new();
        constraints.set_domain(args.domain.domain());
        graph::add(&mut constraints, &graph, 0, Role::Domain);
        let mut guests = Vec::new();
        for path in &args.constraints {
            let (file, graph) = graph::read(path, &mut run.outputs, run.console)?;
            graph::add(&mut constraints, &graph, points.len(), Role::Breaklines);
            added::warn_if_apart(path, &file, &points[..inputs], &values, run.console);
            points.extend(file.cloud.positions.iter().map(|&[x, y, _]| [x, y]));
            guests.push(file.cloud);
        }
        run.report.seconds.read += start.elapsed();
        run.report.points = points.len();

        run.console.step(format_args!("meshing {} points", points.len()));
        let start = Instant::now();
        let builder = Builder::new().delaunay(run.args.builder(None));
        let builder = refine.min_angle.map_or(builder, |degrees| builder.min_angle(degrees));
        let builder = refine.max_area.map_or(builder, |area| builder.max_area(area));
        let mesh = builder
            .max_added_points(args.max_added_points)
            .triangulate(points, &constraints)
            .map_err(|error| run.refusal(on_error(&error)))?;
        run.report.seconds.build = start.elapsed();
        record(run, &mesh, &constraints, inputs, is_refined);

        let markers = labels::take_markers(&mut values);
        let mut surface = added::Surface::new(&mesh.points()[..inputs]);
        surface.drape(&guests, &mesh.points()[inputs..mesh.input_count()], &mut values);
        let mut substitutes = choose(run, args.duplicates, &values, mesh.duplicates());
        surface.fill(&mesh, substitutes.as_deref(), &mut values).map_err(Failure::new)?;
        if let Some(substitutes) = &mut substitutes {
            substitutes.extend(mesh.input_count() as u32..mesh.points().len() as u32);
        }
        if constraints.segment_count() > 0 || markers.is_some() {
            let markers = markers.unwrap_or_default();
            values.attributes.push(labels::point_markers(&mesh, &markers, substitutes.as_deref()));
        }
        Ok(Self { mesh: Kind::Held(Held { mesh, constraints, graph }.into()), values, substitutes })
    }

    pub fn points(&self) -> &[[f64; 2]] {
        match &self.mesh {
            Kind::Free(mesh) => mesh.points(),
            Kind::Held(held) => held.mesh.points(),
        }
    }

    /// The cells that the options keep, checked if they ask for it.
    pub fn select(&self, run: &mut Run, args: &SelectArgs) -> Result<Selection<'_, 2, 3>, Failure> {
        let mut selection = match &self.mesh {
            Kind::Free(mesh) => Selection::whole(mesh),
            Kind::Held(held) => Selection::of(held.mesh.cells(), held.mesh.neighbors()),
        };
        if let Some(substitutes) = &self.substitutes {
            selection.substitute(substitutes);
        }
        run.select(args, self.points(), || self.shape(), &mut selection)?;
        match &self.mesh {
            Kind::Free(mesh) => run.verify(|| mesh.verify())?,
            Kind::Held(held) => run.verify(|| held.mesh.verify(&held.constraints))?,
        }
        Ok(selection)
    }

    fn shape(&self) -> Result<Shape<'_, 2, 3>, Defect> {
        match &self.mesh {
            Kind::Free(mesh) => Ok(mesh.shape()),
            Kind::Held(held) => Shape::new(self.points(), held.mesh.cells(), held.mesh.neighbors()),
        }
    }
}

fn choose(run: &mut Run, rule: Keep, values: &Values, duplicates: &[[u32; 2]]) -> Option<Vec<u32>> {
    let (conflicts, substitutes) = heights::choose(rule, values.z.as_ref()?, duplicates);
    run.report.heights = Some(conflicts);
    substitutes
}

fn record(run: &mut Run, mesh: &Mesh, constraints: &Constraints, inputs: usize, is_refined: bool) {
    let (repairs, quality) = (*mesh.repairs(), mesh.quality());
    if !quality.unresolved_cells.is_empty() {
        let cells = human::count(quality.unresolved_cells.len(), "triangle", "triangles");
        run.console.warn(format_args!("doubles are too coarse to refine {cells} to the bounds"));
    }
    if repairs.stray_seeds > 0 {
        let seeds = human::count(repairs.stray_seeds, "hole or region", "holes or regions");
        run.console.warn(format_args!("{seeds} outside the domain had no effect"));
    }
    let added = mesh.points().len() - mesh.input_count();
    run.report.vertices = mesh.vertex_count() - repairs.points_outside;
    run.report.duplicates = mesh.duplicates().len();
    run.report.stages = mesh.stage_counts().cloned();
    run.report.constrained = Some(Constrained {
        constraint_points: mesh.input_count() - inputs,
        added,
        segments: constraints.segment_count(),
        segment_edges: mesh.segment_sources().filter(|sources| !sources.is_empty()).count(),
        repairs,
        quality: (is_refined || added > repairs.crossings).then(|| quality.clone()),
    });
}

fn on_error(error: &Error) -> String {
    match error {
        Error::Delaunay(error) => pipeline::on_build_error(error),
        Error::EmptyDomain => format!("{error} (--convex-hull, perhaps with --keep-holes)"),
        Error::OverBudget { .. } => format!("{error} (--max-added-points sets the budget)"),
        _ => error.to_string(),
    }
}
