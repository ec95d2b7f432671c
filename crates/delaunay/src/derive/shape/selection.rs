//! Choosing cells by their size. A shape borrows any mesh's arrays, whose indices are checked once,
//! on the way in.

use std::ops::Range;

use delone_control::{CHUNK, Control, Phase, Stop, default_float_mode, memory};
use delone_predicates::Sign;
use delone_topology::{NO_CELL, face_key, orientation, outward_face};

use super::size::{Simplex, Size};
use crate::site::first_non_finite;
use crate::triangulation::Triangulation;
use crate::verify::Defect;

/// Some of the cells of a mesh: at first all, and fewer with each limit. Limits are decided exactly.
///
/// ```
/// let points = [[0.0, 0.0], [3.0, 0.0], [0.0, 4.0], [30.0, 30.0]];
/// let mesh = delone::triangulate(&points)?;
/// let shape = mesh.shape().max_edge(5.0);
/// assert_eq!(shape.cells().len(), 1);
/// assert_eq!(shape.boundary().len(), 3);
/// assert_eq!(mesh.shape().least_max_edge(), Some(5.0));
/// # Ok::<(), delone::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Shape<'a, const D: usize, const N: usize> {
    pub(super) points: &'a [[f64; D]],
    /// Where it has weights and a hull from.
    pub(super) mesh: Option<&'a Triangulation<D, N>>,
    pub(super) cells: &'a [[u32; N]],
    pub(super) neighbors: &'a [[u32; N]],
    pub(super) kept: Vec<bool>,
}

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// All cells, as a [`Shape`] to set limits on.
    pub fn shape(&self) -> Shape<'_, D, N> {
        Control::heedless(|control| self.shape_with(control))
    }

    /// [`shape`](Self::shape), under `control`.
    pub fn shape_with(&self, control: Control) -> Result<Shape<'_, D, N>, Stop> {
        let whole = Shape::trusting(&self.points, self.cells(), self.neighbors(), control)?;
        Ok(Shape { mesh: Some(self), ..whole })
    }
}

impl<'a, const D: usize, const N: usize> Shape<'a, D, N> {
    /// All cells of a mesh whose arrays are laid out as in [`Mesh`](crate::Mesh). It need not be
    /// Delaunay, convex or connected.
    ///
    /// # Errors
    ///
    /// A point is not finite or does not exist, a cell is not positively oriented, or a neighbor is
    /// not mutual.
    pub fn new(
        points: &'a [[f64; D]],
        cells: &'a [[u32; N]],
        neighbors: &'a [[u32; N]],
    ) -> Result<Self, Defect> {
        Control::heedless(|control| Self::new_with(points, cells, neighbors, control))
    }

    /// [`new`](Self::new), under `control`. The inner result is the verdict.
    pub fn new_with(
        points: &'a [[f64; D]],
        cells: &'a [[u32; N]],
        neighbors: &'a [[u32; N]],
        control: Control,
    ) -> Result<Result<Self, Defect>, Stop> {
        default_float_mode!(Self::new_with(points, cells, neighbors, control));
        const { assert!((D == 2 || D == 3) && N == D + 1, "only triangles and tetrahedra") };
        if let Err(defect) = check_cells(points, cells) {
            return Ok(Err(defect));
        } else if neighbors.len() != cells.len() {
            return Ok(Err(Defect::WrongNeighbor { cell: neighbors.len().min(cells.len()) }));
        }
        let is_mutual = |cell: usize, corner: usize| {
            let other = neighbors[cell][corner] as usize;
            let Some(back) = neighbors.get(other) else { return other == NO_CELL as usize };
            let Some(far) = back.iter().position(|&back| back as usize == cell) else {
                return false;
            };
            let ends = |cell: usize, corner| outward_face::<_, D, N>(&cells[cell], corner);
            face_key(cells[cell], corner) == face_key(cells[other], far)
                && (D == 3 || ends(cell, corner) != ends(other, far))
        };
        let look = |cell: usize| match orientation(&cells[cell].map(|point| points[point as usize]))
        {
            Sign::Zero => Some(Defect::Flat { cell }),
            Sign::Negative => Some(Defect::Inverted { cell }),
            _ => (!(0..N).all(|k| is_mutual(cell, k))).then_some(Defect::WrongNeighbor { cell }),
        };
        match control.find_first(Phase::Checking, (cells.len(), CHUNK), look)? {
            Some(defect) => Ok(Err(defect)),
            None => Self::trusting(points, cells, neighbors, control).map(Ok),
        }
    }

    /// For the arrays of a mesh that was built here, which need no check.
    #[doc(hidden)]
    pub fn trusting(
        points: &'a [[f64; D]],
        cells: &'a [[u32; N]],
        neighbors: &'a [[u32; N]],
        control: Control,
    ) -> Result<Self, Stop> {
        control.afford(0, cells.len())?;
        Ok(Self { points, mesh: None, cells, neighbors, kept: memory::filled(true, cells.len())? })
    }

    /// With one flag for each cell, in place of those that limits have left.
    #[doc(hidden)]
    pub fn with_kept(self, kept: Vec<bool>) -> Self {
        assert_eq!(kept.len(), self.cells.len(), "each cell has a flag");
        Self { kept, ..self }
    }

    /// Keeps the cells with no edge longer than `length`. A negative length or NaN keeps none.
    pub fn max_edge(self, length: f64) -> Self {
        Control::heedless(|control| self.max_edge_with(length, control))
    }

    /// [`max_edge`](Self::max_edge), under `control`.
    pub fn max_edge_with(self, length: f64, control: Control) -> Result<Self, Stop> {
        self.limit(Size::LongestEdge, length, control)
    }

