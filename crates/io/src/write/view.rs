//! A mesh as borrowed plain arrays. Writers check a view once and then index it freely.

use std::ops::Range;

use delone_control::{Control, Phase, tasks};

use super::{Result, WriteError};
use crate::{Attribute, TextColumn};

/// Items in one task of a pass that only looks at them.
pub(super) const SCAN: usize = 1 << 16;

/// Stands for "no neighbor".
pub(super) const NO_CELL: u32 = u32::MAX;

/// What the cells of a mesh are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// There are none: a point set.
    Points,
    /// Edges, such as the outline of a planar mesh.
    Edges,
    /// Triangles, counter-clockwise from above or from outside.
    Triangles,
    /// Tetrahedra abcd with det(b − a, c − a, d − a) > 0.
    Tetrahedra,
}

impl Shape {
    /// The shape of a cell with this many vertices, from 2 to 4.
    pub fn with_corners(corners: usize) -> Option<Self> {
        [Self::Edges, Self::Triangles, Self::Tetrahedra].get(corners.checked_sub(2)?).copied()
    }

    /// The plural noun: "triangles".
    pub fn name(self) -> &'static str {
        match self {
            Self::Points => "points",
            Self::Edges => "edges",
            Self::Triangles => "triangles",
            Self::Tetrahedra => "tetrahedra",
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Points<'a> {
    Planar(&'a [[f64; 2]], Option<&'a [f64]>),
    Spatial(&'a [[f64; 3]]),
}

/// Points, and whichever cells and values go with them. Nothing is copied.
///
/// Every point is written, in order, whether or not a cell uses it. Arrays that do not fit together
/// are an error when the view is written.
#[derive(Clone, Copy, Debug)]
pub struct MeshView<'a> {
    points: Points<'a>,
    /// Vertices per cell; 1 while there are no cells.
    pub(super) corners: usize,
    pub(super) cells: &'a [u32],
    pub(super) neighbors: Option<&'a [u32]>,
    pub(super) point_attributes: &'a [Attribute],
    pub(super) point_texts: &'a [TextColumn],
    pub(super) cell_attributes: &'a [Attribute],
    pub(super) segments: &'a [[u32; 2]],
    pub(super) walls: &'a [[u32; 3]],
    /// Of the segments or the walls; a view has only one kind.
    pub(super) markers: &'a [i32],
    pub(super) wall_sources: &'a [i32],
    pub(super) holes: &'a [[f64; 2]],
    pub(super) region_seeds: &'a [([f64; 2], f64)],
    pub(super) shift: Option<[f64; 3]>,
    pub(super) crs: Option<&'a str>,
}

impl<'a> MeshView<'a> {
    /// Points of the plane, with a height for each if there is one.
    pub fn planar(xy: &'a [[f64; 2]], z: Option<&'a [f64]>) -> Self {
        Self::new(Points::Planar(xy, z))
    }

    /// Points of space.
    pub fn spatial(points: &'a [[f64; 3]]) -> Self {
        Self::new(Points::Spatial(points))
    }

    fn new(points: Points<'a>) -> Self {
        Self {
            points,
            corners: 1,
            cells: &[],
            neighbors: None,
            point_attributes: &[],
            point_texts: &[],
            cell_attributes: &[],
            segments: &[],
            walls: &[],
            markers: &[],
            wall_sources: &[],
            holes: &[],
            region_seeds: &[],
            shift: None,
            crs: None,
        }
    }

    /// Edges, triangles or tetrahedra (`N` = 2, 3 or 4), as indices of points.
    #[must_use]
    pub fn with_cells<const N: usize>(self, cells: &'a [[u32; N]]) -> Self {
        const { assert!(2 <= N && N <= 4, "a cell has 2, 3 or 4 vertices") };
        Self { corners: N, cells: cells.as_flattened(), ..self }
    }

    /// The cell opposite each vertex of each cell, or `u32::MAX`. Writers that need neighbors work
    /// them out, more slowly, when they are not given.
    #[must_use]
    pub fn with_neighbors<const N: usize>(self, neighbors: &'a [[u32; N]]) -> Self {
        Self { neighbors: Some(neighbors.as_flattened()), ..self }
    }

    /// Values at the points. A last, integer one named `marker` is the boundary marker of `.node`.
    #[must_use]
    pub fn with_point_attributes(self, point_attributes: &'a [Attribute]) -> Self {
        Self { point_attributes, ..self }
    }

