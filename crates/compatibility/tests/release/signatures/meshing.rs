//! The signatures of `delone-meshing`.

use std::borrow::Cow;
use std::fmt::{Debug, Display};

use delone_meshing::{
    Builder, Constraints, Defect, Domain, Error, Mesh, NO_FEATURE, Quality, Repairs,
};

use super::AutoTraits;

fn free_items() {
    let _: u32 = NO_FEATURE;
    let _: fn(&[[f64; 2]], &[[u32; 3]], &Constraints) -> Result<(), Defect> =
        delone_meshing::verify;
    let _: fn(&[[f64; 2]], &[[u32; 3]], &Constraints, f64) -> Result<(), Defect> =
        delone_meshing::verify_within;
}

fn triangulate<'p>(
    points: impl Into<Cow<'p, [[f64; 2]]>>,
    constraints: &Constraints,
) -> Result<Mesh, Error> {
    delone_meshing::triangulate(points, constraints)
}

implements!(['a] Builder<'a>: Clone + Copy + Default + Send + Sync + Unpin);

fn builder<'a>() {
    let _: f64 = Builder::MAX_MIN_ANGLE;
    let _: usize = Builder::DEFAULT_BUDGET;
    let _: fn() -> Builder<'a> = Builder::new;
    let _: fn(Builder<'a>, delone::Builder<'a>) -> Builder<'a> = Builder::delaunay;
    let _: fn(Builder<'a>, f64) -> Builder<'a> = Builder::min_angle;
    let _: fn(Builder<'a>, f64) -> Builder<'a> = Builder::max_area;
    let _: fn(Builder<'a>, &'a (dyn Fn([f64; 2]) -> f64 + Sync)) -> Builder<'a> = Builder::size;
    let _: fn(Builder<'a>, usize) -> Builder<'a> = Builder::max_added_points;
}

fn builder_triangulate<'a, 'p>(
    this: &Builder<'a>,
    points: impl Into<Cow<'p, [[f64; 2]]>>,
    constraints: &Constraints,
) -> Result<Mesh, Error> {
    Builder::triangulate(this, points, constraints)
}

fn builder_is_covariant<'a>(it: Builder<'static>) -> Builder<'a> {
    it
}

implements!(Constraints: Clone + Debug + Default + AutoTraits);

fn constraints() {
    let _: fn() -> Constraints = Constraints::new;
    let _: fn(&mut Constraints, [u32; 2], i32) -> &mut Constraints = Constraints::add_segment;
    let _: fn(&mut Constraints, [u32; 2], i32) -> &mut Constraints = Constraints::add_boundary;
    let _: fn(&mut Constraints, [f64; 2]) -> &mut Constraints = Constraints::add_hole;
    let _: fn(&mut Constraints, [f64; 2], f64, Option<f64>) -> &mut Constraints =
        Constraints::add_region;
    let _: fn(&mut Constraints, Domain) -> &mut Constraints = Constraints::set_domain;
    let _: fn(&Constraints) -> usize = Constraints::segment_count;
}

fn constraints_add_polygon(
    this: &mut Constraints,
    rings: impl IntoIterator<Item = impl IntoIterator<Item = u32>>,
    feature: u32,
) -> &mut Constraints {
    Constraints::add_polygon(this, rings, feature)
}

implements!(Domain: Clone + Copy + Debug + Default + PartialEq + Eq + AutoTraits);

fn domain() {
    let _: Domain = Domain::Enclosed;
    let _: Domain = Domain::ConvexHull;
    let _: Domain = Domain::ConvexHullLessHoles;
}

implements!(
    Error: Clone + Debug + PartialEq + std::error::Error + Display + From<delone::Error>
        + AutoTraits
);

fn error() {
    let _: fn(delone::Error) -> Error = Error::Delaunay;
    let _: Error = Error::Weighted;
    let _ =
        |segment: usize, point: usize, points: usize| Error::NoSuchPoint { segment, point, points };
    let _ = |hole: usize| Error::NonFiniteHole { hole };
    let _ = |region: usize| Error::NonFiniteRegion { region };
    let _: Error = Error::Collinear;
    let _: Error = Error::EmptyDomain;
    let _ = |degrees: f64| Error::UnreachableAngle { degrees };
    let _ = |area: f64| Error::InvalidArea { area };
    let _ = |point: [f64; 2], size: f64| Error::InvalidSize { point, size };
    let _ = |budget: usize| Error::OverBudget { budget };
    let _ = |points: usize, values: usize| Error::ValueCount { points, values };
}

implements!(Mesh: Clone + Debug + AutoTraits);

fn mesh() {
    let _: fn(&Mesh) -> &[[f64; 2]] = Mesh::points;
    let _: fn(&Mesh) -> usize = Mesh::input_count;
    let _: fn(&Mesh) -> usize = Mesh::vertex_count;
    let _: fn(&Mesh) -> &[[u32; 3]] = Mesh::cells;
    let _: fn(&Mesh) -> &[[u32; 3]] = Mesh::neighbors;
    let _: fn(&Mesh) -> &[[u32; 2]] = Mesh::duplicates;
    let _: fn(&Mesh) -> &[[u32; 2]] = Mesh::segments;
    let _: fn(&Mesh) -> &[i32] = Mesh::segment_markers;
    let _: fn(&Mesh, &[i32]) -> Vec<i32> = Mesh::point_markers;
    let _: fn(&Mesh) -> Option<&[f64]> = Mesh::cell_attributes;
    let _: fn(&Mesh) -> Option<&[u32]> = Mesh::cell_features;
    let _: fn(&Mesh, &[f64]) -> Result<Vec<f64>, Error> = Mesh::interpolate;
    let _: fn(&Mesh) -> f64 = Mesh::min_angle;
    let _: fn(&Mesh, &Constraints) -> Result<(), Defect> = Mesh::verify;
    let _: fn(&Mesh) -> &Repairs = Mesh::repairs;
    let _: fn(&Mesh) -> &Quality = Mesh::quality;
    let _: fn(&Mesh) -> Option<&delone::StageCounts> = Mesh::stage_counts;
}

fn mesh_segment_sources(this: &Mesh) -> impl ExactSizeIterator<Item = &[u32]> {
    Mesh::segment_sources(this)
}

implements!(Quality: Clone + Debug + Default + PartialEq + Eq + AutoTraits);

fn quality() {
    let _: fn(Quality) -> Vec<u32> = |it| it.sharp_corners;
    let _: fn(Quality) -> Vec<u32> = |it| it.shielded_cells;
    let _: fn(Quality) -> Vec<u32> = |it| it.unresolved_cells;
}

implements!(Repairs: Clone + Copy + Debug + Default + PartialEq + Eq + AutoTraits);

fn repairs() {
    let _: fn(Repairs) -> usize = |it| it.zero_length;
    let _: fn(Repairs) -> usize = |it| it.overlaps;
    let _: fn(Repairs) -> usize = |it| it.points_on_segments;
    let _: fn(Repairs) -> usize = |it| it.crossings;
    let _: fn(Repairs) -> usize = |it| it.snaps;
    let _: fn(Repairs) -> usize = |it| it.points_outside;
    let _: fn(Repairs) -> usize = |it| it.segments_outside;
    let _: fn(Repairs) -> usize = |it| it.stray_seeds;
}

implements!(Defect: Clone + Debug + PartialEq + Eq + std::error::Error + Display + AutoTraits);

fn defect() {
    let _ = |point: usize| Defect::NonFinite { point };
    let _: Defect = Defect::TooLarge;
    let _ = |cell: usize, point: usize| Defect::NoSuchPoint { cell, point };
    let _ = |segment: usize, point: usize| Defect::NoSuchEnd { segment, point };
    let _: Defect = Defect::NoCells;
    let _ = |cell: usize| Defect::Flat { cell };
    let _ = |cell: usize| Defect::Inverted { cell };
    let _ = |cell: usize| Defect::Overlap { cell };
    let _ = |cell: usize| Defect::WrongNeighbor { cell };
    let _ = |segment: usize, cell: usize| Defect::MissingSegment { segment, cell };
    let _ = |cell: usize| Defect::OpenBoundary { cell };
    let _ = |cell: usize, point: usize| Defect::NotDelaunay { cell, point };
    let _ = |point: usize| Defect::LeftOut { point };
    let _ = |hole: usize| Defect::FilledHole { hole };
    let _ = |segment: usize| Defect::WrongSide { segment };
}
