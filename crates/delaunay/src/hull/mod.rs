//! Convex hulls, concave outlines, and the furthest-site triangulation.
//!
//! Which points and faces they have is exact, and depends on the set of points alone.

mod concave;
mod convex;
mod error;
mod furthest;
mod quickhull;

use std::array::from_fn;

use delone_control::{CHUNK, Control, Phase, Stop, default_float_mode};
use delone_exact::vector::{cofactors, difference};
use delone_exact::{Dyadic, Fraction, Number, Rounding, times_power_of_two};
use delone_predicates::Sign;
pub use error::HullError;
pub use furthest::FurthestSites;

use crate::build::Builder;
use crate::derive::measure::{Scaled, measure};

/// A polygon or a polyhedron around points, as their indices. Of equal points it uses the first.
#[derive(Clone, Debug)]
pub struct Hull<const D: usize> {
    faces: Vec<[u32; D]>,
    neighbors: Vec<[u32; D]>,
    vertices: Vec<u32>,
    normals: Vec<[f64; D]>,
    size: (f64, i32),
    boundary_measure: f64,
}

impl<const D: usize> Hull<D> {
    /// The convex hull, in 2D or 3D. A point within an edge or a flat side is no vertex of it.
    ///
    /// ```
    /// let hull = delone::Hull::convex(&[[0.0, 0.0], [2.0, 0.0], [4.0, 0.0], [0.0, 3.0], [1.0, 1.0]])?;
    /// assert_eq!(hull.vertices(), [0, 2, 3]);
    /// assert_eq!((hull.measure(), hull.boundary_measure()), (6.0, 12.0));
    /// # Ok::<(), delone::HullError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A coordinate is not finite, or the points lie on one line or, in 3D, in one plane.
    pub fn convex(points: &[[f64; D]]) -> Result<Self, HullError> {
        Self::convex_with(points, Control::new())
    }

    /// [`convex`](Self::convex), under `control`.
    pub fn convex_with(points: &[[f64; D]], control: Control) -> Result<Self, HullError> {
        default_float_mode!(Self::convex_with(points, control));
        let ((faces, neighbors), vertices) = convex::faces(points, control)?;
        if D == 2 {
            let size = cones::<D, 3>(points, &faces, control)?;
            return Self::of_edges(points, faces, size, control);
        }
        let size = cones::<D, 4>(points, &faces, control)?;
        Self::new(points, (faces, neighbors), vertices, size, control)
    }

    /// The polygon with these `edges`, in any order.
    fn of_edges(
        points: &[[f64; D]],
        mut edges: Vec<[u32; D]>,
        size: Scaled,
        control: Control,
    ) -> Result<Self, HullError> {
        edges.sort_unstable();
        let next = |edge: &[u32; D]| Some(edges[edges.partition_point(|it| it[0] < edge[1])]);
        let faces: Vec<_> = std::iter::successors(Some(edges[0]), next).take(edges.len()).collect();
        let count = faces.len() as u32;
        let neighbors = (0..count).map(|edge| from_fn(|k| (edge + [1, count - 1][k]) % count));
        let vertices = faces.iter().map(|edge| edge[0]).collect();
        Self::new(points, (faces, neighbors.collect()), vertices, size, control)
    }

    fn new(
        points: &[[f64; D]],
        (faces, neighbors): quickhull::Faces<D>,
        vertices: Vec<u32>,
        size: Scaled,
        control: Control,
    ) -> Result<Self, HullError> {
        let sides = control.tabulate(Phase::Finishing, (faces.len(), CHUNK), |face| {
            Side(faces[face].map(|corner| points[corner as usize])).normal_and_measure()
        })?;
        let normals = control.tabulate(Phase::Finishing, (faces.len(), CHUNK), |k| sides[k].0)?;
        let boundary_measure = sides.iter().map(|side| side.1).sum();
        let size = (size.fraction, size.exponent);
        Ok(Self { faces, neighbors, vertices, normals, size, boundary_measure })
    }

    /// Edges, counter-clockwise and in the order of the [`vertices`](Self::vertices); or triangles,
    /// counter-clockwise as seen from outside.
    pub fn faces(&self) -> &[[u32; D]] {
        &self.faces
    }

    /// For each face, the face opposite each of its corners.
    pub fn neighbors(&self) -> &[[u32; D]] {
        &self.neighbors
    }

