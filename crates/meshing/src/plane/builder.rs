//! The options of a mesh, and the order of the steps that make one.

use std::borrow::Cow;

use delone::StageCounts;
use delone_control::{Control, default_float_mode};
use delone_topology::{CellId, Plain};

use super::constraints::Constraints;
use super::geometry::{Point, is_left};
use super::mesh::Mesh;
use super::plan::{Allowance, DEFAULT_BUDGET, MAX_POINTS, Plan};
use super::points::Points;
use super::recover::Recovery;
use super::refine::{self, Background, Bounds};
use super::summary::Quality;
use crate::error::{self, Error};

/// The options of a mesh. For a number of threads, call it inside a `rayon::ThreadPool`.
///
/// ```
/// use delone_meshing::{Builder, Constraints};
///
/// let square = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
/// let finer_to_the_left = |[x, _]: [f64; 2]| 0.02 + 0.2 * x;
/// let builder = Builder::new().min_angle(28.0).size(&finer_to_the_left);
/// let mesh = builder.triangulate(&square, &Constraints::new())?;
/// assert!(mesh.points().iter().filter(|[x, _]| *x == 0.0).count() > 30);
/// # Ok::<(), delone_meshing::Error>(())
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Builder<'a> {
    delaunay: delone::Builder<'a>,
    bounds: Bounds<'a>,
    budget: usize,
    is_to_be_refined: bool,
    cell_areas: Option<&'a [f64]>,
    control: Option<Control<'a>>,
    near_miss: Option<&'a (dyn Fn(Point) + Sync)>,
}

impl Default for Builder<'_> {
    fn default() -> Self {
        let (max_area, edge_length) = (f64::INFINITY, f64::INFINITY);
        let bounds = Bounds { min_angle: 0.0, max_area, edge_length, size: None };
        Self {
            delaunay: delone::Builder::new(),
            bounds,
            budget: Self::DEFAULT_BUDGET,
            is_to_be_refined: false,
            cell_areas: None,
            control: None,
            near_miss: None,
        }
    }
}

impl<'a> Builder<'a> {
    /// The largest [`min_angle`](Self::min_angle), in degrees.
    pub const MAX_MIN_ANGLE: f64 = error::MAX_MIN_ANGLE;

    /// The default of [`max_added_points`](Self::max_added_points).
    pub const DEFAULT_BUDGET: usize = DEFAULT_BUDGET;

    /// The defaults: no refinement but what the regions ask for.
    pub fn new() -> Self {
        Self::default()
    }

    /// The options of the first, unconstrained triangulation: its kernel and its counts of stages.
    /// The steps after it always use the `fast` kernel. Its interrupt and its memory limit hold in
    /// them all, unless there is a [`control`](Self::control).
    pub fn delaunay(self, delaunay: delone::Builder<'a>) -> Self {
        Self { delaunay, ..self }
    }

    /// Refines until no angle is below `degrees`, except in [sharp corners](Quality).
    pub fn min_angle(self, degrees: f64) -> Self {
        Self { bounds: Bounds { min_angle: degrees, ..self.bounds }, ..self }
    }

    /// Refines until no cell is larger than `area`. A region may have a smaller limit.
    pub fn max_area(self, area: f64) -> Self {
        Self { bounds: Bounds { max_area: area, ..self.bounds }, ..self }
    }

    /// Refines until no edge is longer than `length`.
    pub fn edge_length(self, length: f64) -> Self {
        Self { bounds: Bounds { edge_length: length, ..self.bounds }, ..self }
    }

    /// Refines until no cell has an edge longer than `size` gives at its centroid.
    pub fn size(self, size: &'a (dyn Fn([f64; 2]) -> f64 + Sync)) -> Self {
        Self { bounds: Bounds { size: Some(size), ..self.bounds }, ..self }
    }

    /// For [`refine`](Self::refine): a largest area for each cell of the mesh, or infinity. No cell of
    /// the result is larger than the limit of any old cell that it overlaps.
    pub fn cell_areas(self, areas: &'a [f64]) -> Self {
        Self { cell_areas: Some(areas), ..self }
    }

