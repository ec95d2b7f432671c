//! An exact check that cells are the Delaunay triangulation of points.
//!
//! It shares no predicate stage and no topology code with the triangulators: signs come from the
//! `adaptive` kernel, and adjacency is rebuilt from the cells. Positive cells that meet face to face
//! inside a convex boundary that winds once are a triangulation of the hull, and then a test across
//! each inner face proves the empty-sphere property (Mehlhorn and others, *Checking Geometric
//! Programs or Verification of Geometric Structures*).

mod adjacency;
mod defect;
mod hull;
mod signs;
mod unused;

use std::borrow::Cow;

pub use defect::Defect;
use defect::Failure;
use delone_control::{Control, Stop, default_float_mode};
use delone_predicates::Sign;
use delone_topology::NO_CELL;
use signs::Signs;

use crate::site::first_non_finite;
use crate::triangulation::Triangulation;

/// Checks, exactly, that `cells` are a Delaunay triangulation of `points`, whichever tool made them.
///
/// Every cell is positively oriented, the cells cover the convex hull once and meet face to face, no
/// sphere has a point strictly inside, and every point is a vertex or equals one. Ties may be broken
/// in any way. No cells are right only where the points span less than `D` dimensions.
///
/// ```
/// let kite = [[0.0, 0.0], [4.0, -1.0], [8.0, 0.0], [4.0, 1.0]];
/// assert!(delone::verify(&kite, &[[0, 1, 3], [1, 2, 3]]).is_ok());
/// assert!(delone::verify(&kite, &[[0, 1, 2], [0, 2, 3]]).is_err());
/// ```
///
/// Triangles in 2D and tetrahedra in 3D are the only shapes that compile.
///
/// # Errors
///
/// The first defect found, the same for any number of threads.
pub fn verify<const D: usize, const N: usize>(
    points: &[[f64; D]],
    cells: &[[u32; N]],
) -> Result<(), Defect> {
    Control::heedless(|control| verify_with(points, None, cells, control))
}

/// [`verify()`] for the regular triangulation of weighted points. A point may be left out if the
/// cell that holds it hides it.
pub fn verify_weighted<const D: usize, const N: usize>(
    points: &[[f64; D]],
    weights: &[f64],
    cells: &[[u32; N]],
) -> Result<(), Defect> {
    Control::heedless(|control| verify_with(points, Some(weights), cells, control))
}

/// [`verify()`] or [`verify_weighted`], under `control`. The inner result is the verdict.
pub fn verify_with<const D: usize, const N: usize>(
    points: &[[f64; D]],
    weights: Option<&[f64]>,
    cells: &[[u32; N]],
    control: Control,
) -> Result<Result<(), Defect>, Stop> {
    default_float_mode!(verify_with(points, weights, cells, control));
    Failure::verdict(check(points, weights, cells, None, control))
}

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// Checks the cells as [`verify`](crate::verify()) does, and their neighbors too.
    /// [Removed](crate::Mesh::removed) points must be in no cell, and count for nothing else.
    ///
    /// # Errors
    ///
    /// A defect, of which exact kernels leave none.
    pub fn verify(&self) -> Result<(), Defect> {
        Control::heedless(|control| self.verify_with(control))
    }

    /// [`verify`](Self::verify), under `control`. The inner result is the verdict.
    pub fn verify_with(&self, control: Control) -> Result<Result<(), Defect>, Stop> {
        default_float_mode!(self.verify_with(control));
        let (mut points, mut weights) = (Cow::from(&self.points), self.weights().map(Cow::from));
        if !self.removed().is_empty() {
            let corners = self.cells().as_flattened();
            if let Some(k) = corners.iter().position(|v| self.removed().binary_search(v).is_ok()) {
                return Ok(Err(Defect::NoSuchPoint { cell: k / N, point: corners[k] as usize }));
            }
            control.afford(0, 8 * N * points.len())?;
            // As duplicates of one point, removed ones ask nothing of the cells.
            let twin = self.present().next().unwrap_or_default();
            for &point in self.removed() {
                points.to_mut()[point as usize] = points[twin];
                weights.iter_mut().for_each(|all| all.to_mut()[point as usize] = all[twin]);
            }
        }
        Failure::verdict(check(
            &points,
            weights.as_deref(),
            self.cells(),
            Some(self.neighbors()),
            control,
        ))
    }
}