    /// Texts at the points, which GeoJSON and CSV hold, and on request VTU and VTK. There, one replaces
    /// the attribute of the same name, if it spells the same numbers.
    #[must_use]
    pub fn with_point_texts(self, point_texts: &'a [TextColumn]) -> Self {
        Self { point_texts, ..self }
    }

    /// About how many numbers would take the room of one point's texts.
    pub(super) fn text_values(&self) -> usize {
        self.point_texts.iter().map(|texts| 2 + texts.size() / texts.len().max(1) / 16).sum()
    }

    /// Values on the cells. An integer one named `region`, `marker` or else `feature` colors
    /// pictures and becomes Gmsh's physical group; feature 0 is group 1.
    #[must_use]
    pub fn with_cell_attributes(self, cell_attributes: &'a [Attribute]) -> Self {
        Self { cell_attributes, ..self }
    }

    /// Edges to write besides the cells, each with a marker.
    #[must_use]
    pub fn with_segments(self, segments: &'a [[u32; 2]], markers: &'a [i32]) -> Self {
        Self { segments, markers, walls: &[], wall_sources: &[], ..self }
    }

    /// Triangles to write besides tetrahedra, in place of any segments: each with a marker, and with the number of the
    /// input's face that it is part of. They go into `.face`, `.msh`, `.vtu` and `.vtk`.
    #[must_use]
    pub fn with_faces(self, faces: &'a [[u32; 3]], markers: &'a [i32], sources: &'a [i32]) -> Self {
        Self { walls: faces, markers, wall_sources: sources, segments: &[], ..self }
    }

    /// For `.poly`: a point in each hole, and one in each region with its attribute.
    #[must_use]
    pub fn with_seeds(self, holes: &'a [[f64; 2]], regions: &'a [([f64; 2], f64)]) -> Self {
        Self { holes, region_seeds: regions, ..self }
    }

    /// Subtracts `shift` from every point written, and records it in the file. See
    /// [`MeshView::centering_shift`].
    #[must_use]
    pub fn with_shift(self, shift: [f64; 3]) -> Self {
        Self { shift: Some(shift), ..self }
    }

    /// The coordinate reference system, as WKT or a name such as `EPSG:2154`. GeoJSON, shapefiles
    /// and LandXML record it, unless a shift has taken the points out of it.
    #[must_use]
    pub fn with_crs(self, crs: Option<&'a str>) -> Self {
        Self { crs, ..self }
    }

    /// The reference system of the points as they are written.
    #[doc(hidden)]
    pub fn written_crs(&self) -> Option<&'a str> {
        self.crs.filter(|_| self.shift.is_none())
    }

    /// What the cells are.
    pub fn shape(&self) -> Shape {
        Shape::with_corners(self.corners).unwrap_or(Shape::Points)
    }

    pub(super) fn is_planar(&self) -> bool {
        matches!(self.points, Points::Planar(..))
    }

    /// The number of coordinates that carry information: 2 or 3.
    pub(super) fn axes(&self) -> usize {
        if matches!(self.points, Points::Planar(_, None)) { 2 } else { 3 }
    }

    pub(super) fn point_count(&self) -> usize {
        match self.points {
            Points::Planar(xy, _) => xy.len(),
            Points::Spatial(points) => points.len(),
        }
    }

    pub(super) fn height_count(&self) -> Option<usize> {
        if let Points::Planar(_, z) = self.points { z.map(<[f64]>::len) } else { None }
    }

    pub(super) fn cell_count(&self) -> usize {
        self.cells.len() / self.corners
    }

    /// The corners of all segments or walls, and how many each has.
    #[inline]
    pub(super) fn borders(&self) -> (&'a [u32], usize) {
        if self.walls.is_empty() {
            (self.segments.as_flattened(), 2)
        } else {
            (self.walls.as_flattened(), 3)
        }
    }

    /// Cells, then borders, for the formats that keep both in one list.
    pub(super) fn element_count(&self) -> usize {
        self.cell_count() + self.segments.len() + self.walls.len()
    }