    /// Keeps the cells with a circumradius of at most `radius`. A negative radius or NaN keeps none.
    ///
    /// With weights it is the radius of the sphere orthogonal to the corners' spheres, as in a
    /// weighted alpha shape. So 0 keeps the cells whose corners' balls have a point in common.
    pub fn alpha(self, radius: f64) -> Self {
        Control::heedless(|control| self.alpha_with(radius, control))
    }

    /// [`alpha`](Self::alpha), under `control`.
    pub fn alpha_with(self, radius: f64, control: Control) -> Result<Self, Stop> {
        self.limit(Size::Radius, radius, control)
    }

    /// The smallest [`max_edge`](Self::max_edge) that would keep a cell; `None` without cells.
    pub fn least_max_edge(&self) -> Option<f64> {
        Control::heedless(|control| self.least_max_edge_with(control))
    }

    /// [`least_max_edge`](Self::least_max_edge), under `control`.
    pub fn least_max_edge_with(&self, control: Control) -> Result<Option<f64>, Stop> {
        self.least(Size::LongestEdge, control)
    }

    /// The smallest [`alpha`](Self::alpha) that would keep a cell; `None` without cells.
    pub fn least_alpha(&self) -> Option<f64> {
        Control::heedless(|control| self.least_alpha_with(control))
    }

    /// [`least_alpha`](Self::least_alpha), under `control`.
    pub fn least_alpha_with(&self, control: Control) -> Result<Option<f64>, Stop> {
        self.least(Size::Radius, control)
    }

    /// For each cell of the mesh, whether it is kept.
    pub fn kept(&self) -> &[bool] {
        &self.kept
    }

    pub(super) fn boundary_faces(&self) -> impl Iterator<Item = (u32, usize)> {
        self.boundary_faces_of(0..self.cells.len())
    }

    pub(super) fn boundary_faces_of(
        &self,
        cells: Range<usize>,
    ) -> impl Iterator<Item = (u32, usize)> {
        let cells = cells.map(|cell| cell as u32).filter(|&cell| self.keeps(cell));
        let faces = cells.flat_map(|cell| (0..N).map(move |corner| (cell, corner)));
        faces.filter(|&(cell, corner)| !self.keeps(self.neighbors[cell as usize][corner]))
    }

    pub(super) fn keeps(&self, cell: u32) -> bool {
        self.kept.get(cell as usize) == Some(&true)
    }

    pub(super) fn kept_cells(&self) -> impl Iterator<Item = u32> {
        (0..self.cells.len() as u32).filter(|&cell| self.keeps(cell))
    }

    pub(super) fn simplex(&self, cell: u32) -> Simplex<D, N> {
        let weights = self.mesh.and_then(Triangulation::weights);
        let weight = |point: usize| weights.map_or(0.0, |weights| weights[point]);
        Simplex(self.cells[cell as usize].map(|v| (self.points[v as usize], weight(v as usize))))
    }

    fn limit(mut self, size: Size, limit: f64, control: Control) -> Result<Self, Stop> {
        default_float_mode!(self.limit(size, limit, control));
        let fits = |cell: usize| self.kept[cell] && self.simplex(cell as u32).fits(size, limit);
        self.kept = control.tabulate(Phase::Selecting, (self.cells.len(), 4096), fits)?;
        Ok(self)
    }

    /// Each kept cell, after a close lower bound on its size.
    pub(super) fn lower_bounds(
        &self,
        size: Size,
        control: Control,
    ) -> Result<Vec<(f64, u32)>, Stop> {
        let bound =
            |cell: u32| if self.keeps(cell) { self.simplex(cell).lower_bound(size) } else { 0.0 };
        let all = (self.cells.len(), 4096);
        let mut cells = control.tabulate(Phase::Selecting, all, |k| (bound(k as u32), k as u32))?;
        cells.retain(|&(_, cell)| self.keeps(cell));
        Ok(cells)
    }

    fn least(&self, size: Size, control: Control) -> Result<Option<f64>, Stop> {
        default_float_mode!(self.least(size, control));
        let bounds = self.lower_bounds(size, control)?;
        let Some(&(_, likely)) = bounds.iter().min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return Ok(None);
        };
        let least = self.simplex(likely).least_limit(size);
        let among = |bounds: &[(f64, u32)]| {
            let rivals = bounds.iter().filter(|(bound, _)| *bound < least);
            let rivals = rivals.map(|&(_, cell)| self.simplex(cell));
            let smaller = rivals.filter(|simplex| simplex.fits(size, least.next_down()));
            Ok::<_, Stop>(smaller.map(|simplex| simplex.least_limit(size)).fold(least, f64::min))
        };
        Ok(control.map(Phase::Selecting, bounds.chunks(4096), among)?.into_iter().reduce(f64::min))
    }
}

/// Checks that `cells` can be numbered, and name only finite points.
pub(crate) fn check_cells<const D: usize, const N: usize>(
    points: &[[f64; D]],
    cells: &[[u32; N]],
) -> Result<(), Defect> {
    if points.len().max(cells.len()) >= NO_CELL as usize {
        return Err(Defect::TooLarge);
    }
    if let Some(point) = first_non_finite(points) {
        return Err(Defect::NonFinite { point });
    }
    let corners = cells.as_flattened();
    match corners.iter().position(|&point| point as usize >= points.len()) {
        Some(k) => Err(Defect::NoSuchPoint { cell: k / N, point: corners[k] as usize }),
        None => Ok(()),
    }
}