    /// Shows `observer` each end of a segment that comes within rounding of another segment or its
    /// end, but is not on it. It is called before the domain is chosen, which such a gap may leave
    /// empty. [`snap`](crate::snap()) joins them.
    pub fn on_near_miss(self, observer: &'a (dyn Fn([f64; 2]) + Sync)) -> Self {
        Self { near_miss: Some(observer), ..self }
    }

    /// Runs every step under `control`.
    pub fn control(self, control: Control<'a>) -> Self {
        Self { control: Some(control), ..self }
    }

    /// Gives up with [`Error::OverBudget`] rather than add more points, at crossings and by
    /// refinement together. Any budget but the default may also be spent on
    /// [narrow gaps](Error::NarrowGap).
    pub fn max_added_points(self, budget: usize) -> Self {
        Self { budget, ..self }
    }

    /// Joins what misses only by rounding, as a build with bounds does, for bounds that come later.
    #[doc(hidden)]
    pub fn to_be_refined(self, is_to_be_refined: bool) -> Self {
        Self { is_to_be_refined, ..self }
    }

    /// [`triangulate`](crate::triangulate) with these options.
    ///
    /// # Errors
    ///
    /// Besides those: a bound is out of range, or the budget of points runs out.
    pub fn triangulate<'p>(
        &self,
        points: impl Into<Cow<'p, [[f64; 2]]>>,
        constraints: &Constraints,
    ) -> Result<Mesh, Error> {
        default_float_mode!(self.triangulate(points, constraints));
        self.build(points.into(), constraints)
    }

    /// Refines `mesh` further, to these bounds and those of its regions, and returns the points that
    /// were added. The others keep their indices.
    ///
    /// ```
    /// use delone_meshing::{Builder, Constraints};
    ///
    /// let square = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    /// let builder = Builder::new().min_angle(30.0);
    /// let mut mesh = builder.max_area(0.1).triangulate(&square, &Constraints::new())?;
    /// let mut solution = mesh.interpolate(&[0.0, 1.0, 1.0, 0.0])?;
    ///
    /// let limit = |cell: &[u32; 3]| if cell.contains(&0) { 0.001 } else { f64::INFINITY };
    /// let areas: Vec<f64> = mesh.cells().iter().map(limit).collect();
    /// let added = builder.cell_areas(&areas).refine(&mut mesh)?;
    /// solution.resize(mesh.points().len(), f64::NAN);
    /// mesh.fill_in(&mut solution, &added)?;
    /// assert!(mesh.points().iter().zip(solution).all(|([x, _], u)| (x - u).abs() < 1e-14));
    /// # Ok::<(), delone_meshing::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A bound is out of range, there is not one area for each cell, or the budget of points or the
    /// memory runs out. The mesh is then unchanged.
    pub fn refine(&self, mesh: &mut Mesh) -> Result<Vec<u32>, Error> {
        let added;
        (*mesh, added) = self.refined(mesh)?;
        Ok(added)
    }

    /// [`refine`](Self::refine) for a mesh that is shared, and so would be copied twice.
    #[doc(hidden)]
    pub fn refined(&self, mesh: &Mesh) -> Result<(Mesh, Vec<u32>), Error> {
        default_float_mode!(self.refined(mesh));
        let control = self.current_control();
        self.check(mesh.constraints(), mesh.cells().len())?;
        let mut plan = mesh.plan.copy(control)?;
        if !plan.is_absorbed && !plan.topology.is_closed() {
            plan.reopen(control)?;
        }
        plan.is_refined = true;
        if plan.topology.is_closed() {
            control.afford(0, plan.survey_bytes())?;
            plan.prepare_refinement()?;
        }
        let view = self.cell_areas.map(|_| mesh.view(control)).transpose()?;
        let background =
            view.zip(self.cell_areas).map(|(view, areas)| Background::new(view, areas));
        let allowance = &mut Allowance::new(control, self.budget).telling();
        let quality = refine::refine(&mut plan, self.bounds, background, allowance)?;
        let added = allowance.told.take().unwrap_or_default();
        Ok((Mesh::new(plan, quality, mesh.stage_counts.clone(), control)?, added))
    }

    fn current_control(&self) -> Control<'a> {
        self.control.unwrap_or(self.delaunay.current_control())
    }

    fn check(&self, constraints: &Constraints, cells: usize) -> Result<(), Error> {
        let areas = self.cell_areas.unwrap_or_default();
        if self.cell_areas.is_some() && areas.len() != cells {
            return Err(Error::AreaCount { cells, areas: areas.len() });
        }
        self.bounds.check(constraints, areas)
    }

    /// The closed plan in which every segment is a chain of edges, and the counts of its stages.
    pub(super) fn recover(
        &self,
        points: Cow<[Point]>,
        constraints: &Constraints,
    ) -> Result<(Plan, Option<StageCounts>), Error> {
        let (control, inputs) = (self.current_control(), points.len());
        constraints.check(inputs)?;
        self.check(constraints, 0)?;
        if inputs > MAX_POINTS {
            return Err(delone::Error::TooLarge { max_cells: 2 * MAX_POINTS }.into());
        }
        let delaunay = self.delaunay.control(control).triangulate(points)?;
        if delaunay.weights().is_some() {
            return Err(Error::Weighted);
        } else if delaunay.cells().is_empty() {
            return Err(Error::Collinear);
        }
        let parts = delaunay.into_parts();
        control.afford(0, constraints.bytes())?;
        let mut plan = Plan {
            points: Points::new(parts.points, Vec::new(), parts.duplicates),
            constraints: constraints.clone(),
            topology: parts.topology,
            is_refined: self.is_to_be_refined || self.bounds.ask_anything(constraints),
            ..Plan::default()
        };
        // Listed first, so that a vertex of the hull ends up with a ghost, beside its edges there.
        plan.topology.vertex_cells(inputs, control)?;
        plan.topology.close(inputs)?;
        if !plan.has_convex_hull() {
            return Err(delone::Error::Inconsistent.into());
        }
        let allowance = &mut self.allowance(&plan);
        Recovery::new(&mut plan, allowance).insert_segments(0..constraints.segments.len())?;
        Ok((plan, parts.stage_counts))
    }

    /// For a plan whose added points are all from this build.
    fn allowance(&self, plan: &Plan) -> Allowance<'a> {
        let budget = self.budget.min(MAX_POINTS - plan.points.inputs);
        Allowance {
            added: plan.points.origins.len(),
            ..Allowance::new(self.current_control(), budget)
        }
    }

    fn build(&self, points: Cow<[Point]>, constraints: &Constraints) -> Result<Mesh, Error> {
        let (control, (mut plan, stage_counts)) =
            (self.current_control(), self.recover(points, constraints)?);
        if let Some(observer) = self.near_miss {
            plan.find_near_misses(observer, control)?;
        }
        plan.enclose_hull();
        control.afford(0, plan.survey_bytes())?;
        let quality = if plan.is_refined {
            plan.prepare_refinement()?;
            let allowance = &mut self.allowance(&plan);
            refine::refine(&mut plan, self.bounds, None, allowance)?
        } else {
            plan.label_cells();
            plan.trim()?;
            Quality::default()
        };
        Mesh::new(plan, quality, stage_counts, control)
    }
}

impl Plan {
    /// Whether the hull of a newly closed topology is convex and winds once, which every walk relies
    /// on and an inexact kernel does not promise.
    fn has_convex_hull(&self) -> bool {
        let (topology, mut leftmost) = (&self.topology, 0);
        for ghost in topology.cell_ids().rev().take_while(|&cell| topology.is_ghost(cell)) {
            let [b, a] = self.end_points(ghost.face(0));
            let c = self.point(topology.apex(topology.twin(ghost.face(2))));
            if is_left(c, b, a) {
                return false;
            }
            leftmost += usize::from(b < a && b < c);
        }
        leftmost == 1
    }

    /// Trims a closed topology to a domain that refinement can work in.
    fn prepare_refinement(&mut self) -> Result<(), Error> {
        self.absorb_slivers();
        self.survey();
        self.trim()?;
        self.is_absorbed = true;
        if self.topology.is_legal(Plain(&self.points.at)) {
            return Ok(());
        }
        // An inexact kernel made the first triangulation.
        for side in self.topology.cell_ids().flat_map(CellId::faces::<3>) {
            if self.topology.open_neighbor(side).is_some_and(|other| other < side.cell()) {
                self.legalize([side]);
            }
        }
        Ok(())
    }
}
