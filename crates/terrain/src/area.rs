//! The part of the plane that some polygons keep and others erase.

use std::ops::Range;

use delone::internal::Polygons;
use delone::{Grid, NO_CELL, Shape};
use delone_control::{CHUNK, Control, Phase, default_float_mode, memory};
use delone_meshing::{Builder, Constraints, Mesh};

use crate::Error;
use crate::boxes::{Bounds, Segments};
use crate::surface::{Point, check_count, side};

/// What lies in any polygon that is kept, and in none that is erased. Until one is kept, that is the
/// whole plane less those erased. Its boundary belongs to it.
///
/// A polygon is its outline and then its holes, in either winding. Polygons may overlap, and a ring
/// that crosses itself holds what it surrounds an odd number of times.
#[derive(Clone, Debug, Default)]
pub struct Area {
    pub(crate) rings: Rings,
    is_erased: Vec<bool>,
}

/// Polygons over points of their own.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rings {
    pub points: Vec<Point>,
    pub polygons: Vec<Vec<Range<u32>>>,
}

impl Rings {
    pub fn push(&mut self, rings: impl IntoIterator<Item = impl IntoIterator<Item = Point>>) {
        let range = |ring| {
            let start = self.points.len() as u32;
            self.points.extend(ring);
            start..self.points.len() as u32
        };
        self.polygons.push(rings.into_iter().map(range).collect());
    }

    pub fn check(&self) -> Result<(), Error> {
        self.points
            .iter()
            .all(delone_topology::is_finite)
            .then_some(())
            .ok_or(Error::NonFinitePolygon)
    }
}

impl Area {
    /// The whole plane.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a polygon to keep.
    pub fn keep(
        &mut self,
        rings: impl IntoIterator<Item = impl IntoIterator<Item = [f64; 2]>>,
    ) -> &mut Self {
        self.rings.push(rings);
        self.is_erased.push(false);
        self
    }

    /// Adds a polygon to erase.
    pub fn erase(
        &mut self,
        rings: impl IntoIterator<Item = impl IntoIterator<Item = [f64; 2]>>,
    ) -> &mut Self {
        self.rings.push(rings);
        self.is_erased.push(true);
        self
    }

    /// The low and the high corner of the box around the polygons that are kept, if any is.
    pub fn bounds(&self) -> Option<[[f64; 2]; 2]> {
        let kept = self.rings.polygons.iter().zip(&self.is_erased).filter(|it| !it.1);
        let corners = kept.flat_map(|it| it.0.first().cloned().unwrap_or_default());
        let bounds = Bounds::around(corners.map(|corner| self.rings.points[corner as usize]));
        (!bounds.is_empty()).then_some(bounds.0)
    }

    /// Puts NaN for each of the `heights` on `grid` whose cell has its center outside.
    ///
    /// # Errors
    ///
    /// A polygon is not finite, there is not one height for each cell, or `control` ends the work.
    pub fn mask(&self, grid: &Grid, heights: &mut [f64], control: Control) -> Result<(), Error> {
        default_float_mode!(self.mask(grid, heights, control));
        check_count(grid.columns() * grid.rows(), heights)?;
        let (points, inside) = self.triangles(grid, control)?;
        let covered =
            grid.rasterize_with(&points, &inside, &memory::zeroed(points.len())?, control)?;
        let outside = heights.iter_mut().zip(covered).filter(|pair| pair.1.is_nan());
        outside.for_each(|(height, _)| *height = f64::NAN);
        Ok(())
    }

    /// Points, and triangles that fill the area as far as the `grid` reaches.
    #[doc(hidden)]
    pub fn triangles(
        &self,
        grid: &Grid,
        control: Control,
    ) -> Result<(Vec<Point>, Vec<[u32; 3]>), Error> {
        let outline = Outline::new(self, Bounds([grid.south_west(), grid.north_east()]), control)?;
        Ok((outline.mesh.points().to_vec(), outline.cells(true)))
    }
}

/// An area as triangles in and around it, which fill a frame. Overlaps and crossings are resolved.
pub(crate) struct Outline {
    pub mesh: Mesh,
    is_inside: Vec<bool>,
    /// Those between the inside and the outside.
    pub edges: Segments,
}

impl Outline {
    /// The frame is clear of the area's polygons and of all that is `within` those bounds.
    pub fn new(area: &Area, within: Bounds, control: Control) -> Result<Self, Error> {
        const ERASED: u32 = 0;
        const KEPT: u32 = 1;
        const REST: u32 = 2;
        area.rings.check()?;
        let mut points = area.rings.points.clone();
        let within = within.0.into_iter().filter(|_| !within.is_empty());
        let frame = Bounds::around(points.iter().copied().chain(within).chain([[0.0; 2]]));
        let frame = frame.padded((frame.rounding() / f64::EPSILON).max(1.0));
        points.extend(frame.corners());
        // The first polygon in a place gives its number.
        let mut constraints = Constraints::new();
        for (is_erased, number) in [(true, ERASED), (false, KEPT)] {
            for (rings, _) in
                area.rings.polygons.iter().zip(&area.is_erased).filter(|it| *it.1 == is_erased)
            {
                constraints.add_polygon(rings.iter().cloned(), number);
            }
        }
        constraints
            .add_polygon(std::iter::once(points.len() as u32 - 4..points.len() as u32), REST);
        let mesh = builder(control).triangulate(points, &constraints)?;

        let wanted = if area.is_erased.contains(&false) { KEPT } else { REST };
        let is_inside: Vec<_> =
            mesh.cell_features().unwrap_or_default().iter().map(|&it| it == wanted).collect();
        let sides = (0..mesh.cells().len())
            .filter(|&cell| is_inside[cell])
            .flat_map(|cell| [0, 1, 2].map(|corner| (cell, corner)));
        let neighbors = mesh.neighbors();
        let edges = sides
            .filter(|&(cell, corner)| {
                is_inside.get(neighbors[cell][corner] as usize) == Some(&false)
            })
            .map(|(cell, corner)| {
                side(mesh.cells()[cell], corner).map(|end| mesh.points()[end as usize])
            });
        let edges = Segments::new(edges);
        Ok(Self { mesh, is_inside, edges })
    }

    pub fn cells(&self, inside: bool) -> Vec<[u32; 3]> {
        let cells = self.mesh.cells().iter().zip(&self.is_inside);
        cells.filter(|pair| *pair.1 == inside).map(|pair| *pair.0).collect()
    }

    /// The rest of the frame, over the points of the mesh.
    pub fn outside(&self, control: Control) -> Result<Polygons, Error> {
        let (mesh, is_inside) = (&self.mesh, &self.is_inside);
        let whole = Shape::trusting(mesh.points(), mesh.cells(), mesh.neighbors(), control)?;
        let kept = control
            .tabulate(Phase::Selecting, (is_inside.len(), CHUNK), |cell| !is_inside[cell])?;
        Ok(whole.with_kept(kept).flat_polygons(control)?)
    }

    /// For a point in the frame. On an edge it may say either.
    pub fn contains(&self, point: Point) -> bool {
        self.is_inside.get(self.mesh.find_cell(point).unwrap_or(NO_CELL) as usize) == Some(&true)
    }

    /// Whether some of `bounds`, which are in the frame, is in the area.
    pub fn meets(&self, bounds: Bounds) -> bool {
        self.edges.meet(bounds) || self.contains(bounds.0[0])
    }
}

/// Crossings are all that is added, so no budget is needed beyond the memory limit.
pub(crate) fn builder(control: Control) -> Builder {
    Builder::new().control(control).max_added_points(usize::MAX)
}