/// Every cell that is flat or inverted, or has a neighbor's corner inside its sphere: all the places
/// to show where an inexact kernel went wrong, whereas the check stops at the first.
pub fn faulty_cells<const D: usize, const N: usize>(mesh: &Triangulation<D, N>) -> Vec<[u32; N]> {
    default_float_mode!(faulty_cells(mesh));
    let (cells, signs) = (mesh.cells(), Signs { points: mesh.points(), weights: mesh.weights() });
    let is_faulty = |&(&cell, across): &(&[u32; N], &[u32; N])| {
        let beside = across.iter().filter_map(|&other| cells.get(other as usize));
        let mut apexes = beside.flatten().filter(|&corner| !cell.contains(corner));
        signs.orientation(cell) != Sign::Positive
            || apexes.any(|&apex| signs.in_sphere(cell, apex) == Sign::Positive)
    };
    cells.iter().zip(mesh.neighbors()).filter(is_faulty).map(|(&cell, _)| cell).collect()
}

fn check<const D: usize, const N: usize>(
    points: &[[f64; D]],
    weights: Option<&[f64]>,
    cells: &[[u32; N]],
    claimed_neighbors: Option<&[[u32; N]]>,
    control: Control,
) -> Result<(), Failure> {
    const { assert!((D == 2 || D == 3) && N == D + 1, "only triangles in 2D and tetrahedra in 3D") };
    check_input(points, weights, cells, control)?;
    let signs = Signs { points, weights };
    if cells.is_empty() {
        return if signs.span_a_cell::<N>() { Err(Defect::NoCells.into()) } else { Ok(()) };
    }
    control.first_defect(cells.len(), |cell| match signs.orientation(cells[cell]) {
        Sign::Positive => None,
        Sign::Zero => Some(Defect::Flat { cell }),
        Sign::Negative => Some(Defect::Inverted { cell }),
    })?;
    let neighbors = adjacency::neighbors(points.len(), cells, control)?;
    if let Some(claimed) = claimed_neighbors {
        let is_wrong = |cell: usize| claimed.get(cell) != Some(&neighbors[cell]);
        control.first_defect(cells.len(), |cell| {
            is_wrong(cell).then_some(Defect::WrongNeighbor { cell })
        })?;
    }
    hull::check(signs, cells, &neighbors, control)?;
    control.first_defect(cells.len(), |cell| {
        let later = neighbors[cell].into_iter().filter(|&n| n != NO_CELL && n as usize > cell);
        let mut apexes = later.flat_map(|n| cells[n as usize]).filter(|v| !cells[cell].contains(v));
        let point = apexes.find(|&apex| signs.in_sphere(cells[cell], apex) == Sign::Positive)?;
        Some(Defect::NotDelaunay { cell, point: point as usize })
    })?;
    unused::check(signs, cells, &neighbors, control)
}

fn check_input<const D: usize, const N: usize>(
    points: &[[f64; D]],
    weights: Option<&[f64]>,
    cells: &[[u32; N]],
    control: Control,
) -> Result<(), Failure> {
    if points.len().max(cells.len()) >= NO_CELL as usize {
        return Err(Defect::TooLarge.into());
    }
    if let Some(weights) = weights.filter(|weights| weights.len() != points.len()) {
        return Err(Defect::WeightCount { points: points.len(), weights: weights.len() }.into());
    }
    let bad_weight = || weights?.iter().position(|weight| !weight.is_finite());
    if let Some(point) = first_non_finite(points).or_else(bad_weight) {
        return Err(Defect::NonFinite { point }.into());
    }
    control.first_defect(cells.len(), |cell| {
        let point = cells[cell].iter().map(|&v| v as usize).find(|&v| v >= points.len())?;
        Some(Defect::NoSuchPoint { cell, point })
    })
}