    #[inline]
    pub(super) fn cell(&self, index: usize) -> &'a [u32] {
        &self.cells[index * self.corners..][..self.corners]
    }

    #[inline]
    pub(super) fn element(&self, index: usize) -> &'a [u32] {
        match index.checked_sub(self.cell_count()) {
            None => self.cell(index),
            Some(segment) if self.walls.is_empty() => &self.segments[segment],
            Some(wall) => &self.walls[wall],
        }
    }

    /// A point as given.
    #[inline]
    pub(super) fn unshifted(&self, index: usize) -> [f64; 3] {
        match self.points {
            Points::Planar(xy, z) => [xy[index][0], xy[index][1], z.map_or(0.0, |z| z[index])],
            Points::Spatial(points) => points[index],
        }
    }

    /// A point as written.
    #[inline]
    pub(super) fn position(&self, index: usize) -> [f64; 3] {
        let point = self.unshifted(index);
        self.shift.map_or(point, |shift| std::array::from_fn(|axis| point[axis] - shift[axis]))
    }

    pub(super) fn integers_on_cells(&self, name: &str) -> Option<&'a [f64]> {
        let is_it = |a: &&Attribute| a.name == name && super::buffer::is_integer(a.kind);
        self.cell_attributes.iter().find(is_it).map(|attribute| &attribute.values[..])
    }

    /// The cell attribute that divides the mesh into groups, and what to add to make their numbers.
    pub(super) fn groups(&self) -> Option<(&'a [f64], f64)> {
        let named = |(name, first)| Some((self.integers_on_cells(name)?, first));
        [("region", 0.0), ("marker", 0.0), ("feature", 1.0)].into_iter().find_map(named)
    }

    pub(super) fn check(&self, control: Control) -> Result<()> {
        let (points, cells) = (self.point_count(), self.cell_count());
        // Most formats store indices as signed 32-bit integers.
        if points.max(self.element_count()) >= i32::MAX as usize {
            return Err(WriteError::Unsupported("files hold under 2^31 points and cells".into()));
        }
        check_length("z", self.height_count().unwrap_or(points), points)?;
        check_length("markers", self.markers.len(), self.segments.len() + self.walls.len())?;
        if !self.walls.is_empty() && self.corners != 4 {
            return Err(WriteError::Unsupported("faces go only with tetrahedra".into()));
        }
        check_length("sources", self.wall_sources.len(), self.walls.len())?;
        for (attributes, count) in [(self.point_attributes, points), (self.cell_attributes, cells)]
        {
            for attribute in attributes {
                check_length(&attribute.name, attribute.values.len(), count)?;
            }
        }
        for texts in self.point_texts {
            check_length(&texts.name, texts.len().max(points), points)?;
        }
        for indices in [self.cells, self.borders().0] {
            let index = largest(indices, 0, control)?;
            if let Some(index) = index.filter(|&index| index as usize >= points) {
                let fault = format!("vertex {index} is used, but there are {points} points");
                return Err(WriteError::InvalidMesh(fault));
            }
        }
        let is_finite = |index: usize| self.position(index).iter().all(|x| x.is_finite());
        let check = |mut part: Range<usize>| match part.find(|&index| !is_finite(index)) {
            Some(index) => Err(WriteError::InvalidMesh(format!("point {index} is not finite"))),
            None => Ok(()),
        };
        control.map(Phase::Writing, tasks::ranges(points, SCAN), check).map(drop)
    }

    /// Apart from [`MeshView::check`], since most formats never look at neighbors.
    pub(super) fn check_neighbors(&self, neighbors: &[u32], control: Control) -> Result<()> {
        check_length("neighbors", neighbors.len(), self.cells.len())?;
        // Adding 1 wraps `NO_CELL` to 0.
        match largest(neighbors, 1, control)?.filter(|&number| number as usize > self.cell_count())
        {
            Some(number) => Err(WriteError::InvalidMesh(format!("no cell {}", number - 1))),
            None => Ok(()),
        }
    }
}

fn largest(indices: &[u32], offset: u32, control: Control) -> Result<Option<u32>> {
    let of_part = |part: &[u32]| -> Result<u32> {
        Ok(part.iter().fold(0, |max, index| index.wrapping_add(offset).max(max)))
    };
    Ok(control.map(Phase::Writing, indices.chunks(SCAN), of_part)?.into_iter().max())
}

pub(super) fn check_length(name: &str, found: usize, expected: usize) -> Result<()> {
    if found == expected {
        return Ok(());
    }
    Err(WriteError::InvalidMesh(format!("`{name}` has {found} values, not {expected}")))
}
