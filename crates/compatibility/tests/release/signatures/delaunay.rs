//! The signatures of `delone`.

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Deref, Range};
use std::sync::atomic::AtomicBool;

use delone::{
    Builder, Defect, EditError, Error, Grid, InterpolationError, Location, Mesh, NO_CELL, NO_POINT,
    PointSet2, PointSet3, RasterError, Shape, StageCounts, Triangulation, Triangulation2,
    Triangulation3, Voronoi, VoronoiCell, VoronoiError,
};

use super::AutoTraits;

fn free_items() {
    let _: u32 = NO_CELL;
    let _: u32 = NO_POINT;
    let _: fn(Triangulation2) -> Triangulation<2, 3> = |same| same;
    let _: fn(Triangulation3) -> Triangulation<3, 4> = |same| same;
}

fn verify<const D: usize, const N: usize>(
    points: &[[f64; D]],
    cells: &[[u32; N]],
) -> Result<(), Defect> {
    delone::verify::<D, N>(points, cells)
}

fn verify_weighted<const D: usize, const N: usize>(
    points: &[[f64; D]],
    weights: &[f64],
    cells: &[[u32; N]],
) -> Result<(), Defect> {
    delone::verify_weighted::<D, N>(points, weights, cells)
}

fn triangulate<'p>(points: impl Into<Cow<'p, [[f64; 2]]>>) -> Result<Triangulation2, Error> {
    delone::triangulate(points)
}

fn tetrahedralize<'p>(points: impl Into<Cow<'p, [[f64; 3]]>>) -> Result<Triangulation3, Error> {
    delone::tetrahedralize(points)
}