    /// The corners: in 2D counter-clockwise from the smallest index, and in 3D sorted.
    pub fn vertices(&self) -> &[u32] {
        &self.vertices
    }

    /// The outward unit normal of each face. It is accurate in a sliver too.
    pub fn normals(&self) -> &[[f64; D]] {
        &self.normals
    }

    /// The area or the volume inside.
    pub fn measure(&self) -> f64 {
        crate::in_default_float_mode(|| self.scaled_measure().rounded())
    }

    #[doc(hidden)]
    pub fn scaled_measure(&self) -> Scaled {
        Scaled { fraction: self.size.0, exponent: self.size.1 }
    }

    /// The perimeter, or the area of the surface.
    pub fn boundary_measure(&self) -> f64 {
        self.boundary_measure
    }
}

impl Hull<2> {
    /// One simple polygon that holds all points, and follows them more closely than the convex hull.
    ///
    /// Triangles whose outer edge is longer than `max_edge` are peeled off the Delaunay
    /// triangulation, longest first. A longer edge stays where the outline would touch itself.
    /// Points along a straight side are vertices.
    ///
    /// ```
    /// let points = [[0.0, 0.0], [6.0, 0.0], [3.0, 4.0], [3.0, 1.0]];
    /// assert_eq!(delone::Hull::concave(&points, 5.0)?.vertices(), [0, 3, 1, 2]);
    /// # Ok::<(), delone::HullError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`convex`](Self::convex); or `max_edge` is negative or NaN.
    #[cfg_attr(not(feature = "kernels"), inline)]
    pub fn concave(points: &[[f64; 2]], max_edge: f64) -> Result<Self, HullError> {
        Self::concave_with(points, max_edge, Control::new())
    }

    /// [`concave`](Self::concave), under `control`.
    #[cfg_attr(not(feature = "kernels"), inline)]
    pub fn concave_with(
        points: &[[f64; 2]],
        max_edge: f64,
        control: Control,
    ) -> Result<Self, HullError> {
        default_float_mode!(Self::concave_with(points, max_edge, control));
        if max_edge.is_nan() || max_edge < 0.0 {
            return Err(HullError::InvalidLength);
        }
        let mesh = Builder::new().control(control).triangulate(points)?;
        if mesh.cells().is_empty() {
            return Err(HullError::Flat { dimension: mesh.dimension() });
        }
        let (edges, cells) = concave::peel(&mesh, max_edge, control)?;
        Self::of_edges(points, edges, measure(points, &cells, 0.0, control)?.size, control)
    }
}

/// The size of a convex hull, as that of the cells from one corner to each face.
fn cones<const D: usize, const N: usize>(
    points: &[[f64; D]],
    faces: &[[u32; D]],
    control: Control,
) -> Result<Scaled, Stop> {
    let cone = |face: usize| from_fn(|k| *faces[face].get(k).unwrap_or(&faces[0][0]));
    let mut cells: Vec<[u32; N]> =
        control.tabulate(Phase::Finishing, (faces.len(), CHUNK), cone)?;
    cells.retain(|cell| !cell[..D].contains(&cell[D]));
    Ok(measure(points, &cells, 0.0, control)?.size)
}

/// The corners of a face, whose quotients are a normal as long as the face's parallelogram is large.
struct Side<const D: usize>([[f64; D]; D]);

impl<const D: usize> Side<D> {
    fn normal_and_measure(&self) -> ([f64; D], f64) {
        let square = |normal: [f64; D]| normal.iter().map(|x| x * x).sum::<f64>();
        let (mut normal, mut exponent) = (self.quotients(), 0);
        if !(1e-250..1e250).contains(&square(normal)) {
            let (exact, one) = self.evaluate::<Dyadic>();
            let sizes = exact.iter().filter(|x| x.sign() != Sign::Zero).map(Dyadic::magnitude);
            exponent = sizes.max().unwrap_or(0);
            normal = exact.map(|x| x.shifted(-exponent).over(&one));
        }
        let length = square(normal).sqrt();
        (normal.map(|x| x / length + 0.0), times_power_of_two(length / (D - 1) as f64, exponent))
    }
}

impl<const D: usize> Fraction<D> for Side<D> {
    #[inline(always)]
    fn evaluate<T: Number>(&self) -> ([T; D], T) {
        let spokes: [[T; D]; D] = from_fn(|k| difference(&self.0[k], &self.0[0]));
        (cofactors(spokes.each_ref(), 0), T::of(1.0))
    }
}
