//! The options of a solid's mesh.

use delone_control::Control;
use delone_predicates::Kernel;

pub(super) type Size<'a> = &'a (dyn Fn([f64; 3]) -> f64 + Sync);

/// Meshes the inside of a [`Surface`](super::Surface). The mesh does not depend on the number of threads.
#[derive(Clone, Copy, Default)]
pub struct Builder<'a> {
    pub(super) ratio: Option<f64>,
    pub(super) volume: Option<f64>,
    pub(super) length: Option<f64>,
    pub(super) size: Option<Size<'a>>,
    pub(super) snap: Option<f64>,
    /// Whether points and edges within rounding of each other are joined.
    pub(super) welds: bool,
    pub(super) closes: bool,
    pub(super) keeps_surface: bool,
    pub(super) budget: Option<usize>,
    pub(super) control: Control<'a>,
    pub(super) kernel: Option<&'static dyn Kernel>,
}

impl<'a> Builder<'a> {
    /// The constrained Delaunay tetrahedralization, without refinement.
    pub fn new() -> Self {
        Self::default()
    }

    /// Refines until no cell's circumradius is more than `ratio` times its shortest edge, but for those at sharp
    /// angles of the surface. It must be at least 1.1; 2 is usual.
    #[must_use]
    pub fn quality(self, ratio: f64) -> Self {
        Self { ratio: Some(ratio), ..self }
    }

    /// Refines until no cell is larger.
    #[must_use]
    pub fn max_volume(self, volume: f64) -> Self {
        Self { volume: Some(volume), ..self }
    }

    /// Refines until no edge is longer.
    #[must_use]
    pub fn edge_length(self, length: f64) -> Self {
        Self { length: Some(length), ..self }
    }

    /// Refines until no edge of a cell is longer than `size` says for its centroid.
    #[must_use]
    pub fn size(self, size: &'a (dyn Fn([f64; 3]) -> f64 + Sync)) -> Self {
        Self { size: Some(size), ..self }
    }

    /// Closes cracks: joins the ends of open edges to the other such ends and edges within `distance`.
    #[must_use]
    pub fn snap(self, distance: f64) -> Self {
        Self { snap: Some(distance), ..self }
    }

    /// Whether an open surface is closed rather than refused. The solid is then where the surface's winding number
    /// is above ½, so its faces must be wound alike.
    #[must_use]
    pub fn close(self, closes: bool) -> Self {
        Self { closes, ..self }
    }

    /// Whether the surface's triangles stay unsplit. [`Mesh::surface_points`](super::Mesh::surface_points) counts the exceptions.
    #[must_use]
    pub fn keep_surface(self, keeps_surface: bool) -> Self {
        Self { keeps_surface, ..self }
    }

    /// Gives up with [`OverBudget`](super::Error::OverBudget) rather than add more points. The default is 20 million.
    #[must_use]
    pub fn max_added_points(self, budget: usize) -> Self {
        Self { budget: Some(budget), ..self }
    }

    /// The interrupt, the memory limit and the observer of every step.
    #[must_use]
    pub fn control(self, control: Control<'a>) -> Self {
        Self { control, ..self }
    }

    /// For the experiments: an exact `kernel` that makes every orientation and sphere test of points that doubles hold.
    #[doc(hidden)]
    #[must_use]
    pub fn custom_kernel(self, kernel: &'static dyn Kernel) -> Self {
        Self { kernel: Some(kernel), ..self }
    }
}