implements!(['a] Builder<'a>: Clone + Copy + Default + Send + Sync + Unpin);

fn builder<'a>() {
    let _: fn() -> Builder<'a> = Builder::new;
    let _: fn(Builder<'a>, delone_predicates::KernelKind) -> Builder<'a> = Builder::kernel;
    let _: fn(Builder<'a>, &'a dyn delone_predicates::Kernel) -> Builder<'a> =
        Builder::custom_kernel;
    let _: fn(Builder<'a>, &'a [f64]) -> Builder<'a> = Builder::weights;
    let _: fn(Builder<'a>, bool) -> Builder<'a> = Builder::count_stages;
    let _: fn(Builder<'a>, bool) -> Builder<'a> = Builder::vectorize;
    let _: fn(Builder<'a>, usize) -> Builder<'a> = Builder::memory_limit;
    let _: fn(Builder<'a>, &'a AtomicBool) -> Builder<'a> = Builder::interrupt;
    let _: fn(&Builder<'a>, &dyn PointSet2) -> Result<Mesh<3>, Error> = Builder::triangulate_set;
    let _: fn(&Builder<'a>, &dyn PointSet3) -> Result<Mesh<4>, Error> = Builder::tetrahedralize_set;
}

fn builder_triangulate<'a, 'p>(
    this: &Builder<'a>,
    points: impl Into<Cow<'p, [[f64; 2]]>>,
) -> Result<Triangulation2, Error> {
    Builder::triangulate(this, points)
}

fn builder_tetrahedralize<'a, 'p>(
    this: &Builder<'a>,
    points: impl Into<Cow<'p, [[f64; 3]]>>,
) -> Result<Triangulation3, Error> {
    Builder::tetrahedralize(this, points)
}

fn builder_is_covariant<'a>(it: Builder<'static>) -> Builder<'a> {
    it
}

implements!(
    EditError: Clone + Debug + PartialEq + Eq + std::error::Error + Display + From<Error>
        + AutoTraits
);

fn edit_error() {
    let _ = |point: u32| EditError::NoSuchPoint { point };
    let _ = |point: u32| EditError::AlreadyRemoved { point };
    let _: EditError = EditError::WrongCells;
    let _: fn(Error) -> EditError = EditError::Build;
}

implements!(Error: Clone + Debug + PartialEq + Eq + std::error::Error + Display + AutoTraits);

fn error() {
    let _ = |point: usize| Error::NonFinite { point };
    let _ = |point: usize| Error::NonFiniteWeight { point };
    let _ = |points: usize, weights: usize| Error::WeightCount { points, weights };
    let _: Error = Error::WeightedSet;
    let _ = |max_cells: usize| Error::TooLarge { max_cells };
    let _ = |limit: usize| Error::MemoryLimit { limit };
    let _ = |bytes: usize| Error::OutOfMemory { bytes };
    let _: Error = Error::Interrupted;
    let _: Error = Error::Inconsistent;
}

implements!(
    InterpolationError: Clone + Debug + PartialEq + Eq + std::error::Error + Display + AutoTraits
);

fn interpolation_error() {
    let _ = |points: usize, values: usize| InterpolationError::ValueCount { points, values };
    let _: InterpolationError = InterpolationError::Weighted;
}

implements!([const N: usize] Mesh<N>: Clone + Debug + AutoTraits);

fn mesh<const N: usize>() {
    let _: fn(&Mesh<N>) -> &[[u32; N]] = Mesh::<N>::cells;
    let _: fn(&Mesh<N>) -> &[[u32; N]] = Mesh::<N>::neighbors;
    let _: fn(&Mesh<N>) -> Option<usize> = Mesh::<N>::dimension;
    let _: fn(&Mesh<N>) -> usize = Mesh::<N>::vertex_count;
    let _: fn(&Mesh<N>) -> &[[u32; 2]] = Mesh::<N>::duplicates;
    let _: fn(&Mesh<N>) -> &[u32] = Mesh::<N>::hidden;
    let _: fn(&Mesh<N>) -> &[u32] = Mesh::<N>::removed;
    let _: fn(&Mesh<N>) -> Option<&StageCounts> = Mesh::<N>::stage_counts;
}

fn mesh_of_one_dimension() {
    let _: fn(&Mesh<3>) -> &[[u32; 2]] = Mesh::<3>::hull;
    let _: fn(&Mesh<4>) -> &[[u32; 3]] = Mesh::<4>::hull;
}

implements!(Location: Clone + Copy + Debug + PartialEq + Eq + Hash + AutoTraits);

fn location() {
    let _: fn(u32) -> Location = Location::Cell;
    let _: fn([u32; 3]) -> Location = Location::Face;
    let _: fn([u32; 2]) -> Location = Location::Edge;
    let _: fn(u32) -> Location = Location::Vertex;
    let _: Location = Location::Outside;
    let _ = |it: Location| match it {
        Location::Cell(_)
        | Location::Face(_)
        | Location::Edge(_)
        | Location::Vertex(_)
        | Location::Outside => {}
    };
}

implements!(Grid: Clone + Copy + Debug + PartialEq + AutoTraits);

fn grid() {
    let _: fn([f64; 2], f64, usize, usize) -> Result<Grid, RasterError> = Grid::new;
    let _: fn(&[[f64; 2]], f64) -> Result<Grid, RasterError> = Grid::covering;
    let _: fn(&Grid) -> [f64; 2] = Grid::south_west;
    let _: fn(&Grid) -> [f64; 2] = Grid::north_east;
    let _: fn(&Grid) -> f64 = Grid::cell_size;
    let _: fn(&Grid) -> usize = Grid::columns;
    let _: fn(&Grid) -> usize = Grid::rows;
    let _: fn(&Grid, usize, usize) -> [f64; 2] = Grid::center;
    let _: fn(&Grid, &[[f64; 2]], &[[u32; 3]], &[f64]) -> Result<Vec<f64>, RasterError> =
        Grid::rasterize;
}

implements!(
    RasterError: Clone + Debug + PartialEq + Eq + std::error::Error + Display + From<Defect>
        + AutoTraits
);

fn raster_error() {
    let _: RasterError = RasterError::CellSize;
    let _: RasterError = RasterError::Extent;
    let _ = |columns: usize, rows: usize| RasterError::TooLarge { columns, rows };
    let _ = |points: usize, heights: usize| RasterError::HeightCount { points, heights };
    let _: fn(Defect) -> RasterError = RasterError::Mesh;
}

implements!(['a, const D: usize, const N: usize] Shape<'a, D, N>: Clone + Debug + AutoTraits);

fn shape<'a, const D: usize, const N: usize>() {
    let _: fn(&Shape<'a, D, N>) -> Option<f64> = Shape::<'a, D, N>::auto_alpha;
    let _: fn(&'a [[f64; D]], &'a [[u32; N]], &'a [[u32; N]]) -> Result<Shape<'a, D, N>, Defect> =
        Shape::<'a, D, N>::new;
    let _: fn(Shape<'a, D, N>, f64) -> Shape<'a, D, N> = Shape::<'a, D, N>::max_edge;
    let _: fn(Shape<'a, D, N>, f64) -> Shape<'a, D, N> = Shape::<'a, D, N>::alpha;
    let _: fn(&Shape<'a, D, N>) -> Option<f64> = Shape::<'a, D, N>::least_max_edge;
    let _: fn(&Shape<'a, D, N>) -> Option<f64> = Shape::<'a, D, N>::least_alpha;
    let _: for<'s> fn(&'s Shape<'a, D, N>) -> &'s [bool] = Shape::<'a, D, N>::kept;
    let _: fn(&Shape<'a, D, N>) -> Vec<[u32; N]> = Shape::<'a, D, N>::cells;
    let _: fn(&Shape<'a, D, N>) -> Vec<[u32; N]> = Shape::<'a, D, N>::neighbors;
    let _: fn(&Shape<'a, D, N>) -> Vec<[u32; D]> = Shape::<'a, D, N>::boundary;
}

fn shape_of_one_dimension<'a>() {
    let _: fn(&Shape<'a, 2, 3>) -> Vec<Vec<Vec<u32>>> = Shape::<'a, 2, 3>::polygons;
}

fn shape_is_covariant<'a, const D: usize, const N: usize>(
    it: Shape<'static, D, N>,
) -> Shape<'a, D, N> {
    it
}

implements!(StageCounts: Clone + Debug + PartialEq + Eq + AutoTraits);

fn stage_counts_iter(
    this: &StageCounts,
) -> impl Iterator<Item = (delone_predicates::Predicate, &[(&'static str, u64)])> {
    StageCounts::iter(this)
}

implements!(
    [const D: usize, const N: usize] Triangulation<D, N>: Clone + Debug + Deref<Target = Mesh<N>>
        + AutoTraits
);

fn triangulation<const D: usize, const N: usize>() {
    let _: fn(
        Vec<[f64; D]>,
        Option<Vec<f64>>,
        &[u32],
        &[[u32; N]],
    ) -> Result<Triangulation<D, N>, EditError> = Triangulation::<D, N>::restore;
    let _: fn(&mut Triangulation<D, N>, [f64; D]) -> Result<u32, Error> =
        Triangulation::<D, N>::insert;
    let _: fn(&mut Triangulation<D, N>, &[[f64; D]], Option<&[f64]>) -> Result<Range<u32>, Error> =
        Triangulation::<D, N>::insert_all;
    let _: fn(&mut Triangulation<D, N>, u32) -> Result<(), EditError> =
        Triangulation::<D, N>::remove;
    let _: fn(&mut Triangulation<D, N>, &[u32]) -> Result<(), EditError> =
        Triangulation::<D, N>::remove_all;
    let _: fn(&Triangulation<D, N>, u32, [f64; D]) -> Option<[f64; N]> =
        Triangulation::<D, N>::barycentric;
    let _: fn(&Triangulation<D, N>) -> Vec<[[f64; D]; N]> =
        Triangulation::<D, N>::barycentric_transforms;
    let _: fn(
        &Triangulation<D, N>,
        &[f64],
        &[[f64; D]],
        f64,
    ) -> Result<Vec<f64>, InterpolationError> = Triangulation::<D, N>::interpolate_linear;
    let _: fn(&Triangulation<D, N>, [f64; D]) -> Location = Triangulation::<D, N>::locate;
    let _: fn(&Triangulation<D, N>, &[[f64; D]]) -> Vec<Location> =
        Triangulation::<D, N>::locate_all;
    let _: fn(&Triangulation<D, N>, [f64; D]) -> Option<u32> = Triangulation::<D, N>::find_cell;
    let _: fn(&Triangulation<D, N>, &[[f64; D]]) -> Vec<u32> = Triangulation::<D, N>::find_cells;
    let _: fn(&Triangulation<D, N>, [f64; D]) -> Option<u32> = Triangulation::<D, N>::nearest;
    let _: fn(&Triangulation<D, N>, &[[f64; D]]) -> Vec<u32> = Triangulation::<D, N>::nearest_all;
    let _: fn(&Triangulation<D, N>) -> &[u32] = Triangulation::<D, N>::vertex_cells;
    let _: fn(&Triangulation<D, N>, u32) -> Vec<u32> = Triangulation::<D, N>::incident_cells;
    let _: fn(&Triangulation<D, N>, u32) -> Vec<u32> = Triangulation::<D, N>::vertex_neighbors;
    let _: fn(&Triangulation<D, N>) -> (Vec<usize>, Vec<u32>) = Triangulation::<D, N>::adjacency;
    let _: fn(&Triangulation<D, N>) -> Vec<[u32; 2]> = Triangulation::<D, N>::edges;
    let _: fn(&Triangulation<D, N>) -> Shape<'_, D, N> = Triangulation::<D, N>::shape;
    let _: fn(&Triangulation<D, N>) -> &[[f64; D]] = Triangulation::<D, N>::points;
    let _: fn(&Triangulation<D, N>) -> Option<&[f64]> = Triangulation::<D, N>::weights;
    let _: fn(&Triangulation<D, N>) -> &[[u32; D]] = Triangulation::<D, N>::hull;
    let _: fn(&Triangulation<D, N>) -> Result<(), Defect> = Triangulation::<D, N>::verify;
    let _: fn(&Triangulation<D, N>) -> Result<Voronoi<D>, VoronoiError> =
        Triangulation::<D, N>::voronoi;
    let _: fn(&Triangulation<D, N>, [f64; D], [f64; D]) -> Result<Voronoi<D>, VoronoiError> =
        Triangulation::<D, N>::voronoi_in;
}

fn triangulation_of_one_dimension() {
    let _: fn(
        &Triangulation<2, 3>,
        &[f64],
        &[[f64; 2]],
        f64,
    ) -> Result<Vec<f64>, InterpolationError> = Triangulation::<2, 3>::interpolate_natural;
    let _: fn(&Triangulation<2, 3>, &[f64], &Grid) -> Result<Vec<f64>, RasterError> =
        Triangulation::<2, 3>::rasterize;
}

implements!(Defect: Clone + Debug + PartialEq + Eq + std::error::Error + Display + AutoTraits);

fn defect() {
    let _ = |point: usize| Defect::NonFinite { point };
    let _ = |points: usize, weights: usize| Defect::WeightCount { points, weights };
    let _: Defect = Defect::TooLarge;
    let _ = |cell: usize, point: usize| Defect::NoSuchPoint { cell, point };
    let _: Defect = Defect::NoCells;
    let _ = |cell: usize| Defect::Flat { cell };
    let _ = |cell: usize| Defect::Inverted { cell };
    let _ = |cell: usize, other: usize| Defect::Overlap { cell, other };
    let _ = |cell: usize| Defect::WrongNeighbor { cell };
    let _ = |cell: usize| Defect::NotConvex { cell };
    let _ = |cell: usize, point: usize| Defect::NotDelaunay { cell, point };
    let _ = |point: usize| Defect::LeftOut { point };
}

implements!([const D: usize] Voronoi<D>: Clone + Debug + AutoTraits);

fn voronoi<const D: usize>() {
    let _: fn(&Voronoi<D>) -> [[f64; D]; 2] = Voronoi::<D>::bounds;
    let _: fn(&Voronoi<D>) -> &[[f64; D]] = Voronoi::<D>::vertices;
    let _: fn(&Voronoi<D>, u32) -> VoronoiCell<'_, D> = Voronoi::<D>::cell;
}

fn voronoi_cells<const D: usize>(
    this: &Voronoi<D>,
) -> impl ExactSizeIterator<Item = VoronoiCell<'_, D>> {
    Voronoi::<D>::cells(this)
}

implements!(['a, const D: usize] VoronoiCell<'a, D>: Clone + Copy + Debug + Default + AutoTraits);

fn voronoi_cell<'a, const D: usize>() {
    let _: fn(VoronoiCell<'a, D>) -> bool = VoronoiCell::<'a, D>::is_empty;
    let _: fn(VoronoiCell<'a, D>) -> f64 = VoronoiCell::<'a, D>::measure;
    let _: fn(VoronoiCell<'a, D>) -> &'a [u32] = VoronoiCell::<'a, D>::across;
}

fn voronoi_cell_of_one_dimension<'a>() {
    let _: fn(VoronoiCell<'a, 2>) -> &'a [u32] = VoronoiCell::<'a, 2>::polygon;
}

fn voronoi_cell_neighbors<'a, const D: usize>(
    this: VoronoiCell<'a, D>,
) -> impl Iterator<Item = u32> + 'a {
    VoronoiCell::<'a, D>::neighbors(this)
}

fn voronoi_cell_faces<'a>(this: VoronoiCell<'a, 3>) -> impl ExactSizeIterator<Item = &'a [u32]> {
    VoronoiCell::<'a, 3>::faces(this)
}

fn voronoi_cell_is_covariant<'a, const D: usize>(
    it: VoronoiCell<'static, D>,
) -> VoronoiCell<'a, D> {
    it
}

implements!(
    VoronoiError: Clone + Debug + PartialEq + Eq + std::error::Error + Display + From<Error>
        + AutoTraits
);

fn voronoi_error() {
    let _: VoronoiError = VoronoiError::Bounds;
    let _: fn(Error) -> VoronoiError = VoronoiError::Build;
}
